//! Tables of numbers that have no header, or one that is only a comment.

use super::header::Header;
use super::number::{is_missing, is_number};
use super::{Row, Sought, trim};

/// A comma comes last, since it may be the decimal mark.
const SEPARATORS: [u8; 5] = *b";\t| ,";

/// The text with a header in place of its opening comments and titles, if it goes on with a row of
/// numbers. `found` gives the titles if it is such a comment and fits; otherwise columns are numbered.
pub(super) fn with_header(
    text: &str,
    given: Option<u8>,
    found: &Header,
    sought: &Sought,
) -> Option<(String, Header)> {
    let is_prose = |line: &str| {
        let mut cells = line
            .split(|c| SEPARATORS.map(char::from).contains(&c))
            .map(trim);
        let is_worded = line
            .trim_start_matches('"')
            .starts_with(char::is_alphabetic);
        is_worded && cells.next().is_some_and(|word| !is_value(word))
    };
    let is_preamble = |line: &&str| is_comment(line) || is_prose(line);
    let preamble: Vec<&str> = text.split_inclusive('\n').take_while(is_preamble).collect();
    let body = &text[preamble.iter().map(|line| line.len()).sum()..];
    let separators = given.as_ref().map_or(&SEPARATORS[..], std::slice::from_ref);
    let mut lines = body.lines();
    let first = lines.next()?;
    let (separator, numbers) = separators.iter().find_map(|&separator| {
        let numbers = cells(first, separator);
        let is_row = numbers.len() > 1 && numbers.iter().all(|cell| is_value(cell));
        is_row.then_some((separator, numbers))
    })?;
    let titles: Vec<&str> = found.row.filled().map(|(_, title)| title).collect();
    let has_title = !preamble.iter().all(|line| is_comment(line));
    let is_found_above = found.row.line <= preamble.len();
    let splits_alike = |line: &&str| is_prose(line) && cells(line, separator).len() > 1;
    let are_known = is_found_above && titles.iter().all(|title| (sought.is_title)(title));
    if has_title && (are_known || preamble.iter().any(splits_alike)) {
        return None;
    }
    if is_from_pandas(
        &numbers,
        &cells(lines.next().unwrap_or_default(), separator),
    ) {
        return None;
    }
    let is_named = is_found_above
        && !has_title
        && titles.len() == numbers.len()
        && titles.iter().any(|title| (sought.is_title)(title));
    let title = |k: usize| match is_named {
        true => titles[k].trim_start_matches(['#', '%', ' ']).to_string(),
        false => (k + 1).to_string(),
    };
    let header = Header {
        row: Row {
            line: preamble.len(),
            cells: (0..numbers.len()).map(title).collect(),
        },
        separator,
        start: 0,
        has_title,
    };
    Some((format!("header\n{body}"), header))
}

/// In `0, 1` the comma is no decimal mark.
fn is_value(cell: &str) -> bool {
    !cell.ends_with(',') && (is_number(cell) || is_missing(cell))
}

/// A spreadsheet's `#N/A` or `#DIV/0!` begins no comment.
fn is_comment(line: &str) -> bool {
    let first = line.split([',', ';', '\t']).next().unwrap_or_default();
    let is_cell = is_missing(first) || (first.ends_with('!') && !first.contains(' '));
    line.trim().is_empty() || (line.starts_with(['#', '%']) && !is_cell)
}

fn cells(line: &str, separator: u8) -> Vec<&str> {
    let line = line.trim_end().trim_end_matches(char::from(separator));
    let cells = line.split(char::from(separator)).map(trim);
    (cells.filter(|cell| separator != b' ' || !cell.is_empty())).collect()
}

/// pandas numbers untitled columns from 0, and writes a point in each float.
fn is_from_pandas(first: &[&str], second: &[&str]) -> bool {
    let counts = (first.iter().enumerate()).all(|(k, cell)| *cell == k.to_string());
    let repeats = second.first().is_some_and(|cell| cell.parse() == Ok(0.0));
    counts && (repeats || second.iter().any(|cell| cell.ends_with(".0")))
}
