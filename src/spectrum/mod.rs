//! Spectral densities: closed forms, and quadrature with error bounds.

mod accuracy;
pub(crate) mod closed;
mod compute;
mod frequencies;
mod magnitude;
mod ray;
mod transform;
mod work;

mod kernel;
mod options;
mod path;
pub(crate) mod second_opinion;

pub(crate) use accuracy::Accuracy;
pub use compute::spectrum;
pub use frequencies::Frequencies;
pub use options::{Convention, Method, Spectrum, SpectrumOptions, SpectrumValue};
pub(crate) use transform::Transform;

/// Stands in for `src/spectrum/path/`; delete this block when that is declared.
mod path {
    use crate::{arith::Ball, budget::Budget, formula::Expr, formula::Profile};

    #[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
    pub(crate) enum Failure {
        #[error("{0}")]
        NoDensity(String),
        #[error("{0}")]
        Unbounded(String),
    }

    pub(crate) struct Plan;

    impl Plan {
        pub(crate) fn new(_: &Profile, _: u32) -> Self {
            Self
        }

        pub(crate) fn at(&self, _: &Expr, _: i64, _: &Budget) -> Result<Ball, Failure> {
            Err(Failure::Unbounded("only the ray rule is connected".into()))
        }
    }
}
