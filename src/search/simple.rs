//! Short decimals, so that certificates and witnesses can be read and retyped.

use rug::Rational;
use rug::ops::Pow;

/// About log₁₀ of a positive rational; off by less than 1.
fn magnitude(x: &Rational) -> i32 {
    let bits = i64::from(x.numer().significant_bits()) - i64::from(x.denom().significant_bits());
    (bits as f64 * std::f64::consts::LOG10_2).round() as i32
}

/// The decimal with the fewest digits from `lo` to `hi`, for 0 ≤ lo < hi.
pub(crate) fn decimal_between(lo: &Rational, hi: &Rational) -> Rational {
    let width = Rational::from(hi - lo);
    let mut unit = Rational::from(10).pow(magnitude(&width) - 2);
    let mut best = lo.clone();
    loop {
        let candidate = Rational::from(lo / &unit).ceil() * &unit;
        if candidate > *hi || best.is_zero() {
            return best;
        }
        (best, unit) = (candidate, unit * 10u32);
    }
}

/// A positive `x` rounded to ever more digits, up to `most`.
pub(crate) fn roundings(x: &Rational, most: i32) -> impl Iterator<Item = Rational> {
    let units = (0..most).map(|digits| Rational::from(10).pow(magnitude(x) - digits));
    units
        .map(move |unit| Rational::from(x / &unit).round() * unit)
        .filter(|rounded| !rounded.is_zero())
}

/// A short decimal near the middle of an interval of positive numbers; near the geometric middle
/// if the interval is wide.
pub(crate) fn middle(lo: &Rational, hi: &Rational) -> Rational {
    let bits =
        |x: &Rational| x.numer().significant_bits() as i32 - x.denom().significant_bits() as i32;
    if !lo.is_zero() && bits(hi) - bits(lo) > 3 {
        let centre = lo.clone() << ((bits(hi) - bits(lo)) / 2);
        return decimal_between(&(centre.clone() * 3u32 / 4u32), &(centre * 3u32 / 2u32));
    }
    let share = |tenths: u32| Rational::from(hi - lo) * tenths / 10u32 + lo;
    decimal_between(&share(4), &share(6))
}
