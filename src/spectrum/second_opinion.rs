//! The Hankel transform in `f64`, by other means than the engine's: double-exponential quadrature
//! on the real axis between the kernel's zeros, and Euler's transformation of the tail.
//!
//! It guides searches and stands beside the enclosures in reports. It proves nothing.

use std::cell::Cell;
use std::f64::consts::{LN_2, PI};

use special::Gamma;

use crate::formula::estimate::{Estimate, bessel_j, hypergeometric};
use crate::formula::{Expr, Func, Node, Symbol};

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
/// Panels that one frequency may take.
const PANELS: u32 = 6_000;
/// Each of the panels that do not oscillate is at most this many times as far out as the last.
const LADDER: f64 = 4.0;
/// The partial sums that Euler's transformation averages.
const WINDOW: usize = 24;

/// The density of `model` at `omega`, where it appears to be good to six digits or more.
pub(crate) fn second_opinion(model: &Expr, dim: u32, omega: f64) -> Option<f64> {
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

/// The limit of partial sums that alternate about it, by repeated averaging.
fn euler(sums: &[f64]) -> Option<f64> {
    let mut row: [f64; WINDOW] = *sums.last_chunk()?;
    for length in (1..WINDOW).rev() {
        for k in 0..length {
            row[k] = row[k].midpoint(row[k + 1]);
        }
    }
    Some(row[0])
}

/// The limit of partial sums whose terms shrink geometrically, as a power of r does on the ladder.
fn aitken(sums: &[f64]) -> Option<f64> {
    let &[a, b, c] = sums.last_chunk()?;
    let ratio = if b == c { 0.0 } else { (c - b) / (b - a) };
    (0.0..0.9)
        .contains(&ratio)
        .then(|| c + (c - b) * ratio / (1.0 - ratio))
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

/// An integral that grows panel by panel.
struct Integral<F> {
    integrand: F,
    sum: f64,
    /// About the integral of the modulus.
    mass: f64,
    error: f64,
    panels: u32,
}

impl<F: Fn(f64) -> f64> Integral<F> {
    fn of(integrand: F) -> Self {
        Self {
            integrand,
            sum: 0.0,
            mass: 0.0,
            error: 0.0,
            panels: 0,
        }
    }

    fn add(&mut self, from: f64, to: f64) -> Option<()> {
        self.refine(from, to, 0)
    }

    fn refine(&mut self, from: f64, to: f64, depth: u32) -> Option<()> {
        self.panels = Some(self.panels + 1).filter(|&panels| panels < PANELS)?;
        let width = to - from;
        let probe = |t: f64| (self.integrand)(from + t * width).abs() * width;
        let size = [0.01, 0.3, 0.6, 0.99]
            .map(probe)
            .into_iter()
            .fold(0.0, f64::max);
        // The rule's own error estimate assumes values near 1, and it reads NaN as 0.
        let unit = size.max(self.mass).max(f64::MIN_POSITIVE);
        let failed = Cell::new(false);
        let scaled = |t: f64| {
            let value = (self.integrand)(from + t * width) * width / unit;
            failed.set(failed.get() || !value.is_finite() && t.min(1.0 - t) > 1e-14);
            value
        };
        let output = quadrature::integrate(scaled, 0.0, 1.0, NOISE / 100.0);
        if failed.get() {
            return None;
        }
        if output.error_estimate > NOISE && depth < 30 {
            self.refine(from, from.midpoint(to), depth + 1)?;
            return self.refine(from.midpoint(to), to, depth + 1);
        }
        // The nodes come no nearer to a singular origin than about this.
        let unseen = if from == 0.0 {
            1e-15 * probe(1e-16)
        } else {
            0.0
        };
        self.error += output.error_estimate * unit + unseen.max(0.0);
        self.sum += output.integral * unit;
        self.mass += (output.integral * unit).abs().max(size / LADDER);
        Some(())
    }

    fn opinion(&self, value: f64, noise: f64) -> Option<Opinion> {
        let error = self.error + noise * self.mass;
        (value.is_finite() && self.mass > 1e-290).then_some(Opinion { value, error })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Formula;

    fn model(text: &str, dim: u32) -> Expr {
        Formula::parse(text).unwrap().model(dim).unwrap()
    }

    /// Whenever there is an opinion, its error covers the truth; and mostly there is a good one.
    fn agrees(text: &str, dims: &[u32], density: impl Fn(f64, f64) -> f64) {
        for &dim in dims {
            let scout = Scout::new(&model(text, dim), dim).expect(text);
            for omega in [0.0, 1e-3, 0.5, 2.0, 30.0, 400.0] {
                let truth = density(f64::from(dim), omega);
                let opinion = scout.at(omega);
                let case = format!("{text}, d = {dim}, w = {omega}: {opinion:?}, not {truth:e}");
                match opinion {
                    Some(Opinion { value, error }) => {
                        assert!(
                            (value - truth).abs() <= error + 1e-12 * truth.abs(),
                            "{case}"
                        );
                        assert!(
                            dim > 10 || omega > 2.0 || error < 1e-8 * truth.abs(),
                            "{case}"
                        );
                    }
                    None => assert!(dim > 10 || omega > 30.0, "{case}"),
                }
            }
        }
    }

    /// Γ(p)/π^p with p = (d+1)/2.
    fn poisson(d: f64) -> f64 {
        puruspe::gamma((d + 1.0) / 2.0) / PI.powf((d + 1.0) / 2.0)
    }

    #[test]
    fn the_three_families_match_their_closed_forms() {
        let dims = [1, 2, 3, 4, 7, 10, 20, 100];
        agrees("exp(-r^2)", &dims, |d, w| {
            (4.0 * PI).powf(-d / 2.0) * (-w * w / 4.0).exp()
        });
        agrees("exp(-r)", &dims, |d, w| {
            poisson(d) * (1.0 + w * w).powf(-(d + 1.0) / 2.0)
        });
        agrees("(1+r^2)^(-(d+1)/2)", &dims, |d, w| {
            (-w).exp() / poisson(d) / (2.0 * PI).powf(d)
        });
    }

    #[test]
    fn a_corner_far_out_is_not_extrapolated_away() {
        agrees("pos(1-r/7)", &[1], |_, w| match 3.5 * w {
            0.0 => 3.5 / PI,
            x => 3.5 / PI * (x.sin() / x).powi(2),
        });
    }

    #[test]
    fn waves_and_mixed_scales_are_followed() {
        let lorentz = |a: f64, w: f64| a / PI / (a * a + w * w);
        agrees("exp(-r)*cos(9*r)", &[1], |_, w| {
            lorentz(1.0, w - 9.0).midpoint(lorentz(1.0, w + 9.0))
        });
        agrees("exp(-r) + 1e5*exp(-1e6*r)", &[1], |_, w| {
            lorentz(1.0, w) + 1e5 * lorentz(1e6, w)
        });
    }

    #[test]
    fn the_error_allows_for_inexact_bessel_functions() {
        agrees("matern(r, 0.3)", &[2], |_, w| {
            0.3 / PI * (1.0 + w * w).powf(-1.3)
        });
    }

    #[test]
    fn a_density_may_exist_away_from_the_origin_only() {
        let slow = model("(1+r^2)^(-1/2)", 2);
        let found = second_opinion(&slow, 2, 1.0).unwrap();
        assert!((found * 2.0 * PI * 1f64.exp() - 1.0).abs() < 1e-10);
        assert_eq!(second_opinion(&slow, 2, 0.0), None);
    }

    #[test]
    fn there_is_no_opinion_without_grounds() {
        for (text, omega) in [
            ("1+exp(-r)", 1.0),
            ("cos(r)", 2.0),
            ("exp(-r^2)", 30.0),
            ("sqrt(1-r)", 1.0),
        ] {
            assert_eq!(second_opinion(&model(text, 1), 1, omega), None, "{text}");
        }
    }
}
