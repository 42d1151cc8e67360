//! Finding proofs of claims with free parameters.

mod path;
mod prover;
mod samples;
mod solve;

use crate::budget::Budget;
use crate::proof::claim::Statement;
use crate::proof::symbolic::{Derivation, Goal, Obligation, Reading, Step};
use prover::{Prover, Reach};

/// The work allowed for one obligation.
const WORK: u64 = 150_000_000;
/// Short proofs are sought before long ones.
const REACHES: [Reach; 2] = [
    Reach {
        derivatives: 2,
        splits: 2,
    },
    Reach {
        derivatives: 4,
        splits: 4,
    },
];

/// A derivation for each of the claim's dimensions, or what could not be shown.
pub(crate) fn derive(claim: &Statement, budget: &Budget) -> Result<Vec<Derivation>, String> {
    let readings = Reading::all(claim, budget).map_err(|why| why.to_string())?;
    readings
        .iter()
        .map(|reading| derivation(reading, budget))
        .collect()
}

fn derivation(reading: &Reading, budget: &Budget) -> Result<Derivation, String> {
    let obligations = reading.obligations().map_err(|why| why.to_string())?;
    let mut steps = proofs(&obligations, budget)?;
    let mut bounds = obligations
        .iter()
        .filter(|own| matches!(own.goal, Goal::Above { .. }))
        .peekable();
    if bounds.peek().is_none() {
        return Ok(Derivation { steps, path: None });
    }
    let mut paths = bounds.flat_map(|bound| path::paths(reading, bound).unwrap_or_default());
    let sharp =
        paths.find_map(|path| Some((proofs(&reading.sharpness(&path).ok()?, budget).ok()?, path)));
    let (more, path) =
        sharp.ok_or("the value is a lower bound, but was not shown to be approached")?;
    steps.extend(more);
    Ok(Derivation {
        steps,
        path: Some(path),
    })
}

fn proofs(obligations: &[Obligation], budget: &Budget) -> Result<Vec<Step>, String> {
    let proof = |Obligation {
                     title,
                     context,
                     goal,
                 }: &Obligation| {
        let found = budget.limited(WORK, || {
            REACHES
                .iter()
                .find_map(|reach| Prover::default().prove(context, goal, *reach))
        });
        found.ok_or_else(|| match (title, goal) {
            (None, Goal::Sign(fact)) => format!("the side condition `{fact}` was not shown"),
            _ => format!(
                "this was not shown: {}",
                title.as_deref().unwrap_or_default().trim_end_matches('.')
            ),
        })
    };
    obligations.iter().map(proof).collect()
}
