//! Numbers as the output shows them: always decimal strings.

use std::fmt;

use rug::float::Round;
use rug::{Float, Integer, Rational};
use serde::Serialize;

use crate::Enclosure;
use crate::arith::decimal;

/// The most digits beyond those asked for, so that rounding outward does not spoil the last of them.
pub(crate) const GUARD_DIGITS: usize = 4;

/// An enclosure, rounded outward.
#[derive(Debug, Serialize)]
pub(crate) struct Interval {
    pub(crate) lo: String,
    pub(crate) hi: String,
}

impl Interval {
    pub(crate) fn new(enclosure: &Enclosure, digits: usize) -> Self {
        Self {
            lo: enclosure.lo_decimal(digits),
            hi: enclosure.hi_decimal(digits),
        }
    }

    /// With the fewest guard digits at which the printed ends still agree to `digits` digits.
    pub(crate) fn accurate_to(enclosure: &Enclosure, digits: usize) -> Self {
        (1..GUARD_DIGITS)
            .map(|guard| Self::new(enclosure, digits + guard))
            .find(|own| own.agrees_to(digits) == Some(true))
            .unwrap_or_else(|| Self::new(enclosure, digits + GUARD_DIGITS))
    }

    fn agrees_to(&self, digits: usize) -> Option<bool> {
        let prec = 4 * digits as u32 + 64;
        let read = |text: &str| Some(Float::with_val(prec, Float::parse(text).ok()?));
        let (lo, hi) = (read(&self.lo)?, read(&self.hi)?);
        let width = (hi.clone() - &lo) * Integer::from(Integer::u_pow_u(10, digits as u32));
        Some(width <= lo.abs().min(&hi.abs()))
    }

    /// For reading: it stops three digits after the ends part.
    pub(crate) fn brief(enclosure: &Enclosure, digits: usize) -> Self {
        Self::new(
            enclosure,
            digits.min(known_digits(enclosure).saturating_add(3)),
        )
    }
}

impl fmt::Display for Interval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "[{}, {}]", self.lo, self.hi)
    }
}

/// About how many leading digits the two ends have in common.
fn known_digits(enclosure: &Enclosure) -> usize {
    let (lo, hi) = (enclosure.lo(), enclosure.hi());
    let size = lo.get_exp().max(hi.get_exp());
    match size.zip(Float::with_val(32, hi - lo).get_exp()) {
        Some((size, width)) => usize::try_from(size - width).unwrap_or(0) * 301 / 1000,
        None if enclosure.is_finite() => usize::MAX,
        None => 0,
    }
}

/// One number for a narrow enclosure, with no digit that is mere noise; 0 if the sign is unknown.
pub(crate) fn best_value(enclosure: &Enclosure, digits: usize) -> String {
    if *enclosure.lo() <= 0 && *enclosure.hi() >= 0 {
        return "0".into();
    }
    midpoint(
        enclosure,
        digits.min(known_digits(enclosure).saturating_add(1)),
    )
}

/// The midpoint to `digits` significant digits; empty if an end is infinite.
pub(crate) fn midpoint(enclosure: &Enclosure, digits: usize) -> String {
    if !enclosure.is_finite() {
        return String::new();
    }
    let twice = Float::with_val(4 * digits as u32 + 16, enclosure.lo() + enclosure.hi());
    decimal(&(twice / 2u32), digits, Round::Nearest)
}

/// `value` without any rounding: a decimal where that ends, and otherwise a fraction.
pub(crate) fn exact(value: &Rational) -> String {
    let places = value.denom().significant_bits();
    if !Integer::from(Integer::u_pow_u(10, places)).is_divisible(value.denom()) {
        return value.to_string();
    }
    let digits = value.numer().significant_bits() / 3 + 1 + places;
    decimal(
        &Float::with_val(4 * digits + 16, value),
        digits as usize,
        Round::Nearest,
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formula::Expr;

    #[test]
    fn exact_numbers_read_back_unchanged() {
        for text in [
            "0",
            "-0.1",
            "5265",
            "1e-40",
            "0.0009765625",
            "1.000000000000000000000000000001",
            "-1/3",
        ] {
            assert_eq!(
                exact(Expr::constant(text).unwrap().as_rational().unwrap()),
                text
            );
        }
    }
}
