//! The audit of one model, as text and JSON.

mod margin;
mod page;
mod prose;

use std::collections::BTreeMap;
use std::io::{self, Write};

use serde::Serialize;
use serde_json::{Value, json};

use super::check::CheckReport;
use super::{Report, paragraph, printable, reading_notes};
use crate::formula::Role;
use crate::{Audit, Dimensions, Formula, Proof, Structure, ValidUpTo};
use margin::{MarginReport, ShapeReport};
pub(crate) use page::{PAGE, files, html};

#[derive(Debug, Default, Serialize)]
pub(crate) struct AuditReport {
    formula: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    read_as: Option<String>,
    parameters: BTreeMap<String, String>,
    variogram: bool,
    valid_up_to: Value,
    invalid_from: Option<u32>,
    settled: bool,
    valid: Option<Value>,
    invalid: Option<CheckReport>,
    undecided: Vec<Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    check: Option<CheckReport>,
    /// The variable of the first margin, which the fields of `shape` are about.
    along: Option<String>,
    #[serde(flatten)]
    shape: ShapeReport,
    #[serde(skip_serializing_if = "Option::is_none")]
    structure: Option<Value>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    margins: Vec<MarginReport>,
    notes: Vec<String>,
    #[serde(skip)]
    headline: String,
    /// Each label of the text with its lines.
    #[serde(skip)]
    findings: Vec<(String, Vec<String>)>,
}

impl AuditReport {
    /// The report of an audit that established nothing.
    pub(crate) fn overdue(formula: &Formula, reason: &str) -> Self {
        Self {
            formula: formula.text().into(),
            read_as: formula.read_as().map(String::from),
            parameters: formula
                .values()
                .map(|(name, value)| (name.into(), value.into()))
                .collect(),
            variogram: formula.role() == Role::Variogram,
            valid_up_to: 0.into(),
            notes: vec![reason.into()],
            headline: format!("undecided: {formula}"),
            ..Self::default()
        }
    }

    pub(crate) fn new(formula: &Formula, dim: Option<u32>, audit: &Audit) -> Self {
        let Audit {
            model,
            dimensions,
            margins,
            structure,
            ..
        } = audit;
        let fixed = dim.filter(|_| formula.mentions("d"));
        let fixed = fixed
            .map(|dim| format!("with d = {dim} the model is {model}, and the audit is of that"));
        let refuted = dimensions.invalid.clone().zip(dimensions.invalid_from());
        let asked = dim.zip(audit.verdict.as_ref());
        let partial = margins.iter().filter(|_| structure.is_some());
        let open = |(dim, reason): &(u32, String)| json!({"dim": dim, "reason": reason});
        Self {
            valid_up_to: match dimensions.valid_up_to() {
                ValidUpTo::All => "all".into(),
                ValidUpTo::Dim(dim) => dim.into(),
            },
            invalid_from: dimensions.invalid_from(),
            settled: dimensions.is_settled(),
            valid: dimensions.valid.as_ref().map(proved),
            invalid: refuted
                .map(|(proof, dim)| CheckReport::new(model, dim, &proof.into_verdict())),
            undecided: dimensions.undecided.iter().map(open).collect(),
            check: asked.map(|(dim, verdict)| CheckReport::new(model, dim, verdict)),
            along: Some(margins[0].variable.clone()),
            shape: ShapeReport::new(&margins[0]),
            structure: structure.as_ref().map(described),
            margins: partial.map(MarginReport::new).collect(),
            notes: reading_notes(formula, dim)
                .into_iter()
                .chain(fixed)
                .collect(),
            headline: match formula.role() {
                Role::Covariance => format!("{}: {formula}", extent(dimensions)),
                Role::Variogram => format!("{}: the variogram {formula}", extent(dimensions)),
            },
            findings: findings(audit, dim),
            ..Self::overdue(formula, "")
        }
    }
}

