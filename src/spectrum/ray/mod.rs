//! The trapezoid rule on a ray, for models that are analytic and bounded in a sector.
//!
//! With J = Re H and the path turned to z = exp(s + iθ),
//!
//! ```text
//! w^d f(w) = Re ∫ k(z) C(z/w) ds,     k(z) = (2π)^(−d/2) H_ν(z) z^(d/2+1).
//! ```
//!
//! The integrand does not oscillate, so the cost does not grow with w. All frequencies share the
//! values of k. Those whose logarithms differ by whole steps share the values of C too, and each
//! is then one dot product.

mod sector;
mod table;

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use rayon::prelude::*;

use super::Frequencies;
use super::work::{Deadline, product_cost};
use crate::arith::{Ball, Balls, CBall};
use crate::budget::Budget;
use crate::formula::{Profile, Program, Symbol};
pub(super) use sector::Sector;
use table::{BLOCK, Design, Integrand, Table};

/// The most that a table of kernel values may occupy.
const TABLE_BYTES: f64 = 32e6;
/// The values of C held at once span at most this many tables.
const WINDOW_TABLES: usize = 2;

pub(super) struct Ray {
    dim: u32,
    program: Program,
    sector: Sector,
    integrand: Integrand,
    mass_log2: f64,
    /// Tables for single frequencies, by the log₂ of their error.
    tables: Mutex<BTreeMap<i64, Arc<Table>>>,
}

/// Frequencies `period` places apart on a grid lie `shift` nodes apart on the ray.
#[derive(Clone, Copy)]
struct Lattice {
    period: usize,
    shift: usize,
}

impl Ray {
    /// `None` unless the model is one real piece, with a sector.
    pub(super) fn new(profile: &Profile, dim: u32, budget: &Budget) -> Option<Self> {
        let [piece] = &profile.pieces[..] else {
            return None;
        };
        let program = Program::new(&piece.value, &[Symbol::r()]);
        let whole_axis = piece.from.is_zero() && piece.to.is_none();
        if !whole_axis || !program.has_real_constants() {
            return None;
        }
        let sector =
            Sector::find(&piece.value, &program, budget).filter(|s| s.bound.is_positive())?;
        let integrand = Integrand::new(dim, &sector);
        Some(Self {
            dim,
            program,
            sector,
            mass_log2: integrand.mass.log2(),
            integrand,
            tables: Mutex::default(),
        })
    }

    /// How many bits below the size of the integrand an error lies.
    pub(super) fn depth(&self, error_log2: f64) -> f64 {
        self.mass_log2 - error_log2
    }

    /// Estimated microseconds for [`Self::values`]; infinite if it would not fit in memory.
    pub(super) fn cost(
        &self,
        frequencies: &Frequencies,
        indices: &[usize],
        error_log2: f64,
    ) -> f64 {
        self.arrange(&self.integrand.design(error_log2), frequencies, indices)
            .0
    }

    /// Estimated microseconds for a table, and for each call of [`Self::value`] that uses it.
    pub(super) fn single_cost(&self, error_log2: f64) -> (f64, f64) {
        let design = self.integrand.design(error_log2);
        let table = self.estimate(&design, design.step, 0.0, 0);
        (
            table,
            self.estimate(&design, design.step, design.length(), 1) - table,
        )
    }

    /// For `count` frequencies that need C along `sampled` of log|z| in all.
    fn estimate(&self, design: &Design, step: f64, sampled: f64, count: usize) -> f64 {
        let nodes = design.length() / step;
        if nodes * (112.0 + design.bits / 4.0) > TABLE_BYTES {
            return f64::INFINITY;
        }
        // Precision tapers along the ray, so the typical node has half of it.
        let bits = design.bits / 2.0;
        let series = if self.dim.is_multiple_of(2) {
            30.0 + bits / 16.0
        } else {
            20.0
        };
        let kernel = series + f64::from(self.dim) / 8.0;
        let model = self.program.cost() + 4.0;
        product_cost(bits) * (nodes * (kernel + 0.25 * count as f64) + model * sampled / step)
    }

    /// The cheapest way to share values of C, with its cost.
    fn arrange(
        &self,
        design: &Design,
        frequencies: &Frequencies,
        indices: &[usize],
    ) -> (f64, Option<Lattice>) {
        let (count, length) = (indices.len(), design.length());
        let alone = (
            self.estimate(design, design.step, count as f64 * length, count),
            None,
        );
        let Some(spacing) = frequencies.balls(64).log_ratio().map(Ball::to_f64) else {
            return alone;
        };
        let span = (indices[count - 1] - indices[0]) as f64 * spacing;
        let places = design.step / spacing;
        if !(1e-6..1e9).contains(&places) {
            return alone;
        }
        let lattices = (1..=12).flat_map(|k: usize| {
            let (period, shift) = (
                (places * k as f64) as usize,
                (k as f64 / places).ceil() as usize,
            );
            [Lattice { period, shift: k }, Lattice { period: k, shift }]
        });
        let costed = lattices
            .filter(|lattice| lattice.period > 0)
            .map(|lattice| {
                let step = spacing * lattice.period as f64 / lattice.shift as f64;
                let sampled = (lattice.period as f64 * (length + span)).min(count as f64 * length);
                (self.estimate(design, step, sampled, count), Some(lattice))
            });
        costed.fold(
            alone,
            |best, next| if next.0 < best.0 { next } else { best },
        )
    }

