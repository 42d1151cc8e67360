//! Gram matrices on grids at many spacings, and weights from their eigenvectors.

use nalgebra::DMatrix;
use rug::Rational;

use super::Refuter;
use super::frames::{DECADE, rough_spacing};
use super::layout::{Grid, Term, product};
use super::scout::Value;
use crate::budget::Budget;
use crate::formula::Role;
use crate::proof::field::Counter;
use crate::proof::{Design, MOST_POINTS};
use crate::search::refute::gram::{Indefinite, NOISE, PLAIN, on_zero_sums, to_places};
use crate::search::refute::shapes::Size;

const LARGEST_ORDER: usize = 130;

/// The matrix of a quadratic form in real weights, or in their real and then their imaginary parts.
/// Its entries are of order 1.
fn gram(terms: &[Term], values: &[Value], order: usize, is_complex: bool) -> Option<DMatrix<f64>> {
    let unit = values
        .iter()
        .flatten()
        .fold(0.0, |size: f64, x| size.max(x.abs()));
    (unit.is_normal() && !values.iter().flatten().any(|x| x.is_nan())).then_some(())?;
    let width = order << usize::from(is_complex);
    let mut entries = vec![0.0; width * width];
    let mut add = |i: usize, j: usize, x: f64| {
        entries[i * width + j] += x;
        entries[j * width + i] += x;
    };
    for &(i, j, k, count) in terms {
        let (re, im) = (
            values[k][0] / unit * count / 2.0,
            values[k][1] / unit * count / 2.0,
        );
        add(i, j, re);
        if is_complex {
            add(order + i, order + j, re);
            add(i, order + j, im);
            add(order + i, j, -im);
        }
    }
    Some(DMatrix::from_vec(width, width, entries))
}

/// Turns the phase of complex weights so that the largest is real.
fn turn(vector: &mut [f64]) {
    let (re, im) = vector.split_at_mut(vector.len() / 2);
    let size = |k: &usize| re[*k].hypot(im[*k]);
    let largest = (0..re.len())
        .max_by(|a, b| size(a).total_cmp(&size(b)))
        .unwrap_or(0);
    let (sin, cos) = im[largest].atan2(re[largest]).sin_cos();
    for (x, y) in re.iter_mut().zip(im) {
        (*x, *y) = (*x * cos + *y * sin, *y * cos - *x * sin);
    }
}

