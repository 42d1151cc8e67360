//! Whether a piece of a model is defined, real and bounded, and if not, where.

use std::fmt;

use rug::Rational;

use super::local::{self, Limit, Place};
use super::{Expr, Func, Node, Piece, Program, Symbol, evaluate};
use crate::Error;
use crate::arith::Ball;

const PREC: u32 = 192;
const MOST_CELLS: usize = 6_000;
/// After one cell in doubt, the search goes on only to find a plain flaw.
const MOST_DOUBTS: u32 = 4;
/// Bisection stops at this relative width.
const NARROWEST: f64 = 1e-24;

/// Why a formula is no function on the half-line, with the place.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Flaw {
    Undefined(f64),
    Unbounded(f64),
    NotReal(f64),
}

impl fmt::Display for Flaw {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (what, place) = match self {
            Flaw::Undefined(place) => ("undefined at", place),
            Flaw::Unbounded(place) => ("unbounded near", place),
            Flaw::NotReal(place) => ("undefined or not real at", place),
        };
        let rounded: f64 = format!("{place:.9e}").parse().unwrap_or(*place);
        write!(f, "the formula is {what} r = {rounded}")
    }
}

impl From<Flaw> for Error {
    fn from(flaw: Flaw) -> Self {
        Error::new(flaw.to_string())
    }
}

/// Whether the shape of a formula shows it real and continuous for all positive variables.
pub(crate) fn is_regular(expr: &Expr) -> bool {
    use Func::*;
    let here = match expr.node() {
        _ if expr.is_constant() => return evaluate(expr, PREC).to_real().is_finite(),
        Node::Pow(base, exponent) => {
            base.is_positive()
                || exponent.as_int().is_some_and(|n| n > 0)
                || (base.is_nonnegative() && exponent.is_positive())
        }
        Node::Call(func, args) => match (func, args.as_slice()) {
            (Log | Gamma | Expint | BesselJ | BesselI | BesselK | BesselY | HyperU, [.., x]) => {
                x.is_positive()
            }
            (Hyp1f1, [_, b, _]) => b.is_positive(),
            (Hyp2f1, [_, _, c, x]) => c.is_positive() && (-x + 1).is_positive(),
            (Tan | Asin | Acos | Polygamma, _) => false,
            _ => true,
        },
        Node::If(..) => false,
        _ => true,
    };
    here && expr.children().into_iter().all(is_regular)
}

fn approximate(x: &Expr) -> f64 {
    evaluate(x, 64).re().to_f64()
}

/// `true` if the piece is proved defined and real on its interval; an error if it plainly is not,
/// or is unbounded next to a point r > 0.
pub(super) fn inspect(piece: &Piece) -> Result<bool, Flaw> {
    let r = Symbol::r();
    if piece.value.is_undefined() {
        return Err(Flaw::Undefined(approximate(&piece.interval().sample())));
    }
    if is_regular(&piece.value) {
        return Ok(true);
    }
    let program = Program::new(&piece.value, std::slice::from_ref(&r));
    let mut proved = program.has_real_constants();
    let [start, end] = piece.ends().map(|place| {
        let radius = local::radius(&piece.value, &r, &place);
        proved &= radius.is_some();
        let radius = radius.unwrap_or_else(|| Rational::from(1) >> 20u32);
        evaluate(
            &match place {
                Place::After(a) => a + &radius,
                Place::Before(b) => b - &radius,
                Place::Infinity => &piece.from + radius.recip(),
            },
            PREC,
        )
        .re()
    });
    let sample = evaluate(&piece.interval().sample(), PREC).re();
    probe(&program, &sample)?;
    proved &= end.is_below(&start) || cover(&program, start.lower(), end.upper())?;
    for (place, point) in piece
        .ends()
        .iter()
        .zip([Some(&piece.from), piece.to.as_ref()])
    {
        if let Some(point) = point.filter(|point| !point.is_zero())
            && local::limit(&piece.value, &r, place) == Some(Limit::Infinite)
        {
            return Err(Flaw::Unbounded(approximate(point)));
        }
    }
    Ok(proved)
}

/// The flaw that the value at a point is not real.
fn probe(program: &Program, point: &Ball) -> Result<(), Flaw> {
    let value = program.value(&[point.into()]);
    if value.is_finite() && !value.im().contains_zero() {
        return Err(Flaw::NotReal(point.to_f64()));
    }
    Ok(())
}

/// Growth on the way in, from either side, tells a pole from a point that is merely hard to enclose.
/// A step up from 0 is no growth, and neither is a wide enclosure.
fn is_near_pole(program: &Program, point: &Ball) -> bool {
    let beside = |share: f64| {
        let near = point + point * Ball::from_f64(share, PREC);
        program.value(&[near.mid().into()])
    };
    [-1.0, 1.0].into_iter().any(|side| {
        let (inner, outer) = (beside(side * 2.0 * NARROWEST), beside(side * 1e-6));
        let size = outer.log2();
        outer.is_finite()
            && (!inner.is_finite() || size.is_finite() && inner.abs_lower().log2() > size + 20.0)
    })
}

/// Bisects from the left until every cell has a finite real enclosure.
fn cover(program: &Program, start: Ball, end: Ball) -> Result<bool, Flaw> {
    let (mut pending, mut doubts) = (vec![(start, end)], 0);
    for _ in 0..MOST_CELLS {
        let Some((lo, hi)) = pending.pop() else {
            return Ok(doubts == 0);
        };
        if program.real(&[lo.hull(&hi)]).is_finite() {
            continue;
        }
        let wide = lo.is_positive() && (&lo * 4).is_below(&hi);
        let middle = if wide {
            (&lo * &hi).sqrt()
        } else {
            (&lo + &hi) / 2
        }
        .mid();
        probe(program, &middle)?;
        if ((&hi - &lo) / &hi).to_f64() > NARROWEST {
            pending.extend([(middle.clone(), hi), (lo, middle)]);
            continue;
        }
        if is_near_pole(program, &middle) {
            return Err(Flaw::Unbounded(middle.to_f64()));
        }
        doubts += 1;
        if doubts == MOST_DOUBTS {
            break;
        }
    }
    Ok(false)
}
