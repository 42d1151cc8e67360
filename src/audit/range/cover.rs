//! Finding proofs for the open intervals between values that have been decided.

use std::collections::BTreeSet;

use rug::Rational;

use super::survey::{Kind, Survey};
use super::values;
use crate::budget::Budget;
use crate::formula::Profile;
use crate::proof::{Argument, Proved, Validity};
use crate::search;

/// The most and the least that one interval costs.
const CELL_WORK: u64 = 12_000_000;
const LEAST_WORK: u64 = 300_000;
/// The symbolic work of a construction for one interval. One that succeeds takes far less.
const FIELD_NODES: u64 = 150_000;
/// A run of like values is given up after this many failures in a row.
const PATIENCE: u32 = 48;

/// An open interval between two decided values, and the run of like values that it belongs to.
struct Cell {
    ends: [Rational; 2],
    run: usize,
}

/// Proves what it can, the widest intervals first, and splits those that fail.
pub(super) fn cover(survey: &mut Survey, budget: &Budget) {
    let mut pending = Vec::new();
    let mut seen = BTreeSet::new();
    let mut failures = Vec::new();
    let mut is_stale = true;
    while budget.spend(LEAST_WORK).is_some() {
        if std::mem::take(&mut is_stale) {
            pending = open_cells(survey);
            failures = vec![0; pending.len()];
        }
        let width = |cell: &Cell| Rational::from(&cell.ends[1] - &cell.ends[0]);
        let Some(widest) = (0..pending.len()).max_by_key(|&k| width(&pending[k])) else {
            break;
        };
        let Cell { ends, run } = pending.swap_remove(widest);
        if failures[run] >= PATIENCE {
            continue;
        }
        if seen.insert(ends.clone()) {
            if let Some(cell) = prove(survey, ends.each_ref(), budget) {
                survey.cells.push(cell);
                failures[run] = 0;
                continue;
            }
            failures[run] += 1;
        }
        let kinds = ends.each_ref().map(|end| survey.samples[end].kind());
        if kinds[0] != kinds[1] || survey.coarseness(ends.each_ref()) <= 1 {
            continue;
        }
        let cut = values::inner(&ends[0], &ends[1]);
        let Some(kind) = survey.refine(&cut, budget) else {
            break;
        };
        if kind != kinds[0] {
            // A component that the survey missed.
            budget.share(budget.left() / 2, |budget| survey.locate(budget));
            is_stale = true;
        }
        let [from, to] = ends;
        pending.extend([[from, cut.clone()], [cut, to]].map(|ends| Cell { ends, run }));
    }
}

/// The runs of valid or of invalid values that no cell covers yet, and the slivers beside them.
fn open_cells(survey: &Survey) -> Vec<Cell> {
    let is_decided = |kind: &Kind| matches!(kind, Kind::Valid | Kind::Invalid);
    let gaps: Vec<_> = survey
        .gaps()
        .filter(|(ends, kinds)| kinds.iter().any(is_decided) && !survey.is_covered(*ends))
        .collect();
    let runs = gaps.chunk_by(|a, b| a.0[1] == b.0[0] && a.1 == b.1);
    runs.enumerate()
        .map(|(run, gaps)| Cell {
            ends: [gaps[0].0[0].clone(), gaps[gaps.len() - 1].0[1].clone()],
            run,
        })
        .collect()
}

/// A verdict for the open interval between two values that have been tried.
pub(super) fn prove(survey: &Survey, ends: [&Rational; 2], budget: &Budget) -> Option<Proved> {
    budget.share(CELL_WORK, |budget| by_any_rule(survey, ends, budget))
}

