//! The rule that proves a density positive at equispaced nodes, for models that end or decay fast.

use rug::Rational;
use serde::{Deserialize, Serialize};

use super::checker::{Checked, Checker, brief, ensure, need};
use super::quadrature::stays_positive;
use super::{Sign, Theorem};
use crate::arith::Ball;
use crate::formula::{Expr, Interval, Profile, Symbol};
use crate::spectrum::closed;
use crate::spectrum::lattice::{self, RoughTail};

const MOST_CELLS: u32 = 100_000;
const HIGHEST_ORDER: u32 = 100;
/// The work of one value of the density.
const NODE_WORK: u64 = 100_000;

/// The frequencies that cut [0, reach] into equal cells, and `order` more at each end.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Lattice {
    pub(crate) reach: Expr,
    pub(crate) cells: u32,
    /// Half the number of nodes in each interpolation.
    pub(crate) order: u32,
    /// The accuracy of each value.
    pub(crate) bits: u32,
}

/// A proof that a density is non-negative beyond the reach of a lattice.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(tag = "rule", rename_all = "kebab-case", deny_unknown_fields)]
pub(crate) enum Tail {
    /// The density one dimension higher has a closed form, which is non-negative there.
    Marginal { sign: Sign },
    /// Of some terms c·r^α, given as [c, α], the first has a density that outweighs those of the
    /// others and of the rest, which is of order w^−decay.
    Rough { terms: Vec<[Expr; 2]>, decay: Expr },
}

impl Checker<'_> {
    pub(super) fn lattice(
        &mut self,
        goal: &Profile,
        dim: u32,
        nodes: &Lattice,
        tail: &Tail,
    ) -> Checked<String> {
        let Lattice {
            cells, order, bits, ..
        } = *nodes;
        let sane = (1..=MOST_CELLS).contains(&cells)
            && (1..=HIGHEST_ORDER).contains(&order)
            && bits <= 4_096;
        let reach = need(
            nodes
                .reach
                .as_rational()
                .filter(|reach| sane && reach.is_positive()),
            "the lattice is malformed",
        )?;
        let (step, count) = (reach.clone() / cells, cells + order + 1);
        let bound = need(
            lattice::derivative_bound(goal, dim, 2 * order, self.budget),
            "the function is not proved to have that many moments",
        )?;
        self.cite(Theorem::Bochner);
        self.say(format!(
            "The density of {} in R^{dim} is non-negative:",
            brief(&goal.joined())
        ));
        self.premise(|checker| checker.tail(goal, dim, reach, tail))?;

        self.spend(u64::from(count) * NODE_WORK)?;
        let right = need(
            lattice::values(goal, dim, (&step, count), bits, self.budget),
            "the quadrature failed",
        )?;
        // The density is even.
        let values = right[1..=order as usize]
            .iter()
            .rev()
            .chain(&right)
            .cloned()
            .collect();
        let roughness = Ball::from_rational(&step, bits + 64).powi(2 * i64::from(order)) * bound;
        stays_positive(values, order, &roughness)?;
        self.say(format!("  up to there by quadrature at {count} frequencies, and a bound on interpolating between them."));
        Ok("The spectral density is proved non-negative at every frequency, by quadrature with error bounds and a proved tail.".into())
    }

    fn tail(&mut self, goal: &Profile, dim: u32, reach: &Rational, tail: &Tail) -> Checked {
        let from = Expr::from(reach);
        match tail {
            // f_d(w) = ∫ f_(d+1)(√(w² + t²)) dt.
            Tail::Marginal { sign } => {
                let higher = need(
                    closed::density(goal, dim + 1),
                    "the density one dimension higher has no closed form",
                )?
                .expr;
                self.cite(Theorem::TransformPairs);
                self.say(format!(
                    "above w = {from} as a marginal of the density in R^{}, which is {};",
                    dim + 1,
                    brief(&higher)
                ));
                self.premise(|checker| {
                    checker.sign(&higher, &Symbol::w(), &Interval { from, to: None }, sign)
                })
            }
            Tail::Rough { terms, decay } => {
                let bound = decay
                    .as_rational()
                    .and_then(|decay| RoughTail::new(goal, dim, terms, decay, self.budget));
                let bound = need(
                    bound,
                    "the rest of the density is not proved to fall that fast",
                )?;
                ensure(
                    bound.is_positive_from(reach),
                    "the density is not proved positive above the lattice",
                )?;
                let term = &terms[0][0] * Symbol::r().expr().pow(&terms[0][1]);
                self.say(format!(
                    "above w = {from}, where the share of the term {} at r = 0 outweighs the rest;",
                    brief(&term)
                ));
                Ok(())
            }
        }
    }
}
