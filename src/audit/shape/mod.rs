//! Certified zeros and the global minimum of an isotropic model on r ≥ 0.

mod bessel;
mod lowest;
mod roots;

#[cfg(test)]
mod tests;

pub(crate) use bessel::bessel_bound;
pub(crate) use lowest::{Lowest, Minimum, low_point, minimum};
pub(super) use lowest::{minimum_within, slope, with_nugget};
pub(crate) use roots::first_zero;
pub(super) use roots::refine;

/// Places are refined to this many bits, a little over 36 digits.
const BITS: u32 = 120;
