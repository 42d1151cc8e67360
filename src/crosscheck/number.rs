//! A complex number: an exact rational for as long as that is possible, and then a ball.

use std::cmp::Ordering;
use std::fmt;

use num_bigint::BigInt;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::Fault::{Undefined, Unknown};
use super::Outcome;
use crate::arith::{Ball, CBall};

pub(super) type Ratio = num_rational::Ratio<BigInt>;

/// The precision of every ball, in bits.
pub(super) const PREC: u32 = 192;
/// A longer rational becomes a ball.
const EXACT_BITS: u64 = 1_024;

pub(super) fn ratio(numerator: i64, denominator: i64) -> Ratio {
    Ratio::new(numerator.into(), denominator.into())
}

pub(super) fn whole(value: i64) -> Ratio {
    Ratio::from_integer(value.into())
}

pub(super) fn integer_ball(value: &BigInt) -> Ball {
    if let Some(small) = value.to_i64() {
        return Ball::from_int(small, PREC);
    }
    let digits = value.iter_u32_digits().rev();
    let size = digits.fold(Ball::zero(PREC), |sum, digit| {
        sum.mul_2exp(32) + i64::from(digit)
    });
    if value.is_negative() { -size } else { size }
}

fn bits(value: &Ratio) -> u64 {
    value.numer().bits().max(value.denom().bits())
}

/// A value that is known to exist. A ball is always finite.
#[derive(Clone, Debug)]
pub(super) enum Number {
    Exact(Ratio),
    Near(CBall),
}

use Number::{Exact, Near};

impl From<i64> for Number {
    fn from(value: i64) -> Self {
        Exact(whole(value))
    }
}

impl From<Ratio> for Number {
    fn from(value: Ratio) -> Self {
        match bits(&value) > EXACT_BITS {
            true => Near(Exact(value).ball()),
            false => Exact(value),
        }
    }
}

impl Number {
    /// A ball that is not finite says nothing, not even that there is no value.
    pub(super) fn near(ball: CBall) -> Outcome<Self> {
        ball.is_finite().then_some(Near(ball)).ok_or(Unknown)
    }

    pub(super) fn ball(&self) -> CBall {
        match self {
            Exact(q) if q.is_integer() => integer_ball(q.numer()).into(),
            Exact(q) => (integer_ball(q.numer()) / integer_ball(q.denom())).into(),
            Near(ball) => ball.clone(),
        }
    }

    pub(super) fn exact(&self) -> Option<&Ratio> {
        match self {
            Exact(q) => Some(q),
            Near(_) => None,
        }
    }

    /// The value, if it is proved to be a small integer.
    pub(super) fn integer(&self) -> Option<i64> {
        match self {
            Exact(q) => q.is_integer().then(|| q.numer().to_i32())?.map(i64::from),
            Near(z) => (z.is_real() && z.re().is_integer() && z.log2() < 31.0)
                .then(|| z.re().to_f64() as i64),
        }
    }

    /// A short rational close to the real part, for choosing a sample.
    pub(super) fn rounded(&self) -> Option<Ratio> {
        if let Some(q) = self.exact().filter(|q| bits(q) <= 200) {
            return Some(q.clone());
        }
        let value = self.ball().re().to_f64();
        let shift = value.is_normal().then(|| 30 - value.abs().log2() as i32)?;
        let mantissa = (shift.abs() < 200).then(|| value * 2f64.powi(shift))?;
        Some(whole(mantissa as i64) * whole(2).pow(-shift))
    }

    pub(super) fn is_zero(&self) -> bool {
        match self {
            Exact(q) => q.is_zero(),
            Near(z) => z.is_zero(),
        }
    }

    pub(super) fn is_nonzero(&self) -> bool {
        match self {
            Exact(q) => !q.is_zero(),
            Near(z) => !z.contains_zero(),
        }
    }

    pub(super) fn is_real(&self) -> bool {
        match self {
            Exact(_) => true,
            Near(z) => z.is_real(),
        }
    }

    /// Whether the value is proved to lie off the ray of the real numbers up to 0.
    pub(super) fn is_off_cut(&self) -> bool {
        let z = self.ball();
        z.re().is_positive() || !z.im().contains_zero()
    }

    /// The value, which is undefined unless it is real.
    pub(super) fn real(self) -> Outcome<Self> {
        match &self {
            Near(z) if !z.im().contains_zero() => Err(Undefined),
            Near(z) if !z.is_real() => Err(Unknown),
            _ => Ok(self),
        }
    }

