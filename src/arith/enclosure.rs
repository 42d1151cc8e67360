//! The public form of a ball: two floating-point numbers, rounded outward.

use std::fmt;

use rug::float::{Round, Special};
use rug::{Float, Integer};

use super::Ball;

/// Ends beyond 2^±this, about 10^±99,000, move outward so that they can be printed and read back.
const EXPONENT_LIMIT: i32 = 330_000;

/// A closed interval that is proved to contain a real number. Its ends may be infinite.
#[derive(Clone, Debug, PartialEq)]
pub struct Enclosure {
    lo: Float,
    hi: Float,
    /// For a number too small for its ends to show its sign: itself over 10^k, and k.
    scaled: Option<Box<(Enclosure, Integer)>>,
}

impl Enclosure {
    pub(crate) fn from_ball(ball: &Ball) -> Self {
        Self {
            lo: -upper_end(&-ball),
            hi: upper_end(ball),
            scaled: None,
        }
    }

    /// As `from_ball`, but the decimal ends keep their digits however small the number is.
    pub(crate) fn with_any_exponent(ball: &Ball) -> Self {
        let scaled = || {
            let prec = ball.prec() + 1_024;
            let ten = Ball::from_int(10, prec);
            let digits = ball.with_prec(prec).abs().log() / ten.log();
            let k = digits.mid_rational()?.floor().into_numer_denom().0;
            let mantissa = ball / ten.pow(&Ball::from_integer(&k, prec));
            (1.0..10.0)
                .contains(&mantissa.to_f64().abs())
                .then(|| Box::new((Self::from_ball(&mantissa), k)))
        };
        Self {
            scaled: (!Self::keeps_digits(ball)).then(scaled).flatten(),
            ..Self::from_ball(ball)
        }
    }

    /// One end in decimal.
    fn end_decimal(&self, end: fn(&Self) -> &Float, digits: usize, round: Round) -> String {
        match self.scaled.as_deref() {
            Some((mantissa, k)) => format!("{}e{k}", decimal(end(mantissa), digits, round)),
            None => decimal(end(self), digits, round),
        }
    }

    /// The ball's midpoint to `digits` significant digits, for prose.
    pub(crate) fn rounded(ball: &Ball, digits: usize) -> String {
        Self::with_any_exponent(&ball.mid()).end_decimal(Self::hi, digits, Round::Nearest)
    }

    /// Whether the ball's magnitude is one that an enclosure can hold.
    pub(crate) fn keeps_digits(ball: &Ball) -> bool {
        ball.is_zero() || ball.log2().abs() < f64::from(EXPONENT_LIMIT - 2)
    }

    /// Whether some number of a ball lies within.
    pub(crate) fn meets(&self, ball: &Ball) -> bool {
        let other = Self::from_ball(ball);
        self.lo() <= other.hi() && other.lo() <= self.hi()
    }

    /// The lower end.
    pub fn lo(&self) -> &Float {
        &self.lo
    }

    /// The upper end.
    pub fn hi(&self) -> &Float {
        &self.hi
    }

    /// Whether both ends are finite.
    pub fn is_finite(&self) -> bool {
        self.lo.is_finite() && self.hi.is_finite()
    }

    /// The midpoint as the nearest `f64`, for plots and estimates. NaN if nothing is known.
    pub fn to_f64(&self) -> f64 {
        (Float::with_val(64, &self.lo + &self.hi) / 2u32).to_f64()
    }

    /// The midpoint in decimal, rounded to the nearest with at most `digits` significant digits.
    pub(crate) fn mid_decimal(&self, digits: usize) -> String {
        if let Some((mantissa, k)) = self.scaled.as_deref() {
            return format!("{}e{k}", mantissa.mid_decimal(digits));
        }
        let twice = Float::with_val(4 * digits as u32 + 64, &self.lo + &self.hi);
        decimal(&(twice / 2u32), digits, Round::Nearest)
    }

    /// The lower end in decimal, rounded down to at most `digits` significant digits.
    pub fn lo_decimal(&self, digits: usize) -> String {
        self.end_decimal(Self::lo, digits, Round::Down)
    }

    /// The upper end in decimal, rounded up to at most `digits` significant digits.
    pub fn hi_decimal(&self, digits: usize) -> String {
        self.end_decimal(Self::hi, digits, Round::Up)
    }
}

/// Writes `[lo, hi]`, rounded outward to the formatter's precision or to 20 digits.
impl fmt::Display for Enclosure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits = f.precision().unwrap_or(20);
        write!(
            f,
            "[{}, {}]",
            self.lo_decimal(digits),
            self.hi_decimal(digits)
        )
    }
}

fn upper_end(ball: &Ball) -> Float {
    let end = ball.upper();
    let (size, limit) = (end.log2(), f64::from(EXPONENT_LIMIT));
    let unit = || Float::with_val(2, 1);
    match (size.abs() < limit - 1.0)
        .then(|| end.mid_rational())
        .flatten()
    {
        Some(exact) => {
            Float::with_val_round(exact.numer().significant_bits().max(2), &exact, Round::Up).0
        }
        _ if size < 0.0 && end.is_positive() => unit() >> (EXPONENT_LIMIT - 2),
        _ if size < 0.0 => Float::new(2),
        _ if end.is_negative() => -(unit() << (EXPONENT_LIMIT - 2)),
        _ => Float::with_val(2, Special::Infinity),
    }
}

/// Plain notation for everyday sizes and `1.5e-30` for the rest, without trailing zeros.
pub(crate) fn decimal(value: &Float, digits: usize, round: Round) -> String {
    let (negative, text, point) = value.to_sign_string_exp_round(10, Some(digits.max(1)), round);
    let sign = if negative { "-" } else { "" };
    let Some(point) = point else {
        return if value.is_zero() {
            "0".into()
        } else {
            format!("{sign}inf")
        };
    };
    let text = text.trim_end_matches('0');
    let whole = point.unsigned_abs() as usize;
    match point {
        -4..=0 => format!("{sign}0.{}{text}", "0".repeat(whole)),
        1..=21 if text.len() <= whole => format!("{sign}{text:0<whole$}"),
        1..=21 => format!("{sign}{}.{}", &text[..whole], &text[whole..]),
        _ if text.len() == 1 => format!("{sign}{text}e{}", point - 1),
        _ => format!("{sign}{}.{}e{}", &text[..1], &text[1..], point - 1),
    }
}
