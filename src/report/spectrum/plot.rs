//! A spectrum as a line, or as a map where two parts of the frequency vary.

use std::f64::consts::LOG10_2;

use rug::Float;
use rug::ops::Pow;

use super::parts;
use crate::report::number::{best_value, midpoint};
use crate::report::plot::{Axis, Map, Plot};
use crate::{Enclosure, Error, SpectrumValue};

/// Up to this many values are each drawn as a dot.
const DOTTED: usize = 40;
/// Negative values within this share of the highest get a logarithmic colour scale.
const FAINT: f64 = 1e-3;

fn part(value: &SpectrumValue, index: usize) -> &Enclosure {
    parts(value).nth(index).unwrap_or(&value.omega)
}

/// Values of a density, and how to name them.
pub(crate) struct Picture<'a> {
    pub(crate) title: &'a str,
    pub(crate) convention: &'a str,
    pub(crate) frequencies: &'a [String],
    pub(crate) values: &'a [SpectrumValue],
    /// The value to mark, in place of the lowest.
    pub(crate) witness: Option<&'a SpectrumValue>,
}

impl Picture<'_> {
    /// The value that is ringed, with its label.
    fn marked(&self) -> Option<(&SpectrumValue, String)> {
        let negative = self.values.iter().filter(|value| *value.density.hi() < 0);
        let lowest = negative.min_by(|a, b| a.density.hi().total_cmp(b.density.hi()));
        let witness = self.witness.map(|value| (value, "witness".into()));
        witness.or_else(|| {
            lowest.map(|value| (value, format!("f = {}", best_value(&value.density, 4))))
        })
    }

    pub(crate) fn svg(&self) -> Result<String, Error> {
        let values = self.values;
        let varies = |k: &usize| {
            values
                .iter()
                .any(|value| part(value, *k) != part(&values[0], *k))
        };
        let varying: Vec<usize> = (0..self.frequencies.len()).filter(varies).collect();
        Ok(match varying[..] {
            [] => self.line(0).to_string(),
            [only] => self.line(only).to_string(),
            [first, .., last] => self.map([first, last])?.to_string(),
        })
    }

    /// The slice through the marked value, and otherwise through the highest.
    fn map(&self, drawn: [usize; 2]) -> Result<Map, Error> {
        let all: Vec<_> = self.values.iter().collect();
        let marked = self.marked();
        let highest = all
            .iter()
            .max_by(|a, b| a.density.lo().total_cmp(b.density.lo()));
        let through = marked
            .as_ref()
            .map_or(*highest.unwrap_or(&all[0]), |own| own.0);
        let held = || (0..self.frequencies.len()).filter(|k| !drawn.contains(k));
        let mut values = all.clone();
        values.retain(|value| held().all(|k| part(value, k) == part(through, k)));
        let nodes = drawn.map(|k| {
            let mut nodes: Vec<f64> = values.iter().map(|value| part(value, k).to_f64()).collect();
            nodes.sort_by(f64::total_cmp);
            nodes.dedup();
            nodes
        });
        let size = nodes[0].len() * nodes[1].len();
        if size > values.len() || nodes.iter().any(|own| own.len() < 2) {
            return Err(Error::new(
                "a map needs every combination of two frequencies; use --grid or --time-at",
            ));
        }
        let (unit, quantity) = unit(&values, self.frequencies);
        let mut heights = vec![f64::NAN; size];
        for value in values {
            let [i, j] = [0, 1]
                .map(|k| nodes[k].partition_point(|node| *node < part(value, drawn[k]).to_f64()));
            let (lo, hi) = (value.density.lo(), value.density.hi());
            let size = (Float::with_val(53, lo + hi) / 2u32 / &unit).to_f64();
            heights[i * nodes[1].len() + j] = match () {
                _ if *hi < 0 => size.min(-f64::MIN_POSITIVE),
                _ if value.reached => size.max(0.0),
                _ => f64::NAN,
            };
        }
        let logs = nodes
            .each_ref()
            .map(|own| own[0] > 0.0 && own[own.len() - 1] > 10.0 * own[0]);
        let axis = |label: String, log: bool| {
            if log {
                Axis::log(label)
            } else {
                Axis::linear(label)
            }
        };
        let [across, up] =
            [0, 1].map(|k| axis(format!("frequency {}", self.frequencies[drawn[k]]), logs[k]));
        let tallest = heights.iter().fold(0.0, |most, own| own.abs().max(most));
        let is_faint = marked.is_some()
            && heights
                .iter()
                .all(|own| own.is_nan() || *own > -FAINT * tallest);
        let colour = axis(
            format!("{quantity}, {} convention", self.convention),
            logs.contains(&true) || is_faint,
        );
        let slice: String = held()
            .map(|k| {
                format!(
                    "{} = {}, ",
                    self.frequencies[k],
                    midpoint(part(through, k), 4)
                )
            })
            .collect();
        let map = Map::new(
            format!("{slice}{}", self.title),
            [across, up, colour],
            nodes,
            heights,
        );
        Ok(match marked {
            Some((value, label)) => map.mark(label, drawn.map(|k| part(value, k).to_f64()).into()),
            None => map,
        })
    }

    /// Linear axes where the frequencies include 0 or are close together. Otherwise logarithmic
    /// ones, on which a negative tail shows however small it is.
    fn line(&self, varying: usize) -> Plot {
        let mut values: Vec<_> = self.values.iter().collect();
        values.sort_by(|a, b| part(a, varying).lo().total_cmp(part(b, varying).lo()));
        let (unit, quantity) = unit(&values, self.frequencies);
        let point = |value: &SpectrumValue| {
            let density = Float::with_val(53, value.density.lo() + value.density.hi()) / 2u32;
            (part(value, varying).to_f64(), (density / &unit).to_f64())
        };
        let ends = values.first().zip(values.last());
        let log = ends.is_some_and(|(first, last)| {
            *part(first, varying).lo() > 0 && point(last).0 > 10.0 * point(first).0
        });
        let curve = |sign: f64, shown: fn(&SpectrumValue) -> bool| {
            values.iter().map(move |value| match point(value) {
                (w, f) if shown(value) => (w, sign * f),
                (w, _) => (w, f64::NAN),
            })
        };
        let negative = |value: &SpectrumValue| *value.density.hi() < 0;
        let marked = self.marked();
        let axis = |label: String| {
            if log {
                Axis::log(label)
            } else {
                Axis::linear(label)
            }
        };
        let plot = Plot::new(
            self.title,
            axis(format!("frequency {}", self.frequencies[varying])),
            axis(format!("{quantity}, {} convention", self.convention)),
        );
        let name = if log && marked.is_some() {
            "f, where it is positive"
        } else {
            ""
        };
        let points = match log {
            true => curve(1.0, |value| *value.density.lo() > 0),
            false => curve(1.0, |value| value.reached),
        };
        let plot = if values.len() <= DOTTED {
            plot.dots(name, points)
        } else {
            plot.line(name, points)
        };
        let Some((value, label)) = marked else {
            return plot;
        };
        let (w, f) = point(value);
        match log {
            true => plot
                .dashed("−f, where it is negative", curve(-1.0, negative))
                .mark(label, (w, -f)),
            false => plot.mark(label, (w, f)),
        }
    }
}

/// A power of ten that brings the densities of high dimensions into the range of `f64`, and the
/// name of what is then drawn.
fn unit(values: &[&SpectrumValue], names: &[String]) -> (Float, String) {
    let f = format!("f({})", names.join(", "));
    let known = values.iter().filter(|value| value.reached);
    let largest = known.filter_map(|value| value.density.lo().get_exp()).max();
    match largest.map(|bits| (f64::from(bits) * LOG10_2) as i32) {
        Some(power) if power.abs() > 100 => (
            Float::with_val(53, 10).pow(power),
            format!("{f} / 1e{power}"),
        ),
        _ => (Float::with_val(53, 1), f),
    }
}
