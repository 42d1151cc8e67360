//! Cheap tests at a few lags, which spare the search the goals that are plainly false.

use rug::Rational;

use crate::arith::{Ball, CBall};
use crate::formula::{Axis, Expr, Field, Program, evaluate};

const PREC: u32 = 96;
/// Components of the sample directions, in turn for each variable.
const PATTERNS: [[i64; 3]; 5] = [[9, 7, 5], [8, -5, 11], [1, 40, 2], [40, 1, -3], [2, -1, 40]];

/// The exact value at lag 0.
pub(super) fn at_origin(goal: &Expr) -> Option<Expr> {
    Field::new(goal, goal.highest_coordinate() + 1)
        .ok()?
        .at_origin()
}

/// A function, and the lags at which it is sampled.
struct Samples {
    program: Program,
    axes: Vec<Axis>,
}

impl Samples {
    fn new(goal: &Expr) -> Self {
        let axes = goal.axes();
        let symbols: Vec<_> = axes.iter().map(|axis| axis.symbol()).collect();
        Self {
            program: Program::new(goal, &symbols),
            axes,
        }
    }

    /// The value at a multiple of a direction. With coordinates, r is the length of these alone.
    fn at(&self, pattern: &[i64; 3], scale: &Rational) -> CBall {
        let component =
            |k: usize| Ball::from_rational(&(scale.clone() * pattern[k % 3] / 23), PREC);
        let coordinates = self
            .axes
            .iter()
            .enumerate()
            .filter(|(_, axis)| matches!(axis, Axis::Coordinate(_)));
        let squares = coordinates
            .map(|(k, _)| component(k).powi(2))
            .reduce(|a, b| a + b);
        let value = |(k, axis): (usize, &Axis)| match axis {
            Axis::Distance => squares
                .clone()
                .unwrap_or_else(|| component(k).powi(2))
                .sqrt()
                .into(),
            _ => component(k).into(),
        };
        self.program.value(
            &self
                .axes
                .iter()
                .enumerate()
                .map(value)
                .collect::<Vec<CBall>>(),
        )
    }

    /// Whether `breaks` holds of the values at some h, −h and 2h.
    fn any(&self, breaks: impl Fn([CBall; 3]) -> bool) -> bool {
        let scales = [0, -3, 3, -8, 8].map(|octave: i32| Rational::from(1) << octave);
        let patterns = &PATTERNS[..if self.axes.len() > 1 {
            PATTERNS.len()
        } else {
            1
        }];
        let at = |pattern, scale: &Rational| {
            [1, -1, 2].map(|side| self.at(pattern, &(scale.clone() * side)))
        };
        patterns
            .iter()
            .any(|pattern| scales.iter().any(|scale| breaks(at(pattern, scale))))
    }

    /// Whether the weights ±1 at the corners of some rectangle have a negative variance.
    fn breaks_rectangle(&self, variance: &Ball) -> bool {
        let [a, b, c] = PATTERNS[0];
        let breaks = |octave: i32| {
            let at = |pattern| self.at(&pattern, &(Rational::from(1) << octave)).re();
            let (sides, diagonals) = (
                at([a, 0, c]) + at([0, b, 0]),
                at([a, b, c]) + at([a, -b, c]),
            );
            ((variance - sides) * 2 + diagonals).is_negative()
        };
        self.axes.len() > 1 && [0, -12].into_iter().any(breaks)
    }
}

/// Whether C(0) − Re C fails what every variogram meets: it is even, and 0 ≤ γ(2h) ≤ 4γ(h).
fn breaks_growth(here: Ball, mirrored: Ball, twice: Ball) -> bool {
    here.is_negative() || !(&here - mirrored).contains_zero() || (here * 4).is_below(&twice)
}

pub(super) fn may_be_covariance(goal: &Expr) -> bool {
    let Some(variance) =
        at_origin(goal).filter(|value| value.sign().is_some_and(|sign| sign.is_gt()))
    else {
        return false;
    };
    let variance = evaluate(&variance.at_middle(), PREC).re();
    let samples = Samples::new(&goal.at_middle());
    if samples.breaks_rectangle(&variance) {
        return false;
    }
    !samples.any(|[here, mirrored, twice]| {
        let drop = |value: &CBall| &variance - value.re();
        variance.is_below(&here.abs())
            || !(here.im() + mirrored.im()).contains_zero()
            || breaks_growth(drop(&here), drop(&mirrored), drop(&twice))
    })
}

pub(super) fn may_be_variogram(goal: &Expr) -> bool {
    let Some(start) = at_origin(goal).filter(crate::proof::at_least_zero) else {
        return false;
    };
    let start = evaluate(&start.at_middle(), PREC).re();
    !Samples::new(&goal.at_middle()).any(|[here, mirrored, twice]| {
        !here.im().contains_zero()
            || breaks_growth(
                here.re() - &start,
                mirrored.re() - &start,
                twice.re() - &start,
            )
    })
}
