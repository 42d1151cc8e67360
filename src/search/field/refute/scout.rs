//! A model's values in floating point, and its scale along a line.
//!
//! A lag is given in slots: first the length of the coordinates that the formula does not name, then
//! each one that it names, and the time.

use std::cell::RefCell;
use std::collections::HashMap;

use rug::Rational;

use crate::arith::{Ball, CBall};
use crate::budget::Budget;
use crate::formula::estimate::Estimate;
use crate::formula::{Axis, Expr, Field, Node, Program, Role, Symbol};

/// The search for a scale starts here, where no wave that is typed with round numbers has a node.
const START: f64 = 0.7373;
/// A scale is looked for this many octaves either way.
const OCTAVES: i32 = 44;
/// A model has reached its scale once the power by which it leaves the origin changes by this share.
const BEND: f64 = 0.15;

/// The real and imaginary parts of a value; NaN where it is out of reach.
pub(super) type Value = [f64; 2];

pub(super) struct Scout<'a> {
    pub(super) model: &'a Field,
    pub(super) role: Role,
    /// The variable of each slot.
    pub(super) axes: Vec<Axis>,
    /// The places in a point of the coordinates that make up the first slot, if it matters.
    pub(super) unnamed: Vec<usize>,
    pub(super) is_complex: bool,
    estimate: Estimate,
    /// In the variables, then in copies of them that the tests of `if` read.
    program: Program,
    known: RefCell<HashMap<Vec<u64>, Value>>,
}

impl<'a> Scout<'a> {
    pub(super) fn new(model: &'a Field, role: Role) -> Self {
        let mut axes = model.axes();
        let mut unnamed = model.unnamed_places();
        if axes.first().is_some_and(|&first| first != Axis::Distance) {
            unnamed.clear();
        }
        axes.retain(|&axis| axis != Axis::Distance);
        axes.insert(0, Axis::Distance);
        let copy = |axis: Axis| Symbol::generated(&format!("tested {axis}"));
        let split = model.expr.rewrite(&|part| match part.node() {
            Node::If(test, tested, then, otherwise) => {
                let tested = tested.at_axes(&|axis| copy(axis).expr());
                Some(Expr::branch(*test, tested, then.clone(), otherwise.clone()))
            }
            _ => None,
        });
        let mut variables: Vec<_> = axes.iter().map(|axis| axis.symbol()).collect();
        let estimate = Estimate::of_several(&model.expr, &variables);
        variables.extend(axes.iter().map(|&axis| copy(axis)));
        Self {
            model,
            role,
            axes,
            unnamed,
            is_complex: model.mentions_i(),
            estimate,
            program: Program::new(&split, &variables),
            known: RefCell::default(),
        }
    }

    /// The slots in space come before this one.
    pub(super) fn space_slots(&self) -> usize {
        self.axes.len() - usize::from(self.axes.last() == Some(&Axis::Time))
    }

    /// The place in a point that a slot moves.
    pub(super) fn place(&self, slot: usize) -> Option<usize> {
        self.model
            .place(self.axes[slot])
            .or(self.unnamed.first().copied())
    }

    /// The slots of the lag between two points.
    pub(super) fn between(&self, a: &[Rational], b: &[Rational]) -> Vec<f64> {
        let gap = |place: usize| Rational::from(&a[place] - &b[place]).to_f64();
        let rest = || {
            self.unnamed
                .iter()
                .map(|&place| gap(place).powi(2))
                .sum::<f64>()
                .sqrt()
        };
        self.axes
            .iter()
            .map(|&axis| self.model.place(axis).map_or_else(rest, gap))
            .collect()
    }

    /// C, or −γ. `carefully` avoids the cancellation that floating point may suffer.
    pub(super) fn at(&self, lag: &[f64], carefully: bool, budget: &Budget) -> Value {
        if self.role == Role::Variogram && lag.iter().all(|&x| x == 0.0) {
            return [0.0; 2];
        }
        budget.spend(2 + u64::from(self.model.expr.size()) / 8);
        let rough = if carefully || self.is_complex {
            f64::NAN
        } else {
            self.roughly(lag)
        };
        let [re, im] = if rough.is_finite() {
            [rough, 0.0]
        } else {
            self.remembered(lag, budget)
        };
        if self.role == Role::Variogram {
            [-re, 0.0]
        } else {
            [re, im]
        }
    }

