//! Lifts the path off the real axis, to where the wave has died away.
//!
//! The new path is the outline of a row of columns that stand on the axis. The model is proved
//! analytic on each, so the integral is unchanged. A column is either so tall that its top is
//! negligible, or has no height: the path comes down to the axis to pass a pole, a cut or a kink.

use std::f64::consts::LN_2;

use rug::Rational;

use super::Failure;
use super::analysis::damping;
use super::scale::{ROUGH, divide, exp2, log2, rough};
use super::segment::{Integrand, Line};
use super::sum::Sum;
use super::weight::Fall;
use crate::arith::{Ball, CBall};
use crate::formula::local::Majorant;

struct Column {
    from: Rational,
    to: Rational,
    /// Negative below the axis.
    height: Rational,
    /// A negligible bound on the integral along the top, if there is one.
    top: Option<Ball>,
}

/// The corner from which the path leaves for infinity.
pub(super) struct Exit {
    pub(super) x: Rational,
    pub(super) height: Rational,
}

/// An integrand whose weight falls exponentially on one side of the axis.
pub(super) struct Lift<'a> {
    pub(super) integrand: &'a Integrand<'a>,
    pub(super) fall: Fall,
    /// Following the axis for this many radians costs about as much as leaving it.
    pub(super) detour: f64,
}

