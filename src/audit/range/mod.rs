//! The values of one parameter for which a model is valid.
//!
//! Single values are decided first, ever closer to each change of verdict. The intervals between
//! values that agree are then covered. Nothing is claimed here: the claims are the checker's.

mod cover;
mod survey;
mod values;

use std::time::Instant;

use rug::Rational;

use crate::budget::{Budget, partway};
use crate::formula::{Expr, evaluate};
use crate::proof::{Line, Proved};
use crate::search::simple::decimal_between;
use crate::{Error, Formula, Options, limits};
use survey::{Sample, Survey};

/// The work of locating the changes of verdict, and of covering what lies between them.
const SURVEY_WORK: u64 = 1_500_000_000;
const COVER_WORK: u64 = 600_000_000;

/// An interval of a parameter's values, with exact ends. It may be a single value.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stretch {
    ends: [Rational; 2],
    closed: [bool; 2],
}

impl Stretch {
    /// The lower end.
    pub fn from(&self) -> &Rational {
        &self.ends[0]
    }

    /// The upper end.
    pub fn to(&self) -> &Rational {
        &self.ends[1]
    }

    /// Whether `value` lies in the interval. Each end may or may not.
    pub fn contains(&self, value: &Rational) -> bool {
        (self.from() < value || (self.closed[0] && self.from() == value))
            && (value < self.to() || (self.closed[1] && self.to() == value))
    }
}

/// A parameter's values by verdict. Each list increases, and each value is in exactly one.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ParameterRange {
    valid: Vec<Stretch>,
    invalid: Vec<Stretch>,
    undecided: Vec<Stretch>,
    notes: Vec<String>,
    complete: bool,
}

impl ParameterRange {
    /// The intervals on which every value is proved to give a valid model.
    pub fn valid(&self) -> &[Stretch] {
        &self.valid
    }

    /// The intervals on which every value is proved to give an invalid model.
    pub fn invalid(&self) -> &[Stretch] {
        &self.invalid
    }

    /// The rest: slivers around each boundary, values at which the formula is undefined, and
    /// whatever could not be proved.
    pub fn undecided(&self) -> &[Stretch] {
        &self.undecided
    }

    /// What was seen at single values in the undecided intervals, but for the slivers.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Whether nothing but slivers is undecided: each narrower than a millionth of its distance
    /// from 0, or than a billionth of the interval examined.
    pub fn is_complete(&self) -> bool {
        self.complete
    }
}

/// Finds for which values of the parameter `name`, between two constants and at them, `formula` is
/// a valid covariance, or variogram, in `dim` dimensions.
/// A bound that is not rational is rounded outward.
///
/// ```
/// use bochner::{Formula, Options, range};
///
/// let model = Formula::parse("exp(-r) - b*exp(-r^2)")?;
/// let found = range(&model, 1, "b", ["0", "1"], &Options::default())?;
/// let (valid, invalid) = (&found.valid()[0], &found.invalid()[0]);
/// assert!(*valid.from() == 0 && *valid.to() > 0.597194678);
/// assert!(*invalid.from() < 0.597194679 && *invalid.to() == 1);
/// # Ok::<(), bochner::Error>(())
/// ```
///
/// # Errors
///
/// If `name` is not the one parameter without a value, the bounds are not real and increasing, or
/// the formula is undefined at every value tried.
pub fn range(
    formula: &Formula,
    dim: u32,
    name: &str,
    within: [&str; 2],
    options: &Options,
) -> Result<ParameterRange, Error> {
    limits::dimension(dim)?;
    let (formula, name) = &formula.clone().with_parameter(name)?;
    let name = name.as_str();
    formula.settled()?;
    if formula.values().any(|(set, _)| set == name) {
        return Err(Error::new(format!(
            "`{name}` is to vary, so it cannot also be set"
        )));
    }
    if !formula.parameters().contains(&name) {
        return Err(Error::new(format!("the formula has no parameter `{name}`")));
    }
    let ends = [bound(within[0], -1)?, bound(within[1], 1)?];
    if ends[0] >= ends[1] {
        return Err(Error::new("the lower bound must be below the upper one"));
    }
    let deadline = options.budget().deadline();
    let sooner = partway(deadline, 2.0 / 3.0);
    let line = Line::new(formula, name, dim);
    let mut survey = Survey::new(&line, &ends, &Budget::until(SURVEY_WORK, sooner))?;
    let was_cut_short = sooner.is_some_and(|end| end <= Instant::now());
    let budget = Budget::until(COVER_WORK, deadline);
    cover::cover(&mut survey, &budget);
    let mut found = partition(&survey, name);
    if !found.complete && (was_cut_short || budget.timed_out()) {
        found.notes.push("The time ran out.".into());
    }
    Ok(found)
}

