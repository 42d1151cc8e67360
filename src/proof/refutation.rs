//! The rules that refute a model.

use rug::Rational;
use serde::{Deserialize, Serialize};

use super::checker::{Checked, Checker, ensure, need};
use super::{Dim, Theorem};
use crate::Enclosure;
use crate::arith::Ball;
use crate::budget::Budget;
use crate::formula::{Expr, Profile, evaluate};
use crate::spectrum::{Accuracy, Transform, closed};

/// A witness is enclosed to this many bits, where that is possible.
const WITNESS_BITS: u32 = 70;
const HIGHEST_PRECISION: u32 = 1 << 19;

/// Evidence that a model is invalid.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(tag = "rule", rename_all = "kebab-case", deny_unknown_fields)]
pub(crate) enum Refutation {
    /// The density is negative at this frequency.
    Frequency { omega: Expr },
}

/// What shows that a model is invalid. The rationals are exact.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Witness {
    /// The spectral density is negative at a frequency.
    #[non_exhaustive]
    Frequency {
        /// The modulus of the frequency.
        omega: Rational,
        /// The density there.
        density: Enclosure,
    },
    /// A weighted sum of the field's values would have negative variance.
    #[non_exhaustive]
    Points {
        /// The coordinates of each point.
        points: Vec<Vec<Rational>>,
        /// The weight of each point.
        weights: Vec<Rational>,
        /// Σ wᵢ wⱼ C(|xᵢ − xⱼ|).
        variance: Enclosure,
    },
}

/// The real part of a constant, at a precision raised until it has `bits` correct bits.
pub(crate) fn refined(constant: &Expr, bits: u32, budget: &Budget) -> Ball {
    let highest = (16_384 + 4 * constant.height()).min(HIGHEST_PRECISION);
    let mut prec = bits + 58;
    loop {
        let value = evaluate(constant, prec).re();
        if value.accuracy_bits() >= i64::from(bits)
            || prec > highest
            || budget.spend(prec.into()).is_none()
        {
            return value;
        }
        prec *= 3;
    }
}

/// A ball's midpoint to six digits, for the account of a proof.
pub(super) fn rounded(value: &Ball) -> String {
    Enclosure::rounded(value, 6)
}

impl Checker<'_> {
    /// Checks every refutation; gives the first one's reason, and the witnesses.
    pub(super) fn refutations(
        &mut self,
        profile: &Profile,
        dim: Dim,
        all: &[Refutation],
    ) -> Checked<(String, Vec<Witness>)> {
        let dim = need(dim.finite(), "a refutation is about one dimension")?;
        let mut checked = Vec::new();
        for refutation in all {
            checked.push(match refutation {
                Refutation::Frequency { omega } => self.frequency(profile, dim, omega)?,
            });
        }
        let reason = need(checked.first(), "there is no witness")?.0.clone();
        Ok((
            reason,
            checked.into_iter().map(|(_, witness)| witness).collect(),
        ))
    }

    fn frequency(
        &mut self,
        profile: &Profile,
        dim: u32,
        omega: &Expr,
    ) -> Checked<(String, Witness)> {
        let exact = need(
            omega.as_rational().filter(|w| !w.is_negative()),
            "a frequency is a rational, at least 0",
        )?;
        ensure(
            profile.defined,
            "the model is not proved to be defined everywhere",
        )?;
        let density = match closed::density(profile, dim) {
            Some(closed) => {
                self.cite(Theorem::TransformPairs);
                self.say(format!(
                    "In R^{dim} the spectral density is f(w) = {}.",
                    super::brief(&closed.expr)
                ));
                refined(
                    &need(closed.exactly(omega), "the density is not finite there")?,
                    WITNESS_BITS,
                    self.budget,
                )
            }
            None => {
                self.say(format!(
                    "The spectral density in R^{dim} is enclosed by quadrature with error bounds."
                ));
                let accuracy = Accuracy {
                    bits: WITNESS_BITS,
                    radius_log2: f64::NEG_INFINITY,
                };
                let value = Transform::new(profile, dim).at(omega, accuracy, self.budget);
                value.map_err(super::Rejection::new)?
            }
        };
        ensure(
            density.is_negative(),
            "the density is not proved negative at this frequency",
        )?;
        self.cite(Theorem::Bochner);
        if !profile.nugget.is_zero() || !profile.is_continuous() {
            self.cite(Theorem::Crum);
        }
        let reason = format!(
            "The spectral density is negative: f({omega}) = {}.",
            rounded(&density)
        );
        self.say(format!(
            "f({omega}) = {} < 0, and the density of a covariance is never negative.",
            rounded(&density)
        ));
        Ok((
            reason,
            Witness::Frequency {
                omega: exact.clone(),
                density: Enclosure::with_any_exponent(&density),
            },
        ))
    }
}
