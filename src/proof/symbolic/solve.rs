//! The rules that change a variable: to the slack of a known comparison, or in name alone.

use super::step::{Reduction, smooth};
use super::{Context, Fact, Goal, Signs, Slack};
use crate::formula::{Expr, Symbol};
use crate::proof::checker::{Checked, ensure, need, quoted};

/// The value of x at which `left = right`, where there is only one.
pub(crate) fn isolate(context: &Context, left: &Expr, right: &Expr, x: &Symbol) -> Option<Expr> {
    let root = |value: Expr, power: Expr| {
        let unique = power.is_one()
            || (x.is_positive()
                && context.shows(&power, Signs::NONZERO)
                && context.shows(&value, Signs::POSITIVE));
        unique.then(|| context.factors(&value.pow(power.recip())))
    };
    let of_ratio = || {
        let (free, rest) = context
            .shows(right, Signs::POSITIVE)
            .then(|| context.factors(&(left / right)).split_factors(x))?;
        root(
            Some(free)
                .filter(|free| context.shows(free, Signs::NONZERO))?
                .recip(),
            rest.as_power_of(x)?,
        )
    };
    let of_binomial = || {
        let (factor, rest) = context.over_common_factor(&(left - right))?;
        let (offset, slope, power) = rest.as_binomial(x)?;
        (context.shows(&factor, Signs::NONZERO) && context.shows(&slope, Signs::NONZERO))
            .then(|| root(-offset / slope, power))?
    };
    match left == &x.expr() && !right.has(x) {
        true => Some(right.clone()),
        false => of_ratio().or_else(of_binomial),
    }
    .filter(|value| !value.is_undefined() && !value.has(x))
}

pub(super) fn solve<'a>(
    context: &Context<'a>,
    goal: &Goal,
    sides: [&Expr; 2],
    variable: &str,
    slack: &Slack,
) -> Checked<Reduction<'a>> {
    let (left, right) = (smooth(context, sides[0])?, smooth(context, sides[1])?);
    let x = need(
        context.symbol(variable).filter(|x| !goal.binds(x)),
        "the variable to solve for is not free here",
    )?;
    let signs = context.sign(&(&left - &right));
    let (new, target) = match slack {
        Slack::None => (None, right.clone()),
        Slack::Difference(name) | Slack::Ratio(name) => {
            ensure(
                context.is_fresh(name) || (name == variable && left == x.expr() && right.is_zero()),
                "the slack's name is taken",
            )?;
            let s = if signs.within(Signs::POSITIVE) {
                Symbol::positive(name)
            } else {
                Symbol::real(name)
            };
            ensure(!goal.binds(&s), "the slack's name is taken")?;
            let is_ratio = matches!(slack, Slack::Ratio(_));
            ensure(
                !is_ratio || context.shows(&right, Signs::POSITIVE),
                "a ratio needs positive sides",
            )?;
            (
                Some(s.clone()),
                if is_ratio {
                    &right * s.expr().exp()
                } else {
                    &right + s.expr()
                },
            )
        }
    };
    ensure(
        signs.within(if new.is_some() {
            Signs::NONNEGATIVE
        } else {
            Signs::ZERO
        }),
        "the sides are not known to compare so",
    )?;
    let wider = new
        .iter()
        .fold(context.clone(), |context, s| context.with_slack(s, signs));
    let value = need(
        isolate(&wider, &left, &target, x),
        "the equation does not fix the variable",
    )?;
    let line = match &new {
        Some(s) if s.name() == variable => None,
        Some(s) => Some(format!(
            "Write `{variable} = {}`, with `{}`.",
            quoted(&value),
            Fact::new(s.expr(), signs)
        )),
        None => Some(format!("Put `{variable} = {}`.", quoted(&value))),
    };
    let goal = goal.map(&|expr| expr.subs(x, &value));
    Ok(Reduction::new(
        line,
        vec![(
            context.substituting(x, &value, new.map(|s| (s, signs))),
            goal,
        )],
    ))
}

/// A variable takes a new name.
pub(super) fn rename<'a>(
    context: &Context<'a>,
    goal: &Goal,
    variable: &str,
    to: &str,
) -> Checked<Reduction<'a>> {
    let old = need(
        context
            .symbol(variable)
            .filter(|x| !goal.binds(x) && x.name() != "d"),
        "the variable is not free here",
    )?;
    let new = Symbol::real(to);
    ensure(
        context.is_fresh(to) && !goal.binds(&new),
        "the new name is taken",
    )?;
    let renamed = context.substituting(old, &new.expr(), Some((new.clone(), Signs::REAL)));
    Ok(Reduction::new(
        format!("Write `{to}` for the parameter `{variable}`."),
        vec![(renamed, goal.map(&|expr| expr.subs(old, &new.expr())))],
    ))
}
