//! Comparisons of expressions, joined by `and` and `or`.

use std::cmp::Ordering;
use std::fmt;

use super::{Expr, Test};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Relation {
    Less,
    LessEq,
    Equal,
    NotEqual,
    GreaterEq,
    Greater,
}

impl Relation {
    /// Whether the relation holds when left − right has this sign.
    pub(crate) fn holds(self, sign: Ordering) -> bool {
        match self {
            Relation::Less => sign.is_lt(),
            Relation::LessEq => sign.is_le(),
            Relation::Equal => sign.is_eq(),
            Relation::NotEqual => sign.is_ne(),
            Relation::GreaterEq => sign.is_ge(),
            Relation::Greater => sign.is_gt(),
        }
    }

    /// Whether it is undefined unless both sides are real.
    pub(super) fn is_order(self) -> bool {
        !matches!(self, Relation::Equal | Relation::NotEqual)
    }

    pub(super) fn token(self) -> &'static str {
        ["<", "<=", "=", "!=", ">=", ">"][self as usize]
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Condition {
    Compare(Expr, Relation, Expr),
    And(Vec<Condition>),
    Or(Vec<Condition>),
}

impl Condition {
    /// The condition that `tested` passes the test of an `if`.
    pub(super) fn of_test(test: Test, tested: Expr) -> Self {
        let relation = match test {
            Test::Less => Relation::Less,
            Test::LessEq => Relation::LessEq,
            Test::Equal => Relation::Equal,
        };
        Condition::Compare(tested, relation, Expr::int(0))
    }

    /// The same condition on the images of its operands.
    pub(crate) fn map(&self, image: &impl Fn(&Expr) -> Expr) -> Condition {
        let all = |parts: &[Condition]| parts.iter().map(|part| part.map(image)).collect();
        match self {
            Condition::Compare(a, relation, b) => Condition::Compare(image(a), *relation, image(b)),
            Condition::And(parts) => Condition::And(all(parts)),
            Condition::Or(parts) => Condition::Or(all(parts)),
        }
    }

    /// The exact truth of a condition on constants, where it can be decided.
    pub(crate) fn truth(&self) -> Option<bool> {
        let (parts, decisive) = match self {
            Condition::Compare(a, relation, b) => {
                let gap = a - b;
                // Complex numbers have no order, but they can differ.
                let differs = || !relation.is_order() && gap.is_constant() && gap.is_nonzero();
                let sign = gap
                    .sign()
                    .or_else(|| differs().then_some(Ordering::Greater));
                return sign.map(|sign| relation.holds(sign));
            }
            Condition::And(parts) => (parts, false),
            Condition::Or(parts) => (parts, true),
        };
        let mut truth = Some(!decisive);
        for part in parts {
            match part.truth() {
                Some(value) if value == decisive => return Some(decisive),
                Some(_) => {}
                None => truth = None,
            }
        }
        truth
    }

    /// `then` where the condition holds, `otherwise` elsewhere.
    pub(crate) fn select(&self, then: Expr, otherwise: Expr) -> Expr {
        match self {
            Condition::Compare(a, relation, b) => match relation {
                Relation::Less => Expr::branch(Test::Less, a - b, then, otherwise),
                Relation::LessEq => Expr::branch(Test::LessEq, a - b, then, otherwise),
                Relation::Equal => Expr::branch(Test::Equal, a - b, then, otherwise),
                Relation::NotEqual => Expr::branch(Test::Equal, a - b, otherwise, then),
                Relation::GreaterEq => Expr::branch(Test::LessEq, b - a, then, otherwise),
                Relation::Greater => Expr::branch(Test::Less, b - a, then, otherwise),
            },
            Condition::And(parts) => parts
                .iter()
                .rfold(then, |inner, part| part.select(inner, otherwise.clone())),
            Condition::Or(parts) => parts
                .iter()
                .rfold(otherwise, |inner, part| part.select(then.clone(), inner)),
        }
    }
}

impl fmt::Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (parts, word) = match self {
            Condition::Compare(a, relation, b) => return write!(f, "{a} {} {b}", relation.token()),
            Condition::And(parts) => (parts, " and "),
            Condition::Or(parts) => (parts, " or "),
        };
        let texts = parts.iter().map(|part| match part {
            Condition::Or(_) => format!("({part})"),
            _ => part.to_string(),
        });
        f.write_str(&texts.collect::<Vec<_>>().join(word))
    }
}
