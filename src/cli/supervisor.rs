//! Reads claim files and decides their claims, each within its time, with a count on the terminal.

use std::path::PathBuf;

use indicatif::ProgressBar;

use super::args::Common;
use super::{console, files, threads, watchdog};
use crate::claims::catalogue::{Catalogue, Survey};
use crate::claims::{self, ClaimFile, Supervisor, Verified};
use crate::{Error, Options};

/// A claim is tried at many models. All together get this many times `--timeout`.
const TIMEOUTS_PER_CLAIM: u32 = 4;

/// The claim files at these paths, or with none the built-in ones. They live as long as the
/// process, because so may the work on a claim that is left behind.
pub(super) fn read(paths: &[PathBuf]) -> Result<&'static [ClaimFile], Error> {
    let read = |path: &PathBuf| {
        let (name, text) = (path.display().to_string(), files::read(path)?);
        console::with_progress("reading", |_| {
            watchdog::reading(&name, || ClaimFile::parse(&name, &text))
        })
    };
    let sources = match paths.is_empty() {
        true => ClaimFile::built_in()?,
        false => paths.iter().map(read).collect::<Result<_, _>>()?,
    };
    Ok(sources.leak())
}

/// Decides the claims, and beside them the known models.
pub(super) fn decide<'a>(
    sources: &'static [ClaimFile],
    catalogue: Option<&'a Catalogue>,
    common: &Common,
) -> Result<(Vec<Verified<'static>>, Option<Survey<'a>>), Error> {
    let (verified, survey) = console::with_progress("deciding the claims", |bar| {
        bar.set_length(sources.iter().map(|own| own.claims.len() as u64).sum());
        let verify = || claims::verify(sources, &Timekeeper { common, bar });
        let survey = || catalogue.map(|own| own.survey(&common.options()));
        threads::supervise(|| rayon::join(verify, survey))
    })?;
    Ok((verified, survey.transpose()?))
}

struct Timekeeper<'a> {
    common: &'a Common,
    bar: &'a ProgressBar,
}

impl Supervisor<'static> for Timekeeper<'_> {
    fn run<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Options) -> T + Send + 'static,
    ) -> Result<T, String> {
        let time = self.common.timeout * TIMEOUTS_PER_CLAIM;
        let options = self.common.options().in_all(time);
        match threads::separate_job(time, move || work(&options)) {
            Ok(result) => result.ok_or_else(|| threads::OVERDUE.into()),
            Err(error) => Err(format!("Not settled: {error}.")),
        }
    }

    fn count(&self) {
        self.bar.inc(1);
    }
}
