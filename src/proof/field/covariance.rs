//! The rules that prove a function of the whole lag a covariance.

use serde::{Deserialize, Serialize};

use crate::formula::Expr;
use crate::proof::Dim;
use crate::proof::checker::{Checked, Checker, at_least_zero, ensure};

/// A proof that a goal C is a covariance.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(tag = "rule", rename_all = "kebab-case", deny_unknown_fields)]
pub(crate) enum Construction {
    /// C is a constant, at least 0.
    Constant,
}

/// What a proof has shown of a covariance.
pub(crate) struct Shown {
    /// The proof in a sentence.
    pub(crate) gist: String,
    /// C(0).
    pub(crate) variance: Expr,
    /// Whether C is proved real.
    pub(crate) is_real: bool,
}

impl Checker<'_> {
    pub(crate) fn construction(&mut self, goal: &Expr, _: Dim, _: &Construction) -> Checked<Shown> {
        ensure(at_least_zero(goal), "the constant is negative")?;
        Ok(Shown {
            gist: String::new(),
            variance: goal.clone(),
            is_real: true,
        })
    }
}
