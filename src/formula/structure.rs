//! What the shape of an expression shows about its values, wherever it is defined and r > 0. Of a
//! constant that is all there is to know; a function must also pass the gate.
//! `true` is a proof; `false` means only that the shape does not show it.

use super::power::is_even;
use super::quadratic::is_semidefinite;
use super::{Expr, Func, Node, Symbol, evaluate};

impl Expr {
    pub(crate) fn is_real(&self) -> bool {
        use Func::*;
        match self.node() {
            Node::Num(_) | Node::Pi | Node::E | Node::Unknown(_) | Node::Sym(_) => true,
            Node::I | Node::Undefined => false,
            Node::Add(parts) | Node::Mul(parts) => parts.iter().all(Expr::is_real),
            Node::Pow(base, exponent) if exponent.is_integer() => base.is_real(),
            Node::Pow(base, exponent) => base.is_nonnegative() && exponent.is_real(),
            Node::If(_, _, then, otherwise) => then.is_real() && otherwise.is_real(),
            Node::Call(Abs, _) => true,
            Node::Call(..) if self.is_constant() && !self.has_unknown() => {
                evaluate(self, 64).is_real()
            }
            Node::Call(func, args) => {
                let x = &args[args.len() - 1];
                args.iter().all(Expr::is_real)
                    && match func {
                        BesselJ | BesselI => args[0].is_integer() || x.is_nonnegative(),
                        Log | Expint | BesselK | BesselY | HyperU => x.is_nonnegative(),
                        Polygamma => args[0].as_int().is_some_and(|n| n >= 0) || x.is_nonnegative(),
                        Hyp2f1 => (-x + 1).is_nonnegative(),
                        Asin | Acos => (-x + 1).is_nonnegative() && (x + 1).is_nonnegative(),
                        _ => true,
                    }
            }
        }
    }

    pub(crate) fn is_positive(&self) -> bool {
        use Func::*;
        match self.node() {
            Node::Num(q) => q.is_positive(),
            Node::Pi | Node::E => true,
            Node::Sym(symbol) => symbol.is_positive(),
            Node::Pow(base, exponent) if base.is_positive() => exponent.is_real(),
            Node::Mul(factors) if factors.iter().all(Expr::is_positive) => true,
            _ if self.is_constant() && self.has_unknown() => {
                self.sign().is_some_and(|sign| sign.is_gt())
            }
            _ if self.is_constant() => {
                let value = evaluate(self, 128);
                value.is_real() && value.re().is_positive()
            }
            Node::Add(terms) => {
                let unsure: Vec<_> = terms.iter().filter(|term| !term.is_positive()).collect();
                unsure.len() < terms.len() && unsure.into_iter().all(Expr::is_nonnegative)
            }
            Node::Call(Cosh | Erfc, args) => args[0].is_real(),
            Node::Call(Gamma | Sinh | Tanh | Atan | Erf, args) => args[0].is_positive(),
            Node::Call(Log, args) => (&args[0] - 1).is_positive(),
            Node::Call(BesselK | Expint, args) => args[0].is_real() && args[1].is_positive(),
            Node::Call(BesselI, args) => (&args[0] + 1).is_positive() && args[1].is_positive(),
            _ => false,
        }
    }

    /// Positive at r = 0 too.
    pub(crate) fn is_positive_at_every_lag(&self) -> bool {
        let r = Symbol::r();
        self.is_positive() && (!self.has(&r) || self.subs(&r, &Expr::int(0)).is_positive())
    }

    pub(crate) fn is_nonnegative(&self) -> bool {
        match self.node() {
            Node::Num(q) => !q.is_negative(),
            _ if self.is_constant() && !self.has_unknown() => self.is_positive(),
            _ if self.is_constant() && self.is_positive() => true,
            Node::Add(terms) => terms.iter().all(Expr::is_nonnegative) || is_semidefinite(self),
            Node::Mul(factors) => factors.iter().all(Expr::is_nonnegative),
            Node::Pow(base, exponent) if is_even(exponent) => base.is_real(),
            Node::Pow(base, exponent) => base.is_nonnegative() && exponent.is_real(),
            Node::Call(Func::Abs, _) => true,
            Node::Call(Func::Pos, args) => args[0].is_real(),
            Node::Call(Func::Min, args) => args.iter().all(Expr::is_nonnegative),
            _ => self.is_positive(),
        }
    }
}
