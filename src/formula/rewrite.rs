//! Substitution, expansion, and reading an expression as a polynomial.

use std::collections::BTreeMap;

use rug::Rational;

use super::{Expr, Node, Symbol};
use crate::arith::Polynomial;
use crate::limits::NUMBER_BITS;

/// A product is left as it is when multiplying it out would form more terms than this.
const EXPANSION_TERMS: usize = 40_000;
/// Polynomials of higher degree are not treated as polynomials.
const DEGREE: usize = 4_096;

impl Expr {
    /// Rebuilds this node from its children's images.
    pub(crate) fn map(&self, mut image: impl FnMut(&Expr) -> Expr) -> Expr {
        let parts: Vec<Expr> = match self.node() {
            // A branch that is not taken may well be undefined.
            Node::If(test, tested, then, otherwise) => {
                return Expr::branch(*test, image(tested), image(then), image(otherwise));
            }
            _ => self.children().into_iter().map(image).collect(),
        };
        match self.node() {
            _ if parts.iter().eq(self.children()) => self.clone(),
            Node::Add(_) => Expr::sum(parts),
            Node::Mul(_) => Expr::product(parts),
            Node::Call(func, _) => func.of(parts),
            _ => parts[0].pow(&parts[1]),
        }
    }

    /// Applies `rule` once to every subexpression, innermost first.
    pub(crate) fn rewrite(&self, rule: &impl Fn(&Expr) -> Option<Expr>) -> Expr {
        let rebuilt = self.map(|child| child.rewrite(rule));
        rule(&rebuilt).unwrap_or(rebuilt)
    }

    /// Puts `value` for `symbol`. For a positive symbol the value must be positive, or a limit of
    /// positive values at which the result is defined. Unless the result is constant, a part may
    /// become undefined unseen; [`Self::through`] rules that out.
    pub(crate) fn subs(&self, symbol: &Symbol, value: &Expr) -> Expr {
        match self.node() {
            _ if self.is_constant() => self.clone(),
            Node::Sym(own) if own == symbol => value.clone(),
            _ => self.map(|child| child.subs(symbol, value)),
        }
    }

    /// Puts `new` wherever `old` stands whole.
    pub(crate) fn replace(&self, old: &Expr, new: &Expr) -> Expr {
        if self == old {
            new.clone()
        } else {
            self.map(|child| child.replace(old, new))
        }
    }

    /// Multiplies out products and positive integer powers of sums, at every depth.
    pub(crate) fn expand(&self) -> Expr {
        if !self.any(&|part| matches!(part.node(), Node::Add(_))) {
            return self.clone();
        }
        match self.node() {
            Node::Mul(factors) => {
                let factors: Vec<Expr> = factors.iter().map(Expr::expand).collect();
                (factors
                    .iter()
                    .try_fold(Expr::int(1), |product, factor| product.times(factor)))
                .unwrap_or_else(|| Expr::product(factors))
            }
            Node::Pow(base, exponent) => {
                let (base, exponent) = (base.expand(), exponent.expand());
                let multiplied = exponent.as_int().and_then(|n| base.multiplied_out(n));
                multiplied.unwrap_or_else(|| base.pow(exponent))
            }
            _ => self.map(Expr::expand),
        }
    }

    /// The product of two expanded expressions, term by term, unless it is too long.
    pub(crate) fn times(&self, other: &Expr) -> Option<Expr> {
        if self.terms().len() * other.terms().len() > EXPANSION_TERMS {
            return None;
        }
        if self.is_zero() || other.is_zero() {
            return Some(self * other);
        }
        let pairs = self
            .terms()
            .iter()
            .flat_map(|a| other.terms().iter().map(move |b| a * b));
        // Merged powers can expose a new sum, as in x·sqrt(s)·sqrt(s).
        Some(Expr::sum(pairs.map(|term| {
            let exposed = |factor: &Expr| {
                let (base, exponent) = factor.as_power();
                base.terms().len() > 1 && exponent.as_int().is_some_and(|n| (1..=2).contains(&n))
            };
            let was_open = || {
                self.terms()
                    .iter()
                    .chain(other.terms())
                    .flat_map(Expr::factors)
            };
            match term.factors().iter().any(exposed) && !was_open().any(exposed) {
                true => term.expand(),
                false => term,
            }
        })))
    }

    /// A sum to a positive power, multiplied out unless that is too long.
    pub(super) fn multiplied_out(&self, n: i64) -> Option<Expr> {
        let n = u32::try_from(n).ok().filter(|n| (1..=256).contains(n))?;
        if self.terms().len() < 2 || self.height().saturating_mul(n) > NUMBER_BITS {
            return None;
        }
        let fits = |power: &Expr| power.terms().len() <= EXPANSION_TERMS / 16;
        (1..n).try_fold(self.clone(), |power, _| power.times(self).filter(fits))
    }