    /// The sign, which only a real number has.
    pub(super) fn sign(&self) -> Outcome<Ordering> {
        match self {
            Exact(q) => Ok(q.numer().cmp(&BigInt::zero())),
            Near(z) if z.is_zero() => Ok(Ordering::Equal),
            Near(z) => (self.clone().real()).and_then(|_| z.re().strict_sign().ok_or(Unknown)),
        }
    }

    pub(super) fn is_positive(&self) -> bool {
        self.sign() == Ok(Ordering::Greater)
    }

    pub(super) fn is_negative(&self) -> bool {
        self.sign() == Ok(Ordering::Less)
    }

    /// Whether the two are proved to be different numbers.
    pub(super) fn differs(&self, other: &Self) -> bool {
        self.minus(other).is_nonzero()
    }

    pub(super) fn negated(&self) -> Self {
        match self {
            Exact(q) => Exact(-q),
            Near(z) => Near(-z),
        }
    }

    pub(super) fn plus(&self, other: &Self) -> Self {
        match (self, other) {
            (Exact(a), Exact(b)) => (a + b).into(),
            (Near(a), Near(b)) => Near(a + b),
            (zero, own) | (own, zero) if zero.is_zero() => own.clone(),
            (Near(a), b) | (b, Near(a)) => Near(b.ball() + a),
        }
    }

    pub(super) fn minus(&self, other: &Self) -> Self {
        self.plus(&other.negated())
    }

    pub(super) fn times(&self, other: &Self) -> Self {
        match (self, other) {
            (Exact(a), Exact(b)) => (a * b).into(),
            (Near(a), Near(b)) => Near(a * b),
            (Near(a), b) | (b, Near(a)) => Near(b.ball() * a),
        }
    }

    pub(super) fn reciprocal(&self) -> Outcome<Self> {
        match self {
            _ if self.is_zero() => Err(Undefined),
            Exact(q) => Ok(Exact(q.recip())),
            Near(z) => Self::near(z.recip()),
        }
    }

    pub(super) fn over(&self, other: &Self) -> Outcome<Self> {
        Ok(self.times(&other.reciprocal()?))
    }

    pub(super) fn abs(&self) -> Self {
        match self {
            Exact(q) => Exact(q.abs()),
            Near(z) => Near(z.abs().into()),
        }
    }

    pub(super) fn sqrt(&self) -> Outcome<Self> {
        self.power(&ratio(1, 2).into())
    }

    /// The principal value.
    pub(super) fn power(&self, exponent: &Self) -> Outcome<Self> {
        if exponent.is_zero() || self.exact().is_some_and(One::is_one) {
            return Ok(1.into());
        }
        if self.is_zero() {
            return match exponent.sign()? {
                Ordering::Greater => Ok(0.into()),
                _ => Err(Undefined),
            };
        }
        if let Some(exact) = (self.exact().zip(exponent.exact())).and_then(exact_power) {
            return Ok(Exact(exact));
        }
        match exponent.integer() {
            Some(n) => Self::near(self.ball().powi(n)),
            None if self.is_nonzero() => Self::near(self.ball().pow(&exponent.ball())),
            None => Err(Unknown),
        }
    }
}

/// A power of a rational that is not 0, if it is a short rational too.
fn exact_power((base, exponent): (&Ratio, &Ratio)) -> Option<Ratio> {
    let (power, degree) = (exponent.numer().to_i32()?, exponent.denom().to_u8()?);
    let is_short = bits(base) * u64::from(power.unsigned_abs()) <= EXACT_BITS;
    (is_short && (degree == 1 || base.is_positive())).then_some(())?;
    let root = |n: &BigInt| Some(n.nth_root(degree.into())).filter(|m| m.pow(degree.into()) == *n);
    Some(Ratio::new_raw(root(base.numer())?, root(base.denom())?).pow(power))
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let short = |part: Ball| crate::arith::Enclosure::rounded(&part, 8);
        let z = self.ball();
        match self {
            Exact(q) if bits(q) <= 64 => write!(f, "{q}"),
            _ if z.im().contains_zero() => f.write_str(&short(z.re())),
            _ => write!(f, "{} + {}*i", short(z.re()), short(z.im())),
        }
    }
}
