//! The functions of the formula language, and their canonical calls.

use std::cmp::Ordering;

use rug::{Integer, Rational};

use super::singular::Need;
use super::{Expr, Node, Test};
use crate::arith::coprime_powers;

/// Gamma is reduced to (0, 1] by its recurrence from arguments up to this size.
const GAMMA_STEPS: i64 = 4_000;
/// K of a half-integer order up to this one is written as a polynomial times an exponential.
const ELEMENTARY_K_ORDER: i64 = 12;

/// A function. Its main argument comes last, after any orders.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Func {
    Log,
    Abs,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    /// sin(x)/x.
    Sinc,
    Gamma,
    Polygamma,
    Erf,
    Erfc,
    Expint,
    BesselJ,
    BesselI,
    BesselK,
    BesselY,
    Hyp1f1,
    HyperU,
    Hyp2f1,
    Pos,
    Min,
    Max,
}

/// Each function with its name and arguments, in the order of the enum.
pub(super) const SIGNATURES: [(Func, &str, &str); 27] = [
    (Func::Log, "log", "x"),
    (Func::Abs, "abs", "x"),
    (Func::Sin, "sin", "x"),
    (Func::Cos, "cos", "x"),
    (Func::Tan, "tan", "x"),
    (Func::Asin, "asin", "x"),
    (Func::Acos, "acos", "x"),
    (Func::Atan, "atan", "x"),
    (Func::Sinh, "sinh", "x"),
    (Func::Cosh, "cosh", "x"),
    (Func::Tanh, "tanh", "x"),
    (Func::Sinc, "sinc", "x"),
    (Func::Gamma, "gamma", "x"),
    (Func::Polygamma, "polygamma", "n, x"),
    (Func::Erf, "erf", "x"),
    (Func::Erfc, "erfc", "x"),
    (Func::Expint, "expint", "s, x"),
    (Func::BesselJ, "besselj", "nu, x"),
    (Func::BesselI, "besseli", "nu, x"),
    (Func::BesselK, "besselk", "nu, x"),
    (Func::BesselY, "bessely", "nu, x"),
    (Func::Hyp1f1, "hyp1f1", "a, b, x"),
    (Func::HyperU, "hyperu", "a, b, x"),
    (Func::Hyp2f1, "hyp2f1", "a, b, c, x"),
    (Func::Pos, "pos", "x"),
    (Func::Min, "min", "a, b"),
    (Func::Max, "max", "a, b"),
];

impl Func {
    pub(crate) fn name(self) -> &'static str {
        SIGNATURES[self as usize].1
    }

    /// The canonical call. `args` must have the length of the function's signature.
    pub(crate) fn of(self, args: impl Into<Vec<Expr>>) -> Expr {
        let args = args.into();
        if args.iter().any(Expr::is_undefined) {
            return Expr::undefined();
        }
        // A rewrite may drop an operand, and with it a pole or a branch that is undefined.
        let has_poles_in_order =
            matches!(self, Func::Hyp1f1 | Func::Hyp2f1 | Func::Min | Func::Max);
        let is_doubted = |need: &Need| need.subject().is_constant() && !need.is_met();
        let must_stay = args.iter().any(Expr::is_partial)
            || (has_poles_in_order && Need::of_call(self, &args).first().is_some_and(is_doubted));
        let rewritten = (!must_stay).then(|| simplify(self, &args)).flatten();
        rewritten.unwrap_or_else(|| Expr::raw(Node::Call(self, args)).unless_singular())
    }
}

impl Expr {
    pub(crate) fn log(&self) -> Expr {
        Func::Log.of([self.clone()])
    }

    pub(crate) fn abs(&self) -> Expr {
        Func::Abs.of([self.clone()])
    }

    pub(crate) fn sin(&self) -> Expr {
        Func::Sin.of([self.clone()])
    }

    pub(crate) fn cos(&self) -> Expr {
        Func::Cos.of([self.clone()])
    }

    pub(crate) fn gamma(&self) -> Expr {
        Func::Gamma.of([self.clone()])
    }

    pub(crate) fn factorial(n: u32) -> Expr {
        Rational::from(Integer::from(Integer::factorial(n))).into()
    }

    /// The rising factorial x(x+1)…(x+n−1).
    pub(crate) fn rising(&self, n: u32) -> Expr {
        Expr::product((0..n).map(|k| self + i64::from(k)))
    }

    /// `then` where `tested` passes, `otherwise` elsewhere. Only a constant test is resolved, so
    /// that `r > 0` survives although algebra takes r as positive.
    pub(crate) fn branch(test: Test, tested: Expr, then: Expr, otherwise: Expr) -> Expr {
        match tested.sign() {
            _ if tested.is_undefined() => tested,
            Some(sign) if test.passes(sign) => then,
            Some(_) => otherwise,
            None if then == otherwise && !tested.is_partial() => then,
            None => Expr::raw(Node::If(test, tested, then, otherwise)).unless_singular(),
        }
    }
}

