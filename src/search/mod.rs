//! Finding certificates. A search may guess and be wrong: the checker has the last word.

mod cover;
mod frequency;
mod guess;
mod monotone;
mod quadrature;
mod sign;
mod simple;
mod squares;
mod tangent;
mod validity;

use crate::budget::Budget;
use crate::formula::Profile;
use crate::proof::{Argument, Dim, Validity, at_least_zero};
use crate::spectrum::closed;
use validity::{Effort, Lessons, Prover};

/// An argument for the checker, or what was established and what stood in the way.
pub(crate) fn decide(profile: &Profile, dim: u32, budget: &Budget) -> Result<Argument, String> {
    let (model, here) = (&profile.expr, Dim::Of(dim));
    let mut prover = Prover::new(budget);
    let may_be_valid = at_least_zero(&profile.nugget);
    for effort in [Effort::Exact, Effort::Numeric] {
        if may_be_valid && let Some(proof) = prover.attempt(model, here, effort) {
            return Ok(Argument::Valid(proof));
        }
        if let Some((w, density)) = prover
            .lessons(model, here)
            .negative
            .clone()
            .zip(closed::density(profile, dim))
        {
            return Ok(Argument::Invalid(vec![frequency::best_frequency(
                &density, &w,
            )]));
        }
    }
    Err(account(prover.lessons(model, here)))
}

/// A proof that the model is valid in every dimension at once.
pub(crate) fn prove_everywhere(profile: &Profile, budget: &Budget) -> Option<Validity> {
    Prover::new(budget).attempt(&profile.expr, Dim::All, Effort::Exact)
}

fn account(lessons: &Lessons) -> String {
    let shown = |w: &rug::Rational| {
        crate::formula::Expr::from(simple::roundings(w, 6).last().unwrap_or_default())
    };
    let mut known = Vec::new();
    if let Some(impasse) = &lessons.impasse {
        known.extend(
            impasse
                .reached
                .iter()
                .map(|w| format!("up to about w = {}", shown(w))),
        );
        known.extend(
            impasse
                .resumes
                .iter()
                .map(|w| format!("from about w = {} on", shown(w))),
        );
    }
    let known = match known.is_empty() {
        true => "The density's sign is not proved on any interval of frequencies".into(),
        false => format!("The density is non-negative {}", known.join(" and ")),
    };
    let obstacle = lessons
        .obstacle
        .map(|obstacle| format!(", and {obstacle}"))
        .unwrap_or_default();
    format!("{known}. No witness was found, no construction applied{obstacle}.")
}
