//! Sets of points that tend to expose an invalid model. They know nothing of any model.

use std::collections::BTreeMap;
use std::f64::consts::TAU;

use crate::proof::MOST_POINTS;

pub(crate) type Point = Vec<f64>;

/// Points in orbits of a symmetry of the whole set. The points of an orbit share one weight, so a
/// large set has a small matrix.
pub(crate) struct Shape {
    pub(crate) orbits: Vec<Vec<Point>>,
}

/// A shape's Gram matrix on weights that are constant on orbits, in an orthonormal basis.
pub(crate) struct Pattern {
    /// The distances between the points, each once.
    pub(crate) distances: Vec<f64>,
    /// (i, j, k, c): entry (i, j) gains c times the model's value at distance k. Only j ≤ i.
    pub(crate) terms: Vec<(usize, usize, usize, f64)>,
}

/// Which shapes to try; each size leaves out the smaller ones.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Size {
    Small,
    Medium,
    Large,
}

/// The shapes of a size that fit in a dimension, roughly by their number of points.
pub(crate) fn shapes(size: Size, dim: usize) -> Vec<Shape> {
    let mut all = Vec::new();
    let plane = |shapes: &[(u32, u32)]| {
        let fitting = shapes.iter().filter(|_| dim >= 2);
        fitting
            .map(|&(corners, rings)| Shape::polygons(corners, rings))
            .collect::<Vec<_>>()
    };
    let lattices = |sizes: &[(usize, i32)]| {
        let fitting = sizes.iter().filter(|(needed, _)| *needed <= dim);
        fitting
            .map(|&(dim, square)| Shape::lattice(dim, square))
            .collect::<Vec<_>>()
    };
    match size {
        Size::Small => {
            all.extend([2, 3, 4].map(Shape::line));
            all.extend(plane(&[(4, 1), (6, 1)]));
            all.extend((3..=dim.min(6)).map(|dim| Shape::cross(dim, 1)));
            all.extend([5, 8].map(Shape::line));
            all.extend((dim > 6).then(|| Shape::cross(dim.min(12), 1)));
            all.extend((dim > 12).then(|| Shape::cross(dim.min(30), 1)));
        }
        Size::Medium => {
            all.extend(lattices(&[(2, 2)]));
            all.extend((dim >= 3).then(|| Shape::simplex(dim.min(30))));
            all.extend(plane(&[(6, 2), (8, 3)]));
            all.extend([Shape::cross(1, 8), Shape::cross(dim.min(12), 2)]);
            all.extend(lattices(&[(2, 8), (3, 3), (2, 18), (3, 6), (4, 3), (5, 2)]));
        }
        Size::Large => {
            all.extend([2, 3, 5, 16, 32].map(Shape::line));
            all.extend(shapes(Size::Medium, dim));
            all.extend([
                Shape::cross(1, 40),
                Shape::cross(dim.min(100), 1),
                Shape::cross(dim.min(30), 3),
            ]);
            all.extend(plane(&[(16, 6)]));
            all.extend(lattices(&[
                (2, 50),
                (3, 14),
                (4, 6),
                (5, 4),
                (6, 3),
                (8, 2),
            ]));
            all.extend((dim > 100).then(|| Shape::cross(dim.min(MOST_POINTS / 2 - 1), 1)));
        }
    }
    all
}

fn origin() -> Vec<Point> {
    vec![vec![0.0]]
}

fn along(axis: usize, length: f64) -> Point {
    let mut point = vec![0.0; axis];
    point.push(length);
    point
}

impl Shape {
    /// Points on a line, each with a weight of its own.
    pub(crate) fn collinear(places: impl IntoIterator<Item = f64>) -> Self {
        Self {
            orbits: places.into_iter().map(|x| vec![vec![x]]).collect(),
        }
    }

    pub(crate) fn line(count: u32) -> Self {
        Self::collinear((0..count).map(f64::from))
    }

