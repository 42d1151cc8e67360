//! Exact polynomials over the integers: factors and isolated roots.

use std::mem::MaybeUninit;

use flint3_sys as flint;
use rug::{Integer, Rational};

use super::exact::Fmpz;
use super::{Ball, CBall};

/// Degree times coefficient bits, past which factoring and root isolation are refused.
const SIZE_LIMIT: u64 = 3_000_000;
const DEGREE_LIMIT: usize = 600;

/// A non-zero polynomial with integer coefficients.
pub(crate) struct Polynomial(flint::fmpz_poly_struct);

impl Polynomial {
    fn zero() -> Self {
        let mut raw = MaybeUninit::uninit();
        unsafe {
            flint::fmpz_poly_init(raw.as_mut_ptr());
            Self(raw.assume_init())
        }
    }

    /// A positive multiple of Σ coefficients[k]·x^k. `None` if that is zero or too large.
    pub(crate) fn new(coefficients: &[Rational]) -> Option<Self> {
        let denominator = coefficients
            .iter()
            .fold(Integer::from(1), |all, c| all.lcm(c.denom()));
        let (mut result, mut bits) = (Self::zero(), 0);
        for (k, c) in (0..).zip(coefficients) {
            let scaled = Integer::from(&denominator / c.denom()) * c.numer();
            bits += u64::from(scaled.significant_bits());
            unsafe {
                flint::fmpz_poly_set_coeff_fmpz(&mut result.0, k, Fmpz::from(&scaled).as_ptr())
            };
        }
        (result.0.length > 0 && result.degree() <= DEGREE_LIMIT && bits <= SIZE_LIMIT)
            .then_some(result)
    }

    pub(crate) fn degree(&self) -> usize {
        self.0.length as usize - 1
    }

    /// The coefficients, lowest first.
    pub(crate) fn coefficients(&self) -> Vec<Rational> {
        let coefficient = |k| {
            let mut value = Fmpz::default();
            unsafe { flint::fmpz_poly_get_coeff_fmpz(value.as_mut_ptr(), &self.0, k) };
            value.to_integer().into()
        };
        (0..self.0.length).map(coefficient).collect()
    }

    /// The irreducible factors of positive degree, with their multiplicities.
    pub(crate) fn factors(&self) -> Vec<(Polynomial, u32)> {
        let mut found = MaybeUninit::uninit();
        unsafe {
            flint::fmpz_poly_factor_init(found.as_mut_ptr());
            let mut found = found.assume_init();
            flint::fmpz_poly_factor(&mut found, &self.0);
            let factors = (0..found.num as usize).map(|k| {
                let mut factor = Self::zero();
                flint::fmpz_poly_set(&mut factor.0, found.p.add(k));
                (factor, *found.exp.add(k) as u32)
            });
            let factors = factors.collect();
            flint::fmpz_poly_factor_clear(&mut found);
            factors
        }
    }

    /// The real roots of an irreducible polynomial, increasing, in disjoint balls that are
    /// accurate to `prec` bits.
    pub(crate) fn real_roots(&self, prec: u32) -> Vec<Ball> {
        let roots = self.complex_roots(prec).into_iter();
        roots.filter(CBall::is_real).map(|root| root.re()).collect()
    }

    /// All roots of an irreducible polynomial. The real ones come first, and are exactly real.
    pub(crate) fn complex_roots(&self, prec: u32) -> Vec<CBall> {
        let count = self.degree();
        unsafe {
            let roots = flint::_acb_vec_init(count as i64);
            flint::arb_fmpz_poly_complex_roots(roots, &self.0, 0, prec.into());
            let copy = |k| CBall::build(prec, |out, _| flint::acb_set(out, roots.add(k)));
            let copies = (0..count).map(copy).collect();
            flint::_acb_vec_clear(roots, count as i64);
            copies
        }
    }
}

impl Drop for Polynomial {
    fn drop(&mut self) {
        unsafe { flint::fmpz_poly_clear(&mut self.0) }
    }
}
