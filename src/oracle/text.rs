//! A comparison in words, for a failed assertion and for the command alike.

use std::fmt;

use super::CauseKind;
use super::comparison::{Comparison, Setting};
use super::reference::Quantity;
use super::tolerance::{Agreement, Finding, Row};
use crate::Convention;

/// Errors below this share of the model's size are those of a method, and not of a formula.
const SLIGHT: f64 = 1e-3;

/// The shortest decimal that reads back as `x`.
pub(crate) fn number(x: f64) -> String {
    match x == 0.0 || (1e-4..1e16).contains(&x.abs()) {
        true => format!("{x}"),
        false => format!("{x:e}"),
    }
}

pub(super) fn rounded(x: f64, digits: usize) -> String {
    let places = digits.saturating_sub(1);
    number(format!("{x:.places$e}").parse().unwrap_or(x))
}

/// "r = 1, t = 0.5".
pub(super) fn argument(variables: &[String], at: &[f64]) -> String {
    let parts = variables.iter().zip(at);
    let parts: Vec<_> = parts
        .map(|(name, x)| format!("{name} = {}", number(*x)))
        .collect();
    parts.join(", ")
}

/// Where the rows of a mismatch differ, in which direction and by how much.
pub(super) fn difference(
    rows: &[Row],
    findings: &[Finding],
    variables: &[String],
    size: f64,
) -> String {
    let (absurd, wrong): (Vec<_>, Vec<_>) = (rows.iter().zip(findings))
        .filter(|(_, own)| own.agreement == Agreement::Mismatch)
        .partition(|(row, _)| !row.value.is_finite());
    let place = |rows: &[(&Row, &Finding)]| {
        let span = |(part, name): (usize, &String)| {
            let all = || rows.iter().map(|(row, _)| row.at[part]);
            match [f64::min, f64::max].map(|end| number(all().reduce(end).unwrap_or(0.0))) {
                [from, to] if from == to => format!("{name} = {from}"),
                [from, to] => format!("{name} from {from} to {to}"),
            }
        };
        let spans: Vec<_> = variables.iter().enumerate().map(span).collect();
        spans.join(", ")
    };
    let mut sentences = Vec::new();
    if !absurd.is_empty() {
        let (count, place) = (absurd.len(), place(&absurd));
        sentences.push(format!(
            "The value is not finite at {count} of the points, with {place}."
        ));
    }
    if let Some((row, most)) = wrong.iter().max_by(|a, b| a.1.error.total_cmp(&b.1.error)) {
        let is_high = |(row, own): &&(&Row, &Finding)| row.value > own.truth.to_f64();
        let direction = match wrong.iter().filter(is_high).count() {
            0 => "too low",
            high if high == wrong.len() => "too high",
            _ => "off in both directions",
        };
        sentences.push(format!(
            "The values are {direction} for {}, at most by {}, at {}.",
            place(&wrong),
            rounded(most.error, 2),
            argument(variables, &row.at)
        ));
        if most.error < SLIGHT * size {
            sentences.push(format!(
                "That is {} of the model's size; if the method is meant to be approximate, set rtol or atol.",
                rounded(most.error / size, 2)
            ));
        }
    }
    sentences.join(" ")
}

impl Setting {
    fn allowances(&self) -> Vec<String> {
        let (rtol, atol) = (number(self.rtol), rounded(self.atol, 2));
        let mut lines = vec![format!("rtol {rtol} of the true value, plus atol {atol}")];
        let tolerance = &self.tolerance;
        if tolerance.is_single {
            lines.push("the values are float32 numbers, and are judged as such".into());
        }
        if let Some(digits) = tolerance.value_digits {
            lines.push(format!(
                "plus half a unit in the last digit of a value, which has up to {} digits",
                digits.significant
            ));
        }
        let arguments = tolerance.argument_digits.iter().flatten();
        if let Some(digits) = arguments.map(|digits| digits.significant).max() {
            lines.push(format!(
                "plus the effect of half a unit in the last digit of an argument, which has up to {digits}"
            ));
        }
        lines
    }
}

impl Comparison {
    /// The convention under which the values would match.
    pub(crate) fn meant_convention(&self) -> Option<Convention> {
        let cause = self.causes.first()?;
        cause
            .convention
            .filter(|_| cause.kind == CauseKind::Convention)
    }

    pub(crate) fn headline(&self) -> String {
        let Setting { dim, formula, .. } = &self.setting;
        let time = if self.setting.has_time {
            " and time"
        } else {
            ""
        };
        format!("{} in R^{dim}{time}: {formula}", self.agreement)
    }

    /// The lines under each label, but for the notes. `origin` says where the worst point is from.
    pub(crate) fn paragraphs(&self, origin: &str) -> Vec<(&'static str, Vec<String>)> {
        let (setting, worst) = (&self.setting, &self.worst);
        let convention = match setting.quantity {
            Quantity::Density => format!(" in the convention `{}`", setting.convention.name()),
            _ => String::new(),
        };
        let mut compared = format!(
            "the {}{convention}, at {} point{}",
            setting.quantity,
            self.points,
            if self.points == 1 { "" } else { "s" }
        );
        for (count, what) in [(self.mismatched, "wrong"), (self.undecided, "undecided")] {
            if count > 0 {
                compared += &format!("; {count} {what}");
            }
        }
        let error = (worst.error.is_finite() && worst.tolerance.is_finite()).then(|| {
            let [error, tolerance] = [worst.error, worst.tolerance].map(|x| rounded(x, 2));
            format!("{error}, against a tolerance of {tolerance}")
        });
        let place = argument(&setting.variables, &worst.at);
        let mut causes = self.causes.iter().map(|cause| cause.explanation.clone());
        let first = causes.next().or_else(|| self.difference.clone());
        vec![
            ("compared", vec![compared]),
            ("worst", vec![format!("{place}{origin}")]),
            ("value", vec![number(worst.value)]),
            ("true", vec![format!("{:.17}", worst.enclosure)]),
            ("off by", Vec::from_iter(error)),
            ("cause", Vec::from_iter(first)),
            ("or", causes.collect()),
            ("allowed", setting.allowances()),
        ]
    }
}

impl fmt::Display for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.headline())?;
        let remedy = self.meant_convention().map(|other| {
            format!("if that convention is meant, add `.convention(Convention::{other:?})`")
        });
        let notes = (
            "note",
            remedy.into_iter().chain(self.notes.clone()).collect(),
        );
        let clean = self.setting.formula.read_as().map(String::from);
        let reading = ("read as", Vec::from_iter(clean));
        for (mut label, lines) in self.paragraphs("").into_iter().chain([reading, notes]) {
            for line in lines {
                write!(f, "\n  {:10}{line}", std::mem::take(&mut label))?;
            }
        }
        Ok(())
    }
}
