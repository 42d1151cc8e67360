//! What became of a claim, and on what ground.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::Exhibit;
use super::study::Reproduction;
use crate::Proof;
use crate::proof::claim::{Assertion, Conclusion, Established};

/// The word for an outcome. A [`Decision`] derives it from its ground.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Outcome {
    Proved,
    Checked,
    Refuted,
    Vacuous,
    Inexact,
    Unreproduced,
    Undecided,
}

impl Outcome {
    pub(crate) fn holds(self) -> bool {
        matches!(self, Outcome::Proved | Outcome::Checked)
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}

/// What it means for a source that a claim fails, the gravest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Consequence {
    InvalidModel,
    FalseTheorem,
    Misprint,
    InexactFigure,
    UnreproducedResult,
}

impl Consequence {
    pub(super) fn usual(assertion: &Assertion, doubtful_copy: bool) -> Self {
        use Assertion::*;
        match assertion {
            Figure { .. } => Self::InexactFigure,
            _ if doubtful_copy => Self::Misprint,
            Admissible { when: None, .. } | Grid { .. } => Self::InvalidModel,
            Holds { .. } | Spectrum { .. } | Limit { .. } => Self::Misprint,
            _ => Self::FalseTheorem,
        }
    }
}

/// The instances at which a claim held.
#[derive(Clone, Debug, Default)]
pub(crate) struct Counts {
    pub(crate) instances: usize,
    pub(crate) on_boundary: usize,
    pub(crate) beside_boundary: usize,
    /// Instances left out of the others, because a formula is undefined or too large there.
    pub(crate) undefined: usize,
    pub(crate) dims: Vec<u32>,
}

#[derive(Debug)]
pub(crate) enum Ground {
    Certified(Box<Established>),
    Instances(Counts),
    /// The functions that were put for arbitrary ones, and how the claim held with each.
    Examples(Vec<(String, Outcome)>),
    /// The figures of a simulation study.
    Estimates(Reproduction),
    /// The study's true model (0) or rival (1) is not a covariance.
    Refusal(usize, Box<Proof>),
    /// What stood in the way.
    Obstacle(String),
}

#[derive(Debug)]
pub(crate) struct Decision {
    pub(crate) ground: Ground,
    /// Further computed facts: sentences, with formulas between backticks.
    pub(crate) remarks: Vec<String>,
    /// The number of the author's step that was not proved.
    pub(crate) failed_step: Option<usize>,
    pub(crate) exhibit: Option<Exhibit>,
}

impl From<Ground> for Decision {
    fn from(ground: Ground) -> Self {
        Self {
            ground,
            remarks: Vec::new(),
            failed_step: None,
            exhibit: None,
        }
    }
}

impl Decision {
    /// Whether the claim is shown not to stand as it was stated, or did not reproduce.
    pub(crate) fn is_finding(&self) -> bool {
        matches!(
            self.outcome(),
            Outcome::Refuted | Outcome::Vacuous | Outcome::Inexact | Outcome::Unreproduced
        )
    }

    pub(crate) fn outcome(&self) -> Outcome {
        match &self.ground {
            Ground::Certified(found) => {
                match (found.conclusion(), &found.certificate().claim.assertion) {
                    (Conclusion::Proved, _) => Outcome::Proved,
                    (Conclusion::Refuted, Assertion::Figure { .. }) => Outcome::Inexact,
                    (Conclusion::Refuted, _) => Outcome::Refuted,
                    (Conclusion::Vacuous, _) => Outcome::Vacuous,
                }
            }
            Ground::Instances(_) | Ground::Examples(_) => Outcome::Checked,
            Ground::Estimates(found) if found.holds() => Outcome::Checked,
            Ground::Estimates(_) | Ground::Refusal(..) => Outcome::Unreproduced,
            Ground::Obstacle(_) => Outcome::Undecided,
        }
    }
}
