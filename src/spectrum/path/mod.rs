//! The transform by Gauss–Legendre panels on a path: any formula, one frequency at a time.
//!
//! The path follows the real axis while the integrand turns slowly. Beyond that the model is
//! split into waves, and each leaves the axis on the side where it dies away, so that the cost
//! does not grow with the frequency. `docs/error-bounds.md` derives the bounds.
//!
//! Floating point chooses points, heights and precisions. Every bound is computed in balls.

mod analysis;
mod ends;
mod lift;
mod periodic;
mod route;
mod scale;
mod segment;
mod sum;
mod switch;
mod waves;
mod weight;

#[cfg(test)]
mod tests;

use super::kernel::normalisation;
use crate::arith::Ball;
use crate::budget::Budget;
use crate::formula::{Expr, Profile};
use analysis::Analysis;
use route::Route;
use scale::{Constant, ROUGH};
use sum::Sum;
use weight::Kernels;

/// Why there is no enclosure.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Failure {
    /// The model has no density, or none at this frequency.
    #[error("{0}")]
    NoDensity(String),
    /// There may be a density, but a bound on the formula is missing.
    #[error("{0}")]
    Unbounded(String),
}

/// The analysis of one model in one dimension, which all frequencies share. It leaves out a nugget.
pub(crate) struct Plan {
    pieces: Result<Vec<Analysis>, Failure>,
    kernels: Kernels,
}

impl Plan {
    pub(crate) fn new(profile: &Profile, dim: u32) -> Self {
        let pieces = profile.pieces.iter().filter(|piece| !piece.value.is_zero());
        Self {
            pieces: pieces.map(|piece| Analysis::new(piece, dim)).collect(),
            kernels: Kernels::new(dim),
        }
    }

    /// Encloses the density at the constant `w` ≥ 0, with a radius of at most `2^tolerance_log2`
    /// unless the budget runs out.
    pub(crate) fn at(
        &self,
        w: &Expr,
        tolerance_log2: i64,
        budget: &Budget,
    ) -> Result<Ball, Failure> {
        let w = Constant::new(if w.vanishes() {
            Expr::int(0)
        } else {
            w.clone()
        });
        let dim = self.kernels.dim;
        let mut sum = Sum::new(
            tolerance_log2 as f64 - normalisation(dim, ROUGH).log2(),
            budget,
        );
        for piece in self.pieces.as_ref().map_err(Failure::clone)? {
            Route::new(piece, &self.kernels, &w).integrate(&mut sum)?;
        }
        if !sum.total.is_finite() {
            return Err(Failure::Unbounded(
                "the integral could not be bounded".into(),
            ));
        }
        Ok(normalisation(dim, sum.total.prec()) * sum.total)
    }
}
