//! Finding certificates. A search may guess and be wrong: the checker has the last word.

mod cover;
mod frequency;
mod sign;
mod simple;

use crate::budget::Budget;
use crate::formula::{Interval, Profile, Symbol};
use crate::proof::{Argument, Validity};
use crate::spectrum::closed;
use cover::Finding;

/// An argument for the checker, or what stood in the way of one.
pub(crate) fn decide(profile: &Profile, dim: u32, budget: &Budget) -> Result<Argument, String> {
    if profile.single().is_some_and(|model| model.is_constant()) {
        return Ok(Argument::Valid(Validity::Constant));
    }
    let density = closed::density(profile, dim).ok_or("The density has no closed form.")?;
    match sign::nonnegative(&density.expr, &Symbol::w(), &Interval::half_line(), budget) {
        Finding::Proved(sign) => Ok(Argument::Valid(Validity::Density { sign })),
        Finding::Negative(w) => Ok(Argument::Invalid(vec![frequency::best_frequency(
            &density, &w,
        )])),
        Finding::Stuck(_) => Err("The sign of the density was not settled.".into()),
    }
}
