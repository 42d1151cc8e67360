//! The nodes of the ray rule, the kernel's values at them, and the rule's error.
//!
//! The error is that of w^d·f(w), and is the same for every w. `docs/error-bounds.md` derives it.

use std::f64::consts::{LN_2, LOG2_E, PI, TAU};

use rayon::prelude::*;

use super::sector::Sector;
use crate::arith::{Ball, Balls, CBall};
use crate::spectrum::kernel::{Kernel, KernelBounds, normalisation};
use crate::spectrum::work::Deadline;

const PREC: u32 = 64;
/// Nodes per parallel task; within one, each radius is a multiple of the one before.
pub(super) const BLOCK: usize = 64;

/// Bounds for the integrand k(z)·C(z/w), where k(z) = (2π)^(−d/2)·H_ν(z)·z^m and m = d/2 + 1.
/// They rest on |C| ≤ B and |H_ν(z)| ≤ (2/π)·K_ν(Im z).
pub(super) struct Integrand {
    dim: u32,
    sector_angle: f64,
    kernel: KernelBounds,
    /// B·(2π)^(−d/2).
    scale: Ball,
    /// B·Γ(d/2)/π^m.
    pub(super) mass: Ball,
}

impl Integrand {
    pub(super) fn new(dim: u32, sector: &Sector) -> Self {
        let half = Ball::ratio(dim.into(), 2, PREC);
        Self {
            dim,
            sector_angle: sector.angle,
            kernel: KernelBounds::new(dim),
            scale: &sector.bound * normalisation(dim, PREC),
            mass: &sector.bound * half.gamma() / Ball::pi(PREC).pow(&(half + 1)),
        }
    }

    fn m(&self) -> f64 {
        f64::from(self.dim) / 2.0 + 1.0
    }

    /// The error from one edge of the strip: the integral of the modulus along the ray at `edge`,
    /// at most mass/sin(edge)^m, over exp(2π·|edge − angle|/step) − 1.
    fn strip_error(&self, edge: f64, angle: f64, step: &Ball) -> Ball {
        let (edge, angle) = (exact(edge), exact(angle));
        let frequency = Ball::pi(PREC) * 2 / step.rounded(PREC);
        &self.mass / edge.sin().pow(&exact(self.m())) / (frequency * (edge - angle).abs()).exp_m1()
    }

    /// A and p such that the integrand is at most A·|z|^p on the ray, from
    /// K_ν(x) ≤ K_μ(x) ≤ Γ(μ)·(2/x)^μ/2 for μ ≥ |ν|, μ > 0.
    fn power_law(&self, angle: f64) -> (Ball, f64) {
        let mu = (self.m() - 2.0).abs().max(1.0 / 32.0);
        let factor = exact(mu).gamma() * (2 / exact(angle).sin()).pow(&exact(mu));
        (&self.scale * factor / Ball::pi(PREC), self.m() - mu)
    }

    /// The nodes inside `radius` contribute less than the integral of the power law up to it.
    fn inner_error(&self, angle: f64, radius: &Ball) -> Ball {
        let (factor, power) = self.power_law(angle);
        factor * radius.pow(&exact(power)) / exact(power)
    }

    /// Past `radius` the bound of the integrand falls at least as exp(−slope·s) in s = log|z|.
    fn outer_error(&self, angle: f64, radius: &Ball) -> Ball {
        let height = radius * exact(angle).sin();
        let slope = &height - exact(self.m());
        if !slope.is_positive() {
            return Ball::indeterminate(PREC);
        }
        let kernel = self.kernel.amplitude_beyond(radius) * radius.powi(self.dim.into());
        &self.scale * kernel * (-height).exp() / slope
    }

    /// Chooses a rule whose error is a little below `2^error_log2`. Nothing rests on the choice.
    pub(super) fn design(&self, error_log2: f64) -> Design {
        let share = error_log2.min(self.mass.log2() - 4.0) - 2.7;
        let (depth, top) = ((self.mass.log2() - share) * LN_2, self.sector_angle);
        let needed = |edge: f64| depth - self.m() * edge.sin().ln();
        // The lower edge is best where tan(edge) = m/frequency.
        let (mut lower_edge, mut frequency) = (top / 4.0, 0.0);
        for round in 0..4 {
            if round > 0 {
                lower_edge = (self.m() / frequency).atan().min(top / 2.0);
            }
            frequency = (needed(top) + needed(lower_edge)) / (top - lower_edge);
        }
        let angle = top - needed(top) / frequency;

        let (factor, power) = self.power_law(angle);
        let inner = (share - factor.log2() + power.log2()) * LN_2 / power;
        let mut radius = (depth.max(self.m()) + 1.0) / angle.sin();
        while self.outer_error(angle, &exact(radius)).log2() > share && radius < 1e12 {
            radius *= 1.05;
        }
        let bits = depth * LOG2_E - self.m() * angle.sin().log2();
        let range = [inner.min(0.0), radius.ln()];
        Design {
            step: TAU / frequency,
            angle,
            lower_edge,
            range,
            share,
            bits,
        }
    }

