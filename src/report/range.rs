//! The values of a parameter, by verdict.

use std::collections::BTreeMap;
use std::io::{self, Write};

use rug::Rational;
use serde::Serialize;

use super::number::{Interval, exact};
use super::{Report, paragraph, printable, reading_notes};
use crate::arith::Ball;
use crate::{Enclosure, Formula, ParameterRange, Stretch};

/// The digits of an end that is not a decimal.
const DIGITS: usize = 30;

#[derive(Debug, Serialize)]
pub(crate) struct RangeReport {
    dim: u32,
    formula: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    read_as: Option<String>,
    parameters: BTreeMap<String, String>,
    #[serde(rename = "for")]
    name: String,
    valid: Vec<StretchReport>,
    invalid: Vec<StretchReport>,
    undecided: Vec<StretchReport>,
    complete: bool,
    notes: Vec<String>,
    /// The formula with its parameters.
    #[serde(skip)]
    model: String,
}

#[derive(Debug, Serialize)]
struct StretchReport {
    from: Interval,
    to: Interval,
    includes_from: bool,
    includes_to: bool,
    #[serde(skip)]
    stretch: Stretch,
}

fn enclosed(value: &Rational) -> Interval {
    match exact(value) {
        text if text.contains('/') => Interval::new(
            &Enclosure::from_ball(&Ball::from_rational(value, 256)),
            DIGITS,
        ),
        text => Interval {
            lo: text.clone(),
            hi: text,
        },
    }
}

impl StretchReport {
    fn new(stretch: &Stretch) -> Self {
        Self {
            from: enclosed(stretch.from()),
            to: enclosed(stretch.to()),
            includes_from: stretch.contains(stretch.from()),
            includes_to: stretch.contains(stretch.to()),
            stretch: stretch.clone(),
        }
    }

    fn condition(&self, name: &str) -> String {
        let [from, to] = [self.stretch.from(), self.stretch.to()].map(exact);
        let [above, below] =
            [self.includes_from, self.includes_to].map(|closed| if closed { "<=" } else { "<" });
        match from == to {
            true => format!("{name} = {from}"),
            false => format!("{from} {above} {name} {below} {to}"),
        }
    }
}

impl RangeReport {
    pub(crate) fn new(formula: &Formula, dim: u32, name: &str, found: &ParameterRange) -> Self {
        let listed = |stretches: &[Stretch]| stretches.iter().map(StretchReport::new).collect();
        Self {
            dim,
            formula: formula.text().into(),
            read_as: formula.read_as().map(String::from),
            parameters: formula
                .values()
                .map(|(name, value)| (name.into(), value.into()))
                .collect(),
            name: name.into(),
            valid: listed(found.valid()),
            invalid: listed(found.invalid()),
            undecided: listed(found.undecided()),
            complete: found.is_complete(),
            notes: found
                .notes()
                .iter()
                .cloned()
                .chain(reading_notes(formula, Some(dim)))
                .collect(),
            model: formula.to_string(),
        }
    }
}

impl Report for RangeReport {
    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(
            out,
            "range of {} in R^{}: {}",
            self.name,
            self.dim,
            printable(&self.model)
        )?;
        let lists = [
            ("valid", &self.valid),
            ("invalid", &self.invalid),
            ("undecided", &self.undecided),
        ];
        let mut rows: Vec<_> = lists
            .iter()
            .flat_map(|(verdict, list)| list.iter().map(move |row| (verdict, row)))
            .collect();
        rows.sort_by_key(|(_, row)| [row.stretch.from(), row.stretch.to()]);
        for (verdict, row) in rows {
            paragraph(out, verdict, [row.condition(&self.name)])?;
        }
        paragraph(out, "note", &self.notes)
    }
}
