//! `verify`.

use std::path::PathBuf;

use clap::Args;

use super::args::Common;
use super::{Status, console, files};
use crate::Error;
use crate::claims::catalogue::Catalogue;
use crate::claims::{self, ClaimFile};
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
    let read = |path: &PathBuf| ClaimFile::parse(&path.display().to_string(), &files::read(path)?);
    let sources = match args.files.is_empty() {
        true => ClaimFile::built_in()?,
        false => args.files.iter().map(read).collect::<Result<_, _>>()?,
    };
    let catalogue = args
        .files
        .is_empty()
        .then(Catalogue::built_in)
        .transpose()?;
    let options = common.options();
    let (verified, survey) = console::with_progress("deciding the claims", |_| {
        let survey = || {
            catalogue
                .as_ref()
                .map(|own| own.survey(&options))
                .transpose()
        };
        rayon::join(|| claims::verify(&sources, &options), survey)
    });
    let survey = survey?;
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
