//! Proofs for all values of a claim's parameters, and for every dimension at once.
//!
//! A claim is read as a list of obligations. Each is proved by a tree of a few general rules, whose
//! leaves are signs and identities that a normal form decides.

mod assertion;
mod calculus;
mod complex;
mod context;
mod judge;
mod limit;
mod model;
mod normal;
mod obligation;
mod separable;
mod signs;
mod solve;
mod step;

#[cfg(test)]
pub(crate) mod tests;

use serde::{Deserialize, Serialize};

use super::checker::{Checked, Checker, ensure};
use super::claim::Statement;
use crate::budget::Budget;
pub(crate) use context::Context;
pub(crate) use limit::{Asymptotics, Point};
pub(crate) use model::Fixed;
pub(crate) use obligation::{Goal, Obligation, Path, Reading};
pub(crate) use separable::{density_of, frequency, namesake};
pub(crate) use signs::{Fact, Signs};
pub(crate) use solve::isolate;
pub(crate) use step::{Rule, Slack, Step};

/// The proof of a claim in one dimension, or in all at once.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Derivation {
    /// One for each obligation, in order.
    pub(crate) steps: Vec<Step>,
    /// For an infimum, how it is approached.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) path: Option<Path>,
}

/// Checks a claim's derivations, one for each of its dimensions, and gives the proof in lines.
pub(crate) fn check(
    claim: &Statement,
    derivations: &[Derivation],
    budget: &Budget,
) -> Checked<Vec<String>> {
    let readings = Reading::all(claim, budget)?;
    ensure(
        readings.len() == derivations.len(),
        "there is not one derivation for each dimension",
    )?;
    let mut checker = Checker::new(budget);
    for (reading, derivation) in readings.iter().zip(derivations) {
        let mut obligations = reading.obligations()?;
        obligations.extend(reading.sharpness(&derivation.path.clone().unwrap_or_default())?);
        ensure(
            obligations.len() == derivation.steps.len(),
            "there is not one proof for each obligation",
        )?;
        for (
            Obligation {
                title,
                context,
                goal,
            },
            step,
        ) in obligations.iter().zip(&derivation.steps)
        {
            // Side conditions are checked, and left out of the account.
            let lines = checker.steps.len();
            title.iter().for_each(|title| checker.say(title));
            checker.premise(|checker| checker.steps(context, goal, step))?;
            checker
                .steps
                .truncate(if title.is_some() { usize::MAX } else { lines });
        }
    }
    checker.vet_lemmas(&[], super::Dim::All)?;
    let theorems = checker
        .theorems
        .iter()
        .map(|theorem| format!("Rests on {theorem}."));
    Ok(checker.steps.iter().cloned().chain(theorems).collect())
}
