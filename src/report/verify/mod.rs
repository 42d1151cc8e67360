//! The results of `verify`: a summary as text or JSON, and the pages, plots and certificates.

mod catalogue;
mod index;
pub(super) mod markdown;
mod page;
pub(super) mod proofs;
mod studies;
mod tables;
pub(super) mod words;

#[cfg(test)]
mod tests;

use std::io::{self, Write};

use serde::Serialize;

use super::number::Interval;
use super::{Painted, Report, printable};
use crate::claims::catalogue::Survey;
use crate::claims::{Consequence, Content, Exhibit, Ground, Outcome, Verified};
use crate::proof::claim::{Argument, Instance};
use catalogue::SurveySummary;
use studies::{PrintedEntry, StudyEntry};

/// The page that the reports begin at.
pub(crate) const INDEX: &str = "README.md";

/// Each file of the reports: its path below the output folder, and its contents. No path depends
/// on anything that a claim file says.
pub(crate) fn files(all: &[Verified], survey: Option<&Survey>) -> Vec<(String, String)> {
    let names: Vec<String> = all
        .iter()
        .enumerate()
        .map(|(index, own)| name(index, own))
        .collect();
    let others = survey.map(catalogue::index_rows).unwrap_or_default();
    let mut files = vec![(INDEX.into(), index::index(all, &names, others))];
    for (verified, name) in all.iter().zip(&names) {
        files.extend(page::files(verified, name));
    }
    files.extend(survey.into_iter().flat_map(catalogue::files));
    files
}

/// The reports in `files` as one HTML page. That of a single source needs no index before it.
pub(crate) fn html(
    all: &[Verified],
    survey: Option<&Survey>,
    files: &[(String, String)],
) -> String {
    let (None, [only]) = (survey, all) else {
        return super::html::document(index::TITLE, files);
    };
    let own = files.iter().filter(|(path, _)| path != INDEX).cloned();
    let files: Vec<_> = own.chain([(INDEX.into(), index::outcomes())]).collect();
    super::html::document(&only.file.source.title, &files)
}

fn name(index: usize, verified: &Verified) -> String {
    verified
        .file
        .built_in
        .map_or_else(|| format!("claims-{}", index + 1), String::from)
}

/// The path of a claim's certificate, from the output folder.
fn certificate_path(name: &str, index: usize) -> String {
    format!("{name}/certificate-{}.json", index + 1)
}

/// The outcome of every claim.
#[derive(Serialize)]
pub(crate) struct Summary {
    pub(crate) as_expected: bool,
    claims: Vec<Entry>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    studies: Vec<StudyEntry>,
    #[serde(flatten)]
    survey: Option<SurveySummary>,
}

#[derive(Serialize)]
struct Entry {
    /// Which file the claim is from, since two may have one title.
    #[serde(skip)]
    file: usize,
    source: String,
    id: String,
    outcome: Outcome,
    as_expected: bool,
    reason: String,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    readings: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    consequence: Option<Consequence>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    proof: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    failed_step: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    r#where: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    instances: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    counterexample: Option<Counterexample>,
    #[serde(skip_serializing_if = "Option::is_none")]
    value: Option<Interval>,
    #[serde(skip_serializing_if = "Option::is_none")]
    certificate: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    study: Option<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    printed: Vec<PrintedEntry>,
}

#[derive(Serialize)]
struct Counterexample {
    dim: Option<u32>,
    values: std::collections::BTreeMap<String, String>,
}

impl From<&Instance> for Counterexample {
    fn from(instance: &Instance) -> Self {
        let values = instance
            .values
            .iter()
            .map(|(name, value)| (name.clone(), value.0.to_string()));
        Self {
            dim: instance.dim,
            values: values.collect(),
        }
    }
}

