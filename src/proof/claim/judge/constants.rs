//! Assertions that come down to a condition on constants.

use super::approximately;
use crate::Formula;
use crate::arith::CBall;
use crate::formula::local::{self, Limit, Place};
use crate::formula::{Condition, Expr, Piece, Program, Relation, Symbol, evaluate};
use crate::proof::claim::{Assertion, DERIVATIVES, Instance, Printed, Quantity};
use crate::proof::curve::PREC;

/// The assertion as a condition on constants, and the values that were found on the way, in words.
pub(crate) fn reduce(
    assertion: &Assertion,
    instance: &Instance,
) -> Option<(Condition, Option<String>)> {
    let mut scope = instance.scope();
    match assertion {
        Assertion::Holds { statement } => Some((scope.condition(statement).ok()?, None)),
        Assertion::Origin { model, statement } => {
            // C0, C1, … stand for values, which `diff` would hold fixed.
            let formula = Formula::strict(statement)
                .ok()
                .filter(|own| !own.calls("diff"))?;
            let mut derivative = Piece::split(&instance.model(model).ok()?)
                .first()?
                .value
                .clone();
            let mut words = Vec::new();
            let highest = DERIVATIVES
                .iter()
                .rposition(|name| formula.mentions(name))
                .unwrap_or(0);
            for (order, name) in DERIVATIVES.into_iter().enumerate().take(highest + 1) {
                if formula.mentions(name) {
                    let value = at_origin(&derivative)?;
                    words.push(format!(
                        "C{}(0+) = {}",
                        ["", "′", "″", "‴", "⁗"][order],
                        approximately(&value)
                    ));
                    scope = scope.with(name, value);
                }
                derivative = derivative.diff(&Symbol::r());
            }
            Some((scope.condition(statement).ok()?, Some(words.join(" and "))))
        }
        Assertion::Limit {
            of,
            variable,
            to,
            value,
        } => {
            let to = to.as_ref().map(|to| scope.expr(to)).transpose().ok()?;
            let symbol = match to
                .as_ref()
                .map_or(Some(true), |to| Some(to.sign()?.is_ge()))?
            {
                true => Symbol::positive(variable),
                false => Symbol::real(variable),
            };
            let value = scope
                .expr(value)
                .ok()
                .filter(|value| evaluate(value, PREC).is_finite())?;
            let function = scope.with(variable, symbol.expr()).function(of)?;
            Some(
                match local::limit(
                    &function,
                    &symbol,
                    &to.map_or(Place::Infinity, Place::After),
                )? {
                    Limit::Finite(limit) => {
                        let words = format!("the limit is {}", approximately(&limit));
                        (
                            Condition::Compare(limit, Relation::Equal, value),
                            Some(words),
                        )
                    }
                    Limit::Infinite => (
                        Condition::Or(Vec::new()),
                        Some("the limit is infinite".into()),
                    ),
                },
            )
        }
        Assertion::Figure {
            printed,
            of: Quantity::Constant(of),
        } => {
            let ((lo, hi), value) = (
                Printed::parse(printed).ok()?.interval(),
                scope.expr(of).ok()?,
            );
            let words = format!("the value is {}", approximately(&value));
            let above = Condition::Compare(lo.into(), Relation::LessEq, value.clone());
            let below = Condition::Compare(value, Relation::LessEq, hi.into());
            Some((Condition::And(vec![above, below]), Some(words)))
        }
        _ => None,
    }
}

fn at_origin(function: &Expr) -> Option<Expr> {
    let r = Symbol::r();
    if Program::new(function, std::slice::from_ref(&r))
        .analytic(&[CBall::zero(PREC)])
        .is_some()
    {
        return Some(function.subs(&r, &Expr::int(0))).filter(|value| !value.is_undefined());
    }
    match local::limit(function, &r, &Place::origin())? {
        Limit::Finite(value) => Some(value),
        Limit::Infinite => None,
    }
}

/// The two sides of the first comparison that has this truth.
pub(super) fn sides(condition: &Condition, truth: bool) -> String {
    match condition {
        Condition::Compare(a, _, b) => {
            let (left, right) = (approximately(a), approximately(b));
            match left == right {
                true if a.equals(b) => format!("both sides are {left}"),
                true => format!(
                    "one side is {left}, and the two differ by {}",
                    approximately(&(a - b))
                ),
                false => format!("the left side is {left} and the right side is {right}"),
            }
        }
        Condition::And(parts) | Condition::Or(parts) => {
            let decisive = parts.iter().find(|part| part.truth() == Some(truth));
            decisive.map(|part| sides(part, truth)).unwrap_or_default()
        }
    }
}
