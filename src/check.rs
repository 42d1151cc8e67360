//! From a formula to a verdict: the search proposes, and the checker decides.

use std::time::{Duration, Instant};

use crate::budget::Budget;
use crate::formula::local::Limit;
use crate::formula::{Flaw, Profile};
use crate::proof::{Argument, Dim};
use crate::search::Witnesses;
use crate::{Certificate, Error, Formula, Proof, Rejection, Verdict, search};

/// The work of one search. It is counted, not timed, so that verdicts are reproducible.
const SEARCH_WORK: u64 = 400_000_000;

/// Settings for a search.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    timeout: Duration,
    /// When the work on all models together ends.
    deadline: Option<Instant>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            timeout: Self::DEFAULT_TIMEOUT,
            deadline: None,
        }
    }
}

impl Options {
    pub(crate) const DEFAULT_TIMEOUT: Duration = Duration::from_secs(30);

    /// Ends the work on one model after this long, as undecided. The default is 30 seconds.
    #[must_use]
    pub fn timeout(mut self, timeout: Duration) -> Self {
        self.timeout = timeout;
        self
    }

    /// Ends the work on all models together after this long, counted from now.
    pub(crate) fn in_all(mut self, time: Duration) -> Self {
        self.deadline = Instant::now().checked_add(time);
        self
    }

    /// A budget that only the timeout ends.
    pub(crate) fn budget(&self) -> Budget {
        let own = Instant::now().checked_add(self.timeout);
        Budget::until(u64::MAX, own.into_iter().chain(self.deadline).min())
    }
}

/// Decides whether `formula` is a valid covariance in `dim` dimensions.
///
/// ```
/// use bochner::{Formula, Options, check};
///
/// let model = Formula::parse("30.1*exp(-5.33*r^2) - 29.1*exp(-5.01*r^2)")?;
/// assert!(check(&model, 1, &Options::default())?.is_valid());
/// assert!(check(&model, 3, &Options::default())?.is_invalid());
/// # Ok::<(), bochner::Error>(())
/// ```
///
/// # Errors
///
/// If a parameter has no value, or the formula is undefined, unbounded or not real somewhere.
pub fn check(formula: &Formula, dim: u32, options: &Options) -> Result<Verdict, Error> {
    check_within(formula, dim, &options.budget())
}

pub(crate) fn check_within(formula: &Formula, dim: u32, budget: &Budget) -> Result<Verdict, Error> {
    settle(formula, dim, Witnesses::Best, budget)
}

/// As [`check_within`], but content with the first witness that is found.
pub(crate) fn verdict_within(
    formula: &Formula,
    dim: u32,
    budget: &Budget,
) -> Result<Verdict, Error> {
    settle(formula, dim, Witnesses::Any, budget)
}

fn settle(
    formula: &Formula,
    dim: u32,
    wanted: Witnesses,
    budget: &Budget,
) -> Result<Verdict, Error> {
    let found = if formula.is_isotropic_covariance() {
        let profile = Profile::new(&formula.model(dim)?).map_err(|flaw| match flaw {
            Flaw::NotReal(_) if formula.mentions("i") => Error::new(format!(
                "{flaw}; a complex model is written in the coordinates x1, x2, ... of the lag"
            )),
            _ => flaw.into(),
        })?;
        if profile.origin == Some(Limit::Infinite) {
            return Err(Error::new("the formula is unbounded near r = 0"));
        }
        budget.share(SEARCH_WORK, |budget| {
            search::decide(&profile, dim, wanted, budget)
        })
    } else {
        let model = formula.field(dim)?;
        model.inspect(formula.role())?;
        let decide =
            |budget: &Budget| search::field::decide(&model, formula.role(), wanted, budget);
        budget.share(SEARCH_WORK, decide).map(Argument::Field)
    };
    let verdict = found.and_then(|argument| {
        Verdict::from_argument(formula, Dim::Of(dim), argument, budget).map_err(|rejection| {
            match rejection.vetoed() {
                true => format!("A proof was found, but {rejection}."),
                false => format!("The checker did not accept what the search found: {rejection}."),
            }
        })
    });
    Ok(verdict.unwrap_or_else(|obstacle| {
        let late = if budget.timed_out() {
            "The time ran out. "
        } else {
            ""
        };
        Verdict::undecided(format!("{late}{obstacle}"))
    }))
}

/// Replays a certificate without any search.
///
/// ```
/// use bochner::{Certificate, Formula, Options, check, recheck};
///
/// let options = Options::default();
/// let verdict = check(&Formula::parse("9*exp(-3*r) - exp(-r)")?, 2, &options)?;
/// let saved = verdict.proof().unwrap().certificate().to_json();
/// assert!(recheck(&Certificate::from_json(&saved)?, &options).is_ok());
///
/// let altered = saved.replace("9*exp", "8.9*exp");
/// assert!(recheck(&Certificate::from_json(&altered)?, &options).is_err());
/// # Ok::<(), bochner::Error>(())
/// ```
pub fn recheck(certificate: &Certificate, options: &Options) -> Result<Proof, Rejection> {
    certificate.check(&options.budget())
}
