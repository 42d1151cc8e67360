//! The one reader of tables. It takes CSV as people save it, and stops where it would have to guess.

mod bare;
mod header;
pub(super) mod number;

use std::borrow::Cow;
use std::path::Path;

use clap::Args;
use csv::{ReaderBuilder, StringRecord};
use encoding_rs::Encoding;

use super::decode::decode;
use super::{console, files};
use crate::{Error, limits};
pub(super) use header::{Sought, is_named};
use number::Mark;

// How a table is written, where the file itself does not tell.
#[derive(Clone, Debug, Default, Args)]
pub(super) struct Dialect {
    /// What stands between the cells: comma, semicolon, tab, space or one character
    #[arg(long, value_name = "SEPARATOR", value_parser = header::separator, help_heading = "Reading the table")]
    separator: Option<u8>,
    /// The decimal mark; the other of the two then groups thousands
    #[arg(
        long,
        value_name = "MARK",
        value_enum,
        help_heading = "Reading the table"
    )]
    decimal: Option<Mark>,
    /// The code page of a file that is not UTF-8 or UTF-16, such as windows-1250
    #[arg(long, value_name = "NAME", value_parser = encoding, help_heading = "Reading the table")]
    encoding: Option<&'static Encoding>,
}

fn encoding(label: &str) -> Result<&'static Encoding, Error> {
    Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| {
        Error::new("expected a name such as utf-8, windows-1250, macintosh or shift_jis")
    })
}

pub(super) struct Table {
    pub(super) header: Row,
    /// The rows under the header, but for empty ones and comments.
    pub(super) rows: Vec<Row>,
    /// The file has no header, and the titles are the columns' numbers or come from a comment.
    pub(super) is_bare: bool,
    /// What was assumed or passed over, for the user to see.
    pub(super) remarks: Vec<String>,
    separator: u8,
    decimal: Option<Mark>,
    /// Whether all rows have the same number of cells.
    is_even: bool,
}

pub(super) struct Row {
    pub(super) line: usize,
    cells: StringRecord,
}

impl Row {
    /// The text in a column, unless it is empty.
    pub(super) fn cell(&self, column: usize) -> Option<&str> {
        let text = self.cells.get(column).map(trim);
        text.filter(|text| !text.is_empty())
    }

    /// The cells that are not empty, each with its column.
    pub(super) fn filled(&self) -> impl DoubleEndedIterator<Item = (usize, &str)> {
        (0..self.cells.len()).filter_map(|column| Some((column, self.cell(column)?)))
    }

    fn width(&self) -> usize {
        self.filled().next_back().map_or(0, |(last, _)| last + 1)
    }

    /// A row that begins with `#1` or `#N/A` and fills its columns is data.
    fn is_comment(&self, columns: usize) -> bool {
        let first = self.cell(0).unwrap_or_default();
        let is_prose = first.starts_with("# ") && self.cells.len() != columns;
        is_prose || (first.starts_with('#') && self.width() == 1 && !number::is_missing(first))
    }
}

impl Table {
    pub(super) fn read(path: &Path, dialect: &Dialect, sought: &Sought) -> Result<Self, Error> {
        Self::open(path, dialect, sought, false)
    }

    /// As [`Self::read`], for a table that may have no header. Its columns are then titled 1, 2, ...
    pub(super) fn read_numbers(
        path: &Path,
        dialect: &Dialect,
        sought: &Sought,
    ) -> Result<Self, Error> {
        Self::open(path, dialect, sought, true)
    }

    fn open(
        path: &Path,
        dialect: &Dialect,
        sought: &Sought,
        may_be_bare: bool,
    ) -> Result<Self, Error> {
        let bytes = files::read_bytes(path)?;
        console::with_progress("reading", |_| {
            Self::parse(&bytes, dialect, sought, may_be_bare)
        })
        .map_err(|error| error.within(path.display()))
    }

    fn parse(
        bytes: &[u8],
        dialect: &Dialect,
        sought: &Sought,
        may_be_bare: bool,
    ) -> Result<Self, Error> {
        let decoded = decode(bytes, dialect.encoding, ", or give --encoding")?;
        let text = decoded.text.as_str();
        let remark = "The file is not UTF-8 and is read as windows-1252; --encoding names another code page.";
        let remark = decoded.is_assumed_1252.then(|| remark.into());
        if let Some(index) = text
            .lines()
            .position(|line| line.len() > limits::LINE_BYTES)
        {
            let message = format!("line {} is past the limit of 4 MiB", index + 1);
            return Err(Error::new(message));
        }
        let found = header::find(text, dialect.separator, sought)?;
        let bare = may_be_bare.then(|| bare::with_header(text, dialect.separator, &found, sought));
        let bare = bare.flatten();
        let is_bare = bare.is_some();
        let (text, found) = match bare {
            Some((text, header)) => (Cow::Owned(text), header),
            None => (Cow::Borrowed(text), found),
        };
        let mut table = Self {
            header: found.row,
            rows: Vec::new(),
            is_bare,
            remarks: Vec::from_iter(remark),
            separator: found.separator,
            decimal: dialect.decimal,
            is_even: true,
        };
        if found.has_title && is_bare {
            let first = table.header.line + 1;
            table.remarks.push(format!(
                "The numbers begin on line {first}; what stands above it is passed over."
            ));
        } else if found.has_title {
            table.remarks.push(format!(
                "The columns are named on line {}; what stands above it is passed over.",
                table.header.line
            ));
        }
        table.read_rows(&text[found.start..])?;
        Ok(table)
    }

