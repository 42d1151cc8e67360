//! The minima, zeros and signs of a model's curve.

use super::{Evidence, Judgement, approximately};
use crate::formula::Expr;
use crate::proof::claim::{Exact, Quantity, Sign};
use crate::proof::curve::Curve;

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
            (is_below(&value, level) && curve.is_at_least(level, &zero, None)).then(|| {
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
            (curve.is_at_least(&there, &zero, Some(&at)) && curve.is_at_least(&there, &at, None))
                .then(|| (true, format!("{words}, and the model is nowhere lower")))
        }
        _ => None,
    }
}

/// Whether the least r > 0 at which the model is 0 lies in the closed interval from `lo` to `hi`.
/// It may be where a stretch of zeros begins.
fn first_zero(curve: &Curve, lo: &Expr, hi: &Expr) -> Judgement {
    let zero = Expr::int(0);
    let any_before = |end| Some(curve.signs(&zero, &zero, Some(end))?.has_zero());
    if curve.profile().pieces[0].value.vanishes() {
        return Some((
            false,
            "the model is 0 next to r = 0, so no zero is the first".into(),
        ));
    }
    if any_before(lo)? {
        return Some((false, format!("the model has a zero below {lo}")));
    }
    Some(
        match any_before(hi)? || (is_below(&zero, hi) && curve.at(hi)?.sign()?.is_eq()) {
            true => (true, format!("the first zero lies between {lo} and {hi}")),
            false => (false, format!("the model has no zero up to {hi}")),
        },
    )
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
        return first_zero(curve, lo, hi);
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
        Quantity::Minimum(_) if is_below(&there, hi) => (curve.has_minimum(&there)
            && curve.is_at_least(lo, &zero, None))
        .then(|| (true, format!("and the model is never below {lo}")))?,
        Quantity::Minimum(_) => {
            let level = (&there + hi) / 2;
            (is_below(hi, &level) && curve.is_at_least(&level, &zero, None))
                .then(|| (false, format!("and the model stays above {hi}")))?
        }
        _ if is_below(lo, r) && is_below(r, hi) => {
            let at_origin = || curve.at(&zero)?.compare(&there);
            let is_lowest = curve.is_closed_at_origin(&there)
                && (lo.sign()?.is_le() || at_origin()?.is_ge())
                && above(&there, &zero, Some(lo))
                && above(&there, hi, None);
            is_lowest.then(|| {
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
            (above(&there, lo, Some(hi)) && higher(lo) && higher(hi))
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
    let at_origin = curve.at(&zero)?.sign()?;
    let positive = signs.is_positive() && at_origin.is_gt();
    let negative = signs.negative_somewhere || at_origin.is_lt();
    let words = match (positive, negative) {
        (true, _) => "the model is positive for all r",
        (_, true) => "the model takes negative values",
        _ => "the model reaches 0 and is never negative",
    };
    Some((
        if claimed == Sign::Positive {
            positive
        } else {
            negative
        },
        words.into(),
    ))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formula::tests::expr;

    fn curve(model: &str) -> Curve {
        Curve::of(&expr(model)).unwrap()
    }

    /// The truth of a figure between two bounds, from the value at a distance.
    fn truth(of: fn(String) -> Quantity, model: &str, [lo, hi, r]: [&str; 3]) -> Option<bool> {
        let (of, evidence) = (of(model.into()), Evidence::Distance(Exact(expr(r))));
        figure(&curve(model), &of, (&expr(lo), &expr(hi)), &evidence).map(|own| own.0)
    }

    #[test]
    fn a_minimum_must_be_attained() {
        for (model, place, expected) in [
            ("1/(1 + r)", "100", None),
            ("r + nugget(r)", "1/100", None),
            ("2 + cos(r) + cos(sqrt(2)*r) + exp(-r)", "91.1", None),
            ("r", "1/100", Some(true)),
            ("1 + cos(r)", "3.1", Some(true)),
            ("pos(1 - r)", "0.99", Some(true)),
            ("(r - 2)^2 + nugget(r)", "2.1", Some(true)),
            ("exp(-r) - nugget(r)", "0", Some(true)),
            ("1 + r - 2*nugget(r)", "0", Some(false)),
        ] {
            let found = truth(Quantity::Minimum, model, ["-0.05", "0.05", place]);
            assert_eq!(found, expected, "{model}");
        }
    }

    #[test]
    fn the_place_of_a_minimum_counts_the_origin() {
        let at = |model, bounds| truth(Quantity::Argmin, model, bounds);
        assert_eq!(at("(r - 2)^2", ["1.5", "2.5", "2"]), Some(true));
        assert_eq!(at("(r - 2)^2 - 9*nugget(r)", ["1.5", "2.5", "2"]), None);
        assert_eq!(
            at("(r - 2)^2 - 9*nugget(r)", ["1.5", "2.5", "0"]),
            Some(false)
        );
        assert_eq!(at("r + nugget(r)", ["-0.5", "0.5", "0.1"]), None);
    }

    #[test]
    fn the_first_zero_need_not_be_isolated() {
        let model = "pos(2 - r) + pos(r - 3)*(5 - r)";
        for (lo, hi, expected) in [
            ("1.5", "2.5", true),
            ("1", "2", true),
            ("2", "4", true),
            ("0.5", "1.5", false),
            ("2.5", "3.5", false),
            ("4.5", "5.5", false),
        ] {
            let found = truth(Quantity::FirstZero, model, [lo, hi, "0"]);
            assert_eq!(found, Some(expected), "{lo}");
        }
    }

    #[test]
    fn a_negative_nugget_is_a_value() {
        let (model, direct) = (curve("1 + (r - 1)^2 - 3*nugget(r)"), Evidence::Direct);
        let least = |at, value| minimum(&model, Some(expr(at)), expr(value), &direct);
        assert_eq!(least("0", "-1").map(|own| own.0), Some(true));
        assert_eq!(least("1", "1"), None);
        assert!(sign(&model, Sign::NegativeSomewhere, &direct).unwrap().0);
    }
}
