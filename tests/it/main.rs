//! Tests of the product from outside. They share one binary, because each binary links FLINT.

mod browser;
mod cli;
mod fuzz;
mod layers;
mod meaning;
mod oracle;
mod properties;
mod quadrature;
mod released;
mod support;
