//! Comparisons of expressions, joined by `and` and `or`.

use std::cmp::Ordering;
use std::fmt;

use super::{Expr, Test, evaluate};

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
                return gap.sign().map(|sign| relation.holds(sign)).or_else(|| {
                    // Complex numbers have no order, but they can differ.
                    let is_equation = matches!(relation, Relation::Equal | Relation::NotEqual);
                    let value = (is_equation && gap.is_constant()).then(|| evaluate(&gap, 256))?;
                    (value.is_finite() && !value.contains_zero())
                        .then_some(*relation == Relation::NotEqual)
                });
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
