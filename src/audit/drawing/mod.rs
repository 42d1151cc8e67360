//! Values of a model and of its density, for plots. They are for the eye, and prove nothing.

mod field;
mod radial;

use std::collections::BTreeSet;
use std::time::Instant;

use rug::Rational;

use super::{Audit, Growth, Margin, Minimum};
use crate::formula::{Expr, evaluate};
use crate::{
    Enclosure, Error, Frequencies, Proof, SpectralPart, Spectrum, SpectrumOptions, Witness,
    spectrum,
};
pub(crate) use field::{Atlas, Sheet, View};
pub(crate) use radial::{Density, Graphs};

/// A graph ends where it has fallen to this share of its height.
const FADED: f64 = 0.01;
/// A map's palest shade hides more than a line does.
const FADED_ON_MAP: f64 = 0.04;
/// The graph of an unbounded variogram is this many times its scale long.
const GROWTH_SHOWN: f64 = 16.0;

type Point = (f64, f64);

pub(crate) enum Drawing {
    Radial(Graphs),
    Field(Atlas),
}

/// Draws the model, and its density in `dim` and on both sides of the dimension where validity ends.
pub(crate) fn draw(
    audit: &Audit,
    dim: Option<u32>,
    deadline: Option<Instant>,
) -> Result<Drawing, Error> {
    let subject = Subject {
        audit,
        dim,
        deadline,
    };
    let highest = subject.dims().pop().unwrap_or(audit.dimensions.lowest);
    let model = audit.model.field(highest)?;
    Ok(match audit.structure {
        None => Drawing::Radial(radial::draw(&subject, &model)?),
        Some(_) => Drawing::Field(field::draw(&subject, &model)),
    })
}

struct Subject<'a> {
    audit: &'a Audit,
    dim: Option<u32>,
    deadline: Option<Instant>,
}

impl Subject<'_> {
    fn proofs(&self) -> impl Iterator<Item = &Proof> {
        let (verdict, dimensions) = (self.audit.verdict.as_ref(), &self.audit.dimensions);
        let asked = verdict.and_then(|verdict| verdict.proof());
        asked
            .into_iter()
            .chain(&dimensions.invalid)
            .chain(&dimensions.valid)
    }

    fn witnesses(&self, dim: u32) -> impl Iterator<Item = &Witness> {
        let own = self.proofs().filter(move |proof| proof.dim() == Some(dim));
        own.flat_map(|proof| proof.witnesses())
    }

    /// The dimensions in which the density is drawn, in increasing order.
    fn dims(&self) -> Vec<u32> {
        let dims: BTreeSet<u32> = self
            .proofs()
            .filter_map(Proof::dim)
            .chain(self.dim)
            .collect();
        match dims.is_empty() {
            true => vec![self.audit.dimensions.lowest],
            false => dims.into_iter().collect(),
        }
    }

    fn spectrum(&self, dim: u32, frequencies: &Frequencies) -> Result<Spectrum, Error> {
        let half = |end: Instant| end.saturating_duration_since(Instant::now()) / 2;
        let options = SpectrumOptions {
            digits: 4,
            timeout: self.deadline.map(half),
            ..Default::default()
        };
        spectrum(&self.audit.model, dim, frequencies, &options)
    }
}

/// The parts of the frequency at which a witness has a negative density, and that density.
fn frequency(witness: &Witness) -> Option<(Vec<&Rational>, &Enclosure)> {
    match witness {
        Witness::Frequency { omega, density } => Some((vec![omega], density)),
        Witness::Spectral { parts, value, .. } => {
            let at = parts.iter().map(|part| match part {
                SpectralPart::Density(omega) => Some(omega),
                _ => None,
            });
            Some((at.collect::<Option<_>>()?, value))
        }
        _ => None,
    }
}

fn exact(value: f64) -> Expr {
    Rational::from_f64(value).unwrap_or_default().into()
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
fn fading_point(coarse: Vec<Point>, share: f64) -> f64 {
    let known: Vec<Point> = coarse.into_iter().filter(|(_, y)| y.is_finite()).collect();
    let (last, level) = known.last().copied().unwrap_or((1.0, 0.0));
    let height = known
        .iter()
        .map(|(_, y)| (y - level).abs())
        .fold(0.0, f64::max);
    let far = known
        .iter()
        .rposition(|(_, y)| (y - level).abs() > share * height);
    far.and_then(|index| known.get(index + 1))
        .map_or(last, |(x, _)| *x)
}

/// Far enough to show the support and the minimum, and short of more waves than can be seen.
fn model_end(margin: &Margin, scale: &Expr, coarse: Vec<Point>) -> f64 {
    let faded = match margin.growth {
        Some(Growth::Unbounded(_)) => GROWTH_SHOWN * number(scale),
        _ => fading_point(coarse, FADED),
    };
    let zeros = &margin.zeros;
    let end = match (
        &zeros.support,
        zeros.first.last().filter(|_| !zeros.complete),
    ) {
        (Some(support), _) if support.to_f64() > 0.0 => 1.2 * support.to_f64(),
        (_, Some(zero)) => faded.min(1.05 * zero.to_f64()),
        _ => faded,
    };
    match &margin.minimum {
        Minimum::At { at, value } if value.to_f64() < 0.0 => end.max(1.5 * at.to_f64()),
        _ => end,
    }
}
