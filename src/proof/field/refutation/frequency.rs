//! Refutation by a negative part of the spectral measure.
//!
//! For fixed points and weights in the other variables, a covariance gives one in the variable v,
//! whose nugget, atoms and density are not negative. So each of these is, as a function of the other
//! variables, again a covariance; and after one choice for every variable, a number of at least 0.

use crate::formula::{Field, Role};
use crate::proof::Theorem;
use crate::proof::checker::{Checked, Checker, Rejection, ensure, need};
use crate::proof::refutation::rounded;
use crate::spectrum::Accuracy;
use crate::spectrum::separable::{Measure, Mode, frequency_of};
use crate::{Enclosure, SpectralPart, Witness};

const SIGN_BITS: u32 = 4;
const WITNESS_BITS: u32 = 50;
/// What the digits of a witness may take, once its sign is known.
const DIGITS_WORK: u64 = 10_000_000;

/// The measure of a covariance, or that of minus a variogram. A variogram that has one is bounded,
/// and so a constant minus a covariance.
pub(crate) fn measure_of(model: &Field, role: Role) -> Checked<Measure> {
    let mut model = model.clone();
    if role == Role::Variogram {
        model.expr = -model.expr;
    }
    Measure::new(&model).map_err(Rejection::new)
}

/// Whether a part says nothing of a variogram, since its sill or its value at lag 0 enters.
pub(crate) fn is_free(modes: &[Mode], role: Role) -> bool {
    let is_mean = |mode: &Mode| matches!(mode, Mode::Atom(omega) if omega.sign().is_none_or(|sign| sign.is_eq()));
    role == Role::Variogram
        && (modes.iter().all(is_mean) || modes.iter().all(|mode| *mode == Mode::Nugget))
}

fn public(mode: &Mode) -> Option<SpectralPart> {
    Some(match mode {
        Mode::Density(omega) => SpectralPart::Density(omega.as_rational()?.clone()),
        Mode::Atom(omega) => SpectralPart::Atom(omega.to_string()),
        Mode::Nugget => SpectralPart::Nugget,
    })
}

impl Checker<'_> {
    pub(super) fn negative_part(
        &mut self,
        model: &Field,
        role: Role,
        modes: &[Mode],
    ) -> Checked<(String, Witness)> {
        let parts: Vec<_> = need(
            modes.iter().map(public).collect(),
            "a density's frequency is a rational",
        )?;
        ensure(
            !is_free(modes, role),
            "this part of a variogram's measure may be negative",
        )?;
        let measure = measure_of(model, role)?;
        let accuracy = |bits| Accuracy {
            bits,
            radius_log2: f64::NEG_INFINITY,
        };
        let rough = measure
            .at(modes, accuracy(SIGN_BITS), self.budget)
            .map_err(Rejection::new)?;
        ensure(
            rough.is_negative(),
            "the spectral measure is not proved negative there",
        )?;
        let fine = self.budget.share(DIGITS_WORK, |budget| {
            measure.at(modes, accuracy(WITNESS_BITS), budget)
        });
        let value = fine
            .ok()
            .and_then(|fine| fine.intersection(&rough))
            .unwrap_or(rough);

        self.cite(Theorem::Bochner);
        self.cite(Theorem::TransformPairs);
        if measure
            .factors
            .iter()
            .flatten()
            .any(|own| !own.is_continuous || !own.nugget.is_zero())
        {
            self.cite(Theorem::Crum);
        }
        if role == Role::Variogram {
            self.say("A bounded variogram is a constant minus a covariance; f belongs to that covariance.");
        }
        let variables: Vec<String> = (measure.axes().iter())
            .map(|axis| frequency_of(*axis).name().into())
            .collect();
        let place = |((axis, name), mode): ((_, &String), &Mode)| match mode {
            Mode::Density(omega) => format!("{name} = {omega}"),
            Mode::Atom(omega) => format!("the atom {name} = {omega}"),
            Mode::Nugget => format!("the nugget in {axis}"),
        };
        let places: Vec<_> = measure
            .axes()
            .iter()
            .zip(&variables)
            .zip(modes)
            .map(place)
            .collect();
        let is_density = modes.iter().all(|mode| matches!(mode, Mode::Density(_)));
        let what = if is_density { "density" } else { "measure" };
        let reason = format!(
            "The spectral {what} is negative: {} at {}.",
            rounded(&value),
            places.join(", ")
        );
        if variables.len() > 1 {
            self.say("The model is a sum of products of functions of one variable each, whose transforms multiply.");
        }
        self.say(format!("{reason} That of a covariance never is."));
        let value = Enclosure::with_any_exponent(&value);
        Ok((
            reason,
            Witness::Spectral {
                variables,
                parts,
                value,
            },
        ))
    }
}
