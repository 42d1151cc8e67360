//! Certificates for claims, and their checker: the only source of "proved", "refuted" and
//! "vacuous".

mod instance;
mod judge;
mod statement;
mod vacuity;

#[cfg(test)]
mod tests;

use serde::{Deserialize, Serialize};

use super::Rejection;
use super::checker::{Checked, ensure, need};
use super::symbolic::{self, Derivation};
use crate::budget::Budget;
use crate::{Error, limits};
pub(crate) use instance::{Exact, Instance, Printed};
pub(crate) use judge::{Evidence, GRID_POINTS, JointDensity, judge, reduce, squared_lag};
pub(crate) use statement::{
    Assertion, DERIVATIVES, Direction, NEVER, Quantity, Sign, Statement, require_isotropy,
    require_name,
};
pub(crate) use vacuity::{Elimination, Facts};

const SCHEMA: u32 = 1;
/// The work allowed for checking symbolic derivations.
const SYMBOLIC_WORK: u64 = 4_000_000_000;
/// Each elimination can double the size of the facts.
pub(crate) const ELIMINATIONS: usize = 4;

/// A statement, which a reader should audit, and an argument about it, which nobody need trust.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct ClaimCertificate {
    schema: u32,
    pub(crate) claim: Statement,
    pub(crate) argument: Argument,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(tag = "rule", rename_all = "snake_case", deny_unknown_fields)]
pub(crate) enum Argument {
    /// The hypotheses hold at the instance, and the assertion does not.
    Counterexample {
        instance: Instance,
        evidence: Evidence,
    },
    /// The statement has finitely many instances; here is evidence for each, in order, or `None`
    /// where the hypotheses fail.
    Cases { evidence: Vec<Option<Evidence>> },
    /// The hypotheses hold at the instance, so the claim is not vacuous; and it holds wherever
    /// they do, by one derivation for each of its dimensions.
    Symbolic {
        instance: Instance,
        derivations: Vec<Derivation>,
    },
    /// The hypotheses cannot all hold.
    Contradiction { steps: Vec<Elimination> },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Conclusion {
    Proved,
    Refuted,
    Vacuous,
}

/// What an accepted certificate shows. Only [`ClaimCertificate::check`] makes one.
#[derive(Clone, Debug)]
pub(crate) struct Established {
    conclusion: Conclusion,
    reasons: Vec<String>,
    certificate: ClaimCertificate,
}

impl Established {
    pub(crate) fn conclusion(&self) -> Conclusion {
        self.conclusion
    }

    /// Sentences, with formulas between backticks.
    pub(crate) fn reasons(&self) -> &[String] {
        &self.reasons
    }

    pub(crate) fn certificate(&self) -> &ClaimCertificate {
        &self.certificate
    }
}

fn located(instance: &Instance, reason: &str) -> String {
    let mut letters = reason.trim_end_matches('.').chars();
    match (instance.to_string(), letters.next()) {
        (place, Some(first)) if place.is_empty() => {
            format!("{}{}.", first.to_uppercase(), letters.as_str())
        }
        (place, _) => format!("At `{place}`, {}.", reason.trim_end_matches('.')),
    }
}

impl ClaimCertificate {
    pub(crate) fn new(claim: &Statement, argument: Argument) -> Self {
        Self {
            schema: SCHEMA,
            claim: claim.clone(),
            argument,
        }
    }

    pub(crate) fn to_json(&self) -> String {
        serde_json::to_string(self).unwrap_or_default() + "\n"
    }

    /// `None` for JSON that is not meant as a claim's certificate, such as a model's.
    pub(crate) fn from_json(text: &str) -> Option<Result<Self, Error>> {
        super::certificate::vet_json(text).ok()?;
        serde_json::from_str::<serde_json::Value>(text)
            .ok()?
            .get("claim")?;
        Some(serde_json::from_str(text).map_err(|error| Error::new(error.to_string())))
    }

