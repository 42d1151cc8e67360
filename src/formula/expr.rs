//! The expression tree. Its constructors keep it canonical, so equal trees are common for equal
//! values, and unequal values never have equal trees.

use std::cmp::Ordering;
use std::collections::BTreeSet;
use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::Arc;

use rug::Rational;
use rustc_hash::FxBuildHasher;

use super::unknown::Unknown;
use super::{Func, Symbol};
use crate::budget::{count_nodes, uncounted};

/// How the first operand of an `If` is compared with zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Test {
    Less,
    LessEq,
    Equal,
}

impl Test {
    /// Whether a number with this sign passes.
    pub(crate) fn passes(self, sign: Ordering) -> bool {
        match self {
            Test::Less => sign.is_lt(),
            Test::LessEq => sign.is_le(),
            Test::Equal => sign.is_eq(),
        }
    }
}

/// One level of an expression. Powers and functions take their principal branches.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Node {
    Num(Rational),
    Pi,
    E,
    I,
    /// A constant that is known only to lie in an open interval.
    Unknown(Box<Unknown>),
    Sym(Symbol),
    /// Two or more unlike terms.
    Add(Vec<Expr>),
    /// Two or more factors; a rational one comes first.
    Mul(Vec<Expr>),
    /// Also `exp`, with base `E`, and `sqrt`.
    Pow(Expr, Expr),
    Call(Func, Vec<Expr>),
    /// The third field where the second passes the test, the fourth elsewhere.
    If(Test, Expr, Expr, Expr),
    /// A division by zero or a pole, or a constant that is not proved to be neither. It absorbs
    /// whatever is built from it, but for an `if` that has it as a branch.
    Undefined,
}

struct Shared {
    node: Node,
    /// The node's hash, which spares walking the tree to look it up or to tell it from another.
    digest: u64,
    size: u32,
    constant: bool,
    unknown: bool,
    partial: bool,
}

/// An exact, immutable expression; cloning is cheap.
#[derive(Clone)]
pub(crate) struct Expr(Arc<Shared>);

impl PartialEq for Expr {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
            || (self.0.digest == other.0.digest && self.node() == other.node())
    }
}

impl Eq for Expr {}

impl Ord for Expr {
    fn cmp(&self, other: &Self) -> Ordering {
        match Arc::ptr_eq(&self.0, &other.0) {
            true => Ordering::Equal,
            false => self.node().cmp(other.node()),
        }
    }
}

impl PartialOrd for Expr {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Hash for Expr {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.digest);
    }
}

impl Node {
    fn children(&self) -> impl Iterator<Item = &Expr> {
        let (list, few): (&[Expr], _) = match self {
            Node::Add(parts) | Node::Mul(parts) | Node::Call(_, parts) => (parts, [None; 3]),
            Node::Pow(base, exponent) => (&[], [Some(base), Some(exponent), None]),
            Node::If(_, tested, then, otherwise) => (&[], [tested, then, otherwise].map(Some)),
            _ => (&[], [None; 3]),
        };
        list.iter().chain(few.into_iter().flatten())
    }
}

impl Expr {
    /// Wraps a node that is canonical already.
    pub(super) fn raw(node: Node) -> Self {
        count_nodes(1);
        let mut constant = !matches!(node, Node::Sym(_));
        let mut unknown = matches!(node, Node::Unknown(_));
        let mut partial = matches!(node, Node::Undefined);
        let mut size = 1u32;
        for child in node.children() {
            size = size.saturating_add(child.size());
            constant &= child.is_constant();
            unknown |= child.has_unknown();
            partial |= child.is_partial();
        }
        Self(Arc::new(Shared {
            digest: FxBuildHasher.hash_one(&node),
            node,
            size,
            constant,
            unknown,
            partial,
        }))
    }

