//! The rules that prove a function a variogram.

use serde::{Deserialize, Serialize};

use super::composition::is_nontrivial;
use super::covariance::rank;
use super::{Construction, over, radial_part};
use crate::formula::{Expr, Profile, Symbol};
use crate::proof::checker::{Checked, Checker, at_least_zero, brief, ensure, need};
use crate::proof::validity::{finite, listed};
use crate::proof::{Dim, Monotone, Part, Theorem, Validity, descent};

/// A proof that a goal γ is a real variogram plus a constant of at least 0.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(tag = "rule", rename_all = "kebab-case", deny_unknown_fields)]
pub(crate) enum Intrinsic {
    /// γ is a constant, at least 0.
    Constant,
    /// γ is a positive semidefinite quadratic form.
    Square,
    Sum {
        parts: Vec<Part<Intrinsic>>,
    },
    /// γ is a constant of at least 0 times a variogram.
    Multiple {
        weight: Expr,
        base: Part<Intrinsic>,
    },
    /// γ = level − C, with C a real covariance and C(0) ≤ level.
    Bounded {
        level: Expr,
        covariance: Part<Construction>,
    },
    /// γ = outer(√inner), with `outer` a Bernstein function of r² and `inner` a variogram.
    Bernstein {
        outer: Part<Monotone>,
        inner: Part<Intrinsic>,
    },
    /// γ = model(√square), with the model a variogram in as many dimensions as the form's rank.
    Radial {
        square: Expr,
        model: Part<Intrinsic>,
    },
    /// γ is a function of r whose Laplacian is a covariance.
    Laplacian {
        base: Part<Validity>,
    },
    /// γ is a function of r, and γ′/r is a covariance two dimensions higher.
    Montee {
        base: Part<Validity>,
    },
}

/// A continuous function of r with a value of at least 0 at the origin.
fn continuous(goal: &Expr) -> Checked<Profile> {
    let profile = radial_part(goal)?;
    let starts = profile.nugget.is_zero() && profile.sill().is_some_and(at_least_zero);
    ensure(
        starts && profile.is_continuous(),
        "the function is not continuous, or is negative at 0",
    )?;
    Ok(profile)
}

/// γ″ + (d − 1)·γ′/r.
pub(crate) fn laplacian(gamma: &Expr, dim: u32) -> Expr {
    let r = Symbol::r();
    gamma.diff(&r).diff(&r) - descent(gamma) * (i64::from(dim) - 1)
}

