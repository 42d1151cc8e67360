//! FLINT's integers and rationals, owned, with conversions to and from rug's.

use flint3_sys as flint;
use rug::{Integer, Rational, integer::Order};

/// An owned `fmpz`.
#[repr(transparent)]
#[derive(Default)]
pub(super) struct Fmpz(flint::fmpz);

impl Fmpz {
    pub(super) fn as_ptr(&self) -> *const flint::fmpz {
        &self.0
    }

    pub(super) fn as_mut_ptr(&mut self) -> *mut flint::fmpz {
        &mut self.0
    }

    pub(super) fn to_integer(&self) -> Integer {
        let mut magnitude = Self::default();
        unsafe {
            flint::fmpz_abs(magnitude.as_mut_ptr(), self.as_ptr());
            let count = flint::fmpz_size(self.as_ptr()).max(1);
            let mut limbs: Vec<flint::ulong> = vec![0; count as usize];
            flint::fmpz_get_ui_array(limbs.as_mut_ptr(), count, magnitude.as_ptr());
            Integer::from_digits(&limbs, Order::Lsf) * flint::fmpz_sgn(self.as_ptr())
        }
    }
}

impl From<&Integer> for Fmpz {
    fn from(value: &Integer) -> Self {
        let mut result = Self::default();
        let out = result.as_mut_ptr();
        if let Some(small) = value.to_i64() {
            unsafe { flint::fmpz_set_si(out, small) };
            return result;
        }
        let limbs = value.to_digits::<flint::ulong>(Order::Lsf);
        unsafe {
            flint::fmpz_set_ui_array(out, limbs.as_ptr(), limbs.len() as i64);
            if value.is_negative() {
                flint::fmpz_neg(out, out);
            }
        }
        result
    }
}

impl Drop for Fmpz {
    fn drop(&mut self) {
        unsafe { flint::fmpz_clear(&mut self.0) }
    }
}

/// An owned `fmpq`, in lowest terms.
#[repr(C)]
pub(super) struct Fmpq {
    numerator: Fmpz,
    denominator: Fmpz,
}

impl Fmpq {
    pub(super) fn as_ptr(&self) -> *const flint::fmpq {
        std::ptr::from_ref(self).cast()
    }

    pub(super) fn as_mut_ptr(&mut self) -> *mut flint::fmpq {
        std::ptr::from_mut(self).cast()
    }

    pub(super) fn to_rational(&self) -> Rational {
        Rational::from((self.numerator.to_integer(), self.denominator.to_integer()))
    }
}

impl Default for Fmpq {
    fn default() -> Self {
        Self {
            numerator: Fmpz(0),
            denominator: Fmpz(1),
        }
    }
}

impl From<&Rational> for Fmpq {
    fn from(value: &Rational) -> Self {
        Self {
            numerator: value.numer().into(),
            denominator: value.denom().into(),
        }
    }
}
