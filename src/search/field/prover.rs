//! Finding a proof that a function of the whole lag is a covariance: the order of the routes, and
//! those by sums, products and linear maps.

use std::collections::BTreeMap;

use super::refute::frequency::is_plainly_negative;
use super::{reading, screen};
use crate::budget::Budget;
use crate::formula::quadratic::{Quadratic, split_weight};
use crate::formula::{Axis, Expr, Operation, Profile};
use crate::proof::field::{Construction, Intrinsic};
use crate::proof::{Checker, Dim, Part, Validity, at_least_zero};
use crate::search::validity::{self, Effort};

/// Goals may nest this deep.
const DEPTH: u32 = 10;
/// The nodes of expressions that one attempt may build.
const NODES: u64 = 8_000_000;

/// For each goal, its proof, or the most thorough attempt that failed.
pub(super) type Memory<P> = BTreeMap<(Expr, Option<u32>), Result<P, Effort>>;
pub(super) type Route<'a, P> = fn(&mut Prover<'a>, &Expr, Dim) -> Option<P>;

pub(super) struct Prover<'a> {
    pub(super) budget: &'a Budget,
    pub(super) effort: Effort,
    pub(super) operations: Vec<Operation>,
    pub(super) variograms: Memory<Intrinsic>,
    covariances: Memory<Construction>,
    isotropic: validity::Prover<'a>,
    depth: u32,
}