    /// A centre, and regular polygons of radius 1, 2, ... around it.
    pub(crate) fn polygons(corners: u32, rings: u32) -> Self {
        let ring = |radius: u32| {
            let turns = (0..corners).map(|k| (TAU * f64::from(k) / f64::from(corners)).sin_cos());
            turns
                .map(|(sin, cos)| [cos, sin].map(|x| x * f64::from(radius)).into())
                .collect()
        };
        Self {
            orbits: std::iter::once(origin())
                .chain((1..=rings).map(ring))
                .collect(),
        }
    }

    /// A regular simplex and its centre: the unit vectors, and one more corner on the diagonal.
    pub(crate) fn simplex(dim: usize) -> Self {
        let n = dim as f64;
        let last = (1.0 - (n + 1.0).sqrt()) / n;
        let corners = (0..dim)
            .map(|axis| along(axis, 1.0))
            .chain([vec![last; dim]]);
        Self {
            orbits: vec![vec![vec![(1.0 + last) / (n + 1.0); dim]], corners.collect()],
        }
    }

    /// A centre, and the points at 1, 2, ... either way along each axis.
    pub(crate) fn cross(dim: usize, arms: u32) -> Self {
        let shell = |k: u32| {
            (0..dim)
                .flat_map(|axis| [1.0, -1.0].map(|sign| along(axis, sign * f64::from(k))))
                .collect()
        };
        Self {
            orbits: std::iter::once(origin())
                .chain((1..=arms).map(shell))
                .collect(),
        }
    }

    /// The points with whole coordinates whose squares add up to at most `square`.
    pub(crate) fn lattice(dim: usize, square: i32) -> Self {
        let mut points = vec![Vec::new()];
        for _ in 0..dim {
            let extended = |point: &Vec<i32>| {
                let (point, most) = (
                    point.clone(),
                    (square - point.iter().map(|x| x * x).sum::<i32>()).isqrt(),
                );
                (-most..=most).map(move |x| [&point[..], &[x]].concat())
            };
            points = points.iter().flat_map(extended).collect();
        }
        let mut orbits: BTreeMap<Vec<i32>, Vec<Point>> = BTreeMap::new();
        for point in points {
            let mut sizes: Vec<_> = point.iter().map(|x| x.abs()).collect();
            sizes.sort();
            orbits
                .entry(sizes)
                .or_default()
                .push(point.into_iter().map(f64::from).collect());
        }
        Self {
            orbits: orbits.into_values().collect(),
        }
    }

    /// The number of points in each orbit.
    pub(crate) fn sizes(&self) -> Vec<usize> {
        self.orbits.iter().map(Vec::len).collect()
    }

    pub(crate) fn pattern(&self) -> Pattern {
        let (mut distances, mut numbers, mut terms) =
            (Vec::new(), BTreeMap::new(), BTreeMap::new());
        for (i, from) in self.orbits.iter().enumerate() {
            for (j, to) in self.orbits.iter().enumerate().take(i + 1) {
                for point in to {
                    let r = distance(&from[0], point);
                    // Distances that differ by rounding alone are one.
                    let k = *numbers
                        .entry((r.to_bits() + (1 << 5)) >> 6)
                        .or_insert_with(|| {
                            distances.push(r);
                            distances.len() - 1
                        });
                    *terms.entry((i, j, k)).or_insert(0.0) +=
                        (from.len() as f64 / to.len() as f64).sqrt();
                }
            }
        }
        Pattern {
            distances,
            terms: terms
                .into_iter()
                .map(|((i, j, k), c)| (i, j, k, c))
                .collect(),
        }
    }
}

fn distance(a: &Point, b: &Point) -> f64 {
    let gap = |k| a.get(k).unwrap_or(&0.0) - b.get(k).unwrap_or(&0.0);
    (0..a.len().max(b.len()))
        .map(|k| gap(k) * gap(k))
        .sum::<f64>()
        .sqrt()
}
