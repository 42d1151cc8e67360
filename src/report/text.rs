//! The layout of text for a terminal.

use std::io::{self, Write};

use super::Painted;
use crate::Formula;

/// `text` on one line, without the control characters that a terminal would obey.
pub(crate) fn printable(text: &str) -> String {
    text.replace(is_obeyed, " ")
}

/// Whether a terminal may take this as an order: to move, to change colour, or to reverse the text.
pub(crate) fn is_obeyed(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Escapes what JSON allows in a string, but a terminal would obey. It is given whole characters.
pub(super) struct JsonEscaper<'a>(pub(super) &'a mut dyn Write);

impl Write for JsonEscaper<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if bytes.is_ascii() {
            return self.0.write(bytes);
        }
        for c in String::from_utf8_lossy(bytes).chars() {
            match is_obeyed(c) {
                true => write!(self.0, "\\u{:04x}", u32::from(c))?,
                false => write!(self.0, "{c}")?,
            }
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

/// Writes `lines` beside a label, or nothing if there are none.
pub(super) fn paragraph(
    out: &mut dyn Write,
    mut label: &str,
    lines: impl IntoIterator<Item = impl AsRef<str>>,
) -> io::Result<()> {
    lines.into_iter().try_for_each(|line| {
        writeln!(
            out,
            "  {:10}{}",
            Painted(std::mem::take(&mut label)),
            printable(line.as_ref())
        )
    })
}

/// How the formula was read, for a result in dimension `dim`.
pub(super) fn reading_notes(formula: &Formula, dim: Option<u32>) -> Vec<String> {
    let clean = formula.read_as().map(|clean| format!("read as {clean}"));
    let alias = formula.distance_alias();
    (clean.into_iter().chain(formula.notes().iter().cloned()))
        .chain(alias.map(|alias| format!("`{alias}` is read as the distance r")))
        .chain(dim.and_then(|dim| formula.dimension_note(dim)))
        .collect()
}
