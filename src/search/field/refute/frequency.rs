//! Finding a negative part of the spectral measure of a sum of separable terms.
//!
//! Each factor is sampled along its own frequency, in logarithms so that the tails stay in range.
//! The search then raises log(negative terms / positive terms), one variable at a time.

use rug::Rational;

use super::Refuter;
use crate::arith::Ball;
use crate::budget::Budget;
use crate::formula::{Expr, Field, Role, Symbol, evaluate};
use crate::proof::Dim;
use crate::proof::field::{Counter, TRANSFORM_WORK, combination, is_free, measure_of};
use crate::search::field::peak::{approximate, summit};
use crate::search::simple::roundings;
use crate::search::{Finding, nonnegative};
use crate::spectrum::Accuracy;
use crate::spectrum::separable::{Marginal, Measure, Mode, Stretch, Term};

const CLOSED: Accuracy = Accuracy {
    bits: 56,
    radius_log2: f64::NEG_INFINITY,
};
const NUMERIC: Accuracy = Accuracy {
    bits: 36,
    radius_log2: -120.0,
};
/// Below this score no refinement will reach 0.
const HOPELESS: f64 = -2.0;
/// Rounding may hide a score of this size.
const NOISE: f64 = 1e-11;
const QUICK_WORK: u64 = 8_000_000;
const THOROUGH_WORK: u64 = 100_000_000;
const VALUE_WORK: u64 = 1_000_000;

/// A sign, and the logarithm of a modulus.
type Signed = (f64, f64);

/// The factors of one variable at one mode.
#[derive(Clone)]
struct Row {
    mode: Mode,
    /// The stretch of a density's frequency, and the distance along it.
    place: Option<(usize, f64)>,
    /// Over the largest of them.
    values: Vec<Signed>,
}

struct Scan<'a> {
    measure: &'a Measure,
    role: Role,
    budget: &'a Budget,
    weights: Vec<Signed>,
    stretches: Vec<Vec<Stretch>>,
    /// For each variable, the plainest first.
    rows: Vec<Vec<Row>>,
}

fn signed(value: &Ball) -> Signed {
    match value.contains_zero() {
        true => (0.0, f64::NEG_INFINITY),
        false => (
            if value.is_negative() { -1.0 } else { 1.0 },
            value.abs().log().to_f64(),
        ),
    }
}

/// Distances along a stretch: short decimals, from those nearest 1 outwards.
fn distances(length: Option<f64>, is_closed: bool, is_thorough: bool) -> Vec<f64> {
    let (leads, decades, far): (&[f64], _, &[f64]) = match (is_closed, is_thorough) {
        (true, _) => (
            &[1.0, 2.0, 5.0, 3.0, 1.5, 7.0],
            7,
            &[1e-12, 1e12, 1e-30, 1e30],
        ),
        (false, true) => (&[1.0, 2.0, 5.0, 3.0, 1.5, 7.0], 3, &[1e5, 1e8, 1e12]),
        (false, false) => (&[1.0, 3.0], 1, &[1e3]),
    };
    let powers =
        (0..=2 * decades).map(|k| 10f64.powi(if k % 2 == 0 { k / 2 } else { -(k + 1) / 2 }));
    let all = powers
        .flat_map(|power| leads.iter().map(move |lead| lead * power))
        .chain(far.iter().copied());
    let shares = [0.5, 0.25, 0.75, 0.9, 0.99, 1.0 - 1e-6, 1.0 - 1e-13];
    let inside = length
        .into_iter()
        .flat_map(|length| shares.map(|share| share * length));
    all.filter(|w| length.is_none_or(|length| *w < length * 0.999))
        .chain(inside)
        .collect()
}

/// The frequency at a distance along a stretch, rounded to 15 digits of that distance.
fn frequency(stretch: &Stretch, distance: &Rational) -> Option<Expr> {
    let start = match stretch.start.as_rational() {
        Some(start) => start.clone(),
        None => {
            let unit = roundings(&(distance.clone() >> 50u32), 2).next()?;
            (evaluate(&stretch.start, 256).re().mid_rational()? / &unit).round() * unit
        }
    };
    Some((start + distance.clone() * stretch.direction).into())
}

