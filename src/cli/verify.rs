//! `verify`.

use std::path::PathBuf;

use clap::Args;

use super::args::Common;
use super::{Status, console, files, supervisor};
use crate::Error;
use crate::claims::catalogue::Catalogue;
use crate::report::verify::{self as report, Summary};

#[derive(Debug, Args)]
pub(super) struct Verify {
    /// Claim files; with none, the papers that are built in
    #[arg(value_name = "CLAIMS.toml")]
    files: Vec<PathBuf>,
    /// The folder for the reports
    #[arg(long, value_name = "DIR", default_value = "reports")]
    out: PathBuf,
}

pub(super) fn verify(args: &Verify, common: &Common) -> Result<Status, Error> {
    let sources = supervisor::read(&args.files)?;
    let catalogue = args
        .files
        .is_empty()
        .then(Catalogue::built_in)
        .transpose()?;
    let (verified, survey) = supervisor::decide(sources, catalogue.as_ref(), common)?;
    let summary = Summary::new(&verified, survey.as_ref());
    files::write_into(&args.out, &report::files(&verified, survey.as_ref()))?;
    console::report(&summary, common)?;
    console::tell(format_args!(
        "the reports begin at {}",
        args.out.join("README.md").display()
    ));
    Ok(if summary.as_expected {
        Status::Yes
    } else {
        Status::No
    })
}
