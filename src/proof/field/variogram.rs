//! The rules that prove a function a variogram.

use serde::{Deserialize, Serialize};

use crate::formula::Expr;
use crate::proof::Dim;
use crate::proof::checker::{Checked, Checker, at_least_zero, ensure};

/// A proof that a goal γ is a variogram plus a constant of at least 0.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(tag = "rule", rename_all = "kebab-case", deny_unknown_fields)]
pub(crate) enum Intrinsic {
    /// γ is a constant, at least 0.
    Constant,
}

impl Checker<'_> {
    pub(crate) fn intrinsic(&mut self, goal: &Expr, _: Dim, _: &Intrinsic) -> Checked<String> {
        ensure(at_least_zero(goal), "the constant is negative").map(|()| String::new())
    }
}
