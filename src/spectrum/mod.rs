//! Spectral densities: closed forms, and quadrature with error bounds.

mod frequencies;
mod kernel;
mod options;
pub(crate) mod second_opinion;

use crate::{Error, Formula};
pub use frequencies::Frequencies;
pub use options::{Convention, Method, Spectrum, SpectrumOptions, SpectrumValue};

/// Encloses the spectral density of `formula` in `dim` dimensions at each frequency.
pub fn spectrum(
    formula: &Formula,
    dim: u32,
    _frequencies: &Frequencies,
    _options: &SpectrumOptions,
) -> Result<Spectrum, Error> {
    formula.model(dim)?;
    Err(Error::new("no method is connected yet"))
}
