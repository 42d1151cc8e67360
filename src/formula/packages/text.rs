//! Writes formulas from the user's own numbers, with no more brackets than they need.

use crate::Error;
use crate::formula::{Expr, Scope};

/// How tightly a formula holds together, from loosest to tightest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Sum,
    Product,
    Power,
    Atom,
}

fn binding(text: &str) -> Binding {
    let mut depth = 0;
    let each = text.chars().map(|c| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        match c {
            '+' | '-' if depth == 0 => Binding::Sum,
            '*' | '/' if depth == 0 => Binding::Product,
            '^' if depth == 0 => Binding::Power,
            _ => Binding::Atom,
        }
    });
    each.min().unwrap_or(Binding::Atom)
}

/// `template`, with each `{name}` replaced by its value, or by the name if it has none.
pub(super) fn fill(template: &str, values: &[(&str, &str)]) -> String {
    let (mut filled, mut rest) = (String::new(), template);
    while let Some((before, (name, after))) = rest
        .split_once('{')
        .and_then(|(before, inside)| Some((before, inside.split_once('}')?)))
    {
        filled.push_str(before);
        let value = values.iter().find(|own| own.0 == name);
        let value = value.map_or(name, |own| own.1);
        let needed = match (filled.trim_end().chars().last(), after.chars().next()) {
            (Some('^'), _) | (_, Some('^')) => Binding::Atom,
            (Some('/'), _) => Binding::Power,
            (Some('*' | '-'), _) | (_, Some('*' | '/')) => Binding::Product,
            _ => Binding::Sum,
        };
        match binding(value) < needed {
            true => filled.extend(["(", value, ")"]),
            false => filled.push_str(value),
        }
        rest = after;
    }
    filled + rest
}

/// Whether a formula is a negated product, and that product or else the formula.
fn unsigned(text: &str) -> (bool, &str) {
    match text.strip_prefix('-') {
        Some(rest) if binding(rest) > Binding::Sum => (true, rest),
        _ => (false, text),
    }
}

pub(super) fn times(a: &str, b: &str) -> String {
    let ((a_negative, a), (b_negative, b)) = (unsigned(a), unsigned(b));
    let product = match (a, b) {
        ("1" | "1.0", other) | (other, "1" | "1.0") => other.into(),
        _ => fill("{a}*{b}", &[("a", a), ("b", b)]),
    };
    match a_negative == b_negative {
        true => product,
        false => fill("-{p}", &[("p", &product)]),
    }
}

pub(super) fn over(a: &str, b: &str) -> String {
    match (unsigned(a), b) {
        (_, "1" | "1.0") => a.into(),
        ((true, a), _) => fill("-{a}/{b}", &[("a", a), ("b", b)]),
        _ => fill("{a}/{b}", &[("a", a), ("b", b)]),
    }
}

pub(super) fn sum(terms: impl IntoIterator<Item = String>) -> String {
    let mut total = String::new();
    for term in terms {
        match term.strip_prefix('-') {
            _ if total.is_empty() => total = term,
            Some(rest) => total.extend([" - ", rest]),
            None => total.extend([" + ", &term]),
        }
    }
    if total.is_empty() { "0".into() } else { total }
}

/// The truth of a condition, where no parameter leaves it open.
fn truth(condition: &str) -> Option<bool> {
    Scope::default().condition(condition).ok()?.truth()
}

pub(super) fn holds(condition: &str, values: &[(&str, &str)]) -> bool {
    truth(&fill(condition, values)) == Some(true)
}

pub(super) fn fails(condition: &str, values: &[(&str, &str)]) -> bool {
    truth(&fill(condition, values)) == Some(false)
}

pub(super) fn equals(a: &str, b: &str) -> bool {
    holds("{a} = {b}", &[("a", a), ("b", b)])
}

/// `then` where the condition holds and `otherwise` elsewhere: one of them, if it is known which.
pub(super) fn choice(condition: &str, then: String, otherwise: String) -> String {
    match truth(condition) {
        Some(true) => then,
        Some(false) => otherwise,
        None => format!("if({condition}, {then}, {otherwise})"),
    }
}

/// The value of a formula where that is rational and shorter to write, and otherwise the formula.
pub(super) fn folded(text: String) -> String {
    let value = Expr::constant(&text).ok();
    let short = value.and_then(|value| Some(value.as_rational()?.to_string()));
    short.filter(|own| own.len() < text.len()).unwrap_or(text)
}

pub(super) fn too_long() -> Error {
    Error::new("written as a formula, the model is past the limit of 64 KiB")
}
