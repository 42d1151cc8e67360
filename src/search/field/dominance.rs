//! Sums of separable terms whose negative terms are outweighed by the positive ones.
//!
//! If each λ_j·p_j − n_j is a covariance, then Πλ_j·p_j − Πn_j telescopes into products of
//! covariances. The least λ_j is the supremum of n̂_j/p̂_j. A negative term may draw on several
//! positive ones, which for a chain of rescalings is Abel's summation.

use std::collections::BTreeMap;

use rug::Rational;

use super::peak::{Peak, approximate, highest, short_between, supremum};
use super::prover::{Prover, part};
use crate::arith::Ball;
use crate::budget::Budget;
use crate::formula::{Expr, Field};
use crate::proof::field::{Construction, TRANSFORM_WORK};
use crate::proof::{Dim, Part, at_least_zero};
use crate::search::validity::Effort;
use crate::spectrum::Accuracy;
use crate::spectrum::separable::{Marginal, Measure, Mode, Term};

/// Each λ is raised by the first of these shares that the weights allow, which eases its proof.
const SLACKS: [f64; 7] = [0.25, 1e-2, 1e-4, 1e-7, 1e-10, 1e-13, 0.0];
const MOST_TERMS: usize = 16;
const SAMPLE_WORK: u64 = 2_000_000;
const SAMPLE: Accuracy = Accuracy {
    bits: 44,
    radius_log2: -160.0,
};

/// A negative term that a positive one can outweigh.
struct Link {
    positive: usize,
    negative: usize,
    /// λ in each variable; `None` where the two share their factor.
    peaks: Vec<Option<Peak>>,
}

/// So much of a link's negative term, with each λ.
struct Draw<'l> {
    link: &'l Link,
    amount: Expr,
    multiples: Vec<Expr>,
}

/// A value of a density. Quadrature on a factor that fades slowly would take the whole budget.
fn sample(factor: &Marginal, mode: &Mode, budget: &Budget) -> Option<Ball> {
    budget.share(SAMPLE_WORK, |budget| factor.at(mode, SAMPLE, budget).ok())
}

/// The least λ with λ·p − n a covariance.
fn least_multiple(p: &Marginal, n: &Marginal, budget: &Budget) -> Option<Peak> {
    let mut peak = Peak::of(Expr::int(0));
    let atoms = n
        .atoms()
        .map(|omega| Some([p.atom(omega)?, n.atom(omega)?]));
    for weights in atoms.chain([Some([p.nugget.clone(), n.nugget.clone()])]) {
        let [p, n] = weights?;
        if n.is_positive() {
            peak = peak.higher(Peak::of(p.is_positive().then(|| n / p)?));
        }
    }
    for stretch in Marginal::stretches([p, n])
        .filter(|_| n.has_density())
        .unwrap_or_default()
    {
        peak = peak.higher(match p.on(&stretch).zip(n.on(&stretch)) {
            Some((p, n)) => supremum(&n, &p, &stretch.interval, budget)?,
            None => {
                let ratio = |w: f64| {
                    let mode = Mode::Density(
                        stretch.frequency(&short_between(w, w * (1.0 + 1e-9))?.into()),
                    );
                    let [p, n] = [p, n].map(|own| sample(own, &mode, budget));
                    p.zip(n)
                        .filter(|(p, _)| p.accuracy_bits() > 20)
                        .map(|(p, n)| (n / p.pos()).to_f64())
                };
                let end = stretch
                    .interval
                    .to
                    .as_ref()
                    .map_or(f64::INFINITY, approximate);
                let octaves = (-10..=16)
                    .map(|k| (f64::from(k) / 2.0).exp2())
                    .chain([1e3, 1e4, 1e6]);
                let points: Vec<f64> = [0.0]
                    .into_iter()
                    .chain(octaves)
                    .filter(|w| *w < end)
                    .collect();
                let value = highest(&points, 8, ratio)
                    .filter(|(_, value)| value.is_finite())?
                    .1;
                let round = short_between(value * (1.0 - 1e-11), value * (1.0 + 1e-11))?;
                Peak {
                    value,
                    exact: Some(round.into()),
                }
            }
        });
    }
    Some(peak).filter(|peak| peak.value > 0.0)
}

fn links(measure: &Measure, budget: &Budget) -> Option<Vec<Link>> {
    let terms = || measure.terms.iter().enumerate();
    let (mut known, mut links) = (BTreeMap::new(), Vec::new());
    for (negative, n) in terms().filter(|(_, term)| !term.weight.is_positive()) {
        let before = links.len();
        for (positive, p) in terms().filter(|(_, term)| term.weight.is_positive()) {
            let peak =
                |(axis, factors): (usize, &Vec<Marginal>)| match (p.factors[axis], n.factors[axis])
                {
                    (p, n) if p == n => Some(None),
                    (p, n) => {
                        let find = || least_multiple(&factors[p], &factors[n], budget);
                        known
                            .entry((axis, p, n))
                            .or_insert_with(find)
                            .clone()
                            .map(Some)
                    }
                };
            let peaks: Option<_> = measure.factors.iter().enumerate().map(peak).collect();
            links.extend(peaks.map(|peaks| Link {
                positive,
                negative,
                peaks,
            }));
        }
        (links.len() > before).then_some(())?;
    }
    Some(links)
}

