//! Identities between functions of the whole lag, which must hold on the axes and at 0 too.

use super::quadratic::{linear_form, split_weight};
use super::singular::Need;
use super::{Axis, Condition, Defined, Expr, Func, Node, Program, Symbol, is_regular};
use crate::arith::{Ball, CBall};

/// At most this many variables are split by their sign.
const MOST_SPLITS: u32 = 4;
/// r is written out in coordinates up to this dimension.
const HIGHEST_WRITTEN: u32 = 8;

/// The first linear form whose sign a switch asks for, innermost first.
fn switching_form(expr: &Expr) -> Option<Vec<(Axis, Expr)>> {
    let own = || match expr.node() {
        Node::Call(Func::Abs | Func::Pos, args) => linear_form(&args[0]),
        Node::If(_, tested, ..) => linear_form(tested),
        _ => None,
    };
    expr.children()
        .into_iter()
        .find_map(switching_form)
        .or_else(own)
}

impl Expr {
    /// Puts `value` for a real variable, and resolves each `if` whose sign then shows. A test of r
    /// stays, since r may be 0, and so does one that may be singular, since its limit may be 0.
    pub(crate) fn on_side(&self, variable: &Symbol, value: &Expr) -> Expr {
        self.subs(variable, value)
            .rewrite(&|part| match part.node() {
                Node::If(test, tested, then, otherwise)
                    if !tested.has(&Symbol::r()) && is_regular(tested) =>
                {
                    let sign = match () {
                        _ if tested.is_positive() => std::cmp::Ordering::Greater,
                        _ if (-tested).is_positive() => std::cmp::Ordering::Less,
                        _ => return None,
                    };
                    Some(if test.passes(sign) { then } else { otherwise }.clone())
                }
                _ => None,
            })
    }

    /// The same function with r written as √(x1² + x2² + …), in a low dimension.
    pub(crate) fn in_coordinates(&self, dim: u32) -> Option<Expr> {
        let square = |index| Axis::Coordinate(index).expr().pow(2);
        (dim <= HIGHEST_WRITTEN)
            .then(|| self.subs(&Symbol::r(), &Expr::sum((1..=dim).map(square)).sqrt()))
    }

    /// This function of r, with `square` ≥ 0 put for r².
    pub(crate) fn at_square(&self, square: &Expr) -> Expr {
        let r = Symbol::r();
        self.subs(&r, &r.expr().sqrt()).subs(&r, square)
    }

    /// Whether the two are proved equal at every lag in `dim` dimensions (`None`: in all).
    pub(crate) fn is_same_function(&self, other: &Expr, dim: Option<u32>) -> bool {
        let has_coordinate = |own: &Expr| {
            own.axes()
                .iter()
                .any(|axis| matches!(axis, Axis::Coordinate(_)))
        };
        let written = || {
            let mixes = [self, other].iter().any(|own| own.has(&Symbol::r()))
                && (has_coordinate(self) || has_coordinate(other));
            let dim = dim.filter(|_| mixes)?;
            Some(by_signs(
                &self.in_coordinates(dim)?,
                &other.in_coordinates(dim)?,
                0,
            ))
        };
        (by_signs(self, other, 0) || written() == Some(true))
            && [self, other]
                .iter()
                .all(|own| Defined::new(own, dim).is_some())
    }
}

