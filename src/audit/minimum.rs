//! The global minimum of a model, its nugget included.

use super::shape::{self, Lowest, minimum_within, with_nugget};
use crate::Enclosure;
use crate::arith::Ball;
use crate::budget::Budget;
use crate::formula::local::Place;
use crate::formula::{Expr, Piece, Profile, evaluate};
use crate::proof::curve::{Curve, PREC};
use crate::proof::period::repeats_from;

/// How low a model goes on r ≥ 0.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Minimum {
    /// The least value is taken.
    #[non_exhaustive]
    At {
        /// Holds a distance at which it is taken.
        at: Enclosure,
        /// The least value.
        value: Enclosure,
    },
    /// There is no minimum: the model stays above this bound, and comes as close to it as one likes.
    Approached(Enclosure),
    /// Neither was proved.
    Undecided,
}

impl Minimum {
    pub(super) fn new(profile: &Profile, zeros: &[Ball], budget: &Budget) -> Self {
        match lowest(profile, zeros, budget) {
            Some(Lowest::At(found)) => Self::At {
                at: Enclosure::from_ball(&found.at),
                value: Enclosure::with_any_exponent(&found.value),
            },
            Some(Lowest::Limit(bound)) => Self::Approached(Enclosure::from_ball(&bound)),
            None => Self::Undecided,
        }
    }
}

fn lowest(profile: &Profile, zeros: &[Ball], budget: &Budget) -> Option<Lowest> {
    let curve = Curve::new(profile.clone())?;
    let between: Vec<Ball> = zeros
        .windows(2)
        .map(|pair| ((&pair[0] + &pair[1]) / 2).mid())
        .collect();
    let apart = touching_zero(profile, zeros)
        .or_else(|| above_a_wave(profile))
        .or_else(|| minimum_within(&curve, &between, budget))
        .or_else(|| budget.spend(1).and_then(|()| above_its_limit(&curve)))?;
    with_nugget(profile, apart)
}

/// A square is least at its first zero, however many follow.
fn touching_zero(profile: &Profile, zeros: &[Ball]) -> Option<Lowest> {
    let at = zeros.first()?.clone();
    let nonnegative = profile
        .pieces
        .iter()
        .all(|piece| piece.value.is_nonnegative());
    nonnegative.then(|| {
        Lowest::At(shape::Minimum {
            at,
            value: Ball::zero(PREC),
            exact: None,
        })
    })
}

/// A periodic function plus a positive one that fades never quite reaches the former's minimum.
fn above_a_wave(profile: &Profile) -> Option<Lowest> {
    let piece = |value: Expr| Piece {
        value,
        ..profile.pieces[0].clone()
    };
    let fades = |term: &Expr| {
        let limit = || piece(term.clone()).limit(&Place::Infinity);
        term.is_positive() && limit().is_some_and(|limit| limit.is_zero())
    };
    let (fading, wave): (Vec<Expr>, Vec<Expr>) =
        profile.single()?.terms().iter().cloned().partition(fades);
    let wave = piece(Expr::sum(wave));
    repeats_from(&wave).filter(|_| !fading.is_empty())?;
    match shape::minimum(&Curve::of(&wave.value)?)? {
        // At r = 0 the fading part may vanish.
        Lowest::At(least) if least.value.is_below(&evaluate(profile.sill()?, PREC).re()) => {
            Some(Lowest::Limit(least.value))
        }
        _ => None,
    }
}

/// A model may stay above its limit without ever falling steadily towards it.
fn above_its_limit(curve: &Curve) -> Option<Lowest> {
    let profile = curve.profile();
    let limit = profile.pieces.last()?.limit(&Place::Infinity)?;
    let above =
        (profile.sill()? - &limit).sign()?.is_gt() && curve.signs_throughout(&limit)?.is_positive();
    above.then(|| Lowest::Limit(evaluate(&limit, PREC).re()))
}
