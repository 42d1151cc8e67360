//! An author's proof steps. They steer the search, and what it finds is an ordinary derivation.

use super::rescalings::rescalings;
use super::solve::substitution;
use super::{Unproved, search};
use crate::budget::Budget;
use crate::formula::{Expr, Scope, Symbol};
use crate::proof::claim::Statement;
use crate::proof::symbolic::{Context, Fact, Goal, Point, Reading, Rule, Signs, Slack, Step};
use crate::{Error, Formula};

/// The work charged for following one step, which bounds a tree of cases.
const STEP_WORK: u64 = 1_000_000;

/// One step, as its author wrote it.
#[derive(Clone, Debug)]
pub(crate) enum Hint {
    /// An inequality to prove and then use.
    Have(String),
    /// An expression on whose sign to split.
    Cases(String),
    /// The goal is tightest where the variable is at `from`.
    Monotone { variable: String, from: String },
}

/// A rule, with the number of the step that asks for it.
pub(super) type Move = (usize, Rule);

impl Hint {
    /// Whether the step can be read as one about this claim.
    pub(crate) fn validate(&self, claim: &Statement) -> Result<(), Error> {
        let variables = claim.variables()?;
        let is_variable = |name: &str| {
            matches!(name, "r" | "w") || variables.parameters.iter().any(|own| own == name)
        };
        let stranger = |name| Error::new(format!("`{name}` is not a variable of this claim"));
        let text = match self {
            Hint::Monotone { variable, .. } if !is_variable(variable) => {
                return Err(stranger(variable.clone()));
            }
            Hint::Monotone { from, .. } if from == "infinity" => return Ok(()),
            Hint::Have(text) | Hint::Cases(text) | Hint::Monotone { from: text, .. } => text,
        };
        self.rules(&Scope::default())?;
        let is_known = |name: &&str| {
            is_variable(name)
                || matches!(*name, "pi" | "e")
                || (*name == "d" && variables.dimension)
        };
        let formula = Formula::strict(text)?;
        let unknown = formula.names().find(|name| !is_known(name));
        unknown.map_or(Ok(()), |name| Err(stranger(name.into())))
    }

    fn rules(&self, scope: &Scope) -> Result<Vec<Rule>, Error> {
        Ok(match self {
            Hint::Have(text) => lemmas(text, scope)?,
            Hint::Cases(text) => vec![Rule::Cases {
                of: scope.expr(text)?,
            }],
            Hint::Monotone { variable, from } => vec![Rule::Monotone {
                variable: variable.clone(),
                from: match from.as_str() {
                    "infinity" => Point::Infinity,
                    _ => Point::At(scope.expr(from)?),
                },
            }],
        })
    }
}

/// One lemma for each link of a chain of inequalities.
fn lemmas(text: &str, scope: &Scope) -> Result<Vec<Rule>, Error> {
    let lemma = |fact: &Fact| {
        let value = match fact.signs {
            Signs::POSITIVE | Signs::NONNEGATIVE => fact.value.clone(),
            Signs::NEGATIVE | Signs::NONPOSITIVE => -&fact.value,
            _ => return None,
        };
        let strict = !Signs::ZERO.within(fact.signs);
        Some(Rule::Have { value, strict })
    };
    match Fact::alternatives(&scope.condition(text)?, true).as_deref() {
        Some([facts]) => facts.iter().map(lemma).collect(),
        _ => None,
    }
    .ok_or_else(|| Error::new("expected an inequality, with <, <=, > or >= and no `or`"))
}

pub(super) fn moves(hints: &[Hint], reading: &Reading) -> Result<Vec<Move>, Unproved> {
    let mut all = Vec::new();
    for (hint, number) in hints.iter().zip(1..) {
        let rules = hint.rules(reading.scope());
        let rules = rules.map_err(|error| Unproved::at(number, error.message()))?;
        all.extend(rules.into_iter().map(|rule| (number, rule)));
    }
    Ok(all)
}

/// Proves each lemma from the hypotheses and the steps before it, whether or not it is needed.
pub(crate) fn vet(claim: &Statement, hints: &[Hint], budget: &Budget) -> Result<(), Unproved> {
    if hints.is_empty() {
        return Ok(());
    }
    // A claim that has no reading is not the fault of a step.
    for reading in Reading::all(claim, budget).unwrap_or_default() {
        let moves = moves(hints, &reading)?;
        for mut context in reading.contexts().unwrap_or_default() {
            for x in [Symbol::r(), Symbol::w()] {
                if context.symbol(x.name()).is_none() {
                    context = context.with_symbol(&x);
                }
            }
            vet_moves(&context, &moves)?;
        }
    }
    Ok(())
}

