//! Where an expansion holds, and how large its monomials are there.

use std::cmp::Ordering;
use std::rc::Rc;

use rug::Rational;

use super::{Angles, Attempt, Obstacle, PREC, Place, require};
use crate::arith::{Ball, CBall};
use crate::budget::Budget;
use crate::formula::{Expr, evaluate};

/// The monomial x^power·L^logs, with L = log(1/x). A lesser order is a larger monomial as x → 0.
///
/// Two powers may be equal in different forms, or cross as an unknown varies, so orders have no
/// `Eq` and no `Ord`: [`Self::compare`] can fail.
#[derive(Clone, Debug)]
pub(crate) struct Order {
    pub(crate) power: Expr,
    pub(crate) logs: Rational,
}

impl Order {
    fn new(power: Expr, logs: Rational) -> Self {
        let power = power.plainest();
        Self { power, logs }
    }

    pub(crate) fn of(power: impl Into<Expr>) -> Self {
        Self::new(power.into(), Rational::new())
    }

    pub(super) fn logarithm() -> Self {
        Self {
            power: Expr::int(0),
            logs: Rational::from(1),
        }
    }

    pub(crate) fn compare(&self, other: &Self) -> Option<Ordering> {
        let by_power = match self.power == other.power {
            true => Ordering::Equal,
            false => self.power.compare(&other.power)?,
        };
        Some(by_power.then(other.logs.cmp(&self.logs)))
    }

    /// Whether the two are proved equal. `false` proves nothing.
    pub(crate) fn equals(&self, other: &Self) -> bool {
        self.logs == other.logs && self.compare(other).is_some_and(Ordering::is_eq)
    }

    pub(super) fn is_below(&self, other: &Self) -> Attempt<bool> {
        Ok(self.compare(other).ok_or(Obstacle::Form)?.is_lt())
    }

    /// `None` if there are no orders.
    pub(super) fn least<'a>(all: impl IntoIterator<Item = &'a Self>) -> Attempt<Option<Self>> {
        let mut least: Option<&Self> = None;
        for order in all {
            if least.map_or(Ok(true), |least| order.is_below(least))? {
                least = Some(order);
            }
        }
        Ok(least.cloned())
    }

    pub(super) fn trend(&self) -> Attempt<Trend> {
        Ok(match self.compare(&Self::of(0)).ok_or(Obstacle::Form)? {
            Ordering::Less => Trend::Grows,
            Ordering::Equal => Trend::Constant,
            Ordering::Greater => Trend::Fades,
        })
    }

    pub(super) fn grows(&self) -> Attempt<bool> {
        Ok(self.trend()? == Trend::Grows)
    }

    pub(super) fn plus(&self, other: &Self) -> Self {
        let logs = Rational::from(&self.logs + &other.logs);
        let power = match (self.power.as_rational(), other.power.as_rational()) {
            (Some(a), Some(b)) => Rational::from(a + b).into(),
            (None, None) => return Self::new(&self.power + &other.power, logs),
            // Adding a fraction reveals nothing about the other power.
            _ => &self.power + &other.power,
        };
        Self { power, logs }
    }

    pub(super) fn inverse(&self) -> Self {
        Self {
            power: -&self.power,
            logs: -self.logs.clone(),
        }
    }

    pub(super) fn minus(&self, other: &Self) -> Self {
        self.plus(&other.inverse())
    }

    pub(super) fn times(&self, factor: &Expr) -> Attempt<Self> {
        let logs = match factor.as_rational() {
            Some(q) => Rational::from(q * &self.logs),
            None if self.logs.is_zero() => Rational::new(),
            None => return Err(Obstacle::Form),
        };
        Ok(Self::new((&self.power * factor).expand(), logs))
    }
}

/// What a monomial does as x → 0.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Trend {
    Grows,
    Constant,
    Fades,
}

pub(super) fn real(constant: &Expr) -> Ball {
    evaluate(constant, PREC).to_real()
}

pub(super) fn ball(q: &Rational) -> Ball {
    Ball::from_rational(q, PREC)
}

/// The punctured neighbourhood 0 < |x| ≤ 2^−depth, within some angles, and the number of terms to
/// keep there.
pub(super) struct Region {
    /// Shared by all attempts at one question, and spent on the size of the coefficients.
    pub(super) budget: Rc<Budget>,
    pub(super) terms: usize,
    depth: u32,
    /// The values of arg x where principal branches are followed: 0 alone on a spiral.
    pub(super) angle: Ball,
    spiral: bool,
    /// The least value of Re L, above 2.
    least_log: Ball,
}

/// A region on which every function keeps its principal branch. An asymptotic series holds only
/// in a sector, so it asks for this; an identity or a convergent series continues to any sheet.
#[derive(Clone, Copy)]
pub(super) struct Principal<'a>(&'a Region);

impl<'a> Principal<'a> {
    pub(super) fn region(self) -> &'a Region {
        self.0
    }
}

