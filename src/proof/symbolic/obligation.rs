//! What must be proved for a claim to hold: a list of goals, each in its context.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::limit::Asymptotics;
use super::{Context, Fact, Point, Signs};
use crate::Formula;
use crate::budget::Budget;
use crate::formula::{Condition, Expr, Scope, Symbol};
use crate::proof::checker::{Checked, Rejection, brief, ensure, need};
use crate::proof::claim::{Assertion, DERIVATIVES, Sign, Statement};

/// What is to be shown at every point of a context. A model is a function of r > 0.
#[derive(Clone, Debug)]
pub(crate) enum Goal {
    Sign(Fact),
    /// For some x > 0.
    NegativeSomewhere {
        value: Expr,
        x: Symbol,
    },
    Limit {
        of: Expr,
        x: Symbol,
        to: Point,
        value: Expr,
    },
    Valid {
        model: Expr,
        dim: Expr,
    },
    Invalid {
        model: Expr,
        dim: Expr,
    },
    Density {
        model: Expr,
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

    /// The variable that the goal itself ranges over.
    pub(crate) fn bound(&self) -> Option<&Symbol> {
        match self {
            Goal::NegativeSomewhere { x, .. } | Goal::Limit { x, .. } => Some(x),
            _ => None,
        }
    }

    pub(super) fn binds(&self, symbol: &Symbol) -> bool {
        self.bound().is_some_and(|x| x.name() == symbol.name())
    }

    pub(crate) fn map(&self, image: &impl Fn(&Expr) -> Expr) -> Self {
        match self {
            Goal::Sign(fact) => Goal::Sign(Fact::new(image(&fact.value), fact.signs)),
            Goal::NegativeSomewhere { value, x } => Goal::NegativeSomewhere {
                value: image(value),
                x: x.clone(),
            },
            Goal::Limit { of, x, to, value } => {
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
                dim,
                density,
            } => Goal::Density {
                model: image(model),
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
    claim: &'a Statement,
    parameters: Vec<String>,
    scope: Scope,
    dim: Expr,
    /// The symbols, and that d ≥ 1.
    blank: Context<'a>,
    heading: String,
}

fn alternatives(condition: &Condition, holds: bool) -> Checked<Vec<Vec<Fact>>> {
    need(
        Fact::alternatives(condition, holds),
        "a condition has too many alternatives",
    )
}

/// Goals that together give a condition. Each alternative of its negation must be impossible: one
/// fact of it fails wherever the others hold.
fn goals_for<'a>(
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

fn listed(facts: &[Fact]) -> String {
    facts
        .iter()
        .map(|fact| format!("`{fact}`"))
        .collect::<Vec<_>>()
        .join(" and ")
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
            let blank = Context::new(symbols, budget)
                .assuming(is_free.then(|| Fact::new(d.expr() - 1, Signs::NONNEGATIVE)));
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
            |text: &String| Formula::parse(text).is_ok_and(|formula| formula.mentions("i"));
        ensure(
            !self.claim.given.iter().any(is_complex),
            "a hypothesis is not real",
        )
        .map(|()| condition)
    }

    /// One context for each alternative of the hypotheses. A hypothesis holds only where it is real
    /// and defined.
    pub(crate) fn contexts(&self) -> Checked<Vec<Context<'a>>> {
        Ok(alternatives(&self.hypotheses(&self.scope)?, true)?
            .into_iter()
            .map(|facts| self.blank.assuming(facts))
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
                Ok(scope.with(name, along(name)?))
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
            .map(|(name, value)| format!("`{name} = {}`", brief(value)))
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
            },
        });
        Ok(list.found)
    }
}

/// The obligations under one alternative of the hypotheses.
struct List<'r, 'a> {
    reading: &'r Reading<'a>,
    scope: Scope,
    context: Context<'a>,
    found: Vec<Obligation<'a>>,
}

