//! Whether an assertion is true at one instance, from evidence.

mod constants;
mod grid;
mod joint;
mod model;
mod shape;

use serde::{Deserialize, Serialize};

use super::{Assertion, Exact, Instance, Printed, Quantity};
use crate::Enclosure;
use crate::arith::Ball;
use crate::formula::{Expr, Profile, evaluate};
use crate::proof::Certificate;
use crate::proof::curve::{Curve, PREC};
pub(crate) use constants::reduce;
use constants::sides;
use grid::indefinite;
pub(crate) use grid::{GRID_POINTS, squared_lag};
pub(crate) use joint::JointDensity;
use model::{density_is, validity};
use shape::{figure, minimum, sign};

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Evidence {
    /// None is needed: the checker computes the answer.
    Direct,
    /// A proof that the model is valid, or that it is not.
    Model(Box<Certificate>),
    Frequency(Exact),
    /// One for each variable of a model in more than r.
    Frequencies(Vec<Exact>),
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
        _ if ball.is_real() && ball.accuracy_bits() > 40 => Enclosure::rounded(&ball.re(), 10),
        _ if value.vanishes() => "0".into(),
        _ if ball.accuracy_bits() > 40 => {
            let part = |own: Ball| match own.contains_zero() {
                true => "0".into(),
                false => Enclosure::rounded(&own, 10),
            };
            let sign = if ball.im().is_negative() { '-' } else { '+' };
            format!("{} {sign} {}i", part(ball.re()), part(ball.im().abs()))
        }
        _ => format!("`{exact}`"),
    }
}

/// `None` where the evidence settles nothing.
pub(crate) fn judge(assertion: &Assertion, instance: &Instance, evidence: &Evidence) -> Judgement {
    use Assertion as A;
    let scope = instance.scope();
    let constant = |text: &str| scope.expr(text).ok().filter(|own| own.sign().is_some());
    let curve = |model: &str| Curve::of(&instance.model(model).ok()?);
    match (assertion, evidence) {
        (A::Admissible { when, .. }, _) => {
            let demanded = match when {
                Some((direction, text)) => direction.demands(scope.condition(text).ok()?.truth()?),
                None => Some(true),
            };
            let Some(demanded) = demanded else {
                return Some((true, "nothing is claimed".into()));
            };
            let (valid, reason) = validity(assertion, instance, evidence)?;
            let condition = match (when, demanded) {
                (None, _) => "",
                (Some((_, text)), _) if text == super::NEVER => "",
                (_, true) => "the condition holds and ",
                (_, false) => "the condition fails and ",
            };
            let verdict = if valid { "valid" } else { "invalid" };
            Some((
                valid == demanded,
                format!("{condition}the model is {verdict}. {reason}"),
            ))
        }
        (A::Spectrum { density, .. }, Evidence::Frequencies(omega)) => {
            JointDensity::new(assertion, instance, density)
                .ok()?
                .differs_at(omega)
        }
        (A::Spectrum { .. }, _) if assertion.is_about_field() => None,
        (A::Spectrum { model, density }, _) => density_is(
            &instance.formula(model).ok()?,
            instance.dim(),
            &scope.function(density)?,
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
        (A::Grid { step, .. }, _) => {
            constant(step)?;
            let (valid, reason) = validity(assertion, instance, evidence)?;
            valid.then(|| (true, format!("the model is valid, so every such matrix is positive semidefinite. {reason}")))
        }
        _ => None,
    }
}
