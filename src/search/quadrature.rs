//! Choosing the grid on which quadrature proves a density positive.

use std::f64::consts::{E, LN_2};

use crate::arith::Ball;
use crate::budget::Budget;
use crate::formula::Profile;
use crate::proof::{Grid, Validity};
use crate::spectrum::Sectorial;

/// Longer stretches of the spectrum are not attempted.
const MOST_OCTAVES: i32 = 1_500;
/// In higher dimensions the growth of w^d alone may call for a finer grid.
const SURE_DIMENSION: u32 = 10;

/// Proofs on ever finer grids.
pub(super) struct Grids {
    pub(super) proofs: Vec<Validity>,
    /// Whether the density is so far from any dip that the first will pass.
    pub(super) is_sure: bool,
}

/// The grids to try, or what stands in the way of any.
pub(super) fn grids(profile: &Profile, dim: u32, budget: &Budget) -> Result<Grids, &'static str> {
    let model = Sectorial::new(profile, dim, budget)
        .ok_or("covering by quadrature needs a model that is analytic and decays in a sector")?;
    let tail = model
        .tail()
        .filter(|end| end.sign.is_gt())
        .ok_or("the density's tail could not be proved positive")?;
    let head = model
        .head(budget)
        .filter(|end| end.sign.is_gt())
        .ok_or("the density could not be proved positive next to w = 0")?;
    let (first, last) = (head.octave.min(tail.octave - 1), tail.octave);
    let too_long = "the proved head and tail of the density lie too far apart";
    let coarse = (last - first <= MOST_OCTAVES)
        .then(|| model.values([first.into(), last.into()], 1, 4, budget))
        .flatten()
        .ok_or(too_long)?;
    if !coarse.iter().all(|value| value.is_positive()) {
        return Err("quadrature found a value of the density that it could not prove positive");
    }
    // With 2m nodes h apart the remainder is about M·(mh/(e·a))^(2m), which h = e·a/2m makes 4^−m·M.
    let least = coarse
        .iter()
        .zip(first..)
        .map(|(f, k)| f.log2() + f64::from(k) * f64::from(dim))
        .fold(f64::INFINITY, f64::min);
    let (width, bound) = model.strip();
    let order = ((bound.log2() - least + 12.0) / 2.0).ceil().max(4.0);
    // w^d grows so fast that the nodes must also resolve it.
    let per_octave = (LN_2 * 2.0 * order / (E * width.to_f64()))
        .max(f64::from(dim))
        .ceil() as u32;
    let grid = |refinement: u32| {
        let order = (order / (1.0 + f64::from(refinement))).ceil() as u32 + refinement;
        Grid {
            first,
            last,
            per_octave: per_octave << refinement,
            order,
            bits: 24 + 4 * refinement + dim,
        }
    };
    let bends_little = |f: &[Ball]| (f[0].log2() - 2.0 * f[1].log2() + f[2].log2()).abs() < 1.5;
    Ok(Grids {
        proofs: [0, 2, 5]
            .map(|refinement| Validity::Quadrature {
                grid: grid(refinement),
            })
            .into(),
        is_sure: dim <= SURE_DIMENSION && coarse.windows(3).all(bends_little),
    })
}
