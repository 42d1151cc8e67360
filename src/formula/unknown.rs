//! A real constant that is known only to lie in an open interval.
//!
//! Whatever is proved of an expression with such a constant holds for each of its values: exact
//! algebra holds identically, and an enclosure contains the values on the whole interval. No value
//! may be taken as generic, so a quotient or a function that may be singular at one of them is
//! `Undefined`. An expression has at most one unknown.

use std::cmp::Ordering;
use std::sync::Arc;

use rug::Rational;

use super::{Expr, Func, Node, Symbol, evaluate};
use crate::arith::Ball;

const PREC: u32 = 192;

/// The name of the constant, and its bounds, which it does not attain.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Unknown {
    pub(super) name: Arc<str>,
    pub(super) from: Rational,
    pub(super) to: Rational,
}

impl Unknown {
    fn expr(&self) -> Expr {
        Expr::raw(Node::Unknown(Box::new(self.clone())))
    }

    pub(super) fn middle(&self) -> Rational {
        Rational::from(&self.from + &self.to) / 2u32
    }
}

/// An expression as a function of its unknown.
pub(crate) struct Dependence<'a> {
    unknown: &'a Unknown,
    pub(crate) symbol: Symbol,
    pub(crate) function: Expr,
}

impl<'a> Dependence<'a> {
    /// `None` where the expression has none, or switches between branches, and so may have no derivative.
    pub(crate) fn of(expr: &'a Expr) -> Option<Self> {
        let unknown = expr.unknown()?;
        let symbol = Symbol::generated("p'");
        let function = expr.replace(&unknown.expr(), &symbol.expr());
        let smooth = !function.any(&Expr::is_switch) && !function.is_undefined();
        smooth.then_some(Self {
            unknown,
            symbol,
            function,
        })
    }

    pub(crate) fn ends(&self) -> [Rational; 2] {
        [self.unknown.from.clone(), self.unknown.to.clone()]
    }

    pub(crate) fn at(&self, value: &Rational) -> Expr {
        self.function.subs(&self.symbol, &value.into())
    }

    /// The real part of the derivative, where the function is analytic on the closed interval.
    fn slope(&self) -> Option<Ball> {
        let all = Ball::between(&self.unknown.from, &self.unknown.to, PREC);
        let program = super::Program::new(&self.function, std::slice::from_ref(&self.symbol));
        Some(program.taylor(&[all.into()], 2)?.get(1)?.re())
    }
}

impl Expr {
    /// A constant strictly between `from` and `to`, for `from < to`.
    pub(crate) fn between(name: &str, from: &Rational, to: &Rational) -> Expr {
        assert!(from < to, "an unknown needs an interval that is not empty");
        Unknown {
            name: name.into(),
            from: from.clone(),
            to: to.clone(),
        }
        .expr()
    }

    /// The expression at one typical value of its unknown, to guide a search.
    pub(crate) fn at_middle(&self) -> Expr {
        self.unknown().map_or_else(
            || self.clone(),
            |unknown| self.replace(&unknown.expr(), &unknown.middle().into()),
        )
    }

    fn unknown(&self) -> Option<&Unknown> {
        match self.node() {
            Node::Unknown(unknown) => Some(unknown),
            _ => self
                .children()
                .into_iter()
                .find(|child| child.has_unknown())?
                .unknown(),
        }
    }

    /// The strict sign that a constant has for every value of its unknown, where a ball is too
    /// coarse to show it: by its factors, or by its ends if it is monotone.
    pub(super) fn sign_throughout(&self, known_real: bool) -> Option<Ordering> {
        let by_shape = match self.node() {
            Node::Mul(factors) => factors.iter().try_fold(Ordering::Greater, |all, factor| {
                let sign = factor.sign().filter(|sign| sign.is_ne())?;
                Some(if sign.is_lt() { all.reverse() } else { all })
            }),
            Node::Pow(base, exponent) => match base.sign() {
                Some(Ordering::Greater) if exponent.is_real() => Some(Ordering::Greater),
                Some(Ordering::Less) => exponent.as_int().map(|n| (1 - 2 * (n & 1)).cmp(&0)),
                _ => None,
            },
            Node::Call(Func::Gamma, args) => args[0].sign().filter(|sign| sign.is_gt()),
            _ => None,
        };
        by_shape.or_else(|| {
            let varying = Dependence::of(self).filter(|_| known_real || self.is_real())?;
            varying.slope().filter(|slope| !slope.contains_zero())?;
            let at = |end| varying.at(end).sign_of_real();
            let (first, last) = (at(&varying.unknown.from)?, at(&varying.unknown.to)?);
            (first != last.reverse()).then_some(first.then(last))
        })
    }

