//! Sums of germs, each times the exponential of a growing phase.

use super::germ::{Coefficient, Collector, Germ};
use super::region::{Order, Region, real};
use super::{Attempt, Decay, Obstacle, PREC, require};
use crate::arith::{Ball, CBall};
use crate::formula::Expr;
use crate::formula::values::grouped;

const MOST_PHASES: usize = 48;

/// An exact sum of growing monomials, in increasing order.
#[derive(Clone, Debug, Default)]
pub(super) struct Phase(pub(super) Vec<(Order, Coefficient)>);

/// How the exponential of a phase behaves on a region.
pub(super) enum Envelope {
    /// Its modulus is at most 1.
    Bounded,
    Decays(Decay),
}

impl Phase {
    pub(super) fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether the two are proved equal. `false` proves nothing.
    fn equals(&self, other: &Phase) -> bool {
        let same = |((m, a), (n, b)): (&(Order, Coefficient), &(Order, Coefficient))| {
            a.ball.overlaps(&b.ball) && m.equals(n) && a.exact.equals(&b.exact)
        };
        self.0.len() == other.0.len() && self.0.iter().zip(&other.0).all(same)
    }

    /// `self + factor·other`.
    pub(super) fn plus(&self, factor: &Expr, other: &Phase) -> Attempt<Phase> {
        if other.is_zero() {
            return Ok(self.clone());
        }
        let own = (self.0.iter()).map(|(order, c)| (order.clone(), c.exact.clone()));
        let added = (other.0.iter()).map(|(order, c)| (order.clone(), factor * &c.exact));
        let like = grouped(own.chain(added), Order::compare).ok_or(Obstacle::Form)?;
        let sum = |(order, parts)| Some((order, Coefficient::new(Expr::sum(parts))?));
        Ok(Phase(like.into_iter().filter_map(sum).collect()))
    }

    pub(super) fn is_real(&self) -> bool {
        self.0.iter().all(|(_, c)| c.exact.is_real())
    }

    /// Bounds the real part from above, term by term, by multiples of the monomials' moduli.
    pub(super) fn envelope(&self, region: &Region) -> Attempt<Envelope> {
        if !self.is_zero() {
            region.principal()?;
        }
        let mut slopes = self.0.iter().filter_map(|(order, coefficient)| {
            let value = coefficient.ball.clone();
            let slope = match region.is_axis() {
                true => value.re(),
                false if value.re().is_negative() => {
                    -value.abs() * ((-value).arg() + region.argument(order)).cos()
                }
                false => value.abs() * (value.arg() + region.argument(order)).cos(),
            };
            (!slope.is_zero()).then(|| (order, slope.upper()))
        });
        let Some((leading, slope)) = slopes.next() else {
            return Ok(Envelope::Bounded);
        };
        require(slope.is_negative(), Obstacle::Form)?;
        let mut rate = -&slope;
        for (order, slope) in slopes {
            rate -= slope.pos() * region.size(&order.minus(leading))?;
        }
        require((&rate * 2 + slope).is_positive(), Obstacle::Radius)?;
        // The leading monomial is at least |x|^power / scale, by the bound on its inverse.
        let (scale, order) = region.power_bound(&leading.inverse())?;
        Ok(match order.is_positive() {
            true => Envelope::Decays(Decay {
                rate: (rate / scale).lower(),
                order,
            }),
            false => Envelope::Bounded,
        })
    }
}

/// The function Σ exp(phase)·germ. No germ is zero. Phases that are proved equal are merged, and
/// nothing takes the others to differ.
#[derive(Clone, Debug, Default)]
pub(super) struct Expansion(pub(super) Vec<(Phase, Germ)>);

/// An expansion as exp(phase)·monomial·unit, where the unit's values stay away from 0.
pub(super) struct Factored {
    pub(super) phase: Phase,
    pub(super) order: Order,
    pub(super) unit: Germ,
    pub(super) values: CBall,
}

impl From<Germ> for Expansion {
    fn from(germ: Germ) -> Self {
        Self::part(Phase::default(), germ)
    }
}

impl Expansion {
    pub(super) fn part(phase: Phase, germ: Germ) -> Self {
        Self(
            (!germ.is_zero())
                .then_some((phase, germ))
                .into_iter()
                .collect(),
        )
    }

    pub(super) fn constant(value: impl Into<Expr>) -> Self {
        Germ::constant(value.into()).into()
    }

    pub(super) fn phases(&self) -> impl Iterator<Item = &Phase> {
        self.0.iter().map(|(phase, _)| phase)
    }

    fn place_of(&self, phase: &Phase) -> Option<usize> {
        self.phases().position(|own| own.equals(phase))
    }

    fn insert(&mut self, phase: Phase, germ: Germ, region: &Region) -> Attempt<()> {
        let sum = match self.place_of(&phase) {
            Some(place) => self.0.remove(place).1.add(&germ, region)?,
            None => germ,
        };
        self.0.extend(Self::part(phase, sum).0);
        require(self.0.len() <= MOST_PHASES, Obstacle::Form)
    }

    pub(super) fn add(mut self, other: Self, region: &Region) -> Attempt<Self> {
        other
            .0
            .into_iter()
            .try_for_each(|(phase, germ)| self.insert(phase, germ, region))?;
        Ok(self)
    }

