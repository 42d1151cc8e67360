//! The global minimum of a continuous model, by branch and bound.

use super::BITS;
use super::roots::{newton, refine};
use crate::arith::Ball;
use crate::budget::Budget;
use crate::formula::local::Place;
use crate::formula::{Expr, Func, Node, Piece, Profile, Program, Symbol, evaluate};
use crate::proof::Enclosures;
use crate::proof::curve::{CELLS, Cell, Curve, PREC, Signs, log_ratio, margin};
use crate::proof::period::repeats_from;

/// The derivative in r. The terms of (r^ν·K_ν)′ nearly cancel, which no enclosure sees, and
/// K_(ν+1) = K_(ν−1) + (2ν/x)·K_ν leaves just one.
pub(in crate::audit) fn slope(value: &Expr) -> Expr {
    let plain = value.diff(&Symbol::r());
    let mut lowered = plain.clone();
    value.visit(&mut |part| {
        if let Node::Call(Func::BesselK, args) = part.node()
            && args[1].is_positive()
        {
            let shifted = |by: i64| Func::BesselK.of([&args[0] + by, args[1].clone()]);
            let sum = shifted(-1) + part * &args[0] * 2 / &args[1];
            lowered = lowered.replace(&shifted(1), &sum).expand();
        }
    });
    if lowered.size() < plain.size() {
        lowered
    } else {
        plain
    }
}

/// The least value of a model, and an interval that holds a place where it is taken.
#[derive(Clone, Debug)]
pub(crate) struct Minimum {
    pub(crate) at: Ball,
    pub(crate) value: Ball,
    /// The value exactly, where the place is 0 or a breakpoint.
    pub(crate) exact: Option<Expr>,
}

impl Minimum {
    /// The value at an exact place.
    pub(in crate::audit) fn exactly(at: &Expr, value: Expr) -> Self {
        Self {
            at: evaluate(at, PREC).re(),
            value: evaluate(&value, PREC).re(),
            exact: Some(value),
        }
    }

