//! The true values: a model's covariance, variogram or density, enclosed at `f64` arguments.

use std::fmt;
use std::time::Instant;

use rayon::prelude::*;
use rug::{Float, Rational};

use crate::arith::{Ball, CBall};
use crate::formula::{Axis, Expr, Field, Lag, Program, Role, evaluate};
use crate::spectrum::separable::frequency_of;
use crate::spectrum::{measure, sill};
use crate::{Convention, Enclosure, Error, Formula, Frequencies, SpectrumOptions};

/// The precision of the arithmetic that compares.
pub(super) const PREC: u32 = 192;

/// What the values under test are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Quantity {
    /// C at a lag. For a formula that is a variogram, sill − γ.
    Covariance,
    /// γ at a lag. For a formula that is a covariance, C(0) − C.
    Variogram,
    /// The spectral density at a frequency.
    Density,
}

impl fmt::Display for Quantity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Covariance => "covariance",
            Self::Variogram => "variogram",
            Self::Density => "density",
        })
    }
}

/// How narrow enclosures must be, and until when they may take.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    pub(super) digits: u32,
    /// A width that is good enough, whatever the digits.
    pub(super) width: f64,
    pub(super) deadline: Option<Instant>,
}

impl Effort {
    pub(super) fn is_late(&self) -> bool {
        self.deadline.is_some_and(|end| Instant::now() >= end)
    }

    fn is_met(&self, value: &Ball) -> bool {
        value.is_finite()
            && (value.accuracy_bits() as f64 > f64::from(self.digits) * std::f64::consts::LOG2_10
                || value.radius_log2() < self.width.log2() - 1.0)
    }
}

/// One quantity of one model.
pub(crate) struct Reference {
    pub(super) formula: Formula,
    /// The formula itself, whatever the quantity.
    pub(super) field: Field,
    pub(super) quantity: Quantity,
    pub(super) convention: Convention,
    /// The variable, or the frequency of the variable, that each part of an argument stands for.
    pub(super) axes: Vec<Axis>,
    /// `None` for a density.
    pub(super) function: Option<LagFunction>,
    /// How the quantity comes from a formula of the other kind.
    pub(super) conversion: Option<String>,
}

impl Reference {
    pub(crate) fn new(
        formula: &Formula,
        dim: u32,
        quantity: Quantity,
        convention: Convention,
    ) -> Result<Self, Error> {
        let field = formula.field(dim)?;
        let mut reference = Self {
            formula: formula.clone(),
            axes: lag_axes(&field),
            quantity,
            convention,
            function: None,
            conversion: None,
            field,
        };
        if quantity != Quantity::Density {
            reference.prepare_lags()?;
        } else if reference.axes != [Axis::Distance] {
            reference.axes = measure(&reference.field, formula.role())?.axes().to_vec();
        }
        Ok(reference)
    }

    fn prepare_lags(&mut self) -> Result<(), Error> {
        let (field, role) = (&self.field, self.formula.role());
        if field.mentions_i() {
            return Err(Error::new(
                "the model is complex; compare its real or imaginary part, or its density",
            ));
        }
        field.inspect(role)?;
        let zero = Some(Expr::int(0));
        let (expr, origin) = match (role, self.quantity) {
            (Role::Covariance, Quantity::Variogram) => {
                let variance = field.at_origin();
                let variance = variance.ok_or_else(|| Error::new("no value was found for C(0)"))?;
                self.conversion = Some("the variogram is C(0) - C, for the formula C".into());
                (variance - &field.expr, zero)
            }
            (Role::Variogram, Quantity::Covariance) => {
                let sill = sill(field).ok().flatten().ok_or_else(|| {
                    Error::new("no sill was found for the variogram, so it gives no covariance")
                })?;
                self.conversion = Some("the covariance is sill - γ, for the formula γ".into());
                (&sill - &field.expr, Some(sill))
            }
            (Role::Variogram, _) => (field.expr.clone(), zero),
            (Role::Covariance, _) => (field.expr.clone(), field.at_origin()),
        };
        self.function = Some(LagFunction::new(&expr, origin, field.dim, &self.axes)?);
        Ok(())
    }

    /// The names of an argument's parts: `r`, `x1` or `t`, and for a density `w`, `w1` or `tau`.
    pub(crate) fn variables(&self) -> Vec<String> {
        let name = |axis: &Axis| match self.quantity {
            Quantity::Density => frequency_of(*axis).name().into(),
            _ => axis.to_string(),
        };
        self.axes.iter().map(name).collect()
    }

    pub(crate) fn axes(&self) -> &[Axis] {
        &self.axes
    }

    /// An enclosure at each point, which is not finite where none was found.
    pub(super) fn enclose(&self, points: &[Vec<f64>], effort: Effort) -> Vec<Ball> {
        match self.explained(points, effort) {
            Ok((values, _)) => values,
            Err(_) => vec![Ball::indeterminate(PREC); points.len()],
        }
    }

