//! Simulation, kriging and fitting, in `f64`. Every figure here is an estimate; only the verdicts on
//! the models are proved.

mod errors;
mod factor;
pub(crate) mod fit;
mod kriging;
mod model;
mod simulate;
mod sites;
mod study;
pub(crate) mod variogram;

#[cfg(test)]
mod kriging_tests;

pub(crate) use errors::{Errors, PairedTest, absolute_errors, percentage_change, two_sided_p};
pub(crate) use factor::Conditioning;
pub(crate) use kriging::{Kriging, Predictions, Weights, leave_one_out};
pub(crate) use model::Model;
pub(crate) use simulate::{Simulation, simulate, split};
pub(crate) use sites::{Sample, Sites};
pub(crate) use study::{Design, Estimates, Mean};

pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(x, y)| x * y).sum()
}
