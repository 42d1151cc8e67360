//! Whether an assertion is true at one instance, from evidence.

use std::collections::BTreeMap;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::statement::DERIVATIVES;
use super::{Assertion, Exact, Instance, Printed, Quantity, Sign};
use crate::arith::{Ball, CBall};
use crate::budget::Budget;
use crate::formula::local::{self, Limit, Place};
use crate::formula::{
    Condition, Expr, Piece, Profile, Program, Relation, Scope, Symbol, evaluate, is_regular,
};
use crate::proof::Certificate;
use crate::proof::curve::{Curve, PREC};
use crate::spectrum::{Frequencies, Method, SpectrumOptions, spectrum};
use crate::{Enclosure, Formula};

/// The most points in a grid.
pub(crate) const GRID_POINTS: u32 = 4_096;
/// A model's certificate that takes longer than this to replay settles nothing.
const REPLAY_TIME: Duration = Duration::from_secs(60);

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Evidence {
    /// None is needed: the checker computes the answer.
    Direct,
    /// A proof that the model is valid, or that it is not.
    Model(Box<Certificate>),
    Frequency(Exact),
    Distance(Exact),
    /// A level that the model never goes below.
    Floor(Exact),
    /// One for each point of a grid.
    Weights(Vec<i16>),
}

/// A truth value and the reason for it, as a clause.
type Judgement = Option<(bool, String)>;

/// A constant in words: exactly if it is a short rational, and otherwise to ten digits.
fn approximately(value: &Expr) -> String {
    let (exact, ball) = (value.to_string(), evaluate(value, 2 * PREC));
    match value.as_rational() {
        Some(_) if exact.len() <= 12 => exact,
        _ if ball.is_real() && ball.accuracy_bits() > 40 => {
            Enclosure::from_ball(&ball.re()).mid_decimal(10)
        }
        _ if value.vanishes() => "0".into(),
        _ => format!("`{exact}`"),
    }
}

/// `None` where the evidence settles nothing.
pub(crate) fn judge(assertion: &Assertion, instance: &Instance, evidence: &Evidence) -> Judgement {
    use Assertion as A;
    let scope = instance.scope();
    let constant = |text: &str| scope.expr(text).ok();
    let curve = |model: &str| Curve::of(&instance.model(model).ok()?);
    match (assertion, evidence) {
        (A::Admissible { model, when }, _) => {
            let demanded = match when {
                Some((direction, text)) => direction.demands(scope.condition(text).ok()?.truth()?),
                None => Some(true),
            };
            let Some(demanded) = demanded else {
                return Some((true, "nothing is claimed".into()));
            };
            let (valid, reason) = validity(model, instance, evidence)?;
            let condition = match (when, demanded) {
                (None, _) => "",
                (_, true) => "the condition holds and ",
                (_, false) => "the condition fails and ",
            };
            let verdict = if valid { "valid" } else { "invalid" };
            Some((
                valid == demanded,
                format!("{condition}the model is {verdict}. {reason}"),
            ))
        }
        (A::Spectrum { model, density }, _) => density_is(
            &instance.formula(model).ok()?,
            instance.dim(),
            &constant(density)?,
            evidence,
        ),
        (A::Holds { .. } | A::Origin { .. } | A::Limit { .. }, Evidence::Direct)
        | (
            A::Figure {
                of: Quantity::Constant(_),
                ..
            },
            Evidence::Direct,
        ) => {
            let (condition, values) = reduce(assertion, instance)?;
            let truth = condition.truth()?;
            Some((truth, values.unwrap_or_else(|| sides(&condition, truth))))
        }
        (A::Figure { printed, of }, _) => {
            let (lo, hi) = Printed::parse(printed).ok()?.interval();
            figure(
                &curve(assertion.model()?)?,
                of,
                (&lo.into(), &hi.into()),
                evidence,
            )
        }
        (A::Infimum { model, value }, _) => {
            minimum(&curve(model)?, None, constant(value)?, evidence)
                .filter(|_| matches!(evidence, Evidence::Distance(_)))
        }
        (A::Minimum { model, at, value }, _) => {
            let curve = curve(model)?;
            let at = at
                .as_deref()
                .map_or(Some(None), |at| constant(at).map(Some))?;
            let value = value
                .as_deref()
                .map_or_else(|| curve.at(at.as_ref()?), constant)?;
            minimum(&curve, at, value, evidence)
        }
        (A::Zeros { model, count }, Evidence::Direct) => {
            let found = curve(model)?.signs_throughout(&Expr::int(0))?.zeros.len();
            Some((
                found == *count,
                format!("the number of zeros on r > 0 is {found}"),
            ))
        }
        (A::Zeros { model, count }, Evidence::Distance(Exact(end))) => {
            let found = curve(model)?
                .signs(&Expr::int(0), &Expr::int(0), Some(end))?
                .zeros
                .len();
            (found > *count).then(|| {
                (
                    false,
                    format!("the number of zeros below r = {end} is {found}"),
                )
            })
        }
        (A::Sign { model, is }, _) => sign(&curve(model)?, *is, evidence),
        (
            A::Grid {
                model,
                points,
                step,
            },
            Evidence::Weights(weights),
        ) => {
            let profile = Profile::new(&instance.model(model).ok()?).ok()?;
            indefinite(
                &profile,
                (instance.dim(), *points),
                &constant(step)?,
                weights,
            )
        }
        (A::Grid { model, step, .. }, _) => {
            constant(step)?.sign()?;
            let (valid, reason) = validity(model, instance, evidence)?;
            valid.then(|| (true, format!("the model is valid, so every such matrix is positive semidefinite. {reason}")))
        }
        _ => None,
    }
}

