//! A fitted model, with the empirical variogram that it was fitted to.

use std::collections::BTreeMap;
use std::io::{self, Write};

use serde::Serialize;

use super::check::{CheckReport, verdict_name};
use super::data::Reading;
use super::plot::{Axis, Plot};
use super::{Report, paragraph};
use crate::Formula;
use crate::experiment::fit::{Fit, decimal, rounded};
use crate::experiment::variogram::{Bin, Variogram};

#[derive(Debug, Serialize)]
pub(crate) struct FitReport {
    #[serde(flatten)]
    model: CheckReport,
    /// The names of the parameters that were free.
    fitted: Vec<String>,
    criterion: String,
    /// A closer fit that is not proved valid.
    unconstrained: Option<Unconstrained>,
    max_lag: String,
    variance: String,
    bins: Vec<BinReport>,
    data: Reading,
    #[serde(skip)]
    quantity: &'static str,
    #[serde(skip)]
    pub(crate) plot: Plot,
}

#[derive(Debug, Serialize)]
struct Unconstrained {
    parameters: BTreeMap<String, String>,
    criterion: String,
    verdict: &'static str,
}

#[derive(Debug, Serialize)]
struct BinReport {
    /// The direction and the time lag, where the bins are sorted by those.
    series: String,
    lag: String,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    vector: Vec<String>,
    time_lag: String,
    pairs: u64,
    empirical: String,
    model: String,
}

fn figure(value: f64) -> String {
    decimal(rounded(value, 7))
}

impl FitReport {
    pub(crate) fn new(
        formula: &Formula,
        dim: u32,
        variogram: &Variogram,
        fit: &Fit,
        data: Reading,
    ) -> Self {
        let (quantity, shown): (_, fn(f64) -> f64) = match variogram.standardised {
            true => ("correlation", |gamma| 1.0 - gamma),
            false => ("semivariance", |gamma| gamma),
        };
        let model = CheckReport::new(&fit.best.model, dim, &fit.best.verdict)
            .with_notes(data.notes().into_iter().chain(notes(variogram, fit)));
        let mut plot = Plot::new(
            format!("{}: {}", verdict_name(&fit.best.verdict), fit.best.model),
            Axis::linear("distance (dots: the data, each bin at its mean lag)"),
            Axis::linear(format!("{quantity} (estimates)")),
        );
        let (mut bins, mut at_bins) = (Vec::new(), fit.at_bins.iter());
        let all_series = variogram.bins.chunk_by(|a, b| a.series == b.series);
        for (series, curve) in all_series.zip(&fit.curves) {
            let name = series_name(variogram, series, formula.mentions("t"));
            plot = plot.fitted(
                if name.is_empty() { "model" } else { &name },
                (series.iter()).map(|bin| (bin.lag.distance, shown(bin.semivariance))),
                curve.iter().map(|(lag, gamma)| (*lag, shown(*gamma))),
            );
            bins.extend(
                (series.iter().zip(&mut at_bins)).map(|(bin, model)| BinReport {
                    series: name.clone(),
                    lag: figure(bin.lag.distance),
                    vector: bin.lag.space.iter().copied().map(figure).collect(),
                    time_lag: figure(bin.lag.time),
                    pairs: bin.pairs,
                    empirical: figure(shown(bin.semivariance)),
                    model: figure(shown(*model)),
                }),
            );
        }
        Self {
            model,
            fitted: formula.parameters().into_iter().map(Into::into).collect(),
            criterion: figure(fit.best.criterion),
            unconstrained: fit.unconstrained.as_ref().map(|closer| Unconstrained {
                parameters: (closer.model.values())
                    .map(|(name, value)| (name.into(), value.into()))
                    .collect(),
                criterion: figure(closer.criterion),
                verdict: verdict_name(&closer.verdict),
            }),
            max_lag: figure(variogram.max_lag),
            variance: figure(variogram.variance),
            bins,
            data,
            quantity,
            plot,
        }
    }
}

/// Such as `45°, t = 2`; empty where there is one series for all pairs.
fn series_name(variogram: &Variogram, series: &[Bin], has_time: bool) -> String {
    let short = |x: f64| decimal(rounded((x * 1e9).round() / 1e9, 4));
    let heading = (variogram.directions.get(series[0].series.0)).map(|vector| match vector[..] {
        [x, y] => format!("{}°", short(y.atan2(x).to_degrees())),
        _ => (vector.iter().map(|x| short(*x)).collect::<Vec<_>>()).join(":"),
    });
    let delay = series.iter().map(|bin| bin.lag.time).sum::<f64>() / series.len() as f64;
    let delay = has_time.then(|| format!("t = {}", decimal(rounded(delay, 4))));
    (heading.into_iter().chain(delay).collect::<Vec<_>>()).join(", ")
}

fn notes(variogram: &Variogram, fit: &Fit) -> Vec<String> {
    let mut notes = Vec::new();
    if variogram.coincident_pairs > 0 {
        notes.push(format!(
            "pairs of points at a duplicate location have no lag, and were left out: {}",
            variogram.coincident_pairs
        ));
    }
    if variogram.flat_bins > 0 {
        notes.push(format!(
            "bins with a semivariance of 0 have no logarithm, and were left out: {}",
            variogram.flat_bins
        ));
    }
    if let Some(closer) = &fit.unconstrained {
        let values = closer.model.values();
        let values: Vec<_> = values.map(|(name, x)| format!("{name} = {x}")).collect();
        notes.push(format!(
            "the unconstrained best fit ({}; criterion {}) is {}; this is the best valid fit that \
             was found, on or near the boundary of the admissible region or at another minimum",
            values.join(", "),
            figure(closer.criterion),
            match closer.verdict.is_invalid() {
                true => "invalid",
                false => "not proved valid",
            }
        ));
    }
    if !fit.best.verdict.is_valid() {
        notes.push("no valid parameters were found; these fit best, and should not be used".into());
    }
    for name in &fit.unbounded {
        notes.push(format!(
            "`{name}` ran to the end of the search, so the data do not determine it"
        ));
    }
    if fit.cut_short {
        notes.push("the time ran out, so a better fit may exist; raise --timeout".into());
    }
    notes.push("the figures are estimates in f64; only the verdict is proved".into());
    notes
}

impl Report for FitReport {
    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        self.model.write_text(out)?;
        let summary = format!(
            "{}, over {} bins up to distance {}",
            self.criterion,
            self.bins.len(),
            self.max_lag
        );
        paragraph(out, "criterion", [summary])?;
        let row = |[lag, pairs, empirical, model, series]: [&str; 5]| {
            let row = format!("{lag:>12} {pairs:>9} {empirical:>13} {model:>13}  {series}");
            row.trim_end().to_string()
        };
        let header = row(["mean lag", "pairs", self.quantity, "model", ""]);
        let rows = self.bins.iter().map(|bin| {
            let pairs = bin.pairs.to_string();
            row([&bin.lag, &pairs, &bin.empirical, &bin.model, &bin.series])
        });
        paragraph(out, "bins", std::iter::once(header).chain(rows))
    }
}
