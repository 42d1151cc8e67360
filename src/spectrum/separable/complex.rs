//! The real and imaginary parts of a formula.

use crate::formula::{Expr, Func, Node};

/// Integer powers up to this one are multiplied out.
const HIGHEST_POWER: i64 = 64;

type Parts = [Expr; 2];

/// [a, b], with real constants alone, such that the formula is a + ib. They are its real and
/// imaginary parts wherever they are real, which a root of a negative number would prevent.
pub(crate) fn parts(z: &Expr) -> Option<Parts> {
    if !z.any(&is_complex_constant) {
        return Some([z.clone(), Expr::int(0)]);
    }
    match z.node() {
        Node::I => Some([Expr::int(0), Expr::int(1)]),
        Node::Add(terms) => {
            let each: Vec<Parts> = terms.iter().map(parts).collect::<Option<_>>()?;
            Some([0, 1].map(|k| Expr::sum(each.iter().map(|term| term[k].clone()))))
        }
        Node::Mul(factors) => {
            (factors.iter()).try_fold(one(), |all, factor| Some(times(&all, &parts(factor)?)))
        }
        Node::Pow(base, exponent) if base.is_positive() => {
            let [a, b] = parts(exponent)?;
            Some(polar(base.pow(a), b * base.log()))
        }
        Node::Pow(base, exponent) => power(parts(base)?, exponent),
        Node::If(test, tested, then, otherwise) if !tested.any(&is_complex_constant) => {
            let (then, otherwise) = (parts(then)?, parts(otherwise)?);
            let branch = |k: usize| {
                Expr::branch(*test, tested.clone(), then[k].clone(), otherwise[k].clone())
            };
            Some([0, 1].map(branch))
        }
        Node::Call(Func::Abs, args) => {
            let [a, b] = parts(&args[0]).filter(|both| both.iter().all(Expr::is_real))?;
            Some([norm(&a, &b).sqrt(), Expr::int(0)])
        }
        Node::Call(Func::Log, args) => {
            let [a, b] = parts(&args[0])?;
            Some([norm(&a, &b).log() / 2, argument(&a, &b)?])
        }
        Node::Call(..) => parts(&Some(z.with_exponentials()).filter(|plain| plain != z)?),
        _ => None,
    }
}

/// A constant as a + ib, multiplied out.
pub(super) fn tidy(constant: &Expr) -> Option<Expr> {
    parts(constant).map(|[a, b]| (a + b * Expr::i()).expand())
}

fn is_complex_constant(part: &Expr) -> bool {
    let is_source = matches!(part.node(), Node::I | Node::Pow(..) | Node::Call(..));
    is_source && part.is_constant() && !part.is_real()
}

fn one() -> Parts {
    [Expr::int(1), Expr::int(0)]
}

fn times([a, b]: &Parts, [c, d]: &Parts) -> Parts {
    [a * c - b * d, a * d + b * c]
}

fn norm(a: &Expr, b: &Expr) -> Expr {
    (a.pow(2) + b.pow(2)).expand()
}

fn polar(modulus: Expr, angle: Expr) -> Parts {
    [&modulus * angle.cos(), modulus * angle.sin()]
}

/// The principal argument of a + ib, in the right half-plane.
fn argument(a: &Expr, b: &Expr) -> Option<Expr> {
    (a.is_positive() && b.is_real()).then(|| Func::Atan.of([b / a]))
}

fn power([a, b]: Parts, exponent: &Expr) -> Option<Parts> {
    let Some(n) = (exponent.as_int()).filter(|n| (-HIGHEST_POWER..=HIGHEST_POWER).contains(n))
    else {
        let angle = argument(&a, &b).filter(|_| exponent.is_real())?;
        return Some(polar(norm(&a, &b).pow(exponent / 2), angle * exponent));
    };
    let (scale, base) = match n < 0 {
        true => (norm(&a, &b).pow(n), [a, -b]),
        false => (Expr::int(1), [a, b]),
    };
    let raised = (0..n.abs()).fold(one(), |all, _| times(&all, &base).map(|part| part.expand()));
    Some(raised.map(|part| part * &scale))
}