/// The assertion as a condition on constants, and the values that were found on the way, in words.
pub(crate) fn reduce(
    assertion: &Assertion,
    instance: &Instance,
) -> Option<(Condition, Option<String>)> {
    let mut scope = instance.scope();
    match assertion {
        Assertion::Holds { statement } => Some((scope.condition(statement).ok()?, None)),
        Assertion::Origin { model, statement } => {
            let formula = Formula::parse(statement).ok()?;
            let mut derivative = Piece::split(&instance.model(model).ok()?)
                .first()?
                .value
                .clone();
            let mut words = Vec::new();
            let highest = DERIVATIVES
                .iter()
                .rposition(|name| formula.mentions(name))
                .unwrap_or(0);
            for (order, name) in DERIVATIVES.into_iter().enumerate().take(highest + 1) {
                if formula.mentions(name) {
                    let value = at_origin(&derivative)?;
                    words.push(format!(
                        "C{}(0+) = {}",
                        ["", "′", "″", "‴", "⁗"][order],
                        approximately(&value)
                    ));
                    scope = scope.with(name, value);
                }
                derivative = derivative.diff(&Symbol::r());
            }
            Some((scope.condition(statement).ok()?, Some(words.join(" and "))))
        }
        Assertion::Limit {
            of,
            variable,
            to,
            value,
        } => {
            let to = to.as_ref().map(|to| scope.expr(to)).transpose().ok()?;
            let symbol = match to
                .as_ref()
                .map_or(Some(true), |to| Some(to.sign()?.is_ge()))?
            {
                true => Symbol::positive(variable),
                false => Symbol::real(variable),
            };
            let value = scope
                .expr(value)
                .ok()
                .filter(|value| evaluate(value, PREC).is_finite())?;
            let function = scope.with(variable, symbol.expr()).expr(of).ok()?;
            Some(
                match local::limit(
                    &function,
                    &symbol,
                    &to.map_or(Place::Infinity, Place::After),
                )? {
                    Limit::Finite(limit) => {
                        let words = format!("the limit is {}", approximately(&limit));
                        (
                            Condition::Compare(limit, Relation::Equal, value),
                            Some(words),
                        )
                    }
                    Limit::Infinite => (
                        Condition::Or(Vec::new()),
                        Some("the limit is infinite".into()),
                    ),
                },
            )
        }
        Assertion::Figure {
            printed,
            of: Quantity::Constant(of),
        } => {
            let ((lo, hi), value) = (
                Printed::parse(printed).ok()?.interval(),
                scope.expr(of).ok()?,
            );
            let words = format!("the value is {}", approximately(&value));
            let above = Condition::Compare(lo.into(), Relation::LessEq, value.clone());
            let below = Condition::Compare(value, Relation::LessEq, hi.into());
            Some((Condition::And(vec![above, below]), Some(words)))
        }
        _ => None,
    }
}

fn at_origin(function: &Expr) -> Option<Expr> {
    let r = Symbol::r();
    if Program::new(function, std::slice::from_ref(&r))
        .analytic(&[CBall::zero(PREC)])
        .is_some()
    {
        return Some(function.subs(&r, &Expr::int(0))).filter(|value| !value.is_undefined());
    }
    match local::limit(function, &r, &Place::origin())? {
        Limit::Finite(value) => Some(value),
        Limit::Infinite => None,
    }
}

/// The two sides of the first comparison that has this truth.
fn sides(condition: &Condition, truth: bool) -> String {
    match condition {
        Condition::Compare(a, _, b) => {
            let (left, right) = (approximately(a), approximately(b));
            match left == right {
                true if a.equals(b) => format!("both sides are {left}"),
                true => format!(
                    "one side is {left}, and the two differ by {}",
                    approximately(&(a - b))
                ),
                false => format!("the left side is {left} and the right side is {right}"),
            }
        }
        Condition::And(parts) | Condition::Or(parts) => {
            let decisive = parts.iter().find(|part| part.truth() == Some(truth));
            decisive.map(|part| sides(part, truth)).unwrap_or_default()
        }
    }
}

