//! The rules about models that are not functions of r alone, and about variograms.

mod composition;
mod covariance;
mod operator;
mod refutation;
mod spectral;
#[cfg(test)]
mod tests;
mod variogram;

use serde::{Deserialize, Serialize};

use super::certificate::Claimed;
use super::checker::{Checked, Checker, defined, ensure, need};
use super::opinion::Lemma;
use super::validity::profile_of;
use super::{Dim, Rejection, Witness};
use crate::formula::{Expr, Field, Piece, Profile, Role, Symbol};
pub(crate) use composition::{Term, density_in_square};
pub(crate) use covariance::Construction;
pub(crate) use refutation::{Counter, Sampled, Section, Through, is_free, measure_of};
pub(crate) use spectral::{
    Band, Ray, Spectral, TRANSFORM_WORK, combination, marginal, singular_coefficients,
};
pub(crate) use variogram::{Intrinsic, laplacian};

/// What a search hands to the checker about such a model.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum FieldArgument {
    Covariance(Construction),
    Variogram(Intrinsic),
    /// Each is enough alone; all are checked.
    Witnesses(Vec<Counter>),
}

impl FieldArgument {
    pub(super) fn claims(&self) -> Claimed {
        match self {
            FieldArgument::Witnesses(_) => Claimed::Invalid,
            _ => Claimed::Valid,
        }
    }
}

/// A formula of a certificate, which must be a function of the lag. For every dimension at once, it
/// is taken with one coordinate more than it names.
fn over(formula: &Expr, dim: Dim) -> Checked<Field> {
    let highest = || formula.highest_coordinate().min(crate::limits::DIMENSION) + 1;
    let field =
        Field::new(formula, dim.finite().unwrap_or_else(highest)).map_err(Rejection::new)?;
    defined(formula, dim.finite()).map(|_| field)
}

/// A function of r as a part of a model. At a breakpoint it must have a literal value: a limit from
/// one side may be lost in a sum with a part that takes the other.
fn radial_part(formula: &Expr) -> Checked<Profile> {
    let profile = profile_of(formula)?;
    let is_literal = |piece: &Piece| !formula.subs(&Symbol::r(), &piece.from).is_undefined();
    let is_exact = !formula.has_cases() || profile.pieces[1..].iter().all(is_literal);
    ensure(is_exact, "a part is singular at a breakpoint").map(|()| profile)
}

impl Checker<'_> {
    /// Checks that two functions agree at every lag.
    fn matches_everywhere(&mut self, goal: &Expr, built: &Expr, dim: Dim) -> Checked {
        self.rely_on(Lemma::Same {
            sides: [goal.clone(), built.clone()],
            everywhere: true,
        });
        ensure(
            goal.is_same_function(built, dim.finite()),
            "the parts do not make up the function",
        )
    }

    /// Checks an argument; gives its gist in a sentence, and its witnesses.
    pub(super) fn field(
        &mut self,
        model: &Field,
        dim: Dim,
        role: Role,
        argument: &FieldArgument,
    ) -> Checked<(String, Vec<Witness>)> {
        match (role, argument) {
            (Role::Covariance, FieldArgument::Covariance(proof)) => {
                Ok((self.construction(&model.expr, dim, proof)?.gist, Vec::new()))
            }
            (Role::Variogram, FieldArgument::Variogram(proof)) => {
                Ok((self.intrinsic(&model.expr, dim, proof)?, Vec::new()))
            }
            (_, FieldArgument::Witnesses(all)) if all.len() <= 8 => {
                need(dim.finite(), "a refutation is about one dimension")?;
                let checked = all.iter().map(|own| self.counter(model, role, own));
                let (reasons, witnesses): (Vec<_>, _) = checked.collect::<Checked<_>>()?;
                Ok((
                    need(reasons.into_iter().next(), "there is no witness")?,
                    witnesses,
                ))
            }
            _ => Err(Rejection::new(
                "the proof is of another kind of statement, or has more than 8 witnesses",
            )),
        }
    }
}