fn vet_moves(context: &Context, moves: &[Move]) -> Result<(), Unproved> {
    let [(number, rule), later @ ..] = moves else {
        return Ok(());
    };
    if matches!(rule, Rule::Monotone { .. }) {
        return vet_moves(context, later);
    }
    let fault = |why: &str| Unproved::at(*number, why);
    let spent = context.budget().spend(STEP_WORK);
    spent.ok_or_else(|| fault("the work allowed ran out"))?;
    let reduction = rule.apply(context, &Goal::absurd());
    let subgoals = reduction
        .map_err(|_| fault("it is not shown to be defined and smooth"))?
        .subgoals;
    match (rule, &subgoals[..]) {
        (Rule::Have { .. }, [(before, lemma @ Goal::Sign(fact)), (after, _)]) => {
            search(before, lemma).ok_or_else(|| {
                fault(&format!(
                    "no proof of `{fact}` was found from `given` and the earlier steps"
                ))
            })?;
            vet_moves(after, later)
        }
        _ => subgoals
            .iter()
            .try_for_each(|(case, _)| vet_moves(case, later)),
    }
}

/// Whether the context has every name in a rule.
fn is_readable(context: &Context, rule: &Rule) -> bool {
    match rule {
        Rule::Have { value, .. } | Rule::Cases { of: value } => !context.read(value).is_undefined(),
        Rule::Monotone { variable, .. } => context.symbol(variable).is_some(),
        _ => true,
    }
}

/// A proof that follows the moves, and passes over those that do not bear on the goal.
pub(super) fn guided(context: &Context, goal: &Goal, moves: &[Move]) -> Option<Step> {
    let [(_, rule), later @ ..] = moves else {
        return search(context, goal);
    };
    context.budget().spend(STEP_WORK)?;
    let is_monotone = matches!(rule, Rule::Monotone { .. });
    if !is_readable(context, rule) || (is_monotone && !matches!(goal, Goal::Sign(_))) {
        // A goal about a model first becomes inequalities in w or r, once the facts are solved.
        if matches!(
            goal,
            Goal::Valid { .. } | Goal::Density { .. } | Goal::Above { .. }
        ) && let Some((by, context, goal)) = [true, false]
            .into_iter()
            .find_map(|way| substitution(context, goal, &[], way))
        {
            let then = vec![guided(&context, &goal, moves)?];
            return Some(Step { by, then });
        }
        let opening = match goal {
            Goal::Valid { .. } | Goal::Density { .. } => Some(Rule::Density),
            Goal::Above { model, .. } => rescalings(context, model),
            _ => None,
        };
        return opening
            .and_then(|by| follow(by, context, goal, moves))
            .or_else(|| guided(context, goal, later));
    }
    match rule {
        Rule::Monotone { variable, from } => monotone(context, goal, variable, from, later),
        _ => follow(rule.clone(), context, goal, later),
    }
}

fn follow(by: Rule, context: &Context, goal: &Goal, later: &[Move]) -> Option<Step> {
    let subgoals = by.apply(context, goal).ok()?.subgoals;
    let proof = |(index, (context, goal)): (usize, &(Context, Goal))| match (&by, index) {
        // A lemma, or the value at the starting point.
        (Rule::Have { .. } | Rule::Monotone { .. }, 0) => search(context, goal),
        (Rule::Have { .. } | Rule::Cases { .. }, _) => guided(context, goal, later),
        _ => guided(context, goal, later).or_else(|| search(context, goal)),
    };
    let then = subgoals
        .iter()
        .enumerate()
        .map(proof)
        .collect::<Option<_>>()?;
    Some(Step { by, then })
}

/// The rule forgets the facts about its variable, so one that is positive is first typed so.
fn monotone(
    context: &Context,
    goal: &Goal,
    variable: &str,
    from: &Point,
    later: &[Move],
) -> Option<Step> {
    let x = context.symbol(variable)?;
    if !x.is_positive() && context.shows(&x.expr(), Signs::POSITIVE) {
        let by = Rule::Solve {
            left: x.expr(),
            right: Expr::int(0),
            variable: variable.into(),
            slack: Slack::Difference(variable.into()),
        };
        let (context, goal) = by.apply(context, goal).ok()?.subgoals.pop()?;
        let then = vec![monotone(&context, &goal, variable, from, later)?];
        return Some(Step { by, then });
    }
    let from = match from {
        Point::At(point) if point.is_zero() && x.is_positive() => Point::Zero,
        other => other.clone(),
    };
    let variable = variable.into();
    follow(Rule::Monotone { variable, from }, context, goal, later)
}
