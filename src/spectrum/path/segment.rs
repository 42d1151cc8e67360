//! Adaptive quadrature along a horizontal or vertical segment.

use std::cell::Cell;

use rug::Rational;

use super::Failure;
use super::analysis::Function;
use super::scale::{Constant, ROUGH, divide, log2, rough};
use super::sum::{Ellipse, Panel, Sum};
use super::switch::Part;
use super::weight::Weight;
use crate::arith::{Ball, CBall};

/// A panel shorter than its distance from 0 by this many bits, and still without a bound, holds
/// a singular point.
const RESOLUTION_BITS: f64 = 1024.0;

/// Bisections allowed after the budget has run out, to reach a finite bound.
const LAST_BISECTIONS: u32 = 2000;

/// After this many boxes, it is worth finding majorants to sharpen their bounds.
const PLAIN_BOXES: u64 = 400;

/// The parameters of the ellipses to try. A panel that fails the first is divided.
const ELLIPSES: [f64; 7] = [2.5, 4.0, 7.0, 16.0, 64.0, 1024.0, 1048576.0];

/// The model times the weight, in the model's variable v.
pub(super) struct Integrand<'a> {
    model: &'a Function,
    pub(super) weight: &'a Weight<'a>,
    /// `(a, s)` where r = a + s·v; without it r = v.
    pub(super) anchor: Option<(&'a Constant, i64)>,
    /// How many boxes have been bounded.
    boxes: Cell<u64>,
}

/// A line in the plane of v, with a real parameter t.
#[derive(Clone, Copy)]
pub(super) enum Line<'a> {
    /// v = t.
    Axis,
    /// v = x + i·t.
    Vertical(&'a Rational),
}

impl Line<'_> {
    fn point(self, t: CBall) -> CBall {
        match self {
            Line::Axis => t,
            Line::Vertical(x) => t.mul_i() + Ball::from_rational(x, t.prec()),
        }
    }

    /// About log₂ of the largest |v| between two parameters.
    fn extent_log2(self, from: &Rational, to: &Rational) -> f64 {
        let along = log2(from).max(log2(to));
        match self {
            Line::Axis => along,
            Line::Vertical(x) => along.max(log2(x)),
        }
    }

    /// A precision that tells the ends of the panel apart.
    pub(super) fn resolving(self, from: &Rational, to: &Rational) -> u32 {
        let bits = self.extent_log2(from, to) - log2(&Rational::from(to - from));
        (ROUGH + (bits - 16.0).clamp(0.0, 1e6) as u32).next_multiple_of(32)
    }
}

