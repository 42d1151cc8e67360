//! The rules that prove a model valid.
//!
//! A goal is a function on r > 0, continuous and with a limit at 0. It stands for its continuous
//! extension, so two goals that agree between their breakpoints are the same.

use serde::{Deserialize, Serialize};

use super::checker::{Checked, Checker, at_least_zero, brief, ensure, need};
use super::{Dim, Rejection, Sign, Theorem};
use crate::formula::{Expr, Interval, Profile, Symbol};
use crate::spectrum::closed;

/// A proof that a goal is a covariance.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(tag = "rule", rename_all = "kebab-case", deny_unknown_fields)]
pub(crate) enum Validity {
    /// The goal is a constant, at least 0.
    Constant,
    /// The goal's density has a closed form, which is never negative.
    Density { sign: Sign },
}

impl Checker<'_> {
    /// A whole model: a nugget that is not negative, plus a valid continuous part.
    pub(super) fn model(
        &mut self,
        profile: &Profile,
        dim: Dim,
        proof: &Validity,
    ) -> Checked<String> {
        ensure(
            at_least_zero(&profile.nugget),
            "the nugget is not proved to be at least 0",
        )?;
        if !profile.nugget.is_zero() {
            self.say(format!(
                "The model is a nugget of {}, which is valid, plus a continuous part.",
                brief(&profile.nugget)
            ));
        }
        self.goal(profile, dim, proof)
    }

    /// Checks a proof, and gives its gist in a sentence.
    fn goal(&mut self, goal: &Profile, dim: Dim, proof: &Validity) -> Checked<String> {
        ensure(
            goal.is_continuous(),
            "the function is not proved continuous",
        )?;
        match proof {
            Validity::Constant => self.constant(goal),
            Validity::Density { sign } => self.density(
                goal,
                need(dim.finite(), "a density is about one dimension")?,
                sign,
            ),
        }
    }

    fn constant(&mut self, goal: &Profile) -> Checked<String> {
        let level = need(goal.sill(), "the function has no limit at 0")?;
        ensure(
            Profile::agree(&goal.expr, level),
            "the function is not constant",
        )?;
        ensure(at_least_zero(level), "the constant is negative")?;
        self.say(format!("The constant {} is at least 0.", brief(level)));
        Ok("Away from r = 0 it is a constant that is not negative.".into())
    }

    fn density(&mut self, goal: &Profile, dim: u32, sign: &Sign) -> Checked<String> {
        let density = closed::density(goal, dim)
            .ok_or_else(|| Rejection::new("the density has no closed form"))?
            .expr;
        self.cite(Theorem::Bochner);
        self.cite(Theorem::TransformPairs);
        self.say(format!(
            "In R^{dim} the spectral density is f(w) = {}.",
            brief(&density)
        ));
        self.premise(|checker| checker.sign(&density, &Symbol::w(), &Interval::half_line(), sign))?;
        Ok("The spectral density has a closed form, and is proved non-negative at every frequency.".into())
    }
}
