//! The rules that take a derivative or a limit.

use super::limit::{Asymptotics, Tendency};
use super::step::{Reduction, smooth};
use super::{Context, Fact, Goal, Point, Signs};
use crate::proof::checker::{Checked, ensure, need, quoted};

/// With g ≥ 0 at the point and g′ ≥ 0 from there to x, g(x) ≥ 0; and g(x) > 0 if g > 0 at the point.
/// Where x is not the point itself, g′ > 0 gives the same.
pub(super) fn monotone<'a>(
    context: &Context<'a>,
    goal: &Goal,
    variable: &str,
    from: &Point,
) -> Checked<Reduction<'a>> {
    let Goal::Sign(fact) = goal else {
        return need(None, "this goal is not an inequality");
    };
    let (g, wanted) = match fact.signs {
        Signs::POSITIVE | Signs::NONNEGATIVE => (fact.value.clone(), fact.signs),
        Signs::NEGATIVE | Signs::NONPOSITIVE => (-&fact.value, fact.signs.negated()),
        _ => return need(None, "this goal is not an inequality"),
    };
    let x = need(
        context.symbol(variable).filter(|x| x.name() != "d"),
        "the variable is not free here",
    )?;
    let free = context.freeing(x);
    let (start, place, stretches) = match from {
        Point::At(point) => {
            let point = smooth(&free, point)?;
            ensure(
                !point.has(x) && (!x.is_positive() || free.shows(&point, Signs::POSITIVE)),
                "the point is not in the variable's domain",
            )?;
            let offset = x.expr() - &point;
            let sides = context.sign(&offset);
            let reach = sides.or(Signs::ZERO);
            ensure(
                free.assuming([Fact::new(offset.clone(), reach)])
                    .is_smooth(&g),
                "the function is not shown to be smooth",
            )?;
            let stretch = |sign| {
                (
                    Some(Fact::new(offset.clone(), Signs::of(sign))),
                    sign as i64,
                )
            };
            let stretches = sides.and(Signs::NONZERO).each().map(stretch).collect();
            (
                (g.subs(x, &point), !Signs::ZERO.within(sides)),
                quoted(&point),
                stretches,
            )
        }
        end => {
            ensure(
                x.is_positive() && free.is_smooth(&g),
                "the function is not shown to be smooth on the half-line",
            )?;
            let value = match need(
                Asymptotics::new(context, x).tendency(&g, x, end),
                "the limit is not known",
            )? {
                Tendency::Finite(value) | Tendency::Infinite(value) => value,
            };
            let (place, direction) = if *end == Point::Zero {
                ("0", 1)
            } else {
                ("∞", -1)
            };
            ((value, true), place.into(), vec![(None, direction)])
        }
    };
    let (value, is_apart) = start;
    let by_slope = wanted == Signs::POSITIVE && is_apart && !free.shows(&value, Signs::POSITIVE);
    let (at_start, of_slope) = if by_slope {
        (Signs::NONNEGATIVE, Signs::POSITIVE)
    } else {
        (wanted, Signs::NONNEGATIVE)
    };
    let slope = g.diff(x);
    ensure(
        !slope.is_undefined() && !value.is_undefined(),
        "the function is undefined there",
    )?;
    let mut subgoals = vec![(free.clone(), Goal::Sign(Fact::new(value, at_start)))];
    let mut labels = Vec::new();
    for (side, direction) in stretches {
        let way = if direction > 0 { "fall" } else { "rise" };
        labels.extend(side.iter().map(|side| {
            (
                subgoals.len(),
                format!("Where `{side}`, it does not {way}."),
            )
        }));
        subgoals.push((
            free.assuming(side),
            Goal::Sign(Fact::new(&slope * direction, of_slope)),
        ));
    }
    let line = format!(
        "It is least at `{variable} = {place}`, by its value there and the sign of its derivative:"
    );
    Ok(Reduction {
        labels,
        ..Reduction::new(line, subgoals)
    })
}

/// The first variable is placed, and what is left must be negative for some values of the others.
pub(super) fn witness<'a>(
    context: &Context<'a>,
    goal: &Goal,
    at: &Point,
) -> Checked<Reduction<'a>> {
    let (Goal::NegativeSomewhere { value, .. }, [x, others @ ..]) = (goal, goal.bound()) else {
        return need(None, "this goal needs no witness");
    };
    let within = context.with_symbols(others);
    let (sample, place) = match at {
        Point::At(point) => {
            let point = smooth(context, point)?;
            ensure(
                context.shows(&point, Signs::POSITIVE),
                "the point is not shown to be positive",
            )?;
            (
                smooth(&within, &value.subs(x, &point))?,
                format!("at `{} = {}`", x.name(), quoted(&point)),
            )
        }
        end => {
            let leading = need(
                Asymptotics::new(&within, x).leading(value, x, end),
                "the leading term is not known",
            )?;
            (
                leading.coefficient(),
                format!(
                    "for all {} `{}`",
                    if *end == Point::Zero {
                        "small"
                    } else {
                        "large"
                    },
                    x.name()
                ),
            )
        }
    };
    let (line, goal) = match others {
        [] => (
            format!("It is negative {place}."),
            Goal::Sign(Fact::new(sample, Signs::NEGATIVE)),
        ),
        _ => (
            format!("It is negative {place}, wherever `{}` is.", quoted(&sample)),
            Goal::NegativeSomewhere {
                value: sample,
                variables: others.to_vec(),
            },
        ),
    };
    Ok(Reduction::new(line, vec![(context.clone(), goal)]))
}

pub(super) fn limit<'a>(context: &Context<'a>, goal: &Goal) -> Checked<Reduction<'a>> {
    let Goal::Limit {
        of,
        x,
        to,
        value,
        needs,
    } = goal
    else {
        return need(None, "this goal is not a limit");
    };
    let mut asymptotics = Asymptotics::new(context, x);
    ensure(
        needs.iter().all(|fact| asymptotics.holds_near(fact, x, to)),
        "the function is not shown to be defined near the limit",
    )?;
    let found = need(asymptotics.limit(of, x, to), "the limit is not known")?;
    let line = format!(
        "The leading term gives the limit `{}`.",
        quoted(&context.factors(&found))
    );
    Ok(Reduction::new(
        line,
        vec![(
            context.clone(),
            Goal::Sign(Fact::new(found - value, Signs::ZERO)),
        )],
    ))
}
