//! What must be proved for a claim to hold: a list of goals, each in its context.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::assertion::List;
use super::{Context, Fact, Point, Signs};
use crate::Formula;
use crate::budget::Budget;
use crate::formula::{Axis, Condition, Expr, Scope, Symbol};
use crate::proof::checker::{Checked, Rejection, ensure, need, quoted};
use crate::proof::claim::{Assertion, Statement};

/// What is to be shown at every point of a context. A model is a function of r > 0, and of t and
/// the coordinates where they are not 0; elsewhere it takes its limit.
#[derive(Clone, Debug)]
pub(crate) enum Goal {
    Sign(Fact),
    /// A value, perhaps complex, is 0.
    Identity(Expr),
    /// For some positive values of the variables.
    NegativeSomewhere {
        value: Expr,
        variables: Vec<Symbol>,
    },
    Limit {
        of: Expr,
        x: Symbol,
        to: Point,
        value: Expr,
        /// What must hold near the limit for the function, as it was written, to be defined.
        needs: Vec<Fact>,
    },
    Valid {
        model: Expr,
        dim: Expr,
    },
    Invalid {
        model: Expr,
        dim: Expr,
    },
    /// At positive frequencies.
    Density {
        model: Expr,
        axes: Vec<Axis>,
        dim: Expr,
        density: Expr,
    },
    /// The model stays strictly above the bound, at r = 0 too.
    Above {
        model: Expr,
        dim: Expr,
        bound: Expr,
    },
}

impl Goal {
    /// That the context has no points.
    pub(crate) fn absurd() -> Self {
        Goal::Sign(Fact::new(Expr::int(1), Signs::ZERO))
    }

    /// The variables that the goal itself ranges over.
    pub(crate) fn bound(&self) -> &[Symbol] {
        match self {
            Goal::NegativeSomewhere { variables, .. } => variables,
            Goal::Limit { x, .. } => std::slice::from_ref(x),
            _ => &[],
        }
    }

    pub(super) fn binds(&self, symbol: &Symbol) -> bool {
        self.bound().iter().any(|x| x.name() == symbol.name())
    }

    pub(crate) fn map(&self, image: &impl Fn(&Expr) -> Expr) -> Self {
        match self {
            Goal::Sign(fact) => Goal::Sign(Fact::new(image(&fact.value), fact.signs)),
            Goal::Identity(value) => Goal::Identity(image(value)),
            Goal::NegativeSomewhere { value, variables } => Goal::NegativeSomewhere {
                value: image(value),
                variables: variables.clone(),
            },
            Goal::Limit {
                of,
                x,
                to,
                value,
                needs,
            } => {
                let to = if let Point::At(end) = to {
                    Point::At(image(end))
                } else {
                    to.clone()
                };
                Goal::Limit {
                    of: image(of),
                    x: x.clone(),
                    to,
                    value: image(value),
                    needs: needs
                        .iter()
                        .map(|own| Fact::new(image(&own.value), own.signs))
                        .collect(),
                }
            }
            Goal::Valid { model, dim } => Goal::Valid {
                model: image(model),
                dim: image(dim),
            },
            Goal::Invalid { model, dim } => Goal::Invalid {
                model: image(model),
                dim: image(dim),
            },
            Goal::Density {
                model,
                axes,
                dim,
                density,
            } => Goal::Density {
                model: image(model),
                axes: axes.clone(),
                dim: image(dim),
                density: image(density),
            },
            Goal::Above { model, dim, bound } => Goal::Above {
                model: image(model),
                dim: image(dim),
                bound: image(bound),
            },
        }
    }
}

/// A goal, with a line that introduces it; none for a side condition.
pub(crate) struct Obligation<'a> {
    pub(crate) title: Option<String>,
    pub(crate) context: Context<'a>,
    pub(crate) goal: Goal,
}

/// Parameters and a distance, as functions of `epsilon` > 0 and the dimension, along which a model
/// approaches its infimum as `epsilon` falls to 0.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Path(pub(crate) BTreeMap<String, Expr>);

impl Path {
    pub(crate) fn epsilon() -> Symbol {
        Symbol::positive("epsilon")
    }
}

/// One claim in one dimension, or in all with d as a symbol.
pub(crate) struct Reading<'a> {
    pub(super) claim: &'a Statement,
    parameters: Vec<String>,
    scope: Scope,
    pub(super) dim: Expr,
    /// The symbols, and the least that d can be.
    blank: Context<'a>,
    pub(super) heading: String,
}

pub(super) fn alternatives(condition: &Condition, holds: bool) -> Checked<Vec<Vec<Fact>>> {
    need(
        Fact::alternatives(condition, holds),
        "a condition has too many alternatives",
    )
}

/// Goals that together give a condition. Each alternative of its negation must be impossible: one
/// fact of it fails wherever the others hold.
pub(super) fn goals_for<'a>(
    context: &Context<'a>,
    condition: &Condition,
) -> Checked<Vec<(Context<'a>, Goal)>> {
    let one = |mut facts: Vec<Fact>| match facts.pop() {
        Some(last) if facts.is_empty() => (context.clone(), Goal::Sign(last.negation())),
        Some(last) => (context.assuming(facts), Goal::Sign(last.negation())),
        None => (context.clone(), Goal::absurd()),
    };
    Ok(alternatives(condition, false)?
        .into_iter()
        .map(one)
        .collect())
}

