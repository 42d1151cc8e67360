//! The first page: the sources and their outcomes, the findings by consequence, and what is left.

use super::markdown::{table, text};
use super::page::{DOUBT, findings, mark, place, tally, title};
use crate::claims::{Claim, Consequence, Ground, Verified};

pub(super) const TITLE: &str = "Verification report";

const OUTCOMES: [[&str; 2]; 7] = [
    [
        "proved",
        "For everything stated, by a certificate that `bochner recheck` replays.",
    ],
    [
        "checked",
        "Held at every instance tried, or in a simulation study. This is evidence, not a proof.",
    ],
    ["refuted", "There is a certified counterexample."],
    [
        "vacuous",
        "The hypotheses cannot all hold, by a certificate.",
    ],
    [
        "inexact",
        "A printed figure is not the rounded true value, by a certificate.",
    ],
    [
        "unreproduced",
        "A simulation study, run as its page states, does not give this result, or cannot be run. This is no refutation.",
    ],
    ["undecided", "None of these."],
];

/// The sections of findings. The last takes the claims that are undecided.
const SECTIONS: [(Option<Consequence>, &str); 6] = [
    (Some(Consequence::InvalidModel), "Invalid models"),
    (
        Some(Consequence::FalseTheorem),
        "False theorems and statements",
    ),
    (Some(Consequence::Misprint), "Misprints"),
    (Some(Consequence::InexactFigure), "Inexact figures"),
    (
        Some(Consequence::UnreproducedResult),
        "Results that did not reproduce",
    ),
    (None, "Undecided"),
];

/// A decided file, and the name of its page.
type Named<'a> = (&'a Verified<'a>, &'a String);

fn link((verified, name): Named) -> String {
    format!("[{}]({name}.md)", text(&verified.file.source.title))
}

pub(super) fn index(all: &[Verified], names: &[String], others: Vec<Vec<String>>) -> String {
    let all: Vec<Named> = all.iter().zip(names).collect();
    let rows = all.iter().map(|own| vec![link(*own), tally(own.0)]);
    let mut blocks = vec![
        format!("# {TITLE}"),
        table(&["source", "outcomes"], rows.chain(others)),
        "Written by `bochner verify`. Each [outcome](#outcomes) is defined below.".into(),
    ];
    blocks.extend(found(&all));
    blocks.extend(unchecked(&all));
    blocks.push(outcomes());
    blocks.join("\n\n")
}

/// The section that defines each outcome.
pub(super) fn outcomes() -> String {
    let rows = OUTCOMES.map(|row| row.map(String::from).to_vec());
    format!("## Outcomes\n\n{}\n", table(&["outcome", "meaning"], rows))
}

/// The author's note on a claim, or else what was found to hold in its place.
fn truth(verified: &Verified, claim: &Claim) -> String {
    let corrections = verified
        .claims()
        .filter(|(other, own)| other.corrects.as_ref() == Some(&claim.id) && own.outcome().holds());
    let each =
        corrections.map(|(other, own)| format!("{} ({}).", text(title(other)), own.outcome()));
    let note = claim.note.as_deref().map(text);
    each.take(1).chain(note).collect::<Vec<_>>().join(" ")
}

fn found(all: &[Named]) -> Vec<String> {
    let (mut blocks, mut has_doubt) = (vec!["## Findings".to_string()], false);
    for (wanted, heading) in SECTIONS {
        let mut rows = Vec::new();
        for (verified, name) in all {
            for ((_, (claim, decision)), number) in findings(verified).into_iter().zip(1..) {
                if decision.is_finding().then_some(claim.consequence) != wanted {
                    continue;
                }
                has_doubt |= claim.doubtful_copy;
                rows.push(vec![
                    text(&verified.file.source.title),
                    place(claim),
                    text(title(claim)),
                    format!(
                        "[{}]({name}.md#finding-{number}){}",
                        decision.outcome(),
                        mark(claim)
                    ),
                    truth(verified, claim),
                ]);
            }
        }
        if !rows.is_empty() {
            let header = ["source", "where", "claim", "outcome", "what holds instead"];
            blocks.extend([format!("### {heading}"), table(&header, rows)]);
        }
    }
    let opening = match blocks.len() {
        1 => "None: every claim held.",
        _ => {
            "In order of consequence. Each outcome links to the claim as printed, the counterexample and its certificate."
        }
    };
    blocks.splice(
        1..1,
        [opening]
            .into_iter()
            .chain(has_doubt.then_some(DOUBT))
            .map(String::from),
    );
    blocks
}

fn unchecked(all: &[Named]) -> Vec<String> {
    let (mut rows, mut general) = (Vec::new(), Vec::new());
    for own in all {
        let entries = own.0.file.unchecked.iter();
        rows.extend(entries.map(|entry| {
            vec![
                link(*own),
                text(&entry.place),
                text(&entry.what),
                text(&entry.why),
            ]
        }));
        for (claim, decision) in own.0.claims() {
            if let Ground::Examples(examples) = &decision.ground {
                general.push(vec![
                    link(*own),
                    place(claim),
                    text(title(claim)),
                    examples.len().to_string(),
                ]);
            }
        }
    }
    let mut blocks = Vec::new();
    if !rows.is_empty() {
        blocks.extend([
            "## What could not be checked".into(),
            table(&["source", "where", "what", "why"], rows),
        ]);
    }
    if !general.is_empty() {
        blocks.extend([
            "## Checked on instances only".into(),
            "These statements are about arbitrary functions. Only the instances that each source's page lists were checked, and they held.".into(),
            table(&["source", "where", "claim", "instances"], general),
        ]);
    }
    blocks
}
