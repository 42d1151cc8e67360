//! What is asked of [`spectrum`](super::spectrum), and what it returns.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use rug::ops::Pow;
use rug::{Integer, Rational};

use crate::Enclosure;
use crate::formula::Expr;

/// How a density is computed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The closed form where one is found, and quadrature otherwise.
    #[default]
    Auto,
    /// The closed form, or an error.
    Closed,
    /// Quadrature, from the formula's values alone.
    Numeric,
}

/// Where the factors of 2π go in the Fourier transform over R^d. Time counts as one more dimension.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Convention {
    /// f(w) = (2π)^(−d) ∫ C(x) exp(−i w·x) dx, which integrates to C(0).
    #[default]
    Density,
    /// ∫ C(x) exp(−i w·x) dx = (2π)^d f(w).
    Angular,
    /// (2π)^(−d/2) ∫ C(x) exp(−i w·x) dx = (2π)^(d/2) f(w).
    Unitary,
    /// ∫ C(x) exp(−2πi w·x) dx = (2π)^d f(2πw), with w in cycles per unit length.
    Ordinary,
}

impl Convention {
    /// As `--convention` and the JSON have it.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Density => "density",
            Self::Angular => "angular",
            Self::Unitary => "unitary",
            Self::Ordinary => "ordinary",
        }
    }

    /// The a and b for which the value at w is a·f(b·w).
    pub(super) fn factors(self, dim: u32) -> (Expr, Expr) {
        let (turn, one) = (Expr::pi() * 2, Expr::int(1));
        match self {
            Self::Density => (one.clone(), one),
            Self::Angular => (turn.pow(i64::from(dim)), one),
            Self::Unitary => (turn.pow(Expr::ratio(dim.into(), 2)), one),
            Self::Ordinary => (turn.pow(i64::from(dim)), turn),
        }
    }
}

/// The settings of [`spectrum`](super::spectrum). Start from the default and change fields.
#[derive(Clone)]
#[non_exhaustive]
pub struct SpectrumOptions {
    /// Automatic by default.
    pub method: Method,
    /// [`Convention::Density`] by default.
    pub convention: Convention,
    /// The significant digits wanted, from 1 to 10,000; 20 by default.
    pub digits: u32,
    /// An enclosure this narrow is good enough, whatever its digits. 1e-100 by default; may be 0.
    pub tolerance: Rational,
    /// After this long, values are returned as wide as they then are. 30 s by default.
    pub timeout: Option<Duration>,
    /// Told how many frequencies are done and how many there are, from any thread.
    pub progress: Option<Arc<dyn Fn(usize, usize) + Send + Sync>>,
}

impl Default for SpectrumOptions {
    fn default() -> Self {
        Self {
            method: Method::default(),
            convention: Convention::default(),
            digits: 20,
            tolerance: Rational::from((1, Integer::from(10).pow(100))),
            timeout: Some(Duration::from_secs(30)),
            progress: None,
        }
    }
}

impl fmt::Debug for SpectrumOptions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SpectrumOptions")
            .field("method", &self.method)
            .field("convention", &self.convention)
            .field("digits", &self.digits)
            .field("tolerance", &self.tolerance)
            .field("timeout", &self.timeout)
            .finish_non_exhaustive()
    }
}

/// Enclosures of a spectral density.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Spectrum {
    /// [`Method::Closed`] or [`Method::Numeric`]: the one that was used.
    pub method: Method,
    /// The closed form that was used, as a formula in [`Self::names`], in the convention asked for.
    pub closed_form: Option<String>,
    /// The parts of a frequency: `w` for r, `w1`, `w2`, … for coordinates, and `tau` for t.
    pub names: Vec<String>,
    /// The frequencies that have a weight of their own, for a model in time or in coordinates.
    pub atoms: Vec<Atom>,
    /// What a reader should know: a nugget left out, or why some value is wide.
    pub notes: Vec<String>,
    /// One for each frequency, in their order.
    pub values: Vec<SpectrumValue>,
}

/// A plane wave in a model, which no density describes.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Atom {
    /// Each part of its frequency, as an exact formula.
    pub frequency: Vec<String>,
    /// Its share of C(0), as an exact formula. No convention scales it.
    pub weight: String,
}

/// The density at one frequency.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SpectrumValue {
    /// The frequency, or its first part.
    pub omega: Enclosure,
    /// Its further parts, for a model in several variables.
    pub further: Vec<Enclosure>,
    /// Contains the true value, whether or not the accuracy was reached. Its ends may be infinite.
    pub density: Enclosure,
    /// Whether the enclosure has the digits or is within the tolerance.
    pub reached: bool,
}

impl Spectrum {
    /// Whether every value has the digits or is within the tolerance.
    pub fn reached(&self) -> bool {
        self.values.iter().all(|value| value.reached)
    }
}
