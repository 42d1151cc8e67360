//! The minima, zeros and signs of a model's curve.

use super::{Evidence, Judgement, approximately};
use crate::formula::Expr;
use crate::proof::claim::{Exact, Quantity, Sign};
use crate::proof::curve::Curve;

/// Whether the model is nowhere below `level` for `from` ≤ r ≤ `to`, by continuity at the ends.
fn at_least(curve: &Curve, level: &Expr, from: &Expr, to: Option<&Expr>) -> bool {
    curve
        .signs(level, from, to)
        .is_some_and(|signs| !signs.negative_somewhere)
}

fn is_below(a: &Expr, b: &Expr) -> bool {
    (a - b).sign().is_some_and(|sign| sign.is_lt())
}

pub(super) fn minimum(
    curve: &Curve,
    at: Option<Expr>,
    value: Expr,
    evidence: &Evidence,
) -> Judgement {
    let (zero, claimed) = (Expr::int(0), approximately(&value));
    match evidence {
        Evidence::Distance(Exact(r)) => {
            let there = curve.at(r).filter(|there| is_below(there, &value))?;
            let gap = approximately(&(&value - &there));
            Some((
                false,
                format!(
                    "C({r}) = {}, which is {gap} below {claimed}",
                    approximately(&there)
                ),
            ))
        }
        Evidence::Floor(Exact(level)) => {
            (is_below(&value, level) && at_least(curve, level, &zero, None)).then(|| {
                (
                    false,
                    format!("the model is never below {level}, and so never {claimed}"),
                )
            })
        }
        Evidence::Direct => {
            let (at, there) = at.and_then(|at| Some((at.clone(), curve.at(&at)?)))?;
            let words = format!("C({}) = {}", approximately(&at), approximately(&there));
            if (&there - &value).sign()?.is_ne() {
                return Some((false, format!("{words}, not {claimed}")));
            }
            (at_least(curve, &there, &zero, Some(&at)) && at_least(curve, &there, &at, None))
                .then(|| (true, format!("{words}, and the model is nowhere lower")))
        }
        _ => None,
    }
}

/// Whether a feature of the curve lies in the closed interval from `lo` to `hi`.
pub(super) fn figure(
    curve: &Curve,
    of: &Quantity,
    (lo, hi): (&Expr, &Expr),
    evidence: &Evidence,
) -> Judgement {
    let zero = Expr::int(0);
    if let Quantity::FirstZero(_) = of {
        let any_before = |end| Some(!curve.signs(&zero, &zero, Some(end))?.zeros.is_empty());
        return match (any_before(lo)?, any_before(hi)?) {
            (true, _) => Some((false, format!("the model has a zero below {lo}"))),
            (_, false) if curve.at(hi)?.sign()?.is_ne() => {
                Some((false, format!("the model has no zero up to {hi}")))
            }
            (_, false) => None,
            _ => Some((true, format!("the first zero lies between {lo} and {hi}"))),
        };
    }
    let Evidence::Distance(Exact(r)) = evidence else {
        return None;
    };
    let there = curve.at(r)?;
    let words = format!("C({}) = {}", approximately(r), approximately(&there));
    let above = |level, from, to| {
        curve
            .signs(level, from, to)
            .is_some_and(|signs| signs.is_positive())
    };
    let (truth, rest) = match of {
        Quantity::Minimum(_) if is_below(&there, lo) => (false, format!("which is below {lo}")),
        Quantity::Minimum(_) if is_below(&there, hi) => at_least(curve, lo, &zero, None)
            .then(|| (true, format!("and the model is never below {lo}")))?,
        Quantity::Minimum(_) => {
            let level = (&there + hi) / 2;
            (is_below(hi, &level) && at_least(curve, &level, &zero, None))
                .then(|| (false, format!("and the model stays above {hi}")))?
        }
        _ if is_below(lo, r) && is_below(r, hi) => {
            (above(&there, &zero, Some(lo)) && above(&there, hi, None)).then(|| {
                (
                    true,
                    format!("and the model is higher outside {lo} to {hi}"),
                )
            })?
        }
        _ => {
            let higher = |end: &Expr| {
                let end = if is_below(end, &zero) { &zero } else { end };
                curve.at(end).is_some_and(|own| is_below(&there, &own))
            };
            (above(&there, lo, Some(hi))
                && higher(lo)
                && higher(hi)
                && curve.profile().nugget.is_zero())
            .then(|| (false, format!("and the model is higher from {lo} to {hi}")))?
        }
    };
    Some((truth, format!("{words}, {rest}")))
}

pub(super) fn sign(curve: &Curve, claimed: Sign, evidence: &Evidence) -> Judgement {
    let zero = Expr::int(0);
    if let Evidence::Distance(Exact(r)) = evidence {
        let there = curve.at(r).filter(|there| is_below(there, &zero))?;
        return Some((
            claimed == Sign::NegativeSomewhere,
            format!("C({r}) = {}", approximately(&there)),
        ));
    }
    let signs = curve.signs_throughout(&zero)?;
    let positive = signs.is_positive() && curve.at(&zero)?.sign()?.is_gt();
    let words = match (positive, signs.negative_somewhere) {
        (true, _) => "the model is positive for all r",
        (_, true) => "the model takes negative values",
        _ => "the model reaches 0 and is never negative",
    };
    Some((
        if claimed == Sign::Positive {
            positive
        } else {
            signs.negative_somewhere
        },
        words.into(),
    ))
}
