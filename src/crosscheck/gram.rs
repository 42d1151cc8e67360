//! Gram matrices on lattices: small ones to attack "valid", and those that a witness names.

use std::collections::HashMap;

use num_traits::ToPrimitive;

use super::Fault::{Undefined, Unknown};
use super::literal::Evaluator;
use super::model::{Lag, Model, shown};
use super::number::{Number, PREC, Ratio, ratio, whole};
use super::sample::lag_along;
use super::{Objection, Opinion, Outcome, object_if};
use crate::arith::CBall;

/// A point of a lattice, in steps along each axis.
type Site = Vec<i64>;

/// The values of a model on the multiples of one step along some axes.
struct Lattice<'a> {
    model: &'a Model,
    evaluator: &'a Evaluator,
    axes: Vec<usize>,
    step: Ratio,
    known: HashMap<Site, Outcome<CBall>>,
}

fn difference(a: &Site, b: &Site) -> Site {
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}

impl<'a> Lattice<'a> {
    fn new(model: &'a Model, evaluator: &'a Evaluator, axes: &[usize], step: Ratio) -> Self {
        Self {
            model,
            evaluator,
            axes: axes.into(),
            step,
            known: HashMap::new(),
        }
    }

    fn lag(&self, site: &Site) -> Lag {
        let mut lag = lag_along(&self.axes, &self.step);
        (self.axes.iter().zip(site)).for_each(|(axis, steps)| lag[*axis] *= whole(*steps));
        lag
    }

    fn at(&mut self, mut site: Site) -> Outcome<CBall> {
        self.evaluator.spend(1)?;
        if self.model.is_isotropic() {
            let in_space = |(steps, axis): (&i64, &usize)| if *axis == 0 { 0 } else { steps.abs() };
            site = site.iter().zip(&self.axes).map(in_space).collect();
            site[usize::from(self.axes[0] == 0)..].sort_unstable();
        }
        if let Some(value) = self.known.get(&site) {
            return value.clone();
        }
        let value = self.model.at(&self.lag(&site), self.evaluator);
        let value = value.map(|own| own.ball());
        self.known.entry(site).or_insert(value).clone()
    }

    /// The value at a lag, which must exist, be the conjugate of that at the opposite lag, and be
    /// bounded by that at 0. A variogram's must be real and at least 0.
    fn vetted(&mut self, site: Site) -> Result<Option<CBall>, Objection> {
        let zero = vec![0; site.len()];
        let lag = self.lag(&site);
        let fault = |what: &str| format!("the model {what} at {}", shown(&lag));
        let value = match self.at(site.clone()) {
            Err(Undefined) => return Err(Objection(fault("is undefined"))),
            Err(Unknown) => return Ok(None),
            Ok(value) => value,
        };
        if let Ok(opposite) = self.at(difference(&zero, &site)) {
            let differs = !opposite.conj().overlaps(&value);
            object_if(differs, || fault("is not real, or not Hermitian,"))?;
        }
        if self.model.variogram {
            let is_wrong = value.re().is_negative() || !value.im().contains_zero();
            object_if(is_wrong, || fault("is negative or not real"))?;
        } else if let Ok(sill) = self.at(zero) {
            let exceeds = (sill.re() - value.abs()).is_negative();
            object_if(exceeds, || fault("is larger in size than its variance"))?;
        }
        Ok(Some(value))
    }

    /// The covariance of the values at two sites, or for a variogram of their increments from 0.
    fn covariance(&mut self, a: &Site, b: &Site) -> Result<Option<CBall>, Objection> {
        let between = self.vetted(difference(a, b))?;
        if !self.model.variogram {
            return Ok(between);
        }
        let ends = self.vetted(a.clone())?.zip(self.vetted(b.clone())?);
        Ok((ends.zip(between)).map(|((a, b), between)| a + b - between))
    }

