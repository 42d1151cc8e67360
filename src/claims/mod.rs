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

/// Runs each claim, study and plot, and may give up on one.
pub(crate) trait Supervisor<'a>: Sync {
    /// The error says why there is no result, in a sentence.
    fn run<T: Send + 'a>(&self, work: impl FnOnce(&Options) -> T + Send + 'a) -> Result<T, String>;

    /// One more claim is decided.
    fn count(&self) {}
}

/// Decides every claim. The result does not depend on the number of threads.
pub(crate) fn verify<'a>(
    files: &'a [ClaimFile],
    supervisor: &impl Supervisor<'a>,
) -> Vec<Verified<'a>> {
    let one = |file: &'a ClaimFile| {
        let run = |own: &'a Study| {
            let run = supervisor.run(move |options| study::run(own, options));
            run.unwrap_or_else(|why| study::Run::Stuck(why.trim_end_matches('.').to_lowercase()))
        };
        let runs: Vec<_> = file.studies.par_iter().with_max_len(1).map(run).collect();
        let decide = |claim: &'a Claim| {
            let decision = match &claim.content {
                Content::Experiment(experiment) => Ok(study::decide(experiment, &runs)),
                Content::Statement(statement) => {
                    supervisor.run(move |options| decide::claim(claim, statement, options))
                }
            };
            supervisor.count();
            decision.unwrap_or_else(|why| Ground::Obstacle(why).into())
        };
        let draw = |plot: &'a file::Plot| {
            let drawing = supervisor.run(move |_| exhibit::draw(plot));
            drawing.unwrap_or_else(|_| vec![Vec::new(); plot.curves.len()])
        };
        Verified {
            file,
            decisions: file.claims.par_iter().with_max_len(1).map(decide).collect(),
            runs,
            drawings: file.plots.par_iter().map(draw).collect(),
        }
    };
    files.par_iter().map(one).collect()
}

/// Options alone never give up on a step.
#[cfg(test)]
impl<'a> Supervisor<'a> for Options {
    fn run<T: Send + 'a>(&self, work: impl FnOnce(&Options) -> T + Send + 'a) -> Result<T, String> {
        Ok(work(self))
    }
}

#[cfg(test)]
pub(crate) fn has_counterexample(statement: &crate::proof::claim::Statement) -> bool {
    decide::decide(statement, &[], &Options::default()).outcome() == Outcome::Refuted
}
