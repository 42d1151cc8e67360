//! Short exact numbers for laying out a path, and constants at any precision.

use std::cell::RefCell;

use rug::Rational;

use crate::arith::Ball;
use crate::formula::{Expr, evaluate};

/// The precision of bounds.
pub(super) const ROUGH: u32 = 64;

pub(super) fn rough(value: &Rational) -> Ball {
    Ball::from_rational(value, ROUGH)
}

/// About log₂|value|.
pub(super) fn log2(value: &Rational) -> f64 {
    rough(value).log2()
}

/// A number of a few bits, a little over `2^exponent`.
pub(super) fn exp2(exponent: f64) -> Rational {
    const LIMIT: f64 = (1 << 21) as f64;
    let exponent = exponent.clamp(-LIMIT, LIMIT);
    let whole = exponent.floor();
    Rational::from((16.0 * (exponent - whole).exp2()).ceil() as i32) << (whole as i32 - 4)
}

/// A point inside `from..to`: near the geometric mean if the ends differ much in size.
pub(super) fn divide(from: &Rational, to: &Rational) -> Rational {
    if from.is_positive() && log2(to) - log2(from) > 2.0 {
        exp2((log2(from) + log2(to)) / 2.0)
    } else {
        Rational::from(from + to) >> 1
    }
}

/// A real constant, which remembers its most precise enclosure.
pub(super) struct Constant {
    pub(super) exact: Expr,
    known: RefCell<Ball>,
}

impl Constant {
    pub(super) fn new(exact: Expr) -> Self {
        let known = RefCell::new(Self::enclose(&exact, 2 * ROUGH));
        Self { exact, known }
    }

    /// With `prec` significant bits, unless the constant is a well-hidden zero.
    fn enclose(exact: &Expr, prec: u32) -> Ball {
        if let Some(rational) = exact.as_rational() {
            return Ball::from_rational(rational, prec);
        }
        let mut working = prec + 32;
        loop {
            let value = evaluate(exact, working).re();
            if value.accuracy_bits() >= i64::from(prec) || working > 4 * prec + 8192 {
                return value.rounded(prec);
            }
            working *= 2;
        }
    }

    pub(super) fn at(&self, prec: u32) -> Ball {
        if self.known.borrow().prec() < prec {
            self.known.replace(Self::enclose(&self.exact, prec));
        }
        self.known.borrow().rounded(prec)
    }

    pub(super) fn log2(&self) -> f64 {
        self.known.borrow().log2()
    }
}
