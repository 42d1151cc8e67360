//! Claim files to outcomes. Nothing here knows how they are shown, or anything of one paper.

pub(crate) mod catalogue;
mod decide;
mod exhibit;
mod file;
mod grid;
mod infimum;
mod outcome;
mod sample;
mod shrink;
mod solve;
pub(crate) mod study;
mod trial;

#[cfg(test)]
mod step_tests;
#[cfg(test)]
mod study_tests;
#[cfg(test)]
mod tests;

use rayon::prelude::*;

use crate::Options;
pub(crate) use exhibit::{Comparison, Drawing, Exhibit};
pub(crate) use file::{Claim, ClaimFile, Content, Experiment, Shown, Study};
pub(crate) use infimum::Approach;
pub(crate) use outcome::{Consequence, Counts, Decision, Ground, Outcome};

/// The claims of one file, decided.
pub(crate) struct Verified<'a> {
    pub(crate) file: &'a ClaimFile,
    /// One for each claim, in the file's order.
    pub(crate) decisions: Vec<Decision>,
    /// One for each study.
    pub(crate) runs: Vec<study::Run>,
    /// One for each plot that the file asks for.
    pub(crate) drawings: Vec<Drawing>,
}

impl Verified<'_> {
    pub(crate) fn claims(&self) -> impl Iterator<Item = (&Claim, &Decision)> {
        self.file.claims.iter().zip(&self.decisions)
    }

    /// Whether every claim had the outcome it expects.
    pub(crate) fn as_expected(&self) -> bool {
        self.claims()
            .all(|(claim, decision)| claim.expects(decision.outcome()))
    }
}

/// Decides every claim. The result does not depend on the number of threads.
pub(crate) fn verify<'a>(files: &'a [ClaimFile], options: &Options) -> Vec<Verified<'a>> {
    let one = |file: &'a ClaimFile| {
        let studies = file.studies.par_iter().with_max_len(1);
        let runs: Vec<_> = studies.map(|own| study::run(own, options)).collect();
        let decide = |claim: &Claim| decide::claim(claim, &runs, options);
        Verified {
            file,
            decisions: file.claims.par_iter().with_max_len(1).map(decide).collect(),
            runs,
            drawings: file.plots.par_iter().map(exhibit::draw).collect(),
        }
    };
    files.par_iter().map(one).collect()
}

#[cfg(test)]
pub(crate) fn has_counterexample(statement: &crate::proof::claim::Statement) -> bool {
    decide::decide(statement, &[], &Options::default()).outcome() == Outcome::Refuted
}
