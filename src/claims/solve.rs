//! Solving an equation exactly for one parameter. A root is a guess: whoever uses it tests it.

use crate::formula::{Expr, Func, Node, Symbol};

/// Values of `unknown` at which `expr` may vanish.
pub(super) fn roots(expr: &Expr, unknown: &Symbol) -> Vec<Expr> {
    let mut roots = invert(expr, Expr::int(0), unknown);
    roots.retain(|root| !root.is_undefined() && !root.has(unknown));
    roots
}

/// Undoes the outermost operation of `expr = target` for as long as one operand has the unknown.
fn invert(expr: &Expr, target: Expr, unknown: &Symbol) -> Vec<Expr> {
    let both_signs = |inner: &Expr, value: Expr| {
        [
            invert(inner, value.clone(), unknown),
            invert(inner, -value, unknown),
        ]
        .concat()
    };
    match expr.node() {
        _ if !expr.has(unknown) || target.is_undefined() => Vec::new(),
        Node::Sym(_) => vec![target],
        Node::Add(_) => match expr.split_terms(unknown) {
            (free, rest) if rest.terms().len() == 1 => invert(&rest, target - free, unknown),
            _ => by_numerator(&(expr - target), unknown),
        },
        Node::Mul(_) => match expr.split_factors(unknown) {
            (free, rest) if rest.factors().len() == 1 => invert(&rest, target / free, unknown),
            _ => by_numerator(&(expr - target), unknown),
        },
        Node::Pow(base, n) if !n.has(unknown) => match n.as_int().map(|n| n % 2 == 0) {
            Some(true) => both_signs(base, target.pow(n.recip())),
            Some(false) if (-&target).is_positive() => {
                invert(base, -(-target).pow(n.recip()), unknown)
            }
            _ => invert(base, target.pow(n.recip()), unknown),
        },
        Node::Pow(base, exponent) if !base.has(unknown) => invert(
            exponent,
            Func::Log.of([target]) / Func::Log.of([base.clone()]),
            unknown,
        ),
        Node::Call(Func::Log, args) => invert(&args[0], target.exp(), unknown),
        Node::Call(Func::Abs, args) => both_signs(&args[0], target),
        _ => Vec::new(),
    }
}

/// The roots of a numerator that is a binomial or a quadratic.
fn by_numerator(expr: &Expr, unknown: &Symbol) -> Vec<Expr> {
    let (_, numerator) = expr.over_common_factor();
    if let Some((offset, slope, power)) = numerator.as_binomial(unknown) {
        return invert(&unknown.expr().pow(power), -offset / slope, unknown);
    }
    match numerator.coefficients(unknown).as_deref() {
        Some([c, b, a]) => {
            let root = (b * b - a * c * 4).sqrt();
            vec![(&root - b) / (a * 2), (-root - b) / (a * 2)]
        }
        _ => Vec::new(),
    }
}
