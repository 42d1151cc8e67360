//! The value of a model at a lag, which at a singular lag is a limit.

use std::collections::BTreeSet;

use num_traits::Zero;

use super::Fault::{Undefined, Unknown};
use super::Outcome;
use super::germ::Germ::{self, Fixed};
use super::literal::{Evaluator, Point, all, compare, connect};
use super::number::{Number, Ratio, ratio, whole};
use super::parse::{parse, parse_with};
use super::path::{Path, with_epsilon};
use super::tree::{Kind, Tree, axis, is_lag};

/// The time, then the coordinates. Those that are left out at the end are 0.
pub(super) type Lag = Vec<Ratio>;

/// A lag, for a message.
pub(super) fn shown(lag: &[Ratio]) -> String {
    let parts = lag.iter().enumerate().filter(|(_, x)| !x.is_zero());
    let parts = parts.map(|(axis, x)| format!("{} = {x}", axis_name(axis)));
    match parts.collect::<Vec<_>>().join(", ") {
        text if text.is_empty() => "lag 0".into(),
        text => format!("`{text}`"),
    }
}

fn axis_name(axis: usize) -> String {
    match axis {
        0 => "t".into(),
        _ => format!("x{axis}"),
    }
}

/// A model in its author's words.
#[derive(Clone, Debug)]
pub(crate) struct Subject<'a> {
    pub(crate) formula: &'a str,
    /// Each parameter, with a constant formula.
    pub(crate) values: Vec<(String, String)>,
    pub(crate) variogram: bool,
    /// `None` is every dimension.
    pub(crate) dim: Option<u32>,
}

/// The dimension that stands for all.
const ANY_DIMENSION: u32 = 1_000;

#[derive(Clone)]
pub(super) struct Model {
    pub(super) tree: Tree,
    pub(super) parameters: Point,
    pub(super) variogram: bool,
    pub(super) dim: usize,
    /// The places in a lag of the time and the coordinates that the formula names.
    pub(super) axes: BTreeSet<usize>,
    pub(super) has_distance: bool,
}

/// A formula in which, if it has no r, an `h` or `x` without a value is the distance.
pub(super) fn parse_model(text: &str, is_set: impl Fn(&str) -> bool) -> Outcome<Tree> {
    let tree = parse(text)?;
    let names = tree.names();
    let is_alias = |name: &&str| names.contains(name) && !is_set(name) && !names.contains("r");
    match ["h", "x"].into_iter().find(is_alias) {
        Some(alias) => parse_with(text, &[(alias, Tree::name("r"))]),
        None => Ok(tree),
    }
}

impl Model {
    pub(super) fn new(tree: Tree, parameters: Point, variogram: bool, dim: usize) -> Self {
        let names = tree.names();
        let axes = names.iter().filter_map(|name| axis(name));
        Self {
            axes: axes.filter(|axis| *axis <= dim).collect(),
            has_distance: names.contains("r"),
            tree,
            parameters,
            variogram,
            dim,
        }
    }

    pub(super) fn read(subject: &Subject, evaluator: &Evaluator) -> Outcome<Self> {
        let mut parameters = evaluator.point(&subject.values).map_err(|_| Unknown)?;
        let tree = parse_model(subject.formula, |name| parameters.get(name).is_some())?;
        (subject.dim.iter()).for_each(|dim| parameters.set("d", i64::from(*dim)));
        let dim = subject.dim.unwrap_or(ANY_DIMENSION) as usize;
        Ok(Self::new(tree, parameters, subject.variogram, dim))
    }

    /// The same space and parameters with another formula.
    pub(super) fn with_tree(&self, tree: Tree) -> Self {
        Self::new(tree, self.parameters.clone(), self.variogram, self.dim)
    }

    pub(super) fn is_isotropic(&self) -> bool {
        self.axes.is_empty()
    }

    fn named_axes(&self) -> impl Iterator<Item = (usize, String)> {
        self.axes.iter().map(|&axis| (axis, axis_name(axis)))
    }