    /// Replays the argument without any search, and asks for the second opinion.
    pub(crate) fn check(self) -> Checked<Established> {
        let claim = &self.claim;
        ensure(
            self.schema == SCHEMA,
            &format!("this release reads schema {SCHEMA}, not {}", self.schema),
        )?;
        ensure(
            !claim.dims.as_ref().is_some_and(Vec::is_empty),
            "the claim lists no dimension",
        )?;
        for dim in claim.dims.iter().flatten() {
            ensure(
                *dim >= claim.assertion.lowest_dimension(),
                "a listed dimension lacks one of the model's coordinates",
            )?;
            limits::dimension(*dim)?;
        }
        let names = claim.variables()?.parameters;
        let (conclusion, mut reasons) = match &self.argument {
            Argument::Counterexample { instance, evidence } => {
                counterexample(claim, instance, evidence)
            }
            Argument::Cases { evidence } => cases(claim, evidence),
            Argument::Symbolic {
                instance,
                derivations,
            } => {
                ensure(
                    claim.ranges_over(instance) && claim.applies(instance) == Some(true),
                    "the instance is not shown to meet the hypotheses",
                )?;
                let budget = Budget::new(SYMBOLIC_WORK, None);
                symbolic::check(claim, derivations, &budget).map(|all| (Conclusion::Proved, all))
            }
            Argument::Contradiction { steps } => contradiction(claim, steps),
        }?;
        match (&self.argument, conclusion) {
            (Argument::Counterexample { instance, .. }, _) => claim.vet_counterexample(instance),
            (_, Conclusion::Vacuous) => claim.vet_vacuity(),
            _ => claim.vet_proof(),
        }?;
        let signed = names.iter().filter(|name| self.claim.is_magnitude(name));
        let signed = signed.filter(|_| conclusion != Conclusion::Refuted);
        reasons
            .extend(signed.map(|name| format!("The name `{name}` is reserved for a number >= 0.")));
        Ok(Established {
            conclusion,
            reasons,
            certificate: self,
        })
    }
}

/// A conclusion with its reasons.
type Concluded = Checked<(Conclusion, Vec<String>)>;

/// The rejection of some evidence, which is a veto if that of its own certificate was.
fn unconvincing(evidence: &Evidence, otherwise: &str) -> Rejection {
    let own = match evidence {
        Evidence::Model(own) => own.check(&Budget::new(SYMBOLIC_WORK, None)).err(),
        _ => None,
    };
    (own.filter(Rejection::vetoed)).unwrap_or_else(|| Rejection::new(otherwise))
}

fn counterexample(claim: &Statement, instance: &Instance, evidence: &Evidence) -> Concluded {
    if !claim.ranges_over(instance) {
        return Err(Rejection::new("the instance is not one of the claim's"));
    }
    if claim.applies(instance) != Some(true) {
        return Err(Rejection::new(
            "the instance is not shown to meet the hypotheses",
        ));
    }
    match judge(&claim.assertion, instance, evidence) {
        Some((false, reason)) => Ok((Conclusion::Refuted, vec![located(instance, &reason)])),
        _ => Err(unconvincing(
            evidence,
            "the evidence does not show that the claim fails",
        )),
    }
}

fn cases(claim: &Statement, evidence: &[Option<Evidence>]) -> Concluded {
    let cases = need(claim.cases(), "the claim has infinitely many instances")?;
    if cases.len() != evidence.len() {
        return Err(Rejection::new(
            "there is not one piece of evidence for each case",
        ));
    }
    let mut reasons = Vec::new();
    for (instance, evidence) in cases.iter().zip(evidence) {
        match evidence {
            None if claim.applies(instance) == Some(false) => {}
            Some(evidence) if claim.applies(instance) == Some(true) => {
                let held = judge(&claim.assertion, instance, evidence).filter(|found| found.0);
                reasons.push(located(
                    instance,
                    &held
                        .ok_or_else(|| unconvincing(evidence, "the evidence does not show a case"))?
                        .1,
                ));
            }
            _ => {
                return Err(Rejection::new(
                    "the hypotheses are not as the evidence takes them",
                ));
            }
        }
    }
    Ok(match reasons.is_empty() {
        true => (
            Conclusion::Vacuous,
            vec!["The hypotheses fail in every case.".into()],
        ),
        false => (Conclusion::Proved, reasons),
    })
}

fn contradiction(claim: &Statement, steps: &[Elimination]) -> Concluded {
    if steps.len() > ELIMINATIONS {
        return Err(Rejection::new("there are too many eliminations"));
    }
    let dims = claim
        .dims
        .as_ref()
        .map_or(vec![None], |dims| dims.iter().copied().map(Some).collect());
    let one = |dim: Option<u32>| -> Result<String, &str> {
        let facts = Facts::new(claim, dim).ok_or("the hypotheses cannot be read")?;
        let facts = steps
            .iter()
            .try_fold(facts, |facts, step| facts.eliminate(step));
        let facts = facts.ok_or("a hypothesis is not linear in the parameter it is solved for")?;
        let reason = facts
            .contradiction()
            .ok_or("no hypothesis is shown to be false")?;
        Ok(located(
            &Instance {
                dim,
                values: Default::default(),
            },
            &reason,
        ))
    };
    Ok((
        Conclusion::Vacuous,
        dims.into_iter()
            .map(one)
            .collect::<Result<_, _>>()
            .map_err(Rejection::new)?,
    ))
}
