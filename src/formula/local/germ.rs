//! Generalised power series with exact coefficients and a rigorous remainder.

use super::region::{Order, Region, Trend};
use super::{Attempt, Obstacle, PREC, require};
use crate::arith::{Ball, CBall};
use crate::formula::values::grouped;
use crate::formula::{Expr, evaluate};

/// An exact constant beside its enclosure.
#[derive(Clone, Debug)]
pub(super) struct Coefficient {
    pub(super) exact: Expr,
    pub(super) ball: CBall,
}

impl Coefficient {
    /// `None` for a constant that is proved to be zero.
    pub(super) fn new(value: Expr) -> Option<Self> {
        if let Some(q) = value.as_rational() {
            let ball = Ball::from_rational(q, PREC).into();
            return (!q.is_zero()).then_some(Self { exact: value, ball });
        }
        let exact = value.expand();
        let mut ball = evaluate(&exact, PREC);
        if ball.accuracy_bits() < 32 || ball.contains_zero() {
            if exact.vanishes() {
                return None;
            }
            ball = match exact.has_unknown() {
                true if ball.re().contains_zero() && ball.is_finite() => {
                    CBall::from_parts(exact.values_throughout().rounded(PREC), ball.im())
                }
                true => ball,
                false => evaluate(&exact, 2048 + 2 * exact.height().min(1 << 14)).rounded(PREC),
            };
        }
        Some(Self { exact, ball })
    }
}

/// The function Σ coefficient·monomial + θ·monomial, where θ varies within a ball.
#[derive(Clone, Debug, Default)]
pub(super) struct Germ {
    /// Increasing orders, all below the remainder's.
    pub(super) terms: Vec<(Order, Coefficient)>,
    pub(super) rest: Option<(Order, CBall)>,
}

/// The terms and remainders of a result, before like ones are collected.
#[derive(Default)]
pub(super) struct Collector {
    terms: Vec<(Order, Expr)>,
    rests: Vec<(Order, CBall)>,
}

impl Collector {
    pub(super) fn term(&mut self, order: Order, coefficient: Expr) {
        self.terms.push((order, coefficient));
    }

    pub(super) fn rest(&mut self, order: Order, values: CBall) {
        if !values.is_zero() {
            self.rests.push((order, values));
        }
    }

    pub(super) fn add(&mut self, germ: &Germ) {
        for (order, coefficient) in &germ.terms {
            self.term(order.clone(), coefficient.exact.clone());
        }
        self.rests.extend(germ.rest.clone());
    }

    /// Keeps the region's number of terms, and bounds all else at the first order left out.
    pub(super) fn finish(mut self, region: &Region) -> Attempt<Germ> {
        let cutoff = Order::least(self.rests.iter().map(|(order, _)| order))?;
        let mut terms = Vec::new();
        for (order, parts) in grouped(self.terms, Order::compare).ok_or(Obstacle::Form)? {
            let work = parts.iter().map(|part| u64::from(part.size())).sum();
            region.budget.spend(work).ok_or(Obstacle::Form)?;
            let Some(coefficient) = Coefficient::new(Expr::sum(parts)) else {
                continue;
            };
            require(coefficient.ball.is_finite(), Obstacle::Form)?;
            if terms.len() < region.terms && precedes(&order, cutoff.as_ref())? {
                terms.push((order, coefficient));
            } else {
                self.rests.push((order, coefficient.ball));
            }
        }
        let Some(cutoff) = Order::least(self.rests.iter().map(|(order, _)| order))? else {
            return Ok(Germ { terms, rest: None });
        };
        let mut values = CBall::zero(PREC);
        for (order, ball) in &self.rests {
            values += ball * region.range(&order.minus(&cutoff))?;
        }
        require(values.is_finite(), Obstacle::Radius)?;
        Ok(Germ {
            terms,
            rest: Some((cutoff, values)),
        })
    }
}

fn precedes(order: &Order, cutoff: Option<&Order>) -> Attempt<bool> {
    cutoff.map_or(Ok(true), |cutoff| order.is_below(cutoff))
}

impl Germ {
    pub(super) fn monomial(order: Order, coefficient: Expr) -> Self {
        let terms = Coefficient::new(coefficient).map(|coefficient| (order, coefficient));
        Self {
            terms: terms.into_iter().collect(),
            rest: None,
        }
    }

    pub(super) fn constant(value: Expr) -> Self {
        Self::monomial(Order::of(0), value)
    }

    /// A function known only to lie within `values` times the monomial.
    pub(super) fn within(order: Order, values: CBall) -> Self {
        Self {
            terms: Vec::new(),
            rest: Some((order, values)),
        }
    }

