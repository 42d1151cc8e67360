//! Where to look: seeded points that meet some hypotheses, and the lags at which a model changes.

use std::collections::BTreeSet;

use num_traits::{Signed, Zero};
use rand::rngs::ChaCha8Rng;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use super::literal::{Evaluator, Point};
use super::model::{Lag, Model};
use super::number::{Number, Ratio, ratio, whole};
use super::tree::Tree;

/// Values at which formulas degenerate, in halves.
const SPECIAL: [i64; 9] = [0, 0, 2, 2, -2, 4, 1, -4, 3];
const SECANT_STEPS: usize = 10;
/// Every denominator up to 10 divides this.
const DENOMINATOR: i64 = 5_040;

/// A number at or near which `f` is 0, by the secant method. It is exact if `f` is affine.
fn root(f: impl Fn(&Ratio) -> Option<Number>, start: Ratio) -> Option<Ratio> {
    let (mut before, mut x) = ((f(&start)?, start.clone()), start + ratio(1, 3));
    for _ in 0..SECANT_STEPS {
        let value = f(&x)?;
        if value.is_zero() {
            return Some(x);
        }
        let slope = (value.minus(&before.0)).over(&(&x - &before.1).into());
        let step = value.over(&slope.ok()?).ok()?.rounded()?;
        let next = Number::from(&x - &step).rounded()?;
        if step.abs() < ratio(1, 1 << 24) {
            let plain = (&next * whole(DENOMINATOR)).round() / whole(DENOMINATOR);
            let is_close = (&plain - &next).abs() < ratio(1, 1 << 20);
            return Some(if is_close { plain } else { next });
        }
        (before, x) = ((value, x), next);
    }
    None
}

/// The real values of some names at which all the hypotheses hold.
pub(super) struct Sampler<'a> {
    evaluator: &'a Evaluator,
    names: &'a [String],
    given: &'a [Tree],
    rng: ChaCha8Rng,
}

impl<'a> Sampler<'a> {
    pub(super) fn new(evaluator: &'a Evaluator, names: &'a [String], given: &'a [Tree]) -> Self {
        Self {
            evaluator,
            names,
            given,
            rng: ChaCha8Rng::seed_from_u64(1),
        }
    }

    /// A point that extends `fixed`. A special one has round values, and lies on one of `edges` or
    /// on the boundary of a hypothesis if it can.
    pub(super) fn draw(&mut self, fixed: &Point, edges: &[Tree], special: bool) -> Option<Point> {
        let mut point = fixed.clone();
        for name in self.names {
            let value = match special && self.rng.random_ratio(3, 4) {
                true => ratio(*SPECIAL.choose(&mut self.rng)?, 2),
                false => ratio(self.rng.random_range(-150..300) * 2 + 1, 194),
            };
            point.set(name, value);
        }
        for _ in 0..=2 * self.given.len() {
            match self.unmet(&point) {
                Some(unmet) => point = self.repaired(&point, unmet, special).unwrap_or(point),
                None if special => return Some(self.snapped(&point, edges).unwrap_or(point)),
                None => return Some(point),
            }
        }
        None
    }

    /// A point that is too close to this one to miss a fault there, and is itself not special.
    pub(super) fn beside(&mut self, point: &Point) -> Option<Point> {
        let mut moved = point.clone();
        for name in self.names {
            let step = ratio(self.rng.random_range(-50..50) * 2 + 1, 1_000_003);
            moved.set(name, point.get(name)?.plus(&step.into()));
        }
        self.unmet(&moved).is_none().then_some(moved)
    }

    fn holds(&self, hypothesis: &Tree, point: &Point) -> bool {
        self.evaluator.truth(hypothesis, point) == Ok(true)
    }