    /// f(w) for w > 0, with an error of about `2^error_log2 / w^d`. Tables are kept for later calls.
    pub(super) fn value(
        &self,
        frequency: &Frequencies,
        error_log2: f64,
        deadline: Deadline,
    ) -> Option<Ball> {
        const CACHED_TABLES: usize = 8;
        let key = (error_log2 / 16.0).floor() as i64 * 16;
        let design = self.integrand.design(key as f64);
        let tables = || self.tables.lock().unwrap_or_else(PoisonError::into_inner);
        let known = tables().get(&key).cloned();
        let table = match known {
            Some(table) => table,
            None => {
                let step = Ball::from_f64(design.step, design.node_prec());
                let table = Arc::new(Table::new(&self.integrand, &design, step, deadline)?);
                let mut tables = tables();
                if tables.len() >= CACHED_TABLES {
                    tables.pop_first();
                }
                tables.insert(key, Arc::clone(&table));
                table
            }
        };
        let w = frequency.balls(self.precision(&table)).get(0);
        let window = self.window(&table, &w, 0, deadline)?;
        Some(self.sum(&table, &window, 0, &w))
    }

    /// As [`Self::value`] at these ascending places among the frequencies. Each result goes to
    /// `deliver`, in any order and from any thread; past the deadline the rest are left out.
    pub(super) fn values(
        &self,
        frequencies: &Frequencies,
        indices: &[usize],
        error_log2: f64,
        deadline: Deadline,
        deliver: &(dyn Fn(usize, Ball) + Sync),
    ) -> Option<()> {
        let design = self.integrand.design(error_log2);
        let (_, lattice) = self.arrange(&design, frequencies, indices);
        let step = match (
            lattice,
            frequencies.balls(design.node_prec() + 32).log_ratio(),
        ) {
            (Some(Lattice { period, shift }), Some(spacing)) => {
                spacing * period as i64 / shift as i64
            }
            _ => Ball::from_f64(design.step, design.node_prec()),
        };
        let table = Table::new(&self.integrand, &design, step, deadline)?;
        let balls = frequencies.balls(self.precision(&table));

        let Lattice { period, shift } = lattice.unwrap_or(Lattice {
            period: usize::MAX,
            shift: 1,
        });
        let mut sorted = indices.to_vec();
        sorted.sort_by_key(|index| index % period);
        let stretch = |index: &usize| {
            (
                index % period,
                index / period * shift / (WINDOW_TABLES * table.bits.len()),
            )
        };
        let groups: Vec<&[usize]> = sorted.chunk_by(|a, b| stretch(a) == stretch(b)).collect();
        groups.into_par_iter().try_for_each(|group| {
            // The highest frequency needs C nearest the origin, so the window starts with it.
            let highest = group[group.len() - 1];
            let offset = |index: usize| (highest - index) / period * shift;
            let window = self.window(&table, &balls.get(highest), offset(group[0]), deadline)?;
            group.par_iter().with_min_len(8).try_for_each(|&index| {
                deadline.check()?;
                deliver(
                    index,
                    self.sum(&table, &window, offset(index), &balls.get(index)),
                );
                Some(())
            })
        })
    }

    fn precision(&self, table: &Table) -> u32 {
        table.bits[table.peak] + self.dim.ilog2() + 16
    }

    /// Real and imaginary parts of C(zⱼ/w) at the table's nodes and at `extra` more beyond them.
    fn window(&self, table: &Table, w: &Ball, extra: usize, deadline: Deadline) -> Option<Balls> {
        let (length, scale) = (table.bits.len() + extra, w.recip());
        let block = |block: usize| {
            deadline.check()?;
            let places = block * BLOCK..length.min((block + 1) * BLOCK);
            let nodes = table
                .nodes
                .starting(table.first + places.start as i64, &scale);
            let value = |(place, z): (usize, CBall)| {
                // Of the nodes that this value serves, the one nearest the peak needs most.
                let node = table.peak.clamp(place.saturating_sub(extra), place);
                <[Ball; 2]>::from(self.model(&z, table.bits[node], table.angle).into_parts())
            };
            Some(places.zip(nodes).flat_map(value).collect::<Vec<_>>())
        };
        let blocks: Vec<_> = (0..length.div_ceil(BLOCK))
            .into_par_iter()
            .map(block)
            .collect::<Option<_>>()?;
        Some(blocks.into_iter().flatten().collect())
    }

    /// C at a node on the ray, to `bits` bits of the sector's bound B.
    fn model(&self, z: &CBall, bits: u32, angle: f64) -> CBall {
        let bound = &self.sector.bound;
        let goal = bound.log2() - f64::from(bits);
        let value = self.program.value(&[z.rounded(bits + 10)]);
        if value.radius_log2() <= goal {
            return value;
        }
        // The formula cancels. Take the exact midpoint, and Cauchy's bound |C′| ≤ B/distance,
        // where the distance is that to the sector's edges.
        let exact = |angle: f64| Ball::from_f64(angle, 64);
        let gap = exact(angle).min(&(exact(self.sector.angle) - exact(angle)));
        let distance = z.abs_lower() * gap.sin() - z.radius();
        let value = self.program.value_within(&[z.mid()], goal);
        if value.is_finite() && distance.is_positive() {
            value
                .rounded(bits + 10)
                .add_error(&(bound * z.radius() / distance))
        } else {
            CBall::zero(bits).add_error(bound)
        }
    }

    fn sum(&self, table: &Table, window: &Balls, offset: usize, w: &Ball) -> Ball {
        let prec = table.bits[table.peak] + 4;
        let sum = table
            .weights
            .dot(0..table.weights.len(), window, 2 * offset, prec);
        sum.add_error(&table.error) / w.powi(self.dim.into())
    }
}
