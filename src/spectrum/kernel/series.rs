//! The power series at the origin, in u = −z²/4 (DLMF 10.2.2 and 10.8.1):
//!
//! regular(z) = S(u) = Σ uᵏ / (2^ν k! Γ(ν+k+1)), and for whole ν = n
//! outgoing(z) = S(u) + (i/π)·(2·(log(z/2) + γ)·S(u) − T(u) − P(u)/uⁿ),
//!
//! where T has the coefficients of S times the harmonic numbers Hₖ + Hₙ₊ₖ, and
//! P(u) = (−2)⁻ⁿ Σ (n−k−1)!/k!·(−u)ᵏ over k < n.

use std::f64::consts::LOG2_E;

use rug::Rational;

use super::RATIO_BITS;
use crate::arith::{Ball, Balls, CBall};

pub(super) struct PowerSeries {
    dim: i64,
    order: f64,
    plain: Balls,
    /// log₂ of the coefficients of S.
    sizes: Vec<f64>,
    /// Only for whole ν.
    logarithmic: Option<Logarithmic>,
}

struct Logarithmic {
    harmonic: Balls,
    polar: Balls,
    /// γ − log 2.
    offset: Ball,
    inverse_pi: Ball,
}

impl PowerSeries {
    /// Enough coefficients, and accurate enough, for `bits` bits where |z| ≤ `reach`.
    pub(super) fn new(dim: u32, bits: u32, reach: f64) -> Self {
        let (dim, order) = (i64::from(dim), f64::from(dim) / 2.0 - 1.0);
        let prec = bits + (2.0 * LOG2_E * reach) as u32 + 32;
        let mut term =
            Ball::from_int(2, prec).sqrt().powi(2 - dim) * Ball::ratio(dim, 2, prec).recip_gamma();
        let (mut plain, mut sizes) = (Vec::new(), vec![term.log2()]);
        let mut relative = 0.0;
        for k in 1i64.. {
            plain.push(term.clone());
            let shrinkage = (k as f64 * (k as f64 + order)).log2();
            let step = 2.0 * (reach / 2.0).log2() - shrinkage;
            if relative < -f64::from(prec) && step < -3.0 {
                break;
            }
            relative += step;
            sizes.push(sizes[k as usize - 1] - shrinkage);
            term = term.mul_2exp(1) / (k * (2 * k + dim - 2));
        }
        let logarithmic = (dim % 2 == 0).then(|| Logarithmic::new(dim / 2 - 1, &plain, prec));
        Self {
            dim,
            order,
            plain: plain.into_iter().collect(),
            sizes,
            logarithmic,
        }
    }

    /// A count of terms after which they are below 2^`goal` and each is at most a quarter of the
    /// one before, so that the tail of S or T is at most twice its first term. Also log₂ of the
    /// largest term.
    fn length(&self, u_log2: f64, goal: f64) -> Option<(usize, f64)> {
        let mut largest = self.sizes[0];
        for k in 1..self.sizes.len() - 1 {
            let size = self.sizes[k] + k as f64 * u_log2;
            // The margin of 0.1 bit dwarfs the rounding in these logarithms.
            if size <= goal && self.sizes[k + 1] - self.sizes[k] + u_log2 < -2.1 {
                return Some((k, largest));
            }
            largest = largest.max(size);
        }
        None
    }

    pub(super) fn regular(&self, x: &Ball, bits: u32) -> Option<Ball> {
        let (scale, size) = (x.log2(), x.to_f64());
        let envelope = if size < self.order.max(1.0) {
            self.sizes[0] - 0.45 * size * size / (self.order + 1.0)
        } else {
            self.sizes[0].min(-(self.order + 0.5) * scale)
        };
        let (terms, largest) = self.length(2.0 * scale - 2.0, envelope - f64::from(bits))?;
        let x = x.with_prec(bits + (largest - envelope) as u32 + terms.ilog2());
        let u = -(&x * &x).mul_2exp(-2);
        let tail = self.plain.get(terms, 32) * u.with_prec(32).powi(terms as i64);
        let sum = if u.prec() > RATIO_BITS {
            let lower = [1.into(), Rational::from((self.dim, 2))];
            CBall::from(&u).hypergeometric_sum(&[], &lower, terms).re()
                * self.plain.get(0, u.prec())
        } else {
            self.plain.polynomial(terms, &u)
        };
        Some(sum.add_error(&tail.mul_2exp(1)))
    }

    /// `None` for odd d, or beyond the reach of the table. `cancellation` is in bits.
    pub(super) fn outgoing(&self, z: &CBall, bits: u32, cancellation: f64) -> Option<CBall> {
        let Logarithmic {
            harmonic,
            polar,
            offset,
            inverse_pi,
        } = self.logarithmic.as_ref()?;
        let scale = z.log2();
        // The value is about the larger of the pole and the wave.
        let wave =
            -self.order * scale - (cancellation - LOG2_E * scale.exp2()) - scale.max(0.0) / 2.0;
        let pole =
            -self.sizes[0] - 2.0 * self.order * scale - cancellation - (self.order + 1.0).log2();
        let (terms, _) = self.length(2.0 * scale - 2.0, wave.max(pole) - f64::from(bits) - 3.0)?;

        let prec = bits + cancellation as u32 + terms.ilog2() + 2 * (polar.len() + 1).ilog2();
        let z = z.rounded(prec);
        let u = -(&z * &z).mul_2exp(-2);
        let omitted = u.abs_upper().with_prec(32).powi(terms as i64).mul_2exp(1);
        let sum = |coefficients: &Balls| {
            let tail = coefficients.get(terms, 32) * &omitted;
            coefficients.complex_polynomial(terms, &u).add_error(&tail)
        };
        let plain = sum(&self.plain);
        let mut second = (z.log() + offset.rounded(prec)).mul_2exp(1) * &plain - sum(harmonic);
        if polar.len() > 0 {
            second -= polar.complex_polynomial(polar.len(), &u) / u.powi(polar.len() as i64);
        }
        Some(plain + second.mul_i() * inverse_pi.rounded(prec))
    }
}

impl Logarithmic {
    fn new(n: i64, plain: &[Ball], prec: u32) -> Self {
        let mut numbers = (1..=n).fold(Ball::zero(prec), |sum, k| sum + Ball::ratio(1, k, prec));
        let harmonic = plain.iter().zip(1..).map(|(coefficient, k): (_, i64)| {
            let product = coefficient * &numbers;
            numbers += Ball::ratio(n + 2 * k, k * (n + k), prec);
            product
        });
        let harmonic = harmonic.collect();
        let mut term = Ball::from_int(n.max(1), prec).gamma() * Ball::from_int(-2, prec).powi(-n);
        let polar = (1..=n).map(|k| {
            let next = &term / -(k * (n - k)).max(1);
            std::mem::replace(&mut term, next)
        });
        Self {
            harmonic,
            polar: polar.collect(),
            offset: Ball::euler_gamma(prec) - Ball::from_int(2, prec).log(),
            inverse_pi: Ball::pi(prec).recip(),
        }
    }
}
