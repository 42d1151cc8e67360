//! The kernel of the transform, with ν = d/2 − 1:
//!
//! ```text
//! f(w) = (2π)^(−d/2) ∫₀^∞ regular(wr) r^(d−1) C(r) dr
//!
//! regular(x)   = J_ν(x) / x^ν,   the real part of outgoing(x) for x > 0
//! outgoing(z)  = H_ν(z) / z^ν,   H the Hankel function of the first kind
//! amplitude(z) = outgoing(z) e^(−iz)
//! ```
//!
//! Coefficients are tabulated once, which beats Arb's general Bessel functions several times over.
//! Floating point only chooses lengths and precisions; every truncation is bounded in balls.

mod bounds;
mod expansion;
mod series;

#[cfg(test)]
mod tests;

use std::f64::consts::LOG2_E;

use crate::arith::{Ball, CBall};
pub(crate) use bounds::KernelBounds;
use expansion::Expansion;
use series::PowerSeries;

/// Past this many bits the tables would be too large, and Arb's functions take over.
const TABULATED_BITS: u32 = 8192;
/// Past this many bits, a series is summed faster by its term ratio than from a table.
const RATIO_BITS: u32 = 640;
/// Bits carried beyond those asked for and those that cancel.
const GUARD: u32 = 6;

/// `(2π)^(−d/2)`.
pub(crate) fn normalisation(dim: u32, prec: u32) -> Ball {
    Ball::pi(prec + 16)
        .mul_2exp(1)
        .sqrt()
        .powi(-i64::from(dim))
        .rounded(prec)
}

/// Values of the kernel in one dimension.
///
/// Each method aims at `bits` correct bits, relative to the local amplitude, and is fast while
/// `bits` is at most what the kernel was built for. An argument's radius is not magnified.
pub(crate) struct Kernel {
    dim: u32,
    tables: Option<(Expansion, PowerSeries)>,
    /// For d + 2: the derivative of `regular` or `outgoing` is −z times that of dimension d + 2.
    next: KernelBounds,
}

impl Kernel {
    pub(crate) fn new(dim: u32, bits: u32) -> Self {
        let tables = (bits <= TABULATED_BITS).then(|| {
            let expansion = Expansion::new(dim, bits + GUARD);
            let reach = expansion.threshold().max(turning_point(dim)) * 1.1;
            let series = PowerSeries::new(dim, bits + GUARD, reach);
            (expansion, series)
        });
        Self {
            dim,
            tables,
            next: KernelBounds::new(dim + 2),
        }
    }

    /// J_ν(x)/x^ν for x ≥ 0.
    pub(crate) fn regular(&self, x: &Ball, bits: u32) -> Ball {
        let centre = x.mid().abs();
        let size = centre.to_f64();
        let tabulated = self.tables.as_ref().and_then(|(expansion, series)| {
            let far = || {
                let z = CBall::from(&centre);
                let amplitude = expansion.amplitude(&z, bits + GUARD)?;
                Some((amplitude * wave(&z, bits)).re())
            };
            let value = if size > turning_point(self.dim) {
                far()
            } else {
                None
            };
            value.or_else(|| series.regular(&centre, bits + GUARD))
        });
        let value = tabulated.unwrap_or_else(|| self.regular_by_arb(&centre, bits));
        if x.is_exact() {
            return value;
        }
        let slope = self.next.regular(&x.into()) * x.with_prec(32);
        value.add_error(&(slope * x.radius().with_prec(32)))
    }

    /// H_ν(z)/z^ν for Re z > 0 or Im z > 0.
    pub(crate) fn outgoing(&self, z: &CBall, bits: u32) -> CBall {
        match self.far_amplitude(z, bits) {
            Some(amplitude) => amplitude * wave(z, bits),
            None => self.near_outgoing(z, bits),
        }
    }

    /// H_ν(z)·e^(−iz)/z^ν for Re z > 0 or Im z > 0.
    pub(crate) fn amplitude(&self, z: &CBall, bits: u32) -> CBall {
        self.far_amplitude(z, bits)
            .unwrap_or_else(|| self.near_outgoing(z, bits) * wave(&-z, bits))
    }

    fn far_amplitude(&self, z: &CBall, bits: u32) -> Option<CBall> {
        let (expansion, _) = self.tables.as_ref()?;
        if z.is_exact() || expansion.cancellation(z) < 8.0 {
            return expansion.amplitude(z, bits + GUARD);
        }
        let at_centre = expansion.amplitude(&z.mid(), bits + GUARD)?;
        // amplitude′ = −z·(amplitude in d + 2) − i·amplitude
        let slope =
            self.next.amplitude(z) * z.abs_upper() + KernelBounds::new(self.dim).amplitude(z);
        Some(at_centre.add_error(&(slope * z.radius())))
    }

    fn near_outgoing(&self, z: &CBall, bits: u32) -> CBall {
        if !z.re().is_positive() && !z.im().is_positive() {
            return CBall::indeterminate(bits);
        }
        let cancellation = (z.log2().exp2() + z.im().to_f64().max(0.0)) * LOG2_E;
        let value = |z: &CBall| {
            let series = self.tables.as_ref().map(|(_, series)| series);
            let value = series.and_then(|series| series.outgoing(z, bits + GUARD, cancellation));
            value.unwrap_or_else(|| self.outgoing_by_arb(z, bits))
        };
        if cancellation < 4.0 || z.accuracy_bits() as f64 > f64::from(bits) + cancellation {
            return value(z);
        }
        value(&z.mid()).add_error(&(self.next.outgoing(z) * z.abs_upper() * z.radius()))
    }

    fn order(&self, prec: u32) -> Ball {
        Ball::ratio(i64::from(self.dim) - 2, 2, prec.max(32))
    }

    fn regular_by_arb(&self, x: &Ball, bits: u32) -> Ball {
        let value = until_accurate(bits, |prec| {
            let order = self.order(prec);
            if x.is_zero() {
                return (Ball::from_int(2, prec).pow(&-&order) * (order + 1).recip_gamma()).into();
            }
            let x = x.with_prec(prec);
            (x.bessel_j(&order) / x.pow(&order)).into()
        });
        value.re()
    }

    /// H_ν(z) = 2/(πi)·e^(−iπν/2)·K_ν(−iz).
    fn outgoing_by_arb(&self, z: &CBall, bits: u32) -> CBall {
        until_accurate(bits, |prec| {
            let (z, order, pi) = (
                z.with_prec(prec),
                CBall::from(self.order(prec)),
                Ball::pi(prec),
            );
            let phase = CBall::cis(&(&pi * -i64::from(self.dim) / 4));
            (-z.mul_i()).bessel_k(&order) * phase * 2 / pi / z.pow(&order)
        })
    }
}

/// Below this, J_ν has not begun to oscillate and is far smaller than H_ν.
fn turning_point(dim: u32) -> f64 {
    f64::from(dim) / 2.0 + 1.0
}

/// e^(iz).
fn wave(z: &CBall, bits: u32) -> CBall {
    z.with_prec(bits + GUARD).mul_i().exp()
}

fn until_accurate(bits: u32, value_at: impl Fn(u32) -> CBall) -> CBall {
    let mut value = value_at(bits + 32);
    for prec in [2 * bits + 256, 4 * bits + 4096] {
        if value.accuracy_bits() < i64::from(bits) {
            value = value_at(prec);
        }
    }
    value.rounded(bits + GUARD)
}