impl Region {
    pub(super) fn new(
        place: &Place,
        angles: &Angles,
        depth: u32,
        terms: usize,
        budget: Rc<Budget>,
    ) -> Self {
        let angle = match (angles, place) {
            (Angles::Spiral, _) => Ball::zero(PREC),
            (Angles::Between(lo, hi), Place::Infinity) => -Ball::between(lo, hi, PREC),
            (Angles::Between(lo, hi), _) => Ball::between(lo, hi, PREC),
        };
        let least_log = Ball::from_int(2, PREC).log() * i64::from(depth);
        Self {
            budget,
            terms,
            depth,
            angle,
            spiral: matches!(angles, Angles::Spiral),
            least_log,
        }
    }

    pub(super) fn radius(&self) -> Rational {
        Rational::from(1) >> self.depth
    }

    /// Fails on a spiral, where arg x has no bound.
    pub(super) fn principal(&self) -> Attempt<Principal<'_>> {
        require(!self.spiral, Obstacle::Form).map(|()| Principal(self))
    }

    pub(super) fn is_axis(&self) -> bool {
        !self.spiral && self.angle.is_zero()
    }

    /// The set of numbers of modulus at most `size`.
    pub(super) fn disc(size: &Ball) -> CBall {
        let side = Ball::zero(PREC).add_error(size);
        CBall::from_parts(side.clone(), side)
    }

    /// The values of the monomial's argument. |arg L| ≤ |arg x| / Re L.
    pub(super) fn argument(&self, order: &Order) -> Ball {
        let of_log = Ball::zero(PREC).add_error(&(&self.angle / &self.least_log));
        real(&order.power) * &self.angle + ball(&order.logs) * of_log
    }

    /// An upper bound on the modulus of a monomial that does not grow.
    pub(super) fn size(&self, order: &Order) -> Attempt<Ball> {
        let (mut power, logs) = (real(&order.power), ball(&order.logs));
        if order.power.has_unknown() && order.power.is_positive() {
            // The least power gives the largest monomial, and rounding may have put it below 0.
            power = Some(power.lower())
                .filter(Ball::is_positive)
                .unwrap_or_else(|| Ball::zero(PREC));
        }
        if !logs.is_positive() {
            require(power.is_nonnegative(), Obstacle::Form)?;
            // |L| ≥ Re L, so the monomial is largest at the rim.
            return Ok(
                match order
                    .power
                    .as_int()
                    .filter(|n| logs.is_zero() && *n < 1 << 40)
                {
                    Some(n) => Ball::power_of_two(-n * i64::from(self.depth), PREC),
                    None => (logs * self.least_log.log() - power * &self.least_log)
                        .exp()
                        .upper(),
                },
            );
        }
        require(power.is_positive(), Obstacle::Form)?;
        // |L| ≤ stretch·ℓ for ℓ = Re L, and e^(−power·ℓ) ℓ^logs peaks at ℓ = logs/power.
        let stretch = match self.spiral {
            true => Ball::ratio(3, 2, PREC),
            false => self.angle.abs_upper() / &self.least_log + 1,
        };
        let peak = (&logs / &power).max(&self.least_log);
        Ok((logs * (stretch * &peak).log() - power * peak)
            .exp()
            .upper())
    }

    /// The values of a monomial that does not grow.
    pub(super) fn range(&self, order: &Order) -> Attempt<CBall> {
        if order.power.is_zero() && order.logs.is_zero() {
            return Ok(CBall::one(PREC));
        }
        let size = self.size(order)?;
        Ok(if self.is_axis() {
            size.hull(&Ball::zero(PREC)).into()
        } else {
            Self::disc(&size)
        })
    }

    /// (scale, power) with |monomial| ≤ scale·|x|^power and a rational power.
    pub(super) fn power_bound(&self, order: &Order) -> Attempt<(Ball, Rational)> {
        let mut power = match order.power.as_rational() {
            Some(q) => q.clone(),
            None => {
                let (lower, _) = real(&order.power).rational_bounds().ok_or(Obstacle::Form)?;
                (lower * 1024u32 - 1u32).floor() / 1024u32
            }
        };
        if order.logs.is_positive() {
            power -= Rational::from((1, 32));
        }
        Ok((self.size(&order.minus(&Order::of(&power)))?, power))
    }

    /// An upper bound on |monomial|·exp(−rate·|x|^−order). With y = 1/|x|, the function
    /// y^k exp(−rate·y^order) peaks where y^order = k/(rate·order).
    pub(super) fn damped_size(&self, monomial: &Order, decay: &super::Decay) -> Attempt<Ball> {
        let (scale, power) = self.power_bound(monomial)?;
        let (k, order) = (-ball(&power), ball(&decay.order));
        let peak = (&k / (&decay.rate * &order)).max(&(&order * &self.least_log).exp());
        Ok((scale * (k / order * peak.log() - &decay.rate * peak).exp()).upper())
    }
}
