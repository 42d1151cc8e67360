//! The rule that proves a density positive on a geometric grid, with no closed form.

use serde::{Deserialize, Serialize};

use super::Theorem;
use super::checker::{Checked, Checker, brief, ensure, need};
use crate::arith::Ball;
use crate::formula::Profile;
use crate::spectrum::Sectorial;

const MOST_NODES: i64 = 200_000;
const HIGHEST_ORDER: u32 = 1_000;
/// The work of one value of the density, for each unit of the order.
const NODE_WORK: u64 = 40;

/// The frequencies 2^(k/per_octave) from 2^first to 2^last, and `order` more at each end.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Grid {
    pub(crate) first: i32,
    pub(crate) last: i32,
    pub(crate) per_octave: u32,
    /// Half the number of nodes in each interpolation.
    pub(crate) order: u32,
    /// The accuracy of each value.
    pub(crate) bits: u32,
}

impl Checker<'_> {
    pub(super) fn quadrature(&mut self, goal: &Profile, dim: u32, grid: &Grid) -> Checked<String> {
        let model = need(
            Sectorial::new(goal, dim, self.budget),
            "the function is not proved analytic and bounded in a sector",
        )?;
        let head = model
            .head(self.budget)
            .filter(|end| end.sign.is_gt() && grid.first <= end.octave);
        need(head, "the density is not proved positive below the grid")?;
        let tail = model
            .tail()
            .filter(|end| end.sign.is_gt() && end.octave <= grid.last);
        need(tail, "the density is not proved positive above the grid")?;
        let nodes = self.between_nodes(&model, dim, grid)?;
        self.cite(Theorem::Bochner);
        self.say(format!(
            "The density of {} in R^{dim} is positive:",
            brief(&goal.joined())
        ));
        self.say(format!(
            "  below w = 2^{} by the model's decay, and above 2^{} by its expansion at r = 0;",
            grid.first, grid.last
        ));
        self.say(format!("  between them by quadrature at {nodes} frequencies, and a bound on interpolating there."));
        Ok("The spectral density is proved positive at every frequency, by quadrature with error bounds and a proved tail.".into())
    }

    /// Proves g(u) = w^d·f(w) positive between the nodes, where u = log w, and counts them.
    ///
    /// Cauchy's estimate on the strip of half-width a gives |g^(2m)| ≤ (2m)!·M/a^(2m).
    fn between_nodes(&mut self, model: &Sectorial, dim: u32, grid: &Grid) -> Checked<usize> {
        let (n, m) = (i64::from(grid.per_octave), i64::from(grid.order));
        let sane = (1..=MOST_NODES).contains(&n)
            && (1..=HIGHEST_ORDER).contains(&grid.order)
            && grid.bits <= 4_096;
        ensure(sane && grid.first < grid.last, "the grid is malformed")?;
        let [first, last] = [i64::from(grid.first) * n - m, i64::from(grid.last) * n + m];
        ensure(last - first <= MOST_NODES, "the grid is too large")?;
        self.spend((last - first) as u64 * NODE_WORK * m as u64)?;
        let densities = need(
            model.values([first, last], grid.per_octave, grid.bits, self.budget),
            "the quadrature failed",
        )?;

        let prec = grid.bits + 64;
        let step = Ball::from_int(2, prec).log() / n;
        let weighted = densities
            .iter()
            .zip(first..)
            .map(|(f, k)| (&step * (k * i64::from(dim))).exp() * f);
        let values: Vec<Ball> = weighted.collect();
        let count = values.len();
        let (width, bound) = model.strip();
        let roughness =
            Ball::from_int(2 * m + 1, prec).gamma() * (step / width).powi(2 * m) * bound;
        stays_positive(values, grid.order, &roughness).map(|()| count)
    }
}

/// Checks that g is positive between equispaced nodes, but for the outer m at each end, given its
/// values there and a bound on h^(2m)·|g^(2m)|, where h is the spacing.
///
/// By Everett's formula, between two nodes g is at least the lesser end value less Σ c_k·max|δ^(2k)|
/// over 0 < k < m, less c_m times the bound. Here δ^(2k) are the central differences at the two
/// ends, and c_k = binom(2k, k)/16^k.
pub(super) fn stays_positive(values: Vec<Ball>, order: u32, roughness: &Ball) -> Checked {
    let m = order as usize;
    let inner = &values[m..values.len() - m];
    ensure(
        inner.iter().all(Ball::is_positive),
        "the density is not proved positive at a node",
    )?;
    let mut floors: Vec<Ball> = inner.windows(2).map(|ends| ends[0].min(&ends[1])).collect();
    let (mut differences, mut weight) = (values, Ball::ratio(1, 8, roughness.prec()));
    for k in 1..m {
        differences = differences
            .windows(3)
            .map(|g| &g[0] - &g[1] * 2 + &g[2])
            .collect();
        for (floor, ends) in floors.iter_mut().zip(differences[m - k..].windows(2)) {
            *floor -= ends[0].abs_upper().max(&ends[1].abs_upper()) * &weight;
        }
        weight = weight * (2 * k as i64 + 1) / (8 * k as i64 + 8);
    }
    let remainder = weight * roughness;
    ensure(
        floors.iter().all(|floor| remainder.is_below(floor)),
        "the density is not proved positive between the nodes",
    )
}
