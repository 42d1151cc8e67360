//! Decides, with proof, whether a formula is a valid covariance in d dimensions.

mod arith;
mod audit;
mod budget;
mod check;
mod claims;
mod cli;
mod error;
mod experiment;
mod formula;
mod limits;
mod oracle;
mod proof;
mod report;
mod search;
mod spectrum;

pub use arith::Enclosure;
pub use audit::range::{ParameterRange, Stretch, range};
pub use audit::{
    Audit, Dimensions, Growth, Hypothesis, Limit, Margin, Minimum, Origin, Smoothness, Standing,
    Structure, ValidUpTo, Zeros, audit, limit,
};
pub use check::{Options, check, recheck};
pub use cli::run_command_line;
pub use error::Error;
pub use formula::Formula;
pub use oracle::Oracle;
pub use proof::{
    Certificate, Proof, Rejection, SpectralPart, Theorem, Undecided, Verdict, Witness,
};
pub use spectrum::{
    Atom, Convention, Frequencies, Method, Spectrum, SpectrumOptions, SpectrumValue, spectrum,
};
