//! The empirical variogram: half the mean squared difference of values, in bins of the lag.

use super::{Sample, dot};
use crate::budget::Budget;
use crate::{Error, limits};

/// How pairs of points are sorted into bins.
#[derive(Clone, Debug)]
pub(crate) struct Binning {
    pub(crate) bins: usize,
    /// Half the largest distance if not given.
    pub(crate) max_lag: Option<f64>,
    /// `None` keeps only the pairs that were seen at the same time.
    pub(crate) time_bins: Option<usize>,
    pub(crate) max_time_lag: Option<f64>,
    /// Unit vectors. A pair belongs to the nearest; with none, all directions are pooled.
    pub(crate) directions: Vec<Vec<f64>>,
    /// In degrees: a pair further than this from every direction is left out.
    pub(crate) tolerance: f64,
    /// Divide by the variance of the values, which gives one minus the correlogram.
    pub(crate) standardised: bool,
}

/// A lag, with its length in space.
#[derive(Clone, Debug, Default)]
pub(crate) struct MeanLag {
    pub(crate) distance: f64,
    /// Empty where all directions are pooled.
    pub(crate) space: Vec<f64>,
    pub(crate) time: f64,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Bin {
    /// The index of the direction, and the class of the time lag, with 0 for no lag.
    pub(crate) series: (usize, usize),
    pub(crate) lag: MeanLag,
    pub(crate) pairs: u64,
    pub(crate) semivariance: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct Variogram {
    /// Each has a positive semivariance. They are in order of series, then of distance.
    pub(crate) bins: Vec<Bin>,
    pub(crate) directions: Vec<Vec<f64>>,
    pub(crate) max_lag: f64,
    pub(crate) variance: f64,
    pub(crate) standardised: bool,
    /// Pairs at lag 0, and bins without any difference in value. Neither has a logarithm.
    pub(crate) coincident_pairs: u64,
    pub(crate) flat_bins: usize,
}

impl Binning {
    /// The axes of R^dim and the diagonals between each two of them.
    pub(crate) fn compass(dim: usize) -> Vec<Vec<f64>> {
        let mut directions = Vec::new();
        for first in 0..dim {
            let axis: Vec<_> = (0..dim).map(|k| f64::from(k == first)).collect();
            directions.push(axis);
            for (second, sign) in (first + 1..dim).flat_map(|k| [(k, 1.0), (k, -1.0)]) {
                let mut diagonal = vec![0.0; dim];
                diagonal[first] = sign * 0.5f64.sqrt();
                diagonal[second] = 0.5f64.sqrt();
                directions.push(diagonal);
            }
        }
        directions
    }

    /// The nearest direction, and the cosine of the angle with it.
    fn nearest(&self, lag: &[f64], distance: f64) -> (usize, f64) {
        let cosines = (self.directions.iter()).map(|direction| dot(direction, lag) / distance);
        let nearest = cosines
            .enumerate()
            .max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()));
        nearest.filter(|_| distance > 0.0).unwrap_or((0, 1.0))
    }
}

/// 0 for no lag, and k for the k-th of `count` intervals up to `most`, each with its upper end.
fn class(lag: f64, most: f64, count: usize) -> Option<usize> {
    // On a grid many lags lie on an edge, and rounding must not scatter them to both sides.
    let class = (lag / most * count as f64 - 1e-9).ceil().max(1.0);
    match lag == 0.0 {
        true => Some(0),
        false => (class <= count as f64).then_some(class as usize),
    }
}

/// The largest distance between two points, in these of their coordinates.
fn diameter(points: &[Vec<f64>], places: std::ops::Range<usize>) -> f64 {
    let mut largest = 0.0f64;
    for (index, a) in points.iter().enumerate() {
        for b in &points[..index] {
            let squares = places.clone().map(|k| (a[k] - b[k]) * (a[k] - b[k]));
            largest = largest.max(squares.sum());
        }
    }
    largest.sqrt()
}

