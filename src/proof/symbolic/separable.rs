//! The rules about sums of products of functions of one variable each: r, t or a coordinate.

use super::step::Reduction;
use super::{Context, Fact, Goal, Signs};
use crate::Theorem;
use crate::formula::{Axis, Expr, Node, Symbol};
use crate::proof::checker::{Checked, ensure, need, quoted};
use crate::spectrum::closed;
use crate::spectrum::separable::{Product, frequency_of, products};

/// The most mirror images of a model that are looked at.
const MOST_ORTHANTS: usize = 64;

/// The frequency of a variable, taken positive. Other signs are those of a mirror image.
pub(crate) fn frequency(axis: Axis) -> Symbol {
    Symbol::positive(frequency_of(axis).name())
}

/// A parameter that would be taken for one of these frequencies, or for w, in which every
/// transform is first found.
pub(crate) fn namesake<'a>(context: &'a Context, axes: &[Axis]) -> Option<&'a Symbol> {
    let mut all = axes.iter().chain([&Axis::Distance]);
    all.find_map(|axis| context.symbol(frequency(*axis).name()))
}

pub(super) fn is_complex(expr: &Expr) -> bool {
    expr.any(&|part| *part == Expr::i())
}

/// The different mirror images of a model. C(−x) has the density f(−w), so their densities at
/// positive frequencies make up its own.
pub(super) fn orthants(model: &Expr) -> Option<Vec<Expr>> {
    let mut lines = model
        .axes()
        .into_iter()
        .filter(|own| *own != Axis::Distance);
    lines.try_fold(vec![model.clone()], |mut all, axis| {
        for image in all.clone().iter().map(|own| own.mirrored(axis)) {
            all.extend((!all.contains(&image)).then_some(image));
        }
        (all.len() <= MOST_ORTHANTS).then_some(all)
    })
}

/// An even function of t or of a coordinate, as a function of the distance in R^1.
fn radial(g: &Expr, axis: Axis) -> Option<Expr> {
    let r = Symbol::r().expr();
    let [ahead, behind] = [r.clone(), -r].map(|lag| g.subs(&axis.symbol(), &lag));
    // A singular test may have a limit from each side, and no value at 0.
    let is_lopsided = |part: &Expr| matches!(part.node(), Node::If(_, tested, ..) if !tested.is_tame() && tested.mirrored(axis) != *tested);
    (ahead == behind && !g.any(&is_lopsided)).then_some(ahead)
}

/// For m > 0 and p > 0, (1 − imx)^−p = ∫ exp(iwx) w^(p−1) exp(−w/m) / (Γ(p) m^p) dw over w > 0.
/// For m < 0 it is the mirror image, with nothing on w > 0.
fn one_sided(context: &Context, term: &Expr, axis: Axis) -> Option<Expr> {
    let (x, w) = (axis.symbol(), frequency(axis).expr());
    let (weight, shape) = term.split_factors(&x);
    let (base, exponent) = shape.as_power();
    (!exponent.has(&x)).then_some(())?;
    let start = base.subs(&x, &Expr::int(0));
    // Then base/start is (1 − imx)^±1, whose real part is positive, so that powers multiply.
    let side = if exponent.is_integer() {
        Signs::NONZERO
    } else {
        Signs::POSITIVE
    };
    let (line, turn) = base.split_factors(&x).1.as_power();
    let [offset, slope] = <[Expr; 2]>::try_from(line.coefficients(&x)?).ok()?;
    let (m, p) = (slope * Expr::i() / offset, -&exponent * &turn);
    let is_real = [&start, &m, &p]
        .into_iter()
        .all(|own| context.is_smooth(own));
    (is_real
        && matches!(turn.as_int(), Some(1 | -1))
        && context.shows(&start, side)
        && context.shows(&p, Signs::POSITIVE))
    .then_some(())?;
    match context.sign(&m) {
        Signs::POSITIVE => Some(
            weight * start.pow(exponent) * w.pow(&p - 1) * (-w / &m).exp() / (p.gamma() * m.pow(p)),
        ),
        Signs::NEGATIVE => Some(Expr::int(0)),
        _ => None,
    }
}

/// The density of a function of one variable, at positive frequencies.
fn marginal(context: &Context, g: &Expr, axis: Axis, dim: &Expr) -> Option<Expr> {
    let on_line = |term: &Expr| match radial(term, axis) {
        Some(even) => Some(
            closed::of_bounded_terms(&even, &Expr::int(1))?
                .subs(&Symbol::w(), &frequency(axis).expr()),
        ),
        None => one_sided(context, term, axis),
    };
    let by_terms = || {
        let (weight, sum) = g.split_factors(&axis.symbol());
        let each = sum.terms().iter().map(|term| on_line(&(term * &weight)));
        Some(Expr::sum(each.collect::<Option<Vec<_>>>()?))
    };
    let density = match axis {
        Axis::Distance => closed::of_bounded_terms(g, dim)?,
        _ => on_line(g).or_else(by_terms)?,
    };
    let w = frequency(axis);
    let within = context.with_symbol(&w);
    let terms = density.collect(&w).into_iter();
    Some(Expr::sum(
        terms.map(|(part, weight)| within.factors(&weight) * part),
    ))
}

