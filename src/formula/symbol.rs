//! Variables and parameters.

use std::sync::Arc;

use super::{Expr, Node};

/// A real variable or parameter.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Symbol {
    name: Arc<str>,
    positive: bool,
}

impl Symbol {
    pub(crate) fn real(name: &str) -> Self {
        Self {
            name: name.into(),
            positive: false,
        }
    }

    /// A symbol that simplification may assume positive.
    pub(crate) fn positive(name: &str) -> Self {
        Self {
            name: name.into(),
            positive: true,
        }
    }

    /// The distance. Its value at 0 is always taken as a limit or from a test, never by algebra.
    pub(crate) fn r() -> Self {
        Self::positive("r")
    }

    /// The frequency.
    pub(crate) fn w() -> Self {
        Self::positive("w")
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn is_positive(&self) -> bool {
        self.positive
    }

    pub(crate) fn expr(&self) -> Expr {
        Expr::raw(Node::Sym(self.clone()))
    }
}
