//! Canonical sums and products, and the arithmetic operators.

use std::collections::BTreeMap;
use std::ops::{Add, Div, Mul, Neg, Sub};

use rug::{Integer, Rational};

use super::{Expr, Node};

impl Expr {
    /// The sum, with like terms collected and ordered by their non-rational parts.
    pub(crate) fn sum(parts: impl IntoIterator<Item = Expr>) -> Expr {
        let mut like: BTreeMap<Expr, Rational> = BTreeMap::new();
        for part in parts {
            if part.is_undefined() {
                return part;
            }
            for term in part.terms() {
                let (coefficient, rest) = term.split_coefficient();
                *like.entry(rest).or_default() += coefficient;
            }
        }
        let mut terms: Vec<Expr> = like
            .into_iter()
            .filter(|(_, coefficient)| !coefficient.is_zero())
            .map(|(rest, coefficient)| assemble(coefficient, rest.factors().to_vec()))
            .collect();
        match terms.len() {
            0 => Expr::int(0),
            1 => terms.remove(0),
            _ => Expr::raw(Node::Add(terms)),
        }
    }

    /// The product, with the exponents of equal bases added. A rational multiple of a sum is
    /// distributed; a sum among other factors is made primitive.
    pub(crate) fn product(parts: impl IntoIterator<Item = Expr>) -> Expr {
        let mut powers = Powers {
            coefficient: Rational::from(1),
            by_base: BTreeMap::new(),
        };
        for part in parts {
            if part.is_undefined() {
                return part;
            }
            part.factors()
                .iter()
                .for_each(|factor| powers.insert(factor));
        }
        if powers.coefficient.is_zero() {
            return Expr::int(0);
        }
        powers.merge_opposite_sums();
        powers.multiply()
    }

    /// Writes a sum as a positive rational times a sum with coprime integer coefficients.
    pub(super) fn split_content(&self) -> (Rational, Expr) {
        let (mut numerator, mut denominator) = (Integer::new(), Integer::from(1));
        for term in self.terms() {
            let coefficient = term.split_coefficient().0;
            numerator.gcd_mut(coefficient.numer());
            denominator.lcm_mut(coefficient.denom());
        }
        let content = Rational::from((numerator, denominator));
        if content == 1 {
            return (content, self.clone());
        }
        let primitive = self.scaled(&content.clone().recip());
        (content, primitive)
    }

    /// Each term times a non-zero rational, which keeps their order.
    fn scaled(&self, factor: &Rational) -> Expr {
        let scale = |term: &Expr| {
            let (coefficient, rest) = term.split_coefficient();
            assemble(coefficient * factor, rest.factors().to_vec())
        };
        match self.node() {
            Node::Add(terms) => Expr::raw(Node::Add(terms.iter().map(scale).collect())),
            _ => scale(self),
        }
    }
}

/// The product of a non-zero rational and factors that are ordered and merged already.
fn assemble(coefficient: Rational, mut factors: Vec<Expr>) -> Expr {
    if coefficient != 1 || factors.is_empty() {
        factors.insert(0, coefficient.into());
    }
    if factors.len() == 1 {
        factors.remove(0)
    } else {
        Expr::raw(Node::Mul(factors))
    }
}

/// The factors of a product, grouped by base.
struct Powers {
    coefficient: Rational,
    /// The flag marks divisors that can vanish on a whole interval, such as `pos(1-r)`. They are
    /// not cancelled: that would hide where the formula is undefined.
    by_base: BTreeMap<(Expr, bool), Vec<Expr>>,
}

impl Powers {
    fn insert(&mut self, factor: &Expr) {
        let factor = match factor.node() {
            Node::Num(q) => return self.coefficient *= q,
            Node::Add(_) => {
                let (mut content, mut primitive) = factor.split_content();
                if primitive.leads_with_minus() {
                    (content, primitive) = (-content, primitive.scaled(&Rational::from(-1)));
                }
                self.coefficient *= content;
                primitive
            }
            _ => factor.clone(),
        };
        let (base, exponent) = factor.as_power();
        let kept_apart = exponent.leads_with_minus() && base.any(&Expr::is_switch);
        self.by_base
            .entry((base, kept_apart))
            .or_default()
            .push(factor);
    }

    /// Rewrites s^n as (−1)^n (−s)^n where a fractional power of −s is present too.
    fn merge_opposite_sums(&mut self) {
        let negated: Vec<_> = (self.by_base.keys())
            .filter(|(base, _)| matches!(base.node(), Node::Add(_)) && base.leads_with_minus())
            .cloned()
            .collect();
        for key in negated {
            let opposite = (key.0.scaled(&Rational::from(-1)), key.1);
            let Some(factors) = self.by_base.get(&opposite) else {
                continue;
            };
            if let Some(n) = total_exponent(factors).as_int() {
                self.by_base.remove(&opposite);
                if n % 2 != 0 {
                    self.coefficient *= -1;
                }
                let power = Expr::raw(Node::Pow(key.0.clone(), Expr::int(n)));
                self.by_base.entry(key).or_default().push(power);
            }
        }
    }

    fn multiply(self) -> Expr {
        let mut factors = Vec::with_capacity(self.by_base.len() + 1);
        let mut settled = true;
        for ((base, _), mut same) in self.by_base {
            if same.len() == 1 {
                factors.append(&mut same);
                continue;
            }
            // b^x b^y = b^(x+y) holds on the principal branch. The result may split or vanish.
            let merged = base.pow(total_exponent(&same));
            settled &= matches!(merged.node(), Node::Pow(own, _) if *own == base);
            factors.push(merged);
        }
        if !settled {
            return Expr::product(factors.into_iter().chain([self.coefficient.into()]));
        }
        match factors.as_slice() {
            [sum] if matches!(sum.node(), Node::Add(_)) => sum.scaled(&self.coefficient),
            _ => assemble(self.coefficient, factors),
        }
    }
}

fn total_exponent(factors: &[Expr]) -> Expr {
    Expr::sum(factors.iter().map(|factor| factor.as_power().1))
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
        self.scaled(&Rational::from(-1))
    }
}

impl Neg for Expr {
    type Output = Expr;
    fn neg(self) -> Expr {
        -&self
    }
}
