//! The zeros of a model, in order, as far as they can be listed.

use std::cmp::Ordering;

use super::shape::refine;
use crate::Enclosure;
use crate::arith::Ball;
use crate::budget::Budget;
use crate::formula::local::Place;
use crate::formula::values::grouped;
use crate::formula::{Expr, Piece, Profile, Symbol, evaluate};
use crate::proof::Enclosures;
use crate::proof::curve::{PREC, Signs, margin};
use crate::search::exact_tangency;

/// The most zeros that are listed.
const LISTED: usize = 10;
/// The most stretches of one piece that are searched, and how many of them may fail.
const WINDOWS: usize = 48;
const FAILURES: usize = 3;

/// The isolated zeros of a model on r > 0.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Zeros {
    /// The first ones, ten at most, in order. None is skipped.
    pub first: Vec<Enclosure>,
    /// Whether there is proved to be no other.
    pub complete: bool,
    /// Where the support ends: the model is 0 at every greater distance.
    pub support: Option<Enclosure>,
    /// Whether the model is 0 on an interval before that.
    pub(crate) has_gap: bool,
}

/// A zero of one factor of a piece.
struct Root<'a> {
    factor: &'a Expr,
    place: Ball,
    exact: Option<Expr>,
}

impl Root<'_> {
    /// Two enclosures that overlap may still hold different zeros.
    fn compare(&self, other: &Self) -> Option<Ordering> {
        // An enclosure that is not of an exact zero holds no other zero of its factor.
        let is_shared = |point: &Expr, root: &Self| {
            root.factor
                .subs(&Symbol::r(), point)
                .vanishes()
                .then_some(Ordering::Equal)
        };
        let by_place = (&self.place - &other.place).strict_sign();
        by_place.or_else(|| match (&self.exact, &other.exact) {
            (Some(a), Some(b)) => a.compare(b),
            (Some(point), None) => is_shared(point, other),
            (None, Some(point)) => is_shared(point, self),
            (None, None) => None,
        })
    }
}

/// A length over which the model changes markedly, as a power of two. It is a guess.
pub(super) fn length_scale(profile: &Profile) -> Expr {
    let function = Enclosures::of_distance(&profile.expr);
    let value = |k: i64| function.value(&Ball::power_of_two(k, 128));
    let start = profile.sill().map(|sill| evaluate(sill, 128).re());
    let start = start
        .filter(|sill| !sill.contains_zero())
        .unwrap_or_else(|| value(0));
    let near = |k: &i64| !(start.abs() / 8).is_below(&(value(*k) - &start).abs());
    // From well inside the first marked change, so that no wave is mistaken for a slower one.
    let inside = (-40..=-4)
        .rev()
        .map(|k| 4 * k)
        .find(|k| near(k) && near(&(k - 3)));
    let first = inside.and_then(|inside| (inside..160).find(|k| !near(k)));
    Expr::int(2).pow(first.unwrap_or(0))
}

/// The first zeros as balls, and whether they are all.
pub(super) fn first_zeros(profile: &Profile, budget: &Budget) -> (Vec<Ball>, bool) {
    let mut found = Vec::new();
    let complete =
        profile.defined && walk(profile, &mut found, budget).is_some() && found.len() <= LISTED;
    found.truncate(LISTED);
    (found, complete)
}

impl Zeros {
    pub(super) fn new(profile: &Profile, first: &[Ball], complete: bool) -> Self {
        let is_flat = |piece: &Piece| profile.defined && piece.value.vanishes();
        let is_zero_at = |point: &Expr| profile.value_at(point).is_some_and(|own| own.vanishes());
        // A value at a breakpoint belongs to the support too.
        let mut inside = &profile.pieces[..];
        let mut end = None;
        while let Some((last, earlier)) = inside.split_last()
            && is_flat(last)
            && end.is_none_or(is_zero_at)
        {
            (inside, end) = (earlier, Some(&last.from));
        }
        Self {
            first: first.iter().map(Enclosure::from_ball).collect(),
            complete,
            support: end.map(|end| Enclosure::from_ball(&evaluate(end, PREC).re())),
            has_gap: inside.iter().any(is_flat),
        }
    }
}

