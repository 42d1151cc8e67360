//! Hankel's expansion at infinity, which terminates in odd dimensions:
//!
//! amplitude(z) = √(2/π)·e^(−iπ(d−1)/4)·z^(−(d−1)/2)·Σ aₖ (i/z)ᵏ,
//! aₖ = aₖ₋₁·(4ν² − (2k−1)²)/8k.

use std::f64::consts::LOG2_E;

use rug::Rational;

use super::RATIO_BITS;
use crate::arith::{Ball, Balls, CBall};

pub(super) struct Expansion {
    dim: i64,
    coefficients: Balls,
    /// log₂|aₖ|.
    sizes: Vec<f64>,
    factor: CBall,
    threshold: f64,
}

impl Expansion {
    pub(super) fn new(dim: u32, bits: u32) -> Self {
        let dim = i64::from(dim);
        let numerator = |k: i64| (dim - 2).pow(2) - (2 * k - 1).pow(2);
        let mut sizes = vec![0.0];
        // log₂ of the least |z| at which some admissible term is small enough.
        let mut least = f64::INFINITY;
        for k in 1.. {
            if numerator(k) == 0 {
                least = f64::NEG_INFINITY;
                break;
            }
            let size = sizes[k as usize - 1] + (numerator(k).abs() as f64 / (8 * k) as f64).log2();
            sizes.push(size);
            if k >= dim / 2 {
                let needed = (size + f64::from(bits)) / k as f64;
                if needed > least {
                    break;
                }
                least = needed;
            }
        }
        let prec = bits + 2 * dim as u32 + 32;
        let mut term = Ball::one(prec);
        let coefficient = |k: i64| {
            let next = &term * numerator(k) / (8 * k);
            std::mem::replace(&mut term, next)
        };
        let coefficients = (1..=sizes.len() as i64).map(coefficient).collect();
        let pi = Ball::pi(bits + 32);
        let factor = CBall::cis(&(&pi * ((1 - dim) % 8) / 4)) * (2 / pi).sqrt();
        Self {
            dim,
            coefficients,
            sizes,
            factor,
            threshold: least.exp2(),
        }
    }

    /// The least |z| that the expansion serves at full precision.
    pub(super) fn threshold(&self) -> f64 {
        self.threshold
    }

    /// About how many bits the sum loses.
    pub(super) fn cancellation(&self, z: &CBall) -> f64 {
        if self.dim <= 5 {
            return 0.0;
        }
        let scale = z.log2();
        let terms = self.sizes.iter().take(self.dim as usize / 2).enumerate();
        let largest = terms
            .map(|(k, size)| size - k as f64 * scale)
            .fold(0.0, f64::max);
        largest.min(2.0 * LOG2_E * scale.exp2())
    }

    /// `None` if no partial sum is accurate enough.
    pub(super) fn amplitude(&self, z: &CBall, bits: u32) -> Option<CBall> {
        let scale = z.log2();
        let terms = if self.dim % 2 == 1 {
            self.sizes.len()
        } else {
            let small = |&k: &usize| self.sizes[k] - k as f64 * scale <= -f64::from(bits);
            (self.dim as usize / 2..self.sizes.len()).find(small)?
        };
        let (re, im) = (z.re(), z.im());
        if !re.is_positive() && !im.is_positive() {
            return None;
        }
        let prec = bits + self.cancellation(z) as u32 + 2 * self.dim.ilog2();
        let inverse = z.rounded(prec).recip();
        let mut sum = if prec > RATIO_BITS && terms > 32 {
            let upper = [3 - self.dim, self.dim - 1].map(|twice| Rational::from((twice, 2)));
            (-inverse.mul_i().mul_2exp(-1)).hypergeometric_sum(&upper, &[1.into()], terms)
        } else {
            self.coefficients
                .complex_polynomial(terms, &inverse.mul_i())
        };
        if self.dim % 2 == 0 {
            let reach = inverse.abs_upper().with_prec(32);
            // Taylor's remainder of (1 + iu/2z)^c under the integral, where terms ≥ c, is at most
            // the first omitted term times max |1 + iu/2z|^(c − terms): 1 above the axis.
            let mut error = self.coefficients.get(terms, 32) * reach.powi(terms as i64);
            if !im.is_nonnegative() {
                error *= self.factor_below_axis(&re, &reach, z, terms as i64);
            }
            sum = sum.add_error(&error);
        }
        let power = match self.dim % 2 {
            1 => inverse.powi(self.dim / 2),
            _ => inverse.sqrt().powi(self.dim - 1),
        };
        Some(sum * power * self.factor.rounded(prec))
    }

    /// The smaller of (|z|/Re z)^(terms + 1), as |1 + iu/2z| ≥ Re z/|z|, and Olver's
    /// 2·χ(terms)·exp(|ν² − 1/4|·π/2|z|) with χ(n) ≤ n + 1 (DLMF 10.17.14 and 10.17.15).
    fn factor_below_axis(&self, re: &Ball, reach: &Ball, z: &CBall, terms: i64) -> Ball {
        let direct = (z.abs_upper() / re.lower()).with_prec(32).powi(terms + 1);
        let olver = (reach * ((self.dim - 2).pow(2) - 1).abs() / 2).exp() * (2 * terms + 2);
        direct.upper().min(&olver.upper())
    }
}
