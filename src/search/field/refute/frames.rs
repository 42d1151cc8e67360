//! The directions along which to lay out points: the axes, those that undo the formula's linear and
//! quadratic forms, and diagonals.

use rug::Rational;
use rug::ops::Pow;

use super::forms::{Forms, diagonalised};
use super::scout::Scout;
use crate::budget::Budget;
use crate::formula::{Expr, evaluate};
use crate::search::refute::decimal;
use crate::search::refute::gram::MANTISSAS;

/// Rungs in a decade of the ladder of spacings.
pub(super) const DECADE: i32 = MANTISSAS.len() as i32;
pub(super) const MOST_BLOCKS: usize = 8;

/// A lag in the scout's slots.
pub(super) type Vector = Vec<Expr>;

/// The short decimal on a rung of the ladder of spacings; rung 0 is 1.
pub(super) fn spacing(rung: i32) -> Rational {
    Rational::from(10).pow(rung.div_euclid(DECADE) - 1)
        * MANTISSAS[rung.rem_euclid(DECADE) as usize]
}

pub(super) fn rough_spacing(rung: i32) -> f64 {
    10f64.powi(rung.div_euclid(DECADE) - 1) * f64::from(MANTISSAS[rung.rem_euclid(DECADE) as usize])
}

/// A constant as a decimal of about so many digits.
pub(super) fn shortened(x: &Expr, digits: i32) -> Rational {
    let x = evaluate(x, 128).re().to_f64();
    if x == 0.0 {
        Rational::new()
    } else {
        decimal(x.abs(), digits) * x.signum() as i32
    }
}

/// A line of lags, or all the coordinates that the formula does not name.
#[derive(Clone)]
pub(super) struct Block {
    pub(super) exact: Vector,
    /// A multiple of it in short decimals, or nearly.
    direction: Vec<Rational>,
    pub(super) rough: Vec<f64>,
    pub(super) dim: usize,
    /// The rung of the model's scale along it.
    pub(super) scale: i32,
    /// The spacing below which floating point is not to be trusted.
    pub(super) floor: f64,
}

impl Block {
    fn new(scout: &Scout, exact: Vector, dim: usize, budget: &Budget) -> Self {
        // Thirds and sevenths end once they are multiplied out.
        let times = |factor: i64| exact.iter().map(move |x| x * factor);
        let is_short =
            |&factor: &i64| times(factor).all(|x| x.as_rational() == Some(&shortened(&x, 6)));
        let direction: Vec<_> = match (1..100).step_by(2).find(is_short) {
            Some(factor) => times(factor).map(|x| shortened(&x, 6)).collect(),
            None => exact.iter().map(|x| shortened(x, 8)).collect(),
        };
        let rough: Vec<_> = direction.iter().map(Rational::to_f64).collect();
        let scale = scout.scale(&rough, budget);
        let floor = scout.floor(&rough, scale, budget);
        let scale = (scale.log10() * f64::from(DECADE)).round() as i32;
        Self {
            exact,
            direction,
            rough,
            dim,
            scale,
            floor,
        }
    }

    /// Moves a point by these coordinates of the block.
    pub(super) fn shift(&self, scout: &Scout, point: &mut [Rational], by: &[Rational]) {
        if self.dim > 1 {
            scout
                .unnamed
                .iter()
                .zip(by)
                .for_each(|(&place, x)| point[place] += x);
            return;
        }
        for (slot, step) in self.direction.iter().enumerate() {
            if let Some(place) = scout.place(slot) {
                point[place] += Rational::from(step * &by[0]);
            }
        }
    }
}

pub(super) struct Frames {
    /// Sets of independent blocks, the axes first.
    pub(super) all: Vec<Vec<Block>>,
    /// For each quadratic form, lags that are orthonormal under it.
    pub(super) spans: Vec<Vec<Vector>>,
}

impl Frames {
    pub(super) fn new(scout: &Scout, budget: &Budget) -> Self {
        let axes = unit_vectors(scout);
        let block = |vector: &Vector| {
            let dim = if vector[0].is_zero() {
                1
            } else {
                scout.unnamed.len()
            };
            Block::new(scout, vector.clone(), dim, budget)
        };
        let forms = Forms::new(scout);
        let mut bases = vec![axes.clone(), forms.dual_basis(axes.clone())];
        let mut spans = Vec::new();
        for form in &forms.quadratic {
            let (basis, span) = diagonalised(form, axes.clone());
            bases.push(basis);
            spans.extend((span.len() > 1).then_some(span));
        }
        let mut all: Vec<Vec<Block>> = Vec::new();
        for (index, basis) in bases.iter().enumerate() {
            if !bases[..index].contains(basis) {
                all.push(basis.iter().map(block).collect());
            }
        }
        let pairs = pairs(all[0].len())
            .take(3)
            .map(|[a, b]| diagonals(scout, [&all[0][a], &all[0][b]], budget));
        let crossed: Vec<_> = pairs.collect();
        all.extend(crossed);
        Self { all, spans }
    }
}

/// All pairs of indices below `count`, those of small ones first.
pub(super) fn pairs(count: usize) -> impl Iterator<Item = [usize; 2]> {
    (0..count).flat_map(|b| (0..b).map(move |a| [a, b]))
}

fn unit_vectors(scout: &Scout) -> Vec<Vector> {
    let count = scout.axes.len();
    let mut slots: Vec<_> = (usize::from(scout.unnamed.is_empty())..count).collect();
    // The last is kept, for it may be the time.
    if slots.len() > MOST_BLOCKS {
        slots.drain(MOST_BLOCKS - 1..slots.len() - 1);
    }
    let unit = |slot| {
        (0..count)
            .map(|own| Expr::int((own == slot).into()))
            .collect()
    };
    slots.into_iter().map(unit).collect()
}

fn diagonals(scout: &Scout, [a, b]: [&Block; 2], budget: &Budget) -> Vec<Block> {
    let slope = Expr::from(spacing(b.scale - a.scale));
    let diagonal = |sign: i64| {
        a.exact
            .iter()
            .zip(&b.exact)
            .map(|(x, y)| x + y * &slope * sign)
            .collect()
    };
    [1, -1]
        .map(|sign| Block::new(scout, diagonal(sign), 1, budget))
        .into()
}