    /// The values of all names at a lag.
    pub(super) fn point(&self, lag: &[Ratio]) -> Point {
        let mut point = self.parameters.clone();
        for (axis, name) in self.named_axes() {
            point.set(&name, lag.get(axis).cloned().unwrap_or_default());
        }
        let space: Vec<_> = lag.iter().skip(1).filter(|x| !x.is_zero()).collect();
        let distance = match space[..] {
            _ if !self.has_distance => Err(Unknown),
            [x] => Ok(Number::from(x.clone()).abs()),
            _ => Number::from(space.iter().map(|x| *x * *x).sum::<Ratio>()).sqrt(),
        };
        distance.into_iter().for_each(|r| point.set("r", r));
        point
    }

    /// The value at a lag, if the model has one there: a limit is taken along one line only.
    pub(super) fn at(&self, lag: &[Ratio], evaluator: &Evaluator) -> Outcome<Number> {
        if self.variogram && lag.iter().all(Zero::is_zero) {
            return Ok(0.into());
        }
        let point = self.point(lag);
        match evaluator.quickly(std::slice::from_ref(&self.tree), &point) {
            Ok(mut values) => Ok(values.swap_remove(0)),
            Err(Unknown) => Err(Unknown),
            Err(Undefined) => Place {
                model: self,
                evaluator,
                lag,
                point,
            }
            .value(&self.tree),
        }
    }

    /// The value of an isotropic model at a distance that need not be rational.
    pub(super) fn at_distance(&self, r: &Number, evaluator: &Evaluator) -> Outcome<Number> {
        match r.exact() {
            Some(r) => self.at(&[whole(0), r.clone()], evaluator),
            None if r.is_zero() => self.at(&[], evaluator),
            None => {
                let point = self.parameters.with("r", r.clone());
                evaluator.value(&self.tree, &point).map_err(|_| Unknown)
            }
        }
    }

    /// Whether some part without a lag is undefined, and with it the model at every lag.
    pub(super) fn is_nowhere_defined(&self, evaluator: &Evaluator) -> bool {
        matches!(
            evaluator.value(&self.tree, &self.parameters),
            Err(Undefined)
        )
    }

    /// Whether the form shows the model to be a constant that is not negative.
    pub(super) fn is_trivially_valid(&self, evaluator: &Evaluator) -> bool {
        let constant = self.constant(&self.tree, evaluator);
        let is_valid = constant.is_some_and(|own| own.sign().is_ok_and(|sign| sign.is_ge()));
        is_valid && self.at(&[], evaluator).is_ok()
    }

    /// The value, where the form shows it to be the same at every lag that has one.
    fn constant(&self, tree: &Tree, evaluator: &Evaluator) -> Option<Number> {
        let is_zero = |part| (self.constant(part, evaluator)).is_some_and(|own| own.is_zero());
        let vanishes = match tree.kind {
            _ if !tree.names().into_iter().any(is_lag) => {
                return evaluator.value(tree, &self.parameters).ok();
            }
            Kind::Product => tree.parts.iter().any(is_zero),
            Kind::Sum | Kind::Negative => tree.parts.iter().all(is_zero),
            _ => false,
        };
        vanishes.then(|| 0.into())
    }
}

/// A lag at which a model has no literal value.
struct Place<'a> {
    model: &'a Model,
    evaluator: &'a Evaluator,
    lag: &'a [Ratio],
    point: Point,
}

/// The tests of the `if`s that were met, each with its truth.
type Tests = Vec<(Tree, bool)>;

