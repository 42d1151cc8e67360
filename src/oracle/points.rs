//! A model's own scales, and the points that they suggest. These are guesses, and prove nothing.

use std::time::Instant;

use super::reference::{Effort, Quantity, Reference};
use crate::Error;
use crate::arith::Ball;
use crate::audit;
use crate::formula::{Axis, Profile, Role, evaluate};

/// In units of the model's length. None is round, since r² and r agree at 1.
const PROBES: [f64; 5] = [0.0, 0.27, 0.53, 1.1, 2.1];
const SMALL_LAGS: [f64; 3] = [0.0013, 0.0047, 0.017];
/// Points lie a third of an octave apart from 2^-4 to 2^4 lengths, and then an octave apart.
const BODY: std::ops::RangeInclusive<i32> = -12..=12;
const TAIL: std::ops::RangeInclusive<i32> = 5..=16;
/// The tail ends this many points after the last that is above the floor.
const FADED_POINTS: usize = 2;
const MOST_KINKS: usize = 16;

/// The model's size, and what a reader should know of its values.
pub(super) struct Survey {
    /// The largest modulus at a few points around the model's own length.
    pub(super) size: f64,
    pub(super) notes: Vec<String>,
}

fn rough(width: f64, deadline: Option<Instant>) -> Effort {
    Effort {
        digits: 3,
        width,
        deadline,
    }
}

/// To three digits, so that a point can be retyped.
fn short(x: f64) -> f64 {
    format!("{x:.2e}").parse().unwrap_or(x)
}

impl Reference {
    /// A lag or frequency over which the quantity changes markedly.
    fn unit(&self, axis: Axis) -> f64 {
        let first_change = audit::scale(&self.field, axis, self.formula.role());
        let length = 4.0 * evaluate(&first_change, 64).re().to_f64();
        match self.quantity {
            Quantity::Density => length.recip(),
            _ => length,
        }
    }

    pub(super) fn survey(&self, deadline: Option<Instant>) -> Result<Survey, Error> {
        let units: Vec<f64> = self.axes.iter().map(|axis| self.unit(*axis)).collect();
        let probe = |step: f64| units.iter().map(|unit| short(unit * step)).collect();
        let effort = rough(f64::MIN_POSITIVE, deadline);
        let (values, mut notes) = self.explained(&PROBES.map(probe), effort)?;
        let is_converted = self.formula.role() == Role::Covariance && self.conversion.is_some();
        if is_converted && values.iter().any(Ball::is_negative) {
            return Err(Error::new(
                "the values are a variogram, and the formula is read as a covariance but rises above its value at 0; if it is a variogram, say so with --variogram or `into_variogram`",
            ));
        }
        // Of the transform's notes, the others are about these points alone.
        notes.retain(|note| note.contains("left out") || note.contains("leaves out"));
        let sizes = values.iter().filter(|value| value.is_finite());
        let size = sizes.fold(0.0, |size, own| own.abs_lower().to_f64().max(size));
        Ok(Survey {
            size: size.min(f64::MAX),
            notes,
        })
    }

    /// For a model of one variable: 0, small arguments, the body, each kink, and the tail until it
    /// has fallen below `floor`.
    pub(super) fn default_points(&self, floor: f64, deadline: Option<Instant>) -> Vec<f64> {
        let (axis, is_density) = (self.axes[0], self.quantity == Quantity::Density);
        let unit = self.unit(axis);
        let at = |octaves: f64| short(1.07 * unit * octaves.exp2());
        let mut points: Vec<f64> = BODY.map(|k| at(f64::from(k) / 3.0)).collect();

        let mut ends = vec![vec![0.0]];
        ends.extend(TAIL.map(|k| vec![at(k.into())]));
        let values = self.enclose(&ends, rough(floor, deadline));
        let is_large = |value: &Ball| value.abs_lower().to_f64() > floor;
        let large = values.iter().rposition(is_large).unwrap_or(0);
        points.extend(ends.iter().skip(1).take(large + FADED_POINTS).flatten());

        if is_density {
            points.push(at(-6.0));
        } else {
            points.extend(SMALL_LAGS.map(|step| short(unit * step)));
            points.extend(self.around_kinks(axis));
        }
        if axis != Axis::Distance {
            points.extend(points.clone().into_iter().map(|x| -x));
        }
        // The density of a model with long memory is infinite at 0.
        if !is_density || values[0].is_finite() {
            points.push(0.0);
        }
        points.retain(|x| x.is_finite());
        points.sort_by(f64::total_cmp);
        points.dedup();
        points
    }

    fn around_kinks(&self, axis: Axis) -> Vec<f64> {
        let margin = self.field.margin(axis);
        let Some(profile) = margin.and_then(|margin| Profile::new(&margin).ok()) else {
            return Vec::new();
        };
        let (mut points, is_continuous) = (Vec::new(), profile.is_continuous());
        for piece in profile.pieces.iter().skip(1).take(MOST_KINKS) {
            let exact = evaluate(&piece.from, 128).re();
            let kink = exact.to_f64();
            points.extend([0.5, 0.9, 0.999, 1.001, 1.1].map(|share| share * kink));
            // At a jump, the side on which the nearest f64 falls is a matter of chance.
            if is_continuous || (exact - Ball::from_f64(kink, 128)).is_zero() {
                points.push(kink);
            }
        }
        points
    }
}
