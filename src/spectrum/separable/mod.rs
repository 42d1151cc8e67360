//! The spectral measure of a sum of products of functions of one variable each.
//!
//! C(x, t) = ∫ exp(i w·x + i tau·t) dF, over the variables that occur in C. In each variable a
//! factor has a nugget, atoms and a density, so F has one part for each choice of a [`Mode`] in
//! every variable.

mod complex;
mod line;
mod lobe;
mod marginal;
mod products;

#[cfg(test)]
mod tests;

use std::cmp::Ordering;

use serde::{Deserialize, Serialize};

use super::Accuracy;
pub(crate) use super::path::Failure;
use crate::arith::Ball;
use crate::budget::Budget;
use crate::formula::values::grouped;
use crate::formula::{Axis, Expr, Field, Symbol, evaluate};
pub(crate) use complex::parts;
pub(crate) use marginal::{Marginal, Stretch};
pub(crate) use products::{Product, independent, products};

/// Cancellation between terms is pursued to this many bits.
const MOST_GUARD_BITS: u32 = 4_096;
const MOST_ATOMS: usize = 4_096;

/// One part of a measure in one variable.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Mode {
    /// The density at a frequency. Where it jumps, the mean of its two limits.
    Density(Expr),
    /// The weight of a single frequency.
    Atom(Expr),
    /// The jump of the function at lag 0.
    Nugget,
}

/// A real weight times one factor in each variable, by its place in [`Measure::factors`].
pub(crate) struct Term {
    pub(crate) weight: Expr,
    pub(crate) factors: Vec<usize>,
}

/// The spectral measure of a Hermitian model.
pub(crate) struct Measure {
    axes: Vec<Axis>,
    /// For each variable, the different factors in it.
    pub(crate) factors: Vec<Vec<Marginal>>,
    pub(crate) terms: Vec<Term>,
}

/// The frequency of a variable: w, w1, w2, … or tau.
pub(crate) fn frequency_of(axis: Axis) -> Symbol {
    match axis {
        Axis::Distance => Symbol::w(),
        Axis::Coordinate(index) => Symbol::real(&format!("w{index}")),
        Axis::Time => Symbol::real("tau"),
    }
}

impl Measure {
    pub(crate) fn new(model: &Field) -> Result<Self, Failure> {
        let refusal = |why: &str| Failure::Unbounded(why.into());
        let mixed = || {
            refusal(
                "the formula mixes variables in a way that is not handled: it is not a sum of \
                 products of functions of one variable each",
            )
        };
        let expr = independent(&model.expr, model.dim).ok_or_else(mixed)?;
        let axes = expr.axes();
        let (mut shapes, mut terms) = (vec![Vec::new(); axes.len()], Vec::new());
        let mut skew = Vec::new();
        for Product { weight, factors } in products(&expr, &axes).ok_or_else(mixed)? {
            let [weight, imaginary] = complex::parts(&weight).ok_or_else(mixed)?;
            skew.push(Expr::product(factors.iter().cloned()) * imaginary);
            let place = |(known, factor): (&mut Vec<Expr>, Expr)| {
                known
                    .iter()
                    .position(|own| *own == factor)
                    .unwrap_or_else(|| {
                        known.push(factor);
                        known.len() - 1
                    })
            };
            if !weight.is_zero() {
                let factors = shapes.iter_mut().zip(factors).map(place).collect();
                terms.push(Term { weight, factors });
            }
        }
        if !Expr::sum(skew).vanishes() {
            return Err(refusal(
                "the value at -h is not proved to be the conjugate of that at h, as a real spectrum needs",
            ));
        }
        let marginals = |(axis, shapes): (&Axis, Vec<Expr>)| {
            (shapes.iter().map(|g| Marginal::new(g, *axis, model.dim))).collect()
        };
        let factors = axes
            .iter()
            .zip(shapes)
            .map(marginals)
            .collect::<Result<_, _>>()?;
        Ok(Self {
            axes,
            factors,
            terms,
        })
    }

    /// The variables, in the order in which frequencies and modes are listed. Where r stands beside
    /// coordinates, all coordinates take its place.
    pub(crate) fn axes(&self) -> &[Axis] {
        &self.axes
    }

    pub(crate) fn factors_of<'a>(&'a self, term: &'a Term) -> impl Iterator<Item = &'a Marginal> {
        (self.factors.iter().zip(&term.factors)).map(|(all, place)| &all[*place])
    }

    /// Σ weight·Π value(variable, factor).
    fn combined(&self, value: impl Fn(usize, &Marginal) -> Option<Expr>) -> Option<Expr> {
        let term = |term: &Term| {
            let values = self
                .factors_of(term)
                .enumerate()
                .map(|(k, own)| value(k, own));
            Some(Expr::product(values.collect::<Option<Vec<_>>>()?) * &term.weight)
        };
        Some(Expr::sum(
            self.terms.iter().map(term).collect::<Option<Vec<_>>>()?,
        ))
    }

