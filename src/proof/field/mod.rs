//! The rules about models that are not functions of r alone, and about variograms.

mod covariance;
mod refutation;
mod variogram;

use serde::{Deserialize, Serialize};

use super::certificate::Claimed;
use super::checker::{Checked, Checker, need};
use super::{Dim, Rejection, Witness};
use crate::formula::{Field, Role};
pub(crate) use covariance::Construction;
pub(crate) use refutation::Counter;
pub(crate) use variogram::Intrinsic;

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

impl Checker<'_> {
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
