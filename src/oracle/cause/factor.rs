//! Mistakes that multiply the values by a constant, alone or on top of another convention.

use super::constant::Constant;
use super::swapped::{RADIAL, described};
use super::{Case, Cause, CauseKind};
use crate::Convention;
use crate::arith::Ball;
use crate::formula::evaluate;
use crate::oracle::reference::{Effort, PREC, Quantity, Reference};
use crate::oracle::tolerance::Curve;

struct Factor {
    constant: Constant,
    /// Its usual sources, each as a sentence after a space.
    meaning: String,
}

impl Factor {
    /// Whether a slip would give it. A power of π points to the convention instead.
    fn is_plain(&self) -> bool {
        !self.meaning.is_empty() || self.constant.is_algebraic()
    }

    fn cause(&self, kind: CauseKind, subject: &str) -> Cause {
        let Self { constant, meaning } = self;
        let explanation = format!("The values are {subject} times {constant}.{meaning}");
        kind.because(Some(constant.value), explanation)
    }
}

impl Case<'_> {
    pub(super) fn factors(&self) -> Vec<Cause> {
        let own = self.factor_on(&|points, effort| self.reference.enclose(points, effort));
        let mut causes = Vec::from_iter(
            own.iter()
                .map(|own| own.cause(CauseKind::Factor, "the true ones")),
        );
        if self.reference.quantity != Quantity::Density || own.is_some_and(|own| own.is_plain()) {
            return causes;
        }
        let others = self
            .other_conventions()
            .filter_map(|other| Some((other, self.factor_in(other)?)));
        let (mut likely, unlikely): (Vec<_>, Vec<_>) = others.partition(|(_, own)| own.is_plain());
        if causes.is_empty() && likely.is_empty() {
            likely.extend(unlikely.into_iter().next());
        }
        causes.extend(likely.into_iter().map(|(other, factor)| Cause {
            convention: Some(other),
            ..factor.cause(
                CauseKind::Factor,
                &format!("the density in {},", described(other)),
            )
        }));
        if causes.is_empty() && self.has_radial_density() {
            let radial = self.factor_on(&|points, effort| self.radial(points, effort));
            causes.extend(
                radial.map(|own| own.cause(CauseKind::RadialDensity, &format!("{RADIAL},"))),
            );
        }
        causes
    }

    fn factor_in(&self, convention: Convention) -> Option<Factor> {
        let own = self.reference;
        let other = Reference::new(&own.formula, own.field.dim, own.quantity, convention).ok()?;
        self.factor_on(&|points, effort| other.enclose(points, effort))
    }

    /// The constant by which every value is a multiple of `curve`.
    fn factor_on(&self, curve: Curve) -> Option<Factor> {
        let points: Vec<_> = self.sample.iter().map(|own| own.row.at.clone()).collect();
        let fine = Effort {
            digits: 17,
            width: f64::MIN_POSITIVE,
            ..self.judge.effort()
        };
        let ratios = self
            .sample
            .iter()
            .zip(curve(&points, fine))
            .map(|(clue, base)| {
                [
                    clue.row.value / base.to_f64(),
                    clue.spread / base.to_f64().abs(),
                ]
            });
        let usable = ratios.filter(|own| own.iter().all(|x| x.is_normal()));
        let [ratio, spread] =
            usable.min_by(|a, b| (a[1] / a[0].abs()).total_cmp(&(b[1] / b[0].abs())))?;
        let constant =
            Constant::guesses(ratio, spread, self.reference.field.width()).find(|own| {
                self.is_explained(1, &|points, effort| {
                    let width = effort.width / own.value.abs();
                    let values = curve(points, Effort { width, ..effort }).into_iter();
                    values
                        .map(|value| value * Ball::from_f64(own.value, PREC))
                        .collect()
                })
            })?;
        Some(Factor {
            meaning: self.meaning_of_factor(constant.value, spread, curve),
            constant,
        })
    }

    /// C(0), or the sill of a variogram.
    fn variance(&self) -> Option<f64> {
        let own = self.reference;
        let covariance = Reference::new(
            &own.formula,
            own.field.dim,
            Quantity::Covariance,
            own.convention,
        );
        let origin = covariance.ok()?.function?.origin?;
        Some(evaluate(&origin, PREC).re().to_f64())
    }

    /// The usual sources of this factor on `curve`, each as a sentence after a space.
    pub(super) fn meaning_of_factor(&self, factor: f64, spread: f64, curve: Curve) -> String {
        let own = self.reference;
        let variance = self.variance().filter(|variance| *variance != 1.0);
        let peak = (own.quantity == Quantity::Density)
            .then(|| curve(&[vec![0.0; own.axes.len()]], self.judge.effort())[0].to_f64());
        let is_variogram = own.quantity == Quantity::Variogram;
        let one_sided = peak.filter(|_| own.field.dim == 1).map(|_| 2.0);
        let meanings = [
            (
                variance.map(f64::recip),
                "That is 1/C(0): they belong to the correlation.",
            ),
            (
                variance,
                "That is C(0): the variance is squared, or applied twice.",
            ),
            (
                variance.map(|variance| variance.sqrt().recip()),
                "That is 1/√C(0): the standard deviation stands for the variance.",
            ),
            (
                peak.map(f64::recip),
                "That is 1/f(0): they are normalised to 1 at frequency 0.",
            ),
            (one_sided, "A one-sided spectrum has that factor."),
            (
                is_variogram.then_some(2.0),
                "They are 2γ, and not the semivariogram γ.",
            ),
        ];
        let holds = |known: f64| (known - factor).abs() <= spread;
        let meanings = meanings.iter().filter(|own| own.0.is_some_and(holds));
        meanings.map(|(_, meaning)| format!(" {meaning}")).collect()
    }
}
