//! The complex ball: a rectangle with sides parallel to the axes.

use std::fmt;

use flint3_sys as flint;

use super::Ball;

/// A real and an imaginary interval, with a working precision as for [`Ball`].
pub(crate) struct CBall {
    pub(super) raw: flint::acb_struct,
    pub(super) prec: u32,
}

// As for `Ball`.
unsafe impl Send for CBall {}
unsafe impl Sync for CBall {}

impl Drop for CBall {
    fn drop(&mut self) {
        unsafe { flint::acb_clear(&mut self.raw) }
    }
}

impl Clone for CBall {
    fn clone(&self) -> Self {
        self.with_prec(self.prec)
    }
}

impl From<&Ball> for CBall {
    fn from(re: &Ball) -> Self {
        Self::build(re.prec, |out, _| unsafe {
            flint::acb_set_arb(out, &re.raw)
        })
    }
}

impl From<Ball> for CBall {
    fn from(re: Ball) -> Self {
        Self::from_parts(re, Ball::zero(2))
    }
}

impl CBall {
    /// Lets `write` fill a new ball, given the output and the precision.
    #[inline]
    pub(super) fn build(prec: u32, write: impl FnOnce(*mut flint::acb_struct, i64)) -> Self {
        let mut result = Self::zero(prec);
        write(&mut result.raw, i64::from(result.prec));
        result
    }

    #[inline]
    pub(crate) fn zero(prec: u32) -> Self {
        Self {
            raw: flint::acb_struct::default(),
            prec: prec.max(2),
        }
    }

    pub(crate) fn one(prec: u32) -> Self {
        Self::from_int(1, prec)
    }

    pub(crate) fn i(prec: u32) -> Self {
        Self::one(prec).mul_i()
    }

    pub(crate) fn from_int(value: i64, prec: u32) -> Self {
        Ball::from_int(value, prec).into()
    }

    pub(crate) fn from_parts(mut re: Ball, mut im: Ball) -> Self {
        let raw = flint::acb_struct {
            real: std::mem::take(&mut re.raw),
            imag: std::mem::take(&mut im.raw),
        };
        Self {
            raw,
            prec: re.prec.max(im.prec),
        }
    }

    /// `exp(i·angle)`.
    pub(crate) fn cis(angle: &Ball) -> Self {
        let (sin, cos) = angle.sin_cos();
        Self::from_parts(cos, sin)
    }

    pub(crate) fn indeterminate(prec: u32) -> Self {
        Self::build(prec, |out, _| unsafe { flint::acb_indeterminate(out) })
    }

    pub(crate) fn prec(&self) -> u32 {
        self.prec
    }

    /// The same rectangle, to be computed with at another precision.
    pub(crate) fn with_prec(&self, prec: u32) -> Self {
        Self::build(prec, |out, _| unsafe { flint::acb_set(out, &self.raw) })
    }

    /// Rounds the midpoint to `prec` bits, widening the radii to match.
    pub(crate) fn rounded(&self, prec: u32) -> Self {
        Self::build(prec, |out, p| unsafe {
            flint::acb_set_round(out, &self.raw, p)
        })
    }

    pub(crate) fn re(&self) -> Ball {
        Ball::build(self.prec, |out, _| unsafe {
            flint::arb_set(out, &self.raw.real)
        })
    }

    pub(crate) fn im(&self) -> Ball {
        Ball::build(self.prec, |out, _| unsafe {
            flint::arb_set(out, &self.raw.imag)
        })
    }

    pub(crate) fn into_parts(mut self) -> (Ball, Ball) {
        let flint::acb_struct { real, imag } = std::mem::take(&mut self.raw);
        (
            Ball {
                raw: real,
                prec: self.prec,
            },
            Ball {
                raw: imag,
                prec: self.prec,
            },
        )
    }

    /// The value as a real ball, which is not finite unless the value is proved real.
    pub(crate) fn to_real(&self) -> Ball {
        if self.is_real() {
            self.re()
        } else {
            Ball::indeterminate(self.prec)
        }
    }

    /// The imaginary part is exactly zero.
    pub(crate) fn is_real(&self) -> bool {
        unsafe { flint::acb_is_real(&self.raw) != 0 }
    }

    pub(crate) fn is_finite(&self) -> bool {
        unsafe { flint::acb_is_finite(&self.raw) != 0 }
    }