/// The closed-form density in `axes`, at positive frequencies, of a model that is shown to be
/// continuous.
pub(super) fn joint_density(
    context: &Context,
    model: &Expr,
    axes: &[Axis],
    dim: &Expr,
) -> Option<Expr> {
    let frequencies: Vec<Symbol> = axes.iter().copied().map(frequency).collect();
    let is_plain = namesake(context, axes).is_none() && !context.may_jump(model);
    let has_coordinate = axes.iter().any(|own| matches!(own, Axis::Coordinate(_)));
    let are_independent = !(has_coordinate && axes.contains(&Axis::Distance));
    (is_plain && are_independent && model.axes().iter().all(|own| axes.contains(own)))
        .then_some(())?;
    let of_product = |Product { weight, factors }: &Product| {
        let (rest, factors) = factors.split_last()?;
        let each = factors
            .iter()
            .zip(axes)
            .map(|(g, axis)| marginal(context, g, *axis, dim));
        let weight = Some(weight * rest).filter(|own| !is_complex(own))?;
        Some(context.factors(&weight) * Expr::product(each.collect::<Option<Vec<_>>>()?))
    };
    let density = match axes {
        [] => return None,
        [axis] => marginal(context, model, *axis, dim)?,
        _ => Expr::sum(
            products(model, axes)?
                .iter()
                .map(of_product)
                .collect::<Option<Vec<_>>>()?,
        ),
    };
    context
        .with_symbols(&frequencies)
        .is_smooth(&density)
        .then_some(density)
}

/// The same for an isotropic model.
pub(crate) fn density_of(context: &Context, model: &Expr, dim: &Expr) -> Option<Expr> {
    joint_density(context, model, &[Axis::Distance], dim)
}

/// A sum of covariances is one.
pub(super) fn terms<'a>(context: &Context<'a>, goal: &Goal) -> Checked<Reduction<'a>> {
    let Goal::Valid { model, dim } = goal else {
        return need(None, "this goal is not that a model is valid");
    };
    ensure(model.terms().len() > 1, "the model is not a sum")?;
    let part = |term: &Expr| {
        (
            context.clone(),
            Goal::Valid {
                model: term.clone(),
                dim: dim.clone(),
            },
        )
    };
    Ok(Reduction::new(
        "Each term is valid:".to_string(),
        model.terms().iter().map(part).collect(),
    ))
}

/// g without its factor exp(icx), c real, which is a covariance.
fn unmodulated(context: &Context, g: &Expr, axis: Axis) -> Expr {
    let is_wave =
        |term: &&Expr| context.is_smooth(&context.read(&(*term / (Expr::i() * axis.expr()))));
    Expr::product(g.factors().iter().map(|factor| {
        match factor.node() {
            Node::Pow(base, exponent) if *base == Expr::e() && axis != Axis::Distance => Expr::sum(
                exponent
                    .expand()
                    .terms()
                    .iter()
                    .filter(|term| !is_wave(term))
                    .cloned(),
            )
            .exp(),
            _ => factor.clone(),
        }
    }))
}

/// A product of covariances, with a weight that is not negative, is one. A covariance in R^1 is one
/// as a function of t, or of one coordinate.
pub(super) fn factors<'a>(context: &Context<'a>, goal: &Goal) -> Checked<Reduction<'a>> {
    let Goal::Valid { model, dim } = goal else {
        return need(None, "this goal is not that a model is valid");
    };
    let axes = model.axes();
    let single = products(model, &axes).and_then(|all| <[Product; 1]>::try_from(all).ok());
    let [
        Product {
            mut weight,
            factors,
        },
    ] = need(
        single,
        "the model is not one product of functions of one variable each",
    )?;
    let (mut parts, mut labels) = (Vec::new(), Vec::new());
    for (index, factor) in factors.iter().enumerate() {
        let Some(axis) = axes.get(index).copied() else {
            weight = weight * factor;
            continue;
        };
        let (free, shape) = factor.split_factors(&axis.symbol());
        weight = weight * free;
        let shape = unmodulated(context, &shape, axis);
        let (model, dim) = match radial(&shape, axis).filter(|_| axis != Axis::Distance) {
            _ if shape.is_one() => continue,
            Some(even) => (even, Expr::int(1)),
            None => (shape.clone(), dim.clone()),
        };
        labels.push((parts.len() + 1, format!("The factor `{}`:", quoted(&shape))));
        parts.push(Goal::Valid { model, dim });
    }
    ensure(
        context.is_smooth(&weight),
        "the weight is not shown to be real",
    )?;
    let subgoals = [Goal::Sign(Fact::new(weight, Signs::NONNEGATIVE))]
        .into_iter()
        .chain(parts);
    let line =
        "It is a product of covariances, each in one variable, and a weight that is not negative."
            .to_string();
    Ok(Reduction {
        labels,
        theorems: vec![Theorem::Schur],
        ..Reduction::new(line, subgoals.map(|goal| (context.clone(), goal)).collect())
    })
}

/// a + bx is valid, or not negative, if a and b are and x ≥ 0.
pub(super) fn cone<'a>(
    context: &Context<'a>,
    goal: &Goal,
    variable: &str,
) -> Checked<Reduction<'a>> {
    let x = need(
        context
            .symbol(variable)
            .filter(|x| context.shows(&x.expr(), Signs::NONNEGATIVE)),
        "the variable is not known to be at least 0",
    )?;
    let value = match goal {
        Goal::Valid { model, dim } if !dim.has(x) => model,
        Goal::Sign(fact) if fact.signs == Signs::NONNEGATIVE => &fact.value,
        _ => return need(None, "this goal is not kept by sums and positive multiples"),
    };
    let parts = value.coefficients(x).filter(|all| all.len() == 2);
    let parts = need(parts, "the goal is not affine in the variable")?;
    let part = |part: &Expr| {
        let goal = goal.map(&|own| {
            if own == value {
                part.clone()
            } else {
                own.clone()
            }
        });
        (context.freeing(x), goal)
    };
    let line = format!(
        "It is affine in `{variable} >= 0`, so two parts suffice, `{}` and `{}`:",
        quoted(&parts[0]),
        quoted(&parts[1])
    );
    Ok(Reduction::new(line, parts.iter().map(part).collect()))
}
