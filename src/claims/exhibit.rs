//! Computed material that explains an outcome: true values, tables and curves.

use rug::Rational;

use super::file::{Plot, PlotCurve, Shown};
use super::infimum::Approach;
use super::outcome::Ground;
use crate::arith::Ball;
use crate::audit::shape::{Lowest, Minimum, bessel_bound, first_zero, minimum};
use crate::formula::{Expr, Profile, evaluate};
use crate::proof::claim::{Argument, Assertion, Evidence, Instance, Printed, Quantity, Statement};
use crate::proof::curve::{Curve, PREC};
use crate::spectrum::{Frequencies, SpectrumOptions, spectrum};
use crate::{Enclosure, Formula};

/// Intervals on a plotted curve.
const SEGMENTS: i64 = 150;

#[derive(Debug)]
pub(crate) enum Exhibit {
    Densities(Vec<Comparison>),
    Infimum(Vec<Approach>),
    /// What a printed figure stands for, and that rounded to the printed places.
    Figure {
        value: Enclosure,
        rounded: Option<String>,
    },
}

/// A density three ways.
#[derive(Debug)]
pub(crate) struct Comparison {
    pub(crate) instance: Instance,
    pub(crate) omega: Expr,
    pub(crate) quadrature: Enclosure,
    pub(crate) printed: Enclosure,
    pub(crate) second: Option<f64>,
}

/// The points of each curve of a plot.
pub(crate) type Drawing = Vec<Vec<(f64, f64)>>;

fn lowest(curve: &Curve) -> Option<Minimum> {
    match minimum(curve)? {
        Lowest::At(found) => Some(found),
        Lowest::Limit(_) => None,
    }
}

fn short(value: &Ball) -> String {
    Enclosure::rounded(value, 6)
}

/// Remarks on a certified outcome, and the true value of a figure.
pub(super) fn explain(statement: &Statement, ground: &Ground) -> (Vec<String>, Option<Exhibit>) {
    let Ground::Certified(established) = ground else {
        return (Vec::new(), None);
    };
    match (&statement.assertion, &established.certificate().argument) {
        (Assertion::Figure { printed, of }, _) => {
            figure(statement, printed, of).unwrap_or_default()
        }
        (
            Assertion::Admissible { model, .. },
            Argument::Counterexample {
                instance,
                evidence: Evidence::Model(_),
            },
        ) => (
            below_bessel_bound(model, instance).into_iter().collect(),
            None,
        ),
        _ => (Vec::new(), None),
    }
}

fn figure(
    statement: &Statement,
    printed: &str,
    of: &Quantity,
) -> Option<(Vec<String>, Option<Exhibit>)> {
    let instance = statement.cases()?.pop()?;
    let curve = |model| Curve::of(&instance.model(model).ok()?);
    let Printed {
        value: printed,
        unit,
    } = Printed::parse(printed).ok()?;
    let mut remarks = Vec::new();
    let value = match of {
        Quantity::Constant(text) => evaluate(&instance.scope().expr(text).ok()?, PREC).to_real(),
        Quantity::Argmin(model) => lowest(&curve(model)?)?.at,
        Quantity::Minimum(model) => {
            let found = lowest(&curve(model)?)?;
            remarks.push(format!("The minimum is taken at r = {}.", short(&found.at)));
            found.value
        }
        Quantity::FirstZero(model) => {
            let (curve, far) = (
                curve(model)?,
                Expr::from((printed + &unit) * Rational::from((41, 10))),
            );
            first_zero(&curve, Some(&far)).or_else(|| first_zero(&curve, None))?
        }
    };
    let rounded = value.rational_bounds().and_then(|(lo, hi)| {
        let [lo, hi] = [lo, hi].map(|end| (end / &unit).round());
        let places = unit.denom().to_string().len() - 1;
        let digits = format!(
            "{:0>1$}",
            (lo.clone().abs() * unit.numer()).numer().to_string(),
            places + 1
        );
        let (whole, fraction) = digits.split_at(digits.len() - places);
        let (sign, point) = (
            if lo < 0 { "-" } else { "" },
            if places > 0 { "." } else { "" },
        );
        (lo == hi).then(|| format!("{sign}{whole}{point}{fraction}"))
    });
    Some((
        remarks,
        Some(Exhibit::Figure {
            value: Enclosure::from_ball(&value),
            rounded,
        }),
    ))
}

/// A second reason why a model is invalid, where it goes lower than any correlation can.
fn below_bessel_bound(model: &str, instance: &Instance) -> Option<String> {
    let curve = Curve::of(&instance.model(model).ok()?)?;
    let variance =
        Some(evaluate(&curve.at(&Expr::int(0))?, PREC).re()).filter(Ball::is_positive)?;
    let (found, dim) = (lowest(&curve)?, instance.dim());
    let (least, bound) = (found.value / variance, bessel_bound(dim));
    least.is_below(&bound).then(|| {
        format!(
            "Its correlation falls to {} at r = {}; no isotropic correlation in dimension {dim} goes below {}.",
            short(&least),
            short(&found.at),
            short(&bound)
        )
    })
}

/// A curve that cannot be computed is left empty.
pub(super) fn draw(plot: &Plot) -> Drawing {
    let end = Expr::constant(&plot.to.to_string()).unwrap_or_else(|_| Expr::int(1));
    let places: Vec<Expr> = (0..=SEGMENTS)
        .map(|k| &end * Expr::ratio(k, SEGMENTS))
        .collect();
    let number = |value: &Expr| evaluate(value, 128).to_real().to_f64();
    let values = |curve: &PlotCurve| -> Option<Vec<f64>> {
        let formula = Formula::parse(&curve.model).ok()?;
        if plot.show == Shown::Model {
            let profile = Profile::new(&formula.model(curve.dim).ok()?).ok()?;
            return Some(
                places
                    .iter()
                    .map(|r| profile.value_at(r).map_or(f64::NAN, |own| number(&own)))
                    .collect(),
            );
        }
        let options = SpectrumOptions {
            digits: 10,
            ..Default::default()
        };
        let found = spectrum(
            &formula,
            curve.dim,
            &Frequencies::exact(places.clone()),
            &options,
        )
        .ok()?;
        Some(
            found
                .values
                .iter()
                .map(|own| {
                    if own.reached {
                        own.density.to_f64()
                    } else {
                        f64::NAN
                    }
                })
                .collect(),
        )
    };
    let points = |curve| {
        places
            .iter()
            .map(number)
            .zip(values(curve).unwrap_or_default())
            .collect()
    };
    plot.curves.iter().map(points).collect()
}