    /// An estimate of log₂ of the integrand's bound at |z| = e^s.
    fn size(&self, angle: f64, s: f64) -> f64 {
        let c = (self.m() - 2.5).max(0.0);
        let near = c * (((0.75 * c + 0.5).ln() - s).min(600.0).exp().ln_1p());
        let log = (self.m() - 0.5) * s - s.exp() * angle.sin() + near;
        // In the plane, H grows only like a logarithm at 0.
        let log = if self.dim == 2 {
            log.min(2.0 * s + (1.0 + s.abs()).ln())
        } else {
            log
        };
        self.scale.log2() + log * LOG2_E + (2.0 / PI).log2() / 2.0
    }
}

fn exact(value: f64) -> Ball {
    Ball::from_f64(value, PREC)
}

#[derive(Clone, Copy)]
pub(super) struct Design {
    /// The longest step in log|z| that is accurate enough.
    pub(super) step: f64,
    angle: f64,
    lower_edge: f64,
    /// Of log|z|.
    range: [f64; 2],
    /// log₂ of what each source of error may contribute.
    share: f64,
    /// About the precision that the largest terms need.
    pub(super) bits: f64,
}

impl Design {
    pub(super) fn length(&self) -> f64 {
        self.range[1] - self.range[0]
    }

    /// Enough for the nodes that the kernel's series cannot feel their radii.
    pub(super) fn node_prec(&self) -> u32 {
        2 * self.bits as u32 + 64
    }
}

/// The rule w^d·f(w) ≈ Re Σ step·k(zⱼ)·C(zⱼ/w), with zⱼ = exp(j·step + i·angle).
pub(super) struct Table {
    pub(super) nodes: Nodes,
    pub(super) angle: f64,
    /// The first j.
    pub(super) first: i64,
    /// For each node, the real part of step·k and minus its imaginary part.
    pub(super) weights: Balls,
    /// For each node, the correct bits that its term needs.
    pub(super) bits: Vec<u32>,
    /// The node that needs most.
    pub(super) peak: usize,
    pub(super) error: Ball,
}

pub(super) struct Nodes {
    step: Ball,
    ratio: Ball,
    direction: CBall,
}

impl Nodes {
    /// `scale`·zⱼ from j = `first` on, at the precision of `scale`.
    pub(super) fn starting(&self, first: i64, scale: &Ball) -> impl Iterator<Item = CBall> + use<> {
        let prec = scale.prec();
        let (ratio, direction) = (self.ratio.rounded(prec), self.direction.rounded(prec));
        let mut radius = (self.step.rounded(prec + 24) * first).exp().rounded(prec) * scale;
        std::iter::repeat_with(move || {
            let node = &direction * &radius;
            radius *= &ratio;
            node
        })
    }
}

impl Table {
    /// `step` is at most the design's, at the design's node precision. `None` past the deadline.
    pub(super) fn new(
        integrand: &Integrand,
        design: &Design,
        step: Ball,
        deadline: Deadline,
    ) -> Option<Self> {
        let (dim, angle, spacing) = (integrand.dim, design.angle, step.to_f64());
        let first = (design.range[0] / spacing).floor() as i64;
        let last = (design.range[1] / spacing).ceil() as i64;
        let radius = |j: i64| (step.rounded(PREC) * j).exp();
        let error = integrand.strip_error(design.lower_edge, angle, &step)
            + integrand.strip_error(integrand.sector_angle, angle, &step)
            + integrand.inner_error(angle, &radius(first))
            + integrand.outer_error(angle, &radius(last));

        let guard = design.length().log2() + 1.0 - design.share;
        let size = |j: i64| integrand.size(angle, j as f64 * spacing);
        let bits: Vec<u32> = (first..=last)
            .map(|j| (size(j) + guard).max(8.0) as u32)
            .collect();
        let peak = (0..bits.len()).max_by_key(|&index| bits[index])?;

        let prec = design.node_prec();
        let kernel = Kernel::new(dim, bits[peak]);
        let factor = normalisation(dim, prec) * &step;
        let nodes = Nodes {
            ratio: step.exp(),
            direction: CBall::cis(&Ball::from_f64(angle, prec)),
            step,
        };
        let block = |(index, bits): (usize, &[u32])| {
            deadline.check()?;
            let nodes = nodes.starting(first + (index * BLOCK) as i64, &Ball::one(prec));
            let weight = |(&bits, z): (&u32, CBall)| {
                let prec = bits + 2 * dim.ilog2() + 4;
                let power = z.rounded(prec).powi(dim.into()) * factor.rounded(prec);
                let (re, im) = (kernel.outgoing(&z, bits) * power).into_parts();
                [re.rounded(prec), (-im).rounded(prec)]
            };
            Some(bits.iter().zip(nodes).flat_map(weight).collect::<Vec<_>>())
        };
        let blocks: Vec<_> = bits
            .par_chunks(BLOCK)
            .enumerate()
            .map(block)
            .collect::<Option<_>>()?;
        let weights = blocks.into_iter().flatten().collect();
        Some(Self {
            nodes,
            angle,
            first,
            weights,
            bits,
            peak,
            error,
        })
    }
}
