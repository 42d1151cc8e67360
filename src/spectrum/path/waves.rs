//! Splits a formula into waves Σ exp(i·b·r)·g_b(r) whose amplitudes g_b do not oscillate.

use crate::formula::local::{Limit, Place, limit};
use crate::formula::values::grouped;
use crate::formula::{Expr, Func, Node, Symbol};

/// A formula with more waves than this is left whole.
const WAVE_LIMIT: usize = 200;

/// Amplitudes after their real frequencies b, which are proved to differ.
type Amplitudes = Vec<(Expr, Expr)>;

/// An identity that holds for r beyond 0 and each of `poles`.
pub(super) struct Split {
    pub(super) amplitudes: Amplitudes,
    pub(super) poles: Vec<Expr>,
}

impl Split {
    pub(super) fn new(expr: &Expr) -> Self {
        let mut poles = Vec::new();
        match waves(expr, &mut poles) {
            Some(amplitudes) => Self { amplitudes, poles },
            None => Self::whole(expr),
        }
    }

    pub(super) fn whole(expr: &Expr) -> Self {
        Self {
            amplitudes: still(expr),
            poles: Vec::new(),
        }
    }
}

fn still(expr: &Expr) -> Amplitudes {
    Amplitudes::from([(Expr::int(0), expr.clone())])
}

fn gather(waves: impl IntoIterator<Item = (Expr, Expr)>) -> Option<Amplitudes> {
    let sums = grouped(waves, Expr::compare)?
        .into_iter()
        .map(|(frequency, terms)| (frequency.plainest(), Expr::sum(terms)));
    let sums: Amplitudes = sums.filter(|(_, amplitude)| !amplitude.is_zero()).collect();
    let size: u64 = sums
        .iter()
        .map(|(_, amplitude)| u64::from(amplitude.size()))
        .sum();
    (sums.len() <= WAVE_LIMIT && size < 100_000).then_some(sums)
}

fn times(left: &Amplitudes, right: &Amplitudes) -> Option<Amplitudes> {
    gather(
        left.iter()
            .flat_map(|(a, f)| right.iter().map(move |(b, g)| (a + b, f * g))),
    )
}

fn waves(expr: &Expr, poles: &mut Vec<Expr>) -> Option<Amplitudes> {
    match expr.node() {
        _ if expr.is_constant() => Some(still(expr)),
        Node::Add(terms) => {
            let parts: Option<Vec<_>> = terms.iter().map(|term| waves(term, poles)).collect();
            gather(parts?.into_iter().flatten())
        }
        Node::Mul(factors) => factors
            .iter()
            .try_fold(still(&Expr::int(1)), |all, factor| {
                times(&all, &waves(factor, poles)?)
            }),
        Node::Pow(base, exponent) if matches!(base.node(), Node::E) => {
            let turning = Expr::sum(
                exponent
                    .expand()
                    .terms()
                    .iter()
                    .filter_map(|term| Some(-(term * Expr::i())).filter(Expr::is_real)),
            );
            let frequency = slope(&turning).unwrap_or_else(|| Expr::int(0));
            let rest = exponent - Expr::i() * &frequency * Symbol::r().expr();
            Some(if frequency.is_zero() {
                still(expr)
            } else {
                [(frequency, rest.expand().exp())].into()
            })
        }
        Node::Pow(base, exponent) => match exponent.as_int() {
            Some(power @ 2..) => {
                let base = waves(base, poles)?;
                if base.iter().all(|(frequency, _)| frequency.is_zero()) {
                    return Some(still(expr));
                }
                let power = usize::try_from(power)
                    .ok()
                    .filter(|&power| power < WAVE_LIMIT)?;
                (1..power).try_fold(base.clone(), |all, _| times(&all, &base))
            }
            _ => Some(still(expr)),
        },
        Node::Call(func, args) => Some(call(*func, args, poles).unwrap_or_else(|| still(expr))),
        _ => Some(still(expr)),
    }
}

/// The non-zero real b with phase ~ b·r at infinity. Any b gives a true identity.
fn slope(phase: &Expr) -> Option<Expr> {
    let r = Symbol::r();
    if phase.is_constant() {
        return None;
    }
    let slope = match limit(&(phase / r.expr()).expand(), &r, &Place::Infinity)? {
        Limit::Finite(slope) => slope,
        Limit::Infinite => return None,
    };
    slope
        .sign()
        .is_some_and(|sign| sign.is_ne())
        .then_some(slope)
}

/// The two waves of an oscillating function.
fn call(func: Func, args: &[Expr], poles: &mut Vec<Expr>) -> Option<Amplitudes> {
    use Func::*;
    let x = args
        .last()
        .filter(|_| matches!(func, Cos | Sin | Sinc | BesselJ | BesselY))?;
    let frequency = slope(x)?;
    let rest = (x - &frequency * Symbol::r().expr()).expand();
    if !matches!(func, Cos | Sin) && !x.is_positive() {
        if !rest.is_constant() || !rest.is_real() || (func != Sinc && !frequency.is_positive()) {
            return None;
        }
        poles.push(-&rest / &frequency);
    }
    gather([1, -1].map(|side| {
        let i = Expr::i() * side;
        let amplitude = match func {
            Cos => Expr::int(1),
            Sin => -&i,
            Sinc => -&i / x,
            BesselJ => hankel(&args[0], x, &i),
            _ => -&i * hankel(&args[0], x, &i),
        };
        (&frequency * side, amplitude * (&i * &rest).exp() / 2)
    }))
}

/// exp(−ix) times the Hankel function that goes as exp(ix), for x > 0 and either sign of i:
/// −(2i/√π)·exp(−iπν)·(2x)^ν·U(ν + 1/2, 2ν + 1, −2ix), by DLMF 10.16.6.
fn hankel(order: &Expr, x: &Expr, i: &Expr) -> Expr {
    let u = Func::HyperU.of([order + Expr::ratio(1, 2), order * 2 + 1, i * x * -2]);
    i * -2 / Expr::pi().sqrt() * (-(i * Expr::pi() * order)).exp() * (x * 2).pow(order) * u
}
