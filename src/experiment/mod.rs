//! Simulation, kriging and fitting, in `f64`. Every figure here is an estimate; only the verdicts on
//! the models are proved.

mod sites;

pub(crate) use sites::{Sample, Sites};
