//! The Cholesky factor of a covariance matrix, and how far it can be trusted.

use faer::linalg::triangular_inverse::invert_lower_triangular;
use faer::linalg::triangular_solve::{
    solve_lower_triangular_in_place, solve_upper_triangular_in_place,
};
use faer::{Mat, MatRef, Par, Side};

use crate::Error;
use crate::budget::Budget;

/// What is added to the diagonal, as a share of its largest entry, in the order of trial.
const JITTERS: [f64; 5] = [0.0, 1e-12, 1e-10, 1e-8, 1e-6];
/// Past this condition number a solution keeps fewer than six digits.
const ILL_CONDITIONED: f64 = 1e10;
/// Past this one it keeps next to none, though the factorisation may happen to succeed.
const SINGULAR: f64 = 1e14;
const POWER_STEPS: usize = 6;

/// The state of a matrix that was factored.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Conditioning {
    /// The ratio of the extreme eigenvalues, jitter included, estimated from below.
    pub(crate) number: f64,
    /// What was added to each diagonal entry.
    pub(crate) jitter: f64,
}

impl Conditioning {
    pub(crate) fn is_ill(&self) -> bool {
        self.jitter > 0.0 || self.number > ILL_CONDITIONED
    }
}

/// L, where L Lᵀ is the matrix K with its jitter.
pub(super) struct Factor {
    pub(super) lower: Mat<f64>,
    pub(super) conditioning: Conditioning,
}

impl Factor {
    /// Factors with the least jitter that serves.
    pub(super) fn new(mut matrix: Mat<f64>, budget: &Budget) -> Result<Self, Error> {
        let diagonal: Vec<f64> = (0..matrix.nrows()).map(|i| matrix[(i, i)]).collect();
        let scale = diagonal.iter().copied().fold(0.0, f64::max);
        if !scale.is_normal() {
            return Err(Error::new(
                "the model's variance at these points is 0, or beyond the range of f64",
            ));
        }
        for jitter in JITTERS.map(|share| share * scale) {
            if budget.timed_out() {
                return Err(Error::new("the time ran out while the matrix was factored"));
            }
            for (i, entry) in diagonal.iter().enumerate() {
                matrix[(i, i)] = entry + jitter;
            }
            let Ok(lower) = matrix.llt(Side::Lower).map(|llt| llt.L().to_owned()) else {
                continue;
            };
            let number = greatest_eigenvalue(diagonal.len(), |x| product(matrix.as_ref(), &x))
                * greatest_eigenvalue(diagonal.len(), |x| solve(&lower, x));
            if number <= SINGULAR {
                return Ok(Self {
                    lower,
                    conditioning: Conditioning { number, jitter },
                });
            }
        }
        Err(Error::new(
            "the matrix cannot be factored in f64, even with a jitter of 1e-6 of its diagonal",
        ))
    }

    /// K⁻¹ times `columns`.
    pub(super) fn solve(&self, columns: Mat<f64>) -> Mat<f64> {
        solve(&self.lower, columns)
    }

    /// The diagonal of K⁻¹ = L⁻ᵀ L⁻¹.
    pub(super) fn inverse_diagonal(&self) -> Vec<f64> {
        let size = self.lower.nrows();
        let mut inverse = Mat::zeros(size, size);
        invert_lower_triangular(inverse.as_mut(), self.lower.as_ref(), Par::Seq);
        let square = |j| inverse.col_as_slice(j)[j..].iter().map(|x| x * x).sum();
        (0..size).map(square).collect()
    }
}

fn solve(lower: &Mat<f64>, mut columns: Mat<f64>) -> Mat<f64> {
    solve_lower_triangular_in_place(lower.as_ref(), columns.as_mut(), Par::Seq);
    solve_upper_triangular_in_place(lower.transpose(), columns.as_mut(), Par::Seq);
    columns
}

pub(super) fn product(left: MatRef<'_, f64>, right: &Mat<f64>) -> Mat<f64> {
    left * right.as_ref()
}

/// Power iteration, from a start that has a part in every frequency.
fn greatest_eigenvalue(size: usize, apply: impl Fn(Mat<f64>) -> Mat<f64>) -> f64 {
    let mut vector = Mat::from_fn(size, 1, |i, _| 0.25 + ((i * i) as f64).sin());
    let mut length = 0.0;
    for _ in 0..POWER_STEPS {
        vector = apply(vector);
        let entries = vector.col_as_slice_mut(0);
        length = entries.iter().fold(0.0, |sum, x| x.hypot(sum));
        entries.iter_mut().for_each(|x| *x /= length);
    }
    length
}
