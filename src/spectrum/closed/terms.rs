//! Reading a model as a sum of terms of known shapes, however it was typed.

use crate::formula::{Expr, Func, Node, Symbol};

/// Partial fractions take at most this many rounds.
const ROUNDS: usize = 24;

/// weight·r^power·shape.
#[derive(Clone, Debug)]
pub(super) struct Term {
    pub(super) weight: Expr,
    pub(super) power: Expr,
    pub(super) shape: Shape,
}

#[derive(Clone, Debug)]
pub(super) enum Shape {
    /// exp(−linear·r − quadratic·r²). Either rate may be complex, or zero.
    Exponential { linear: Expr, quadratic: Expr },
    /// (r² + square)^−beta, with a positive square.
    Cauchy { square: Expr, beta: Expr },
    /// K_order(rate·r), with a positive rate.
    Bessel { order: Expr, rate: Expr },
}

pub(super) fn read(model: &Expr) -> Option<Vec<Term>> {
    let r = Symbol::r();
    let mut parts = model
        .with_exponentials()
        .with_factored_bases(&r)
        .collect(&r);
    for _ in 0..ROUNDS {
        if parts.keys().all(|part| simpler_fractions(part).is_none()) {
            break;
        }
        let simpler = |part: &Expr| simpler_fractions(part).unwrap_or_else(|| part.clone());
        parts = Expr::sum(parts.iter().map(|(part, weight)| simpler(part) * weight)).collect(&r);
    }
    parts
        .into_iter()
        .map(|(part, weight)| term(&part, weight))
        .collect()
}

/// (b, s) where the base is b·(r² + s), with both positive.
fn quadric(base: &Expr) -> Option<(Expr, Expr)> {
    let (offset, slope, power) = base.as_binomial(&Symbol::r())?;
    (power.as_int() == Some(2) && offset.is_positive() && slope.is_positive())
        .then(|| (slope.clone(), offset / slope))
}

/// One step towards single powers of r² + s: the part times 1, written as a difference.
fn simpler_fractions(part: &Expr) -> Option<Expr> {
    let powers: Vec<(Expr, Expr)> = part.factors().iter().map(Expr::as_power).collect();
    let quadrics = powers
        .iter()
        .filter_map(|(base, exponent)| Some((base, exponent, quadric(base)?)));
    let r = Symbol::r().expr();
    let has_square = powers
        .iter()
        .any(|(base, n)| *base == r && n.as_int().is_some_and(|n| n >= 2));
    match quadrics.collect::<Vec<_>>().as_slice() {
        [(a, m, (a_slope, s)), (b, n, (b_slope, t)), ..] if m.is_integer() && n.is_integer() => {
            (t - s).sign().filter(|sign| sign.is_ne())?;
            Some((part * *b / b_slope - part * *a / a_slope) / (t - s))
        }
        [(a, _, (slope, s))] if has_square => {
            Some(part / r.pow(2) * *a / slope - part / r.pow(2) * s)
        }
        _ => None,
    }
}

fn term(part: &Expr, mut weight: Expr) -> Option<Term> {
    let r = Symbol::r();
    let (powers, others): (Vec<_>, Vec<_>) = part
        .factors()
        .iter()
        .partition(|factor| factor.as_power_of(&r).is_some());
    let power = Expr::sum(powers.iter().filter_map(|factor| factor.as_power_of(&r))).plainest();
    let zero = || Expr::int(0);
    let shape = match others.as_slice() {
        [] => Shape::Exponential {
            linear: zero(),
            quadratic: zero(),
        },
        [single] => match single.node() {
            Node::Pow(base, exponent) if *base == Expr::e() => {
                let rates = (-exponent)
                    .coefficients(&r)
                    .filter(|rates| rates.len() <= 3)?;
                let rate = |k: usize| rates.get(k).cloned().unwrap_or_else(zero);
                weight = weight * (-rate(0)).exp();
                Shape::Exponential {
                    linear: rate(1),
                    quadratic: rate(2),
                }
            }
            Node::Pow(base, exponent) if !exponent.has(&r) => {
                let (slope, square) = quadric(base)?;
                weight = weight * slope.pow(exponent);
                Shape::Cauchy {
                    square,
                    beta: -exponent,
                }
            }
            Node::Call(Func::BesselK, args) if !args[0].has(&r) => {
                let (rate, _) = args[1]
                    .as_monomial(&r)
                    .filter(|(rate, p)| p.is_one() && rate.is_positive())?;
                Shape::Bessel {
                    order: args[0].clone(),
                    rate,
                }
            }
            _ => return None,
        },
        _ => return None,
    };
    Some(Term {
        weight,
        power,
        shape,
    })
}

/// Whether a rate, perhaps complex, has a positive real part.
pub(super) fn damps(rate: &Expr) -> bool {
    let real = rate
        .expand()
        .terms()
        .iter()
        .filter(|term| !(*term * Expr::i()).is_real())
        .cloned()
        .collect::<Vec<_>>();
    Expr::sum(real).is_positive()
}