impl<'a> Integrand<'a> {
    pub(super) fn new(
        model: &'a Function,
        weight: &'a Weight<'a>,
        anchor: Option<(&'a Constant, i64)>,
    ) -> Self {
        Self {
            model,
            weight,
            anchor,
            boxes: Cell::new(0),
        }
    }

    pub(super) fn distance(&self, v: &CBall) -> CBall {
        match self.anchor {
            Some((point, side)) => v * side + point.at(v.prec()),
            None => v.clone(),
        }
    }

    pub(super) fn value(&self, v: CBall) -> CBall {
        self.weight.value(&self.distance(&v)) * self.model.program.value(&[v])
    }

    pub(super) fn cost(&self) -> f64 {
        self.model.program.cost() + self.weight.cost()
    }

    /// Bounds the modulus on a box; not finite unless the box is real or the model analytic on it.
    pub(super) fn bound(&self, v: CBall) -> Ball {
        let weight = self.weight.bound(&self.distance(&v));
        self.model_bound(v)
            .map_or_else(|| Ball::indeterminate(ROUGH), |model| weight * model)
    }

    /// Bounds the model on a box; off the axis, only if it is proved analytic there.
    pub(super) fn model_bound(&self, v: CBall) -> Option<Ball> {
        self.boxes.set(self.boxes.get() + 1);
        let far = (self.boxes.get() > PLAIN_BOXES)
            .then(|| self.model.far_bound(&v))
            .flatten();
        let program = &self.model.program;
        let direct = if v.is_real() {
            Some(program.value(&[v]))
        } else {
            program.analytic(&[v])
        };
        let bounds = [direct.map(|value| value.abs_upper().with_prec(ROUGH)), far];
        bounds
            .into_iter()
            .flatten()
            .filter(Ball::is_finite)
            .reduce(|a, b| a.min(&b))
    }

    /// Bounds the integral of the modulus over a panel.
    pub(super) fn crude(&self, line: Line, from: &Rational, to: &Rational) -> Ball {
        let panel = Ball::between(from, to, line.resolving(from, to));
        self.bound(line.point(panel.into())) * rough(&Rational::from(to - from))
    }

    /// Bounds the integrand on an ellipse around the panel, through four boxes that cover it.
    fn ellipse(&self, line: Line, from: &Rational, to: &Rational, rho: f64) -> Option<Ellipse> {
        // Tenths of the major semi-axis; beyond 7 of them the height is under 0.72 of the minor.
        const BOXES: [(i64, i64, i64); 4] = [(-10, -7, 72), (7, 10, 72), (-7, 0, 100), (0, 7, 100)];
        let prec = line.resolving(from, to);
        let rho = Ball::from_f64(rho, ROUGH);
        let half = Ball::from_rational(&(Rational::from(to - from) >> 1), prec);
        let centre = Ball::from_rational(from, prec) + &half;
        let (major, minor) = (
            (&rho + rho.recip()) * &half / 20,
            (&rho - rho.recip()) * &half / 200,
        );
        let mut largest = Ball::zero(ROUGH);
        for (left, right, height) in BOXES {
            let along = (&major * left + &centre).hull(&(&major * right + &centre));
            let across = Ball::zero(prec).add_error(&(&minor * height));
            let bound = self.bound(line.point(CBall::from_parts(along, across)));
            largest = Some(largest.max(&bound.upper())).filter(Ball::is_finite)?;
        }
        Some(Ellipse {
            rho,
            bound: largest * half,
        })
    }

    /// The ellipse that needs the fewest points.
    fn best_ellipse(
        &self,
        line: Line,
        from: &Rational,
        to: &Rational,
        sum: &mut Sum,
    ) -> Option<Ellipse> {
        let allowance = sum.allowance();
        let mut best: Option<Ellipse> = None;
        for rho in ELLIPSES {
            sum.spend(8.0 * self.cost());
            let Some(next) = self.ellipse(line, from, to, rho) else {
                break;
            };
            let points = next.points(allowance);
            if best
                .as_ref()
                .is_some_and(|best| best.points(allowance) <= points)
            {
                break;
            }
            best = Some(next);
            if points < 16.0 {
                break;
            }
        }
        best
    }

    /// Adds the real part of the integral over v, from the parameter `from` to `to`.
    pub(super) fn integrate(
        &self,
        line: Line,
        from: &Rational,
        to: &Rational,
        sum: &mut Sum,
    ) -> Result<(), Failure> {
        if from == to {
            return Ok(());
        }
        let (sign, from, to) = if from < to {
            (1, from, to)
        } else {
            (-1, to, from)
        };
        let mut pending = vec![(from.clone(), to.clone(), self.crude(line, from, to))];
        let mut last_bisections = LAST_BISECTIONS;
        while let Some((from, to, crude)) = pending.pop() {
            let working = sum.spend(4.0 * self.cost());
            if sum.is_negligible(&crude) || (!working && crude.is_finite()) {
                sum.add_bound(&crude);
                continue;
            }
            let length_log2 = log2(&Rational::from(&to - &from));
            let depth = line.extent_log2(&from, &to) - length_log2;
            if !crude.is_finite() {
                last_bisections -= u32::from(!working);
                if depth > RESOLUTION_BITS || last_bisections == 0 {
                    return Err(self.unbounded(line, &from, working));
                }
            }
            let middle = divide(&from, &to);
            let halves = [
                self.crude(line, &from, &middle),
                self.crude(line, &middle, &to),
            ];
            let size_log2 = halves[0].log2().max(halves[1].log2()) + 1.0;
            let bits = size_log2 - sum.allowance();
            // Boxes on which the bound still falls fast say little about the integrand.
            let settled = crude.is_finite() && crude.log2() - size_log2 < 12.0 + bits / 8.0;
            let radians = (self.weight.frequency_log2() + length_log2 - 1.0).exp2();
            // Long rules at high precision take longer to make than to use.
            let affordable = 16.0 + 0.42 * bits + 0.6 * radians.min(bits + 16.0).min(300.0);
            let ellipse = (settled && radians < 2.0 * affordable)
                .then(|| self.best_ellipse(line, &from, &to, sum))
                .flatten()
                .filter(|ellipse| ellipse.points(sum.allowance()) <= affordable);
            if let Some(ellipse) = ellipse {
                let position_bits = depth.max(0.0) + (1.0 + radians).log2();
                let cost = self.cost();
                let panel = Panel {
                    from: &from,
                    to: &to,
                    ellipse,
                    size_log2,
                    position_bits,
                    cost,
                };
                sum.add_panel(&panel, &crude, |t| {
                    let value = self.value(line.point(t.into()));
                    match line {
                        Line::Axis => value.re() * sign,
                        Line::Vertical(_) => value.im() * -sign,
                    }
                })?;
            } else if let Some(parts) = self.branches(line, &from, &to, &crude, sum) {
                for (from, to, branch) in &parts {
                    let (start, end) = if sign > 0 { (from, to) } else { (to, from) };
                    match branch {
                        Some(model) => Integrand::new(model, self.weight, self.anchor)
                            .integrate(line, start, end, sum)?,
                        None if from < to => sum.add_bound(&self.crude(line, from, to)),
                        None => {}
                    }
                }
            } else {
                self.require_real(line, &middle)?;
                let [left, right] = halves;
                pending.extend([(middle.clone(), to, right), (from, middle, left)]);
            }
        }
        Ok(())
    }

    /// Cuts a panel on the axis at a kink or jump of the model, into parts with one switch fewer.
    fn branches(
        &self,
        line: Line,
        from: &Rational,
        to: &Rational,
        crude: &Ball,
        sum: &mut Sum,
    ) -> Option<Vec<Part<'a>>> {
        let switch = self
            .model
            .switch()
            .filter(|_| matches!(line, Line::Axis) && crude.is_finite())?;
        sum.spend(20.0 * self.cost());
        let width_log2 = log2(&Rational::from(to - from)) + sum.allowance() - crude.log2() - 1.0;
        switch.resolve(from, to, width_log2)
    }

    /// A formula with real constants that is not real at a point lies on a cut there.
    fn require_real(&self, line: Line, t: &Rational) -> Result<(), Failure> {
        if matches!(line, Line::Axis) && self.model.program.has_real_constants() {
            let v = CBall::from(rough(t));
            if !self
                .model
                .program
                .value(std::slice::from_ref(&v))
                .im()
                .contains_zero()
            {
                let r = self.distance(&v).re().to_f64();
                return Err(Failure::NoDensity(format!(
                    "the formula is not real at r = {r:.6}"
                )));
            }
        }
        Ok(())
    }

    fn unbounded(&self, line: Line, t: &Rational, working: bool) -> Failure {
        let r = self.distance(&line.point(rough(t).into())).re().to_f64();
        let cause = if working { "" } else { " within the budget" };
        Failure::Unbounded(format!(
            "the formula could not be bounded near r = {r:.6}{cause}"
        ))
    }
}
