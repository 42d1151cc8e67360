//! The literal value of a formula, and the truth of a condition, at a point.

use std::cell::Cell;
use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::fmt;

use super::Fault::{Undefined, Unknown};
use super::Outcome;
use super::number::{Number, PREC};
use super::parse::parse;
use super::tree::{Kind, Relation, Tree, axis};
use crate::arith::{Ball, CBall};

/// An operation on rationals costs about as much as this many on balls.
const EXACT_COST: u64 = 3;

/// The values of names.
#[derive(Clone, Debug, Default)]
pub(super) struct Point(BTreeMap<String, Number>);

impl Point {
    pub(super) fn get(&self, name: &str) -> Option<&Number> {
        self.0.get(name)
    }

    pub(super) fn set(&mut self, name: &str, value: impl Into<Number>) {
        self.0.insert(name.into(), value.into());
    }

    pub(super) fn with(&self, name: &str, value: impl Into<Number>) -> Self {
        let mut point = self.clone();
        point.set(name, value);
        point
    }

    /// The same point in balls, which are faster and cannot see an exact tie.
    pub(super) fn blurred(&self) -> Self {
        let blur = |(name, value): (&String, &Number)| (name.clone(), Number::Near(value.ball()));
        Self(self.0.iter().map(blur).collect())
    }
}

impl fmt::Display for Point {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let values = self.0.iter().map(|(name, own)| format!("{name} = {own}"));
        match self.0.is_empty() {
            true => f.write_str("its one instance"),
            false => write!(f, "`{}`", values.collect::<Vec<_>>().join(", ")),
        }
    }
}

/// All the values. One that is undefined outweighs one that is not known.
pub(super) fn all<T>(outcomes: impl Iterator<Item = Outcome<T>>) -> Outcome<Vec<T>> {
    let mut values = Ok(Vec::new());
    for outcome in outcomes {
        match (outcome, &mut values) {
            (Err(Undefined), _) => return Err(Undefined),
            (Ok(value), Ok(values)) => values.push(value),
            _ => values = Err(Unknown),
        }
    }
    values
}

/// `and` or `or`, from left to right, with `atom` to decide each comparison.
pub(super) fn connect(
    condition: &Tree,
    atom: &impl Fn(Relation, &[Tree]) -> Outcome<bool>,
) -> Outcome<bool> {
    let decisive = match condition.kind {
        Kind::Compare(relation) => return atom(relation, &condition.parts),
        Kind::And => false,
        Kind::Or => true,
        _ => return Err(Unknown),
    };
    for part in condition.parts.iter() {
        if connect(part, atom)? == decisive {
            return Ok(decisive);
        }
    }
    Ok(!decisive)
}

/// Whether two sides are in a relation.
pub(super) fn compare(relation: Relation, sides: Vec<Number>) -> Outcome<bool> {
    let sides = match relation.is_order() {
        true => all(sides.into_iter().map(Number::real))?,
        false => sides,
    };
    let gap = sides[0].minus(&sides[1]);
    match !relation.is_order() && gap.is_nonzero() {
        true => Ok(relation.holds(Ordering::Greater)),
        false => Ok(relation.holds(gap.sign()?)),
    }
}

/// Evaluates until its work is spent, and from then on abstains.
pub(super) struct Evaluator {
    work: Cell<u64>,
}

impl Evaluator {
    /// A unit of work is about one sum of two balls.
    pub(super) fn new(work: u64) -> Self {
        Self { work: work.into() }
    }

    pub(super) fn spend(&self, work: u64) -> Outcome<()> {
        self.work.set(self.work.get().saturating_sub(work));
        self.has_work().then_some(()).ok_or(Unknown)
    }

    pub(super) fn has_work(&self) -> bool {
        self.work.get() > 0
    }

    /// Does a task with at most one of so many shares of the work that is left.
    pub(super) fn sharing<T>(&self, shares: u64, task: impl FnOnce(&Self) -> T) -> T {
        let share = Self::new(self.work.get() / shares);
        let kept = self.work.get() - share.work.get();
        let outcome = task(&share);
        self.work.set(kept + share.work.get());
        outcome
    }

