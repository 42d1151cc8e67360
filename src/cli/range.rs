//! `range`.

use super::args::{Common, Range};
use super::{Status, console, threads};
use crate::Error;
use crate::report::range::RangeReport;

pub(super) fn range(args: &Range, common: &Common) -> Result<Status, Error> {
    let formula = args.parameters.formula(&args.formula)?;
    let Some(within) = args.within.clone() else {
        return Err(Error::new(
            "--within A..B is needed, to say which values to examine",
        ));
    };
    let (model, dim, name, options) = (
        formula.clone(),
        args.dim,
        args.name.clone(),
        common.options(),
    );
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
    console::report(&RangeReport::new(&formula, dim, &args.name, &found), common)?;
    Ok(if found.is_complete() {
        Status::Yes
    } else {
        Status::Undecided
    })
}
