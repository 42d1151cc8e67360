//! How a model depends on its several variables. A yes is an identity; a no, two values that differ.

use crate::formula::{Axis, Expr, Field, Role, evaluate};
use crate::spectrum::separable::parts;

/// Lags at which an identity is put to the test.
const TRIALS: i64 = 6;

/// What holds of a model that is no function of r alone. What was not settled is `None`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Structure {
    /// Whether some value is not real.
    pub complex: Option<bool>,
    /// Whether the model stays the same when any one variable changes sign.
    pub symmetric: Option<bool>,
    /// Whether a covariance is a function of space times one of time; without time, whether it is a
    /// product of functions of one coordinate each. `None` too for one variable, and for a variogram.
    pub separable: Option<bool>,
}

impl Structure {
    pub(super) fn new(model: &Field, role: Role) -> Self {
        let (expr, axes) = (&model.expr, model.axes());
        let is_real =
            expr.is_real() || parts(expr).is_some_and(|[re, im]| re.is_real() && im.vanishes());
        let has_imaginary = |trial| {
            let value = evaluate(&expr.at_axes(&|axis| sample(&axes, axis, trial)), 128);
            value.is_finite() && !value.im().contains_zero()
        };
        let signed = axes.iter().filter(|axis| **axis != Axis::Distance);
        let mirrors = signed.map(|axis| same(expr, &expr.mirrored(*axis), &axes));
        Self {
            complex: match is_real {
                true => Some(false),
                false => (0..TRIALS).any(has_imaginary).then_some(true),
            },
            symmetric: all(mirrors.collect()),
            separable: (role == Role::Covariance)
                .then(|| separable(model))
                .flatten(),
        }
    }
}

fn all(answers: Vec<Option<bool>>) -> Option<bool> {
    match answers.contains(&Some(false)) {
        true => Some(false),
        false => (!answers.contains(&None)).then_some(true),
    }
}

/// A variable at one of a few lags in general position, each a third of the size of the last.
fn sample(axes: &[Axis], axis: Axis, trial: i64) -> Expr {
    let size = Expr::int(3).pow(1 - trial);
    let coordinate = |index: u32| Expr::ratio(13, 17 + 6 * i64::from(index)) * &size;
    let squares = axes.iter().filter_map(|own| match own {
        Axis::Coordinate(index) => Some(coordinate(*index).pow(2)),
        _ => None,
    });
    match axis {
        Axis::Coordinate(index) => coordinate(index),
        Axis::Distance if squares.clone().next().is_some() => Expr::sum(squares).sqrt(),
        Axis::Distance => Expr::ratio(11, 19) * &size,
        Axis::Time => Expr::ratio(23, 31) * &size,
    }
}

fn same(a: &Expr, b: &Expr, axes: &[Axis]) -> Option<bool> {
    let differs = |trial| {
        let [a, b] =
            [a, b].map(|own| evaluate(&own.at_axes(&|axis| sample(axes, axis, trial)), 256));
        a.is_finite() && b.is_finite() && !a.overlaps(&b)
    };
    match (0..TRIALS).any(differs) {
        true => Some(false),
        false => a.equals(b).then_some(true),
    }
}

/// C(u, v) is a product exactly when C(u, v)·C(p, q) = C(u, q)·C(p, v), for any C(p, q) ≠ 0.
fn separable(model: &Field) -> Option<bool> {
    let (expr, axes) = (&model.expr, model.axes());
    let apart = match axes[..] {
        [] | [_] => return None,
        [.., Axis::Time] => &axes[axes.len() - 1..],
        [Axis::Distance, ..] => return None,
        _ => &axes[..],
    };
    let held = |is_held: &dyn Fn(Axis) -> bool| {
        expr.at_axes(&|axis| match is_held(axis) {
            true => sample(&axes, axis, TRIALS),
            false => axis.expr(),
        })
    };
    let corner = held(&|_| true);
    let value = evaluate(&corner, 256);
    (value.is_finite() && !value.contains_zero()).then_some(())?;
    let splits = |lone: &Axis| {
        let is_one_sided = |factor: &Expr| !factor.has(&lone.symbol()) || factor.axes() == [*lone];
        let product = || held(&|axis| axis == *lone) * held(&|axis| axis != *lone);
        match expr.factors().iter().all(is_one_sided) {
            true => Some(true),
            false => same(&(expr * &corner), &product(), &axes),
        }
    };
    all(apart.iter().map(splits).collect())
}
