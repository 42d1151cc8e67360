//! The steps of a symbolic proof, and their checker. A step turns a goal in a context into
//! subgoals, and the proof is a tree of steps.

use serde::{Deserialize, Serialize};

use super::calculus::{limit, monotone, witness};
use super::separable::{cone, factors, terms};
use super::solve::{rename, solve};
use super::{Context, Fact, Fixed, Goal, Point, Signs};
use crate::formula::Expr;
use crate::proof::checker::{Checked, Checker, ensure, need, quoted};
use crate::proof::opinion::Lemma;

/// A rule, and the proofs of the subgoals that it leaves, in their order.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Step {
    pub(crate) by: Rule,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) then: Vec<Step>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(tag = "rule", rename_all = "snake_case", deny_unknown_fields)]
pub(crate) enum Rule {
    /// The normal form shows the goal's sign, or that the facts contradict each other.
    Evident,
    /// Where left ≥ right is known, a variable gives way to the slack between them.
    Solve {
        left: Expr,
        right: Expr,
        variable: String,
        slack: Slack,
    },
    /// A parameter gives up its name, which a frequency needs.
    Rename { variable: String, to: String },
    /// One subgoal for each sign that the expression may have.
    Cases { of: Expr },
    /// First that the expression is positive, or not negative; then the goal, knowing that.
    Have { value: Expr, strict: bool },
    /// The goal is affine in a variable that lies between two bounds, and holds at both.
    Convex {
        variable: String,
        lower: Expr,
        upper: Expr,
    },
    /// The goal is affine in a variable that is not negative, and both its parts meet it.
    Cone { variable: String },
    /// Each term of a sum is valid.
    Terms,
    /// Each factor of a product, in a variable of its own, is valid.
    Factors,
    /// The goal's expression over a positive one.
    Divide { by: Expr },
    /// The goal's expression is at least 0 at a point, and rises away from it.
    Monotone { variable: String, from: Point },
    /// A function is negative at a point, or next to an end.
    Witness { at: Point },
    /// A limit, from the leading term.
    Limit,
    /// A model's validity, as the sign of its closed-form density.
    Density,
    /// The model is a multiple of a fixed one at another scale, and shares its verdict.
    Fixed(Box<Fixed>),
    /// The model is a weighted difference of `base` at two scales, and so an average of its
    /// turning-bands image.
    Rescalings {
        base: Expr,
        weight: Expr,
        ratio: Expr,
    },
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Slack {
    /// left = right.
    None,
    /// left = right + slack.
    Difference(String),
    /// left = right·exp(slack).
    Ratio(String),
}

/// What a rule leaves to be proved, and a line that says what it did.
pub(crate) struct Reduction<'a> {
    pub(crate) subgoals: Vec<(Context<'a>, Goal)>,
    pub(super) line: Option<String>,
    /// Lines that introduce subgoals, with the index of each.
    pub(super) labels: Vec<(usize, String)>,
    pub(super) theorems: Vec<crate::Theorem>,
}

impl<'a> Reduction<'a> {
    pub(super) fn new(line: impl Into<Option<String>>, subgoals: Vec<(Context<'a>, Goal)>) -> Self {
        Self {
            subgoals,
            line: line.into(),
            labels: Vec::new(),
            theorems: Vec::new(),
        }
    }
}

impl Checker<'_> {
    /// Checks a tree of steps.
    pub(crate) fn steps(&mut self, context: &Context, goal: &Goal, step: &Step) -> Checked {
        self.spend(1)?;
        let fact = match goal {
            Goal::Sign(fact) => Some(fact.clone()),
            Goal::Identity(value) => Some(Fact::new(value.clone(), Signs::ZERO)),
            _ => None,
        };
        if let Some(fact) = fact {
            self.rely_on(Lemma::Holds {
                fact,
                given: context.facts().into(),
                everywhere: true,
            });
        }
        let Reduction {
            subgoals,
            line,
            labels,
            theorems,
        } = step.by.apply(context, goal)?;
        ensure(
            subgoals.len() == step.then.len(),
            "a step has not one proof for each of its subgoals",
        )?;
        line.into_iter().for_each(|line| self.say(line));
        theorems.into_iter().for_each(|theorem| self.cite(theorem));
        let branches = subgoals.len() > 1 || matches!(step.by, Rule::Cases { .. });
        let has_lemma = matches!(step.by, Rule::Have { .. });
        let cases = match &step.by {
            Rule::Cases { of } => Some(context.read(of)).map(|value| (context.sign(&value), value)),
            _ => None,
        };
        for (index, ((context, goal), step)) in subgoals.iter().zip(&step.then).enumerate() {
            if let Some((sign, value)) = cases
                .as_ref()
                .and_then(|(signs, value)| Some((signs.each().nth(index)?, value)))
            {
                self.say(format!(
                    "Where `{}`:",
                    Fact::new(value.clone(), Signs::of(sign))
                ));
            }
            // After a lemma, the proof goes on at its own level.
            if branches && !(has_lemma && index == 1) {
                self.premise(|checker| {
                    let own = labels.iter().filter(|(at, _)| *at == index);
                    own.for_each(|(_, label)| checker.say(label));
                    checker.steps(context, goal, step)
                })?
            } else {
                self.steps(context, goal, step)?
            }
        }
        Ok(())
    }
}

/// An expression from a certificate, which must be real and analytic in the context.
pub(super) fn smooth(context: &Context, expr: &Expr) -> Checked<Expr> {
    let value = context.read(expr);
    ensure(
        context.is_smooth(&value),
        "an expression is not shown to be defined",
    )
    .map(|()| value)
}

impl Rule {
    pub(crate) fn apply<'a>(&self, context: &Context<'a>, goal: &Goal) -> Checked<Reduction<'a>> {
        match self {
            Rule::Evident => evident(context, goal),
            Rule::Solve {
                left,
                right,
                variable,
                slack,
            } => solve(context, goal, [left, right], variable, slack),
            Rule::Rename { variable, to } => rename(context, goal, variable, to),
            Rule::Cases { of } => cases(context, goal, of),
            Rule::Have { value, strict } => have(context, goal, value, *strict),
            Rule::Convex {
                variable,
                lower,
                upper,
            } => convex(context, goal, variable, [lower, upper]),
            Rule::Divide { by } => divide(context, goal, by),
            Rule::Monotone { variable, from } => monotone(context, goal, variable, from),
            Rule::Witness { at } => witness(context, goal, at),
            Rule::Cone { variable } => cone(context, goal, variable),
            Rule::Terms => terms(context, goal),
            Rule::Factors => factors(context, goal),
            Rule::Limit => limit(context, goal),
            Rule::Fixed(fixed) => fixed.apply(context, goal),
            Rule::Density => super::model::density(context, goal),
            Rule::Rescalings {
                base,
                weight,
                ratio,
            } => super::model::rescalings(context, goal, base, weight, ratio),
        }
    }
}

