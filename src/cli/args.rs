//! The commands and their flags. The doc comments here are the text of `--help`.

use std::num::IntErrorKind;
use std::path::PathBuf;
use std::time::Duration;

use clap::error::{ContextKind, ErrorKind};
use clap::{Arg, ArgGroup, Args, CommandFactory, Parser, Subcommand, ValueEnum};
use rug::Rational;

use crate::formula::Expr;
use crate::{Convention, Error, Formula, Frequencies, Method, Options, limits};

/// Decides, with proof, whether a formula is a valid covariance in d dimensions.
#[derive(Debug, Parser)]
#[command(
    name = "bochner",
    version,
    max_term_width = 100,
    after_help = "\
Examples:
  bochner check '2*exp(-r) - exp(-2*r)' --dim 3
  bochner spectrum 'exp(-r^1.5)' --dim 2 --at 0,1,100
  bochner verify

Exit codes:
  0  done, valid
  1  invalid, an unexpected outcome, a rejected certificate
  2  bad input
  3  undecided, or short of the digits asked for"
)]
pub(super) struct Arguments {
    #[command(subcommand)]
    pub(super) command: Command,
    #[command(flatten)]
    pub(super) common: Common,
}

#[derive(Debug, Subcommand)]
pub(super) enum Command {
    /// Decide whether a formula is a valid covariance in R^D
    Check(Check),
    /// Enclose the spectral density of a formula
    Spectrum(Box<Spectrum>),
    /// Find the values of the parameters for which a formula is valid
    Range(Range),
    /// Tell all about one model: its dimensions, origin, zeros and minimum
    Audit(super::audit::Audit),
    /// Find how negative a valid difference of two rescalings of a model can get
    Limit(super::audit::Limit),
    /// Find the valid parameters that fit data best
    Fit(Box<super::fit::Fit>),
    /// Draw Gaussian fields from a valid model
    Simulate(Box<super::simulate::Simulate>),
    /// Find the kriging errors of a valid model on data, or compare two
    Validate(Box<super::validate::Validate>),
    /// Replay a saved proof without any search, and print what it proves
    Recheck(Recheck),
    /// Decide the claims of papers and write the reports
    Verify(super::verify::Verify),
}

#[derive(Debug, Args)]
#[command(next_display_order = 100)]
pub(super) struct Common {
    /// Print one JSON object
    #[arg(long, global = true)]
    pub(super) json: bool,
    /// Give up on a model after this long
    #[arg(long, global = true, value_name = "SECONDS", default_value = "30", value_parser = seconds, allow_negative_numbers = true)]
    pub(super) timeout: Duration,
}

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
    pub(super) formula: Option<String>,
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
    pub(super) certificate: Option<PathBuf>,
    /// Check each row of a table with the columns formula, dim, id and one per parameter
    #[arg(long, value_name = "MODELS.csv", conflicts_with_all = ["formula", "certificate"])]
    pub(super) file: Option<PathBuf>,
    #[command(flatten)]
    pub(super) dialect: super::table::Dialect,
}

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
    pub(super) formula: String,
    /// The dimension of space, from 1 to 1,000
    #[arg(long, value_name = "D", value_parser = dimension, allow_negative_numbers = true)]
    pub(super) dim: u32,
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
    pub(super) reading: Reading,
    /// How to compute the density
    #[arg(long, value_enum, default_value_t = MethodName::Auto)]
    pub(super) method: MethodName,
    /// Significant digits of each value, up to 10,000
    #[arg(long, value_name = "N", default_value_t = 20, value_parser = digits, allow_negative_numbers = true)]
    pub(super) digits: u32,
    /// An absolute error that is good enough, whatever the digits; may be 0
    #[arg(long, value_name = "ERROR", default_value = "1e-100", value_parser = tolerance, allow_hyphen_values = true)]
    pub(super) tolerance: Rational,
    /// Where the factors of 2π go
    #[arg(long, value_enum, default_value_t = ConventionName::Density)]
    pub(super) convention: ConventionName,
    /// Print a CSV table
    #[arg(long)]
    pub(super) csv: bool,
    /// Also draw the density, as a map where two frequencies vary
    #[arg(long, value_name = "FILE.svg")]
    pub(super) plot: Option<PathBuf>,
}

#[derive(Debug, Args)]
#[command(after_help = "\
Examples:
  bochner range 'exp(-r) - b*exp(-r^2)' --dim 1 --for b --within 0..1
  bochner range 'exp(-r/a)*cos(b*r)' --set a=2 --dim 3 --for b --within -1..1
  bochner range 'r^a' --variogram --dim 2 --for a --within 0..3
  bochner range 'A*exp(-a*r) - B*exp(-b*r)'")]
pub(super) struct Range {
    /// The model, a function of the distance r, the time lag t or the coordinates x1, x2, ...
    #[arg(allow_hyphen_values = true)]
    pub(super) formula: String,
    /// The dimension of space, from 1 to 1,000, or `any` for a formula in d
    #[arg(long, value_name = "D", default_value = "any", value_parser = space, allow_negative_numbers = true)]
    pub(super) dim: Space,
    /// The parameter that varies, or that the region is solved for
    #[arg(long = "for", value_name = "NAME")]
    pub(super) name: Option<String>,
    /// The values to examine, both ends included; without it, the region is given as a formula
    #[arg(long, value_name = "A..B", value_parser = bounds, allow_hyphen_values = true)]
    pub(super) within: Option<[String; 2]>,
    /// Assume this, in place of positive rates, scales and weights; repeat for each condition
    #[arg(
        long,
        value_name = "CONDITION",
        allow_hyphen_values = true,
        conflicts_with = "within"
    )]
    pub(super) given: Vec<String>,
    /// Save the region's proof, for `bochner recheck`
    #[arg(long, value_name = "FILE", conflicts_with = "within")]
    pub(super) certificate: Option<PathBuf>,
    #[command(flatten)]
    pub(super) reading: Reading,
}

