//! Finding a proof by the Fourier transform in one variable.
//!
//! On a band, the densities ĝ_k over one of them trace a curve. It is enclosed in a simplex, open in
//! each direction whose Φ_k is a covariance, and the vertices are proved covariances. Laid along
//! the curve's chord, the simplex is too large only by the square of the band's width.

use std::collections::BTreeMap;

use super::peak::{Peak, Sampler, grid, short_between, supremum};
use super::prover::Prover;
use crate::formula::{Axis, Expr, Interval, Symbol};
use crate::proof::field::{
    Band, Construction, Ray, Spectral, TRANSFORM_WORK, combination, marginal, singular_coefficients,
};
use crate::proof::{Dim, Part};
use crate::search::{Finding, nonnegative};
use crate::spectrum::separable::{Marginal, independent, products};

const MOST_TERMS: usize = 10;
const MOST_BANDS: usize = 120;
const DEEPEST: u32 = 30;
const SIGN_WORK: u64 = 40_000_000;

/// Weights of the ĝ_k or of the Φ_k.
type Row = Vec<Expr>;

/// The transform on one stretch of frequencies.
struct Transformed<'t> {
    densities: Vec<Expr>,
    others: &'t [Expr],
    /// Which Φ_k are covariances.
    is_valid: &'t [bool],
    dim: Dim,
}

/// The densities on a band, sampled.
struct Curve {
    /// Each frequency, and the densities there over the largest modulus among them.
    samples: Vec<(f64, Vec<f64>)>,
}

impl Curve {
    /// The density that keeps its sign and stays largest, with that sign.
    fn reference(&self) -> Option<(usize, i64)> {
        let least = |(k, sign): (usize, i64)| {
            let values = self.samples.iter().map(|(_, row)| row[k] * sign as f64);
            values.fold(f64::INFINITY, f64::min)
        };
        let choices = (0..self.samples.first()?.1.len()).flat_map(|k| [(k, 1), (k, -1)]);
        choices
            .max_by(|a, b| least(*a).total_cmp(&least(*b)))
            .filter(|best| least(*best) > 0.0)
    }

    /// The samples at which ĝ_k over the reference is least and greatest, as such ratios.
    fn extremes(&self, k: usize, (reference, sign): (usize, i64)) -> [Vec<f64>; 2] {
        let ratios = |row: &Vec<f64>| {
            row.iter()
                .map(|own| own / row[reference] * sign as f64)
                .collect()
        };
        let mut all: Vec<Vec<f64>> = self.samples.iter().map(|(_, row)| ratios(row)).collect();
        all.sort_by(|a, b| a[k].total_cmp(&b[k]));
        [all[0].clone(), all[all.len() - 1].clone()]
    }

    /// A short decimal about halfway along the curve. In a tail, where all that is left may be too
    /// small to measure, any will do.
    fn middle(&self) -> Option<Expr> {
        let step = |pair: &[(f64, Vec<f64>)]| -> f64 {
            pair[0]
                .1
                .iter()
                .zip(&pair[1].1)
                .map(|(a, b)| (a - b).abs())
                .sum()
        };
        let mut left = self.samples.windows(2).map(step).sum::<f64>() / 2.0;
        let pair = self.samples.windows(2).find(|pair| {
            left -= step(pair);
            left <= 0.0
        })?;
        short_between(pair[0].0, pair[1].0).map(Expr::from)
    }
}

fn unit(length: usize, k: usize, value: impl Into<Expr>) -> Row {
    let mut row = vec![Expr::int(0); length];
    row[k] = value.into();
    row
}

/// a + factor·b.
fn added(a: &Row, factor: &Expr, b: &Row) -> Row {
    a.iter()
        .zip(b)
        .map(|(a, b)| (a + factor * b).expand())
        .collect()
}

/// The terms g_k·Φ_k of a model, with as few as its form shows.
fn split(model: &Expr, variable: Axis) -> Option<Vec<[Expr; 2]>> {
    let mut by_factor: BTreeMap<Expr, Vec<Expr>> = BTreeMap::new();
    for product in products(model, &[variable])? {
        let [g, other] = <[Expr; 2]>::try_from(product.factors).ok()?;
        by_factor.entry(g).or_default().push(other * product.weight);
    }
    let mut by_other: BTreeMap<Expr, Vec<Expr>> = BTreeMap::new();
    for (g, others) in by_factor {
        let (weight, other) = Expr::sum(others).split_coefficient();
        by_other.entry(other).or_default().push(g * weight);
    }
    Some(
        by_other
            .into_iter()
            .map(|(other, factors)| [Expr::sum(factors), other])
            .collect(),
    )
}