    pub(super) fn mul(&self, other: &Self, region: &Region) -> Attempt<Self> {
        let (mut product, one) = (Self::default(), Expr::int(1));
        for (left, a) in &self.0 {
            for (right, b) in &other.0 {
                product.insert(left.plus(&one, right)?, a.mul(b, region)?, region)?;
            }
        }
        Ok(product)
    }

    pub(super) fn scaled(&self, factor: impl Into<Expr>, region: &Region) -> Attempt<Self> {
        self.mul(&Self::constant(factor), region)
    }

    /// The expansion times an unknown function with values in `factor`.
    pub(super) fn blurred(&self, factor: &CBall, region: &Region) -> Attempt<Self> {
        let parts = self
            .0
            .iter()
            .map(|(phase, germ)| Ok((phase.clone(), germ.blurred(factor, region)?)));
        Ok(Self(parts.collect::<Attempt<_>>()?))
    }

    /// The expansion divided by exp(`scale`), as one germ. The other phases' exponentials must
    /// be bounded, and go into the remainder.
    pub(super) fn germ_over(&self, scale: &Phase, region: &Region) -> Attempt<Germ> {
        let place = self.place_of(scale);
        let main = place.map_or_else(Germ::default, |place| self.0[place].1.clone());
        if self.0.len() == usize::from(!main.is_zero()) {
            return Ok(main);
        }
        let last = main
            .balls()
            .last()
            .map_or_else(|| Order::of(0), |(order, _)| order.clone());
        let beyond = if main.rest.is_some() {
            last
        } else {
            last.plus(&Order::of(region.terms as i64))
        };
        let mut sum = Collector::default();
        sum.add(&main);
        let others = (self.0.iter().enumerate()).filter(|(index, _)| Some(*index) != place);
        for (_, (phase, germ)) in others {
            let Some(order) = germ.order() else { continue };
            let size = germ.range_over(order, region)?.abs_upper();
            match phase.plus(&Expr::int(-1), scale)?.envelope(region)? {
                Envelope::Bounded => sum.rest(order.clone(), Region::disc(&size)),
                Envelope::Decays(decay) => {
                    let size = size * region.damped_size(&order.minus(&beyond), &decay)?;
                    sum.rest(beyond.clone(), Region::disc(&size));
                }
            }
        }
        sum.finish(region)
    }

    pub(super) fn germ(&self, region: &Region) -> Attempt<Germ> {
        self.germ_over(&Phase::default(), region)
    }

    /// Takes out the dominant exponential and monomial.
    pub(super) fn factored(&self, region: &Region) -> Attempt<Factored> {
        let mut obstacle = Obstacle::Form;
        for phase in self.phases() {
            match self.factored_by(phase, region) {
                Ok(factored) => return Ok(factored),
                Err(found) => obstacle = obstacle.max(found),
            }
        }
        Err(obstacle)
    }

    fn factored_by(&self, phase: &Phase, region: &Region) -> Attempt<Factored> {
        let germ = self.germ_over(phase, region)?;
        let order = germ.order().ok_or(Obstacle::Form)?.clone();
        let unit = germ.shifted(&order.inverse());
        let values = unit.range(region)?;
        match unit.terms.first() {
            Some((_, leading)) => {
                require(!leading.ball.contains_zero(), Obstacle::Form)?;
                let spread = (&values - &leading.ball).abs_upper() * 2;
                require(spread.is_below(&leading.ball.abs_lower()), Obstacle::Radius)?;
            }
            // A unit such as 2 + cos(1/x) may still be clouded by terms that fade.
            None if values.contains_zero()
                && !values.mid().is_zero()
                && region.radius() > 1e-12 =>
            {
                return Err(if self.0.len() > 1 {
                    Obstacle::Radius
                } else {
                    Obstacle::Terms
                });
            }
            None => require(!values.contains_zero(), Obstacle::Terms)?,
        }
        Ok(Factored {
            phase: phase.clone(),
            order,
            unit,
            values,
        })
    }
}

impl Factored {
    /// The values of the argument, followed continuously from the principal one of the unit.
    pub(super) fn argument(&self, region: &Region) -> Attempt<Ball> {
        let on_axis = region.angle.is_zero() && self.phase.is_real();
        require(self.phase.is_zero() || on_axis, Obstacle::Form)?;
        Ok(self.values.arg() + region.argument(&self.order))
    }

    /// Proves that |arg| stays below π·`share`, so that principal branches continue each other.
    pub(super) fn require_within(&self, share: Expr, region: &Region) -> Attempt<()> {
        let limit = real(&share) * Ball::pi(PREC);
        let inside = |angle: Ball| angle.abs_upper().is_below(&limit);
        if inside(self.argument(region)?) {
            return Ok(());
        }
        let leading = self.unit.terms.first().map(|(_, c)| c.ball.arg());
        let hopeful =
            leading.is_some_and(|angle| inside(angle + real(&self.order.power) * &region.angle));
        Err(if hopeful {
            Obstacle::Radius
        } else {
            Obstacle::Form
        })
    }

    /// Whether the real part is positive (`true`) or negative throughout.
    pub(super) fn half_plane(&self, region: &Region) -> Attempt<bool> {
        let positive = self.values.re().is_positive();
        let turned = Factored {
            phase: self.phase.clone(),
            order: self.order.clone(),
            unit: self
                .unit
                .scaled(Expr::int(if positive { 1 } else { -1 }), region)?,
            values: if positive {
                self.values.clone()
            } else {
                -&self.values
            },
        };
        turned
            .require_within(Expr::ratio(1, 2), region)
            .map(|()| positive)
    }
}
