//! The public entry point: checks the request, picks the method and words the result.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Instant;

use rayon::prelude::*;

use super::accuracy::Accuracy;
use super::closed::{self, ClosedForm};
use super::path::Failure;
use super::transform::Transform;
use super::work::Deadline;
use super::{Frequencies, Method, Spectrum, SpectrumOptions, SpectrumValue};
use crate::arith::{Ball, Enclosure};
use crate::formula::{Profile, Symbol, evaluate};
use crate::{Error, Formula, limits};

/// Different causes of failure that are listed.
const MOST_CAUSES: usize = 5;

/// Encloses the spectral density of `formula` in `dim` dimensions at each frequency.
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
/// If the formula is not a real function of `r` alone, an option is out of range, a closed form is
/// demanded and none is found, or the model has a density at none of the frequencies.
pub fn spectrum(
    formula: &Formula,
    dim: u32,
    frequencies: &Frequencies,
    options: &SpectrumOptions,
) -> Result<Spectrum, Error> {
    let deadline = Deadline(
        options
            .timeout
            .and_then(|timeout| Instant::now().checked_add(timeout)),
    );
    let accuracy = accuracy(options)?;
    let profile = Profile::new(&formula.model(dim)?)?;
    let form = (options.method != Method::Numeric)
        .then(|| closed::density(&profile, dim))
        .flatten();
    if options.method == Method::Closed && form.is_none() {
        return Err(Error::new(
            "no closed form was found; the numeric method needs none",
        ));
    }

    let (factor, stretch) = options.convention.factors(dim);
    let scale = |prec: u32| evaluate(&factor, prec + 32).re();
    let (factor_log2, angular) = (scale(64).log2(), frequencies.scaled(&stretch));
    let inner = match factor.is_one() {
        true => accuracy,
        false => Accuracy {
            bits: accuracy.bits + 1,
            radius_log2: accuracy.radius_log2 - factor_log2 - 1.0,
        },
    };
    let done = AtomicUsize::new(0);
    let settled = || {
        if let Some(progress) = &options.progress {
            progress(
                done.fetch_add(1, Ordering::Relaxed) + 1,
                frequencies.count(),
            );
        }
    };
    let outcomes = match &form {
        Some(form) => by_closed_form(form, &profile, dim, &angular, inner, deadline, &settled),
        None => Transform::new(&profile, dim).all(&angular, inner, deadline, &settled),
    };
    if let Some(Err(failure)) = outcomes.first()
        && outcomes
            .iter()
            .all(|outcome| matches!(outcome, Err(Failure::NoDensity(_))))
    {
        return Err(Error::new(failure.to_string()));
    }

    let longest = outcomes
        .iter()
        .flatten()
        .map(Ball::prec)
        .max()
        .unwrap_or(64);
    let (scale, omegas) = (
        scale(longest),
        frequencies.balls(accuracy.bits.min(longest) + 24),
    );
    let value = |(index, outcome): (usize, &Result<Ball, Failure>)| {
        let density = outcome
            .as_ref()
            .map_or_else(|_| Ball::indeterminate(2), |value| value * &scale);
        let reached = accuracy.is_met(&density)
            && (Enclosure::keeps_digits(&density) || density.radius_log2() <= accuracy.radius_log2);
        SpectrumValue {
            omega: Enclosure::from_ball(&omegas.get(index)),
            density: Enclosure::from_ball(&density),
            reached,
        }
    };
    let values: Vec<_> = outcomes.par_iter().enumerate().map(value).collect();
    let w = Symbol::w();
    Ok(Spectrum {
        method: if form.is_some() {
            Method::Closed
        } else {
            Method::Numeric
        },
        closed_form: form
            .map(|form| (&factor * form.expr.subs(&w, &(w.expr() * &stretch))).to_string()),
        notes: notes(formula, &profile, &outcomes, &values, deadline),
        values,
    })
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

fn notes(
    formula: &Formula,
    profile: &Profile,
    outcomes: &[Result<Ball, Failure>],
    values: &[SpectrumValue],
    deadline: Deadline,
) -> Vec<String> {
    let mut notes = Vec::new();
    if let Some(alias) = formula.distance_alias() {
        notes.push(format!("`{alias}` is read as the distance r"));
    }
    if !profile.nugget.is_zero() {
        notes.push(format!(
            "the nugget of {} has no density and is left out",
            profile.nugget
        ));
    }
    let mut causes = Vec::new();
    for (outcome, value) in outcomes.iter().zip(values) {
        if let Err(failure) = outcome
            && causes.len() < MOST_CAUSES
            && !causes.contains(&failure)
        {
            causes.push(failure);
            notes.push(format!(
                "no value at w = {}: {failure}",
                value.omega.hi_decimal(6)
            ));
        }
    }
    let wide = values
        .iter()
        .filter(|value| !value.reached && value.density.is_finite())
        .count();
    if wide > 0 {
        let cause = if deadline.check().is_none() {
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
