//! Certificates, the rules and the checker: the only source of a valid or invalid verdict.
//!
//! There is one function for each rule. None searches; whatever a rule needs to be told is in the
//! certificate, and whatever it is told it verifies.

mod certificate;
mod checker;
pub(crate) mod claim;
pub(crate) mod curve;
mod refutation;
mod sign;
mod theorem;
mod validity;
mod verdict;

pub use certificate::Certificate;
pub(crate) use certificate::{Argument, Dim};
pub use checker::Rejection;
pub(crate) use checker::{Checker, at_least_zero, brief};
pub use refutation::Witness;
pub(crate) use refutation::{Refutation, refined};
pub(crate) use sign::{Enclosures, Sign, sign_near};
pub use theorem::Theorem;
pub(crate) use validity::Validity;
pub use verdict::{Proof, Undecided, Verdict};
