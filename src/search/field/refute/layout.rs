//! Grids of points: products of shapes, one shape in each of some blocks.

use rug::Rational;

use super::Refuter;
use super::frames::{Block, pairs, rough_spacing, spacing};
use super::scout::Scout;
use crate::budget::Budget;
use crate::search::refute::gram::to_places;
use crate::search::refute::shapes::{Shape, Size, shapes};

const MOST_PAIRS: usize = 6;
/// Irrational steps, which spread the trials evenly over the spacings of up to eight blocks.
const STEPS: [f64; 8] = [2.0, 3.0, 5.0, 7.0, 11.0, 13.0, 17.0, 19.0];

/// Entry (row, column) of a Gram matrix gains a multiple of the value at the lag with this number.
pub(super) type Term = (usize, usize, usize, f64);

/// A shape in a block.
pub(super) struct Factor<'a> {
    pub(super) block: &'a Block,
    shape: Shape,
    /// Whether the model is seen not to change when this block is reflected.
    pub(super) is_even: bool,
}

impl<'a> Factor<'a> {
    /// Without the symmetry, the points of an orbit cannot share a weight: they are put in a row.
    fn new(block: &'a Block, is_even: bool, shape: Shape) -> Self {
        let shape = if is_even {
            shape
        } else {
            Shape::line(shape.orbits.len() as u32)
        };
        Self {
            block,
            shape,
            is_even,
        }
    }

    /// The distances, signed where that matters, and the terms of the whole matrix.
    fn pattern(&self) -> (Vec<f64>, Vec<Term>) {
        let count = self.shape.orbits.len();
        if self.is_even {
            let pattern = self.shape.pattern();
            let mirrored = pattern
                .terms
                .iter()
                .filter(|(i, j, ..)| i != j)
                .map(|&(i, j, k, c)| (j, i, k, c));
            return (
                pattern.distances,
                mirrored.chain(pattern.terms.iter().copied()).collect(),
            );
        }
        let terms =
            (0..count).flat_map(|i| (0..count).map(move |j| (i, j, count - 1 + i - j, 1.0)));
        (
            (1..2 * count).map(|k| k as f64 - count as f64).collect(),
            terms.collect(),
        )
    }
}

/// A product of shapes. The last factor's index runs fastest.
pub(super) struct Grid<'a>(pub(super) Vec<Factor<'a>>);

pub(super) fn product<A, B, C>(a: &[A], b: &[B], combine: impl Fn(&A, &B) -> C) -> Vec<C> {
    a.iter()
        .flat_map(|x| b.iter().map(|y| combine(x, y)).collect::<Vec<_>>())
        .collect()
}

impl Grid<'_> {
    pub(super) fn order(&self) -> usize {
        self.0
            .iter()
            .map(|factor| factor.shape.orbits.len())
            .product()
    }

    pub(super) fn points(&self) -> usize {
        self.0
            .iter()
            .map(|factor| factor.shape.sizes().iter().sum::<usize>())
            .product()
    }

    pub(super) fn sizes(&self) -> Vec<usize> {
        self.0.iter().fold(vec![1], |sizes, factor| {
            product(&sizes, &factor.shape.sizes(), |a, b| a * b)
        })
    }

    /// Each lag as its distance in every block, and the terms of the matrix.
    pub(super) fn pattern(&self) -> (Vec<Vec<f64>>, Vec<Term>) {
        self.0.iter().fold(
            (vec![Vec::new()], vec![(0, 0, 0, 1.0)]),
            |(lags, terms), factor| {
                let ((distances, own), order) = (factor.pattern(), factor.shape.orbits.len());
                let combined = |a: &Term, b: &Term| {
                    (
                        a.0 * order + b.0,
                        a.1 * order + b.1,
                        a.2 * distances.len() + b.2,
                        a.3 * b.3,
                    )
                };
                (
                    product(&lags, &distances, |lag, &x| [&lag[..], &[x]].concat()),
                    product(&terms, &own, combined),
                )
            },
        )
    }

    /// The rung of each block's spacing in a trial. Trials start at the model's scale and spread out,
    /// by turns with all blocks in step and with each on its own.
    pub(super) fn rungs(&self, trial: usize, stride: i32, reach: i32) -> Vec<i32> {
        let in_step =
            |k: usize| (k as i32 + 1) / 2 * if k.is_multiple_of(2) { stride } else { -stride };
        let offset = |index: usize| match self.0.len() {
            1 => in_step(trial),
            _ if trial.is_multiple_of(3) => in_step(trial / 3),
            _ => {
                let spread = 2.0 * (trial as f64 * STEPS[index].sqrt()).fract() - 1.0;
                (spread * (0.2 + 0.8 * spread * spread) * f64::from(reach)).round() as i32
            }
        };
        self.0
            .iter()
            .enumerate()
            .map(|(index, factor)| factor.block.scale + offset(index))
            .collect()
    }

    /// The points of each orbit, with the shapes' coordinates rounded to so many places.
    pub(super) fn orbits(
        &self,
        scout: &Scout,
        rungs: &[i32],
        places: i32,
    ) -> Vec<Vec<Vec<Rational>>> {
        let origin = vec![Rational::new(); scout.model.width() as usize];
        self.0
            .iter()
            .zip(rungs)
            .fold(vec![vec![origin]], |orbits, (factor, &rung)| {
                let spacing = spacing(rung);
                let moved = |point: &Vec<Rational>, by: &Vec<f64>| {
                    let by: Vec<_> = by
                        .iter()
                        .map(|&x| to_places(x, places) * &spacing)
                        .collect();
                    let mut point = point.clone();
                    factor.block.shift(scout, &mut point, &by);
                    point
                };
                product(&orbits, &factor.shape.orbits, |a, b| product(a, b, moved))
            })
    }
}

