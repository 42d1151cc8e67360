//! The part of the integral next to a singular point or to infinity, bounded by a majorant.
//!
//! The local variable x is the distance to the point, or 1/r at infinity.

use rug::Rational;

use super::Failure;
use super::scale::{ROUGH, exp2, log2, rough};
use super::segment::Integrand;
use super::sum::{Ellipse, Panel, Sum};
use crate::arith::{Ball, CBall};
use crate::formula::local::Majorant;

/// A cut is sought no nearer to the end than 2^−this.
const DEPTH_LIMIT: f64 = (1 << 20) as f64;

pub(super) struct Zone<'a> {
    /// Its variable is x, or r at infinity.
    pub(super) integrand: &'a Integrand<'a>,
    pub(super) majorant: &'a Majorant,
    pub(super) at_infinity: bool,
}

impl Zone<'_> {
    /// `(s, e)` such that the weight times |dr/d log x| is at most s·|x|^e for |x| ≤ `reach`.
    fn weight(&self, reach: &Ball) -> (Ball, Rational) {
        let weight = self.integrand.weight;
        if self.at_infinity {
            let (scale, growth) = weight.far(&reach.recip());
            return (scale, -growth - 1);
        }
        let disc = self
            .integrand
            .distance(&CBall::zero(ROUGH).add_error(reach));
        match self.integrand.anchor {
            Some(_) => (weight.bound(&disc), 1.into()),
            None => (weight.bound_without_power(&disc), weight.dim().into()),
        }
    }

    /// Bounds the integral of the modulus over 0 < x ≤ `reach`, which is within the radius.
    ///
    /// With x = ε·exp(−s), x^(−o) ≥ ε^(−o)·(1 + o·s), so the integral of x^e·exp(−ρ·x^(−o)) dx/x
    /// up to ε is at most ε^e·exp(−ρ·ε^(−o)) / (e + o·ρ·ε^(−o)).
    pub(super) fn remainder(&self, reach: &Ball) -> Ball {
        let (scale, exponent) = self.weight(reach);
        let mut total = Ball::zero(ROUGH);
        for term in &self.majorant.terms {
            let power = Rational::from(&exponent + &term.power);
            let (mut size, mut slope) = (reach.pow_rational(&power), rough(&power));
            if let Some(decay) = &term.decay {
                let depth = (&decay.rate / reach.pow_rational(&decay.order)).lower();
                slope += &depth * rough(&decay.order);
                size *= (-depth.min(&Ball::power_of_two(48, ROUGH))).exp();
            }
            if !slope.is_positive() {
                return Ball::indeterminate(ROUGH);
            }
            total += size * &term.scale / slope;
        }
        total * scale
    }

    /// About the largest x ≤ `start` whose remainder is negligible, or else the least that is
    /// tried. `None` if the majorant is not integrable.
    pub(super) fn cut(&self, start: &Rational, sum: &Sum) -> Option<Rational> {
        let start = log2(start.min(&self.majorant.radius)) - 0.125;
        let remainder = |depth: f64| self.remainder(&rough(&exp2(start - depth)));
        let (mut shallow, mut deep) = (0.0, 0.0);
        while !sum.is_negligible(&remainder(deep)) {
            if deep >= DEPTH_LIMIT {
                return remainder(deep).is_finite().then(|| exp2(start - deep));
            }
            (shallow, deep) = (deep, 2.0 * deep + 2.0);
        }
        while deep - shallow > 0.25 + deep / 64.0 {
            let middle = (shallow + deep) / 2.0;
            *(if sum.is_negligible(&remainder(middle)) {
                &mut deep
            } else {
                &mut shallow
            }) = middle;
        }
        Some(exp2(start - deep)).filter(|x| *x <= self.majorant.radius)
    }

    /// Bounds the integrand in log x for |x| ≤ `reach`; not finite unless it vanishes at the end.
    fn height(&self, reach: &Ball) -> Ball {
        let (scale, exponent) = self.weight(reach);
        let terms =
            self.majorant
                .terms
                .iter()
                .map(|term| match Rational::from(&exponent + &term.power) {
                    power if power.is_positive() => reach.pow_rational(&power) * &term.scale,
                    _ => Ball::indeterminate(ROUGH),
                });
        terms.fold(Ball::zero(ROUGH), |total, term| total + term) * scale
    }

    /// The largest δ ≤ `wanted` that [`Self::spiral`] takes, if the integral converges.
    pub(super) fn spiral_start(&self, wanted: &Rational) -> Option<Rational> {
        let widest = self.majorant.radius.clone().min(1.into()) >> 3;
        let start = wanted.clone().min(widest);
        self.height(&rough(&start)).is_finite().then_some(start)
    }

    /// Adds the integral over 0 < x ≤ δ, for a majorant on the spiral.
    ///
    /// With x = δ·exp(2 − u) and 8δ ≤ min(1, radius), the majorant holds for |Im u| ≤ Re u. That
    /// wedge holds the ellipse with ρ = 2.8 around each panel [u, 3u], on which Re ≥ 0.42·u.
    pub(super) fn spiral(&self, delta: &Rational, sum: &mut Sum) -> Result<(), Failure> {
        let x = |u: &Ball| (2 - u).exp() * Ball::from_rational(delta, u.prec());
        let mut from = Rational::from(2);
        loop {
            let remainder = self.remainder(&x(&rough(&from)));
            if sum.is_negligible(&remainder) || sum.is_exhausted() || log2(&from) > 40.0 {
                sum.add_bound(&remainder);
                return Ok(());
            }
            let to = Rational::from(&from * 3);
            let bound = self.height(&x(&(rough(&from) * 42 / 100))) * rough(&from);
            let panel = Panel {
                from: &from,
                to: &to,
                ellipse: Ellipse {
                    rho: Ball::ratio(14, 5, ROUGH),
                    bound,
                },
                size_log2: remainder.log2(),
                position_bits: log2(&to),
                cost: self.integrand.cost(),
            };
            sum.add_panel(&panel, &remainder, |u| {
                let v = if self.at_infinity { x(u).recip() } else { x(u) };
                self.integrand.value((&v).into()).re() * v
            })?;
            from = to;
        }
    }
}
