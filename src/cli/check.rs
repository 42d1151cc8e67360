//! `check`.

use std::path::{Path, PathBuf};

use clap::Args;
use rayon::prelude::*;

use super::args::{Common, Parameters, dimension};
use super::{Status, console, files, model_list, threads};
use crate::report::check::{CheckReport, ListReport, RowReport};
use crate::{Error, Formula, Verdict};

#[derive(Debug, Args)]
#[command(after_help = "\
Examples:
  bochner check '30.1*exp(-5.33*r^2) - 29.1*exp(-5.01*r^2)' --dim 3
  bochner check 'exp(-r) - b*exp(-2*r)' --set b=1/2 --dim 2 --certificate proof.json
  bochner check --file models.csv")]
pub(super) struct Check {
    /// The model, a function of the distance r, the time lag t or the coordinates x1, x2, ...
    #[arg(
        allow_hyphen_values = true,
        required_unless_present = "file",
        conflicts_with = "Dialect"
    )]
    formula: Option<String>,
    /// The dimension of space, from 1 to 1,000
    #[arg(long, value_name = "D", value_parser = dimension, allow_negative_numbers = true, required_unless_present = "file")]
    pub(super) dim: Option<u32>,
    #[command(flatten)]
    pub(super) parameters: Parameters,
    /// Read the formula as a variogram
    #[arg(long)]
    pub(super) variogram: bool,
    /// Save the proof, for `bochner recheck`
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    /// Check each row of a table with the columns formula, dim, id and one per parameter
    #[arg(long, value_name = "MODELS.csv", conflicts_with_all = ["formula", "certificate"])]
    file: Option<PathBuf>,
    #[command(flatten)]
    pub(super) dialect: super::table::Dialect,
}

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
            console::error(format_args!(
                "{}: line {}: {error}",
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

pub(super) fn status(verdict: &Verdict) -> Status {
    match verdict {
        Verdict::Valid(_) => Status::Yes,
        Verdict::Invalid(_) => Status::No,
        Verdict::Undecided(_) => Status::Undecided,
    }
}
