//! A formula or a condition, exactly as it was written.

use std::cmp::Ordering;
use std::collections::BTreeSet;
use std::sync::Arc;

use super::function::Function;
use super::number::Ratio;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Relation {
    Less,
    AtMost,
    Equal,
    Unequal,
    AtLeast,
    Greater,
}

impl Relation {
    /// Whether it holds where the left side less the right has this sign.
    pub(super) fn holds(self, sign: Ordering) -> bool {
        match self {
            Relation::Less => sign.is_lt(),
            Relation::AtMost => sign.is_le(),
            Relation::Equal => sign.is_eq(),
            Relation::Unequal => sign.is_ne(),
            Relation::AtLeast => sign.is_ge(),
            Relation::Greater => sign.is_gt(),
        }
    }

    /// Whether it needs real sides.
    pub(super) fn is_order(self) -> bool {
        !matches!(self, Relation::Equal | Relation::Unequal)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Kind {
    Number(Ratio),
    Name(String),
    Sum,
    Negative,
    Product,
    Reciprocal,
    Power,
    Call(Function),
    /// The test and the two branches.
    If,
    Compare(Relation),
    And,
    Or,
    /// The function and the order of its derivative in this variable.
    Derivative(String),
    /// The function, then the step along each of these variables.
    Shifted(Vec<String>),
    /// A named correlation that is singular at 0: its definition, its argument, and a number that
    /// is positive where its limit at 0 is 1.
    Normalised,
    /// An integral, which has no value here.
    Window,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Tree {
    pub(super) kind: Kind,
    pub(super) parts: Arc<[Tree]>,
    /// The nodes, with those that are shared counted each time.
    pub(super) size: usize,
}

/// The number of a coordinate such as `x2`, or 0 for the time.
pub(super) fn axis(name: &str) -> Option<usize> {
    match name.strip_prefix('x') {
        Some(digits) if !digits.starts_with('0') => digits.parse().ok(),
        _ => (name == "t").then_some(0),
    }
}

pub(super) fn is_lag(name: &str) -> bool {
    name == "r" || axis(name).is_some()
}

impl Tree {
    pub(super) fn new(kind: Kind, parts: impl Into<Arc<[Tree]>>) -> Self {
        let parts = parts.into();
        let size = (parts.iter()).fold(1, |sum: usize, part| sum.saturating_add(part.size));
        Self { kind, parts, size }
    }

    pub(super) fn number(value: Ratio) -> Self {
        Self::new(Kind::Number(value), [])
    }

    pub(super) fn name(name: &str) -> Self {
        Self::new(Kind::Name(name.into()), [])
    }

    pub(super) fn negated(&self) -> Self {
        Self::new(Kind::Negative, [self.clone()])
    }

    pub(super) fn minus(&self, other: &Self) -> Self {
        Self::new(Kind::Sum, [self.clone(), other.negated()])
    }

    pub(super) fn as_name(&self) -> Option<&str> {
        match &self.kind {
            Kind::Name(name) => Some(name),
            _ => None,
        }
    }

    fn visit<'a>(&'a self, visitor: &mut impl FnMut(&'a Tree)) {
        visitor(self);
        self.parts.iter().for_each(|part| part.visit(visitor));
    }

    /// Every name but those of the constants.
    pub(super) fn names(&self) -> BTreeSet<&str> {
        let mut names = BTreeSet::new();
        self.visit(&mut |part| match &part.kind {
            Kind::Name(name) | Kind::Derivative(name) => names.extend([name.as_str()]),
            Kind::Shifted(axes) => names.extend(axes.iter().map(String::as_str)),
            _ => {}
        });
        names.retain(|name| !matches!(*name, "pi" | "e" | "i"));
        names
    }

    /// The expressions at whose zeros a condition changes, or a formula switches or is singular.
    pub(super) fn edges(&self) -> Vec<Tree> {
        let mut edges: Vec<Tree> = Vec::new();
        self.visit(&mut |part| {
            let edge = match (&part.kind, &part.parts[..]) {
                (Kind::Compare(_) | Kind::Call(Function::Min | Function::Max), [a, b]) => {
                    a.minus(b)
                }
                (Kind::Call(Function::Abs | Function::Pos | Function::Log), [x])
                | (Kind::Reciprocal, [x])
                | (Kind::Power, [x, _]) => x.clone(),
                _ => return,
            };
            if edges.len() < 24 && !edges.contains(&edge) && !edge.names().is_empty() {
                edges.push(edge);
            }
        });
        edges
    }
}
