//! Simulation studies as sentences, tables and JSON.

use std::collections::BTreeMap;

use serde::Serialize;

use super::markdown::{sentence, table, text};
use super::page::{findings, place, title};
use crate::Proof;
use crate::claims::study::{
    EXACT, Figure, MEASURES, Match, PREFIXES, Reproduction, Run, STANDARD_ERRORS,
};
use crate::claims::{Content, Experiment, Ground, Study, Verified};
use crate::experiment::{Estimates, Kriging};
use crate::report::proof::ProofReport;

const ROLES: [&str; 2] = ["true model", "rival"];

fn name(study: &Study) -> String {
    format!("\"{}\"", study.id.replace('`', "'"))
}

pub(super) fn statement(claim: &Experiment, studies: &[Study]) -> String {
    let printed = claim.printed.iter();
    let printed = printed.map(|(name, text)| format!("`{name}` is {text}"));
    let conclusion = claim.conclusion.iter().map(|own| format!("`{own}`"));
    let parts: Vec<String> = conclusion.chain(printed).collect();
    let versus = claim
        .versus
        .map(|other| format!(", the other being {}", name(&studies[other])));
    let (study, versus) = (name(&studies[claim.study]), versus.unwrap_or_default());
    format!("In the study {study}{versus}: {}.", parts.join(", "))
}

pub(super) fn refusal(role: usize, proof: &Proof) -> String {
    let (role, reason) = (ROLES[role], proof.reason());
    format!("The study was not run, because its {role} is not a covariance. {reason}")
}

pub(super) fn evidence(found: &Reproduction) -> String {
    let conclusion = found.conclusion.iter().map(|(holds, figures)| {
        let each = figures.iter();
        let each: Vec<_> = each
            .map(|own| format!("`{} = {}`", own.name, own.shown))
            .collect();
        let verb = if *holds { "holds" } else { "fails" };
        format!(
            "The conclusion {verb} at the estimates {}.",
            each.join(", ")
        )
    });
    let missed = found.printed.iter().filter(|own| !own.agrees);
    let missed: Vec<_> = missed
        .map(|own| format!("`{}` is {}, not {}", own.name, own.found, own.printed))
        .collect();
    let printed = match (missed.len(), found.printed.len()) {
        (_, 0) => None,
        (0, _) => Some("Every printed figure is within sampling error of its estimate.".into()),
        (count, all) => Some(format!(
            "The estimates miss {count} of {all} printed figures: {}.",
            missed.join("; ")
        )),
    };
    conclusion.chain(printed).collect::<Vec<_>>().join(" ")
}

fn design(study: &Study) -> String {
    let ([truth, rival], design) = (&study.models, &study.design);
    let kriging = match design.kriging {
        Kriging::Ordinary => "ordinary",
        _ => "simple",
    };
    let tested = design.beyond.map_or("the others".into(), |beyond| {
        format!("those more than {beyond} from every datum")
    });
    format!(
        "The design: {} fields of mean 0 are drawn from `{truth}` with the seed {}, on a grid in d = {} with {} \
         points a side, {} apart. The data are the points whose indices, from 0, are all multiples \
         of {}, and {tested} are tested. They are predicted from all the data by {kriging} \
         kriging, with the true model and with its rival `{rival}`.",
        design.replicates, design.seed, design.dim, design.points, design.step, design.every
    )
}

fn results(estimates: &Estimates, figures: &[Figure]) -> [String; 3] {
    let jitter = match estimates.jitter {
        0.0 => "No matrix needed a jitter".into(),
        jitter => format!("A matrix was ill-conditioned, and took a jitter of {jitter:.0e}"),
    };
    let (sampled, exact) = figures.split_at(figures.len() - EXACT.len());
    let rows = sampled.chunks(PREFIXES.len()).zip(MEASURES);
    let rows = rows.map(|(row, measure)| {
        let cells = row.iter().map(|own| own.shown.clone());
        [format!("`{measure}`")].into_iter().chain(cells).collect()
    });
    let blank = |cell: Option<usize>| cell.map_or(String::new(), |at| exact[at].shown.clone());
    let exact_rows = [
        (EXACT[0], [Some(0), None, Some(1), Some(2), None, None]),
        (EXACT[3], [Some(3), None, None, None, None, None]),
    ]
    .map(|(name, cells)| [vec![format!("`{name}`")], cells.map(blank).into()].concat());
    let header = [
        "",
        ROLES[0],
        "its standard error",
        ROLES[1],
        "change, %",
        "t",
        "p",
    ];
    [
        format!(
            "There are {} data and {} test points.",
            estimates.data, estimates.tests
        ),
        format!("{jitter}."),
        table(&header, rows.chain(exact_rows)),
    ]
}

fn printed_table<'a>(all: impl Iterator<Item = &'a Match>) -> Option<String> {
    let row = |own: &Match| {
        vec![
            format!("`{}`", own.name),
            text(&own.printed),
            own.found.clone(),
            own.range.join(" to "),
            if own.agrees { "yes" } else { "no" }.into(),
        ]
    };
    let rows: Vec<_> = all.map(row).collect();
    let header = [
        "figure",
        "printed",
        "found",
        "another run may give",
        "reproduces",
    ];
    (!rows.is_empty()).then(|| table(&header, rows))
}

