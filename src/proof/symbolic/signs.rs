//! Sets of possible signs, and conditions as lists of them.

use std::cmp::Ordering;
use std::fmt;

use crate::formula::{Condition, Expr, Relation};

/// A condition may have this many alternatives once its `or`s are multiplied out.
const MOST_ALTERNATIVES: usize = 64;

/// The signs that a quantity may have, and whether it may be a number that is not real. The empty
/// set says that there is no such point.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Signs(u8);

const ALL: [Ordering; 3] = [Ordering::Less, Ordering::Equal, Ordering::Greater];

impl Signs {
    pub(crate) const NONE: Self = Self(0);
    pub(crate) const NEGATIVE: Self = Self(1);
    pub(crate) const ZERO: Self = Self(2);
    pub(crate) const POSITIVE: Self = Self(4);
    pub(crate) const NONPOSITIVE: Self = Self(3);
    pub(crate) const NONZERO: Self = Self(5);
    pub(crate) const NONNEGATIVE: Self = Self(6);
    pub(crate) const REAL: Self = Self(7);
    pub(crate) const NOT_REAL: Self = Self(8);
    pub(crate) const UNKNOWN: Self = Self(15);

    pub(crate) fn of(sign: Ordering) -> Self {
        Self(1 << (sign as i8 + 1))
    }

    pub(crate) fn is_real(self) -> bool {
        self.within(Self::REAL)
    }

    /// The signs of the values that are real.
    pub(crate) fn each(self) -> impl Iterator<Item = Ordering> {
        ALL.into_iter()
            .filter(move |sign| Self::of(*sign).within(self))
    }

    fn collect(signs: impl Iterator<Item = Ordering>) -> Self {
        signs.fold(Self::NONE, |all, sign| all.or(Self::of(sign)))
    }

    pub(crate) fn within(self, other: Self) -> bool {
        self.0 & !other.0 == 0
    }

    pub(crate) fn and(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    pub(crate) fn or(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    /// The other signs, of a quantity that is known to be real.
    fn complement(self) -> Self {
        Self(!self.0 & 7)
    }

    pub(crate) fn negated(self) -> Self {
        Self::collect(self.each().map(Ordering::reverse)).or(self.and(Self::NOT_REAL))
    }

    /// Whether one sign at most is left.
    pub(crate) fn is_settled(self) -> bool {
        self.is_real() && self.0.count_ones() <= 1
    }

    pub(crate) fn is_strict(self) -> bool {
        self == Self::POSITIVE || self == Self::NEGATIVE
    }

    pub(crate) fn times(self, other: Self) -> Self {
        if self == Self::ZERO || other == Self::ZERO {
            return Self::ZERO;
        } else if !self.or(other).is_real() {
            return Self::UNKNOWN;
        }
        Self::collect(
            self.each()
                .flat_map(|a| other.each().map(move |b| (a as i8 * b as i8).cmp(&0))),
        )
    }

    pub(crate) fn plus(self, other: Self) -> Self {
        if !self.or(other).is_real() {
            return Self::UNKNOWN;
        }
        let sum = |a: Ordering, b: Ordering| {
            if a as i8 * b as i8 == -1 {
                Self::REAL
            } else {
                Self::of(a.then(b))
            }
        };
        self.each()
            .flat_map(|a| other.each().map(move |b| sum(a, b)))
            .fold(Self::NONE, Self::or)
    }
}

/// That a quantity is defined, and has one of these signs.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Fact {
    pub(crate) value: Expr,
    pub(crate) signs: Signs,
}

impl Fact {
    pub(crate) fn new(value: Expr, signs: Signs) -> Self {
        Self { value, signs }
    }

    pub(crate) fn comparing(left: &Expr, relation: Relation, right: &Expr) -> Self {
        Self::new(
            left - right,
            Signs::collect(ALL.into_iter().filter(|sign| relation.holds(*sign))),
        )
    }

    /// What a comparison says as a hypothesis, whose sides need not be real if they differ.
    pub(crate) fn as_hypothesis(&self) -> Self {
        match self.signs == Signs::NONZERO && !self.value.is_real() {
            true => Self::new(self.value.clone(), self.signs.or(Signs::NOT_REAL)),
            false => self.clone(),
        }
    }

    /// For a quantity that is known to be real.
    pub(crate) fn negation(&self) -> Self {
        Self::new(self.value.clone(), self.signs.complement())
    }

    /// The condition, or with `holds` false its negation, as alternative lists of facts.
    pub(crate) fn alternatives(condition: &Condition, holds: bool) -> Option<Vec<Vec<Fact>>> {
        let (parts, is_product) = match condition {
            Condition::Compare(left, relation, right) => {
                let fact = Self::comparing(left, *relation, right);
                return Some(vec![vec![if holds { fact } else { fact.negation() }]]);
            }
            Condition::And(parts) => (parts, holds),
            Condition::Or(parts) => (parts, !holds),
        };
        parts.iter().try_fold(
            vec![Vec::new(); usize::from(is_product)],
            |all: Vec<Vec<Fact>>, part| {
                let own = Self::alternatives(part, holds)?;
                let joined: Vec<_> = match is_product {
                    true => all
                        .iter()
                        .flat_map(|a| own.iter().map(move |b| [&a[..], b].concat()))
                        .collect(),
                    false => [all, own].concat(),
                };
                (joined.len() <= MOST_ALTERNATIVES).then_some(joined)
            },
        )
    }
}

impl fmt::Display for Fact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (minus, plus): (Vec<_>, Vec<_>) = self
            .value
            .terms()
            .iter()
            .cloned()
            .partition(Expr::leads_with_minus);
        let relation =
            ["never", "<", "=", "<=", ">", "!=", ">=", "any of"][usize::from(self.signs.0 & 7)];
        write!(
            f,
            "{} {relation} {}",
            crate::proof::checker::quoted(&Expr::sum(plus)),
            crate::proof::checker::quoted(&-Expr::sum(minus))
        )
    }
}
