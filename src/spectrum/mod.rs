//! Spectral densities: closed forms, and quadrature with error bounds.

mod absolute;
mod accuracy;
pub(crate) mod closed;
mod compute;
pub(crate) mod estimate;
mod field;
mod frequencies;
mod kernel;
pub(crate) mod lattice;
mod magnitude;
mod moments;
mod options;
mod path;
mod ray;
mod sectorial;
pub(crate) mod separable;
mod table;
mod transform;
mod work;

#[cfg(test)]
mod tests;

pub(crate) use accuracy::Accuracy;
pub use compute::spectrum;
pub(crate) use field::{measure, sill};
pub use frequencies::Frequencies;
pub use options::{Atom, Convention, Method, Spectrum, SpectrumOptions, SpectrumValue};
pub(crate) use sectorial::Sectorial;
pub(crate) use transform::Transform;