/// The links in the order in which to draw on them. A link's waste is what it takes of the positive
/// term for what it covers of the negative one, both measured by `sizes`. The least wasteful go
/// first, and among equals those of the negative term that has the fewest such links.
fn by_waste<'l>(links: &'l [Link], sizes: &[f64]) -> Vec<&'l Link> {
    let waste = |link: &Link| {
        let multiple: f64 = link.peaks.iter().flatten().map(|peak| peak.value).product();
        ((multiple * sizes[link.positive] / sizes[link.negative]).ln() * 1e8).round() as i64
    };
    let mut order: Vec<&Link> = links.iter().collect();
    order.sort_by_cached_key(|link| {
        let is_rival =
            |other: &&Link| other.negative == link.negative && waste(other) <= waste(link);
        (waste(link), links.iter().filter(is_rival).count())
    });
    order
}

/// Covers every negative weight; gives the draws, and what is left of each term.
fn share_out<'l>(
    terms: &[Term],
    order: &[&'l Link],
    slack: f64,
) -> Option<(Vec<Draw<'l>>, Vec<Expr>)> {
    let mut left: Vec<Expr> = terms.iter().map(|term| term.weight.clone()).collect();
    let mut draws = Vec::new();
    for &link in order {
        let multiple = |peak: &Option<Peak>| match peak {
            None => Some(Expr::int(1)),
            Some(peak) if slack == 0.0 => peak.exact.clone().or_else(|| peak.above(0.0)),
            Some(peak) => peak.above(slack * peak.value),
        };
        let (wanted, offered) = (-&left[link.negative], left[link.positive].clone());
        if wanted.vanishes() || offered.vanishes() {
            continue;
        }
        let multiples: Vec<Expr> = link.peaks.iter().map(multiple).collect::<Option<_>>()?;
        let price = Expr::product(multiples.clone());
        let rest = (&offered - &wanted * &price).expand();
        let (amount, rest) = match at_least_zero(&rest) {
            true => (wanted.clone(), rest),
            false => ((offered / price).expand(), Expr::int(0)),
        };
        (left[link.positive], left[link.negative]) = (rest, &amount - wanted);
        draws.push(Draw {
            link,
            amount,
            multiples,
        });
    }
    left.iter().all(at_least_zero).then_some((draws, left))
}

impl Prover<'_> {
    pub(super) fn by_dominance(&mut self, goal: &Expr, dim: Dim) -> Option<Construction> {
        (goal.axes().len() > 1).then_some(())?;
        self.budget.spend(TRANSFORM_WORK * u64::from(goal.size()))?;
        let space = dim.finite().or_else(|| {
            (!goal.has(&crate::formula::Symbol::r())).then(|| goal.highest_coordinate().max(1))
        })?;
        let measure = Measure::new(&Field::new(goal, space).ok()?).ok()?;
        let is_closed = measure.factors.iter().flatten().all(Marginal::is_closed);
        let is_affordable = is_closed || self.effort == Effort::Numeric;
        (is_affordable && (2..=MOST_TERMS).contains(&measure.terms.len())).then_some(())?;
        let links = links(&measure, self.budget).filter(|links| !links.is_empty())?;

        let at_zero = |own: &Marginal| {
            let mode = Mode::Density(Rational::new().into());
            Some(sample(own, &mode, self.budget)?.to_f64())
        };
        let variance = |own: &Marginal| Some(approximate(&super::screen::at_origin(&own.formula)?));
        let sizes = |size: &dyn Fn(&Marginal) -> Option<f64>| -> Option<Vec<f64>> {
            measure
                .terms
                .iter()
                .map(|term| measure.factors_of(term).map(size).product())
                .collect()
        };
        let orders: Vec<_> = [sizes(&at_zero), sizes(&variance)]
            .iter()
            .flatten()
            .map(|sizes| by_waste(&links, sizes))
            .collect();
        let shared = |slack| {
            orders
                .iter()
                .find_map(|order| share_out(&measure.terms, order, slack))
        };
        let (draws, left) = SLACKS.into_iter().find_map(shared)?;

        let shapes = |term: usize| -> Vec<Expr> {
            measure
                .factors_of(&measure.terms[term])
                .map(|own| own.formula.clone())
                .collect()
        };
        let mut parts = Vec::new();
        for Draw {
            link,
            amount,
            multiples,
        } in draws
        {
            let (p, n) = (shapes(link.positive), shapes(link.negative));
            for j in (0..p.len()).filter(|j| link.peaks[*j].is_some()) {
                let weight = Expr::product(multiples[j + 1..].iter().cloned()) * &amount;
                let difference = [&multiples[j] * &p[j] - &n[j]];
                parts.push(self.weighted_product(
                    weight,
                    [&n[..j], &difference, &p[j + 1..]].concat(),
                    dim,
                )?);
            }
        }
        for (term, weight) in left
            .into_iter()
            .enumerate()
            .filter(|(_, weight)| !weight.vanishes())
        {
            parts.push(self.weighted_product(weight, shapes(term), dim)?);
        }
        self.accepted(goal, dim, Construction::Sum { parts })
    }

    fn weighted_product(
        &mut self,
        weight: Expr,
        factors: Vec<Expr>,
        dim: Dim,
    ) -> Option<Part<Construction>> {
        let factors: Vec<Expr> = [weight]
            .into_iter()
            .chain(factors)
            .filter(|own| !own.is_one())
            .collect();
        let parts = factors
            .iter()
            .map(|own| self.part(own.clone(), dim))
            .collect::<Option<_>>()?;
        Some(part(
            Expr::product(factors),
            Construction::Product { parts },
        ))
    }
}
