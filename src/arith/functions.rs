//! Elementary and special functions, on their principal branches.
//!
//! The receiver is the main argument: `x.bessel_j(&nu)` is J_ν(x). These enclose values and say
//! nothing of analyticity: a rectangle that crosses a cut gets the values on both sides.

use flint3_sys as flint;
use rug::{Integer, Rational};

use super::exact::Fmpz;
use super::{Ball, CBall};

/// Arb's work grows with the parameters of a special function; past 2^this it is not asked.
const PARAMETER_LOG2_LIMIT: f64 = 17.0;

macro_rules! unary {
    ($ball:ty: $($name:ident $call:ident,)*) => {
        impl $ball {$(
            pub(crate) fn $name(&self) -> Self {
                if !self.is_finite() {
                    return Self::indeterminate(self.prec);
                }
                Self::build(self.prec, |out, p| unsafe { flint::$call(out, &self.raw, p) })
            }
        )*}
    };
}

unary! { Ball:
    recip arb_inv, sqrt arb_sqrt, exp arb_exp, exp_m1 arb_expm1, log arb_log,
    sin arb_sin, cos arb_cos, asin arb_asin, acos arb_acos, atan arb_atan,
    sinh arb_sinh, cosh arb_cosh, tanh arb_tanh,
    gamma arb_gamma, recip_gamma arb_rgamma,
    erf arb_hypgeom_erf, erfc arb_hypgeom_erfc,
}

unary! { CBall:
    recip acb_inv, sqrt acb_sqrt, exp acb_exp, log acb_log,
    sin acb_sin, cos acb_cos, tan acb_tan, asin acb_asin, acos acb_acos, atan acb_atan,
    sinh acb_sinh, cosh acb_cosh, tanh acb_tanh, sinc acb_sinc,
    gamma acb_gamma, erf acb_hypgeom_erf, erfc acb_hypgeom_erfc,
}

macro_rules! special {
    ($($name:ident($($parameter:ident),*) $call:ident($($flag:literal)?),)*) => {
        impl CBall {$(
            pub(crate) fn $name(&self, $($parameter: &Self),*) -> Self {
                let prec = self.prec$(.max($parameter.prec))*;
                if !self.is_finite() $(|| $parameter.log2() > PARAMETER_LOG2_LIMIT)* {
                    return Self::indeterminate(prec);
                }
                Self::build(prec, |out, p| unsafe {
                    flint::$call(out, $(&$parameter.raw,)* &self.raw, $($flag,)? p)
                })
            }
        )*}
    };
}

special! {
    polygamma(order) acb_polygamma(),
    expint(order) acb_hypgeom_expint(),
    bessel_j(order) acb_hypgeom_bessel_j(),
    bessel_y(order) acb_hypgeom_bessel_y(),
    bessel_i(order) acb_hypgeom_bessel_i(),
    bessel_k(order) acb_hypgeom_bessel_k(),
    arb_m(a, b) acb_hypgeom_m(0),
    arb_u(a, b) acb_hypgeom_u(),
    arb_f(a, b, c) acb_hypgeom_2f1(0),
}

/// Whether this is exactly 0, −1, −2, …, and so ends a series.
fn ends_series(order: &CBall) -> bool {
    order.is_real() && order.re().is_integer() && !order.re().is_positive()
}

/// Whether a series may meet a pole of its lower order before it ends.
fn may_meet_pole(upper: &[&CBall], lower: &CBall) -> bool {
    let (re, im) = (lower.re(), lower.im());
    let ends_first = |a: &&CBall| ends_series(a) && (a.re() - &re).is_positive();
    !re.is_positive()
        && im.contains_zero()
        && re.recip_gamma().contains_zero()
        && !upper.iter().any(ends_first)
}

/// Arb gives these functions finite values at some singular points with the argument 0.
impl CBall {
    pub(crate) fn hyp1f1(&self, a: &Self, b: &Self) -> Self {
        match may_meet_pole(&[a], b) {
            true => Self::indeterminate(self.prec),
            false => self.arb_m(a, b),
        }
    }

