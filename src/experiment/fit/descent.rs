//! Minima of the criterion: Levenberg–Marquardt from many seeded starts, within half-spaces.

use std::time::Instant;

use nalgebra::{DMatrix, DVector};
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use rayon::prelude::*;

use super::criterion::Criterion;
use super::scales::Scales;
use crate::budget::uncounted;
use crate::experiment::dot;

const STARTS_PER_PARAMETER: usize = 80;
/// Each start is the best of so many draws.
const DRAWS: usize = 4;
/// Every start takes a few steps, and the most promising go on to the end.
const FIRST_STEPS: usize = 15;
const FINALISTS: usize = 32;
const STEPS: usize = 200;
const LONGEST_STEP: f64 = 2.0;

/// A point in the coordinates of [`Scales`], and the criterion there.
#[derive(Clone, Debug)]
pub(super) struct Trial {
    pub(super) point: Vec<f64>,
    pub(super) cost: f64,
}

/// The half-space normal·x ≤ offset, with a unit normal.
#[derive(Clone, Debug)]
pub(super) struct Cut {
    pub(super) normal: Vec<f64>,
    pub(super) offset: f64,
}

impl Cut {
    pub(super) fn excess(&self, point: &[f64]) -> f64 {
        dot(&self.normal, point) - self.offset
    }
}

pub(super) struct Landscape<'a> {
    pub(super) criterion: Criterion<'a>,
    pub(super) scales: Scales,
    pub(super) deadline: Option<Instant>,
}

/// Best first. Of two that are as good, the one with fewer negative parameters leads, and then the
/// one nearer the expected sizes: on a grid, a frequency rather than its aliases.
pub(super) fn rank(trials: &mut Vec<Trial>) {
    let key = |trial: &Trial| {
        let negatives = trial.point.iter().filter(|x| **x < 0.0).count();
        let offsets = (trial.point.iter()).map(|x| (x.abs() - Scales::coordinate(1.0)).abs());
        trial.cost + (trial.cost + 1e-6) * (1e-5 * negatives as f64 + 1e-7 * offsets.sum::<f64>())
    };
    trials.retain(|trial| trial.cost.is_finite());
    trials.sort_by(|a, b| key(a).total_cmp(&key(b)));
}

