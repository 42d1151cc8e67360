//! Taylor coefficients over a box, from a tape already evaluated and proved analytic there.
//!
//! Each step composes the series of its function, about the enclosure of its argument, with the
//! series of that argument.

use std::iter::once;

use super::special::Special;
use super::step::{Frame, Slot, Step};
use crate::arith::{Ball, CBall, Series};
use crate::formula::{Func, Test};

pub(super) fn expand(frame: &Frame, length: usize) -> Option<Series> {
    let mut expansion = Expansion {
        frame,
        length,
        steps: Vec::new(),
    };
    for (step, value) in frame.program.steps.iter().zip(&frame.values) {
        let series = value.is_finite().then(|| expansion.perform(step)).flatten();
        // The constant term is known already, and more tightly.
        expansion
            .steps
            .push(series.map(|series| with_constant(&series, value.clone())));
    }
    expansion.get(frame.program.result)
}

fn with_constant(series: &Series, constant: CBall) -> Series {
    Series::new(
        once(constant).chain(series.coefficients().skip(1)),
        series.len(),
    )
}

fn integral(series: &Series, prec: u32) -> Series {
    let terms = series.coefficients().zip(1..).map(|(c, k): (_, i64)| c / k);
    Series::new(once(CBall::zero(prec)).chain(terms), series.len())
}

fn exp(series: &Series) -> Series {
    let constant = series.coefficient(0);
    with_constant(series, CBall::zero(constant.prec()))
        .exp()
        .scale(&constant.exp_wide())
}

struct Expansion<'a> {
    frame: &'a Frame<'a>,
    length: usize,
    steps: Vec<Option<Series>>,
}

