//! The rules that put a variogram into a completely monotone function g. Each rests on
//! g(√x) = ∫ exp(−ux) dF(u), with F finite as g is bounded.

use serde::{Deserialize, Serialize};

use super::covariance::{Shown, rank};
use super::{Construction, Intrinsic, over};
use crate::formula::{Axis, Expr, Profile, Symbol};
use crate::proof::checker::{Checked, Checker, brief, ensure, need};
use crate::proof::validity::profile_of;
use crate::proof::{Dim, Monotone, Part, Theorem};
use crate::spectrum::closed;

/// weight·g(√argument).
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Term {
    pub(crate) weight: Expr,
    pub(crate) argument: Expr,
}

impl Term {
    /// Σ weight·exp(−argument).
    pub(crate) fn exponentials(terms: &[Term]) -> Expr {
        Expr::sum(
            terms
                .iter()
                .map(|term| &term.weight * (-&term.argument).exp()),
        )
    }
}

/// Checks that a variogram is not 0 throughout, so that a function of it is defined almost everywhere.
pub(super) fn is_nontrivial(variogram: &Expr, dim: Dim) -> Checked {
    let field = over(variogram, dim)?;
    let is_positive = |seed: i32| {
        let number = |k: u32| rug::Rational::from((seed + 14 * k as i32, 97));
        let lag = crate::formula::Lag {
            space: (1..=field.dim).map(number).collect(),
            time: number(0),
        };
        field
            .value_at(&lag)
            .and_then(|value| value.sign())
            .is_some_and(|sign| sign.is_gt())
    };
    ensure(
        [41, 263].into_iter().any(is_positive),
        "the variogram is not proved positive anywhere",
    )
}

/// The rank of a form that is divided by ψ, which must be positive at lag 0.
fn scaled_rank(square: &Expr, psi: &Expr, dim: Dim) -> Checked<u32> {
    let start = over(psi, dim)?
        .at_origin_if_any()
        .and_then(|start| start.sign());
    ensure(
        start.is_some_and(|sign| sign.is_gt()),
        "the scale is not positive at 0",
    )?;
    need(
        rank(square, dim)?.finite(),
        "the form's rank grows with the dimension",
    )
}

/// The density in R^k of a continuous model, at w = r².
pub(crate) fn density_in_square(model: &Expr, k: u32) -> Option<Expr> {
    let profile = Profile::new(model).ok().filter(|_| !model.has_cases())?;
    let density = closed::density(&profile, k)?;
    Some(density.expr.subs(&Symbol::w(), &Symbol::r().expr().pow(2)))
}