    pub(crate) fn hyp2f1(&self, a: &Self, b: &Self, c: &Self) -> Self {
        match may_meet_pole(&[a, b], c) {
            true => Self::indeterminate(self.prec),
            false => self.arb_f(a, b, c),
        }
    }

    /// At 0, U is finite if Re b < 1 or it is a polynomial (DLMF 13.2(iii)).
    pub(crate) fn hyperu(&self, a: &Self, b: &Self) -> Self {
        match self.contains_zero() && !(b.re() - 1).is_negative() && !ends_series(a) {
            true => Self::indeterminate(self.prec),
            false => self.arb_u(a, b),
        }
    }
}

macro_rules! binary {
    ($ball:ty: $($name:ident $call:ident,)*) => {
        impl $ball {$(
            pub(crate) fn $name(&self, other: &Self) -> Self {
                let prec = self.prec.max(other.prec);
                if !self.is_finite() || !other.is_finite() {
                    return Self::indeterminate(prec);
                }
                Self::build(prec, |out, p| unsafe { flint::$call(out, &self.raw, &other.raw, p) })
            }
        )*}
    };
}

binary! { Ball: pow arb_pow, min arb_min, max arb_max, }
binary! { CBall: pow acb_pow, }

impl Ball {
    pub(crate) fn bessel_j(&self, order: &Self) -> Self {
        CBall::from(self).bessel_j(&order.into()).to_real()
    }

    pub(crate) fn abs(&self) -> Self {
        if self.contains_zero() {
            return self.abs_upper().down_to_zero();
        }
        Self::build(self.prec, |out, _| unsafe {
            flint::arb_abs(out, &self.raw)
        })
    }

    /// max(x, 0), as a ball with no negative points.
    pub(crate) fn pos(&self) -> Self {
        if !self.is_finite() {
            return Self::indeterminate(self.prec);
        }
        Self::build(self.prec, |out, _| unsafe {
            flint::arb_nonnegative_part(out, &self.raw)
        })
    }

    /// From zero to this non-negative ball, with no negative points.
    fn down_to_zero(&self) -> Self {
        self.hull(&Self::zero(self.prec)).pos()
    }

    pub(crate) fn sin_cos(&self) -> (Self, Self) {
        let mut cos = Self::zero(self.prec);
        let sin = Self::build(self.prec, |out, p| unsafe {
            flint::arb_sin_cos(out, &mut cos.raw, &self.raw, p);
        });
        (sin, cos)
    }

    pub(crate) fn powi(&self, exponent: i64) -> Self {
        if !self.is_finite() {
            return Self::indeterminate(self.prec);
        }
        let exponent = Fmpz::from(&Integer::from(exponent));
        Self::build(self.prec, |out, p| unsafe {
            flint::arb_pow_fmpz(out, &self.raw, exponent.as_ptr(), p);
        })
    }

    /// A fractional power needs a non-negative base, which may touch zero if the power is positive.
    pub(crate) fn pow_rational(&self, exponent: &Rational) -> Self {
        if let Some(whole) = exponent.numer().to_i64().filter(|_| exponent.is_integer()) {
            return self.powi(whole);
        }
        let power = Self::from_rational(exponent, self.prec + 16);
        if self.is_zero() && exponent.is_positive() {
            self.clone()
        } else if self.is_nonnegative() && self.contains_zero() && exponent.is_positive() {
            self.upper().pow(&power).rounded(self.prec).down_to_zero()
        } else {
            self.pow(&power).rounded(self.prec)
        }
    }
}

impl CBall {
    pub(crate) fn powi(&self, exponent: i64) -> Self {
        if !self.is_finite() {
            return Self::indeterminate(self.prec);
        }
        Self::build(self.prec, |out, p| unsafe {
            flint::acb_pow_si(out, &self.raw, exponent, p)
        })
    }
}
