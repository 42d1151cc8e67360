//! `fit`.

use std::path::PathBuf;

use clap::Args;

use super::args::{Common, Reading, dimension, whole};
use super::data::DataOptions;
use super::{Status, check, console, files, threads};
use crate::experiment::Sites;
use crate::experiment::variogram::{Binning, Variogram};
use crate::formula::Axis;
use crate::report::fit::FitReport;
use crate::{Error, Formula, experiment};

/// Past this dimension the axes and their diagonals are too many to be the default directions.
const COMPASS_DIMENSIONS: usize = 6;

#[derive(Debug, Args)]
#[command(after_help = "\
Examples:
  bochner fit rain.csv 'n*nugget(r) + s*matern(r/a, nu)' --value rain --plot fit.svg
  bochner fit rain.csv 'c*r^p' --variogram --value rain --bins 20 --max-lag 10
  bochner fit rain.csv 's*exp(-sqrt((x1/a)^2 + (x2/b)^2))' --value rain")]
pub(super) struct Fit {
    /// A table with coordinates and values, of up to 20,000 points
    #[arg(value_name = "DATA.csv")]
    data: PathBuf,
    /// The model; every parameter without a value is fitted
    #[arg(allow_hyphen_values = true)]
    formula: String,
    /// The column of the values
    #[arg(long, value_name = "COLUMN")]
    value: String,
    /// Bins of equal width in distance
    #[arg(long, value_name = "N", default_value = "15", value_parser = bins, allow_negative_numbers = true)]
    bins: usize,
    /// The largest distance to use [default: half the largest in the data]
    #[arg(long, value_name = "L", value_parser = positive, allow_negative_numbers = true)]
    max_lag: Option<f64>,
    /// Bins of the time lag, for a model in t
    #[arg(long, value_name = "N", default_value = "5", value_parser = bins, allow_negative_numbers = true)]
    time_bins: usize,
    /// The largest time lag to use [default: half the largest in the data]
    #[arg(long, value_name = "T", value_parser = positive, allow_negative_numbers = true)]
    max_time_lag: Option<f64>,
    /// Use these directions: degrees from x1 towards x2, or vectors such as 1:0:1
    #[arg(
        long,
        value_name = "A,A,...",
        value_delimiter = ',',
        allow_hyphen_values = true
    )]
    direction: Vec<String>,
    /// How far a pair may be from its direction
    #[arg(long, value_name = "DEGREES", default_value = "22.5", value_parser = positive, allow_negative_numbers = true)]
    angle_tolerance: f64,
    /// Fit the correlogram: the values are scaled to variance 1
    #[arg(long)]
    correlogram: bool,
    /// The dimension in which the model must be valid [default: that of the data]
    #[arg(long, value_name = "D", value_parser = dimension, allow_negative_numbers = true)]
    dim: Option<u32>,
    #[command(flatten)]
    reading: Reading,
    /// Also draw the data and the model
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    table: DataOptions,
}

pub(super) fn fit(args: &Fit, common: &Common) -> Result<Status, Error> {
    let formula = args.reading.formula(&args.formula)?.into_family()?;
    let (sample, reading) = args.table.sample(&args.data, &args.value)?;
    let (own, dim) = (sample.sites.dim, args.dim.unwrap_or(sample.sites.dim));
    if dim < own {
        let message = format!("--dim: the data have {own} coordinates, which is more than {dim}");
        return Err(Error::new(message));
    }
    let (binning, options) = (args.binning(&formula, &sample.sites)?, common.options());
    let work = move || {
        let budget = options.budget();
        let variogram = Variogram::new(&sample, &binning, &budget)?;
        let fit = experiment::fit::fit(&formula, dim, &variogram, &budget)?;
        let report = FitReport::new(&formula, dim, &variogram, &fit, reading);
        Ok::<_, Error>((check::status(&fit.best.verdict), report))
    };
    let done = console::with_progress("fitting", |_| threads::only_job(common.timeout, work))?;
    let Some((status, report)) = done.transpose()? else {
        console::tell(threads::OVERDUE);
        return Ok(Status::Undecided);
    };
    if let Some(path) = &args.plot {
        files::write(path, &report.plot.to_string())?;
    }
    console::report(&report, common)?;
    Ok(status)
}

impl Fit {
    fn binning(&self, formula: &Formula, sites: &Sites) -> Result<Binning, Error> {
        let (dim, last) = (sites.dim as usize, formula.lowest_dimension());
        if formula.mentions("t") && !sites.has_time {
            return Err(Error::new(
                "the formula has the time lag `t`, and the data have no time column",
            ));
        }
        if last > sites.dim {
            let message = format!("the formula has `x{last}`, and the data lie in R^{dim}");
            return Err(Error::new(message));
        }
        let is_coordinate = |name| matches!(Axis::named(name), Some(Axis::Coordinate(_)));
        let directions = if !self.direction.is_empty() || !formula.names().any(is_coordinate) {
            let given = self.direction.iter().map(|text| direction(text, dim));
            given.collect::<Result<_, _>>()?
        } else if dim <= COMPASS_DIMENSIONS {
            Binning::compass(dim)
        } else {
            return Err(Error::new(format!(
                "in R^{dim}, a model in coordinates needs --direction"
            )));
        };
        Ok(Binning {
            bins: self.bins,
            max_lag: self.max_lag,
            time_bins: formula.mentions("t").then_some(self.time_bins),
            max_time_lag: self.max_time_lag,
            directions,
            tolerance: self.angle_tolerance.min(90.0),
            standardised: self.correlogram,
        })
    }
}

/// A unit vector in R^dim, from an angle in the plane or from its components.
fn direction(text: &str, dim: usize) -> Result<Vec<f64>, Error> {
    let numbers: Result<Vec<f64>, _> = text.split(':').map(|x| x.trim().parse()).collect();
    let mut vector = numbers.unwrap_or_default();
    if let ([degrees], 2..) = (&vector[..], dim) {
        vector = vec![degrees.to_radians().cos(), degrees.to_radians().sin()];
        vector.resize(dim, 0.0);
    }
    let length = vector.iter().fold(0.0, |length, x| x.hypot(length));
    match vector.len() == dim && length.is_normal() {
        true => Ok(vector.iter().map(|x| x / length).collect()),
        false => Err(Error::new(format!(
            "--direction: expected an angle in degrees or a vector in R^{dim} other than 0, not `{text}`"
        ))),
    }
}

fn bins(text: &str) -> Result<usize, Error> {
    whole(text, 1_000, "1,000 bins").map(|count| count as usize)
}

fn positive(text: &str) -> Result<f64, Error> {
    let number = text.trim().parse().ok();
    (number.filter(|number: &f64| number.is_finite() && *number > 0.0))
        .ok_or_else(|| Error::new("expected a positive number"))
}
