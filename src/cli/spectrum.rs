//! `spectrum`.

use std::path::PathBuf;
use std::sync::Arc;

use clap::{ArgGroup, Args, ValueEnum};
use rug::Rational;

use super::args::{Common, Reading, digits, dimension, whole};
use super::{Status, console, files, threads, watchdog};
use crate::formula::Expr;
use crate::report::spectrum::SpectrumReport;
use crate::{Convention, Error, Frequencies, Method, SpectrumOptions, limits};

#[derive(Debug, Args)]
#[command(group = ArgGroup::new("frequencies").required(true), after_help = "\
Examples:
  bochner spectrum 'exp(-r^1.5)' --dim 2 --at 0,1,100 --digits 30
  bochner spectrum 'matern(r/2, 1.5)' --dim 3 --grid 0.01..100:256 --csv --plot density.svg
  bochner spectrum 'exp(-r - abs(t))' --dim 2 --at 0:0,1:0.5
  bochner spectrum 'exp(-abs(x1))*(1 + i*x1)' --dim 1 --grid -5..5:101 --plot density.svg")]
pub(super) struct Spectrum {
    /// The model, a function of the distance r, the time lag t or the coordinates x1, x2, ...
    #[arg(allow_hyphen_values = true)]
    formula: String,
    /// The dimension of space, from 1 to 1,000
    #[arg(long, value_name = "D", value_parser = dimension, allow_negative_numbers = true)]
    dim: u32,
    /// These frequencies, each an exact constant such as 0.1 or 2*pi; for several variables W:TAU or W1:W2
    #[arg(
        long,
        value_name = "W,W,...",
        group = "frequencies",
        value_delimiter = ',',
        allow_hyphen_values = true
    )]
    at: Vec<String>,
    /// N frequencies for each variable, both ends included: geometric, or evenly spaced if FROM < 0
    #[arg(
        long,
        value_name = "FROM..TO:N",
        group = "frequencies",
        allow_hyphen_values = true
    )]
    grid: Option<String>,
    /// Pair each frequency in space with each of these in time
    #[arg(
        long,
        value_name = "TAU,TAU,...",
        value_delimiter = ',',
        allow_hyphen_values = true
    )]
    time_at: Vec<String>,
    /// Pair each frequency in space with each of this grid in time
    #[arg(
        long,
        value_name = "FROM..TO:N",
        conflicts_with = "time_at",
        allow_hyphen_values = true
    )]
    time_grid: Option<String>,
    #[command(flatten)]
    reading: Reading,
    /// How to compute the density
    #[arg(long, value_enum, default_value_t = MethodName::Auto)]
    method: MethodName,
    /// Significant digits of each value, up to 10,000
    #[arg(long, value_name = "N", default_value_t = 20, value_parser = digits, allow_negative_numbers = true)]
    digits: u32,
    /// An absolute error that is good enough, whatever the digits; may be 0
    #[arg(long, value_name = "ERROR", default_value = "1e-100", value_parser = tolerance, allow_hyphen_values = true)]
    tolerance: Rational,
    /// Where the factors of 2π go
    #[arg(long, value_enum, default_value_t = ConventionName::Density)]
    convention: ConventionName,
    /// Print a CSV table
    #[arg(long)]
    csv: bool,
    /// Also draw the density, as a map where two frequencies vary
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum MethodName {
    /// The closed form where one is found, and quadrature otherwise
    Auto,
    /// The closed form, or an error
    Closed,
    /// Quadrature, from the formula's values alone
    Numeric,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub(super) enum ConventionName {
    /// (2π)^(-d) ∫ C(x) exp(-i w·x) dx, which integrates to C(0)
    Density,
    /// ∫ C(x) exp(-i w·x) dx
    Angular,
    /// (2π)^(-d/2) ∫ C(x) exp(-i w·x) dx
    Unitary,
    /// ∫ C(x) exp(-2πi w·x) dx, with w in cycles per unit length
    Ordinary,
}

pub(super) fn spectrum(args: &Spectrum, common: &Common) -> Result<Status, Error> {
    if args.csv && common.json {
        return Err(Error::new("choose one of --csv and --json"));
    }
    let formula = args.reading.formula(&args.formula)?;
    let frequencies = watchdog::reading("a frequency", || args.frequencies())?;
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

impl From<MethodName> for Method {
    fn from(name: MethodName) -> Self {
        match name {
            MethodName::Auto => Self::Auto,
            MethodName::Closed => Self::Closed,
            MethodName::Numeric => Self::Numeric,
        }
    }
}

impl From<ConventionName> for Convention {
    fn from(name: ConventionName) -> Self {
        match name {
            ConventionName::Density => Self::Density,
            ConventionName::Angular => Self::Angular,
            ConventionName::Unitary => Self::Unitary,
            ConventionName::Ordinary => Self::Ordinary,
        }
    }
}

impl Spectrum {
    fn frequencies(&self) -> Result<Frequencies, Error> {
        let read = |prefix: &str, list: &[String], text: &Option<String>| match text {
            Some(text) => grid(text).map_err(|error| error.within(format!("--{prefix}grid"))),
            None => Frequencies::list(list).map_err(|error| error.within(format!("--{prefix}at"))),
        };
        let space = read("", &self.at, &self.grid)?;
        match self.time_grid.is_some() || !self.time_at.is_empty() {
            true => Ok(space.with_time(read("time-", &self.time_at, &self.time_grid)?)),
            false => Ok(space),
        }
    }
}

fn grid(text: &str) -> Result<Frequencies, Error> {
    let malformed = || {
        Error::new(format!(
            "expected FROM..TO:N, such as 0.01..100:256, not `{text}`"
        ))
    };
    let (range, count) = text.rsplit_once(':').ok_or_else(malformed)?;
    let (from, to) = range.split_once("..").ok_or_else(malformed)?;
    if to.starts_with('.') {
        return Err(malformed());
    }
    let count = whole(count, limits::FREQUENCIES as u32, "1,000,000 frequencies")?;
    Frequencies::grid(from, to, count as usize)
}

fn tolerance(text: &str) -> Result<Rational, Error> {
    let value = Expr::constant(text).map_err(|error| Error::new(error.message()))?;
    let value = value.as_rational().filter(|value| !value.is_negative());
    value
        .cloned()
        .ok_or_else(|| Error::new("expected 0 or a positive number, such as 1e-30"))
}