    pub(super) fn is_zero(&self) -> bool {
        self.terms.is_empty() && self.rest.is_none()
    }

    /// Every term and the remainder, each as an order and a ball.
    pub(super) fn balls(&self) -> impl Iterator<Item = (&Order, &CBall)> {
        let terms = self
            .terms
            .iter()
            .map(|(order, coefficient)| (order, &coefficient.ball));
        terms.chain(self.rest.iter().map(|(order, values)| (order, values)))
    }

    /// The least order present; `None` for zero.
    pub(super) fn order(&self) -> Option<&Order> {
        self.balls().next().map(|(order, _)| order)
    }

    /// The values of the germ divided by a monomial that is no smaller.
    pub(super) fn range_over(&self, scale: &Order, region: &Region) -> Attempt<CBall> {
        self.balls()
            .try_fold(CBall::zero(PREC), |sum, (order, ball)| {
                Ok(sum + ball * region.range(&order.minus(scale))?)
            })
    }

    pub(super) fn range(&self, region: &Region) -> Attempt<CBall> {
        self.range_over(&Order::of(0), region)
    }

    /// The germ times an unknown function with values in `factor`.
    pub(super) fn blurred(&self, factor: &CBall, region: &Region) -> Attempt<Self> {
        let Some(order) = self.order() else {
            return Ok(Self::default());
        };
        Ok(Self::within(
            order.clone(),
            self.range_over(order, region)?.mul_wide(factor),
        ))
    }

    pub(super) fn shifted(mut self, by: &Order) -> Self {
        self.terms
            .iter_mut()
            .for_each(|(order, _)| *order = order.plus(by));
        self.rest
            .iter_mut()
            .for_each(|(order, _)| *order = order.plus(by));
        self
    }

    pub(super) fn add(&self, other: &Self, region: &Region) -> Attempt<Self> {
        let mut sum = Collector::default();
        sum.add(self);
        sum.add(other);
        sum.finish(region)
    }

    pub(super) fn mul(&self, other: &Self, region: &Region) -> Attempt<Self> {
        let rest_order = |a: &Self, b: &Self| Some(a.rest.as_ref()?.0.plus(b.order()?));
        let rests = [rest_order(self, other), rest_order(other, self)];
        let cutoff = Order::least(rests.iter().flatten())?;
        let mut product = Collector::default();
        for (i, (left, a)) in self.balls().enumerate() {
            for (j, (right, b)) in other.balls().enumerate() {
                let order = left.plus(right);
                match (self.terms.get(i), other.terms.get(j)) {
                    (Some((_, a)), Some((_, b))) if precedes(&order, cutoff.as_ref())? => {
                        product.term(order, &a.exact * &b.exact);
                    }
                    _ => product.rest(order, a.mul_wide(b)),
                }
            }
        }
        product.finish(region)
    }

    pub(super) fn scaled(&self, factor: Expr, region: &Region) -> Attempt<Self> {
        self.mul(&Self::constant(factor), region)
    }

    /// The constant term and the rest; `None` if a term grows, or the remainder does not fade.
    pub(super) fn split_limit(&self) -> Attempt<Option<(Expr, Self)>> {
        let mut small = self.clone();
        let limit = match small.terms.first() {
            Some((order, _)) if order.trend()? == Trend::Constant => small.terms.remove(0).1.exact,
            _ => Expr::int(0),
        };
        let trend = small.order().map_or(Ok(Trend::Fades), Order::trend)?;
        Ok((trend == Trend::Fades).then_some((limit, small)))
    }

    /// Σ coefficients[k]·u^k + θ·u^n for this germ u, θ in `tail`, n the number of coefficients.
    pub(super) fn series(
        &self,
        coefficients: &[Expr],
        tail: &CBall,
        region: &Region,
    ) -> Attempt<Self> {
        require(tail.is_finite(), Obstacle::Radius)?;
        let (mut sum, mut power) = (Collector::default(), Self::constant(Expr::int(1)));
        for coefficient in coefficients {
            sum.add(&power.scaled(coefficient.clone(), region)?);
            power = power.mul(self, region)?;
        }
        sum.add(&power.blurred(tail, region)?);
        sum.finish(region)
    }

    /// An upper bound on the modulus of a germ that does not grow.
    pub(super) fn size(&self, region: &Region) -> Attempt<Ball> {
        self.balls()
            .try_fold(Ball::zero(PREC), |sum, (order, ball)| {
                Ok(sum + ball.abs_upper() * region.size(order)?)
            })
    }
}