impl Lift<'_> {
    /// Adds the integral from the real point `from` to the exit.
    pub(super) fn integrate(
        &self,
        from: &Rational,
        exit: &Exit,
        sum: &mut Sum,
    ) -> Result<(), Failure> {
        let mut height = Rational::new();
        for column in self.columns(from, &exit.x, sum) {
            self.integrand
                .integrate(Line::Vertical(&column.from), &height, &column.height, sum)?;
            match column.top {
                Some(bound) => sum.total = sum.total.add_error(&bound),
                None => self
                    .integrand
                    .integrate(Line::Axis, &column.from, &column.to, sum)?,
            }
            height = column.height;
        }
        self.integrand
            .integrate(Line::Vertical(&exit.x), &height, &exit.height, sum)
    }

    fn radians(&self, from: &Rational, to: &Rational) -> f64 {
        (self.fall.rate.log2() + log2(&Rational::from(to - from))).exp2()
    }

    fn columns(&self, from: &Rational, to: &Rational, sum: &mut Sum) -> Vec<Column> {
        let mut columns: Vec<Column> = Vec::new();
        let mut pending = vec![(from.clone(), to.clone())];
        pending.retain(|(from, to)| from < to);
        while let Some((from, to)) = pending.pop() {
            let working = sum.spend(8.0 * self.integrand.cost());
            let previous = columns.last().map(|column| &column.height);
            if let Some((height, top)) = self.raise(&from, &to, previous, sum) {
                sum.add_bound(&Ball::zero(ROUGH));
                columns.push(Column {
                    from,
                    to,
                    height,
                    top: Some(top),
                });
            } else if working && self.radians(&from, &to) > self.detour / 4.0 {
                let middle = divide(&from, &to);
                pending.extend([(middle.clone(), to), (from, middle)]);
            } else {
                columns.push(Column {
                    from,
                    to,
                    height: Rational::new(),
                    top: None,
                });
            }
        }
        self.flatten(columns)
    }

    /// Returns to the axis the raised runs too short to pay for their sides, and joins its parts.
    fn flatten(&self, mut columns: Vec<Column>) -> Vec<Column> {
        for run in columns.chunk_by_mut(|a, b| a.height.is_zero() == b.height.is_zero()) {
            let short = self.radians(&run[0].from, &run[run.len() - 1].to) < self.detour;
            for column in run
                .iter_mut()
                .filter(|column| short && !column.height.is_zero())
            {
                (column.height, column.top) = (Rational::new(), None);
            }
        }
        columns.dedup_by(|next, joined| {
            let flat = next.top.is_none() && joined.top.is_none();
            if flat {
                joined.to.clone_from(&next.to);
            }
            flat
        });
        columns
    }

    /// A height at which the column is analytic and its top negligible, with the top's bound.
    fn raise(
        &self,
        from: &Rational,
        to: &Rational,
        previous: Option<&Rational>,
        sum: &Sum,
    ) -> Option<(Rational, Ball)> {
        let prec = Line::Axis.resolving(from, to);
        let base = Ball::between(from, to, prec);
        let length = rough(&Rational::from(to - from));
        let mut height = Rational::new();
        let mut top = self.integrand.crude(Line::Axis, from, to);
        let mut halvings = 0.0;
        for _ in 0..4 {
            if sum.is_negligible(&top) || !top.is_finite() {
                break;
            }
            let excess = top.log2() - sum.allowance();
            if halvings > 0.0 && excess > halvings {
                return None;
            }
            halvings += 1.25 * excess + 8.0;
            let needed = (halvings * LN_2).log2() - self.fall.rate.log2();
            height = match previous {
                Some(level) if (needed..needed + 0.5).contains(&log2(level)) => level.clone(),
                _ => exp2(needed) * self.fall.side,
            };
            // Taller sides would run beside the imaginary axis, where singular points are common.
            if needed > log2(from) + 2.0 {
                return None;
            }
            let rise = Ball::between(&Rational::new(), &height, prec);
            let model = self
                .integrand
                .model_bound(CBall::from_parts(base.clone(), rise))?;
            let edge = CBall::from_parts(base.clone(), Ball::from_rational(&height, prec));
            top = self.integrand.weight.bound(&edge) * model * &length;
        }
        sum.is_negligible(&top).then_some((height, top))
    }

    /// Chooses an exit beyond `from` and adds the ray from it, which is negligible. The majorant
    /// holds between the axis and the ray's direction, whose slope is `slope` ≤ 1.
    pub(super) fn leave(
        &self,
        from: &Rational,
        majorant: &Majorant,
        slope: &Rational,
        sum: &mut Sum,
    ) -> Option<Exit> {
        let nearest = from.clone().max(majorant.radius.clone().recip());
        let mut halvings: f64 = 16.0;
        for _ in 0..64 {
            let height = exp2((halvings * LN_2).log2() - self.fall.rate.log2());
            let x = nearest.clone().max(Rational::from(&height / slope));
            let bound = self.ray(&x, &height, majorant, slope);
            if sum.is_negligible(&bound) {
                sum.add_bound(&bound);
                return Some(Exit {
                    x,
                    height: height * self.fall.side,
                });
            }
            let excess = if bound.is_finite() {
                bound.log2() - sum.allowance()
            } else {
                halvings
            };
            halvings += 1.25 * excess + 8.0;
        }
        None
    }

    /// Upper bound along z = x + t ± i(y + slope·t), t ≥ 0. There x ≤ |z| ≤ x + y + 2t and
    /// |dz| ≤ 2dt, and for q ≥ 0, |z|^q ≤ (x + y)^q·exp(2qt/(x + y)).
    fn ray(&self, x: &Rational, y: &Rational, majorant: &Majorant, slope: &Rational) -> Ball {
        let (near, far) = (rough(x), rough(&Rational::from(x + y)));
        let (scale, growth) = self.integrand.weight.far(&near);
        let mut total = Ball::zero(ROUGH);
        for term in &majorant.terms {
            let power = Rational::from(&growth - &term.power);
            let mut rate = &self.fall.rate * rough(slope);
            let size = if power.is_positive() {
                rate -= rough(&power) * 2 / &far;
                far.pow_rational(&power)
            } else {
                near.pow_rational(&power)
            };
            if !rate.is_positive() {
                return Ball::indeterminate(ROUGH);
            }

            total += size * damping(term, &near) * &term.scale / rate;
        }
        total * scale * 2 * (-(&self.fall.rate * rough(y))).exp()
    }
}
