//! A density at single frequencies, to a few bits, from a closed form or by quadrature.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;

use rug::Rational;

use crate::arith::Ball;
use crate::budget::Budget;
use crate::formula::{Expr, Profile};
use crate::proof::refined;
use crate::search::simple::{decimal_between, roundings};
use crate::spectrum::closed::{self, ClosedForm};
use crate::spectrum::{Accuracy, Transform};

const BITS: u32 = 12;
const VALUE_WORK: u64 = 3_000_000;
/// Steps of 3/4 that are taken from the first negative point towards the bulk of the spectrum.
const STEPS: usize = 64;

enum Source {
    Closed(ClosedForm),
    Quadrature(Box<Transform>),
}

/// A density, with the values that have been found.
pub(super) struct Density {
    source: Source,
    pub(super) dim: u32,
    known: RefCell<BTreeMap<Rational, Ball>>,
    has_gaps: Cell<bool>,
}

impl Density {
    pub(super) fn new(profile: &Profile, dim: u32) -> Self {
        let by_quadrature = || Source::Quadrature(Box::new(Transform::new(profile, dim)));
        Self {
            source: closed::density(profile, dim).map_or_else(by_quadrature, Source::Closed),
            dim,
            known: RefCell::default(),
            has_gaps: Cell::new(false),
        }
    }

    /// Whether there was a frequency w > 0 without any enclosure, or no frequency with a sign.
    pub(super) fn has_gaps(&self) -> bool {
        self.has_gaps.get() || self.known.borrow().len() < 8
    }

    pub(super) fn positive_samples(&self) -> Option<(usize, [Rational; 2])> {
        let known = self.known.borrow();
        let positive = known
            .iter()
            .filter(|(w, f)| !w.is_zero() && f.is_positive());
        let positive: Vec<_> = positive.map(|(w, _)| w).collect();
        Some((
            positive.len(),
            [(*positive.first()?).clone(), (*positive.last()?).clone()],
        ))
    }

    /// f(w), if its sign is found before its size is known to lie below 2^floor.
    pub(super) fn at(&self, w: &Rational, floor: f64, budget: &Budget) -> Option<Ball> {
        if let Some(value) = self.known.borrow().get(w) {
            return Some(value.clone());
        }
        budget.spend(100)?;
        let value = budget.share(VALUE_WORK, |budget| match &self.source {
            Source::Closed(density) => closed_value(density, w, budget),
            Source::Quadrature(transform) => {
                let accuracy = Accuracy {
                    bits: BITS,
                    radius_log2: floor,
                };
                transform.at(&w.into(), accuracy, budget).ok()
            }
        });
        let value = value.filter(Ball::is_finite);
        self.has_gaps
            .set(self.has_gaps.get() || (value.is_none() && !w.is_zero()));
        let value = value.filter(|value| !value.contains_zero())?;
        self.known.borrow_mut().insert(w.clone(), value.clone());
        Some(value)
    }

    /// 0 if that serves; otherwise a short decimal at which the density is about as negative as it
    /// gets between `negative` and 0.
    pub(super) fn best_near(&self, negative: &Rational, budget: &Budget) -> Rational {
        let at = |w: &Rational, floor| self.at(w, floor, budget).filter(Ball::is_negative);
        let first = at(negative, f64::NEG_INFINITY);
        let floor = first
            .as_ref()
            .map_or(f64::NEG_INFINITY, |value| value.log2() - 16.0);
        if at(Rational::ZERO, floor).is_some() {
            return Rational::new();
        }
        let Some(mut least) = first else {
            return negative.clone();
        };
        let (mut best, mut w) = (negative.clone(), negative.clone());
        for _ in 0..STEPS {
            w = decimal_between(&(w.clone() * 7u32 / 10u32), &(w * 17u32 / 20u32));
            match at(&w, floor) {
                Some(lower) if lower.is_below(&least) => (best, least) = (w.clone(), lower),
                Some(_) => {}
                None => break,
            }
        }
        let deep_enough =
            |w: &Rational| at(w, floor).is_some_and(|value| value.is_below(&(&least / 2)));
        let shortest = roundings(&best, 60).find(deep_enough);
        shortest.unwrap_or(best)
    }
}

fn closed_value(density: &ClosedForm, w: &Rational, budget: &Budget) -> Option<Ball> {
    if w.is_zero() {
        let limit = density.exactly(&Expr::int(0))?;
        return limit.sign_of_real().map(|sign| {
            if sign.is_eq() {
                Ball::zero(64)
            } else {
                refined(&limit, BITS, budget)
            }
        });
    }
    let highest = 4_096 + 4 * density.expr.height().min(1 << 13);
    let mut prec = 128;
    loop {
        budget.spend(u64::from(density.expr.size()) * u64::from(prec / 32))?;
        let value = density.at(&Ball::from_rational(w, prec), prec);
        if value.accuracy_bits() >= i64::from(BITS) || prec > highest {
            return Some(value);
        }
        prec *= 3;
    }
}
