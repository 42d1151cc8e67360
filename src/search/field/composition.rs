//! The routes by which a model is a function of a variogram or of another covariance.

use std::collections::BTreeSet;

use super::prover::{Prover, part};
use super::reading::{self, Nesting};
use super::screen::{self, at_origin};
use crate::formula::quadratic::{Quadratic, split_weight};
use crate::formula::{Axis, Expr, Func, Node, Profile, Symbol};
use crate::proof::field::{Construction, Term, density_in_square};
use crate::proof::{Dim, Monotone, Outer, Part};
use crate::search::guess;
use crate::search::monotone::completely_monotone;

/// p where the function grows by s^p as the variables that `moves` picks grow by s; 0 without them.
fn degree(function: &Expr, moves: &dyn Fn(Axis) -> bool) -> Option<Expr> {
    let own = function
        .terms()
        .iter()
        .find(|term| term.axes().into_iter().any(moves))?;
    let power = |factor: &Expr| match factor.node() {
        _ if !factor.axes().into_iter().any(moves) => Some(Expr::int(0)),
        Node::Sym(_) => Some(Expr::int(1)),
        Node::Pow(base, n) => Some(degree(base, moves)? * n),
        Node::Call(Func::Abs, args) => degree(&args[0], moves),
        Node::Add(_) => degree(factor, moves),
        _ => None,
    };
    Some(Expr::sum(
        own.factors()
            .iter()
            .map(power)
            .collect::<Option<Vec<_>>>()?,
    ))
}

/// Each (h^p, ψ) for which a part of the goal is h^p/ψ^(p/2) or h^p + ψ^(p/2), with h a length.
fn widths(goal: &Expr) -> Vec<(Expr, Expr)> {
    let is_length = |part: &Expr| {
        degree(part, &|_| true).is_some_and(|p| p.is_positive())
            && at_origin(part).is_some_and(|value| value.is_zero())
    };
    let quotient = |product: &Expr| {
        let (lengths, others): (Vec<_>, Vec<_>) = split_weight(product)
            .1
            .factors()
            .iter()
            .cloned()
            .partition(is_length);
        let length = Expr::product(lengths);
        let power = degree(&length, &|_| true)?;
        let width = others
            .iter()
            .map(Expr::as_power)
            .map(|(base, n)| positive(base).pow(n * -2 / &power));
        Some((length, Expr::product(width)))
    };
    let sum = |sum: &Expr, is_time: bool| {
        let is_own = |term: &Expr| {
            !term.is_constant()
                && term
                    .axes()
                    .iter()
                    .all(|axis| (*axis == Axis::Time) == is_time)
        };
        let (lengths, others): (Vec<_>, Vec<_>) = sum.terms().iter().cloned().partition(is_own);
        let length = Some(Expr::sum(lengths)).filter(is_length)?;
        let width = split_weight(&Expr::sum(others))
            .1
            .pow(degree(&length, &|_| true)?.recip() * 2);
        Some((length, width))
    };
    let mut found: Vec<(Expr, Expr)> = Vec::new();
    for part in reading::subexpressions(goal)
        .iter()
        .filter(|part| *part != goal && part.axes().len() > 1)
    {
        let own = match part.node() {
            Node::Mul(_) => [quotient(part), None],
            Node::Add(_) => [sum(part, false), sum(part, true)],
            _ => continue,
        };
        for pair in own
            .into_iter()
            .flatten()
            .filter(|(_, width)| !width.is_constant())
        {
            if !found.contains(&pair) {
                found.push(pair);
            }
        }
    }
    found.truncate(6);
    // A width in all the variables leaves a goal that is no simpler.
    found.retain(|(_, width)| width.axes().len() < goal.axes().len());
    found
}

/// A bracket, with the sign that makes it positive at lag 0.
fn positive(bracket: Expr) -> Expr {
    match at_origin(&bracket).and_then(|value| value.sign()) {
        Some(sign) if sign.is_lt() => -bracket,
        _ => bracket,
    }
}

/// Ways to read f(u) as weight·outer(v), as (weight, outer, v), with v a multiple of u plus a constant.
fn series(function: &Expr, u: &Symbol) -> Vec<(Expr, Outer, Expr)> {
    let (weight, shape) = function.split_factors(u);
    let own = match shape.as_power() {
        (base, exponent) if base.is_constant() => {
            let (offset, varying) = exponent.expand().split_terms(u);
            Some((weight * base.pow(offset), Outer::Exp, varying * base.log()))
        }
        (base, n) if (-&n).is_positive() => {
            let offset = base.split_terms(u).0;
            Some((
                weight * offset.pow(&n),
                Outer::Pole(-n),
                -(base / offset).expand() + 1,
            ))
        }
        _ => None,
    };
    own.into_iter()
        .chain(guess::power_series(function, u))
        .collect()
}

