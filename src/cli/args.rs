//! The list of commands, and the flags that several share. Doc comments are the text of `--help`.

use std::ffi::OsString;
use std::num::IntErrorKind;
use std::time::Duration;

use clap::error::{ContextKind, ErrorKind};
use clap::{Arg, Args, ColorChoice, CommandFactory, Parser, Subcommand};

use super::watchdog;
use crate::formula::notation;
use crate::report::is_obeyed;
use crate::{Error, Formula, Options, limits};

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
  2  bad input, or output that cannot be written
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
    Check(super::check::Check),
    /// Enclose the spectral density of a formula
    Spectrum(Box<super::spectrum::Spectrum>),
    /// Test a table of your covariance, variogram or density values against a formula
    Compare(Box<super::compare::Compare>),
    /// Find the values of the parameters for which a formula is valid
    Range(super::range::Range),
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
    Recheck(super::recheck::Recheck),
    /// Decide the claims of papers and write the reports
    Verify(super::verify::Verify),
    /// Print a script that completes commands and flags in a shell
    Completions(super::completions::Completions),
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
    /// When to colour text; `auto` is on a terminal, unless NO_COLOR is set
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto")]
    color: ColorChoice,
}

#[derive(Clone, Debug, Args)]
pub(super) struct Parameters {
    /// Give a parameter an exact value; repeat for each parameter
    #[arg(long, value_name = "NAME=VALUE", value_parser = assignment)]
    set: Vec<(String, String)>,
}

#[derive(Clone, Debug, Args)]
pub(super) struct Reading {
    #[command(flatten)]
    parameters: Parameters,
    /// Read the formula as a variogram
    #[arg(long)]
    variogram: bool,
}

impl Arguments {
    /// Reads the command line. The error is the help that was asked for, or a mistake.
    pub(super) fn read() -> Result<Self, clap::Error> {
        // A message quotes the argument at fault, so it is taken from a harmless copy.
        let harmless = |word: OsString| {
            let is_harmful = |c| is_obeyed(c) && c != '\t';
            word.to_string_lossy()
                .replace(is_harmful, "\u{fffd}")
                .into()
        };
        let words = std::env::args_os;
        Self::from_words(words().collect()).map_err(|error| {
            Self::from_words(words().map(harmless).collect())
                .err()
                .unwrap_or(error)
        })
    }

    /// A formula may begin with a minus sign, so a misspelt flag could pass for one. A first
    /// reading without that freedom catches it.
    fn from_words(words: Vec<OsString>) -> Result<Self, clap::Error> {
        let no_minus = |arg: Arg| match arg.is_positional() {
            true => arg.allow_hyphen_values(false),
            false => arg,
        };
        let strict = Self::command().mut_subcommands(|command| command.mut_args(no_minus));
        if let Err(error) = strict.try_get_matches_from(&words)
            && error.kind() == ErrorKind::UnknownArgument
            && let Some(word) = error.get(ContextKind::InvalidArg)
            && let Some(name) = word.to_string().strip_prefix("--")
            && name.chars().all(|c| c.is_ascii_alphabetic() || c == '-')
        {
            return Err(error);
        }
        Self::try_parse_from(words)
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
        watchdog::reading("the formula", || {
            self.values()?.iter().try_fold(Formula::parse(text)?, set)
        })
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

pub(super) fn digits(text: &str) -> Result<u32, Error> {
    whole(text, limits::DIGITS, "10,000 digits")
}

fn seconds(text: &str) -> Result<Duration, Error> {
    match text.trim().parse::<f64>() {
        Ok(seconds) if seconds > 0.0 => Ok(Duration::from_secs_f64(seconds.min(1e9))),
        _ => Err(Error::new("expected a positive number of seconds")),
    }
}

fn assignment(text: &str) -> Result<(String, String), Error> {
    let (name, value) = text
        .split_once('=')
        .ok_or_else(|| Error::new("expected NAME=VALUE, such as a=2.5"))?;
    Ok((notation::name(name.trim()), value.into()))
}

#[test]
fn the_definition_is_consistent() {
    Arguments::command().debug_assert();
}
