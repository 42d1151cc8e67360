//! The public entry point: checks the request, picks the method and words the result.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Instant;

use rayon::prelude::*;

use super::accuracy::Accuracy;
use super::closed::{self, ClosedForm};
use super::path::Failure;
use super::transform::Transform;
use super::work::Deadline;
use super::{Frequencies, Method, Spectrum, SpectrumOptions, SpectrumValue, field};
use crate::arith::{Ball, Enclosure};
use crate::formula::{Expr, Profile, Role, Symbol, Test, evaluate};
use crate::{Error, Formula, limits};

/// Different causes of failure that are listed.
const MOST_CAUSES: usize = 5;

/// Encloses the spectral density of `formula` in `dim` dimensions at each frequency.
///
/// For a variogram it is the density of sill − γ.
///
/// The result is the same for any number of threads, unless the time runs out. A value that
/// misses the accuracy is still an enclosure, and a note says what stood in the way.
///
/// ```
/// use bochner::{Formula, Frequencies, SpectrumOptions, spectrum};
///
/// let model = Formula::parse("exp(-r^1.5)")?;
/// let result = spectrum(&model, 2, &Frequencies::list(["1"])?, &SpectrumOptions::default())?;
/// assert!(result.reached());
/// assert_eq!(format!("{:.8}", result.values[0].density), "[0.063184557, 0.063184558]");
/// # Ok::<(), bochner::Error>(())
/// ```
///
/// # Errors
///
/// If the formula is no sum of products of functions of one variable each, or an unbounded
/// variogram; a frequency does not fit the model; an option is out of range; a closed form is
/// demanded and none is found; or the model has a density at none of the frequencies.
pub fn spectrum(
    formula: &Formula,
    dim: u32,
    frequencies: &Frequencies,
    options: &SpectrumOptions,
) -> Result<Spectrum, Error> {
    let request = Request {
        options,
        accuracy: accuracy(options)?,
        deadline: Deadline(
            options
                .timeout
                .and_then(|timeout| Instant::now().checked_add(timeout)),
        ),
    };
    let (model, role) = (formula.field(dim)?, formula.role());
    let sill = if role == Role::Variogram {
        field::sill(&model)?
    } else {
        None
    };
    let mut found = match sill {
        _ if formula.is_isotropic_covariance() => {
            isotropic(&model.expr, dim, frequencies, &request)?
        }
        Some(sill) => {
            let covariance = Expr::branch(
                Test::Equal,
                Symbol::r().expr(),
                sill.clone(),
                &sill - &model.expr,
            );
            let mut found = isotropic(&covariance, dim, frequencies, &request)?;
            found.notes.insert(0, field::sill_note(&sill));
            found
        }
        None => field::spectrum(&model, role, frequencies, &request)?,
    };
    if let Some(alias) = formula.distance_alias() {
        found
            .notes
            .insert(0, format!("`{alias}` is read as the distance r"));
    }
    Ok(found)
}

fn isotropic(
    model: &Expr,
    dim: u32,
    frequencies: &Frequencies,
    request: &Request,
) -> Result<Spectrum, Error> {
    frequencies.check_moduli()?;
    let (profile, options, deadline) = (Profile::new(model)?, request.options, request.deadline);
    let form = (options.method != Method::Numeric)
        .then(|| closed::density(&profile, dim))
        .flatten();
    request.demand(form.is_some())?;
    let (factor, stretch) = options.convention.factors(dim);
    let (angular, inner) = (frequencies.scaled(&stretch), request.before(&factor));
    let settled = request.counter(frequencies.count());
    let outcomes = match &form {
        Some(form) => by_closed_form(form, &profile, dim, &angular, inner, deadline, &settled),
        None => Transform::new(&profile, dim).all(&angular, inner, deadline, &settled),
    };
    let values = request.values(&outcomes, &factor, |prec| {
        let omegas = frequencies.balls(prec);
        move |index| vec![omegas.get(index)]
    })?;
    let (w, names) = (Symbol::w(), vec!["w".into()]);
    let nugget = (!profile.nugget.is_zero()).then(|| {
        format!(
            "the nugget of {} has no density and is left out",
            profile.nugget
        )
    });
    Ok(Spectrum {
        method: if form.is_some() {
            Method::Closed
        } else {
            Method::Numeric
        },
        closed_form: form
            .map(|form| (&factor * form.expr.subs(&w, &(w.expr() * &stretch))).to_string()),
        notes: nugget
            .into_iter()
            .chain(request.shortfalls(&names, &outcomes, &values))
            .collect(),
        atoms: Vec::new(),
        names,
        values,
    })
}

/// The options, once they are checked and the clock has started.
pub(super) struct Request<'a> {
    pub(super) options: &'a SpectrumOptions,
    accuracy: Accuracy,
    pub(super) deadline: Deadline,
}