impl Checker<'_> {
    fn bounded_monotone(&mut self, outer: &Part<Monotone>) -> Checked {
        let profile = profile_of(&outer.formula)?;
        ensure(
            profile.sill().is_some() && profile.nugget.is_zero() && !outer.formula.has_cases(),
            "the completely monotone function has no finite limit at 0",
        )?;
        self.cite(Theorem::Schoenberg);
        self.monotone(&outer.formula, &outer.proof)
    }

    pub(super) fn monotone_of(
        &mut self,
        goal: &Expr,
        dim: Dim,
        outer: &Part<Monotone>,
        variogram: &Part<Intrinsic>,
    ) -> Checked<Shown> {
        self.matches_everywhere(goal, &outer.formula.at_square(&variogram.formula), dim)?;
        is_nontrivial(&variogram.formula, dim)?;
        self.say(format!(
            "{} is g(√γ), where g = {} is completely monotone in r² and γ = {} is a variogram.",
            brief(goal),
            brief(&outer.formula),
            brief(&variogram.formula)
        ));
        self.bounded_monotone(outer)?;
        self.variogram(&variogram.formula, dim, &variogram.proof)?;
        Ok(Shown::new(
            "It is a completely monotone function of a variogram.",
            true,
        ))
    }

    /// For h in R^k, ψ^(−k/2)·exp(−u|h|²/ψ) is a positive multiple of ∫ exp(i w·h)·exp(−|w|²ψ/4u) dw,
    /// and both factors are covariances in the lag. At u = 0 it is a falling power of ψ ≥ ψ(0) > 0.
    pub(super) fn gneiting(
        &mut self,
        goal: &Expr,
        dim: Dim,
        outer: &Part<Monotone>,
        square: &Expr,
        scale: &Part<Intrinsic>,
    ) -> Checked<Shown> {
        let psi = &scale.formula;
        let k = scaled_rank(square, psi, dim)?;
        let power = Expr::ratio(k.into(), 2);
        self.matches_everywhere(
            goal,
            &(psi.pow(-&power) * outer.formula.at_square(&(square / psi))),
            dim,
        )?;
        self.say(format!(
            "{} is g(√(Q/ψ))/ψ^({power}), where Q = {} has rank {k}, g = {} is completely monotone in r² and ψ = {} is a positive constant plus a variogram.",
            brief(goal), brief(square), brief(&outer.formula), brief(psi)
        ));
        self.bounded_monotone(outer)?;
        self.variogram(psi, dim, &scale.proof)?;
        Ok(Shown::new(
            "It is of Gneiting's class: a mixture of Gaussians whose width grows as a variogram.",
            true,
        ))
    }

    /// With f the density of φ, ψ^−k·φ(|h|/ψ) = ∫ exp(i w·h)·f(|w|ψ) dw. For each w both factors are
    /// covariances in the lag: the second is a completely monotone function of ψ ≥ ψ(0) > 0.
    pub(super) fn dilation(
        &mut self,
        goal: &Expr,
        dim: Dim,
        model: &Expr,
        square: &Expr,
        scale: &Part<Intrinsic>,
        proof: &Monotone,
    ) -> Checked<Shown> {
        let psi = &scale.formula;
        let (k, profile) = (scaled_rank(square, psi, dim)?, profile_of(model)?);
        ensure(
            profile.sill().is_some() && profile.nugget.is_zero(),
            "the model has no finite limit at 0",
        )?;
        let density = need(
            density_in_square(model, k),
            "the model's density has no closed form",
        )?;
        self.matches_everywhere(
            goal,
            &(psi.pow(-i64::from(k)) * model.at_square(&(square / psi.pow(2)))),
            dim,
        )?;
        self.say(format!(
            "{} is φ(√Q/ψ)/ψ^{k}, where Q = {} has rank {k}, φ = {} has a density that is completely monotone in w, and ψ = {} is a positive constant plus a variogram.",
            brief(goal), brief(square), brief(model), brief(psi)
        ));
        self.cite(Theorem::Schoenberg);
        self.monotone(&density, proof)?;
        self.variogram(psi, dim, &scale.proof)?;
        Ok(Shown::new(
            "It is a model whose range grows as a variogram, and whose density is completely monotone.",
            true,
        ))
    }

    /// Σ weight·exp(−uγ) is the premise at other scales; at u = 0 it is the premise's variance.
    pub(super) fn scale_mixture(
        &mut self,
        goal: &Expr,
        dim: Dim,
        outer: &Part<Monotone>,
        terms: &[Term],
        [space, time]: [&Expr; 2],
        proof: &Construction,
    ) -> Checked<Shown> {
        let is_power = |power: &Expr| power.is_constant() && power.is_positive();
        ensure(
            is_power(space) && is_power(time),
            "a power of the scale is not a positive constant",
        )?;
        let s = Symbol::generated("s'").into_positive().expr();
        for Term { weight, argument } in terms {
            ensure(
                weight.is_constant() && weight.is_real(),
                "a weight is not a real constant",
            )?;
            ensure(
                argument.is_nonnegative() && !argument.has_cases(),
                "an argument is not non-negative by its form",
            )?;
            is_nontrivial(argument, dim)?;
            let stretched = argument.at_axes(&|axis| {
                axis.expr() * s.pow(if axis == Axis::Time { time } else { space })
            });
            ensure(
                stretched.equals(&(argument * &s)),
                "an argument is not homogeneous",
            )?;
        }
        let built = terms
            .iter()
            .map(|term| &term.weight * outer.formula.at_square(&term.argument));
        self.matches_everywhere(goal, &Expr::sum(built), dim)?;
        let base = Term::exponentials(terms);
        self.say(format!(
            "As {} is completely monotone in r², {} is a mixture of rescalings of {}.",
            brief(&outer.formula),
            brief(goal),
            brief(&base)
        ));
        self.bounded_monotone(outer)?;
        self.covariance(&base, dim, proof)?;
        Ok(Shown::new(
            format!(
                "It is a mixture of rescalings of {}, which is valid.",
                brief(&base)
            ),
            true,
        ))
    }
}
