//! The classical results that the rules rest on.

use std::fmt;

use serde::{Deserialize, Serialize};

/// A classical result that the checker assumes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Theorem {
    /// A continuous function is a covariance exactly when its Fourier transform is non-negative.
    Bochner,
    /// The tabulated Hankel transforms of Gaussian, exponential, Matérn and Cauchy terms.
    TransformPairs,
    /// A measurable covariance is a continuous one plus a part that is zero almost everywhere.
    Crum,
    /// Products and limits of covariances are covariances.
    Schur,
    /// A completely monotone function of r², or of a variogram, is a covariance.
    Schoenberg,
    /// The calculus of completely monotone and Bernstein functions.
    Bernstein,
    /// Integral representations of special functions as mixtures of exponentials.
    MonotoneTable,
    /// The Bessel model of order ν is valid for d ≤ 2ν + 2.
    BesselKernel,
    /// The truncated power with exponent ν is valid for d ≤ 2ν − 1.
    Askey,
    /// The overlap of two balls in dimension n is valid for d ≤ n.
    BallIntersection,
    /// Pólya's convexity criterion, in its form for any dimension.
    Polya,
    /// φ is valid in d if −φ′/r is valid in d + 2 and φ has a limit of at least 0.
    Montee,
    /// ψ is valid in d + 2 exactly when ψ + rψ′/d is valid in d.
    TurningBands,
    /// A variogram is a quadratic form plus a mixture of the functions 1 − cos(w·h).
    LevyKhintchine,
}

impl fmt::Display for Theorem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Theorem::Bochner => {
                "Bochner: a continuous function is a covariance exactly when its Fourier transform is a non-negative measure"
            }
            Theorem::TransformPairs => {
                "Tabulated transform pairs: Gaussian, exponential, Matérn and Cauchy terms, and f(d+2) = -f(d)'/(2πw)"
            }
            Theorem::Crum => {
                "Riesz and Crum: a measurable covariance is a continuous one plus one that is zero almost everywhere"
            }
            Theorem::Schur => "Schur: products of covariances, and their convergent series with non-negative coefficients, are covariances",
            Theorem::Schoenberg => "Schoenberg: a bounded, completely monotone function of r², or of a variogram, is a covariance",
            Theorem::Bernstein => "Bernstein: completely monotone functions are closed under sums, products and composition with Bernstein functions",
            Theorem::MonotoneTable => "Tabulated integrals that write I, K, E, M, U, F, erfc and tanh as mixtures of exponentials",
            Theorem::BesselKernel => "Schoenberg and Sonine: J(ν, r)/r^ν is a covariance for d ≤ 2ν + 2",
            Theorem::Askey => "Askey and Golubov: pos(1 - r)^ν is a covariance for d ≤ 2ν - 1",
            Theorem::BallIntersection => "The overlap of two balls in a real dimension n is a covariance for d ≤ n",
            Theorem::Polya => "Pólya, Williamson and Gneiting: if -φ'(√t) is (k+1)-times monotone and φ has a limit of at least 0, φ is a covariance for d ≤ 2k + 1",
            Theorem::Montee => "Matheron's montée: if -φ'/r is a covariance in d + 2 dimensions and φ has a limit of at least 0, φ is one in d",
            Theorem::LevyKhintchine => "Lévy and Khintchine: a continuous variogram is a quadratic form plus a mixture of the functions 1 - cos(w·h)",
            Theorem::TurningBands => "Matheron's turning bands: ψ is a covariance in d + 2 dimensions exactly when ψ + rψ'/d is one in d",
        })
    }
}