impl Expansion<'_> {
    fn get(&self, slot: Slot) -> Option<Series> {
        let value = self.frame.get(slot).clone();
        Some(match slot {
            Slot::Step(index) => {
                Series::new(self.steps[index].as_ref()?.coefficients(), self.length)
            }
            Slot::Variable(0) => self.identity(&value),
            _ => Series::new([value], self.length),
        })
    }

    fn integer(&self, value: i64) -> CBall {
        CBall::from_int(value, self.frame.prec)
    }

    /// z + t.
    fn identity(&self, z: &CBall) -> Series {
        Series::new([z.clone(), self.integer(1)], self.length)
    }

    /// The series with these derivatives.
    fn taylor(&self, mut derivative: impl FnMut(i64) -> CBall) -> Series {
        let mut factorial = Ball::one(self.frame.prec);
        let coefficient = |k: i64| {
            factorial *= k.max(1);
            derivative(k) / &factorial
        };
        Series::new((0..).map(coefficient), self.length)
    }

    /// The series of x^exponent, given x^(exponent − k) for each k.
    fn binomial(&self, exponent: &CBall, lowered: impl Fn(i64) -> CBall) -> Series {
        let mut falling = self.integer(1);
        self.taylor(|k| {
            let term = if falling.is_zero() {
                falling.clone()
            } else {
                &falling * lowered(k)
            };
            falling *= exponent - k;
            term
        })
    }

    fn power(&self, base: &Series, exponent: &CBall) -> Series {
        let z = base.coefficient(0);
        self.binomial(exponent, |k| z.pow_wide(&(exponent - k)))
            .compose(base)
    }

    fn log(&self, z: &CBall) -> Series {
        let slope = self.binomial(&self.integer(-1), |k| z.powi_wide(-1 - k));
        with_constant(&integral(&slope, z.prec()), z.log_wide())
    }

    fn perform(&self, step: &Step) -> Option<Series> {
        let frame = self.frame;
        let fold = |slots: &[Slot], combine: fn(&Series, &Series) -> Series| {
            let (&first, rest) = slots.split_first()?;
            rest.iter().try_fold(self.get(first)?, |all, &slot| {
                Some(combine(&all, &self.get(slot)?))
            })
        };
        match step {
            Step::Add(slots) => fold(slots, Series::add),
            Step::Mul(slots) => fold(slots, Series::mul),
            Step::Exp([slot]) => Some(exp(&self.get(*slot)?)),
            Step::WholePower([base], n) => {
                let outer = self.binomial(&self.integer(*n), |k| frame.get(*base).powi_wide(n - k));
                Some(outer.compose(&self.get(*base)?))
            }
            Step::HalfPower([base, exponent], _) | Step::Power([base, exponent]) => {
                if exponent.is_constant() {
                    return Some(self.power(&self.get(*base)?, frame.get(*exponent)));
                }
                let log = self.log(frame.get(*base)).compose(&self.get(*base)?);
                Some(exp(&log.mul(&self.get(*exponent)?)))
            }
            Step::If(test, [guard, then, otherwise]) => self.get(if frame.holds(*test, *guard)? {
                *then
            } else {
                *otherwise
            }),
            Step::Call(function @ (Func::Min | Func::Max), slots) => {
                self.get(frame.extreme(*function, slots)?)
            }
            Step::Call(function @ (Func::Abs | Func::Pos), slots) => {
                let below = if *function == Func::Abs { -1 } else { 0 };
                let sign = if frame.holds(Test::Less, slots[0])? {
                    below
                } else {
                    1
                };
                Some(self.get(slots[0])?.scale(&self.integer(sign)))
            }
            Step::Call(function, slots) => {
                let (&main, parameters) = slots.split_last()?;
                let outer = match parameters {
                    [] => self.elementary(*function, frame.get(main))?,
                    _ => self.special(*function, parameters, frame.get(main))?,
                };
                Some(outer.compose(&self.get(main)?))
            }
            Step::Number(_) | Step::Between(_) | Step::Pi | Step::E | Step::I | Step::Undefined => {
                None
            }
        }
    }

    /// The series of a function about z, right in all but its constant term.
    fn elementary(&self, function: Func, z: &CBall) -> Option<Series> {
        let prec = self.frame.prec;
        let cycle = |values: &[CBall]| self.taylor(|k| values[k as usize % values.len()].clone());
        // constant + sign·(z + t)²
        let quadratic = |constant: i64, sign: i64| {
            let terms = [
                z.powi_wide(2) * sign + constant,
                z * (2 * sign),
                self.integer(sign),
            ];
            Series::new(terms, self.length)
        };
        let sign = self.integer(if matches!(function, Func::Acos | Func::Erfc) {
            -1
        } else {
            1
        });
        Some(match function {
            Func::Log => self.log(z),
            Func::Sin => cycle(&[z.sin(), z.cos(), -z.sin(), -z.cos()]),
            Func::Cos => cycle(&[z.cos(), -z.sin(), -z.cos(), z.sin()]),
            Func::Sinh => cycle(&[z.sinh(), z.cosh()]),
            Func::Cosh => cycle(&[z.cosh(), z.sinh()]),
            Func::Tan => self.identity(z).tan(),
            Func::Tanh => self
                .identity(z)
                .scale(&CBall::i(prec))
                .tan()
                .scale(&-CBall::i(prec)),
            Func::Gamma => self.identity(z).gamma(),
            Func::Atan => integral(&quadratic(1, 1).recip(), prec),
            Func::Asin | Func::Acos => integral(
                &self.power(&quadratic(1, -1), &(self.integer(-1) / 2)),
                prec,
            )
            .scale(&sign),
            Func::Erf | Func::Erfc => {
                integral(&exp(&quadratic(0, -1)), prec).scale(&(sign * 2 / Ball::pi(prec).sqrt()))
            }
            Func::Sinc => self.sinc(z),
            _ => return None,
        })
    }

    /// The k-th derivative of sinc is ∫₀¹ sᵏ·cos(sz + kπ/2) ds, at most e^|Im z|/(k + 1) in
    /// modulus. That bounds how far each coefficient moves from its value at the midpoint.
    fn sinc(&self, z: &CBall) -> Series {
        let lost = (-z.mid().log2()).clamp(0.0, z.prec().into()) as u32 + 8;
        let centre = if z.contains_zero() {
            self.integer(0)
        } else {
            z.mid()
        };
        let at_centre = self
            .identity(&centre.with_prec(z.prec() + lost * self.length as u32))
            .sinc();
        let drift = (z - &centre).abs_upper() * z.im().abs_upper().exp();
        let drifts = self.taylor(|k| self.integer(0).add_error(&(&drift / (k + 2))));
        at_centre.add(&drifts)
    }

    /// As [`Self::elementary`]: each derivative is a sum of the same function at shifted parameters.
    fn special(&self, function: Func, slots: &[Slot], z: &CBall) -> Option<Series> {
        if !slots.iter().all(|slot| slot.is_constant()) {
            return None;
        }
        let shifted = |shift: i64| {
            let parameters = |prec| {
                self.frame
                    .constants_at(slots, prec)
                    .into_iter()
                    .map(|p| p + shift)
                    .collect()
            };
            Special {
                function,
                parameters: &parameters,
                tiles: None,
            }
            .enclose(z)
        };
        let parameter = |index: usize| self.frame.get(slots[index]);
        let mut factor = self.integer(1);
        let contiguous = |k: i64| {
            let shift = if function == Func::Expint { -k } else { k };
            let term = if factor.is_zero() {
                factor.clone()
            } else {
                &factor * shifted(shift)
            };
            factor *= match function {
                Func::Hyp1f1 => (parameter(0) + k) / (parameter(1) + k),
                Func::HyperU => -(parameter(0) + k),
                Func::Hyp2f1 => (parameter(0) + k) * (parameter(1) + k) / (parameter(2) + k),
                Func::Expint => self.integer(-1),
                _ => self.integer(1),
            };
            term
        };
        // 2·F′_ν = below·F_(ν−1) + above·F_(ν+1)
        let (below, above) = match function {
            Func::BesselJ | Func::BesselY => (1, -1),
            Func::BesselI => (1, 1),
            Func::BesselK => (-1, -1),
            _ => return Some(self.taylor(contiguous)),
        };
        let reach = self.length as i64 - 1;
        let mut row: Vec<CBall> = (-reach..=reach).map(shifted).collect();
        Some(self.taylor(|_| {
            let derivative = row[row.len() / 2].clone();
            row = row
                .windows(3)
                .map(|f| (&f[0] * below + &f[2] * above).mul_2exp(-1))
                .collect();
            derivative
        }))
    }
}
