//! Choosing the tail and the equispaced nodes with which quadrature proves a density positive.

use rug::Rational;

use super::cover::Finding;
use super::sign::nonnegative;
use crate::budget::Budget;
use crate::formula::local::{self, Angles, Asymptotic, Order, Place};
use crate::formula::{Expr, Interval, Profile, Symbol, evaluate};
use crate::proof::{Lattice, Tail, Validity};
use crate::spectrum::closed;
use crate::spectrum::lattice::{RoughTail, derivative_bound};

const MOST_CELLS: f64 = 1_200.0;
/// A tail that needs no more cells than this is not worth improving.
const FEW_CELLS: f64 = 100.0;
const SIGN_WORK: u64 = 10_000_000;
const ORDER: u32 = 12;

/// Proofs on ever finer lattices, where a tail is found.
pub(super) fn lattices(profile: &Profile, dim: u32, budget: &Budget) -> Option<Vec<Validity>> {
    let [size, bound] = [0, 2 * ORDER].map(|order| derivative_bound(profile, dim, order, budget));
    // At a spacing of 1/length, Everett's remainder is about 4^−m times the size of the density.
    let length = (bound? / size?).log2() / f64::from(2 * ORDER);
    let length = Some(length.exp2()).filter(|length| length.is_normal())?;
    let reaches = reaches(length);
    let (reach, tail) = marginal(profile, dim, &reaches, budget)
        .or_else(|| rough(profile, dim, &reaches, length, budget))?;
    let cells = (reach.to_f64() * length).max(8.0);
    let proof = |refinement: f64| {
        let cells = Some((cells * refinement).ceil()).filter(|cells| *cells <= MOST_CELLS)?;
        let nodes = Lattice {
            reach: (&reach).into(),
            cells: cells as u32,
            order: ORDER,
            bits: 20,
        };
        Some(Validity::Lattice {
            nodes,
            tail: tail.clone(),
        })
    };
    Some([1.5, 4.0, 24.0].into_iter().filter_map(proof).collect())
}

/// Short fractions that rise from about 1/length to the end of the longest lattice.
fn reaches(length: f64) -> Vec<Rational> {
    let unit = (-length.log2()).floor().exp2() / 4.0;
    let all = (0..).flat_map(|octave| (4..8).map(move |k| f64::from(k) * unit * 2f64.powi(octave)));
    all.take_while(|reach| reach * length * 1.5 <= MOST_CELLS)
        .filter_map(Rational::from_f64)
        .collect()
}

fn marginal(
    profile: &Profile,
    dim: u32,
    reaches: &[Rational],
    budget: &Budget,
) -> Option<(Rational, Tail)> {
    let (higher, w) = (closed::density(profile, dim + 1)?.expr, Symbol::w());
    local::sign(&higher, &w, &Place::Infinity).filter(|(sign, _)| sign.is_gt())?;
    let mut reach = reaches.first()?;
    loop {
        let on = Interval {
            from: reach.into(),
            to: None,
        };
        match budget.share(SIGN_WORK, |budget| nonnegative(&higher, &w, &on, budget)) {
            Finding::Proved(sign) => return Some((reach.clone(), Tail::Marginal { sign })),
            Finding::Negative(point) => {
                let beyond = point.max(reach.clone() * 5u32 / 4u32);
                reach = reaches.iter().find(|reach| **reach > beyond)?;
            }
            Finding::Stuck(_) => return None,
        }
    }
}

/// The tail that starts soonest, of those that the rough terms at the origin give.
fn rough(
    profile: &Profile,
    dim: u32,
    reaches: &[Rational],
    length: f64,
    budget: &Budget,
) -> Option<(Rational, Tail)> {
    let mut best: Option<(Rational, Tail)> = None;
    // How much faster than the leading term the rest is to fall, in eighths.
    for eighths in [10, 23, 6, 3, 1] {
        let Some((terms, below)) =
            rough_terms(&profile.pieces[0].value, Rational::from((eighths, 8)))
        else {
            continue;
        };
        let decay = below + dim;
        let tail = RoughTail::new(profile, dim, &terms, &decay, budget);
        let Some(reach) =
            tail.and_then(|tail| reaches.iter().find(|reach| tail.is_positive_from(reach)))
        else {
            continue;
        };
        if best.as_ref().is_none_or(|(known, _)| reach < known) {
            best = Some((
                reach.clone(),
                Tail::Rough {
                    terms,
                    decay: decay.into(),
                },
            ));
        }
        if reach.to_f64() * length <= FEW_CELLS {
            break;
        }
    }
    best
}

/// The terms at the origin that are not even powers, up to about `gap` above the first; and that power.
fn rough_terms(value: &Expr, gap: Rational) -> Option<(Vec<[Expr; 2]>, Rational)> {
    let is_rough =
        |(order, _): &&(Order, Expr)| !(&order.power / 2).is_integer() || !order.logs.is_zero();
    let end = |series: &Asymptotic| {
        let first = evaluate(&series.terms.iter().find(is_rough)?.0.power, 64)
            .re()
            .to_f64();
        let end = Rational::from_f64((first * 16.0).round() / 16.0)? + &gap;
        let is_known = series
            .remainder
            .as_ref()
            .is_none_or(|(order, _)| (&order.power - &end).is_positive());
        is_known.then_some(end)
    };
    let origin = (&Place::origin(), &Angles::axis());
    let series = local::asymptotic(value, &Symbol::r(), origin, |series| end(series).is_some())?;
    let end = end(&series)?;
    let rough = series
        .terms
        .iter()
        .filter(is_rough)
        .take_while(|(order, _)| (-&order.power + &end).is_positive());
    let terms = rough.map(|(order, c)| {
        order
            .logs
            .is_zero()
            .then(|| [c.clone(), order.power.clone()])
    });
    Some((terms.collect::<Option<_>>()?, end))
}
