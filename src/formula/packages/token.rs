//! The words of R and Python. Any text splits into them, so that a call can be looked for in it.

use std::ops::Range;

use crate::formula::Axis;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Lexeme {
    Number,
    /// With its qualifiers: `gs.Cubic`, `gstat::vgm`, `add.to`.
    Name,
    Quoted,
    /// An operator, a bracket or any other character.
    Mark,
}

#[derive(Clone, Debug)]
pub(super) struct Token<'a> {
    pub(super) lexeme: Lexeme,
    /// Without its quotes, and with typographic operators in ASCII.
    pub(super) text: &'a str,
    pub(super) span: Range<usize>,
}

impl Token<'_> {
    pub(super) fn is(&self, mark: &str) -> bool {
        self.lexeme == Lexeme::Mark && self.text == mark
    }

    /// Whether this may stand for the distance or another part of the lag.
    pub(super) fn is_lag(&self) -> bool {
        let name = self.text.to_ascii_lowercase();
        self.lexeme == Lexeme::Name && (name == "h" || name == "x" || Axis::named(&name).is_some())
    }
}

pub(super) fn is_quote(c: char) -> bool {
    "\"'“”„‘’‚".contains(c)
}

const SPELLINGS: [(&str, &str); 8] = [
    ("<-", "<-"),
    ("**", "^"),
    ("−", "-"),
    ("–", "-"),
    ("×", "*"),
    ("·", "*"),
    ("←", "<-"),
    (">>>", ">"),
];

pub(super) fn split(text: &str) -> Vec<Token<'_>> {
    let (mut tokens, mut at) = (Vec::new(), 0);
    while let Some(first) = text[at..].chars().next() {
        let rest = &text[at..];
        // A backslash at the end of a line joins it to the next in Python.
        let joins = first == '\\' && rest[1..].starts_with(['\r', '\n']);
        if first.is_whitespace() || first == '\u{feff}' || joins {
            at += first.len_utf8();
        } else if first == '#' {
            at += rest.find(['\r', '\n']).unwrap_or(rest.len());
        } else {
            let (lexeme, word, length) = word(rest, first);
            tokens.push(Token {
                lexeme,
                text: word,
                span: at..at + length,
            });
            at += length;
        }
    }
    tokens
}

/// The first word of `rest`, and the bytes that it takes.
fn word(rest: &str, first: char) -> (Lexeme, &str, usize) {
    let run = |from: usize, test: fn(char) -> bool| {
        from + rest[from..].find(|c| !test(c)).unwrap_or(rest.len() - from)
    };
    let is_digit_at = |at: usize| rest[at..].starts_with(|c: char| c.is_ascii_digit());
    let width = first.len_utf8();
    if is_digit_at(0) || (first == '.' && is_digit_at(1)) {
        let mut end = run(0, |c| c.is_ascii_digit() || c == '.' || c == '_');
        if rest[end..].starts_with(['e', 'E']) {
            let digits = end + 1 + usize::from(rest[end + 1..].starts_with(['+', '-']));
            if is_digit_at(digits) {
                end = run(digits, |c| c.is_ascii_digit());
            }
        }
        // R marks an integer with an L.
        let length = end + usize::from(rest[end..].starts_with('L'));
        return (Lexeme::Number, &rest[..end], length);
    }
    if first.is_ascii_alphabetic() || first == '_' {
        let is_part = |c: char| c.is_ascii_alphanumeric() || c == '_' || c == '.';
        let mut end = run(0, is_part);
        if rest[end..].starts_with("::") {
            end = run(run(end, |c| c == ':'), is_part);
        }
        return (Lexeme::Name, &rest[..end], end);
    }
    // No string in these calls holds more than a word, so a stray quote swallows nothing.
    let end = if is_quote(first) {
        run(width, |c| c.is_alphanumeric() || " ._".contains(c))
    } else {
        width
    };
    match rest[end..].chars().next() {
        Some(last) if is_quote(first) && is_quote(last) => {
            (Lexeme::Quoted, &rest[width..end], end + last.len_utf8())
        }
        _ => match SPELLINGS.iter().find(|(own, _)| rest.starts_with(own)) {
            Some((own, plain)) => (Lexeme::Mark, plain, own.len()),
            None => (Lexeme::Mark, &rest[..width], width),
        },
    }
}
