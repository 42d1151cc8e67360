//! What the names in a text stand for.

use std::collections::BTreeMap;

use super::{Expr, Symbol};

/// The values of names. A name without one is a symbol: positive for r, w and d, else real.
#[derive(Clone, Debug, Default)]
pub(crate) struct Scope(BTreeMap<String, Expr>);

impl Scope {
    pub(crate) fn with(mut self, name: &str, value: Expr) -> Self {
        self.0.insert(name.into(), value);
        self
    }

    pub(super) fn value(&self, name: &str) -> Expr {
        match (self.0.get(name), name) {
            (Some(value), _) => value.clone(),
            (None, "pi") => Expr::pi(),
            (None, "e") => Expr::e(),
            (None, "i") => Expr::i(),
            (None, "r" | "w" | "d") => Symbol::positive(name).expr(),
            (None, _) => Symbol::real(name).expr(),
        }
    }
}

impl FromIterator<(String, Expr)> for Scope {
    fn from_iter<I: IntoIterator<Item = (String, Expr)>>(values: I) -> Self {
        Self(values.into_iter().collect())
    }
}