    /// `text` begins with the header.
    fn read_rows(&mut self, text: &str) -> Result<(), Error> {
        let mut reader = reader(text, self.separator);
        let mut row = Row {
            line: 0,
            cells: StringRecord::new(),
        };
        let too_long = || Error::new("the table is past the limit of 1,000,000 rows");
        let mut records = 0;
        while next_record(&mut reader, self.separator, &mut row.cells)? {
            records += 1;
            // A spreadsheet may fill up its 2^20 rows with empty ones, which take time to read too.
            if records > 2 * limits::TABLE_ROWS {
                return Err(too_long());
            }
            if records == 1 || row.width() == 0 {
                continue;
            }
            // The reader's position is that of the empty lines before a record.
            let start = row.cells.position().unwrap_or(reader.position());
            let span = &text[start.byte() as usize..reader.position().byte() as usize];
            let source = span.trim_start_matches('\n');
            row.line = self.header.line + start.line() as usize - 1 + span.len() - source.len();
            if source.trim_end().contains('\n') && source.matches('"').count() % 2 == 1 {
                let message = "a double quote is opened and never closed";
                return Err(Error::new(message).within(format!("line {}", row.line)));
            }
            if row.is_comment(self.header.cells.len()) {
                continue;
            }
            if self.rows.is_empty() && self.lacks_title_for_row_names(text, source, &row) {
                let titles = std::iter::once("").chain(&self.header.cells);
                self.header.cells = titles.collect();
            }
            if self.rows.len() == limits::TABLE_ROWS {
                return Err(too_long());
            }
            let previous = self.rows.last().unwrap_or(&row);
            self.is_even &= previous.cells.len() == row.cells.len();
            self.rows.push(Row {
                line: row.line,
                cells: row.cells.iter().collect(),
            });
        }
        match self.rows.is_empty() {
            true => Err(Error::new("the table has no rows")),
            false => Ok(()),
        }
    }

    /// R's `write.table` quotes its titles, and numbers the rows in quotes under no title at all.
    fn lacks_title_for_row_names(&self, text: &str, source: &str, first: &Row) -> bool {
        text.starts_with('"')
            && source.starts_with('"')
            && first.width() == self.header.cells.len() + 1
            && first.cells[0].bytes().all(|byte| byte.is_ascii_digit())
    }

    /// Refuses a row whose cells may have slipped into other columns.
    pub(super) fn check_width(&self, row: &Row, advice: &str) -> Result<(), Error> {
        let (cells, columns) = (row.cells.len(), self.header.cells.len());
        // A stray comma may push no more than an empty cell over the edge.
        let may_be_padded = self.separator != b',' || self.is_even;
        let is_long = cells > columns && (row.width() > self.header.width() || !may_be_padded);
        // Between spaces an empty cell leaves no trace.
        let is_short = cells < columns && self.separator == b' ';
        let advice = match self.separator {
            _ if !is_long && !is_short => return Ok(()),
            b',' => format!("; put {advice} in double quotes"),
            _ => String::new(),
        };
        Err(Error::new(format!(
            "{cells} cells under {columns} columns{advice}"
        )))
    }

    /// The column with this title: as it is spelt, or else in any letter case, or else with a unit.
    pub(super) fn column(&self, name: &str) -> Result<Option<usize>, Error> {
        let lower = name.to_lowercase();
        let tests: [&dyn Fn(&str) -> bool; 3] = [
            &|title| title == name,
            &|title| title.to_lowercase() == lower,
            &|title| is_named(title, name),
        ];
        for test in tests {
            let mut found = self.header.filled().filter(|(_, title)| test(title));
            match (found.next(), found.next()) {
                (None, _) => {}
                (Some((column, _)), None) => return Ok(Some(column)),
                _ => return Err(self.fault(format!("the column `{name}` comes twice"))),
            }
        }
        Ok(None)
    }

    pub(super) fn title(&self, column: usize) -> &str {
        self.header.cell(column).unwrap_or_default()
    }

    /// An error in the header.
    pub(super) fn fault(&self, message: impl Into<String>) -> Error {
        Error::new(message).within(format!("line {}", self.header.line.max(1)))
    }

    /// An error for a column that is not there, with those that are.
    pub(super) fn lacks(&self, what: &str, advice: &str) -> Error {
        const SHOWN: usize = 12;
        let titles = self.header.filled().map(|(_, title)| quoted(title));
        let mut titles: Vec<_> = titles.take(SHOWN + 1).collect();
        if let Some(last) = titles.get_mut(SHOWN) {
            *last = "...".into();
        }
        self.fault(format!(
            "there is no {what} among {}; {advice}",
            titles.join(", ")
        ))
    }
}

/// A cell as a message shows it: short, and on one line.
pub(super) fn quoted(text: &str) -> String {
    const SHOWN: usize = 40;
    let visible = |c: char| if c.is_control() { ' ' } else { c };
    let start: String = text.chars().take(SHOWN).map(visible).collect();
    let rest = text.chars().nth(SHOWN).map_or("", |_| "...");
    format!("`{start}{rest}`")
}

fn trim(text: &str) -> &str {
    let text =
        text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}'));
    // After `, ` the quotes are left on a cell.
    let inner = text
        .strip_prefix('"')
        .and_then(|rest| rest.strip_suffix('"'));
    inner.filter(|inner| !inner.contains('"')).unwrap_or(text)
}

fn reader(text: &str, separator: u8) -> csv::Reader<&[u8]> {
    ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(separator)
        .from_reader(text.as_bytes())
}

fn next_record(
    reader: &mut csv::Reader<&[u8]>,
    separator: u8,
    cells: &mut StringRecord,
) -> Result<bool, Error> {
    let found = reader.read_record(cells);
    if separator == b' ' {
        let position = cells.position().cloned();
        *cells = cells.iter().filter(|cell| !cell.is_empty()).collect();
        cells.set_position(position);
    }
    found.map_err(|error| Error::new(error.to_string()))
}
