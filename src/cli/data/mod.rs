//! Data files: which columns are the coordinates, and which rows can be used.

#[cfg(test)]
mod tests;

use std::path::Path;

use clap::Args;

use super::table::number::{Numbers, is_missing};
use super::table::{Dialect, Row, Sought, Table, is_named, quoted};
use crate::experiment::{Sample, Sites};
use crate::report::data::Reading;
use crate::{Error, limits};

/// With fewer values there is nothing to estimate an error from.
const FEWEST_VALUES: usize = 3;
const MISSING_LINES_SHOWN: usize = 10;
/// Numbers that often stand for a missing value.
const PLACEHOLDERS: [f64; 4] = [-999.0, -999.25, -9999.0, -99999.0];

/// What a spreadsheet's closing rows are called.
const SUMMARIES: [&str; 7] = [
    "total",
    "totals",
    "grand total",
    "sum",
    "summe",
    "mean",
    "average",
];

const AXES: [[&str; 3]; 3] = [
    ["x", "y", "z"],
    ["easting", "northing", "z"],
    ["east", "north", "z"],
];
const TIMES: [&str; 2] = ["t", "time"];
const DEGREES: [&str; 6] = ["lon", "long", "lng", "longitude", "lat", "latitude"];

#[derive(Debug, Default, Args)]
pub(super) struct DataOptions {
    /// The columns of the coordinates, unless they are x, y, z or x1, x2, ... or easting, northing
    #[arg(
        long,
        value_name = "COLUMN,...",
        value_delimiter = ',',
        help_heading = "Reading the table"
    )]
    coords: Vec<String>,
    /// The column of the time, unless it is t or time
    #[arg(long, value_name = "COLUMN", help_heading = "Reading the table")]
    time: Option<String>,
    /// Take no column as the time
    #[arg(long, conflicts_with = "time", help_heading = "Reading the table")]
    no_time: bool,
    /// One more way in which a missing value is written, such as -9999; repeat for each
    #[arg(
        long,
        value_name = "TEXT",
        allow_hyphen_values = true,
        help_heading = "Reading the table"
    )]
    missing: Vec<String>,
    #[command(flatten)]
    dialect: Dialect,
}

struct Columns {
    space: Vec<usize>,
    time: Option<usize>,
    value: Option<usize>,
}

impl DataOptions {
    /// The values in the column `value`, at distinct sites.
    pub(super) fn sample(&self, path: &Path, value: &str) -> Result<(Sample, Reading), Error> {
        self.read(path, Some(value))
    }

    /// Distinct sites.
    pub(super) fn sites(&self, path: &Path) -> Result<(Sites, Reading), Error> {
        let (sample, reading) = self.read(path, None)?;
        Ok((sample.sites, reading))
    }

    fn read(&self, path: &Path, value: Option<&str>) -> Result<(Sample, Reading), Error> {
        let given = self.coords.iter().chain(&self.time).map(|name| name.trim());
        let usual = AXES.into_iter().flatten().chain(TIMES).chain(DEGREES);
        let names: Vec<_> = given
            .chain(value)
            .chain(usual)
            .chain(["x1", "x2"])
            .collect();
        let sought = Sought {
            is_title: &|title| names.iter().any(|name| is_named(title, name)),
            separators: b",;\t| ",
        };
        let table = Table::read(path, &self.dialect, &sought)?;
        self.columns(&table, value)
            .and_then(|columns| self.gather(&table, &columns))
            .map_err(|error| error.within(path.display()))
    }

    fn columns(&self, table: &Table, value: Option<&str>) -> Result<Columns, Error> {
        let mut taken = Vec::new();
        let mut take = |name: &str, flag: &str| {
            let column = table.column(name.trim())?.ok_or_else(|| {
                table.lacks(
                    &format!("column {}", quoted(name)),
                    &format!("check {flag}"),
                )
            })?;
            if taken.contains(&column) {
                return Err(Error::new(format!(
                    "{flag}: the column {} is used twice",
                    quoted(name)
                )));
            }
            taken.push(column);
            Ok(column)
        };
        let value = value.map(|name| take(name, "--value")).transpose()?;
        let time = self.time.as_ref().map(|name| take(name, "--time"));
        let mut time = time.transpose()?;
        let space = self.coords.iter().map(|name| take(name, "--coords"));
        let mut space: Vec<_> = space.collect::<Result<_, _>>()?;
        let free = |name: &str| Ok(table.column(name)?.filter(|column| !taken.contains(column)));
        if space.is_empty() {
            space = usual_coordinates(table, &free)?;
        }
        if time.is_none() && !self.no_time {
            time = match (free(TIMES[0])?, free(TIMES[1])?) {
                (Some(_), Some(_)) => {
                    return Err(table
                        .fault("both `t` and `time` could be the time; give --time or --no-time"));
                }
                (short, long) => short.or(long),
            };
        }
        Ok(Columns { space, time, value })
    }

