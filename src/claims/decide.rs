//! From a statement to its outcome: certificates for the whole claim first, then instances.

use rayon::prelude::*;

use super::exhibit::{self, Comparison, Exhibit};
use super::file::{Claim, Example};
use super::outcome::{Counts, Decision, Ground};
use super::sample::{Effort, Position, Space, dimensions};
use super::trial::{Trial, attempt};
use super::{infimum, shrink::shrink};
use crate::proof::claim::{
    Argument, Assertion, ClaimCertificate, ELIMINATIONS, Elimination, Evidence, Facts, Instance,
    Statement,
};
use crate::search::symbolic::{self, Hint, Unproved};
use crate::{Options, Rejection};

/// Eliminations tried in the search for a contradiction.
const CONTRADICTION_STEPS: usize = 500;

/// A claim about arbitrary functions fails with its worst example, and is at best checked.
pub(super) fn claim(claim: &Claim, statement: &Statement, options: &Options) -> Decision {
    if claim.examples.is_empty() {
        return decide(statement, &claim.steps, options);
    }
    let one = |own: &Example| {
        (
            own.label.clone(),
            decide(&own.statement, &own.steps, options),
        )
    };
    let all: Vec<_> = claim.examples.par_iter().with_max_len(1).map(one).collect();
    let outcomes = all
        .iter()
        .map(|(label, own)| (label.clone(), own.outcome()))
        .collect();
    let failed = all.into_iter().filter(|(_, own)| !own.outcome().holds());
    let Some((label, mut worst)) = failed.min_by_key(|(_, own)| own.outcome()) else {
        return Ground::Examples(outcomes).into();
    };
    worst.remarks.push(format!("This is the instance {label}."));
    worst
}

pub(super) fn decide(statement: &Statement, steps: &[Hint], options: &Options) -> Decision {
    let mut exhibit = None;
    let mut unproved = symbolic::vet(statement, steps, &options.budget()).err();
    let ground = certify(statement, options).unwrap_or_else(|| {
        sample(statement, options, &mut exhibit, |instance| {
            if unproved.is_some() {
                return None;
            }
            prove(statement, steps, instance, options)
                .map_err(|why| unproved = Some(why))
                .ok()
        })
    });
    let (remarks, own) = exhibit::explain(statement, &ground);
    let mut decision = Decision {
        ground,
        remarks,
        failed_step: unproved.as_ref().and_then(|own| own.step),
        exhibit: exhibit.or(own),
    };
    // That a false claim has no proof needs no remark.
    let is_telling = |own: &Unproved| own.step.is_some() || !decision.is_finding();
    if let Some(Unproved { step, why }) = unproved.filter(is_telling) {
        let why = why.trim_end_matches('.');
        let remark = match step {
            Some(number) => format!("Step {number} fails: {why}."),
            None => format!("Not proved, because {why}."),
        };
        match step.is_some() && decision.outcome().holds() {
            true => decision.ground = Ground::Obstacle(remark),
            false => decision.remarks.push(remark),
        }
    }
    decision
}

/// What the checker makes of an argument. A veto ends the search: the claim is undecided.
fn checked(statement: &Statement, argument: Argument) -> Result<Ground, Rejection> {
    match ClaimCertificate::new(statement, argument).check() {
        Ok(established) => Ok(Ground::Certified(Box::new(established))),
        Err(why) if why.vetoed() => Ok(Ground::Obstacle(format!("Not settled, because {why}."))),
        Err(why) => Err(why),
    }
}

fn certified(statement: &Statement, argument: Argument) -> Ground {
    checked(statement, argument)
        .unwrap_or_else(|why| Ground::Obstacle(format!("The claim seems false, but {why}.")))
}

