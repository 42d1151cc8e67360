//! Finds the line that names the columns, and with it the separator.

use std::cmp::Reverse;

use csv::StringRecord;

use super::{Row, next_record, reader, trim};
use crate::Error;

/// The header is among this many lines, counted from the first that is not empty.
const SEARCHED_LINES: usize = 200;
/// It begins within this many bytes, and is no longer.
const HEADER_BYTES: usize = 256 * 1024;

/// What a header is known by.
pub(in crate::cli) struct Sought<'a> {
    pub(in crate::cli) is_title: &'a dyn Fn(&str) -> bool,
    /// The separators to try, the likeliest first.
    pub(in crate::cli) separators: &'a [u8],
}

pub(super) struct Header {
    pub(super) row: Row,
    pub(super) separator: u8,
    /// Its offset in the text.
    pub(super) start: usize,
    /// Whether there is text above it.
    pub(super) has_title: bool,
}

/// The line with the most titles that are sought. If none has any, the first line.
pub(super) fn find(text: &str, given: Option<u8>, sought: &Sought) -> Result<Header, Error> {
    let blank = text.len() - text.trim_start_matches('\n').len();
    let (mut start, mut declared, mut has_title) = (blank, None, false);
    let mut best = None;
    let lines = text[blank..].split_inclusive('\n').take(SEARCHED_LINES);
    for (index, line) in lines.enumerate() {
        if start - blank > HEADER_BYTES {
            break;
        }
        let offset = start;
        start += line.len();
        if let Some(separator) = declaration(line).filter(|_| !has_title) {
            declared = Some(separator);
            continue;
        }
        if line
            .chars()
            .all(|c| c.is_whitespace() || ",;\"".contains(c))
        {
            continue;
        }
        // NumPy writes its header as a comment.
        let comment = line.len() - line.trim_start_matches(['#', ' ']).len();
        let is_comment = line.starts_with('#');
        let offset = offset + if line.starts_with("# ") { comment } else { 0 };
        let fixed = given.or(declared);
        let separators = fixed
            .as_ref()
            .map_or(sought.separators, std::slice::from_ref);
        for &separator in separators {
            let row = first_row(&text[offset..], separator, blank + index + 1)?;
            let known = row.filled().filter(|(_, title)| (sought.is_title)(title));
            let known = known.count();
            let width = if known > 0 || !has_title {
                row.filled().count()
            } else {
                0
            };
            let is_first = known == 0 && !has_title;
            let rank = (
                known,
                is_first,
                !is_comment,
                separator != b' ' && width > 1,
                width,
                Reverse(index),
            );
            if best.as_ref().is_none_or(|(highest, _)| rank > *highest) {
                let header = Header {
                    row,
                    separator,
                    start: offset,
                    has_title,
                };
                best = Some((rank, header));
            }
        }
        has_title = true;
    }
    let header = best.map(|(_, header)| header);
    header.ok_or_else(|| Error::new("the file is empty"))
}

fn first_row(text: &str, separator: u8, line: usize) -> Result<Row, Error> {
    // A quote that is never closed must not make each trial read the whole file.
    let end = (0..=HEADER_BYTES).rfind(|&end| text.is_char_boundary(end.min(text.len())));
    let text = &text[..end.unwrap_or(0).min(text.len())];
    let mut cells = StringRecord::new();
    next_record(&mut reader(text, separator), separator, &mut cells)?;
    Ok(Row { line, cells })
}

/// Excel's `sep=;`.
fn declaration(line: &str) -> Option<u8> {
    let (key, rest) = line.trim_start_matches('"').split_once('=')?;
    let first = rest.bytes().next().filter(|&byte| can_separate(byte));
    first.filter(|_| key.eq_ignore_ascii_case("sep"))
}

fn can_separate(byte: u8) -> bool {
    matches!(byte, b'\t' | b' ') || (byte.is_ascii_punctuation() && byte != b'"')
}

pub(super) fn separator(text: &str) -> Result<u8, Error> {
    match (text, text.as_bytes()) {
        ("comma", _) => Ok(b','),
        ("semicolon", _) => Ok(b';'),
        ("tab" | "\\t", _) => Ok(b'\t'),
        ("space", _) => Ok(b' '),
        (_, &[byte]) if can_separate(byte) => Ok(byte),
        _ => Err(Error::new(
            "expected comma, semicolon, tab, space or one character such as |",
        )),
    }
}

/// Whether a title is `name`, in any letter case and with or without a unit, as in `X (km)`.
pub(in crate::cli) fn is_named(title: &str, name: &str) -> bool {
    let bare = title.split_once(['(', '[']).map(|(bare, _)| trim(bare));
    let bare = bare.filter(|_| title.ends_with([')', ']']));
    let letters = |text| {
        str::chars(text)
            .flat_map(char::to_lowercase)
            .map(plain_space)
    };
    [Some(title), bare]
        .into_iter()
        .flatten()
        .any(|title| letters(title).eq(letters(name)))
}

fn plain_space(c: char) -> char {
    if c.is_whitespace() { ' ' } else { c }
}
