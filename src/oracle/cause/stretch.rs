//! Mistakes that rescale the distance, by a constant that is fitted to a sample of the rows.

use super::constant::Constant;
use super::{Case, Cause, CauseKind};
use crate::arith::Ball;
use crate::formula::{Axis, Func, Node, evaluate};
use crate::oracle::reference::{Effort, PREC, Quantity};
use crate::oracle::text::rounded;

/// The scan covers 2^±this, which holds a range mistaken for its inverse.
const OCTAVES: f64 = 24.0;
const DENSITY_OCTAVES: f64 = 12.0;
/// The best dips of the scan that are followed.
const STARTS: usize = 3;
const ZOOMS: usize = 4;
const NEWTON_STEPS: usize = 4;
/// In log₂ of the stretch, for a derivative.
const NUDGE: f64 = 1e-6;

/// The values are `factor` times the model's at `stretch`·r^`power`.
#[derive(Clone, Copy)]
struct Shape {
    power: f64,
    has_factor: bool,
}

/// Estimates, each with its spread.
struct Fit {
    stretch: [f64; 2],
    factor: [f64; 2],
}

impl Case<'_> {
    /// Whether a part of the argument lies in space, or is the only one.
    fn is_stretched(&self, axis: Axis) -> bool {
        axis != Axis::Time || self.reference.axes.len() == 1
    }

    /// The points at which the true quantity is taken, and the factor that it then gets.
    fn warp(&self, points: &[Vec<f64>], stretch: f64, power: f64) -> (Vec<Vec<f64>>, Ball) {
        let own = self.reference;
        let is_density = own.quantity == Quantity::Density;
        let part = |(axis, x): (&Axis, &f64)| match () {
            _ if !self.is_stretched(*axis) => *x,
            _ if is_density => x / stretch,
            _ => stretch * x.abs().powf(power).copysign(*x),
        };
        let moved = |at: &Vec<f64>| own.axes.iter().zip(at).map(part).collect();
        let width = |axis: &Axis| match axis {
            _ if !is_density || !self.is_stretched(*axis) => 0,
            Axis::Distance => i64::from(own.field.dim),
            _ => 1,
        };
        let volume = Ball::from_f64(stretch, PREC).powi(-own.axes.iter().map(width).sum::<i64>());
        (points.iter().map(moved).collect(), volume)
    }

    /// The quantity for the model at `stretch`·r^`power`. For a density the power is 1.
    pub(super) fn warped(
        &self,
        points: &[Vec<f64>],
        stretch: f64,
        power: f64,
        effort: Effort,
    ) -> Vec<Ball> {
        let (moved, volume) = self.warp(points, stretch, power);
        let width = effort.width / volume.to_f64();
        let values = self.reference.enclose(&moved, Effort { width, ..effort });
        values.into_iter().map(|value| value * &volume).collect()
    }

    /// The model at the sample, for each log₂ of a stretch, in one call.
    fn trials(&self, logs: &[f64], shape: Shape, digits: u32) -> Vec<Vec<f64>> {
        let points: Vec<_> = self.sample.iter().map(|own| own.row.at.clone()).collect();
        let warp = |log: &f64| self.warp(&points, log.exp2(), shape.power);
        let (moved, volumes): (Vec<_>, Vec<_>) = logs.iter().map(warp).unzip();
        let peak = (self.clues.iter()).fold(0.0, |peak, own| own.truth.abs().max(peak));
        let effort = Effort {
            digits,
            width: 1e-20 * peak + f64::MIN_POSITIVE,
            ..self.judge.effort()
        };
        let values = self.reference.enclose(&moved.concat(), effort);
        let scaled = |(values, volume): (&[Ball], Ball)| {
            values.iter().map(|own| (own * &volume).to_f64()).collect()
        };
        values
            .chunks(points.len())
            .zip(volumes)
            .map(scaled)
            .collect()
    }

    /// The factor at the largest value of the sample, or 1.
    fn rough_factor(&self, model: &[f64], shape: Shape) -> f64 {
        let pairs = self.sample.iter().map(|own| own.row.value).zip(model);
        let largest = pairs.max_by(|a, b| a.0.abs().total_cmp(&b.0.abs()));
        (largest.filter(|_| shape.has_factor)).map_or(1.0, |(value, own)| value / own)
    }

    /// Each row adds at most 1, so a steep tail does not hide the dip.
    fn misfits(&self, logs: &[f64], shape: Shape) -> Vec<f64> {
        let misfit = |model: Vec<f64>| {
            let factor = self.rough_factor(&model, shape);
            let rows = self.sample.iter().zip(model).map(|(clue, own)| {
                let (value, own) = (clue.row.value, factor * own);
                ((value - own) / (value.abs() + own.abs())).abs().min(1.0)
            });
            rows.sum()
        };
        self.trials(logs, shape, 6)
            .into_iter()
            .map(misfit)
            .collect()
    }

    /// log₂ of the stretches at which the sample nearly fits, the best first.
    fn starts(&self, shape: Shape) -> Vec<f64> {
        // Waves make narrow dips, and a density may need quadrature at each point.
        let (octaves, step) = match self.reference.quantity {
            Quantity::Density => (DENSITY_OCTAVES, 0.25),
            _ => (OCTAVES, 1.0 / 32.0),
        };
        let count = (octaves / step) as i32;
        let logs: Vec<f64> = (-count..=count).map(|k| f64::from(k) * step).collect();
        let misfits = self.misfits(&logs, shape);
        let is_dip = |k: &usize| misfits[*k] < misfits[k - 1] && misfits[*k] <= misfits[k + 1];
        let mut dips: Vec<usize> = (1..logs.len() - 1).filter(is_dip).collect();
        dips.sort_by(|a, b| misfits[*a].total_cmp(&misfits[*b]));
        let zoomed = |k: usize| {
            (1..=ZOOMS as i32).fold(logs[k], |centre, zoom| {
                let near = |j: i32| centre + f64::from(j) * step / 4f64.powi(zoom);
                let logs: Vec<f64> = (-3..=3).map(near).collect();
                let tried = self.misfits(&logs, shape).into_iter().zip(logs);
                let best = tried.min_by(|a, b| a.0.total_cmp(&b.0));
                best.map_or(centre, |(_, log)| log)
            })
        };
        dips.into_iter().take(STARTS).map(zoomed).collect()
    }

    /// Gauss and Newton's steps, with each row weighted by its tolerance.
    fn polished(&self, mut log: f64, shape: Shape) -> Option<Fit> {
        let (mut factor, mut spreads) = (None, [0.0; 2]);
        for _ in 0..NEWTON_STEPS {
            let models = self.trials(&[log, log + NUDGE], shape, 17);
            let scale = factor.unwrap_or_else(|| self.rough_factor(&models[0], shape));
            let [mut ss, mut sf, mut ff, mut se, mut fe] = [0.0; 5];
            for (k, clue) in self.sample.iter().enumerate() {
                let [here, beside] = [0, 1].map(|side| scale * models[side][k] / clue.spread);
                let (slope, error) = ((beside - here) / NUDGE, clue.row.value / clue.spread - here);
                [ss, sf, ff] = [ss + slope * slope, sf + slope * here, ff + here * here];
                [se, fe] = [se + slope * error, fe + here * error];
            }
            if !shape.has_factor {
                [sf, ff, fe] = [0.0, 1.0, 0.0];
            }
            let determinant = ss * ff - sf * sf;
            log += (se * ff - fe * sf) / determinant;
            factor = Some(scale * (1.0 + (fe * ss - se * sf) / determinant));
            spreads = [ff, ss].map(|other| (self.sample.len() as f64 * other / determinant).sqrt());
            (log.abs() < 2.0 * OCTAVES).then_some(())?;
        }
        let (stretch, factor) = (log.exp2(), factor.filter(|own| own.is_normal())?);
        Some(Fit {
            stretch: [stretch, stretch * spreads[0]],
            factor: [factor, factor.abs() * spreads[1]],
        })
    }

    pub(super) fn rescaling(&self) -> Option<Cause> {
        let powers: &[f64] = match self.reference.quantity {
            Quantity::Density => &[1.0],
            _ => &[1.0, 2.0, 0.5],
        };
        let plain = powers.iter().map(|power| (*power, false));
        let mut shapes = plain.chain([(1.0, true)]);
        shapes.find_map(|(power, has_factor)| {
            let shape = Shape { power, has_factor };
            (self.has_enough(1 + usize::from(has_factor)) && !self.is_late()).then_some(())?;
            let starts = self.starts(shape).into_iter();
            let mut fits = starts.filter_map(|log| self.polished(log, shape));
            fits.find_map(|fit| self.confirmed(&fit, shape))
        })
    }

    fn confirmed(&self, fit: &Fit, shape: Shape) -> Option<Cause> {
        let dim = self.reference.field.width();
        let factors: Vec<Constant> = match shape.has_factor {
            true => Constant::guesses(fit.factor[0], fit.factor[1], dim).collect(),
            false => vec![Constant::fitted(1.0, 0.0)],
        };
        let stretches = Constant::guesses(fit.stretch[0], fit.stretch[1], 0);
        let mut pairs = stretches.flat_map(|own| factors.iter().map(move |by| (own.clone(), by)));
        let (stretch, factor) = pairs.find(|(stretch, factor)| {
            self.is_explained(1 + usize::from(shape.has_factor), &|points, effort| {
                let width = effort.width / factor.value.abs();
                let effort = Effort { width, ..effort };
                let values = self.warped(points, stretch.value, shape.power, effort);
                let times = |value: Ball| value * Ball::from_f64(factor.value, PREC);
                values.into_iter().map(times).collect()
            })
        })?;
        if shape.power != 1.0 {
            return Some(Cause {
                constant: Some(stretch.value),
                ..self.power_cause(shape.power, &format!("{}·", stretch.symbol()))
            });
        }
        let mut explanation = format!(
            "The values are those of the model with the distance multiplied by {stretch}.{}",
            self.meaning_of_stretch(fit.stretch)
        );
        if shape.has_factor {
            let curve =
                |points: &[Vec<f64>], effort| self.warped(points, stretch.value, 1.0, effort);
            let meaning = self.meaning_of_factor(factor.value, fit.factor[1], &curve);
            explanation += &format!(" They also have the factor {factor}.{meaning}");
        }
        Some(CauseKind::RescaledDistance.because(Some(stretch.value), explanation))
    }

    pub(super) fn power_cause(&self, power: f64, stretch: &str) -> Cause {
        let explanation = match power > 1.0 {
            true => format!(
                "The values are those of the model at {stretch}r²: the squared distance stands for the distance."
            ),
            false => format!(
                "The values are those of the model at {stretch}√r: the distance stands for its square."
            ),
        };
        CauseKind::SquaredDistance.because(None, explanation)
    }

    /// The order of a Matérn model. One of half an odd number is written out as a polynomial.
    fn may_have_order(&self, order: f64) -> bool {
        let mut orders = Vec::new();
        self.reference.field.expr.visit(&mut |part| {
            if let Node::Call(Func::BesselK, args) = part.node() {
                orders.push(evaluate(&args[0], PREC).re().to_f64());
            }
        });
        let is_named = (self.reference.formula.text().to_lowercase()).contains("matern");
        let half_odd = (is_named && orders.is_empty()).then(|| order.floor() + 0.5);
        let mut known = orders.into_iter().chain(half_odd);
        known.any(|own| (own - order).abs() < 1e-4 * order)
    }

    /// The usual source of this stretch, as a sentence after a space.
    fn meaning_of_stretch(&self, [stretch, spread]: [f64; 2]) -> String {
        let (larger, verb) = match stretch > 1.0 {
            true => (stretch, "is"),
            false => (stretch.recip(), "undoes"),
        };
        let is = |known: f64| (known / larger - 1.0).abs() <= spread / stretch;
        let matern = [(2.0, "√(2ν)"), (1.0, "√ν"), (4.0, "2√ν")]
            .into_iter()
            .map(|(multiple, name)| (larger * larger / multiple, name))
            .find(|(order, _)| self.may_have_order(*order));
        let is_density = self.reference.quantity == Quantity::Density;
        match matern {
            Some((order, name)) => format!(
                " That {verb} {name} for ν = {}, by which some packages scale a Matérn model.",
                rounded(order, 4)
            ),
            None if is_density && is(std::f64::consts::TAU) => {
                " Frequencies in cycles and in radians are mixed.".into()
            }
            None => String::new(),
        }
    }
}
