//! Quadrature to a given accuracy: refines each value, by whichever rule costs less.

use std::collections::BTreeMap;
use std::sync::{Mutex, OnceLock, PoisonError};

use rayon::prelude::*;

use super::Frequencies;
use super::accuracy::{Accuracy, Refinement};
use super::magnitude::Magnitude;
use super::moments::{Demand, Moments};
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
        let deadline = Deadline(budget.deadline());
        let frequency = Frequencies::exact(vec![w.clone()]);
        let ball = frequency.balls(64).get(0);
        if !ball.is_positive() && !w.vanishes() {
            return Err(Failure::Unbounded(format!(
                "the frequency {w} is not proved positive or 0"
            )));
        }
        let mut job = self.job(
            if ball.is_positive() {
                ball.log2()
            } else {
                f64::NEG_INFINITY
            },
            accuracy,
        );
        while let Some(target) = job.refinement.target.filter(|_| budget.spend(1).is_some()) {
            let demand = job.demand(target);
            if let Some((moments, cost)) = self
                .by_moments(&[demand])
                .map(|(moments, _, _, cost)| (moments, cost))
                && budget.spend((cost / product_cost(128.0)) as u64).is_some()
                && let Some(value) = moments.value(&frequency, demand, deadline)
            {
                job.absorb(Ok(value), accuracy);
                continue;
            }
            let error_log2 = self.ray_error(&job, target);
            let by_ray = |limit: f64| {
                let ray = error_log2.is_finite().then(|| self.ray(deadline))??;
                let (table, each) = ray.single_cost(error_log2);
                let cost = table / TABLE_USES + each;
                (cost < limit).then(|| budget.spend((cost / product_cost(128.0)) as u64))??;
                ray.value(&frequency, error_log2, deadline)
            };
            let outcome = match by_ray(self.path_cost(&job.demand(target))) {
                Some(value) => Ok(value),
                None => self
                    .by_path(w, target, budget)
                    .or_else(|failure| by_ray(f64::INFINITY).ok_or(failure)),
            };
            job.absorb(outcome, accuracy);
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
        let on_path = |&index: &usize| {
            deadline.check()?;
            let (target, guess, error_log2) = {
                let job = job(index);
                let target = job.refinement.target?;
                (target, job.refinement.guess, self.ray_error(&job, target))
            };
            let work = PATH_WORK * ((guess - target) / 128.0).max(1.0).powi(2);
            let w = frequencies.expr(index);
            let outcome = self.by_path(&w, target, &Budget::until(work as u64, deadline.0));
            let by_ray = || {
                let ray = error_log2.is_finite().then(|| self.ray(deadline))??;
                ray.single_cost(error_log2).0.is_finite().then_some(())?;
                ray.value(&Frequencies::exact(vec![w]), error_log2, deadline)
            };
            deliver(index, outcome.or_else(|failure| by_ray().ok_or(failure)));
            Some(())
        };

        let mut pending: Vec<usize> = (0..jobs.len()).collect();
        while !pending.is_empty() && deadline.check().is_some() {
            let demand = |&index: &usize| {
                let job = job(index);
                Some((job.demand(job.refinement.target?), index))
            };
            let mut rising: Vec<_> = pending.iter().filter_map(demand).collect();
            rising.sort_by(|a, b| a.0.highest.total_cmp(&b.0.highest));
            let (demands, mut rest): (Vec<_>, Vec<_>) = rising.into_iter().unzip();
            if let Some((moments, count, demand, _)) = self.by_moments(&demands) {
                let deliver = |index, value| deliver(index, Ok(value));
                if moments
                    .values(frequencies, &rest[..count], demand, deadline, &deliver)
                    .is_some()
                {
                    rest.drain(..count);
                }
            }
            rest.sort();
            let demands = rest.iter().filter_map(|&index| {
                let job = job(index);
                let target = job.refinement.target?;
                Some((
                    index,
                    self.ray_error(&job, target),
                    self.path_cost(&job.demand(target)),
                ))
            });
            let (batches, singles) = self.assign(frequencies, demands.collect(), deadline);
            for Batch {
                indices,
                error_log2,
                ..
            } in &batches
            {
                let deliver = |index, value| deliver(index, Ok(value));
                self.ray(deadline).and_then(|ray| {
                    ray.values(frequencies, indices, *error_log2, deadline, &deliver)
                });
            }
            singles.par_iter().for_each(|index| {
                on_path(index);
            });
            pending.retain(|&index| job(index).refinement.target.is_some());
        }
        let finish = |job: Mutex<Job>| {
            job.into_inner()
                .unwrap_or_else(PoisonError::into_inner)
                .finish()
        };
        jobs.into_iter().map(finish).collect()
    }

    /// Of demands by rising frequency, how many to give to the moments so as to save most, with
    /// their joint demand and its cost.
    fn by_moments(&self, demands: &[Demand]) -> Option<(&Moments, usize, Demand, f64)> {
        let (moments, mut joint) = (self.moments.as_ref()?, *demands.first()?);
        let length = moments.length_log2(joint.target);
        let (mut best, mut most_saved, mut otherwise) = (None, 0.0, 0.0);
        for (demand, count) in demands.iter().zip(1..) {
            otherwise += self.usual_cost(demand, demands.len());
            joint = joint.join(demand);
            let cost = moments.cost(joint, length, count);
            if otherwise - cost > most_saved {
                (best, most_saved) = (Some((moments, count, joint, cost)), otherwise - cost);
            } else if cost.is_infinite() {
                break;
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
        let bits = demand.guess - demand.target + 16.0;
        on_path.min(product_cost(bits / 2.0) * bits * bits * (0.02 + 2.5 / count as f64))
    }

    /// Shares out frequencies, each with the error it needs of the ray and its cost on the path.
    ///
    /// They are sorted into tiers of like precision. From the most demanding on, a tier joins the
    /// last batch of the ray rule, starts a cheaper one or takes the path, whichever adds least.
    fn assign(
        &self,
        frequencies: &Frequencies,
        demands: Vec<(usize, f64, f64)>,
        deadline: Deadline,
    ) -> (Vec<Batch>, Vec<usize>) {
        let (reachable, at_zero): (Vec<_>, Vec<_>) =
            demands.into_iter().partition(|d| d.1.is_finite());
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
    fn ray_error(&self, job: &Job, target: f64) -> f64 {
        target + f64::from(self.dim) * job.w_log2
    }

    fn by_path(&self, w: &Expr, target: f64, budget: &Budget) -> Result<Ball, Failure> {
        let plan = self.path.get_or_init(|| Plan::new(&self.profile, self.dim));
        plan.at(w, target.floor() as i64, budget)
    }

    /// Estimated microseconds for one pass along the path.
    fn path_cost(&self, demand: &Demand) -> f64 {
        let (bits, dim) = (demand.guess - demand.target + 32.0, f64::from(self.dim));
        let nodes = 4.0 * bits + 2.0 * dim;
        nodes * (self.model_cost + 30.0 + bits / 16.0 + dim / 4.0) * product_cost(bits)
    }
}

impl Job {
    fn demand(&self, target: f64) -> Demand {
        Demand {
            highest: self.w_log2,
            target,
            guess: self.refinement.guess,
        }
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
