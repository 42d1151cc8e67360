//! Evaluation of a formula on balls.
//!
//! A [`Program`] is a tape of steps in which each subexpression appears once. What depends on no
//! variable sits on a tape of its own, evaluated once per precision. The working precision is the
//! largest among the arguments.
//!
//! At real arguments a formula has its literal meaning. Off the real axis, `abs`, `pos`, `min`,
//! `max` and `if` stand for their analytic continuations: the branch is chosen by the sign of the
//! real part of the deciding quantity.

mod special;
mod step;
mod taylor;
mod tiles;

#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::sync::{Arc, PoisonError, RwLock};

use super::{Expr, Node, Symbol};
use crate::arith::{Ball, CBall};
use rustc_hash::FxHashMap;
use step::{Frame, Mode, Slot, Step};

/// An enclosure of a constant expression; not finite if it is undefined or has a symbol in it.
pub(crate) fn evaluate(expr: &Expr, prec: u32) -> CBall {
    Program::new(expr, &[]).run(&[], prec, Mode::Literal)
}

/// A compiled formula. Arguments are given in the order of the variables it was compiled for.
pub(crate) struct Program {
    constants: Vec<Step>,
    steps: Vec<Step>,
    /// For each step: every constant below it is real.
    real_steps: Vec<bool>,
    result: Slot,
    real_result: bool,
    cache: RwLock<BTreeMap<u32, Arc<[CBall]>>>,
    tiles: tiles::Tiles,
}

impl Program {
    /// A symbol that is not among `variables` evaluates as undefined.
    pub(crate) fn new(expr: &Expr, variables: &[Symbol]) -> Self {
        let mut compiler = Compiler {
            variables,
            constants: Vec::new(),
            steps: Vec::new(),
            seen: FxHashMap::default(),
        };
        let result = compiler.compile(expr);
        let mut program = Self {
            constants: compiler.constants,
            steps: compiler.steps,
            real_steps: Vec::new(),
            result,
            real_result: false,
            cache: RwLock::default(),
            tiles: tiles::Tiles::default(),
        };
        if !variables.is_empty() {
            program.mark_real_steps();
        }
        program
    }

    fn mark_real_steps(&mut self) {
        let constants = self.constants_at(128);
        let is_real = |slot, steps: &[bool]| match slot {
            Slot::Constant(index) => constants[index].is_real(),
            Slot::Variable(_) => true,
            Slot::Step(index) => steps[index],
        };
        for step in &self.steps {
            let real = step
                .inputs()
                .iter()
                .all(|&slot| is_real(slot, &self.real_steps));
            let negative_base = matches!(step, Step::Power([Slot::Constant(base), _])
                if constants[*base].meets_negative_axis());
            self.real_steps.push(real && !negative_base);
        }
        self.real_result = is_real(self.result, &self.real_steps);
    }

    /// Every constant in the formula is real. It is then real at each real point where
    /// [`Self::analytic`] succeeds, and takes conjugate values at conjugate points.
    pub(crate) fn has_real_constants(&self) -> bool {
        self.real_result
    }

    /// A rough cost of one evaluation, in complex multiplications.
    pub(crate) fn cost(&self) -> f64 {
        self.steps.iter().map(Step::cost).sum()
    }

    /// Encloses the values on a box; not finite where the formula may be undefined.
    pub(crate) fn value(&self, arguments: &[CBall]) -> CBall {
        let real = arguments.iter().all(CBall::is_real);
        self.run(
            arguments,
            precision(arguments),
            if real { Mode::Literal } else { Mode::Continued },
        )
    }

    /// The value at an exact point, at a precision raised until the radius is below
    /// `2^radius_log2` or raising it further is hopeless.
    pub(crate) fn value_within(&self, point: &[CBall], radius_log2: f64) -> CBall {
        let mut prec = precision(point);
        let limit = 8 * prec + 8192;
        let mut value = self.value(point);
        while value.radius_log2() > radius_log2 && prec < limit {
            let missing = (value.radius_log2() - radius_log2).min(prec.into()) as u32;
            prec += missing.max(prec / 4) + 32;
            value = self.value(&point.iter().map(|z| z.with_prec(prec)).collect::<Vec<_>>());
        }
        value
    }

    /// Encloses the values on a real box; finite only if they are proved defined and real. For a
    /// formula with complex intermediates, take the real part of [`Self::value`].
    pub(crate) fn real(&self, arguments: &[Ball]) -> Ball {
        self.value(&arguments.iter().map(CBall::from).collect::<Vec<_>>())
            .to_real()
    }

    /// Encloses the values on a box, if the formula is proved analytic on it.
    pub(crate) fn analytic(&self, arguments: &[CBall]) -> Option<CBall> {
        Some(self.run(arguments, precision(arguments), Mode::Analytic)).filter(CBall::is_finite)
    }

    /// Enclosures over the box of the first `length` Taylor coefficients in the first variable,
    /// if the formula is proved analytic on it.
    pub(crate) fn taylor(&self, arguments: &[CBall], length: usize) -> Option<Vec<CBall>> {
        let prec = precision(arguments);
        let constants = self.constants_at(prec);
        let frame = self.frame(&constants, arguments, prec, Mode::Analytic);
        let real = self.real_result && arguments.iter().all(CBall::is_real);
        let series = taylor::expand(&frame, length.max(1))?;
        let settle = |c: CBall| c.is_finite().then(|| if real { c.re().into() } else { c });
        series.coefficients().take(length).map(settle).collect()
    }

