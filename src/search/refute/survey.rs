//! A first look at a model in floating point: its scale, its breakpoints and its waves.

use crate::arith::{Ball, CBall};
use crate::budget::Budget;
use crate::formula::estimate::Estimate;
use crate::formula::{Expr, Func, Node, Profile, Program, Symbol, evaluate};

/// The search for the scale starts here, where no wave that is typed with round numbers has a node.
const START: f64 = 0.7373;
/// The scale is looked for this many octaves either way.
const OCTAVES: i32 = 300;
const MOST_WAVES: usize = 12;

/// A model in units of its value next to the origin.
pub(super) struct Survey<'a> {
    pub(super) profile: &'a Profile,
    estimate: Estimate,
    program: Program,
    /// C(0+).
    sill: f64,
    /// C(0).
    pub(super) variance: f64,
    /// About the distance at which the model first leaves its sill.
    pub(super) scale: f64,
}

pub(super) fn approximate(constant: &Expr) -> f64 {
    evaluate(constant, 128 + 2 * constant.height().min(1 << 12))
        .re()
        .to_f64()
}

impl<'a> Survey<'a> {
    pub(super) fn new(profile: &'a Profile, budget: &Budget) -> Self {
        let unit = profile
            .sill()
            .filter(|sill| sill.sign().is_some_and(|sign| sign.is_ne()));
        let unit = unit.map_or(Expr::int(1), Expr::abs);
        let relative =
            |value: Option<&Expr>| value.map_or(f64::NAN, |value| approximate(&(value / &unit)));
        let model = &profile.expr / &unit;
        let mut survey = Self {
            profile,
            estimate: Estimate::new(&model, &Symbol::r()),
            program: Program::new(&model, &[Symbol::r()]),
            sill: relative(profile.sill()),
            variance: relative(profile.value_at(&Expr::int(0)).as_ref()),
            scale: 1.0,
        };
        let mut scales = [0.1, 1e-4, 1e-10].into_iter();
        survey.scale = scales
            .find_map(|change| survey.departure(change, budget))
            .unwrap_or(1.0);
        survey
    }

    /// The value at a distance; NaN where it is out of reach.
    pub(super) fn at(&self, r: f64, budget: &Budget) -> f64 {
        match self.estimate.at(r) {
            _ if r == 0.0 => self.variance,
            value if value.is_nan() => self.precisely(r, budget),
            value => value,
        }
    }

    /// The value without the cancellation that floating point may suffer.
    fn precisely(&self, r: f64, budget: &Budget) -> f64 {
        if budget.spend(100 + 4 * self.program.cost() as u64).is_none() {
            return f64::NAN;
        }
        let value = [96, 512]
            .into_iter()
            .map(|prec| {
                self.program
                    .value(&[CBall::from(Ball::from_f64(r, prec))])
                    .re()
            })
            .find(|value| value.radius_log2() < value.log2().max(0.0) - 50.0);
        value.map_or(f64::NAN, |value| value.to_f64())
    }

    /// Whether floating point follows the model at this distance.
    pub(super) fn is_reliable(&self, r: f64, budget: &Budget) -> bool {
        let value = self.at(r, budget);
        (value - self.precisely(r, budget)).abs() < 1e-12 * value.abs().max(1.0)
    }

    /// Where the model first differs from its sill by `change`.
    fn departure(&self, change: f64, budget: &Budget) -> Option<f64> {
        let distance = |octave: i32| START * f64::from(octave).exp2();
        let differs = |value: f64| (value - self.sill).abs() > change;
        let has_left = |octave: i32| differs(self.precisely(distance(octave), budget));
        let first = match (-2..=0).any(has_left) {
            // A wave comes back to its sill, but hardly three times in a row.
            true => (-OCTAVES..=0)
                .rev()
                .find(|&k| !(k - 3..k).rev().any(has_left)),
            false => (1..OCTAVES).find(|&k| differs(self.at(distance(k), budget)) && has_left(k)),
        };
        first.map(distance)
    }

    /// The distances at which the model changes branch, in increasing order.
    pub(super) fn breakpoints(&self) -> Vec<f64> {
        let ends = self
            .profile
            .pieces
            .iter()
            .filter_map(|piece| piece.to.as_ref());
        ends.map(approximate).filter(|r| r.is_normal()).collect()
    }

    /// The frequencies of the waves in the formula, then their sums and differences.
    pub(super) fn waves(&self) -> Vec<Expr> {
        use Func::*;
        let mut typed = Vec::new();
        self.profile.expr.visit(&mut |part| {
            let phase = match part.node() {
                Node::Call(Sin | Cos | Sinc | BesselJ | BesselY, args) => args.last().cloned(),
                Node::Pow(base, power) if *base.node() == Node::E => Some(power / Expr::i()),
                _ => None,
            };
            let slope = phase.map(|phase| phase.diff(&Symbol::r()));
            typed.extend(
                slope
                    .filter(|slope| slope.is_constant() && slope.is_real())
                    .map(|slope| slope.abs()),
            );
        });
        typed.sort();
        typed.dedup();
        typed.truncate(MOST_WAVES);
        let pairs = typed.iter().flat_map(|a| {
            typed
                .iter()
                .flat_map(move |b| [a + b, (a - b).abs(), a * 2 + b])
        });
        let mut waves = Vec::new();
        for wave in typed.iter().cloned().chain(pairs) {
            if waves.len() < MOST_WAVES && !wave.is_zero() && !waves.contains(&wave) {
                waves.push(wave);
            }
        }
        waves
    }
}
