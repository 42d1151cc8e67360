//! The table that `check --file` reads. A bad row spoils no other.

use csv::{ReaderBuilder, StringRecord, Trim};

use super::args::dimension;
use crate::{Error, Formula};

pub(super) struct Row {
    pub(super) line: u64,
    pub(super) id: Option<String>,
    /// The formula, with its parameters set, and the dimension.
    pub(super) model: Result<(Formula, u32), Error>,
}

/// Reads the rows. `dim`, `is_variogram` and `values` stand in for cells that are empty or absent.
pub(super) fn parse(
    text: &str,
    dim: Option<u32>,
    is_variogram: bool,
    values: &[(String, String)],
) -> Result<Vec<Row>, Error> {
    // The reader's line numbers are right only for plain line feeds.
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let mut reader = ReaderBuilder::new()
        .flexible(true)
        .trim(Trim::All)
        .from_reader(text.as_bytes());
    let unreadable = |error: csv::Error| Error::new(error.to_string());
    let header = reader.headers().map_err(unreadable)?.clone();
    let table = Table::new(header, dim, is_variogram, values)?;
    let mut rows = Vec::new();
    for record in reader.records() {
        let record = record.map_err(unreadable)?;
        let Some(start) = record
            .position()
            .filter(|_| record.iter().any(|cell| !cell.is_empty()))
        else {
            continue;
        };
        let blank_lines = text.as_bytes()[start.byte() as usize..]
            .iter()
            .take_while(|&&byte| byte == b'\n');
        rows.push(Row {
            line: start.line() + blank_lines.count() as u64,
            id: cell(&record, table.column("id")).map(String::from),
            model: table.model(&record),
        });
    }
    if rows.is_empty() {
        return Err(Error::new("the table has no rows"));
    }
    Ok(rows)
}

struct Table<'a> {
    header: StringRecord,
    dim: Option<u32>,
    is_variogram: bool,
    values: &'a [(String, String)],
}

impl<'a> Table<'a> {
    fn new(
        header: StringRecord,
        dim: Option<u32>,
        is_variogram: bool,
        values: &'a [(String, String)],
    ) -> Result<Self, Error> {
        let mut seen = std::collections::BTreeSet::new();
        if let Some(name) = header
            .iter()
            .find(|name| !name.is_empty() && !seen.insert(*name))
        {
            return Err(Error::new(format!(
                "line 1: the column `{name}` comes twice"
            )));
        }
        let table = Self {
            header,
            dim,
            is_variogram,
            values,
        };
        match (table.column("formula"), table.column("dim")) {
            (None, _) => Err(Error::new(
                "line 1: there is no column `formula`; the first line names the columns, with commas between them",
            )),
            (_, None) if dim.is_none() => Err(Error::new(
                "line 1: there is no column `dim`; add one, or give --dim",
            )),
            _ => Ok(table),
        }
    }

    fn column(&self, name: &str) -> Option<usize> {
        self.header
            .iter()
            .position(|title| title.eq_ignore_ascii_case(name))
    }

    fn model(&self, record: &StringRecord) -> Result<(Formula, u32), Error> {
        let (cells, columns) = (record.len(), self.header.len());
        if cells > columns {
            return Err(Error::new(format!(
                "{cells} cells under {columns} columns; put a formula that has commas in double quotes"
            )));
        }
        let mut formula = Formula::parse(cell(record, self.column("formula")).unwrap_or_default())?;
        // Names of parameters are case-sensitive. Columns that this formula lacks serve other rows.
        let names = formula
            .parameters()
            .into_iter()
            .chain(formula.distance_alias());
        for name in names.map(String::from).collect::<Vec<_>>() {
            let own = cell(record, self.header.iter().position(|title| title == name));
            let shared = self.values.iter().find(|(given, _)| *given == name);
            if let Some(value) = own.or(shared.map(|(_, value)| value.as_str())) {
                formula = formula.set(&name, value)?;
            }
        }
        let dim = match (cell(record, self.column("dim")), self.dim) {
            (None, Some(dim)) => dim,
            (text, _) => {
                dimension(text.unwrap_or_default()).map_err(|error| error.within("dim"))?
            }
        };
        let choice = cell(record, self.column("variogram")).map(yes_or_no);
        if choice.transpose()?.unwrap_or(self.is_variogram) {
            formula = formula.into_variogram();
        }
        Ok((formula, dim))
    }
}

fn yes_or_no(text: &str) -> Result<bool, Error> {
    match text.to_ascii_lowercase().as_str() {
        "true" | "yes" | "1" => Ok(true),
        "false" | "no" | "0" => Ok(false),
        _ => Err(Error::new("variogram: expected true or false")),
    }
}

fn cell(record: &StringRecord, column: Option<usize>) -> Option<&str> {
    record.get(column?).filter(|text| !text.is_empty())
}
