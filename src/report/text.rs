//! The layout of text for a terminal.

use std::io::{self, Write};

use crate::Formula;

/// `text` on one line, without the control characters that a terminal would obey.
pub(crate) fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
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
            std::mem::take(&mut label),
            printable(line.as_ref())
        )
    })
}

pub(super) fn alias_note(formula: &Formula) -> Option<String> {
    formula
        .distance_alias()
        .map(|alias| format!("`{alias}` is read as the distance r"))
}
