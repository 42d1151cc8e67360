//! The error for bad input: a cause and, where there is one, a place.

use std::fmt;
use std::ops::Range;

/// Characters of source shown on each side of the place.
const CONTEXT: usize = 36;

/// Input that cannot be used. It is never a verdict.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Error {
    message: String,
    excerpt: Option<String>,
}

/// A key or a file's name that a message quotes must not start a line that could pass for a result.
fn one_line(message: String) -> String {
    message.replace('\n', " ")
}

impl Error {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self {
            message: one_line(message.into()),
            excerpt: None,
        }
    }

    /// An error that points at the bytes `span` of `source`.
    pub(crate) fn at(message: impl fmt::Display, source: &str, span: Range<usize>) -> Self {
        let visible = |text: &str| -> Vec<char> {
            text.chars()
                .map(|c| if c.is_control() { ' ' } else { c })
                .collect()
        };
        let before = visible(&source[..span.start]);
        let after = visible(&source[span.start..]);
        let marked = source[span].chars().count().clamp(1, CONTEXT);
        let skipped = before.len().saturating_sub(CONTEXT);
        let mut line = String::from(if skipped > 0 { "..." } else { "" });
        line.extend(&before[skipped..]);
        let indent = " ".repeat(line.chars().count());
        line.extend(after.iter().take(marked + CONTEXT));
        if after.len() > marked + CONTEXT {
            line.push_str("...");
        }
        Self {
            message: one_line(format!("{message} (column {})", before.len() + 1)),
            excerpt: Some(format!("  {line}\n  {indent}{}", "^".repeat(marked))),
        }
    }

    /// The same error, said to lie within `place`: a file, a key, a flag.
    pub(crate) fn within(mut self, place: impl fmt::Display) -> Self {
        self.message = one_line(format!("{place}: {}", self.message));
        self
    }

    /// For an error of syntax in a `line` of TOML or JSON: the likelier cause, where a word processor
    /// has put its own characters outside the quotes.
    pub(crate) fn or_lookalike(self, line: &str) -> Self {
        let (mut quote, mut is_escaped) = (None, false);
        for c in line.chars() {
            let what = match (quote, c) {
                (None, '#') => break,
                (None, '“' | '”' | '„' | '‘' | '’' | '«' | '»') => {
                    "a curly quote; write a straight one, \""
                }
                (None, '−' | '–' | '—') => "a dash; write a plain minus, -",
                (None, '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}' | '\u{ad}') => {
                    "an invisible character; delete it"
                }
                (None, _) if c.is_whitespace() && !c.is_ascii() => {
                    "a no-break or other special space; write a plain one"
                }
                _ => {
                    match quote {
                        None if matches!(c, '"' | '\'') => quote = Some(c),
                        Some(open) if open == c && !is_escaped => quote = None,
                        _ => {}
                    }
                    is_escaped = quote == Some('"') && c == '\\' && !is_escaped;
                    continue;
                }
            };
            return Self::new(format!("U+{:04X} is {what}", u32::from(c)));
        }
        match quote.is_some() && line.contains(['”', '’', '“']) {
            true => Self::new("a curly quote cannot close a text; write a straight one"),
            false => self,
        }
    }

    /// The cause and the place on one line, without the excerpt that `Display` adds.
    pub fn message(&self) -> &str {
        &self.message
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)?;
        self.excerpt
            .iter()
            .try_for_each(|excerpt| write!(f, "\n{excerpt}"))
    }
}

impl std::error::Error for Error {}
