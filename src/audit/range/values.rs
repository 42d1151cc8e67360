//! Choosing the values of a parameter to try. Short ones come first, because an exact boundary or
//! a singular value is usually short.

use rug::Rational;

use crate::search::simple::{decimal_between, middle};

/// The shortest decimal from `lo` to `hi`, for lo < hi.
pub(super) fn shortest(lo: &Rational, hi: &Rational) -> Rational {
    match () {
        _ if lo.is_positive() => decimal_between(lo, hi),
        _ if hi.is_negative() => -decimal_between(&-hi.clone(), &-lo.clone()),
        _ => Rational::new(),
    }
}

/// The fraction strictly between `lo` and `hi` with the least denominator, for 0 ≤ lo < hi.
fn simplest(lo: &Rational, hi: &Rational) -> Rational {
    let whole = lo.clone().floor();
    let (lo, hi) = (Rational::from(lo - &whole), Rational::from(hi - &whole));
    whole
        + match () {
            _ if hi > 1 => Rational::from(1),
            _ if lo.is_zero() => (hi.recip().floor() + 1u32).recip(),
            _ => simplest(&hi.recip(), &lo.recip()).recip(),
        }
}

/// A value strictly between two: one too short to lie there by chance, or else a short decimal
/// near the middle.
pub(super) fn inner(lo: &Rational, hi: &Rational) -> Rational {
    if lo.is_negative() {
        return if hi.is_positive() {
            Rational::new()
        } else {
            -inner(&-hi.clone(), &-lo.clone())
        };
    }
    let width = Rational::from(hi - lo);
    if width > 3 {
        return middle(lo, hi);
    }
    let fraction = simplest(lo, hi);
    let is_whole = fraction.is_integer();
    match is_whole || width * fraction.denom().clone().square() * 16u32 < 1 {
        true => fraction,
        false => middle(lo, hi),
    }
}

/// A short decimal about 2^−bits of the way from `end` to `other`, for bits ≥ 2.
pub(super) fn next_to(end: &Rational, other: &Rational, bits: u32) -> Rational {
    let step = Rational::from(other - end) >> bits;
    let (near, far) = (Rational::from(end + &step), step * 2u32 + end);
    shortest((&near).min(&far), (&near).max(&far))
}

#[test]
fn a_short_fraction_is_preferred_to_the_middle() {
    let inside = |lo: &str, hi: &str| inner(&lo.parse().unwrap(), &hi.parse().unwrap()).to_string();
    assert_eq!(inside("333/1000", "334/1000"), "1/3");
    assert_eq!(inside("-21/10", "-1/2"), "-1");
    assert_eq!(inside("-5", "1"), "0");
    // 5/2 could lie in so wide a gap by chance, so the short decimal 2.4 is taken.
    assert_eq!(inside("2", "3"), "12/5");
}