    pub(crate) fn int(n: i64) -> Self {
        thread_local! {
            /// These are asked for all the time: −1, 0, 1 and 2. They count as no work.
            static COMMON: [Expr; 4] = uncounted(|| [-1, 0, 1, 2].map(|n| Rational::from(n).into()));
        }
        match n {
            -1..=2 => COMMON.with(|common| common[(n + 1) as usize].clone()),
            _ => Self::from(Rational::from(n)),
        }
    }

    /// The fraction `numerator / denominator`, for a non-zero denominator.
    pub(crate) fn ratio(numerator: i64, denominator: i64) -> Self {
        Self::from(Rational::from((numerator, denominator)))
    }

    pub(crate) fn pi() -> Self {
        Self::raw(Node::Pi)
    }

    pub(crate) fn e() -> Self {
        Self::raw(Node::E)
    }

    pub(crate) fn i() -> Self {
        Self::raw(Node::I)
    }

    pub(crate) fn undefined() -> Self {
        Self::raw(Node::Undefined)
    }

    pub(crate) fn node(&self) -> &Node {
        &self.0.node
    }

    pub(crate) fn children(&self) -> Vec<&Expr> {
        self.node().children().collect()
    }

    /// The number of nodes, with shared ones counted each time.
    pub(crate) fn size(&self) -> u32 {
        self.0.size
    }

    /// Whether no symbol occurs.
    pub(crate) fn is_constant(&self) -> bool {
        self.0.constant
    }

    /// Whether a constant occurs that no precision pins down.
    pub(crate) fn has_unknown(&self) -> bool {
        self.0.unknown
    }

    pub(crate) fn is_undefined(&self) -> bool {
        matches!(self.node(), Node::Undefined)
    }

    /// Whether this is `Undefined`, or has it in a branch. Algebra never cancels such a part.
    pub(crate) fn is_partial(&self) -> bool {
        self.0.partial
    }

    pub(crate) fn as_rational(&self) -> Option<&Rational> {
        match self.node() {
            Node::Num(q) => Some(q),
            _ => None,
        }
    }

    pub(crate) fn as_int(&self) -> Option<i64> {
        self.as_rational()
            .filter(|q| q.is_integer())?
            .numer()
            .to_i64()
    }

    pub(crate) fn is_integer(&self) -> bool {
        self.as_rational().is_some_and(Rational::is_integer)
    }

    /// Whether this is the literal 0. `vanishes` tries harder.
    pub(crate) fn is_zero(&self) -> bool {
        self.as_rational().is_some_and(Rational::is_zero)
    }

    pub(crate) fn is_one(&self) -> bool {
        self.as_rational().is_some_and(is_one)
    }

    /// Whether this expression or any inside it satisfies `test`.
    pub(crate) fn any(&self, test: &impl Fn(&Expr) -> bool) -> bool {
        test(self) || self.node().children().any(|child| child.any(test))
    }

    /// Calls `visitor` on every subexpression, innermost first.
    pub(crate) fn visit(&self, visitor: &mut impl FnMut(&Expr)) {
        self.node()
            .children()
            .for_each(|child| child.visit(visitor));
        visitor(self);
    }

    pub(crate) fn has(&self, symbol: &Symbol) -> bool {
        match self.node() {
            _ if self.is_constant() => false,
            Node::Sym(own) => own == symbol,
            _ => self.node().children().any(|child| child.has(symbol)),
        }
    }

    pub(crate) fn symbols(&self) -> BTreeSet<Symbol> {
        let mut symbols = BTreeSet::new();
        self.visit(&mut |part| {
            if let Node::Sym(symbol) = part.node() {
                symbols.insert(symbol.clone());
            }
        });
        symbols
    }

    /// Whether this node chooses between branches.
    pub(crate) fn is_switch(&self) -> bool {
        matches!(
            self.node(),
            Node::If(..) | Node::Call(Func::Abs | Func::Pos | Func::Min | Func::Max, _)
        )
    }

