//! Quadrature to a given accuracy: refines each value, by whichever rule costs less.

use std::collections::BTreeMap;
use std::sync::{Mutex, OnceLock, PoisonError};

use rayon::prelude::*;

use super::Frequencies;
use super::accuracy::{Accuracy, Demand, Refinement};
use super::magnitude::Magnitude;
use super::moments::Moments;
use super::path::{Failure, Plan};
use super::ray::Ray;
use super::work::{Deadline, product_cost};
use crate::arith::Ball;
use crate::budget::Budget;
use crate::formula::{Expr, Profile, Program, Symbol};

/// The work allowed for finding a sector.
const SECTOR_WORK: u64 = 10_000_000;
/// The work allowed for one pass along the path, for every 128 bits squared.
const PATH_WORK: f64 = 2e8;
/// A caller of [`Transform::at`] is expected to use a table of the ray rule this often.
const TABLE_USES: f64 = 20.0;

/// The density of one model in one dimension, with the analysis that all frequencies share.
/// A nugget is left out.
pub(crate) struct Transform {
    profile: Profile,
    dim: u32,
    magnitude: Magnitude,
    /// Of one value of each piece, in complex multiplications.
    model_cost: f64,
    moments: Option<Moments>,
    ray: OnceLock<Option<Ray>>,
    path: OnceLock<Plan>,
}

/// The work on one frequency.
struct Job {
    w_log2: f64,
    refinement: Refinement,
    failure: Option<Box<Failure>>,
}

/// The lowest frequencies, which share one set of moments.
struct Share {
    count: usize,
    demand: Demand,
    cost: f64,
}

/// Frequencies that share a table of the ray rule.
struct Batch {
    indices: Vec<usize>,
    /// Of w^d·f(w).
    error_log2: f64,
    cost: f64,
}

impl Transform {
    pub(crate) fn new(profile: &Profile, dim: u32) -> Self {
        let pieces = profile.pieces.iter().filter(|piece| !piece.value.is_zero());
        let programs: Vec<_> = pieces
            .map(|p| (p, Program::new(&p.value, &[Symbol::r()])))
            .collect();
        Self {
            profile: profile.clone(),
            dim,
            magnitude: Magnitude::new(&programs, dim),
            model_cost: programs.iter().map(|(_, program)| program.cost()).sum(),
            moments: Moments::new(profile, dim),
            ray: OnceLock::new(),
            path: OnceLock::new(),
        }
    }

    /// Encloses f(w) for a constant w ≥ 0. If the budget runs out first, the enclosure is wider
    /// than asked but finite. It depends on the arguments alone, not on earlier calls.
    pub(crate) fn at(
        &self,
        w: &Expr,
        accuracy: Accuracy,
        budget: &Budget,
    ) -> Result<Ball, Failure> {
        let ball = Frequencies::exact(vec![w.clone()]).balls(64).get(0);
        let (w, w_log2) = match ball.is_positive() {
            true => (w.clone(), ball.log2()),
            false if w.vanishes() => (Expr::int(0), f64::NEG_INFINITY),
            false => {
                return Err(Failure::Unbounded(format!(
                    "the frequency {w} is not proved ≥ 0"
                )));
            }
        };
        let mut job = self.job(w_log2, accuracy);
        while let Some(demand) = job.demand().filter(|_| budget.spend(1).is_some()) {
            let by_moments = self.share_of_moments(&[demand]).and_then(|share| {
                budget.spend(work(share.cost))?;
                let frequency = Frequencies::exact(vec![w.clone()]);
                self.moments
                    .as_ref()?
                    .value(&frequency, demand, Deadline(budget.deadline()))
            });
            let value =
                by_moments.or_else(|| self.by_ray(&w, &demand, self.path_cost(&demand), budget));
            job.absorb(
                value.map_or_else(|| self.by_path(&w, &demand, budget), Ok),
                accuracy,
            );
        }
        job.finish()
    }