impl<'a> Scan<'a> {
    fn new(
        measure: &'a Measure,
        role: Role,
        is_thorough: bool,
        budget: &'a Budget,
    ) -> Option<Self> {
        let weight = |term: &Term| signed(&evaluate(&term.weight.at_middle(), 128).re());
        let stretches = measure
            .factors
            .iter()
            .map(Marginal::stretches)
            .collect::<Option<_>>()?;
        let weights = measure.terms.iter().map(weight).collect();
        let mut scan = Self {
            measure,
            role,
            budget,
            weights,
            stretches,
            rows: Vec::new(),
        };
        for (axis, factors) in measure.factors.iter().enumerate() {
            let mut rows = Vec::new();
            if factors.iter().any(Marginal::has_density) {
                let is_closed = factors.iter().all(Marginal::is_closed);
                // On the line, 0 may be the place of a jump.
                let is_even = factors.iter().all(|own| own.is_real);
                rows.extend(
                    is_even
                        .then(|| scan.row(axis, Mode::Density(0.into()), Some((0, 0.0))))
                        .flatten(),
                );
                for (index, stretch) in scan.stretches[axis].iter().enumerate() {
                    let length = stretch.interval.to.as_ref().map(approximate);
                    let all = distances(length, is_closed, is_thorough).into_iter();
                    rows.extend(all.filter_map(|distance| scan.row_along(axis, index, distance)));
                }
            }
            let atoms: std::collections::BTreeSet<_> =
                factors.iter().flat_map(Marginal::atoms).collect();
            let singular = atoms
                .into_iter()
                .cloned()
                .map(Mode::Atom)
                .chain([Mode::Nugget]);
            rows.extend(singular.filter_map(|mode| scan.row(axis, mode, None)));
            scan.rows.push(Some(rows).filter(|rows| !rows.is_empty())?);
        }
        Some(scan)
    }

    fn row(&self, axis: usize, mode: Mode, place: Option<(usize, f64)>) -> Option<Row> {
        let value = |own: &Marginal| {
            self.budget.spend(20 * u64::from(own.formula.size()))?;
            let accuracy = if own.is_closed() { CLOSED } else { NUMERIC };
            self.budget
                .share(VALUE_WORK, |budget| own.at(&mode, accuracy, budget))
                .ok()
        };
        let values: Vec<Ball> = self.measure.factors[axis]
            .iter()
            .map(value)
            .collect::<Option<_>>()?;
        let largest = values
            .iter()
            .map(Ball::abs_lower)
            .reduce(|a, b| a.max(&b))
            .filter(Ball::is_positive)?;
        let values = values.iter().map(|own| signed(&(own / &largest))).collect();
        Some(Row {
            mode,
            place,
            values,
        })
    }

    fn row_along(&self, axis: usize, stretch: usize, distance: f64) -> Option<Row> {
        let decimal = roundings(
            &Rational::from_f64(distance).filter(Rational::is_positive)?,
            15,
        )
        .last()?;
        let omega = frequency(&self.stretches[axis][stretch], &decimal)?;
        self.row(axis, Mode::Density(omega), Some((stretch, distance)))
    }

    /// Each term at a point, leaving out the factor in the variable `without`.
    fn terms(&self, point: &[&Row], without: Option<usize>) -> Vec<Signed> {
        let term = |(term, weight): (&Term, &Signed)| {
            let axes = (0..point.len()).filter(|axis| Some(*axis) != without);
            let values = axes.map(|axis| point[axis].values[term.factors[axis]]);
            values.fold(*weight, |all, own| (all.0 * own.0, all.1 + own.1))
        };
        self.measure
            .terms
            .iter()
            .zip(&self.weights)
            .map(term)
            .collect()
    }

    /// log(negative terms / positive terms).
    fn score(&self, point: &[&Row]) -> f64 {
        let terms = self.terms(point, None);
        let total = |sign: f64| {
            let logs = || {
                terms
                    .iter()
                    .filter(|term| term.0 == sign)
                    .map(|term| term.1)
            };
            logs()
                .reduce(f64::max)
                .map(|top| top + logs().map(|own| (own - top).exp()).sum::<f64>().ln())
        };
        let is_singular =
            self.role == Role::Variogram && point.iter().all(|row| row.place.is_none());
        match (total(-1.0), total(1.0)) {
            _ if is_singular && is_free(&modes(point), self.role) => f64::NEG_INFINITY,
            (None, None) => f64::NEG_INFINITY,
            (None, _) => f64::MIN,
            (Some(negative), positive) => negative - positive.unwrap_or(f64::NEG_INFINITY),
        }
    }

