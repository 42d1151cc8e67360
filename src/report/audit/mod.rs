//! The audit of one model, as text and JSON.

mod page;

use std::collections::BTreeMap;
use std::io::{self, Write};

use serde::Serialize;
use serde_json::Value;

use super::check::CheckReport;
use super::number::{Interval, best_value};
use super::{Report, alias_note, paragraph, printable};
use crate::{Audit, Dimensions, Enclosure, Formula, Minimum, Origin, Smoothness, ValidUpTo, Zeros};
pub(crate) use page::{PAGE, files};

/// The digits of an enclosure in JSON, and of a number in a sentence.
const DIGITS: usize = 30;
const SHOWN_DIGITS: usize = 12;

#[derive(Debug, Default, Serialize)]
pub(crate) struct AuditReport {
    formula: String,
    parameters: BTreeMap<String, String>,
    valid_up_to: Value,
    invalid_from: Option<u32>,
    settled: bool,
    valid: Option<Value>,
    invalid: Option<CheckReport>,
    undecided: Vec<Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    check: Option<CheckReport>,
    origin: OriginReport,
    zeros: Vec<Interval>,
    zeros_complete: bool,
    support: Option<Interval>,
    minimum: Option<MinimumReport>,
    infimum: Option<Interval>,
    notes: Vec<String>,
    #[serde(skip)]
    headline: String,
    /// Each label of the text with its lines.
    #[serde(skip)]
    findings: Vec<(String, Vec<String>)>,
}

#[derive(Debug, Default, Serialize)]
struct OriginReport {
    variance: Option<Interval>,
    nugget: Option<Interval>,
    expansion: Option<String>,
    irregular_term: Option<String>,
    continuous: Option<bool>,
    derivatives: Option<Value>,
    derivatives_at_least: Option<u32>,
}

#[derive(Debug, Serialize)]
struct MinimumReport {
    at: Interval,
    value: Interval,
}

fn interval(enclosure: &Enclosure) -> Interval {
    Interval::new(enclosure, DIGITS)
}

/// A rounded number, or both ends where they are too far apart for that.
fn shown(enclosure: &Enclosure) -> String {
    let Interval { lo, hi } = Interval::new(enclosure, SHOWN_DIGITS);
    let width = rug::Float::with_val(32, enclosure.hi() - enclosure.lo());
    match width << 50u32 <= *enclosure.hi().as_abs() {
        true => best_value(enclosure, SHOWN_DIGITS),
        false => format!("[{lo}, {hi}]"),
    }
}

impl AuditReport {
    /// The report of an audit that established nothing.
    pub(crate) fn overdue(formula: &Formula, reason: &str) -> Self {
        Self {
            formula: formula.text().into(),
            parameters: formula
                .values()
                .map(|(name, value)| (name.into(), value.into()))
                .collect(),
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
            origin,
            zeros,
            ..
        } = audit;
        let (minimum, infimum) = match &audit.minimum {
            Minimum::At { at, value } => (
                Some(MinimumReport {
                    at: interval(at),
                    value: interval(value),
                }),
                Some(value),
            ),
            Minimum::Approached(bound) => (None, Some(bound)),
            Minimum::Undecided => (None, None),
        };
        let fixed = dim.filter(|_| formula.mentions("d"));
        let fixed = fixed
            .map(|dim| format!("with d = {dim} the model is {model}, and the audit is of that"));
        let refuted = dimensions.invalid.clone().zip(dimensions.invalid_from());
        Self {
            valid_up_to: match dimensions.valid_up_to() {
                ValidUpTo::All => "all".into(),
                ValidUpTo::Dim(dim) => dim.into(),
            },
            invalid_from: dimensions.invalid_from(),
            settled: dimensions.is_settled(),
            valid: dimensions.valid.as_ref().map(|proof| serde_json::json!({
                "statement": proof.statement(),
                "reason": proof.reason(),
                "steps": proof.steps(),
                "theorems": proof.theorems().iter().map(ToString::to_string).collect::<Vec<_>>(),
            })),
            invalid: refuted.map(|(proof, dim)| CheckReport::new(model, dim, &proof.into_verdict())),
            undecided: (dimensions.undecided.iter()).map(|(dim, reason)| serde_json::json!({"dim": dim, "reason": reason})).collect(),
            check: dim.zip(audit.verdict.as_ref()).map(|(dim, verdict)| CheckReport::new(model, dim, verdict)),
            origin: OriginReport::new(origin),
            zeros: zeros.first.iter().map(interval).collect(),
            zeros_complete: zeros.complete,
            support: zeros.support.as_ref().map(interval),
            minimum,
            infimum: infimum.map(interval),
            notes: alias_note(formula).into_iter().chain(fixed).collect(),
            headline: format!("{}: {formula}", extent(dimensions)),
            findings: findings(audit, dim),
            ..Self::overdue(formula, "")
        }
    }
}