    /// As [`Self::at`] for every frequency, on all threads. `settled` is called as each is done.
    pub(super) fn all(
        &self,
        frequencies: &Frequencies,
        accuracy: Accuracy,
        deadline: Deadline,
        settled: &(dyn Fn() + Sync),
    ) -> Vec<Result<Ball, Failure>> {
        let balls = frequencies.balls(64);
        let start = |index| Mutex::new(self.job(balls.log2(index), accuracy));
        let jobs: Vec<_> = (0..frequencies.count())
            .into_par_iter()
            .map(start)
            .collect();
        let job = |index: usize| jobs[index].lock().unwrap_or_else(PoisonError::into_inner);
        let deliver = |index, outcome| {
            let mut job = job(index);
            job.absorb(outcome, accuracy);
            if job.refinement.target.is_none() {
                settled();
            }
        };
        let success = |index, value| deliver(index, Ok(value));

        let mut pending: Vec<usize> = (0..jobs.len()).collect();
        while !pending.is_empty() && deadline.check().is_some() {
            let demand = |&index: &usize| Some((index, job(index).demand()?));
            let mut rest: Vec<_> = pending.par_iter().filter_map(demand).collect();
            self.serve_low(frequencies, &mut rest, deadline, &success);
            let (batches, singles) = self.assign(frequencies, &rest, deadline);
            for batch in &batches {
                let ray = self.ray(deadline);
                ray.and_then(|ray| {
                    ray.values(
                        frequencies,
                        &batch.indices,
                        batch.error_log2,
                        deadline,
                        &success,
                    )
                });
            }
            singles
                .par_iter()
                .filter(|_| deadline.check().is_some())
                .filter_map(demand)
                .for_each(|(index, demand)| {
                    let work = PATH_WORK * (demand.bits() / 128.0).max(1.0).powi(2);
                    let budget = Budget::until(work as u64, deadline.0);
                    deliver(
                        index,
                        self.by_path(&frequencies.expr(index), &demand, &budget),
                    );
                });
            pending.retain(|&index| job(index).demand().is_some());
        }
        let finish = |job: Mutex<Job>| {
            job.into_inner()
                .unwrap_or_else(PoisonError::into_inner)
                .finish()
        };
        jobs.into_iter().map(finish).collect()
    }

    /// Serves the lowest frequencies by the moments where that pays, and removes their demands.
    fn serve_low(
        &self,
        frequencies: &Frequencies,
        demands: &mut Vec<(usize, Demand)>,
        deadline: Deadline,
        deliver: &(dyn Fn(usize, Ball) + Sync),
    ) {
        demands.sort_by(|a, b| a.1.highest.total_cmp(&b.1.highest));
        let (indices, rising): (Vec<_>, Vec<_>) = demands.iter().copied().unzip();
        if let (Some(moments), Some(share)) = (&self.moments, self.share_of_moments(&rising))
            && moments
                .values(
                    frequencies,
                    &indices[..share.count],
                    share.demand,
                    deadline,
                    deliver,
                )
                .is_some()
        {
            demands.drain(..share.count);
        }
        demands.sort_by_key(|(index, _)| *index);
    }

    /// Of demands by rising frequency, the first so many on which the moments save most.
    fn share_of_moments(&self, demands: &[Demand]) -> Option<Share> {
        /// The most places at which the cut is tried.
        const CUTS: usize = 256;
        let (moments, mut demand) = (self.moments.as_ref()?, *demands.first()?);
        let length = moments.length_log2(demand.target);
        let (mut best, mut most_saved, mut otherwise, mut count) = (None, 0.0, 0.0, 0);
        for chunk in demands.chunks(demands.len().div_ceil(CUTS)) {
            otherwise +=
                self.usual_cost(&chunk[chunk.len() - 1], demands.len()) * chunk.len() as f64;
            (demand, count) = (chunk.iter().fold(demand, Demand::join), count + chunk.len());
            let cost = moments.cost(demand, length, count);
            if otherwise - cost > most_saved {
                (best, most_saved) = (
                    Some(Share {
                        count,
                        demand,
                        cost,
                    }),
                    otherwise - cost,
                );
            }
        }
        best
    }

    /// Estimated microseconds for one of `count` frequencies by the ray or the path, before either
    /// has looked at the model.
    fn usual_cost(&self, demand: &Demand, count: usize) -> f64 {
        let on_path = self.path_cost(demand);
        if self.profile.single().is_none() || demand.highest.is_infinite() {
            return on_path;
        }
        let bits = demand.bits() + 16.0;
        on_path.min(product_cost(bits / 2.0) * bits * bits * (0.02 + 2.5 / count as f64))
    }

