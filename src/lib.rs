//! Decides, with proof, whether a formula is a valid covariance in d dimensions.
//!
//! ```
//! use bochner::{Formula, Options, check};
//!
//! let model = Formula::parse("exp(-r)*cos(b*r)")?.set("b", "1")?;
//! assert!(check(&model, 2, &Options::default())?.is_valid());
//! assert!(check(&model, 3, &Options::default())?.is_invalid());
//! # Ok::<(), bochner::Error>(())
//! ```
//!
//! Every [`Enclosure`] contains the true value. A [`Verdict`] is valid or invalid only once the
//! checker has accepted its [`Certificate`], and is otherwise undecided.
//!
//! | to | use |
//! | --- | --- |
//! | read a model | [`Formula`] |
//! | decide it, or replay a saved proof | [`check()`], [`recheck()`] |
//! | enclose its spectral density | [`spectrum()`] |
//! | find its valid dimensions, zeros and minimum | [`audit()`] |
//! | find the valid values of a parameter | [`range()`] |
//! | find how negative a difference of its rescalings gets | [`limit()`] |
//! | test your own covariance or density in `f64` | [`Oracle`] |

mod arith;
mod audit;
mod budget;
mod check;
mod claims;
mod cli;
mod crosscheck;
mod error;
mod experiment;
mod formula;
#[cfg(test)]
mod hunt_tests;
mod limits;
mod oracle;
mod proof;
mod report;
mod search;
mod spectrum;

pub use arith::Enclosure;
pub use audit::range::{ParameterRange, Stretch, range};
pub use audit::{
    Audit, Dimensions, Growth, Hypothesis, Limit, Margin, Minimum, Origin, Smoothness, Standing,
    Structure, ValidUpTo, Zeros, audit, limit,
};
pub use check::{Options, check, recheck};
pub use cli::run_command_line;
pub use error::Error;
pub use formula::Formula;
pub use oracle::Oracle;
pub use proof::{
    Certificate, Proof, Rejection, SpectralPart, Theorem, Undecided, Verdict, Witness,
};
pub use spectrum::{
    Atom, Convention, Frequencies, Method, Spectrum, SpectrumOptions, SpectrumValue, spectrum,
};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