impl Refuter<'_> {
    pub(super) fn grids(&self, size: Size, budget: &Budget) -> Vec<Grid<'_>> {
        let mut grids = Vec::new();
        let mut seen = Vec::new();
        for frame in &self.frames().all {
            let singles = frame.iter().map(|block| vec![block]);
            let doubles = pairs(frame.len())
                .take(MOST_PAIRS)
                .map(|pair| pair.map(|k| &frame[k]).into());
            let more = (3..=frame.len()).map(|count| frame[..count].iter().collect());
            for blocks in singles.chain(doubles).chain(more) {
                let key: Vec<_> = blocks.iter().map(|block| &block.exact).collect();
                if seen.contains(&key) {
                    continue;
                }
                seen.push(key);
                let evenness = self.evenness(&blocks, budget);
                grids.extend(combinations(&blocks, size).into_iter().map(|shapes| {
                    let factors = blocks.iter().zip(&evenness).zip(shapes);
                    Grid(
                        factors
                            .map(|((block, &is_even), shape)| Factor::new(block, is_even, shape))
                            .collect(),
                    )
                }));
            }
        }
        grids
    }

    /// For each block, whether reflecting it leaves the model's value as it is at a few lags.
    fn evenness(&self, blocks: &[&Block], budget: &Budget) -> Vec<bool> {
        let scout = self.scout();
        let value = |length: f64, reflected: Option<usize>| {
            let mut lag = vec![0.0; scout.axes.len()];
            for (index, block) in blocks.iter().enumerate() {
                let sign = if reflected == Some(index) { -1.0 } else { 1.0 };
                let along = sign * length * rough_spacing(block.scale) / STEPS[index].sqrt();
                lag.iter_mut()
                    .zip(&block.rough)
                    .for_each(|(x, step)| *x += step * along);
            }
            scout.at(&lag, false, budget)
        };
        let is_even = |index| {
            [0.5, 3.0].into_iter().all(|length| {
                let ([a, b], [c, d]) = (value(length, None), value(length, Some(index)));
                (a - c).hypot(b - d) <= 1e-10 * a.hypot(b)
            })
        };
        (0..blocks.len())
            .map(|index| blocks[index].dim > 1 || is_even(index))
            .collect()
    }
}

/// Lists of shapes of a size, with one shape for each block.
fn combinations(blocks: &[&Block], size: Size) -> Vec<Vec<Shape>> {
    let row = |side: u32| {
        if side <= 4 {
            Shape::line(side)
        } else {
            Shape::cross(1, side - 1)
        }
    };
    let (sides, partners): (&[u32], &[u32]) = match (size, blocks.len()) {
        (Size::Large, 1) => (&[], &[]),
        (_, 1) => {
            return shapes(size, blocks[0].dim)
                .into_iter()
                .map(|shape| vec![shape])
                .collect();
        }
        (Size::Small, 2) => (&[2, 3], &[2]),
        (Size::Medium, 2) => (&[2, 3, 4, 6], &[2, 3]),
        (Size::Large, 2) => (&[8, 11], &[2, 6]),
        (Size::Small, _) => (&[2], &[]),
        (Size::Medium, _) => (&[2, 3], &[]),
        (Size::Large, _) => (&[4, 5], &[]),
    };
    let mut all: Vec<Vec<Shape>> = sides
        .iter()
        .map(|&side| blocks.iter().map(|_| row(side)).collect())
        .collect();
    if let [only] = blocks {
        let long = [Shape::line(64)].into_iter();
        all.extend(
            shapes(size, only.dim)
                .into_iter()
                .chain(long)
                .map(|shape| vec![shape]),
        );
    }
    for (index, block) in blocks.iter().enumerate() {
        let own = || match (block.dim, size) {
            (1, Size::Small) => Vec::new(),
            (1, Size::Medium) => vec![Shape::line(5), row(9)],
            (1, Size::Large) => vec![row(20)],
            (dim, _) => shapes(size, dim)
                .into_iter()
                .filter(|shape| shape.orbits.iter().any(|orbit| orbit.len() > 1))
                .collect(),
        };
        for &side in partners {
            all.extend(own().into_iter().map(|shape| {
                if index == 0 {
                    vec![shape, row(side)]
                } else {
                    vec![row(side), shape]
                }
            }));
        }
    }
    all
}
