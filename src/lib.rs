//! Decides, with proof, whether a formula is a valid covariance in d dimensions.

mod arith;
mod budget;
mod cli;
mod error;
mod formula;
mod limits;
mod report;
mod spectrum;

pub use arith::Enclosure;
pub use cli::run_command_line;
pub use error::Error;
pub use formula::Formula;
pub use spectrum::{
    Convention, Frequencies, Method, Spectrum, SpectrumOptions, SpectrumValue, spectrum,
};
