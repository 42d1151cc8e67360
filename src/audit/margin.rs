//! The shape of a model along one axis.

use super::dimensions::slice;
use super::origin::monomial;
use super::zeros::{first_zeros, length_scale};
use super::{Minimum, Origin, Zeros};
use crate::Enclosure;
use crate::budget::Budget;
use crate::formula::local::{self, Angles, Limit, Place};
use crate::formula::{Axis, Expr, Field, Profile, Role, Symbol, Test, evaluate};
use crate::proof::curve::PREC;
use crate::spectrum::separable::parts;

/// A model where one variable is positive and the others are 0. For an isotropic model, that is all of it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Margin {
    /// `r`, `t` or a coordinate.
    pub variable: String,
    /// The margin as a formula in that variable, where one was found.
    pub formula: Option<String>,
    /// Whether the margin has `i`, so that the formula and all below are those of its real part.
    pub real_part: bool,
    /// Its behaviour next to 0.
    pub origin: Origin,
    /// Its first zeros.
    pub zeros: Zeros,
    /// Its minimum, which need not be that of the whole model.
    pub minimum: Minimum,
    /// For a variogram, its behaviour far away, where that was found.
    pub growth: Option<Growth>,
}

/// What a variogram does at large lags.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Growth {
    /// It tends to this sill, which includes the nugget.
    Sill(Enclosure),
    /// Its modulus tends to infinity. With a term, their ratio tends to 1.
    Unbounded(Option<String>),
}

impl Margin {
    /// One for each variable; for a constant, one along r.
    pub(super) fn all(model: &Field, role: Role, budget: &Budget) -> Vec<Self> {
        let along = |axis| {
            let whole = model.exact_margin(axis);
            let found = whole.as_ref().and_then(|whole| {
                let [real, _] = parts(whole)?;
                let profile = profile(&real, role)?;
                let mut shape = Self::new(&profile, axis, role, &slice(budget));
                // Along one axis a model may tend to another value than it has at lag 0.
                let starts_right = || {
                    let [variance, _] = parts(&model.at_origin()?)?;
                    Some(variance.equals(&profile.value_at(&Expr::int(0))?))
                };
                if role == Role::Covariance && starts_right() != Some(true) {
                    (shape.origin, shape.minimum) = (Origin::default(), Minimum::Undecided);
                }
                Some(Self {
                    formula: Some(real.subs(&Symbol::r(), &variable(axis).expr()).to_string()),
                    real_part: real != *whole,
                    ..shape
                })
            });
            found.unwrap_or_else(|| Self::unknown(axis))
        };
        axes(model).into_iter().map(along).collect()
    }

    pub(super) fn new(profile: &Profile, axis: Axis, role: Role, budget: &Budget) -> Self {
        let (zeros, complete) = first_zeros(profile, &slice(budget));
        Self {
            formula: Some(profile.expr.to_string()),
            origin: Origin::new(profile, &variable(axis), role),
            minimum: Minimum::new(profile, &zeros, budget),
            zeros: Zeros::new(profile, &zeros, complete),
            growth: (role == Role::Variogram)
                .then(|| growth(profile, &variable(axis)))
                .flatten(),
            ..Self::unknown(axis)
        }
    }

    pub(super) fn unknown(axis: Axis) -> Self {
        Self {
            variable: axis.to_string(),
            formula: None,
            real_part: false,
            origin: Origin::default(),
            zeros: Zeros::default(),
            minimum: Minimum::Undecided,
            growth: None,
        }
    }
}

pub(super) fn axes(model: &Field) -> Vec<Axis> {
    Some(model.axes())
        .filter(|axes| !axes.is_empty())
        .unwrap_or(vec![Axis::Distance])
}

/// A real margin in pieces. A variogram is 0 at lag 0.
pub(super) fn profile(margin: &Expr, role: Role) -> Option<Profile> {
    let plain = Profile::new(margin).ok()?;
    let at_zero = plain.value_at(&Expr::int(0));
    if role == Role::Covariance || at_zero.is_some_and(|value| value.vanishes()) {
        return Some(plain);
    }
    let r = Symbol::r().expr();
    Profile::new(&Expr::branch(Test::Equal, r, Expr::int(0), margin.clone())).ok()
}

/// A guess at a length over which the model changes markedly along an axis.
pub(crate) fn scale(model: &Field, axis: Axis, role: Role) -> Expr {
    let fading = || {
        let [real, _] = parts(&model.margin(axis)?)?;
        let plain = Profile::new(&real).ok()?;
        let covariance = match role {
            Role::Covariance => return Some(plain),
            Role::Variogram => match plain.pieces.last()?.limit(&Place::Infinity) {
                Some(sill) => sill - real,
                None => (-real).exp(),
            },
        };
        Profile::new(&covariance).ok()
    };
    fading().map_or_else(|| Expr::int(1), |profile| length_scale(&profile))
}

fn variable(axis: Axis) -> Symbol {
    Symbol::positive(&axis.to_string())
}

fn growth(profile: &Profile, variable: &Symbol) -> Option<Growth> {
    let (tail, r, far) = (&profile.pieces.last()?.value, Symbol::r(), Place::Infinity);
    Some(match local::limit(tail, &r, &far)? {
        Limit::Finite(sill) => Growth::Sill(Enclosure::from_ball(&evaluate(&sill, PREC).re())),
        Limit::Infinite => {
            let series = local::asymptotic(tail, &r, (&far, &Angles::axis()), |series| {
                !series.terms.is_empty()
            });
            Growth::Unbounded(series.and_then(|series| {
                let (order, weight) = series.leading()?;
                Some((weight * monomial(order, &variable.expr().recip())).to_string())
            }))
        }
    })
}
