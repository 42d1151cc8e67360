//! `check` and `recheck`.

use std::path::Path;

use rayon::prelude::*;

use super::args::{Check, Common, Recheck};
use super::{Status, console, files, model_list, threads};
use crate::proof::claim::ClaimCertificate;
use crate::report::check::{CheckReport, ListReport, RowReport};
use crate::report::recheck::RecheckReport;
use crate::{Certificate, Error, Formula, Verdict};

pub(super) fn check(args: &Check, common: &Common) -> Result<Status, Error> {
    match (&args.file, &args.formula, args.dim) {
        (Some(path), ..) => check_list(path, args, common),
        (None, Some(text), Some(dim)) => check_one(text, dim, args, common),
        _ => Err(Error::new("give a formula and --dim, or --file")),
    }
}

impl Check {
    fn read(&self, formula: Formula) -> Formula {
        if self.variogram {
            formula.into_variogram()
        } else {
            formula
        }
    }
}

fn check_one(text: &str, dim: u32, args: &Check, common: &Common) -> Result<Status, Error> {
    let formula = args.read(args.parameters.formula(text)?);
    let search = search(&formula, dim, common);
    let verdict =
        console::with_progress("searching", |_| threads::only_job(common.timeout, search))?;
    let verdict = verdict.unwrap_or_else(overdue)?;
    match (&args.certificate, verdict.proof()) {
        (Some(path), Some(proof)) => files::write(path, &proof.certificate().to_json())?,
        (Some(path), None) => console::tell(format_args!(
            "there is no proof, so {} was not written",
            path.display()
        )),
        (None, _) => {}
    }
    console::report(&CheckReport::new(&formula, dim, &verdict), common)?;
    Ok(status(&verdict))
}

fn check_list(path: &Path, args: &Check, common: &Common) -> Result<Status, Error> {
    let (rows, remarks) = model_list::read(path, args)?;
    for remark in remarks {
        console::tell(format_args!("note: {}: {remark}", path.display()));
    }
    let decide = |row: model_list::Row| {
        let decided = row.model.and_then(|(formula, dim)| {
            let verdict = threads::separate_job(common.timeout, search(&formula, dim, common))?;
            let verdict = verdict.unwrap_or_else(overdue)?;
            Ok((status(&verdict), CheckReport::new(&formula, dim, &verdict)))
        });
        if let Err(error) = &decided {
            console::tell(format_args!(
                "error: {}: line {}: {error}",
                path.display(),
                row.line
            ));
        }
        let status = decided
            .as_ref()
            .map_or(Status::BadInput, |(status, _)| *status);
        (
            status,
            RowReport::new(row.id, row.line, decided.map(|(_, report)| report)),
        )
    };
    let (statuses, results): (Vec<_>, Vec<_>) = console::with_progress("checking", |bar| {
        bar.set_length(rows.len() as u64);
        let decided = rows.into_par_iter().with_max_len(1).map(decide);
        threads::supervise(|| decided.inspect(|_| bar.inc(1)).unzip())
    })?;
    console::report(&ListReport { results }, common)?;
    let gravest_first = [Status::BadInput, Status::No, Status::Undecided];
    Ok(gravest_first
        .into_iter()
        .find(|status| statuses.contains(status))
        .unwrap_or(Status::Yes))
}

pub(super) fn search(
    formula: &Formula,
    dim: u32,
    common: &Common,
) -> impl FnOnce() -> Result<Verdict, Error> + use<> {
    let (formula, options) = (formula.clone(), common.options());
    move || crate::check(&formula, dim, &options)
}

pub(super) fn overdue() -> Result<Verdict, Error> {
    Ok(Verdict::undecided(threads::OVERDUE))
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

pub(super) fn status(verdict: &Verdict) -> Status {
    match verdict {
        Verdict::Valid(_) => Status::Yes,
        Verdict::Invalid(_) => Status::No,
        Verdict::Undecided(_) => Status::Undecided,
    }
}