fn evident<'a>(context: &Context<'a>, goal: &Goal) -> Checked<Reduction<'a>> {
    let line = match goal {
        Goal::Sign(fact) if context.shows(&fact.value, fact.signs) => match fact.signs {
            _ if fact.value.is_constant() => None,
            Signs::ZERO => Some("The two sides have the same normal form.".into()),
            _ => Some(format!(
                "`{}`, by the signs of its factors.",
                Fact::new(context.factors(&fact.value), fact.signs)
            )),
        },
        Goal::Identity(value) if value.vanishes() => {
            Some("The two sides have the same normal form.".into())
        }
        _ if context.is_empty() => Some("The hypotheses contradict each other here.".into()),
        _ => {
            return need(
                None,
                "the goal does not follow from the signs that are known",
            );
        }
    };
    Ok(Reduction::new(line, Vec::new()))
}

fn cases<'a>(context: &Context<'a>, goal: &Goal, of: &Expr) -> Checked<Reduction<'a>> {
    let value = smooth(context, of)?;
    ensure(
        !value.symbols().iter().any(|x| goal.binds(x)),
        "the cases depend on a bound variable",
    )?;
    let case = |sign| {
        (
            context.assuming([Fact::new(value.clone(), Signs::of(sign))]),
            goal.clone(),
        )
    };
    Ok(Reduction::new(
        None,
        context.sign(&value).each().map(case).collect(),
    ))
}

