//! The sizes past which input is refused.

use crate::Error;

pub(crate) const FORMULA_BYTES: usize = 64 * 1024;
pub(crate) const NESTING: usize = 200;
pub(crate) const NUMBER_DIGITS: u32 = 100_000;
/// The bits that `NUMBER_DIGITS` decimal digits take.
pub(crate) const NUMBER_BITS: u32 = 332_193;
/// Nodes of a formula once its named models and derivatives are written out.
pub(crate) const FORMULA_NODES: u32 = 200_000;
pub(crate) const DERIVATIVE_ORDER: u32 = 100;
pub(crate) const DIMENSION: u32 = 1_000;
pub(crate) const DIGITS: u32 = 10_000;
pub(crate) const FREQUENCIES: usize = 1_000_000;
/// Simulation and kriging factor a dense matrix, which at this size takes 200 MB.
pub(crate) const DENSE_POINTS: usize = 5_000;
/// The empirical variogram visits every pair of points, which at this size is 200 million.
pub(crate) const VARIOGRAM_POINTS: usize = 20_000;
/// In all directions and at all time lags together.
pub(crate) const VARIOGRAM_BINS: usize = 10_000;
pub(crate) const FITTED_PARAMETERS: usize = 12;
/// Points times replicates. Their table stays within `FILE_BYTES`.
pub(crate) const SIMULATED_VALUES: usize = 2_000_000;
pub(crate) const FILE_BYTES: u64 = 64 * 1024 * 1024;
/// The parts of a claim file or a certificate. Parsed, each takes far more room than its text.
pub(crate) const FILE_TOKENS: usize = 4_000_000;
pub(crate) const TABLE_ROWS: usize = 1_000_000;
pub(crate) const LINE_BYTES: usize = 4 * 1024 * 1024;

/// Refuses a dimension outside 1 to 1,000.
pub(crate) fn dimension(dim: u32) -> Result<u32, Error> {
    match dim {
        0 => Err(Error::new("the dimension must be at least 1")),
        1..=DIMENSION => Ok(dim),
        _ => Err(Error::new(format!(
            "dimension {dim} is past the limit of 1,000"
        ))),
    }
}

/// Refuses more points than a dense matrix may have.
pub(crate) fn dense_points(count: usize) -> Result<(), Error> {
    match count {
        0..=DENSE_POINTS => Ok(()),
        _ => Err(Error::new(format!(
            "{count} points are past the limit of 5,000 for simulation and kriging"
        ))),
    }
}
