//! Densities in closed form, from a table of classical transform pairs.

mod mixing;
mod odd;
mod pairs;
mod terms;

#[cfg(test)]
mod tests;

pub(crate) use mixing::mixing_weight;

use crate::arith::Ball;
use crate::formula::local::{self, Limit, Place};
use crate::formula::{Expr, Piece, Profile, Program, Symbol, evaluate};

/// The density of a model's continuous part, for w > 0.
pub(crate) struct ClosedForm {
    /// Real, though damped waves appear as pairs of conjugate terms.
    pub(crate) expr: Expr,
    program: Program,
}

/// The closed form, where the model is a sum of tabulated terms or, in an odd dimension,
/// piecewise a polynomial times exponentials, or a sum of the two kinds.
pub(crate) fn density(profile: &Profile, dim: u32) -> Option<ClosedForm> {
    let real = Program::new(&profile.expr, &[Symbol::r()]).has_real_constants();
    let expr = match profile.single() {
        _ if !real => return None,
        Some(model) => of_sum(model, dim)?,
        None => odd::piecewise(&profile.pieces, dim)
            .or_else(|| with_tabulated_tail(&profile.pieces, dim))?,
    };
    let program = Program::new(&expr, &[Symbol::w()]);
    (!expr.is_undefined()).then_some(ClosedForm { expr, program })
}

/// The last piece continued to all r, plus a rest with compact support.
fn with_tabulated_tail(pieces: &[Piece], dim: u32) -> Option<Expr> {
    let tail = &pieces.last()?.value;
    let without = |piece: &Piece| Piece {
        value: &piece.value - tail,
        ..piece.clone()
    };
    let compact: Vec<Piece> = pieces.iter().map(without).collect();
    Some(odd::piecewise(&compact, dim)? + of_sum(tail, dim)?)
}

fn of_sum(model: &Expr, dim: u32) -> Option<Expr> {
    let d = Expr::int(dim.into());
    let (mut densities, mut others) = (Vec::new(), Vec::new());
    for term in terms::read(model)? {
        match pairs::transform(&term, &d) {
            Some(density) => densities.push(density),
            None => others.push(term),
        }
    }
    if !others.is_empty() {
        densities.push(odd::shifted_gaussians(&others, dim)?);
    }
    Some(Expr::sum(densities))
}

/// The density of a sum of tabulated terms, each continuous at 0. The dimension and the parameters
/// may be symbols; the table asks that their types show the rates positive.
pub(crate) fn of_bounded_terms(model: &Expr, d: &Expr) -> Option<Expr> {
    let density = |term: &terms::Term| {
        let is_bounded = match &term.shape {
            terms::Shape::Bessel { order, .. } => {
                term.power.is_positive() && (&term.power - order.abs()).is_nonnegative()
            }
            _ => term.power.is_nonnegative(),
        };
        is_bounded.then(|| pairs::transform(term, d))?
    };
    Some(Expr::sum(
        terms::read(model)?
            .iter()
            .map(density)
            .collect::<Option<Vec<_>>>()?,
    ))
}

impl ClosedForm {
    /// The density on a ball of positive frequencies.
    pub(crate) fn at(&self, w: &Ball, prec: u32) -> Ball {
        self.program.value(&[w.with_prec(prec).into()]).re()
    }

    /// The density at one frequency, as a limit where the formula is singular; `None` where that
    /// is not finite.
    pub(crate) fn exactly(&self, w: &Expr) -> Option<Expr> {
        let value = self.expr.subs(&Symbol::w(), w);
        if !w.is_zero() && evaluate(&value, 256).is_finite() {
            return Some(value);
        }
        match local::limit(&self.expr, &Symbol::w(), &Place::After(w.clone()))? {
            Limit::Finite(value) => Some(value),
            Limit::Infinite => None,
        }
    }
}