    fn unmet(&self, point: &Point) -> Option<&'a Tree> {
        self.given.iter().find(|own| !self.holds(own, point))
    }

    /// One name of one of the edges, and a value for it that puts the point on that edge.
    fn crossing(&mut self, point: &Point, edges: &[Tree]) -> Option<(&'a str, Ratio)> {
        let edge = edges.choose(&mut self.rng)?;
        let (within, names) = (edge.names(), self.names.iter());
        let names: Vec<_> = names.filter(|own| within.contains(own.as_str())).collect();
        let name = names.choose(&mut self.rng)?.as_str();
        let value = |x: &Ratio| (self.evaluator.value(edge, &point.with(name, x.clone()))).ok();
        let found = point.get(name)?.rounded().and_then(|own| root(value, own));
        Some((name, found.or_else(|| root(value, ratio(3, 4)))?))
    }

    fn repaired(&mut self, point: &Point, unmet: &Tree, special: bool) -> Option<Point> {
        let (name, edge) = self.crossing(point, &unmet.edges())?;
        let step = match special {
            true => ratio(1, 1 << self.rng.random_range(0..3)),
            false => ratio(self.rng.random_range(1..100), 61),
        };
        let mut steps = [
            &step,
            &-&step,
            &(&step / whole(8)),
            &(-&step / whole(8)),
            &whole(0),
        ]
        .map(|step| point.with(name, &edge + step));
        steps.rotate_right(usize::from(special));
        steps.into_iter().find(|own| self.holds(unmet, own))
    }

    fn snapped(&mut self, point: &Point, edges: &[Tree]) -> Option<Point> {
        let boundaries = self.given.iter().flat_map(Tree::edges);
        let edges: Vec<_> = boundaries.chain(edges.iter().cloned()).collect();
        let (name, value) = self.crossing(point, &edges)?;
        Some(point.with(name, value)).filter(|own| self.unmet(own).is_none())
    }
}

/// The lag with this length along each of the axes.
pub(super) fn lag_along(axes: &[usize], length: &Ratio) -> Lag {
    let mut lag = vec![whole(0); axes.iter().max().map_or(0, |last| last + 1)];
    axes.iter().for_each(|axis| lag[*axis].clone_from(length));
    lag
}

impl Model {
    /// The axes that the formula names, and for the distance up to three more.
    pub(super) fn directions(&self) -> Vec<usize> {
        let unnamed = (1..=self.dim).filter(|axis| !self.axes.contains(axis));
        let unnamed = unnamed.take(match self.has_distance {
            true => 3,
            false => usize::from(self.is_isotropic()),
        });
        self.axes.iter().copied().take(4).chain(unnamed).collect()
    }

    /// One axis of each kind: the distance is the same along all that have no name.
    pub(super) fn distinct_directions(&self) -> Vec<usize> {
        let mut axes = self.directions();
        axes.truncate(self.axes.len().min(4) + 1);
        axes
    }

    /// Some places on an axis, other than 0, where the formula switches or is singular.
    pub(super) fn breakpoints(&self, axis: usize, evaluator: &Evaluator) -> BTreeSet<Ratio> {
        let moves = |edge: &Tree| edge.as_name().is_none();
        let roots = self.tree.edges().into_iter().filter(moves).map(|edge| {
            let at = |x: &Ratio| self.point(&lag_along(&[axis], x));
            let value = |x: &Ratio| evaluator.value(&edge, &at(x)).ok();
            // An edge that keeps its sign from near 0 to far away is not worth the search.
            let ends = [ratio(1, 1_024), whole(1_024)].map(|x| value(&x)?.sign().ok());
            (ends[0] != ends[1]).then(|| root(value, ratio(3, 4)))?
        });
        roots.flatten().filter(|x| !x.is_zero()).take(4).collect()
    }

    /// Lags to compare two formulas at. Those that are special come with `true`.
    pub(super) fn lags(&self, evaluator: &Evaluator) -> Vec<(Lag, bool)> {
        let mut lags = vec![(Lag::new(), true)];
        for length in [ratio(37, 101), ratio(-239, 103)] {
            let mut lag = lag_along(&self.distinct_directions(), &length);
            (lag.iter_mut().zip(0..))
                .for_each(|(x, axis)| *x *= ratio(7 - 11 * (axis % 2), 4 + axis));
            lags.push((lag, false));
        }
        for axis in self.distinct_directions() {
            for at in self.breakpoints(axis, evaluator) {
                let beside = [ratio(1_012, 1_009), ratio(1_006, 1_009)].map(|own| own * &at);
                lags.push((lag_along(&[axis], &at), true));
                lags.extend(beside.iter().map(|x| (lag_along(&[axis], x), false)));
            }
            if !self.is_isotropic() {
                lags.push((lag_along(&[axis], &ratio(-5, 7)), true));
            }
        }
        lags
    }
}
