//! What integrals of |C| on the real axis say of a density: how smooth it is, and where a rough
//! term at the origin takes over. K_n(x) is the transform's kernel (2π)^(−n/2) J_ν(x)/x^ν in
//! dimension n = 2ν + 2.

use rug::Rational;

use super::kernel::{KernelBounds, normalisation};
use super::work::Deadline;
use super::{Accuracy, Frequencies, Transform, absolute, sectorial};
use crate::arith::{Ball, CBall};
use crate::budget::{Budget, uncounted};
use crate::formula::local::{Order, Place};
use crate::formula::{Expr, Piece, Profile, Symbol, evaluate};

const PREC: u32 = 128;
const MOST_STEPS: u32 = 24;
const LARGEST_SIZE: u32 = 20_000;
/// No value is pursued further than this many bits below the bound on the density.
const DEEPEST_BITS: f64 = 200.0;

fn real(constant: &Expr) -> Ball {
    evaluate(constant, PREC).to_real()
}

/// The largest value of |K_n| and of each of its derivatives.
fn kernel_peak(dim: u32) -> Ball {
    KernelBounds::new(dim).regular(&CBall::zero(PREC)) * normalisation(dim, PREC)
}

/// A with |K_n(x)| ≤ A·(x/least)^((1−n)/2) for x ≥ least.
fn kernel_beyond(dim: u32, least: &Ball) -> Ball {
    KernelBounds::new(dim).amplitude_beyond(least) * normalisation(dim, PREC)
}

/// A bound on |K_n(x)|·x^s for all x > 0, where 0 ≤ s ≤ (n − 1)/2.
fn kernel_envelope(dim: u32, s: &Ball) -> Option<Ball> {
    let peak = kernel_peak(dim);
    let split_at = |x: Ball| (peak.max(&kernel_beyond(dim, &x)) * x.pow(s)).upper();
    (1..=32)
        .map(|k| split_at(Ball::ratio(k * i64::from(dim), 16, PREC)))
        .reduce(|a, b| a.min(&b))
}

fn absolute_integral(pieces: &[Piece], e: &Ball, budget: &Budget) -> Option<Ball> {
    pieces.iter().try_fold(Ball::zero(PREC), |sum, piece| {
        Some(sum + absolute::integral(&piece.value, &piece.interval(), e, budget)?)
    })
}

/// A bound on a derivative of the density at all real frequencies: a moment of |C|.
pub(crate) fn derivative_bound(
    profile: &Profile,
    dim: u32,
    order: u32,
    budget: &Budget,
) -> Option<Ball> {
    let e = Ball::from_int(i64::from(dim + order), PREC);
    Some(kernel_peak(dim) * absolute_integral(&profile.pieces, &e, budget)?)
}

/// f at the first `count` multiples of `step`, from 0 on.
pub(crate) fn values(
    profile: &Profile,
    dim: u32,
    (step, count): (&Rational, u32),
    bits: u32,
    budget: &Budget,
) -> Option<Vec<Ball>> {
    let radius_log2 =
        derivative_bound(profile, dim, 0, budget)?.log2() - DEEPEST_BITS - f64::from(bits);
    let nodes = Frequencies::exact((0..count).map(|k| (step.clone() * k).into()).collect());
    let (transform, accuracy) = (Transform::new(profile, dim), Accuracy { bits, radius_log2 });
    let values = uncounted(|| transform.all(&nodes, accuracy, Deadline(budget.deadline()), &|| ()));
    values.into_iter().map(Result::ok).collect()
}

/// The density as that of some terms c·r^α, plus an error that falls at least as fast as the first.
///
/// Let R = C − Σ c·r^α and D = −(1/r)·d/dr. Integration by parts gives
/// f_n[R] = 2π·f_(n+2)[DR] + 2π·Σ jump·bⁿ·K_(n+2)(wb), summed over the breakpoints b. After k steps
/// |K_n(x)| ≤ κ·x^−s bounds what is left by κ·w^−s·∫ |D^k R|·r^(n−1−s) dr. That this converges also
/// shows that nothing was left behind at the origin.
pub(crate) struct RoughTail {
    /// c·μ(α) and α + d of the first term.
    leading: [Ball; 2],
    /// As scale·w^−rate, bounds on the later terms that may be negative, and on the last transform.
    errors: Vec<[Ball; 2]>,
    /// Each jump's weight, its place b, and the dimension of its kernel.
    jumps: Vec<(Ball, Ball, u32)>,
}

