//! Finding a proof that a model is valid, by trying the routes from the cheapest on.

use std::collections::BTreeMap;

use rug::Rational;

use super::cover::{Finding, Impasse};
use super::monotone::completely_monotone;
use super::sign::nonnegative;
use super::subsets::{chosen, subsets};
use super::{guess, lattice, quadrature};
use crate::budget::Budget;
use crate::formula::local::Place;
use crate::formula::{Expr, Interval, Piece, Profile, Symbol};
use crate::proof::{Checker, Dim, Part, Validity, polya_chains};
use crate::spectrum::closed;

/// Goals may nest this deep.
const DEPTH: u32 = 12;
/// How many dimensions above the one asked for are tried.
const HIGHER_DIMENSIONS: u32 = 4;
/// The nodes of expressions that one attempt may build.
const NODES: u64 = 5_000_000;
const SIGN_WORK: u64 = 80_000_000;
const POLYA_WORK: u64 = 4_000_000;

/// What the search has learnt of one goal.
#[derive(Clone, Default)]
pub(super) struct Lessons {
    /// The closed-form density is negative here.
    pub(super) negative: Option<Rational>,
    /// Where its cover stopped.
    pub(super) impasse: Option<Impasse>,
    /// Why quadrature did not apply.
    pub(super) obstacle: Option<&'static str>,
    proof: Option<Validity>,
    /// The most thorough attempt so far.
    tried: Option<Effort>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Effort {
    /// Exact routes alone.
    Exact,
    /// Quadrature too.
    Numeric,
}

pub(super) struct Prover<'a> {
    budget: &'a Budget,
    effort: Effort,
    depth: u32,
    lessons: BTreeMap<(Expr, Option<u32>), Lessons>,
}

fn part(formula: Expr, proof: Validity) -> Part<Validity> {
    Part {
        formula,
        proof: Box::new(proof),
    }
}

impl<'a> Prover<'a> {
    pub(super) fn new(budget: &'a Budget) -> Self {
        Self {
            budget,
            effort: Effort::Exact,
            depth: 0,
            lessons: BTreeMap::new(),
        }
    }

    /// A proof for the continuous part of `model`.
    pub(super) fn attempt(&mut self, model: &Expr, dim: Dim, effort: Effort) -> Option<Validity> {
        self.effort = effort;
        self.budget.within_nodes(NODES, || self.prove(model, dim))
    }

    pub(super) fn lessons(&mut self, model: &Expr, dim: Dim) -> &mut Lessons {
        self.lessons
            .entry((model.clone(), dim.finite()))
            .or_default()
    }

    fn prove(&mut self, model: &Expr, dim: Dim) -> Option<Validity> {
        let (effort, too_deep) = (Some(self.effort), self.depth >= DEPTH);
        let known = self.lessons(model, dim);
        if known.proof.is_some() || known.negative.is_some() || known.tried >= effort || too_deep {
            return known.proof.clone();
        }
        let is_new = std::mem::replace(&mut known.tried, effort).is_none();
        self.budget.spend(2_000 * u64::from(model.size()))?;
        let profile = Profile::new(model).ok().filter(Profile::is_continuous)?;
        let sill = profile.sill()?.sign()?;
        self.depth += 1;
        let proof = match self.accepted(model, dim, Validity::Constant) {
            None if self.depth > 1 && guess::breaks_bounds(&profile, dim) => None,
            None if sill.is_gt() => is_new
                .then(|| {
                    self.by_scale(model, dim)
                        .or_else(|| self.directly(&profile, dim))
                })
                .flatten()
                .or_else(|| self.by_parts(&profile, dim)),
            // It is not valid, and a closed form may show where.
            None => dim
                .finite()
                .filter(|_| self.depth == 1)
                .and_then(|d| self.by_density(&profile, d)),
            constant => constant,
        };
        self.depth -= 1;
        self.lessons(model, dim).proof.clone_from(&proof);
        proof
    }

    fn accepted(&self, model: &Expr, dim: Dim, proof: Validity) -> Option<Validity> {
        Checker::new(self.budget)
            .valid(model, dim, &proof)
            .ok()
            .map(|_| proof)
    }