    /// Factors the matrix as L·D·Lᴴ a row at a time. A negative pivot after positive ones is a
    /// negative variance. A site whose pivot has no certain sign is left out.
    fn factor(&mut self, sites: &[Site]) -> Opinion {
        let mut rows: Vec<(&Site, Vec<CBall>, CBall)> = Vec::new();
        'sites: for site in sites {
            // If the variance is 0 there are no rows, and no entry would be looked at.
            self.vetted(site.clone())?;
            let Some(mut pivot) = self.covariance(site, site)? else {
                continue;
            };
            // The new row of L·D, which is what each later entry needs.
            let (mut scaled, mut row) = (Vec::<CBall>::new(), Vec::new());
            for (other, conjugates, diagonal) in &rows {
                let entry = self.covariance(site, other)?;
                let work = self.evaluator.spend(2 * scaled.len() as u64 + 5);
                let (Some(entry), Ok(())) = (entry, work) else {
                    continue 'sites;
                };
                let earlier = scaled.iter().zip(conjugates);
                let entry = earlier.fold(entry, |rest, (own, other)| rest - own * other);
                row.push((&entry / diagonal).conj());
                pivot -= &entry * &row[scaled.len()];
                scaled.push(entry);
            }
            object_if(pivot.re().is_negative(), || {
                let (count, last) = (rows.len() + 1, shown(&self.lag(site)));
                format!("its matrix on {count} points, the last at {last}, has a negative minor")
            })?;
            if pivot.re().is_positive() {
                rows.push((site, row, pivot.re().into()));
            }
        }
        Ok(())
    }
}

fn grid(dimensions: usize, side: i64) -> Vec<Site> {
    let site = |index: i64| (0..dimensions as u32).map(move |k| index / side.pow(k) % side);
    let indices = 0..side.pow(dimensions as u32);
    indices.map(|index| site(index).collect()).collect()
}

/// Looks for a small set of points on which the model is no covariance, or no variogram.
pub(super) fn attack(model: &Model, evaluator: &Evaluator) -> Opinion {
    const FINE: i64 = 1 << 20;
    let lattice = |axes: &[usize], step| Lattice::new(model, evaluator, axes, step);
    let (axes, mut scale) = (model.directions(), whole(1));
    for axis in model.distinct_directions() {
        for at in model.breakpoints(axis, evaluator) {
            let sites = [0, FINE, FINE - 1, FINE + 1].map(|steps| vec![steps]);
            lattice(&[axis], &at / whole(FINE)).factor(&sites)?;
            scale = at;
        }
    }
    for step in [ratio(1, 2), ratio(1, 16), whole(2)].map(|step| step * &scale) {
        for axis in model.distinct_directions() {
            lattice(&[axis], step.clone()).factor(&grid(1, 6))?;
        }
        match axes.len() {
            0 | 1 => {}
            2 => lattice(&axes, step).factor(&grid(2, 3))?,
            _ => lattice(&axes[..3], step).factor(&grid(3, 2))?,
        }
    }
    Ok(())
}

/// Σ aᵢ·conj aⱼ·C(xᵢ − xⱼ), or for a variogram its negative.
pub(super) fn variance(
    model: &Model,
    evaluator: &Evaluator,
    points: &[Lag],
    weights: &[CBall],
) -> Outcome<Number> {
    let finer = |count: Ratio, x: &Ratio| Ratio::from((&count * x).denom().clone()) * count;
    let count = points.iter().flatten().fold(whole(1), finer);
    let steps = |x: &Ratio| (x * &count).numer().to_i32().map(i64::from);
    let sites = points.iter().map(|own| own.iter().map(steps).collect());
    let sites: Vec<Site> = sites.collect::<Option<_>>().ok_or(Unknown)?;
    let axes: Vec<_> = (0..sites.first().ok_or(Unknown)?.len()).collect();
    let mut lattice = Lattice::new(model, evaluator, &axes, count.recip());
    let mut sum = CBall::zero(PREC);
    for (site, weight) in sites.iter().zip(weights) {
        let mut row = CBall::zero(PREC);
        for (other, own) in sites.iter().zip(weights) {
            row += lattice.at(difference(site, other))? * own.conj();
        }
        sum += row * weight;
    }
    Number::near(if model.variogram { -sum } else { sum })
}
