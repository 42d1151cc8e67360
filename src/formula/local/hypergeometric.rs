//! Hypergeometric series with bounded tails.

use super::elementary::Expanded;
use super::expansion::Expansion;
use super::germ::Germ;
use super::region::{Region, real};
use super::{Attempt, Obstacle, PREC, require};
use crate::arith::Ball;
use crate::formula::{Expr, Func};

/// The largest integer order whose finite sum of poles is written out.
pub(super) const LARGEST_ORDER: u32 = 2_000;

/// The series Σ t_k·u^k with t_k = Π (upper)_k / Π (lower)_k, where `lower` is no shorter than
/// `upper` and holds the 1 that gives k!.
pub(super) struct Hypergeometric {
    upper: Vec<Expr>,
    lower: Vec<Expr>,
}

/// ψ(x), with a positive rational x reduced to (0, 1] so that equal values cancel.
fn digamma(x: &Expr) -> Expr {
    let whole = x
        .as_rational()
        .and_then(|q| q.clone().ceil().numer().to_u32());
    let steps = i64::from(
        whole
            .filter(|n| *n <= 2 * LARGEST_ORDER)
            .unwrap_or(1)
            .max(1)
            - 1,
    );
    let base = x - steps;
    Expr::sum((0..steps).map(|k| (&base + k).recip())) + Func::Polygamma.of([Expr::int(0), base])
}

impl Hypergeometric {
    pub(super) fn new(upper: &[&Expr], lower: &[&Expr]) -> Self {
        let owned = |list: &[&Expr]| list.iter().map(|&x| x.clone()).collect::<Vec<_>>();
        Self {
            upper: owned(upper),
            lower: [owned(lower), vec![Expr::int(1)]].concat(),
        }
    }

    /// t_0 to t_n.
    pub(super) fn coefficients(&self, n: usize) -> Vec<Expr> {
        let mut all = vec![Expr::int(1)];
        for k in 0..n {
            let step = |list: &[Expr]| Expr::product(list.iter().map(|a| a + k as i64));
            all.push(&all[k] * step(&self.upper) / step(&self.lower));
        }
        all
    }

    /// A lower bound on |b + k| over the integers k ≥ n.
    fn clearance(b: &Expr, n: usize) -> Ball {
        let start = real(b) + n as i64;
        // |sin πx|/π is at most the distance from x to the nearest integer.
        let pi = Ball::pi(PREC);
        if start.is_positive() {
            start.lower()
        } else {
            ((real(b) * &pi).sin() / pi).abs_lower()
        }
    }

    /// Proves |t_(k+1)·u / t_k| ≤ 1/2 for k ≥ n, from |a + k|/|b + k| ≤ 1 + |a − b|/|b + k|.
    fn require_halving(&self, u: &Germ, region: &Region) -> Attempt<()> {
        let mut ratio = Ball::one(PREC);
        for (index, b) in self.lower.iter().enumerate() {
            let inverse = Self::clearance(b, region.terms).recip();
            ratio *= self
                .upper
                .get(index)
                .map_or(inverse.clone(), |a| real(&(a - b)).abs() * inverse + 1);
        }
        require(ratio.is_finite(), Obstacle::Form)?;
        require(
            (ratio * u.size(region)? * 2).is_at_most(&Ball::one(PREC)),
            Obstacle::Radius,
        )
    }

    /// The sum, for u → 0. Its tail is at most twice its first omitted term.
    pub(super) fn sum(&self, u: &Expansion, region: &Region) -> Expanded {
        let u = u.germ(region)?;
        self.require_halving(&u, region)?;
        let all = self.coefficients(region.terms);
        let tail = Region::disc(&(real(&all[region.terms]) * 2));
        Ok(u.series(&all[..region.terms], &tail, region)?.into())
    }

    /// Σ t_k·d_k·u^k with d_k = Σ ψ(upper + k) − Σ ψ(lower + k). Past n each step changes d_k by
    /// at most D = Σ 1/|parameter + k|, so the tail is at most |t_n u^n|·2(|d_n| + D).
    pub(super) fn digamma_sum(&self, u: &Expansion, region: &Region) -> Expanded {
        let (u, n) = (u.germ(region)?, region.terms);
        self.require_halving(&u, region)?;
        let psi = |list: &[Expr], k| Expr::sum(list.iter().map(|a| digamma(&(a + k))));
        let plain = self.coefficients(n);
        let weighted =
            (plain.iter().zip(0..)).map(|(t, k)| t * (psi(&self.upper, k) - psi(&self.lower, k)));
        let all: Vec<Expr> = weighted.collect();
        let parameters = self.upper.iter().chain(&self.lower);
        let step = parameters.fold(Ball::zero(PREC), |sum, a| {
            sum + Self::clearance(a, n).recip()
        });
        let tail = (real(&all[n]).abs() + real(&plain[n]).abs() * step) * 2;
        Ok(u.series(&all[..n], &Region::disc(&tail), region)?.into())
    }
}
