//! One step of a tape, and its value. A value that is not finite spreads to all that use it.

use rug::Rational;

use super::Program;
use super::special::{self, Special};
use crate::arith::{Ball, CBall};
use crate::formula::{Func, Test};

/// Where a value is kept.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Slot {
    Constant(usize),
    Variable(usize),
    Step(usize),
}

impl Slot {
    pub(super) fn is_constant(self) -> bool {
        matches!(self, Self::Constant(_))
    }
}

pub(super) enum Step {
    Number(Rational),
    Between(Box<[Rational; 2]>),
    Pi,
    E,
    I,
    Undefined,
    Add(Vec<Slot>),
    Mul(Vec<Slot>),
    Exp([Slot; 1]),
    WholePower([Slot; 1], i64),
    /// Base and exponent, and twice the exponent.
    HalfPower([Slot; 2], i64),
    Power([Slot; 2]),
    Call(Func, Vec<Slot>),
    If(Test, [Slot; 3]),
}

impl Step {
    pub(super) fn inputs(&self) -> &[Slot] {
        match self {
            Self::Number(_) | Self::Between(_) | Self::Pi | Self::E | Self::I | Self::Undefined => {
                &[]
            }
            Self::Add(slots) | Self::Mul(slots) | Self::Call(_, slots) => slots,
            Self::Exp(slots) | Self::WholePower(slots, _) => slots,
            Self::HalfPower(slots, _) | Self::Power(slots) => slots,
            Self::If(_, slots) => slots,
        }
    }

