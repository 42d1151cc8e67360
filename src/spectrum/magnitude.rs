//! A guess at the size of a density, to choose a first tolerance. Nothing rests on it.

use std::f64::consts::{LOG2_E, PI};

use crate::arith::Ball;
use crate::formula::{Piece, Program, evaluate};

const PREC: u32 = 64;

pub(super) struct Magnitude {
    dim: f64,
    /// log₂ of the factor in f(0) = factor·∫ r^(d−1)·C(r) dr.
    factor: f64,
    /// log₂ of sup|C|·Γ(d/2)/π^(d/2), which w^d·f(w) seldom exceeds.
    ceiling: f64,
    /// log₂ r and log₂|C(r)|, by increasing r.
    samples: Vec<(f64, f64)>,
}

impl Magnitude {
    pub(super) fn new(pieces: &[(&Piece, Program)], dim: u32) -> Self {
        let mut samples = Vec::new();
        for (piece, program) in pieces {
            let from = evaluate(&piece.from, PREC).re();
            // Offsets from the start: up to the piece's length, or over many scales.
            let (length, powers) = match &piece.to {
                Some(to) => ((evaluate(to, PREC).re() - &from) * 3 / 4, -24..=0),
                None => (Ball::one(PREC), -24..=24),
            };
            // Octaves near 1, where most models live, and longer strides away from it.
            for power in powers.map(|k: i64| k + k.pow(3) / 128) {
                let r = &from + length.mul_2exp(power);
                let value = program.value(&[(&r).into()]);
                if value.accuracy_bits() > 0 && !value.is_zero() {
                    samples.push((r.log2(), value.log2()));
                }
            }
        }
        let gamma = Ball::ratio(dim.into(), 2, PREC).gamma().log2();
        let dim = f64::from(dim);
        Self {
            dim,
            factor: 1.0 - dim - dim / 2.0 * PI.log2() - gamma,
            ceiling: samples.iter().map(|(_, c)| *c).fold(-1e9, f64::max) + gamma
                - dim / 2.0 * PI.log2(),
            samples,
        }
    }

    /// About log₂ f(w), from log₂ w: the largest r^d·|C(r)| under a Gaussian stand-in for the kernel.
    pub(super) fn guess(&self, w_log2: f64) -> f64 {
        let reach = self.dim.log2() - w_log2;
        let Some(&(nearest, at_nearest)) = self.samples.first() else {
            return self.factor;
        };
        let size = |&(r, c): &(f64, f64)| {
            let damping = if r > reach - 6.0 {
                (2.0 * (r - reach)).exp2() * LOG2_E / 2.0
            } else {
                0.0
            };
            c + self.dim * (r - damping)
        };
        let within = self.samples.iter().take_while(|(r, _)| *r < reach + 2.0);
        let largest = within
            .map(size)
            .fold(size(&(nearest.min(reach), at_nearest)), f64::max);
        (self.factor + largest)
            .min(self.ceiling - self.dim * w_log2)
            .clamp(-1e9, 1e9)
    }
}