fn simplify(func: Func, args: &[Expr]) -> Option<Expr> {
    use Func::*;
    let (x, orders) = args.split_last()?;
    let mirrored = || func.of([-x]);
    match func {
        Sin | Tan | Asin | Atan | Sinh | Tanh | Erf if x.is_zero() => Some(Expr::int(0)),
        Cos | Cosh | Sinc | Erfc | Hyp1f1 | Hyp2f1 if x.is_zero() => Some(Expr::int(1)),
        Sin | Tan | Atan | Sinh | Tanh | Erf if x.leads_with_minus() => Some(-mirrored()),
        Cos | Cosh | Sinc | Abs if x.leads_with_minus() => Some(mirrored()),
        Cos | Cosh | Sinc if matches!(x.node(), Node::Call(Abs, of) if of[0].is_real()) => {
            Some(func.of([x.children()[0].clone()]))
        }
        Log => logarithm(x),
        Abs => modulus(x),
        Sin => cosine_of_turn(&(x / Expr::pi() - Expr::ratio(1, 2))),
        Cos => cosine_of_turn(&(x / Expr::pi())),
        Tan => cosine_of_turn(&(x / Expr::pi())).map(|cosine| x.sin() / cosine),
        Sinc if x.is_constant() && x.sign().is_some_and(Ordering::is_ne) => Some(x.sin() / x),
        Acos => arccosine(x),
        Asin => arccosine(x).map(|angle| Expr::pi() / 2 - angle),
        Atan if x.is_one() => Some(Expr::pi() / 4),
        Gamma => gamma(x.as_rational()?),
        BesselJ | BesselI if x.is_zero() && orders[0].is_zero() => Some(Expr::int(1)),
        BesselJ | BesselI if x.is_zero() && orders[0].is_positive_at_every_lag() => {
            Some(Expr::int(0))
        }
        BesselJ | BesselI if orders[0].is_integer() && x.leads_with_minus() => {
            Some(Expr::int(-1).pow(&orders[0]) * func.of([orders[0].clone(), -x]))
        }
        BesselJ | BesselY if orders[0].is_integer() && orders[0].leads_with_minus() => {
            Some(Expr::int(-1).pow(&orders[0]) * func.of([-&orders[0], x.clone()]))
        }
        BesselI if orders[0].is_integer() && orders[0].leads_with_minus() => {
            Some(func.of([-&orders[0], x.clone()]))
        }
        BesselJ | BesselI
            if x.is_zero() && orders[0].as_rational().is_some_and(Rational::is_negative) =>
        {
            Some(Expr::undefined())
        }
        HyperU if x.is_zero() && orders[0].is_positive() && (&orders[1] - 1).is_nonnegative() => {
            Some(Expr::undefined())
        }
        HyperU if x.is_zero() => {
            // U(a, b, 0) = Γ(1 − b)/Γ(a − b + 1) for b < 1 (DLMF 13.2.20 and 13.2.22).
            let above = -&orders[1] + 1;
            let below = &orders[0] + &above;
            [&above, &below]
                .into_iter()
                .all(Expr::is_positive_at_every_lag)
                .then(|| above.gamma() / below.gamma())
        }
        Expint if x.is_zero() && (-&orders[0] + 1).is_nonnegative() => Some(Expr::undefined()),
        BesselK | BesselY if x.is_zero() => Some(Expr::undefined()),
        BesselK if orders[0].leads_with_minus() => Some(func.of([-&orders[0], x.clone()])),
        BesselK => elementary_k(&orders[0], x),
        Expint if orders[0].is_zero() => Some((-x).exp() / x),
        Expint if x.is_zero() && (&orders[0] - 1).is_positive() => Some((&orders[0] - 1).recip()),
        Hyp1f1 if orders[0] == orders[1] && orders[0].is_positive() => Some(x.exp()),
        Hyp2f1 if x.is_one() => terminating(orders, x).or_else(|| gauss_sum(orders)),
        Hyp1f1 | Hyp2f1 => terminating(orders, x),
        Pos if x.is_nonnegative() => Some(x.clone()),
        Pos if (-x).is_nonnegative() => Some(Expr::int(0)),
        Min | Max if x.is_constant() || x.is_real() => {
            let first_is_less = (&args[0] - x).sign()?.is_lt();
            Some(args[usize::from(first_is_less == (func == Max))].clone())
        }
        _ => None,
    }
}

