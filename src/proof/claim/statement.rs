//! What a claim says, in its author's words, and what that means at an instance.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use rug::Rational;
use rug::ops::Pow;
use serde::{Deserialize, Serialize};

use crate::formula::{Condition, Expr, Relation, Scope};
use crate::{Error, Formula, limits};

/// The names of C(0+), C′(0+), … in a statement about the origin.
pub(crate) const DERIVATIVES: [&str; 5] = ["C0", "C1", "C2", "C3", "C4"];

/// In each dimension, and for all real parameters that meet `given`, the assertion holds.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Statement {
    /// `None` is every dimension.
    pub(crate) dims: Option<Vec<u32>>,
    pub(crate) given: Vec<String>,
    pub(crate) assertion: Assertion,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case", deny_unknown_fields)]
pub(crate) enum Assertion {
    /// The model is valid: always, or in this relation to a condition.
    Admissible {
        model: String,
        when: Option<(Direction, String)>,
    },
    Spectrum {
        model: String,
        density: String,
    },
    Holds {
        statement: String,
    },
    /// Alone among the kinds, this is about all instances together. At one it is a lower bound.
    Infimum {
        model: String,
        value: String,
    },
    Figure {
        printed: String,
        of: Quantity,
    },
    /// The least value on r ≥ 0 is taken at `at`, and is `value`.
    Minimum {
        model: String,
        at: Option<String>,
        value: Option<String>,
    },
    /// The number of distinct zeros on r > 0.
    Zeros {
        model: String,
        count: usize,
    },
    Sign {
        model: String,
        is: Sign,
    },
    /// A condition on [`DERIVATIVES`].
    Origin {
        model: String,
        statement: String,
    },
    /// The limit as `variable` falls to `to`, or grows without bound if that is `None`.
    Limit {
        of: String,
        variable: String,
        to: Option<String>,
        value: String,
    },
    /// The model's matrix on a cubic grid with `points` a side is positive semidefinite.
    Grid {
        model: String,
        points: u32,
        step: String,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Direction {
    Iff,
    If,
    OnlyIf,
}

impl Direction {
    /// The validity that is claimed where the condition has this truth, if any is.
    pub(crate) fn demands(self, condition: bool) -> Option<bool> {
        match (self, condition) {
            (Direction::If, false) | (Direction::OnlyIf, true) => None,
            _ => Some(condition),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Sign {
    Positive,
    NegativeSomewhere,
}

/// What a printed figure stands for: a constant, or a feature of a model.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Quantity {
    Constant(String),
    Minimum(String),
    Argmin(String),
    FirstZero(String),
}

impl Assertion {
    pub(crate) fn model(&self) -> Option<&str> {
        use Assertion::*;
        match self {
            Holds { .. }
            | Limit { .. }
            | Figure {
                of: Quantity::Constant(_),
                ..
            } => None,
            Admissible { model, .. }
            | Spectrum { model, .. }
            | Infimum { model, .. }
            | Minimum { model, .. }
            | Zeros { model, .. }
            | Sign { model, .. }
            | Origin { model, .. }
            | Grid { model, .. }
            | Figure {
                of: Quantity::Minimum(model) | Quantity::Argmin(model) | Quantity::FirstZero(model),
                ..
            } => Some(model),
        }
    }

    /// Each text but the model, with the names that the assertion binds in it.
    fn texts(&self) -> Vec<(&String, Vec<&str>)> {
        use Assertion::*;
        let free = |text| (text, Vec::new());
        match self {
            Admissible { when, .. } => when.iter().map(|(_, text)| free(text)).collect(),
            Spectrum { density, .. } => vec![(density, vec!["w"])],
            Holds { statement: text }
            | Infimum { value: text, .. }
            | Grid { step: text, .. }
            | Figure {
                of: Quantity::Constant(text),
                ..
            } => vec![free(text)],
            Minimum { at, value, .. } => at.iter().chain(value).map(free).collect(),
            Origin { statement, .. } => vec![(statement, DERIVATIVES.to_vec())],
            Limit {
                of,
                variable,
                to,
                value,
            } => {
                let outer = to.iter().chain([value]).map(free);
                outer.chain([(of, vec![variable.as_str()])]).collect()
            }
            Figure { .. } | Zeros { .. } | Sign { .. } => Vec::new(),
        }
    }
}

/// The variables that a statement ranges over.
pub(crate) struct Variables {
    pub(crate) parameters: Vec<String>,
    /// Whether the statement depends on the dimension at all.
    pub(crate) dimension: bool,
}

impl Statement {
    pub(crate) fn variables(&self) -> Result<Variables, Error> {
        let mut names = BTreeSet::new();
        let given = self.given.iter().map(|text| (text, Vec::new()));
        for (text, bound) in given.chain(self.assertion.texts()) {
            let formula = Formula::parse(text)?;
            names.extend(
                formula
                    .names()
                    .filter(|name| !bound.contains(name))
                    .map(String::from),
            );
        }
        let mut bound = Vec::new();
        if let Some(model) = self.assertion.model() {
            let model = Formula::parse(model)?;
            names.extend(model.parameters().into_iter().map(String::from));
            names.extend(model.mentions("d").then(|| "d".into()));
            bound.push("r");
            bound.extend(model.distance_alias());
        }
        match &self.assertion {
            Assertion::Spectrum { .. } => bound.push("w"),
            Assertion::Origin { .. } => bound.extend(DERIVATIVES),
            Assertion::Limit { variable, .. } => bound.push(variable),
            _ => {}
        }
        if let Some(name) = bound.into_iter().find(|name| names.contains(*name)) {
            let message =
                format!("`{name}` is this claim's own variable and cannot be a parameter");
            return Err(Error::new(message));
        }
        let dimension = names.remove("d")
            || matches!(
                self.assertion,
                Assertion::Admissible { .. } | Assertion::Spectrum { .. } | Assertion::Grid { .. }
            );
        names.retain(|name| !matches!(name.as_str(), "pi" | "e" | "i"));
        Ok(Variables {
            parameters: names.into_iter().collect(),
            dimension,
        })
    }

    /// `given` in `scope`, and that a distance or frequency among `parameters` is not negative.
    pub(crate) fn hypotheses<'a>(
        &self,
        scope: &Scope,
        parameters: impl IntoIterator<Item = &'a String>,
    ) -> Result<Condition, Error> {
        let mut parts: Vec<Condition> = self
            .given
            .iter()
            .map(|text| scope.condition(text))
            .collect::<Result<_, _>>()?;
        for name in parameters
            .into_iter()
            .filter(|name| matches!(name.as_str(), "r" | "w"))
        {
            parts.push(Condition::Compare(
                scope.expr(name)?,
                Relation::GreaterEq,
                Expr::int(0),
            ));
        }
        Ok(Condition::And(parts))
    }

    /// Whether the hypotheses hold at an instance, exactly. They do not where they are undefined.
    pub(crate) fn applies(&self, instance: &Instance) -> Option<bool> {
        self.hypotheses(&instance.scope(), instance.values.keys())
            .ok()?
            .truth()
    }

    /// All the instances there are, for a statement with no parameters and listed dimensions.
    pub(crate) fn cases(&self) -> Option<Vec<Instance>> {
        let variables = self
            .variables()
            .ok()
            .filter(|found| found.parameters.is_empty())?;
        let case = |dim| Instance {
            dim,
            values: BTreeMap::new(),
        };
        match variables.dimension {
            true => Some(
                self.dims
                    .as_ref()?
                    .iter()
                    .map(|dim| case(Some(*dim)))
                    .collect(),
            ),
            false => Some(vec![case(None)]),
        }
    }

    /// Whether `instance` gives a real value to exactly the variables, in a stated dimension.
    pub(crate) fn ranges_over(&self, instance: &Instance) -> bool {
        let stated = |dim: u32| {
            limits::dimension(dim).is_ok() && self.dims.as_ref().is_none_or(|d| d.contains(&dim))
        };
        self.variables().is_ok_and(|variables| {
            instance.values.keys().eq(&variables.parameters)
                && instance
                    .values
                    .values()
                    .all(|value| value.0.sign().is_some())
                && instance.dim.map_or(!variables.dimension, stated)
        })
    }
}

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
            Formula::parse(model)?,
            |formula, (name, value)| match formula.mentions(name) {
                true => formula.set(name, &value.0.to_string()),
                false => Ok(formula),
            },
        )
    }

    /// The model as a function of r.
    pub(crate) fn model(&self, model: &str) -> Result<Expr, Error> {
        self.formula(model)?.model(self.dim())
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
