//! Constants compared by value. Two forms may have one value, so every answer here is proved, and
//! `None` is undecided.

use std::cmp::Ordering;

use rug::Rational;

use super::{Expr, Node, evaluate};

const PREC: u32 = 128;
/// A constant is recognised as a fraction only if the denominator has at most this many bits.
const DENOMINATOR_BITS: u32 = 32;

impl Expr {
    /// The order of two real constants.
    pub(crate) fn compare(&self, other: &Expr) -> Option<Ordering> {
        match (self.as_rational(), other.as_rational()) {
            (Some(a), Some(b)) => Some(a.cmp(b)),
            _ => (self - other).sign(),
        }
    }

    /// Whether a constant, which may be complex, is other than 0.
    pub(crate) fn differs_from_zero(&self) -> Option<bool> {
        match self.sign() {
            Some(sign) => Some(sign.is_ne()),
            None => (!evaluate(self, PREC).contains_zero()).then_some(true),
        }
    }

    /// Whether a real constant is an integer.
    pub(crate) fn has_whole_value(&self) -> Option<bool> {
        if let Some(q) = self.as_rational() {
            return Some(q.is_integer());
        }
        let below = Expr::from(evaluate(self, PREC).re().mid_rational()?.floor());
        match (self.compare(&below)?, self.compare(&(below + 1))?) {
            (Ordering::Greater, Ordering::Less) => Some(false),
            (Ordering::Equal, _) | (_, Ordering::Equal) => Some(true),
            _ => None,
        }
    }

    /// The fraction that a constant is proved to equal, or else the expression as it is.
    pub(crate) fn plainest(&self) -> Expr {
        let fraction = || {
            let may_cancel = |part: &Expr| matches!(part.node(), Node::Pow(..) | Node::Call(..));
            (self.is_constant() && self.any(&may_cancel)).then_some(())?;
            let (lo, hi) = evaluate(&self.at_middle(), PREC).re().rational_bounds()?;
            let guess = Expr::from(simplest_between(lo, hi, 2 * DENOMINATOR_BITS)?);
            (guess.height() <= DENOMINATOR_BITS && self.equals(&guess)).then_some(guess)
        };
        fraction().unwrap_or_else(|| self.clone())
    }
}

/// The fraction with the least denominator in a closed interval, by at most `steps` of the
/// continued fraction.
fn simplest_between(lo: Rational, hi: Rational, steps: u32) -> Option<Rational> {
    let whole = hi.clone().floor();
    if whole >= lo {
        return Some(whole);
    }
    let (lo, hi) = ((hi - &whole).recip(), (lo - &whole).recip());
    Some(simplest_between(lo, hi, steps.checked_sub(1)?)?.recip() + whole)
}

/// The items gathered under their keys, in increasing order, with equal keys merged. `None` if two
/// keys cannot be compared.
pub(crate) fn grouped<K, T>(
    items: impl IntoIterator<Item = (K, T)>,
    compare: impl Fn(&K, &K) -> Option<Ordering>,
) -> Option<Vec<(K, Vec<T>)>> {
    let mut groups: Vec<(K, Vec<T>)> = Vec::new();
    'items: for (key, item) in items {
        let (mut from, mut to) = (0, groups.len());
        while from < to {
            let middle = (from + to) / 2;
            match compare(&key, &groups[middle].0)? {
                Ordering::Less => to = middle,
                Ordering::Greater => from = middle + 1,
                Ordering::Equal => {
                    groups[middle].1.push(item);
                    continue 'items;
                }
            }
        }
        groups.insert(from, (key, vec![item]));
    }
    Some(groups)
}

#[cfg(test)]
pub(crate) mod tests {
    use super::*;
    use crate::formula::tests::expr;

    /// Euler's formula for π/4, less π/4: a zero that no rule here proves.
    pub(crate) const HIDDEN_ZERO: &str = "(atan(1/2) + atan(1/3) - pi/4)";

    #[test]
    fn a_fraction_is_recognised_only_with_proof() {
        for (text, value) in [
            ("sqrt(3 + 2*sqrt(2)) - sqrt(2)", "1"),
            ("1/(2 + sqrt(3)) + sqrt(3) - 17/7", "-3/7"),
            ("cos(pi/7) - cos(2*pi/7) + cos(3*pi/7)", "1/2"),
            ("sin(1)^2 + cos(1)^2 - 1", "0"),
        ] {
            assert_eq!(expr(text).plainest(), expr(value), "{text}");
        }
        for text in ["sqrt(2)", "1 + exp(-200)", HIDDEN_ZERO] {
            assert_eq!(expr(text).plainest(), expr(text));
        }
    }

    #[test]
    fn wholeness_has_three_answers() {
        let whole = |text: &str| expr(text).has_whole_value();
        assert_eq!(whole("(1 + sqrt(5))^2/2 - sqrt(5)"), Some(true));
        assert_eq!(whole("3 + exp(-200)"), Some(false));
        assert_eq!(whole(&format!("3 + {HIDDEN_ZERO}")), None);
        let between = |from: i32, to: i32| Expr::between("a", &from.into(), &to.into());
        assert_eq!(between(1, 2).has_whole_value(), Some(false));
        assert_eq!(between(1, 3).has_whole_value(), None);
    }

    #[test]
    fn groups_follow_values_and_fail_where_those_cannot_be_compared() {
        let groups = |texts: &[&str]| {
            let keys = texts.iter().map(|text| expr(text));
            let groups = grouped(keys.zip(0..), Expr::compare)?;
            Some(Vec::from_iter(groups.into_iter().map(|(_, own)| own)))
        };
        assert_eq!(
            groups(&["2 - sqrt(3)", "pi", "1/(2 + sqrt(3))", "0"]),
            Some(vec![vec![3], vec![0, 2], vec![1]])
        );
        assert_eq!(groups(&["0", HIDDEN_ZERO]), None);
    }
}
