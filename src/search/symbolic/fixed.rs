//! Reading a model whose parameters only set its size and scale as a fixed one.

use super::samples::refutes;
use crate::formula::{Axis, Expr, Profile, Symbol};
use crate::proof::symbolic::{Context, Fact, Fixed, Goal, Rule, Signs};
use crate::proof::{Argument, Dim};
use crate::search::{Witnesses, decide, prove_everywhere};

pub(super) fn fixed(context: &Context, goal: &Goal) -> Option<Rule> {
    let (Goal::Valid { model, dim } | Goal::Invalid { model, dim }) = goal else {
        return None;
    };
    let r = Symbol::r();
    (model.axes() == [Axis::Distance] && !model.any(&|part| *part == Expr::i())).then_some(())?;
    let at_ones = |value: &Expr| {
        context.symbols().fold(value.clone(), |value, symbol| {
            value.subs(symbol, &Expr::int(1))
        })
    };
    let base = at_ones(model);
    let powers = |symbol: &Symbol| {
        [(-1, 1), (1, 1), (1, 2), (-1, 2)].map(|(p, q)| symbol.expr().pow(Expr::ratio(p, q)))
    };
    let mut scales = context.symbols().flat_map(powers).chain([Expr::int(1)]);
    let (weight, scale) = scales.find_map(|scale| {
        let unscaled = model.subs(&r, &(r.expr() / &scale));
        let shared = unscaled.terms().first()?.split_factors(&r).0;
        let weight = &shared / at_ones(&shared);
        let gap = model - &weight * base.subs(&r, &(&scale * r.expr()));
        let is_plausible = !refutes(&context.with_symbol(&r), &Fact::new(gap, Signs::ZERO));
        (is_plausible && Fixed::fits(context, model, [&base, &weight, &scale]))
            .then_some((weight, scale))
    })?;
    let profile = Profile::new(&base).ok()?;
    let is_valid = matches!(goal, Goal::Valid { .. });
    let (dim, proof) = match extreme_dimension(context, dim, is_valid) {
        Some(dim) => (
            Dim::Of(dim),
            decide(&profile, dim, Witnesses::Any, context.budget()).ok()?,
        ),
        None => (
            Dim::All,
            Argument::Valid(prove_everywhere(&profile, context.budget())?),
        ),
    };
    Some(Rule::Fixed(Box::new(Fixed {
        base,
        weight,
        scale,
        dim,
        proof,
    })))
}

/// The highest dimension that the facts allow, or the lowest.
fn extreme_dimension(context: &Context, dim: &Expr, highest: bool) -> Option<u32> {
    let bounds = context
        .cores()
        .iter()
        .flat_map(|core| [dim - &core.value, dim + &core.value]);
    let side = if highest {
        Signs::NONPOSITIVE
    } else {
        Signs::NONNEGATIVE
    };
    let whole = bounds
        .chain([dim.clone()])
        .filter_map(|bound| u32::try_from(bound.as_int()?).ok());
    let known = whole.filter(|bound| {
        crate::limits::dimension(*bound).is_ok() && context.shows(&(dim - i64::from(*bound)), side)
    });
    if highest { known.min() } else { known.max() }
}
