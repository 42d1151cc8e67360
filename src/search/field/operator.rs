//! The routes by which a model is a derivative, a difference or a window of another.

use std::collections::BTreeMap;

use super::prover::{Prover, part};
use super::reading;
use super::screen::at_origin;
use crate::formula::quadratic::{linear_form, split_weight};
use crate::formula::{Axis, Expr, Node, Operation, Operator};
use crate::proof::Dim;
use crate::proof::field::Construction;

/// (c, rest) with goal = c·result + rest, where the two share a term.
fn share(goal: &Expr, result: &Expr) -> Option<(Expr, Expr)> {
    let (goal, result) = (reading::distributed(goal), reading::distributed(result));
    let (own, shape) = split_weight(result.terms().last()?);
    let weight = goal
        .terms()
        .iter()
        .map(split_weight)
        .find(|(_, other)| *other == shape)?
        .0
        / own;
    let rest = goal - reading::distributed(&(&weight * result));
    Some((weight, rest))
}

/// Functions whose second derivative in v may be the goal, up to a factor free of v: the goal's
/// exponentials and brackets in v, with each bracket's least power raised by 2.
fn primitives(goal: &Expr, v: Axis) -> Vec<Expr> {
    let mut powers: BTreeMap<Expr, Expr> = BTreeMap::new();
    let mut exponential = Expr::int(1);
    for factor in goal
        .terms()
        .iter()
        .flat_map(Expr::factors)
        .filter(|factor| factor.has(&v.symbol()))
    {
        match factor.as_power() {
            (base, _) if base == Expr::e() => exponential = factor.clone(),
            (base, n) if base.terms().len() > 1 && !(n.is_integer() && n.is_positive()) => {
                let least = powers.entry(base).or_insert_with(|| n.clone());
                if (&*least - &n).is_positive() {
                    *least = n;
                }
            }
            _ => {}
        }
    }
    let raised = |(base, n): (&Expr, &Expr)| match n + 2 {
        n if n.is_zero() => base.pow(2).log(),
        n => base.pow(n),
    };
    let core = exponential * Expr::product(powers.iter().map(raised));
    Some(core)
        .filter(|core| core.has(&v.symbol()))
        .into_iter()
        .collect()
}

/// The constants that are added to a variable somewhere in the goal.
fn offsets(goal: &Expr) -> Vec<(Axis, Expr)> {
    let offset = |part: &Expr| match (
        part.node(),
        linear_form(&reading::varying(part))?.as_slice(),
    ) {
        (Node::Add(_), [(axis, weight)]) => {
            Some((*axis, ((part - reading::varying(part)) / weight).abs()))
        }
        _ => None,
    };
    let all: BTreeMap<Axis, Expr> = reading::subexpressions(goal)
        .iter()
        .filter_map(offset)
        .collect();
    all.into_iter().collect()
}

/// The terms that a step changes. The others cancel in a difference, and may be no variogram.
fn moved(base: &Expr, step: &[(Axis, Expr)]) -> Expr {
    let moves = |term: &&Expr| !term.second_difference(step).expand().is_zero();
    Expr::sum(base.terms().iter().filter(moves).cloned())
}