fn walk(profile: &Profile, found: &mut Vec<Ball>, budget: &Budget) -> Option<()> {
    let mut follows_curve = false;
    for piece in &profile.pieces {
        let flat = piece.value.vanishes();
        if follows_curve && !flat && profile.value_at(&piece.from)?.sign()?.is_eq() {
            // It is isolated only if the piece leaves 0 at once.
            margin(&piece.value, &Place::After(piece.from.clone())).filter(|own| own.0.is_ne())?;
            found.push(evaluate(&piece.from, PREC).re());
        }
        follows_curve = !flat;
        // Only a switch that could not be solved for is left in a piece, and it may jump.
        if found.len() > LISTED || (piece.value.any(&Expr::is_switch) && !profile.is_continuous()) {
            return None;
        }
        match flat.then(Vec::new).or_else(|| inside(piece, budget)) {
            Some(zeros) => found.extend(zeros),
            None => by_windows(piece, length_scale(profile), found, budget)?,
        }
    }
    Some(())
}

/// Searches ever longer stretches of a piece, until enough zeros are found.
fn by_windows(piece: &Piece, scale: Expr, found: &mut Vec<Ball>, budget: &Budget) -> Option<()> {
    // The odd ratio keeps a window's end off a zero at a round number.
    let (mut from, mut width) = (piece.from.clone(), scale * Expr::ratio(8 * 1021, 1009));
    let mut failures = 0;
    for _ in 0..WINDOWS {
        budget
            .spend(1)
            .filter(|()| found.len() <= LISTED && failures <= FAILURES)?;
        let to = &from + &width;
        let end = piece
            .to
            .clone()
            .filter(|end| (end - &to).sign().is_none_or(|sign| sign.is_le()));
        let window = Piece {
            from: from.clone(),
            to: end.clone().or(Some(to.clone())),
            value: piece.value.clone(),
        };
        let clear = || {
            !evaluate(&piece.value.subs(&Symbol::r(), &to), PREC)
                .re()
                .contains_zero()
        };
        let Some(zeros) = inside(&window, budget).filter(|_| end.is_some() || clear()) else {
            (width, failures) = (width / 15, failures + 1);
            continue;
        };
        found.extend(zeros);
        if end.is_some() {
            return Some(());
        }
        (from, width) = (to, width * 2);
    }
    None
}

/// All zeros inside a piece. Factor by factor, since those of a square are not simple.
fn inside(piece: &Piece, budget: &Budget) -> Option<Vec<Ball>> {
    let base = |factor: &Expr| match factor.as_power() {
        (base, power) if power.is_constant() && power.is_positive() => base,
        _ => factor.clone(),
    };
    let mut factors: Vec<Expr> = piece.value.factors().iter().map(base).collect();
    if !factors.iter().all(Expr::is_real) {
        factors = vec![piece.value.clone()];
    }
    let mut roots = Vec::new();
    for factor in factors.iter().filter(|factor| !factor.is_positive()) {
        let alone = Piece {
            value: factor.clone(),
            ..piece.clone()
        };
        let zeros = exact(&alone).or_else(|| isolated(&alone, LISTED + 1, budget))?;
        roots.extend(zeros.into_iter().map(|(place, exact)| {
            (
                Root {
                    factor,
                    place,
                    exact,
                },
                (),
            )
        }));
    }
    let distinct = grouped(roots, Root::compare)?;
    Some(distinct.into_iter().map(|(root, _)| root.place).collect())
}

/// An enclosure of a zero, and its exact form if that is known.
type Located = (Ball, Option<Expr>);

fn located(point: &Expr) -> Located {
    (evaluate(point, PREC).re(), Some(point.clone()))
}

fn exact(piece: &Piece) -> Option<Vec<Located>> {
    let (r, mut zeros) = (Symbol::r(), Vec::new());
    for point in piece.interval().zeros(&piece.value, &r)? {
        if piece.value.subs(&r, &point).sign()?.is_eq() {
            zeros.push(located(&point));
        }
    }
    Some(zeros)
}

/// The first `most` zeros: simple ones by cells, and double ones where they are exact.
fn isolated(piece: &Piece, most: usize, budget: &Budget) -> Option<Vec<Located>> {
    let (r, mut signs) = (Symbol::r(), Signs::until(budget.deadline()));
    if most == 0 || signs.scan(piece).is_some() {
        let first = signs.zeros.into_iter().take(most);
        return Some(first.map(|zero| (refine(zero), None)).collect());
    }
    let near = signs.pinch?.mid_rational()?;
    let point = exact_tangency(&piece.value, &r, &piece.interval(), &near)
        .filter(|point| piece.value.subs(&r, point).vanishes())?;
    let before = Piece {
        to: Some(point.clone()),
        ..piece.clone()
    };
    let mut zeros = isolated(&before, most, budget)?;
    if zeros.len() < most {
        zeros.push(located(&point));
        let after = Piece {
            from: point,
            ..piece.clone()
        };
        zeros.extend(isolated(&after, most - zeros.len(), budget)?);
    }
    Some(zeros)
}