    fn part(&mut self, formula: Expr, dim: Dim) -> Option<Part<Validity>> {
        self.prove(&formula, dim).map(|proof| part(formula, proof))
    }

    fn parts(
        &mut self,
        formulas: impl IntoIterator<Item = Expr>,
        dim: Dim,
    ) -> Option<Vec<Part<Validity>>> {
        formulas
            .into_iter()
            .map(|formula| self.part(formula, dim))
            .collect()
    }

    fn by_scale(&mut self, model: &Expr, dim: Dim) -> Option<Validity> {
        let (base, scale) = guess::unscaled(model)?;
        let base = self.part(base, dim)?;
        self.accepted(model, dim, Validity::Scale { base, scale })
    }

    /// The routes that need no other covariance.
    fn directly(&mut self, profile: &Profile, dim: Dim) -> Option<Validity> {
        let model = &profile.expr;
        // A closed form settles a difference either way, and soonest.
        let is_difference = profile
            .single()
            .is_some_and(|value| value.terms().iter().any(Expr::leads_with_minus));
        if let Some(d) = dim.finite().filter(|_| is_difference) {
            let proof = self.by_density(profile, d);
            if proof.is_some() || self.lessons(model, dim).negative.is_some() {
                return proof;
            }
        }
        if let Some(proof) = profile
            .single()
            .and_then(|value| completely_monotone(value, self.budget))
        {
            return Some(Validity::Schoenberg { proof });
        }
        let d = dim.finite()?;
        // The double zeros of a compact term's density would stall a cover of the sum's, and a
        // tapered model's density is long.
        let has_pieces = profile.pieces.len() > 1;
        self.by_family(profile, d, DEPTH)
            .or_else(|| has_pieces.then(|| self.by_terms(profile, dim))?)
            .or_else(|| has_pieces.then(|| self.by_factors(profile, dim))?)
            .or_else(|| (!is_difference).then(|| self.by_density(profile, d))?)
    }

    /// A member of a family, or a chain of montées from one, as Wendland's and Wu's models are.
    fn by_family(&self, profile: &Profile, d: u32, links: u32) -> Option<Validity> {
        let accepted = |proof| self.accepted(&profile.expr, Dim::Of(d), proof);
        let mut members = guess::families(profile).into_iter();
        members
            .find_map(|(family, scale)| accepted(Validity::Family { family, scale }))
            .or_else(|| {
                let links = guess::compact(profile).and(links.checked_sub(1))?;
                self.budget.spend(2_000 * u64::from(profile.expr.size()))?;
                let lowered = Profile::new(&guess::lowered(profile)?)
                    .ok()
                    .filter(Profile::is_continuous)?;
                let proof = self.by_family(&lowered, d + 2, links)?;
                accepted(Validity::Montee {
                    base: part(lowered.expr, proof),
                })
            })
    }

    pub(super) fn by_density(&mut self, profile: &Profile, dim: u32) -> Option<Validity> {
        let density = closed::density(profile, dim)?.expr;
        let finding = self.budget.share(SIGN_WORK, |budget| {
            nonnegative(&density, &Symbol::w(), &Interval::half_line(), budget)
        });
        let lessons = self.lessons(&profile.expr, Dim::Of(dim));
        match finding {
            Finding::Proved(sign) => return Some(Validity::Density { sign }),
            Finding::Negative(w) => lessons.negative = Some(w),
            Finding::Stuck(impasse) => lessons.impasse = Some(impasse),
        }
        None
    }

