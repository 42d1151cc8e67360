//! A spectrum as text, JSON, CSV or a plot. Rows are formatted as they are written, so a long
//! table takes no memory.

use std::collections::BTreeMap;
use std::f64::consts::LOG10_2;
use std::io::{self, Write};

use rug::Float;
use rug::ops::Pow;
use serde::{Serialize, Serializer};

use super::number::{GUARD_DIGITS, Interval, best_value, midpoint};
use super::plot::{Axis, Plot};
use super::{Report, paragraph, printable};
use crate::{Convention, Formula, Method, Spectrum, SpectrumValue};

const FREQUENCY_DIGITS_IN_TEXT: usize = 15;
/// Up to this many values are each drawn as a dot.
const DOTTED: usize = 40;

#[derive(Serialize)]
pub(crate) struct SpectrumReport<'a> {
    formula: &'a str,
    parameters: BTreeMap<&'a str, &'a str>,
    dim: u32,
    method: &'static str,
    convention: &'static str,
    closed_form: Option<&'a str>,
    reached: bool,
    notes: Vec<String>,
    values: Rows<'a>,
    #[serde(skip)]
    title: String,
    #[serde(skip)]
    definition: &'static str,
}

struct Rows<'a> {
    values: &'a [SpectrumValue],
    digits: usize,
}

#[derive(Serialize)]
struct Row {
    omega: Interval,
    density: Interval,
    reached: bool,
}

impl Serialize for Rows<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.values.iter().map(|value| Row {
            omega: Interval::new(&value.omega, self.digits + GUARD_DIGITS),
            density: Interval::accurate_to(&value.density, self.digits),
            reached: value.reached,
        }))
    }
}

impl<'a> SpectrumReport<'a> {
    pub(crate) fn new(
        formula: &'a Formula,
        dim: u32,
        convention: Convention,
        digits: u32,
        spectrum: &'a Spectrum,
    ) -> Self {
        let (convention, definition) = match convention {
            Convention::Density => ("density", "(2π)^(-d) ∫ C(x) exp(-i w·x) dx"),
            Convention::Angular => ("angular", "∫ C(x) exp(-i w·x) dx"),
            Convention::Unitary => ("unitary", "(2π)^(-d/2) ∫ C(x) exp(-i w·x) dx"),
            Convention::Ordinary => ("ordinary", "∫ C(x) exp(-2πi w·x) dx"),
        };
        let values = &spectrum.values[..];
        let wide = values.iter().filter(|value| !value.reached).count();
        let shortfall = (wide > 0).then(|| {
            format!("{digits} digits were not reached at {wide} of {} frequencies; those enclosures are wider, and still contain the true values", values.len())
        });
        Self {
            formula: formula.text(),
            parameters: formula.values().collect(),
            dim,
            method: if spectrum.method == Method::Closed {
                "closed"
            } else {
                "numeric"
            },
            convention,
            closed_form: spectrum.closed_form.as_deref(),
            reached: wide == 0,
            notes: spectrum.notes.iter().cloned().chain(shortfall).collect(),
            values: Rows {
                values,
                digits: digits as usize,
            },
            title: format!("spectral density in R^{dim}: {formula}"),
            definition,
        }
    }

    pub(crate) fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Every cell is a number or a truth value, so none needs quotes.
    pub(crate) fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let digits = self.values.digits;
        writeln!(out, "omega,density,density_lo,density_hi,reached")?;
        self.values.values.iter().try_for_each(|value| {
            let omega = midpoint(&value.omega, digits.max(FREQUENCY_DIGITS_IN_TEXT));
            let density = if value.reached {
                best_value(&value.density, digits)
            } else {
                String::new()
            };
            let Interval { lo, hi } = Interval::accurate_to(&value.density, digits);
            writeln!(out, "{omega},{density},{lo},{hi},{}", value.reached)
        })
    }

    /// Linear axes where the frequencies include 0 or are close together. Otherwise logarithmic
    /// ones, on which a negative tail shows however small it is.
    pub(crate) fn plot(&self) -> Plot {
        let mut values: Vec<_> = self.values.values.iter().collect();
        values.sort_by(|a, b| a.omega.lo().total_cmp(b.omega.lo()));
        let (unit, quantity) = unit(&values);
        let point = |value: &SpectrumValue| {
            let density = Float::with_val(53, value.density.lo() + value.density.hi()) / 2u32;
            (value.omega.to_f64(), (density / &unit).to_f64())
        };
        let ends = values.first().zip(values.last());
        let log = ends.is_some_and(|(first, last)| {
            *first.omega.lo() > 0 && point(last).0 > 10.0 * point(first).0
        });
        let curve = |sign: f64, shown: fn(&SpectrumValue) -> bool| {
            values.iter().map(move |value| match point(value) {
                (w, f) if shown(value) => (w, sign * f),
                (w, _) => (w, f64::NAN),
            })
        };
        let negative = |value: &SpectrumValue| *value.density.hi() < 0;
        let lowest = values
            .iter()
            .filter(|value| negative(value))
            .min_by(|a, b| a.density.hi().total_cmp(b.density.hi()));
        let axis = |label: String| {
            if log {
                Axis::log(label)
            } else {
                Axis::linear(label)
            }
        };
        let plot = Plot::new(
            &self.title,
            axis("frequency w".into()),
            axis(format!("{quantity}, {} convention", self.convention)),
        );
        let name = if log && lowest.is_some() {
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
        let Some(lowest) = lowest else { return plot };
        let (label, (w, f)) = (
            format!("f = {}", best_value(&lowest.density, 4)),
            point(lowest),
        );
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
fn unit(values: &[&SpectrumValue]) -> (Float, String) {
    let known = values.iter().filter(|value| value.reached);
    let largest = known.filter_map(|value| value.density.lo().get_exp()).max();
    match largest.map(|bits| (f64::from(bits) * LOG10_2) as i32) {
        Some(power) if power.abs() > 100 => (
            Float::with_val(53, 10).pow(power),
            format!("f(w) / 1e{power}"),
        ),
        _ => (Float::with_val(53, 1), "f(w)".into()),
    }
}

impl Report for SpectrumReport<'_> {
    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "{}", printable(&self.title))?;
        paragraph(out, "defined", [format!("f(w) = {}", self.definition)])?;
        match self.closed_form {
            Some(closed) => paragraph(out, "closed", [format!("f(w) = {closed}")])?,
            None => paragraph(out, "method", ["quadrature, with every error bounded"])?,
        }
        paragraph(out, "note", &self.notes)?;
        let Rows { values, digits } = self.values;
        let frequency = |value: &SpectrumValue| midpoint(&value.omega, FREQUENCY_DIGITS_IN_TEXT);
        let width = values
            .iter()
            .map(|value| frequency(value).len())
            .max()
            .unwrap_or(0);
        writeln!(out, "\n{:width$}  f(w) lies in", "w")?;
        values.iter().try_for_each(|value| {
            let density = Interval::brief(&value.density, digits + GUARD_DIGITS / 2);
            let flag = if value.reached { "" } else { "  (wide)" };
            writeln!(out, "{:width$}  {density}{flag}", frequency(value))
        })
    }
}
