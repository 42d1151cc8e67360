//! Finding proofs of claims with free parameters.

mod fixed;
mod hints;
mod path;
mod prover;
mod rescalings;
mod samples;
mod solve;

#[cfg(test)]
mod tests;

use crate::budget::Budget;
use crate::proof::claim::Statement;
use crate::proof::symbolic::{Context, Derivation, Goal, Obligation, Reading, Rule, Step};
use hints::Move;
pub(crate) use hints::{Hint, vet};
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

/// Why there is no proof.
#[derive(Debug)]
pub(crate) struct Unproved {
    /// The number of the author's step that failed, counted from 1.
    pub(crate) step: Option<usize>,
    /// A clause, with formulas between backticks.
    pub(crate) why: String,
}

impl Unproved {
    pub(crate) fn new(why: impl ToString) -> Self {
        Self {
            step: None,
            why: why.to_string(),
        }
    }

    fn at(step: usize, why: impl ToString) -> Self {
        Self {
            step: Some(step),
            why: why.to_string(),
        }
    }
}

/// A derivation for each of the claim's dimensions, or what could not be shown.
pub(crate) fn derive(
    claim: &Statement,
    hints: &[Hint],
    budget: &Budget,
) -> Result<Vec<Derivation>, Unproved> {
    let readings = Reading::all(claim, budget).map_err(Unproved::new)?;
    readings
        .iter()
        .map(|reading| derivation(reading, &hints::moves(hints, reading)?))
        .collect()
}

fn derivation(reading: &Reading, moves: &[Move]) -> Result<Derivation, Unproved> {
    let obligations = reading.obligations().map_err(Unproved::new)?;
    let mut steps = proofs(&obligations, moves)?;
    let mut bounds = obligations
        .iter()
        .filter(|own| matches!(own.goal, Goal::Above { .. }))
        .peekable();
    if bounds.peek().is_none() {
        return Ok(Derivation { steps, path: None });
    }
    let mut paths = bounds.flat_map(|bound| path::paths(reading, bound).unwrap_or_default());
    let sharp =
        paths.find_map(|path| Some((proofs(&reading.sharpness(&path).ok()?, &[]).ok()?, path)));
    let (more, path) = sharp.ok_or_else(|| {
        Unproved::new("the value is a lower bound, but was not shown to be approached")
    })?;
    steps.extend(more);
    Ok(Derivation {
        steps,
        path: Some(path),
    })
}

fn search(context: &Context, goal: &Goal) -> Option<Step> {
    context.budget().limited(WORK, || {
        REACHES
            .iter()
            .find_map(|reach| Prover::default().prove(context, goal, *reach))
    })
}

/// The author's way is tried first. Where it does not suit an obligation, the search goes its own.
fn proofs(obligations: &[Obligation], moves: &[Move]) -> Result<Vec<Step>, Unproved> {
    let proof = |own: &Obligation| {
        let guided = || hints::guided(&own.context, &own.goal, moves);
        (own.title.is_some() && !moves.is_empty())
            .then(guided)
            .flatten()
            .or_else(|| search(&own.context, &own.goal))
            .ok_or_else(|| unproved(own, moves))
    };
    obligations.iter().map(proof).collect()
}

fn unproved(obligation: &Obligation, moves: &[Move]) -> Unproved {
    let title = match (&obligation.title, &obligation.goal) {
        (None, Goal::Sign(fact)) => {
            return Unproved::new(format!("the side condition `{fact}` was not shown"));
        }
        (title, _) => title
            .as_deref()
            .unwrap_or_default()
            .replace("To show: ", ""),
    };
    // Lemmas and cases are vetted apart. Monotonicity is a statement about the goal itself.
    let takes_monotone = matches!(
        obligation.goal,
        Goal::Sign(_) | Goal::Valid { .. } | Goal::Above { .. }
    );
    let monotone = moves
        .iter()
        .find(|(_, rule)| takes_monotone && matches!(rule, Rule::Monotone { .. }));
    Unproved {
        step: monotone.map(|(number, _)| *number),
        why: format!("this was not shown: {}", title.trim_end_matches('.')),
    }
}
