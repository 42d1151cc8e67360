//! Spectral densities: closed forms, and quadrature with error bounds.

mod kernel;
pub(crate) mod second_opinion;