fn by_any_rule(survey: &Survey, ends: [&Rational; 2], budget: &Budget) -> Option<Proved> {
    let (line, samples) = (survey.line, ends.map(|end| &survey.samples[end]));
    let kinds = samples.map(|sample| sample.kind());
    // The ends' witnesses, and that of the middle value among those tried.
    let inside: Vec<_> = survey
        .samples
        .range(ends[0]..=ends[1])
        .map(|(_, sample)| sample)
        .collect();
    let mut donors = vec![
        inside[0],
        inside[inside.len() / 2],
        inside[inside.len() - 1],
    ];
    donors.dedup_by(|a, b| std::ptr::eq(*a, *b));
    let witnesses: Vec<Argument> = donors
        .iter()
        .filter_map(|sample| sample.argument())
        .flat_map(Argument::witnesses)
        .collect();

    let by_convexity = || {
        let [first, last] = [samples[0].proved()?, samples[1].proved()?];
        let mut all = survey.samples.values().filter_map(|sample| sample.proved());
        let beyond = all.find(|point| point.is_valid()).and_then(|valid| {
            let upward = line.beyond(valid, first, ends[1]);
            upward.or_else(|_| line.beyond(valid, last, ends[0])).ok()
        });
        beyond
            .or_else(|| line.mixture([first, last]).ok())
            .or_else(|| {
                witnesses
                    .iter()
                    .find_map(|witness| line.shared_witness(ends, witness, budget).ok())
            })
    };
    let as_invalid = || {
        witnesses
            .iter()
            .find_map(|witness| line.cell(ends, witness, budget).ok())
    };
    let model = || line.between(ends[0], ends[1]).ok();
    let profile = || Profile::new(&model()?.expr).ok();
    let by_shape = || {
        (kinds != [Kind::Valid; 2]).then_some(())?;
        model()?.axes().into_iter().find_map(|axis| {
            line.too_flat(ends, axis).ok().or_else(|| {
                let mut members = search::families(&line.margin(ends, axis).ok()?.0).into_iter();
                members.find_map(|(family, scale)| {
                    line.short_of_family(ends, axis, &family, &scale).ok()
                })
            })
        })
    };
    let as_valid_field = || {
        // A limit of valid models is valid, so an invalid end leaves no hope.
        let is_hopeful = kinds.contains(&Kind::Valid) && !kinds.contains(&Kind::Invalid);
        (!line.is_isotropic() && is_hopeful).then_some(())?;
        let prove = |budget: &Budget| search::field::prove_exactly(&model()?, line.role(), budget);
        let proof =
            budget.within_nodes(FIELD_NODES, || budget.share(budget.left() * 2 / 3, prove))?;
        line.cell(ends, &Argument::Field(proof), budget).ok()
    };
    let as_valid = || {
        let arguments = donors.iter().filter_map(|sample| sample.argument());
        let valid: Vec<_> = arguments
            .filter(|argument| matches!(argument, Argument::Valid(_)))
            .collect();
        let profile = valid.first().and_then(|_| profile())?;
        // Where most single values took one of these routes, no other is worth its cost.
        let mostly = |rule: fn(&Validity) -> bool| {
            let like = valid
                .iter()
                .filter(|argument| matches!(argument, Argument::Valid(proof) if rule(proof)));
            2 * like.count() > valid.len()
        };
        let accepted = |proof| line.cell(ends, &Argument::Valid(proof), budget).ok();
        if mostly(|proof| matches!(proof, Validity::Family { .. })) {
            let mut members = search::families(&profile).into_iter();
            return members
                .find_map(|(family, scale)| accepted(Validity::Family { family, scale }));
        }
        let by_density = mostly(|proof| matches!(proof, Validity::Density { .. }));
        accepted(
            budget.share(budget.left() * 2 / 3, |budget| match by_density {
                true => search::prove_by_density(&profile, line.dim(), budget),
                false => search::prove_exactly(&profile.expr, line.dim(), budget),
            })?,
        )
    };
    by_convexity()
        .or_else(as_invalid)
        .or_else(by_shape)
        .or_else(as_valid)
        .or_else(as_valid_field)
}