    /// The lower of two; where that cannot be told, one that holds both.
    fn least(self, other: Self) -> Self {
        let tied = self.exact.is_some() && self.exact == other.exact;
        if tied || self.value.is_at_most(&other.value) {
            return self;
        }
        Self {
            at: self.at.hull(&other.at),
            value: self.value.min(&other.value),
            exact: None,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Lowest {
    At(Minimum),
    /// The model has no minimum: it stays above this limit, which it nears far away or
    /// beside a nugget.
    Limit(Ball),
}

/// A distance at which the model is low, from a geometric grid and `steps` of golden section.
/// It is a guess.
pub(crate) fn low_point(model: &Expr, steps: u32, prec: u32) -> Ball {
    let program = Program::new(model, &[Symbol::r()]);
    let value = |r: &Ball| program.value(&[r.into()]).re();
    let node = |k: i32| {
        Ball::from_f64(f64::from(2 + k.rem_euclid(2)), prec)
            .mul_2exp(i64::from(k.div_euclid(2)) - 1)
    };
    let grid = (-24..36)
        .map(|k| (k, value(&node(k))))
        .filter(|(_, value)| value.is_finite());
    let best = grid.reduce(|best, next| if next.1.is_below(&best.1) { next } else { best });
    let Some((k, mut lowest)) = best else {
        return node(0);
    };
    let (mut near, mut at, mut far) = (node(k - 1), node(k), node(k + 1));
    for _ in 0..steps {
        if (&far - &at).abs().is_below(&(&near - &at).abs()) {
            std::mem::swap(&mut near, &mut far);
        }
        let probe = (&at + (&far - &at) * Ball::ratio(391, 1024, prec))
            .rounded(96)
            .mid()
            .with_prec(prec);
        match value(&probe) {
            own if own.is_below(&lowest) => (near, at, lowest) = (at, probe, own),
            _ => far = probe,
        }
    }
    at
}

/// Branch and bound. A least value is taken at 0, at a breakpoint or where the slope vanishes, so
/// a cell goes once it is monotone, or above a value that the model is known to take.
struct Search<'a> {
    budget: &'a Budget,
    ceiling: Ball,
    candidates: Vec<Minimum>,
}

impl Search<'_> {
    fn consider(&mut self, at: Ball, value: Ball) {
        self.add(Minimum {
            at,
            value,
            exact: None,
        });
    }

    fn add(&mut self, candidate: Minimum) {
        self.lower_ceiling(&candidate.value);
        self.candidates.push(candidate);
    }

    fn lower_ceiling(&mut self, taken: &Ball) {
        if taken.upper().is_below(&self.ceiling) {
            self.ceiling = taken.upper();
        }
    }

    /// Gives the limit at infinity, if the piece ends by falling towards it.
    fn piece(&mut self, piece: &Piece) -> Option<Option<Ball>> {
        let slope = slope(&piece.value);
        if slope.vanishes() {
            return Some(None);
        }
        let far = || Some(Some(evaluate(&piece.limit(&Place::Infinity)?, PREC).re()));
        // The zeros of a slope with two terms take far fewer cells than a search.
        let mut signs = Signs::until(self.budget.deadline());
        if log_ratio(&slope).is_some()
            && signs
                .scan(&Piece {
                    value: slope.clone(),
                    ..piece.clone()
                })
                .is_some()
        {
            let function = Enclosures::of_distance(&piece.value);
            for at in signs.zeros.into_iter().map(refine) {
                let value = function.value(&at.mid())
                    + (&at - at.mid()) * &function.coefficients(&at, 2)?[1];
                self.consider(at, value);
            }
            return if signs.ends_negative && piece.to.is_none() {
                far()
            } else {
                Some(None)
            };
        }
        let [start, end] = piece.ends();
        let high_tail = || {
            let ceiling = self.ceiling.rounded(32).upper().mid_rational()?;
            margin(&(&piece.value - Expr::from(ceiling)), &end).filter(|(sign, _)| sign.is_gt())
        };
        let (hi, limit) = match piece.to.is_none().then(high_tail).flatten() {
            Some((_, hi)) => (hi, None),
            None => match margin(&slope, &end)? {
                (sign, hi) if sign.is_lt() && piece.to.is_none() => (hi, far()?),
                (_, hi) => (hi, None),
            },
        };
        let (_, lo) = margin(&slope, &start)?;
        if lo.is_below(&hi) {
            self.cells(&Enclosures::of_distance(&piece.value), Cell { lo, hi })?;
        }
        Some(limit)
    }

    fn cells(&mut self, function: &Enclosures, whole: Cell) -> Option<()> {
        let mut pending = std::collections::VecDeque::from([whole]);
        for _ in 0..CELLS {
            let Some(cell) = pending.pop_front() else {
                return Some(());
            };
            self.budget.spend(1)?;
            let direct = function.value(&cell.ball());
            if self.ceiling.is_below(&direct) {
                continue;
            }
            let slope_at = |x: &Ball| function.coefficients(x, 2)?[1].strict_sign();
            let ends = || Some((slope_at(&cell.lo)?, slope_at(&cell.hi)?));
            let ranges = cell.ranges(function);
            if let Some([value, slope, curvature]) = &ranges {
                if self.ceiling.is_below(value) || !slope.contains_zero() || curvature.is_negative()
                {
                    continue;
                }
                if let Some((left, right)) = curvature.is_positive().then(ends).flatten() {
                    if left != right {
                        let cell = newton(function, 1, cell);
                        self.consider(cell.ball(), cell.ranges(function)?[0].clone());
                    }
                    continue;
                }
            }
            if cell.is_within(BITS) {
                let value = ranges.map_or(direct, |[value, ..]| value);
                self.consider(cell.ball(), Some(value).filter(Ball::is_finite)?);
                continue;
            }
            self.lower_ceiling(&function.value(&cell.ball().mid()));
            pending.extend(cell.halves());
        }
        None
    }
}

/// The global minimum. `None` where it is not settled, as for waves of unrelated lengths.
pub(crate) fn minimum(curve: &Curve) -> Option<Lowest> {
    let apart = minimum_within(curve, &[], &Budget::new(u64::MAX, None))?;
    with_nugget(curve.profile(), apart)
}

/// The minimum of the continuous part, which is C(0+) at 0, given some positive distances at which
/// it may be low.
pub(in crate::audit) fn minimum_within(
    curve: &Curve,
    hints: &[Ball],
    budget: &Budget,
) -> Option<Lowest> {
    let profile = curve.profile();
    let origin = Minimum::exactly(&Expr::int(0), profile.sill()?.clone());
    let mut search = Search {
        budget,
        ceiling: origin.value.upper(),
        candidates: vec![origin],
    };
    let function = Enclosures::of_distance(&profile.expr);
    for hint in hints.iter().chain([&low_point(&profile.expr, 8, 64)]) {
        search.lower_ceiling(&function.value(&hint.with_prec(PREC)));
    }
    // A periodic tail takes no value that it has not taken by the end of its first period.
    let mut pieces = profile.pieces.clone();
    let tail = pieces.last_mut()?;
    tail.to = repeats_from(tail);
    for end in pieces.iter().filter_map(|piece| piece.to.as_ref()) {
        search.add(Minimum::exactly(end, curve.at(end)?));
    }
    let mut limit = None;
    for piece in &pieces {
        limit = search.piece(piece)?;
    }
    let Search {
        ceiling,
        mut candidates,
        ..
    } = search;
    candidates.retain(|own| !ceiling.is_below(&own.value));
    let least = candidates.into_iter().reduce(Minimum::least);
    match (least, limit) {
        (least, Some(limit))
            if least
                .as_ref()
                .is_none_or(|least| limit.is_below(&least.value)) =>
        {
            Some(Lowest::Limit(limit))
        }
        (Some(least), limit)
            if limit
                .as_ref()
                .is_none_or(|limit| least.value.is_at_most(limit)) =>
        {
            Some(Lowest::At(least))
        }
        _ => None,
    }
}

/// From the minimum of the continuous part to that of the model, which differs at r = 0 alone.
pub(in crate::audit) fn with_nugget(profile: &Profile, apart: Lowest) -> Option<Lowest> {
    if profile.nugget.is_zero() {
        return Some(apart);
    }
    let origin = Minimum::exactly(&Expr::int(0), profile.sill()? + &profile.nugget);
    let (Lowest::At(Minimum { value: least, .. }) | Lowest::Limit(least)) = &apart;
    if origin.value.is_at_most(least) {
        return Some(Lowest::At(origin));
    }
    if !least.is_below(&origin.value) {
        return None;
    }
    let first = &profile.pieces[0];
    match apart {
        Lowest::At(found) if found.at.is_zero() && first.value.is_constant() => Some(Lowest::At(
            Minimum::exactly(&first.interval().sample(), first.value.clone()),
        )),
        // The limit at 0 is no value of the model, but a later place may tie with it.
        Lowest::At(found) if found.at.contains_zero() => {
            let sill = profile.sill()?;
            let alone = Curve::new(profile.clone())?
                .signs_throughout(sill)?
                .is_positive();
            alone.then_some(Lowest::Limit(found.value))
        }
        other => Some(other),
    }
}