/// Settles the whole claim by a certificate, where an argument for it is found.
fn certify(statement: &Statement, options: &Options) -> Option<Ground> {
    let mut evidence = Vec::new();
    for instance in statement.cases()? {
        if !statement.applies(&instance)? {
            evidence.push(None);
            continue;
        }
        match attempt(&statement.assertion, &instance, options) {
            Trial::Held(own) => evidence.push(Some(own)),
            Trial::Failed(evidence) => {
                return Some(certified(
                    statement,
                    Argument::Counterexample { instance, evidence },
                ));
            }
            Trial::Open(why) if evidence.is_empty() && statement.cases()?.len() == 1 => {
                return Some(stuck(&instance, &why));
            }
            _ => return None,
        }
    }
    checked(statement, Argument::Cases { evidence }).ok()
}

/// A proof for all parameters. The instance shows that there are some.
fn prove(
    statement: &Statement,
    steps: &[Hint],
    instance: Instance,
    options: &Options,
) -> Result<Ground, Unproved> {
    let derivations = symbolic::derive(statement, steps, &options.budget())?;
    let argument = Argument::Symbolic {
        instance,
        derivations,
    };
    checked(statement, argument).map_err(|why| Unproved::new(why.to_string()))
}

fn stuck(instance: &Instance, why: &str) -> Ground {
    let place = Some(instance.to_string()).filter(|place| !place.is_empty());
    let place = place
        .map(|place| format!(" at `{place}`"))
        .unwrap_or_default();
    Ground::Obstacle(format!(
        "Not settled{place}: {}.",
        why.trim_end_matches('.')
    ))
}

/// A contradiction among the hypotheses, by the fewest eliminations.
fn contradiction(statement: &Statement) -> Option<Ground> {
    let dim = statement
        .dims
        .as_ref()
        .and_then(|dims| dims.first().copied());
    let mut queue = std::collections::VecDeque::from([(
        Facts::new(statement, dim)?,
        Vec::<Elimination>::new(),
    )]);
    for _ in 0..CONTRADICTION_STEPS {
        let (facts, steps) = queue.pop_front()?;
        if facts.contradiction().is_some() {
            return checked(statement, Argument::Contradiction { steps }).ok();
        }
        let room = steps.len() < ELIMINATIONS && queue.len() < CONTRADICTION_STEPS;
        for step in facts.eliminations().into_iter().filter(|_| room) {
            let longer = [&steps[..], std::slice::from_ref(&step)].concat();
            queue.extend(facts.eliminate(&step).map(|next| (next, longer)));
        }
    }
    None
}

/// Cheap tests get more instances, and so does a claim that has few dimensions to share them.
fn effort(assertion: &Assertion, dims: usize) -> Effort {
    let share = (12 / dims).clamp(1, 6);
    if assertion.is_about_field() {
        // A witness in several variables is dear, and the more so the nearer the boundary.
        return Effort {
            inside: 2,
            crossings: 1,
            nearness: &[1],
            extremes: 0,
        };
    }
    let (inside, nearness, extremes): (_, &[i32], _) = match assertion {
        Assertion::Holds { .. } | Assertion::Origin { .. } => (4, &[1, 12], share.min(3)),
        Assertion::Admissible { .. } => (2, &[12], share.min(3)),
        Assertion::Spectrum { .. } | Assertion::Grid { .. } => (2, &[], 0),
        _ => (2, &[2], 0),
    };
    Effort {
        inside: inside * share,
        crossings: share,
        nearness,
        extremes,
    }
}

/// The trials in one dimension, up to the first that fails.
fn trials(
    statement: &Statement,
    dim: Option<u32>,
    effort: &Effort,
    options: &Options,
) -> Vec<(Instance, Position, Trial)> {
    let mut done = Vec::new();
    for (instance, position) in Space::all(statement, dim)
        .iter()
        .flat_map(|space| space.sample(effort))
    {
        let trial = attempt(&statement.assertion, &instance, options);
        let failed = matches!(trial, Trial::Failed(_));
        done.push((instance, position, trial));
        if failed {
            break;
        }
    }
    done
}

