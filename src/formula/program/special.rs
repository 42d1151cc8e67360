//! Special functions with constant parameters, on boxes that avoid their cuts.
//!
//! Arb's series cancel heavily, which magnifies the radius of the argument. So the function is
//! also evaluated at the exact midpoint, and carried across the box by its differential equation.

use std::sync::Arc;

use super::step::Slot;
use super::tiles::{Tile, Tiles};
use crate::arith::{Ball, CBall};
use crate::formula::Func;

/// Arb's own enclosure.
pub(super) fn direct(function: Func, parameters: &[CBall], z: &CBall) -> CBall {
    match (function, parameters) {
        (Func::Polygamma, [n]) => z.polygamma(n),
        (Func::Expint, [s]) => z.expint(s),
        (Func::BesselJ, [nu]) => z.bessel_j(nu),
        (Func::BesselY, [nu]) => z.bessel_y(nu),
        (Func::BesselI, [nu]) => z.bessel_i(nu),
        (Func::BesselK, [nu]) => z.bessel_k(nu),
        (Func::Hyp1f1, [a, b]) => z.hyp1f1(a, b),
        (Func::HyperU, [a, b]) => z.hyperu(a, b),
        (Func::Hyp2f1, [a, b, c]) => z.hyp2f1(a, b, c),
        _ => CBall::indeterminate(z.prec()),
    }
}

/// A precision at which Arb's power series leave `bits` bits. They cancel by about e^(2|z|), and
/// where that takes half the precision Arb turns to numerical integration, which is far slower.
pub(super) fn series_precision(z: &CBall, bits: u32) -> u32 {
    let lost = (3.0 * z.log2().exp2()).min(1e6) as u32 + 32;
    lost + bits.max(lost)
}

pub(super) struct Special<'a> {
    pub(super) function: Func,
    /// The parameters at a given precision.
    pub(super) parameters: &'a dyn Fn(u32) -> Vec<CBall>,
    /// Where to keep Taylor polynomials, and the slots that name the parameters there.
    pub(super) tiles: Option<(&'a Tiles, &'a [Slot])>,
}