/// The exact zero test takes each switch as an unknown, so what it shows holds whichever branches
/// are taken. Failing that, a linear form in a switch becomes a variable, and is taken positive,
/// negative and 0 in turn. From here on r is just another variable.
fn by_signs(a: &Expr, b: &Expr, depth: u32) -> bool {
    if a.is_undefined() || b.is_undefined() {
        return false;
    }
    if a == b && !a.is_partial() {
        return true;
    }
    if differ_somewhere(a, b) {
        return false;
    }
    if a.equals(b)
        || Some([a, b].map(restated)).is_some_and(|[c, d]| (c != *a || d != *b) && c.equals(&d))
    {
        return true;
    }
    let form = switching_form(a).or_else(|| switching_form(b));
    let Some([(axis, weight), others @ ..]) = form.as_deref().filter(|_| depth < MOST_SPLITS)
    else {
        return false;
    };
    if weight.sign().is_none_or(|sign| sign.is_eq()) {
        return false;
    }
    let rest = Expr::sum(others.iter().map(|(axis, weight)| weight * axis.expr()));
    let size = Symbol::generated(&format!("side{depth}'"))
        .into_positive()
        .expr();
    let place_of = |value: Expr| ((value - &rest) / weight).expand();
    let both = |value: Expr| {
        let place = place_of(value);
        [a, b].map(|own| {
            let moved = own.subs(&axis.symbol(), &place);
            let tidy = if others.is_empty() {
                moved
            } else {
                moved.expand()
            };
            tidy.on_side(&axis.symbol(), &place)
        })
    };
    let agree = |[a, b]: [Expr; 2]| by_signs(&a, &b, depth + 1);
    let on_face = |part: &Expr| part.subs(&axis.symbol(), &place_of(Expr::int(0)));
    // Without jumps, the value on the face is the limit of the values beside it.
    let is_plain = |own: &Expr| !own.has_cases() && !own.may_jump_without_a_test();
    let has_face = |own: &Expr| own.through(&on_face).is_some() && is_literal(own, &on_face);
    agree(both(size.clone()))
        && agree(both(-size))
        && ((is_plain(a) && is_plain(b))
            || (has_face(a) && has_face(b) && agree(both(Expr::int(0)))))
}

/// Whether each lag of a face gives the function a literal value. A limit would not do: it may be
/// over lags off the face, or hold along the face alone and be lost in a sum with other tests.
fn is_literal(f: &Expr, on_face: &impl Fn(&Expr) -> Expr) -> bool {
    let mut reached = f.children();
    if let Node::If(test, tested, then, otherwise) = f.node()
        && let Some(holds) = Condition::of_test(*test, on_face(tested)).truth()
    {
        reached = vec![tested, if holds { then } else { otherwise }];
    }
    let is_met = |need: &Need| match need.subject().is_constant() {
        true => need.is_met(),
        false => !need.may_fail_somewhere(),
    };
    Need::of_node(f, on_face).iter().all(is_met)
        && reached
            .into_iter()
            .all(|part| part.is_constant() || is_literal(part, on_face))
}

/// Whether the values differ at a sample point, which is far cheaper to learn than an identity.
fn differ_somewhere(a: &Expr, b: &Expr) -> bool {
    let difference = (a - b).at_middle();
    let symbols: Vec<Symbol> = difference.symbols().into_iter().collect();
    let program = Program::new(&difference, &symbols);
    let differ = |start: i64| {
        let place = |k: usize| (Ball::from_int(start + 14 * k as i64, 128) / 97).into();
        !program
            .value(&(0..symbols.len()).map(place).collect::<Vec<CBall>>())
            .contains_zero()
    };
    [23, 141].into_iter().any(differ)
}

/// max(|a|, |b|) as (|a + b| + |a − b|)/2, where a and b are real.
pub(crate) fn without_maximum(part: &Expr) -> Option<Expr> {
    let Node::Call(Func::Max, args) = part.node() else {
        return None;
    };
    let inside = |modulus: &Expr| {
        let (weight, rest) = split_weight(modulus);
        match rest.node() {
            Node::Call(Func::Abs, of) if of[0].is_real() && weight.is_positive() => {
                Some(weight * &of[0])
            }
            _ => None,
        }
    };
    let (a, b) = (inside(&args[0])?, inside(&args[1])?);
    Some(((&a + &b).abs() + (a - b).abs()) / 2)
}

/// The same function, with each positive denominator taken out of a fractional power, and
/// [`without_maximum`].
fn restated(function: &Expr) -> Expr {
    function.rewrite(&|part| match part.node() {
        Node::Pow(base, n) if base.terms().len() > 1 && n.is_constant() && !n.is_integer() => {
            let (factor, rest) = base.over_common_factor();
            factor.is_positive().then(|| factor.pow(n) * rest.pow(n))
        }
        _ => without_maximum(part),
    })
}
