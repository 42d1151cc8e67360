//! The certificate: a statement, and the hints from which the checker proves it.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use serde::{Deserialize, Serialize};

use super::field::FieldArgument;
use super::{Refutation, Theorem, Validity};
use crate::formula::{Expr, Field, Role};
use crate::{Error, Formula, limits};

const SCHEMA: u32 = 1;

/// A proof that can be saved, and replayed by [`recheck`](crate::recheck) without any search.
///
/// Holding one proves nothing: it is a claim until the checker has accepted it.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Certificate {
    schema: u32,
    pub(super) statement: Statement,
    pub(super) rests_on: BTreeSet<Theorem>,
    pub(super) proof: Argument,
}

/// What a certificate claims.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Statement {
    formula: String,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    parameters: BTreeMap<String, String>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    variogram: bool,
    pub(super) dim: Dim,
    pub(super) verdict: Claimed,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Claimed {
    Valid,
    Invalid,
}

/// One dimension, or all at once.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Dim {
    All,
    #[serde(untagged)]
    Of(u32),
}

/// What a search hands to the checker.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(untagged)]
pub(crate) enum Argument {
    /// Each is enough alone; all are checked.
    Invalid(Vec<Refutation>),
    Valid(Validity),
    Field(FieldArgument),
}

impl Argument {
    pub(super) fn claims(&self) -> Claimed {
        match self {
            Argument::Valid(_) => Claimed::Valid,
            Argument::Invalid(_) => Claimed::Invalid,
            Argument::Field(argument) => argument.claims(),
        }
    }
}

impl Dim {
    pub(crate) fn finite(self) -> Option<u32> {
        match self {
            Dim::All => None,
            Dim::Of(dim) => Some(dim),
        }
    }

    /// The function of the whole lag that a formula stands for here. A proof for every dimension is
    /// checked in the lowest that has the formula's coordinates.
    pub(crate) fn field(self, formula: &Formula) -> Result<Field, Error> {
        match self {
            Dim::Of(dim) => formula.field(dim),
            Dim::All if formula.mentions("d") => {
                Err(Error::new("a formula with `d` needs a dimension"))
            }
            Dim::All => formula.field(formula.lowest_dimension()),
        }
    }

    /// The model that a formula stands for here.
    pub(crate) fn model(self, formula: &Formula) -> Result<Expr, Error> {
        match self {
            Dim::All if formula.mentions("d") => {
                Err(Error::new("a formula with `d` needs a dimension"))
            }
            _ => formula.model(self.finite().unwrap_or(1)),
        }
    }
}

impl fmt::Display for Dim {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Dim::All => f.write_str("every dimension"),
            Dim::Of(dim) => write!(f, "R^{dim}"),
        }
    }
}

impl Statement {
    pub(super) fn formula(&self) -> Result<Formula, Error> {
        let parsed = Formula::strict(&self.formula)?;
        let read = if self.variogram {
            parsed.into_variogram()
        } else {
            parsed
        };
        self.parameters
            .iter()
            .try_fold(read, |formula, (name, value)| formula.assign(name, value))
    }
}

impl Certificate {
    /// A certificate whose theorems the checker has yet to fill in.
    pub(super) fn draft(formula: &Formula, dim: Dim, proof: Argument) -> Self {
        let statement = Statement {
            formula: formula.clean_text().into(),
            parameters: formula
                .values()
                .map(|(name, value)| (name.into(), value.into()))
                .collect(),
            variogram: formula.role() == Role::Variogram,
            dim,
            verdict: proof.claims(),
        };
        Self {
            schema: SCHEMA,
            statement,
            rests_on: BTreeSet::new(),
            proof,
        }
    }

    /// The certificate as JSON, with every number exact.
    pub fn to_json(&self) -> String {
        // Only a map with keys that are not strings could fail, and there is none.
        serde_json::to_string_pretty(self).unwrap_or_default() + "\n"
    }

    /// Reads what [`Certificate::to_json`] wrote. This does not check the proof.
    pub fn from_json(text: &str) -> Result<Self, Error> {
        #[derive(Deserialize)]
        struct Header {
            schema: u32,
            proof: serde_json::Value,
        }
        let malformed = |error| Error::new(format!("this is not a certificate: {error}"));
        vet_json(text)?;
        let header: Header = serde_json::from_str(text).map_err(malformed)?;
        if header.schema != SCHEMA {
            return Err(Error::new(format!(
                "this certificate has schema {}, and this release reads schema {SCHEMA}",
                header.schema
            )));
        }
        serde_json::from_str(text).map_err(|error| {
            // Of a proof that fits neither form, serde says no more than that; the parts say why.
            let detail = match header.proof {
                list @ serde_json::Value::Array(_) => Vec::<Refutation>::deserialize(list).err(),
                rule if rule.get("rule").is_some() => Validity::deserialize(rule).err(),
                other => FieldArgument::deserialize(other).err(),
            };
            malformed(detail.unwrap_or(error))
        })
    }
}

/// Refuses text that is not JSON, or that has too many parts to hold in memory.
pub(super) fn vet_json(text: &str) -> Result<(), Error> {
    if let Err(error) = serde_json::from_str::<serde::de::IgnoredAny>(text) {
        let line = text.lines().nth(error.line().saturating_sub(1));
        let plain = Error::new(error.to_string());
        let cause = match plain.clone().or_lookalike(line.unwrap_or_default()) {
            same if same == plain => same,
            other => other.within(format!("line {}", error.line())),
        };
        return Err(cause.within("this is not a certificate"));
    }
    let mut signs = text.bytes().filter(|byte| b",:[]{}".contains(byte));
    match signs.nth(limits::FILE_TOKENS) {
        None => Ok(()),
        Some(_) => Err(Error::new(
            "the certificate is past the limit of 4,000,000 commas, colons and brackets",
        )),
    }
}
