//! The best fit inside the admissible region, of which only the checker knows the shape.
//!
//! This is the method of supporting hyperplanes. From a valid anchor, bisection towards an invalid
//! minimum finds the boundary; nearby rays give its tangent plane; and the criterion is minimised
//! again on the valid side of all planes so far.

use super::descent::{Cut, Landscape, Trial, rank};
use super::judge::Judge;
use super::scales::Scales;
use crate::experiment::dot;

const ANCHORS: usize = 5;
/// Starts that are tried as anchors, and that each round descends from.
const CANDIDATES: usize = 150;
const RESTARTS: usize = 12;
const ROUNDS: usize = 8;
/// How closely the boundary is located, and how far apart the rays are that give its slope.
const PRECISION: f64 = 1e-5;
const SPACING: f64 = 0.02;
/// A relative gain in the criterion that is not worth another round.
const NEGLIGIBLE: f64 = 1e-4;

pub(super) struct Boundary<'a> {
    pub(super) landscape: &'a Landscape<'a>,
    pub(super) judge: &'a Judge<'a>,
    /// The best point so far that was proved valid.
    pub(super) best: Option<Trial>,
}

fn along(from: &[f64], to: &[f64], fraction: f64) -> Vec<f64> {
    let between = |(a, b): (&f64, &f64)| a + fraction * (b - a);
    from.iter().zip(to).map(between).collect()
}

fn distance(a: &[f64], b: &[f64]) -> f64 {
    let squares = a.iter().zip(b).map(|(a, b)| (a - b).powi(2));
    squares.sum::<f64>().sqrt()
}

impl Boundary<'_> {
    pub(super) fn search(mut self, starts: &[Trial], minima: &[Trial]) -> Option<Trial> {
        let landscape = self.landscape;
        // Dropping a term, or a classical exponent, often gives a valid model, even where the region
        // has no interior.
        let leaders: Vec<_> = (minima.iter().take(4).chain(starts.iter().take(RESTARTS)))
            .cloned()
            .collect();
        let mut simple = minima.to_vec();
        for index in 0..landscape.scales.len() {
            let is_exponent = landscape.scales.is_exponent(index);
            let values: &[f64] = if is_exponent { &[1.0, 2.0] } else { &[0.0] };
            for value in values {
                let held = Some((index, Scales::coordinate(*value)));
                simple.extend(landscape.minima(&leaders, &[], held));
            }
        }
        rank(&mut simple);
        simple.iter().any(|trial| self.admits(&trial.point));

        let mut anchors: Vec<Trial> = Vec::new();
        let signs = |trial: &Trial| -> Vec<_> { trial.point.iter().map(|x| *x < 0.0).collect() };
        for start in starts.iter().take(CANDIDATES) {
            let start = landscape.positive(start.clone());
            let alike = anchors.iter().filter(|own| signs(own) == signs(&start));
            if anchors.len() < ANCHORS && alike.count() < 3 && self.admits(&start.point) {
                self.descend_from(&start, &leaders);
                anchors.push(start);
            }
        }
        self.best
    }

    fn cost(&self) -> f64 {
        self.best.as_ref().map_or(f64::INFINITY, |best| best.cost)
    }

    fn admits(&mut self, point: &[f64]) -> bool {
        let is_valid = self.judge.admits(&self.landscape.scales.values(point));
        let trial = self.landscape.trial(point.into());
        if is_valid && trial.cost < self.cost() {
            self.best = Some(trial);
        }
        is_valid
    }

    fn descend_from(&mut self, anchor: &Trial, others: &[Trial]) {
        let (mut cuts, mut starts) = (Vec::new(), vec![anchor.clone()]);
        for _ in 0..ROUNDS {
            let mut minima = self.landscape.minima(&starts, &cuts, None).into_iter();
            let is_gain = |goal: &Trial, cost: f64| goal.cost < cost * (1.0 - NEGLIGIBLE);
            let Some(goal) = minima.next().map(|goal| self.landscape.positive(goal)) else {
                return;
            };
            if !is_gain(&goal, self.cost()) || self.judge.is_spent() || self.admits(&goal.point) {
                return;
            }
            let fraction = self.bisect(&anchor.point, &goal.point, [0.0, 1.0]);
            let edge = along(&anchor.point, &goal.point, fraction);
            if !is_gain(&goal, self.cost()) {
                return;
            }
            let Some(cut) = self.tangent(&anchor.point, &edge) else {
                return;
            };
            cuts.push(cut);
            // Points with other signs lie in other parts of the region, which have their own anchors.
            let is_alike =
                |other: &&Trial| (other.point.iter().zip(&anchor.point)).all(|(a, b)| a * b >= 0.0);
            starts = vec![anchor.clone(), self.landscape.trial(edge), goal];
            starts.extend(others.iter().filter(is_alike).cloned());
        }
    }

    /// The last valid fraction of the way, between one that is valid and one that is not.
    fn bisect(&mut self, from: &[f64], to: &[f64], [mut inside, mut outside]: [f64; 2]) -> f64 {
        while (outside - inside) * distance(from, to) > PRECISION {
            let middle = (inside + outside) / 2.0;
            match self.admits(&along(from, to, middle)) {
                true => inside = middle,
                false => outside = middle,
            }
        }
        inside
    }

    /// The fraction of the way, expected near 1, at which a ray leaves the region.
    fn exit(&mut self, from: &[f64], to: &[f64]) -> f64 {
        let length = distance(from, to);
        let is_inside = self.admits(&along(from, to, 1.0 - 2.0 * PRECISION / length));
        if is_inside && !self.admits(&along(from, to, 1.0 + 2.0 * PRECISION / length)) {
            return 1.0;
        }
        let mut near = 1.0;
        for reach in [2.0, 8.0, 32.0].map(|times| times * SPACING / length) {
            let far = (1.0 + if is_inside { reach } else { -reach }).max(0.0);
            if self.admits(&along(from, to, far)) != is_inside {
                return self.bisect(from, to, [far.min(near), far.max(near)]);
            }
            near = far;
        }
        near
    }

    /// The tangent plane at `edge`. Its normal is the gradient of the region's gauge about `anchor`.
    fn tangent(&mut self, anchor: &[f64], edge: &[f64]) -> Option<Cut> {
        (distance(anchor, edge) > SPACING).then_some(())?;
        let slope = |index: usize| {
            let mut beside = edge.to_vec();
            beside[index] += SPACING;
            1.0 / self.exit(anchor, &beside) - 1.0
        };
        let mut normal: Vec<_> = (0..edge.len()).map(slope).collect();
        let length = dot(&normal, &normal).sqrt();
        normal.iter_mut().for_each(|x| *x /= length);
        let offset = dot(&normal, edge);
        Some(Cut { normal, offset }).filter(|cut| cut.excess(anchor) < 0.0)
    }
}
