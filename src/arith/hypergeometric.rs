//! Partial sums of hypergeometric series.

use flint3_sys as flint;
use rug::Rational;

use super::exact::Fmpq;
use super::{Ball, CBall};

impl CBall {
    /// Σ zᵏ·Π(a)ₖ/Π(b)ₖ over k < `terms`, for a in `upper` and positive b in `lower`. Most of
    /// its products have a short factor, so at high precision it beats tabulated coefficients.
    pub(crate) fn hypergeometric_sum(
        &self,
        upper: &[Rational],
        lower: &[Rational],
        terms: usize,
    ) -> Self {
        if !self.is_finite() || !lower.iter().all(Rational::is_positive) {
            return Self::indeterminate(self.prec);
        }
        let (p, q, terms) = (upper.len() as i64, lower.len() as i64, terms as i64);
        let exact: Vec<Fmpq> = upper.iter().chain(lower).map(Fmpq::from).collect();
        // `Fmpq` has the layout of `fmpq`.
        let (a, b) = (exact.as_ptr().cast(), exact[upper.len()..].as_ptr().cast());
        Self::build(self.prec, |out, prec| unsafe {
            let (re, im) = (&raw mut (*out).real, &raw mut (*out).imag);
            if self.is_real() {
                flint::arb_hypgeom_sum_fmpq_arb(re, a, p, b, q, &self.raw.real, 0, terms, prec);
            } else if self.re().is_zero() {
                flint::arb_hypgeom_sum_fmpq_imag_arb(
                    re,
                    im,
                    a,
                    p,
                    b,
                    q,
                    &self.raw.imag,
                    0,
                    terms,
                    prec,
                );
            } else {
                let ball = |value| Self::from(Ball::from_rational(value, self.prec));
                let owners: Vec<Self> = upper.iter().chain(lower).map(ball).collect();
                // Shallow copies, which are only read while their owners live.
                let row: Vec<_> = owners
                    .iter()
                    .map(|owner| std::ptr::read(&owner.raw))
                    .collect();
                let (a, b) = (row.as_ptr(), row[upper.len()..].as_ptr());
                let mut next = Self::zero(self.prec);
                flint::acb_hypgeom_pfq_sum_rs(
                    out,
                    &mut next.raw,
                    a,
                    p,
                    b,
                    q,
                    &self.raw,
                    terms,
                    prec,
                );
            }
        })
    }
}
