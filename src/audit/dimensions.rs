//! The dimensions in which a model is valid.
//!
//! R^d lies inside R^(d+1), so a model that is valid in one dimension is valid in all below it,
//! and one that is invalid is invalid in all above. Two verdicts settle every dimension.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use crate::budget::Budget;
use crate::check::check_within;
use crate::formula::{Axis, Profile};
use crate::proof::{Argument, Dim};
use crate::{Error, Formula, Proof, Verdict, limits, search};

/// The work of the search for a proof in all dimensions at once.
const EVERYWHERE_WORK: u64 = 100_000_000;
/// The doubling ends after this many undecided dimensions in a row.
const PATIENCE: usize = 3;

/// The highest dimension in which a model is proved valid.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ValidUpTo {
    /// This one and all below it; 0 for none.
    Dim(u32),
    /// Every dimension.
    All,
}

/// The proofs on either side of the dimension at which a model stops being valid.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Dimensions {
    /// The lowest dimension that has all the coordinates in the formula.
    pub lowest: u32,
    /// The proof for the highest valid dimension, or for all at once.
    pub valid: Option<Proof>,
    /// The proof for the lowest dimension in which the model was refuted.
    pub invalid: Option<Proof>,
    /// The dimensions between the two that were tried in vain, each with the reason.
    pub undecided: Vec<(u32, String)>,
}

impl Dimensions {
    /// The highest dimension in which the model is proved valid.
    pub fn valid_up_to(&self) -> ValidUpTo {
        match &self.valid {
            Some(proof) => proof.dim().map_or(ValidUpTo::All, ValidUpTo::Dim),
            None => ValidUpTo::Dim(0),
        }
    }

    /// The lowest dimension in which the model is proved invalid.
    pub fn invalid_from(&self) -> Option<u32> {
        self.invalid.as_ref()?.dim()
    }

    /// Whether every dimension is decided.
    pub fn is_settled(&self) -> bool {
        match self.valid_up_to() {
            ValidUpTo::All => true,
            ValidUpTo::Dim(dim) => self.invalid_from() == Some(self.lowest.max(dim + 1)),
        }
    }

    /// Finds them, starting from the verdicts that are `known`.
    pub(super) fn search(
        formula: &Formula,
        mut known: BTreeMap<u32, Verdict>,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let lowest = formula.lowest_dimension();
        let everywhere = |proof| Self {
            lowest,
            valid: Some(proof),
            invalid: None,
            undecided: Vec::new(),
        };
        if !known.values().any(Verdict::is_invalid)
            && let Some(proof) = valid_everywhere(formula, &slice(budget))
        {
            return Ok(everywhere(proof));
        }
        // Without r, further dimensions add nothing to the question.
        if !formula.is_isotropic_covariance()
            && !formula.field(lowest)?.axes().contains(&Axis::Distance)
        {
            if let Entry::Vacant(place) = known.entry(lowest) {
                place.insert(check_within(formula, lowest, budget)?);
            }
            if let Some(proof) = for_all(formula, &known[&lowest], budget) {
                return Ok(everywhere(proof));
            }
        } else {
            while let Some(dim) = next_to_try(&known, lowest).filter(|_| !budget.timed_out()) {
                known.insert(dim, check_within(formula, dim, &slice(budget))?);
            }
        }
        let (valid, invalid) = bracket(&known);
        let proof = |dim: u32| known.get(&dim)?.proof().cloned();
        let between = known
            .iter()
            .filter(|(dim, _)| is_between(**dim, valid, invalid));
        Ok(Self {
            lowest,
            valid: proof(valid),
            invalid: invalid.and_then(proof),
            undecided: between
                .map(|(dim, verdict)| (*dim, verdict.reason().into()))
                .collect(),
        })
    }
}

/// A checked proof that the model is valid in every dimension.
pub(crate) fn valid_everywhere(formula: &Formula, budget: &Budget) -> Option<Proof> {
    let model = Dim::All.field(formula).ok()?;
    let argument = budget.share(EVERYWHERE_WORK, |budget| {
        match formula.is_isotropic_covariance() {
            true => search::prove_everywhere(&Profile::new(&model.expr).ok()?, budget)
                .map(Argument::Valid),
            false => {
                search::field::prove_everywhere(&model, formula.role(), budget).map(Argument::Field)
            }
        }
    })?;
    Verdict::from_argument(formula, Dim::All, argument, budget)
        .ok()?
        .proof()
        .cloned()
}

/// The argument for one dimension, if the checker accepts it for all.
fn for_all(formula: &Formula, verdict: &Verdict, budget: &Budget) -> Option<Proof> {
    let argument = verdict.proof()?.argument().clone();
    let verdict = Verdict::from_argument(formula, Dim::All, argument, budget);
    verdict.ok()?.proof().cloned()
}

/// Half of the time that is left, so that one hard dimension does not starve the others.
pub(super) fn slice(budget: &Budget) -> Budget {
    budget.aside(u64::MAX, 0.5)
}

/// The highest valid dimension, or 0, and the lowest invalid one.
fn bracket(known: &BTreeMap<u32, Verdict>) -> (u32, Option<u32>) {
    let with = |test: fn(&Verdict) -> bool| {
        known
            .iter()
            .filter(move |(_, own)| test(own))
            .map(|(dim, _)| *dim)
    };
    (
        with(Verdict::is_valid).max().unwrap_or(0),
        with(Verdict::is_invalid).min(),
    )
}

fn is_between(dim: u32, valid: u32, invalid: Option<u32>) -> bool {
    valid < dim && invalid.is_none_or(|invalid| dim < invalid)
}

/// Doubles until a dimension is invalid, and bisects on either side of those that are undecided.
fn next_to_try(known: &BTreeMap<u32, Verdict>, lowest: u32) -> Option<u32> {
    let (valid, invalid) = bracket(known);
    if known.is_empty() {
        return Some(lowest);
    }
    let valid = valid.max(lowest - 1);
    let open: Vec<u32> = known
        .keys()
        .copied()
        .filter(|dim| is_between(*dim, valid, invalid))
        .collect();
    // Low dimensions are cheap and most models stop there, so no step more than doubles.
    let step = |from: u32, to: u32| (to > from + 1).then(|| from.midpoint(to).min(2 * from).max(1));
    let top = open.last().copied().unwrap_or(valid);
    let below_the_open = open.first().and_then(|first| step(valid, *first));
    below_the_open.or_else(|| match invalid {
        Some(invalid) => step(top, invalid),
        None => (open.len() < PATIENCE && top < limits::DIMENSION)
            .then(|| (2 * top).clamp(1, limits::DIMENSION)),
    })
}