    fn gather(&self, table: &Table, columns: &Columns) -> Result<(Sample, Reading), Error> {
        let used = columns
            .space
            .iter()
            .chain(&columns.time)
            .chain(&columns.value);
        let used: Vec<_> = used.copied().collect();
        let numbers = Numbers::of(table, &used);
        let mut sites = Sites {
            dim: limits::dimension(columns.space.len() as u32)?,
            has_time: columns.time.is_some(),
            points: Vec::new(),
        };
        let (mut values, mut lines, mut missing) = (Vec::new(), Vec::new(), Vec::new());
        for row in &table.rows {
            let mut point = self
                .numbers_in(table, row, &used, &numbers)
                .map_err(|error| error.within(format!("line {}", row.line)))?;
            if point.len() < used.len() {
                missing.push(row.line);
                continue;
            }
            values.extend(columns.value.and_then(|_| point.pop()));
            sites.points.push(point);
            lines.push(row.line);
        }
        refuse_summary(table, &lines)?;
        let fewest = columns.value.map_or(1, |_| FEWEST_VALUES);
        if sites.len() < fewest {
            return Err(Error::new(format!(
                "too few points: {} with no missing value, of {} read; it takes at least {fewest}",
                sites.len(),
                table.rows.len()
            )));
        }
        if let Some((first, second)) = sites.repeated() {
            return Err(Error::new(format!(
                "lines {} and {} have the same location; keep one or average them, or name a further coordinate with --coords or --time",
                lines[first], lines[second]
            )));
        }
        let title = |&column: &usize| table.title(column).to_string();
        let mut reading = Reading {
            coordinates: columns.space.iter().map(title).collect(),
            time: columns.time.as_ref().map(title),
            value: columns.value.as_ref().map(title),
            rows: table.rows.len(),
            missing: missing.len(),
            missing_lines: missing.into_iter().take(MISSING_LINES_SHOWN).collect(),
            remarks: table.remarks.clone(),
        };
        if reading.coordinates.iter().any(|title| is_degrees(title)) {
            let remark = "Degrees are taken as plane coordinates, which distorts distances.";
            reading.remarks.push(remark.into());
        }
        if let Some((value, line)) = values
            .iter()
            .zip(&lines)
            .find(|(value, _)| PLACEHOLDERS.contains(value))
        {
            reading.remarks.push(format!(
                "The value {value} on line {line} is used; if it stands for no value, give --missing {value}."
            ));
        }
        Ok((Sample { sites, values }, reading))
    }

    /// The numbers in the columns `used`, but for those that are missing.
    fn numbers_in(
        &self,
        table: &Table,
        row: &Row,
        used: &[usize],
        numbers: &Numbers,
    ) -> Result<Vec<f64>, Error> {
        table.check_width(row, "a cell that has commas")?;
        let read = |&column: &usize| {
            let number = row.cell(column).map(|text| self.number(text, numbers))?;
            let place = || format!("column {}", quoted(table.title(column)));
            number.map_err(|error| error.within(place())).transpose()
        };
        used.iter().filter_map(read).collect()
    }

    fn number(&self, text: &str, numbers: &Numbers) -> Result<Option<f64>, Error> {
        if is_missing(text) || self.missing.iter().any(|word| word == text) {
            return Ok(None);
        }
        match numbers.float(text)? {
            Some(number) if self.missing.iter().any(|word| word.parse() == Ok(number)) => Ok(None),
            Some(number) => Ok(Some(number)),
            None => Err(Error::new(format!(
                "{} is not a finite number; if it stands for no value, give it to --missing",
                quoted(text)
            ))),
        }
    }
}

/// A row of totals would pass for one more point. `lines` are those of the points.
fn refuse_summary(table: &Table, lines: &[usize]) -> Result<(), Error> {
    let label = |row: &Row| {
        let text = row.filled().next()?.1.trim_end_matches(':');
        let is_summary = SUMMARIES.iter().any(|word| word.eq_ignore_ascii_case(text));
        is_summary.then(|| quoted(text))
    };
    // A label that the first row has too is a category.
    let closing = table
        .rows
        .iter()
        .rev()
        .take_while(|_| label(&table.rows[0]).is_none());
    let mut labelled = closing.map_while(|row| Some((row.line, label(row)?)));
    match labelled.find(|(line, _)| lines.binary_search(line).is_ok()) {
        Some((line, label)) => Err(Error::new(format!(
            "line {line}: {label} looks like a summary and not a point; delete the row or rename it"
        ))),
        None => Ok(()),
    }
}

fn is_degrees(title: &str) -> bool {
    DEGREES.iter().any(|name| is_named(title, name))
}

/// The one set of columns with the usual names. `free` finds a column that has no other use.
fn usual_coordinates(
    table: &Table,
    free: &dyn Fn(&str) -> Result<Option<usize>, Error>,
) -> Result<Vec<usize>, Error> {
    let mut sets: Vec<Vec<usize>> = Vec::new();
    for names in AXES {
        if free(names[0])?.is_some() {
            let columns = names.into_iter().filter_map(|name| free(name).transpose());
            sets.push(columns.collect::<Result<_, _>>()?);
        }
    }
    let numbered =
        (1..=limits::DIMENSION + 1).map_while(|axis| free(&format!("x{axis}")).transpose());
    sets.push(numbered.collect::<Result<_, _>>()?);
    sets.retain(|set| !set.is_empty());
    match &sets[..] {
        [only] => Ok(only.clone()),
        [first, second, ..] => Err(table.fault(format!(
            "both {} and {} could be the first coordinate; name the coordinates with --coords",
            quoted(table.title(first[0])),
            quoted(table.title(second[0]))
        ))),
        [] if table.header.filled().any(|(_, title)| is_degrees(title)) => Err(table.fault(
            "longitude and latitude are not Euclidean coordinates; project them first, or name them with --coords to take degrees as lengths",
        )),
        [] => Err(table.lacks("column x, x1 or easting", "name the coordinates with --coords")),
    }
}
