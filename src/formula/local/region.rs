//! Where an expansion holds, and how large its monomials are there.

use std::cell::Cell;
use std::cmp::Ordering;
use std::rc::Rc;

use rug::Rational;

use super::{Angles, Attempt, Obstacle, PREC, Place, require};
use crate::arith::{Ball, CBall};
use crate::budget::Budget;
use crate::formula::{Expr, evaluate};

/// The monomial x^power·L^logs, with L = log(1/x). A lesser order is a larger monomial as x → 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Order {
    pub(crate) power: Expr,
    pub(crate) logs: Rational,
}

impl Order {
    pub(crate) fn of(power: impl Into<Expr>) -> Self {
        Self {
            power: power.into(),
            logs: Rational::new(),
        }
    }

    pub(super) fn logarithm() -> Self {
        Self {
            power: Expr::int(0),
            logs: Rational::from(1),
        }
    }

    pub(crate) fn is_constant(&self) -> bool {
        self.power.is_zero() && self.logs.is_zero()
    }

    pub(crate) fn grows(&self) -> bool {
        *self < Self::of(0)
    }

    pub(super) fn plus(&self, other: &Self) -> Self {
        let power = match (self.power.as_rational(), other.power.as_rational()) {
            (Some(a), Some(b)) => Rational::from(a + b).into(),
            _ => &self.power + &other.power,
        };
        Self {
            power,
            logs: Rational::from(&self.logs + &other.logs),
        }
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
        Ok(Self {
            power: (&self.power * factor).expand(),
            logs,
        })
    }
}

thread_local! {
    /// `Ord` cannot fail, so it counts here the comparisons whose outcome depends on an unknown.
    static CROSSINGS: Cell<u64> = const { Cell::new(0) };
}

/// Runs an attempt, and gives it up if it compared powers that may cross as an unknown varies.
pub(super) fn without_crossings<T>(attempt: impl FnOnce() -> Attempt<T>) -> Attempt<T> {
    let before = CROSSINGS.get();
    let outcome = attempt();
    require(CROSSINGS.get() == before, Obstacle::Form).and(outcome)
}

impl Ord for Order {
    /// Powers too close to tell apart are ordered by shape; no bound is then found between them.
    fn cmp(&self, other: &Self) -> Ordering {
        let by_value = match (self.power.as_rational(), other.power.as_rational()) {
            (Some(a), Some(b)) => a.cmp(b),
            _ => {
                let gap = &self.power - &other.power;
                gap.sign().unwrap_or_else(|| {
                    CROSSINGS.set(CROSSINGS.get() + u64::from(gap.has_unknown()));
                    Ordering::Equal
                })
            }
        };
        by_value
            .then_with(|| self.power.cmp(&other.power))
            .then(other.logs.cmp(&self.logs))
    }
}

impl PartialOrd for Order {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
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
    pub(super) spiral: bool,
    /// The least value of Re L, above 2.
    least_log: Ball,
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
        if order.is_constant() {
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
