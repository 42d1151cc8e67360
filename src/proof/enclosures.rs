//! What every argument about the sign of a real function is made of: an expansion next to each
//! end, and Taylor enclosures on the cells between.

use std::cmp::Ordering;

use rug::Rational;

use crate::arith::{Ball, CBall};
use crate::formula::local::{self, Place};
use crate::formula::{Dependence, Expr, Program, Symbol};

/// The order of the remainder in a Taylor enclosure.
const ORDER: usize = 8;

/// The sign that g keeps next to an end, and the point up to which it does, inclusive.
pub(crate) fn sign_near(g: &Expr, x: &Symbol, place: &Place) -> Option<(Ordering, Expr)> {
    let (sign, radius) = local::sign(g, x, place)?;
    let reach = match place {
        Place::After(end) => end + radius,
        Place::Before(end) => end - radius,
        Place::Infinity => radius.recip().into(),
    };
    Some((sign, reach))
}

/// A real function, compiled to be enclosed with its derivatives.
pub(crate) struct Enclosures {
    program: Program,
    drift: Option<Box<Drift>>,
}

/// How a function varies with an unknown constant p. A ball for p loses every cancellation between
/// the places where p stands, and the mean value theorem keeps them.
struct Drift {
    ends: [Rational; 2],
    at_ends: [Enclosures; 2],
    /// The function of p and x.
    both: Program,
}

impl Drift {
    /// A ball whose lower end is below g on `cell` for every p, where `range` encloses g at an end
    /// of p's interval. If g is not monotone in p, each half is bounded from its own end.
    fn least(&self, cell: &Ball, range: impl Fn(&Enclosures) -> Option<Ball>) -> Option<Ball> {
        let [from, to] = &self.ends;
        let all = Ball::between(from, to, cell.prec());
        let slope = self
            .both
            .taylor(&[all.into(), cell.into()], 2)?
            .get(1)?
            .re();
        if !slope.contains_zero() {
            return range(&self.at_ends[usize::from(slope.is_negative())]);
        }
        let half = Ball::from_rational(&Rational::from(to - from), cell.prec()) / 2;
        let first = range(&self.at_ends[0])? + slope.lower() * &half;
        let last = range(&self.at_ends[1])? - slope.upper() * &half;
        (first.is_finite() && last.is_finite()).then(|| first.min(&last))
    }
}

impl Enclosures {
    pub(crate) fn new(g: &Expr, x: &Symbol) -> Self {
        let drift = Dependence::of(g).map(|varying| Drift {
            ends: varying.ends(),
            at_ends: varying.ends().map(|end| Self::new(&varying.at(&end), x)),
            both: Program::new(&varying.function, &[varying.symbol.clone(), x.clone()]),
        });
        Self {
            program: Program::new(g, std::slice::from_ref(x)),
            drift: drift.map(Box::new),
        }
    }

    pub(crate) fn of_distance(g: &Expr) -> Self {
        Self::new(g, &Symbol::r())
    }

    /// The work of one cell.
    pub(crate) fn cost(&self, precision: u32) -> u64 {
        (self.program.cost() * 30.0 * (1.0 + (f64::from(precision) / 256.0).powf(1.6))) as u64
    }

    pub(crate) fn value(&self, x: &Ball) -> Ball {
        let value = self.program.value(&[x.into()]);
        match value.is_finite() {
            true => value.re(),
            false => Ball::indeterminate(x.prec()),
        }
    }

    /// g, g′, g″/2, … on a ball, where g is analytic.
    pub(crate) fn coefficients(&self, x: &Ball, count: usize) -> Option<Vec<Ball>> {
        let series = self.program.taylor(&[x.into()], count)?;
        Some(series.iter().map(CBall::re).collect())
    }

    /// g, g′ and g″/2 on a cell, where g is analytic. With m the midpoint and n the order,
    /// g⁽ᵏ⁾(m + h)/k! = Σ_(k ≤ j < n) C(j,k)·cⱼ(m)·h^(j−k) + C(n,k)·cₙ(ξ)·h^(n−k), ξ in the cell.
    /// The remainder cₙ(ξ) is enclosed at a precision of its own.
    pub(crate) fn ranges(&self, cell: &Ball, remainder_prec: u32) -> Option<[Ball; 3]> {
        let over = self.coefficients(&cell.with_prec(remainder_prec), ORDER + 1)?;
        let mut series = self.coefficients(&cell.mid(), ORDER)?;
        series.push(over[ORDER].clone());
        let h = cell - cell.mid();
        Some([0, 1, 2].map(|k| {
            let binomial = |j: usize| [1, j, j * j.saturating_sub(1) / 2][k] as i64;
            let terms = (k..=ORDER).rev().map(|j| &series[j] * binomial(j));
            let range = terms.fold(Ball::zero(cell.prec()), |sum, term| sum * &h + term);
            range.intersection(&over[k]).unwrap_or(range)
        }))
    }

    fn by_taylor(&self, cell: &Ball) -> Option<Ball> {
        self.ranges(cell, cell.prec()).map(|[range, ..]| range)
    }

    /// By the plain enclosure, or else by Taylor's formula.
    pub(crate) fn is_nonnegative(&self, cell: &Ball) -> bool {
        let holds = |range: Ball| range.is_finite() && range.is_nonnegative();
        let by_drift = || self.drift.as_ref()?.least(cell, |end| end.by_taylor(cell));
        holds(self.value(cell))
            || by_drift().is_some_and(holds)
            || self.by_taylor(cell).is_some_and(holds)
    }
}
