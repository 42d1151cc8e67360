//! The admissible region of a family.

use std::collections::BTreeMap;
use std::io::{self, Write};

use serde::Serialize;

use super::{Report, paragraph, printable, reading_notes};
use crate::audit::region::{Question, Region};

#[derive(Debug, Serialize)]
pub(crate) struct RegionReport {
    /// `None` is every dimension.
    dim: Option<u32>,
    formula: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    read_as: Option<String>,
    parameters: BTreeMap<String, String>,
    given: Vec<String>,
    region: Option<String>,
    proof: Vec<String>,
    /// Why there is no region.
    reason: Option<String>,
    notes: Vec<String>,
    /// The formula with its parameters.
    #[serde(skip)]
    model: String,
}

impl RegionReport {
    pub(crate) fn new(question: &Question, found: &Result<Region, String>) -> Self {
        let (formula, region) = (&question.formula, found.as_ref().ok());
        Self {
            dim: question.dim,
            formula: formula.text().into(),
            read_as: formula.read_as().map(String::from),
            parameters: formula
                .values()
                .map(|(name, value)| (name.into(), value.into()))
                .collect(),
            given: question.given.clone(),
            region: region.map(|region| region.condition.clone()),
            proof: region.map_or(Vec::new(), |region| region.proof.reasons().to_vec()),
            reason: found.as_ref().err().cloned(),
            notes: reading_notes(formula, question.dim),
            model: formula.to_string(),
        }
    }
}

impl Report for RegionReport {
    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        let space = self
            .dim
            .map_or("d, for every d".into(), |dim| dim.to_string());
        writeln!(out, "region in R^{space}: {}", printable(&self.model))?;
        let given = Some(self.given.join(", ")).filter(|text| !text.is_empty());
        paragraph(out, "given", given)?;
        let label = match self.region.as_deref() {
            Some("always" | "never") => "valid",
            _ => "valid iff",
        };
        paragraph(out, label, &self.region)?;
        paragraph(out, "undecided", &self.reason)?;
        paragraph(out, "proof", &self.proof)?;
        paragraph(out, "note", &self.notes)
    }
}