fn refute(statement: &Statement, found: (Instance, Evidence), options: &Options) -> Ground {
    let (instance, evidence) = shrink(statement, found, |instance| {
        match attempt(&statement.assertion, instance, options) {
            Trial::Failed(evidence) => Some(evidence),
            _ => None,
        }
    });
    certified(statement, Argument::Counterexample { instance, evidence })
}

/// Tries instances. If none fails, `prove` is given one and asked for a proof.
fn sample(
    statement: &Statement,
    options: &Options,
    exhibit: &mut Option<Exhibit>,
    prove: impl FnOnce(Instance) -> Option<Ground>,
) -> Ground {
    let dims = dimensions(statement);
    let effort = effort(&statement.assertion, dims.len());
    let mut prove = Some(prove);
    if statement.assertion.is_about_field() {
        let first = |space: &Space| space.sample(&Effort::ONE).pop();
        let example = Space::all(statement, dims[0]).iter().find_map(first);
        if let Some(ground) = example.and_then(|(instance, _)| prove.take()?(instance)) {
            return ground;
        }
    }
    let mut all = trials(statement, dims[0], &effort, options);
    if all.is_empty()
        && let Some(ground) = contradiction(statement)
    {
        return ground;
    }
    let has_failed = matches!(all.last(), Some((.., Trial::Failed(_))));
    // A proof makes the other dimensions' instances needless, but for one each to fill a table.
    let example = all.first().filter(|_| !has_failed);
    let proved = example.and_then(|(instance, ..)| prove.take()?(instance.clone()));
    if !has_failed
        && (proved.is_none() || matches!(statement.assertion, Assertion::Spectrum { .. }))
    {
        let effort = proved.as_ref().map_or(effort, |_| Effort::ONE);
        let run = |dim: &Option<u32>| trials(statement, *dim, &effort, options);
        all.extend(
            dims[1..]
                .par_iter()
                .with_max_len(1)
                .flat_map_iter(run)
                .collect::<Vec<_>>(),
        );
    }
    let example = all.first().map(|(instance, ..)| instance.clone());
    let (mut counts, mut obstacle) = (Counts::default(), None);
    let mut comparisons: Vec<Comparison> = Vec::new();
    for (instance, position, trial) in all {
        match trial {
            Trial::Failed(evidence) => return refute(statement, (instance, evidence), options),
            Trial::Open(why) => obstacle = obstacle.or_else(|| Some(stuck(&instance, &why))),
            Trial::Undefined => counts.undefined += 1,
            Trial::Silent => {}
            Trial::Held(_) | Trial::Agreed(_) => {
                counts.instances += 1;
                counts.on_boundary += usize::from(position == Position::OnBoundary);
                counts.beside_boundary += usize::from(position == Position::BesideBoundary);
                counts.dims.extend(instance.dim);
                if let Trial::Agreed(own) = trial {
                    comparisons.extend(own);
                }
            }
        }
    }
    counts.dims.dedup();
    if let Assertion::Infimum { model, value } = &statement.assertion {
        match infimum::approach(statement, (model, value), &dims) {
            Ok(found) => *exhibit = Some(Exhibit::Infimum(found)),
            Err(infimum::Miss::Below(found)) => return refute(statement, *found, options),
            Err(infimum::Miss::Short(why)) => obstacle = obstacle.or(Some(Ground::Obstacle(why))),
        }
    } else if !comparisons.is_empty() {
        *exhibit = Some(Exhibit::Densities(comparisons));
    }
    if let Some(ground) = proved.or_else(|| prove?(example?)) {
        return ground;
    }
    match obstacle {
        _ if counts.instances > 0 => obstacle.unwrap_or(Ground::Instances(counts)),
        Some(obstacle) if !matches!(statement.assertion, Assertion::Infimum { .. }) => obstacle,
        _ => Ground::Obstacle(
            "No instance could be tested, and the hypotheses were not shown to be contradictory."
                .into(),
        ),
    }
}
