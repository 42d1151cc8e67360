//! Evidence that a lower bound is approached. Infima lie on the edge of a region, most often in a
//! corner, so routes into its corners are tried and the one that leads lowest is followed.

use rayon::prelude::*;

use super::sample::{Effort, Point, Space, moved, near};
use super::trial::places;
use crate::arith::Ball;
use crate::audit::shape::{Lowest, Minimum, bessel_bound, low_point, minimum};
use crate::formula::{Expr, Program, Symbol, evaluate};
use crate::proof::claim::{Evidence, Instance, Statement, judge};
use crate::proof::curve::{Curve, PREC};

/// Routes are compared 10^−this from their ends, and the best is followed to 10^−`DEEP`.
const SHALLOW: i32 = 3;
const DEEP: i32 = 20;
/// The relative distance from the bound, as a power of two, at which it counts as approached.
const NEAR: f64 = -50.0;
/// Convergence is tabulated in the first few dimensions, for this many powers of ten.
const TABULATED: (usize, i32) = (3, 4);

/// An infimum in one dimension.
#[derive(Debug)]
pub(crate) struct Approach {
    pub(crate) dim: Option<u32>,
    pub(crate) value: Ball,
    /// The least value of any isotropic correlation in this dimension.
    pub(crate) bessel_bound: Option<Ball>,
    /// How far above the value a model on the route was seen to come, relatively.
    pub(crate) gap: Ball,
    /// Certified minima along the route.
    pub(crate) steps: Vec<(Instance, Minimum)>,
}

pub(super) enum Miss {
    Below(Box<(Instance, Evidence)>),
    Short(String),
}

/// One parameter sent towards infinity or 0, or towards a boundary from one side.
#[derive(Clone, Copy)]
enum Move {
    Scale {
        index: usize,
        power: i64,
    },
    Near {
        index: usize,
        edge: usize,
        side: i32,
    },
}

struct Region<'a> {
    space: Space<'a>,
    model: &'a str,
    start: Point,
    edges: Vec<Expr>,
}

impl<'a> Region<'a> {
    fn new(statement: &'a Statement, model: &'a str, dim: Option<u32>) -> Option<Self> {
        let effort = Effort {
            inside: 2,
            crossings: 0,
            nearness: &[],
            extremes: 0,
        };
        let (start, space) = Space::all(statement, dim).into_iter().find_map(|space| {
            let shortest = space
                .sample(&effort)
                .into_iter()
                .min_by_key(|(own, _)| own.to_string().len())?;
            Some((space.point(&shortest.0), space))
        })?;
        // Where a < b and b < c, the region also ends at a = c.
        let sides = space.boundaries();
        let chained = sides.iter().flat_map(|(a, b)| {
            sides
                .iter()
                .filter(move |(own, _)| own == b)
                .map(move |(_, c)| c - a)
        });
        let edges = sides.iter().map(|(a, b)| b - a).chain(chained).collect();
        Some(Self {
            space,
            model,
            start,
            edges,
        })
    }

    fn routes(&self) -> Vec<Vec<Move>> {
        let moves = |index: usize| {
            let open = (0..self.edges.len()).filter(move |k| {
                self.edges[*k].has(&self.space.free[index]) && !self.edges[*k].is_positive()
            });
            let near =
                open.flat_map(move |edge| [-1, 1].map(|side| Move::Near { index, edge, side }));
            near.chain([1, -1].map(|power| Move::Scale { index, power }))
        };
        let indices = || 0..self.start.len();
        let mut routes = vec![Vec::new()];
        routes.extend(indices().flat_map(moves).map(|only| vec![only]));
        for (a, b) in indices()
            .flat_map(|a| indices().map(move |b| (a, b)))
            .filter(|(a, b)| a != b)
        {
            routes
                .extend(moves(a).flat_map(|first| moves(b).map(move |second| vec![first, second])));
        }
        routes
    }

    /// The first move stops 10^−`depth` short of its end, and the second 10^−`second`.
    fn along(&self, route: &[Move], depth: i32, second: i32) -> Option<Instance> {
        let step = |point: Point, (step, digits): (&Move, i32)| match *step {
            Move::Scale { index, power } => (index < point.len())
                .then(|| moved(&point, index, Expr::int(10).pow(power * i64::from(digits)))),
            Move::Near { index, edge, side } => {
                point.get(index)?;
                let end = self
                    .space
                    .crossings(self.edges.get(edge)?, &point, index)
                    .into_iter()
                    .next()?;
                Some(moved(&point, index, near(&end, side, digits)))
            }
        };
        self.space.instance(
            &route
                .iter()
                .zip([depth, second])
                .try_fold(self.start.clone(), step)?,
        )
    }