    /// The point at which each name has the value of a constant formula.
    pub(super) fn point(&self, values: &[(String, String)]) -> Outcome<Point> {
        let mut point = Point::default();
        for (name, text) in values {
            point.set(name, self.value(&parse(text)?, &Point::default())?);
        }
        Ok(point)
    }

    pub(super) fn values(&self, trees: &[Tree], at: &Point) -> Outcome<Vec<Number>> {
        all(trees.iter().map(|tree| self.value(tree, at)))
    }

    /// As `values`, in balls alone where those are enough.
    pub(super) fn quickly(&self, trees: &[Tree], at: &Point) -> Outcome<Vec<Number>> {
        match self.values(trees, &at.blurred()) {
            Err(Unknown) => self.values(trees, at),
            outcome => outcome,
        }
    }

    /// A name without a value is not known.
    pub(super) fn value(&self, tree: &Tree, at: &Point) -> Outcome<Number> {
        self.spend(1)?;
        let parts = &tree.parts[..];
        match &tree.kind {
            Kind::Number(value) => Ok(value.clone().into()),
            Kind::Name(name) => match name.as_str() {
                "pi" => Number::near(Ball::pi(PREC).into()),
                "e" => Number::near(CBall::one(PREC).exp()),
                "i" => Number::near(CBall::i(PREC)),
                _ => at.get(name).cloned().ok_or(Unknown),
            },
            Kind::If => self.value(&parts[2 - usize::from(self.truth(&parts[0], at)?)], at),
            Kind::Normalised => self.value(&parts[0], at),
            Kind::Derivative(variable) => self.derivative(parts, variable, at),
            Kind::Shifted(axes) => self.value(&parts[0], &self.shifted(axes, &parts[1..], at)?),
            Kind::Window | Kind::Compare(_) | Kind::And | Kind::Or => Err(Unknown),
            operation => self.apply(operation, &self.values(parts, at)?),
        }
    }

    pub(super) fn apply(&self, operation: &Kind, operands: &[Number]) -> Outcome<Number> {
        let exact = operands.iter().filter(|own| own.exact().is_some());
        self.spend(EXACT_COST * exact.count().saturating_sub(1) as u64)?;
        let fold = |first: &Number, rest: &[Number], step: fn(&Number, &Number) -> Number| {
            Ok(rest.iter().fold(first.clone(), |all, own| step(&all, own)))
        };
        match (operation, operands) {
            (Kind::Sum, [first, rest @ ..]) => fold(first, rest, Number::plus),
            (Kind::Product, [first, rest @ ..]) => fold(first, rest, Number::times),
            (Kind::Negative, [x]) => Ok(x.negated()),
            (Kind::Reciprocal, [x]) => x.reciprocal(),
            (Kind::Power, [base, exponent]) => {
                self.spend(if exponent.integer().is_some() { 2 } else { 12 })?;
                base.power(exponent)
            }
            (Kind::Call(function), _) => {
                self.spend(function.cost())?;
                function.of(operands)
            }
            _ => Err(Unknown),
        }
    }

    pub(super) fn truth(&self, condition: &Tree, at: &Point) -> Outcome<bool> {
        connect(condition, &|relation, sides| {
            compare(relation, self.values(sides, at)?)
        })
    }

    /// The point a step away. The distance moves with a coordinate.
    fn shifted(&self, axes: &[String], steps: &[Tree], at: &Point) -> Outcome<Point> {
        let (mut moved, mut growth) = (at.clone(), None);
        for (name, step) in axes.iter().zip(self.values(steps, at)?) {
            let old = at.get(name).ok_or(Unknown)?;
            let new = old.plus(&step);
            if axis(name).is_some_and(|axis| axis > 0) {
                let sum = growth.unwrap_or(Number::from(0));
                growth = Some(sum.plus(&step.times(&old.plus(&new))));
            }
            moved.set(name, new);
        }
        if let Some((r, growth)) = at.get("r").zip(growth) {
            moved.set("r", r.times(r).plus(&growth).sqrt()?);
        }
        Ok(moved)
    }
}