impl Prover<'_> {
    pub(super) fn by_spectrum(&mut self, goal: &Expr, dim: Dim) -> Option<Construction> {
        let space = dim.finite().unwrap_or(u32::MAX);
        let model = independent(goal, space)?;
        let axes = model.axes();
        let mut splits: Vec<(Axis, Vec<[Expr; 2]>)> = match axes[..] {
            [variable] => vec![(variable, vec![[model, Expr::int(1)]])],
            _ => axes
                .iter()
                .rev()
                .filter_map(|axis| Some((*axis, split(&model, *axis)?)))
                .collect(),
        };
        splits.retain(|(_, terms)| terms.len() <= MOST_TERMS);
        splits.sort_by_key(|(_, terms)| terms.len());
        splits.truncate(2);
        splits.into_iter().find_map(|(variable, terms)| {
            let proof = self.budget.limited(self.budget.left() / 3 * 2, || {
                self.transformed(variable, terms, dim)
            })?;
            self.accepted(goal, dim, Construction::Spectral(Box::new(proof)))
        })
    }

    fn transformed(
        &mut self,
        variable: Axis,
        mut terms: Vec<[Expr; 2]>,
        dim: Dim,
    ) -> Option<Spectral> {
        let mut factors = Vec::new();
        for term in &mut terms {
            if super::screen::at_origin(&term[1]).is_some_and(|variance| (-variance).is_positive())
            {
                *term = [-&term[0], -&term[1]];
            }
            self.budget
                .spend(TRANSFORM_WORK * u64::from(term[0].size()))?;
            factors.push(
                marginal(&term[0], variable, dim)
                    .ok()
                    .filter(|own| own.is_continuous && own.is_closed())?,
            );
        }
        let others: Vec<Expr> = terms.iter().map(|[_, other]| other.clone()).collect();
        let coefficients = singular_coefficients(&factors, &others)?.into_iter();
        let singular = coefficients
            .map(|(_, own)| self.covariance(&own, dim))
            .collect::<Option<_>>()?;
        let is_valid: Vec<bool> = others
            .iter()
            .map(|own| self.covariance(own, dim).is_some())
            .collect();
        let (mut covariances, mut stretches) = (Vec::new(), Vec::new());
        for stretch in Marginal::stretches(&factors)? {
            let densities = factors
                .iter()
                .map(|own| own.on(&stretch))
                .collect::<Option<_>>()?;
            let transform = Transformed {
                densities,
                others: &others,
                is_valid: &is_valid,
                dim,
            };
            stretches.push(self.bands(&transform, stretch.interval, &mut covariances)?);
        }
        Some(Spectral {
            variable,
            terms,
            singular,
            covariances,
            stretches,
        })
    }

    /// Bisects from the left until every band has its rays.
    fn bands(
        &mut self,
        transform: &Transformed,
        whole: Interval,
        pool: &mut Vec<Part<Construction>>,
    ) -> Option<Vec<Band>> {
        let count = transform.densities.len();
        let present: Vec<usize> = (0..count)
            .filter(|k| !transform.densities[*k].is_zero())
            .collect();
        if present.len() < 2 {
            let alone = present
                .iter()
                .map(|k| (unit(count, *k, 1), unit(count, *k, 1)))
                .collect();
            let rays = self.rays(transform, alone, &whole, pool)?;
            return Some(vec![Band {
                from: whole.from,
                rays,
            }]);
        }
        let samplers: Vec<Sampler> = transform.densities.iter().map(Sampler::new).collect();
        let (mut pending, mut bands) = (vec![(whole, 0)], Vec::new());
        while let Some((on, depth)) = pending.pop() {
            (depth < DEEPEST && bands.len() < MOST_BANDS).then_some(())?;
            self.budget.spend(1)?;
            let sample = |w: f64| {
                let values: Vec<_> = samplers
                    .iter()
                    .map(|own| own.at(w, self.budget))
                    .collect::<Option<_>>()?;
                let largest = values
                    .iter()
                    .map(|own| own.abs())
                    .reduce(|a, b| a.max(&b))?;
                let share = |own: &crate::arith::Ball| (own / &largest).to_f64();
                largest
                    .is_positive()
                    .then(|| (w, values.iter().map(share).collect()))
            };
            let curve = Curve {
                samples: grid(&on).into_iter().filter_map(sample).collect(),
            };
            let chords: &[bool] = if present.len() > 2 && depth > 0 {
                &[true, false]
            } else {
                &[false]
            };
            let rays = chords.iter().find_map(|&along_chord| {
                let simplex =
                    self.simplex(transform, &present, (&on, &curve), along_chord, depth == 0)?;
                self.rays(transform, simplex, &on, pool)
            });
            match rays {
                Some(rays) => bands.push(Band {
                    from: on.from,
                    rays,
                }),
                None => pending.extend(
                    on.split(&[curve.middle()?])
                        .into_iter()
                        .rev()
                        .map(|half| (half, depth + 1)),
                ),
            }
        }
        Some(bands)
    }

    /// Pairs of a combination of the ĝ_k and one of the Φ_k, whose products add up to Σ ĝ_k·Φ_k.
    fn simplex(
        &self,
        transform: &Transformed,
        present: &[usize],
        (on, curve): (&Interval, &Curve),
        along_chord: bool,
        is_exact: bool,
    ) -> Option<Vec<(Row, Row)>> {
        let (count, (reference, sign)) = (transform.densities.len(), curve.reference()?);
        let rest = present.iter().copied().filter(|k| *k != reference);
        let spread = |k: usize| {
            let [lo, hi] = curve.extremes(k, (reference, sign));
            hi[k] - lo[k]
        };
        // Each direction is a density, the function that it multiplies, and whether that is valid.
        let mut directions: BTreeMap<usize, (Row, Row, bool)> = rest
            .clone()
            .map(|k| {
                (
                    k,
                    (unit(count, k, 1), unit(count, k, 1), transform.is_valid[k]),
                )
            })
            .collect();
        if along_chord {
            let pivot = rest
                .clone()
                .max_by(|a, b| spread(*a).total_cmp(&spread(*b)))?;
            let [lo, hi] = curve.extremes(pivot, (reference, sign));
            let mut sheared = unit(count, pivot, 1);
            for k in rest.filter(|k| *k != pivot) {
                let slope = (hi[k] - lo[k]) / (hi[pivot] - lo[pivot]);
                let error = slope.abs()
                    * (spread(pivot) / hi[pivot].abs().max(lo[pivot].abs())).min(1.0)
                    / 64.0;
                sheared[k] = short_between(slope - error, slope + error)?.into();
                directions.get_mut(&k)?.0[pivot] = -&sheared[k];
            }
            directions.insert(pivot, (unit(count, pivot, 1), sheared, false));
        }
        let base = unit(count, reference, sign);
        let below = combination(&base, &transform.densities);
        let closed = directions
            .values()
            .filter(|(.., is_valid)| !is_valid)
            .count() as i64;
        let (mut corner, mut weight, mut edges, mut pairs) =
            (base.clone(), base.clone(), Vec::new(), Vec::new());
        for (density, function, is_valid) in directions.into_values() {
            let above = combination(&density, &transform.densities);
            let peak = |sign: i64| {
                supremum(
                    &combination(&[sign.into()], std::slice::from_ref(&above)),
                    &below,
                    on,
                    self.budget,
                )
            };
            let (down, up) = (peak(-1)?, peak(1));
            let slack = up
                .as_ref()
                .map_or(down.value.abs(), |up| up.value + down.value)
                / 64.0;
            let bound = |peak: &Peak| match &peak.exact {
                Some(exact) if is_exact || exact.is_zero() => Some(exact.clone()),
                _ => peak.above(if peak.value == 0.0 {
                    slack
                } else {
                    slack.min(peak.value.abs() / 16.0)
                }),
            };
            let lo = -bound(&down)?;
            let excess = added(&density, &-&lo, &base);
            corner = added(&corner, &lo, &function);
            if is_valid {
                pairs.push((excess, function));
                continue;
            }
            let length = (bound(&up?)? - lo) * closed;
            if length.vanishes() {
                return None;
            }
            let share = added(&vec![Expr::int(0); count], &length.recip(), &excess);
            weight = added(&weight, &Expr::int(-1), &share);
            edges.push((share, length, function));
        }
        let vertices = edges
            .into_iter()
            .map(|(share, length, function)| (share, added(&corner, &length, &function)));
        Some(
            [(weight, corner.clone())]
                .into_iter()
                .chain(vertices)
                .chain(pairs)
                .collect(),
        )
    }

    /// Proves each function a covariance, and each density non-negative.
    fn rays(
        &mut self,
        transform: &Transformed,
        pairs: Vec<(Row, Row)>,
        on: &Interval,
        pool: &mut Vec<Part<Construction>>,
    ) -> Option<Vec<Ray>> {
        let functions = pairs
            .iter()
            .map(|(_, row)| combination(row, transform.others));
        let parts = self.parts(functions.collect(), transform.dim)?;
        let sign = |(weights, _): &(Row, Row)| {
            let density = combination(weights, &transform.densities);
            match self.budget.share(SIGN_WORK, |budget| {
                nonnegative(&density, &Symbol::w(), on, budget)
            }) {
                Finding::Proved(sign) => Some(sign),
                _ => None,
            }
        };
        let signs: Vec<_> = pairs.iter().map(sign).collect::<Option<_>>()?;
        let ray = |(((weights, _), sign), part): (((Row, Row), _), Part<Construction>)| {
            let covariance = pool
                .iter()
                .position(|own| own.formula == part.formula)
                .unwrap_or_else(|| {
                    pool.push(part);
                    pool.len() - 1
                });
            Ray {
                covariance,
                weights,
                sign,
            }
        };
        Some(pairs.into_iter().zip(signs).zip(parts).map(ray).collect())
    }
}
