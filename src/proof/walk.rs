//! The rules that differentiate the model: Pólya's criterion, and the walks between dimensions.

use super::checker::{Checked, Checker, at_least_zero, brief, ensure, need};
use super::validity::Part;
use super::{Dim, Sign, Theorem, Validity};
use crate::formula::local::Place;
use crate::formula::{Expr, Piece, Profile, Symbol};

/// Pólya's criterion is followed through at most this many derivatives.
const HIGHEST_DERIVATIVE: u32 = 24;

/// −g′/r: twice the derivative in r², with its sign changed.
pub(crate) fn descent(g: &Expr) -> Expr {
    -g.diff(&Symbol::r()) / Symbol::r().expr()
}

/// For each piece, −φ′ and then its descents, to the one that must be non-negative in `dim`.
pub(crate) fn polya_chains(goal: &Profile, dim: u32) -> Option<Vec<Vec<Expr>>> {
    let chain = |piece: &Piece| {
        let smooth = piece.is_analytic() && dim / 2 <= HIGHEST_DERIVATIVE;
        let first = Some(-piece.value.diff(&Symbol::r())).filter(|_| smooth);
        let next = |g: &Expr| (g.size() < 20_000).then(|| descent(g).expand());
        let length = dim as usize / 2 + 2;
        Some(
            std::iter::successors(first, next)
                .take(length)
                .collect::<Vec<_>>(),
        )
        .filter(|all| all.len() == length)
    };
    goal.pieces.iter().map(chain).collect()
}

/// Checks that a function has a limit at infinity, which is at least 0.
pub(super) fn settles(goal: &Profile) -> Checked {
    let limit = goal
        .pieces
        .last()
        .and_then(|piece| piece.limit(&Place::Infinity));
    ensure(
        limit.is_some_and(|limit| at_least_zero(&limit)),
        "the function has no non-negative limit at infinity",
    )
}

impl Checker<'_> {
    /// With k = ⌊d/2⌋, let g(t) = −φ′(√t) have k − 1 continuous derivatives, and (−1)^k g^(k) never
    /// rise. As φ is bounded they all tend to 0, so g mixes the (1 − t/s²)₊^k, and φ mixes the
    /// overlaps of balls in dimension 2k + 1.
    pub(super) fn polya(&mut self, goal: &Profile, dim: u32, signs: &[Sign]) -> Checked<String> {
        settles(goal)?;
        let chains = need(
            polya_chains(goal, dim),
            "the function is not differentiated that often",
        )?;
        ensure(
            signs.len() == chains.len(),
            "there is not one sign for each piece",
        )?;
        let k = dim as usize / 2;
        for (pieces, pair) in goal.pieces.windows(2).zip(chains.windows(2)) {
            let point = &pieces[1].from;
            for (order, (before, after)) in pair[0].iter().zip(&pair[1]).enumerate().take(k + 1) {
                let side = |index: usize, place| {
                    Piece {
                        value: [before, after][index].clone(),
                        ..pieces[index].clone()
                    }
                    .limit(&place)
                };
                let sides =
                    side(0, Place::Before(point.clone())).zip(side(1, Place::After(point.clone())));
                let drop = sides.and_then(|(left, right)| (left - right).sign());
                ensure(
                    drop.is_some_and(|drop| drop.is_eq() || (order == k && drop.is_gt())),
                    "a derivative jumps the wrong way at a breakpoint",
                )?;
            }
        }
        self.cite(Theorem::Polya);
        let (model, balls) = (brief(&goal.joined()), 2 * k + 1);
        self.say(match k {
            0 => format!("{model} is convex, with a limit of at least 0."),
            _ => format!("For φ = {model}, -φ'(√t) is {}-times monotone, so φ mixes overlaps of balls in R^{balls}.", k + 1),
        });
        for ((piece, chain), sign) in goal.pieces.iter().zip(&chains).zip(signs) {
            let last = &chain[k + 1];
            self.premise(|checker| checker.sign(last, &Symbol::r(), &piece.interval(), sign))?;
        }
        Ok(format!("It meets Pólya's criterion for R^{balls}."))
    }

    pub(super) fn montee(
        &mut self,
        goal: &Profile,
        dim: u32,
        base: &Part<Validity>,
    ) -> Checked<String> {
        settles(goal)?;
        ensure(
            self.agree(&descent(&goal.joined()), &base.formula),
            "the base is not the derivative over -r",
        )?;
        self.cite(Theorem::Montee);
        self.say(format!(
            "φ = {} is valid in R^{dim}, because -φ'/r is valid in R^{}.",
            brief(&goal.joined()),
            dim + 2
        ));
        self.valid(&base.formula, Dim::Of(dim + 2), &base.proof)?;
        Ok(format!(
            "It is the montée of a model that is valid in R^{}.",
            dim + 2
        ))
    }

    pub(super) fn turning_bands(
        &mut self,
        goal: &Profile,
        dim: u32,
        base: &Part<Validity>,
    ) -> Checked<String> {
        let (r, psi) = (Symbol::r(), &base.formula);
        self.matches(goal, &(psi + r.expr() * psi.diff(&r) / i64::from(dim)))?;
        self.cite(Theorem::TurningBands);
        self.say(format!(
            "{} is ψ + rψ'/{dim} for ψ = {}, which is valid in R^{}.",
            brief(&goal.joined()),
            brief(psi),
            dim + 2
        ));
        self.valid(psi, Dim::Of(dim + 2), &base.proof)?;
        Ok(format!(
            "It comes by turning bands from a model that is valid in R^{}.",
            dim + 2
        ))
    }

    /// The density of ψ in R^d never rises, its slope being −2πw times the density in R^(d+2). So
    /// Kδ^−d·f(w/δ) − f(w) ≥ 0 for δ ≥ 1 and K ≥ δ^d.
    pub(super) fn rescalings(
        &mut self,
        goal: &Profile,
        dim: u32,
        base: &Part<Validity>,
        weight: &Expr,
        ratio: &Expr,
    ) -> Checked<String> {
        let (r, psi) = (Symbol::r(), &base.formula);
        ensure(
            at_least_zero(&(ratio - 1)),
            "the ratio of the scales is below 1",
        )?;
        ensure(
            at_least_zero(&(weight - ratio.pow(i64::from(dim)))),
            "the weight is below the ratio to the power d",
        )?;
        self.matches(goal, &(weight * psi.subs(&r, &(ratio * r.expr())) - psi))?;
        self.cite(Theorem::TurningBands);
        self.say(format!(
            "{} is Kψ(δr) - ψ(r) with δ = {ratio} and K = {weight} ≥ δ^{dim}, and ψ = {} is valid in R^{}.",
            brief(&goal.joined()), brief(psi), dim + 2
        ));
        self.valid(psi, Dim::Of(dim + 2), &base.proof)?;
        Ok(format!(
            "It is a difference Kψ(δr) - ψ(r) with K ≥ δ^{dim} ≥ 1, of a model ψ that is valid in R^{}.",
            dim + 2
        ))
    }
}
