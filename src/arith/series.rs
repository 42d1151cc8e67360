//! Truncated power series with complex ball coefficients.

use flint3_sys as flint;

use super::CBall;

/// The first coefficients of a power series; never none. Operands must be equally long.
pub(crate) struct Series {
    raw: Vec<flint::acb_struct>,
    prec: u32,
}

impl Drop for Series {
    fn drop(&mut self) {
        for entry in &mut self.raw {
            unsafe { flint::acb_clear(entry) }
        }
    }
}

macro_rules! series_functions {
    ($($name:ident $call:ident,)*) => {$(
        pub(crate) fn $name(&self) -> Self {
            self.build(|out, n, p| unsafe { flint::$call(out, self.raw.as_ptr(), n, n, p) })
        }
    )*};
}

impl Series {
    /// The given coefficients, cut or padded with zeros to `length`.
    pub(crate) fn new(coefficients: impl IntoIterator<Item = CBall>, length: usize) -> Self {
        let mut series = Self {
            raw: Vec::with_capacity(length),
            prec: 2,
        };
        for mut coefficient in coefficients.into_iter().take(length) {
            series.prec = series.prec.max(coefficient.prec);
            series.raw.push(std::mem::take(&mut coefficient.raw));
        }
        series.raw.resize_with(length.max(1), Default::default);
        series
    }

    fn build(&self, write: impl FnOnce(*mut flint::acb_struct, i64, i64)) -> Self {
        let mut result = Self::new([CBall::zero(self.prec)], self.len());
        write(result.raw.as_mut_ptr(), self.len() as i64, self.prec.into());
        result
    }

    pub(crate) fn len(&self) -> usize {
        self.raw.len()
    }

    pub(crate) fn coefficient(&self, index: usize) -> CBall {
        CBall::build(self.prec, |out, _| unsafe {
            flint::acb_set(out, &self.raw[index])
        })
    }

    pub(crate) fn coefficients(&self) -> impl Iterator<Item = CBall> {
        (0..self.len()).map(|index| self.coefficient(index))
    }

    pub(crate) fn add(&self, other: &Self) -> Self {
        Self::new(
            self.coefficients()
                .zip(other.coefficients())
                .map(|(a, b)| a + b),
            self.len(),
        )
    }

    pub(crate) fn scale(&self, factor: &CBall) -> Self {
        Self::new(self.coefficients().map(|a| a.mul_wide(factor)), self.len())
    }

    pub(crate) fn mul(&self, other: &Self) -> Self {
        let other = other.raw[..self.len()].as_ptr();
        self.build(|out, n, p| unsafe {
            flint::_acb_poly_mullow(out, self.raw.as_ptr(), n, other, n, n, p);
        })
    }

    /// Σ cₖ·(inner − inner(0))ᵏ, where the cₖ are the coefficients of `self`.
    pub(crate) fn compose(&self, inner: &Self) -> Self {
        let shift = std::iter::once(CBall::zero(self.prec)).chain(inner.coefficients().skip(1));
        let shift = Self::new(shift, self.len());
        self.build(|out, n, p| unsafe {
            flint::_acb_poly_compose_series(out, self.raw.as_ptr(), n, shift.raw.as_ptr(), n, n, p);
        })
    }

    series_functions! {
        recip _acb_poly_inv_series,
        exp _acb_poly_exp_series,
        tan _acb_poly_tan_series,
        gamma _acb_poly_gamma_series,
        sinc _acb_poly_sinc_series,
    }
}
