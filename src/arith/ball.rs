//! The real ball: construction, predicates, bounds and conversions.

use std::cmp::Ordering;
use std::fmt;

use flint3_sys as flint;
use rug::{Integer, Rational};

use super::Enclosure;
use super::exact::{Fmpq, Fmpz};

/// The largest binary exponent that is written out as an exact number.
const EXACT_EXPONENT_LIMIT: f64 = (1 << 22) as f64;

/// A real interval `mid ± radius`, with the precision in bits at which to go on computing.
/// An operation on two balls works at the larger of their precisions.
pub(crate) struct Ball {
    pub(super) raw: flint::arb_struct,
    pub(super) prec: u32,
}

// A ball owns its limbs, and FLINT lets any thread read or free them.
unsafe impl Send for Ball {}
unsafe impl Sync for Ball {}

impl Drop for Ball {
    fn drop(&mut self) {
        unsafe { flint::arb_clear(&mut self.raw) }
    }
}

impl Clone for Ball {
    fn clone(&self) -> Self {
        Self::build(self.prec, |out, _| unsafe {
            flint::arb_set(out, &self.raw)
        })
    }
}

impl Ball {
    /// Lets `write` fill a new ball, given the output and the precision.
    #[inline]
    pub(super) fn build(prec: u32, write: impl FnOnce(*mut flint::arb_struct, i64)) -> Self {
        let mut result = Self::zero(prec);
        write(&mut result.raw, i64::from(result.prec));
        result
    }

    #[inline]
    pub(crate) fn zero(prec: u32) -> Self {
        // All bits zero is Arb's own initial state.
        Self {
            raw: flint::arb_struct::default(),
            prec: prec.max(2),
        }
    }

    pub(crate) fn one(prec: u32) -> Self {
        Self::from_int(1, prec)
    }

    /// Exact at any precision.
    pub(crate) fn from_int(value: i64, prec: u32) -> Self {
        Self::build(prec, |out, _| unsafe { flint::arb_set_si(out, value) })
    }

    /// Exact at any precision.
    pub(crate) fn from_integer(value: &Integer, prec: u32) -> Self {
        let value = Fmpz::from(value);
        Self::build(prec, |out, _| unsafe {
            flint::arb_set_fmpz(out, value.as_ptr())
        })
    }

    pub(crate) fn from_rational(value: &Rational, prec: u32) -> Self {
        let value = Fmpq::from(value);
        Self::build(prec, |out, p| unsafe {
            flint::arb_set_fmpq(out, value.as_ptr(), p)
        })
    }

    /// `numerator / denominator`.
    pub(crate) fn ratio(numerator: i64, denominator: i64, prec: u32) -> Self {
        Self::from_int(numerator, prec) / denominator
    }

    /// Exactly the binary number `value`.
    pub(crate) fn from_f64(value: f64, prec: u32) -> Self {
        if !value.is_finite() {
            return Self::indeterminate(prec);
        }
        Self::build(prec, |out, _| unsafe { flint::arb_set_d(out, value) })
    }

    /// Exactly `2^exponent`.
    pub(crate) fn power_of_two(exponent: i64, prec: u32) -> Self {
        Self::one(prec).mul_2exp(exponent)
    }

    /// Contains every number between `a` and `b`.
    pub(crate) fn between(a: &Rational, b: &Rational, prec: u32) -> Self {
        Self::from_rational(a, prec).signed_hull(&Self::from_rational(b, prec))
    }

    pub(crate) fn pi(prec: u32) -> Self {
        Self::build(prec, |out, p| unsafe { flint::arb_const_pi(out, p) })
    }

    /// Euler's constant γ.
    pub(crate) fn euler_gamma(prec: u32) -> Self {
        Self::build(prec, |out, p| unsafe { flint::arb_const_euler(out, p) })
    }

    /// Says nothing about the value, not even that there is one.
    pub(crate) fn indeterminate(prec: u32) -> Self {
        Self::build(prec, |out, _| unsafe { flint::arb_indeterminate(out) })
    }

    pub(crate) fn prec(&self) -> u32 {
        self.prec
    }

    /// The same interval, to be computed with at another precision.
    pub(crate) fn with_prec(&self, prec: u32) -> Self {
        Self::build(prec, |out, _| unsafe { flint::arb_set(out, &self.raw) })
    }

    /// Rounds the midpoint to `prec` bits, widening the radius to match.
    pub(crate) fn rounded(&self, prec: u32) -> Self {
        Self::build(prec, |out, p| unsafe {
            flint::arb_set_round(out, &self.raw, p)
        })
    }

