//! Decides, with proof, whether a formula is a valid covariance in d dimensions.

mod arith;

pub use arith::Enclosure;
