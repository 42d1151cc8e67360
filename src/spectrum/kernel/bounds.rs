//! Upper bounds of the kernel's modulus on boxes.

use crate::arith::{Ball, CBall};

const PREC: u32 = 40;

/// Each method returns a ball whose upper end bounds the modulus, or one that is not finite.
pub(crate) struct KernelBounds {
    dim: i64,
    /// 1/(2^ν Γ(ν+1)), the value of `regular` at 0.
    at_origin: Ball,
    /// √(2/π).
    root: Ball,
}

impl KernelBounds {
    pub(crate) fn new(dim: u32) -> Self {
        let dim = i64::from(dim);
        let at_origin =
            half_power(&Ball::from_int(2, PREC), 2 - dim) * Ball::ratio(dim, 2, PREC).recip_gamma();
        Self {
            dim,
            at_origin,
            root: (2 / Ball::pi(PREC)).sqrt(),
        }
    }

    /// Of J_ν(z)/z^ν, anywhere.
    pub(crate) fn regular(&self, z: &CBall) -> Ball {
        let (least, growth) = (
            z.abs_lower().with_prec(PREC),
            z.im().abs_upper().with_prec(PREC).exp(),
        );
        // Poisson's integral.
        let mut bound = self.at_origin.clone();
        if self.dim > 1 && least.log2() > 0.0 {
            // |J_n| ≤ e^|Im z| by Bessel's integral, and |J_(n+1/2)| ≤ √(2|z|/π)·e^|Im z| by
            // Gegenbauer's (DLMF 10.9.2, 10.54.2).
            let whole = least.powi(1 - self.dim / 2);
            bound = bound.min(&if self.dim % 2 == 0 {
                whole
            } else {
                whole * &self.root
            });
            // J is the mean of the two Hankel functions.
            let mean = self.amplitude(z).max(&self.amplitude(&z.conj()));
            if mean.is_finite() {
                bound = bound.min(&mean);
            }
        }
        (bound * growth).upper()
    }

    /// Of H_ν(z)/z^ν, on a box with Re z > 0 or Im z > 0.
    pub(crate) fn outgoing(&self, z: &CBall) -> Ball {
        (self.amplitude(z) * (-z.im().lower().with_prec(PREC)).exp()).upper()
    }

    /// Of H_ν(z)·e^(−iz)/z^ν, on a box with Re z > 0 or Im z > 0.
    pub(crate) fn amplitude(&self, z: &CBall) -> Ball {
        let (re, im) = (z.re(), z.im());
        if !re.is_positive() && !im.is_positive() {
            return Ball::indeterminate(PREC);
        }
        // For ν = 0 the factor (1 + iu/2z)^(−1/2) below is at most 1 above the axis, and at most
        // √(|z|/Re z) below it.
        let below = self.dim == 2 && !im.is_nonnegative();
        self.amplitude_beyond(&if below { re.lower() } else { z.abs_lower() })
    }

    /// Of the amplitude wherever |z| ≥ `least` and Im z ≥ 0; except for d = 2, also where Re z > 0.
    /// It decreases in `least`, and still does when multiplied by least^((d−1)/2).
    ///
    /// With c = |ν| − 1/2 and U a Gamma(c + 1) variable, |H_ν(z)·e^(−iz)| is √(2/π|z|) times
    /// |E (1 + iU/2z)^c|. By Minkowski's or Jensen's inequality that is at most
    /// (1 + (3c/2 + 1)/2|z|)^c for c ≥ 0.
    pub(crate) fn amplitude_beyond(&self, least: &Ball) -> Ball {
        let least = least.lower().with_prec(PREC);
        let leading = &self.root * half_power(&least, 1 - self.dim);
        let twice_c = self.dim - 3;
        if twice_c <= 0 {
            return leading.upper();
        }
        (leading * half_power(&((3 * twice_c + 4) / least.mul_2exp(3) + 1), twice_c)).upper()
    }
}

/// x^(halves/2).
fn half_power(x: &Ball, halves: i64) -> Ball {
    if halves % 2 == 0 {
        x.powi(halves / 2)
    } else {
        x.sqrt().powi(halves)
    }
}
