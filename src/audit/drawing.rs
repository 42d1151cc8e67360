//! Points on the graphs of a model and of its density. They are for the eye, and prove nothing.

use std::time::Instant;

use rug::Rational;

use super::zeros::length_scale;
use super::{Audit, Minimum};
use crate::arith::Ball;
use crate::formula::{Expr, Profile, evaluate};
use crate::proof::Enclosures;
use crate::{Enclosure, Error, Frequencies, Proof, SpectrumOptions, Witness, spectrum};

const SEGMENTS: i64 = 240;
/// A graph ends where it has fallen to this share of its height.
const FADED: f64 = 0.01;

type Point = (f64, f64);

/// The density in one dimension.
pub(crate) struct Density {
    pub(crate) dim: u32,
    pub(crate) points: Result<Vec<Point>, Error>,
    pub(crate) witness: Option<Point>,
    /// The graph around a witness that the whole does not show.
    pub(crate) detail: Option<Vec<Point>>,
}

pub(crate) struct Drawing {
    /// For r > 0, starting from the limit at 0.
    pub(crate) model: Vec<Point>,
    /// The model at each distance between the points of a witness.
    pub(crate) lags: Vec<Point>,
    pub(crate) densities: Vec<Density>,
}

/// Draws the density in `dim`, and on both sides of the dimension where validity ends.
pub(crate) fn draw(
    audit: &Audit,
    dim: Option<u32>,
    deadline: Option<Instant>,
) -> Result<Drawing, Error> {
    let profile = Profile::new(&audit.model.model(1)?)?;
    let scale = length_scale(&profile);
    let function = Enclosures::of_distance(&profile.expr);
    let point = |r: f64| {
        let value = Some(function.value(&Ball::from_f64(r, 128))).filter(Ball::is_finite);
        (r, value.map_or(f64::NAN, |value| value.to_f64()))
    };
    let asked = audit.verdict.as_ref().and_then(|verdict| verdict.proof());
    let proofs: Vec<&Proof> = asked
        .into_iter()
        .chain(&audit.dimensions.invalid)
        .chain(&audit.dimensions.valid)
        .collect();
    let lags = proofs
        .iter()
        .find_map(|proof| lags(proof))
        .unwrap_or_default();

    let coarse = ladder(&scale).into_iter().map(|r| point(number(&r)));
    let end =
        model_end(audit, fading_point(coarse.collect())).max(1.05 * lags.last().unwrap_or(&0.0));
    let mut model: Vec<Point> = (0..=2 * SEGMENTS)
        .map(|k| point(end * k as f64 / (2 * SEGMENTS) as f64))
        .collect();
    model[0].1 = profile.sill().map_or(f64::NAN, number);

    let mut dims: Vec<u32> = proofs
        .iter()
        .filter_map(|proof| proof.dim())
        .chain(dim)
        .collect();
    dims.sort_unstable();
    dims.dedup();
    if dims.is_empty() {
        dims.push(1);
    }
    let density = |dim| {
        let own = proofs.iter().filter(|proof| proof.dim() == Some(dim));
        let witness = own
            .flat_map(|proof| proof.witnesses())
            .find_map(|witness| match witness {
                Witness::Frequency { omega, density } => Some((omega, density)),
                _ => None,
            });
        Sampler {
            audit,
            dim,
            deadline,
        }
        .density(&scale.recip(), witness)
    };
    Ok(Drawing {
        model,
        lags: lags.into_iter().map(point).collect(),
        densities: dims.into_iter().map(density).collect(),
    })
}

fn number(value: &Expr) -> f64 {
    evaluate(value, 128).re().to_f64()
}

/// A geometric grid about `centre`, with no two points a round ratio apart.
fn ladder(centre: &Expr) -> Vec<Expr> {
    (-12..=14)
        .map(|k| centre * Expr::ratio(37, 27).pow(k))
        .collect()
}

/// The grid point after the last at which a graph is far from its final value.
fn fading_point(coarse: Vec<Point>) -> f64 {
    let known: Vec<Point> = coarse.into_iter().filter(|(_, y)| y.is_finite()).collect();
    let (last, level) = known.last().copied().unwrap_or((1.0, 0.0));
    let height = known
        .iter()
        .map(|(_, y)| (y - level).abs())
        .fold(0.0, f64::max);
    let far = known
        .iter()
        .rposition(|(_, y)| (y - level).abs() > FADED * height);
    far.and_then(|index| known.get(index + 1))
        .map_or(last, |(x, _)| *x)
}

/// Far enough to show the support and the minimum, and short of more waves than can be seen.
fn model_end(audit: &Audit, faded: f64) -> f64 {
    let zeros = &audit.zeros;
    let end = match (
        &zeros.support,
        zeros.first.last().filter(|_| !zeros.complete),
    ) {
        (Some(support), _) if support.to_f64() > 0.0 => 1.2 * support.to_f64(),
        (_, Some(zero)) => faded.min(1.05 * zero.to_f64()),
        _ => faded,
    };
    match &audit.minimum {
        Minimum::At { at, value } if value.to_f64() < 0.0 => end.max(1.5 * at.to_f64()),
        _ => end,
    }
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
    audit: &'a Audit,
    dim: u32,
    deadline: Option<Instant>,
}

impl Sampler<'_> {
    fn at(&self, frequencies: Vec<Expr>) -> Result<Vec<Point>, Error> {
        let options = SpectrumOptions {
            digits: 4,
            timeout: self
                .deadline
                .map(|end| end.saturating_duration_since(Instant::now()) / 2),
            ..Default::default()
        };
        let found = spectrum(
            &self.audit.model,
            self.dim,
            &Frequencies::exact(frequencies),
            &options,
        )?;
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
        let exact = |x: f64| Expr::from(Rational::from_f64(x).unwrap_or_default());
        let (from, width) = (exact(from), exact(to) - exact(from));
        self.at((0..=SEGMENTS)
            .map(|k| &from + &width * Expr::ratio(k, SEGMENTS))
            .collect())
    }

    fn density(&self, scale: &Expr, witness: Option<(&Rational, &Enclosure)>) -> Density {
        let witness = witness.map(|(omega, density)| (omega.to_f64(), density.to_f64()));
        let omega = witness.map_or(0.0, |(omega, _)| omega);
        let points = self.at(ladder(scale)).and_then(|coarse| {
            let faded = fading_point(coarse);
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
            let ends = around(*half).map(|end| Rational::from_f64(end).unwrap_or_default().into());
            self.at(ends.to_vec()).is_ok_and(|ends| shows(&ends))
        })?;
        let [from, to] = around(half);
        self.between(from, to).ok()
    }
}