impl Place<'_> {
    fn value(&self, tree: &Tree) -> Outcome<Number> {
        let mut tests = Tests::new();
        let taken = self.taken(tree, &mut tests).map_err(|_| Unknown)?;
        match self.evaluator.value(&taken, &self.point) {
            Err(Undefined) if self.model.is_isotropic() => self.sideways(&taken, &tests),
            Err(Undefined) => self.along_a_line(&taken, &tests),
            outcome => outcome,
        }
    }

    /// The formula with each `if` replaced by the branch that it takes here.
    fn taken(&self, tree: &Tree, tests: &mut Tests) -> Outcome<Tree> {
        self.evaluator.spend(1)?;
        let literal = |part: usize| self.evaluator.value(&tree.parts[part], &self.point);
        let may_vanish = |part| !literal(part).is_ok_and(|own| own.is_nonzero());
        match tree.kind {
            Kind::If => {
                let truth = connect(&tree.parts[0], &|relation, sides| {
                    compare(relation, all(sides.iter().map(|side| self.value(side)))?)
                })?;
                tests.push((tree.parts[0].clone(), truth));
                self.taken(&tree.parts[2 - usize::from(truth)], tests)
            }
            Kind::Derivative(_) => Ok(tree.clone()),
            Kind::Shifted(_) | Kind::Window => Err(Unknown),
            // This may be a choice too, if the base is 0 on a whole range.
            Kind::Power if may_vanish(1) && may_vanish(0) => Err(Unknown),
            _ => {
                let parts = all(tree.parts.iter().map(|part| self.taken(part, tests)))?;
                Ok(Tree::new(tree.kind.clone(), parts))
            }
        }
    }

    /// The limit in r, from a side that takes the same branches, or from above if neither does.
    fn sideways(&self, taken: &Tree, tests: &Tests) -> Outcome<Number> {
        let has_left = self.point.get("r").is_some_and(Number::is_positive);
        let at = self.point.clone();
        let at = if self.model.has_distance {
            at
        } else {
            at.with("r", 0)
        };
        with_epsilon(0, |epsilon| {
            let side = |falls| Path::along(self.evaluator, &at, ("r", falls), &epsilon);
            let sides = all([false, true][..=usize::from(has_left)]
                .iter()
                .copied()
                .map(side))?;
            let kept = all(sides.iter().map(|side| keeps(side, tests)))?;
            match kept.iter().position(|kept| *kept) {
                // No literal value on one side leaves the limit to the other, or to other branches.
                Some(side) => match sides[side].germ(taken) {
                    Err(Undefined) if kept.iter().all(|kept| *kept) => {
                        let other = sides[sides.len() - 1].germ(taken)?;
                        other.limit()
                    }
                    germ => germ.map_err(|_| Unknown)?.limit(),
                },
                None => sides[0].germ(taken).map_err(|_| Unknown)?.limit(),
            }
        })
    }

    /// The limit along a line in space and time, in space or in time, that keeps the branches.
    fn along_a_line(&self, taken: &Tree, tests: &Tests) -> Outcome<Number> {
        let names: Vec<_> = self.model.named_axes().collect();
        let highest = self.model.axes.last().map_or(1, |axis| *axis.max(&1));
        let line = |[time, space]: [i64; 2], epsilon: &Germ| {
            let coordinate = |axis: usize| {
                let speed = match axis {
                    0 => whole(time),
                    _ if axis == 1 || self.model.axes.contains(&axis) => {
                        ratio(space * 7, 10 + axis as i64)
                    }
                    _ => whole(0),
                };
                let start = Fixed(self.lag.get(axis).cloned().unwrap_or_default().into());
                start.plus(&epsilon.times(&Fixed(speed.into()))?)
            };
            let named = (names.iter()).map(|(axis, name)| Ok((name.as_str(), coordinate(*axis)?)));
            let (mut moving, mut square) = (all(named)?, Fixed(0.into()));
            for axis in 1..self.lag.len().max(highest + 1) {
                square = square.plus(&coordinate(axis)?.power(&2.into())?)?;
            }
            moving.push(("r", square.power(&ratio(1, 2).into())?));
            let path = Path::new(self.evaluator, &self.point, moving);
            keeps(&path, tests)?.then_some(()).ok_or(Unknown)?;
            path.germ(taken).map_err(|_| Unknown)?.limit()
        };
        with_epsilon(0, |epsilon| {
            let limits = [[1, 1], [0, 1], [1, 0]].map(|speeds| move |own| line(speeds, own));
            let mut limits = limits.iter().map(|limit| limit(&epsilon));
            (limits.find(|limit| !matches!(limit, Err(Unknown)))).unwrap_or(Err(Unknown))
        })
    }
}

/// Whether each test has the same truth along a path as at its end.
fn keeps(path: &Path, tests: &Tests) -> Outcome<bool> {
    for (test, truth) in tests {
        if path.truth(test).map_err(|_| Unknown)? != *truth {
            return Ok(false);
        }
    }
    Ok(true)
}
