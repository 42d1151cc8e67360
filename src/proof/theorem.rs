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
        })
    }
}
