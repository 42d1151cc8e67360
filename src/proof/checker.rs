//! What all rules share: the budget, the account of the proof so far, and rejection.

use std::collections::BTreeSet;
use std::fmt;

use super::Theorem;
use super::opinion::Lemma;
use crate::Error;
use crate::budget::Budget;
use crate::crosscheck::Objection;
use crate::formula::{Defined, Expr};

/// Longer formulas are shortened in the account of a proof.
const SHOWN_CHARACTERS: usize = 120;
const QUOTED_CHARACTERS: usize = 1000;

/// Why the checker did not accept a certificate.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rejection {
    reason: String,
    cause: Cause,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Cause {
    Certificate,
    Time,
    Veto,
}

pub(crate) type Checked<T = ()> = Result<T, Rejection>;

impl Rejection {
    pub(crate) fn new(reason: impl fmt::Display) -> Self {
        Self {
            reason: reason.to_string(),
            cause: Cause::Certificate,
        }
    }

    pub(super) fn after(mut self, budget: &Budget) -> Self {
        if budget.timed_out() {
            self = Self {
                reason: "the time ran out".into(),
                cause: Cause::Time,
            };
        }
        self
    }

    /// Whether the checker ran out of time, which says nothing against the certificate.
    pub fn timed_out(&self) -> bool {
        self.cause == Cause::Time
    }

    /// Whether the rules accepted the certificate and the second opinion contradicted them. That is
    /// a bug in this library, and leaves the statement undecided.
    pub fn vetoed(&self) -> bool {
        self.cause == Cause::Veto
    }
}

impl From<Objection> for Rejection {
    fn from(Objection(why): Objection) -> Self {
        Self {
            reason: format!(
                "the second opinion contradicts the proof: {why}. This is a bug in bochner; please report it"
            ),
            cause: Cause::Veto,
        }
    }
}

impl From<Error> for Rejection {
    fn from(error: Error) -> Self {
        Self::new(error.message())
    }
}

impl fmt::Display for Rejection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.reason)
    }
}

impl std::error::Error for Rejection {}

/// Rejects unless the hypothesis holds.
pub(crate) fn ensure(holds: bool, otherwise: &str) -> Checked {
    if holds {
        Ok(())
    } else {
        Err(Rejection::new(otherwise))
    }
}

/// The value, or a rejection where it could not be had.
pub(crate) fn need<T>(value: Option<T>, otherwise: &str) -> Checked<T> {
    value.ok_or_else(|| Rejection::new(otherwise))
}

/// The gate for a function that a certificate brings in.
pub(crate) fn defined(function: &Expr, dim: Option<u32>) -> Checked<Defined> {
    need(
        Defined::new(function, dim),
        "a function in the proof is not proved to be defined",
    )
}

/// Whether a constant is proved to be at least 0.
pub(crate) fn at_least_zero(constant: &Expr) -> bool {
    constant.sign().is_some_and(|sign| sign.is_ge())
}

/// A formula, cut short if it would not fit a line.
pub(crate) fn brief(expr: &Expr) -> String {
    cut_short(expr, SHOWN_CHARACTERS)
}

/// A formula for a symbolic proof, which is read on a page and has room for more.
pub(crate) fn quoted(expr: &Expr) -> String {
    cut_short(expr, QUOTED_CHARACTERS)
}

fn cut_short(expr: &Expr, most: usize) -> String {
    let text = expr.to_string();
    match text.char_indices().nth(most) {
        Some((end, _)) => format!("{} ...", &text[..end]),
        None => text,
    }
}

/// The state of one run of the checker.
pub(crate) struct Checker<'a> {
    pub(super) budget: &'a Budget,
    pub(super) steps: Vec<String>,
    pub(super) theorems: BTreeSet<Theorem>,
    pub(super) lemmas: Vec<Lemma>,
    depth: usize,
}

impl<'a> Checker<'a> {
    pub(crate) fn new(budget: &'a Budget) -> Self {
        Self {
            budget,
            steps: Vec::new(),
            theorems: BTreeSet::new(),
            lemmas: Vec::new(),
            depth: 0,
        }
    }

    pub(super) fn spend(&self, work: u64) -> Checked {
        need(
            self.budget.spend(work),
            "checking takes more work than is allowed",
        )
    }

    /// Adds a line to the account of the proof.
    pub(super) fn say(&mut self, step: impl fmt::Display) {
        self.steps
            .push(format!("{}{step}", "  ".repeat(self.depth)));
    }

    pub(super) fn cite(&mut self, theorem: Theorem) {
        self.theorems.insert(theorem);
    }

    /// Checks a premise, whose lines are indented.
    pub(super) fn premise<T>(&mut self, check: impl FnOnce(&mut Self) -> Checked<T>) -> Checked<T> {
        self.spend(1)?;
        self.depth += 1;
        let result = check(self);
        self.depth -= 1;
        result
    }
}
