//! A model's matrix on a cubic grid.

use std::collections::BTreeMap;

use super::Judgement;
use crate::Enclosure;
use crate::arith::Ball;
use crate::formula::{Expr, Profile, evaluate};
use crate::proof::curve::PREC;

/// The most points in a grid.
pub(crate) const GRID_POINTS: u32 = 4_096;

/// The squared distance, in steps, between the grid points with these indices.
pub(crate) fn squared_lag(points: u32, (mut a, mut b): (u32, u32)) -> u32 {
    let mut sum = 0;
    while a != b {
        sum += (a % points).abs_diff(b % points).pow(2);
        (a, b) = (a / points, b / points);
    }
    sum
}

/// The least eigenvalue of a matrix M is at most vᵀMv / vᵀv, for any v.
pub(super) fn indefinite(
    profile: &Profile,
    (dim, points): (u32, u32),
    step: &Expr,
    weights: &[i16],
) -> Judgement {
    let count = points
        .checked_pow(dim)
        .filter(|n| *n <= GRID_POINTS && *n as usize == weights.len())?;
    let mut sums: BTreeMap<u32, i64> = BTreeMap::new();
    for (a, b) in (0..count).flat_map(|a| (0..=a).map(move |b| (a, b))) {
        let product = i64::from(weights[a as usize]) * i64::from(weights[b as usize]);
        *sums.entry(squared_lag(points, (a, b))).or_default() +=
            product * if a == b { 1 } else { 2 };
    }
    let mut form = Ball::zero(PREC);
    for (lag, sum) in &sums {
        let value = profile.value_at(&(Expr::int((*lag).into()).sqrt() * step.abs()))?;
        form += evaluate(&value, PREC).to_real() * *sum;
    }
    let quotient = form / *sums.get(&0)?;
    quotient.is_negative().then(|| {
        let bound = Enclosure::from_ball(&quotient).hi_decimal(6);
        (false, format!("the {count} × {count} matrix has an eigenvalue of {bound} or less, by a Rayleigh quotient"))
    })
}
