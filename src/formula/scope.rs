//! What the names in a text stand for.

use std::collections::BTreeMap;

use super::{Expr, Symbol};

/// The values of names. A name without one is a symbol: positive for r, w and d, else real.
#[derive(Clone, Debug, Default)]
pub(crate) struct Scope(BTreeMap<String, Expr>);

impl Scope {
    /// No name has a sign: for a text whose names are not yet known to be the lag, the frequency
    /// or the dimension.
    pub(crate) fn unsigned() -> Self {
        let real = |name: &str| (name.into(), Symbol::real(name).expr());
        ["r", "w", "d"].into_iter().map(real).collect()
    }

    /// Makes `name` a real parameter, unless it has a value.
    pub(super) fn with_parameter(mut self, name: &str) -> Self {
        let entry = self.0.entry(name.into());
        entry.or_insert_with(|| Symbol::real(name).expr());
        self
    }

    pub(crate) fn with(mut self, name: &str, value: Expr) -> Self {
        self.0.insert(name.into(), value);
        self
    }

    /// Whether the value of any name but this one has the symbol in it.
    pub(super) fn shares(&self, name: &str, symbol: &Symbol) -> bool {
        (self.0.iter()).any(|(other, value)| other != name && value.has(symbol))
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