impl Refuter<'_> {
    /// Tries the grids of a size, those with few points first, and real weights before complex.
    pub(super) fn by_grids(&self, size: Size, work: u64) -> Option<Counter> {
        self.budget.share(work, |budget| {
            let mut grids = self.grids(size, budget);
            grids.retain(|grid| grid.points() <= MOST_POINTS && grid.order() <= LARGEST_ORDER);
            grids.sort_by_cached_key(Grid::points);
            let may_be_complex = self.scout().is_complex && self.role == Role::Covariance;
            let complex = grids
                .iter()
                .filter(|grid| may_be_complex && grid.0.iter().any(|factor| !factor.is_even));
            let real = grids.iter().map(|grid| (grid, false));
            let tasks: Vec<_> = real.chain(complex.map(|grid| (grid, true))).collect();
            tasks
                .iter()
                .enumerate()
                .find_map(|(done, &(grid, is_complex))| {
                    budget.spend(1)?;
                    let share = budget.left() / (tasks.len() - done) as u64;
                    let (rungs, found) = budget
                        .share(share, |budget| self.deepest(grid, size, is_complex, budget))?;
                    let weights = self.weights(found, &grid.sizes(), is_complex)?;
                    [2, 4, 7, 13].into_iter().find_map(|places| {
                        self.accepted(Counter::from(&weighted(
                            grid.orbits(self.scout(), &rungs, places),
                            &weights,
                        )))
                    })
                })
        })
    }

    /// The best real weights on given points.
    pub(super) fn by_weights_on(&self, points: Vec<Vec<Rational>>) -> Option<Counter> {
        let count = points.len();
        self.budget
            .spend(count.pow(3) as u64 / 8)
            .filter(|()| count <= 2 * LARGEST_ORDER)?;
        let values = product(&points, &points, |a, b| {
            self.scout()
                .at(&self.scout().between(a, b), false, self.budget)
        });
        let terms: Vec<_> = (0..count * count)
            .map(|k| (k / count, k % count, k, 1.0))
            .collect();
        let sizes = vec![1; count];
        let found = Indefinite::below(
            self.admissible(gram(&terms, &values, count, false)?, &sizes),
            -NOISE,
        )?;
        let orbits = points.into_iter().map(|point| vec![point]).collect();
        self.accepted(Counter::from(&weighted(
            orbits,
            &self.weights(found, &sizes, false)?,
        )))
    }

    /// The form on the weights that the model's role admits.
    fn admissible(&self, gram: DMatrix<f64>, sizes: &[usize]) -> DMatrix<f64> {
        if self.role == Role::Variogram {
            on_zero_sums(gram, sizes)
        } else {
            gram
        }
    }

    fn weights(
        &self,
        mut found: Indefinite,
        sizes: &[usize],
        is_complex: bool,
    ) -> Option<Vec<f64>> {
        if is_complex {
            turn(found.vector.as_mut_slice());
        }
        let sizes = sizes.repeat(1 + usize::from(is_complex));
        Some(
            found
                .short_weights(&sizes, self.role == Role::Variogram)?
                .as_slice()
                .to_vec(),
        )
    }

    /// The spacings that give about the least eigenvalue, if that is negative.
    fn deepest(
        &self,
        grid: &Grid,
        size: Size,
        is_complex: bool,
        budget: &Budget,
    ) -> Option<(Vec<i32>, Indefinite)> {
        let (stride, reach) = match size {
            Size::Small => (2, 3 * DECADE),
            Size::Medium => (1, 4 * DECADE),
            Size::Large => (1, 3 * DECADE),
        };
        let mut trials = (2 * reach / stride) as usize * if grid.0.len() == 1 { 1 } else { 3 };
        let (scout, sizes, (lags, terms)) = (self.scout(), grid.sizes(), grid.pattern());
        let order = sizes.len() << usize::from(is_complex);
        let mut best: Option<(Vec<i32>, Indefinite)> = None;
        let mut trial = 0;
        while trial < trials
            && budget
                .spend((30 + order.pow(3) / 64 + terms.len() / 8) as u64)
                .is_some()
        {
            let rungs = grid.rungs(trial, stride, reach);
            let spacings: Vec<_> = rungs.iter().map(|&rung| rough_spacing(rung)).collect();
            let blocks = || grid.0.iter().map(|factor| factor.block).zip(&spacings);
            let carefully = blocks().any(|(block, &spacing)| spacing < block.floor);
            let value = |distances: &Vec<f64>| {
                let mut lag = vec![0.0; scout.axes.len()];
                for ((block, spacing), distance) in blocks().zip(distances) {
                    lag.iter_mut()
                        .zip(&block.rough)
                        .for_each(|(x, step)| *x += step * spacing * distance);
                }
                scout.at(&lag, carefully, budget)
            };
            let values: Vec<_> = lags.iter().map(value).collect();
            let bound = best.as_ref().map_or(-NOISE, |(_, best)| 1.5 * best.value);
            let gram = gram(&terms, &values, sizes.len(), is_complex);
            if let Some(found) =
                gram.and_then(|gram| Indefinite::below(self.admissible(gram, &sizes), bound))
            {
                budget.spend(order.pow(3) as u64 / 4);
                trials = if found.value < -PLAIN { 0 } else { trials };
                best = Some((rungs, found));
            }
            trial += 1;
        }
        best
    }
}

/// The points that have a weight. The imaginary parts, if any, follow the real ones.
fn weighted(orbits: Vec<Vec<Vec<Rational>>>, weights: &[f64]) -> Design {
    let (real, imaginary) = weights.split_at(orbits.len());
    let mut design = Design::new(Vec::new(), Vec::new());
    for (index, orbit) in orbits.into_iter().enumerate() {
        let (re, im) = (real[index], imaginary.get(index));
        for point in orbit
            .into_iter()
            .filter(|_| re != 0.0 || im.is_some_and(|&im| im != 0.0))
        {
            design.points.push(point);
            design.weights.push(to_places(re, 0));
            design.imaginary.extend(im.map(|&im| to_places(im, 0)));
        }
    }
    design
}
