//! `range`.

use std::path::PathBuf;

use clap::Args;

use super::args::{Common, Reading, dimension};
use super::{Status, console, files, threads, watchdog};
use crate::audit::region::Question;
use crate::formula::clean_beside;
use crate::report::range::RangeReport;
use crate::report::region::RegionReport;
use crate::{Error, Formula};

#[derive(Debug, Args)]
#[command(after_help = "\
Examples:
  bochner range 'exp(-r) - b*exp(-r^2)' --dim 1 --for b --within 0..1
  bochner range 'exp(-r/a)*cos(b*r)' --set a=2 --dim 3 --for b --within -1..1
  bochner range 'r^a' --variogram --dim 2 --for a --within 0..3
  bochner range 'A*exp(-a*r) - B*exp(-b*r)'")]
pub(super) struct Range {
    /// The model, a function of the distance r, the time lag t or the coordinates x1, x2, ...
    #[arg(allow_hyphen_values = true)]
    formula: String,
    /// The dimension of space, from 1 to 1,000, or `any` for a formula in d
    #[arg(long, value_name = "D", default_value = "any", value_parser = space, allow_negative_numbers = true)]
    dim: Space,
    /// The parameter that varies, or that the region is solved for
    #[arg(long = "for", value_name = "NAME")]
    name: Option<String>,
    /// The values to examine, both ends included; without it, the region is given as a formula
    #[arg(long, value_name = "A..B", value_parser = bounds, allow_hyphen_values = true)]
    within: Option<[String; 2]>,
    /// Assume this, in place of positive rates, scales and weights; repeat for each condition
    #[arg(
        long,
        value_name = "CONDITION",
        allow_hyphen_values = true,
        conflicts_with = "within"
    )]
    given: Vec<String>,
    /// Save the region's proof, for `bochner recheck`
    #[arg(long, value_name = "FILE", conflicts_with = "within")]
    certificate: Option<PathBuf>,
    #[command(flatten)]
    reading: Reading,
}

/// One dimension, or with `None` every one.
#[derive(Clone, Copy, Debug)]
struct Space(Option<u32>);

pub(super) fn range(args: &Range, common: &Common) -> Result<Status, Error> {
    let formula = args.reading.formula(&args.formula)?;
    let (formula, subject) = match &args.name {
        Some(name) => formula
            .with_parameter(name)
            .map(|own| (own.0, Some(own.1)))?,
        None => (formula, None),
    };
    let Some(within) = args.within.clone() else {
        return region(formula.into_family()?, subject, args, common);
    };
    let (Some(dim), Some(subject)) = (args.dim.0, &subject) else {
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

fn region(
    formula: Formula,
    subject: Option<String>,
    args: &Range,
    common: &Common,
) -> Result<Status, Error> {
    let given = args
        .given
        .iter()
        .map(|text| clean_beside(Some(&formula), text));
    let given = given
        .collect::<Result<_, _>>()
        .map_err(|error| error.within("--given"))?;
    let question = Question {
        formula,
        dim: args.dim.0,
        subject,
        given,
    };
    let question = watchdog::reading("the formula", || question.completed())?;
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

fn space(text: &str) -> Result<Space, Error> {
    let dim = (text.trim() != "any").then(|| dimension(text));
    dim.transpose().map(Space)
}

fn bounds(text: &str) -> Result<[String; 2], Error> {
    let ends = text.split_once("..").filter(|(_, to)| !to.starts_with('.'));
    let (from, to) = ends.ok_or_else(|| Error::new("expected A..B, such as 0..2.5"))?;
    Ok([from.into(), to.into()])
}
