//! Finding a proof that a function is a variogram.

use super::prover::{Prover, Route, part};
use super::reading::{self, Nesting};
use super::screen::{self, at_origin};
use crate::formula::local::{self, Angles, Limit, Place};
use crate::formula::quadratic::{Quadratic, split_weight};
use crate::formula::{Axis, Expr, Func, Node, Piece, Profile, Symbol};
use crate::proof::field::{Intrinsic, laplacian};
use crate::proof::{Checker, Dim, Part, at_least_zero, descent};
use crate::search::guess;
use crate::search::monotone::completely_monotone;

/// The function with its sums multiplied out, but for those in one variable, which are only rid of
/// their limit at infinity. So each factor of each term fades, as a covariance does.
pub(super) fn opened(goal: &Expr) -> Expr {
    let open = |part: &Expr| -> Vec<Expr> {
        let Some(level) = (part.axes().len() == 1)
            .then(|| level(part))
            .flatten()
            .filter(|own| !own.is_zero())
        else {
            return vec![part.clone()];
        };
        vec![part - &level, level]
    };
    let multiply = |terms: Vec<Expr>, factor: &Expr| {
        let own = match factor.axes().len() {
            2.. if factor.terms().len() > 1 => opened(factor).terms().to_vec(),
            _ => open(factor),
        };
        let all = terms
            .iter()
            .flat_map(|term| own.iter().map(move |own| term * own));
        all.take(256).collect()
    };
    let term = |term: &Expr| match term.axes().len() {
        2.. => Expr::sum(term.factors().iter().fold(vec![Expr::int(1)], multiply)),
        _ => term.clone(),
    };
    Expr::sum(goal.terms().iter().map(term))
}

/// The limit far away in a general direction, or the mean of a sum of waves.
fn level(goal: &Expr) -> Option<Expr> {
    let r = Symbol::r();
    let slope = |axis| match axis {
        Axis::Distance => 1,
        Axis::Coordinate(index) => 5 + 7 * i64::from(index),
        Axis::Time => 3,
    };
    let ray = goal.at_axes(&|axis| r.expr() * slope(axis));
    let limit = || match local::limit(&Piece::split(&ray).pop()?.value, &r, &Place::Infinity)? {
        Limit::Finite(value) => Some(value),
        Limit::Infinite => None,
    };
    let mean = guess::linearised(&ray).map(|sum| sum.split_terms(&r).0);
    mean.or_else(limit)
}

/// The first term at the origin, where that is c·r^α with α < 2.
fn cusp(goal: &Expr) -> Option<Expr> {
    let r = Symbol::r();
    let around = (&Place::origin(), &Angles::axis());
    let series = local::asymptotic(&Piece::split(goal).first()?.value, &r, around, |series| {
        !series.terms.is_empty()
    })?;
    let (order, weight) = series.terms.first()?;
    ((-&order.power + 2).is_positive() && order.logs.is_zero())
        .then(|| weight * r.expr().pow(&order.power))
}

impl<'a> Prover<'a> {
    pub(super) fn variogram(&mut self, goal: &Expr, dim: Dim) -> Option<Intrinsic> {
        if goal.is_constant() {
            return at_least_zero(goal).then_some(Intrinsic::Constant);
        }
        let routes: &[Route<'a, Intrinsic>] = &[
            |_, goal, dim| {
                Quadratic::new(goal)?
                    .rank(dim.finite())
                    .map(|_| Intrinsic::Square)
            },
            Self::as_multiple,
            Self::as_nested,
            Self::as_bernstein,
            Self::as_radial,
            Self::as_bounded,
            Self::as_integral,
            Self::as_groups,
        ];
        self.solve(
            |prover| &mut prover.variograms,
            screen::may_be_variogram,
            routes,
            (goal, dim),
        )
    }

    pub(super) fn variogram_part(&mut self, formula: Expr, dim: Dim) -> Option<Part<Intrinsic>> {
        self.variogram(&formula, dim)
            .map(|proof| part(formula, proof))
    }

    fn confirmed(&self, goal: &Expr, dim: Dim, proof: Intrinsic) -> Option<Intrinsic> {
        Checker::new(self.budget)
            .variogram(goal, dim, &proof)
            .ok()
            .map(|_| proof)
    }

    /// The goal as the sum of these, each less its value at 0, and of a constant.
    fn summed(&mut self, goal: &Expr, terms: Vec<Expr>, dim: Dim) -> Option<Intrinsic> {
        let from_zero = |term: &Expr| Some(term - at_origin(term)?);
        let mut formulas = terms
            .iter()
            .filter(|term| !term.is_constant())
            .map(from_zero)
            .collect::<Option<Vec<_>>>()?;
        (!formulas.contains(goal) && formulas.iter().all(screen::may_be_variogram)).then_some(())?;
        formulas.extend(at_origin(goal).filter(|start| !start.is_zero()));
        goal.is_same_function(&Expr::sum(formulas.clone()), dim.finite())
            .then_some(())?;
        let parts = formulas
            .into_iter()
            .map(|formula| self.variogram_part(formula, dim));
        Some(Intrinsic::Sum {
            parts: parts.collect::<Option<_>>()?,
        })
    }

