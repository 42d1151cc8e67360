//! The sign of a continuous model along the half-line, with every zero isolated.
//!
//! Next to the ends of a piece the sign comes from a local expansion. The rest is cut into cells,
//! on each of which a Taylor enclosure shows that the piece has no zero, or is strictly monotone.

use std::cmp::Ordering;
use std::sync::Arc;
use std::time::Instant;

use super::period::repeats_from;
use super::{Enclosures, sign_near};
use crate::arith::Ball;
use crate::budget::Budget;
use crate::formula::local::Place;
use crate::formula::{Expr, Piece, Profile, Symbol, evaluate};

pub(crate) const PREC: u32 = 192;
/// The most cells on one piece.
pub(crate) const CELLS: usize = 20_000;

/// A closed interval of positive numbers, with exact ends.
#[derive(Clone)]
pub(crate) struct Cell {
    pub(crate) lo: Ball,
    pub(crate) hi: Ball,
}

impl Cell {
    pub(crate) fn ball(&self) -> Ball {
        self.lo.hull(&self.hi)
    }

    /// Cuts a little off centre, so as not to land on a zero at a round number.
    pub(crate) fn halves(&self) -> [Cell; 2] {
        let cut = match (&self.lo * 4).is_below(&self.hi) {
            true => (&self.lo * &self.hi).sqrt() * Ball::ratio(1021, 1024, PREC),
            false => &self.lo + (&self.hi - &self.lo) * Ball::ratio(509, 1024, PREC),
        };
        let cut = cut.mid();
        [
            Cell {
                lo: self.lo.clone(),
                hi: cut.clone(),
            },
            Cell {
                lo: cut,
                hi: self.hi.clone(),
            },
        ]
    }

    /// The function, its slope and half its curvature on this cell.
    pub(crate) fn ranges(&self, function: &Enclosures) -> Option<[Ball; 3]> {
        function.ranges(&self.ball(), 64)
    }

    /// Whether the ends agree to this many bits.
    pub(crate) fn is_within(&self, bits: u32) -> bool {
        (&self.hi - &self.lo)
            .mul_2exp(bits.into())
            .is_at_most(&self.hi)
    }
}

/// Where the cells start or stop: the sign that `expr` keeps next to an end, and an exact r up to
/// which it does, inclusive.
pub(crate) fn margin(expr: &Expr, place: &Place) -> Option<(Ordering, Ball)> {
    let by_expansion = || {
        let (sign, reach) = sign_near(expr, &Symbol::r(), place)?;
        Some((sign, evaluate(&reach, PREC).re()))
    };
    let (end, inward) = match place {
        Place::After(end) => (evaluate(end, PREC).re(), 1),
        Place::Before(end) => (evaluate(end, PREC).re(), -1),
        Place::Infinity => return by_expansion().map(|(sign, reach)| (sign, reach.upper())),
    };
    let step = &end + Ball::power_of_two(-20, PREC) * inward;
    let (sign, reach) = match Enclosures::of_distance(expr)
        .value(&end.hull(&step))
        .strict_sign()
    {
        Some(sign) => (sign, step),
        None => by_expansion()?,
    };
    let inner = (&end + (&reach - &end) * Ball::ratio(1021, 2048, PREC)).mid();
    let between =
        ((&inner - end) * inward).is_positive() && ((reach - &inner) * inward).is_positive();
    between.then_some((sign, inner))
}

/// An isolated zero.
pub(crate) enum Zero {
    AtBreakpoint(Expr),
    /// The function is strictly monotone on the cell and changes sign inside it.
    Simple(Arc<Enclosures>, Cell),
}

/// All there is to the sign of a function on an open interval.
#[derive(Default)]
pub(crate) struct Signs {
    /// In increasing order. The ends of a stretch where the function vanishes are not among them.
    pub(crate) zeros: Vec<Zero>,
    /// Where the first such stretch begins.
    pub(crate) first_stretch: Option<Expr>,
    pub(crate) negative_somewhere: bool,
    pub(crate) ends_negative: bool,
    /// Where a scan stopped because no sign could be told, as at a double zero.
    pub(crate) pinch: Option<Ball>,
    deadline: Option<Instant>,
}

