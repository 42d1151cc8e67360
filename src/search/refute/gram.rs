//! From a Gram matrix in floating point to short weights with a negative variance.

use nalgebra::{DMatrix, DVector};
use rug::Rational;
use rug::ops::Pow;

/// An eigenvalue above minus this, in units of the sill, may be rounding.
pub(crate) const NOISE: f64 = 1e-11;
/// An eigenvalue below minus this is not improved on.
pub(crate) const PLAIN: f64 = 0.1;
/// The spacings tried in each decade.
pub(crate) const MANTISSAS: [u32; 14] = [10, 12, 14, 17, 20, 25, 30, 35, 40, 45, 50, 60, 70, 85];
/// The largest weight, for ever finer roundings of an eigenvector.
const LARGEST_WEIGHTS: [f64; 14] = [
    1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 8.0, 12.0, 20.0, 1e2, 1e3, 1e4, 1e6, 1e8,
];

/// `x` rounded to so many decimal places.
pub(crate) fn to_places(x: f64, places: i32) -> Rational {
    let unit = Rational::from(10).pow(-places);
    (Rational::from_f64(x).unwrap_or_default() / &unit).round() * unit
}

/// The square root of the number of points in each orbit: equal weights, in the matrix's basis.
fn roots(sizes: &[usize]) -> DVector<f64> {
    DVector::from_iterator(sizes.len(), sizes.iter().map(|&size| (size as f64).sqrt()))
}

/// The same form on weights that sum to 0, and a positive one on equal weights.
pub(crate) fn on_zero_sums(mut gram: DMatrix<f64>, sizes: &[usize]) -> DMatrix<f64> {
    let equal = roots(sizes).normalize();
    let image = &gram * &equal;
    let corner = equal.dot(&image) + 1.0;
    for i in 0..sizes.len() {
        for j in 0..sizes.len() {
            gram[(i, j)] += equal[i] * (corner * equal[j] - image[j]) - image[i] * equal[j];
        }
    }
    gram
}

/// A Gram matrix with a negative eigenvalue.
pub(crate) struct Indefinite {
    gram: DMatrix<f64>,
    pub(crate) value: f64,
    pub(crate) vector: DVector<f64>,
}

impl Indefinite {
    /// The least eigenpair, if the eigenvalue lies below `bound`.
    pub(crate) fn below(gram: DMatrix<f64>, bound: f64) -> Option<Self> {
        let order = gram.nrows();
        // Nearly every matrix is definite, and Cholesky's method says so sooner.
        let mut shifted = gram.clone();
        (0..order).for_each(|k| shifted[(k, k)] -= bound);
        shifted.cholesky().is_none().then_some(())?;
        let eigen = gram
            .clone()
            .try_symmetric_eigen(f64::EPSILON, 100 * order)?;
        let (least, value) = eigen.eigenvalues.argmin();
        let vector = eigen.eigenvectors.column(least).into_owned();
        (value < bound).then_some(Self {
            gram,
            value,
            vector,
        })
    }

    /// Small whole weights, one for each orbit, that keep a fair share of the eigenvalue.
    pub(crate) fn short_weights(&self, sizes: &[usize], sum_to_zero: bool) -> Option<DVector<f64>> {
        let roots = roots(sizes);
        let weights = self.vector.component_div(&roots);
        let largest = weights[weights.iamax()];
        let mut rounded = LARGEST_WEIGHTS
            .into_iter()
            .map(|size| weights.map(|a| (a / largest * size).round()))
            .map(|weights| {
                if sum_to_zero {
                    balanced(weights, sizes)
                } else {
                    weights
                }
            });
        rounded.find(|weights| {
            let vector = weights.component_mul(&roots);
            vector.dot(&(&self.gram * &vector)) < self.value / 4.0 * vector.norm_squared()
        })
    }
}

/// Whole weights that sum to 0 over all points: the smallest orbit makes up the difference.
fn balanced(mut weights: DVector<f64>, sizes: &[usize]) -> DVector<f64> {
    let excess: f64 = weights
        .iter()
        .zip(sizes)
        .map(|(a, &size)| a * size as f64)
        .sum();
    let rank = |&k: &usize| (sizes[k], -weights[k].abs() as i64);
    let pivot = (0..sizes.len()).min_by_key(rank).unwrap_or(0);
    let size = sizes[pivot] as f64;
    let factor = if excess % size == 0.0 { 1.0 } else { size };
    weights *= factor;
    weights[pivot] -= excess * factor / size;
    weights
}