    fn by_parts(&mut self, profile: &Profile, dim: Dim) -> Option<Validity> {
        type Route<'a> = fn(&mut Prover<'a>, &Profile, Dim) -> Option<Validity>;
        let exact: &[Route<'a>] = &[
            Self::by_terms,
            Self::by_factors,
            Self::by_series,
            Self::by_variogram,
            Self::by_rescalings,
            Self::by_montee,
            Self::by_polya,
            Self::by_turning_bands,
        ];
        let numeric: &[Route<'a>] = &[Self::by_quadrature];
        let regrouping: &[Route<'a>] = &[Self::by_groups, Self::by_odd_dimension];
        if self.lessons(&profile.expr, dim).negative.is_some() {
            return None;
        }
        // The exact routes have failed on the whole model by now, and its parts can wait.
        let whole_first = self.depth == 1 && self.effort == Effort::Numeric;
        let order = if whole_first {
            [numeric, exact, regrouping]
        } else {
            [exact, numeric, regrouping]
        };
        order.into_iter().flatten().find_map(|route| {
            self.budget.spend(1)?;
            route(self, profile, dim)
        })
    }

    /// The terms of the model as typed, or else multiplied out.
    fn terms(profile: &Profile) -> Vec<Expr> {
        let linear = profile
            .single()
            .and_then(guess::linearised)
            .filter(|sum| sum.terms().len() > 1);
        linear
            .unwrap_or_else(|| profile.expr.clone())
            .terms()
            .to_vec()
    }

    fn by_terms(&mut self, profile: &Profile, dim: Dim) -> Option<Validity> {
        let terms = Some(Self::terms(profile)).filter(|terms| terms.len() > 1)?;
        let has_no_negative = |term: &Expr| {
            Profile::new(term).is_ok_and(|own| own.sill().is_some_and(Expr::is_nonnegative))
        };
        terms
            .iter()
            .all(has_no_negative)
            .then(|| self.parts(terms, dim))?
            .map(|parts| Validity::Sum { parts })
    }

    /// The smallest valid group around the first term that is not valid alone, and the rest.
    fn by_groups(&mut self, profile: &Profile, dim: Dim) -> Option<Validity> {
        let terms = Some(Self::terms(profile)).filter(|terms| terms.len() > 2)?;
        let needy = terms
            .iter()
            .position(|term| self.prove(term, dim).is_none())?;
        let halves = |mask: u32| [mask, !mask].map(|mask| Expr::sum(chosen(&terms, mask)));
        let parts = subsets(terms.len(), needy)
            .into_iter()
            .find_map(|mask| self.parts(halves(mask), dim))?;
        Some(Validity::Sum { parts })
    }

    fn by_factors(&mut self, profile: &Profile, dim: Dim) -> Option<Validity> {
        let (model, factors) = (&profile.expr, guess::factors(profile));
        let (constant, rest) = model.split_factors(&Symbol::r());
        let weighted = |mut parts: Vec<Part<Validity>>, weight: Expr| {
            parts.extend((!weight.is_one()).then(|| part(weight, Validity::Constant)));
            Validity::Product { parts }
        };
        if rest.terms().len() > 1 && !constant.is_one() {
            let size = constant.abs();
            return Some(weighted(
                self.parts([rest * (constant / &size)], dim)?,
                size,
            ));
        }
        subsets(factors.len(), 0).into_iter().find_map(|mask| {
            let halves = [mask, !mask].map(|mask| guess::normalised(chosen(&factors, mask)));
            let parts = self.parts(halves.into_iter().collect::<Option<Vec<_>>>()?, dim)?;
            self.accepted(model, dim, weighted(parts, profile.sill()?.clone()))
        })
    }

    fn by_series(&mut self, profile: &Profile, dim: Dim) -> Option<Validity> {
        guess::series(profile)
            .into_iter()
            .find_map(|(weight, outer, inner)| {
                let value = outer.of(&inner);
                Profile::agree(&profile.expr, &(&value * &weight)).then_some(())?;
                let series = Validity::Series {
                    outer,
                    inner: self.part(inner, dim)?,
                };
                let proof = match weight.is_one() {
                    true => series,
                    false => Validity::Product {
                        parts: vec![part(weight, Validity::Constant), part(value, series)],
                    },
                };
                self.accepted(&profile.expr, dim, proof)
            })
    }

    fn by_variogram(&mut self, profile: &Profile, dim: Dim) -> Option<Validity> {
        guess::variograms(&profile.expr)
            .into_iter()
            .find_map(|(formula, variogram)| {
                let outer = Part {
                    proof: Box::new(completely_monotone(&formula, self.budget)?),
                    formula,
                };
                // The least level that can serve is the variogram's mean, or its sill.
                let mean = guess::linearised(&variogram).map(|sum| sum.split_terms(&Symbol::r()).0);
                let level = mean.or_else(|| {
                    Profile::new(&variogram)
                        .ok()?
                        .pieces
                        .last()?
                        .limit(&Place::Infinity)
                })?;
                let proof = Box::new(self.prove(&(&level - &variogram), dim)?);
                self.accepted(
                    &profile.expr,
                    dim,
                    Validity::Variogram {
                        outer,
                        variogram,
                        level,
                        proof,
                    },
                )
            })
    }

    fn by_rescalings(&mut self, profile: &Profile, dim: Dim) -> Option<Validity> {
        let d = dim.finite()?;
        let (base, weight, ratio) = guess::rescalings(&profile.expr)?;
        let in_range = [&ratio - 1, &weight - ratio.pow(i64::from(d))]
            .iter()
            .all(crate::proof::at_least_zero);
        let base = in_range.then(|| self.part(base, Dim::Of(d + 2)))??;
        self.accepted(
            &profile.expr,
            dim,
            Validity::Rescalings {
                base,
                weight,
                ratio,
            },
        )
    }

    /// For compact models; others meet the same step as complete monotonicity or as a density.
    fn by_montee(&mut self, profile: &Profile, dim: Dim) -> Option<Validity> {
        let d = dim.finite().filter(|_| profile.pieces.len() > 1)?;
        let base = self.part(guess::lowered(profile)?, Dim::Of(d + 2))?;
        self.accepted(&profile.expr, dim, Validity::Montee { base })
    }

    fn by_polya(&mut self, profile: &Profile, dim: Dim) -> Option<Validity> {
        let chains = polya_chains(profile, dim.finite()?)?;
        let sign = |(piece, chain): (&Piece, &Vec<Expr>)| {
            let last = chain.last()?;
            match self.budget.share(POLYA_WORK, |budget| {
                nonnegative(last, &Symbol::r(), &piece.interval(), budget)
            }) {
                Finding::Proved(sign) => Some(sign),
                _ => None,
            }
        };
        let signs = profile
            .pieces
            .iter()
            .zip(&chains)
            .map(sign)
            .collect::<Option<_>>()?;
        self.accepted(&profile.expr, dim, Validity::Polya { signs })
    }

    fn by_turning_bands(&mut self, profile: &Profile, dim: Dim) -> Option<Validity> {
        let d = dim.finite().filter(|_| profile.expr.size() < 400)?;
        (d..=d + HIGHER_DIMENSIONS).find_map(|n| {
            let base = self.part(guess::turning_bands_base(profile, n)?, Dim::Of(n + 2))?;
            let proof = Validity::TurningBands { base };
            self.accepted(
                &profile.expr,
                dim,
                if n == d {
                    proof
                } else {
                    Validity::Dimension {
                        dim: n,
                        proof: Box::new(proof),
                    }
                },
            )
        })
    }

    /// Piecewise models and Gaussian waves have closed forms in odd dimensions only.
    fn by_odd_dimension(&mut self, profile: &Profile, dim: Dim) -> Option<Validity> {
        let odd = dim.finite().filter(|d| d % 2 == 0)? + 1;
        closed::density(profile, odd)?;
        let proof = Box::new(self.prove(&profile.expr, Dim::Of(odd))?);
        Some(Validity::Dimension { dim: odd, proof })
    }

    fn by_quadrature(&mut self, profile: &Profile, dim: Dim) -> Option<Validity> {
        let d = dim.finite().filter(|_| self.effort == Effort::Numeric)?;
        let first_accepted = |proofs: Vec<Validity>| {
            let proof = proofs
                .into_iter()
                .find_map(|proof| self.accepted(&profile.expr, dim, proof));
            proof.ok_or(
                "the density comes too near 0 to be proved positive between the nodes of a grid",
            )
        };
        let found = match quadrature::grids(profile, d, self.budget) {
            // The whole model's proof is checked last of all, and one that is sure to pass only then.
            Ok(mut grids) if grids.is_sure && self.depth == 1 => Ok(grids.proofs.swap_remove(0)),
            Ok(grids) => first_accepted(grids.proofs),
            Err(obstacle) => lattice::lattices(profile, d, self.budget)
                .ok_or(obstacle)
                .and_then(first_accepted),
        };
        found
            .map_err(|obstacle| self.lessons(&profile.expr, dim).obstacle = Some(obstacle))
            .ok()
    }
}
