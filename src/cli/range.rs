//! `range`.

use super::args::{Common, Range};
use super::{Status, console, files, threads};
use crate::audit::region::Question;
use crate::report::range::RangeReport;
use crate::report::region::RegionReport;
use crate::{Error, Formula};

pub(super) fn range(args: &Range, common: &Common) -> Result<Status, Error> {
    let formula = args.reading.formula(&args.formula)?;
    let Some(within) = args.within.clone() else {
        return region(formula, args, common);
    };
    let (Some(dim), Some(subject)) = (args.dim.0, &args.name) else {
        return Err(Error::new(
            "--within needs --for NAME and a number for --dim",
        ));
    };
    let (model, name, options) = (formula.clone(), subject.clone(), common.options());
    let search = move || {
        crate::range(
            &model,
            dim,
            &name,
            within.each_ref().map(String::as_str),
            &options,
        )
    };
    let Some(found) =
        console::with_progress("searching", |_| threads::only_job(common.timeout, search))?
    else {
        console::tell(threads::OVERDUE);
        return Ok(Status::Undecided);
    };
    let found = found?;
    console::report(&RangeReport::new(&formula, dim, subject, &found), common)?;
    Ok(if found.is_complete() {
        Status::Yes
    } else {
        Status::Undecided
    })
}

fn region(formula: Formula, args: &Range, common: &Common) -> Result<Status, Error> {
    let question = Question {
        formula,
        dim: args.dim.0,
        subject: args.name.clone(),
        given: args.given.clone(),
    }
    .completed()?;
    let (asked, options) = (question.clone(), common.options());
    let search = move || {
        let budget = options.budget();
        asked
            .region(&budget)
            .map_err(|why| match budget.timed_out() {
                true => threads::OVERDUE.into(),
                false => why,
            })
    };
    let found = console::with_progress("searching", |_| threads::only_job(common.timeout, search))?
        .unwrap_or_else(|| Err(threads::OVERDUE.into()));
    match (&args.certificate, &found) {
        (Some(path), Ok(region)) => files::write(path, &region.proof.certificate().to_json())?,
        (Some(path), Err(_)) => console::tell(format_args!(
            "there is no proof, so {} was not written",
            path.display()
        )),
        (None, _) => {}
    }
    console::report(&RegionReport::new(&question, &found), common)?;
    Ok(found.map_or(Status::Undecided, |_| Status::Yes))
}