impl Prover<'_> {
    fn monotone(&self, formula: Expr) -> Option<Part<Monotone>> {
        Profile::new(&formula).ok()?.sill()?;
        completely_monotone(&formula, self.budget).map(|proof| part(formula, proof))
    }

    pub(super) fn by_variogram(&mut self, goal: &Expr, dim: Dim) -> Option<Construction> {
        reading::of_variograms(goal)
            .into_iter()
            .find_map(|Nesting { outer, inner }| {
                (screen::may_be_variogram(&inner)
                    && goal.is_same_function(&outer.at_square(&inner), dim.finite()))
                .then_some(())?;
                let (outer, variogram) = (self.monotone(outer)?, self.variogram_part(inner, dim)?);
                self.accepted(goal, dim, Construction::OfVariogram { outer, variogram })
            })
    }

    /// A model whose width grows with the other variables, times whatever is left.
    pub(super) fn by_gneiting(&mut self, goal: &Expr, dim: Dim) -> Option<Construction> {
        widths(goal).into_iter().find_map(|(length, width)| {
            let margin = reading::without(goal, &width.axes())?;
            let squares = [&length, &margin].into_iter().flat_map(reading::squares);
            let squares: BTreeSet<_> = squares.collect();
            squares
                .into_iter()
                .find_map(|square| self.with_width(goal, dim, &margin, square, &width))
        })
    }

    /// The member of the class with the least power of its width.
    fn with_width(
        &mut self,
        goal: &Expr,
        dim: Dim,
        margin: &Expr,
        square: Expr,
        width: &Expr,
    ) -> Option<Construction> {
        let start = at_origin(width).filter(Expr::is_positive)?;
        let rank = Quadratic::new(&square)?.rank(dim.finite())??;
        let r = Symbol::r();
        let model = reading::profile(margin, &square)?.subs(&r, &(r.expr() * start.sqrt()));
        let member =
            width.pow(Expr::ratio(-i64::from(rank), 2)) * model.at_square(&(&square / width));
        let mut others = goal.axes();
        others.retain(|axis| !width.axes().contains(axis));
        let rest = reading::without(&(goal / &member), &others)?;
        let rest = at_origin(&rest)
            .filter(|value| value.is_same_function(&rest, None))
            .unwrap_or(rest);
        goal.is_same_function(&(&member * &rest), dim.finite())
            .then_some(())?;
        let rest = self.part(rest, dim)?;
        let gaussian = self.monotone(model.clone()).and_then(|outer| {
            let scale = self.variogram_part(width.clone(), dim)?;
            Some(Construction::Gneiting {
                outer,
                square: square.clone(),
                scale,
            })
        });
        let proof = gaussian.or_else(|| {
            let scale = self.variogram_part(
                Expr::product(
                    width
                        .factors()
                        .iter()
                        .map(Expr::as_power)
                        .map(|(base, n)| positive(base).pow(n / 2)),
                ),
                dim,
            )?;
            let proof = completely_monotone(&density_in_square(&model, rank)?, self.budget)?;
            Some(Construction::Dilation {
                model,
                square,
                scale,
                proof,
            })
        })?;
        let parts = match rest.formula.is_one() {
            true => return self.accepted(goal, dim, proof),
            false => vec![part(member, proof), rest],
        };
        self.accepted(goal, dim, Construction::Product { parts })
    }

    pub(super) fn by_series(&mut self, goal: &Expr, dim: Dim) -> Option<Construction> {
        let u = Symbol::generated("u'");
        reading::nestings(goal)
            .into_iter()
            .find_map(|(function, inner)| {
                series(&function, &u)
                    .into_iter()
                    .find_map(|(weight, outer, argument)| {
                        let argument = argument.expand().subs(&u, &inner);
                        let value = outer.of(&argument);
                        goal.is_same_function(&(&value * &weight), dim.finite())
                            .then_some(())?;
                        let series = part(
                            value,
                            Construction::Series {
                                outer,
                                inner: self.part(argument, dim)?,
                            },
                        );
                        let parts = vec![self.part(weight, dim)?, series];
                        self.accepted(goal, dim, Construction::Product { parts })
                    })
            })
    }

    /// A sum of one completely monotone function at several homogeneous arguments.
    pub(super) fn by_mixture(&mut self, goal: &Expr, dim: Dim) -> Option<Construction> {
        let summands = Some(goal.terms())
            .filter(|terms| (2..=6).contains(&terms.len()) && goal.axes().len() > 1)?;
        let read = |summand: &Expr| {
            let (weight, shape) = split_weight(summand);
            let mut readings = reading::of_variograms(&shape).into_iter();
            readings
                .find(|own| own.inner.is_nonnegative() && own.inner.terms().len() > 1)
                .map(|own| (weight, own))
        };
        let readings = summands.iter().map(read).collect::<Option<Vec<_>>>()?;
        let outer = readings[0].1.outer.clone();
        let term = |(weight, own): &(Expr, Nesting)| {
            let (multiple, ratio) = guess::rescaling(&outer, &own.outer)?;
            Some(Term {
                weight: weight * multiple,
                argument: reading::distributed(&(&own.inner * ratio.pow(2))),
            })
        };
        let terms = readings.iter().map(term).collect::<Option<Vec<_>>>()?;
        let base = Some(Term::exponentials(&terms)).filter(|base| !base.equals(goal))?;
        let power = |is_time: bool| {
            degree(&terms[0].argument, &|axis| (axis == Axis::Time) == is_time)
                .map_or_else(|| Expr::int(1), |own| own.recip())
        };
        let (space, time, outer) = (power(false), power(true), self.monotone(outer)?);
        let proof = Box::new(self.covariance(&base, dim)?);
        self.accepted(
            goal,
            dim,
            Construction::Mixture {
                outer,
                terms,
                space,
                time,
                proof,
            },
        )
    }
}