impl Prover<'_> {
    /// The second derivative of ±base, which is a variogram up to a constant.
    fn derivative_of(
        &mut self,
        goal: &Expr,
        base: &Expr,
        variable: Axis,
        dim: Dim,
    ) -> Option<Construction> {
        let base = reading::tidied(base);
        let variogram = self.variogram_part(&base - at_origin(&base)?, dim)?;
        self.accepted(
            goal,
            dim,
            Construction::Derivative {
                variogram,
                variable,
            },
        )
    }

    fn difference_of(
        &mut self,
        goal: &Expr,
        base: &Expr,
        step: Vec<(Axis, Expr)>,
        dim: Dim,
    ) -> Option<Construction> {
        let variogram = self.variogram_part(base - at_origin(base)?, dim)?;
        self.accepted(goal, dim, Construction::Difference { variogram, step })
    }

    /// An operator that the formula names.
    pub(super) fn by_operation(&mut self, goal: &Expr, dim: Dim) -> Option<Construction> {
        self.operations.clone().into_iter().find_map(
            |Operation {
                 operator,
                 base,
                 result,
             }| {
                let (weight, rest) = share(goal, &result)
                    .filter(|(_, rest)| rest.size() < goal.size() || rest.is_zero())?;
                let (own, base) = (
                    reading::distributed(&(&weight * result)),
                    reading::distributed(&(&weight * base)),
                );
                let proof = match operator {
                    Operator::Derivative(variable, order) if order % 2 == 0 && order > 0 => {
                        let lower =
                            (2..order).fold(base, |lower, _| lower.expand().diff_along(variable));
                        if order > 2 {
                            let operator = Operator::Derivative(variable, order - 2);
                            let known = self
                                .operations
                                .iter()
                                .find(|known| known.result.equals(&(&own / &weight)))?
                                .base
                                .clone();
                            self.operations.push(Operation {
                                operator,
                                base: known,
                                result: reading::tidied(&lower) / &weight,
                            });
                        }
                        self.derivative_of(&own, &lower, variable, dim)?
                    }
                    Operator::Derivative(..) => return None,
                    Operator::SecondDifference(step) => self
                        .difference_of(&own, &base, step.clone(), dim)
                        .or_else(|| self.difference_of(&own, &moved(&base, &step), step, dim))?,
                    Operator::Window(variable, width) => {
                        let base = self.part(base, dim)?;
                        self.accepted(
                            &own,
                            dim,
                            Construction::Window {
                                base,
                                variable,
                                width,
                            },
                        )?
                    }
                };
                let rest = (!rest.is_zero()).then(|| self.part(rest, dim));
                let parts = [Some(part(own, proof))]
                    .into_iter()
                    .chain(rest)
                    .collect::<Option<_>>()?;
                self.accepted(goal, dim, Construction::Sum { parts })
            },
        )
    }

    /// A second derivative that was written out.
    pub(super) fn by_derivative(&mut self, goal: &Expr, dim: Dim) -> Option<Construction> {
        let axes = Some(goal.axes()).filter(|axes| (2..=4).contains(&axes.len()))?;
        let mut variables = axes
            .into_iter()
            .rev()
            .filter(|axis| *axis != Axis::Distance);
        variables.find_map(|v| {
            primitives(goal, v).into_iter().find_map(|core| {
                let curvature = core.diff_along(v).diff_along(v);
                let at = |own: &Expr| {
                    let (factor, rest) =
                        own.on_side(&v.symbol(), &Expr::int(0)).over_common_factor();
                    factor * rest
                };
                let (factor, rest) = (at(goal) / at(&curvature)).over_common_factor();
                let quotient = factor * rest;
                let constant = at_origin(&quotient).filter(|value| value.equals(&quotient));
                let weight = constant.unwrap_or(quotient);
                goal.is_same_function(&(&weight * curvature), dim.finite())
                    .then_some(())?;
                self.derivative_of(goal, &(weight * core), v, dim)
            })
        })
    }

    /// A second difference that was written out: its terms without a step are −2γ.
    pub(super) fn by_difference(&mut self, goal: &Expr, dim: Dim) -> Option<Construction> {
        let offsets = Some(offsets(goal))
            .filter(|all| (1..=3).contains(&all.len()) && goal.terms().len() > 2)?;
        let unmoved = goal
            .terms()
            .iter()
            .filter(|term| self::offsets(term).is_empty());
        let base = Expr::sum(unmoved.cloned()) / -2;
        (0..1u32 << (offsets.len() - 1)).find_map(|signs| {
            let signed = |(k, (axis, size)): (usize, &(Axis, Expr))| {
                (*axis, size * if signs >> k & 1 == 1 { -1 } else { 1 })
            };
            let step: Vec<_> = offsets.iter().enumerate().map(signed).collect();
            goal.is_same_function(&base.second_difference(&step), dim.finite())
                .then_some(())?;
            self.difference_of(goal, &base, step, dim)
        })
    }
}
