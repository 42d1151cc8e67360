//! How a data file was read.

use serde::Serialize;

use super::printable;

/// The columns that were used, and the rows that were not.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Reading {
    pub(crate) coordinates: Vec<String>,
    pub(crate) time: Option<String>,
    pub(crate) value: Option<String>,
    /// The rows of data, with those left out.
    pub(crate) rows: usize,
    /// The rows left out for a missing value or coordinate.
    pub(crate) missing: usize,
    /// The lines of the first few of them.
    pub(crate) missing_lines: Vec<usize>,
    /// What was assumed or passed over.
    pub(crate) remarks: Vec<String>,
}

impl Reading {
    /// Sentences for the text output.
    pub(crate) fn notes(&self) -> Vec<String> {
        let rows = |count| format!("{count} row{}", if count == 1 { "" } else { "s" });
        let mut columns = format!("coordinates {}", self.coordinates.join(", "));
        for (role, title) in [("time", &self.time), ("value", &self.value)] {
            columns.extend(title.iter().map(|title| format!("; {role} {title}")));
        }
        let mut notes = vec![format!("Read {}: {columns}.", rows(self.rows))];
        if self.missing > 0 {
            let mut lines: Vec<_> = self.missing_lines.iter().map(usize::to_string).collect();
            if self.missing > lines.len() {
                lines.push("...".into());
            }
            notes.push(format!(
                "Left out {} with a missing value (line{} {}).",
                rows(self.missing),
                if self.missing == 1 { "" } else { "s" },
                lines.join(", ")
            ));
        }
        let notes = notes.iter().chain(&self.remarks);
        notes.map(|note| printable(note).to_string()).collect()
    }
}
