//! Decides, with proof, whether a formula is a valid covariance in d dimensions.

mod arith;
mod budget;
mod error;
mod formula;
mod limits;
mod report;
mod spectrum;

pub use arith::Enclosure;
pub use error::Error;
pub use formula::Formula;
pub use spectrum::{
    Convention, Frequencies, Method, Spectrum, SpectrumOptions, SpectrumValue, spectrum,
};
