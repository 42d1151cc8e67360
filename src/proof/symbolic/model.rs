//! The rules about models with parameters.

use serde::{Deserialize, Serialize};

use super::limit::Asymptotics;
use super::separable::{frequency, is_complex, joint_density, orthants};
use super::step::{Reduction, smooth};
use super::{Context, Fact, Goal, Point, Signs};
use crate::formula::{Axis, Expr, Symbol};
use crate::proof::checker::{Checked, ensure, need, quoted};
use crate::proof::{Argument, Dim};
use crate::{Formula, Rejection, Theorem, Verdict};

pub(super) fn density<'a>(context: &Context<'a>, goal: &Goal) -> Checked<Reduction<'a>> {
    let (models, axes, dim) = match goal {
        Goal::Valid { model, dim } | Goal::Invalid { model, dim } => {
            (orthants(model), model.axes(), dim)
        }
        Goal::Density {
            model, axes, dim, ..
        } => (Some(vec![model.clone()]), axes.clone(), dim),
        _ => return need(None, "this goal is not about a model's density"),
    };
    // The model 0 has no variable of its own.
    let axes = if axes.is_empty() {
        vec![Axis::Distance]
    } else {
        axes
    };
    let each = |models: Vec<Expr>| {
        models
            .iter()
            .map(|own| joint_density(context, own, &axes, dim))
            .collect()
    };
    let mut densities: Vec<Expr> = need(models.and_then(each), "the density has no closed form")?;
    let is_even = densities.len() == 1;
    densities.retain(|f| !f.is_zero());
    if densities.is_empty() {
        densities.push(Expr::int(0));
    }
    let f = densities[0].clone();
    let line = match is_even {
        true => format!("The density is `{}`.", quoted(&f)),
        false => format!(
            "On one side of 0 in each frequency, the density is `{}`.",
            quoted(&f)
        ),
    };
    let frequencies: Vec<Symbol> = axes.iter().copied().map(frequency).collect();
    let everywhere = |value, signs| {
        (
            context.with_symbols(&frequencies),
            Goal::Sign(Fact::new(value, signs)),
        )
    };
    let subgoals = match goal {
        Goal::Valid { .. } => densities
            .into_iter()
            .map(|f| everywhere(f, Signs::NONNEGATIVE))
            .collect(),
        Goal::Density { density, .. } => vec![everywhere(f - density, Signs::ZERO)],
        _ => vec![(
            context.clone(),
            Goal::NegativeSomewhere {
                value: f,
                variables: frequencies.clone(),
            },
        )],
    };
    let bochner = (!matches!(goal, Goal::Density { .. })).then_some(Theorem::Bochner);
    Ok(Reduction {
        theorems: bochner
            .into_iter()
            .chain([Theorem::TransformPairs])
            .collect(),
        ..Reduction::new(line, subgoals)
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
    let image = within.factors(&((&phi + r.expr() * phi.diff(&r) / dim) * (&k - 1)));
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
        quoted(&phi),
        quoted(&delta),
        quoted(&k)
    );
    Ok(Reduction::new(
        line,
        subgoals
            .map(|(context, value, signs)| (context.clone(), Goal::Sign(Fact::new(value, signs))))
            .into(),
    ))
}

/// That a model is weight·base(scale·r), with an ordinary proof about `base` in `dim`.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Fixed {
    pub(crate) base: Expr,
    pub(crate) weight: Expr,
    pub(crate) scale: Expr,
    pub(crate) dim: Dim,
    pub(crate) proof: Argument,
}

impl Fixed {
    /// Whether the model is this multiple of the base. If either may jump they must be written alike,
    /// since the normal form knows nothing of r = 0.
    pub(crate) fn fits(context: &Context, model: &Expr, [base, weight, scale]: [&Expr; 3]) -> bool {
        let r = Symbol::r();
        let built = weight * base.subs(&r, &(scale * r.expr()));
        let same = || {
            !is_complex(&(model - &built))
                && !context.may_jump(model)
                && !context.may_jump(&built)
                && context
                    .with_symbol(&r)
                    .shows(&(model - &built), Signs::ZERO)
        };
        context.shows(weight, Signs::POSITIVE)
            && context.shows(scale, Signs::POSITIVE)
            && (*model == built || same())
    }

    pub(super) fn apply<'a>(&self, context: &Context<'a>, goal: &Goal) -> Checked<Reduction<'a>> {
        let (Goal::Valid { model, dim } | Goal::Invalid { model, dim }) = goal else {
            return need(None, "this goal is not about validity");
        };
        let is_valid = matches!(goal, Goal::Valid { .. });
        let (weight, scale) = (
            smooth(context, &self.weight)?,
            smooth(context, &self.scale)?,
        );
        let is_fixed = self
            .base
            .symbols()
            .iter()
            .all(|symbol| *symbol == Symbol::r());
        ensure(
            is_fixed && Self::fits(context, model, [&self.base, &weight, &scale]),
            "the model is not a positive multiple of the base at another scale",
        )?;
        // Validity passes to lower dimensions, and invalidity to higher ones.
        let side = if is_valid {
            Signs::NONPOSITIVE
        } else {
            Signs::NONNEGATIVE
        };
        let covers = |own| context.shows(&(dim - i64::from(own)), side);
        let reaches = self.dim.finite().map_or(is_valid, covers);
        ensure(reaches, "the base's verdict does not reach this dimension")?;
        let formula = Formula::strict(&self.base.to_string()).map_err(Rejection::new)?;
        let verdict =
            Verdict::from_argument(&formula, self.dim, self.proof.clone(), context.budget())?;
        let proof = need(
            verdict
                .proof()
                .filter(|proof| proof.proves_valid() == is_valid),
            "the base has the other verdict",
        )?;
        let word = if is_valid { "valid" } else { "invalid" };
        let line = format!(
            "Up to scale it is `{}`, which is {word} in {}. {}",
            quoted(&self.base),
            self.dim,
            proof.reason()
        );
        Ok(Reduction {
            theorems: proof.theorems().to_vec(),
            ..Reduction::new(line, Vec::new())
        })
    }
}