impl Checker<'_> {
    /// Checks that a formula is a variogram plus a constant of at least 0, as a premise.
    pub(crate) fn variogram(
        &mut self,
        formula: &Expr,
        dim: Dim,
        proof: &Intrinsic,
    ) -> Checked<String> {
        self.spend(500 * u64::from(formula.size()))?;
        over(formula, dim)?;
        self.premise(|checker| checker.intrinsic(formula, dim, proof))
    }

    /// Checks a proof, and gives its gist in a sentence.
    pub(super) fn intrinsic(
        &mut self,
        goal: &Expr,
        dim: Dim,
        proof: &Intrinsic,
    ) -> Checked<String> {
        match proof {
            Intrinsic::Constant => {
                ensure(
                    at_least_zero(goal),
                    "the function is not a constant of at least 0",
                )?;
                Ok("It is a constant that is not negative.".into())
            }
            Intrinsic::Square => {
                rank(goal, dim)?;
                self.say(format!(
                    "{} is the variogram of a random linear function.",
                    brief(goal)
                ));
                Ok("It is a positive semidefinite quadratic form.".into())
            }
            Intrinsic::Sum { parts } => self.nested(goal, dim, parts),
            Intrinsic::Multiple { weight, base } => {
                ensure(
                    at_least_zero(weight),
                    "the weight is not a constant of at least 0",
                )?;
                self.matches_everywhere(goal, &(weight * &base.formula), dim)?;
                over(&base.formula, dim)?;
                self.intrinsic(&base.formula, dim, &base.proof)
            }
            Intrinsic::Bounded { level, covariance } => self.bounded(goal, dim, level, covariance),
            Intrinsic::Bernstein { outer, inner } => self.bernstein_of(goal, dim, outer, inner),
            Intrinsic::Radial { square, model } => self.radial_variogram(goal, dim, square, model),
            Intrinsic::Laplacian { base } => self.of_laplacian(goal, finite(dim)?, base),
            Intrinsic::Montee { base } => self.of_slope(goal, finite(dim)?, base),
        }
    }

    fn nested(&mut self, goal: &Expr, dim: Dim, parts: &[Part<Intrinsic>]) -> Checked<String> {
        self.matches_everywhere(
            goal,
            &Expr::sum(parts.iter().map(|part| part.formula.clone())),
            dim,
        )?;
        if let [part] = parts {
            over(&part.formula, dim)?;
            return self.intrinsic(&part.formula, dim, &part.proof);
        }
        self.say(format!(
            "{} is a sum of variograms and constants of at least 0: {}.",
            brief(goal),
            listed(parts)
        ));
        for part in parts {
            self.variogram(&part.formula, dim, &part.proof)?;
        }
        Ok("It is a sum of variograms, each proved valid.".into())
    }

    fn bounded(
        &mut self,
        goal: &Expr,
        dim: Dim,
        level: &Expr,
        covariance: &Part<Construction>,
    ) -> Checked<String> {
        let model = &covariance.formula;
        self.matches_everywhere(goal, &(level - model), dim)?;
        let variance = need(
            over(model, dim)?.at_origin_if_any(),
            "the value at 0 is not known",
        )?;
        ensure(
            at_least_zero(&(level - variance)),
            "the variogram is negative at 0",
        )?;
        self.say(format!(
            "{} is {} less the covariance {}.",
            brief(goal),
            brief(level),
            brief(model)
        ));
        let shown = self.covariance(model, dim, &covariance.proof)?;
        ensure(shown.is_real, "the covariance is not proved real")?;
        Ok(format!(
            "It is {} less the covariance {}. {}",
            brief(level),
            brief(model),
            shown.gist
        ))
    }

    fn bernstein_of(
        &mut self,
        goal: &Expr,
        dim: Dim,
        outer: &Part<Monotone>,
        inner: &Part<Intrinsic>,
    ) -> Checked<String> {
        ensure(
            !outer.formula.has_cases(),
            "the Bernstein function has cases",
        )?;
        self.matches_everywhere(goal, &outer.formula.at_square(&inner.formula), dim)?;
        is_nontrivial(&inner.formula, dim)?;
        self.cite(Theorem::Schoenberg);
        self.say(format!(
            "{} is h(√γ), where h = {} is a Bernstein function of r² and γ = {} is a variogram.",
            brief(goal),
            brief(&outer.formula),
            brief(&inner.formula)
        ));
        self.bernstein(&outer.formula, &outer.proof)?;
        self.variogram(&inner.formula, dim, &inner.proof)?;
        Ok(format!(
            "It is a Bernstein function of the variogram {}.",
            brief(&inner.formula)
        ))
    }

    fn radial_variogram(
        &mut self,
        goal: &Expr,
        dim: Dim,
        square: &Expr,
        model: &Part<Intrinsic>,
    ) -> Checked<String> {
        let rank = rank(square, dim)?;
        radial_part(&model.formula)?;
        self.matches_everywhere(goal, &model.formula.at_square(square), dim)?;
        let (gamma, length) = (brief(&model.formula), brief(&square.sqrt()));
        self.say(format!("{} is {gamma} at r = {length}, which is the length of a linear image of the lag in {rank}.", brief(goal)));
        let gist = self.variogram(&model.formula, rank, &model.proof)?;
        Ok(format!(
            "It is {gamma} at r = {length}, and that variogram is valid in {rank}. {gist}"
        ))
    }

    /// If the base is ∫ Ω(wr) dF(w), with Ω the Bessel model, the variogram ∫ (1 − Ω(wr))/w² dF(w) has
    /// it as its Laplacian. A function with a continuous slope that is 0 at the origin is fixed by its
    /// Laplacian, up to a constant.
    fn of_laplacian(&mut self, goal: &Expr, dim: u32, base: &Part<Validity>) -> Checked<String> {
        let gamma = continuous(goal)?.joined();
        let slope = continuous(&gamma.diff(&Symbol::r()))?;
        ensure(
            slope.sill().is_some_and(Expr::vanishes),
            "the slope at 0 is not 0",
        )?;
        ensure(
            self.agree(&laplacian(&gamma, dim), &base.formula),
            "the base is not the Laplacian",
        )?;
        self.cite(Theorem::LevyKhintchine);
        self.say(format!(
            "{} is smooth at 0, and its Laplacian in R^{dim} is the covariance {}.",
            brief(goal),
            brief(&base.formula)
        ));
        self.valid(&base.formula, Dim::Of(dim), &base.proof)?;
        Ok("Its Laplacian is a covariance.".into())
    }

    /// The integral of u·Ω(wu) in d + 2 dimensions, from 0 to r, is d·(1 − Ω(wr))/w² in d.
    fn of_slope(&mut self, goal: &Expr, dim: u32, base: &Part<Validity>) -> Checked<String> {
        let gamma = continuous(goal)?.joined();
        ensure(
            self.agree(&-descent(&gamma), &base.formula),
            "the base is not the derivative over r",
        )?;
        self.cite(Theorem::Montee);
        self.say(format!(
            "γ = {} is a variogram in R^{dim}, because γ'/r is a covariance in R^{}.",
            brief(goal),
            dim + 2
        ));
        self.valid(&base.formula, Dim::Of(dim + 2), &base.proof)?;
        Ok(format!(
            "Its slope over r is a covariance in R^{}.",
            dim + 2
        ))
    }
}
