//! Simple and ordinary kriging from all the known sites at once.

use faer::Mat;

use super::factor::{Conditioning, Factor, product};
use super::{Model, Sample, Sites};
use crate::Error;
use crate::budget::Budget;

/// What is known of the mean.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kriging {
    Simple {
        mean: f64,
    },
    /// It is constant and unknown, so the weights sum to 1.
    Ordinary,
}

/// A prediction at each site.
pub(crate) struct Predictions {
    pub(crate) values: Vec<f64>,
    pub(crate) conditioning: Conditioning,
}

/// The weights that predict some sites from others, whatever the values are.
pub(crate) struct Weights {
    /// A row for each known site and a column for each target.
    weights: Mat<f64>,
    /// The known mean, or 0.
    mean: f64,
    pub(crate) conditioning: Conditioning,
}

/// The factored matrix K of the known sites.
struct System {
    factor: Factor,
    anchor: Option<Anchor>,
    /// For ordinary kriging: u = K⁻¹1, and u divided by its sum.
    unbiased: Option<[Vec<f64>; 2]>,
    mean: f64,
}

/// Makes a covariance of a variogram: γ(x − o) + γ(y − o) − γ(x − y) + c, where o is the first site.
/// It is that of Z(x) − Z(o) plus a random constant, to both of which ordinary kriging is blind.
struct Anchor {
    /// γ(x − o) + c at each known site.
    offsets: Vec<f64>,
}

impl Anchor {
    fn new(variogram: &Mat<f64>) -> Self {
        let first = variogram.col_as_slice(0);
        let constant = first.iter().copied().fold(0.0, f64::max);
        Self {
            offsets: first.iter().map(|value| value + constant).collect(),
        }
    }

    /// Converts a matrix that has a row for each known site.
    fn convert(&self, matrix: &mut Mat<f64>) {
        for j in 0..matrix.ncols() {
            let column = matrix.col_as_slice_mut(j);
            let own = column[0];
            for (entry, offset) in column.iter_mut().zip(&self.offsets) {
                *entry = offset + own - *entry;
            }
        }
    }
}

impl System {
    fn new(model: &Model, known: &Sites, kind: Kriging, budget: &Budget) -> Result<Self, Error> {
        if known.len() < 2 {
            return Err(Error::new("kriging needs at least 2 known points"));
        }
        let mean = match kind {
            Kriging::Ordinary => 0.0,
            Kriging::Simple { mean } if !model.is_variogram() => mean,
            Kriging::Simple { .. } => {
                return Err(Error::new("a variogram serves ordinary kriging only"));
            }
        };
        let mut matrix = model.matrix(known, budget)?;
        let anchor = model.is_variogram().then(|| Anchor::new(&matrix));
        anchor.iter().for_each(|anchor| anchor.convert(&mut matrix));
        let factor = Factor::new(matrix, budget)?;
        let unbiased = (kind == Kriging::Ordinary).then(|| {
            let solved = factor.solve(Mat::from_fn(known.len(), 1, |_, _| 1.0));
            let solved = solved.col_as_slice(0);
            let sum: f64 = solved.iter().sum();
            [solved.to_vec(), solved.iter().map(|u| u / sum).collect()]
        });
        Ok(Self {
            factor,
            anchor,
            unbiased,
            mean,
        })
    }

    /// K⁻¹ times `columns`; in ordinary kriging each is then moved along u until it sums to `total`.
    fn solve(&self, columns: Mat<f64>, total: f64) -> Mat<f64> {
        let mut solved = self.factor.solve(columns);
        if let Some([_, shares]) = &self.unbiased {
            for j in 0..solved.ncols() {
                let column = solved.col_as_slice_mut(j);
                let lack = total - column.iter().sum::<f64>();
                (column.iter_mut().zip(shares)).for_each(|(entry, share)| *entry += lack * share);
            }
        }
        solved
    }
}

/// Predicts each site from all the others, with one factorisation.
///
/// With Q the inverse of the kriging matrix, the value at site i exceeds its prediction by
/// (Q z)ᵢ / Qᵢᵢ (Dubrule 1983). In ordinary kriging Q = K⁻¹ − u uᵀ / Σu.
pub(crate) fn leave_one_out(
    model: &Model,
    sample: &Sample,
    kind: Kriging,
    budget: &Budget,
) -> Result<Predictions, Error> {
    let Sample { sites, values } = sample;
    let system = System::new(model, sites, kind, budget)?;
    let mut diagonal = system.factor.inverse_diagonal();
    let mut centre = system.mean;
    if let Some([solved, shares]) = &system.unbiased {
        (0..sites.len()).for_each(|i| diagonal[i] -= solved[i] * shares[i]);
        // Any constant will do, and one near the values spares digits.
        centre = values[0];
    }
    let scores = system.solve(Mat::from_fn(sites.len(), 1, |i, _| values[i] - centre), 0.0);
    let predict = |i: usize| values[i] - scores[(i, 0)] / diagonal[i];
    Ok(Predictions {
        values: (0..sites.len()).map(predict).collect(),
        conditioning: system.factor.conditioning,
    })
}

impl Weights {
    pub(crate) fn new(
        model: &Model,
        known: &Sites,
        targets: &Sites,
        kind: Kriging,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let system = System::new(model, known, kind, budget)?;
        let mut cross = model.between(known, targets, budget)?;
        (system.anchor.iter()).for_each(|anchor| anchor.convert(&mut cross));
        Ok(Self {
            weights: system.solve(cross, 1.0),
            mean: system.mean,
            conditioning: system.factor.conditioning,
        })
    }

    /// The prediction at each target, from a value at each known site.
    pub(crate) fn predict(&self, values: &[f64]) -> Vec<f64> {
        let predict = |target| {
            let terms = self.weights.col_as_slice(target).iter().zip(values);
            self.mean + terms.map(|(w, z)| w * (z - self.mean)).sum::<f64>()
        };
        (0..self.weights.ncols()).map(predict).collect()
    }

    /// The expected squared error at each target when the field's covariance is `truth`, which need
    /// not be the model of the weights: C(0) − 2 wᵀc + wᵀK w. The sites are those given to `new`.
    pub(crate) fn expected_squared_errors(
        &self,
        truth: &Model,
        known: &Sites,
        targets: &Sites,
        budget: &Budget,
    ) -> Result<Vec<f64>, Error> {
        let matrix = truth.matrix(known, budget)?;
        let cross = truth.between(known, targets, budget)?;
        let spread = product(matrix.as_ref(), &self.weights);
        let sign = if truth.is_variogram() { -1.0 } else { 1.0 };
        let error = |j: usize| {
            let term = |i: usize| self.weights[(i, j)] * (spread[(i, j)] - 2.0 * cross[(i, j)]);
            (sign * (matrix[(0, 0)] + (0..known.len()).map(term).sum::<f64>())).max(0.0)
        };
        Ok((0..targets.len()).map(error).collect())
    }
}
