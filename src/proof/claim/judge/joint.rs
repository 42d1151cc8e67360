//! A formula in several frequencies, beside the density of a model in more than r.

use super::Judgement;
use crate::Enclosure;
use crate::arith::{Ball, CBall};
use crate::budget::Budget;
use crate::formula::{Axis, Program, Symbol, evaluate};
use crate::proof::claim::{Assertion, Exact, Instance};
use crate::spectrum::Accuracy;
use crate::spectrum::separable::{Measure, frequency_of};

const PREC: u32 = 320;
/// The bits of the true density: over 33 digits.
const BITS: u32 = 112;
/// The formula is enclosed on a neighbourhood of radius 2^this.
const NEIGHBOURHOOD: i64 = -200;
const WORK: u64 = 400_000_000;

/// A formula's values on a neighbourhood of a frequency. A density is meant almost everywhere, so
/// its value at one frequency refutes nothing.
pub(super) fn around(formula: &Program, omega: &[Exact]) -> Ball {
    let radius = Ball::one(PREC).mul_2exp(NEIGHBOURHOOD);
    let near = |own: &Exact| CBall::from(evaluate(&own.0, PREC).re().add_error(&radius));
    let point: Vec<_> = omega.iter().map(near).collect();
    formula.value(&point).to_real()
}

pub(crate) struct JointDensity {
    measure: Measure,
    formula: Program,
}

impl JointDensity {
    /// The error is a clause that says why the two cannot be compared.
    pub(crate) fn new(
        assertion: &Assertion,
        instance: &Instance,
        density: &str,
    ) -> Result<Self, String> {
        let model = instance
            .subject(assertion)
            .and_then(|own| own.field(instance.dim()));
        let measure = Measure::new(&model.map_err(|error| error.message().to_string())?)
            .map_err(|_| "the model is not shown to be a Hermitian sum of separable terms with known transforms")?;
        if let Some(part) = measure.singular_parts().first() {
            return Err(format!(
                "the model's spectrum has {part}, which no density describes"
            ));
        }
        if measure.axes() != assertion.axes() {
            return Err(
                "a variable drops out of the model, or r stands beside a coordinate".into(),
            );
        }
        let frequencies: Vec<Symbol> = measure.axes().iter().copied().map(frequency_of).collect();
        let formula = instance.scope().function(density);
        let formula = formula.ok_or("the formula is not proved to be defined")?;
        Ok(Self {
            formula: Program::new(&formula, &frequencies),
            measure,
        })
    }

    /// The true density at a frequency, and the formula on a neighbourhood of it.
    pub(crate) fn at(&self, omega: &[Exact]) -> Option<(Ball, Ball)> {
        let axes = self.measure.axes();
        let fits = |(axis, Exact(own)): (&Axis, &Exact)| {
            own.sign()
                .is_some_and(|sign| sign.is_gt() || *axis != Axis::Distance)
        };
        (axes.len() == omega.len() && axes.iter().zip(omega).all(fits)).then_some(())?;
        let claimed = around(&self.formula, omega);
        claimed.is_finite().then_some(())?;
        let size = if claimed.contains_zero() {
            0.0
        } else {
            claimed.log2()
        };
        let accuracy = Accuracy {
            bits: BITS,
            radius_log2: size - f64::from(BITS),
        };
        let omega: Vec<_> = omega.iter().map(|own| own.0.clone()).collect();
        let found = self
            .measure
            .density(&omega, accuracy, &Budget::new(WORK, None));
        Some((found.ok()?, claimed))
    }

    /// A density's value at a jump is a mean of its limits. So if it is outside an interval that
    /// holds the formula on a whole neighbourhood, the two differ on an open set.
    pub(super) fn differs_at(&self, omega: &[Exact]) -> Judgement {
        let (found, claimed) = self
            .at(omega)
            .filter(|(a, b)| a.is_finite() && !a.overlaps(b))?;
        let each = self.measure.axes().iter().zip(omega);
        let place: Vec<String> = each
            .map(|(axis, own)| format!("{} = {}", frequency_of(*axis).name(), own.0))
            .collect();
        let [found, claimed] = [found, claimed].map(|own| Enclosure::with_any_exponent(&own));
        Some((
            false,
            format!(
                "the density at {} lies in {found:.12}, and the formula gives {}",
                place.join(", "),
                claimed.mid_decimal(10)
            ),
        ))
    }
}
