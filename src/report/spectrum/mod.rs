//! A spectrum as text, JSON, CSV or a plot. Rows are formatted as they are written, so a long
//! table takes no memory.

mod plot;

use std::collections::BTreeMap;
use std::io::{self, Write};

use serde::{Serialize, Serializer};

use super::number::{GUARD_DIGITS, Interval, best_value, midpoint};
use super::{Report, paragraph, printable};
use crate::{Convention, Enclosure, Error, Formula, Method, Spectrum, SpectrumValue};
pub(crate) use plot::Picture;

const FREQUENCY_DIGITS_IN_TEXT: usize = 15;

#[derive(Serialize)]
pub(crate) struct SpectrumReport<'a> {
    formula: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    read_as: Option<&'a str>,
    parameters: BTreeMap<&'a str, &'a str>,
    dim: u32,
    method: &'static str,
    convention: &'static str,
    closed_form: Option<&'a str>,
    frequencies: &'a [String],
    atoms: Vec<AtomReport<'a>>,
    reached: bool,
    notes: Vec<String>,
    values: Rows<'a>,
    #[serde(skip)]
    title: String,
    #[serde(skip)]
    definition: String,
}

#[derive(Serialize)]
struct AtomReport<'a> {
    frequency: &'a [String],
    weight: &'a str,
}

struct Rows<'a> {
    names: &'a [String],
    values: &'a [SpectrumValue],
    digits: usize,
}

#[derive(Serialize)]
struct Row<'a> {
    omega: Interval,
    /// The other parts of the frequency, by name.
    #[serde(flatten)]
    further: BTreeMap<&'a String, Interval>,
    density: Interval,
    reached: bool,
}

impl Serialize for Rows<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.values.iter().map(|value| {
            Row {
                omega: Interval::new(&value.omega, self.digits + GUARD_DIGITS),
                further: (self.names[1..].iter().zip(&value.further))
                    .map(|(name, part)| (name, Interval::new(part, self.digits + GUARD_DIGITS)))
                    .collect(),
                density: Interval::accurate_to(&value.density, self.digits),
                reached: value.reached,
            }
        }))
    }
}

/// The name of a convention, and its integral for a frequency with these parts.
fn definition(convention: Convention, names: &[String]) -> (&'static str, String) {
    let variable = |name: &String| match name.as_str() {
        "tau" => "t".into(),
        _ => name.replace('w', "x"),
    };
    let joined = |each: &dyn Fn(&String) -> String, between: &str| {
        names.iter().map(each).collect::<Vec<_>>().join(between)
    };
    let (lag, element) = (
        joined(&variable, ", "),
        joined(&|name| format!("d{}", variable(name)), " "),
    );
    let phase = joined(&|name| format!("{name}·{}", variable(name)), " + ");
    let phase = if names.len() > 1 {
        format!("({phase})")
    } else {
        phase
    };
    let count = match (names[0].as_str(), names.len()) {
        ("w", 1) => "d".into(),
        ("w", _) => "(d+1)".into(),
        (_, count) => count.to_string(),
    };
    let (factor, turn) = match convention {
        Convention::Density => (format!("(2π)^(-{count}) "), "i"),
        Convention::Angular => (String::new(), "i"),
        Convention::Unitary => (format!("(2π)^(-{count}/2) "), "i"),
        Convention::Ordinary => (String::new(), "2πi"),
    };
    (
        convention.name(),
        format!("{factor}∫ C({lag}) exp(-{turn} {phase}) {element}"),
    )
}

/// Each part of a value's frequency.
fn parts(value: &SpectrumValue) -> impl Iterator<Item = &Enclosure> {
    [&value.omega].into_iter().chain(&value.further)
}

