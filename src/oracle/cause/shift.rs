//! Mistakes that add a constant to the values, or change the nugget.

use super::constant::Constant;
use super::{Case, Cause, CauseKind, Clue};
use crate::arith::Ball;
use crate::formula::{Axis, Profile, evaluate};
use crate::oracle::reference::{Effort, PREC, Quantity};
use crate::oracle::text::rounded;
use crate::oracle::tolerance::{Agreement, is_origin};

/// Where a change to the values applies.
#[derive(Clone, Copy, PartialEq)]
enum Reach {
    Everywhere,
    BeyondOrigin,
}

impl Case<'_> {
    /// Whether the values are `factor` times the true ones, plus `shift`.
    fn is_affine(&self, factor: f64, shift: f64, reach: Reach) -> bool {
        self.is_explained(1, &|points, effort| {
            let effort = Effort {
                width: effort.width / factor.abs(),
                ..effort
            };
            let changed = |(value, at): (Ball, &Vec<f64>)| match reach {
                Reach::BeyondOrigin if is_origin(at) => value,
                _ => value * Ball::from_f64(factor, PREC) + Ball::from_f64(shift, PREC),
            };
            let values = self.reference.enclose(points, effort).into_iter();
            values.zip(points).map(changed).collect()
        })
    }

    /// The most precise of the estimates that single rows give, with its spread.
    fn best(&self, reach: Reach, estimate: impl Fn(&Clue) -> [f64; 2]) -> Option<[f64; 2]> {
        let counts = |clue: &&Clue| reach == Reach::Everywhere || !clue.row.is_origin();
        let estimates = self.clues.iter().filter(counts).map(estimate);
        let usable = estimates.filter(|own| own.iter().all(|x| x.is_normal()));
        usable.min_by(|a, b| a[1].total_cmp(&b[1]))
    }

    /// The formula's limit at lag 0, where it is a function of r alone.
    fn limit_at_origin(&self) -> Option<f64> {
        let function = self.reference.function.as_ref()?;
        (self.reference.axes == [Axis::Distance]).then_some(())?;
        let profile = Profile::new(&function.field.expr).ok()?;
        Some(evaluate(profile.sill()?, PREC).re().to_f64())
    }

    /// A difference at lag 0 alone.
    pub(super) fn nugget(&self) -> Option<Cause> {
        let own = self.reference;
        own.function.as_ref()?;
        let mut rows = self.rows.iter().zip(self.findings);
        let (row, finding) = rows.clone().find(|(row, _)| row.is_origin())?;
        let is_alike = rows.all(|(other, finding)| match other.is_origin() {
            true => other.value == row.value,
            false => finding.agreement == Agreement::Match,
        });
        (is_alike && self.has_enough(1)).then_some(())?;
        let excess = row.value - finding.truth.to_f64();
        let beyond = self.limit_at_origin().map(|limit| row.value - limit);
        let is_limit = beyond.is_some_and(|gap| gap.abs() <= finding.allowed);
        let size = Constant::fitted(excess.abs(), finding.allowed);
        let explanation = match own.quantity {
            Quantity::Variogram if is_limit => {
                format!("The value at lag 0 is the nugget of {size}, where a variogram is 0.")
            }
            Quantity::Variogram => return None,
            _ if is_limit => format!("The nugget of {size} is missing at lag 0."),
            _ if excess > 0.0 => format!("A nugget of {size} is added at lag 0."),
            _ if beyond? > 0.0 => format!("The nugget is too small by {size}."),
            _ => return None,
        };
        Some(CauseKind::Nugget.because(Some(excess), explanation))
    }

    pub(super) fn offset(&self) -> Option<Cause> {
        let quantity = self.reference.quantity;
        let reaches: &[Reach] = match quantity {
            Quantity::Density => &[Reach::Everywhere],
            Quantity::Covariance => &[Reach::Everywhere, Reach::BeyondOrigin],
            Quantity::Variogram => &[Reach::BeyondOrigin, Reach::Everywhere],
        };
        let shifted = |reach: &Reach| {
            let [shift, spread] =
                self.best(*reach, |clue| [clue.row.value - clue.truth, clue.spread])?;
            let short = Constant::fitted(shift, spread).shortened();
            let fits = |shift: &f64| self.is_affine(1.0, *shift, *reach);
            Some((*reach, [short, shift].into_iter().find(fits)?, spread))
        };
        let Some((reach, shift, spread)) = reaches.iter().find_map(shifted) else {
            return self.nugget_share();
        };
        let size = Constant::fitted(shift.abs(), spread);
        let side = if shift > 0.0 { "high" } else { "low" };
        let (kind, place, meaning) = match (quantity, reach) {
            (Quantity::Variogram, Reach::BeyondOrigin) if shift > 0.0 => {
                (CauseKind::Nugget, "every lag but 0", ": a nugget is added")
            }
            (Quantity::Variogram, Reach::BeyondOrigin) => (
                CauseKind::Nugget,
                "every lag but 0",
                ": a nugget is missing",
            ),
            (_, Reach::BeyondOrigin) => (CauseKind::Offset, "every lag but 0", ""),
            (_, Reach::Everywhere) => (CauseKind::Offset, "every point", ""),
        };
        let explanation = format!("The values are too {side} by {size} at {place}{meaning}.");
        Some(kind.because(Some(shift), explanation))
    }

    /// A nugget that takes its share of the same variance.
    fn nugget_share(&self) -> Option<Cause> {
        let [ratio, _] = self.best(Reach::BeyondOrigin, |clue| {
            [clue.row.value / clue.truth, clue.spread / clue.truth.abs()]
        })?;
        let is_plausible = self.reference.quantity == Quantity::Covariance && ratio > 0.0;
        (is_plausible && self.is_affine(ratio, 0.0, Reach::BeyondOrigin)).then(|| {
            let explanation = format!(
                "The values are the true ones times {} at every lag but 0: the nugget has another share of the variance.",
                rounded(ratio, 6)
            );
            CauseKind::Nugget.because(Some(ratio), explanation)
        })
    }
}