    /// The density in all variables as a formula in their frequencies, if every factor has one. At
    /// single frequencies it may stand for its limit.
    pub(crate) fn closed_form(&self) -> Option<Expr> {
        self.combined(|k, own| own.closed_form(&frequency_of(self.axes[k]).expr()))
    }

    /// The frequencies that have a weight of their own, with it. `None` if there are too many, or
    /// two cannot be told apart.
    pub(crate) fn atoms(&self) -> Option<Vec<(Vec<Expr>, Expr)>> {
        let mut places = std::collections::BTreeSet::new();
        for term in &self.terms {
            let mut own = vec![Vec::new()];
            for factor in self.factors_of(term) {
                let extended = |omega: &Expr| -> Vec<Vec<Expr>> {
                    let longer = |place: &Vec<Expr>| place.iter().chain([omega]).cloned().collect();
                    own.iter().map(longer).collect()
                };
                own = factor.atoms().flat_map(extended).collect();
                (own.len() + places.len() <= MOST_ATOMS).then_some(())?;
            }
            places.extend(own);
        }
        let by_value = |a: &Vec<Expr>, b: &Vec<Expr>| {
            let mut sides = a.iter().zip(b).map(|(a, b)| a.compare(b));
            let first_unequal = sides.find(|side| *side != Some(Ordering::Equal));
            first_unequal.unwrap_or(Some(Ordering::Equal))
        };
        let places = grouped(places.into_iter().map(|at| (at, ())), by_value)?;
        let weighted = |(at, _): (Vec<Expr>, _)| {
            self.combined(|k, own| own.atom(&at[k]))
                .map(|weight| (at, weight))
        };
        let atoms: Vec<_> = places.into_iter().map(weighted).collect::<Option<_>>()?;
        Some(
            atoms
                .into_iter()
                .filter(|(_, weight)| !weight.vanishes())
                .collect(),
        )
    }

    /// What the density in all variables may leave out, in words: "a nugget in r", "atoms in tau".
    pub(crate) fn singular_parts(&self) -> Vec<String> {
        let mut parts = Vec::new();
        for (axis, factors) in self.axes.iter().zip(&self.factors) {
            if factors.iter().any(|own| !own.nugget.is_zero()) {
                parts.push(format!("a nugget in {axis}"));
            }
            if factors.iter().any(|own| own.atoms().next().is_some()) {
                parts.push(format!("atoms in {}", frequency_of(*axis).name()));
            }
        }
        parts
    }

    /// Encloses the density at one real frequency for each variable. If the budget runs out first,
    /// the enclosure is wider than asked.
    pub(crate) fn density(
        &self,
        omega: &[Expr],
        accuracy: Accuracy,
        budget: &Budget,
    ) -> Result<Ball, Failure> {
        let modes: Vec<Mode> = omega.iter().cloned().map(Mode::Density).collect();
        self.at(&modes, accuracy, budget)
    }

    /// Encloses the part of the measure that has one mode in each variable.
    pub(crate) fn at(
        &self,
        modes: &[Mode],
        accuracy: Accuracy,
        budget: &Budget,
    ) -> Result<Ball, Failure> {
        if modes.len() != self.axes.len() {
            return Err(Failure::Unbounded(
                "there is not one frequency for each variable".into(),
            ));
        }
        let (mut guard, mut best) = (8, None);
        loop {
            let each = Accuracy {
                bits: accuracy.bits + guard,
                radius_log2: accuracy.radius_log2 - f64::from(guard),
            };
            let value = match (self.pass(modes, each, budget), best) {
                (Ok(value), Some(best)) => value.intersection(&best).unwrap_or(value),
                (Err(_), Some(best)) => return Ok(best),
                (first, None) => first?,
            };
            if accuracy.is_met(&value) || guard >= MOST_GUARD_BITS || budget.spend(1).is_none() {
                return Ok(value);
            }
            (guard, best) = (guard * 2 + 24, Some(value));
        }
    }

    fn pass(&self, modes: &[Mode], each: Accuracy, budget: &Budget) -> Result<Ball, Failure> {
        let row = |(factors, mode): (&Vec<Marginal>, &Mode)| {
            factors
                .iter()
                .map(|own| own.at(mode, each, budget))
                .collect()
        };
        let rows: Vec<Vec<Ball>> = self
            .factors
            .iter()
            .zip(modes)
            .map(row)
            .collect::<Result<_, _>>()?;
        let prec = each.bits + 48;
        Ok(self.terms.iter().fold(Ball::zero(prec), |sum, term| {
            let values = rows
                .iter()
                .zip(&term.factors)
                .map(|(row, place)| &row[*place]);
            sum + values.fold(evaluate(&term.weight, prec).re(), |all, own| all * own)
        }))
    }
}
