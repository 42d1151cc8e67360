//! Finding certificates. A search may guess and be wrong: the checker has the last word.

mod cover;
pub(crate) mod field;
mod guess;
mod lattice;
mod monotone;
mod quadrature;
mod refute;
mod sign;
pub(crate) mod simple;
mod squares;
mod subsets;
pub(crate) mod symbolic;
mod tangent;
mod validity;

use rug::Rational;

use crate::budget::Budget;
use crate::formula::{Expr, Profile};
use crate::proof::{Argument, Dim, Validity, at_least_zero};
pub(crate) use cover::Finding;
pub(crate) use guess::families;
use refute::Refuter;
pub(crate) use sign::nonnegative;
pub(crate) use tangent::exact_tangency;
use validity::{Effort, Lessons, Prover};

/// Enough for nearly every model that is valid by construction or has a closed-form density.
const GLANCE_WORK: u64 = 1_500_000;
/// What the routes to a proof may take, so that some is left for the last search for a witness.
const PROOF_WORK: u64 = 280_000_000;

/// How much is wanted of a refutation.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Witnesses {
    /// The first that is found.
    Any,
    /// A frequency and a small set of points, as far as each is found quickly.
    Best,
}

/// An argument for the checker, or what was established and what stood in the way.
///
/// Proof and refutation take turns, each first with little effort, so that neither kind of model
/// pays much for the search that is bound to fail.
pub(crate) fn decide(
    profile: &Profile,
    dim: u32,
    wanted: Witnesses,
    budget: &Budget,
) -> Result<Argument, String> {
    let refuter = Refuter::new(profile, dim, budget);
    let mut lessons = Lessons::default();
    let mut prove = |efforts: &[Effort], work| {
        let proof = budget.share(work, |budget| {
            let (model, here, mut prover) = (&profile.expr, Dim::Of(dim), Prover::new(budget));
            let mut efforts = efforts.iter().filter(|_| at_least_zero(&profile.nugget));
            let proof = efforts.find_map(|&effort| prover.attempt(model, here, effort));
            lessons = prover.lessons(model, here).clone();
            proof
        });
        proof
            .map(Ok)
            .or_else(|| refuter.near(lessons.negative.as_ref()?).map(Err))
    };
    let outcome = prove(&[Effort::Exact], GLANCE_WORK)
        .or_else(|| refuter.quickly().map(Err))
        .or_else(|| prove(&[Effort::Exact, Effort::Numeric], PROOF_WORK))
        .or_else(|| refuter.thoroughly().map(Err));
    match outcome {
        Some(Ok(proof)) => Ok(Argument::Valid(proof)),
        Some(Err(first)) if wanted == Witnesses::Any => Ok(Argument::Invalid(vec![first])),
        Some(Err(first)) => Ok(Argument::Invalid(refuter.illustrated(first))),
        None => Err(account(&lessons, &refuter)),
    }
}

/// A proof by the exact routes alone, which are those that apply to an unknown constant.
pub(crate) fn prove_exactly(model: &Expr, dim: u32, budget: &Budget) -> Option<Validity> {
    Prover::new(budget).attempt(model, Dim::Of(dim), Effort::Exact)
}

/// A proof by the sign of a closed-form density, and by no other route.
pub(crate) fn prove_by_density(profile: &Profile, dim: u32, budget: &Budget) -> Option<Validity> {
    Prover::new(budget).by_density(profile, dim)
}

/// A proof that the model is valid in every dimension at once.
pub(crate) fn prove_everywhere(profile: &Profile, budget: &Budget) -> Option<Validity> {
    Prover::new(budget).attempt(&profile.expr, Dim::All, Effort::Exact)
}

/// Where the density's sign is known, and what stood in the way.
fn account(lessons: &Lessons, refuter: &Refuter) -> String {
    let shown = |w: Rational| Expr::from(simple::roundings(&w, 6).last().unwrap_or_default());
    let [reached, resumes] = match lessons.impasse.clone() {
        Some(impasse) => [impasse.reached, impasse.resumes],
        None => refuter.positive_ends(),
    };
    let known: Vec<_> = [
        reached.map(|w| format!("up to about w = {}", shown(w))),
        resumes.map(|w| format!("from about w = {} on", shown(w))),
    ]
    .into_iter()
    .flatten()
    .collect();
    let known = match known.is_empty() {
        true => "The density's sign is not proved on any interval of frequencies".into(),
        false => format!("The density is non-negative {}", known.join(" and ")),
    };
    let sampled = refuter
        .positive_samples()
        .map(|(count, [lowest, highest])| {
            format!(
                " It is positive at {count} single frequencies from about {} to {}.",
                shown(lowest),
                shown(highest)
            )
        });
    let obstacle = lessons.obstacle.map(|obstacle| format!(", and {obstacle}"));
    format!(
        "{known}.{} No witness was found, no construction applied{}.",
        sampled.unwrap_or_default(),
        obstacle.unwrap_or_default()
    )
}
