//! `audit` and `limit`.

use std::path::PathBuf;

use clap::Args;

use super::args::{Common, Parameters, Reading, digits, dimension};
use super::{Status, console, html, threads};
use crate::audit::drawing;
use crate::report::audit::{self as report, AuditReport};
use crate::report::limit::LimitReport;
use crate::{Error, Standing};

#[derive(Debug, Args)]
#[command(after_help = "\
Examples:
  bochner audit 'exp(-r)*cos(r/2)'
  bochner audit 'exp(-r^2/(1 + abs(t)))/(1 + abs(t))'
  bochner audit 'log(1 + r)' --variogram
  bochner audit 'spherical(r/10)' --dim 4 --out spherical
  bochner audit '(1 - r/3)*exp(-r)' --html audit.html")]
pub(super) struct Audit {
    /// The model, a function of the distance r, the time lag t or the coordinates x1, x2, ...
    #[arg(allow_hyphen_values = true)]
    formula: String,
    /// Also give the verdict in this dimension, which is the value of `d` in the formula
    #[arg(long, value_name = "D", value_parser = dimension, allow_negative_numbers = true)]
    dim: Option<u32>,
    #[command(flatten)]
    reading: Reading,
    /// Write a page, plots and certificates to this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Write the page, plots and certificates as one file that needs no other
    #[arg(long, value_name = "FILE.html")]
    html: Option<PathBuf>,
}

#[derive(Debug, Args)]
#[command(after_help = "\
Examples:
  bochner limit 'exp(-r^2)' --dim 2
  bochner limit 'matern(r, 1.5)' --dim 3 --digits 50")]
pub(super) struct Limit {
    /// The base model, as a function of the distance r
    #[arg(allow_hyphen_values = true)]
    formula: String,
    /// The dimension of space, from 1 to 998
    #[arg(long, value_name = "D", value_parser = dimension, allow_negative_numbers = true)]
    dim: u32,
    #[command(flatten)]
    parameters: Parameters,
    /// Significant digits of the infimum, up to 10,000
    #[arg(long, value_name = "N", default_value_t = 20, value_parser = digits, allow_negative_numbers = true)]
    digits: u32,
}

pub(super) fn audit(args: &Audit, common: &Common) -> Result<Status, Error> {
    let formula = args.reading.formula(&args.formula)?;
    let (folder, page) = (args.out.as_deref(), args.html.as_deref());
    html::check_places(folder, page, &[])?;
    let has_files = folder.or(page).is_some();
    let (given, dim, options) = (formula.clone(), args.dim, common.options());
    let work = move || crate::audit(&given, dim, &options);
    let Some(found) =
        console::with_progress("auditing", |_| threads::only_job(common.timeout, work))?
    else {
        console::report(&AuditReport::overdue(&formula, threads::OVERDUE), common)?;
        if has_files {
            console::tell("nothing was established, so no file is written");
        }
        return Ok(Status::Undecided);
    };
    let found = found?;
    let summary = AuditReport::new(&formula, dim, &found);
    if has_files {
        let (drawn, deadline) = (found.clone(), common.options().budget().deadline());
        let work = move || drawing::draw(&drawn, dim, deadline);
        let drawing =
            console::with_progress("drawing", |_| threads::only_job(common.timeout, work))?;
        let files = report::files(&formula, &summary, &found, drawing.transpose()?.as_ref());
        html::write(folder, &files, page, || report::html(&formula, &files))?;
        if let Some(folder) = folder {
            console::tell(format_args!(
                "the page is {}",
                folder.join(report::PAGE).display()
            ));
        }
        html::announce(page);
    }
    console::report(&summary, common)?;
    Ok(if found.dimensions.is_settled() {
        Status::Yes
    } else {
        Status::Undecided
    })
}

pub(super) fn limit(args: &Limit, common: &Common) -> Result<Status, Error> {
    let formula = args.parameters.formula(&args.formula)?;
    let (base, dim, digits, options) = (formula.clone(), args.dim, args.digits, common.options());
    let work = move || crate::limit(&base, dim, digits, &options);
    let found = console::with_progress("proving", |_| threads::only_job(common.timeout, work))?
        .transpose()?;
    console::report(
        &LimitReport::new(&formula, dim, digits, found.as_ref()),
        common,
    )?;
    Ok(match found {
        Some(found) if found.reached => Status::Yes,
        Some(found)
            if found
                .hypotheses
                .iter()
                .any(|own| own.standing == Standing::Fails) =>
        {
            Status::No
        }
        _ => Status::Undecided,
    })
}
