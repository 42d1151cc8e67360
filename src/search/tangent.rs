//! Guessing the exact place at which a function touches zero.

use rug::{Integer, Rational};

use crate::arith::Ball;
use crate::formula::{Expr, Interval, Symbol, evaluate};
use crate::proof::Enclosures;

const PREC: u32 = 768;
/// A guess must agree with the computed place to this many bits, and be half as long.
const AGREEMENT: u32 = 400;

/// The fraction of small height that equals x to `AGREEMENT` bits, by continued fractions.
fn as_fraction(x: &Ball) -> Option<Rational> {
    let exact = x.mid_rational()?;
    let (mut rest, mut older, mut old) = (
        exact.clone(),
        (Integer::ZERO, Integer::from(1)),
        (Integer::from(1), Integer::ZERO),
    );
    while old.1.significant_bits() < AGREEMENT / 3 {
        let (fraction, whole) = rest.fract_floor(Integer::new());
        let next = (whole.clone() * &old.0 + &older.0, whole * &old.1 + &older.1);
        let guess = Rational::from(next.clone());
        if (guess.clone() - &exact).abs() << AGREEMENT <= exact.clone().abs() {
            return Some(guess).filter(|guess| guess.denom().significant_bits() < AGREEMENT / 3);
        }
        (rest, older, old) = (fraction.recip(), old, next);
    }
    None
}

/// An exact zero of g inside the interval, near a point at which a cover was pinched. Newton's
/// method on g/g′ finds a zero of any order; then it, its square or its ratio to π is tried as a
/// fraction, and the exact zeros of g's numerator.
pub(crate) fn exact_tangency(g: &Expr, x: &Symbol, on: &Interval, near: &Rational) -> Option<Expr> {
    let function = Enclosures::new(g, x);
    let mut place = Ball::from_rational(near, 4 * PREC).mid();
    for _ in 0..8 {
        let Some([a, b, c]) = function
            .coefficients(&place, 3)
            .and_then(|all| <[Ball; 3]>::try_from(all).ok())
        else {
            break;
        };
        let step = &a * &b / (&b * &b - a * c * 2);
        if !step.is_finite() {
            break;
        }
        place = (place - step).mid();
    }
    let guesses = [
        as_fraction(&place).map(Expr::from),
        as_fraction(&place.sqr()).map(|square| Expr::from(square).sqrt()),
        as_fraction(&(&place / Ball::pi(PREC))).map(|turns| Expr::pi() * turns),
    ];
    let solved = || {
        on.zeros(&g.diff(x), x)
            .or_else(|| on.zeros(g, x))
            .unwrap_or_default()
    };
    let is_near = |point: &Expr| {
        (evaluate(point, 128).re() / Ball::from_rational(near, 128) - 1).log2() < -8.0
    };
    let is_inside = |point: &Expr| {
        (point - &on.from).is_positive()
            && on.to.as_ref().is_none_or(|to| (to - point).is_positive())
    };
    let touches = |point: &Expr| {
        let value = g.subs(x, point);
        is_near(point) && is_inside(point) && (value.is_undefined() || value.vanishes())
    };
    guesses
        .into_iter()
        .flatten()
        .find(touches)
        .or_else(|| solved().into_iter().find(touches))
}
