//! The table that `check --file` reads. A bad row spoils no other.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use super::args::dimension;
use super::check::Check;
use super::table::number::{Numbers, is_missing};
use super::table::{self, Sought, Table, is_named};
use super::{console, watchdog};
use crate::formula::notation;
use crate::{Error, Formula};

const TITLES: [&str; 4] = ["formula", "dim", "id", "variogram"];

pub(super) struct Row {
    pub(super) line: u64,
    pub(super) id: Option<String>,
    /// The formula, with its parameters set, and the dimension.
    pub(super) model: Result<(Formula, u32), Error>,
}

/// The rows, and remarks on how they were read. The flags stand in for cells that are empty or absent.
pub(super) fn read(path: &Path, args: &Check) -> Result<(Vec<Row>, Vec<String>), Error> {
    let sought = Sought {
        is_title: &|title| TITLES.iter().any(|name| is_named(title, name)),
        separators: b",;\t|",
    };
    let table = Table::read(path, &args.dialect, &sought)?;
    let values = args.parameters.values()?;
    let rows = console::with_progress("reading", |_| rows(&table, args, values));
    Ok((
        rows.map_err(|error| error.within(path.display()))?,
        table.remarks,
    ))
}

fn rows(table: &Table, args: &Check, values: &[(String, String)]) -> Result<Vec<Row>, Error> {
    let mut titles = BTreeSet::new();
    if let Some((_, title)) = table
        .header
        .filled()
        .find(|(_, title)| !titles.insert(notation::name(title)))
    {
        return Err(table.fault(format!("the column `{title}` comes twice")));
    }
    let [formula, dim, id, variogram] = TITLES.map(|name| table.column(name));
    let formula = formula?.ok_or_else(|| {
        table.lacks(
            "column `formula`",
            "a line above the models names the columns",
        )
    })?;
    let (dim, id, variogram) = (dim?, id?, variogram?);
    if dim.is_none() && args.dim.is_none() {
        return Err(table.fault("there is no column `dim`; add one, or give --dim"));
    }
    let parse = |row: &table::Row| {
        table.check_width(row, "a formula that has commas")?;
        reading(row, || {
            Formula::parse(row.cell(formula).unwrap_or_default())
        })
    };
    let formulas: Vec<_> = table.rows.iter().map(parse).collect();
    let parameters = parameter_columns(table, &formulas);
    let list = List {
        numbers: Numbers::of(table, &Vec::from_iter(parameters.values().copied())),
        table,
        parameters,
        dim,
        variogram,
        args,
        values,
    };
    let rows = table.rows.iter().zip(formulas).map(|(row, formula)| Row {
        line: row.line as u64,
        id: id.and_then(|id| row.cell(id)).map(String::from),
        model: formula.and_then(|formula| reading(row, || list.model(row, formula))),
    });
    Ok(rows.collect())
}

fn reading<T>(row: &table::Row, read: impl FnOnce() -> T) -> T {
    watchdog::reading(format_args!("the model on line {}", row.line), read)
}

/// The column of each parameter. Names are case-sensitive, so a title in another letter case serves
/// only if there is no other such title, and no other such name in any formula.
fn parameter_columns(
    table: &Table,
    formulas: &[Result<Formula, Error>],
) -> BTreeMap<String, usize> {
    let formulas = formulas.iter().flatten();
    let parameters: BTreeSet<_> = formulas.clone().flat_map(Formula::parameters).collect();
    let mut names = parameters.clone();
    names.extend(formulas.flat_map(Formula::provisional_names));
    let exact: BTreeMap<_, _> = table
        .header
        .filled()
        .map(|(column, title)| (notation::name(title), column))
        .collect();
    let mut alike = BTreeMap::<_, (Vec<usize>, usize)>::new();
    for (title, &column) in &exact {
        alike
            .entry(title.to_lowercase())
            .or_default()
            .0
            .push(column);
    }
    for name in names.iter().copied().chain(TITLES) {
        alike.entry(name.to_lowercase()).or_default().1 += 1;
    }
    let column = |name: &str| match (exact.get(name), &alike[&name.to_lowercase()]) {
        (Some(&column), _) => Some(column),
        (None, (columns, 1)) if columns.len() == 1 && parameters.contains(name) => Some(columns[0]),
        _ => None,
    };
    names
        .iter()
        .filter_map(|name| Some((name.to_string(), column(name)?)))
        .collect()
}

struct List<'a> {
    table: &'a Table,
    numbers: Numbers,
    parameters: BTreeMap<String, usize>,
    dim: Option<usize>,
    variogram: Option<usize>,
    args: &'a Check,
    values: &'a [(String, String)],
}

impl List<'_> {
    fn model(&self, row: &table::Row, mut formula: Formula) -> Result<(Formula, u32), Error> {
        let names = formula
            .parameters()
            .into_iter()
            .chain(formula.provisional_names());
        for name in names.map(String::from).collect::<Vec<_>>() {
            if let Some(value) = self.value(row, &name)? {
                formula = formula.set(&name, &value)?;
            }
        }
        let dim = match (cell(row, self.dim), self.args.dim) {
            (None, Some(dim)) => dim,
            (text, _) => {
                // A column with gaps is often saved as 2.0.
                let text = text.unwrap_or_default();
                let whole = text
                    .split_once(['.', ','])
                    .filter(|(_, zeros)| ["0", "00"].contains(zeros));
                dimension(whole.map_or(text, |(whole, _)| whole))
                    .map_err(|error| error.within("dim"))?
            }
        };
        let choice = cell(row, self.variogram).map(yes_or_no);
        if choice.transpose()?.unwrap_or(self.args.variogram) {
            formula = formula.into_variogram();
        }
        Ok((formula, dim))
    }

    fn value(&self, row: &table::Row, name: &str) -> Result<Option<String>, Error> {
        let shared = self.values.iter().find(|(given, _)| given == name);
        let column = self.parameters.get(name).copied();
        let Some((column, text)) = column.zip(cell(row, column)) else {
            return Ok(shared.map(|(_, value)| value.clone()));
        };
        let title = self.table.title(column);
        if notation::name(title) != name && shared.is_some() {
            return Err(Error::new(format!(
                "both --set and the column `{title}` could give `{name}`; rename the column"
            )));
        }
        let bracketed = text
            .strip_prefix('(')
            .and_then(|rest| rest.strip_suffix(')'));
        if let Some(inner) = bracketed.filter(|inner| {
            inner
                .chars()
                .all(|c| c.is_ascii_digit() || ".,".contains(c))
        }) {
            return Err(Error::new(format!(
                "{title}: a spreadsheet may mean `{text}` as negative; write {inner} or -{inner}"
            )));
        }
        let number = self
            .numbers
            .literal(text)
            .map_err(|error| error.within(title))?;
        Ok(Some(number.unwrap_or_else(|| text.into())))
    }
}

fn yes_or_no(text: &str) -> Result<bool, Error> {
    match text.to_ascii_lowercase().as_str() {
        "true" | "yes" | "1" => Ok(true),
        "false" | "no" | "0" => Ok(false),
        _ => Err(Error::new("variogram: expected true or false")),
    }
}

fn cell(row: &table::Row, column: Option<usize>) -> Option<&str> {
    row.cell(column?).filter(|text| !is_missing(text))
}
