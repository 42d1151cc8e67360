//! The behaviour of a formula next to a point or at infinity: limits, signs, bounds and series.
//!
//! The formula is expanded in a local variable x → 0 as Σ exp(phase)·(series + remainder). The
//! coefficients are exact, so cancellation is seen, and the remainder is bounded on a region that
//! shrinks until the answer shows.

mod asymptotic;
mod elementary;
mod expansion;
mod germ;
mod hypergeometric;
mod region;
mod special;

#[cfg(test)]
mod tests;

use std::cmp::Ordering;
use std::rc::Rc;

use rug::Rational;

use super::{Expr, Symbol};
use crate::arith::Ball;
use crate::budget::Budget;
use elementary::Expander;
use expansion::{Envelope, Expansion};
pub(crate) use region::Order;
use region::Region;

const PREC: u32 = 96;
/// The numbers of terms to try, in turn.
const TERMS: [usize; 5] = [2, 4, 8, 16, 32];
/// Regions shrink down to a radius of 2^−this.
const DEEPEST: u32 = 6_000;
/// No region is small enough where a coefficient changes sign with an unknown.
const DEEPEST_WITH_UNKNOWN: u32 = 128;
/// The nodes of coefficients that one question may take, and more for each node of the formula.
const WORK: u64 = 150_000;
const WORK_PER_NODE: u64 = 200;

/// A place, whose local variable x is z − a, b − z or 1/z.
#[derive(Clone, Debug)]
pub(crate) enum Place {
    After(Expr),
    Before(Expr),
    Infinity,
}

/// The range of arg(z − a), arg(b − z) or arg z.
#[derive(Clone, Debug)]
pub(crate) enum Angles {
    /// |Im log x| ≤ |Re log x|, for the continuation from the real axis.
    Spiral,
    /// Principal branches are analytic throughout. On the real axis alone, nothing more is
    /// claimed than that the formula is defined.
    Between(Rational, Rational),
}

/// A factor exp(−rate·|x|^−order), with both positive.
#[derive(Clone, Debug)]
pub(crate) struct Decay {
    pub(crate) rate: Ball,
    pub(crate) order: Rational,
}

/// scale·|x|^power, times the decay if there is one.
#[derive(Clone, Debug)]
pub(crate) struct Bound {
    pub(crate) scale: Ball,
    pub(crate) power: Rational,
    pub(crate) decay: Option<Decay>,
}

/// On 0 < |x| ≤ radius the formula's modulus is at most the sum of the terms.
#[derive(Clone, Debug)]
pub(crate) struct Majorant {
    pub(crate) radius: Rational,
    pub(crate) terms: Vec<Bound>,
}

/// On 0 < |x| ≤ radius the formula is the sum of the terms, which are of increasing order, and a
/// remainder of modulus at most a constant times that of a later monomial. A coefficient may be a
/// zero that was not recognised.
#[derive(Clone, Debug)]
pub(crate) struct Asymptotic {
    pub(crate) radius: Rational,
    pub(crate) terms: Vec<(Order, Expr)>,
    pub(crate) remainder: Option<(Order, Ball)>,
}

/// Where a formula tends.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Limit {
    Finite(Expr),
    /// The modulus tends to infinity.
    Infinite,
}

/// What stopped an attempt, from the least hopeful.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Obstacle {
    /// The formula has no expansion of this kind.
    Form,
    /// More terms may help.
    Terms,
    /// A smaller region may help.
    Radius,
}

type Attempt<T> = Result<T, Obstacle>;

fn require(condition: bool, otherwise: Obstacle) -> Attempt<()> {
    if condition { Ok(()) } else { Err(otherwise) }
}

impl Place {
    pub(crate) fn origin() -> Self {
        Place::After(Expr::int(0))
    }
}

impl Asymptotic {
    /// The first term, if it is proved to be other than 0.
    pub(crate) fn leading(&self) -> Option<&(Order, Expr)> {
        (self.terms.first())
            .filter(|(_, coefficient)| coefficient.differs_from_zero() == Some(true))
    }
}

impl Angles {
    pub(crate) fn axis() -> Self {
        Angles::Between(Rational::new(), Rational::new())
    }
}

