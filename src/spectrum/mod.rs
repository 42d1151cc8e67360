//! Spectral densities: closed forms, and quadrature with error bounds.

mod accuracy;
pub(crate) mod closed;
mod compute;
mod frequencies;
mod magnitude;
mod ray;
mod transform;
mod work;

mod kernel;
mod options;
mod path;
pub(crate) mod second_opinion;

pub(crate) use accuracy::Accuracy;
pub use compute::spectrum;
pub use frequencies::Frequencies;
pub use options::{Convention, Method, Spectrum, SpectrumOptions, SpectrumValue};
pub(crate) use transform::Transform;
