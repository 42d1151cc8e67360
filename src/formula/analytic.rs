//! Proofs that a function is analytic on a cell, so that one point speaks for all.
//!
//! On a cell, one variable lies in an interval, and each other one anywhere that its sign allows.

use super::quadratic::Quadratic;
use super::singular::Need;
use super::{Axis, Expr, Func, Interval, Node, Program, Symbol, evaluate};
use crate::arith::{Ball, CBall};

#[derive(Clone, Copy)]
pub(crate) struct Cell<'a> {
    pub(crate) variable: &'a Symbol,
    pub(crate) on: &'a Interval,
}

impl Cell<'_> {
    /// Whether the function is analytic throughout, but perhaps on a set of codimension 2.
    pub(crate) fn is_analytic(&self, f: &Expr) -> bool {
        let has_no_pole = || {
            let needs = Need::of_node(f, &Expr::clone);
            match f.node() {
                // These have no poles where their argument is positive, and no critical function
                // tells the others.
                Node::Call(Func::Gamma | Func::Polygamma, args) => {
                    self.is_positive(&args[args.len() - 1])
                }
                _ => needs.iter().all(|need| self.has_no_zero(need.subject())),
            }
        };
        f.is_constant()
            || (f.children().into_iter().all(|part| self.is_analytic(part))
                && !f.is_switch()
                && self.keeps_its_branch(f)
                && has_no_pole())
    }

    /// The same for a function that is known to be defined throughout, and so has no pole.
    pub(crate) fn is_analytic_if_defined(&self, f: &Expr) -> bool {
        !f.any(&|part| !part.is_constant() && (part.is_switch() || !self.keeps_its_branch(part)))
    }

    /// Whether the function is analytic but for poles and essential singularities. Its continuation
    /// passes round those and comes back to it, so the identity theorem still holds.
    pub(super) fn is_single_valued(&self, f: &Expr) -> bool {
        let mut parts = f.children().into_iter();
        match f.branching_operand() {
            _ if f.is_constant() => true,
            _ if f.is_switch() => false,
            Some(_) => parts.all(|part| self.is_analytic(part)) && self.keeps_its_branch(f),
            None => parts.all(|part| self.is_single_valued(part)),
        }
    }

    /// Whether an operation on analytic operands meets no branch point, and crosses no cut.
    fn keeps_its_branch(&self, node: &Expr) -> bool {
        node.branching_operand().is_none_or(|x| {
            (node.is_cut_on_the_left() && x.has_positive_real_part())
                || (self.is_real(x) && self.has_no_zero(&node.critical_function()))
        })
    }

    /// Whether a single-valued function is real, and so is every part that an equation is solved
    /// for. What is real near one point is real throughout.
    pub(super) fn is_real(&self, f: &Expr) -> bool {
        f.is_real() || {
            let (program, point) = self.sampled(f, 0, 128);
            program.has_real_constants() && program.analytic(&point).is_some()
        }
    }

    fn is_positive(&self, f: &Expr) -> bool {
        f.is_positive() || (self.has_no_zero(f) && self.value(f, 0, 128).to_real().is_positive())
    }

    /// For an analytic function.
    fn has_no_zero(&self, f: &Expr) -> bool {
        let is_round = || {
            let rank = Quadratic::new(f).and_then(|form| form.rank(None));
            rank.is_some_and(|rank| rank != Some(1))
        };
        let is_solved = || {
            f.symbols().iter().eq([self.variable])
                && self.is_real(f)
                && self.on.zeros_of_real(f, self.variable) == Some(Vec::new())
                && self.is_nonzero_somewhere(f)
        };
        match f.node() {
            _ if f.is_constant() => f.is_nonzero(),
            Node::Mul(factors) => factors.iter().all(|factor| self.has_no_zero(factor)),
            Node::Pow(base, _) => self.has_no_zero(base),
            _ => {
                f.has_positive_real_part()
                    || (-f).has_positive_real_part()
                    || is_round()
                    || is_solved()
            }
        }
    }

    pub(super) fn is_nonzero_somewhere(&self, f: &Expr) -> bool {
        let prec = 128 + 2 * f.height().min(1 << 16);
        let tries = [(0, prec), (1, prec), (2, prec), (0, prec + 2048)];
        tries
            .into_iter()
            .any(|(index, prec)| !self.value(f, index, prec).contains_zero())
    }

    /// The value at one of three points inside, which are in no simple relation to the ends.
    pub(super) fn value(&self, f: &Expr, index: usize, prec: u32) -> CBall {
        let (program, point) = self.sampled(f, index, prec);
        program.value(&point)
    }

    fn sampled(&self, f: &Expr, index: usize, prec: u32) -> (Program, Vec<CBall>) {
        let share = [41, 3, 83][index];
        let inside = match &self.on.to {
            Some(to) => &self.on.from + (to - &self.on.from) * Expr::ratio(share, 97),
            None => &self.on.from + Expr::ratio(share, 97 - share),
        };
        let symbols: Vec<Symbol> = f.symbols().into_iter().collect();
        let inside = evaluate(&inside, prec).re();
        let place = |(k, symbol): (i64, &Symbol)| {
            let anywhere = Ball::from_int(share + 14 * k, prec) / 101;
            CBall::from(match Axis::named(symbol.name()) {
                _ if symbol == self.variable => inside.clone(),
                // The point must be a lag: the coordinates' squares sum to less than r².
                Some(Axis::Coordinate(_)) => anywhere * &inside / (symbols.len() as i64 + 1).pow(2),
                _ => anywhere,
            })
        };
        let point = (1..).zip(&symbols).map(place).collect();
        (Program::new(f, &symbols), point)
    }
}
