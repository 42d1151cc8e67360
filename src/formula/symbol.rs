//! Variables and parameters.

use std::sync::Arc;

use super::{Expr, Node};

/// A real variable or parameter.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Symbol {
    name: Arc<str>,
    positive: bool,
    origin: Origin,
}

/// Symbols of different origins differ, whatever they are called.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Origin {
    /// A text can spell it.
    Written,
    /// The program made it, and no text can.
    Generated,
}

impl Symbol {
    /// The symbol that a text means by this name.
    pub(crate) fn real(name: &str) -> Self {
        Self {
            name: name.into(),
            positive: false,
            origin: Origin::Written,
        }
    }

    /// The same, where simplification may assume it positive.
    pub(crate) fn positive(name: &str) -> Self {
        Self::real(name).into_positive()
    }

    /// A bound or auxiliary variable, which differs from all that a formula, a claim or a
    /// certificate can name. The label is shown, and tells it from others in the same expression.
    pub(crate) fn generated(label: &str) -> Self {
        Self {
            origin: Origin::Generated,
            ..Self::real(label)
        }
    }

    pub(crate) fn into_positive(self) -> Self {
        Self {
            positive: true,
            ..self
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

    /// How it is printed.
    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    /// The name by which a text can refer to this symbol, if any can.
    pub(crate) fn spelling(&self) -> Option<&str> {
        (self.origin == Origin::Written).then_some(&self.name)
    }

    pub(crate) fn is_positive(&self) -> bool {
        self.positive
    }

    pub(crate) fn expr(&self) -> Expr {
        Expr::raw(Node::Sym(self.clone()))
    }
}