impl Variogram {
    pub(crate) fn new(sample: &Sample, binning: &Binning, budget: &Budget) -> Result<Self, Error> {
        let (points, dim) = (&sample.sites.points, sample.sites.dim as usize);
        let variance = variance(sample)?;
        let max_lag = (binning.max_lag).unwrap_or_else(|| diameter(points, 0..dim) / 2.0);
        let time_bins = binning.time_bins.unwrap_or(0);
        let max_time_lag = binning.max_time_lag.unwrap_or_else(|| match time_bins {
            0 => 1.0,
            _ => diameter(points, dim..dim + 1) / 2.0,
        });
        let width = if binning.directions.is_empty() {
            0
        } else {
            dim
        };
        // Once time has oriented a pair, a direction and its opposite are different lags.
        let senses = if width > 0 && time_bins > 0 { 2 } else { 1 };
        let headings = binning.directions.len().max(1);
        let count = headings * senses * (time_bins + 1) * (binning.bins + 1);
        if count > limits::VARIOGRAM_BINS {
            return Err(Error::new(
                "the bins of all directions and time lags are past the limit of 10,000",
            ));
        }
        let mut bins = vec![Bin::default(); count];
        (bins.iter_mut()).for_each(|bin| bin.lag.space = vec![0.0; width]);
        let least_cosine = binning.tolerance.to_radians().cos() - 1e-12;
        let (mut lag, mut coincident_pairs) = (vec![0.0; points[0].len()], 0);
        for (i, a) in points.iter().enumerate() {
            if budget.timed_out() {
                return Err(Error::new(
                    "the time ran out on the pairs of points; raise --timeout",
                ));
            }
            for (j, b) in points[..i].iter().enumerate() {
                for (k, step) in lag.iter_mut().enumerate() {
                    *step = a[k] - b[k];
                }
                let (space, time) = (&lag[..dim], lag.get(dim).copied().unwrap_or(0.0));
                let distance = dot(space, space).sqrt();
                let (Some(ring), Some(delay)) = (
                    class(distance, max_lag, binning.bins),
                    class(time.abs(), max_time_lag, time_bins),
                ) else {
                    continue;
                };
                let (heading, cosine) = binning.nearest(space, distance);
                coincident_pairs += u64::from(ring + delay == 0);
                if ring + delay == 0 || cosine.abs() < least_cosine {
                    continue;
                }
                let sign = if delay > 0 { time } else { cosine }.signum();
                let is_opposite = width > 0 && ring > 0 && sign * cosine < 0.0;
                let heading = heading + headings * usize::from(is_opposite);
                let bin =
                    &mut bins[(heading * (time_bins + 1) + delay) * (binning.bins + 1) + ring];
                bin.series = (heading, delay);
                bin.pairs += 1;
                bin.semivariance += (sample.values[i] - sample.values[j]).powi(2) / 2.0;
                bin.lag.distance += distance;
                bin.lag.time += time.abs();
                (bin.lag.space.iter_mut().zip(space)).for_each(|(sum, x)| *sum += sign * x);
            }
        }
        bins.retain(|bin| bin.pairs > 0);
        let filled = bins.len();
        bins.retain(|bin| bin.semivariance > 0.0);
        let unit = if binning.standardised { variance } else { 1.0 };
        bins.iter_mut().for_each(|bin| bin.average(unit));
        let opposites = (binning.directions.iter().filter(|_| senses == 2))
            .map(|direction| direction.iter().map(|x| 0.0 - x).collect());
        Ok(Self {
            flat_bins: filled - bins.len(),
            bins,
            directions: binning
                .directions
                .iter()
                .cloned()
                .chain(opposites)
                .collect(),
            max_lag,
            variance,
            standardised: binning.standardised,
            coincident_pairs,
        })
    }
}

impl Bin {
    /// Turns sums into means. The lag has the mean length, in the direction of the mean vector.
    fn average(&mut self, unit: f64) {
        let (pairs, lag) = (self.pairs as f64, &mut self.lag);
        self.semivariance /= pairs * unit;
        lag.distance /= pairs;
        lag.time /= pairs;
        let length = dot(&lag.space, &lag.space).sqrt().max(f64::MIN_POSITIVE);
        (lag.space.iter_mut()).for_each(|x| *x *= lag.distance / length);
    }
}

/// The variance of the values, once the sample is known to have a variogram.
fn variance(Sample { sites, values }: &Sample) -> Result<f64, Error> {
    let count = sites.len();
    let mean = values.iter().sum::<f64>() / count as f64;
    let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
    let is_huge = |x: &f64| x.abs() > 1e100;
    Err(Error::new(if count > limits::VARIOGRAM_POINTS {
        format!("{count} points are past the limit of 20,000 for a variogram")
    } else if count < 3 {
        format!("too few points: a variogram needs at least 3, and the data have {count}")
    } else if values.iter().all(|value| *value == values[0]) {
        "all the values are equal, so there is no variation to fit".into()
    } else if squares < 1e-200 || sites.points.iter().flatten().chain(values).any(is_huge) {
        "the data are of a size outside 1e-100 to 1e100; change their units".into()
    } else {
        return Ok(squares / (count - 1) as f64);
    }))
}