impl Special<'_> {
    pub(super) fn enclose(&self, z: &CBall) -> CBall {
        const TOLERATED_LOSS: i64 = 12;
        let parameters = (self.parameters)(z.prec());
        let bits = z.accuracy_bits().min(z.prec().into());
        if z.is_exact() {
            return self.accurate(z, bits - TOLERATED_LOSS);
        }
        let tiled = self.tile(&z.mid()).is_some();
        let transported = || self.transported(&parameters, z, bits);
        let early = tiled.then(transported).flatten();
        if let Some(value) = early
            .as_ref()
            .filter(|value| !z.is_wide() || value.accuracy_bits() > 1)
        {
            return value.clone();
        }
        let plain = direct(self.function, &parameters, z);
        if !z.is_wide() && plain.accuracy_bits() >= bits - TOLERATED_LOSS {
            return plain;
        }
        let others = [
            if tiled { early } else { transported() },
            z.is_wide()
                .then(|| self.modulus_bound(&parameters, z))
                .flatten(),
        ];
        others.iter().flatten().fold(plain, |best, other| {
            best.intersection(other).unwrap_or(best)
        })
    }

    fn tile(&self, point: &CBall) -> Option<Arc<Tile>> {
        let (tiles, parameters) = self.tiles?;
        tiles.find(self, parameters, point)
    }

    /// The value at an exact point, to about `bits` bits.
    fn accurate(&self, point: &CBall, bits: i64) -> CBall {
        match self.tile(point) {
            Some(tile) => tile.at(0, point, bits + 8),
            None => self.by_arb(0, point, bits),
        }
    }

    /// The value at an exact point with `shift` added to each parameter, at a precision raised
    /// until it has `bits` correct bits or a limit is reached.
    pub(super) fn by_arb(&self, shift: i64, point: &CBall, bits: i64) -> CBall {
        let mut prec = point.prec();
        loop {
            let parameters: Vec<_> = (self.parameters)(prec)
                .into_iter()
                .map(|p| p + shift)
                .collect();
            let value = direct(self.function, &parameters, &point.with_prec(prec));
            if value.accuracy_bits() >= bits || prec > 4 * point.prec() + 2048 {
                return value.rounded(point.prec());
            }
            // Where some bits are right, the loss is known.
            prec += match value.accuracy_bits() {
                right @ 1.. => (bits - right) as u32 + 32,
                _ => prec.max(64),
            };
            prec = prec.max(series_precision(point, 0).min(3 * prec));
        }
    }

    /// Let y″ = p·y′ + q·y on the box, λ² ≥ λ·max|p| + max|q|, and u = max(|y|, |y′|/λ). Along a
    /// segment from the midpoint m, u grows at most as e^(λt) and |y″| ≤ λ²·u. Hence
    /// |y(z) − y(m) − y′(m)·(z − m)| ≤ u(m)·(e^(λρ) − 1 − λρ) ≤ u(m)·(λρ)²·e^(λρ)/2 within ρ of m.
    fn transported(&self, parameters: &[CBall], z: &CBall, bits: i64) -> Option<CBall> {
        let rate = self.rate(parameters, z)?;
        let reach = &rate * z.radius();
        if reach.log2() > 12.0 {
            return None;
        }
        let mid = z.mid();
        let value = self.accurate(&mid, bits.max(16) - 4);
        let slope = match self.tile(&mid) {
            Some(tile) => tile.at(1, &mid, 16),
            None => {
                let rough = mid.with_prec(mid.prec().min(64));
                self.slope(parameters, &mid, &value, |shift| {
                    self.by_arb(shift, &rough, 16)
                })?
            }
        };
        let size = value.abs_upper().max(&(slope.abs_upper() / &rate));
        let growth = if reach.log2() < -4.0 {
            reach.sqr() * reach.exp() / 2
        } else {
            reach.exp_m1() - &reach
        };
        Some((value + slope * (z - mid)).add_error(&(size * growth)))
    }

    /// A positive λ for [`Self::transported`] on the box.
    pub(super) fn rate(&self, parameters: &[CBall], z: &CBall) -> Option<Ball> {
        let (p, q) = self.coefficient_bounds(parameters, z)?;
        let (p, q) = (p.with_prec(64), q.with_prec(64));
        Some(((&p + (p.sqr() + q * 4).sqrt()) / 2).upper()).filter(Ball::is_positive)
    }

    /// Upper bounds of |p| and |q| on the box.
    fn coefficient_bounds(&self, parameters: &[CBall], z: &CBall) -> Option<(Ball, Ball)> {
        let (least, size) = (z.abs_lower(), CBall::abs_upper);
        let (p, q) = match (self.function, parameters) {
            (Func::BesselJ | Func::BesselY | Func::BesselI | Func::BesselK, [nu]) => {
                (least.recip(), (size(nu) / &least).sqr() + 1)
            }
            (Func::Hyp1f1 | Func::HyperU, [a, b]) => (size(b) / &least + 1, size(a) / &least),
            (Func::Expint, [s]) => (size(&(s - 2)) / &least + 1, size(&(s - 1)) / &least),
            (Func::Hyp2f1, [a, b, c]) => {
                let least = least * (1 - z).abs_lower();
                (
                    size(&((a + b + 1) * z - c)) / &least,
                    size(&(a * b)) / &least,
                )
            }
            _ => return None,
        };
        (p.is_finite() && q.is_finite()).then(|| (p.upper(), q.upper()))
    }

    /// The derivative at an exact point, from the values with shifted parameters.
    pub(super) fn slope(
        &self,
        parameters: &[CBall],
        point: &CBall,
        value: &CBall,
        shifted: impl Fn(i64) -> CBall,
    ) -> Option<CBall> {
        Some(match (self.function, parameters) {
            (Func::BesselI, [nu]) => nu / point * value + shifted(1),
            (Func::BesselJ | Func::BesselY | Func::BesselK, [nu]) => {
                nu / point * value - shifted(1)
            }
            (Func::Hyp1f1, [a, b]) => a / b * shifted(1),
            (Func::HyperU, [a, _]) => -a * shifted(1),
            (Func::Hyp2f1, [a, b, c]) => a * b / c * shifted(1),
            (Func::Expint, _) => -shifted(-1),
            _ => return None,
        })
    }

    /// Bounds from integral representations, which hold on boxes of any width.
    fn modulus_bound(&self, parameters: &[CBall], z: &CBall) -> Option<CBall> {
        let order = Some(parameters.first()?.to_real()).filter(Ball::is_finite)?;
        let (re, im) = (z.re(), z.im());
        let bound = match self.function {
            // |F(z)| ≤ F(Re z), and F decreases: both are Laplace transforms of positive functions.
            Func::BesselK | Func::Expint if re.is_positive() => {
                let at = |x: Ball| self.accurate(&x.into(), 16).re();
                let bound = at(re.lower());
                if z.is_real() {
                    return Some(bound.signed_hull(&at(re.upper())).into());
                }
                bound
            }
            // DLMF 10.14.1, 10.14.3 and 10.14.4, with I_ν(z) = J_ν(±iz) in modulus.
            Func::BesselJ | Func::BesselI if order.is_nonnegative() => {
                let across = if self.function == Func::BesselJ {
                    im
                } else {
                    re
                };
                let near = (z.abs_upper() / 2).pow(&order) * (&order + 1).recip_gamma();
                let unit = order.is_integer() || (self.function == Func::BesselJ && z.is_real());
                let factor = if unit {
                    near.min(&Ball::one(z.prec()))
                } else {
                    near
                };
                factor * across.abs_upper().exp()
            }
            _ => return None,
        };
        Some(CBall::zero(z.prec()).add_error(&bound))
    }
}
