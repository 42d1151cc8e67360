//! Simulated fields.

use std::io::{self, Write};
use std::path::Path;

use serde::Serialize;

use super::check::CheckReport;
use super::data::Reading;
use super::experiment::{ESTIMATES, Figure, MatrixReport, PointTable, numbered};
use super::{Report, paragraph};
use crate::experiment::{Simulation, Sites};

#[derive(Debug, Serialize)]
pub(crate) struct SimulateReport {
    #[serde(flatten)]
    model: CheckReport,
    estimates: bool,
    points: usize,
    replicates: usize,
    seed: u64,
    mean: Figure,
    #[serde(flatten)]
    matrix: MatrixReport,
    data: Option<Reading>,
    out: Option<String>,
    #[serde(flatten)]
    table: Option<PointTable>,
}

impl SimulateReport {
    pub(crate) fn new(
        model: CheckReport,
        sites: &Sites,
        data: Option<Reading>,
        fields: &Simulation,
        seed: u64,
        mean: f64,
    ) -> Self {
        let replicates = fields.values.ncols();
        let value = |site: usize, replicate: usize| mean + fields.values[(site, replicate)];
        Self {
            model,
            estimates: true,
            points: sites.len(),
            replicates,
            seed,
            mean: Figure(mean),
            matrix: MatrixReport::new(fields.conditioning),
            data,
            out: None,
            table: Some(PointTable::new(
                sites,
                &numbered("value", replicates),
                value,
            )),
        }
    }

    pub(crate) fn table(&self) -> Option<&PointTable> {
        self.table.as_ref()
    }

    /// The contents for the file at `path`, which the report then names in place of the table.
    pub(crate) fn move_table_to(&mut self, path: &Path) -> String {
        self.out = Some(path.display().to_string());
        self.table.take().map_or_else(String::new, |own| own.csv())
    }

    /// The text, which leaves out the table.
    pub(crate) fn summary(&self) -> String {
        let mut text = Vec::new();
        self.write_text(&mut text).expect("memory can be written");
        String::from_utf8_lossy(&text).into()
    }
}

impl Report for SimulateReport {
    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        self.model.write_headline(out)?;
        paragraph(out, "data", self.data.iter().flat_map(Reading::notes))?;
        let plural = |count| if count == 1 { "" } else { "s" };
        let drawn = format!(
            "{} Gaussian field{} of mean {} at {} point{}, seed {}",
            self.replicates,
            plural(self.replicates),
            self.mean.to_digits(6),
            self.points,
            plural(self.points),
            self.seed
        );
        paragraph(out, "drawn", [drawn])?;
        paragraph(out, "matrix", self.matrix.lines())?;
        paragraph(out, "written", &self.out)?;
        paragraph(out, "note", [ESTIMATES])
    }
}
