//! The Hankel transform in `f64`, by other means than the engine's: double-exponential quadrature
//! on the real axis between the kernel's zeros, and Euler's transformation of the tail.
//!
//! It guides searches and stands beside the enclosures in reports. It proves nothing.

mod integral;
#[cfg(test)]
mod tests;

use std::f64::consts::{LN_2, PI};

use special::Gamma;

use crate::formula::estimate::{Estimate, bessel_j, hypergeometric};
use crate::formula::{Expr, Func, Node, Symbol};
use integral::{Integral, PANELS, aitken, euler};

/// Past this dimension J underflows where the kernel is not small.
const LARGEST_DIM: u32 = 200;
/// The model is sampled at 2^(k/8) for |k| up to this: from 1e-12 to 1e12.
const SCAN: i32 = 320;
/// The logarithm of a ratio that rounding hides.
const LOG_NEGLIGIBLE: f64 = -42.0;
/// Rounding in the model, the kernel and the sums, relative to the integral of the modulus.
const NOISE: f64 = 1e-13;
/// The same for a model with Bessel functions, which puruspe gives to about 11 digits.
const BESSEL_NOISE: f64 = 1e-10;
/// Each of the panels that do not oscillate is at most this many times as far out as the last.
const LADDER: f64 = 4.0;
/// The partial sums that Euler's transformation averages.
const WINDOW: usize = 24;

/// The density of `model` at `omega`, where it appears to be good to six digits or more.
pub(crate) fn estimated_density(model: &Expr, dim: u32, omega: f64) -> Option<f64> {
    let opinion = Scout::new(model, dim)?.at(omega)?;
    (opinion.error <= 1e-6 * opinion.value.abs()).then_some(opinion.value)
}

/// A value, and a guess at its absolute error.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Opinion {
    pub(crate) value: f64,
    pub(crate) error: f64,
}

/// A model whose shape has been surveyed, ready for many frequencies.
#[derive(Debug)]
pub(crate) struct Scout {
    model: Estimate,
    dim: u32,
    /// The logarithm of 2^(1−d) π^(−d/2) / Γ(d/2).
    log_constant: f64,
    noise: f64,
    /// Where the model changes branch, in increasing order.
    breaks: Vec<f64>,
    /// The model has no feature before this distance,
    first_feature: f64,
    /// and none after this one: its tail may be extrapolated from here.
    settled: f64,
    reach: Reach,
}

#[derive(Clone, Copy, Debug)]
enum Reach {
    /// The model is negligible past this distance.
    Ends(f64),
    /// It goes on, but `f64` cannot follow it past this distance.
    Lost(f64),
}

impl Scout {
    /// `None` unless `model`, a function of r, can be evaluated and seems to tend to 0.
    pub(crate) fn new(model: &Expr, dim: u32) -> Option<Self> {
        if dim > LARGEST_DIM {
            return None;
        }
        let (estimate, d) = (Estimate::new(model, &Symbol::r()), f64::from(dim));
        let samples = scan().map(|r| (r, estimate.at(r)));
        let mut samples: Vec<_> = samples
            .skip_while(|(_, c)| !c.is_finite())
            .take_while(|(_, c)| c.is_finite())
            .collect();
        let weight = |&(r, c): &(f64, f64)| c.abs().ln() + d * r.ln();
        let peak = samples.iter().map(weight).reduce(f64::max)?;
        let tallest = samples.iter().map(|(_, c)| c.abs()).reduce(f64::max)?;
        let matters = |sample: &(f64, f64)| {
            weight(sample) > peak + LOG_NEGLIGIBLE
                || (sample.1.abs() / tallest).ln() > LOG_NEGLIGIBLE
        };
        let last = samples.iter().rposition(matters)?;
        let (distance, height) = (samples[last].0, samples[last].1.abs());
        let reach = match samples.get(last + 1) {
            Some(&(end, _)) if height > 1e-280 => Reach::Ends(end),
            _ if height < 0.99 * samples[last * 7 / 8].1.abs() => Reach::Lost(distance),
            _ => return None,
        };
        samples.truncate(last + 2);
        let breaks = breaks(model);
        let features = || bends(&samples).chain(breaks.iter().copied());
        Some(Self {
            first_feature: features().fold(distance, f64::min),
            settled: 2.0 * features().fold(0.0, f64::max),
            log_constant: (1.0 - d) * LN_2 - d / 2.0 * PI.ln() - Gamma::ln_gamma(d / 2.0).0,
            noise: if model.any(&is_bessel) {
                BESSEL_NOISE
            } else {
                NOISE
            },
            model: estimate,
            dim,
            breaks,
            reach,
        })
    }

