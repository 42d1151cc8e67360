//! Guessing the supremum of a ratio of two densities, exactly where that is possible.

use rug::Rational;

use crate::arith::Ball;
use crate::budget::Budget;
use crate::formula::local::{self, Limit, Place};
use crate::formula::{Expr, Interval, Program, Symbol, evaluate};
use crate::search::simple::decimal_between;

/// An exact value this close to the best sample is taken for the supremum.
const AGREEMENT: f64 = 1e-13;
const GOLDEN_STEPS: usize = 40;

/// A supremum, and its exact value if that was recognised.
#[derive(Clone)]
pub(super) struct Peak {
    pub(super) value: f64,
    pub(super) exact: Option<Expr>,
}

pub(super) fn approximate(constant: &Expr) -> f64 {
    evaluate(&constant.at_middle(), 128).re().to_f64()
}

/// The shortest decimal from `lo` to `hi`, of either sign.
pub(super) fn short_between(lo: f64, hi: f64) -> Option<Rational> {
    match () {
        _ if lo <= 0.0 && hi >= 0.0 => Some(Rational::new()),
        _ if hi < 0.0 => short_between(-hi, -lo).map(|size| -size),
        _ if lo >= hi => Rational::from_f64(lo),
        _ => Some(decimal_between(
            &Rational::from_f64(lo)?,
            &Rational::from_f64(hi)?,
        )),
    }
}

impl Peak {
    pub(super) fn of(exact: Expr) -> Self {
        Self {
            value: approximate(&exact),
            exact: Some(exact),
        }
    }

    /// The higher of two; an exact one, if they agree.
    pub(super) fn higher(self, other: Self) -> Self {
        let agree = (self.value - other.value).abs() <= AGREEMENT * self.value.abs();
        let is_other = match (&self.exact, &other.exact) {
            (Some(own), Some(other)) if agree => (other - own).is_positive(),
            (own, _) if agree => own.is_none(),
            _ => other.value > self.value,
        };
        if is_other { other } else { self }
    }

    /// A short decimal above the supremum by at most `slack`, and by half as much at least.
    pub(super) fn above(&self, slack: f64) -> Option<Expr> {
        let slack = slack.max(self.value.abs() * 1e-14).max(1e-300);
        short_between(self.value + slack / 2.0, self.value + slack).map(Expr::from)
    }
}

/// Increasing points inside an interval, dense towards 0, and reaching far if it has no end.
pub(super) fn grid(on: &Interval) -> Vec<f64> {
    let (from, to) = (approximate(&on.from), on.to.as_ref().map(approximate));
    let (unit, octaves) = match to {
        Some(to) => (to, -30..0),
        None => (if from > 0.0 { from } else { 1.0 }, -30..36),
    };
    let steps = (3 * octaves.start..3 * octaves.end).map(|k| unit * (f64::from(k) / 3.0).exp2());
    let width = to.unwrap_or(3.0 * unit) - from;
    let even = (0..24).map(|k| from + width * (f64::from(k) + 0.5) / 24.0);
    let mut points: Vec<f64> = steps.filter(|w| *w > from * 1.001).chain(even).collect();
    points.sort_by(f64::total_cmp);
    points
}

/// The place of a maximum between two points, by golden section.
pub(super) fn summit(
    mut lo: f64,
    mut hi: f64,
    steps: usize,
    mut height: impl FnMut(f64) -> Option<f64>,
) -> Option<(f64, f64)> {
    const SHARE: f64 = 0.381_966_011_250_105;
    let mut best = lo + SHARE * (hi - lo);
    let mut top = height(best)?;
    for _ in 0..steps {
        let is_right = hi - best > best - lo;
        let next = best + SHARE * (if is_right { hi } else { lo } - best);
        let value = height(next)?;
        match (value > top, is_right) {
            (true, true) => (lo, best, top) = (best, next, value),
            (true, false) => (hi, best, top) = (best, next, value),
            (false, true) => hi = next,
            (false, false) => lo = next,
        }
    }
    Some((best, top))
}

