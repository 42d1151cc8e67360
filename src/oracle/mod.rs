//! Another program's `f64` values against the enclosures. Nothing here knows of files.

mod assertions;
mod cause;
mod comparison;
mod points;
mod reference;
mod stack;
mod text;
mod tolerance;

pub use assertions::Oracle;
pub(crate) use cause::{Cause, CauseKind};
pub(crate) use comparison::{Comparison, Trial};
pub(crate) use reference::{Quantity, Reference};
pub(crate) use text::number;
pub(crate) use tolerance::{Agreement, Digits, Row, Tolerance};