impl RoughTail {
    /// For terms as [c, α], and an error of order w^−`decay`.
    pub(crate) fn new(
        profile: &Profile,
        dim: u32,
        terms: &[[Expr; 2]],
        decay: &Rational,
        budget: &Budget,
    ) -> Option<Self> {
        let (r, rate) = (Symbol::r(), &terms.first()?[1] + i64::from(dim));
        let outlasts = |decay: Expr| (decay - &rate).sign().is_some_and(|sign| sign.is_ge());
        let steps = (decay.clone() - Rational::from((dim - 1, 2)))
            .ceil()
            .numer()
            .to_u32()
            .filter(|steps| *steps <= MOST_STEPS)?;
        let fits = |[c, power]: &[Expr; 2]| {
            c.is_constant() && power.is_positive() && outlasts(power + i64::from(dim))
        };
        let in_range = terms.iter().all(fits) && outlasts(decay.into());
        if !in_range || !profile.pieces.iter().all(Piece::is_analytic) {
            return None;
        }
        let singular = Expr::sum(terms.iter().map(|[c, power]| c * r.expr().pow(power)));
        let mut pieces = profile.pieces.clone();
        for piece in &mut pieces {
            piece.value = &piece.value - &singular;
        }
        let (mut jumps, mut scale) = (Vec::new(), Ball::one(PREC));
        for n in (dim..).step_by(2).take(steps as usize) {
            scale *= Ball::pi(PREC) * 2;
            for pair in pieces.windows(2) {
                let b = &pair[1].from;
                let jump = pair[0].limit(&Place::Before(b.clone()))?
                    - pair[1].limit(&Place::After(b.clone()))?;
                if !jump.vanishes() {
                    outlasts(Expr::ratio(i64::from(n) + 1, 2)).then_some(())?;
                    jumps.push((
                        real(&jump).abs() * real(b).powi(n.into()) * &scale,
                        real(b),
                        n + 2,
                    ));
                }
            }
            for piece in &mut pieces {
                budget
                    .spend(2_000 * u64::from(piece.value.size()))
                    .filter(|()| piece.value.size() < LARGEST_SIZE)?;
                piece.value = (-piece.value.diff(&r) / r.expr()).expand();
            }
        }
        let (n, s) = (dim + 2 * steps, Ball::from_rational(decay, PREC));
        let rest = scale
            * kernel_envelope(n, &s)?
            * absolute_integral(&pieces, &(i64::from(n) - &s), budget)?;
        let density = |[c, power]: &[Expr; 2]| {
            Some([
                sectorial::weight(&Order::of(power), dim.into())? * real(c),
                real(power) + i64::from(dim),
            ])
        };
        let mut errors = vec![[rest, s]];
        for term in &terms[1..] {
            let [scale, rate] = density(term)?;
            errors.push([(-scale).pos(), rate]);
        }
        Some(Self {
            leading: density(&terms[0])?,
            errors,
            jumps,
        })
    }

    /// Whether the leading term exceeds the error at w > 0, and so at every higher frequency.
    pub(crate) fn is_positive_from(&self, w: &Rational) -> bool {
        let w = Ball::from_rational(w, PREC);
        let falling = |[scale, rate]: &[Ball; 2]| scale / w.pow(rate);
        let waves = self
            .jumps
            .iter()
            .map(|(weight, b, n)| weight * kernel_beyond(*n, &(&w * b)));
        let error = waves
            .chain(self.errors.iter().map(falling))
            .fold(Ball::zero(PREC), |sum, part| sum + part);
        error.is_finite() && error.is_below(&falling(&self.leading))
    }
}
