//! `verify`.

use std::path::PathBuf;

use clap::Args;

use super::args::Common;
use super::{Status, console, html, supervisor};
use crate::Error;
use crate::claims::catalogue::Catalogue;
use crate::report::verify::{self as report, Summary};

#[derive(Debug, Args)]
#[command(after_help = "\
Examples:
  bochner verify
  bochner verify claims.toml --html report.html
  bochner verify claims.toml --out checked --json")]
pub(super) struct Verify {
    /// Claim files; with none, the papers that are built in
    #[arg(value_name = "CLAIMS.toml")]
    files: Vec<PathBuf>,
    /// The folder for the reports
    #[arg(long, value_name = "DIR", default_value = "reports")]
    out: PathBuf,
    /// Also write the reports as one page that needs no other file
    #[arg(long, value_name = "FILE.html")]
    html: Option<PathBuf>,
}

pub(super) fn verify(args: &Verify, common: &Common) -> Result<Status, Error> {
    html::check_places(Some(&args.out), args.html.as_deref(), &args.files)?;
    let sources = supervisor::read(&args.files)?;
    let catalogue = args
        .files
        .is_empty()
        .then(Catalogue::built_in)
        .transpose()?;
    let (verified, survey) = supervisor::decide(sources, catalogue.as_ref(), common)?;
    let summary = Summary::new(&verified, survey.as_ref());
    let reports = report::files(&verified, survey.as_ref());
    let page = || report::html(&verified, survey.as_ref(), &reports);
    html::write(Some(&args.out), &reports, args.html.as_deref(), page)?;
    console::report(&summary, common)?;
    console::tell(format_args!(
        "the reports begin at {}",
        args.out.join(report::INDEX).display()
    ));
    html::announce(args.html.as_deref());
    Ok(if summary.as_expected {
        Status::Yes
    } else {
        Status::No
    })
}