    fn run(&self, arguments: &[CBall], prec: u32, mode: Mode) -> CBall {
        let constants = self.constants_at(prec);
        self.frame(&constants, arguments, prec, mode)
            .get(self.result)
            .with_prec(prec)
    }

    fn frame<'a>(
        &'a self,
        constants: &'a [CBall],
        arguments: &'a [CBall],
        prec: u32,
        mode: Mode,
    ) -> Frame<'a> {
        let values = Vec::with_capacity(self.steps.len());
        let mut frame = Frame {
            program: self,
            constants,
            arguments,
            values,
            prec,
            mode,
        };
        for step in &self.steps {
            let value = frame.perform(step);
            frame.values.push(value);
        }
        frame
    }

    fn constants_at(&self, prec: u32) -> Arc<[CBall]> {
        const CACHED_PRECISIONS: usize = 64;
        let prec = prec.next_multiple_of(32);
        if let Some(known) = self
            .cache
            .read()
            .unwrap_or_else(PoisonError::into_inner)
            .get(&prec)
        {
            return Arc::clone(known);
        }
        let mut constants = Vec::with_capacity(self.constants.len());
        for step in &self.constants {
            let frame = Frame {
                program: self,
                constants: &constants,
                arguments: &[],
                values: Vec::new(),
                prec,
                mode: Mode::Constant,
            };
            constants.push(frame.perform(step));
        }
        let constants: Arc<[CBall]> = constants.into();
        let mut cache = self.cache.write().unwrap_or_else(PoisonError::into_inner);
        if cache.len() >= CACHED_PRECISIONS {
            cache.clear();
        }
        cache.insert(prec, Arc::clone(&constants));
        constants
    }
}

fn precision(arguments: &[CBall]) -> u32 {
    arguments.iter().map(CBall::prec).max().unwrap_or(64)
}

struct Compiler<'a> {
    variables: &'a [Symbol],
    constants: Vec<Step>,
    steps: Vec<Step>,
    seen: FxHashMap<Expr, Slot>,
}

impl Compiler<'_> {
    fn compile(&mut self, expr: &Expr) -> Slot {
        if let Some(&slot) = self.seen.get(expr) {
            return slot;
        }
        let step = match expr.node() {
            Node::Num(number) => Step::Number(number.clone()),
            Node::Unknown(unknown) => {
                Step::Between(Box::new([unknown.from.clone(), unknown.to.clone()]))
            }
            Node::Pi => Step::Pi,
            Node::E => Step::E,
            Node::I => Step::I,
            Node::Undefined => Step::Undefined,
            Node::Sym(symbol) => match self.variables.iter().position(|v| v == symbol) {
                Some(index) => return Slot::Variable(index),
                None => Step::Undefined,
            },
            Node::Add(terms) => Step::Add(self.gather(terms, Step::Add)),
            Node::Mul(factors) => Step::Mul(self.gather(factors, Step::Mul)),
            Node::Pow(base, exponent) => self.power(base, exponent),
            Node::Call(function, arguments) => Step::Call(
                *function,
                arguments.iter().map(|a| self.compile(a)).collect(),
            ),
            Node::If(test, guard, then, otherwise) => Step::If(
                *test,
                [guard, then, otherwise].map(|part| self.compile(part)),
            ),
        };
        let slot = self.push(step);
        self.seen.insert(expr.clone(), slot);
        slot
    }

    fn power(&mut self, base: &Expr, exponent: &Expr) -> Step {
        if matches!(base.node(), Node::E) {
            return Step::Exp([self.compile(exponent)]);
        }
        let base = self.compile(base);
        if let Node::Num(number) = exponent.node() {
            match (number.numer().to_i32(), number.denom().to_u8()) {
                (Some(whole), Some(1)) => return Step::WholePower([base], whole.into()),
                (Some(halves), Some(2)) => {
                    return Step::HalfPower([base, self.compile(exponent)], halves.into());
                }
                _ => {}
            }
        }
        Step::Power([base, self.compile(exponent)])
    }

    /// The operands of a sum or product, with the constant ones folded into one.
    fn gather(&mut self, operands: &[Expr], combine: fn(Vec<Slot>) -> Step) -> Vec<Slot> {
        let slots = operands.iter().map(|operand| self.compile(operand));
        let (constants, mut rest): (Vec<_>, Vec<_>) = slots.partition(|slot| slot.is_constant());
        if constants.len() > 1 && !rest.is_empty() {
            rest.push(self.push(combine(constants)));
        } else {
            rest.extend(constants);
        }
        rest
    }

    fn push(&mut self, step: Step) -> Slot {
        if step.inputs().iter().all(|slot| slot.is_constant()) {
            self.constants.push(step);
            Slot::Constant(self.constants.len() - 1)
        } else {
            self.steps.push(step);
            Slot::Step(self.steps.len() - 1)
        }
    }
}
