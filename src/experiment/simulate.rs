//! Seeded Gaussian fields, and seeded choices of sites.

use faer::Mat;
use rand::SeedableRng;
use rand::rngs::ChaCha8Rng;
use rand::seq::SliceRandom;
use rand_distr::{Distribution, StandardNormal};

use super::factor::{Conditioning, Factor, product};
use super::{Model, Sites};
use crate::Error;
use crate::budget::Budget;

/// Fields of mean 0.
pub(crate) struct Simulation {
    /// A row for each site and a column for each replicate.
    pub(crate) values: Mat<f64>,
    pub(crate) conditioning: Conditioning,
}

/// Draws L ε, where L Lᵀ is the matrix of the covariance `model` and ε is standard normal.
pub(crate) fn simulate(
    model: &Model,
    sites: &Sites,
    seed: u64,
    replicates: usize,
    budget: &Budget,
) -> Result<Simulation, Error> {
    let factor = Factor::new(model.matrix(sites, budget)?, budget)?;
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let mut noise = Mat::zeros(sites.len(), replicates);
    for replicate in 0..replicates {
        let column = noise.col_as_slice_mut(replicate);
        column.fill_with(|| StandardNormal.sample(&mut random));
    }
    Ok(Simulation {
        values: product(factor.lower.as_ref(), &noise),
        conditioning: factor.conditioning,
    })
}

/// Parts the indices below `count` at random: those that are kept, then the `held` others.
pub(crate) fn split(count: usize, held: usize, seed: u64) -> [Vec<usize>; 2] {
    let mut kept: Vec<usize> = (0..count).collect();
    kept.shuffle(&mut ChaCha8Rng::seed_from_u64(seed));
    let mut parts = [kept.split_off(held), kept];
    parts.iter_mut().for_each(|part| part.sort_unstable());
    parts
}
