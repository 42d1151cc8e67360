//! The running total of one integral, and Gauss–Legendre quadrature on one panel of it.

use std::sync::Arc;

use rug::Rational;

use super::Failure;
use crate::arith::{Ball, GaussLegendre};
use crate::budget::Budget;

/// Bits carried beyond those that the tolerance asks for.
const GUARD_BITS: f64 = 16.0;

/// Past this a panel is bounded and not computed.
const PRECISION_LIMIT: f64 = (1 << 18) as f64;

/// Encloses the parts added so far, and shares the tolerance out among those to come.
pub(super) struct Sum<'a> {
    pub(super) total: Ball,
    tolerance_log2: f64,
    parts: f64,
    /// What the last panel lost to cancellation; its neighbour will lose as much.
    lost_bits: f64,
    /// The points and precision of each rule used so far.
    rules: Vec<(usize, u32)>,
    budget: &'a Budget,
    exhausted: bool,
}

/// An interval of the parameter, with a bound on the integrand around it.
pub(super) struct Panel<'a> {
    pub(super) from: &'a Rational,
    pub(super) to: &'a Rational,
    pub(super) ellipse: Ellipse,
    /// About log₂ of the integral of the modulus.
    pub(super) size_log2: f64,
    /// Bits lost in placing a node, as when a large phase is reduced.
    pub(super) position_bits: f64,
    /// The work for one value at 128 bits.
    pub(super) cost: f64,
}

/// The integrand is analytic within the Bernstein ellipse of parameter `rho` around the panel,
/// and half the panel's length times its modulus is at most `bound` there.
pub(super) struct Ellipse {
    pub(super) rho: Ball,
    pub(super) bound: Ball,
}

impl Ellipse {
    /// Upper bound for n ≥ 2 points: 64·bound / (15·(ρ² − 1)·ρ^(2n−2)).
    fn error(&self, points: usize) -> Ball {
        let square = &self.rho * &self.rho;
        &self.bound * 64 / (square.powi(points as i64 - 1) * (&square - 1) * 15)
    }

    /// About how many points bring the error to `2^error_log2`.
    pub(super) fn points(&self, error_log2: f64) -> f64 {
        ((self.bound.log2() + 2.6 - error_log2) / (2.0 * self.rho.log2())).max(2.0)
    }
}

/// The next rung of a ladder with `2^fineness` rungs to the octave, so that rules are reused.
fn rung(value: f64, fineness: u32) -> usize {
    let value = value.ceil().max(2.0) as usize;
    value.next_multiple_of(1 << value.ilog2().saturating_sub(fineness))
}

impl<'a> Sum<'a> {
    pub(super) fn new(tolerance_log2: f64, budget: &'a Budget) -> Self {
        let total = Ball::zero(64);
        Self {
            total,
            tolerance_log2,
            parts: 0.0,
            lost_bits: 0.0,
            rules: Vec::new(),
            budget,
            exhausted: false,
        }
    }

    /// log₂ of the error allowed to the next part. Twice these sum to less than the tolerance.
    pub(super) fn allowance(&self) -> f64 {
        self.tolerance_log2 - 7.0 - 2.0 * (1.0 + self.parts / 32.0).log2()
    }

    pub(super) fn is_negligible(&self, bound: &Ball) -> bool {
        bound.log2() <= self.allowance()
    }

    /// Adds a part of which only a bound on the modulus is known.
    pub(super) fn add_bound(&mut self, bound: &Ball) {
        self.parts += 1.0;
        self.total = self.total.add_error(bound);
    }

    /// Takes work from the budget; `false` once that has run out.
    pub(super) fn spend(&mut self, work: f64) -> bool {
        self.exhausted = self.exhausted || self.budget.spend(work as u64).is_none();
        !self.exhausted
    }

    pub(super) fn is_exhausted(&self) -> bool {
        self.exhausted
    }

    /// Adds the integral of `integrand` over the panel, raising the precision until rounding is
    /// within the allowance. Where that fails it adds `fallback`, a bound on the integral.
    pub(super) fn add_panel(
        &mut self,
        panel: &Panel,
        fallback: &Ball,
        integrand: impl Fn(&Ball) -> Ball,
    ) -> Result<(), Failure> {
        let allowance = self.allowance();
        let least = panel.ellipse.points(allowance).min(PRECISION_LIMIT);
        let needed = (panel.size_log2 - allowance).max(8.0) + panel.position_bits + GUARD_BITS;
        let mut best = Ball::zero(64).add_error(fallback);
        let mut extra = self.lost_bits;
        while needed + extra < PRECISION_LIMIT {
            let prec = ((needed + extra) as u32).next_multiple_of(32);
            let Some(rule) = self.rule(least, prec) else {
                break;
            };
            let Some(value) = self.gauss(panel, &rule, prec, &integrand) else {
                break;
            };
            let missing = value.radius_log2() - allowance;
            let value = value.add_error(&panel.ellipse.error(rule.nodes.len()));
            if value.radius_log2() < best.radius_log2() {
                best = value;
            }
            let spare = f64::from(prec) - needed;
            if missing <= 0.0 {
                self.lost_bits = (spare + missing + 8.0).clamp(0.0, extra);
                break;
            }
            if extra > 16.0 * needed + 8192.0 {
                break;
            }
            extra = (spare + missing.min(prec.into()) + GUARD_BITS).max(1.5 * extra);
        }
        if !best.is_finite() {
            return Err(Failure::Unbounded(
                "the formula could not be evaluated".into(),
            ));
        }
        self.parts += 1.0;
        self.total += best;
        Ok(())
    }

    /// A rule with at least these points and bits. A long one is slow to make, so one that was used
    /// before is preferred, and a new one is made with some to spare.
    fn rule(&mut self, points: f64, prec: u32) -> Option<Arc<GaussLegendre>> {
        let (spare, waste) = if points > 100.0 {
            (1.1, 1.7)
        } else {
            (1.0, 1.25)
        };
        let fits = |&(n, bits): &(usize, u32)| {
            (points..points * waste).contains(&(n as f64)) && bits >= prec
        };
        let used = self.rules.iter().copied().filter(fits).min();
        let (n, bits) = used.unwrap_or((
            rung(points * spare, 2),
            rung(f64::from(prec.max(128) + 32), 2) as u32,
        ));
        if used.is_none() {
            self.rules.push((n, bits));
        }
        self.spend(0.0).then(|| GaussLegendre::cached(n, bits))
    }

    /// The rule's sum, without its error; `None` if the budget runs out.
    fn gauss(
        &mut self,
        panel: &Panel,
        rule: &GaussLegendre,
        prec: u32,
        integrand: &impl Fn(&Ball) -> Ball,
    ) -> Option<Ball> {
        let work = panel.cost * (f64::from(prec) / 128.0).max(1.0).powf(1.5);

        let half = Ball::from_rational(&(Rational::from(panel.to - panel.from) >> 1), prec);
        let centre = Ball::from_rational(&(Rational::from(panel.to + panel.from) >> 1), prec);
        let mut sum = Ball::zero(prec);
        for (node, weight) in rule.nodes.iter().zip(&rule.weights) {
            self.spend(work).then_some(())?;
            sum += integrand(&(node.rounded(prec) * &half + &centre)) * weight.rounded(prec);
            if !sum.is_finite() {
                break;
            }
        }
        Some(sum * half)
    }
}
