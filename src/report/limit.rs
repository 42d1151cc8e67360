//! The limit of a family of differences, with its hypotheses.

use std::io::{self, Write};

use serde::Serialize;

use super::number::Interval;
use super::{Report, paragraph, printable, reading_notes};
use crate::{Formula, Limit, Standing};

#[derive(Debug, Serialize)]
pub(crate) struct LimitReport {
    formula: String,
    dim: u32,
    infimum: Option<Interval>,
    at: Option<Interval>,
    reached: bool,
    hypotheses: Vec<HypothesisReport>,
    notes: Vec<String>,
}

#[derive(Debug, Serialize)]
struct HypothesisReport {
    statement: String,
    outcome: &'static str,
    #[serde(skip_serializing_if = "String::is_empty")]
    reason: String,
}

impl LimitReport {
    /// `found` is `None` if the time ran out first.
    pub(crate) fn new(formula: &Formula, dim: u32, digits: u32, found: Option<&Limit>) -> Self {
        let hypotheses = found.map_or(&[][..], |found| &found.hypotheses);
        let proved = hypotheses
            .iter()
            .all(|own| own.standing == Standing::Proved);
        let shortfall = match found {
            None => Some("Time ran out before anything was established."),
            Some(found) if found.reached || !proved => None,
            Some(Limit { infimum: None, .. }) => Some("The minimum of φ + rφ′/d was not settled."),
            Some(_) => Some("The digits asked for were not reached."),
        };
        let hypotheses = hypotheses.iter().map(|own| HypothesisReport {
            statement: own.statement.clone(),
            outcome: match own.standing {
                Standing::Proved => "proved",
                Standing::Fails => "fails",
                Standing::Undecided => "undecided",
            },
            reason: own.reason.clone(),
        });
        Self {
            formula: formula.to_string(),
            dim,
            infimum: found
                .and_then(|found| found.infimum.as_ref())
                .map(|own| Interval::new(own, digits as usize + 2)),
            at: found
                .and_then(|found| found.at.as_ref())
                .map(|own| Interval::brief(own, 20)),
            reached: found.is_some_and(|found| found.reached),
            hypotheses: hypotheses.collect(),
            notes: reading_notes(formula, Some(dim))
                .into_iter()
                .chain(shortfall.map(String::from))
                .collect(),
        }
    }
}

impl Report for LimitReport {
    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        let found = if self.infimum.is_some() {
            "limit"
        } else {
            "no limit established"
        };
        writeln!(
            out,
            "{found} in R^{}: φ = {}",
            self.dim,
            printable(&self.formula)
        )?;
        if let Some((infimum, at)) = self.infimum.as_ref().zip(self.at.as_ref()) {
            paragraph(out, "infimum", [infimum.to_string()])?;
            paragraph(
                out,
                "of",
                [
                    "(K·φ(δr) − φ(r))/((K − 1)·φ(0)) for δ, K > 1, which is valid exactly when K ≥ δ^d",
                ],
            )?;
            paragraph(
                out,
                "neared",
                [format!("as δ → 1 with K = δ^d, at r in {at}")],
            )?;
        }
        for own in &self.hypotheses {
            let reason = Some(own.reason.clone()).filter(|reason| !reason.is_empty());
            paragraph(
                out,
                own.outcome,
                [format!("φ is {}", own.statement)]
                    .into_iter()
                    .chain(reason),
            )?;
        }
        paragraph(out, "note", &self.notes)
    }
}
