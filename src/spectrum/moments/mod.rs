//! Low frequencies from the moments of the model.
//!
//! Where the model is negligible beyond some length L, one Gauss–Legendre rule with points xⱼ and
//! masses cⱼ serves every frequency up to W. Expanding the kernel turns its sum into a polynomial:
//!
//! ```text
//! f(w) ≈ F·Σⱼ cⱼ Ω(w xⱼ) = F·Σₖ bₖ (−w²/4)ᵏ Σⱼ cⱼ xⱼ²ᵏ,     bₖ = 1/(k! (d/2)ₖ),
//! ```
//!
//! with Ω(0) = 1 and F = 2^(1−d) π^(−d/2)/Γ(d/2). No Bessel function is evaluated. The cost grows
//! as (W·L)², so this is for low frequencies, and high ones go to the other rules.

mod panels;

use std::f64::consts::LOG2_E;

use rayon::prelude::*;

use super::Frequencies;
use super::accuracy::Demand;
use super::work::{Deadline, product_cost};
use crate::arith::{Ball, Balls};
use crate::formula::Profile;
use panels::{Measure, Stretch};

/// The largest W·L that is considered.
const MOST_RADIANS: f64 = 4096.0;

pub(super) struct Moments {
    dim: u32,
    stretches: Vec<Stretch>,
    factor_log2: f64,
}

fn factor(dim: u32, prec: u32) -> Ball {
    let gamma = Ball::ratio(dim.into(), 2, prec + 16).recip_gamma();
    (Ball::pi(prec + 16).sqrt().powi(-i64::from(dim)) * gamma).mul_2exp(1 - i64::from(dim))
}

impl Moments {
    /// `None` unless each piece is analytic up to its ends, in r or a root of r, and the model
    /// ends or decays exponentially.
    pub(super) fn new(profile: &Profile, dim: u32) -> Option<Self> {
        let pieces = profile.pieces.iter().filter(|piece| !piece.value.is_zero());
        let stretches = pieces
            .map(|piece| Stretch::new(piece, dim))
            .collect::<Option<_>>()?;
        Some(Self {
            dim,
            stretches,
            factor_log2: factor(dim, 32).log2(),
        })
    }

    /// About log₂ L for a radius of `2^target`.
    pub(super) fn length_log2(&self, target: f64) -> f64 {
        let end = |last: &Stretch| {
            last.end(target - self.factor_log2, 64)
                .map(|(end, _)| end.log2())
        };
        self.stretches
            .last()
            .map_or(0.0, |last| end(last).unwrap_or(f64::INFINITY))
    }

    /// Estimated microseconds for `count` frequencies.
    pub(super) fn cost(&self, demand: Demand, length_log2: f64, count: usize) -> f64 {
        let (radians, bits) = ((demand.highest + length_log2).exp2(), demand.bits() + 16.0);
        if radians.is_nan() || radians > MOST_RADIANS {
            return f64::INFINITY;
        }
        let each = bits + 3.0 * f64::from(self.dim);
        let points = each * self.stretches.len() as f64 + 0.6 * radians;
        let terms = 1.36 * radians + bits / (2.0 * (2.0 + bits / radians).log2());
        let values: f64 = self
            .stretches
            .iter()
            .map(|stretch| each * (stretch.cost() + 6.0))
            .sum();
        let sums = terms * 0.2 * (points + count as f64);
        values * product_cost(bits) + sums * product_cost(bits + LOG2_E * radians)
    }

    /// As [`Self::values`], for the only frequency.
    pub(super) fn value(
        &self,
        frequency: &Frequencies,
        demand: Demand,
        deadline: Deadline,
    ) -> Option<Ball> {
        let result = std::sync::OnceLock::new();
        self.values(frequency, &[0], demand, deadline, &|_, value| {
            drop(result.set(value))
        })?;
        result.into_inner()
    }

    /// Gives `deliver` the density at each of these places among the frequencies, in any order and
    /// from any thread. `None` if the model has no rule of moderate size, or past the deadline.
    pub(super) fn values(
        &self,
        frequencies: &Frequencies,
        indices: &[usize],
        demand: Demand,
        deadline: Deadline,
        deliver: &(dyn Fn(usize, Ball) + Sync),
    ) -> Option<()> {
        let goal = demand.target - self.factor_log2;
        let exponent = demand.highest.max(-1e6) + 0.02;
        let highest = Ball::from_f64(exponent.fract().exp2(), 64).mul_2exp(exponent.trunc() as i64);
        let measure = Measure::new(&self.stretches, &highest, goal, deadline)?;
        let series = Series::new(self.dim, &measure, &highest, goal, deadline)?;
        let (balls, factor) = (
            frequencies.balls(series.prec),
            factor(self.dim, series.prec),
        );
        indices.par_iter().with_min_len(16).try_for_each(|&index| {
            deadline.check()?;
            let w = Some(balls.get(index)).filter(|w| w.abs().is_at_most(&highest))?;
            deliver(index, series.at(&w)?.add_error(&measure.error) * &factor);
            Some(())
        })
    }
}