fn have<'a>(
    context: &Context<'a>,
    goal: &Goal,
    value: &Expr,
    strict: bool,
) -> Checked<Reduction<'a>> {
    let fact = Fact::new(
        smooth(context, value)?,
        if strict {
            Signs::POSITIVE
        } else {
            Signs::NONNEGATIVE
        },
    );
    let line = format!("First, `{fact}`.");
    Ok(Reduction::new(
        line,
        vec![
            (context.clone(), Goal::Sign(fact.clone())),
            (context.assuming([fact]), goal.clone()),
        ],
    ))
}

fn convex<'a>(
    context: &Context<'a>,
    goal: &Goal,
    variable: &str,
    bounds: [&Expr; 2],
) -> Checked<Reduction<'a>> {
    let x = need(
        context.symbol(variable).filter(|x| x.name() != "d"),
        "the variable is not free here",
    )?;
    let value = match goal {
        Goal::Valid { model, dim } if !dim.has(x) => model,
        Goal::Sign(fact) if fact.signs != Signs::NONZERO => &fact.value,
        _ => return need(None, "this goal is not convex"),
    };
    ensure(
        value.coefficients(x).is_some_and(|all| all.len() <= 2),
        "the goal is not affine in the variable",
    )?;
    let free = context.freeing(x);
    let (lower, upper) = (smooth(&free, bounds[0])?, smooth(&free, bounds[1])?);
    let between = context.shows(&(x.expr() - &lower), Signs::NONNEGATIVE)
        && context.shows(&(&upper - x.expr()), Signs::NONNEGATIVE);
    ensure(
        between && !lower.has(x) && !upper.has(x),
        "the variable is not known to lie between the bounds",
    )?;
    let line = format!(
        "It is affine in `{variable}`, so the two ends suffice, `{}` and `{}`:",
        quoted(&lower),
        quoted(&upper)
    );
    Ok(Reduction::new(
        line,
        [lower, upper]
            .map(|end| (free.clone(), goal.map(&|expr| expr.subs(x, &end))))
            .into(),
    ))
}

fn divide<'a>(context: &Context<'a>, goal: &Goal, by: &Expr) -> Checked<Reduction<'a>> {
    let within = context.with_symbols(goal.bound());
    let divisor = smooth(&within, by)?;
    ensure(
        within.shows(&divisor, Signs::POSITIVE),
        "the divisor is not shown to be positive",
    )?;
    let over = |value: &Expr| match within.sides(value) {
        Some([plus, minus]) => {
            within.factors(&(plus / &divisor)) - within.factors(&(minus / &divisor))
        }
        None => Expr::sum(value.terms().iter().map(|term| term / &divisor)),
    };
    let (quotient, goal) = match goal {
        Goal::Sign(fact) => (
            over(&fact.value),
            Goal::Sign(Fact::new(over(&fact.value), fact.signs)),
        ),
        Goal::NegativeSomewhere { value, variables } => (
            over(value),
            Goal::NegativeSomewhere {
                value: over(value),
                variables: variables.clone(),
            },
        ),
        _ => return need(None, "this goal cannot be divided"),
    };
    Ok(Reduction::new(
        format!("It has the sign of `{}`.", quoted(&quotient)),
        vec![(context.clone(), goal)],
    ))
}
