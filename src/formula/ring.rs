//! Canonical sums and products, and the arithmetic operators.

use std::cmp::Ordering;
use std::collections::BTreeSet;
use std::ops::{Add, Div, Mul, Neg, Sub};

use rug::{Integer, Rational};

use super::expr::is_one;
use super::{Expr, Node};
use crate::budget::count_nodes;

impl Expr {
    /// The sum, with like terms collected and ordered by their non-rational parts.
    pub(crate) fn sum(parts: impl IntoIterator<Item = Expr>) -> Expr {
        let mut all = Vec::new();
        for part in parts {
            if part.is_undefined() {
                return part;
            }
            all.extend_from_slice(part.terms());
        }
        count_nodes(all.len());
        all.sort_by(|a, b| order_of_terms(a.unscaled(), b.unscaled()));
        let collect = |like: &[Expr]| match like {
            [single] => Some(single.clone()),
            _ => {
                let total: Rational = like.iter().map(Expr::coefficient).sum();
                match total.is_zero() {
                    true => like[0].is_partial().then(Expr::undefined),
                    false => Some(assemble(total, like[0].unscaled())),
                }
            }
        };
        let groups = all.chunk_by(|a, b| a.unscaled() == b.unscaled());
        let mut terms: Vec<Expr> = groups.filter_map(collect).collect();
        match terms.len() {
            _ if terms.iter().any(Expr::is_undefined) => Expr::undefined(),
            0 => Expr::int(0),
            1 => terms.remove(0),
            _ => Expr::raw(Node::Add(terms)),
        }
    }

    /// The product, with the exponents of equal bases added. A rational multiple of a sum is
    /// distributed; a sum among other factors is made primitive.
    pub(crate) fn product(parts: impl IntoIterator<Item = Expr>) -> Expr {
        let mut powers = Powers::default();
        for part in parts {
            match part.node() {
                Node::Undefined => return part,
                Node::Add(_) => powers.insert_sum(&part),
                _ => part.factors().iter().for_each(|own| powers.insert(own)),
            }
        }
        powers.multiply()
    }

    /// Writes a sum as a positive rational times a sum with coprime integer coefficients.
    pub(super) fn split_content(&self) -> (Rational, Expr) {
        let content = self.content();
        let primitive = self.scaled(&content.as_recip());
        (content, primitive)
    }

    fn content(&self) -> Rational {
        let (mut numerator, mut denominator) = (Integer::new(), Integer::from(1));
        for coefficient in self.terms().iter().map(Expr::coefficient) {
            numerator.gcd_mut(coefficient.numer());
            denominator.lcm_mut(coefficient.denom());
        }
        Rational::from((numerator, denominator))
    }

    /// The rational factor of a term.
    fn coefficient(&self) -> &Rational {
        let first = self.factors().first();
        first.and_then(Expr::as_rational).unwrap_or(Rational::ONE)
    }

    /// The factors of a term but the rational one.
    fn unscaled(&self) -> &[Expr] {
        match self.factors() {
            [first, rest @ ..] if first.as_rational().is_some() => rest,
            all => all,
        }
    }

    /// Each term times a non-zero rational, which keeps their order.
    fn scaled(&self, factor: &Rational) -> Expr {
        let scale = |term: &Expr| assemble((term.coefficient() * factor).into(), term.unscaled());
        match self.node() {
            _ if is_one(factor) => self.clone(),
            Node::Add(terms) => Expr::raw(Node::Add(terms.iter().map(scale).collect())),
            _ => scale(self),
        }
    }
}

/// The order that the products of these factors have as expressions, without building them.
fn order_of_terms(a: &[Expr], b: &[Expr]) -> Ordering {
    let against_product = |single: &Expr| single.node().cmp(&Node::Mul(Vec::new()));
    match (a, b) {
        ([single], [_, _, ..]) => against_product(single),
        ([_, _, ..], [single]) => against_product(single).reverse(),
        _ => a.cmp(b),
    }
}

/// The product of a non-zero rational and factors that are ordered and merged already.
fn assemble(coefficient: Rational, factors: &[Expr]) -> Expr {
    let first = match factors {
        [] => return coefficient.into(),
        [single] if is_one(&coefficient) => return single.clone(),
        _ => (!is_one(&coefficient)).then(|| Expr::from(coefficient)),
    };
    let all = first.into_iter().chain(factors.iter().cloned());
    Expr::raw(Node::Mul(all.collect()))
}

/// The factors of a product.
#[derive(Default)]
struct Powers {
    /// `None` is 1, and spares its allocation.
    coefficient: Option<Rational>,
    /// The flag marks divisors that can vanish on a whole interval, such as `pos(1-r)`. They are
    /// not cancelled: that would hide where the formula is undefined.
    factors: Vec<(Expr, bool)>,
}

/// What factors must share to be merged.
fn key((factor, kept_apart): &(Expr, bool)) -> (&Expr, bool) {
    match factor.node() {
        Node::Pow(base, _) => (base, *kept_apart),
        _ => (factor, *kept_apart),
    }
}