    /// The expanded expression as Σ coefficient·part, each part holding all of a term's dependence
    /// on `symbol`. Constant terms in an exponent of e move to the coefficient.
    pub(crate) fn collect(&self, symbol: &Symbol) -> BTreeMap<Expr, Expr> {
        let mut groups: BTreeMap<Expr, Vec<Expr>> = BTreeMap::new();
        for term in self.expand().terms() {
            let (mut coefficient, mut part) = term.split_factors(symbol);
            let exponents = part.factors().iter().map(Expr::as_power);
            if let Some((_, exponent)) = exponents.into_iter().find(|(base, _)| *base == Expr::e())
            {
                let offset = exponent.split_terms(symbol).0.exp();
                (coefficient, part) = (coefficient * &offset, part / offset);
            }
            groups.entry(part).or_default().push(coefficient);
        }
        let sums = groups
            .into_iter()
            .map(|(part, terms)| (part, Expr::sum(terms)));
        sums.filter(|(_, coefficient)| !coefficient.is_zero())
            .collect()
    }

    /// The exponent p where this is `symbol^p`, with p free of the symbol.
    pub(crate) fn as_power_of(&self, symbol: &Symbol) -> Option<Expr> {
        match self.as_power() {
            _ if self.is_one() => Some(Expr::int(0)),
            (base, exponent) if base == symbol.expr() && !exponent.has(symbol) => Some(exponent),
            _ => None,
        }
    }

    /// The coefficients, lowest first, where this is a polynomial in `symbol`.
    pub(crate) fn coefficients(&self, symbol: &Symbol) -> Option<Vec<Expr>> {
        if !self.is_polynomial(symbol) {
            return None;
        }
        let mut coefficients = Vec::new();
        for (part, coefficient) in self.collect(symbol) {
            let power = usize::try_from(part.as_power_of(symbol)?.as_int()?).ok();
            let power = power.filter(|power| *power <= DEGREE)?;
            coefficients.resize(coefficients.len().max(power + 1), Expr::int(0));
            coefficients[power] = coefficient;
        }
        Some(coefficients)
    }

    fn is_polynomial(&self, symbol: &Symbol) -> bool {
        match self.node() {
            Node::Sym(_) => true,
            Node::Add(parts) | Node::Mul(parts) => parts.iter().all(|p| p.is_polynomial(symbol)),
            Node::Pow(base, n) if n.as_int().is_some_and(|n| n > 0) => base.is_polynomial(symbol),
            _ => !self.has(symbol),
        }
    }

    /// The coefficients where this is a polynomial over the rationals.
    pub(crate) fn rational_coefficients(&self, symbol: &Symbol) -> Option<Vec<Rational>> {
        self.coefficients(symbol)?
            .iter()
            .map(|c| c.as_rational().cloned())
            .collect()
    }

    /// Σ coefficients[k]·x^k.
    pub(crate) fn polynomial(coefficients: impl IntoIterator<Item = Expr>, x: &Expr) -> Expr {
        Expr::sum(
            coefficients
                .into_iter()
                .zip(0i64..)
                .map(|(c, k)| c * x.pow(k)),
        )
    }

    /// (a, b, p) where this is a + b·symbol^p with b ≠ 0.
    pub(crate) fn as_binomial(&self, symbol: &Symbol) -> Option<(Expr, Expr, Expr)> {
        let mut parts = self.collect(symbol);
        let offset = parts.remove(&Expr::int(1)).unwrap_or_else(|| Expr::int(0));
        let (part, slope) = parts.pop_first().filter(|_| parts.is_empty())?;
        Some((offset, slope, part.as_power_of(symbol)?))
    }

    /// (b, p) where this is b·symbol^p with b ≠ 0.
    pub(crate) fn as_monomial(&self, symbol: &Symbol) -> Option<(Expr, Expr)> {
        let (offset, slope, power) = self.as_binomial(symbol)?;
        offset.is_zero().then_some((slope, power))
    }

    /// The irreducible factors where this is a polynomial over the rationals, as a product.
    pub(crate) fn factored(&self, symbol: &Symbol) -> Option<Expr> {
        let coefficients = self.rational_coefficients(symbol)?;
        let mut constant = Expr::from(coefficients.last()?);
        let mut factors = Vec::new();
        for (factor, multiplicity) in Polynomial::new(&coefficients)?.factors() {
            let (own, n) = (factor.coefficients(), i64::from(multiplicity));
            constant = constant / Expr::from(own.last()?).pow(n);
            factors.push(Expr::polynomial(own.into_iter().map(Expr::from), &symbol.expr()).pow(n));
        }
        Some(Expr::product(factors.into_iter().chain([constant])))
    }

    /// Factors each polynomial that is raised to a power, so that equal bases meet.
    pub(crate) fn with_factored_bases(&self, symbol: &Symbol) -> Expr {
        self.rewrite(&|part| match part.node() {
            Node::Pow(base, exponent) if base.terms().len() > 2 || base.factors().len() > 1 => {
                Some(base.factored(symbol)?.pow(exponent))
            }
            _ => None,
        })
    }
}
