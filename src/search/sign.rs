//! Finding a proof that a function of one variable is non-negative, or a point where it is not.

use super::cover::{Finding, cover};
use crate::budget::Budget;
use crate::formula::{Expr, Interval, Symbol};
use crate::proof::{Checker, Sign};

pub(crate) fn nonnegative(g: &Expr, x: &Symbol, on: &Interval, budget: &Budget) -> Finding {
    let accepted = |proof: &Sign| Checker::new(budget).sign(g, x, on, proof).is_ok();
    match [Sign::Structure, Sign::Ratio].into_iter().find(accepted) {
        Some(proof) => Finding::Proved(proof),
        None => cover(g, x, on, budget),
    }
}
