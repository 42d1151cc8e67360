//! A model at the lags between sites.

use faer::Mat;
use rug::Rational;
use rustc_hash::FxHashMap;

use super::Sites;
use crate::arith::{Ball, CBall};
use crate::budget::Budget;
use crate::formula::estimate::Estimate;
use crate::formula::{Axis, Field, Lag, Program, Role, evaluate};
use crate::{Error, Formula, limits};

/// `f64` serves while it is this close to the balls, relative to the variance.
const TOLERANCE: f64 = 1e-13;
/// The lags of each size at which the two are compared.
const TRIALS: u8 = 4;
/// Values from balls are kept for this many lags, which is plenty for any grid.
const REMEMBERED: usize = 200_000;

/// A real covariance or variogram whose parameters all have values. Its validity is not examined.
pub(crate) struct Model {
    field: Field,
    role: Role,
    axes: Vec<Axis>,
    quick: Estimate,
    careful: Program,
    /// C(0), or 0 for a variogram.
    variance: f64,
}

impl Model {
    pub(crate) fn new(formula: &Formula, dim: u32) -> Result<Self, Error> {
        let field = formula.field(dim)?;
        let variance = match formula.role() {
            Role::Variogram => Some(0.0),
            Role::Covariance => field.at_origin().and_then(|at| real(&evaluate(&at, 512))),
        };
        let axes = field.axes();
        let symbols: Vec<_> = axes.iter().map(|axis| axis.symbol()).collect();
        Ok(Self {
            variance: variance
                .ok_or_else(|| Error::new("the model has no real value within f64 at lag 0"))?,
            quick: Estimate::of_several(&field.expr, &symbols),
            careful: Program::new(&field.expr, &symbols),
            role: formula.role(),
            axes,
            field,
        })
    }

    pub(crate) fn is_variogram(&self) -> bool {
        self.role == Role::Variogram
    }

    /// The model between every two sites.
    pub(crate) fn matrix(&self, sites: &Sites, budget: &Budget) -> Result<Mat<f64>, Error> {
        self.fill(sites, None, budget)
    }

    /// The model between two sets of sites in the same space.
    pub(crate) fn between(
        &self,
        rows: &Sites,
        columns: &Sites,
        budget: &Budget,
    ) -> Result<Mat<f64>, Error> {
        self.fill(rows, Some(columns), budget)
    }

    fn fill(
        &self,
        rows: &Sites,
        others: Option<&Sites>,
        budget: &Budget,
    ) -> Result<Mat<f64>, Error> {
        let columns = others.unwrap_or(rows);
        limits::dense_points(rows.len().max(columns.len()))?;
        let has_time = self.axes.contains(&Axis::Time);
        if has_time && !rows.has_time {
            return Err(Error::new("the model has `t`, and the points have no time"));
        }
        let mut values = Values {
            model: self,
            dim: rows.dim as usize,
            lag: vec![0.0; rows.dim as usize + usize::from(has_time)],
            arguments: vec![0.0; self.axes.len()],
            trials: FxHashMap::default(),
            known: FxHashMap::default(),
        };
        let mut matrix = Mat::zeros(rows.len(), columns.len());
        for (j, to) in columns.points.iter().enumerate() {
            let first = if others.is_some() { 0 } else { j };
            let column = matrix.col_as_slice_mut(j);
            for (i, from) in rows.points.iter().enumerate().skip(first) {
                if i % 64 == 0 && budget.timed_out() {
                    return Err(Error::new("the time ran out while the matrix was built"));
                }
                column[i] = values.between(from, to)?;
            }
        }
        if others.is_none() {
            for j in 0..rows.len() {
                for i in 0..j {
                    matrix[(i, j)] = matrix[(j, i)];
                }
            }
        }
        Ok(matrix)
    }
}

/// The midpoint, if the ball may be real and is within the range of `f64`.
fn real(value: &CBall) -> Option<f64> {
    let middle = (value.is_finite() && value.im().contains_zero()).then(|| value.re().to_f64());
    middle.filter(|middle| middle.is_finite())
}

