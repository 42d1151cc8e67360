//! Formulas, plots and certificates as HTML that needs no other file.

use std::fmt::Write;

use super::math::typeset;
use crate::report::markup::escaped;

/// A formula both typeset and as its text, of which the style shows one. Other code stays code.
pub(super) fn code(text: &str, room: f64) -> String {
    let code = format!("<code>{}</code>", escaped(text));
    let Some(formula) = typeset(text, room) else {
        return code;
    };
    let class = if formula.is_long { " long" } else { "" };
    let pieces = formula.pieces.join("</math><wbr><math>");
    format!("<span class=\"formula{class}\"><math>{pieces}</math>{code}</span>")
}

/// A plot of this program's own, as the `number`th of its page. Ids are shared by a whole page, so
/// they take that number. No text in a plot has a bare quote, so none is mistaken for an id.
pub(super) fn figure(svg: &str, number: usize) -> String {
    let svg = svg
        .replace(" id=\"", &format!(" id=\"plot-{number}-"))
        .replace("\"url(#", &format!("\"url(#plot-{number}-"));
    format!("<figure>\n{svg}</figure>\n")
}

/// The start of a link that saves `json`, which it holds itself.
pub(super) fn download(path: &str, json: &str) -> String {
    let name = escaped(&path.replace('/', "-"));
    let mut link = format!("<a download=\"{name}\" href=\"data:application/json,");
    for byte in json.bytes() {
        if byte.is_ascii_alphanumeric() || b"-._:,/*+()=".contains(&byte) {
            link.push(byte.into());
        } else {
            let _ = write!(link, "%{byte:02X}");
        }
    }
    link + "\">"
}
