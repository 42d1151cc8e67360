//! `simulate`.

use std::path::PathBuf;

use clap::{ArgGroup, Args};
use rug::{Float, Rational};

use super::args::{Common, Parameters, whole};
use super::data::DataOptions;
use super::experiment::{admit, compute, finite};
use super::{Status, console, files};
use crate::experiment::{self, Model, Sites};
use crate::formula::Expr;
use crate::report::simulate::SimulateReport;
use crate::{Error, limits};

#[derive(Debug, Args)]
#[command(group = ArgGroup::new("sites").required(true), after_help = "\
Examples:
  bochner simulate 'matern(r, 1.5)' --grid 20x20 --step 0.2 --seed 7 --out field.csv
  bochner simulate 'exp(-r - abs(t))' --grid 10x10x5 --step 0.5,0.5,1 --replicates 3
  bochner simulate '0.1*nugget(r) + spherical(r/30)' --at points.csv")]
pub(super) struct Simulate {
    /// The covariance, a function of the distance r, the time lag t or the coordinates x1, x2, ...
    #[arg(allow_hyphen_values = true)]
    formula: String,
    /// The number of points along each axis; the last is time if the formula has t
    #[arg(long, value_name = "NxN...", group = "sites", value_parser = shape)]
    grid: Option<Shape>,
    /// The spacing of the grid, for all axes or for each
    #[arg(long, value_name = "H,...", default_value = "1", value_delimiter = ',', value_parser = step, conflicts_with = "at", allow_negative_numbers = true)]
    step: Vec<Rational>,
    /// The points in this table
    #[arg(long, value_name = "POINTS.csv", group = "sites")]
    at: Option<PathBuf>,
    /// The same seed gives the same fields
    #[arg(
        long,
        value_name = "N",
        default_value_t = 1,
        allow_negative_numbers = true
    )]
    seed: u64,
    /// The number of independent fields
    #[arg(long, value_name = "K", default_value_t = 1, value_parser = replicates, allow_negative_numbers = true)]
    replicates: u32,
    /// The mean of the field
    #[arg(long, value_name = "M", default_value_t = 0.0, value_parser = finite, allow_hyphen_values = true)]
    mean: f64,
    /// Write the table here, not to stdout
    #[arg(long, value_name = "FILE.csv")]
    out: Option<PathBuf>,
    #[command(flatten)]
    parameters: Parameters,
    #[command(flatten)]
    data: DataOptions,
}

/// The number of points along each axis.
#[derive(Clone, Debug)]
struct Shape(Vec<usize>);

pub(super) fn simulate(args: &Simulate, common: &Common) -> Result<Status, Error> {
    let formula = args.parameters.formula(&args.formula)?;
    let (sites, reading) = match (&args.grid, &args.at) {
        (Some(shape), _) => (grid(&shape.0, &args.step, formula.mentions("t"))?, None),
        (None, Some(path)) => args.data.sites(path).map(|(at, read)| (at, Some(read)))?,
        (None, None) => return Err(Error::new("give --grid or --at")),
    };
    limits::dense_points(sites.len())?;
    let (seed, replicates) = (args.seed, args.replicates as usize);
    if sites.len().saturating_mul(replicates) > limits::SIMULATED_VALUES {
        return Err(Error::new(format!(
            "{replicates} replicates at {} points are past the limit of 2,000,000 values",
            sites.len()
        )));
    }
    let verdict = match admit(&formula, &sites, common)? {
        Ok(verdict) => verdict,
        Err(status) => return Ok(status),
    };
    let at = sites.clone();
    let Some(fields) = compute("simulating", common, move |budget| {
        let model = Model::new(&formula, at.dim)?;
        experiment::simulate(&model, &at, seed, replicates, budget)
    })?
    else {
        return Ok(Status::Undecided);
    };
    let mut report = SimulateReport::new(verdict, &sites, reading, &fields, seed, args.mean);
    if let Some(path) = &args.out {
        files::write(path, &report.move_table_to(path))?;
    }
    if let Some(table) = report.table().filter(|_| !common.json) {
        console::print(|out| out.write_all(table.csv().as_bytes()))?;
        console::tell(report.summary());
    } else {
        console::report(&report, common)?;
    }
    Ok(Status::Yes)
}

/// The grid from the origin, in which the first axis varies fastest.
fn grid(counts: &[usize], steps: &[Rational], has_time: bool) -> Result<Sites, Error> {
    if steps.len() != 1 && steps.len() != counts.len() {
        return Err(Error::new(format!(
            "--step: give one spacing, or one for each of the {} axes",
            counts.len()
        )));
    }
    if has_time && counts.len() == 1 {
        return Err(Error::new(
            "--grid: the last axis is time, so space needs one too, as in 1x100",
        ));
    }
    let dim = limits::dimension((counts.len() - usize::from(has_time)) as u32)?;
    let mut points = vec![Vec::new()];
    for (&count, step) in counts.iter().zip(steps.iter().cycle()) {
        // Rounded once, so that three steps of 0.2 are 0.6.
        let place = |index| Float::with_val(53, step * Rational::from(index)).to_f64();
        if !place(1).is_normal() || !place(count).is_finite() {
            return Err(Error::new("--step: the grid is beyond the range of f64"));
        }
        let layer = |x| points.iter().map(move |point| [&point[..], &[x]].concat());
        points = (0..count).map(place).flat_map(layer).collect();
    }
    Ok(Sites {
        dim,
        has_time,
        points,
    })
}

fn shape(text: &str) -> Result<Shape, Error> {
    let count = |part| whole(part, limits::DENSE_POINTS as u32, "5,000 points");
    let counts = text
        .split(['x', 'X', '×'])
        .map(|part| Ok(count(part)? as usize));
    let counts = counts.collect::<Result<Vec<_>, Error>>()?;
    let total = counts.iter().try_fold(1, |all, n| n.checked_mul(all));
    limits::dense_points(total.ok_or_else(|| Error::new("past the limit of 5,000 points"))?)?;
    Ok(Shape(counts))
}

fn step(text: &str) -> Result<Rational, Error> {
    let value = Expr::constant(text).ok();
    let value = value.and_then(|value| value.as_rational().cloned());
    value
        .filter(|value| value.is_positive())
        .ok_or_else(|| Error::new("expected a positive number, such as 0.2 or 1/3"))
}

fn replicates(text: &str) -> Result<u32, Error> {
    whole(text, limits::SIMULATED_VALUES as u32, "2,000,000 values")
}
