//! Taylor polynomials of special functions on a grid of squares, kept between evaluations.
//!
//! Between the reach of its power series and that of its expansion at infinity, a special function
//! costs Arb milliseconds, above all at whole orders. Quadrature asks for many points close
//! together, so the differential equation carries two such values across a square instead.

use std::collections::HashMap;
use std::sync::{Arc, PoisonError, RwLock};

use super::special::{Special, series_precision};
use super::step::{Slot, meets_cut};
use crate::arith::{Ball, Balls, CBall};
use crate::formula::Func;

/// The tiles are dropped when their coefficients take more than this.
const CACHE_BYTES: usize = 48 << 20;

/// A tile depends on its key alone, so no value depends on what was evaluated before.
#[derive(PartialEq, Eq, Hash)]
struct Key {
    function: Func,
    parameters: Vec<Slot>,
    side_log2: i64,
    /// In units of the side.
    centre: [i64; 2],
    prec: u32,
}

#[derive(Default)]
pub(super) struct Tiles(RwLock<HashMap<Key, Option<Arc<Tile>>>>);

pub(super) struct Tile {
    centre: CBall,
    /// Of the function and of its derivative: the real and imaginary parts of the coefficients.
    series: [[Balls; 2]; 2],
    /// The function is analytic, and at most `bound`, within `reach` of the centre.
    reach: Ball,
    bound: Ball,
    /// About log₂ of `bound` over the least that the function's amplitude is on the square.
    range_bits: f64,
}

impl Tiles {
    /// The tile around an exact point, where tiles pay. `parameters` names those of `special`.
    pub(super) fn find(
        &self,
        special: &Special,
        parameters: &[Slot],
        point: &CBall,
    ) -> Option<Arc<Tile>> {
        let function = special.function;
        let prec = point
            .prec()
            .next_multiple_of(point.prec().next_power_of_two().max(256) / 4);
        let room = room(function, point).log2();
        let least = if function == Func::Hyp2f1 { -3.0 } else { 0.0 };
        if function == Func::Polygamma || room < least || room.exp2() > 0.8 * f64::from(prec) {
            return None;
        }
        let side_log2 = room.floor() as i64 - 2;
        let centre =
            [point.re(), point.im()].map(|part| part.mul_2exp(-side_log2).to_f64().round() as i64);
        let [re, im] = centre.map(|units| Ball::from_int(units, prec).mul_2exp(side_log2));
        let exact = CBall::from_parts(re, im);
        if meets_cut(function, &exact.hull(point), None) {
            return None;
        }
        let key = Key {
            function,
            parameters: parameters.to_vec(),
            side_log2,
            centre,
            prec,
        };
        if let Some(known) = self
            .0
            .read()
            .unwrap_or_else(PoisonError::into_inner)
            .get(&key)
        {
            return known.clone();
        }
        let tile = Tile::new(special, exact, side_log2).map(Arc::new);
        let mut tiles = self.0.write().unwrap_or_else(PoisonError::into_inner);
        if tiles
            .values()
            .flatten()
            .map(|tile| tile.bytes())
            .sum::<usize>()
            > CACHE_BYTES
        {
            tiles.clear();
        }
        tiles.insert(key, tile.clone());
        tile
    }
}

/// A lower bound of the distance to the nearest singular point of the equation.
fn room(function: Func, z: &CBall) -> Ball {
    match function {
        Func::Hyp2f1 => z.abs_lower().min(&(1 - z).abs_lower()),
        _ => z.abs_lower(),
    }
}

/// The polynomials p₀, p₁, p₂ of p₀·y + p₁·y′ + p₂·y″ = 0, in powers of the distance from `c`.
fn equation(function: Func, parameters: &[CBall], c: &CBall) -> Option<[Vec<CBall>; 3]> {
    let one = || CBall::one(c.prec());
    Some(match (function, parameters) {
        (Func::BesselJ | Func::BesselY | Func::BesselI | Func::BesselK, [nu]) => {
            let sign = if matches!(function, Func::BesselJ | Func::BesselY) {
                1
            } else {
                -1
            };
            let last = vec![c * c * sign - nu * nu, c * (2 * sign), one() * sign];
            [last, vec![c.clone(), one()], vec![c * c, c * 2, one()]]
        }
        (Func::Hyp1f1 | Func::HyperU, [a, b]) => {
            [vec![-a], vec![b - c, -one()], vec![c.clone(), one()]]
        }
        (Func::Expint, [s]) => [vec![1 - s], vec![c + 2 - s, one()], vec![c.clone(), one()]],
        (Func::Hyp2f1, [a, b, g]) => {
            let total = a + b + 1;
            [
                vec![-(a * b)],
                vec![g - &total * c, -total],
                vec![c * (1 - c), 1 - c * 2, -one()],
            ]
        }
        _ => return None,
    })
}

