//! Terms P(r)·g(r) with P periodic and analytic, such as a locally periodic kernel.
//!
//! No sector bounds such a term. So P gives way to a trigonometric polynomial, whose waves can
//! leave the axis, and the difference is bounded on the axis.

use std::f64::consts::LN_2;

use rug::Rational;

use super::analysis::{Function, Waves};
use super::scale::{Constant, ROUGH};
use super::waves::Split;
use crate::arith::{Ball, CBall};
use crate::formula::local::Place;
use crate::formula::{Expr, Func, Node, Program, Symbol};

/// The most harmonics taken.
const DEGREE_LIMIT: f64 = 1000.0;

/// Boxes that cover one period of a strip.
const BOXES: i64 = 128;

pub(super) struct Periodic {
    /// P has period 2π over this.
    pub(super) frequency: Expr,
    /// P, of the angle frequency·r.
    factor: Program,
    /// Half-widths of strips in which P is analytic, each with a bound on it there.
    strips: Vec<(Ball, Ball)>,
    /// g, whole and in waves.
    pub(super) envelope: Function,
    pub(super) waves: Waves,
}

/// A formula as a sum of periodic terms and a rest.
pub(super) struct Modulated {
    pub(super) terms: Vec<Periodic>,
    pub(super) rest: Waves,
}

impl Modulated {
    pub(super) fn new(expr: &Expr) -> Option<Self> {
        if !expr.any(&|part| matches!(part.node(), Node::Call(Func::Sin | Func::Cos, _))) {
            return None;
        }
        let (mut terms, mut rest) = (Vec::new(), Vec::new());
        let products = if expr
            .terms()
            .iter()
            .any(|term| Periodic::new(term).is_some())
        {
            expr.clone()
        } else {
            expr.expand()
        };
        for term in products.terms() {
            match Periodic::new(term) {
                Some(periodic) => terms.push(periodic),
                None => rest.push(term.clone()),
            }
        }
        (!terms.is_empty()).then(|| Self {
            terms,
            rest: Split::new(&Expr::sum(rest)).into(),
        })
    }
}

/// Collects each b, if r occurs only in sines and cosines of b·r + c.
fn frequencies(expr: &Expr, found: &mut Vec<Expr>) -> Option<()> {
    match expr.node() {
        _ if expr.is_constant() => Some(()),
        Node::Sym(_) => None,
        Node::Call(Func::Sin | Func::Cos, args) if args[0].diff(&Symbol::r()).is_constant() => {
            let slope = args[0].diff(&Symbol::r());
            let linear = (&args[0] - &slope * Symbol::r().expr())
                .expand()
                .is_constant();
            (linear && slope.sign()?.is_ne()).then(|| found.push(slope.abs()))
        }
        _ => expr
            .children()
            .into_iter()
            .try_for_each(|child| frequencies(child, found)),
    }
}

impl Periodic {
    fn new(term: &Expr) -> Option<Self> {
        let factors = term
            .factors()
            .iter()
            .flat_map(|factor| match factor.node() {
                Node::Pow(base, exponent) if matches!(base.node(), Node::E) => {
                    exponent.terms().iter().map(Expr::exp).collect()
                }
                _ => vec![factor.clone()],
            });
        let (periodic, others): (Vec<_>, Vec<_>) = factors.partition(|factor| {
            !factor.is_constant()
                && frequencies(factor, &mut Vec::new()).is_some()
                && Split::new(factor)
                    .amplitudes
                    .iter()
                    .any(|(_, amplitude)| !amplitude.is_constant())
        });
        let (factor, envelope) = (Expr::product(periodic), Expr::product(others));
        let mut found = Vec::new();
        frequencies(&factor, &mut found)?;
        let mut divisor = rug::Integer::from(1);
        for frequency in &found {
            divisor.lcm_mut((frequency / &found[0]).as_rational()?.denom());
        }
        let frequency = found.first()? / Expr::from(Rational::from(divisor));
        let r = Symbol::r();
        let factor = Program::new(&factor.subs(&r, &(r.expr() / &frequency)), &[r]);
        let strips: Vec<_> = (-5..2)
            .map_while(|width_log2| strip(&factor, width_log2))
            .collect();
        let (waves, envelope) = (
            Split::new(&envelope).into(),
            Function::new(envelope, Place::Infinity),
        );
        let real = factor.has_real_constants() && envelope.program.has_real_constants();
        (real && !strips.is_empty()).then_some(Self {
            frequency,
            factor,
            strips,
            envelope,
            waves,
        })
    }

    pub(super) fn frequency_log2(&self) -> f64 {
        Constant::new(self.frequency.clone()).log2()
    }

    /// Exact coefficients c₀ … c_K, with c₀ real and c₋ₖ the conjugate of cₖ, and a bound of about
    /// `2^error_log2` on |P − Σ cₖ·exp(ikθ)| on the axis.
    ///
    /// In a strip of half-width a where |P| ≤ M, the Fourier coefficients are at most M·e^(−a|k|).
    /// Interpolation at 2K + 1 points drops those beyond K and aliases each once.
    pub(super) fn harmonics(&self, error_log2: f64) -> Option<(Vec<CBall>, Ball)> {
        let degree = |(width, bound): &(Ball, Ball)| {
            (bound.log2() + 10.0 - error_log2).max(0.0) * LN_2 / width.to_f64()
        };
        let best = self
            .strips
            .iter()
            .min_by(|a, b| degree(a).total_cmp(&degree(b)))?;
        let degree = Some(degree(best)).filter(|degree| *degree < DEGREE_LIMIT)? as i64;
        let (width, bound) = best;
        let mut error = bound * 4 * (width * -(degree + 1)).exp() / -(-width).exp_m1();

        let points = 2 * degree + 1;
        let prec = (self.strips[0].1.log2() - error_log2).max(0.0) as u32 + 64;
        let angles: Vec<Ball> = (0..points)
            .map(|j| Ball::pi(prec) * (2 * j) / points)
            .collect();
        let values: Vec<Ball> = angles
            .iter()
            .map(|angle| self.factor.value(&[angle.into()]).re())
            .collect();
        let roots: Vec<CBall> = angles.iter().map(|angle| CBall::cis(&-angle)).collect();
        let mut coefficients = Vec::new();
        for k in 0..=degree as usize {
            let terms = values
                .iter()
                .enumerate()
                .map(|(j, value)| &roots[j * k % roots.len()] * value);
            let coefficient = terms.fold(CBall::zero(prec), |sum, term| sum + term) / points;
            // One that may be zero is taken as zero.
            let kept = if coefficient.contains_zero() {
                CBall::zero(prec)
            } else {
                coefficient.mid()
            };
            error += (coefficient - &kept).abs_upper() * 2;
            coefficients.push(kept);
        }
        error.is_finite().then_some((coefficients, error))
    }
}

/// The half-width `2^width_log2` and a bound on the function in that strip, if it is analytic there.
fn strip(function: &Program, width_log2: i64) -> Option<(Ball, Ball)> {
    let (width, step) = (
        Ball::power_of_two(width_log2, ROUGH),
        Ball::pi(ROUGH) / BOXES,
    );
    let across = Ball::zero(ROUGH).add_error(&width);
    let mut bound = Ball::zero(ROUGH);
    for index in 0..BOXES {
        let along = (&step * (2 * index + 1)).add_error(&step);
        bound = bound.max(
            &function
                .analytic(&[CBall::from_parts(along, across.clone())])?
                .abs_upper(),
        );
    }
    Some((width, bound.upper()))
}
