//! What `simulate` and `validate` share: no figure is computed from a model not proved valid.

use super::args::Common;
use super::{Status, check, console, threads};
use crate::budget::Budget;
use crate::experiment::Sites;
use crate::report::check::CheckReport;
use crate::report::experiment::Unfinished;
use crate::{Error, Formula};

/// Decides a model for these sites. Unless it is valid, the verdict is printed, and `Err` says how
/// the command ends.
pub(super) fn admit(
    formula: &Formula,
    sites: &Sites,
    common: &Common,
) -> Result<Result<CheckReport, Status>, Error> {
    match_time(formula, sites)?;
    let search = check::search(formula, sites.dim, common);
    let verdict =
        console::with_progress("searching", |_| threads::only_job(common.timeout, search))?;
    let verdict = verdict.unwrap_or_else(check::overdue)?;
    let report = CheckReport::new(formula, sites.dim, &verdict);
    if verdict.is_valid() {
        return Ok(Ok(report));
    }
    console::report(&report, common)?;
    let fault = match verdict.is_invalid() {
        true => "invalid",
        false => "not known to be valid",
    };
    console::tell(format_args!("refused: the model is {fault}"));
    Ok(Err(check::status(&verdict)))
}

fn match_time(formula: &Formula, sites: &Sites) -> Result<(), Error> {
    let in_space = || Sites {
        dim: sites.dim,
        has_time: false,
        points: (sites.points.iter())
            .map(|point| point[..sites.dim as usize].to_vec())
            .collect(),
    };
    match (formula.mentions("t"), sites.has_time) {
        (true, false) => Err(Error::new(
            "the model has `t`, and the points have no time; name its column with --time",
        )),
        (false, true) if in_space().repeated().is_some() => Err(Error::new(
            "some points differ in time alone, and the model has no `t` to tell them apart",
        )),
        _ => Ok(()),
    }
}

/// Runs the work on the matrices. `None`, once that is reported, if the time ran out.
pub(super) fn compute<T: Send + 'static>(
    doing: &'static str,
    common: &Common,
    work: impl FnOnce(&Budget) -> Result<T, Error> + Send + 'static,
) -> Result<Option<T>, Error> {
    let options = common.options();
    let job = move || {
        let budget = options.budget();
        let result = work(&budget);
        (result.is_ok() || !budget.timed_out()).then_some(result)
    };
    let result = console::with_progress(doing, |_| threads::only_job(common.timeout, job))?;
    let result = result.flatten().transpose()?;
    if result.is_none() {
        console::report(&Unfinished::new(doing), common)?;
    }
    Ok(result)
}

pub(super) fn finite(text: &str) -> Result<f64, Error> {
    let number = text.trim().parse().ok().filter(|x: &f64| x.is_finite());
    number.ok_or_else(|| Error::new("expected a number, such as 2.5"))
}