impl<'a> Reading<'a> {
    pub(crate) fn all(claim: &'a Statement, budget: &'a Budget) -> Checked<Vec<Self>> {
        let variables = claim.variables().map_err(Rejection::new)?;
        let listed = claim.dims.as_ref().filter(|_| variables.dimension);
        let dims = listed.map_or(vec![None], |dims| dims.iter().copied().map(Some).collect());
        let reading = |dim: Option<u32>| {
            let d = Symbol::positive("d");
            let mut symbols: Vec<Symbol> = variables
                .parameters
                .iter()
                .map(|name| Symbol::real(name))
                .collect();
            let scope = symbols.iter().fold(Scope::default(), |scope, symbol| {
                scope.with(symbol.name(), symbol.expr())
            });
            let is_free = dim.is_none() && variables.dimension;
            symbols.extend(is_free.then(|| d.clone()));
            let lowest = i64::from(claim.assertion.lowest_dimension());
            let blank = Context::new(symbols, budget)
                .assuming(is_free.then(|| Fact::new(d.expr() - lowest, Signs::NONNEGATIVE)));
            let heading = dim
                .filter(|_| listed.is_some_and(|dims| dims.len() > 1))
                .map(|dim| format!("In `d = {dim}`. "))
                .unwrap_or_default();
            let dim = if is_free {
                d.expr()
            } else {
                Expr::int(dim.unwrap_or(1).into())
            };
            Self {
                claim,
                parameters: variables.parameters.clone(),
                scope: scope.with("d", dim.clone()),
                dim,
                blank,
                heading,
            }
        };
        Ok(dims.into_iter().map(reading).collect())
    }

    fn hypotheses(&self, scope: &Scope) -> Checked<Condition> {
        let condition = self
            .claim
            .hypotheses(scope, &self.parameters)
            .map_err(Rejection::new)?;
        let is_complex =
            |text: &String| Formula::strict(text).is_ok_and(|formula| formula.mentions("i"));
        ensure(
            !self.claim.given.iter().any(is_complex),
            "a hypothesis is not real",
        )
        .map(|()| condition)
    }

    /// One context for each alternative of the hypotheses. A hypothesis holds only where it is
    /// defined, but its parts need not be real.
    pub(crate) fn contexts(&self) -> Checked<Vec<Context<'a>>> {
        Ok(alternatives(&self.hypotheses(&self.scope)?, true)?
            .into_iter()
            .map(|facts| self.blank.assuming(facts.iter().map(Fact::as_hypothesis)))
            .collect())
    }

    /// What the claim's names stand for.
    pub(crate) fn scope(&self) -> &Scope {
        &self.scope
    }

    pub(crate) fn parameters(&self) -> &[String] {
        &self.parameters
    }

    /// Everything that the claim asserts. An infimum also needs its `sharpness`.
    pub(crate) fn obligations(&self) -> Checked<Vec<Obligation<'a>>> {
        let mut all = Vec::new();
        for context in self.contexts()? {
            let mut list = List {
                reading: self,
                scope: self.scope.clone(),
                context,
                found: Vec::new(),
            };
            list.assertion()?;
            all.extend(list.found);
        }
        Ok(all)
    }

    /// That the path stays within the hypotheses, and that the model tends to the infimum along it.
    pub(crate) fn sharpness(&self, path: &Path) -> Checked<Vec<Obligation<'a>>> {
        let Assertion::Infimum { model, value } = &self.claim.assertion else {
            return Ok(Vec::new());
        };
        let epsilon = Path::epsilon();
        let only_d = self
            .blank
            .symbols()
            .filter(|symbol| symbol.name() == "d")
            .cloned();
        let free = Context::new(only_d, self.blank.budget()).assuming(self.blank.cores().to_vec());
        let context = free.with_symbol(&epsilon);
        let along = |name: &str| {
            super::step::smooth(
                &context,
                need(path.0.get(name), "the path leaves out a parameter")?,
            )
        };
        let scope = self
            .parameters
            .iter()
            .try_fold(self.scope.clone(), |scope, name| {
                Checked::Ok(scope.with(name, along(name)?))
            })?;
        let distance = along("r")?;
        let mut list = List {
            reading: self,
            scope,
            context: context.clone(),
            found: Vec::new(),
        };
        for text in &self.claim.given {
            list.require(text, &list.scope.clone(), &context)?;
        }
        list.side_condition(&self.hypotheses(&list.scope)?, &context)?;
        list.found.push(Obligation {
            title: None,
            context,
            goal: Goal::Sign(Fact::new(distance.clone(), Signs::POSITIVE)),
        });
        let (of, value) = (
            list.model(model)?.subs(&Symbol::r(), &distance),
            self.scope.expr(value).map_err(Rejection::new)?,
        );
        ensure(
            value.symbols().iter().all(|symbol| symbol.name() == "d"),
            "the infimum depends on a parameter",
        )?;
        let values: Vec<String> = path
            .0
            .iter()
            .map(|(name, value)| format!("`{name} = {}`", quoted(value)))
            .collect();
        let title = format!(
            "{}The bound is approached as `epsilon` falls to 0, at {}, which meet the hypotheses.",
            self.heading,
            values.join(", ")
        );
        list.found.push(Obligation {
            title: Some(title),
            context: free,
            goal: Goal::Limit {
                of,
                x: epsilon,
                to: Point::Zero,
                value,
                needs: Vec::new(),
            },
        });
        Ok(list.found)
    }
}
