//! The rules that refute a function of the whole lag, as a covariance or as a variogram.

use serde::{Deserialize, Serialize};

use crate::Witness;
use crate::formula::{Field, Role};
use crate::proof::checker::{Checked, Checker};

/// Evidence that a model is invalid.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(tag = "rule", rename_all = "kebab-case", deny_unknown_fields)]
pub(crate) enum Counter {}

impl Checker<'_> {
    /// Checks one refutation; gives its reason and its witness.
    pub(crate) fn counter(
        &mut self,
        _: &Field,
        _: Role,
        counter: &Counter,
    ) -> Checked<(String, Witness)> {
        match *counter {}
    }
}