    fn as_multiple(&mut self, goal: &Expr, dim: Dim) -> Option<Intrinsic> {
        let (weight, rest) = split_weight(goal);
        let side = weight.sign().filter(|_| !weight.abs().is_one())? as i64;
        Some(Intrinsic::Multiple {
            weight: weight * side,
            base: self.variogram_part(rest * side, dim)?,
        })
    }

    fn as_nested(&mut self, goal: &Expr, dim: Dim) -> Option<Intrinsic> {
        let [terms, groups] = reading::summands(&reading::tidied(goal));
        self.summed(goal, terms, dim)
            .or_else(|| self.summed(goal, groups, dim))
    }

    fn as_bernstein(&mut self, goal: &Expr, dim: Dim) -> Option<Intrinsic> {
        let modulus = matches!(goal.node(), Node::Call(Func::Abs, _)).then(|| Nesting {
            outer: Symbol::r().expr(),
            inner: goal.pow(2),
        });
        reading::of_variograms(goal)
            .into_iter()
            .chain(modulus)
            .find_map(|Nesting { outer, inner }| {
                (screen::may_be_variogram(&inner)
                    && goal.is_same_function(&outer.at_square(&inner), dim.finite()))
                .then_some(())?;
                let slope = -descent(&Profile::new(&outer).ok()?.single()?.clone());
                let (factor, rest) = slope.over_common_factor();
                let proof = completely_monotone(&slope, self.budget).or_else(|| {
                    let form = Some(factor * rest).filter(|form| *form != slope)?;
                    let proof = completely_monotone(&form, self.budget)?;
                    Some(crate::proof::Monotone::Sum {
                        parts: vec![part(form, proof)],
                    })
                })?;
                let inner = self.variogram_part(inner, dim)?;
                self.confirmed(
                    goal,
                    dim,
                    Intrinsic::Bernstein {
                        outer: part(outer, proof),
                        inner,
                    },
                )
            })
    }

    fn as_radial(&mut self, goal: &Expr, dim: Dim) -> Option<Intrinsic> {
        let mut squares = reading::squares(goal)
            .into_iter()
            .filter(|_| goal.axes() != [Axis::Distance]);
        squares.find_map(|square| {
            let rank = Quadratic::new(&square)?
                .rank(dim.finite())?
                .map_or(Dim::All, Dim::Of);
            let model = reading::profile(goal, &square)?;
            goal.is_same_function(&model.at_square(&square), dim.finite())
                .then_some(())?;
            Some(Intrinsic::Radial {
                square,
                model: self.variogram_part(model, rank)?,
            })
        })
    }

    fn as_bounded(&mut self, goal: &Expr, dim: Dim) -> Option<Intrinsic> {
        let offset = reading::distributed(goal);
        let typed = Some(&offset - reading::varying(&offset)).filter(Expr::is_positive);
        [level(goal), typed]
            .into_iter()
            .flatten()
            .find_map(|level| {
                let covariance = self.part(&level - &offset, dim)?;
                self.confirmed(goal, dim, Intrinsic::Bounded { level, covariance })
            })
    }

    /// An isotropic variogram that is smooth at 0, or is so once its cusp is taken away.
    fn as_integral(&mut self, goal: &Expr, dim: Dim) -> Option<Intrinsic> {
        let d = dim.finite().filter(|_| goal.axes() == [Axis::Distance])?;
        if let Some(cusp) = cusp(goal) {
            return self.summed(goal, vec![goal - &cusp, cusp], dim);
        }
        let gamma = Profile::new(goal).ok()?.joined();
        let mut valid = |formula: Expr, dim| {
            self.isotropic(&formula, Dim::Of(dim))
                .map(|proof| part(formula, proof))
        };
        let proof = (valid(laplacian(&gamma, d), d).map(|base| Intrinsic::Laplacian { base }))
            .or_else(|| valid(-descent(&gamma), d + 2).map(|base| Intrinsic::Montee { base }))?;
        self.confirmed(goal, dim, proof)
    }

    fn as_groups(&mut self, goal: &Expr, dim: Dim) -> Option<Intrinsic> {
        let terms = Some(
            reading::varying(&reading::distributed(goal))
                .terms()
                .to_vec(),
        )
        .filter(|terms| terms.len() > 2)?;
        let halves = reading::halves(&terms, 0).into_iter();
        halves
            .map(|halves| halves.map(Expr::sum))
            .find_map(|halves| self.summed(goal, halves.into(), dim))
    }
}
