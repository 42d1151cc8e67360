//! A simulation study: fields are drawn on a grid, and two models predict the points held out.

use super::factor::Factor;
use super::{Errors, Kriging, Model, PairedTest, Sites, Weights, percentage_change, simulate};
use crate::budget::Budget;
use crate::{Error, Formula, limits};

const MOST_REPLICATES: usize = 2_000;

pub(crate) struct Design {
    /// The model that the fields are drawn from, and its rival. Their validity is not examined.
    pub(crate) models: [Formula; 2],
    pub(crate) dim: u32,
    /// The grid has this many points a side, `step` apart.
    pub(crate) points: usize,
    pub(crate) step: f64,
    /// The data are the points whose indices are all multiples of this.
    pub(crate) every: usize,
    /// Only the points further than this from every datum are tested.
    pub(crate) beyond: Option<f64>,
    pub(crate) kriging: Kriging,
    pub(crate) replicates: usize,
    pub(crate) seed: u64,
}

/// An estimate from the replicates, with its standard error.
#[derive(Clone, Copy)]
pub(crate) struct Mean {
    pub(crate) value: f64,
    pub(crate) error: f64,
}

/// One measure of error under both models.
pub(crate) struct Contrast {
    pub(crate) truth: Mean,
    pub(crate) rival: Mean,
    /// The true model's mean less the rival's, in per cent of the rival's.
    pub(crate) change: Mean,
    /// The paired statistic; NaN where the differences do not vary.
    pub(crate) t: f64,
}

pub(crate) struct Estimates {
    pub(crate) data: usize,
    pub(crate) tests: usize,
    /// The most that was added to the diagonal of any matrix.
    pub(crate) jitter: f64,
    /// For MAE, RMSE and their relative forms.
    pub(crate) contrasts: [Contrast; 4],
    /// The expected squared error of each model, averaged over the test points.
    pub(crate) expected_mse: [f64; 2],
    /// The least expected squared error at any point of the grid, given all the others and the mean.
    /// No split and no predictor does better. NaN where a jitter would spoil that bound.
    pub(crate) least_mse: f64,
}

impl Mean {
    fn of(values: &[f64]) -> Self {
        let count = values.len() as f64;
        let value = values.iter().sum::<f64>() / count;
        let squares: f64 = values.iter().map(|x| (x - value) * (x - value)).sum();
        let error = (squares / (count * (count - 1.0))).sqrt();
        Self { value, error }
    }
}

impl Contrast {
    fn new(first: &[f64], second: &[f64]) -> Self {
        let (truth, rival) = (Mean::of(first), Mean::of(second));
        // To first order, the error of a ratio of means ρ = a/b is that of the mean of (a − ρb)/b.
        let ratio = truth.value / rival.value;
        let pairs = first.iter().zip(second);
        let residuals: Vec<f64> = pairs.map(|(a, b)| a - ratio * b).collect();
        Self {
            truth,
            rival,
            change: Mean {
                value: percentage_change(rival.value, truth.value),
                error: 100.0 * Mean::of(&residuals).error / rival.value,
            },
            t: PairedTest::new(first, second).map_or(f64::NAN, |test| test.statistic),
        }
    }
}

impl Design {
    /// The indices of a point along each axis.
    fn indices(&self, point: usize) -> impl Iterator<Item = usize> {
        let side = self.points;
        (0..self.dim).map(move |axis| point / side.pow(axis) % side)
    }

    fn sites(&self, points: impl Iterator<Item = usize>) -> Sites {
        let place = |point| self.indices(point).map(|k| k as f64 * self.step).collect();
        Sites {
            dim: self.dim,
            has_time: false,
            points: points.map(place).collect(),
        }
    }

    fn distance_to_data(&self, point: usize) -> f64 {
        let gap = |index: usize| {
            let past = index % self.every;
            match index - past + self.every < self.points {
                true => past.min(self.every - past),
                false => past,
            }
        };
        let square: usize = self.indices(point).map(|index| gap(index).pow(2)).sum();
        (square as f64).sqrt() * self.step
    }

    /// The data and the test points, or why this design cannot be run.
    pub(crate) fn split(&self) -> Result<[Vec<usize>; 2], Error> {
        let most = limits::DENSE_POINTS;
        let count = self.points.checked_pow(self.dim).filter(|own| *own <= most);
        let count =
            count.ok_or_else(|| Error::new(format!("a grid has {most} points in all at most")))?;
        if !(2..=MOST_REPLICATES).contains(&self.replicates) {
            let message = format!("a study has 2 to {MOST_REPLICATES} replicates");
            return Err(Error::new(message));
        }
        if !(2..self.points).contains(&self.every) {
            return Err(Error::new("`every` must be 2 or more, and below `points`"));
        }
        let within = |keep: &dyn Fn(f64) -> bool| -> Vec<usize> {
            let kept = (0..count).filter(|point| keep(self.distance_to_data(*point)));
            kept.collect()
        };
        // The margin keeps out a point at exactly that distance, however the product rounds.
        let beyond = self.beyond.unwrap_or(0.0) * (1.0 + 1e-12);
        let tests = within(&|distance| distance > beyond);
        match tests.is_empty() {
            true => Err(Error::new("no point lies that far `beyond` the data")),
            false => Ok([within(&|distance| distance == 0.0), tests]),
        }
    }

    pub(crate) fn run(&self, budget: &Budget) -> Result<Estimates, Error> {
        let [data, tests] = self.split()?;
        let grid = self.sites(0..self.points.pow(self.dim));
        let [known, targets] = [&data, &tests].map(|own| self.sites(own.iter().copied()));
        let truth = Model::new(&self.models[0], self.dim)?;
        let fields = simulate(&truth, &grid, self.seed, self.replicates, budget)?;
        let mut jitter = fields.conditioning.jitter;
        let least_mse = match jitter > 0.0 {
            true => f64::NAN,
            false => {
                let factor = Factor::new(truth.matrix(&grid, budget)?, budget)?;
                1.0 / factor.inverse_diagonal().into_iter().fold(0.0, f64::max)
            }
        };
        let (mut errors, mut expected_mse) = ([Vec::new(), Vec::new()], [0.0; 2]);
        for (index, model) in [&truth, &Model::new(&self.models[1], self.dim)?]
            .into_iter()
            .enumerate()
        {
            let weights = Weights::new(model, &known, &targets, self.kriging, budget)?;
            jitter = jitter.max(weights.conditioning.jitter);
            let squares = weights.expected_squared_errors(&truth, &known, &targets, budget)?;
            expected_mse[index] = squares.iter().sum::<f64>() / squares.len() as f64;
            for replicate in 0..self.replicates {
                if budget.timed_out() {
                    return Err(Error::new("the time ran out among the replicates"));
                }
                let field = fields.values.col_as_slice(replicate);
                let at = |points: &[usize]| points.iter().map(|k| field[*k]).collect::<Vec<_>>();
                let own = Errors::new(&at(&tests), &weights.predict(&at(&data)));
                errors[index].push([own.mae, own.rmse, own.relative_mae, own.relative_rmse]);
            }
        }
        let contrast = |measure: usize| {
            let column = |all: &[[f64; 4]]| all.iter().map(|own| own[measure]).collect::<Vec<_>>();
            Contrast::new(&column(&errors[0]), &column(&errors[1]))
        };
        Ok(Estimates {
            data: data.len(),
            tests: tests.len(),
            jitter,
            contrasts: std::array::from_fn(contrast),
            expected_mse,
            least_mse,
        })
    }
}