impl<'a> SpectrumReport<'a> {
    pub(crate) fn new(
        formula: &'a Formula,
        dim: u32,
        convention: Convention,
        digits: u32,
        spectrum: &'a Spectrum,
    ) -> Self {
        let (convention, definition) = definition(convention, &spectrum.names);
        let time = if formula.mentions("t") {
            " and time"
        } else {
            ""
        };
        let values = &spectrum.values[..];
        let wide = values.iter().filter(|value| !value.reached).count();
        let shortfall = (wide > 0).then(|| {
            format!("{digits} digits were not reached at {wide} of {} frequencies; those enclosures are wider, and still contain the true values", values.len())
        });
        let mut notes = super::reading_notes(formula, Some(dim));
        notes.retain(|note| !spectrum.notes.contains(note));
        notes.extend(spectrum.notes.iter().cloned().chain(shortfall));
        Self {
            formula: formula.text(),
            read_as: formula.read_as(),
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
            notes,
            frequencies: &spectrum.names,
            atoms: spectrum
                .atoms
                .iter()
                .map(|atom| AtomReport {
                    frequency: &atom.frequency,
                    weight: &atom.weight,
                })
                .collect(),
            values: Rows {
                names: &spectrum.names,
                values,
                digits: digits as usize,
            },
            title: format!("spectral density in R^{dim}{time}: {formula}"),
            definition,
        }
    }

    pub(crate) fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The SVG.
    pub(crate) fn plot(&self) -> Result<String, Error> {
        let picture = Picture {
            title: &self.title,
            convention: self.convention,
            frequencies: self.frequencies,
            values: self.values.values,
            witness: None,
        };
        picture.svg()
    }

    /// Every cell is a number or a truth value, so none needs quotes.
    pub(crate) fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let digits = self.values.digits;
        let further: String = self.frequencies[1..]
            .iter()
            .map(|name| format!(",{name}"))
            .collect();
        writeln!(out, "omega{further},density,density_lo,density_hi,reached")?;
        self.values.values.iter().try_for_each(|value| {
            let omega: Vec<String> = parts(value)
                .map(|part| midpoint(part, digits.max(FREQUENCY_DIGITS_IN_TEXT)))
                .collect();
            let omega = omega.join(",");
            let density = if value.reached {
                best_value(&value.density, digits)
            } else {
                String::new()
            };
            let Interval { lo, hi } = Interval::accurate_to(&value.density, digits);
            writeln!(out, "{omega},{density},{lo},{hi},{}", value.reached)
        })
    }
}

impl Report for SpectrumReport<'_> {
    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "{}", printable(&self.title))?;
        let Rows {
            names,
            values,
            digits,
        } = self.values;
        let f = format!("f({})", names.join(", "));
        paragraph(out, "defined", [format!("{f} = {}", self.definition)])?;
        match self.closed_form {
            Some(closed) => paragraph(out, "closed", [format!("{f} = {closed}")])?,
            None => paragraph(out, "method", ["quadrature, with every error bounded"])?,
        }
        let atom = |own: &AtomReport| {
            format!(
                "weight {} at {} = {}",
                own.weight,
                names.join(":"),
                own.frequency.join(":")
            )
        };
        paragraph(out, "atoms", self.atoms.iter().map(atom))?;
        paragraph(out, "note", &self.notes)?;
        let cells = |value: &SpectrumValue| -> Vec<String> {
            parts(value)
                .map(|part| midpoint(part, FREQUENCY_DIGITS_IN_TEXT))
                .collect()
        };
        let mut widths: Vec<usize> = names.iter().map(String::len).collect();
        for value in values {
            widths
                .iter_mut()
                .zip(cells(value))
                .for_each(|(width, cell)| *width = cell.len().max(*width));
        }
        let padded = |cells: &[String]| -> String {
            cells
                .iter()
                .zip(&widths)
                .map(|(cell, width)| format!("{cell:width$}  "))
                .collect()
        };
        writeln!(out, "\n{}{f} lies in", padded(names))?;
        values.iter().try_for_each(|value| {
            let density = Interval::brief(&value.density, digits + GUARD_DIGITS / 2);
            let flag = if value.reached { "" } else { "  (wide)" };
            writeln!(out, "{}{density}{flag}", padded(&cells(value)))
        })
    }
}