/// Evaluates in `f64` at the sizes of lag where that proves accurate, and in balls at the others.
/// Cancellation, as in (sin r − r cos r)/r³, depends on the size of the lag above all.
struct Values<'a> {
    model: &'a Model,
    dim: usize,
    lag: Vec<f64>,
    arguments: Vec<f64>,
    /// For the binary exponents of the least and greatest argument: the comparisons that `f64` has
    /// passed, or `None` once it has failed one.
    trials: FxHashMap<(u64, u64), Option<u8>>,
    known: FxHashMap<Vec<u64>, f64>,
}

impl Values<'_> {
    fn between(&mut self, from: &[f64], to: &[f64]) -> Result<f64, Error> {
        let (mut square, mut is_origin) = (0.0, true);
        for k in 0..self.lag.len() {
            let step = from[k] - to[k];
            self.lag[k] = step;
            is_origin &= step == 0.0;
            square += if k < self.dim { step * step } else { 0.0 };
        }
        if is_origin {
            return Ok(self.model.variance);
        }
        let (mut least, mut greatest) = (u64::MAX, 0);
        for k in 0..self.arguments.len() {
            let argument = match self.model.axes[k] {
                Axis::Distance if square.is_normal() => square.sqrt(),
                Axis::Distance => self.lag[..self.dim].iter().fold(0.0, |r, x| x.hypot(r)),
                Axis::Coordinate(index) => self.lag[index as usize - 1],
                Axis::Time => self.lag[self.dim],
            };
            self.arguments[k] = argument;
            let exponent = argument.abs().to_bits() >> 52;
            (least, greatest) = (least.min(exponent), greatest.max(exponent));
        }
        let quick = self.model.quick.at_point(&self.arguments);
        let passed = *self.trials.entry((least, greatest)).or_insert(Some(0));
        if passed == Some(TRIALS) && quick.is_finite() {
            return Ok(quick);
        }
        let key: Vec<u64> = self.arguments.iter().map(|x| x.to_bits()).collect();
        if let Some(&value) = self.known.get(&key) {
            return Ok(value);
        }
        let value = self.in_balls().ok_or_else(|| {
            if self.model.field.mentions_i() {
                return Error::new("the model is complex; simulation and kriging need a real one");
            }
            Error::new(format!(
                "the model has no real value within f64 at the lag {:?}",
                self.lag
            ))
        })?;
        if quick.is_finite() {
            let agrees = (quick - value).abs() <= TOLERANCE * self.model.variance.max(value.abs());
            let passed = passed.filter(|_| agrees).map(|count| count + 1);
            self.trials.insert((least, greatest), passed);
        }
        if self.known.len() < REMEMBERED {
            self.known.insert(key, value);
        }
        Ok(value)
    }

    /// The value to the last bit of the variance, or the limit where the formula is singular.
    fn in_balls(&self) -> Option<f64> {
        let Model { field, careful, .. } = self.model;
        let is_sharp = |value: &CBall| {
            value.is_finite()
                && (value.accuracy_bits() >= 53
                    || value.radius_log2() < self.model.variance.log2().max(-1e3) - 53.0)
        };
        self.arguments.iter().all(|x| x.is_finite()).then_some(())?;
        for prec in [128, 512, 4096] {
            let ball = |&x: &f64| CBall::from(Ball::from_f64(x, prec));
            let value = careful.value(&self.arguments.iter().map(ball).collect::<Vec<_>>());
            if is_sharp(&value) {
                match real(&value) {
                    Some(value) => return Some(value),
                    // The rounding of r may have left the domain, as in sqrt(r^2 - x1^2).
                    None => break,
                }
            }
        }
        let exact = self.lag.iter().map(|&x| Rational::from_f64(x));
        let mut space = exact.collect::<Option<Vec<_>>>()?;
        let time = space.split_off(self.dim).pop().unwrap_or_default();
        real(&evaluate(&field.value_at(&Lag { space, time })?, 4096))
    }
}