    /// An instance on the route, a distance at which its model is low, and the value there.
    fn low(&self, route: &[Move], depth: i32) -> Option<(Instance, Ball, Ball)> {
        let instance = self.along(route, depth, 3 * depth + 3)?;
        let model = instance.model(self.model).ok()?;
        let r = low_point(
            &model,
            8 + 3 * depth.unsigned_abs(),
            96 + 12 * depth.unsigned_abs(),
        );
        let value = Program::new(&model, &[Symbol::r()]).real(std::slice::from_ref(&r));
        value.is_finite().then_some((instance, r, value))
    }

    fn best_route(&self) -> Option<Vec<Move>> {
        let scored = self
            .routes()
            .into_iter()
            .filter_map(|route| Some((self.low(&route, SHALLOW)?.2, route)));
        scored
            .reduce(|best, next| if next.0.is_below(&best.0) { next } else { best })
            .map(|best| best.1)
    }
}

/// Shows, in each dimension, a model that comes within 15 digits of `value`.
pub(super) fn approach(
    statement: &Statement,
    (model, value): (&str, &str),
    dims: &[Option<u32>],
) -> Result<Vec<Approach>, Miss> {
    // A route that serves a middling dimension mostly serves them all.
    let first = dims[dims.len() / 2..]
        .iter()
        .chain(dims)
        .find_map(|dim| Region::new(statement, model, *dim)?.best_route());
    let one = |(rank, dim): (usize, &Option<u32>)| {
        let Some(region) = Region::new(statement, model, *dim) else {
            return Ok(None);
        };
        let follow = |route: Option<Vec<Move>>| {
            let lost = || Miss::Short("No route towards the infimum was found.".into());
            let route = route.ok_or_else(lost)?;
            let (instance, r, low) = region.low(&route, DEEP).ok_or_else(lost)?;
            let value =
                evaluate(&instance.scope().expr(value).map_err(|_| lost())?, 2 * PREC).to_real();
            let size = if value.is_zero() {
                Ball::one(PREC)
            } else {
                value.abs()
            };
            let gap = (&low - &value) / size;
            if gap.is_negative() {
                let along = (1..=DEEP).filter_map(|depth| region.low(&route, depth));
                let mut all = along
                    .chain([(instance.clone(), r, low.clone())])
                    .filter(|own| own.2.is_below(&value));
                let refutes = |(instance, r, _): (Instance, Ball, Ball)| {
                    let evidence = places(&r)
                        .find(|own| judge(&statement.assertion, &instance, own).is_some())?;
                    Some(Miss::Below(Box::new((instance, evidence))))
                };
                return Err(all.find_map(refutes).unwrap_or_else(lost));
            }
            if gap.log2() > NEAR {
                let low = crate::Enclosure::from_ball(&low).hi_decimal(16);
                let place = dim.map(|dim| format!(" for d = {dim}")).unwrap_or_default();
                return Err(Miss::Short(format!(
                    "The value is a lower bound at every instance tried, but the lowest model found{place} reaches only {low}."
                )));
            }
            Ok((route, value, gap))
        };
        let (route, value, gap) = follow(first.clone()).or_else(|miss| match miss {
            Miss::Short(_) if dims.len() > 1 => follow(region.best_route()),
            _ => Err(miss),
        })?;
        let step = |depth| {
            let instance = region.along(&route, depth, 2 * depth + 1)?;
            let Lowest::At(found) = minimum(&Curve::of(&instance.model(model).ok()?)?)? else {
                return None;
            };
            Some((instance, found))
        };
        let depths = (1..=TABULATED.1)
            .filter(|depth| rank < TABULATED.0 && (*depth == 1 || !route.is_empty()));
        let steps = depths.filter_map(step).collect();
        Ok(Some(Approach {
            dim: *dim,
            value,
            bessel_bound: dim.map(bessel_bound),
            gap,
            steps,
        }))
    };
    let all: Vec<_> = dims
        .par_iter()
        .enumerate()
        .with_max_len(1)
        .map(one)
        .collect();
    let (found, missed): (Vec<_>, Vec<_>) = all.into_iter().partition(Result::is_ok);
    match missed
        .into_iter()
        .filter_map(Result::err)
        .min_by_key(|miss| matches!(miss, Miss::Short(_)))
    {
        Some(miss) => Err(miss),
        None => Ok(found.into_iter().flatten().flatten().collect()),
    }
}
