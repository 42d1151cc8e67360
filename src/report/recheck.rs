//! What came of replaying a certificate.

use std::io::{self, Write};

use serde::Serialize;

use super::proof::ProofReport;
use super::verify::words;
use super::{Painted, Report, paragraph, printable};
use crate::proof::claim::{Conclusion, Established};
use crate::{Proof, Rejection};

#[derive(Debug, Serialize)]
#[serde(tag = "outcome", rename_all = "lowercase")]
pub(crate) enum RecheckReport {
    Holds {
        statement: String,
        /// Null for every dimension at once.
        dim: Option<u32>,
        verdict: &'static str,
        reason: String,
        #[serde(flatten)]
        proof: Box<ProofReport>,
    },
    #[serde(rename = "holds")]
    ClaimHolds {
        claim: String,
        conclusion: &'static str,
        reason: String,
        #[serde(skip_serializing_if = "Vec::is_empty")]
        proof: Vec<String>,
    },
    Rejected {
        reason: String,
    },
    Undecided {
        reason: String,
    },
}

impl RecheckReport {
    pub(crate) fn of_claim(outcome: &Result<Established, Rejection>) -> Self {
        match outcome {
            Ok(established) => Self::ClaimHolds {
                claim: words::statement(&established.certificate().claim).replace('`', ""),
                conclusion: match established.conclusion() {
                    Conclusion::Proved => "proved",
                    Conclusion::Refuted => "refuted",
                    Conclusion::Vacuous => "vacuous",
                },
                reason: words::summary(established).join(" ").replace('`', ""),
                proof: words::plain_proof(established),
            },
            Err(rejection) => Self::failed(rejection),
        }
    }

    pub(crate) fn new(outcome: &Result<Proof, Rejection>) -> Self {
        match outcome {
            Ok(proof) => Self::Holds {
                statement: proof.statement().into(),
                dim: proof.dim(),
                verdict: if proof.proves_valid() {
                    "valid"
                } else {
                    "invalid"
                },
                reason: proof.reason().into(),
                proof: ProofReport::new(proof).into(),
            },
            Err(rejection) => Self::failed(rejection),
        }
    }

    fn failed(rejection: &Rejection) -> Self {
        let reason = rejection.to_string();
        match rejection.timed_out() || rejection.vetoed() {
            true => Self::Undecided { reason },
            false => Self::Rejected { reason },
        }
    }
}

impl Report for RecheckReport {
    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        let holds = Painted("holds");
        match self {
            Self::Holds {
                statement,
                reason,
                proof,
                ..
            } => {
                writeln!(out, "the certificate {holds}: {}", printable(statement))?;
                paragraph(out, "reason", [reason])?;
                proof.write_text(out)
            }
            Self::ClaimHolds {
                claim,
                conclusion,
                reason,
                proof,
            } => {
                writeln!(
                    out,
                    "the certificate {holds}: this claim is {}",
                    Painted(conclusion)
                )?;
                paragraph(out, "claim", [claim])?;
                paragraph(out, "reason", [reason])?;
                proof
                    .iter()
                    .try_for_each(|line| writeln!(out, "  {}", printable(line)))
            }
            Self::Rejected { reason } => {
                writeln!(
                    out,
                    "the certificate is {}: {}",
                    Painted("rejected"),
                    printable(reason)
                )
            }
            Self::Undecided { reason } => {
                writeln!(out, "{}: {}", Painted("undecided"), printable(reason))
            }
        }
    }
}
