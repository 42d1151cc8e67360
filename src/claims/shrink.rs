//! Makes the numbers of a counterexample small.

use std::collections::BTreeSet;

use super::sample::{LADDER, Point, Space, moved, near};
use crate::formula::Expr;
use crate::proof::claim::{Instance, Statement};

/// The most instances that are put to the test.
const TRIALS: usize = 200;
/// Every point of the numbers 1 to 3 is a candidate, for up to this many parameters.
const EXHAUSTIVE: u32 = 5;

/// Smaller is simpler: fewer characters, and then smaller numbers.
fn size(instance: &Instance) -> (usize, u64) {
    let values = || instance.values.values().map(|value| &value.0);
    let magnitude = |value: &Expr| {
        let numerator = value
            .as_rational()
            .and_then(|q| q.numer().as_abs().to_u32());
        u64::from(numerator.unwrap_or(u32::MAX))
    };
    (
        values().map(|value| value.to_string().len()).sum(),
        values().map(magnitude).sum(),
    )
}

/// Points near `point` or simple in themselves, and some of each put back on a boundary.
fn candidates(space: &Space, point: &Point) -> Vec<Point> {
    let count = point.len() as u32;
    let digit = |code: i64, place: u32| Expr::int(1 + code / 3i64.pow(place) % 3);
    let codes = 0..if count <= EXHAUSTIVE {
        3i64.pow(count)
    } else {
        1
    };
    let mut points: Vec<Point> = codes
        .map(|code| (0..count).map(|k| digit(code, k.min(EXHAUSTIVE))).collect())
        .collect();
    let edges: Vec<Expr> = space.boundaries().into_iter().map(|(a, b)| b - a).collect();
    for (index, own) in point.iter().enumerate() {
        let simple = [(0, 1), (-1, 1)]
            .iter()
            .chain(&LADDER)
            .map(|(n, d)| Expr::ratio(*n, *d));
        for (rank, value) in simple.enumerate() {
            let point = moved(point, index, value);
            for other in (0..point.len()).filter(|other| *other != index && rank < 5) {
                let values = edges
                    .iter()
                    .flat_map(|edge| space.crossings(edge, &point, other));
                points.extend(values.map(|value| moved(&point, other, value)));
            }
            points.push(point);
        }
        let rounded = (0..12).flat_map(|digits| [-1, 0, 1].map(|side| near(own, side, digits)));
        points.extend(rounded.map(|value| moved(point, index, value)));
    }
    points
}

/// The simplest instance found at which `fails` gives evidence, starting from one where it did.
pub(super) fn shrink<E>(
    statement: &Statement,
    mut best: (Instance, E),
    fails: impl Fn(&Instance) -> Option<E>,
) -> (Instance, E) {
    let spaces = Space::all(statement, best.0.dim);
    let mut tried = BTreeSet::new();
    loop {
        let of = |space: &Space| -> Vec<Instance> {
            let points: BTreeSet<Point> = candidates(space, &space.point(&best.0))
                .into_iter()
                .collect();
            points
                .iter()
                .filter_map(|point| space.instance(point))
                .collect()
        };
        let mut simpler: Vec<Instance> = spaces.iter().flat_map(of).collect();
        simpler.retain(|instance| size(instance) < size(&best.0));
        simpler.sort_by_cached_key(size);
        let found = simpler.into_iter().find_map(|instance| {
            (tried.len() < TRIALS && tried.insert(instance.clone())).then_some(())?;
            fails(&instance).map(|evidence| (instance, evidence))
        });
        match found {
            Some(smaller) => best = smaller,
            None => return best,
        }
    }
}