impl Landscape<'_> {
    pub(super) fn is_late(&self) -> bool {
        (self.deadline).is_some_and(|deadline| Instant::now() >= deadline)
    }

    pub(super) fn trial(&self, point: Vec<f64>) -> Trial {
        let cost = self.criterion.at(&self.scales.values(&point), false);
        Trial { point, cost }
    }

    /// Seeded points around the expected sizes, most of them positive; best first.
    pub(super) fn starts(&self) -> Vec<Trial> {
        let count = self.scales.len();
        let start = |seed: usize| {
            let mut random = ChaCha8Rng::seed_from_u64(seed as u64);
            let spread: f64 = [5.0, 20.0, 20.0, 300.0][seed % 4];
            let negative = if seed.is_multiple_of(3) { 0.35 } else { 0.0 };
            let mut coordinate = |index: usize| {
                let is_exponent = self.scales.is_exponent(index);
                let spread = if is_exponent { spread.sqrt() } else { spread };
                let size = Scales::coordinate(spread.powf(random.random_range(-1.0..1.0)));
                size * if random.random_bool(negative) {
                    -1.0
                } else {
                    1.0
                }
            };
            let draws = (0..50 * DRAWS).take_while(|draw| seed + draw == 0 || !self.is_late());
            let draws = draws.map(|_| self.trial((0..count).map(&mut coordinate).collect()));
            (draws.filter(|trial| trial.cost.is_finite()).take(DRAWS))
                .min_by(|a, b| a.cost.total_cmp(&b.cost))
        };
        let seeds = (0..(STARTS_PER_PARAMETER * count).max(1)).into_par_iter();
        let mut starts = uncounted(|| seeds.filter_map(start).collect());
        rank(&mut starts);
        starts
    }

    /// The distinct minima that the starts lead to, best first. One coordinate may be held at a value.
    pub(super) fn minima(
        &self,
        starts: &[Trial],
        cuts: &[Cut],
        held: Option<(usize, f64)>,
    ) -> Vec<Trial> {
        let advance = |trials: &[Trial], steps: usize| {
            let descend = |trial: &Trial| self.descend(trial.point.clone(), cuts, held, steps);
            let mut reached = uncounted(|| trials.par_iter().filter_map(descend).collect());
            rank(&mut reached);
            reached.dedup_by(|a, b| (a.cost - b.cost).abs() <= 1e-6 * b.cost);
            reached
        };
        let mut finalists = advance(starts, FIRST_STEPS);
        finalists.truncate(FINALISTS.min(4 + starts.len() / 8));
        let mut minima = advance(&finalists, STEPS);
        // Rounding noise in `f64` can pass for a good fit.
        minima.retain(|trial| {
            let careful = self.criterion.at(&self.scales.values(&trial.point), true);
            (careful - trial.cost).abs() <= 1e-3 * (1.0 + trial.cost)
        });
        minima
    }

    /// The same model with positive parameters where one sign, or two together, make no difference.
    pub(super) fn positive(&self, mut trial: Trial) -> Trial {
        let count = trial.point.len();
        for (first, second) in (0..count).flat_map(|a| (a..count).map(move |b| (a, b))) {
            let mut point = trial.point.clone();
            if point[first] < 0.0 && point[second] < 0.0 {
                (point[first], point[second]) = (-point[first], -point[second]);
                let turned = self.trial(point);
                if (turned.cost - trial.cost).abs() <= 1e-9 * trial.cost {
                    trial = turned;
                }
            }
        }
        trial
    }

    /// Leaving a half-space, or the bounds of the search, costs a steep quadratic penalty.
    fn descend(
        &self,
        mut point: Vec<f64>,
        cuts: &[Cut],
        held: Option<(usize, f64)>,
        steps: usize,
    ) -> Option<Trial> {
        let count = point.len();
        let bounds = (0..count).flat_map(|index| {
            [1.0, -1.0].map(|sign| Cut {
                normal: (0..count).map(|k| sign * f64::from(k == index)).collect(),
                offset: self.scales.bound(index),
            })
        });
        let cuts: Vec<_> = bounds.chain(cuts.iter().cloned()).collect();
        let pairs: f64 = self.criterion.bins.iter().map(|bin| bin.pairs as f64).sum();
        let stiffness = 1e4 * pairs;
        let residuals = |point: &[f64]| {
            let values = self.scales.values(point);
            self.criterion.residuals(&values, false).map(DVector::from)
        };
        let cost = |point: &[f64], terms: &DVector<f64>| {
            let excess = cuts.iter().map(|cut| cut.excess(point).max(0.0).powi(2));
            terms.norm_squared() + stiffness * excess.sum::<f64>()
        };
        held.into_iter().for_each(|(index, x)| point[index] = x);
        let (mut terms, mut damping) = (residuals(&point)?, 1e-3 * pairs);
        for _ in (0..steps).take_while(|_| count > 0 && !self.is_late()) {
            let mut slopes = DMatrix::zeros(terms.len(), count);
            for index in (0..count).filter(|index| held.is_none_or(|(own, _)| own != *index)) {
                // Near 0 a coordinate moves its parameter little, and needs a longer step.
                let step = 1e-7 + 1e-3 / point[index].cosh();
                let mut moved = point.clone();
                moved[index] += step;
                if let Some(moved) = residuals(&moved) {
                    slopes.set_column(index, &((moved - &terms) / step));
                }
            }
            let (curvature, gradient) = (slopes.tr_mul(&slopes), slopes.tr_mul(&terms));
            let before = cost(&point, &terms);
            let better = (0..16).find_map(|_| {
                let damped = &curvature + DMatrix::identity(count, count) * damping;
                damping *= 4.0;
                let next = step_within(&point, damped, gradient.clone(), &cuts, stiffness)?;
                let terms = residuals(&next)?;
                (cost(&next, &terms) < before).then_some((next, terms))
            });
            let Some(better) = better else { break };
            (point, terms) = better;
            damping = (damping / 20.0).max(1e-15 * pairs);
            if before - cost(&point, &terms) < 1e-9 * before {
                break;
            }
        }
        let cost = cost(&point, &terms);
        Some(Trial { point, cost })
    }
}

/// Where the quadratic model is least, with the penalty of each cut that the step would cross.
fn step_within(
    point: &[f64],
    mut curvature: DMatrix<f64>,
    mut gradient: DVector<f64>,
    cuts: &[Cut],
    stiffness: f64,
) -> Option<Vec<f64>> {
    let mut open: Vec<_> = cuts.iter().collect();
    loop {
        let step = curvature.clone().cholesky()?.solve(&gradient);
        let moved = |by: f64| -> Vec<f64> {
            (point.iter().zip(&step))
                .map(|(x, step)| x - by * step)
                .collect()
        };
        let next = moved((LONGEST_STEP / step.amax()).min(1.0));
        let excess = |index: &usize| open[*index].excess(&next);
        let worst = (0..open.len()).max_by(|a, b| excess(a).total_cmp(&excess(b)));
        let Some(worst) = worst.filter(|worst| excess(worst) > 0.0) else {
            return Some(next);
        };
        let cut = open.swap_remove(worst);
        let normal = DVector::from_column_slice(&cut.normal);
        curvature += &normal * normal.transpose() * stiffness;
        gradient += normal * (stiffness * cut.excess(point));
    }
}