fn proved(proof: &Proof) -> Value {
    let theorems: Vec<String> = proof.theorems().iter().map(ToString::to_string).collect();
    json!({
        "statement": proof.statement(),
        "reason": proof.reason(),
        "steps": proof.steps(),
        "theorems": theorems,
    })
}

fn described(structure: &Structure) -> Value {
    json!({
        "complex": structure.complex,
        "symmetric": structure.symmetric,
        "separable": structure.separable,
    })
}

/// Which dimensions are valid, undecided and invalid, in a few words.
fn extent(dimensions: &Dimensions) -> String {
    let ValidUpTo::Dim(valid) = dimensions.valid_up_to() else {
        return "valid in every dimension".into();
    };
    let (next, invalid) = (dimensions.lowest.max(valid + 1), dimensions.invalid_from());
    let parts = [
        (valid > 0).then(|| format!("valid up to R^{valid}")),
        match invalid {
            None => Some(format!("undecided from R^{next}")),
            Some(invalid) if invalid == next => None,
            Some(invalid) if invalid == next + 1 => Some(format!("undecided in R^{next}")),
            Some(invalid) => Some(format!("undecided from R^{next} to R^{}", invalid - 1)),
        },
        invalid.map(|invalid| match invalid {
            _ if invalid == dimensions.lowest => "invalid in every dimension".into(),
            _ => format!("invalid from R^{invalid}"),
        }),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
}

fn findings(audit: &Audit, dim: Option<u32>) -> Vec<(String, Vec<String>)> {
    let dimensions = &audit.dimensions;
    let mut verdicts = BTreeMap::new();
    for proof in dimensions.valid.iter().chain(&dimensions.invalid) {
        let word = if proof.proves_valid() {
            "Valid"
        } else {
            "Invalid"
        };
        verdicts.insert(proof.dim(), format!("{word}. {}", proof.reason()));
    }
    for (dim, reason) in &dimensions.undecided {
        verdicts.insert(Some(*dim), format!("Undecided. {reason}"));
    }
    if let Some(proof) = audit.verdict.as_ref().and_then(|verdict| verdict.proof()) {
        let word = if proof.proves_valid() {
            "Valid"
        } else {
            "Invalid"
        };
        verdicts.insert(
            dim,
            match proof.dim() == dim {
                true => format!("{word}. {}", proof.reason()),
                false => format!("{word}, since {}.", proof.statement()),
            },
        );
    }
    let label = |dim: Option<u32>| dim.map_or("every d".into(), |dim| format!("R^{dim}"));
    let mut findings: Vec<_> = verdicts
        .into_iter()
        .map(|(dim, line)| (label(dim), vec![line]))
        .collect();
    findings.extend(
        audit
            .structure
            .iter()
            .map(|own| ("structure".into(), structure_lines(audit, own))),
    );
    for own in &audit.margins {
        findings.extend(margin::findings(audit, own));
    }
    findings
}

fn structure_lines(audit: &Audit, structure: &Structure) -> Vec<String> {
    let factors = match audit.model.mentions("t") {
        true => "space and time",
        false => "its coordinates",
    };
    let either = |answer: Option<bool>, yes: String, no: String| {
        answer.map(|holds| if holds { yes } else { no })
    };
    let words = [
        either(structure.complex, "complex".into(), "real".into()),
        either(
            structure.symmetric,
            "even in each variable".into(),
            "not even in each variable".into(),
        ),
        either(
            structure.separable,
            format!("separable in {factors}"),
            format!("not separable in {factors}"),
        ),
    ];
    let words: Vec<String> = words.into_iter().flatten().collect();
    vec![if words.is_empty() {
        "undecided".into()
    } else {
        words.join(", ")
    }]
}

impl Report for AuditReport {
    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(
            out,
            "{}",
            super::paint::headline(&printable(&self.headline))
        )?;
        for (label, lines) in &self.findings {
            paragraph(out, label, lines)?;
        }
        paragraph(out, "note", &self.notes)
    }
}