impl Tile {
    fn new(special: &Special, centre: CBall, side_log2: i64) -> Option<Self> {
        let bits = centre.prec();
        let reach = (room(special.function, &centre) / 2).lower().with_prec(64);
        let rate = special.rate(
            &(special.parameters)(64),
            &centre.with_prec(64).add_error(&reach),
        )?;
        let growth = (&rate * &reach).exp();
        let range_bits = 1.4 * growth.log2() + 4.0;
        if range_bits > 2.0 * f64::from(bits) + 200.0 {
            return None;
        }
        let prec = bits + range_bits as u32;
        let start = centre.with_prec(series_precision(&centre, prec));
        let parameters = (special.parameters)(start.prec());
        let value = special.by_arb(0, &start, prec.into());
        let slope = special.slope(&parameters, &start, &value, |shift| {
            special.by_arb(shift, &start, prec.into())
        })?;
        let bound = (value
            .abs_upper()
            .max(&(slope.abs_upper() / &rate))
            .rounded(64)
            * growth)
            .upper();

        let equation = equation(special.function, &parameters, &centre.with_prec(prec))?;
        let equation = equation.map(|p| p.iter().map(|c| c.rounded(prec)).collect::<Vec<_>>());
        let length = (f64::from(prec) / (reach.log2() - side_log2 as f64 + 0.5)) as usize + 4;
        let mut y = vec![value.rounded(prec), slope.rounded(prec)];
        let leading = -equation[2][0].recip();
        for n in 0..length {
            // The coefficient of tⁿ in the equation, but for its term in y[n + 2].
            let mut sum = CBall::zero(prec);
            for (order, polynomial) in equation.iter().enumerate() {
                for (degree, factor) in polynomial.iter().enumerate().take(n + 1).skip(order / 2) {
                    let index = n - degree + order;
                    let falling: i64 = (0..order).map(|k| (index - k) as i64).product();
                    sum += factor * &y[index] * falling;
                }
            }
            y.push(sum * &leading / ((n + 1) * (n + 2)) as i64);
        }
        let derivative: Vec<CBall> = y
            .iter()
            .zip(0..)
            .skip(1)
            .map(|(c, k): (_, i64)| c * k)
            .collect();
        let parts =
            |all: &[CBall]| [CBall::re, CBall::im].map(|part| all.iter().map(part).collect());
        let series = [parts(&y), parts(&derivative)];
        bound.is_finite().then_some(Self {
            centre,
            series,
            reach,
            bound,
            range_bits,
        })
    }

    fn bytes(&self) -> usize {
        4 * self.series[0][0].len() * (64 + self.centre.prec() as usize / 4)
    }

    /// The function (`order` 0) or its derivative (1) at a point, to about `bits` bits.
    ///
    /// By Cauchy, |yₖ| ≤ M/Rᵏ. With q = |t|/R the terms from the nth on sum to at most
    /// M·qⁿ/(1 − q), and those of the derivative to at most (n + 1)·M·qⁿ/(R·(1 − q)²).
    pub(super) fn at(&self, order: usize, point: &CBall, bits: i64) -> CBall {
        let prec = bits.max(16) as u32 + self.range_bits as u32;
        let offset = point.with_prec(prec) - &self.centre;
        let ratio = offset.abs_upper().with_prec(64) / &self.reach;
        let gap = 1 - &ratio;
        if !gap.is_positive() {
            return CBall::indeterminate(point.prec());
        }
        let [re, im] = &self.series[order];
        let terms = ((f64::from(prec) / -ratio.log2()) as usize)
            .saturating_add(1)
            .min(re.len());
        let mut tail = &self.bound * ratio.powi(terms as i64) / &gap;
        if order == 1 {
            tail = tail * (terms as i64 + 1) / (gap * &self.reach);
        }
        let offset = offset.rounded(prec);
        let sum =
            re.complex_polynomial(terms, &offset) + im.complex_polynomial(terms, &offset).mul_i();
        sum.add_error(&tail).rounded(point.prec())
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::super::special::direct;
    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 200, rng_seed: RngSeed::Fixed(7), failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn tiles_agree_with_arb(
            (function, count) in prop::sample::select(&[
                (Func::BesselJ, 1), (Func::BesselY, 1), (Func::BesselI, 1), (Func::BesselK, 1),
                (Func::Expint, 1), (Func::Hyp1f1, 2), (Func::HyperU, 2), (Func::Hyp2f1, 3),
            ][..]),
            quarters in [1..24i64, 1..24i64, 1..24i64],
            size in 2.1..40.0, angle in -2.8..2.8f64, bits in 16..100i64,
        ) {
            let parameters = |prec| quarters[..count].iter().map(|&n| Ball::ratio(n, 4, prec).into()).collect();
            let special = Special { function, parameters: &parameters, tiles: None };
            let z = (CBall::cis(&Ball::from_f64(angle, 128)) * Ball::from_f64(size, 128)).mid();
            let tile = Tiles::default().find(&special, &[], &z);
            prop_assume!(tile.is_some());
            let tile = tile.unwrap();
            let (fine, parameters): (_, Vec<CBall>) = (z.with_prec(400), parameters(400));
            let value = direct(function, &parameters, &fine);
            let slope = special.slope(&parameters, &fine, &value, |shift| special.by_arb(shift, &fine, 150));
            prop_assert!(tile.at(0, &z, bits).overlaps(&value));
            prop_assert!(tile.at(1, &z, bits).overlaps(&slope.unwrap()));
            prop_assert!(tile.at(0, &z, bits).accuracy_bits() > bits - 12);
        }
    }
}