    fn score_with(&self, point: &[&Row], axis: usize, row: &Row) -> f64 {
        let mut moved = point.to_vec();
        moved[axis] = row;
        self.score(&moved)
    }

    /// The best points of the table that are reached from starts along its diagonal.
    fn summits(&self) -> Vec<Vec<&Row>> {
        let longest = self.rows.iter().map(Vec::len).max().unwrap_or(0);
        let starts = if self.rows.len() > 1 {
            (0..longest).step_by(7).chain([longest - 1]).collect()
        } else {
            vec![0]
        };
        let mut found: Vec<Vec<&Row>> = Vec::new();
        for (turn, start) in starts.into_iter().enumerate() {
            let mut point: Vec<&Row> = self
                .rows
                .iter()
                .map(|rows| &rows[start.min(rows.len() - 1)])
                .collect();
            let (mut best, mut idle) = (self.score(&point), 0);
            for axis in (0..point.len())
                .cycle()
                .skip(turn % point.len().max(1))
                .take(6 * point.len())
            {
                let work = self.rows[axis].len() * self.weights.len() * point.len() / 8;
                if idle == point.len() || self.budget.spend(work as u64).is_none() {
                    break;
                }
                idle += 1;
                for row in &self.rows[axis] {
                    let score = self.score_with(&point, axis, row);
                    if score > best {
                        (point[axis], best, idle) = (row, score, 1);
                    }
                }
            }
            if !found.iter().any(|other| modes(other) == modes(&point)) {
                found.push(point);
            }
            if best > 0.1 {
                break;
            }
        }
        found.sort_by(|a, b| self.score(b).total_cmp(&self.score(a)));
        found.truncate(3);
        found
    }

    /// The plainest point of the table that is negative by a like margin.
    fn plainest<'s>(&'s self, mut point: Vec<&'s Row>) -> Vec<&'s Row> {
        let mut enough = self.score(&point).min(0.2);
        for axis in (0..point.len())
            .filter(|_| enough > NOISE)
            .collect::<Vec<_>>()
        {
            enough *= 0.7;
            let plainer = self.rows[axis]
                .iter()
                .find(|row| self.score_with(&point, axis, row) > enough);
            point[axis] = plainer.unwrap_or(point[axis]);
        }
        point
    }

    /// Moves a point off the table, towards the nearest maximum of the score.
    fn polished(&self, point: &[&Row]) -> Vec<Row> {
        let mut point: Vec<Row> = point.iter().map(|row| (*row).clone()).collect();
        for axis in (0..point.len())
            .cycle()
            .take(point.len() * point.len().min(3) * 2)
        {
            let (Some((stretch, distance)), rows) = (point[axis].place, Vec::from_iter(&point))
            else {
                continue;
            };
            let score = self.score(&rows);
            if score > NOISE {
                break;
            }
            let end = self.stretches[axis][stretch]
                .interval
                .to
                .as_ref()
                .map_or(f64::INFINITY, approximate);
            let steps = if self.measure.factors[axis].iter().all(Marginal::is_closed) {
                32
            } else {
                10
            };
            let height = |w| Some(self.score_with(&rows, axis, &self.row_along(axis, stretch, w)?));
            let higher = summit(distance / 1.7, end.min(distance * 1.7), steps, height)
                .filter(|top| top.1 > score);
            if let Some(row) = higher.and_then(|(w, _)| self.row_along(axis, stretch, w)) {
                point[axis] = row;
            }
        }
        point
    }

