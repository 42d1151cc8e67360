//! The behaviour of a model at the origin.

use std::cell::RefCell;

use crate::Enclosure;
use crate::arith::Ball;
use crate::formula::local::{self, Angles, Asymptotic, Order, Place};
use crate::formula::{Expr, Func, Node, Profile, Role, Symbol, evaluate};
use crate::proof::Enclosures;
use crate::proof::curve::PREC;

/// The leading terms that are shown.
const TERMS: usize = 3;

/// What a model does next to r = 0. A part that could not be found is `None`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Origin {
    /// C(0); `None` for a variogram.
    pub variance: Option<Enclosure>,
    /// C(0) − C(0+), or γ(0+) for a variogram.
    pub nugget: Option<Enclosure>,
    /// The exact leading terms as r → 0, such as `1 - r + r^2/2 + O(r^3)`.
    pub expansion: Option<String>,
    /// The first term that is no even power of r, which sets the smoothness.
    pub irregular_term: Option<String>,
    /// Of a field with this covariance, where it is one.
    pub smoothness: Option<Smoothness>,
}

/// Smoothness in mean square. A field has m derivatives exactly when its covariance has 2m at 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Smoothness {
    /// There is a nugget.
    Discontinuous,
    /// Continuous, with this many derivatives and no more.
    Exactly(u32),
    /// Continuous, with this many derivatives and perhaps more.
    AtLeast(u32),
    /// With derivatives of every order.
    Infinite,
}

impl Origin {
    pub(super) fn new(profile: &Profile, variable: &Symbol, role: Role) -> Self {
        let (x, is_covariance) = (variable.expr(), role == Role::Covariance);
        let enclose = |value: &Expr| Enclosure::from_ball(&evaluate(value, PREC).re());
        let variance = profile.value_at(&Expr::int(0));
        let nugget = variance
            .as_ref()
            .and(profile.sill())
            .map(|_| &profile.nugget * if is_covariance { 1 } else { -1 });
        let near = &profile.pieces[0].value;
        let analytic = leading_power(near).is_some_and(|power| is_even(&power));
        let series = expand(near, analytic);
        let suspect = series.as_ref().and_then(first_suspect);
        let irregular = suspect.filter(|term| is_irregular(term));
        let smoothness = || match (nugget.as_ref()?.sign()?.is_ne(), irregular) {
            (true, _) => Some(Smoothness::Discontinuous),
            _ if analytic => Some(Smoothness::Infinite),
            (_, Some((order, _))) => derivatives(order).map(Smoothness::Exactly),
            _ if suspect.is_some() => derivatives(&suspect?.0).map(Smoothness::AtLeast),
            _ => derivatives(&series.as_ref()?.remainder.as_ref()?.0).map(Smoothness::AtLeast),
        };
        Self {
            variance: variance.as_ref().filter(|_| is_covariance).map(enclose),
            nugget: nugget.as_ref().map(enclose),
            expansion: series.as_ref().map(|series| written(series, &x)),
            irregular_term: irregular.map(|(order, c)| (c * monomial(order, &x)).to_string()),
            smoothness: smoothness(),
        }
    }
}

/// The series up to its first irregular term, or else the longest that is found.
fn expand(near: &Expr, analytic: bool) -> Option<Asymptotic> {
    let longest = RefCell::new(None);
    local::asymptotic(
        near,
        &Symbol::r(),
        (&Place::origin(), &Angles::axis()),
        |series| {
            longest.replace(Some(series.clone()));
            let settled = analytic || first_suspect(series).is_some();
            series.remainder.is_none() || (series.terms.len() > TERMS && settled)
        },
    );
    longest.into_inner()
}

fn is_even(power: &Expr) -> bool {
    (power / 2).plainest().is_integer()
}

/// Whether a term is proved to be there, and to be no even power.
fn is_irregular((order, coefficient): &(Order, Expr)) -> bool {
    coefficient.differs_from_zero() == Some(true)
        && (&order.power / 2)
            .has_whole_value()
            .is_some_and(|even| !even || !order.logs.is_zero())
}

/// The first term that is not proved to be an even power.
fn first_suspect(series: &Asymptotic) -> Option<&(Order, Expr)> {
    series
        .terms
        .iter()
        .find(|(order, _)| !order.logs.is_zero() || !is_even(&order.power))
}

/// The greatest m for which a monomial of this order is proved to be o(r^2m).
fn derivatives(order: &Order) -> Option<u32> {
    let half = &order.power / 2;
    let whole = evaluate(&half, PREC).re().mid_rational()?.round();
    let (whole, side) = (whole.numer().to_u32()?, half.compare(&whole.into()));
    let is_beyond =
        side.is_some_and(|side| side.is_gt() || (side.is_eq() && order.logs.is_negative()));
    whole.checked_sub(u32::from(!is_beyond))
}

pub(super) fn monomial(order: &Order, x: &Expr) -> Expr {
    x.pow(&order.power) * (-x.log()).pow(&order.logs)
}

fn written(series: &Asymptotic, x: &Expr) -> String {
    let terms = series
        .terms
        .iter()
        .take(TERMS)
        .map(|(order, c)| (c * monomial(order, x)).to_string());
    let next = series.terms.get(TERMS).map(|(order, _)| order);
    let rest = next.or(series.remainder.as_ref().map(|(order, _)| order));
    let rest = rest.map(|order| {
        format!(
            "O({})",
            monomial(order, x).to_string().trim_start_matches('-')
        )
    });
    let sum = terms
        .chain(rest)
        .reduce(|sum, term| match term.strip_prefix('-') {
            Some(size) => format!("{sum} - {size}"),
            None => format!("{sum} + {term}"),
        });
    sum.unwrap_or_else(|| "0".into())
}

/// A p for which the function is r^p times a meromorphic function of r², next to 0. If p is even
/// and the function is bounded, it is therefore analytic and even.
fn leading_power(expr: &Expr) -> Option<Expr> {
    let r = Symbol::r();
    if Enclosures::of_distance(expr)
        .coefficients(&Ball::zero(PREC), 2)
        .is_some()
    {
        let mirrored = expr.subs(&r, &-r.expr());
        let odd = || mirrored.equals(&-expr).then(|| Expr::int(1));
        if let Some(power) = mirrored.equals(expr).then(|| Expr::int(0)).or_else(odd) {
            return Some(power);
        }
    }
    let each = |parts: &[Expr]| {
        parts
            .iter()
            .map(leading_power)
            .collect::<Option<Vec<Expr>>>()
    };
    match expr.node() {
        _ if expr.terms().len() > 1 => {
            let powers = each(expr.terms())?;
            powers
                .iter()
                .all(|power| is_even(&(power - &powers[0])))
                .then(|| powers[0].clone())
        }
        Node::Mul(factors) => each(factors).map(Expr::sum),
        Node::Pow(base, n) if n.is_integer() || (n.is_constant() && *base == r.expr()) => {
            Some(leading_power(base)? * n)
        }
        Node::Call(Func::BesselJ | Func::BesselI, args) if (&args[1] / r.expr()).is_constant() => {
            args[0].is_constant().then(|| args[0].clone())
        }
        _ => None,
    }
}
