//! Finding few points, with short coordinates and weights, whose weighted sum has negative variance.

use nalgebra::{DMatrix, DVector};
use rug::ops::Pow;
use rug::{Integer, Rational};

use super::decimal;
use super::gram::{Indefinite, MANTISSAS, NOISE, PLAIN, to_places};
use super::shapes::{Pattern, Shape, Size, shapes};
use super::survey::{Survey, approximate};
use crate::budget::Budget;
use crate::formula::local::{self, Angles, Asymptotic, Order, Place};
use crate::formula::{Expr, Symbol};
use crate::proof::{Checker, Design, MOST_POINTS, Refutation};

/// The series at the origin is read up to this power.
const HIGHEST_POWER: f64 = 8.0;

pub(super) fn search(survey: &Survey, dim: u32, size: Size, budget: &Budget) -> Option<Refutation> {
    let search = Search {
        survey,
        dim,
        budget,
    };
    survey.variance.is_finite().then_some(())?;
    match size {
        Size::Small if survey.variance < 0.0 => search.on_line(Rational::new(), vec![1.into()]),
        Size::Small => search
            .among(size)
            .or_else(|| search.at_origin())
            .or_else(|| search.at_breakpoints())
            .or_else(|| search.at_infinity()),
        _ => search.among(size),
    }
}

struct Search<'a> {
    survey: &'a Survey<'a>,
    dim: u32,
    budget: &'a Budget,
}

