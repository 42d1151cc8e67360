//! Choosing a good frequency to show for a density that is negative somewhere.

use rug::Rational;

use super::simple::{decimal_between, roundings};
use crate::arith::Ball;
use crate::formula::{Expr, evaluate};
use crate::proof::Refutation;
use crate::spectrum::closed::ClosedForm;

/// Steps of 3/4 that are taken from the first negative point towards the bulk of the spectrum.
const STEPS: usize = 64;

/// 0 if that serves; otherwise a short decimal at which the density is about as negative as it
/// gets between `negative` and 0.
pub(super) fn best_frequency(density: &ClosedForm, negative: &Rational) -> Refutation {
    let at_zero = density
        .exactly(&Expr::int(0))
        .and_then(|value| value.sign_of_real());
    if at_zero.is_some_and(|sign| sign.is_lt()) {
        return Refutation::Frequency {
            omega: Expr::int(0),
        };
    }
    let prec = 192 + 2 * density.expr.height().min(1 << 13);
    let value = |w: &Rational| density.at(&evaluate(&w.into(), prec).re(), prec);
    let mut best: (Rational, Ball) = (negative.clone(), value(negative));
    let mut w = negative.clone();
    for _ in 0..STEPS {
        w = decimal_between(&(w.clone() * 7u32 / 10u32), &(w * 17u32 / 20u32));
        match value(&w) {
            lower if lower.is_negative() && lower.is_below(&best.1) => best = (w.clone(), lower),
            other if !other.is_negative() => break,
            _ => {}
        }
    }
    let deep_enough = |w: &Rational| best.1.is_negative() && value(w).is_below(&(&best.1 / 2));
    let shortest = roundings(&best.0, 40).find(deep_enough);
    Refutation::Frequency {
        omega: shortest.unwrap_or_else(|| best.0.clone()).into(),
    }
}
