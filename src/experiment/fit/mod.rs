//! Weighted least squares on the empirical variogram, among the parameters that are proved valid.

mod boundary;
mod criterion;
mod descent;
mod judge;
mod scales;
#[cfg(test)]
mod tests;

use super::variogram::{Bin, MeanLag, Variogram};
use crate::budget::{Budget, partway};
use crate::check::check_within;
use crate::formula::{Expr, Scope, Symbol};
use crate::{Error, Formula, Verdict, limits};
use boundary::Boundary;
use criterion::Criterion;
use descent::Landscape;
use judge::{Judge, as_asked, shorten, with_values};
pub(crate) use judge::{decimal, rounded};
use scales::Scales;

/// The checker's work along the boundary. It is counted, so that a fit is reproducible.
const BOUNDARY_WORK: u64 = 200_000_000;
const CURVE_POINTS: u32 = 400;

/// A formula with a value for every parameter.
#[derive(Clone, Debug)]
pub(crate) struct Candidate {
    pub(crate) model: Formula,
    pub(crate) criterion: f64,
    pub(crate) verdict: Verdict,
    values: Vec<f64>,
}

#[derive(Clone, Debug)]
pub(crate) struct Fit {
    /// The best valid model that was found, or failing that the best of all.
    pub(crate) best: Candidate,
    /// A closer fit that was passed over because it is not proved valid.
    pub(crate) unconstrained: Option<Candidate>,
    /// Parameters that ran to the end of the search, so that the data do not determine them.
    pub(crate) unbounded: Vec<String>,
    /// The time ran out before the search did.
    pub(crate) cut_short: bool,
    /// The model's variogram at each bin.
    pub(crate) at_bins: Vec<f64>,
    /// For each series of bins, distances and the model's variogram there.
    pub(crate) curves: Vec<Vec<(f64, f64)>>,
}

/// Fits the free parameters of `formula`, which must be valid in R^dim.
pub(crate) fn fit(
    formula: &Formula,
    dim: u32,
    variogram: &Variogram,
    budget: &Budget,
) -> Result<Fit, Error> {
    let (names, bins) = (formula.parameters(), &variogram.bins[..]);
    refuse_unfit(formula, bins)?;
    let model = formula.lower(Scope::default().with("d", Expr::int(dim.into())))?;
    let symbol = |name: &&str| {
        let mut symbols = model.symbols().into_iter();
        (symbols.find(|own| own.name() == *name)).unwrap_or_else(|| Symbol::real(name))
    };
    let parameters: Vec<_> = names.iter().map(symbol).collect();
    let landscape = Landscape {
        criterion: Criterion::new(&model, formula.role(), &parameters, bins),
        scales: Scales::new(&model, &parameters, bins),
        deadline: partway(budget.deadline(), 0.8),
    };
    let (criterion, scales) = (&landscape.criterion, &landscape.scales);
    let starts = landscape.starts();
    let minima = landscape.minima(&starts, &[], None);
    let Some(mut found) = minima.first().map(|best| landscape.positive(best.clone())) else {
        return Err(Error::new(match landscape.is_late() {
            true => "the time ran out before any fit was found; raise --timeout",
            false => {
                "no parameters were found that make the model's variogram positive at every bin; \
                 a covariance must be finite at lag 0 and fall from there, and a variogram needs --variogram"
            }
        }));
    };
    let candidate = |values: Vec<f64>, verdict: Option<Verdict>| {
        let model = with_values(formula, &values)?;
        let verdict = verdict.unwrap_or_else(|| {
            check_within(
                &model,
                dim,
                &Budget::until(u64::MAX, partway(budget.deadline(), 0.5)),
            )
            .unwrap_or_else(|flaw| Verdict::undecided(flaw.message().to_string()))
        });
        Ok::<_, Error>(Candidate {
            criterion: criterion.at(&values, true),
            model,
            verdict,
            values,
        })
    };
    // Q is on the scale of a chi-square, where 0.01 is nothing.
    let slack = (1e-4 * found.cost).clamp(1e-9, 0.01);
    let is_defined = |values: &[f64]| criterion.at(values, true).is_finite();
    let values = shorten(&scales.values(&found.point), criterion, slack, is_defined);
    let (mut best, mut unconstrained) = (candidate(values, None)?, None);
    if !best.verdict.is_valid() && !names.is_empty() {
        let searching = Budget::until(BOUNDARY_WORK, landscape.deadline);
        let judge = Judge::new(formula, dim, &searching);
        let boundary = Boundary {
            landscape: &landscape,
            judge: &judge,
            best: None,
        };
        if let Some(valid) = boundary.search(&starts, &minima) {
            let (last, slack) = (Judge::new(formula, dim, budget), 1e-4 * valid.cost);
            let proved = as_asked(&scales.values(&valid.point));
            let positive = scales.values(&landscape.positive(valid.clone()).point);
            let values = Some(positive).filter(|values| last.admits(values));
            let values = values.unwrap_or_else(|| proved.clone());
            let values = shorten(&values, criterion, slack, |values| last.admits(values));
            let verdict = last.proof(&values).or_else(|| judge.proof(&values));
            unconstrained = Some(std::mem::replace(&mut best, candidate(values, verdict)?));
            found = valid;
        }
    }
    let is_far = |index: &usize| found.point[*index].abs() > scales.bound(*index) - 1.0;
    let unbounded = (0..names.len()).filter(is_far);
    let series = bins.chunk_by(|a, b| a.series == b.series);
    Ok(Fit {
        unbounded: unbounded.map(|index| names[index].into()).collect(),
        cut_short: landscape.is_late(),
        at_bins: criterion.variogram(&best.values, bins.iter().map(|bin| &bin.lag), true),
        curves: (series.map(|bins| curve(criterion, &best.values, bins))).collect(),
        best,
        unconstrained,
    })
}

fn refuse_unfit(formula: &Formula, bins: &[Bin]) -> Result<(), Error> {
    let (free, filled) = (formula.parameters().len(), bins.len());
    Err(Error::new(if formula.mentions("i") {
        "a complex model cannot be fitted to real values".into()
    } else if free > limits::FITTED_PARAMETERS {
        format!("{free} free parameters are past the limit of 12; fix some with --set")
    } else if filled < free.max(1) {
        format!(
            "too few pairs of points: they fill {filled} of the bins, and this fit needs {}; \
             raise --max-lag or --bins",
            free.max(1)
        )
    } else {
        return Ok(());
    }))
}

/// The model along the mean direction of a series of bins, at its mean time lag.
fn curve(criterion: &Criterion, values: &[f64], bins: &[Bin]) -> Vec<(f64, f64)> {
    let mean = |of: &dyn Fn(&MeanLag) -> f64| {
        bins.iter().map(|bin| of(&bin.lag)).sum::<f64>() / bins.len() as f64
    };
    let last = &bins[bins.len() - 1].lag;
    let heading: Vec<_> = (0..last.space.len())
        .map(|k| mean(&|lag| lag.space[k]))
        .collect();
    let length = heading
        .iter()
        .fold(f64::MIN_POSITIVE, |length, x| x.hypot(length));
    let lag = |step: u32| {
        let distance = last.distance * f64::from(step) / f64::from(CURVE_POINTS);
        MeanLag {
            distance,
            space: heading.iter().map(|x| x / length * distance).collect(),
            time: mean(&|lag| lag.time),
        }
    };
    let lags: Vec<_> = (1..=CURVE_POINTS).map(lag).collect();
    let model = criterion.variogram(values, lags.iter(), false);
    lags.iter().map(|lag| lag.distance).zip(model).collect()
}
