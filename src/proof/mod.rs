//! Certificates, the rules and the checker: the only source of a valid or invalid verdict.
//!
//! There is one function for each rule. None searches; whatever a rule needs to be told is in the
//! certificate, and whatever it is told it verifies.

mod certificate;
mod checker;
pub(crate) mod claim;
pub(crate) mod curve;
mod enclosures;
mod family;
pub(crate) mod field;
mod interval;
mod lattice;
mod monotone;
mod opinion;
pub(crate) mod period;
mod quadrature;
mod refutation;
mod sign;
pub(crate) mod symbolic;
#[cfg(test)]
mod tests;
mod theorem;
mod validity;
mod verdict;
mod walk;

pub use certificate::Certificate;
pub(crate) use certificate::{Argument, Dim};
pub use checker::Rejection;
pub(crate) use checker::{Checker, at_least_zero, brief};
pub(crate) use enclosures::{Enclosures, sign_near};
pub(crate) use family::Family;
pub(crate) use interval::{Line, Proved};
pub(crate) use lattice::{Lattice, Tail};
pub(crate) use monotone::{Entry, Monotone, averaged, is_falling_power, logarithmic_descent};
pub(crate) use quadrature::Grid;
pub(crate) use refutation::{Decimals, Design, MOST_POINTS, Refutation, damped, refined};
pub use refutation::{SpectralPart, Witness};
pub(crate) use sign::Sign;
pub use theorem::Theorem;
pub(crate) use validity::{Outer, Part, Validity};
pub use verdict::{Proof, Undecided, Verdict};
pub(crate) use walk::{descent, polya_chains};
