//! Operations for wide arguments, by end points and monotonicity.
//!
//! Midpoint–radius arithmetic takes [1, 3]·[1, 3] to [−1, 9] and loses the sign. These give
//! [1, 9], and fall back on the plain operations, which are faster, when the arguments are narrow.

use super::{Ball, CBall};

/// With this many correct bits, the plain operations overestimate by a negligible factor.
const NARROW_BITS: i64 = 12;

impl Ball {
    pub(crate) fn is_wide(&self) -> bool {
        self.accuracy_bits() < NARROW_BITS
    }

    /// The range of a function that is monotone on this ball.
    pub(crate) fn monotone(&self, function: impl Fn(&Self) -> Self) -> Self {
        if !self.is_wide() {
            return function(self);
        }
        let (first, last) = (function(&self.lower()), function(&self.upper()));
        first.signed_hull(&last)
    }

    /// The hull, kept from spilling across zero by rounding.
    pub(crate) fn signed_hull(&self, other: &Self) -> Self {
        let hull = self.hull(other);
        if self.is_nonnegative() && other.is_nonnegative() {
            hull.pos()
        } else if self.is_nonpositive() && other.is_nonpositive() {
            -(-hull).pos()
        } else {
            hull
        }
    }

    pub(crate) fn mul_wide(&self, other: &Self) -> Self {
        if !self.is_wide() || !other.is_wide() {
            return self * other;
        }
        let (a, b, c, d) = (self.lower(), self.upper(), other.lower(), other.upper());
        let products = [&a * &c, &a * &d, &b * &c, &b * &d];
        let extreme = |pick: fn(&Self, &Self) -> Self| {
            pick(
                &pick(&products[0], &products[1]),
                &pick(&products[2], &products[3]),
            )
        };
        extreme(Self::min).signed_hull(&extreme(Self::max))
    }

    pub(crate) fn powi_wide(&self, exponent: i64) -> Self {
        if exponent < 0 && self.contains_zero() {
            Self::indeterminate(self.prec)
        } else if exponent % 2 == 0 {
            self.abs().monotone(|x| x.powi(exponent))
        } else {
            self.monotone(|x| x.powi(exponent))
        }
    }

    /// The square, which unlike `x * x` has no negative points.
    pub(crate) fn sqr(&self) -> Self {
        self.powi_wide(2)
    }
}

impl CBall {
    pub(crate) fn is_wide(&self) -> bool {
        self.accuracy_bits() < NARROW_BITS
    }

    /// Meets the closed negative real axis, or may.
    pub(crate) fn meets_negative_axis(&self) -> bool {
        !self.is_finite() || (self.im().contains_zero() && !self.re().is_positive())
    }

    pub(crate) fn mul_wide(&self, other: &Self) -> Self {
        if !self.is_wide() || !other.is_wide() {
            return self * other;
        }
        let (a, b, c, d) = (self.re(), self.im(), other.re(), other.im());
        Self::from_parts(
            a.mul_wide(&c) - b.mul_wide(&d),
            a.mul_wide(&d) + b.mul_wide(&c),
        )
    }

    pub(crate) fn exp_wide(&self) -> Self {
        if !self.is_finite() || self.radius_log2() < -(NARROW_BITS as f64) {
            return self.exp();
        }
        let re = self.re();
        let modulus = re.lower().exp().signed_hull(&re.upper().exp());
        let (sin, cos) = self.im().sin_cos();
        Self::from_parts(modulus.mul_wide(&cos), modulus.mul_wide(&sin))
    }

    /// Off the cut, the argument over a rectangle is extreme at its corners.
    pub(crate) fn log_wide(&self) -> Self {
        if !self.is_wide() || self.meets_negative_axis() {
            return self.log();
        }
        let (re, im) = (self.re(), self.im());
        let modulus = self.abs_lower().log().hull(&self.abs_upper().log());
        let (left, right, low, high) = (re.lower(), re.upper(), im.lower(), im.upper());
        // The least argument is on the right side if the bottom is above the axis, and so on.
        let (least, greatest) = if low.is_positive() {
            let least = if right.is_positive() { &low } else { &high };
            let greatest = if left.is_positive() { &high } else { &low };
            ((&right, least), (&left, greatest))
        } else if high.is_negative() {
            let least = if left.is_positive() { &low } else { &high };
            let greatest = if right.is_positive() { &high } else { &low };
            ((&left, least), (&right, greatest))
        } else {
            ((&left, &low), (&left, &high))
        };
        let argument = |(x, y): (&Ball, &Ball)| Self::from_parts(x.clone(), y.clone()).arg();
        Self::from_parts(modulus, argument(least).hull(&argument(greatest)))
    }

    pub(crate) fn pow_wide(&self, exponent: &Self) -> Self {
        if !self.is_wide() || self.meets_negative_axis() {
            return self.pow(exponent);
        }
        self.log_wide().mul_wide(exponent).exp_wide()
    }

    pub(crate) fn powi_wide(&self, exponent: i64) -> Self {
        if !self.is_wide() || exponent == 0 || exponent == 1 {
            return self.powi(exponent);
        }
        if self.is_real() {
            return self.re().powi_wide(exponent).into();
        }
        if exponent == 2 {
            let (re, im) = (self.re(), self.im());
            return Self::from_parts(re.sqr() - im.sqr(), re.mul_wide(&im).mul_2exp(1));
        }
        if self.contains_zero() {
            return match exponent {
                ..0 => Self::indeterminate(self.prec),
                _ => Self::zero(self.prec).add_error(&self.abs_upper().powi(exponent)),
            };
        }
        if self.meets_negative_axis() {
            let power = ((-self).log_wide() * exponent).exp_wide();
            return if exponent % 2 == 0 { power } else { -power };
        }
        (self.log_wide() * exponent).exp_wide()
    }
}