fn logarithm(x: &Expr) -> Option<Expr> {
    match x.node() {
        Node::Num(q) if q.is_zero() => Some(Expr::undefined()),
        Node::Num(q) if q.is_positive() => {
            let of_integer = |n: &Integer| {
                Expr::sum(coprime_powers(n).into_iter().map(|(prime, multiplicity)| {
                    let prime = Rational::from(prime).into();
                    Expr::raw(Node::Call(Func::Log, vec![prime])) * i64::from(multiplicity)
                }))
            };
            Some(of_integer(q.numer()) - of_integer(q.denom()))
        }
        Node::E => Some(Expr::int(1)),
        Node::Pow(base, exponent) if base.is_positive() && exponent.is_real() => {
            Some(exponent * base.log())
        }
        Node::Mul(factors) => {
            let (positive, rest): (Vec<_>, Vec<_>) =
                factors.iter().cloned().partition(Expr::is_positive);
            let logarithms = positive.iter().map(Expr::log);
            (!positive.is_empty()).then(|| Expr::sum(logarithms) + Expr::product(rest).log())
        }
        _ => None,
    }
}

fn modulus(x: &Expr) -> Option<Expr> {
    match x.node() {
        _ if x.is_nonnegative() => Some(x.clone()),
        _ if (-x).is_nonnegative() => Some(-x),
        Node::I => Some(Expr::int(1)),
        Node::Mul(factors) => Some(Expr::product(factors.iter().map(Expr::abs))),
        _ => None,
    }
}

/// cos(πq) where that is a rational or the square root of one.
fn cosine_of_turn(q: &Expr) -> Option<Expr> {
    let twelfths = (q * 12)
        .as_rational()
        .filter(|n| n.is_integer())?
        .numer()
        .mod_u(24);
    let folded = twelfths.min(24 - twelfths);
    let square = match folded.min(12 - folded) {
        0 => 4,
        2 => 3,
        3 => 2,
        4 => 1,
        6 => 0,
        _ => return None,
    };
    Some(Expr::ratio(square, 4).sqrt() * if folded > 6 { -1 } else { 1 })
}

fn arccosine(x: &Expr) -> Option<Expr> {
    let mut turns = (0..=12).map(|n| Expr::ratio(n, 12));
    let turn = x
        .is_constant()
        .then(|| turns.find(|q| cosine_of_turn(q).as_ref() == Some(x)))??;
    Some(turn * Expr::pi())
}

fn gamma(x: &Rational) -> Option<Expr> {
    let steps = x
        .clone()
        .ceil()
        .numer()
        .to_i64()
        .filter(|n| n.saturating_abs() <= GAMMA_STEPS)?
        - 1;
    let reduced = Expr::from(x) - steps;
    let base = match () {
        _ if reduced.is_one() => Expr::int(1),
        _ if reduced == Expr::ratio(1, 2) => Expr::pi().sqrt(),
        _ => Expr::raw(Node::Call(Func::Gamma, vec![reduced.clone()])),
    };
    let count = u32::try_from(steps.unsigned_abs()).ok()?;
    if count.saturating_mul(x.denom().significant_bits()) > crate::limits::NUMBER_BITS / 4 {
        return None;
    }
    Some(if steps >= 0 {
        base * reduced.rising(count)
    } else {
        base / Expr::from(x).rising(count)
    })
}

/// K_(n+1/2)(x) = sqrt(π/2) x^(−1/2) e^(−x) Σ (n+k)! / (k! (n−k)! (2x)^k), DLMF 10.49.12.
fn elementary_k(order: &Expr, x: &Expr) -> Option<Expr> {
    let n = (order - Expr::ratio(1, 2))
        .as_int()
        .filter(|n| *n <= ELEMENTARY_K_ORDER)?;
    let n = u32::try_from(n).ok()?;
    let polynomial = Expr::sum((0..=n).map(|k| {
        let weight = Expr::factorial(n + k) / (Expr::factorial(k) * Expr::factorial(n - k));
        weight / (1i64 << k) * x.pow(i64::from(n - k))
    }));
    Some((Expr::pi() / 2).sqrt() * x.pow(-order) * (-x).exp() * polynomial)
}

/// A hypergeometric series that a small negative integer in its numerator cuts short.
fn terminating(orders: &[Expr], x: &Expr) -> Option<Expr> {
    let (lower, upper) = orders.split_last()?;
    let degrees = upper
        .iter()
        .filter_map(|a| u32::try_from((-a).as_int()?).ok());
    let degree = degrees.min().filter(|n| *n <= 64 && lower.is_positive())?;
    Some(Expr::sum((0..=degree).map(|k| {
        let numerator = Expr::product(upper.iter().map(|a| a.rising(k)));
        numerator / (lower.rising(k) * Expr::factorial(k)) * x.pow(i64::from(k))
    })))
}

/// F(a, b; c; 1) = Γ(c) Γ(c−a−b) / (Γ(c−a) Γ(c−b)), DLMF 15.4.20.
fn gauss_sum(orders: &[Expr]) -> Option<Expr> {
    let [a, b, c] = orders else { return None };
    let arguments = [c.clone(), c - a - b, c - a, c - b];
    let [p, q, s, t] = arguments.each_ref().map(Expr::gamma);
    arguments
        .iter()
        .all(Expr::is_positive_at_every_lag)
        .then(|| p * q / (s * t))
}
