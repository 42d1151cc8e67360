//! The tables and the plot that infima and densities bring with them.

use std::collections::BTreeMap;

use rug::Float;

use super::markdown::{sentence, table, text};
use crate::Enclosure;
use crate::arith::Ball;
use crate::claims::{Approach, Comparison};
use crate::report::number::midpoint;
use crate::report::plot::{Axis, Plot};

/// The infima of a file, each with its title.
pub(super) type Infima<'a> = [(&'a str, &'a [Approach])];

fn digits(value: &Ball, count: usize) -> String {
    midpoint(&Enclosure::from_ball(value), count)
}

fn dimension(dim: Option<u32>) -> String {
    dim.map_or("any".into(), |dim| dim.to_string())
}

fn bessel_bounds<'a>(infima: &Infima<'a>) -> BTreeMap<Option<u32>, Option<&'a Ball>> {
    let all = infima.iter().flat_map(|(_, approaches)| *approaches);
    all.map(|own| (own.dim, own.bessel_bound.as_ref()))
        .collect()
}

pub(super) fn limits(infima: &Infima) -> String {
    let titles = infima.iter().map(|(title, _)| text(title));
    let header: Vec<String> = ["d".into()]
        .into_iter()
        .chain(titles)
        .chain(["Bessel bound".into()])
        .collect();
    let rows = bessel_bounds(infima).into_iter().map(|(dim, bound)| {
        let values = infima
            .iter()
            .map(|(_, all)| all.iter().find(|own| own.dim == dim).map(|own| &own.value));
        let cells = values
            .chain([bound])
            .map(|value| value.map(|own| digits(own, 30)).unwrap_or_default());
        [dimension(dim)].into_iter().chain(cells).collect()
    });
    table(&header, rows)
}

/// The first ten dimensions, since beyond them the scale hides the differences.
pub(super) fn limits_plot(infima: &Infima) -> Option<Plot> {
    let bounds: Vec<_> = bessel_bounds(infima).into_iter().take(10).collect();
    let last = bounds.last().filter(|_| bounds.len() > 1)?.0;
    let point = |dim: Option<u32>, value: &Ball| Some((f64::from(dim?), -value.to_f64()));
    let plot = Plot::new(
        "How far below 0 a correlation can go",
        Axis::linear("dimension d"),
        Axis::log("depth"),
    );
    let plot = infima.iter().fold(plot, |plot, (title, all)| {
        plot.dots(
            *title,
            all.iter()
                .filter(|own| own.dim <= last)
                .filter_map(|own| point(own.dim, &own.value)),
        )
    });
    Some(
        plot.dashed(
            "Bessel bound",
            bounds
                .into_iter()
                .filter_map(|(dim, bound)| point(dim, bound?)),
        ),
    )
}

pub(super) fn convergence(approaches: &[Approach]) -> [String; 2] {
    let rows = approaches.iter().flat_map(|approach| {
        approach.steps.iter().map(|(instance, found)| {
            let values = instance.values.iter().map(|(name, value)| {
                let exact = value.0.to_string();
                match exact.len() <= 14 {
                    true => format!("{name} = {exact}"),
                    false => format!(
                        "{name} ≈ {}",
                        digits(&crate::formula::evaluate(&value.0, 128).re(), 12)
                    ),
                }
            });
            vec![
                dimension(approach.dim),
                text(&values.collect::<Vec<_>>().join(", ")),
                digits(&found.at, 8),
                digits(&found.value, 12),
                digits(&(&found.value - &approach.value), 2),
            ]
        })
    });
    let gaps = approaches.iter().map(|own| own.gap.abs_upper());
    let gap = gaps
        .reduce(|a, b| a.max(&b))
        .map(|gap| Enclosure::from_ball(&gap).hi_decimal(1));
    [
        table(
            &[
                "d",
                "parameters",
                "least at r",
                "minimum",
                "above the infimum by",
            ],
            rows,
        ),
        format!(
            "Further along the same route, a model comes within a relative {} of the infimum in every dimension tried.",
            gap.unwrap_or_default()
        ),
    ]
}

/// The leading digits on which all the points of two enclosures agree, up to `most`.
fn agreement(a: (&Float, &Float), b: &Enclosure, most: i32) -> String {
    let spread = Float::with_val(64, a.1 - b.lo())
        .abs()
        .max(&Float::with_val(64, b.hi() - a.0).abs());
    let shared = -(spread / b.lo().clone().abs()).log10().to_f64();
    if shared.is_nan() || b.lo().is_zero() {
        String::new()
    } else {
        (shared as i32).clamp(0, most).to_string()
    }
}

/// For each dimension, the comparison at the last instance's middle frequency.
pub(super) fn densities(all: &[Comparison]) -> String {
    let rows = all
        .chunk_by(|a, b| a.instance.dim == b.instance.dim)
        .filter_map(|rows| {
            let last = rows.chunk_by(|a, b| a.instance == b.instance).next_back()?;
            let row = &last[last.len() / 2];
            let second = row.second.map(|value| Float::with_val(53, value));
            Some(vec![
                sentence(&format!("`{}, w = {}`", row.instance, row.omega)),
                midpoint(&row.quadrature, 30),
                agreement((row.quadrature.lo(), row.quadrature.hi()), &row.printed, 30),
                second.map_or("none".into(), |own| {
                    agreement((&own, &own), &row.printed, 6)
                }),
            ])
        });
    table(
        &[
            "at",
            "quadrature",
            "digits shared with the formula",
            "with the f64 estimate",
        ],
        rows,
    )
}