impl OriginReport {
    fn new(origin: &Origin) -> Self {
        Self {
            variance: origin.variance.as_ref().map(interval),
            nugget: origin.nugget.as_ref().map(interval),
            expansion: origin.expansion.clone(),
            irregular_term: origin.irregular_term.clone(),
            continuous: origin
                .smoothness
                .map(|own| own != Smoothness::Discontinuous),
            derivatives: origin.smoothness.and_then(|own| match own {
                Smoothness::Discontinuous => Some(0.into()),
                Smoothness::Exactly(count) => Some(count.into()),
                Smoothness::Infinite => Some("all".into()),
                Smoothness::AtLeast(_) => None,
            }),
            derivatives_at_least: match origin.smoothness {
                Some(Smoothness::AtLeast(count)) => Some(count),
                _ => None,
            },
        }
    }
}

/// Which dimensions are valid, undecided and invalid, in a few words.
fn extent(dimensions: &Dimensions) -> String {
    let ValidUpTo::Dim(valid) = dimensions.valid_up_to() else {
        return "valid in every dimension".into();
    };
    let (next, invalid) = (valid + 1, dimensions.invalid_from());
    let parts = [
        (valid > 0).then(|| format!("valid up to R^{valid}")),
        match invalid {
            None => Some(format!("undecided from R^{next}")),
            Some(invalid) if invalid == next => None,
            Some(invalid) if invalid == next + 1 => Some(format!("undecided in R^{next}")),
            Some(invalid) => Some(format!("undecided from R^{next} to R^{}", invalid - 1)),
        },
        invalid.map(|invalid| match invalid {
            1 => "invalid in every dimension".into(),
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
    findings.extend([
        (
            "origin".into(),
            origin_lines(&audit.origin, dimensions.valid.is_some()),
        ),
        ("zeros".into(), zero_lines(&audit.zeros)),
        (
            "minimum".into(),
            vec![match &audit.minimum {
                Minimum::At { at, value } => format!("{} at r = {}", shown(value), shown(at)),
                Minimum::Approached(bound) => {
                    format!("none; the model nears {} and stays above it", shown(bound))
                }
                Minimum::Undecided => "undecided".into(),
            }],
        ),
    ]);
    findings
}

fn origin_lines(origin: &Origin, has_field: bool) -> Vec<String> {
    let value = match (&origin.variance, &origin.nugget) {
        (Some(variance), Some(nugget)) => match shown(nugget).as_str() {
            "0" => format!("C(0) = {}, with no nugget", shown(variance)),
            nugget => format!("C(0) = {}, with a nugget of {nugget}", shown(variance)),
        },
        _ => "no limit at r = 0 was found".into(),
    };
    let times = |count: u32| match count {
        1 => "once".into(),
        2 => "twice".into(),
        _ => format!("{count} times"),
    };
    let smoothness = origin.smoothness.filter(|_| has_field).map(|own| {
        let cause = origin
            .irregular_term
            .as_ref()
            .map(|term| format!(", by the term {term}"));
        let cause = cause.unwrap_or_default();
        let words = match own {
            Smoothness::Discontinuous => "not continuous".into(),
            Smoothness::Exactly(0) => format!("continuous but not differentiable{cause}"),
            Smoothness::Exactly(count) => format!("differentiable exactly {}{cause}", times(count)),
            Smoothness::AtLeast(0) => "continuous".into(),
            Smoothness::AtLeast(count) => format!("differentiable at least {}", times(count)),
            Smoothness::Infinite => "differentiable to every order".into(),
        };
        format!("in mean square, a field is {words}")
    });
    let series = origin
        .expansion
        .as_ref()
        .map(|series| format!("C(r) = {series} for small r > 0"));
    [Some(value), series, smoothness]
        .into_iter()
        .flatten()
        .collect()
}

fn zero_lines(zeros: &Zeros) -> Vec<String> {
    let listed: Vec<String> = zeros.first.iter().map(shown).collect();
    let mut lines: Vec<String> = listed.chunks(5).map(|line| line.join(", ")).collect();
    lines.extend(match (listed.len(), zeros.complete) {
        (0, true) if zeros.support.is_some() => Some("none that is isolated".into()),
        (0, true) => Some("none".into()),
        (0, false) => Some("undecided".into()),
        (_, true) => None,
        (1, false) => Some("this is the first; more may follow".into()),
        (count, false) => Some(format!("these are the first {count}; more may follow")),
    });
    lines.extend(
        zeros
            .support
            .iter()
            .map(|end| format!("the model is 0 beyond r = {}", shown(end))),
    );
    lines
}

impl Report for AuditReport {
    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "{}", printable(&self.headline))?;
        for (label, lines) in &self.findings {
            paragraph(out, label, lines)?;
        }
        paragraph(out, "note", &self.notes)
    }
}