impl Signs {
    /// A scan that gives up at the deadline.
    pub(crate) fn until(deadline: Option<Instant>) -> Self {
        Self {
            deadline,
            ..Self::default()
        }
    }

    /// Whether there is a zero, isolated or not.
    pub(crate) fn has_zero(&self) -> bool {
        !self.zeros.is_empty() || self.first_stretch.is_some()
    }

    pub(crate) fn is_positive(&self) -> bool {
        !self.has_zero() && !self.negative_somewhere
    }

    /// Adds what holds on the inside of a piece, which must be continuous.
    pub(crate) fn scan(&mut self, piece: &Piece) -> Option<()> {
        let (value, [start, end]) = (without_decay(&piece.value), piece.ends());
        let ((last, hi), (first, lo)) = (margin(&value, &end)?, margin(&value, &start)?);
        self.ends_negative = last.is_lt();
        self.negative_somewhere |= first.is_lt() || last.is_lt();
        if first.is_eq() || last.is_eq() {
            return None;
        }
        if hi.is_at_most(&lo) {
            return (first == last).then_some(());
        }
        let function = Arc::new(Enclosures::of_distance(&log_ratio(&value).unwrap_or(value)));
        let mut pending = vec![Cell { lo, hi }];
        let budget = Budget::until(CELLS as u64, self.deadline);
        loop {
            budget.spend(1)?;
            let Some(cell) = pending.pop() else {
                return Some(());
            };
            if !function.value(&cell.ball()).contains_zero() {
                continue;
            }
            let ends = || [&cell.lo, &cell.hi].map(|end| function.value(end).strict_sign());
            match cell.ranges(&function) {
                Some([value, ..]) if !value.contains_zero() => {}
                Some([_, slope, _]) if !slope.contains_zero() => {
                    let [left, right] = ends();
                    if left.is_none() || right.is_none() {
                        self.pinch = Some(cell.lo);
                        return None;
                    }
                    if left != right {
                        self.negative_somewhere = true;
                        self.zeros.push(Zero::Simple(function.clone(), cell));
                    }
                }
                _ if cell.is_within(PREC - 32) => {
                    self.pinch = Some(cell.lo);
                    return None;
                }
                _ => pending.extend(cell.halves().into_iter().rev()),
            }
        }
    }
}

/// A sum of decaying terms divided by the first one's exponential. The sign is the same, and
/// cells need no longer be as short as the scale of decay.
fn without_decay(sum: &Expr) -> Expr {
    let exponential = |term: &Expr| {
        let real_exp = |factor: &&Expr| {
            let (base, exponent) = factor.as_power();
            base == Expr::e() && exponent.is_real() && !exponent.is_constant()
        };
        term.factors().iter().find(real_exp).cloned()
    };
    match sum
        .terms()
        .iter()
        .map(exponential)
        .collect::<Option<Vec<Expr>>>()
        .as_deref()
    {
        Some([first, ..]) => Expr::sum(sum.terms().iter().map(|term| term / first)),
        _ => sum.clone(),
    }
}

/// log a − log b, for a − b with a and b products of positive powers. The sign is the same, and
/// high powers become coefficients.
pub(crate) fn log_ratio(difference: &Expr) -> Option<Expr> {
    let log = |product: &Expr| {
        let parts = product
            .factors()
            .iter()
            .map(|factor| match factor.as_power() {
                (base, exponent) if base.is_positive() && exponent.is_real() => {
                    Some(exponent * base.log())
                }
                _ => None,
            });
        parts.collect::<Option<Vec<Expr>>>().map(Expr::sum)
    };
    let [a, b] = difference.terms() else {
        return None;
    };
    [(a, b), (b, a)]
        .into_iter()
        .find_map(|(a, b)| Some(log(a)? - log(&-b)?))
}

