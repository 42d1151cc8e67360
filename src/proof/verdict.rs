//! Verdicts, and the one place where a certificate becomes one.

use super::certificate::Claimed;
use super::checker::{Checked, Checker, ensure};
use super::{Argument, Certificate, Dim, Rejection, Theorem, Witness, opinion};
use crate::Formula;
use crate::budget::Budget;

/// Whether a formula is a valid covariance.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Verdict {
    /// Proved for every frequency, the tail included.
    Valid(Proof),
    /// Refuted, with a witness that anyone can re-evaluate.
    Invalid(Proof),
    /// Neither was found.
    Undecided(Undecided),
}

/// A certificate that the checker has accepted, with its account of it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Proof {
    certificate: Box<Certificate>,
    statement: String,
    reason: String,
    steps: Vec<String>,
    theorems: Vec<Theorem>,
    witnesses: Vec<Witness>,
}

/// What was established before the search ended, and what stood in its way.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Undecided {
    reason: String,
}

impl Verdict {
    /// The verdict's ground, in a sentence or two.
    pub fn reason(&self) -> &str {
        match self {
            Verdict::Valid(proof) | Verdict::Invalid(proof) => proof.reason(),
            Verdict::Undecided(undecided) => &undecided.reason,
        }
    }

    /// The proof, unless the verdict is undecided.
    pub fn proof(&self) -> Option<&Proof> {
        match self {
            Verdict::Valid(proof) | Verdict::Invalid(proof) => Some(proof),
            Verdict::Undecided(_) => None,
        }
    }

    /// Whether the model is proved valid.
    pub fn is_valid(&self) -> bool {
        matches!(self, Verdict::Valid(_))
    }

    /// Whether the model is proved invalid.
    pub fn is_invalid(&self) -> bool {
        matches!(self, Verdict::Invalid(_))
    }

    pub(crate) fn undecided(reason: impl Into<String>) -> Self {
        Verdict::Undecided(Undecided {
            reason: reason.into(),
        })
    }

    /// The verdict that an argument proves, if the checker accepts it.
    pub(crate) fn from_argument(
        formula: &Formula,
        dim: Dim,
        argument: Argument,
        budget: &Budget,
    ) -> Checked<Self> {
        Certificate::draft(formula, dim, argument)
            .establish(budget)
            .map(Proof::into_verdict)
    }
}

impl Proof {
    /// What is proved, in a sentence.
    pub fn statement(&self) -> &str {
        &self.statement
    }

    /// Why it holds, in a sentence or two.
    pub fn reason(&self) -> &str {
        &self.reason
    }

    /// The argument line by line; premises are indented below their conclusion.
    pub fn steps(&self) -> &[String] {
        &self.steps
    }

    /// The classical results that the proof rests on.
    pub fn theorems(&self) -> &[Theorem] {
        &self.theorems
    }

    /// For an invalid model, one or more witnesses, each enough alone; for a valid one, none.
    pub fn witnesses(&self) -> &[Witness] {
        &self.witnesses
    }

    /// The certificate, to save.
    pub fn certificate(&self) -> &Certificate {
        &self.certificate
    }

    /// The dimension that the statement is about; `None` for every dimension at once.
    pub fn dim(&self) -> Option<u32> {
        self.certificate.statement.dim.finite()
    }

    /// Whether the statement is that the model is valid, and not that it is invalid.
    pub fn proves_valid(&self) -> bool {
        self.certificate.statement.verdict == Claimed::Valid
    }

    pub(crate) fn into_verdict(self) -> Verdict {
        if self.proves_valid() {
            Verdict::Valid(self)
        } else {
            Verdict::Invalid(self)
        }
    }
}

impl Certificate {
    /// Checks a stored certificate, its list of theorems included.
    pub(crate) fn check(&self, budget: &Budget) -> Checked<Proof> {
        let proof = self.clone().establish(budget)?;
        let listed = self.rests_on == proof.certificate.rests_on;
        ensure(
            listed,
            "the theorems listed are not those that the proof rests on",
        )
        .map(|()| proof)
    }

    /// The formula and the dimension of the statement.
    pub(crate) fn subject(&self) -> Checked<(Formula, Dim)> {
        Ok((
            self.statement.formula().map_err(Rejection::new)?,
            self.statement.dim,
        ))
    }

    fn establish(mut self, budget: &Budget) -> Checked<Proof> {
        let (formula, dim) = self.subject()?;
        ensure(
            self.statement.verdict == self.proof.claims(),
            "the proof is not of the verdict that is stated",
        )?;
        if self.statement.verdict == Claimed::Valid {
            ensure(
                formula.is_defined(dim.finite()).map_err(Rejection::new)?,
                "a part of the formula is not proved to be defined",
            )?;
        }
        let mut checker = Checker::new(budget);
        let model = match &self.proof {
            Argument::Field(_) => dim.field(&formula).map(|field| field.expr),
            _ => dim.model(&formula),
        };
        let model = model.map_err(Rejection::new)?;
        let outcome = match &self.proof {
            Argument::Valid(validity) => {
                let profile = checker.profile(&model)?;
                (checker.model(&profile, dim, validity)).map(|reason| (reason, Vec::new()))
            }
            Argument::Invalid(refutations) => {
                let profile = checker.profile(&model)?;
                checker.refutations(&profile, dim, refutations)
            }
            Argument::Field(argument) => {
                let model = dim.field(&formula).map_err(Rejection::new)?;
                checker.field(&model, dim, formula.role(), argument)
            }
        };
        let is = if self.statement.verdict == Claimed::Valid {
            "is"
        } else {
            "is not"
        };
        let (role, time) = (
            formula.role(),
            if formula.mentions("t") {
                " and time"
            } else {
                ""
            },
        );
        let (reason, witnesses) = outcome.map_err(|rejection| rejection.after(budget))?;
        checker.vet((&formula, dim), &model, &witnesses)?;
        opinion::on_verdict(&formula, dim, self.statement.verdict == Claimed::Valid)?;
        self.rests_on.clone_from(&checker.theorems);
        Ok(Proof {
            certificate: Box::new(self),
            statement: format!("{formula} {is} a valid {role} in {dim}{time}"),
            reason,
            steps: checker.steps,
            theorems: checker.theorems.into_iter().collect(),
            witnesses,
        })
    }
}
