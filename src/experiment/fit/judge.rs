//! Parameters as short decimals, and the checker's verdict on the model with exactly those.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;

use super::criterion::Criterion;
use crate::budget::Budget;
use crate::check::verdict_within;
use crate::{Error, Formula, Verdict};

/// The digits of a point that the search asks about, and the fewest of a result that is not round.
const DIGITS: usize = 8;
const FEWEST_DIGITS: usize = 4;
/// The work for one question, and how many the search may ask.
const WORK: u64 = 20_000_000;
const QUESTIONS: usize = 2_000;

/// The shortest decimal that reads back as `value`.
pub(crate) fn decimal(value: f64) -> String {
    match value == 0.0 || (1e-4..1e9).contains(&value.abs()) {
        true => format!("{}", value + 0.0),
        false => format!("{value:e}"),
    }
}

/// `value` to so many significant digits.
pub(crate) fn rounded(value: f64, digits: usize) -> f64 {
    (format!("{value:.*e}", digits - 1).parse()).unwrap_or(value)
}

pub(super) struct Judge<'a> {
    formula: &'a Formula,
    dim: u32,
    budget: &'a Budget,
    /// The answer for each model that was asked about.
    answers: RefCell<HashMap<String, Option<Verdict>>>,
    allowance: Cell<usize>,
}

impl<'a> Judge<'a> {
    pub(super) fn new(formula: &'a Formula, dim: u32, budget: &'a Budget) -> Self {
        Self {
            formula,
            dim,
            budget,
            answers: RefCell::default(),
            allowance: QUESTIONS.into(),
        }
    }

    pub(super) fn is_spent(&self) -> bool {
        self.allowance.get() == 0 || self.budget.spend(0).is_none()
    }

    /// The verdict on the model with these values, if a modest search proves it valid.
    pub(super) fn proof(&self, values: &[f64]) -> Option<Verdict> {
        let model = with_values(self.formula, values).ok()?;
        let decide = || {
            (!self.is_spent()).then_some(())?;
            self.allowance.set(self.allowance.get() - 1);
            let decide = |budget: &Budget| verdict_within(&model, self.dim, budget);
            self.budget
                .share(WORK, decide)
                .ok()
                .filter(Verdict::is_valid)
        };
        let mut answers = self.answers.borrow_mut();
        answers
            .entry(model.to_string())
            .or_insert_with(decide)
            .clone()
    }

    pub(super) fn admits(&self, values: &[f64]) -> bool {
        self.proof(&as_asked(values)).is_some()
    }
}

/// The values that [`Judge::admits`] puts to the checker.
pub(super) fn as_asked(values: &[f64]) -> Vec<f64> {
    values.iter().map(|x| rounded(*x, DIGITS)).collect()
}

/// The formula with these values for its free parameters, in their order.
pub(super) fn with_values(formula: &Formula, values: &[f64]) -> Result<Formula, Error> {
    let mut pairs = formula.parameters().into_iter().zip(values);
    pairs.try_fold(formula.clone(), |model, (name, value)| {
        model.set(name, &decimal(*value))
    })
}

/// Gives each value in turn the fewest digits that `accepts` allows, and that raise the criterion
/// by at most `slack` in all.
pub(super) fn shorten(
    values: &[f64],
    criterion: &Criterion,
    slack: f64,
    accepts: impl Fn(&[f64]) -> bool,
) -> Vec<f64> {
    let mut values = as_asked(values);
    let least = criterion.at(&values, false);
    for index in 0..values.len() {
        let (value, now) = (values[index], criterion.at(&values, false));
        // A round number, such as an exponent of 2 or no nugget, must cost next to nothing.
        let round = (1..FEWEST_DIGITS).map(|digits| rounded(value, digits));
        let round = std::iter::once(0.0).chain(round);
        let plain = (FEWEST_DIGITS..DIGITS).flat_map(|digits| {
            // At a boundary only one of the two neighbours is valid.
            let nearest = rounded(value, digits);
            let unit = 10f64.powf(value.abs().log10().floor() + 1.0 - digits as f64);
            let other = nearest + unit.copysign(value - nearest);
            [nearest, rounded(other, digits)]
        });
        let choices = (round.map(|choice| (choice, now + slack / 100.0)))
            .chain(plain.map(|choice| (choice, least + slack)));
        let shorter = choices.into_iter().find_map(|(choice, most)| {
            let mut changed = values.clone();
            changed[index] = choice;
            (criterion.at(&changed, false) <= most && accepts(&changed)).then_some(changed)
        });
        values = shorter.unwrap_or(values);
    }
    values
}