    /// Roughly, in complex multiplications.
    pub(super) fn cost(&self) -> f64 {
        match self {
            Self::Call(Func::Abs | Func::Pos | Func::Min | Func::Max, _) => 1.0,
            Self::Call(Func::Gamma | Func::Erf | Func::Erfc, _) => 100.0,
            Self::Call(_, slots) if slots.len() > 1 => 600.0,
            Self::Exp(_) | Self::Call(..) => 7.0,
            Self::Power(_) => 16.0,
            Self::HalfPower(..) => 6.0,
            _ => self.inputs().len() as f64,
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Mode {
    /// The tape of constants, which has the literal meaning.
    Constant,
    /// Real arguments: `abs` is the modulus, and an open condition gives the hull of its branches.
    Literal,
    /// The continuation off the real axis.
    Continued,
    /// The same, and not finite unless proved analytic on the box.
    Analytic,
}

/// The state of one evaluation.
pub(super) struct Frame<'a> {
    pub(super) program: &'a Program,
    pub(super) constants: &'a [CBall],
    pub(super) arguments: &'a [CBall],
    pub(super) values: Vec<CBall>,
    pub(super) prec: u32,
    pub(super) mode: Mode,
}

impl Frame<'_> {
    pub(super) fn get(&self, slot: Slot) -> &CBall {
        match slot {
            Slot::Constant(index) => &self.constants[index],
            Slot::Variable(index) => &self.arguments[index],
            Slot::Step(index) => &self.values[index],
        }
    }

    fn undefined(&self) -> CBall {
        CBall::indeterminate(self.prec)
    }

    fn has_wide_order(&self, slots: &[Slot]) -> bool {
        let mut orders = slots[..slots.len() - 1]
            .iter()
            .filter(|slot| slot.is_constant());
        self.prec >= 64
            && orders
                .any(|&order| self.get(order).radius_log2() > -f64::from((self.prec / 2).min(80)))
    }

    fn is_literal(&self) -> bool {
        matches!(self.mode, Mode::Constant | Mode::Literal)
    }

    pub(super) fn perform(&self, step: &Step) -> CBall {
        let needed = if let Step::If(_, slots) = step {
            &slots[..1]
        } else {
            step.inputs()
        };
        if !needed.iter().all(|&slot| self.get(slot).is_finite()) {
            return self.undefined();
        }
        let prec = self.prec;
        match step {
            Step::Number(number) => Ball::from_rational(number, prec).into(),
            Step::Between(ends) => Ball::between(&ends[0], &ends[1], self.prec).into(),
            Step::Pi => Ball::pi(prec).into(),
            Step::E => Ball::one(prec).exp().into(),
            Step::I => CBall::i(prec),
            Step::Undefined => self.undefined(),
            Step::Add(slots) => self.fold(slots, 0, |a, b| a + b),
            Step::Mul(slots) => self.fold(slots, 1, CBall::mul_wide),
            Step::Exp([slot]) => self.get(*slot).exp_wide(),
            Step::WholePower([base], exponent) => self.get(*base).powi_wide(*exponent),
            Step::HalfPower([base, exponent], halves) => match self.get(*base) {
                z if z.is_wide() || z.meets_negative_axis() => self.power(*base, *exponent),
                z => z.sqrt().powi(*halves),
            },
            Step::Power([base, exponent]) => self.power(*base, *exponent),
            // Arb would integrate numerically, for minutes and in vain.
            Step::Call(Func::BesselK | Func::HyperU, slots) if self.has_wide_order(slots) => {
                self.undefined()
            }
            Step::Call(function, slots) => self.call(*function, slots),
            Step::If(test, [guard, then, otherwise]) => match self.holds(*test, *guard) {
                Some(holds) => self.get(if holds { *then } else { *otherwise }).clone(),
                None if self.is_literal() && self.get(*guard).is_real() => {
                    self.get(*then).hull(self.get(*otherwise))
                }
                None => self.undefined(),
            },
        }
    }

    fn fold(&self, slots: &[Slot], empty: i64, combine: impl Fn(&CBall, &CBall) -> CBall) -> CBall {
        match slots {
            [] => CBall::from_int(empty, self.prec),
            [only] => self.get(*only).clone(),
            [first, second, rest @ ..] => {
                let start = combine(self.get(*first), self.get(*second));
                rest.iter()
                    .fold(start, |total, &slot| combine(&total, self.get(slot)))
            }
        }
    }

    fn power(&self, base: Slot, exponent: Slot) -> CBall {
        let (z, power) = (self.get(base), self.get(exponent));
        if !z.meets_negative_axis() {
            return z.pow_wide(power);
        }
        if self.mode == Mode::Analytic && (!base.is_constant() || z.contains_zero()) {
            return self.undefined();
        }
        if !z.contains_zero() {
            return z.pow(power);
        }
        if power.is_zero() {
            return CBall::one(self.prec);
        }
        if !power.to_real().is_positive() {
            return self.undefined();
        }
        // |z^p| ≤ (max |z|)^p for real p > 0.
        let bound = if z.is_zero() {
            z.re()
        } else {
            z.abs_upper().pow(&power.re()).upper()
        };
        if z.to_real().is_nonnegative() {
            bound.signed_hull(&Ball::zero(self.prec)).into()
        } else {
            CBall::zero(self.prec).add_error(&bound)
        }
    }

    /// The real quantity whose sign picks a branch; not finite if there is none.
    fn deciding(&self, slot: Slot) -> Ball {
        let real_on_axis = match slot {
            Slot::Constant(_) => false,
            Slot::Variable(_) => !self.is_literal(),
            Slot::Step(index) => !self.is_literal() && self.program.real_steps[index],
        };
        if real_on_axis {
            self.get(slot).re()
        } else {
            self.get(slot).to_real()
        }
    }

    /// Whether `guard test 0` holds, if that is the same throughout the box.
    pub(super) fn holds(&self, test: Test, guard: Slot) -> Option<bool> {
        let value = self.deciding(guard);
        // Analyticity on a closed box is a statement about its neighbourhood.
        let ties_count = self.is_literal() || guard.is_constant();
        match test {
            Test::Equal if !self.get(guard).contains_zero() => Some(false),
            _ if value.is_positive() => Some(false),
            _ if value.is_negative() => Some(test != Test::Equal),
            Test::Less if ties_count && value.is_nonnegative() => Some(false),
            Test::LessEq if ties_count && value.is_nonpositive() => Some(true),
            Test::Equal if ties_count && value.is_zero() => Some(true),
            _ => None,
        }
    }

    /// The operand of `min` or `max` that is strictly extreme throughout the box.
    pub(super) fn extreme(&self, function: Func, slots: &[Slot]) -> Option<Slot> {
        let sign = if function == Func::Min { 1 } else { -1 };
        let values: Vec<Ball> = slots
            .iter()
            .map(|&slot| self.deciding(slot) * sign)
            .collect();
        let wins = |i: usize| (0..slots.len()).all(|j| i == j || values[i].is_below(&values[j]));
        (0..slots.len()).find(|&i| wins(i)).map(|i| slots[i])
    }

    fn piecewise(&self, function: Func, slots: &[Slot]) -> CBall {
        let z = self.get(slots[0]);
        if self.is_literal() {
            let reals = slots.iter().map(|&slot| self.get(slot).to_real());
            let value = match function {
                Func::Abs if z.is_real() => Some(z.re().abs()),
                Func::Abs => Some(z.abs()),
                Func::Pos => Some(z.to_real().pos()),
                Func::Min => reals.reduce(|a, b| a.min(&b)),
                _ => reals.reduce(|a, b| a.max(&b)),
            };
            return value.map_or_else(|| self.undefined(), CBall::from);
        }
        let value = match function {
            Func::Abs | Func::Pos => self
                .holds(Test::Less, slots[0])
                .map(|below| match function {
                    _ if !below => z.clone(),
                    Func::Abs => -z,
                    _ => CBall::zero(self.prec),
                }),
            _ => self
                .extreme(function, slots)
                .map(|slot| self.get(slot).clone()),
        };
        value.unwrap_or_else(|| self.undefined())
    }

    fn call(&self, function: Func, slots: &[Slot]) -> CBall {
        if matches!(function, Func::Abs | Func::Pos | Func::Min | Func::Max) {
            return self.piecewise(function, slots);
        }
        let Some((&main, parameters)) = slots.split_last() else {
            return self.undefined();
        };
        let z = self.get(main);
        let fixed_order = parameters.first().filter(|order| order.is_constant());
        let on_cut = meets_cut(function, z, fixed_order.map(|&order| self.get(order)));
        if on_cut && self.mode == Mode::Analytic {
            return self.undefined();
        }
        let value = if parameters.is_empty() {
            elementary(function, z)
        } else if on_cut
            || self.mode == Mode::Constant
            || !parameters.iter().all(|p| p.is_constant())
        {
            let parameters: Vec<CBall> = parameters.iter().map(|&p| self.get(p).clone()).collect();
            special::direct(function, &parameters, z)
        } else {
            Special {
                function,
                parameters: &|prec| self.constants_at(parameters, prec),
                tiles: Some((&self.program.tiles, parameters)),
            }
            .enclose(z)
        };
        // Off its cut each function is real at real arguments, which Arb does not always notice.
        let real = !on_cut && slots.iter().all(|&slot| self.get(slot).is_real());
        if real && value.is_finite() {
            value.re().into()
        } else {
            value
        }
    }

    /// Constant operands at any precision.
    pub(super) fn constants_at(&self, slots: &[Slot], prec: u32) -> Vec<CBall> {
        let constants = self.program.constants_at(prec);
        let value = |&slot| match slot {
            Slot::Constant(index) => constants[index].clone(),
            _ => CBall::indeterminate(prec),
        };
        slots.iter().map(value).collect()
    }
}

/// Whether the box may meet a branch cut or branch point. Poles show as infinite enclosures.
/// Some functions have no cut at some values of a constant `order`.
pub(super) fn meets_cut(function: Func, z: &CBall, order: Option<&CBall>) -> bool {
    let whole = order.map(CBall::to_real).filter(Ball::is_integer);
    let beyond_one = |z: &CBall| (1 - z).meets_negative_axis();
    match function {
        Func::BesselJ | Func::BesselI => whole.is_none() && z.meets_negative_axis(),
        // A negative order integrates ψ across its poles, which leaves logarithms.
        Func::Polygamma => !whole.is_some_and(|n| n.is_nonnegative()) && z.meets_negative_axis(),
        Func::Log | Func::BesselK | Func::BesselY | Func::Expint | Func::HyperU => {
            z.meets_negative_axis()
        }
        Func::Asin | Func::Acos => beyond_one(z) || beyond_one(&-z),
        Func::Atan => beyond_one(&z.mul_i()) || beyond_one(&-z.mul_i()),
        Func::Hyp2f1 => beyond_one(z),
        _ => false,
    }
}

fn elementary(function: Func, z: &CBall) -> CBall {
    let monotone: Option<fn(&Ball) -> Ball> = match function {
        Func::Asin => Some(Ball::asin),
        Func::Acos => Some(Ball::acos),
        Func::Atan => Some(Ball::atan),
        Func::Sinh => Some(Ball::sinh),
        Func::Tanh => Some(Ball::tanh),
        Func::Erf => Some(Ball::erf),
        Func::Erfc => Some(Ball::erfc),
        _ => None,
    };
    let on_axis = monotone
        .filter(|_| z.is_real())
        .map(|function| z.re().monotone(function));
    if let Some(value) = on_axis.filter(Ball::is_finite) {
        return value.into();
    }
    match function {
        Func::Log => z.log_wide(),
        Func::Sin => z.sin(),
        Func::Cos => z.cos(),
        Func::Tan => z.tan(),
        Func::Asin => z.asin(),
        Func::Acos => z.acos(),
        Func::Atan => z.atan(),
        Func::Sinh => z.sinh(),
        Func::Cosh if z.is_real() => z.re().abs().monotone(Ball::cosh).into(),
        Func::Cosh => z.cosh(),
        Func::Tanh => z.tanh(),
        Func::Sinc => z.sinc(),
        Func::Gamma => z.gamma(),
        Func::Erf => z.erf(),
        Func::Erfc => z.erfc(),
        _ => CBall::indeterminate(z.prec()),
    }
}