    /// Shares out frequencies between batches of the ray rule and the path.
    ///
    /// They are sorted into tiers of like precision. From the most demanding on, a tier joins the
    /// last batch of the ray rule, starts a cheaper one or takes the path, whichever adds least.
    fn assign(
        &self,
        frequencies: &Frequencies,
        demands: &[(usize, Demand)],
        deadline: Deadline,
    ) -> (Vec<Batch>, Vec<usize>) {
        let priced = demands
            .par_iter()
            .map(|(index, demand)| (*index, self.ray_error(demand), self.path_cost(demand)));
        let (reachable, at_zero): (Vec<_>, Vec<_>) =
            priced.partition(|(_, error, _)| error.is_finite());
        let mut singles: Vec<usize> = at_zero.iter().map(|demand| demand.0).collect();
        let Some(ray) = reachable.first().and_then(|_| self.ray(deadline)) else {
            singles.extend(reachable.iter().map(|demand| demand.0));
            return (Vec::new(), singles);
        };
        let mut tiers = BTreeMap::new();
        for (index, error_log2, cost) in reachable {
            let rank = -(2.0 * ray.depth(error_log2).max(64.0).log2()) as i32;
            let tier = tiers.entry(rank).or_insert(Batch {
                indices: Vec::new(),
                error_log2,
                cost: 0.0,
            });
            tier.indices.push(index);
            tier.error_log2 = tier.error_log2.min(error_log2);
            tier.cost += cost;
        }
        let batch = |indices: Vec<usize>, error_log2| Batch {
            cost: ray.cost(frequencies, &indices, error_log2),
            indices,
            error_log2,
        };
        let mut batches: Vec<Batch> = Vec::new();
        for Batch {
            indices,
            error_log2,
            cost: on_path,
        } in tiers.into_values()
        {
            let own = batch(indices, error_log2);
            if let Some(last) = batches.last_mut() {
                let mut both = [&last.indices[..], &own.indices[..]].concat();
                both.sort();
                let joined = batch(both, last.error_log2);
                if joined.cost - last.cost < own.cost.min(on_path) {
                    *last = joined;
                    continue;
                }
            }
            if own.cost < on_path {
                batches.push(own)
            } else {
                singles.extend(own.indices)
            }
        }
        (batches, singles)
    }

    fn job(&self, w_log2: f64, accuracy: Accuracy) -> Job {
        Job {
            w_log2,
            refinement: Refinement::new(self.magnitude.guess(w_log2), accuracy),
            failure: None,
        }
    }

    fn ray(&self, deadline: Deadline) -> Option<&Ray> {
        let find = || {
            Ray::new(
                &self.profile,
                self.dim,
                &Budget::until(SECTOR_WORK, deadline.0),
            )
        };
        self.ray.get_or_init(find).as_ref()
    }

    /// The ray rule bounds the error of w^d·f(w), and so cannot serve w = 0.
    fn ray_error(&self, demand: &Demand) -> f64 {
        demand.target + f64::from(self.dim) * demand.highest
    }

    /// One pass along the ray, if there is one and it costs less than `limit` microseconds.
    fn by_ray(&self, w: &Expr, demand: &Demand, limit: f64, budget: &Budget) -> Option<Ball> {
        let deadline = Deadline(budget.deadline());
        let error_log2 = Some(self.ray_error(demand)).filter(|error| error.is_finite())?;
        let ray = self.ray(deadline)?;
        let (table, each) = ray.single_cost(error_log2);
        budget.spend(work(
            Some(table / TABLE_USES + each).filter(|&cost| cost < limit)?,
        ))?;
        ray.value(&Frequencies::exact(vec![w.clone()]), error_log2, deadline)
    }

    /// One pass along the path, or along the ray after all if the path falls short.
    fn by_path(&self, w: &Expr, demand: &Demand, budget: &Budget) -> Result<Ball, Failure> {
        let plan = self.path.get_or_init(|| Plan::new(&self.profile, self.dim));
        match plan.at(w, demand.target.floor() as i64, budget) {
            Ok(value) if value.radius_log2() <= demand.target + 2.0 => Ok(value),
            short => self
                .by_ray(w, demand, f64::INFINITY, budget)
                .map_or(short, Ok),
        }
    }

    /// Estimated microseconds for one pass along the path, where the kernel's lobes cancel to
    /// about half a bit for each dimension.
    fn path_cost(&self, demand: &Demand) -> f64 {
        let dim = f64::from(self.dim);
        let bits = demand.bits() + 32.0 + dim / 2.0;
        let nodes = 4.0 * bits + 2.0 * dim;
        nodes * (2.0 * self.model_cost + 30.0 + bits / 16.0 + dim / 4.0) * product_cost(bits)
    }
}

/// Microseconds in the units of a [`Budget`].
fn work(cost: f64) -> u64 {
    (cost / product_cost(128.0)) as u64
}

impl Job {
    /// What to ask of a rule next; `None` once there is no more to do.
    fn demand(&self) -> Option<Demand> {
        Some(Demand {
            highest: self.w_log2,
            target: self.refinement.target?,
            guess: self.refinement.guess,
        })
    }

    fn absorb(&mut self, outcome: Result<Ball, Failure>, accuracy: Accuracy) {
        match outcome {
            Ok(value) => self.refinement.absorb(value, accuracy),
            Err(failure) => {
                self.refinement.target = None;
                self.failure = Some(Box::new(failure));
            }
        }
    }

    fn finish(self) -> Result<Ball, Failure> {
        match self.failure.map(|failure| *failure) {
            Some(failure @ Failure::NoDensity(_)) => Err(failure),
            _ if self.refinement.value.is_finite() => Ok(self.refinement.value),
            Some(failure) => Err(failure),
            None => Err(Failure::Unbounded(
                "the time or the work allowed ran out".into(),
            )),
        }
    }
}
