//! The rules that refute a function of the whole lag, as a covariance or as a variogram.
//!
//! A point or a lag is a list of decimals with commas between them: the coordinates in space, then
//! the time if the model has one. Those that are left out at the end are 0.

mod frequency;
mod sampled;
mod section;

#[cfg(test)]
mod tests;

use rug::Rational;
use serde::{Deserialize, Serialize};

use crate::arith::CBall;
use crate::formula::{Field, Role};
use crate::proof::checker::{Checked, Checker, ensure, need};
use crate::proof::refutation::{Decimals, Design, Refutation, rounded};
use crate::spectrum::separable::Mode;
use crate::{Enclosure, Witness};
pub(crate) use frequency::{is_free, measure_of};
pub(crate) use sampled::Sampled;
pub(crate) use section::{Section, Through};

/// Evidence that a model is invalid.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(tag = "rule", rename_all = "kebab-case", deny_unknown_fields)]
pub(crate) enum Counter {
    /// A weighted sum has negative variance.
    Points {
        points: Vec<String>,
        weights: String,
        /// The imaginary parts of the weights.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        imaginary: Option<String>,
    },
    /// The spectral measure is negative at these modes, one for each variable.
    Frequency { modes: Vec<Mode> },
    /// The model lacks its symmetry at this lag.
    Asymmetry { lag: String },
    /// A function of distance that comes from the model has a negative density.
    Section {
        section: Section,
        refutation: Refutation,
    },
}

impl From<&Design> for Counter {
    fn from(design: &Design) -> Self {
        let (points, weights) = design.written();
        let is_complex = !design.imaginary.iter().all(Rational::is_zero);
        let imaginary = is_complex.then(|| Decimals::write(&design.imaginary));
        Counter::Points {
            points,
            weights,
            imaginary,
        }
    }
}

impl Checker<'_> {
    /// Checks one refutation; gives its reason and its witness.
    pub(crate) fn counter(
        &mut self,
        model: &Field,
        role: Role,
        counter: &Counter,
    ) -> Checked<(String, Witness)> {
        self.spend(1)?;
        match counter {
            Counter::Points {
                points,
                weights,
                imaginary,
            } => {
                let mut design = Design::read(points, weights, model.width())?;
                if let Some(parts) = imaginary {
                    design.imaginary = Decimals::default().weights(parts, points.len())?;
                }
                self.weighted_sum(model, role, design)
            }
            Counter::Frequency { modes } => self.negative_part(model, role, modes),
            Counter::Asymmetry { lag } => {
                self.asymmetry(model, role, Decimals::default().point(lag, model.width())?)
            }
            Counter::Section {
                section,
                refutation,
            } => self.section(model, role, section, refutation),
        }
    }

    fn weighted_sum(
        &mut self,
        model: &Field,
        role: Role,
        design: Design,
    ) -> Checked<(String, Witness)> {
        let is_real = design.imaginary.is_empty();
        let sum = match role {
            Role::Covariance if is_real => "Σ a_i a_j C(x_i - x_j)",
            Role::Covariance => "Σ a_i conj(a_j) C(x_i - x_j)",
            Role::Variogram => {
                ensure(
                    is_real && design.sums_to_zero(),
                    "the weights for a variogram are real and sum to 0",
                )?;
                "Σ a_i = 0 and -Σ a_i a_j γ(x_i - x_j)"
            }
        };
        let variance =
            design.negative_variance(&Sampled::new(model, role, self.budget), self.budget)?;
        self.say(format!(
            "{sum} = {} < 0 for the points x and weights a of the witness.",
            rounded(&variance)
        ));
        Ok(design.into_witness(&variance, model.dim, model.has_time()))
    }

    fn asymmetry(
        &mut self,
        model: &Field,
        role: Role,
        mut lag: Vec<Rational>,
    ) -> Checked<(String, Witness)> {
        let values = need(
            Sampled::new(model, role, self.budget).asymmetry(&lag),
            "the model is not proved to lack its symmetry at this lag",
        )?;
        let (rule, reason) = match role {
            Role::Covariance if values.iter().all(CBall::is_real) => (
                "A real covariance has C(-h) = C(h)",
                "The model is not even: its values at two opposite lags differ.",
            ),
            Role::Covariance => (
                "A covariance has C(-h) = conj C(h)",
                "The model is not Hermitian: its values at two opposite lags are not conjugate.",
            ),
            Role::Variogram => (
                "A variogram is real and has γ(-h) = γ(h)",
                "The model is not even and real, as a variogram is.",
            ),
        };
        self.say(format!("{rule}, which fails at the lag h of the witness."));
        lag.resize(model.width() as usize, Rational::new());
        let [value, opposite] =
            values.map(|z| [z.re(), z.im()].map(|part| Enclosure::with_any_exponent(&part)));
        let has_time = model.has_time();
        Ok((
            reason.into(),
            Witness::Asymmetry {
                lag,
                has_time,
                value,
                opposite,
            },
        ))
    }
}
