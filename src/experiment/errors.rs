//! Measures of the errors of prediction, and the comparison of two models.

/// With e the errors and z the true values. The relative forms are not finite if every z is 0.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Errors {
    /// The mean of |e|.
    pub(crate) mae: f64,
    /// The root of the mean of e².
    pub(crate) rmse: f64,
    /// Σ|e| / Σ|z|.
    pub(crate) relative_mae: f64,
    /// The root of Σe² / Σz².
    pub(crate) relative_rmse: f64,
}

impl Errors {
    pub(crate) fn new(truth: &[f64], predicted: &[f64]) -> Self {
        let errors = absolute_errors(truth, predicted);
        let sum = |values: &[f64]| values.iter().map(|x| x.abs()).sum::<f64>();
        let count = truth.len() as f64;
        Self {
            mae: sum(&errors) / count,
            rmse: length(&errors) / count.sqrt(),
            relative_mae: sum(&errors) / sum(truth),
            relative_rmse: length(&errors) / length(truth),
        }
    }
}

fn length(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |sum, x| x.hypot(sum))
}

pub(crate) fn absolute_errors(truth: &[f64], predicted: &[f64]) -> Vec<f64> {
    let pairs = truth.iter().zip(predicted);
    pairs.map(|(z, guess)| (z - guess).abs()).collect()
}

/// How much greater `second` is than `first`, in per cent of `first`.
pub(crate) fn percentage_change(first: f64, second: f64) -> f64 {
    100.0 * (second - first) / first
}

/// Student's two tails beyond ±t, which hold I_x(ν/2, 1/2), where x = ν/(ν + t²).
pub(crate) fn two_sided_p(t: f64, freedom: f64) -> f64 {
    match t.is_nan() {
        true => f64::NAN,
        false => puruspe::betai(freedom / 2.0, 0.5, freedom / (freedom + t * t)),
    }
}

/// Student's paired test of equal means, against a lower mean of the first list.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PairedTest {
    /// Negative where the first list has the lower mean.
    pub(crate) statistic: f64,
    pub(crate) degrees_of_freedom: usize,
    /// One-sided: the chance of a statistic this low or lower.
    pub(crate) p_value: f64,
    /// The chance of a statistic this far from 0 or further.
    pub(crate) two_sided: f64,
}

impl PairedTest {
    /// `None` if there is one pair only, or the differences do not vary.
    pub(crate) fn new(first: &[f64], second: &[f64]) -> Option<Self> {
        let differences: Vec<f64> = first.iter().zip(second).map(|(a, b)| a - b).collect();
        let degrees_of_freedom = differences.len().checked_sub(1)?;
        let (count, freedom) = (differences.len() as f64, degrees_of_freedom as f64);
        let mean = differences.iter().sum::<f64>() / count;
        let deviations: Vec<f64> = differences.iter().map(|x| x - mean).collect();
        let statistic = mean * (count * freedom).sqrt() / length(&deviations);
        statistic.is_finite().then(|| {
            let tail = two_sided_p(statistic, freedom) / 2.0;
            Self {
                statistic,
                degrees_of_freedom,
                p_value: if statistic < 0.0 { tail } else { 1.0 - tail },
                two_sided: 2.0 * tail,
            }
        })
    }
}