impl Search<'_> {
    fn accepted(&self, design: &Design) -> Option<Refutation> {
        let rule = design.rule();
        let checked = Checker::new(self.budget).invalid(self.survey.profile, self.dim, &rule);
        checked.ok().map(|_| rule)
    }

    fn among(&self, size: Size) -> Option<Refutation> {
        let spacings = self.spacings(if size == Size::Large { 12 } else { 5 });
        let shapes = shapes(size, self.dim as usize);
        shapes
            .iter()
            .find_map(|shape| self.with_shape(shape, &spacings))
    }

    /// Short decimals within so many octaves of the model's scale, nearest first.
    fn spacings(&self, octaves: i32) -> Vec<Rational> {
        let scale = self.survey.scale;
        let at = |octave: i32| scale * f64::from(octave).exp2();
        let below = (1..=octaves)
            .take_while(|&k| self.survey.is_reliable(at(-k), self.budget))
            .count();
        let range = at(-(below as i32))..=at(octaves);
        let decades = range.start().log10() as i32 - 2..=range.end().log10() as i32;
        let all = decades.flat_map(|decade| MANTISSAS.map(|m| Rational::from(10).pow(decade) * m));
        let mut spacings: Vec<_> = all.filter(|h| range.contains(&h.to_f64())).collect();
        spacings.sort_by_cached_key(|h| ((h.to_f64() / scale).ln().abs() * 1e3) as u64);
        spacings
    }

    fn with_shape(&self, shape: &Shape, spacings: &[Rational]) -> Option<Refutation> {
        let pattern = shape.pattern();
        let mut best: Option<(&Rational, Indefinite)> = None;
        for spacing in spacings {
            let order = shape.orbits.len();
            self.budget
                .spend((order.pow(3) / 64 + 2 * pattern.distances.len()) as u64)?;
            let to_beat = best.as_ref().map_or(-NOISE, |(_, best)| 1.5 * best.value);
            if to_beat < -PLAIN {
                break;
            }
            if let Some(found) = self.indefinite(&pattern, order, spacing.to_f64(), to_beat) {
                best = Some((spacing, found));
            }
        }
        let (spacing, found) = best?;
        let weights = found.short_weights(&shape.sizes(), false)?;
        [2, 4, 7, 13]
            .into_iter()
            .find_map(|places| self.accepted(&design(shape, spacing, &weights, places)))
    }

    /// The least eigenpair, if the eigenvalue lies below `bound`.
    fn indefinite(
        &self,
        pattern: &Pattern,
        order: usize,
        spacing: f64,
        bound: f64,
    ) -> Option<Indefinite> {
        let values: Vec<_> = pattern
            .distances
            .iter()
            .map(|r| self.survey.at(r * spacing, self.budget))
            .collect();
        values
            .iter()
            .all(|value| value.abs() < 1e100)
            .then_some(())?;
        let mut gram = DMatrix::zeros(order, order);
        for &(i, j, k, count) in &pattern.terms {
            gram[(i, j)] += count * values[k];
            gram[(j, i)] = gram[(i, j)];
        }
        Indefinite::below(gram, bound)
    }

    fn on_line(&self, spacing: Rational, weights: Vec<Rational>) -> Option<Refutation> {
        let points = (0..weights.len())
            .map(|k| vec![spacing.clone() * k as u32])
            .collect();
        self.accepted(&Design::new(points, weights))
    }

    /// Differences at a tiny spacing, which may lie far below the reach of floating point.
    fn at_origin(&self) -> Option<Refutation> {
        let order = self.suspect_order()?;
        let binomial =
            |k: u32| Rational::from(Integer::from(Integer::binomial_u(order, k)) * (-1i32).pow(k));
        let weights: Vec<_> = (0..=order).map(binomial).collect();
        let first = self.survey.scale.log10().floor() as i32;
        let mut decades =
            std::iter::successors(Some(1), |k| Some(k + 1 + k / 4)).take_while(|&k| k < 2_000);
        decades.find_map(|k| self.on_line(Rational::from(10).pow(first - k), weights.clone()))
    }

    /// The order of a difference whose variance tends to 0 from below, if the origin shows one.
    ///
    /// A difference of order n removes the even powers below 2n. Of c·r^α with α < 2n it keeps a
    /// variance with the sign of (−1)^⌈α/2⌉·c; of r^4 and beyond, the second keeps a negative one
    /// unless r² is there too.
    fn suspect_order(&self) -> Option<u32> {
        let profile = self.survey.profile;
        if !profile.nugget.is_zero() {
            return profile.nugget.sign()?.is_lt().then_some(1);
        }
        let is_rough = |order: &Order| !(&order.power / 2).is_integer() || !order.logs.is_zero();
        let enough = |series: &Asymptotic| {
            series.terms.iter().any(|(order, _)| is_rough(order))
                || series
                    .remainder
                    .iter()
                    .all(|(order, _)| approximate(&order.power) >= HIGHEST_POWER)
        };
        let around = (&Place::origin(), &Angles::axis());
        let series = local::asymptotic(&profile.pieces[0].value, &Symbol::r(), around, enough)?;
        let mut terms = series
            .terms
            .iter()
            .filter(|(order, _)| is_rough(order) || !order.power.is_zero())
            .peekable();
        let (leading, coefficient) = terms.peek()?;
        if coefficient.sign()?.is_gt() {
            return Some(1);
        }
        if (&leading.power - 2).sign()?.is_gt() {
            return Some(2);
        }
        let (order, coefficient) = terms.find(|(order, _)| is_rough(order))?;
        let half = (0..50).find(|&k| {
            (Expr::int(2 * k) - &order.power)
                .sign()
                .is_some_and(|sign| sign.is_ge())
        })?;
        let is_wrong = coefficient.sign()?.is_lt() == (half % 2 == 0);
        is_wrong.then_some(half as u32 + u32::from(order.power == Expr::int(2 * half)))
    }

    /// Two close points across a breakpoint are nearly one, yet differ as seen from a third.
    fn at_breakpoints(&self) -> Option<Refutation> {
        let places: Vec<_> = self
            .survey
            .breakpoints()
            .into_iter()
            .take(8)
            .map(|r| decimal(r, 14))
            .collect();
        let triples = [1e-2, 1e-4, 1e-7, 1e-11]
            .into_iter()
            .flat_map(|gap| [[0.0, 1.0 - gap, 1.0 + gap], [0.0, 1.0, 1.0 + gap]]);
        triples
            .map(Shape::collinear)
            .find_map(|shape| self.with_shape(&shape, &places))
    }

    /// Points far apart cannot all be negatively correlated.
    fn at_infinity(&self) -> Option<Refutation> {
        let profile = self.survey.profile;
        let limit = profile.pieces.last()?.limit(&Place::Infinity)?;
        let count = approximate(&(-profile.value_at(&Expr::int(0))? / limit)) + 2.5;
        (2.5..=MOST_POINTS as f64).contains(&count).then_some(())?;
        let first = self.survey.scale.log10().ceil() as i32;
        [1, 3, 12].into_iter().find_map(|k| {
            self.on_line(
                Rational::from(10).pow(first + k),
                vec![1.into(); count as usize],
            )
        })
    }
}

/// The points that have a weight, with the shape's coordinates rounded to so many places.
fn design(shape: &Shape, spacing: &Rational, weights: &DVector<f64>, places: i32) -> Design {
    let place = |x: &f64| to_places(*x, places) * spacing;
    let weighted = shape
        .orbits
        .iter()
        .zip(weights)
        .filter(|(_, weight)| **weight != 0.0);
    let (points, weights) = weighted
        .flat_map(|(orbit, &weight)| orbit.iter().map(move |point| (point, weight)))
        .map(|(point, weight)| (point.iter().map(place).collect(), to_places(weight, 0)))
        .unzip();
    Design::new(points, weights)
}