impl Summary {
    pub(crate) fn new(all: &[Verified], survey: Option<&Survey>) -> Self {
        let mut claims = Vec::new();
        for (number, verified) in all.iter().enumerate() {
            for (index, (claim, decision)) in verified.claims().enumerate() {
                let (argument, instances) = match &decision.ground {
                    Ground::Certified(found) => (Some(&found.certificate().argument), None),
                    Ground::Instances(counts) => (None, Some(counts.instances)),
                    Ground::Examples(all) => (None, Some(all.len())),
                    Ground::Estimates(_) | Ground::Refusal(..) | Ground::Obstacle(_) => {
                        (None, None)
                    }
                };
                let is_certified =
                    argument.is_some() || matches!(decision.ground, Ground::Refusal(..));
                claims.push(Entry {
                    file: number,
                    source: verified.file.source.title.clone(),
                    id: claim.id.clone(),
                    outcome: decision.outcome(),
                    as_expected: claim.expects(decision.outcome()),
                    reason: words::evidence(decision).join(" ").replace('`', ""),
                    readings: claim.readings.clone(),
                    proof: match &decision.ground {
                        Ground::Certified(found) => words::plain_proof(found),
                        _ => Vec::new(),
                    },
                    consequence: decision.is_finding().then_some(claim.consequence),
                    failed_step: decision.failed_step,
                    r#where: claim.place.clone(),
                    instances,
                    counterexample: match argument {
                        Some(Argument::Counterexample { instance, .. }) => Some(instance.into()),
                        _ => None,
                    },
                    value: match &decision.exhibit {
                        Some(Exhibit::Figure { value, .. }) => Some(Interval::new(value, 30)),
                        _ => None,
                    },
                    certificate: is_certified
                        .then(|| certificate_path(&name(number, verified), index)),
                    study: match &claim.content {
                        Content::Experiment(own) => {
                            Some(verified.file.studies[own.study].id.clone())
                        }
                        Content::Statement(_) => None,
                    },
                    printed: match &decision.ground {
                        Ground::Estimates(found) => found.printed.iter().map(Into::into).collect(),
                        _ => Vec::new(),
                    },
                });
            }
        }
        Self {
            as_expected: all.iter().all(Verified::as_expected)
                && survey.is_none_or(Survey::as_expected),
            survey: survey.map(SurveySummary::new),
            claims,
            studies: all.iter().flat_map(studies::entries).collect(),
        }
    }
}

impl Report for Summary {
    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        for entries in self.claims.chunk_by(|a, b| a.file == b.file) {
            writeln!(out, "{}", printable(&entries[0].source))?;
            let words = entries.iter().map(|entry| entry.outcome.to_string().len());
            let width = words.fold(9, usize::max);
            for entry in entries {
                let place = entry
                    .r#where
                    .as_ref()
                    .map(|place| format!(": {}", printable(place)));
                let surprise = if entry.as_expected {
                    String::new()
                } else {
                    format!("  {}", Painted("UNEXPECTED"))
                };
                let (id, place) = (printable(&entry.id), place.unwrap_or_default());
                writeln!(
                    out,
                    "  {:<width$}  {id}{place}{surprise}",
                    Painted(&entry.outcome.to_string())
                )?;
                let is_explained = !entry.outcome.holds() || !entry.as_expected;
                for line in is_explained
                    .then_some(&entry.reason)
                    .into_iter()
                    .chain(&entry.readings)
                {
                    writeln!(out, "{:width$}    {}", "", printable(line))?;
                }
            }
            writeln!(
                out,
                "{}.\n",
                words::tally(entries.iter().map(|entry| entry.outcome))
            )?;
        }
        let mut surprises = self
            .claims
            .iter()
            .filter(|entry| !entry.as_expected)
            .count();
        if let Some(survey) = &self.survey {
            survey.write_text(out)?;
            surprises += survey.surprises().len();
        }
        match surprises {
            0 => writeln!(out, "Every claim had the outcome it expects."),
            count => writeln!(out, "Unexpected outcomes: {count}."),
        }
    }
}
