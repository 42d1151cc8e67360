//! Enclosures of a model's values at the lags between exact points.

use std::cell::RefCell;
use std::collections::BTreeMap;

use rug::Rational;

use crate::arith::{Ball, CBall};
use crate::budget::Budget;
use crate::formula::{Axis, Expr, Field, Lag, Program, Role, evaluate};
use crate::proof::refutation::Kernel;

/// The work of finding one value by exact algebra, perhaps as a limit.
const EXACT_WORK: u64 = 4_000;

/// A lag, as far as a model can tell it from others.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Offset {
    /// The coordinates that the formula names, and the time.
    named: Vec<Rational>,
    /// The sizes of the other coordinates that are not 0, in order. They count only through r.
    others: Vec<Rational>,
}

impl Offset {
    fn is_zero(&self) -> bool {
        self.others.is_empty() && self.named.iter().all(Rational::is_zero)
    }

    fn opposite(&self) -> Self {
        Self {
            named: self.named.iter().map(|x| Rational::from(-x)).collect(),
            others: self.others.clone(),
        }
    }
}

/// A model at single lags. As a kernel, a variogram γ is −γ.
pub(crate) struct Sampled<'a> {
    model: &'a Field,
    role: Role,
    budget: &'a Budget,
    /// The place in a point of each variable but r, in increasing order.
    places: Vec<usize>,
    /// In r and those variables.
    program: Program,
    has_cases: bool,
    exact: RefCell<BTreeMap<Offset, Option<Expr>>>,
}

impl<'a> Sampled<'a> {
    pub(crate) fn new(model: &'a Field, role: Role, budget: &'a Budget) -> Self {
        let mut named = model.axes();
        named.retain(|&axis| axis != Axis::Distance);
        let variables = [Axis::Distance]
            .iter()
            .chain(&named)
            .map(|axis| axis.symbol());
        Self {
            model,
            role,
            budget,
            places: named.iter().filter_map(|&axis| model.place(axis)).collect(),
            program: Program::new(&model.expr, &variables.collect::<Vec<_>>()),
            has_cases: model.expr.has_cases(),
            exact: RefCell::default(),
        }
    }

    /// One of the lags that the offset stands for.
    fn whole(&self, offset: &Offset) -> Lag {
        let mut others = offset.others.iter();
        let coordinate = |place: usize| {
            let value = match self.places.binary_search(&place) {
                Ok(index) => offset.named.get(index),
                Err(_) => others.next(),
            };
            value.cloned().unwrap_or_default()
        };
        let mut space: Vec<_> = (0..=self.model.dim as usize).map(coordinate).collect();
        let time = space.pop().unwrap_or_default();
        Lag { space, time }
    }

    /// Not finite where the model is not proved to have a value.
    fn value(&self, offset: &Offset, prec: u32) -> CBall {
        if self.role == Role::Variogram && offset.is_zero() {
            return CBall::zero(prec);
        }
        let work = self.program.cost() as u64 * u64::from(prec / 128).pow(2) / 4;
        if self.budget.spend(work).is_none() {
            return CBall::indeterminate(prec);
        }
        let in_space = self
            .places
            .partition_point(|&place| place < self.model.dim as usize);
        let space = offset.named[..in_space].iter().chain(&offset.others);
        let square: Rational = space.map(|x| x.clone().square()).sum();
        let mut arguments = vec![CBall::from(Ball::from_rational(&square, prec).sqrt())];
        arguments.extend(
            offset
                .named
                .iter()
                .map(|x| CBall::from(Ball::from_rational(x, prec))),
        );
        let value = self.program.value(&arguments);
        // On the edge of a case, balls enclose both branches at any precision.
        let is_open = self.has_cases && value.accuracy_bits() < i64::from(prec / 4);
        if value.is_finite() && !is_open {
            return value;
        }
        let mut known = self.exact.borrow_mut();
        if !known.contains_key(offset) && self.budget.spend(EXACT_WORK).is_some() {
            known.insert(offset.clone(), self.model.value_at(&self.whole(offset)));
        }
        known
            .get(offset)
            .and_then(Option::as_ref)
            .map_or(value, |exact| evaluate(exact, prec))
    }

    /// The values at a lag and at its opposite, if they are proved to break the model's symmetry.
    pub(crate) fn asymmetry(&self, lag: &[Rational]) -> Option<[CBall; 2]> {
        let offset = self.lag(lag, &[]);
        let values = |prec| [&offset, &offset.opposite()].map(|own| self.value(own, prec));
        let precisions = [128, 384 + 2 * self.height().min(1 << 13)];
        precisions.into_iter().map(values).find(|[here, there]| {
            let is_complex = self.role == Role::Variogram && !here.im().contains_zero();
            here.is_finite() && there.is_finite() && (is_complex || !there.overlaps(&here.conj()))
        })
    }
}

impl Kernel for Sampled<'_> {
    type Lag = Offset;

    fn lag(&self, a: &[Rational], b: &[Rational]) -> Offset {
        let mut named = vec![Rational::new(); self.places.len()];
        let mut others = Vec::new();
        for place in 0..a.len().max(b.len()) {
            let [x, y] = [a, b].map(|point| point.get(place).unwrap_or(Rational::ZERO));
            if x != y {
                match self.places.binary_search(&place) {
                    Ok(index) => named[index] = Rational::from(x - y),
                    Err(_) => others.push(Rational::from(x - y).abs()),
                }
            }
        }
        others.sort();
        Offset { named, others }
    }

    fn at(&self, offset: &Offset, prec: u32) -> CBall {
        let here = self.value(offset, prec);
        let there = match offset.opposite() {
            same if same == *offset => here.clone(),
            opposite => self.value(&opposite, prec),
        };
        (here + there.conj()) / if self.role == Role::Variogram { -2 } else { 2 }
    }

    fn height(&self) -> u32 {
        self.model.expr.height()
    }
}
