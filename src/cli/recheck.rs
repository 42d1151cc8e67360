//! `recheck`.

use std::path::PathBuf;

use clap::Args;

use super::args::Common;
use super::{Status, console, files, threads};
use crate::proof::claim::ClaimCertificate;
use crate::report::recheck::RecheckReport;
use crate::{Certificate, Error};

#[derive(Debug, Args)]
#[command(after_help = "\
Examples:
  bochner check 'exp(-r)*cos(r)' --dim 2 --certificate proof.json
  bochner recheck proof.json")]
pub(super) struct Recheck {
    /// A proof saved by `--certificate`, `audit --out` or `verify`
    certificate: PathBuf,
}

pub(super) fn recheck(args: &Recheck, common: &Common) -> Result<Status, Error> {
    let (path, options) = (&args.certificate, common.options());
    let text = files::read(path)?;
    let replay = move || {
        if let Some(claim) = ClaimCertificate::from_json(&text) {
            return Ok(RecheckReport::of_claim(&claim?.check()));
        }
        let certificate = Certificate::from_json(&text)?;
        Ok::<_, Error>(RecheckReport::new(&crate::recheck(&certificate, &options)))
    };
    let report =
        match console::with_progress("replaying", |_| threads::only_job(common.timeout, replay))? {
            Some(report) => report.map_err(|error| error.within(path.display()))?,
            None => RecheckReport::Undecided {
                reason: threads::OVERDUE.into(),
            },
        };
    console::report(&report, common)?;
    Ok(match report {
        RecheckReport::Holds { .. } | RecheckReport::ClaimHolds { .. } => Status::Yes,
        RecheckReport::Rejected { .. } => Status::No,
        RecheckReport::Undecided { .. } => Status::Undecided,
    })
}