    /// Searches all frequencies of one variable, in closed form, with the others held.
    fn along(&self, point: &[&Row], axis: usize) -> Option<Vec<Mode>> {
        let (terms, factors) = (self.terms(point, Some(axis)), &self.measure.factors[axis]);
        let top = terms.iter().map(|term| term.1).reduce(f64::max)?;
        let mut weights = vec![Expr::int(0); factors.len()];
        for (term, (sign, log)) in self.measure.terms.iter().zip(terms) {
            let weight = &mut weights[term.factors[axis]];
            *weight = &*weight
                + if point.len() == 1 {
                    term.weight.clone()
                } else {
                    Rational::from_f64(sign * (log - top).exp())?.into()
                };
        }
        self.stretches[axis].iter().find_map(|stretch| {
            let densities: Vec<Expr> = factors
                .iter()
                .map(|own| own.on(stretch))
                .collect::<Option<_>>()?;
            let (density, work) = (combination(&weights, &densities), self.budget.left() / 4);
            let finding = self.budget.share(work, |budget| {
                nonnegative(&density, &Symbol::w(), &stretch.interval, budget)
            });
            let Finding::Negative(distance) = finding else {
                return None;
            };
            let mut modes = modes(point);
            modes[axis] = Mode::Density(frequency(stretch, &distance)?);
            Some(modes).filter(|modes| self.is_negative(modes))
        })
    }

    fn is_negative(&self, modes: &[Mode]) -> bool {
        let accuracy = Accuracy {
            bits: 2,
            radius_log2: f64::NEG_INFINITY,
        };
        let value = self.budget.share(4 * VALUE_WORK, |budget| {
            self.measure.at(modes, accuracy, budget)
        });
        !is_free(modes, self.role) && value.is_ok_and(|value| value.is_negative())
    }

    /// The same witness with as few digits as will do.
    fn shortened(&self, mut modes: Vec<Mode>) -> Vec<Mode> {
        for axis in 0..modes.len() {
            let Mode::Density(omega) = modes[axis].clone() else {
                continue;
            };
            let Some(omega) = omega.as_rational().filter(|omega| !omega.is_zero()) else {
                continue;
            };
            let with = |size: Rational| {
                let mut moved = modes.clone();
                moved[axis] = Mode::Density((size * omega.cmp0() as i32).into());
                moved
            };
            let size = omega.clone().abs();
            let shorter = roundings(&size, 40)
                .take_while(|rounded| *rounded != size)
                .map(with)
                .find(|moved| self.is_negative(moved));
            modes = shorter.unwrap_or(modes);
        }
        modes
    }

    fn witness(&self) -> Option<Vec<Mode>> {
        let summits = self.summits();
        let tried = |point: &[&Row]| {
            Some(modes(point)).filter(|modes| self.score(point) > -NOISE && self.is_negative(modes))
        };
        let hopeful = || summits.iter().filter(|point| self.score(point) > HOPELESS);
        (hopeful().find_map(|point| tried(&self.plainest(point.clone()))))
            .or_else(|| hopeful().find_map(|point| tried(&Vec::from_iter(&self.polished(point)))))
            .or_else(|| (0..self.rows.len()).find_map(|axis| self.along(summits.first()?, axis)))
    }
}

fn modes(point: &[&Row]) -> Vec<Mode> {
    point.iter().map(|row| row.mode.clone()).collect()
}

/// Whether the table alone shows a covariance's measure negative, which spares a search for a proof.
pub(in crate::search::field) fn is_plainly_negative(
    goal: &Expr,
    dim: Dim,
    budget: &Budget,
) -> bool {
    let look = || {
        let model = Field::new(goal, dim.finite().unwrap_or(goal.highest_coordinate() + 1)).ok()?;
        let measure = measure_of(&model, Role::Covariance).ok()?;
        budget.spend(TRANSFORM_WORK * u64::from(goal.size()))?;
        measure
            .factors
            .iter()
            .flatten()
            .all(Marginal::is_closed)
            .then_some(())?;
        let scan = Scan::new(&measure, Role::Covariance, false, budget)?;
        let best = scan
            .summits()
            .into_iter()
            .next()
            .filter(|point| scan.score(point) > HOPELESS)?;
        Some(scan.score(&Vec::from_iter(&scan.polished(&best))) > NOISE)
    };
    look() == Some(true)
}

impl Refuter<'_> {
    /// A negative part of the model's spectral measure.
    pub(super) fn by_frequency(&self, is_thorough: bool) -> Option<Counter> {
        let work = if is_thorough {
            THOROUGH_WORK
        } else {
            QUICK_WORK
        };
        let modes = self.budget.share(work, |budget| {
            let measure = measure_of(self.model, self.role).ok()?;
            let scan = Scan::new(&measure, self.role, is_thorough, budget)?;
            Some(scan.shortened(scan.witness()?))
        })?;
        self.accepted(Counter::Frequency { modes })
    }
}