    fn roughly(&self, lag: &[f64]) -> f64 {
        let mut point = lag.to_vec();
        point[0] = lag[..self.space_slots()]
            .iter()
            .fold(0.0, |r, &x| x.hypot(r));
        self.estimate.at_point(&point)
    }

    fn remembered(&self, lag: &[f64], budget: &Budget) -> Value {
        let key: Vec<_> = lag.iter().map(|x| x.to_bits()).collect();
        if let Some(value) = self.known.borrow().get(&key) {
            return *value;
        }
        let Some(value) = self.precisely(lag, 50, budget) else {
            return [f64::NAN; 2];
        };
        let value = [value.re().to_f64(), value.im().to_f64()];
        self.known.borrow_mut().insert(key, value);
        value
    }

    /// The formula's value to so many bits. A step aside stands in for a limit.
    fn precisely(&self, lag: &[f64], bits: u32, budget: &Budget) -> Option<CBall> {
        let size = lag.iter().fold(0.0, |size: f64, x| size.max(x.abs()));
        let variables = |aside: &Ball| {
            let moved = |(slot, &x): (usize, &f64)| {
                Ball::from_f64(x, aside.prec()) + aside * (slot * slot + 1) as i64
            };
            let mut point: Vec<_> = lag.iter().enumerate().map(moved).collect();
            let space = point[..self.space_slots()].iter();
            point[0] = space
                .fold(Ball::zero(aside.prec()), |sum, x| sum + x.sqr())
                .sqrt();
            point.into_iter().map(CBall::from)
        };
        let attempt = |prec: u32, steps_aside: bool| {
            budget.spend((100 + 2 * self.program.cost() as u64) * u64::from(prec / 128).max(1))?;
            let step = Ball::power_of_two(-i64::from(prec) * 3 / 4, prec)
                * Ball::from_f64(if size > 0.0 { size } else { 1.0 }, prec);
            let aside = variables(&(step * i64::from(steps_aside)));
            let value = self.program.value(
                &aside
                    .chain(variables(&Ball::zero(prec)))
                    .collect::<Vec<_>>(),
            );
            (value.is_finite() && value.radius_log2() < value.log2().max(-100.0) - f64::from(bits))
                .then_some(value)
        };
        [(3, false), (3, true), (24, false), (24, true)]
            .into_iter()
            .find_map(|(times, aside)| attempt(times * bits, aside))
    }

    /// About the multiple of a direction at which the model stops being a power of the lag.
    pub(super) fn scale(&self, direction: &[f64], budget: &Budget) -> f64 {
        let length = |octave: i32| START * f64::from(octave).exp2();
        let at = |octave: i32| self.precisely(&scaled(direction, length(octave)), 100, budget);
        let Some(origin) = at(-200) else { return 1.0 };
        let change = |octave: i32| {
            let change = (at(octave)? - &origin).log2();
            (change > origin.log2() - 90.0).then_some(change)
        };
        let power = |octave: i32| Some(change(octave + 1)? - change(octave)?);
        let mut last: Option<f64> = None;
        for octave in (-OCTAVES..=OCTAVES).step_by(4) {
            let bends = |power: Option<f64>, octave: i32| match (last, power) {
                (Some(last), Some(power)) => (power / last - 1.0).abs() > BEND,
                // After a flat stretch, a change that is already large.
                _ => {
                    octave > -OCTAVES
                        && change(octave + 1)
                            .is_some_and(|change| change > origin.log2().max(-20.0) - 6.0)
                }
            };
            let here = power(octave);
            if bends(here, octave) {
                let first = (octave - 3..octave).find(|&finer| bends(power(finer), finer));
                return length(first.unwrap_or(octave) + 1);
            }
            last = here;
        }
        1.0
    }

    /// The multiple of a direction below which floating point does not follow the model.
    pub(super) fn floor(&self, direction: &[f64], scale: f64, budget: &Budget) -> f64 {
        let is_lost = |length: &f64| {
            let lag = scaled(direction, *length);
            let [rough, fine] = [false, true].map(|carefully| self.at(&lag, carefully, budget)[0]);
            (rough - fine).abs() > 1e-12 * fine.abs()
        };
        let lost = (0..7)
            .map(|decades| scale * 10f64.powi(-decades))
            .find(is_lost);
        lost.map_or(0.0, |length| 5.0 * length)
    }
}

fn scaled(direction: &[f64], length: f64) -> Vec<f64> {
    direction.iter().map(|x| x * length).collect()
}