impl Request<'_> {
    /// Refuses to go on without a closed form that was demanded.
    pub(super) fn demand(&self, is_closed: bool) -> Result<(), Error> {
        match self.options.method == Method::Closed && !is_closed {
            true => Err(Error::new(
                "no closed form was found; the numeric method needs none",
            )),
            false => Ok(()),
        }
    }

    /// The accuracy that a value needs before it is multiplied by `factor`.
    pub(super) fn before(&self, factor: &Expr) -> Accuracy {
        match factor.is_one() {
            true => self.accuracy,
            false => Accuracy {
                bits: self.accuracy.bits + 1,
                radius_log2: self.accuracy.radius_log2 - evaluate(factor, 96).re().log2() - 1.0,
            },
        }
    }

    /// To be called as each of `count` values is settled.
    pub(super) fn counter(&self, count: usize) -> impl Fn() + Sync {
        let done = AtomicUsize::new(0);
        move || {
            if let Some(progress) = &self.options.progress {
                progress(done.fetch_add(1, Ordering::Relaxed) + 1, count);
            }
        }
    }

    /// The outcomes times `factor`. `frequencies` takes a precision, and then the index of a frequency.
    pub(super) fn values<Parts: Fn(usize) -> Vec<Ball> + Sync>(
        &self,
        outcomes: &[Result<Ball, Failure>],
        factor: &Expr,
        frequencies: impl FnOnce(u32) -> Parts,
    ) -> Result<Vec<SpectrumValue>, Error> {
        if let Some(Err(failure)) = outcomes.first()
            && outcomes
                .iter()
                .all(|outcome| matches!(outcome, Err(Failure::NoDensity(_))))
        {
            return Err(Error::new(failure.to_string()));
        }
        let (accuracy, longest) = (
            self.accuracy,
            outcomes
                .iter()
                .flatten()
                .map(Ball::prec)
                .max()
                .unwrap_or(64),
        );
        let (scale, parts) = (
            evaluate(factor, longest + 32).re(),
            frequencies(accuracy.bits.min(longest) + 24),
        );
        let value = |(index, outcome): (usize, &Result<Ball, Failure>)| {
            let density = outcome
                .as_ref()
                .map_or_else(|_| Ball::indeterminate(2), |value| value * &scale);
            let reached = accuracy.is_met(&density)
                && (Enclosure::keeps_digits(&density)
                    || density.radius_log2() <= accuracy.radius_log2);
            let parts = parts(index);
            SpectrumValue {
                omega: Enclosure::from_ball(&parts[0]),
                further: parts[1..].iter().map(Enclosure::from_ball).collect(),
                density: Enclosure::from_ball(&density),
                reached,
            }
        };
        Ok(outcomes.par_iter().enumerate().map(value).collect())
    }

    /// Why some values are missing or wide.
    pub(super) fn shortfalls(
        &self,
        names: &[String],
        outcomes: &[Result<Ball, Failure>],
        values: &[SpectrumValue],
    ) -> Vec<String> {
        let (mut notes, mut causes) = (Vec::new(), Vec::new());
        for (outcome, value) in outcomes.iter().zip(values) {
            if let Err(failure) = outcome
                && causes.len() < MOST_CAUSES
                && !causes.contains(&failure)
            {
                causes.push(failure);
                let parts = [&value.omega].into_iter().chain(&value.further);
                let parts: Vec<String> = parts.map(|part| part.hi_decimal(6)).collect();
                notes.push(format!(
                    "no value at {} = {}: {failure}",
                    names.join(":"),
                    parts.join(":")
                ));
            }
        }
        let wide = values
            .iter()
            .filter(|value| !value.reached && value.density.is_finite())
            .count();
        if wide > 0 {
            let cause = if self.deadline.check().is_none() {
                ": the time ran out"
            } else {
                ""
            };
            notes.push(format!(
                "{wide} of {} enclosures are wider than was asked{cause}",
                values.len()
            ));
        }
        notes
    }
}

fn accuracy(options: &SpectrumOptions) -> Result<Accuracy, Error> {
    match options.digits {
        0 => return Err(Error::new("at least one digit is needed")),
        1..=limits::DIGITS => {}
        digits => {
            return Err(Error::new(format!(
                "{digits} digits are past the limit of 10,000"
            )));
        }
    }
    if options.tolerance.is_negative() {
        return Err(Error::new("the tolerance cannot be negative"));
    }
    // Both are widths, twice the radius, with a little to spare for rounding the ends.
    Ok(Accuracy {
        bits: (f64::from(options.digits) * std::f64::consts::LOG2_10) as u32 + 3,
        radius_log2: Ball::from_rational(&options.tolerance, 64).log2() - 1.125,
    })
}

/// Raises the precision until the formula is accurate. Quadrature takes the frequencies where it
/// has no value.
fn by_closed_form(
    form: &ClosedForm,
    profile: &Profile,
    dim: u32,
    frequencies: &Frequencies,
    accuracy: Accuracy,
    deadline: Deadline,
    settled: &(dyn Fn() + Sync),
) -> Vec<Result<Ball, Failure>> {
    const MOST_PREC: u32 = 1 << 18;
    let mut values = vec![Ball::indeterminate(2); frequencies.count()];
    let mut prec = accuracy.bits.min(512) + 32;
    while prec < MOST_PREC && !values.iter().all(|value| accuracy.is_met(value)) {
        let balls = frequencies.balls(prec);
        let hopeful = |value: &Ball| value.is_finite() || prec < 8192;
        let open = values
            .par_iter_mut()
            .enumerate()
            .filter(|(_, v)| !accuracy.is_met(v) && hopeful(v));
        open.filter(|_| deadline.check().is_some())
            .for_each(|(index, value)| {
                let next = form.at(&balls.get(index), prec);
                if next.radius_log2() <= value.radius_log2() {
                    *value = next;
                }
                if accuracy.is_met(value) {
                    settled();
                }
            });
        let enough = accuracy.bits + 32;
        prec = if prec < enough {
            enough.min(4 * prec)
        } else {
            2 * prec
        };
    }
    let missing: Vec<_> = (0..values.len())
        .filter(|&index| !values[index].is_finite())
        .collect();
    let mut outcomes: Vec<_> = values.into_iter().map(Ok).collect();
    if !missing.is_empty() {
        let rest = Frequencies::exact(
            missing
                .iter()
                .map(|&index| frequencies.expr(index))
                .collect(),
        );
        let found = Transform::new(profile, dim).all(&rest, accuracy, deadline, settled);
        missing
            .into_iter()
            .zip(found)
            .for_each(|(index, outcome)| outcomes[index] = outcome);
    }
    outcomes
}