/// A link to a claim's finding, or to the table that has it.
fn link(verified: &Verified, id: &str) -> Option<String> {
    let (claim, decision) = verified.claims().find(|(claim, _)| claim.id == id)?;
    let rank = findings(verified)
        .iter()
        .position(|(_, own)| own.0.id == id);
    let anchor = rank.map_or("every-claim".into(), |rank| format!("finding-{}", rank + 1));
    let (title, outcome) = (text(title(claim)), decision.outcome());
    Some(format!(
        "See the claim [{title}](#{anchor}), which is {outcome}."
    ))
}

/// The section of a page on its studies: what reproduces, then each study's design and figures.
pub(super) fn blocks(verified: &Verified) -> Vec<String> {
    let studies = &verified.file.studies;
    if studies.is_empty() {
        return Vec::new();
    }
    let claims = verified
        .claims()
        .filter_map(|(claim, decision)| match &claim.content {
            Content::Experiment(own) => Some((claim, own.study, decision)),
            Content::Statement(_) => None,
        });
    let claims: Vec<_> = claims.collect();
    let rows = claims.iter().map(|(claim, study, decision)| {
        let link = format!("[{}](#study-{})", text(&studies[*study].id), study + 1);
        let outcome = decision.outcome().to_string();
        vec![place(claim), text(title(claim)), link, outcome]
    });
    let mut blocks = vec![
        "## Simulation studies".into(),
        "Every figure here is an estimate in floating point, for the design stated. A claim that \
         reproduces is checked. One that does not is unreproduced, and may hold for another design."
            .into(),
        table(&["where", "claim", "study", "outcome"], rows),
        format!(
            "Errors are means over the replicates, and t and p are those of a paired, two-sided \
             test. A negative change favours the true model. `expected_mse` is the exact expected \
             squared error. `least_rmse` is the root of the least such error at any point, given \
             all the others: no hold-out split can expect less. A printed figure reproduces if it \
             is within {STANDARD_ERRORS} standard errors of its estimate."
        ),
    ];
    for (index, (study, run)) in studies.iter().zip(&verified.runs).enumerate() {
        let heading = text(study.title.as_ref().unwrap_or(&study.id));
        blocks.push(format!("### <a id=\"study-{}\"></a>{heading}", index + 1));
        blocks.extend(study.note.as_deref().map(text));
        blocks.extend(study.see.as_ref().and_then(|id| link(verified, id)));
        let design = sentence(&design(study));
        match run {
            Run::Done(estimates, figures) => {
                let [counts, jitter, table] = results(estimates, figures);
                blocks.extend([format!("{design} {counts} {jitter}"), table]);
            }
            Run::Refused(role, proof) => blocks.extend([design, text(&refusal(*role, proof))]),
            Run::Stuck(why) => blocks.extend([design, sentence(&format!("Not run: {why}."))]),
        }
        let own = claims.iter().filter(|(_, study, _)| *study == index);
        let printed = own.flat_map(|(.., decision)| match &decision.ground {
            Ground::Estimates(found) => &found.printed[..],
            _ => &[],
        });
        blocks.extend(printed_table(printed));
    }
    blocks
}

/// A study in JSON.
#[derive(Serialize)]
pub(super) struct StudyEntry {
    source: String,
    id: String,
    design: String,
    #[serde(flatten)]
    result: StudyResult,
}

#[derive(Serialize)]
#[serde(untagged)]
enum StudyResult {
    Done {
        data: usize,
        tests: usize,
        jitter: String,
        estimates: BTreeMap<String, String>,
    },
    NotRun {
        not_run: String,
        #[serde(flatten)]
        proof: Option<Box<ProofReport>>,
    },
}

pub(super) fn entries(verified: &Verified) -> Vec<StudyEntry> {
    let entry = |(study, run): (&Study, &Run)| StudyEntry {
        source: verified.file.source.title.clone(),
        id: study.id.clone(),
        design: design(study).replace('`', ""),
        result: match run {
            Run::Done(estimates, figures) => StudyResult::Done {
                data: estimates.data,
                tests: estimates.tests,
                jitter: format!("{:.0e}", estimates.jitter),
                estimates: (figures.iter())
                    .map(|own| (own.name.clone(), own.shown.clone()))
                    .collect(),
            },
            Run::Refused(role, proof) => StudyResult::NotRun {
                not_run: refusal(*role, proof),
                proof: Some(Box::new(ProofReport::new(proof))),
            },
            Run::Stuck(why) => StudyResult::NotRun {
                not_run: why.replace('`', ""),
                proof: None,
            },
        },
    };
    let studies = verified.file.studies.iter();
    studies.zip(&verified.runs).map(entry).collect()
}

/// A printed figure in JSON.
#[derive(Serialize)]
pub(super) struct PrintedEntry {
    figure: String,
    printed: String,
    estimate: String,
    reproduces: bool,
}

impl From<&Match> for PrintedEntry {
    fn from(own: &Match) -> Self {
        Self {
            figure: own.name.clone(),
            printed: own.printed.clone(),
            estimate: own.found.clone(),
            reproduces: own.agrees,
        }
    }
}
