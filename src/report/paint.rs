//! Colour for the words that carry a verdict. Text is plain unless it is written within [`coloured`].

use std::cell::Cell;
use std::fmt;

use anstyle::AnsiColor;

thread_local! {
    static IS_ON: Cell<bool> = const { Cell::new(false) };
}

/// Runs `write`, in which words are painted if `is_on`.
pub(crate) fn coloured<T>(is_on: bool, write: impl FnOnce() -> T) -> T {
    let outer = IS_ON.replace(is_on);
    let result = write();
    IS_ON.set(outer);
    result
}

/// A word of this program's own, never of a user's, in the colour of what it says. It can be padded.
pub(crate) struct Painted<'a>(pub(crate) &'a str);

impl Painted<'_> {
    fn colour(&self) -> Option<AnsiColor> {
        match self.0 {
            "valid" | "proved" | "holds" | "match" => Some(AnsiColor::Green),
            "checked" => Some(AnsiColor::Cyan),
            "invalid" | "mismatch" | "refuted" | "rejected" | "fails" | "error" | "bad input"
            | "UNEXPECTED" => Some(AnsiColor::Red),
            "vacuous" | "inexact" | "unreproduced" => Some(AnsiColor::Magenta),
            "undecided" => Some(AnsiColor::Yellow),
            _ => None,
        }
    }
}

impl fmt::Display for Painted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(colour) = self.colour().filter(|_| IS_ON.get()) else {
            return f.pad(self.0);
        };
        let style = colour.on_default().bold();
        let padding = f.width().unwrap_or(0).saturating_sub(self.0.len());
        write!(f, "{style}{}{style:#}{:padding$}", self.0, "")
    }
}

/// A headline with the verdicts before its first colon painted. What follows that is a user's.
pub(super) fn headline(line: &str) -> String {
    let (own, rest) = line.split_at(line.find(':').unwrap_or(line.len()));
    let paint = |piece: &str| {
        let word = piece.trim_end_matches([' ', ',']);
        format!("{}{}", Painted(word), &piece[word.len()..])
    };
    own.split_inclusive(' ').map(paint).collect::<String>() + rest
}
