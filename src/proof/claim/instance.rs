//! Exact values for the variables of a claim, and the figures that it prints.

use std::collections::BTreeMap;
use std::fmt;

use rug::Rational;
use rug::ops::Pow;
use serde::{Deserialize, Serialize};

use super::Assertion;
use crate::formula::{Expr, Scope};
use crate::{Error, Formula};

/// An exact constant, saved as a formula.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub(crate) struct Exact(pub(crate) Expr);

impl TryFrom<String> for Exact {
    type Error = Error;

    fn try_from(text: String) -> Result<Self, Error> {
        Expr::constant(&text).map(Self)
    }
}

impl From<Exact> for String {
    fn from(value: Exact) -> Self {
        value.0.to_string()
    }
}

impl From<Rational> for Exact {
    fn from(value: Rational) -> Self {
        Self(value.into())
    }
}

/// Exact values for the variables of a statement.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Instance {
    pub(crate) dim: Option<u32>,
    pub(crate) values: BTreeMap<String, Exact>,
}

impl Instance {
    pub(crate) fn scope(&self) -> Scope {
        let dim = self.dim.map(|dim| ("d", Expr::int(dim.into())));
        let values = self
            .values
            .iter()
            .map(|(name, value)| (name.as_str(), value.0.clone()));
        values
            .chain(dim)
            .fold(Scope::default(), |scope, (name, value)| {
                scope.with(name, value)
            })
    }

    /// The dimension, or 1 where it plays no part.
    pub(crate) fn dim(&self) -> u32 {
        self.dim.unwrap_or(1)
    }

    /// The model with its parameters set.
    pub(crate) fn formula(&self, model: &str) -> Result<Formula, Error> {
        self.values.iter().try_fold(
            Formula::strict(model)?,
            |formula, (name, value)| match formula.mentions(name) {
                true => formula.assign(name, &value.0.to_string()),
                false => Ok(formula),
            },
        )
    }

    /// The assertion's model with its parameters set, as a covariance or as a variogram.
    pub(crate) fn subject(&self, assertion: &Assertion) -> Result<Formula, Error> {
        let text = assertion
            .model()
            .ok_or_else(|| Error::new("the claim has no model"))?;
        let formula = self.formula(text)?;
        Ok(match assertion {
            Assertion::Admissible {
                variogram: true, ..
            } => formula.into_variogram(),
            _ => formula,
        })
    }

    /// The model as a function of r, if it is proved to be defined as it was written.
    pub(crate) fn model(&self, model: &str) -> Result<Expr, Error> {
        let formula = self.formula(model)?;
        match formula.is_defined(Some(self.dim()))? {
            true => formula.model(self.dim()),
            false => Err(Error::new(
                "a part of the model is not proved to be defined",
            )),
        }
    }
}

impl fmt::Display for Instance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let dim = self.dim.map(|dim| format!("d = {dim}"));
        let values = self
            .values
            .iter()
            .map(|(name, value)| format!("{name} = {}", value.0));
        f.write_str(&dim.into_iter().chain(values).collect::<Vec<_>>().join(", "))
    }
}

/// A printed decimal: its value, and the unit of its last digit.
pub(crate) struct Printed {
    pub(crate) value: Rational,
    pub(crate) unit: Rational,
}

impl Printed {
    pub(crate) fn parse(text: &str) -> Result<Self, Error> {
        let read = || {
            let text = text.trim().replace('−', "-");
            let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((&text, "0"));
            let places = digits
                .split_once('.')
                .map_or(0, |(_, fraction)| fraction.len());
            let plain = |c: char| c.is_ascii_digit() || c == '.';
            digits
                .strip_prefix(['-', '+'])
                .unwrap_or(digits)
                .chars()
                .all(plain)
                .then_some(())?;
            let last =
                i32::from(exponent.parse::<i16>().ok()?) - i32::from(i16::try_from(places).ok()?);
            let value = Expr::constant(&text).ok()?.as_rational()?.clone();
            Some(Self {
                value,
                unit: Rational::from(10).pow(last),
            })
        };
        read().ok_or_else(|| Error::new("expected a decimal number, such as \"-0.135\""))
    }

    /// The closed interval of the numbers that round to this one; a tie may go either way.
    pub(crate) fn interval(&self) -> (Rational, Rational) {
        let half = self.unit.clone() / 2;
        (self.value.clone() - &half, self.value.clone() + half)
    }
}