/// Σⱼ cⱼ Ω(w xⱼ), as a power series in −w²/4.
struct Series {
    dim: f64,
    coefficients: Balls,
    /// Upper bounds of twice bₖ·L²ᵏ·Σ|cⱼ|, which bound twice the coefficients.
    majorant: Vec<Ball>,
    /// Their log₂.
    sizes: Vec<f64>,
    length_log2: f64,
    goal: f64,
    prec: u32,
}

impl Series {
    fn new(
        dim: u32,
        measure: &Measure,
        highest: &Ball,
        goal: f64,
        deadline: Deadline,
    ) -> Option<Self> {
        let divisor = |k: usize| k as i64 * (2 * k as i64 + i64::from(dim) - 2);
        let mut series = Self {
            dim: dim.into(),
            coefficients: Balls::default(),
            majorant: Vec::new(),
            sizes: Vec::new(),
            length_log2: measure.length.log2(),
            goal: goal - 4.0,
            prec: 0,
        };
        let (mut bound, ratio) = (
            measure.mass.with_prec(32) * 2,
            measure.length.rounded(32).sqr() * 2,
        );
        let scale = 2.0 * highest.log2() - 1.99;
        for k in 0.. {
            series.sizes.push(bound.log2());
            series.majorant.push(bound.clone());
            if k > 0 && series.may_stop(k, scale) {
                break;
            }
            bound = bound * &ratio / divisor(k + 1);
        }
        let (terms, prec) = series.plan(scale)?;
        let mut b = Ball::one(prec);
        let coefficient = |(k, moment): (usize, Ball)| {
            let coefficient = moment * &b;
            b = b.mul_2exp(1) / divisor(k + 1);
            coefficient
        };
        let moments = even_moments(measure, terms, prec, deadline)?;
        Some(Self {
            coefficients: moments.into_iter().enumerate().map(coefficient).collect(),
            prec,
            ..series
        })
    }

    /// Whether the k-th term of the majorant is negligible and each later one is at most half the
    /// one before, where w²/4 = 2^scale. The margin of 0.1 bit dwarfs the rounding here.
    fn may_stop(&self, k: usize, scale: f64) -> bool {
        let shrinkage = || ((k + 1) as f64 * (k as f64 + self.dim / 2.0)).log2();
        self.sizes[k] + k as f64 * scale <= self.goal
            && scale + 2.0 * self.length_log2 - shrinkage() < -1.1
    }

    /// The terms and the precision needed.
    fn plan(&self, scale: f64) -> Option<(usize, u32)> {
        let terms = (1..self.sizes.len()).find(|&k| self.may_stop(k, scale))?;
        let largest = (1..terms)
            .map(|k| self.sizes[k] + k as f64 * scale)
            .fold(self.sizes[0], f64::max);
        Some((
            terms,
            (largest - self.goal).max(8.0) as u32 + 2 * terms.ilog2() + 4,
        ))
    }

    fn at(&self, w: &Ball) -> Option<Ball> {
        let (terms, prec) = self.plan(2.0 * w.log2() - 2.0)?;
        let w = w.rounded(prec);
        let u = -(&w * &w).mul_2exp(-2);
        let tail = &self.majorant[terms] * u.rounded(32).powi(terms as i64);
        Some(self.coefficients.polynomial(terms, &u).add_error(&tail))
    }
}

/// Σⱼ cⱼ xⱼ²ᵏ for k < `count`. With tables of small and large powers, each is one dot product.
fn even_moments(
    measure: &Measure,
    count: usize,
    prec: u32,
    deadline: Deadline,
) -> Option<Vec<Ball>> {
    let times = |a: &[Ball], b: &[Ball]| a.iter().zip(b).map(|(a, b)| a * b).collect::<Vec<_>>();
    let squares: Vec<_> = measure
        .points
        .iter()
        .map(|x| x.with_prec(prec) * x)
        .collect();
    let mut stride = vec![Ball::one(prec); squares.len()];
    let mut small: Vec<Balls> = Vec::new();
    for _ in 0..count.isqrt() {
        deadline.check()?;
        let next = times(&stride, &squares);
        small.push(std::mem::replace(&mut stride, next).into_iter().collect());
    }
    let (mut large, mut moments) = (measure.masses.clone(), Vec::new());
    while moments.len() < count {
        let next = times(&large, &stride);
        let row: Balls = std::mem::replace(&mut large, next).into_iter().collect();
        for powers in small.iter().take(count - moments.len()) {
            deadline.check()?;
            moments.push(row.dot(0..row.len(), powers, 0, prec));
        }
    }
    Some(moments)
}