fn validity(model: &str, instance: &Instance, evidence: &Evidence) -> Judgement {
    let Evidence::Model(certificate) = evidence else {
        return None;
    };
    let ((formula, dim), own) = (certificate.subject().ok()?, instance.dim());
    let same = formula.model(own).ok()? == instance.model(model).ok()?;
    (same && dim.finite() == Some(own)).then_some(())?;
    let proof = certificate
        .check(&Budget::new(u64::MAX, Some(REPLAY_TIME)))
        .ok()?;
    Some((proof.proves_valid(), proof.reason().into()))
}

fn density_is(model: &Formula, dim: u32, density: &Expr, evidence: &Evidence) -> Judgement {
    let Evidence::Frequency(Exact(omega)) = evidence else {
        let options = SpectrumOptions {
            method: Method::Closed,
            ..Default::default()
        };
        let found = spectrum(
            model,
            dim,
            &Frequencies::exact(vec![Expr::int(1)]),
            &options,
        )
        .ok()?;
        let closed = Scope::default().expr(&found.closed_form?).ok()?;
        let same = is_regular(density) && closed.equals(density);
        return same.then(|| (true, format!("the transform is `{closed}`")));
    };
    (omega.is_zero() || omega.is_positive()).then_some(())?;
    let claimed = density.subs(&Symbol::w(), omega);
    let ball = evaluate(&claimed, 2 * PREC).to_real();
    let size = ball.abs_upper().mid_rational()?;
    let size = if ball.contains_zero() { 1.into() } else { size };
    let options = SpectrumOptions {
        digits: 40,
        tolerance: size >> 140u32,
        ..Default::default()
    };
    let found = spectrum(
        model,
        dim,
        &Frequencies::exact(vec![omega.clone()]),
        &options,
    )
    .ok()?;
    let (found, bounds) = (&found.values.first()?.density, Enclosure::from_ball(&ball));
    (found.hi() < bounds.lo() || bounds.hi() < found.lo()).then(|| {
        let claimed = approximately(&claimed);
        (
            false,
            format!(
                "the density at w = {omega} lies in {found:.12}, and the formula gives {claimed}"
            ),
        )
    })
}

/// Whether the model is nowhere below `level` for `from` ≤ r ≤ `to`, by continuity at the ends.
fn at_least(curve: &Curve, level: &Expr, from: &Expr, to: Option<&Expr>) -> bool {
    curve
        .signs(level, from, to)
        .is_some_and(|signs| !signs.negative_somewhere)
}

fn is_below(a: &Expr, b: &Expr) -> bool {
    (a - b).sign().is_some_and(|sign| sign.is_lt())
}

fn minimum(curve: &Curve, at: Option<Expr>, value: Expr, evidence: &Evidence) -> Judgement {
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
fn figure(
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

fn sign(curve: &Curve, claimed: Sign, evidence: &Evidence) -> Judgement {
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

/// The squared distance, in steps, between the grid points with these indices.
pub(crate) fn squared_lag(points: u32, (mut a, mut b): (u32, u32)) -> u32 {
    let mut sum = 0;
    while a != b {
        sum += (a % points).abs_diff(b % points).pow(2);
        (a, b) = (a / points, b / points);
    }
    sum
}

/// The least eigenvalue of a matrix M is at most vᵀMv / vᵀv, for any v.
fn indefinite(
    profile: &Profile,
    (dim, points): (u32, u32),
    step: &Expr,
    weights: &[i16],
) -> Judgement {
    let count = points
        .checked_pow(dim)
        .filter(|n| *n <= GRID_POINTS && *n as usize == weights.len())?;
    let mut sums: BTreeMap<u32, i64> = BTreeMap::new();
    for (a, b) in (0..count).flat_map(|a| (0..=a).map(move |b| (a, b))) {
        let product = i64::from(weights[a as usize]) * i64::from(weights[b as usize]);
        *sums.entry(squared_lag(points, (a, b))).or_default() +=
            product * if a == b { 1 } else { 2 };
    }
    let mut form = Ball::zero(PREC);
    for (lag, sum) in &sums {
        let value = profile.value_at(&(Expr::int((*lag).into()).sqrt() * step.abs()))?;
        form += evaluate(&value, PREC).to_real() * *sum;
    }
    let quotient = form / *sums.get(&0)?;
    quotient.is_negative().then(|| {
        let bound = Enclosure::from_ball(&quotient).hi_decimal(6);
        (false, format!("the {count} × {count} matrix has an eigenvalue of {bound} or less, by a Rayleigh quotient"))
    })
}
