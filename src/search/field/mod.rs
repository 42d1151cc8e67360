//! Finding certificates about functions of the whole lag, and about variograms.

mod composition;
mod dominance;
mod operator;
mod peak;
mod prover;
mod reading;
mod refute;
mod screen;
mod spectral;
mod variogram;

#[cfg(test)]
mod boundary_tests;
#[cfg(test)]
mod tests;

use super::Witnesses;
use super::validity::Effort;
use crate::budget::Budget;
use crate::formula::{Field, Role};
use crate::proof::Dim;
use crate::proof::field::FieldArgument;
use prover::Prover;
use refute::Refuter;

/// Enough for a model that is plainly of a known class.
const GLIMPSE_WORK: u64 = 1_500_000;
/// Enough for nearly every model that is valid by construction.
const GLANCE_WORK: u64 = 6_000_000;
/// What the routes to a proof may take, so that some is left for the last search for a witness.
const PROOF_WORK: u64 = 200_000_000;

/// An argument for the checker, or what stood in the way. Proof and refutation take turns.
pub(crate) fn decide(
    model: &Field,
    role: Role,
    wanted: Witnesses,
    budget: &Budget,
) -> Result<FieldArgument, String> {
    let refuter = Refuter::new(model, role, budget);
    let prove = |efforts: &[Effort], work| {
        budget.share(work, |budget| {
            prove(model, role, Dim::Of(model.dim), efforts, budget)
        })
    };
    // A formula that mixes its variables can be taken apart in many ways, and if it is invalid
    // the search for a proof tries them all. So there the search for a witness gets ahead.
    let is_mixed = !reading::is_separated(&model.expr.expand());
    let first = if is_mixed { GLIMPSE_WORK } else { GLANCE_WORK };
    let outcome = (prove(&[Effort::Exact], first).map(Ok))
        .or_else(|| refuter.quickly().map(Err))
        .or_else(|| is_mixed.then(|| prove(&[Effort::Exact], GLANCE_WORK).map(Ok))?)
        .or_else(|| is_mixed.then(|| refuter.further().map(Err))?)
        .or_else(|| prove(&[Effort::Exact, Effort::Numeric], PROOF_WORK).map(Ok))
        .or_else(|| refuter.thoroughly().map(Err));
    match outcome {
        Some(Ok(proof)) => Ok(proof),
        Some(Err(first)) if wanted == Witnesses::Any => Ok(FieldArgument::Witnesses(vec![first])),
        Some(Err(first)) => Ok(FieldArgument::Witnesses(refuter.illustrated(first))),
        None => Err(obstacle(model, role, is_mixed)),
    }
}

fn prove(
    model: &Field,
    role: Role,
    dim: Dim,
    efforts: &[Effort],
    budget: &Budget,
) -> Option<FieldArgument> {
    let mut prover = Prover::new(budget).knowing(&model.operations);
    efforts.iter().find_map(|&effort| {
        prover.attempt(effort, |prover| match role {
            Role::Covariance => prover
                .covariance(&model.expr, dim)
                .map(FieldArgument::Covariance),
            Role::Variogram => prover
                .variogram(&model.expr, dim)
                .map(FieldArgument::Variogram),
        })
    })
}

/// A proof by the exact routes alone, which are those that apply to an unknown constant.
pub(crate) fn prove_exactly(model: &Field, role: Role, budget: &Budget) -> Option<FieldArgument> {
    prove(model, role, Dim::Of(model.dim), &[Effort::Exact], budget)
}

/// A proof that the model is valid in every dimension that has its coordinates.
pub(crate) fn prove_everywhere(
    model: &Field,
    role: Role,
    budget: &Budget,
) -> Option<FieldArgument> {
    prove(model, role, Dim::All, &[Effort::Exact], budget)
}

fn obstacle(model: &Field, role: Role, is_mixed: bool) -> String {
    let names: Vec<String> = model.axes().iter().map(ToString::to_string).collect();
    match names.split_last() {
        Some((last, others)) if is_mixed && !others.is_empty() => format!(
            "No witness was found. The formula mixes {} and {last} in a way that no rule handles: it is no sum of separable terms, and was not recognised as built from valid parts.",
            others.join(", ")
        ),
        _ => format!("No witness was found, and no rule proved this {role} valid."),
    }
}