pub(super) fn part<P>(formula: Expr, proof: P) -> Part<P> {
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
            operations: Vec::new(),
            variograms: BTreeMap::new(),
            covariances: BTreeMap::new(),
            isotropic: validity::Prover::new(budget),
            depth: 0,
        }
    }

    pub(super) fn knowing(mut self, operations: &[Operation]) -> Self {
        self.operations = operations.to_vec();
        self
    }

    pub(super) fn attempt<T>(&mut self, effort: Effort, task: impl FnOnce(&mut Self) -> T) -> T {
        self.effort = effort;
        self.budget.within_nodes(NODES, || task(self))
    }

    /// A proof about a function of r, which may have a nugget.
    pub(super) fn isotropic(&mut self, model: &Expr, dim: Dim) -> Option<Validity> {
        let profile = Profile::new(model)
            .ok()
            .filter(|profile| at_least_zero(&profile.nugget))?;
        (!crate::search::guess::breaks_bounds(&profile, dim)).then_some(())?;
        self.isotropic.attempt(model, dim, self.effort)
    }

    /// Tries the routes in turn on a goal that passes the screen, and remembers the outcome.
    pub(super) fn solve<P: Clone>(
        &mut self,
        memory: fn(&mut Self) -> &mut Memory<P>,
        screen: fn(&Expr) -> bool,
        routes: &[Route<'a, P>],
        (goal, dim): (&Expr, Dim),
    ) -> Option<P> {
        let (key, effort) = ((goal.clone(), dim.finite()), self.effort);
        match memory(self).get(&key) {
            Some(Ok(proof)) => return Some(proof.clone()),
            Some(Err(tried)) if *tried >= effort => return None,
            _ => {}
        }
        (self.depth < DEPTH).then_some(())?;
        self.budget.spend(1_000 * u64::from(goal.size()))?;
        memory(self).insert(key.clone(), Err(effort));
        screen(goal).then_some(())?;
        self.depth += 1;
        let proof = routes.iter().find_map(|route| {
            self.budget.spend(1)?;
            route(self, goal, dim)
        });
        self.depth -= 1;
        memory(self).insert(key, proof.clone().ok_or(effort));
        proof
    }

    pub(super) fn covariance(&mut self, goal: &Expr, dim: Dim) -> Option<Construction> {
        if goal.is_constant() {
            return at_least_zero(goal).then_some(Construction::Constant);
        }
        let routes: &[Route<'a, Construction>] = &[
            Self::by_operation,
            Self::by_tidying,
            Self::by_weight,
            Self::by_radius,
            Self::by_line,
            Self::by_terms,
            Self::by_unrelated_factors,
            Self::by_variogram,
            Self::by_gneiting,
            Self::by_series,
            Self::by_derivative,
            Self::by_difference,
            Self::by_mixture,
            Self::by_margins,
            Self::by_dominance,
            Self::by_rearranging,
        ];
        self.solve(
            |prover| &mut prover.covariances,
            screen::may_be_covariance,
            routes,
            (goal, dim),
        )
    }

    /// The proof, if the checker accepts it.
    pub(super) fn accepted(
        &self,
        goal: &Expr,
        dim: Dim,
        proof: Construction,
    ) -> Option<Construction> {
        Checker::new(self.budget)
            .covariance(goal, dim, &proof)
            .ok()
            .map(|_| proof)
    }

    pub(super) fn part(&mut self, formula: Expr, dim: Dim) -> Option<Part<Construction>> {
        self.covariance(&formula, dim)
            .map(|proof| part(formula, proof))
    }

    /// Proofs for all, if all pass the screen.
    pub(super) fn parts(
        &mut self,
        formulas: Vec<Expr>,
        dim: Dim,
    ) -> Option<Vec<Part<Construction>>> {
        let is_hopeful = |formula: &Expr| formula.is_zero() || screen::may_be_covariance(formula);
        self.budget.spend(
            formulas
                .iter()
                .map(|formula| 300 * u64::from(formula.size()))
                .sum(),
        )?;
        formulas.iter().all(is_hopeful).then_some(())?;
        formulas
            .into_iter()
            .map(|formula| self.part(formula, dim))
            .collect()
    }

    /// The goal as a sum of these.
    pub(super) fn as_sum(
        &mut self,
        goal: &Expr,
        terms: Vec<Expr>,
        dim: Dim,
    ) -> Option<Construction> {
        (!terms.contains(goal) && goal.is_same_function(&Expr::sum(terms.clone()), dim.finite()))
            .then_some(())?;
        Some(Construction::Sum {
            parts: self.parts(terms, dim)?,
        })
    }

    /// The goal as a constant times these, each of which is scaled to be 1 at lag 0.
    pub(super) fn as_product(
        &mut self,
        goal: &Expr,
        factors: Vec<Expr>,
        dim: Dim,
    ) -> Option<Construction> {
        let normalised = |factor: Expr| {
            Some(&factor / screen::at_origin(&factor)?)
                .filter(|own| !own.is_undefined() && own != goal)
        };
        let mut factors = factors
            .into_iter()
            .map(normalised)
            .collect::<Option<Vec<_>>>()?;
        factors.extend(screen::at_origin(goal).filter(|variance| !variance.is_one()));
        goal.is_same_function(&Expr::product(factors.clone()), dim.finite())
            .then_some(())?;
        Some(Construction::Product {
            parts: self.parts(factors, dim)?,
        })
    }

    fn by_tidying(&mut self, goal: &Expr, dim: Dim) -> Option<Construction> {
        let mixes = goal.axes().contains(&Axis::Distance) && goal.highest_coordinate() > 0;
        let written = (mixes && dim == Dim::Of(goal.highest_coordinate()))
            .then(|| goal.in_coordinates(goal.highest_coordinate()));
        let forms = [Some(reading::tidied(goal)), written.flatten()];
        forms
            .into_iter()
            .flatten()
            .find_map(|form| self.as_sum(goal, vec![form], dim))
    }

    /// A constant times a bracket.
    fn by_weight(&mut self, goal: &Expr, dim: Dim) -> Option<Construction> {
        let (weight, rest) = split_weight(goal);
        let side = weight
            .sign()
            .filter(|_| rest.terms().len() > 1 && !weight.is_one())? as i64;
        Some(Construction::Product {
            parts: self.parts(vec![weight * side, rest * side], dim)?,
        })
    }

    fn by_radius(&mut self, goal: &Expr, dim: Dim) -> Option<Construction> {
        reading::squares(goal).into_iter().find_map(|square| {
            let rank = Quadratic::new(&square)?
                .rank(dim.finite())?
                .map_or(Dim::All, Dim::Of);
            let model = reading::profile(goal, &square)?;
            goal.is_same_function(&model.at_square(&square), dim.finite())
                .then_some(())?;
            let proof = self.isotropic(&model, rank)?;
            Some(Construction::Radial {
                square,
                model: part(model, proof),
            })
        })
    }

    fn by_line(&mut self, goal: &Expr, dim: Dim) -> Option<Construction> {
        let x1 = Axis::Coordinate(1);
        let mut lines = reading::lines(goal)
            .into_iter()
            .filter(|_| goal.axes() != [x1] && goal.axes().len() > 1);
        lines.find_map(|(form, base)| {
            (base.axes() == [x1]
                && goal.is_same_function(&base.subs(&x1.symbol(), &form), dim.finite()))
            .then_some(())?;
            Some(Construction::Along {
                form,
                base: self.part(base, Dim::Of(1))?,
            })
        })
    }

    fn by_terms(&mut self, goal: &Expr, dim: Dim) -> Option<Construction> {
        let [terms, groups] = reading::summands(goal);
        self.as_sum(goal, terms, dim)
            .or_else(|| self.as_sum(goal, groups, dim))
    }

    fn by_unrelated_factors(&mut self, goal: &Expr, dim: Dim) -> Option<Construction> {
        let groups =
            Some(reading::unrelated(&reading::factors(goal))).filter(|groups| groups.len() > 1)?;
        self.as_product(goal, groups.into_iter().map(Expr::product).collect(), dim)
    }

    /// A separable model, however it is typed, is the product of its margins.
    fn by_margins(&mut self, goal: &Expr, dim: Dim) -> Option<Construction> {
        let axes = Some(goal.axes()).filter(|axes| axes.len() > 1)?;
        let without = |axes: &[Axis]| reading::without(goal, axes);
        let (last, others) = axes.split_last()?;
        self.as_product(goal, vec![without(&[*last])?, without(others)?], dim)
    }

    /// The routes that try many forms of the goal, and so fail slowly.
    fn by_rearranging(&mut self, goal: &Expr, dim: Dim) -> Option<Construction> {
        (goal.axes().len() < 2 || !is_plainly_negative(goal, dim, self.budget)).then_some(())?;
        self.by_factors(goal, dim)
            .or_else(|| self.by_collecting(goal, dim))
            .or_else(|| self.by_spectrum(goal, dim))
            .or_else(|| self.by_groups(goal, dim))
    }

    fn by_factors(&mut self, goal: &Expr, dim: Dim) -> Option<Construction> {
        let factors = reading::factors(goal);
        if let [single] = &factors[..] {
            let (base, n) = single.as_power();
            let n = usize::try_from(n.as_int()?)
                .ok()
                .filter(|n| (2..=16).contains(n))?;
            return self.as_product(goal, vec![base; n], dim);
        }
        let halves = reading::halves(&factors, 0).into_iter();
        halves
            .map(|halves| halves.map(Expr::product))
            .find_map(|halves| self.as_product(goal, halves.into(), dim))
    }

    /// Multiplied out, and gathered by the part in one variable.
    fn by_collecting(&mut self, goal: &Expr, dim: Dim) -> Option<Construction> {
        let axes = Some(goal.axes()).filter(|axes| (2..=6).contains(&axes.len()))?;
        let expanded = Some(super::variogram::opened(goal))
            .filter(|sum| reading::is_separated(sum) || sum.terms().len() <= 4)?;
        self.as_sum(goal, vec![expanded.clone()], dim).or_else(|| {
            axes.iter().rev().find_map(|axis| {
                let mut groups: BTreeMap<Expr, Vec<Expr>> = BTreeMap::new();
                for term in expanded.terms() {
                    let (own, rest): (Vec<_>, Vec<_>) =
                        reading::all_factors(term).partition(|factor| factor.has(&axis.symbol()));
                    let group = groups.entry(Expr::product(own)).or_default();
                    group.push(Expr::product(rest));
                }
                let terms = groups
                    .into_iter()
                    .map(|(own, others)| own * Expr::sum(others));
                self.as_sum(goal, terms.collect(), dim)
            })
        })
    }

    /// The smallest valid group around the first term that is not valid alone, and the rest.
    fn by_groups(&mut self, goal: &Expr, dim: Dim) -> Option<Construction> {
        let terms = Some(goal.terms()).filter(|terms| terms.len() > 2 && goal.axes().len() > 1)?;
        let needy = terms
            .iter()
            .position(|term| self.covariance(term, dim).is_none())?;
        let halves = reading::halves(terms, needy).into_iter();
        halves
            .map(|halves| halves.map(Expr::sum))
            .find_map(|halves| self.as_sum(goal, halves.into(), dim))
    }
}
