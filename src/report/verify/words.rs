//! Claims and their evidence as sentences, with formulas between backticks.

use std::collections::BTreeMap;

use super::studies;
use crate::claims::{Claim, ClaimFile, Content, Counts, Decision, Exhibit, Ground, Outcome};
use crate::proof::claim::{
    Argument, Assertion, Direction, Established, NEVER, Quantity, Sign, Statement,
};
use crate::report::number::midpoint;

/// "3 claims: 2 proved, 1 refuted".
pub(super) fn tally(outcomes: impl Iterator<Item = Outcome>) -> String {
    let mut counts: BTreeMap<Outcome, usize> = BTreeMap::new();
    outcomes.for_each(|outcome| *counts.entry(outcome).or_default() += 1);
    let parts: Vec<String> = counts
        .iter()
        .map(|(outcome, count)| format!("{count} {outcome}"))
        .collect();
    format!(
        "{}: {}",
        counted(counts.values().sum(), "claim"),
        parts.join(", ")
    )
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// "d = 1 to 10, 20, 100".
fn dimensions(dims: &[u32]) -> String {
    let runs = dims.chunk_by(|a, b| a + 1 == *b).map(|run| match run {
        [first, _, .., last] => format!("{first} to {last}"),
        _ => run
            .iter()
            .map(u32::to_string)
            .collect::<Vec<_>>()
            .join(", "),
    });
    format!("d = {}", runs.collect::<Vec<_>>().join(", "))
}

/// What a claim of `file` says.
pub(super) fn claim(claim: &Claim, file: &ClaimFile) -> String {
    match &claim.content {
        Content::Statement(own) => statement(own),
        Content::Experiment(own) => studies::statement(own, &file.studies),
    }
}

pub(crate) fn statement(statement: &Statement) -> String {
    let valid = |variogram| {
        if variogram {
            "a valid variogram"
        } else {
            "valid"
        }
    };
    let assertion = match &statement.assertion {
        Assertion::Admissible {
            model,
            when: None,
            variogram,
        } => format!("`{model}` is {}", valid(*variogram)),
        Assertion::Admissible {
            model,
            when: Some((Direction::OnlyIf, condition)),
            variogram,
        } if condition == NEVER => format!("`{model}` is not {}", valid(*variogram)),
        Assertion::Admissible {
            model,
            when: Some((direction, condition)),
            variogram,
        } => {
            let link = match direction {
                Direction::Iff => "if and only if",
                Direction::If => "if",
                Direction::OnlyIf => "only if",
            };
            format!("`{model}` is {} {link} `{condition}`", valid(*variogram))
        }
        Assertion::Spectrum { model, density } => format!("`{model}` has the density `{density}`"),
        Assertion::Holds { statement } => format!("`{statement}`"),
        Assertion::Infimum { model, value } => {
            format!("`{model}` has the infimum `{value}` over r and the parameters")
        }
        Assertion::Figure { printed, of } => match of {
            Quantity::Constant(of) => format!("`{of}` rounds to {printed}"),
            Quantity::Minimum(model) => format!("`{model}` has the minimum {printed}"),
            Quantity::Argmin(model) => format!("`{model}` is least at r = {printed}"),
            Quantity::FirstZero(model) => format!("`{model}` has its first zero at r = {printed}"),
        },
        Assertion::Minimum { model, at, value } => {
            let value = value
                .as_ref()
                .map(|value| format!(" `{value}`"))
                .unwrap_or_default();
            let at = at
                .as_ref()
                .map(|at| format!(" at `r = {at}`"))
                .unwrap_or_default();
            format!("`{model}` takes its minimum{value}{at}")
        }
        Assertion::Zeros { model, count } => {
            format!("`{model}` has exactly {} on r > 0", counted(*count, "zero"))
        }
        Assertion::Sign {
            model,
            is: Sign::Positive,
        } => format!("`{model}` is positive for all r"),
        Assertion::Sign { model, .. } => format!("`{model}` takes negative values"),
        Assertion::Origin { model, statement } => {
            format!("`{model}` has `{statement}`, Cn being its nth derivative at 0+")
        }
        Assertion::Limit {
            of,
            variable,
            to,
            value,
        } => match to {
            Some(to) => format!("`{of}` tends to `{value}` as `{variable}` falls to `{to}`"),
            None => format!("`{of}` tends to `{value}` as `{variable}` grows"),
        },
        Assertion::Grid {
            model,
            points,
            step,
        } => format!(
            "`{model}` has a positive semidefinite matrix on a grid with {points} points a side, `{step}` apart"
        ),
    };
    let dims = match &statement.dims {
        _ if !statement
            .variables()
            .is_ok_and(|variables| variables.dimension) =>
        {
            String::new()
        }
        Some(dims) => format!(", for {}", dimensions(dims)),
        None => match statement.assertion.lowest_dimension() {
            1 => ", for every d".into(),
            lowest => format!(", for every d from {lowest}"),
        },
    };
    let given: Vec<String> = statement
        .given
        .iter()
        .map(|given| format!("`{given}`"))
        .collect();
    let given = if given.is_empty() {
        String::new()
    } else {
        format!(", given {}", given.join(", "))
    };
    format!("{assertion}{dims}{given}.")
}

fn counts(counts: &Counts) -> String {
    let mut words = format!("Held at {}", counted(counts.instances, "instance"));
    if !counts.dims.is_empty() {
        words += &format!(" in {}", dimensions(&counts.dims));
    }
    if counts.on_boundary + counts.beside_boundary > 0 {
        words += &format!(
            "; of these, {} lie on a boundary and {} beside one",
            counts.on_boundary, counts.beside_boundary
        );
    }
    if counts.undefined > 0 {
        words += &format!(
            "; at {} more a formula is undefined, or too large to write exactly",
            counts.undefined
        );
    }
    words + "."
}

fn examples(all: &[(String, Outcome)]) -> String {
    let each: Vec<String> = all
        .iter()
        .map(|(label, outcome)| format!("{label} ({outcome})"))
        .collect();
    let these = match all.len() {
        1 => "this instance was".into(),
        count => format!("these {count} instances were"),
    };
    format!(
        "The statement is about arbitrary functions, and only {these} checked: {}.",
        each.join("; ")
    )
}

/// The lines of a symbolic proof; none for any other argument.
pub(crate) fn proof(established: &Established) -> &[String] {
    match established.certificate().argument {
        Argument::Symbolic { .. } => established.reasons(),
        _ => &[],
    }
}

/// The same as plain text.
pub(crate) fn plain_proof(established: &Established) -> Vec<String> {
    proof(established)
        .iter()
        .map(|line| line.replace('`', ""))
        .collect()
}

/// What a certificate shows, without the lines of its `proof`.
pub(crate) fn summary(established: &Established) -> Vec<String> {
    match proof(established) {
        [] => established.reasons().to_vec(),
        _ => vec!["Holds wherever the hypotheses do, by a symbolic proof.".into()],
    }
}

/// Why a claim has its outcome.
pub(super) fn evidence(decision: &Decision) -> Vec<String> {
    let mut sentences = match &decision.ground {
        Ground::Certified(established) => summary(established),
        Ground::Instances(own) => vec![counts(own)],
        Ground::Examples(all) => vec![examples(all)],
        Ground::Estimates(found) => vec![studies::evidence(found)],
        Ground::Refusal(role, proof) => vec![studies::refusal(*role, proof)],
        Ground::Obstacle(why) => vec![why.clone()],
    };
    if let Some(Exhibit::Figure { value, rounded }) = &decision.exhibit {
        let rounded = rounded
            .as_ref()
            .map(|own| format!(", which rounds to {own}"))
            .unwrap_or_default();
        sentences = vec![format!(
            "The true value is {}{rounded}.",
            midpoint(value, 12)
        )];
    }
    sentences.extend(decision.remarks.iter().cloned());
    sentences
}
