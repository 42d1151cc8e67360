//! A tree as text in the formula language, with the place that each part came from.

use std::collections::BTreeMap;
use std::ops::Range;

use super::rewrite::TOO_LONG;
use super::tree::{Head, Tree};
use crate::Error;
use crate::formula::syntax::{Ast, parse};
use crate::limits::FORMULA_BYTES;

/// The characters of a reading that a question shows.
const SHOWN: usize = 60;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Or,
    And,
    Compare,
    Sum,
    Product,
    Power,
    Atom,
}

#[derive(Default)]
struct Printed {
    /// Cut off soon after the limit on a formula's size.
    text: String,
    /// From the bytes of a part here to those that the user wrote.
    places: BTreeMap<(usize, usize), Range<usize>>,
}

/// The text of `tree`, and what the strict parser makes of it. That points into the user's text,
/// of which the formula takes the bytes `whole`.
pub(super) fn reparsed(tree: &Tree, whole: &Range<usize>) -> Result<(String, Ast), Error> {
    let printed = Printed::new(tree);
    if printed.text.len() > FORMULA_BYTES {
        return Err(Error::new(TOO_LONG));
    }
    let mut ast =
        parse(&printed.text).map_err(|error| error.within("written in the formula language"))?;
    printed.relocate(&mut ast, whole);
    Ok((printed.text, ast))
}

/// A tree as a message shows it.
pub(super) fn shown(tree: &Tree) -> String {
    let text = Printed::new(tree).text;
    match text.char_indices().nth(SHOWN) {
        Some((end, _)) => format!("`{}...`", &text[..end]),
        None => format!("`{text}`"),
    }
}

fn is_exponential(tree: &Tree) -> bool {
    matches!(tree.head, Head::Power) && tree.parts[0].name() == Some("e")
}

fn binding(tree: &Tree) -> Binding {
    match tree.head {
        Head::Or => Binding::Or,
        Head::And => Binding::And,
        Head::Compare(_) => Binding::Compare,
        Head::Sum(_) if tree.parts.len() > 1 => Binding::Sum,
        Head::Sum(_) | Head::Product(_) => Binding::Product,
        Head::Power if !is_exponential(tree) => Binding::Power,
        _ => Binding::Atom,
    }
}

fn starts_with_minus(tree: &Tree) -> bool {
    match &tree.head {
        Head::Sum(signs) => signs[0],
        Head::Product(_) => {
            binding(&tree.parts[0]) >= Binding::Product && starts_with_minus(&tree.parts[0])
        }
        _ => false,
    }
}

impl Printed {
    fn new(tree: &Tree) -> Self {
        let mut printed = Self::default();
        printed.part(tree, Binding::Or);
        printed
    }

    /// Makes `ast`, which was parsed from this text, point into the user's. A part that the user
    /// did not write takes the place of what is `around` it.
    fn relocate(&self, ast: &mut Ast, around: &Range<usize>) {
        let place = self.places.get(&(ast.span.start, ast.span.end));
        let place = place.unwrap_or(around).clone();
        for part in ast.parts_mut() {
            self.relocate(part, &place);
        }
        ast.span = place;
    }

    /// Writes `tree`, in brackets if it binds less tightly than `least`.
    fn part(&mut self, tree: &Tree, least: Binding) {
        if self.text.len() > FORMULA_BYTES {
            return;
        }
        let (start, is_bracketed) = (self.text.len(), binding(tree) < least);
        self.text += if is_bracketed { "(" } else { "" };
        self.node(tree);
        self.text += if is_bracketed { ")" } else { "" };
        self.places
            .insert((start, self.text.len()), tree.span.clone());
    }

    /// Writes `tree` after `sign`, which a second sign may not follow.
    fn after(&mut self, sign: &str, tree: &Tree, least: Binding) {
        self.text += sign;
        let has_two_signs = !sign.is_empty() && starts_with_minus(tree);
        self.part(tree, if has_two_signs { Binding::Power } else { least });
    }

    fn joined(&mut self, parts: &[Tree], between: &str, least: Binding) {
        for (index, part) in parts.iter().enumerate() {
            self.text += if index == 0 { "" } else { between };
            self.part(part, least);
        }
    }

    fn call(&mut self, name: &str, args: &[Tree]) {
        self.text += name;
        self.text += "(";
        self.joined(args, ", ", Binding::Or);
        self.text += ")";
    }

    fn node(&mut self, tree: &Tree) {
        let parts = &tree.parts[..];
        match &tree.head {
            Head::Number(text) | Head::Name(text) => self.text += text,
            Head::Call(name) => self.call(name, parts),
            Head::Foreign(callee) => self.call(&callee.name, parts),
            Head::List(_) => self.call("", parts),
            Head::Power if is_exponential(tree) => self.call("exp", &parts[1..]),
            Head::Power => self.joined(parts, "^", Binding::Atom),
            Head::And => self.joined(parts, " and ", Binding::Compare),
            Head::Or => self.joined(parts, " or ", Binding::And),
            Head::Sum(signs) => {
                for (index, term) in parts.iter().enumerate() {
                    let sign = [["", "-"], [" + ", " - "]][index.min(1)][usize::from(signs[index])];
                    self.after(sign, term, Binding::Product);
                }
            }
            Head::Product(divides) => {
                for (index, factor) in parts.iter().enumerate() {
                    match (index, divides[index]) {
                        (0, _) => self.part(factor, Binding::Product),
                        (_, false) => self.after("*", factor, Binding::Product),
                        (_, true) => self.after("/", factor, Binding::Power),
                    }
                }
            }
            Head::Compare(relations) => {
                self.part(&parts[0], Binding::Sum);
                for (relation, operand) in relations.iter().zip(&parts[1..]) {
                    self.text += &format!(" {} ", relation.token());
                    self.part(operand, Binding::Sum);
                }
            }
        }
    }
}
