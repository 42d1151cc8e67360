//! Kinks and jumps whose places have no exact form, found on each panel by Newton's method.

use std::slice;

use rug::Rational;

use super::analysis::Function;
use super::scale::log2;
use crate::arith::{Ball, CBall};
use crate::formula::local::Place;
use crate::formula::{Expr, Func, Node, Program, Symbol, Test};

const NEWTON_STEPS: usize = 100;

/// A function's innermost `abs`, `pos`, `min`, `max` or `if`.
pub(super) struct Switch {
    guard: Program,
    /// The function where the guard is negative, and where it is positive.
    branches: [Function; 2],
}

/// A part of a panel, with the function that holds on it; none on the sliver around a zero.
pub(super) type Part<'a> = (Rational, Rational, Option<&'a Function>);

impl Switch {
    pub(super) fn new(expr: &Expr, place: &Place) -> Option<Self> {
        let mut innermost = None;
        expr.visit(&mut |part| {
            if innermost.is_none() && part.is_switch() && !part.is_constant() {
                innermost = Some(part.clone());
            }
        });
        let node = innermost?;
        let (guard, below, above) = match (node.node(), &node.children()[..]) {
            (Node::If(Test::Equal, ..), &[guard, _, otherwise]) => {
                (guard.clone(), otherwise.clone(), otherwise)
            }
            (Node::If(..), &[guard, then, otherwise]) => (guard.clone(), then.clone(), otherwise),
            (Node::Call(Func::Abs, _), &[x]) => (x.clone(), -x, x),
            (Node::Call(Func::Pos, _), &[x]) => (x.clone(), Expr::int(0), x),
            (Node::Call(Func::Min, _), &[a, b]) => (a - b, a.clone(), b),
            (Node::Call(Func::Max, _), &[a, b]) => (a - b, b.clone(), a),
            _ => return None,
        };
        let branches = [&below, above]
            .map(|branch| Function::new(replace(expr, &node, branch), place.clone()));
        let guard = Program::new(&guard, &[Symbol::r()]);
        guard
            .has_real_constants()
            .then_some(Self { guard, branches })
    }

    /// Cuts a panel into parts on which the guard has one sign, and a sliver of about
    /// `2^width_log2`. `None` unless the guard is proved to be non-zero or monotone.
    pub(super) fn resolve(
        &self,
        from: &Rational,
        to: &Rational,
        width_log2: f64,
    ) -> Option<Vec<Part<'_>>> {
        let prec = (log2(to) - width_log2).clamp(0.0, 1e6) as u32 + 64;
        let part = |from: &Rational, to: &Rational| {
            let value = self
                .guard
                .real(&[Ball::from_rational(&(Rational::from(from + to) >> 1), prec)]);
            let branch = &self.branches[usize::from(value.is_positive())];
            (!value.contains_zero()).then(|| (from.clone(), to.clone(), Some(branch)))
        };
        let Some(zero) = self.zero(Ball::between(from, to, prec), width_log2)? else {
            return Some(vec![part(from, to)?]);
        };
        let (lower, upper) = zero.rational_bounds()?;
        let (lower, upper) = (lower.clamp(from, to), upper.clamp(from, to));
        let sides = [(from, &lower), (&upper, to)]
            .into_iter()
            .filter(|(from, to)| from < to);
        let mut parts: Vec<Part> = sides
            .map(|(from, to)| part(from, to))
            .collect::<Option<_>>()?;
        parts.push((lower, upper, None));
        Some(parts)
    }

    /// A narrow ball that holds every zero of the guard in `range`, or `Some(None)` for no zero.
    fn zero(&self, mut range: Ball, width_log2: f64) -> Option<Option<Ball>> {
        if !self.guard.real(slice::from_ref(&range)).contains_zero() {
            return Some(None);
        }
        for _ in 0..NEWTON_STEPS {
            if range.radius_log2() < width_log2 - 1.0 {
                return Some(Some(range));
            }
            let slope = self
                .guard
                .taylor(&[CBall::from(&range)], 2)?
                .get(1)?
                .to_real();
            let middle = range.mid();
            let step =
                Some(self.guard.real(slice::from_ref(&middle)) / slope).filter(Ball::is_finite)?;
            match range.intersection(&(middle - step)) {
                Some(narrower) if narrower.radius_log2() < range.radius_log2() - 0.1 => {
                    range = narrower
                }
                Some(_) => return None,
                None => return Some(None),
            }
        }
        None
    }
}

fn replace(expr: &Expr, old: &Expr, new: &Expr) -> Expr {
    if expr == old {
        new.clone()
    } else {
        expr.map(|child| replace(child, old, new))
    }
}
