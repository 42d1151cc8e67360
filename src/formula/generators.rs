//! An expanded sum as a polynomial in its generators: the powers that its terms are products of.

use std::collections::BTreeMap;

use rug::{Integer, Rational};

use super::Expr;
use crate::arith::{Terms, factor_terms};

/// Past these sizes a sum is not treated as a polynomial.
const MOST_TERMS: usize = 300;
const MOST_GENERATORS: usize = 16;
const HIGHEST_DEGREE: u64 = 48;

/// A base and an exponent.
type Power = (Expr, Expr);

/// monomial·Σ coefficient·Π generator^exponent, with whole coefficients and exponents.
///
/// A power b^(x+y) counts as b^x·b^y. Relations between generators are ignored, which hides some
/// factors but makes none false.
pub(crate) struct InGenerators {
    monomial: Expr,
    generators: Vec<Power>,
    terms: Terms,
}

impl InGenerators {
    pub(crate) fn new(sum: &Expr) -> Option<Self> {
        let mut rows: Vec<(Rational, BTreeMap<Power, Rational>)> = Vec::new();
        for term in sum.terms().iter().take(MOST_TERMS + 1) {
            let (coefficient, rest) = term.split_coefficient();
            let mut powers: BTreeMap<_, Rational> = BTreeMap::new();
            for (base, exponent) in rest.factors().iter().map(Expr::as_power) {
                for (multiple, unit) in exponent.terms().iter().map(Expr::split_coefficient) {
                    *powers.entry((base.clone(), unit)).or_default() += multiple;
                }
            }
            rows.push((coefficient, powers));
        }
        let keys: std::collections::BTreeSet<_> =
            rows.iter().flat_map(|row| row.1.keys().cloned()).collect();
        if rows.len() > MOST_TERMS || keys.len() > MOST_GENERATORS || sum.height() > 2_000 {
            return None;
        }
        let denominator = rows
            .iter()
            .fold(Integer::from(1), |all, row| all.lcm(row.0.denom()));
        let mut terms: Terms = rows
            .iter()
            .map(|row| ((row.0.clone() * &denominator).numer().clone(), Vec::new()))
            .collect();
        let (mut monomial, mut generators) = (
            vec![Expr::from(Rational::from(denominator).recip())],
            Vec::new(),
        );
        for key in keys {
            let powers: Vec<Rational> = rows
                .iter()
                .map(|row| row.1.get(&key).cloned().unwrap_or_default())
                .collect();
            let least = powers.iter().min()?;
            let parts = powers.iter().fold(Integer::from(1), |all, p| {
                all.lcm(Rational::from(p - least).denom())
            });
            for (term, power) in terms.iter_mut().zip(&powers) {
                term.1.push(
                    (Rational::from(power - least) * &parts)
                        .numer()
                        .to_u64()
                        .filter(|n| *n <= HIGHEST_DEGREE)?,
                );
            }
            monomial.push(key.0.pow(&key.1 * least));
            generators.push((key.0, key.1 / Rational::from(parts)));
        }
        Some(Self {
            monomial: Expr::product(monomial),
            generators,
            terms,
        })
    }

    /// The factor that all terms share.
    pub(crate) fn monomial(&self) -> &Expr {
        &self.monomial
    }

    pub(crate) fn generators(&self) -> Vec<Expr> {
        self.generators
            .iter()
            .map(|(base, exponent)| base.pow(exponent))
            .collect()
    }

    fn value(terms: &Terms, generators: &[Expr]) -> Expr {
        Expr::sum(terms.iter().map(|(coefficient, exponents)| {
            let powers = generators
                .iter()
                .zip(exponents)
                .map(|(generator, n)| generator.pow(*n as i64));
            Expr::product(powers.chain([Rational::from(coefficient).into()]))
        }))
    }

    /// The polynomial, without the monomial, at other values of the generators.
    pub(crate) fn at(&self, generators: &[Expr]) -> Expr {
        Self::value(&self.terms, generators)
    }

    /// The whole as a product of irreducible polynomials.
    pub(crate) fn factored(&self) -> Option<Expr> {
        let (constant, factors) = factor_terms(&self.terms)?;
        let generators = self.generators();
        let factors = factors
            .iter()
            .map(|(terms, multiplicity)| Self::value(terms, &generators).pow(*multiplicity));
        Some(Expr::product(factors.chain([
            Rational::from(constant).into(),
            self.monomial.clone(),
        ])))
    }
}
