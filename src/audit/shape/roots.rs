//! Narrowing the zeros that a curve's signs have isolated.

use super::BITS;
use crate::arith::Ball;
use crate::formula::{Expr, evaluate};
use crate::proof::Enclosures;
use crate::proof::curve::{Cell, Curve, PREC, Zero};

/// The least zero on 0 < r < `below`, which may be where a stretch of zeros begins. `None` too where
/// there may be infinitely many, or one at which the slope vanishes.
pub(crate) fn first_zero(curve: &Curve, below: Option<&Expr>) -> Option<Ball> {
    let zero = Expr::int(0);
    let signs = curve.signs(&zero, &zero, below)?;
    let isolated = signs.zeros.into_iter().next().map(refine);
    let stretch = signs.first_stretch.map(|start| evaluate(&start, PREC).re());
    let first = isolated.into_iter().chain(stretch).reduce(|a, b| a.min(&b));
    first.filter(|place| !place.is_zero())
}

pub(in crate::audit) fn refine(zero: Zero) -> Ball {
    match zero {
        Zero::AtBreakpoint(at) => evaluate(&at, PREC).re(),
        Zero::Simple(function, cell) => newton(&function, 0, cell).ball(),
    }
}

/// Narrows a cell in which the derivative of this `order` is monotone and changes sign. The zero
/// lies on one side of the midpoint m, and in m − g(m)/g′(cell).
pub(super) fn newton(function: &Enclosures, order: usize, mut cell: Cell) -> Cell {
    let at = |x: &Ball| {
        function
            .coefficients(x, order + 1)
            .map(|mut all| all.swap_remove(order))
    };
    let first = at(&cell.lo).as_ref().and_then(Ball::strict_sign);
    for _ in 0..4 * PREC {
        let mid = (&cell.lo + &cell.hi).mul_2exp(-1).mid();
        let (Some(value), false) = (at(&mid), cell.is_within(BITS)) else {
            break;
        };
        let slope = cell
            .ranges(function)
            .map(|ranges| &ranges[order + 1] * (order as i64 + 1));
        let image = slope
            .map(|slope| &mid - &value / slope)
            .filter(Ball::is_finite);
        match value.strict_sign().zip(first) {
            Some((sign, first)) if sign == first => cell.lo = mid,
            Some(_) => cell.hi = mid,
            None if image.is_none() => break,
            None => {}
        }
        if let Some(image) = image {
            cell = Cell {
                lo: cell.lo.max(&image.lower()),
                hi: cell.hi.min(&image.upper()),
            };
        }
    }
    cell
}
