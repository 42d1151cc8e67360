//! Real and complex balls over FLINT's Arb.
//!
//! One rule: the result of an operation contains the true result for every choice of points in
//! its arguments. Where that is undefined, or not real for a [`Ball`], the result is not finite.
//! A predicate that returns `true` has proved its statement; `false` proves nothing.
//!
//! The same reference given twice, as in `&x * &x`, means one number and not two from one ball.
//!
//! Safety, for every `unsafe` block here: each wrapper owns an initialised FLINT value, outputs
//! are borrowed mutably, and sizes that would make FLINT abort are refused beforehand.
#![allow(unsafe_code)]

mod algebraic;
mod ball;
mod complex;
mod enclosure;
mod exact;
mod factor;
mod failure;
mod functions;
mod gauss;
mod hypergeometric;
mod multivariate;
mod operators;
mod polynomial;
mod series;
mod vector;
mod wide;

#[cfg(test)]
mod tests;

pub(crate) use algebraic::Algebraic;
pub(crate) use ball::Ball;
pub(crate) use complex::CBall;
pub use enclosure::Enclosure;
pub(crate) use enclosure::decimal;
pub(crate) use factor::coprime_powers;
pub(crate) use failure::{exit_on_failure, machine_memory, peak_memory};
pub(crate) use gauss::GaussLegendre;
pub(crate) use multivariate::{Terms, factor_terms};
pub(crate) use polynomial::Polynomial;
pub(crate) use series::Series;
pub(crate) use vector::Balls;
