//! The parts of a proof that a reader sees: witnesses, steps and the theorems relied on.

use std::fmt;
use std::io::{self, Write};

use rug::Rational;
use serde::Serialize;

use super::number::{Interval, exact};
use super::paragraph;
use crate::{Enclosure, Proof, SpectralPart, Witness};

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

    /// The lines of each witness.
    pub(super) fn witnesses(&self) -> impl Iterator<Item = Vec<String>> {
        let all = self.witness.iter().chain(&self.other_witnesses);
        all.map(WitnessReport::lines)
    }

    pub(super) fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        for lines in self.witnesses() {
            paragraph(out, "witness", lines)?;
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
        #[serde(skip_serializing_if = "Option::is_none")]
        variables: Option<Vec<String>>,
        points: Vec<Vec<String>>,
        weights: Vec<Number<String>>,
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
    /// With one frequency for each variable.
    #[serde(rename = "frequency")]
    Frequencies {
        variables: Vec<String>,
        omega: Omega,
        density: Interval,
    },
    SingularPart {
        variables: Vec<String>,
        parts: Vec<PartReport>,
        weight: Interval,
    },
    Asymmetry {
        #[serde(skip_serializing_if = "Option::is_none")]
        variables: Option<Vec<String>>,
        lag: Vec<String>,
        value: Number<Interval>,
        opposite: Number<Interval>,
    },
    Section {
        function: String,
        dim: u32,
        derivation: String,
        witness: Box<WitnessReport>,
    },
}

#[derive(Debug, Serialize)]
#[serde(untagged)]
enum Omega {
    One(String),
    Several(Vec<String>),
}

#[derive(Debug, Serialize)]
#[serde(tag = "part", content = "omega", rename_all = "snake_case")]
enum PartReport {
    Density(String),
    Atom(String),
    Nugget,
}

#[derive(Debug, Serialize)]
#[serde(untagged)]
enum Number<T> {
    Real(T),
    Complex { re: T, im: T },
}

impl Number<Interval> {
    fn enclosed([re, im]: &[Enclosure; 2]) -> Self {
        let is_real = im.lo().is_zero() && im.hi().is_zero();
        let [re, im] = [re, im].map(|part| Interval::new(part, WITNESS_DIGITS));
        if is_real {
            Self::Real(re)
        } else {
            Self::Complex { re, im }
        }
    }
}

impl<T: fmt::Display> fmt::Display for Number<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Real(value) => value.fmt(f),
            Self::Complex { re, im } => match im.to_string().strip_prefix('-') {
                Some(size) => write!(f, "{re} - {size}*i"),
                None => write!(f, "{re} + {im}*i"),
            },
        }
    }
}

/// The names of a point's coordinates, where the last is time.
fn variables(count: usize, has_time: bool) -> Option<Vec<String>> {
    let space = (1..count).map(|index| format!("x{index}"));
    has_time.then(|| space.chain(["t".into()]).collect())
}

/// "(1, 0)", or "(1, 0), t = 2".
fn located(point: &[String], has_time: bool) -> String {
    match point.split_last().filter(|_| has_time) {
        Some((time, space)) => format!("({}), t = {time}", space.join(", ")),
        None => format!("({})", point.join(", ")),
    }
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
                has_time,
                weights,
                imaginary,
                variance,
            } => {
                let weight = |(index, re)| match imaginary.get(index) {
                    Some(im) => Number::Complex {
                        re: exact(re),
                        im: exact(im),
                    },
                    None => Number::Real(exact(re)),
                };
                Self::Points {
                    variables: variables(points.first().map_or(0, Vec::len), *has_time),
                    points: points.iter().map(decimals).collect(),
                    weights: weights.iter().enumerate().map(weight).collect(),
                    variance: Interval::new(variance, WITNESS_DIGITS),
                }
            }
            Witness::Spectral {
                variables,
                parts,
                value,
            } => Self::spectral(
                variables.clone(),
                parts,
                Interval::new(value, WITNESS_DIGITS),
            ),
            Witness::Asymmetry {
                lag,
                has_time,
                value,
                opposite,
            } => Self::Asymmetry {
                variables: variables(lag.len(), *has_time),
                lag: decimals(lag),
                value: Number::enclosed(value),
                opposite: Number::enclosed(opposite),
            },
            Witness::Section {
                function,
                dim,
                derivation,
                witness,
            } => Self::Section {
                function: function.clone(),
                dim: *dim,
                derivation: derivation.clone(),
                witness: Self::new(witness).into(),
            },
        }
    }

    fn spectral(variables: Vec<String>, parts: &[SpectralPart], value: Interval) -> Self {
        let frequency = |part: &SpectralPart| match part {
            SpectralPart::Density(omega) => Some(exact(omega)),
            _ => None,
        };
        let report = |part: &SpectralPart| match part {
            SpectralPart::Density(omega) => PartReport::Density(exact(omega)),
            SpectralPart::Atom(omega) => PartReport::Atom(omega.clone()),
            SpectralPart::Nugget => PartReport::Nugget,
        };
        match parts.iter().map(frequency).collect::<Option<Vec<_>>>() {
            Some(all) => Self::Frequencies {
                variables,
                omega: <[String; 1]>::try_from(all)
                    .map_or_else(Omega::Several, |[one]| Omega::One(one)),
                density: value,
            },
            None => Self::SingularPart {
                variables,
                parts: parts.iter().map(report).collect(),
                weight: value,
            },
        }
    }

    fn lines(&self) -> Vec<String> {
        match self {
            Self::Frequencies {
                variables,
                omega,
                density,
            } => {
                let all = match omega {
                    Omega::One(one) => std::slice::from_ref(one),
                    Omega::Several(all) => all,
                };
                let places: Vec<_> = (variables.iter().zip(all))
                    .map(|(name, omega)| format!("{name} = {omega}"))
                    .collect();
                vec![format!("f({}) lies in {density}", places.join(", "))]
            }
            Self::SingularPart {
                variables,
                parts,
                weight,
            } => {
                let place = |(name, part): (&String, &PartReport)| match part {
                    PartReport::Density(omega) => format!("density at {name} = {omega}"),
                    PartReport::Atom(omega) => format!("atom at {name} = {omega}"),
                    PartReport::Nugget => format!("nugget in {name}"),
                };
                let places: Vec<_> = variables.iter().zip(parts).map(place).collect();
                vec![format!(
                    "the spectral measure ({}) lies in {weight}",
                    places.join("; ")
                )]
            }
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
            Self::Asymmetry {
                variables,
                lag,
                value,
                opposite,
            } => vec![
                format!(
                    "at the lag {} the model lies in {value}",
                    located(lag, variables.is_some())
                ),
                format!("  and at the opposite lag in {opposite}"),
            ],
            Self::Section { dim, witness, .. } => {
                let lines = witness.lines().into_iter();
                lines
                    .map(|line| format!("for the function φ of the proof, in R^{dim}: {line}"))
                    .collect()
            }
            Self::Points {
                variables,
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
                    lines.extend(pairs.map(|(weight, point)| {
                        format!("  {weight} at {}", located(point, variables.is_some()))
                    }));
                }
                lines
            }
        }
    }
}
