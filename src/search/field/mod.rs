//! Finding certificates about functions of the whole lag, and about variograms.

mod refute;

use super::Witnesses;
use crate::budget::Budget;
use crate::formula::{Field, Role};
use crate::proof::field::FieldArgument;
use refute::Refuter;

/// An argument for the checker, or what stood in the way.
pub(crate) fn decide(
    model: &Field,
    role: Role,
    wanted: Witnesses,
    budget: &Budget,
) -> Result<FieldArgument, String> {
    let refuter = Refuter::new(model, role, budget);
    match refuter.quickly().or_else(|| refuter.thoroughly()) {
        Some(first) if wanted == Witnesses::Any => Ok(FieldArgument::Witnesses(vec![first])),
        Some(first) => Ok(FieldArgument::Witnesses(refuter.illustrated(first))),
        None => Err("No witness was found, and no construction applied.".into()),
    }
}

/// A proof that the model is valid in every dimension that has its coordinates.
pub(crate) fn prove_everywhere(_: &Field, _: Role, _: &Budget) -> Option<FieldArgument> {
    None
}