/// A bound as a rational: itself, or a short decimal just `outward` of it.
fn bound(text: &str, outward: i32) -> Result<Rational, Error> {
    let place = |error: Error| error.within("a bound");
    let exact = Expr::pasted_constant(text).map_err(place)?;
    let value = evaluate(&exact, 256).to_real();
    let unfit = || {
        Error::new(format!(
            "the bound `{}` must be real, and 0 or between 1e-100 and 1e100 in size",
            text.trim()
        ))
    };
    if !exact.is_zero() && (value.contains_zero() || !(-333.0..=334.0).contains(&value.log2())) {
        return Err(unfit());
    }
    if let Some(rational) = exact.as_rational() {
        return Ok(rational.clone());
    }
    let (lo, hi) = value.rational_bounds().ok_or_else(unfit)?;
    let near = if outward < 0 { lo } else { hi };
    let far = &near + (near.clone().abs() >> 40u32) * outward;
    let [lo, hi] = [near.clone().abs(), far.abs()];
    Ok(decimal_between((&lo).min(&hi), (&lo).max(&hi)) * near.signum())
}

/// Joins what was proved, and lists the rest as undecided.
fn partition(survey: &Survey, name: &str) -> ParameterRange {
    let points = survey.samples.values().filter_map(Sample::proved);
    let mut parts: Vec<&Proved> = points.chain(&survey.cells).collect();
    parts.sort_by_key(|part| part.ends());
    let mut joined: Vec<Proved> = Vec::new();
    for part in parts {
        match joined.last_mut() {
            Some(last) if part.ends()[1] < last.ends()[1] => {
                assert_eq!(part.is_valid(), last.is_valid(), "two proofs conflict")
            }
            Some(last) => match last.joined(part) {
                Some(union) => *last = union,
                None => joined.push(part.clone()),
            },
            None => joined.push(part.clone()),
        }
    }
    joined.retain(|part| survey.line.vet(part).is_ok());
    // A lone value among like ones says no more than the note on its interval does.
    joined.retain(|part| part.ends()[0] < part.ends()[1] || survey.stands_out(&part.ends()[0]));

    let mut found = ParameterRange::default();
    let (mut reached, mut is_claimed) = (&survey.ends[0], false);
    let mut leave = |ends: [&Rational; 2], closed: [bool; 2]| {
        if ends[0] < ends[1] || closed == [true; 2] {
            found.undecided.push(Stretch {
                ends: ends.map(Rational::clone),
                closed,
            });
        }
    };
    for part in &joined {
        let (ends, closed) = (part.ends(), part.closed());
        leave([reached, &ends[0]], [!is_claimed, !closed[0]]);
        (reached, is_claimed) = (&ends[1], closed[1]);
        let list = if part.is_valid() {
            &mut found.valid
        } else {
            &mut found.invalid
        };
        list.push(Stretch {
            ends: ends.clone(),
            closed,
        });
    }
    leave([reached, &survey.ends[1]], [!is_claimed, true]);

    let whole = Rational::from(&survey.ends[1] - &survey.ends[0]);
    let is_sliver = |gap: &Stretch| {
        let width = Rational::from(gap.to() - gap.from()) * 1_000_000u32;
        width < gap.to().clone().abs().min(gap.from().clone().abs()) || width * 1_000u32 < whole
    };
    found.complete = found.undecided.iter().all(is_sliver);
    let notes = found
        .undecided
        .iter()
        .flat_map(|gap| survey.notes(gap, name, is_sliver(gap)));
    let veto = survey.line.veto();
    let veto = veto.map(|veto| format!("A proof was found, but {veto}."));
    found.notes = veto.into_iter().chain(notes).collect();
    found
}