    pub(crate) fn is_finite(&self) -> bool {
        unsafe { flint::arb_is_finite(&self.raw) != 0 }
    }

    pub(crate) fn is_exact(&self) -> bool {
        self.is_finite() && unsafe { flint::arb_is_exact(&self.raw) != 0 }
    }

    /// Is exactly zero.
    pub(crate) fn is_zero(&self) -> bool {
        unsafe { flint::arb_is_zero(&self.raw) != 0 }
    }

    /// Is exactly an integer.
    pub(crate) fn is_integer(&self) -> bool {
        unsafe { flint::arb_is_int(&self.raw) != 0 }
    }

    pub(crate) fn is_positive(&self) -> bool {
        self.is_finite() && unsafe { flint::arb_is_positive(&self.raw) != 0 }
    }

    pub(crate) fn is_negative(&self) -> bool {
        self.is_finite() && unsafe { flint::arb_is_negative(&self.raw) != 0 }
    }

    /// `None` if the ball contains 0.
    pub(crate) fn strict_sign(&self) -> Option<Ordering> {
        (!self.contains_zero()).then(|| match self.is_positive() {
            true => Ordering::Greater,
            false => Ordering::Less,
        })
    }

    pub(crate) fn is_nonnegative(&self) -> bool {
        self.is_finite() && unsafe { flint::arb_is_nonnegative(&self.raw) != 0 }
    }

    pub(crate) fn is_nonpositive(&self) -> bool {
        self.is_finite() && unsafe { flint::arb_is_nonpositive(&self.raw) != 0 }
    }

    /// Every point is less than every point of `other`.
    pub(crate) fn is_below(&self, other: &Self) -> bool {
        self.is_finite()
            && other.is_finite()
            && unsafe { flint::arb_lt(&self.raw, &other.raw) != 0 }
    }

    /// Every point is at most every point of `other`.
    pub(crate) fn is_at_most(&self, other: &Self) -> bool {
        self.is_finite()
            && other.is_finite()
            && unsafe { flint::arb_le(&self.raw, &other.raw) != 0 }
    }

    /// A ball that is not finite contains everything, here and in the three tests below.
    pub(crate) fn contains_zero(&self) -> bool {
        !self.is_finite() || unsafe { flint::arb_contains_zero(&self.raw) != 0 }
    }

    pub(crate) fn contains(&self, other: &Self) -> bool {
        !self.is_finite()
            || (other.is_finite() && unsafe { flint::arb_contains(&self.raw, &other.raw) != 0 })
    }

    #[cfg(test)]
    pub(crate) fn contains_rational(&self, value: &Rational) -> bool {
        let value = Fmpq::from(value);
        !self.is_finite() || unsafe { flint::arb_contains_fmpq(&self.raw, value.as_ptr()) != 0 }
    }

    pub(crate) fn overlaps(&self, other: &Self) -> bool {
        !self.is_finite()
            || !other.is_finite()
            || unsafe { flint::arb_overlaps(&self.raw, &other.raw) != 0 }
    }

    /// An exact ball from one of Arb's directed bounds.
    fn bound(
        &self,
        get: unsafe extern "C" fn(*mut flint::arf_struct, *const flint::arb_struct, i64),
    ) -> Self {
        if !self.is_finite() {
            return Self::indeterminate(self.prec);
        }
        Self::build(self.prec, |out, p| unsafe {
            get(
                &raw mut (*out).mid,
                &self.raw,
                p.max(flint::arb_bits(&self.raw)) + 32,
            );
        })
    }

    /// An exact lower bound. Like the other bounds, not finite if the ball is not.
    pub(crate) fn lower(&self) -> Self {
        self.bound(flint::arb_get_lbound_arf)
    }

    /// An exact upper bound.
    pub(crate) fn upper(&self) -> Self {
        self.bound(flint::arb_get_ubound_arf)
    }

    /// An exact, non-negative lower bound of the absolute value.
    pub(crate) fn abs_lower(&self) -> Self {
        self.bound(flint::arb_get_abs_lbound_arf)
    }

    /// An exact upper bound of the absolute value.
    pub(crate) fn abs_upper(&self) -> Self {
        self.bound(flint::arb_get_abs_ubound_arf)
    }