/// One dimension, or with `None` every one.
#[derive(Clone, Copy, Debug)]
pub(super) struct Space(pub(super) Option<u32>);

#[derive(Debug, Args)]
pub(super) struct Recheck {
    /// A file saved by `bochner check --certificate`
    pub(super) certificate: PathBuf,
}

#[derive(Debug, Args)]
pub(super) struct Parameters {
    /// Give a parameter an exact value; repeat for each parameter
    #[arg(long, value_name = "NAME=VALUE", value_parser = assignment)]
    set: Vec<(String, String)>,
}

#[derive(Debug, Args)]
pub(super) struct Reading {
    #[command(flatten)]
    parameters: Parameters,
    /// Read the formula as a variogram
    #[arg(long)]
    variogram: bool,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub(super) enum MethodName {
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

impl Arguments {
    /// Reads the command line, or prints the help or the mistake and exits.
    ///
    /// A formula may begin with a minus sign, so a misspelt flag could pass for one. A first
    /// reading without that freedom catches it.
    pub(super) fn read() -> Self {
        let no_minus = |arg: Arg| match arg.is_positional() {
            true => arg.allow_hyphen_values(false),
            false => arg,
        };
        let strict = Self::command().mut_subcommands(|command| command.mut_args(no_minus));
        if let Err(error) = strict.try_get_matches()
            && error.kind() == ErrorKind::UnknownArgument
            && let Some(word) = error.get(ContextKind::InvalidArg)
            && let Some(name) = word.to_string().strip_prefix("--")
            && name.chars().all(|c| c.is_ascii_alphabetic() || c == '-')
        {
            error.exit();
        }
        Self::parse()
    }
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

impl Common {
    pub(super) fn options(&self) -> Options {
        Options::default().timeout(self.timeout)
    }
}

impl Parameters {
    /// Each name with its value. No name may come twice.
    pub(super) fn values(&self) -> Result<&[(String, String)], Error> {
        for (index, (name, _)) in self.set.iter().enumerate() {
            if self.set[..index].iter().any(|(earlier, _)| earlier == name) {
                return Err(Error::new(format!("--set: `{name}` is set twice")));
            }
        }
        Ok(&self.set)
    }

    /// Parses `text` and sets its parameters.
    pub(super) fn formula(&self, text: &str) -> Result<Formula, Error> {
        let set = |formula: Formula, (name, value): &(String, String)| {
            formula
                .set(name, value)
                .map_err(|error| error.within("--set"))
        };
        self.values()?.iter().try_fold(Formula::parse(text)?, set)
    }
}

impl Reading {
    /// Parses `text` as a covariance or a variogram, and sets its parameters.
    pub(super) fn formula(&self, text: &str) -> Result<Formula, Error> {
        let formula = self.parameters.formula(text)?;
        Ok(if self.variogram {
            formula.into_variogram()
        } else {
            formula
        })
    }
}

impl Spectrum {
    pub(super) fn frequencies(&self) -> Result<Frequencies, Error> {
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

/// A whole number from 1 to `most`, which `limit` puts in words.
pub(super) fn whole(text: &str, most: u32, limit: &str) -> Result<u32, Error> {
    let text = text.trim();
    let too_large = || Error::new(format!("{text} is past the limit of {limit}"));
    match text.parse::<u32>() {
        Ok(number) if number > most => Err(too_large()),
        Ok(number) if number > 0 => Ok(number),
        Err(error) if *error.kind() == IntErrorKind::PosOverflow => Err(too_large()),
        _ => Err(Error::new(format!(
            "expected a whole number from 1 up, not `{text}`"
        ))),
    }
}

pub(super) fn dimension(text: &str) -> Result<u32, Error> {
    whole(text, limits::DIMENSION, "1,000 dimensions")
}

fn space(text: &str) -> Result<Space, Error> {
    let dim = (text.trim() != "any").then(|| dimension(text));
    dim.transpose().map(Space)
}

pub(super) fn digits(text: &str) -> Result<u32, Error> {
    whole(text, limits::DIGITS, "10,000 digits")
}

fn seconds(text: &str) -> Result<Duration, Error> {
    match text.trim().parse::<f64>() {
        Ok(seconds) if seconds > 0.0 => Ok(Duration::from_secs_f64(seconds.min(1e9))),
        _ => Err(Error::new("expected a positive number of seconds")),
    }
}

fn tolerance(text: &str) -> Result<Rational, Error> {
    let value = Expr::constant(text).map_err(|error| Error::new(error.message()))?;
    let value = value.as_rational().filter(|value| !value.is_negative());
    value
        .cloned()
        .ok_or_else(|| Error::new("expected 0 or a positive number, such as 1e-30"))
}

fn bounds(text: &str) -> Result<[String; 2], Error> {
    let ends = text.split_once("..").filter(|(_, to)| !to.starts_with('.'));
    let (from, to) = ends.ok_or_else(|| Error::new("expected A..B, such as 0..2.5"))?;
    Ok([from.into(), to.into()])
}

fn assignment(text: &str) -> Result<(String, String), Error> {
    let (name, value) = text
        .split_once('=')
        .ok_or_else(|| Error::new("expected NAME=VALUE, such as a=2.5"))?;
    Ok((name.trim().into(), value.into()))
}

#[test]
fn the_definition_is_consistent() {
    Arguments::command().debug_assert();
}
