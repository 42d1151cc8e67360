//! Canonical powers. Every rewrite here holds on the principal branch.

use rug::ops::Pow;
use rug::{Integer, Rational};

use super::quadratic::split_weight;
use super::{Expr, Func, Node, Test, is_regular};
use crate::arith::coprime_powers;
use crate::limits::NUMBER_BITS;

impl Expr {
    pub(crate) fn pow(&self, exponent: impl Into<Expr>) -> Expr {
        let exponent = exponent.into();
        if self.is_undefined() || exponent.is_undefined() {
            return Expr::undefined();
        }
        if exponent.is_zero() || self.is_one() {
            return match self.is_partial() || exponent.is_partial() {
                true => Expr::undefined(),
                false => Expr::int(1),
            };
        }
        if exponent.is_one() {
            return self.clone();
        }
        match self.node() {
            Node::Num(base) => rational_power(base, exponent),
            Node::E => exponential(exponent),
            Node::I if exponent.is_integer() => power_of_i(&exponent),
            Node::Pow(base, inner) => power_of_power(self, base, inner, exponent),
            Node::Mul(factors) => power_of_product(self, factors, exponent),
            Node::Add(_) => power_of_sum(self, exponent),
            Node::Call(Func::Abs, args) if is_even(&exponent) && args[0].is_real() => {
                args[0].pow(exponent)
            }
            _ => unevaluated(self, exponent),
        }
    }

    pub(crate) fn recip(&self) -> Expr {
        self.pow(-1)
    }

    pub(crate) fn sqrt(&self) -> Expr {
        self.pow(Expr::ratio(1, 2))
    }

    pub(crate) fn exp(&self) -> Expr {
        Expr::e().pow(self)
    }
}

pub(super) fn is_even(expr: &Expr) -> bool {
    expr.as_rational()
        .is_some_and(|q| q.is_integer() && q.numer().is_even())
}

fn unevaluated(base: &Expr, exponent: Expr) -> Expr {
    Expr::raw(Node::Pow(base.clone(), exponent)).unless_singular()
}

/// `base^n` for a non-zero base, unless it is far past the limit on exact numbers.
fn integer_power(base: &Rational, n: &Integer) -> Option<Rational> {
    if *base.as_abs() == 1 {
        return Some(if n.is_even() {
            Rational::from(1)
        } else {
            base.clone()
        });
    }
    let bits = base
        .numer()
        .significant_bits()
        .max(base.denom().significant_bits());
    let n = n.to_i32()?;
    let fits = u64::from(bits - 1) * u64::from(n.unsigned_abs()) <= u64::from(NUMBER_BITS);
    fits.then(|| base.clone().pow(n))
}

/// 0^0 is 1, which algebra would lose by taking r as positive. So an exponent in the lag becomes a
/// test, and takes its limit where it is singular.
fn power_of_zero(exponent: Expr) -> Expr {
    let in_lag = !exponent.axes().is_empty();
    match () {
        _ if exponent.is_partial() => Expr::undefined(),
        _ if exponent.is_positive_at_every_lag() && (!in_lag || is_regular(&exponent)) => {
            Expr::int(0)
        }
        _ if exponent.is_nonnegative() && in_lag => {
            Expr::branch(Test::Equal, exponent, 1.into(), 0.into())
        }
        _ if (-&exponent).is_positive_at_every_lag() => Expr::undefined(),
        _ => unevaluated(&Expr::int(0), exponent),
    }
}

fn rational_power(base: &Rational, exponent: Expr) -> Expr {
    if base.is_zero() {
        return power_of_zero(exponent);
    }
    if let Some(n) = exponent.as_rational().filter(|q| q.is_integer())
        && let Some(value) = integer_power(base, n.numer())
    {
        return value.into();
    }
    let mut factors = Vec::new();
    if base.is_negative() {
        let twice = &exponent * 2;
        factors.push(match twice.is_integer() {
            true => power_of_i(&twice),
            false => unevaluated(&Expr::int(-1), exponent.clone()),
        });
    }
    for (part, sign) in [(base.numer(), 1), (base.denom(), -1)] {
        for (prime, multiplicity) in coprime_powers(&part.as_abs()) {
            factors.push(prime_power(
                prime,
                &exponent * (sign * i64::from(multiplicity)),
            ));
        }
    }
    Expr::product(factors)
}

