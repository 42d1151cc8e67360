//! How low any isotropic correlation can go.

use super::BITS;
use crate::arith::Ball;
use crate::proof::curve::PREC;

/// The least value of any isotropic correlation in `dim` dimensions: that of the kernel
/// Γ(d/2)·(2/r)^ν·J_ν(r), ν = d/2 − 1. Its extrema shrink (Sonin), so it is least at the first,
/// which is the first zero of J_(d/2). That lies beyond d/2, and zeros are 3 or more apart.
pub(crate) fn bessel_bound(dim: u32) -> Ball {
    let prec = 2 * PREC + 2 * dim;
    let order = Ball::ratio(dim.into(), 2, prec);
    let mut zero = order.clone();
    let mut step = Ball::one(prec);
    while (&zero + &step).bessel_j(&order).is_positive() {
        zero += &step;
    }
    for _ in 0..BITS + 16 {
        step = step.mul_2exp(-1);
        match (&zero + &step).bessel_j(&order).strict_sign() {
            Some(sign) if sign.is_gt() => zero += &step,
            Some(_) => {}
            None => return Ball::indeterminate(prec),
        }
    }
    // The kernel is a mean of cosines, so its slope is at most 1.
    let nu = &order - 1;
    (order.gamma() * (zero.recip() * 2).pow(&nu) * zero.bessel_j(&nu)).add_error(&step)
}