    /// The density at `omega` ≥ 0. `None` where the quadrature or the tail does not converge.
    pub(crate) fn at(&self, omega: f64) -> Option<Opinion> {
        let waves = omega * self.settled / (2.0 * PI);
        if !(omega >= 0.0 && waves < f64::from(PANELS)) {
            return None;
        }
        let kernel = Kernel::new(self.dim);
        let power = f64::from(self.dim - 1);
        let mut integral = Integral::of(|r| {
            let c = self.model.at(r);
            (self.log_constant + power * r.ln() + c.abs().ln())
                .exp()
                .copysign(c)
                * kernel.at(omega * r)
        });
        let mut zero = kernel.zero_after(0.0)?;
        let (mut from, mut sums, mut limits) = (0.0, Vec::new(), Vec::new());
        loop {
            let rung = if from == 0.0 {
                self.first_feature / LADDER
            } else {
                from * LADDER
            };
            let corner = self.breaks.iter().copied().find(|&at| at > from);
            let to = rung.min(zero / omega).min(corner.unwrap_or(rung));
            match self.reach {
                Reach::Ends(end) if from >= end => {
                    return integral.opinion(integral.sum, self.noise);
                }
                Reach::Lost(horizon) if to > horizon => return None,
                _ => integral.add(from, to)?,
            }
            from = to;
            if to == zero / omega {
                zero = kernel.zero_after(zero)?;
            } else if omega > 0.0 {
                continue;
            }
            if to < self.settled {
                continue;
            }
            sums.push(integral.sum);
            limits.extend(match self.reach {
                _ if omega > 0.0 => euler(&sums),
                Reach::Lost(_) => aitken(&sums),
                Reach::Ends(_) => None,
            });
            if let [.., a, b, c] = limits[..]
                && (a - b).abs() + (b - c).abs() <= NOISE / 2.0 * integral.mass
            {
                return integral.opinion(c, self.noise);
            }
        }
    }
}

fn is_bessel(part: &Expr) -> bool {
    use Func::*;
    matches!(
        part.node(),
        Node::Call(BesselJ | BesselY | BesselI | BesselK, _)
    )
}

fn scan() -> impl Iterator<Item = f64> {
    (-SCAN..=SCAN).map(|k| (f64::from(k) / 8.0).exp2())
}

/// Where the samples change between convex and concave: each bump, step or wave has such a place.
fn bends(samples: &[(f64, f64)]) -> impl Iterator<Item = f64> {
    let curvatures = samples.windows(3).filter_map(|three| {
        let curvature = three[0].1 - 2.0 * three[1].1 + three[2].1;
        (curvature.abs() > 1e-10 * three[1].1.abs()).then_some((three[1].0, curvature > 0.0))
    });
    let mut convex = None;
    curvatures.filter_map(move |(r, now)| (convex.replace(now) == Some(!now)).then_some(r))
}

/// The distances at which the argument of a switch, such as `if` or `abs`, changes sign.
fn breaks(model: &Expr) -> Vec<f64> {
    let mut found = Vec::new();
    model.visit(&mut |part| {
        let tested = match part.node() {
            Node::If(_, tested, ..) => tested.clone(),
            Node::Call(Func::Abs | Func::Pos, args) => args[0].clone(),
            Node::Call(Func::Min | Func::Max, args) => &args[0] - &args[1],
            _ => return,
        };
        let tested = Estimate::new(&tested, &Symbol::r());
        let cells = scan().zip(scan().skip(1));
        found.extend(cells.filter_map(|(a, b)| sign_change(|r| tested.at(r), a, b)));
    });
    found.sort_by(f64::total_cmp);
    found.dedup();
    found
}

/// Bisects to where `f` changes sign, if its signs at `a` and `b` differ.
fn sign_change(f: impl Fn(f64) -> f64, mut a: f64, mut b: f64) -> Option<f64> {
    let starts_positive = f(a) > 0.0;
    if (f(b) > 0.0) == starts_positive {
        return None;
    }
    while b - a > f64::EPSILON * b {
        let middle = a.midpoint(b);
        *(if (f(middle) > 0.0) == starts_positive {
            &mut a
        } else {
            &mut b
        }) = middle;
    }
    Some(b)
}

/// Γ(ν+1) (2/x)^ν J_ν(x), with ν = d/2 − 1. It is 1 at the origin.
struct Kernel {
    nu: f64,
    log_gamma: f64,
}

impl Kernel {
    fn new(dim: u32) -> Self {
        let nu = f64::from(dim) / 2.0 - 1.0;
        Self {
            nu,
            log_gamma: Gamma::ln_gamma(nu + 1.0).0,
        }
    }

    fn at(&self, x: f64) -> f64 {
        match self.nu {
            -0.5 => x.cos(),
            0.5 if x > 0.0 => x.sin() / x,
            nu if x * x < 4.0 * (nu + 1.0) => hypergeometric(&[], &[nu + 1.0], -x * x / 4.0),
            nu => (self.log_gamma + nu * (2.0 / x).ln()).exp() * bessel_j(nu, x),
        }
    }

    /// The first zero after `zero`, or after 0. Zeros lie beyond ν and more than 3 apart.
    fn zero_after(&self, zero: f64) -> Option<f64> {
        let mut starts = (1..40).map(|step| zero.max(self.nu) + 1.5 * f64::from(step));
        starts.find_map(|a| sign_change(|x| self.at(x), a, a + 1.5))
    }
}