/// `p^x`, with the rational part of x brought into [0, 1).
fn prime_power(prime: Integer, exponent: Expr) -> Expr {
    let prime = Rational::from(prime);
    let whole = exponent.split_offset().0.floor();
    let Some(value) = integer_power(&prime, whole.numer()) else {
        return unevaluated(&prime.into(), exponent);
    };
    match exponent - whole {
        rest if rest.is_zero() => value.into(),
        rest => unevaluated(&prime.into(), rest) * value,
    }
}

fn power_of_i(n: &Expr) -> Expr {
    match n.as_rational().map(|n| n.numer().mod_u(4)) {
        Some(0) => Expr::int(1),
        Some(1) => Expr::i(),
        Some(2) => Expr::int(-1),
        _ => -Expr::i(),
    }
}

/// `exp(x)`, with each term `c·log(y)` of x, c constant, taken out as `y^c`, and each quarter turn
/// as `i`.
fn exponential(exponent: Expr) -> Expr {
    let (mut powers, mut rest) = (Vec::new(), Vec::new());
    for term in exponent.terms() {
        if term.is_constant() && term.factors().contains(&Expr::i()) {
            let quarters = term * 2 / (Expr::i() * Expr::pi());
            if quarters.is_integer() {
                powers.push(power_of_i(&quarters));
                continue;
            }
        }
        let logarithm = term
            .factors()
            .iter()
            .find_map(|factor| match factor.node() {
                Node::Call(Func::Log, args) => {
                    Some((&args[0], term / factor)).filter(|(_, c)| c.is_constant())
                }
                _ => None,
            });
        match logarithm {
            Some((base, power)) => powers.push(base.pow(power)),
            None => rest.push(term.clone()),
        }
    }
    if powers.is_empty() {
        return unevaluated(&Expr::e(), exponent);
    }
    Expr::product(powers) * Expr::sum(rest).exp()
}

fn power_of_power(whole: &Expr, base: &Expr, inner: &Expr, exponent: Expr) -> Expr {
    if !exponent.axes().is_empty() && whole.may_be_indeterminate() {
        // (0^r)^(1/r) is 1 at r = 0, and 0^1 is not.
        unevaluated(whole, exponent)
    } else if exponent.is_integer() || (base.is_nonnegative() && inner.is_real()) {
        base.pow(inner * exponent)
    } else if is_even(inner) && base.is_real() {
        base.abs().pow(inner * exponent)
    } else {
        unevaluated(whole, exponent)
    }
}

/// Non-negative factors leave any power; all factors leave an integer one.
fn power_of_product(whole: &Expr, factors: &[Expr], exponent: Expr) -> Expr {
    let (mut outside, mut inside) = (Vec::new(), Vec::new());
    for factor in factors {
        match factor.as_rational() {
            _ if exponent.is_integer() || factor.is_nonnegative() => outside.push(factor.clone()),
            Some(q) if *q != -1 => {
                outside.push(-factor);
                inside.push(Expr::int(-1));
            }
            _ => inside.push(factor.clone()),
        }
    }
    if outside.is_empty() {
        return unevaluated(whole, exponent);
    }
    outside.push(Expr::product(inside));
    Expr::product(outside.iter().map(|factor| factor.pow(&exponent)))
}

/// The sum as c·m, if each term is a constant times the same m ≥ 0, and c > 0.
fn collected(sum: &Expr) -> Option<(Expr, Expr)> {
    let (first, shape) = split_weight(&sum.terms()[0]);
    let mut weights = vec![first];
    for term in &sum.terms()[1..] {
        let (weight, own) = split_weight(term);
        if own != shape || shape.is_one() {
            return None;
        }
        weights.push(weight);
    }
    let total = Expr::sum(weights);
    (shape.is_nonnegative() && total.is_positive()).then_some((total, shape))
}

fn power_of_sum(sum: &Expr, exponent: Expr) -> Expr {
    if !exponent.is_integer()
        && let Some((weight, shape)) = collected(sum)
    {
        return weight.pow(&exponent) * shape.pow(exponent);
    }
    let (mut content, mut primitive) = sum.split_content();
    if exponent.is_integer() && primitive.leads_with_minus() {
        (content, primitive) = (-content, -primitive);
    }
    if content == 1 {
        return unevaluated(&primitive, exponent);
    }
    Expr::from(content).pow(&exponent) * unevaluated(&primitive, exponent)
}
