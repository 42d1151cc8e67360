//! `spectrum`.

use std::sync::Arc;

use super::args::{Common, Spectrum};
use super::{Status, console, files, threads};
use crate::report::spectrum::SpectrumReport;
use crate::{Error, SpectrumOptions};

pub(super) fn spectrum(args: &Spectrum, common: &Common) -> Result<Status, Error> {
    if args.csv && common.json {
        return Err(Error::new("choose one of --csv and --json"));
    }
    let formula = args.reading.formula(&args.formula)?;
    let frequencies = args.frequencies()?;
    let spectrum = console::with_progress("transforming", |bar| {
        let bar = bar.clone();
        let options = SpectrumOptions {
            method: args.method.into(),
            convention: args.convention.into(),
            digits: args.digits,
            tolerance: args.tolerance.clone(),
            timeout: Some(common.timeout),
            progress: Some(Arc::new(move |done, all| {
                bar.set_length(all as u64);
                bar.set_position(done as u64);
            })),
        };
        let (formula, dim) = (formula.clone(), args.dim);
        threads::only_job(common.timeout, move || {
            crate::spectrum(&formula, dim, &frequencies, &options)
        })
    })?;
    let Some(spectrum) = spectrum.transpose()? else {
        console::tell(threads::OVERDUE);
        return Ok(Status::Undecided);
    };
    let report = SpectrumReport::new(
        &formula,
        args.dim,
        args.convention.into(),
        args.digits,
        &spectrum,
    );
    if let Some(path) = &args.plot {
        files::write(
            path,
            &report.plot().map_err(|error| error.within("--plot"))?,
        )?;
    }
    if args.csv {
        console::print(|out| report.write_csv(out))?;
        for note in report.notes() {
            console::tell(format_args!("note: {note}"));
        }
    } else {
        console::report(&report, common)?;
    }
    Ok(if spectrum.reached() {
        Status::Yes
    } else {
        Status::Undecided
    })
}
