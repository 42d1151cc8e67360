//! The parts of a proof that a reader sees: witnesses, steps and the theorems relied on.

use std::io::{self, Write};

use rug::Rational;
use serde::Serialize;

use super::number::{Interval, exact};
use super::paragraph;
use crate::{Proof, Witness};

const WITNESS_DIGITS: usize = 12;
/// A witness with more coordinates than this is listed in the JSON only.
const LISTED_COORDINATES: usize = 48;

#[derive(Debug, Serialize)]
pub(crate) struct ProofReport {
    #[serde(skip_serializing_if = "Option::is_none")]
    witness: Option<WitnessReport>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    other_witnesses: Vec<WitnessReport>,
    steps: Vec<String>,
    theorems: Vec<String>,
}

impl ProofReport {
    pub(super) fn new(proof: &Proof) -> Self {
        let mut witnesses = proof.witnesses().iter().map(WitnessReport::new);
        Self {
            witness: witnesses.next(),
            other_witnesses: witnesses.collect(),
            steps: proof.steps().to_vec(),
            theorems: proof.theorems().iter().map(ToString::to_string).collect(),
        }
    }

    pub(super) fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        for witness in self.witness.iter().chain(&self.other_witnesses) {
            paragraph(out, "witness", witness.lines())?;
        }
        paragraph(out, "proof", &self.steps)?;
        paragraph(out, "rests on", &self.theorems)
    }
}

#[derive(Debug, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
enum WitnessReport {
    Frequency {
        omega: String,
        density: Interval,
    },
    Points {
        points: Vec<Vec<String>>,
        weights: Vec<String>,
        variance: Interval,
    },
    SubspaceFrequency {
        dim: u32,
        omega: String,
        density: Interval,
    },
    DampedFrequency {
        epsilon: String,
        omega: String,
        density: Interval,
    },
}

impl WitnessReport {
    fn new(witness: &Witness) -> Self {
        let decimals = |numbers: &Vec<Rational>| numbers.iter().map(exact).collect();
        match witness {
            Witness::Frequency { omega, density } => Self::Frequency {
                omega: exact(omega),
                density: Interval::new(density, WITNESS_DIGITS),
            },
            Witness::SubspaceFrequency {
                dim,
                omega,
                density,
            } => Self::SubspaceFrequency {
                dim: *dim,
                omega: exact(omega),
                density: Interval::new(density, WITNESS_DIGITS),
            },
            Witness::DampedFrequency {
                epsilon,
                omega,
                density,
            } => Self::DampedFrequency {
                epsilon: exact(epsilon),
                omega: exact(omega),
                density: Interval::new(density, WITNESS_DIGITS),
            },
            Witness::Points {
                points,
                weights,
                variance,
            } => Self::Points {
                points: points.iter().map(decimals).collect(),
                weights: decimals(weights),
                variance: Interval::new(variance, WITNESS_DIGITS),
            },
        }
    }

    fn lines(&self) -> Vec<String> {
        match self {
            Self::Frequency { omega, density } => vec![format!("f({omega}) lies in {density}")],
            Self::SubspaceFrequency {
                dim,
                omega,
                density,
            } => vec![format!("in R^{dim}, f({omega}) lies in {density}")],
            Self::DampedFrequency {
                epsilon,
                omega,
                density,
            } => vec![format!(
                "for C(r)*exp(-{epsilon}*r^2), f({omega}) lies in {density}"
            )],
            Self::Points {
                points,
                weights,
                variance,
            } => {
                let count = points.len();
                let place = if count == 1 { "point" } else { "points" };
                let mut lines = vec![format!(
                    "a weighted sum over {count} {place} has its variance in {variance}"
                )];
                if points.iter().map(Vec::len).sum::<usize>() > LISTED_COORDINATES {
                    lines.push("  --json lists the points and weights".into());
                } else {
                    let pairs = weights.iter().zip(points);
                    lines
                        .extend(pairs.map(|(weight, point)| {
                            format!("  {weight} at ({})", point.join(", "))
                        }));
                }
                lines
            }
        }
    }
}
