//! The graphs of a function of r alone, and of its density.

use rug::Rational;

use super::{FADED, Point, Subject, exact, fading_point, frequency, ladder, model_end, number};
use crate::arith::Ball;
use crate::audit::margin;
use crate::formula::{Axis, Expr, Field};
use crate::proof::Enclosures;
use crate::{Enclosure, Error, Frequencies, Proof, Witness};

const SEGMENTS: i64 = 240;

/// The density in one dimension.
pub(crate) struct Density {
    pub(crate) dim: u32,
    pub(crate) points: Result<Vec<Point>, Error>,
    pub(crate) witness: Option<Point>,
    /// The graph around a witness that the whole does not show.
    pub(crate) detail: Option<Vec<Point>>,
}

pub(crate) struct Graphs {
    /// For r > 0, starting from the limit at 0.
    pub(crate) model: Vec<Point>,
    /// The model at each distance between the points of a witness.
    pub(crate) lags: Vec<Point>,
    pub(crate) densities: Vec<Density>,
}

pub(super) fn draw(subject: &Subject, field: &Field) -> Result<Graphs, Error> {
    let (audit, role) = (subject.audit, subject.audit.model.role());
    let profile = margin::profile(&field.expr, role)
        .ok_or_else(|| Error::new("the formula is not real and defined at every distance"))?;
    let scale = margin::scale(field, Axis::Distance, role);
    let function = Enclosures::of_distance(&profile.expr);
    let point = |r: f64| {
        let value = Some(function.value(&Ball::from_f64(r, 128))).filter(Ball::is_finite);
        (r, value.map_or(f64::NAN, |value| value.to_f64()))
    };
    let lags = subject.proofs().find_map(lags).unwrap_or_default();

    let coarse = ladder(&scale).into_iter().map(|r| point(number(&r)));
    let end = model_end(&audit.margins[0], &scale, coarse.collect())
        .max(1.05 * lags.last().unwrap_or(&0.0));
    let mut model: Vec<Point> = (0..=2 * SEGMENTS)
        .map(|k| point(end * k as f64 / (2 * SEGMENTS) as f64))
        .collect();
    model[0].1 = profile.sill().map_or(f64::NAN, number);

    let density = |dim| {
        let witness = subject
            .witnesses(dim)
            .find_map(frequency)
            .map(|(at, density)| (at[0], density));
        Sampler { subject, dim }.density(&scale.recip(), witness)
    };
    Ok(Graphs {
        model,
        lags: lags.into_iter().map(point).collect(),
        densities: subject.dims().into_iter().map(density).collect(),
    })
}

/// The distinct positive distances within a witness's points, in order.
fn lags(proof: &Proof) -> Option<Vec<f64>> {
    let points = proof.witnesses().iter().find_map(|witness| match witness {
        Witness::Points { points, .. } => Some(points),
        _ => None,
    })?;
    let square = |a: &[Rational], b: &[Rational]| -> Rational {
        a.iter()
            .zip(b)
            .map(|(a, b)| Rational::from(a - b).square())
            .sum()
    };
    let squares: std::collections::BTreeSet<Rational> = points
        .iter()
        .flat_map(|a| points.iter().map(|b| square(a, b)))
        .collect();
    Some(
        squares
            .iter()
            .skip(1)
            .map(|square| square.to_f64().sqrt())
            .collect(),
    )
}

struct Sampler<'a> {
    subject: &'a Subject<'a>,
    dim: u32,
}

impl Sampler<'_> {
    fn at(&self, frequencies: Vec<Expr>) -> Result<Vec<Point>, Error> {
        let found = self
            .subject
            .spectrum(self.dim, &Frequencies::exact(frequencies))?;
        let point = |own: &crate::SpectrumValue| {
            (
                own.omega.to_f64(),
                if own.reached {
                    own.density.to_f64()
                } else {
                    f64::NAN
                },
            )
        };
        Ok(found.values.iter().map(point).collect())
    }

    fn between(&self, from: f64, to: f64) -> Result<Vec<Point>, Error> {
        let (from, width) = (exact(from), exact(to) - exact(from));
        self.at((0..=SEGMENTS)
            .map(|k| &from + &width * Expr::ratio(k, SEGMENTS))
            .collect())
    }

    fn density(&self, scale: &Expr, witness: Option<(&Rational, &Enclosure)>) -> Density {
        let witness = witness.map(|(omega, density)| (omega.to_f64(), density.to_f64()));
        let omega = witness.map_or(0.0, |(omega, _)| omega);
        let points = self.at(ladder(scale)).and_then(|coarse| {
            let faded = fading_point(coarse, FADED);
            self.between(
                0.0,
                if omega < 4.0 * faded {
                    faded.max(1.3 * omega)
                } else {
                    faded
                },
            )
        });
        let detail = witness
            .zip(points.as_ref().ok())
            .and_then(|(witness, whole)| self.detail(witness, whole));
        Density {
            dim: self.dim,
            points,
            witness,
            detail,
        }
    }

    /// Closes in on a witness until its depth shows.
    fn detail(&self, (omega, depth): Point, whole: &[Point]) -> Option<Vec<Point>> {
        let shows = |points: &[Point]| {
            points
                .iter()
                .all(|(_, y)| y.is_nan() || y.abs() < 20.0 * depth.abs())
        };
        let end = whole.last()?.0;
        if shows(whole) && omega < end {
            return None;
        }
        let start = if omega > 0.0 { omega / 2.0 } else { end };
        let around = |half: f64| [(omega - half).max(0.0), omega + half];
        let half = (0..40).map(|k| start * 0.5f64.powi(k)).find(|half| {
            let ends = around(*half).map(exact);
            self.at(ends.to_vec()).is_ok_and(|ends| shows(&ends))
        })?;
        let [from, to] = around(half);
        self.between(from, to).ok()
    }
}