impl Powers {
    fn scale(&mut self, by: &Rational) {
        match &mut self.coefficient {
            Some(own) => *own *= by,
            None => self.coefficient = Some(by.clone()),
        }
    }

    fn insert_sum(&mut self, sum: &Expr) {
        let content = match sum.leads_with_minus() {
            true => -sum.content(),
            false => sum.content(),
        };
        self.scale(&content);
        self.insert(&sum.scaled(&content.recip()));
    }

    /// A sum must be primitive, with a positive first term, as it is in any product.
    fn insert(&mut self, factor: &Expr) {
        let kept_apart = match factor.node() {
            Node::Num(q) => return self.scale(q),
            Node::Pow(base, exponent) => exponent.leads_with_minus() && base.any(&Expr::is_switch),
            _ => false,
        };
        self.factors.push((factor.clone(), kept_apart));
    }

    /// Rewrites s^n as (−1)^n (−s)^n where a fractional power of −s is present too.
    fn merge_opposite_sums(&mut self) {
        let keys = self.factors.iter().map(key);
        let negated: BTreeSet<_> = keys
            .filter(|(base, _)| matches!(base.node(), Node::Add(_)) && base.leads_with_minus())
            .map(|(base, kept_apart)| (base.clone(), kept_apart))
            .collect();
        for (base, kept_apart) in negated {
            let opposite = -&base;
            let is_opposite = |own: &(Expr, bool)| key(own) == (&opposite, kept_apart);
            let total = total_exponent(self.factors.iter().filter(|own| is_opposite(own)));
            if let Some(n) = total
                .as_int()
                .filter(|_| self.factors.iter().any(is_opposite))
            {
                self.factors.retain(|own| !is_opposite(own));
                if n % 2 != 0 {
                    self.scale(Rational::NEG_ONE);
                }
                let power = Expr::raw(Node::Pow(base, Expr::int(n)));
                self.factors.push((power, kept_apart));
            }
        }
    }

    fn multiply(mut self) -> Expr {
        if self.coefficient.as_ref().is_some_and(Rational::is_zero) {
            return match self.factors.iter().any(|(own, _)| own.is_partial()) {
                true => Expr::undefined(),
                false => Expr::int(0),
            };
        }
        count_nodes(self.factors.len());
        self.merge_opposite_sums();
        self.factors.sort_by(|a, b| key(a).cmp(&key(b)));
        let mut factors = Vec::with_capacity(self.factors.len() + 1);
        let coefficient = self.coefficient.filter(|own| !is_one(own));
        factors.extend(coefficient.map(Expr::from));
        let mut settled = true;
        for same in self.factors.chunk_by(|a, b| key(a) == key(b)) {
            if let [(single, _)] = same {
                factors.push(single.clone());
                continue;
            }
            // b^x b^y = b^(x+y) holds on the principal branch. The result may split or vanish.
            let base = key(&same[0]).0;
            let merged = base.pow(total_exponent(same));
            settled &= matches!(merged.node(), Node::Pow(own, _) if own == base);
            factors.push(merged);
        }
        match factors.as_slice() {
            _ if !settled => Expr::product(factors),
            [] => Expr::int(1),
            [single] => single.clone(),
            [first, sum] if matches!((first.node(), sum.node()), (Node::Num(_), Node::Add(_))) => {
                sum.scaled(first.coefficient())
            }
            _ => Expr::raw(Node::Mul(factors)),
        }
    }
}

fn total_exponent<'a>(factors: impl IntoIterator<Item = &'a (Expr, bool)>) -> Expr {
    Expr::sum(factors.into_iter().map(|(factor, _)| factor.as_power().1))
}

macro_rules! operator {
    ($trait:ident, $method:ident, |$a:ident, $b:ident| $body:expr) => {
        impl<T: Into<Expr>> $trait<T> for Expr {
            type Output = Expr;
            fn $method(self, other: T) -> Expr {
                let ($a, $b): (Expr, Expr) = (self, other.into());
                $body
            }
        }
        impl<T: Into<Expr>> $trait<T> for &Expr {
            type Output = Expr;
            fn $method(self, other: T) -> Expr {
                self.clone().$method(other)
            }
        }
    };
}

operator!(Add, add, |a, b| Expr::sum([a, b]));
operator!(Sub, sub, |a, b| Expr::sum([a, b.neg()]));
operator!(Mul, mul, |a, b| Expr::product([a, b]));
operator!(Div, div, |a, b| Expr::product([a, b.recip()]));

impl Neg for &Expr {
    type Output = Expr;
    fn neg(self) -> Expr {
        if self.is_zero() || self.is_undefined() {
            return self.clone();
        }
        self.scaled(Rational::NEG_ONE)
    }
}

impl Neg for Expr {
    type Output = Expr;
    fn neg(self) -> Expr {
        -&self
    }
}
