//! `validate`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};

use super::args::{Common, Parameters};
use super::data::DataOptions;
use super::experiment::{admit, compute, finite};
use super::{Status, console, files, watchdog};
use crate::experiment::{Kriging, Model, Predictions, Sample, Weights, leave_one_out, split};
use crate::report::validate::{Design, ValidateReport, predictions_table};
use crate::{Error, Formula, limits};

#[derive(Debug, Args)]
#[command(after_help = "\
Examples:
  bochner validate field.csv 'matern(r, 1.5)' --value value
  bochner validate field.csv 'matern(r, 1.5)' 'exp(-r)' --value value --mean 0 --hold-out 0.25
  bochner validate known.csv 'r^1.5' --variogram --value depth --test others.csv")]
pub(super) struct Validate {
    /// A table with the coordinates and the values
    #[arg(value_name = "DATA.csv")]
    file: PathBuf,
    /// The model, a function of the distance r, the time lag t or the coordinates x1, x2, ...
    #[arg(allow_hyphen_values = true)]
    formula: String,
    /// A second model, to compare with the first
    #[arg(allow_hyphen_values = true)]
    formula2: Option<String>,
    /// The column to predict
    #[arg(long, value_name = "COLUMN")]
    value: String,
    /// The kind of kriging; ordinary unless --mean is given
    #[arg(long, value_enum)]
    kriging: Option<Kind>,
    /// The mean for simple kriging; without it, that of the known values
    #[arg(long, value_name = "M", value_parser = finite, allow_hyphen_values = true)]
    mean: Option<f64>,
    /// Predict this share of the points, drawn at random, in place of leaving out one at a time
    #[arg(long, value_name = "FRACTION", value_parser = fraction, allow_negative_numbers = true)]
    hold_out: Option<f64>,
    /// The same seed holds out the same points
    #[arg(
        long,
        value_name = "N",
        default_value_t = 1,
        requires = "hold_out",
        allow_negative_numbers = true
    )]
    seed: u64,
    /// Predict the points of this table, in place of leaving out one at a time
    #[arg(long, value_name = "FILE.csv", conflicts_with = "hold_out")]
    test: Option<PathBuf>,
    /// Also write each predicted point, with its value and its predictions
    #[arg(long, value_name = "FILE.csv")]
    out: Option<PathBuf>,
    /// Read the formulas as variograms
    #[arg(long)]
    variogram: bool,
    #[command(flatten)]
    parameters: Parameters,
    #[command(flatten)]
    data: DataOptions,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Kind {
    /// The mean is known
    Simple,
    /// The mean is constant and unknown
    Ordinary,
}

pub(super) fn validate(args: &Validate, common: &Common) -> Result<Status, Error> {
    let formulas = watchdog::reading("the formula", || args.formulas())?;
    let (known, held, design) = args.design()?;
    let kriging = args.kriging(&known)?;
    let mut verdicts = Vec::new();
    for formula in &formulas {
        match admit(formula, &known.sites, common)? {
            Ok(verdict) => verdicts.push(verdict),
            Err(status) => return Ok(status),
        }
    }
    let mut predictions = Vec::new();
    for formula in formulas {
        let (known, held) = (known.clone(), held.clone());
        let Some(predicted) = compute("kriging", common, move |budget| {
            let model = Model::new(&formula, known.sites.dim)?;
            let Some(held) = held else {
                return leave_one_out(&model, &known, kriging, budget);
            };
            let weights = Weights::new(&model, &known.sites, &held.sites, kriging, budget)?;
            Ok(Predictions {
                values: weights.predict(&known.values),
                conditioning: weights.conditioning,
            })
        })?
        else {
            return Ok(Status::Undecided);
        };
        if !predicted.values.iter().all(|value| value.is_finite()) {
            return Err(Error::new(
                "the predictions are beyond the range of f64; rescale the values or the model",
            ));
        }
        predictions.push(predicted);
    }
    let targets = held.as_ref().unwrap_or(&known);
    if let Some(path) = &args.out {
        files::write(path, &predictions_table(targets, &predictions))?;
    }
    let report = ValidateReport::new(design, kriging, &targets.values, verdicts, &predictions);
    console::report(&report, common)?;
    Ok(Status::Yes)
}

impl Validate {
    /// The one or two models. A value from `--set` goes to each that has the parameter.
    fn formulas(&self) -> Result<Vec<Formula>, Error> {
        let mut formulas = vec![Formula::parse(&self.formula)?];
        formulas.extend(self.formula2.as_deref().map(Formula::parse).transpose()?);
        for (name, value) in self.parameters.values()? {
            let is_unknown = !formulas
                .iter()
                .any(|formula| formula.spelling(name).is_some());
            for formula in &mut formulas {
                if is_unknown || formula.spelling(name).is_some() {
                    let set = formula.clone().set(name, value);
                    *formula = set.map_err(|error| error.within("--set"))?;
                }
            }
        }
        if self.variogram {
            formulas = formulas.into_iter().map(Formula::into_variogram).collect();
        }
        Ok(formulas)
    }

    /// The known points, and the points to predict unless those are the same.
    fn design(&self) -> Result<(Sample, Option<Sample>, Design), Error> {
        let read = |path: &PathBuf| {
            let (sample, reading) = self.data.sample(path, &self.value)?;
            limits::dense_points(sample.sites.len()).map_err(|e| e.within(path.display()))?;
            Ok::<_, Error>((sample, reading))
        };
        let (sample, data) = read(&self.file)?;
        let count = sample.sites.len();
        if let Some(path) = &self.test {
            let (held, test) = read(path)?;
            let space = |own: &Sample| (own.sites.dim, own.sites.has_time);
            if space(&held) != space(&sample) {
                return Err(Error::new(format!(
                    "--test: {} and {} must have the same columns of coordinates and time",
                    path.display(),
                    self.file.display()
                )));
            }
            return Ok((sample, Some(held), Design::test(data, test, count)));
        }
        let Some(fraction) = self.hold_out else {
            return Ok((sample, None, Design::leave_one_out(data, count - 1)));
        };
        let held = (fraction * count as f64).round() as usize;
        if held == 0 || count - held < 2 {
            return Err(Error::new(format!(
                "--hold-out: that is {held} of {count} points; at least 1 must go and 2 must stay"
            )));
        }
        let design = Design::hold_out(data, self.seed, count - held);
        let [known, held] = split(count, held, self.seed).map(|part| Sample {
            sites: sample.sites.select(&part),
            values: part.iter().map(|&index| sample.values[index]).collect(),
        });
        Ok((known, Some(held), design))
    }

    fn kriging(&self, known: &Sample) -> Result<Kriging, Error> {
        let average = known.values.iter().sum::<f64>() / known.values.len() as f64;
        match (self.kriging, self.mean) {
            (None | Some(Kind::Ordinary), None) => Ok(Kriging::Ordinary),
            (Some(Kind::Ordinary), Some(_)) => {
                Err(Error::new("--mean: ordinary kriging takes no mean"))
            }
            _ if self.variogram => Err(Error::new("a variogram serves ordinary kriging only")),
            (_, mean) => Ok(Kriging::Simple {
                mean: mean.unwrap_or(average),
            }),
        }
    }
}

fn fraction(text: &str) -> Result<f64, Error> {
    let share = finite(text).ok().filter(|x| 0.0 < *x && *x < 1.0);
    share.ok_or_else(|| Error::new("expected a number between 0 and 1, such as 0.25"))
}