/// The highest sample, with its place, refined if it has neighbours.
pub(super) fn highest(
    points: &[f64],
    steps: usize,
    height: impl Fn(f64) -> Option<f64>,
) -> Option<(f64, f64)> {
    let samples: Vec<(f64, f64)> = points
        .iter()
        .filter_map(|&w| Some((w, height(w)?)))
        .collect();
    let best = (0..samples.len()).max_by(|&a, &b| samples[a].1.total_cmp(&samples[b].1))?;
    let (lo, hi) = (
        samples[best.saturating_sub(1)].0,
        samples[(best + 1).min(samples.len() - 1)].0,
    );
    let refined = summit(lo, hi, steps, height).filter(|(_, value)| *value > samples[best].1);
    Some(refined.unwrap_or(samples[best]))
}

/// A closed form in w, to be sampled.
pub(super) struct Sampler(Program);

impl Sampler {
    pub(super) fn new(density: &Expr) -> Self {
        Self(Program::new(&density.at_middle(), &[Symbol::w()]))
    }

    /// A value that is good to double precision.
    pub(super) fn at(&self, w: f64, budget: &Budget) -> Option<Ball> {
        [128, 512].into_iter().find_map(|prec| {
            budget.spend(self.0.cost() as u64 * u64::from(prec / 128))?;
            let value = self.0.value(&[Ball::from_f64(w, prec).into()]).re();
            (value.is_zero() || value.accuracy_bits() > 56).then_some(value)
        })
    }
}

/// The supremum of top/bottom on an interval; `None` if it is infinite, or bottom is not positive.
pub(super) fn supremum(top: &Expr, bottom: &Expr, on: &Interval, budget: &Budget) -> Option<Peak> {
    let (w, quotient) = (Symbol::w(), top / bottom);
    if top.is_zero() || quotient.is_constant() {
        return Some(Peak::of(if top.is_zero() { top.clone() } else { quotient }));
    }
    let (above, below) = (Sampler::new(top), Sampler::new(bottom));
    let ratio = |w: f64| {
        let (top, bottom) = (above.at(w, budget)?, below.at(w, budget)?);
        Some(if bottom.is_positive() {
            (top / bottom).to_f64()
        } else {
            f64::INFINITY
        })
    };
    let mut points = grid(on);
    let (inner, ends) = (
        [points[0], points[points.len() - 1]],
        [Some(&on.from), on.to.as_ref()],
    );
    points.extend(
        ends.iter()
            .flatten()
            .map(|end| approximate(end))
            .filter(|end| ratio(*end).is_some_and(f64::is_finite)),
    );
    points.sort_by(f64::total_cmp);
    let (place, value) =
        highest(&points, GOLDEN_STEPS, ratio).filter(|(_, value)| value.is_finite())?;
    let mut peak = Peak { value, exact: None };
    for (end, near) in on.ends().iter().zip(inner) {
        budget.spend(200 * u64::from(quotient.size()))?;
        match value_at(&quotient, end) {
            Some(Limit::Finite(limit)) if limit.is_real() => peak = peak.higher(Peak::of(limit)),
            Some(Limit::Infinite) if ratio(near).is_none_or(|value| value > 0.0) => return None,
            _ => {}
        }
    }
    if peak.exact.is_none() && top.terms().len() == 1 && bottom.terms().len() == 1 {
        let slope = quotient.split_factors(&w).1.log().diff(&w);
        let points = on.zeros(&slope, &w).unwrap_or_default().into_iter();
        let near = points.filter(|point| (approximate(point) - place).abs() < 1e-4 * place);
        peak = near.fold(peak, |peak, point| {
            peak.higher(Peak::of(quotient.subs(&w, &point)))
        });
    }
    Some(peak)
}

fn value_at(function: &Expr, end: &Place) -> Option<Limit> {
    let direct = match end {
        Place::After(point) | Place::Before(point) if !point.is_zero() => {
            Some(function.subs(&Symbol::w(), point))
        }
        _ => None,
    };
    let direct = direct.filter(|value| evaluate(value, 128).is_finite());
    direct
        .map(Limit::Finite)
        .or_else(|| local::limit(function, &Symbol::w(), end))
}
