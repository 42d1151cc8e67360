//! Text that stays text in HTML and SVG.

use super::printable;

/// `text` for HTML or XML, between tags or in an attribute with double quotes.
pub(super) fn escaped(text: &str) -> String {
    let mut markup = String::with_capacity(text.len());
    for c in printable(text).chars() {
        match c {
            '&' => markup.push_str("&amp;"),
            '<' => markup.push_str("&lt;"),
            '>' => markup.push_str("&gt;"),
            '"' => markup.push_str("&quot;"),
            // XML has no place for these two.
            '\u{fffe}' | '\u{ffff}' => markup.push(' '),
            _ => markup.push(c),
        }
    }
    markup
}