impl<'a> List<'_, 'a> {
    fn push(&mut self, title: impl std::fmt::Display, context: Context<'a>, goal: Goal) {
        self.found.push(Obligation {
            title: Some(format!("{}{title}", self.reading.heading)),
            context,
            goal,
        });
    }

    fn side_condition(&mut self, condition: &Condition, context: &Context<'a>) -> Checked {
        let goals = goals_for(context, condition)?.into_iter();
        self.found.extend(goals.map(|(context, goal)| Obligation {
            title: None,
            context,
            goal,
        }));
        Ok(())
    }

    /// Adds the side conditions of a text.
    fn require(&mut self, text: &str, scope: &Scope, context: &Context<'a>) -> Checked {
        let mut seen = Vec::new();
        for condition in scope.requirements(text).map_err(Rejection::new)? {
            if !seen.contains(&condition) {
                self.side_condition(&condition, context)?;
                seen.push(condition);
            }
        }
        Ok(())
    }

    /// An expression in the parameters, and perhaps in one more variable.
    fn expr(&mut self, text: &str, variable: Option<&Symbol>) -> Checked<Expr> {
        let context =
            variable.map_or_else(|| self.context.clone(), |x| self.context.with_symbol(x));
        self.require(text, &self.scope.clone(), &context)?;
        self.scope.expr(text).map_err(Rejection::new)
    }

    fn model(&mut self, text: &str) -> Checked<Expr> {
        let r = Symbol::r();
        let formula = Formula::parse(text).map_err(Rejection::new)?;
        let scope = formula
            .distance_alias()
            .map_or(self.scope.clone(), |alias| {
                self.scope.clone().with(alias, r.expr())
            });
        let within = self.context.with_symbol(&r);
        self.require(text, &scope, &within)?;
        let model = scope.expr(text).map_err(Rejection::new)?;
        ensure(
            !within.read(&model).is_undefined(),
            "the model is not a function of the distance alone",
        )
        .map(|()| model)
    }

    /// A model with no `if`, so that its value at 0 is its limit there.
    fn plain_model(&mut self, text: &str) -> Checked<Expr> {
        let model = self.model(text)?;
        ensure(
            !model.any(&|part| matches!(part.node(), crate::formula::Node::If(..))),
            "the model has cases",
        )
        .map(|()| model)
    }

    fn condition(&mut self, text: &str, scope: &Scope) -> Checked<Condition> {
        self.require(text, scope, &self.context.clone())?;
        scope.condition(text).map_err(Rejection::new)
    }

    fn holds(&mut self, condition: &Condition) -> Checked {
        for (context, goal) in goals_for(&self.context, condition)? {
            let Goal::Sign(fact) = &goal else { continue };
            self.push(format!("To show: `{fact}`."), context, goal.clone());
        }
        Ok(())
    }

    fn everywhere(&mut self, title: &str, value: Expr, signs: Signs) {
        self.push(
            title,
            self.context.with_symbol(&Symbol::r()),
            Goal::Sign(Fact::new(value, signs)),
        );
    }

    fn somewhere(&mut self, title: &str, value: Expr) {
        self.push(
            title,
            self.context.clone(),
            Goal::NegativeSomewhere {
                value,
                x: Symbol::r(),
            },
        );
    }

    fn at_origin(&self, function: &Expr) -> Checked<Expr> {
        let r = Symbol::r();
        need(
            Asymptotics::new(&self.context, &r).limit(function, &r, &Point::Zero),
            "a limit at the origin is not known",
        )
    }

    fn assertion(&mut self) -> Checked {
        let (r, dim) = (Symbol::r(), self.reading.dim.clone());
        match &self.reading.claim.assertion {
            Assertion::Holds { statement } => {
                let condition = self.condition(statement, &self.scope.clone())?;
                self.holds(&condition)?;
            }
            Assertion::Admissible { model, when } => {
                let model = self.model(model)?;
                let Some((direction, text)) = when else {
                    self.push(
                        "The model is valid.",
                        self.context.clone(),
                        Goal::Valid { model, dim },
                    );
                    return Ok(());
                };
                let condition = self.condition(text, &self.scope.clone())?;
                for valid in [true, false]
                    .into_iter()
                    .filter(|holds| direction.demands(*holds).is_some())
                {
                    let (model, dim) = (model.clone(), dim.clone());
                    let (word, goal) = if valid {
                        ("valid", Goal::Valid { model, dim })
                    } else {
                        ("invalid", Goal::Invalid { model, dim })
                    };
                    for facts in alternatives(&condition, valid)? {
                        self.push(
                            format!("Where {}, the model is {word}.", listed(&facts)),
                            self.context.assuming(facts),
                            goal.clone(),
                        );
                    }
                }
            }
            Assertion::Spectrum { model, density } => {
                let goal = Goal::Density {
                    model: self.model(model)?,
                    dim,
                    density: self.expr(density, Some(&Symbol::w()))?,
                };
                self.push(
                    "The formula is the model's density.",
                    self.context.clone(),
                    goal,
                );
            }
            Assertion::Infimum { model, value } => {
                let goal = Goal::Above {
                    model: self.plain_model(model)?,
                    dim,
                    bound: self.expr(value, None)?,
                };
                self.push(
                    "The model stays strictly above the value, so that no parameters attain it.",
                    self.context.clone(),
                    goal,
                );
            }
            Assertion::Limit {
                of,
                variable,
                to,
                value,
            } => {
                // No certificate can write this name. The leading term shows that what depends on it
                // is defined near the limit.
                let x = Symbol::real(&format!("{variable}'"));
                let scope = self.scope.clone().with(variable, x.expr());
                for condition in scope.requirements(of).map_err(Rejection::new)? {
                    if matches!(&condition, Condition::Compare(value, ..) if !value.has(&x)) {
                        self.side_condition(&condition, &self.context.clone())?;
                    }
                }
                let of = scope.expr(of).map_err(Rejection::new)?;
                ensure(
                    !of.any(&|part| *part == Expr::i()),
                    "the function is not real",
                )?;
                let to = to.as_ref().map_or(Ok(Point::Infinity), |end| {
                    self.expr(end, None).map(Point::At)
                })?;
                let goal = Goal::Limit {
                    of,
                    x,
                    to,
                    value: self.expr(value, None)?,
                };
                self.push("The limit is as stated.", self.context.clone(), goal);
            }
            Assertion::Origin { model, statement } => {
                let (mut derivative, mut scope) = (self.plain_model(model)?, self.scope.clone());
                let used = Formula::parse(statement).map_err(Rejection::new)?;
                for name in DERIVATIVES {
                    if used.mentions(name) {
                        scope = scope.with(name, self.at_origin(&derivative)?);
                    }
                    derivative = derivative.diff(&r);
                }
                let condition = self.condition(statement, &scope)?;
                self.holds(&condition)?;
            }
            Assertion::Sign {
                model,
                is: Sign::Positive,
            } => {
                let model = self.plain_model(model)?;
                self.push(
                    "The model is positive at 0.",
                    self.context.clone(),
                    Goal::Sign(Fact::new(self.at_origin(&model)?, Signs::POSITIVE)),
                );
                self.everywhere("It is positive for `r > 0`.", model, Signs::POSITIVE);
            }
            Assertion::Sign {
                model,
                is: Sign::NegativeSomewhere,
            } => {
                let model = self.plain_model(model)?;
                self.somewhere("The model is negative somewhere.", model);
            }
            Assertion::Zeros { model, count } => {
                let model = self.plain_model(model)?;
                self.zeros(&model, *count)?;
            }
            Assertion::Minimum {
                model,
                at: Some(at),
                value,
            } => {
                let (model, at) = (self.plain_model(model)?, self.expr(at, None)?);
                let least = model.subs(&r, &at);
                self.push(
                    "The place is positive.",
                    self.context.clone(),
                    Goal::Sign(Fact::new(at, Signs::POSITIVE)),
                );
                if let Some(value) = value {
                    let gap = &least - self.expr(value, None)?;
                    self.push(
                        "The model has the stated value there.",
                        self.context.clone(),
                        Goal::Sign(Fact::new(gap, Signs::ZERO)),
                    );
                }
                self.at_origin(&model)?;
                self.everywhere("It is nowhere lower.", model - least, Signs::NONNEGATIVE);
            }
            _ => return need(None, "there is no symbolic rule for this kind of claim"),
        }
        Ok(())
    }

    /// No zero; or one, because the model changes sign and the ratio of its two sides is monotone.
    fn zeros(&mut self, model: &Expr, count: usize) -> Checked {
        let r = Symbol::r();
        if count == 0 {
            self.everywhere("The model is nowhere 0.", model.clone(), Signs::NONZERO);
            return Ok(());
        }
        let within = self.context.with_symbol(&r);
        let [plus, minus] = need(
            within.sides(&model.expand()).filter(|_| count == 1),
            "there is no symbolic rule for these zeros",
        )?;
        let ratio = minus / &plus;
        ensure(
            within.is_smooth(&ratio) && within.shows(&plus, Signs::POSITIVE),
            "the ratio of the sides is not shown to be smooth",
        )?;
        self.everywhere(
            "The ratio of the model's two sides is strictly monotone.",
            ratio.diff(&r),
            Signs::NONZERO,
        );
        self.somewhere("The model is negative somewhere.", model.clone());
        self.somewhere("It is positive somewhere.", -model);
        Ok(())
    }
}