    /// The exact midpoint.
    pub(crate) fn mid(&self) -> Self {
        if !self.is_finite() {
            return Self::indeterminate(self.prec);
        }
        Self::build(self.prec, |out, _| unsafe {
            flint::arb_get_mid_arb(out, &self.raw)
        })
    }

    /// The exact radius.
    pub(crate) fn radius(&self) -> Self {
        if !self.is_finite() {
            return Self::indeterminate(self.prec);
        }
        Self::build(self.prec, |out, _| unsafe {
            flint::arb_get_rad_arb(out, &self.raw)
        })
    }

    /// Widened on both sides by the largest absolute value in `error`.
    #[must_use]
    pub(crate) fn add_error(&self, error: &Self) -> Self {
        if !error.is_finite() {
            return Self::indeterminate(self.prec);
        }
        let mut result = self.clone();
        unsafe { flint::arb_add_error(&mut result.raw, &error.raw) };
        result
    }

    /// Contains both balls and everything between them.
    pub(crate) fn hull(&self, other: &Self) -> Self {
        let prec = self.prec.max(other.prec);
        if !self.is_finite() || !other.is_finite() {
            return Self::indeterminate(prec);
        }
        Self::build(prec, |out, p| unsafe {
            flint::arb_union(out, &self.raw, &other.raw, p)
        })
    }

    /// Contains the common part of two balls; `None` if they are disjoint.
    pub(crate) fn intersection(&self, other: &Self) -> Option<Self> {
        if !self.is_finite() || (other.is_finite() && self.contains(other)) {
            return Some(other.clone());
        }
        if other.contains(self) {
            return Some(self.clone());
        }
        let mut meet = false;
        let common = Self::build(self.prec.max(other.prec), |out, p| unsafe {
            meet = flint::arb_intersection(out, &self.raw, &other.raw, p) != 0;
        });
        meet.then_some(common)
    }

    /// The midpoint, rounded; it may overflow or underflow. NaN if the ball is not finite.
    pub(crate) fn to_f64(&self) -> f64 {
        if !self.is_finite() {
            return f64::NAN;
        }
        unsafe { flint::arf_get_d(&self.raw.mid, flint::arf_rnd_t_ARF_RND_NEAR) }
    }

    /// An estimate of log₂ of the largest absolute value: −∞ for zero, +∞ if not finite, and
    /// otherwise within ±10¹⁸.
    pub(crate) fn log2(&self) -> f64 {
        if !self.is_finite() {
            return f64::INFINITY;
        }
        let mut holder = Self::zero(2);
        unsafe { flint::arb_get_mag(&mut holder.raw.rad, &self.raw) };
        holder.radius_log2()
    }

    /// As [`Self::log2`], of the radius.
    pub(crate) fn radius_log2(&self) -> f64 {
        const LIMIT: i64 = 1_000_000_000_000_000_000;
        const MANTISSA_BITS: f64 = 30.0;
        let radius = &self.raw.rad;
        unsafe {
            if !self.is_finite() {
                f64::INFINITY
            } else if flint::mag_is_zero(radius) != 0 {
                f64::NEG_INFINITY
            } else if flint::fmpz_bits(&radius.exp) > 59 {
                (i64::from(flint::fmpz_sgn(&radius.exp)) * LIMIT) as f64
            } else {
                flint::fmpz_get_si(&radius.exp) as f64
                    + ((radius.man as f64).log2() - MANTISSA_BITS)
            }
        }
    }

    /// About how many leading bits are right: huge if exact, negative if the sign is unknown.
    pub(crate) fn accuracy_bits(&self) -> i64 {
        unsafe { flint::arb_rel_accuracy_bits(&self.raw) }.clamp(-(1 << 40), 1 << 40)
    }

    /// The exact midpoint; `None` if it is not finite or would take megabytes to write.
    pub(crate) fn mid_rational(&self) -> Option<Rational> {
        let mid = self.mid();
        if !mid.is_zero() && mid.log2().abs() > EXACT_EXPONENT_LIMIT {
            return None;
        }
        let mut value = Fmpq::default();
        unsafe { flint::arf_get_fmpq(value.as_mut_ptr(), &mid.raw.mid) };
        Some(value.to_rational())
    }

    /// Exact lower and upper bounds; `None` as for [`Self::mid_rational`].
    pub(crate) fn rational_bounds(&self) -> Option<(Rational, Rational)> {
        Some((self.lower().mid_rational()?, self.upper().mid_rational()?))
    }
}

impl fmt::Debug for Ball {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", Enclosure::from_ball(self))
    }
}