    /// The same with the transform's notes, or why there is no value at all.
    pub(super) fn explained(
        &self,
        points: &[Vec<f64>],
        effort: Effort,
    ) -> Result<(Vec<Ball>, Vec<String>), Error> {
        if let Some(function) = &self.function {
            return Ok((function.enclose(points, effort), Vec::new()));
        }
        let frequency = |point: &Vec<f64>| {
            let parts = self.axes.iter().zip(point);
            let exact = parts.map(|(axis, x)| Some(exactly(*axis, *x)?.into()));
            exact.collect::<Option<Vec<Expr>>>()
        };
        let frequencies = points.iter().map(frequency).collect::<Option<_>>();
        let frequencies = frequencies.ok_or_else(|| Error::new("a frequency is not finite"))?;
        let options = SpectrumOptions {
            convention: self.convention,
            digits: effort.digits,
            tolerance: Rational::from_f64(effort.width).unwrap_or_default(),
            timeout: (effort.deadline).map(|end| end.saturating_duration_since(Instant::now())),
            ..SpectrumOptions::default()
        };
        let frequencies = Frequencies::tuples(frequencies);
        let found = crate::spectrum(&self.formula, self.field.dim, &frequencies, &options)?;
        let values = found.values.iter().map(|value| ball(&value.density));
        Ok((values.collect(), found.notes))
    }
}

/// The variables that fix a lag. Beside a coordinate, r follows from all the coordinates.
fn lag_axes(field: &Field) -> Vec<Axis> {
    let axes = field.axes();
    match axes[..] {
        [] => vec![Axis::Distance],
        [Axis::Distance, Axis::Coordinate(_), ..] => (1..=field.dim)
            .map(Axis::Coordinate)
            .chain(field.has_time().then_some(Axis::Time))
            .collect(),
        _ => axes,
    }
}

/// A negative distance or modulus is a signed lag or frequency on a line through the origin.
fn unsigned(axis: Axis, x: f64) -> f64 {
    if axis == Axis::Distance { x.abs() } else { x }
}

fn exactly(axis: Axis, x: f64) -> Option<Rational> {
    Rational::from_f64(unsigned(axis, x))
}

fn ball(enclosure: &Enclosure) -> Ball {
    let end = |end: &Float| match end.to_integer_exp() {
        Some((mantissa, exponent)) => Ball::from_integer(&mantissa, PREC).mul_2exp(exponent.into()),
        None => Ball::indeterminate(PREC),
    };
    end(enclosure.lo()).hull(&end(enclosure.hi()))
}

/// A real function of the lag.
pub(super) struct LagFunction {
    pub(super) field: Field,
    /// The value at lag 0, which for a variogram is not the formula's.
    pub(super) origin: Option<Expr>,
    axes: Vec<Axis>,
    /// Of `axes`, and then of r if that follows from them.
    program: Program,
    derives_distance: bool,
}

impl LagFunction {
    pub(super) fn new(
        expr: &Expr,
        origin: Option<Expr>,
        dim: u32,
        axes: &[Axis],
    ) -> Result<Self, Error> {
        let derives_distance =
            expr.axes().contains(&Axis::Distance) && !axes.contains(&Axis::Distance);
        let all = (axes.iter().copied()).chain(derives_distance.then_some(Axis::Distance));
        Ok(Self {
            field: Field::new(expr, dim)?,
            origin,
            axes: axes.to_vec(),
            program: Program::new(expr, &all.map(Axis::symbol).collect::<Vec<_>>()),
            derives_distance,
        })
    }

    pub(super) fn enclose(&self, points: &[Vec<f64>], effort: Effort) -> Vec<Ball> {
        points.par_iter().map(|at| self.at(at, effort)).collect()
    }

    fn at(&self, point: &[f64], effort: Effort) -> Ball {
        let unknown = || Ball::indeterminate(PREC);
        if effort.is_late() || !point.iter().all(|x| x.is_finite()) {
            return unknown();
        }
        let constant = |exact: &Expr| refined(effort, |prec| evaluate(exact, prec));
        if point.iter().all(|x| *x == 0.0) {
            return self.origin.as_ref().map_or_else(unknown, constant);
        }
        let value = refined(effort, |prec| {
            self.program.value(&self.arguments(point, prec))
        });
        if effort.is_met(&value) {
            return value;
        }
        // A removable singularity, or a tie in a condition.
        let exact = self.lag(point).and_then(|lag| self.field.value_at(&lag));
        let limit = exact.as_ref().map(constant);
        limit.filter(Ball::is_finite).unwrap_or(value)
    }

    fn arguments(&self, point: &[f64], prec: u32) -> Vec<CBall> {
        let parts = || self.axes.iter().zip(point);
        let ball = |(axis, x): (&Axis, &f64)| Ball::from_f64(unsigned(*axis, *x), prec);
        let distance = self.derives_distance.then(|| {
            let space = parts().filter(|(axis, _)| **axis != Axis::Time);
            let squares = space.map(|part| ball(part).sqr());
            squares.fold(Ball::zero(prec), |sum, own| sum + own).sqrt()
        });
        parts().map(ball).chain(distance).map(CBall::from).collect()
    }

    fn lag(&self, point: &[f64]) -> Option<Lag> {
        let mut lag = Lag::default();
        for (axis, x) in self.axes.iter().zip(point) {
            let x = exactly(*axis, *x)?;
            match axis {
                Axis::Time => lag.time = x,
                Axis::Distance => lag.space.push(x),
                Axis::Coordinate(index) => {
                    lag.space.resize(*index as usize - 1, Rational::new());
                    lag.space.push(x);
                }
            }
        }
        Some(lag)
    }
}

/// A real value, at a precision that is raised until it is narrow enough.
fn refined(effort: Effort, value: impl Fn(u32) -> CBall) -> Ball {
    let mut best = Ball::indeterminate(PREC);
    for prec in [96, 384, 1536, 6144] {
        let next = value(prec);
        if next.is_finite() && next.im().contains_zero() {
            best = next.re();
        }
        if effort.is_met(&best) || effort.is_late() {
            break;
        }
    }
    best
}