/// Expands with more terms, or on smaller regions, until `goal` is met.
fn pursue<T>(
    expr: &Expr,
    variable: &Symbol,
    (place, angles): (&Place, &Angles),
    mut goal: impl FnMut(&Expansion, &Region) -> Attempt<T>,
) -> Option<T> {
    let (mut depth, mut level) = (3, 0);
    let (work, deepest) = match expr.has_unknown() {
        true => (WORK / 16, DEEPEST_WITH_UNKNOWN),
        false => (WORK, DEEPEST),
    };
    let budget = Rc::new(Budget::new(
        work + WORK_PER_NODE * u64::from(expr.size().min(20_000)),
        None,
    ));
    while depth <= deepest {
        let region = Region::new(place, angles, depth, *TERMS.get(level)?, Rc::clone(&budget));
        let expander = Expander {
            variable,
            place,
            region: &region,
        };
        match expander
            .expand(expr)
            .and_then(|found| goal(&found, &region))
        {
            Ok(found) => return Some(found),
            Err(Obstacle::Form) => return None,
            Err(Obstacle::Terms) => level += 1,
            Err(Obstacle::Radius) => depth += (depth / 3).max(1),
        }
    }
    None
}

/// Proves that the formula is defined on the region, and gives the region's radius.
pub(crate) fn radius(expr: &Expr, variable: &Symbol, place: &Place) -> Option<Rational> {
    pursue(expr, variable, (place, &Angles::axis()), |_, region| {
        Ok(region.radius())
    })
}

/// Bounds a formula that grows no faster than a power, and proves it analytic (see [`Angles`]).
pub(crate) fn majorant(
    expr: &Expr,
    variable: &Symbol,
    place: &Place,
    angles: &Angles,
) -> Option<Majorant> {
    let mut crude = None;
    let sharp = pursue(expr, variable, (place, angles), |expansion, region| {
        let mut terms = Vec::new();
        for (phase, germ) in &expansion.0 {
            let Some(order) = germ.order() else { continue };
            let (scale, power) = region.power_bound(order)?;
            let scale = (scale * germ.range_over(order, region)?.abs_upper()).upper();
            require(scale.is_finite(), Obstacle::Radius)?;
            let decay = match phase.envelope(region)? {
                Envelope::Bounded => None,
                Envelope::Decays(decay) => Some(decay),
            };
            terms.push(Bound {
                scale,
                power,
                decay,
            });
        }
        let found = Majorant {
            radius: region.radius(),
            terms,
        };
        // Where all terms have cancelled, the true order is still hidden in the remainder.
        let hidden = expansion
            .0
            .iter()
            .any(|(phase, germ)| phase.is_zero() && germ.terms.is_empty());
        if hidden && region.terms < 16 {
            crude = Some(found);
            return Err(Obstacle::Terms);
        }
        Ok(found)
    });
    sharp.or(crude.filter(|_| !expr.has_unknown()))
}

/// The limit along the real axis, where one is found.
pub(crate) fn limit(expr: &Expr, variable: &Symbol, place: &Place) -> Option<Limit> {
    pursue(
        expr,
        variable,
        (place, &Angles::axis()),
        |expansion, region| match expansion.germ(region) {
            Ok(germ) => match germ.split_limit()? {
                Some((value, _)) => Ok(Limit::Finite(value)),
                None if germ.terms.is_empty() => Err(Obstacle::Terms),
                None => expansion.factored(region).map(|_| Limit::Infinite),
            },
            Err(Obstacle::Form) => {
                let dominant = expansion.factored(region)?.phase;
                match expansion::Phase::default()
                    .plus(&Expr::int(-1), &dominant)?
                    .envelope(region)?
                {
                    Envelope::Decays(_) => Ok(Limit::Infinite),
                    Envelope::Bounded => Err(Obstacle::Form),
                }
            }
            Err(obstacle) => Err(obstacle),
        },
    )
}

/// The sign that the real part keeps on the real axis for 0 < x ≤ radius, with that radius.
pub(crate) fn sign(expr: &Expr, variable: &Symbol, place: &Place) -> Option<(Ordering, Rational)> {
    pursue(
        expr,
        variable,
        (place, &Angles::axis()),
        |expansion, region| {
            if expansion.0.is_empty() {
                return Ok((Ordering::Equal, region.radius()));
            }
            let positive = expansion.factored(region)?.half_plane(region)?;
            Ok((positive.cmp(&!positive), region.radius()))
        },
    )
}

/// The first series that is `enough`; exponentially small parts go into its remainder.
pub(crate) fn asymptotic(
    expr: &Expr,
    variable: &Symbol,
    (place, angles): (&Place, &Angles),
    enough: impl Fn(&Asymptotic) -> bool,
) -> Option<Asymptotic> {
    pursue(expr, variable, (place, angles), |expansion, region| {
        let germ = expansion.germ(region)?;
        let series = Asymptotic {
            radius: region.radius(),
            terms: germ
                .terms
                .into_iter()
                .map(|(order, c)| (order, c.exact))
                .collect(),
            remainder: germ.rest.map(|(order, values)| (order, values.abs_upper())),
        };
        if enough(&series) {
            Ok(series)
        } else {
            Err(Obstacle::Terms)
        }
    })
}
