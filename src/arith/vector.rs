//! Contiguous real balls, for Arb's dot products and polynomial evaluation.

use std::ops::Range;

use flint3_sys as flint;

use super::{Ball, CBall};

/// A vector of real balls. Read as a polynomial, the constant term comes first.
#[derive(Default)]
pub(crate) struct Balls(Vec<flint::arb_struct>);

// As for `Ball`.
unsafe impl Send for Balls {}
unsafe impl Sync for Balls {}

impl Drop for Balls {
    fn drop(&mut self) {
        for entry in &mut self.0 {
            unsafe { flint::arb_clear(entry) }
        }
    }
}

impl FromIterator<Ball> for Balls {
    fn from_iter<T: IntoIterator<Item = Ball>>(balls: T) -> Self {
        Self(
            balls
                .into_iter()
                .map(|mut ball| std::mem::take(&mut ball.raw))
                .collect(),
        )
    }
}

impl Balls {
    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    pub(crate) fn get(&self, index: usize, prec: u32) -> Ball {
        Ball::build(prec, |out, _| unsafe {
            flint::arb_set(out, &self.0[index])
        })
    }

    /// Σ self\[range.start + k\] · other\[start + k\] over the range.
    pub(crate) fn dot(&self, range: Range<usize>, other: &Self, start: usize, prec: u32) -> Ball {
        let (x, y) = (&self.0[range.clone()], &other.0[start..start + range.len()]);
        Ball::build(prec, |out, p| unsafe {
            let length = x.len() as i64;
            flint::arb_dot(
                out,
                std::ptr::null(),
                0,
                x.as_ptr(),
                1,
                y.as_ptr(),
                1,
                length,
                p,
            );
        })
    }

    /// The polynomial of the first `terms` entries, at the precision of `x`.
    pub(crate) fn polynomial(&self, terms: usize, x: &Ball) -> Ball {
        let coefficients = self.0[..terms].as_ptr();
        Ball::build(x.prec, |out, p| unsafe {
            flint::_arb_poly_evaluate_rectangular(out, coefficients, terms as i64, &x.raw, p);
        })
    }

    /// The polynomial of the first `terms` entries, at the precision of `z`.
    pub(crate) fn complex_polynomial(&self, terms: usize, z: &CBall) -> CBall {
        let coefficients = self.0[..terms].as_ptr();
        CBall::build(z.prec, |out, p| unsafe {
            flint::_arb_poly_evaluate_acb_rectangular(out, coefficients, terms as i64, &z.raw, p);
        })
    }
}
