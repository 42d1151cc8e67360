//! The value of a constant, as a ball.

use super::{Expr, Func, Node};
use crate::arith::{Ball, CBall};

/// Encloses a constant. The result is not finite for anything that has a symbol.
pub(crate) fn evaluate(expr: &Expr, prec: u32) -> CBall {
    let value = |part: &Expr| evaluate(part, prec);
    match expr.node() {
        Node::Num(q) => Ball::from_rational(q, prec).into(),
        Node::Pi => Ball::pi(prec).into(),
        Node::E => CBall::one(prec).exp(),
        Node::I => CBall::i(prec),
        Node::Add(terms) => terms
            .iter()
            .fold(CBall::zero(prec), |sum, term| sum + value(term)),
        Node::Mul(parts) => parts
            .iter()
            .fold(CBall::one(prec), |all, part| all * value(part)),
        Node::Pow(base, exponent) => value(base).pow(&value(exponent)),
        Node::Call(Func::Log, args) => value(&args[0]).log(),
        Node::Call(Func::Gamma, args) => value(&args[0]).gamma(),
        _ => CBall::indeterminate(prec),
    }
}
