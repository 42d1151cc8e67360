//! A table of values against the enclosures.

use std::collections::BTreeMap;
use std::io::{self, Write};

use serde::Serialize;

use super::number::Interval;
use super::paint::headline;
use super::{Report, paragraph, printable, reading_notes};
use crate::formula::Role;
use crate::oracle::{Cause, CauseKind, Comparison, Quantity, number};
use crate::{Convention, Formula};

/// Where in its table each part of a comparison stands.
#[derive(Debug, Serialize)]
pub(crate) struct Source {
    /// For each variable the title of its column, or those of which it is the modulus.
    pub(crate) arguments: Vec<Vec<String>>,
    pub(crate) value: String,
    #[serde(skip)]
    pub(crate) lines: Vec<usize>,
    #[serde(skip)]
    pub(crate) is_kind_assumed: bool,
    #[serde(skip)]
    pub(crate) remarks: Vec<String>,
}

#[derive(Debug, Serialize)]
pub(crate) struct CompareReport<'a> {
    outcome: String,
    formula: &'a str,
    parameters: BTreeMap<&'a str, &'a str>,
    dim: u32,
    variogram: bool,
    kind: String,
    convention: Option<&'static str>,
    variables: &'a [String],
    columns: &'a Source,
    rows: usize,
    mismatched: usize,
    undecided: usize,
    worst: Worst,
    causes: Vec<CauseReport<'a>>,
    difference: Option<&'a str>,
    tolerance: ToleranceReport,
    notes: Vec<String>,
    #[serde(skip)]
    comparison: &'a Comparison,
}

#[derive(Debug, Serialize)]
struct Worst {
    line: usize,
    at: Vec<String>,
    value: String,
    enclosure: Interval,
    error: String,
    tolerance: String,
}

#[derive(Debug, Serialize)]
struct CauseReport<'a> {
    kind: &'static str,
    constant: Option<String>,
    convention: Option<&'static str>,
    explanation: &'a str,
}

#[derive(Debug, Serialize)]
struct ToleranceReport {
    rtol: String,
    atol: String,
    digits: Option<i32>,
    float32: bool,
}

impl<'a> CauseReport<'a> {
    fn new(cause: &'a Cause) -> Self {
        Self {
            kind: match cause.kind {
                CauseKind::Factor => "factor",
                CauseKind::Convention => "convention",
                CauseKind::Dimension => "dimension",
                CauseKind::RadialDensity => "radial_density",
                CauseKind::RescaledDistance => "rescaled_distance",
                CauseKind::SquaredDistance => "squared_distance",
                CauseKind::Quantity => "quantity",
                CauseKind::Nugget => "nugget",
                CauseKind::Offset => "offset",
                CauseKind::Term => "term",
                CauseKind::SinglePrecision => "single_precision",
                CauseKind::RoundedArguments => "rounded_arguments",
            },
            constant: cause.constant.map(number),
            convention: cause.convention.map(Convention::name),
            explanation: &cause.explanation,
        }
    }
}

impl<'a> CompareReport<'a> {
    pub(crate) fn new(
        formula: &'a Formula,
        comparison: &'a Comparison,
        source: &'a Source,
    ) -> Self {
        let (setting, worst) = (&comparison.setting, &comparison.worst);
        let remedy = comparison.meant_convention().map(|other| {
            format!(
                "if that convention is meant, give --convention {}",
                other.name()
            )
        });
        let notes = comparison.notes.iter().chain(&source.remarks).cloned();
        let notes = remedy.into_iter().chain(notes);
        Self {
            outcome: comparison.agreement.to_string(),
            formula: formula.text(),
            parameters: formula.values().collect(),
            dim: setting.dim,
            variogram: formula.role() == Role::Variogram,
            kind: setting.quantity.to_string(),
            convention: (setting.quantity == Quantity::Density).then(|| setting.convention.name()),
            variables: &setting.variables,
            columns: source,
            rows: comparison.points,
            mismatched: comparison.mismatched,
            undecided: comparison.undecided,
            worst: Worst {
                line: source.lines[worst.index],
                at: worst.at.iter().copied().map(number).collect(),
                value: number(worst.value),
                enclosure: Interval::new(&worst.enclosure, 20),
                error: number(worst.error),
                tolerance: number(worst.tolerance),
            },
            causes: comparison.causes.iter().map(CauseReport::new).collect(),
            difference: comparison.difference.as_deref(),
            tolerance: ToleranceReport {
                rtol: number(setting.rtol),
                atol: number(setting.atol),
                digits: setting.tolerance.value_digits.map(|own| own.significant),
                float32: setting.tolerance.is_single,
            },
            notes: reading_notes(formula, Some(setting.dim))
                .into_iter()
                .chain(notes)
                .collect(),
            comparison,
        }
    }

    fn columns_in_words(&self) -> String {
        let part = |(name, titles): (&String, &Vec<String>)| match &titles[..] {
            [title] => format!("{name} from `{title}`"),
            _ => format!("{name} as the length of `{}`", titles.join("`, `")),
        };
        let parts = self.variables.iter().zip(&self.columns.arguments);
        let parts: Vec<String> = parts.map(part).collect();
        format!("{}; values from `{}`", parts.join("; "), self.columns.value)
    }
}

impl Report for CompareReport<'_> {
    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "{}", headline(&printable(&self.comparison.headline())))?;
        let line = format!(", on line {}", self.worst.line);
        for (label, lines) in self.comparison.paragraphs(&line) {
            paragraph(out, label, lines)?;
        }
        paragraph(out, "columns", [self.columns_in_words()])?;
        paragraph(out, "note", &self.notes)
    }
}
