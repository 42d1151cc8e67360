//! The rules about models with parameters.

use super::limit::Asymptotics;
use super::step::{Reduction, smooth};
use super::{Context, Fact, Goal, Point, Signs};
use crate::Theorem;
use crate::formula::{Expr, Symbol};
use crate::proof::checker::{Checked, brief, ensure, need};
use crate::spectrum::closed;

/// The closed-form density of a model that is shown to be continuous on r ≥ 0.
pub(crate) fn density_of(context: &Context, model: &Expr, dim: &Expr) -> Option<Expr> {
    let w = Symbol::w();
    let terms = closed::of_bounded_terms(model, dim)?.collect(&w);
    let within = context.with_symbol(&w);
    let density = Expr::sum(
        terms
            .iter()
            .map(|(part, weight)| within.factors(weight) * part),
    );
    within.is_smooth(&density).then_some(density)
}

pub(super) fn density<'a>(context: &Context<'a>, goal: &Goal) -> Checked<Reduction<'a>> {
    let (Goal::Valid { model, dim }
    | Goal::Invalid { model, dim }
    | Goal::Density { model, dim, .. }) = goal
    else {
        return need(None, "this goal is not about a model's density");
    };
    let (w, f) = (
        Symbol::w(),
        need(
            density_of(context, model, dim),
            "the density has no closed form",
        )?,
    );
    let line = format!("The density is `{}`.", brief(&f));
    let subgoal = match goal {
        Goal::Valid { .. } => (
            context.with_symbol(&w),
            Goal::Sign(Fact::new(f, Signs::NONNEGATIVE)),
        ),
        Goal::Density { density, .. } => (
            context.with_symbol(&w),
            Goal::Sign(Fact::new(f - density, Signs::ZERO)),
        ),
        _ => (context.clone(), Goal::NegativeSomewhere { value: f, x: w }),
    };
    let bochner = (!matches!(goal, Goal::Density { .. })).then_some(Theorem::Bochner);
    Ok(Reduction {
        theorems: bochner
            .into_iter()
            .chain([Theorem::TransformPairs])
            .collect(),
        ..Reduction::new(line, vec![subgoal])
    })
}

/// Let C(r) = Kφ(δr) − φ(r) with δ > 1, K ≥ δ^d and φ′ ≤ 0, and let Tφ = φ + rφ′/d. Then
/// C/(K − 1) = φ(δr) − (φ(r) − φ(δr))/(K − 1) rises with K. At K = δ^d it is the mean of Tφ(sr) over
/// 1 < s < δ with weight s^(d−1), since (s^d φ(sr))′ = d·s^(d−1) Tφ(sr). So a lower bound on
/// (K − 1)Tφ is one on C. Tφ is analytic, so unless it is constant the mean lies strictly above;
/// and C(0+) = (K − 1)Tφ(0+), which is asked to lie strictly above too.
pub(super) fn rescalings<'a>(
    context: &Context<'a>,
    goal: &Goal,
    base: &Expr,
    weight: &Expr,
    ratio: &Expr,
) -> Checked<Reduction<'a>> {
    let Goal::Above { model, dim, bound } = goal else {
        return need(None, "this goal is not a lower bound on a model");
    };
    let r = Symbol::r();
    let within = context.with_symbol(&r);
    let (phi, k, delta) = (
        smooth(&within, base)?,
        smooth(context, weight)?,
        smooth(context, ratio)?,
    );
    let image = (&phi + r.expr() * phi.diff(&r) / dim) * (&k - 1);
    let mut limits = Asymptotics::new(context, &r);
    let (sill, start) = need(
        limits
            .limit(model, &r, &Point::Zero)
            .zip(limits.limit(&image, &r, &Point::Zero)),
        "the model has no known limit at 0",
    )?;
    ensure(
        context.shows(&(&sill - start), Signs::ZERO),
        "the base's slope does not vanish with r at the origin",
    )?;
    let subgoals = [
        (
            &within,
            model - (&k * phi.subs(&r, &(&delta * r.expr())) - &phi),
            Signs::ZERO,
        ),
        (context, &delta - 1, Signs::POSITIVE),
        (context, &k - delta.pow(dim), Signs::NONNEGATIVE),
        (&within, phi.diff(&r), Signs::NONPOSITIVE),
        (context, sill - bound, Signs::POSITIVE),
        (&within, image - bound, Signs::NONNEGATIVE),
    ];
    let line = format!(
        "The model is `K*phi(delta*r) - phi(r)`, with `phi(r) = {}`, `delta = {}` and `K = {}`. As `K >= delta^d > 1` and `phi` falls, it is at least a mean of `(K - 1)*(phi + r*phi'/d)` over the scales 1 to `delta`, so strictly above that function's least value:",
        brief(&phi),
        brief(&delta),
        brief(&k)
    );
    Ok(Reduction::new(
        line,
        subgoals
            .map(|(context, value, signs)| (context.clone(), Goal::Sign(Fact::new(value, signs))))
            .into(),
    ))
}