    pub(crate) fn is_exact(&self) -> bool {
        self.is_finite() && unsafe { flint::acb_is_exact(&self.raw) != 0 }
    }

    /// Is exactly zero.
    pub(crate) fn is_zero(&self) -> bool {
        unsafe { flint::acb_is_zero(&self.raw) != 0 }
    }

    /// A ball that is not finite contains everything, here and in the test below.
    pub(crate) fn contains_zero(&self) -> bool {
        !self.is_finite() || unsafe { flint::acb_contains_zero(&self.raw) != 0 }
    }

    pub(crate) fn overlaps(&self, other: &Self) -> bool {
        !self.is_finite()
            || !other.is_finite()
            || unsafe { flint::acb_overlaps(&self.raw, &other.raw) != 0 }
    }

    pub(crate) fn conj(&self) -> Self {
        Self::build(self.prec, |out, _| unsafe {
            flint::acb_conj(out, &self.raw)
        })
    }

    /// Multiplied by i, exactly.
    pub(crate) fn mul_i(&self) -> Self {
        Self::build(self.prec, |out, _| unsafe {
            flint::acb_mul_onei(out, &self.raw)
        })
    }

    pub(crate) fn abs(&self) -> Ball {
        Ball::build(self.prec, |out, p| unsafe {
            flint::acb_abs(out, &self.raw, p)
        })
    }

    /// The principal argument, in (−π, π].
    pub(crate) fn arg(&self) -> Ball {
        Ball::build(self.prec, |out, p| unsafe {
            flint::acb_arg(out, &self.raw, p)
        })
    }

    /// An exact upper bound of the modulus, good to about 30 bits.
    pub(crate) fn abs_upper(&self) -> Ball {
        self.modulus_bound(flint::acb_get_mag)
    }

    /// An exact lower bound of the modulus, good to about 30 bits.
    pub(crate) fn abs_lower(&self) -> Ball {
        self.modulus_bound(flint::acb_get_mag_lower)
    }

    fn modulus_bound(
        &self,
        get: unsafe extern "C" fn(*mut flint::mag_struct, *const flint::acb_struct),
    ) -> Ball {
        if !self.is_finite() {
            return Ball::indeterminate(self.prec);
        }
        Ball::build(self.prec, |out, _| unsafe {
            get(&raw mut (*out).rad, &self.raw)
        })
        .radius()
    }

    /// The exact midpoint.
    pub(crate) fn mid(&self) -> Self {
        Self::from_parts(self.re().mid(), self.im().mid())
    }

    /// An exact upper bound of the distance from the midpoint to any point.
    pub(crate) fn radius(&self) -> Ball {
        Self::from_parts(self.re().radius(), self.im().radius()).abs_upper()
    }

    /// Both parts widened by the largest absolute value in `error`.
    #[must_use]
    pub(crate) fn add_error(&self, error: &Ball) -> Self {
        Self::from_parts(self.re().add_error(error), self.im().add_error(error))
    }

    /// A rectangle that contains both.
    pub(crate) fn hull(&self, other: &Self) -> Self {
        Self::from_parts(self.re().hull(&other.re()), self.im().hull(&other.im()))
    }

    /// Contains the common part of two rectangles; `None` if they are disjoint.
    pub(crate) fn intersection(&self, other: &Self) -> Option<Self> {
        match (self.is_finite(), other.is_finite()) {
            (false, _) => Some(other.clone()),
            (_, false) => Some(self.clone()),
            _ => Some(Self::from_parts(
                self.re().intersection(&other.re())?,
                self.im().intersection(&other.im())?,
            )),
        }
    }

    /// An estimate of log₂ of the largest modulus, as [`Ball::log2`].
    pub(crate) fn log2(&self) -> f64 {
        self.abs_upper().log2()
    }

    /// An estimate of log₂ of the larger radius.
    pub(crate) fn radius_log2(&self) -> f64 {
        self.re().radius_log2().max(self.im().radius_log2())
    }

    /// About how many leading bits of the larger part are right.
    pub(crate) fn accuracy_bits(&self) -> i64 {
        unsafe { flint::acb_rel_accuracy_bits(&self.raw) }.clamp(-(1 << 40), 1 << 40)
    }
}

impl fmt::Debug for CBall {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} + {:?}i", self.re(), self.im())
    }
}
