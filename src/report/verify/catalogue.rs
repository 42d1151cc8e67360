//! The pages of known models and of limits, and their part of the summary.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::Value;

use super::markdown::{sentence, table, text};
use crate::claims::catalogue::{Agreement, Entry, Highest, LIMIT_DIGITS, Survey};
use crate::report::number::Interval;

fn word(agreement: Agreement) -> &'static str {
    match agreement {
        Agreement::Proved => "proved",
        Agreement::Undecided => "undecided",
        Agreement::Refuted => "refuted",
    }
}

fn code(formula: &str) -> String {
    sentence(&format!("`{formula}`"))
}

/// The models that are calls of a package, or the others.
fn entries<'s>(survey: &'s Survey, package: bool) -> Vec<&'s Entry<'s>> {
    let all = survey.entries.iter();
    all.filter(|own| own.family.package == package).collect()
}

fn tallies(survey: &Survey) -> [String; 3] {
    let models = |package, noun: &str| {
        let all = entries(survey, package);
        let proved = all.iter().filter(|own| own.agreement == Agreement::Proved);
        format!("{} {noun}: {} proved", all.len(), proved.count())
    };
    let limits = || survey.limits.iter().flat_map(|(_, each)| each);
    [
        models(false, "models"),
        models(true, "calls of packages"),
        format!(
            "{} limits: {} enclosed",
            limits().count(),
            limits().filter(|own| own.reached).count()
        ),
    ]
}

pub(super) fn index_rows(survey: &Survey) -> Vec<Vec<String>> {
    let links = [
        "[Known models](models.md)",
        "[Models of gstat and GSTools](packages.md)",
        "[Limits of differences](limits.md)",
    ];
    links
        .into_iter()
        .zip(tallies(survey))
        .map(|(link, tally)| vec![link.into(), tally])
        .collect()
}

pub(super) fn files(survey: &Survey) -> [(String, String); 3] {
    [
        ("models.md", models(survey, "Known models", false)),
        (
            "packages.md",
            models(survey, "Models of gstat and GSTools", true),
        ),
        ("limits.md", limits(survey)),
    ]
    .map(|(name, blocks)| (name.into(), blocks.join("\n\n") + "\n"))
}

fn models(survey: &Survey, title: &str, package: bool) -> Vec<String> {
    let mut blocks = vec![
        format!("# {title}"),
        format!(
            "{}. A model is proved when the checker accepts that it is valid in the highest dimension listed and invalid in the next, or valid in all at once. `bochner audit FORMULA --out DIR` saves the certificates.",
            tallies(survey)[usize::from(package)]
        ),
    ];
    let reading = package.then_some("read as");
    let header: Vec<_> = (["model"].into_iter().chain(reading))
        .chain(["valid for", "outcome"])
        .collect();
    for entries in entries(survey, package).chunk_by(|a, b| std::ptr::eq(a.family, b.family)) {
        let rows = entries.iter().map(|entry| {
            let listed = match entry.listed {
                Highest::All => "every d".into(),
                Highest::Dim(0) => "no d".into(),
                Highest::Dim(1) => "d = 1".into(),
                Highest::Dim(dim) => format!("d ≤ {dim}"),
            };
            let mut row = vec![code(entry.formula.text())];
            row.extend(reading.map(|_| code(entry.formula.clean_text())));
            row.extend([listed, word(entry.agreement).into()]);
            row
        });
        let family = entries[0].family;
        blocks.extend([
            format!("## {}", text(&family.name)),
            sentence(&family.known),
            table(&header, rows),
        ]);
    }
    blocks
}

fn limits(survey: &Survey) -> Vec<String> {
    let mut dims: Vec<u32> = survey
        .limits
        .iter()
        .flat_map(|(base, _)| base.dims.clone())
        .collect();
    dims.sort_unstable();
    dims.dedup();
    let header = ["base model".into(), "φ".into()]
        .into_iter()
        .chain(dims.iter().map(|dim| format!("d = {dim}")));
    let rows = survey.limits.iter().map(|(base, each)| {
        let cell = |dim: &u32| match base.dims.iter().zip(each).find(|(own, _)| *own == dim) {
            Some((_, limit)) => (limit.infimum.as_ref().filter(|_| limit.reached))
                .map_or("not established".into(), |infimum| {
                    infimum.mid_decimal(LIMIT_DIGITS as usize)
                }),
            None => String::new(),
        };
        [text(&base.name), code(&base.formula)]
            .into_iter()
            .chain(dims.iter().map(cell))
            .collect()
    });
    vec![
        "# Limits of differences".into(),
        format!(
            "The infimum of a valid correlation `(K*φ(δ*r) - φ(r))/(K - 1)`, over r, K and δ > 1, to {LIMIT_DIGITS} significant digits. It is the minimum of `φ + r*φ'/d`. For each entry φ was first proved non-negative, non-increasing, integrable in d dimensions and valid in d + 2. `bochner limit` does the same for any base model."
        ),
        table(&header.collect::<Vec<String>>(), rows),
    ]
}

#[derive(Serialize)]
pub(super) struct SurveySummary {
    models: Vec<ModelEntry>,
    limits: Vec<LimitEntry>,
    #[serde(skip)]
    tallies: [String; 3],
}

#[derive(Serialize)]
struct ModelEntry {
    family: String,
    formula: String,
    valid_up_to: Value,
    outcome: &'static str,
}

#[derive(Serialize)]
struct LimitEntry {
    formula: String,
    dim: u32,
    infimum: Option<Interval>,
}

impl SurveySummary {
    pub(super) fn new(survey: &Survey) -> Self {
        let models = survey.entries.iter().map(|entry| ModelEntry {
            family: entry.family.name.clone(),
            formula: entry.formula.text().into(),
            valid_up_to: match entry.listed {
                Highest::All => "all".into(),
                Highest::Dim(dim) => dim.into(),
            },
            outcome: word(entry.agreement),
        });
        let limits = survey.limits.iter().flat_map(|(base, each)| {
            base.dims.iter().zip(each).map(|(dim, limit)| LimitEntry {
                formula: base.formula.clone(),
                dim: *dim,
                infimum: (limit.infimum.as_ref().filter(|_| limit.reached))
                    .map(|infimum| Interval::new(infimum, LIMIT_DIGITS as usize + 2)),
            })
        });
        Self {
            models: models.collect(),
            limits: limits.collect(),
            tallies: tallies(survey),
        }
    }

    /// A line for each model or limit that did not come out as listed.
    pub(super) fn surprises(&self) -> Vec<String> {
        let models = self
            .models
            .iter()
            .filter(|entry| entry.outcome != word(Agreement::Proved));
        let limits = self.limits.iter().filter(|entry| entry.infimum.is_none());
        let models = models.map(|entry| format!("{:<9}  {}", entry.outcome, entry.formula));
        let limits = limits.map(|entry| {
            format!(
                "undecided  the limit of {} in R^{}",
                entry.formula, entry.dim
            )
        });
        models.chain(limits).collect()
    }

    pub(super) fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "Known models")?;
        for line in self.surprises() {
            writeln!(out, "  {line}  UNEXPECTED")?;
        }
        writeln!(out, "{}.\n", self.tallies.join(". "))
    }
}