    /// Encloses the real part of a constant for all values of its unknown: between its ends if it
    /// is monotone, and otherwise by the mean value theorem.
    pub(crate) fn values_throughout(&self) -> Ball {
        let prec = PREC + 2 * self.height().min(1 << 12);
        let plain = evaluate(self, prec).re();
        let sharper = Dependence::of(self).and_then(|varying| {
            let (slope, Unknown { from, to, .. }) = (varying.slope()?, varying.unknown);
            let at = |value: &Rational| evaluate(&varying.at(value), prec).re();
            if !slope.contains_zero() {
                return Some(at(from).hull(&at(to)));
            }
            let middle = varying.unknown.middle();
            let offset = Ball::between(from, to, prec) - Ball::from_rational(&middle, prec);
            Some(at(&middle) + slope * offset)
        });
        let is_sharper =
            |ball: &Ball| !plain.is_finite() || ball.radius().is_below(&plain.radius());
        sharper
            .filter(|ball| ball.is_finite() && is_sharper(ball))
            .unwrap_or(plain)
    }

    /// Whether the form is A + B·x, with A, B and every condition free of x.
    pub(crate) fn is_affine(&self, x: &Symbol) -> bool {
        match self.node() {
            _ if !self.has(x) => true,
            Node::Sym(_) => true,
            Node::Add(terms) => terms.iter().all(|term| term.is_affine(x)),
            Node::Mul(factors) => {
                let mut varying = factors.iter().filter(|factor| factor.has(x));
                varying.next().is_some_and(|only| only.is_affine(x)) && varying.next().is_none()
            }
            Node::If(_, tested, then, otherwise) => {
                !tested.has(x) && then.is_affine(x) && otherwise.is_affine(x)
            }
            _ => false,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formula::Scope;
    use crate::formula::local::{self, Limit, Place};

    fn on(text: &str, from: i32, to: i32) -> Expr {
        let unknown = Expr::between("a", &from.into(), &to.into());
        Scope::default().with("a", unknown).expr(text).unwrap()
    }

    #[test]
    fn a_sign_is_strict_and_holds_on_the_whole_open_interval() {
        assert_eq!(on("2 - a", 0, 2).sign(), Some(Ordering::Greater));
        assert_eq!(on("a*(a - 2)", 0, 2).sign(), Some(Ordering::Less));
        assert_eq!(on("2/a - 1", 2, 3).sign(), Some(Ordering::Less));
        assert_eq!(
            on("(a+1)^2 - a^2 - 2*a - 1", 0, 2).sign(),
            Some(Ordering::Equal)
        );
        for text in ["2 - a", "(a - 1)^2", "a^2 - 3*a + 1", "cos(2*a)"] {
            assert_eq!(on(text, 0, 3).sign(), None, "{text}");
        }
    }

    #[test]
    fn a_singular_value_does_not_cancel() {
        let lowered = |text, from: i32| {
            let unknown = Expr::between("a", &from.into(), &3.into());
            Scope::default()
                .with("a", unknown)
                .expr(text)
                .ok()
                .filter(|e| !e.is_undefined())
        };
        for text in [
            "(a - 1)/(a - 1)",
            "gamma(a - 1)/gamma(a - 1)",
            "0*log(a - 1)",
        ] {
            assert!(lowered(text, 0).is_none(), "{text}");
            assert!(lowered(text, 1).is_some(), "{text}");
        }
    }

    #[test]
    fn a_limit_must_be_the_same_for_every_value() {
        let limit =
            |text, from, to| local::limit(&on(text, from, to), &Symbol::r(), &Place::origin());
        assert_eq!(limit("r + r^a", 2, 3), Some(Limit::Finite(Expr::int(0))));
        assert_eq!(limit("r + r^a", -1, 3), None);
        assert_eq!(limit("r^a", -1, 1), None);
        assert_eq!(limit("1 + a/r", -1, 1), None);
    }
}
