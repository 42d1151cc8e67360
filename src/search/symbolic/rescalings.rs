//! Reading a model with parameters as a difference of two rescalings of one base.

use crate::formula::{Expr, Symbol};
use crate::proof::symbolic::{Asymptotics, Context, Point, Rule};

/// The model as Kφ(δr) − φ(r): φ is what is subtracted, and δ comes from the first terms at 0.
pub(super) fn rescalings(context: &Context, model: &Expr) -> Option<Rule> {
    let r = Symbol::r();
    let within = context.with_symbol(&r);
    let [plus, minus] = within
        .sides(model)
        .or_else(|| within.sides(&model.expand()))?;
    let mut limits = Asymptotics::new(context, &r);
    let weight = context.factors(&limits.limit(&(&plus / &minus), &r, &Point::Zero)?);
    let slopes = limits.limit(&(plus.diff(&r) / minus.diff(&r)), &r, &Point::Zero)?;
    let order = limits.limit(
        &(r.expr() * minus.diff(&r).diff(&r) / minus.diff(&r)),
        &r,
        &Point::Zero,
    )? + 1;
    let ratio = context.factors(&(slopes / &weight).pow(context.factors(&order).recip()));
    Some(Rule::Rescalings {
        base: within.factors(&minus),
        weight,
        ratio,
    })
}