/// A model that is continuous for r > 0, with a real value and a limit at 0, which may differ.
pub(crate) struct Curve(Profile);

impl Curve {
    pub(crate) fn new(profile: Profile) -> Option<Self> {
        (profile.is_continuous() && profile.nugget.sign().is_some()).then_some(Self(profile))
    }

    pub(crate) fn of(model: &Expr) -> Option<Self> {
        Self::new(Profile::new(model).ok()?)
    }

    pub(crate) fn profile(&self) -> &Profile {
        &self.0
    }

    /// The exact value at a distance r ≥ 0.
    pub(crate) fn at(&self, distance: &Expr) -> Option<Expr> {
        distance.sign().filter(|sign| sign.is_ge())?;
        self.0.value_at(distance)
    }

    /// Whether the model is proved to be nowhere below `level` for `from` ≤ r ≤ `to`. An end other
    /// than 0 follows by continuity.
    pub(crate) fn is_at_least(&self, level: &Expr, from: &Expr, to: Option<&Expr>) -> bool {
        let at_start = || self.at(from)?.compare(level);
        at_start().is_some_and(Ordering::is_ge)
            && (self.signs(level, from, to)).is_some_and(|signs| !signs.negative_somewhere)
    }

    /// Whether the model, which takes the value `taken`, is proved to lose no lower value at r = 0:
    /// it has a least value on each interval from 0 that holds the place of `taken`.
    pub(crate) fn is_closed_at_origin(&self, taken: &Expr) -> bool {
        let against_sill = || taken.compare(self.0.sill()?);
        self.0.nugget.sign().is_some_and(Ordering::is_le)
            || against_sill().is_some_and(Ordering::is_le)
    }

    /// Whether the model, which takes the value `taken`, is proved to have a least value. Far out
    /// it must repeat its values or stay above `taken`; the rest is compact.
    pub(crate) fn has_minimum(&self, taken: &Expr) -> bool {
        let is_closed_far_out = |tail: &Piece| {
            let far = || sign_near(&(&tail.value - taken), &Symbol::r(), &Place::Infinity);
            tail.value.is_constant()
                || repeats_from(tail).is_some()
                || far().is_some_and(|(sign, _)| sign.is_ge())
        };
        self.is_closed_at_origin(taken) && self.0.pieces.last().is_some_and(is_closed_far_out)
    }

    /// The signs of the model less `level`, for `from` < r < `to`.
    pub(crate) fn signs(&self, level: &Expr, from: &Expr, to: Option<&Expr>) -> Option<Signs> {
        let below = |a: &Expr, b: &Expr| (b - a).sign().map(Ordering::is_gt);
        level.sign()?;
        let (mut signs, mut follows_curve) = (Signs::default(), false);
        for piece in &self.0.pieces {
            let from = if below(&piece.from, from)? {
                from
            } else {
                &piece.from
            };
            let to = match (piece.to.as_ref(), to) {
                (Some(own), Some(end)) => Some(if below(own, end)? { own } else { end }),
                (own, end) => own.or(end),
            };
            if !to.map_or(Some(true), |to| below(from, to))? {
                continue;
            }
            let part = Piece {
                from: from.clone(),
                to: to.cloned(),
                value: &piece.value - level,
            };
            let flat = part.value.vanishes();
            if follows_curve && !flat && (self.at(from)? - level).sign()?.is_eq() {
                signs.zeros.push(Zero::AtBreakpoint(from.clone()));
            }
            match flat {
                true => signs.first_stretch = signs.first_stretch.or(Some(part.from)),
                false => signs.scan(&part)?,
            }
            follows_curve = !flat;
        }
        Some(signs)
    }

    /// The signs of the model less `level`, for all r > 0.
    pub(crate) fn signs_throughout(&self, level: &Expr) -> Option<Signs> {
        self.signs(level, &Expr::int(0), None)
    }
}
