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
    /// log₂ of the last breakpoint, if there is one.
    breakpoint: Option<f64>,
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
            let sample = |r: Ball| {
                let value = program.value(&[(&r).into()]);
                (value.accuracy_bits() > 0 && !value.is_zero()).then(|| (r.log2(), value.log2()))
            };
            let distant = [200, 400, 800, 1600]
                .into_iter()
                .filter(|_| piece.to.is_none());
            let powers = powers.map(|k: i64| k + k.pow(3) / 128).chain(distant);
            let mut own: Vec<_> = powers
                .filter_map(|power| sample(&from + length.mul_2exp(power)))
                .collect();
            sharpen_peak(&mut own, dim.into(), sample);
            samples.extend(own);
        }
        let last = pieces
            .last()
            .map(|(piece, _)| piece.to.as_ref().unwrap_or(&piece.from));
        let last = last.filter(|end| !end.is_zero());
        let gamma = Ball::ratio(dim.into(), 2, PREC).gamma().log2();
        let dim = f64::from(dim);
        Self {
            dim,
            factor: 1.0 - dim - dim / 2.0 * PI.log2() - gamma,
            ceiling: samples.iter().map(|(_, c)| *c).fold(-1e9, f64::max) + gamma
                - dim / 2.0 * PI.log2(),
            samples,
            breakpoint: last.map(|end| evaluate(end, PREC).log2()),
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
        let smooth = (self.factor + largest).min(self.ceiling - self.dim * w_log2);
        // A break at b rings as b^((d−1)/2)·w^(−(d+1)/2), in high d far above the origin's w^(−d).
        let ringing = self
            .breakpoint
            .filter(|b| *b > reach && self.dim > 8.0)
            .map(|b| {
                let height = self
                    .samples
                    .iter()
                    .rev()
                    .find(|(r, _)| *r < b)
                    .map_or(-1e9, |(_, c)| *c);
                height + (self.dim - 1.0) / 2.0 * (b - w_log2)
                    - self.dim / 2.0 * (2.0 * PI).log2()
                    - w_log2
            });
        ringing
            .map_or(smooth, |ringing| ringing.max(smooth))
            .clamp(-1e9, 1e9)
    }
}

/// Adds samples around the peak of r^d·|C(r)|, which in high d or a slow model falls between them.
fn sharpen_peak(
    samples: &mut Vec<(f64, f64)>,
    dim: f64,
    sample: impl Fn(Ball) -> Option<(f64, f64)>,
) {
    const STEEP_BITS: f64 = 32.0;
    let mass = |&(r, c): &(f64, f64)| c + dim * r;
    for _ in 0..24 {
        let peak =
            (0..samples.len()).max_by(|&a, &b| mass(&samples[a]).total_cmp(&mass(&samples[b])));
        let Some(peak) = peak.filter(|peak| (1..samples.len() - 1).contains(peak)) else {
            return;
        };
        for gap in [peak, peak - 1] {
            let (left, right) = (samples[gap], samples[gap + 1]);
            if (mass(&left) - mass(&right)).abs() > STEEP_BITS {
                let middle =
                    Ball::from_int(2, PREC).pow(&Ball::from_f64((left.0 + right.0) / 2.0, PREC));
                samples.splice(gap + 1..gap + 1, sample(middle.mid()));
            }
        }
    }
}
