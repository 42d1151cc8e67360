//! Verdicts, one at a time and as a list.

use std::collections::BTreeMap;
use std::io::{self, Write};

use serde::Serialize;

use super::proof::ProofReport;
use super::{Painted, Report, paragraph, printable, reading_notes};
use crate::formula::Role;
use crate::proof::brief;
use crate::{Error, Formula, Verdict};

#[derive(Debug, Serialize)]
pub(crate) struct CheckReport {
    verdict: &'static str,
    dim: u32,
    /// Whether the lag has a time besides its `dim` coordinates.
    time: bool,
    variogram: bool,
    formula: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    read_as: Option<String>,
    parameters: BTreeMap<String, String>,
    reason: String,
    #[serde(flatten)]
    proof: Option<ProofReport>,
    notes: Vec<String>,
    /// The formula with its parameters.
    #[serde(skip)]
    model: String,
}

impl CheckReport {
    pub(crate) fn new(formula: &Formula, dim: u32, verdict: &Verdict) -> Self {
        Self {
            verdict: verdict_name(verdict),
            dim,
            time: formula.mentions("t"),
            variogram: formula.role() == Role::Variogram,
            formula: formula.text().into(),
            read_as: formula.read_as().map(String::from),
            parameters: formula
                .values()
                .map(|(name, value)| (name.into(), value.into()))
                .collect(),
            reason: verdict.reason().into(),
            proof: verdict.proof().map(ProofReport::new),
            notes: reading_notes(formula, Some(dim))
                .into_iter()
                .chain(origin_note(formula, dim))
                .collect(),
            model: formula.to_string(),
        }
    }

    pub(super) fn with_notes(mut self, notes: impl IntoIterator<Item = String>) -> Self {
        self.notes.extend(notes);
        self
    }

    /// The verdict and how the formula was read, without the proof.
    pub(super) fn write_headline(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "{}", self.headline())?;
        paragraph(out, "note", &self.notes)
    }

    fn headline(&self) -> String {
        let role = if self.variogram { " variogram" } else { "" };
        let time = if self.time { " and time" } else { "" };
        format!(
            "{}{role} in R^{}{time}: {}",
            Painted(self.verdict),
            self.dim,
            printable(&self.model)
        )
    }
}

pub(super) fn verdict_name(verdict: &Verdict) -> &'static str {
    match verdict {
        Verdict::Valid(_) => "valid",
        Verdict::Invalid(_) => "invalid",
        Verdict::Undecided(_) => "undecided",
    }
}

/// Says how a variogram is read whose formula is not 0 at lag 0.
fn origin_note(formula: &Formula, dim: u32) -> Option<String> {
    (formula.role() == Role::Variogram).then_some(())?;
    let value = formula.field(dim).ok()?.at_origin()?;
    let is_nugget = value.sign().filter(|sign| sign.is_ne())?.is_gt();
    let reading = if is_nugget {
        ", so this is read as a nugget"
    } else {
        ""
    };
    Some(format!(
        "the formula is {} at lag 0, where a variogram is 0{reading}",
        brief(&value)
    ))
}

impl Report for CheckReport {
    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "{}", self.headline())?;
        paragraph(out, "reason", [&self.reason])?;
        self.proof
            .iter()
            .try_for_each(|proof| proof.write_text(out))?;
        paragraph(out, "note", &self.notes)
    }
}

/// The outcome of one row of a table.
#[derive(Debug, Serialize)]
pub(crate) struct RowReport {
    id: Option<String>,
    line: u64,
    #[serde(flatten)]
    outcome: RowOutcome,
}

#[derive(Debug, Serialize)]
#[serde(untagged)]
enum RowOutcome {
    Checked(Box<CheckReport>),
    /// Bad input has no verdict: that field is null.
    Bad {
        verdict: (),
        error: String,
    },
}

impl RowReport {
    pub(crate) fn new(id: Option<String>, line: u64, outcome: Result<CheckReport, Error>) -> Self {
        let outcome = match outcome {
            Ok(report) => RowOutcome::Checked(report.into()),
            Err(error) => RowOutcome::Bad {
                verdict: (),
                error: error.message().into(),
            },
        };
        Self { id, line, outcome }
    }

    fn verdict(&self) -> &'static str {
        match &self.outcome {
            RowOutcome::Checked(report) => report.verdict,
            RowOutcome::Bad { .. } => "bad",
        }
    }
}

#[derive(Debug, Serialize)]
pub(crate) struct ListReport {
    pub(crate) results: Vec<RowReport>,
}

impl Report for ListReport {
    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        for row in &self.results {
            let name = row
                .id
                .as_deref()
                .map_or_else(|| format!("line {}", row.line), printable);
            match &row.outcome {
                RowOutcome::Checked(report) => {
                    writeln!(out, "{name}: {}", report.headline())?;
                    paragraph(out, "reason", [&report.reason])?;
                    paragraph(out, "note", &report.notes)?;
                }
                RowOutcome::Bad { error, .. } => writeln!(
                    out,
                    "{name}: {}: {}",
                    Painted("bad input"),
                    printable(error)
                )?,
            }
        }
        let counts = ["valid", "invalid", "undecided", "bad"].map(|verdict| {
            let rows = self.results.iter().filter(|row| row.verdict() == verdict);
            format!("{} {verdict}", rows.count())
        });
        writeln!(out, "{}", counts.join(", "))
    }
}
