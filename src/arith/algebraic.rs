//! Exact algebraic numbers of modest degree, over FLINT's `qqbar`.
//! An operation gives `None` where its result would be undefined or costly.

use std::mem::MaybeUninit;

use flint3_sys as flint;
use rug::Rational;

use super::exact::Fmpq;

const DEGREE_LIMIT: i64 = 96;
const HEIGHT_LIMIT: i64 = 40_000;

pub(crate) struct Algebraic(flint::qqbar_struct);

impl Algebraic {
    fn build(write: impl FnOnce(*mut flint::qqbar_struct)) -> Self {
        let mut raw = MaybeUninit::uninit();
        let mut result = unsafe {
            flint::qqbar_init(raw.as_mut_ptr());
            Self(raw.assume_init())
        };
        write(&mut result.0);
        result
    }

    pub(crate) fn rational(value: &Rational) -> Self {
        Self::build(|out| unsafe { flint::qqbar_set_fmpq(out, Fmpq::from(value).as_ptr()) })
    }

    /// exp(iπq).
    pub(crate) fn half_turns(q: &Rational) -> Option<Self> {
        let (p, q) = small_angle(q)?;
        Some(Self::build(|out| unsafe {
            flint::qqbar_exp_pi_i(out, p, q)
        }))
    }

    /// cos(πq).
    pub(crate) fn cos_pi(q: &Rational) -> Option<Self> {
        let (p, q) = small_angle(q)?;
        Some(Self::build(|out| unsafe { flint::qqbar_cos_pi(out, p, q) }))
    }

    pub(crate) fn is_zero(&self) -> bool {
        unsafe { flint::qqbar_is_zero(&self.0) != 0 }
    }

    fn is_cheap_with(&self, other: &Self) -> bool {
        unsafe {
            flint::qqbar_binop_within_limits(&self.0, &other.0, 4 * DEGREE_LIMIT, HEIGHT_LIMIT) != 0
        }
    }

    pub(crate) fn add(&self, other: &Self) -> Option<Self> {
        let add = |out| unsafe { flint::qqbar_add(out, &self.0, &other.0) };
        self.is_cheap_with(other).then(|| Self::build(add))
    }

    pub(crate) fn mul(&self, other: &Self) -> Option<Self> {
        let mul = |out| unsafe { flint::qqbar_mul(out, &self.0, &other.0) };
        self.is_cheap_with(other).then(|| Self::build(mul))
    }

    /// The principal power.
    pub(crate) fn pow(&self, exponent: &Rational) -> Option<Self> {
        let (power, root) = (exponent.numer().to_i32()?, exponent.denom().to_i32()?);
        let (degree, height) = unsafe {
            (
                flint::qqbar_degree(&self.0),
                flint::qqbar_height_bits(&self.0),
            )
        };
        let cheap = degree * i64::from(root) <= DEGREE_LIMIT
            && height * i64::from(power).abs() <= HEIGHT_LIMIT;
        // `qqbar_pow_fmpq` leaves the principal branch for roots of unity below the real axis.
        let pow = |out| unsafe {
            flint::qqbar_root_ui(out, &self.0, root as u64);
            flint::qqbar_pow_si(out, out, power.into());
        };
        (cheap && (power > 0 || !self.is_zero())).then(|| Self::build(pow))
    }
}

fn small_angle(q: &Rational) -> Option<(i64, u64)> {
    let denominator = q
        .denom()
        .to_u32()
        .filter(|n| i64::from(*n) <= DEGREE_LIMIT)?;
    Some((q.numer().mod_u(2 * denominator).into(), denominator.into()))
}

impl Drop for Algebraic {
    fn drop(&mut self) {
        unsafe { flint::qqbar_clear(&mut self.0) }
    }
}
