//! What the reports of `simulate` and `validate` share.

use std::io::{self, Write};

use rug::Float;
use rug::float::Round;
use serde::{Serialize, Serializer};

use super::Report;
use crate::arith::decimal;
use crate::experiment::{Conditioning, Sites};

pub(super) const ESTIMATES: &str = "The figures are estimates in f64; only validity is proved.";

/// A number in `f64`. In JSON it is a decimal string that reads back the same, or null.
#[derive(Clone, Copy, Debug)]
pub(super) struct Figure(pub(super) f64);

impl Figure {
    fn in_full(self) -> String {
        let text = format!("{:?}", self.0);
        text.strip_suffix(".0").map(String::from).unwrap_or(text)
    }

    pub(super) fn to_digits(self, digits: usize) -> String {
        match self.0.is_finite() {
            true => decimal(&Float::with_val(53, self.0), digits, Round::Nearest),
            false => "undefined".into(),
        }
    }
}

impl Serialize for Figure {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        (self.0.is_finite().then(|| self.in_full())).serialize(serializer)
    }
}

#[derive(Debug, Serialize)]
pub(super) struct MatrixReport {
    ill_conditioned: bool,
    condition_number: Figure,
    jitter: Figure,
}

impl MatrixReport {
    pub(super) fn new(conditioning: Conditioning) -> Self {
        Self {
            ill_conditioned: conditioning.is_ill(),
            condition_number: Figure(conditioning.number),
            jitter: Figure(conditioning.jitter),
        }
    }

    pub(super) fn lines(&self) -> Vec<String> {
        let number = format!("condition number about {:.0e}", self.condition_number.0);
        if !self.ill_conditioned {
            return vec![format!("{number}, no jitter")];
        }
        let remedy = if self.jitter.0 > 0.0 {
            let jitter = self.jitter.to_digits(3);
            format!("A jitter of {jitter} was added to the diagonal, and acts as a nugget.")
        } else {
            "No jitter was added.".into()
        };
        let state = format!("ill-conditioned, though the model is valid: {number}");
        vec![state, remedy]
    }
}

/// Sites and numbers at them, under titles that the reader of data files knows.
#[derive(Debug, Serialize)]
pub(crate) struct PointTable {
    columns: Vec<String>,
    rows: Vec<Vec<Figure>>,
}

impl PointTable {
    /// `cell` gives the number at a site under one of the `titles`.
    pub(super) fn new(
        sites: &Sites,
        titles: &[String],
        cell: impl Fn(usize, usize) -> f64,
    ) -> Self {
        let axis = |index: u32| match sites.dim {
            ..=3 => ["x", "y", "z"][index as usize].to_string(),
            _ => format!("x{}", index + 1),
        };
        let axes = (0..sites.dim).map(axis);
        let axes = axes.chain(sites.has_time.then(|| "t".into()));
        let row = |site: usize| {
            let cells = (0..titles.len()).map(|column| cell(site, column));
            let point = sites.points[site].iter().copied();
            point.chain(cells).map(Figure).collect()
        };
        Self {
            columns: axes.chain(titles.iter().cloned()).collect(),
            rows: (0..sites.len()).map(row).collect(),
        }
    }

    pub(crate) fn csv(&self) -> String {
        let mut text = self.columns.join(",") + "\n";
        for row in &self.rows {
            let cells: Vec<_> = row.iter().map(|figure| figure.in_full()).collect();
            text += &(cells.join(",") + "\n");
        }
        text
    }
}

/// `name` alone, or numbered from 1 if there are several.
pub(super) fn numbered(name: &str, count: usize) -> Vec<String> {
    match count {
        1 => vec![name.into()],
        _ => (1..=count).map(|index| format!("{name}{index}")).collect(),
    }
}

/// The model is valid, and the time ran out on its matrix.
#[derive(Debug, Serialize)]
pub(crate) struct Unfinished {
    finished: bool,
    reason: String,
}

impl Unfinished {
    pub(crate) fn new(doing: &str) -> Self {
        Self {
            finished: false,
            reason: format!("The time ran out while {doing}; raise --timeout."),
        }
    }
}

impl Report for Unfinished {
    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "{}", self.reason)
    }
}
