//! The rules that refute a model.

mod points;
mod witness;

#[cfg(test)]
mod tests;

use rug::Rational;
use serde::{Deserialize, Serialize};

use super::checker::{Checked, Checker, ensure, need};
use super::{Dim, Theorem};
use crate::Enclosure;
use crate::arith::Ball;
use crate::budget::Budget;
use crate::formula::{Expr, Profile, Symbol, evaluate};
use crate::spectrum::{Accuracy, Transform, closed};
use points::Isotropic;
pub(crate) use points::{Decimals, Design, Kernel, MOST_POINTS};
pub use witness::{SpectralPart, Witness};

/// A witness is enclosed to this many bits, where that is possible.
const WITNESS_BITS: u32 = 70;
/// Quadrature reaches this many bits first, and spends so much more work on the rest.
const SIGN_BITS: u32 = 20;
const DIGITS_WORK: u64 = 10_000_000;
const HIGHEST_PRECISION: u32 = 1 << 19;
const MOST_WITNESSES: usize = 8;

/// Evidence that a model is invalid.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(tag = "rule", rename_all = "kebab-case", deny_unknown_fields)]
pub(crate) enum Refutation {
    /// The density is negative at this frequency.
    Frequency { omega: Expr },
    /// The density in a subspace of this dimension is negative at this frequency.
    Subspace { dim: u32, omega: Expr },
    /// The density of C·exp(−εr²) is negative at this frequency.
    Damped { epsilon: Expr, omega: Expr },
    /// A weighted sum has negative variance. Lists are decimals with commas between them, and
    /// coordinates that are left out are 0.
    Points {
        points: Vec<String>,
        weights: String,
    },
}

/// The real part of a constant, at a precision raised until it has `bits` correct bits.
pub(crate) fn refined(constant: &Expr, bits: u32, budget: &Budget) -> Ball {
    if constant.has_unknown() {
        return constant.values_throughout();
    }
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

/// C·exp(−εr²), which has a density however slowly C fades.
pub(crate) fn damped(profile: &Profile, epsilon: &Expr) -> Option<Profile> {
    Profile::new(&(&profile.expr * (-epsilon * Symbol::r().expr().pow(2)).exp())).ok()
}

/// A frequency, and the negative density there.
struct Dip {
    omega: Rational,
    density: Enclosure,
    /// "f(w) = value".
    equation: String,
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
        ensure(
            all.len() <= MOST_WITNESSES,
            "there are more than 8 witnesses",
        )?;
        let checked = all
            .iter()
            .map(|refutation| self.invalid(profile, dim, refutation));
        let (reasons, witnesses): (Vec<_>, _) = checked.collect::<Checked<_>>()?;
        Ok((
            need(reasons.into_iter().next(), "there is no witness")?,
            witnesses,
        ))
    }

    /// Checks one refutation; gives its reason and its witness.
    pub(crate) fn invalid(
        &mut self,
        profile: &Profile,
        dim: u32,
        refutation: &Refutation,
    ) -> Checked<(String, Witness)> {
        self.spend(1)?;
        match refutation {
            Refutation::Frequency { omega } => self.frequency(profile, dim, omega),
            Refutation::Subspace { dim: lower, omega } => {
                self.subspace(profile, dim, *lower, omega)
            }
            Refutation::Damped { epsilon, omega } => {
                self.damped_frequency(profile, dim, epsilon, omega)
            }
            Refutation::Points { points, weights } => {
                self.points(profile, dim, Design::read(points, weights, dim)?)
            }
        }
    }

    fn frequency(
        &mut self,
        profile: &Profile,
        dim: u32,
        omega: &Expr,
    ) -> Checked<(String, Witness)> {
        let Dip {
            omega,
            density,
            equation,
        } = self.dip(profile, dim, omega)?;
        let reason = format!("The spectral density is negative: {equation}.");
        Ok((reason, Witness::Frequency { omega, density }))
    }

    fn subspace(
        &mut self,
        profile: &Profile,
        dim: u32,
        lower: u32,
        omega: &Expr,
    ) -> Checked<(String, Witness)> {
        ensure(
            (1..dim).contains(&lower),
            "a subspace has a lower dimension, of at least 1",
        )?;
        self.say(format!(
            "A covariance in R^{dim} would be one in its subspace R^{lower}."
        ));
        let Dip {
            omega,
            density,
            equation,
        } = self.premise(|checker| checker.dip(profile, lower, omega))?;
        let reason = format!("Already in R^{lower} the spectral density is negative: {equation}.");
        Ok((
            reason,
            Witness::SubspaceFrequency {
                dim: lower,
                omega,
                density,
            },
        ))
    }

    fn damped_frequency(
        &mut self,
        profile: &Profile,
        dim: u32,
        epsilon: &Expr,
        omega: &Expr,
    ) -> Checked<(String, Witness)> {
        let rate = need(
            epsilon.as_rational().filter(|rate| rate.is_positive()),
            "the damping is a positive rational",
        )?;
        let product = need(
            damped(profile, epsilon),
            "the damped model is not defined everywhere",
        )?;
        self.cite(Theorem::Schur);
        self.say(format!(
            "If the model were a covariance, so would be its product with exp(-{epsilon}*r^2)."
        ));
        let Dip {
            omega,
            density,
            equation,
        } = self.premise(|checker| checker.dip(&product, dim, omega))?;
        let reason = format!(
            "Its product with the covariance exp(-{epsilon}*r^2) has a negative spectral density: {equation}."
        );
        Ok((
            reason,
            Witness::DampedFrequency {
                epsilon: rate.clone(),
                omega,
                density,
            },
        ))
    }

    fn points(
        &mut self,
        profile: &Profile,
        dim: u32,
        design: Design,
    ) -> Checked<(String, Witness)> {
        let variance = design.negative_variance(&Isotropic::new(profile), self.budget)?;
        self.say(format!(
            "Σ a_i a_j C(|x_i - x_j|) = {} < 0 for the points x and weights a of the witness.",
            rounded(&variance)
        ));
        Ok(design.into_witness(&variance, dim, false))
    }

    fn dip(&mut self, profile: &Profile, dim: u32, omega: &Expr) -> Checked<Dip> {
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
                ensure(
                    !profile.expr.has_unknown(),
                    "quadrature needs exact parameters",
                )?;
                self.say(format!(
                    "The spectral density in R^{dim} is enclosed by quadrature with error bounds."
                ));
                let transform = Transform::new(profile, dim);
                let enclose = |bits, budget: &Budget| {
                    transform.at(
                        omega,
                        Accuracy {
                            bits,
                            radius_log2: f64::NEG_INFINITY,
                        },
                        budget,
                    )
                };
                // The sign is the proof; more digits are a courtesy.
                let rough = enclose(SIGN_BITS, self.budget).map_err(super::Rejection::new)?;
                let fine = self
                    .budget
                    .share(DIGITS_WORK, |budget| enclose(WITNESS_BITS, budget));
                fine.ok()
                    .filter(|fine| fine.radius_log2() < rough.radius_log2())
                    .unwrap_or(rough)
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

        let equation = format!("f({omega}) = {}", rounded(&density));
        self.say(format!(
            "{equation} < 0, and the density of a covariance is never negative."
        ));
        Ok(Dip {
            omega: exact.clone(),
            density: Enclosure::with_any_exponent(&density),
            equation,
        })
    }
}
