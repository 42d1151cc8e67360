//! What a claim says, in its author's words.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::Instance;
use crate::formula::{Axis, Condition, Expr, Relation, Scope, Symbol};
use crate::spectrum::separable::frequency_of;
use crate::{Error, Formula, limits};

/// The names of C(0+), C′(0+), … in a statement about the origin.
pub(crate) const DERIVATIVES: [&str; 5] = ["C0", "C1", "C2", "C3", "C4"];

/// A condition that always fails. A model that is valid only if it holds is not valid.
pub(crate) const NEVER: &str = "0 > 1";

/// In each dimension, and for all real parameters that meet `given`, the assertion holds.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Statement {
    /// `None` is every dimension that has the model's coordinates.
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
        #[serde(default, skip_serializing_if = "std::ops::Not::not")]
        variogram: bool,
    },
    /// The density is in the frequency of each variable that the model has.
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

    /// The variables of the lag that the model is written in; r if it has no other.
    pub(crate) fn axes(&self) -> Vec<Axis> {
        let Some(Ok(model)) = self.model().map(Formula::strict) else {
            return Vec::new();
        };
        let mut axes: BTreeSet<Axis> = model.names().filter_map(Axis::named).collect();
        if axes.is_empty() || model.distance_alias().is_some() {
            axes.insert(Axis::Distance);
        }
        axes.into_iter().collect()
    }

    /// Whether this is about a variogram, or a model in more than r.
    pub(crate) fn is_about_field(&self) -> bool {
        matches!(
            self,
            Assertion::Admissible {
                variogram: true,
                ..
            }
        ) || self.axes().iter().any(|axis| *axis != Axis::Distance)
    }

    /// The lowest dimension that has all the model's coordinates.
    pub(crate) fn lowest_dimension(&self) -> u32 {
        let model = self.model().and_then(|text| Formula::strict(text).ok());
        model.map_or(1, |model| model.lowest_dimension())
    }

    fn frequencies(&self) -> Vec<String> {
        let name = |axis| frequency_of(axis).name().into();
        self.axes().into_iter().map(name).collect()
    }

    /// Each text but the model, with the names that the assertion binds in it.
    fn texts(&self) -> Vec<(&String, Vec<String>)> {
        use Assertion::*;
        let free = |text| (text, Vec::new());
        match self {
            Admissible { when, .. } => when.iter().map(|(_, text)| free(text)).collect(),
            Spectrum { density, .. } => vec![(density, self.frequencies())],
            Holds { statement: text }
            | Infimum { value: text, .. }
            | Grid { step: text, .. }
            | Figure {
                of: Quantity::Constant(text),
                ..
            } => vec![free(text)],
            Minimum { at, value, .. } => at.iter().chain(value).map(free).collect(),
            Origin { statement, .. } => vec![(statement, DERIVATIVES.map(String::from).into())],
            Limit {
                of,
                variable,
                to,
                value,
            } => {
                let outer = to.iter().chain([value]).map(free);
                outer.chain([(of, vec![variable.clone()])]).collect()
            }
            Figure { .. } | Zeros { .. } | Sign { .. } => Vec::new(),
        }
    }
}

pub(crate) fn require_isotropy(model: &Formula) -> Result<(), Error> {
    let is_other = |name: &&str| Axis::named(name).is_some_and(|axis| axis != Axis::Distance);
    match model.names().find(is_other) {
        Some(name) => Err(Error::new(format!(
            "this kind needs an isotropic model, a function of r alone, and this has `{name}`; \
             `admissible` and `spectrum` take it"
        ))),
        None => Ok(()),
    }
}

pub(crate) fn require_name(text: &impl AsRef<str>) -> Result<(), Error> {
    let symbols = Scope::default().expr(text.as_ref())?.symbols();
    match symbols.first().map(Symbol::name) {
        Some(name) if name == text.as_ref() && name != "d" => Ok(()),
        _ => Err(Error::new("expected the name of a variable other than d")),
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
            let formula = Formula::strict(text)?;
            names.extend(
                formula
                    .names()
                    .filter(|name| !bound.iter().any(|own| own == name))
                    .map(String::from),
            );
        }
        let mut bound: Vec<String> = Vec::new();
        if let Some(model) = self.assertion.model() {
            let model = Formula::strict(model)?;
            if !matches!(
                self.assertion,
                Assertion::Admissible { .. } | Assertion::Spectrum { .. }
            ) {
                require_isotropy(&model)?;
            }
            names.extend(model.parameters().into_iter().map(String::from));
            names.extend(model.mentions("d").then(|| "d".into()));
            let of_lag = names.iter().filter(|name| Axis::named(name).is_some());
            bound.extend(of_lag.cloned());
            bound.extend(model.distance_alias().map(String::from));
        }
        match &self.assertion {
            Assertion::Spectrum { .. } => {
                bound.extend(self.assertion.frequencies());
                if names.contains("w") && !bound.contains(&"w".into()) {
                    let own = self.assertion.frequencies().join(", ");
                    return Err(Error::new(format!(
                        "this model's density is in {own}, not w"
                    )));
                }
            }
            Assertion::Origin { .. } => bound.extend(DERIVATIVES.map(String::from)),
            Assertion::Limit { variable, .. } => {
                require_name(variable)?;
                bound.push(variable.clone());
            }
            _ => {}
        }
        if let Some(name) = bound.into_iter().find(|name| names.contains(name)) {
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

    /// Whether this name is the distance or the frequency, and so never negative. Only a claim of
    /// the kind `holds` has those among its parameters.
    pub(crate) fn is_magnitude(&self, name: &str) -> bool {
        matches!(self.assertion, Assertion::Holds { .. }) && matches!(name, "r" | "w")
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
            .filter(|name| self.is_magnitude(name))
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
            limits::dimension(dim).is_ok()
                && dim >= self.assertion.lowest_dimension()
                && self.dims.as_ref().is_none_or(|d| d.contains(&dim))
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