    /// The terms of a sum: none for 0, and itself for anything else.
    pub(crate) fn terms(&self) -> &[Expr] {
        match self.node() {
            Node::Add(terms) => terms,
            Node::Num(q) if q.is_zero() => &[],
            _ => std::slice::from_ref(self),
        }
    }

    /// The factors of a product: none for 1, and itself for anything else.
    pub(crate) fn factors(&self) -> &[Expr] {
        match self.node() {
            Node::Mul(factors) => factors,
            Node::Num(q) if is_one(q) => &[],
            _ => std::slice::from_ref(self),
        }
    }

    /// The base and exponent; the exponent is 1 for anything but a power.
    pub(crate) fn as_power(&self) -> (Expr, Expr) {
        match self.node() {
            Node::Pow(base, exponent) => (base.clone(), exponent.clone()),
            _ => (self.clone(), Expr::int(1)),
        }
    }

    /// The rational factor and the rest.
    pub(crate) fn split_coefficient(&self) -> (Rational, Expr) {
        let Some((coefficient, rest)) = self.factors().split_first() else {
            return (Rational::from(1), self.clone());
        };
        match (coefficient.as_rational(), rest) {
            (None, _) => (Rational::from(1), self.clone()),
            (Some(q), []) => (q.clone(), Expr::int(1)),
            (Some(q), [single]) => (q.clone(), single.clone()),
            (Some(q), _) => (q.clone(), Expr::raw(Node::Mul(rest.to_vec()))),
        }
    }

    /// The rational term and the rest.
    pub(crate) fn split_offset(&self) -> (Rational, Expr) {
        match self.terms().first().and_then(Expr::as_rational) {
            Some(q) => (q.clone(), Expr::sum(self.terms()[1..].iter().cloned())),
            None => (Rational::new(), self.clone()),
        }
    }

    /// The product of the factors free of `symbol`, and the product of the others.
    pub(crate) fn split_factors(&self, symbol: &Symbol) -> (Expr, Expr) {
        let (with, free): (Vec<_>, Vec<_>) = self
            .factors()
            .iter()
            .cloned()
            .partition(|factor| factor.has(symbol));
        (Expr::product(free), Expr::product(with))
    }

    /// The sum of the terms free of `symbol`, and the sum of the others.
    pub(crate) fn split_terms(&self, symbol: &Symbol) -> (Expr, Expr) {
        let (with, free): (Vec<_>, Vec<_>) = self
            .terms()
            .iter()
            .cloned()
            .partition(|term| term.has(symbol));
        (Expr::sum(free), Expr::sum(with))
    }

    /// Whether the first term has a negative rational factor. Exactly one of x and −x does.
    pub(crate) fn leads_with_minus(&self) -> bool {
        let first = self.terms().first().and_then(|term| term.factors().first());
        first
            .and_then(Expr::as_rational)
            .is_some_and(Rational::is_negative)
    }

    /// The bits of the longest numerator or denominator in the expression.
    pub(crate) fn height(&self) -> u32 {
        match self.node() {
            Node::Num(q) => q
                .numer()
                .significant_bits()
                .max(q.denom().significant_bits()),
            _ => self.node().children().map(Expr::height).max().unwrap_or(0),
        }
    }
}

/// Faster than a comparison of rationals, and asked of nearly every factor.
pub(super) fn is_one(q: &Rational) -> bool {
    q.numer().as_limbs() == [1] && q.denom().as_limbs() == [1] && q.is_positive()
}

impl From<Rational> for Expr {
    fn from(q: Rational) -> Self {
        Self::raw(Node::Num(q))
    }
}

impl From<&Rational> for Expr {
    fn from(q: &Rational) -> Self {
        Self::from(q.clone())
    }
}

impl From<i64> for Expr {
    fn from(n: i64) -> Self {
        Self::int(n)
    }
}

impl From<&Expr> for Expr {
    fn from(expr: &Expr) -> Self {
        expr.clone()
    }
}
