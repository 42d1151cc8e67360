//! The values of arguments, the errors that point at them, and the notes on a translation.

use std::fmt::Display;
use std::ops::Range;

use super::call::{Argument, Kind, Node};
use super::text;
use crate::Error;
use crate::formula::{Axis, Scope};

/// Functions of one number in R, NumPy and Python's `math`.
const FUNCTIONS: [(&[&str], &str); 12] = [
    (&["sqrt"], "sqrt({x})"),
    (&["exp"], "exp({x})"),
    (&["log"], "log({x})"),
    (&["log10"], "log({x})/log(10)"),
    (&["abs"], "abs({x})"),
    (&["sin"], "sin({x})"),
    (&["cos"], "cos({x})"),
    (&["tan"], "tan({x})"),
    (&["atan", "arctan"], "atan({x})"),
    (&["gamma"], "gamma({x})"),
    (&["deg2rad", "radians"], "{x}*pi/180"),
    (&["float", "float64", "c"], "{x}"),
];

pub(super) struct Reader<'a> {
    text: &'a str,
    notes: Vec<String>,
    /// The parameters that stand for values which the text leaves open.
    invented: Vec<String>,
}

impl<'a> Reader<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self {
            text,
            notes: Vec::new(),
            invented: Vec::new(),
        }
    }

    pub(super) fn note(&mut self, note: impl Into<String>) {
        let note = note.into();
        if !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }

    pub(super) fn into_notes(mut self) -> Vec<String> {
        if !self.invented.is_empty() {
            let names = self.invented.join(", ");
            self.note(format!(
                "each value that is left open is a parameter: {names}"
            ));
        }
        self.notes
    }

    pub(super) fn error(&self, message: impl Display, node: &Node) -> Error {
        self.error_at(message, &node.span)
    }

    pub(super) fn error_at(&self, message: impl Display, span: &Range<usize>) -> Error {
        Error::at(message, self.text, span.clone())
    }

    /// A new parameter, named after the argument that it stands for.
    pub(super) fn parameter(&mut self, argument: &str) -> String {
        // A word before `=` is a keyword; anywhere else it may be the user's own parameter.
        let is_in_text = |name: &str| {
            let is_word = |c: char| c.is_ascii_alphanumeric() || c == '_';
            self.text.match_indices(name).any(|(at, _)| {
                let after = &self.text[at + name.len()..];
                !self.text[..at].ends_with(is_word)
                    && !after.starts_with(is_word)
                    && !after.trim_start().starts_with('=')
            })
        };
        let earlier = self.invented.iter().filter(|own| own.starts_with(argument));
        let mut index = earlier.count() + 1;
        let name = loop {
            let name = match index {
                1 => argument.into(),
                _ => format!("{argument}{index}"),
            };
            if !self.invented.contains(&name) && !is_in_text(&name) {
                break name;
            }
            index += 1;
        };
        self.invented.push(name.clone());
        name
    }

    /// A real number, which may hold parameters, in the formula language.
    pub(super) fn number(&self, node: &Node) -> Result<String, Error> {
        self.checked(self.written(node, false)?, node)
    }

    /// As [`Self::number`], for an order or exponent, which may depend on the dimension `d`.
    pub(super) fn order(&self, node: &Node) -> Result<String, Error> {
        self.checked(self.written(node, true)?, node)
    }

    /// A number, or each of a list.
    pub(super) fn numbers(&self, node: &Node) -> Result<Vec<String>, Error> {
        let each = |items: Vec<&Node>| items.into_iter().map(|item| self.number(item)).collect();
        match &node.kind {
            Kind::List(items) if items.is_empty() => Err(self.error("this list is empty", node)),
            Kind::List(items) => each(items.iter().collect()),
            Kind::Call(name, items) if name == "c" => {
                each(items.iter().map(|item| &item.value).collect())
            }
            Kind::Call(name, items) => match (unqualified(name), &items[..]) {
                ("array" | "asarray", [only]) => self.numbers(&only.value),
                ("deg2rad" | "radians", [only]) => {
                    let degrees = self.numbers(&only.value)?;
                    Ok(degrees.iter().map(|x| text::times(x, "pi/180")).collect())
                }
                _ => each(vec![node]),
            },
            _ => each(vec![node]),
        }
    }

    fn checked(&self, number: String, node: &Node) -> Result<String, Error> {
        match Scope::default().expr(&number) {
            Ok(value) if value.is_constant() && !value.is_real() && value.sign().is_none() => {
                Err(self.error("expected a real number", node))
            }
            Ok(_) => Ok(number),
            Err(error) => {
                let cause = error.message().split(" (column").next().unwrap_or_default();
                Err(self.error(cause, node))
            }
        }
    }

    fn written(&self, node: &Node, has_dim: bool) -> Result<String, Error> {
        let part = |node| self.written(node, has_dim);
        match &node.kind {
            Kind::Number(digits) if digits.matches('.').count() < 2 => Ok(digits.clone()),
            Kind::Name(name) => self.name(name, has_dim, node),
            Kind::Sum(terms) => {
                let signed = |(minus, term): &(bool, Node)| {
                    let term = self.written(term, has_dim)?;
                    Ok(text::times(if *minus { "-1" } else { "1" }, &term))
                };
                let terms: Result<Vec<_>, Error> = terms.iter().map(signed).collect();
                terms.map(text::sum)
            }
            Kind::Product(factors) => {
                (factors.iter()).try_fold("1".to_string(), |product, (divides, factor)| {
                    let combine = if *divides { text::over } else { text::times };
                    Ok(combine(&product, &part(factor)?))
                })
            }
            Kind::Power(base, exponent) => {
                let (base, exponent) = (part(base)?, part(exponent)?);
                Ok(text::fill("{a}^{b}", &[("a", &base), ("b", &exponent)]))
            }
            Kind::Call(name, arguments) => {
                let known = (FUNCTIONS.iter()).find(|own| own.0.contains(&unqualified(name)));
                match (known, &arguments[..]) {
                    (Some((_, template)), [Argument { name: None, value }]) => {
                        Ok(text::fill(template, &[("x", &part(value)?)]))
                    }
                    _ => Err(self.error("expected one number; write the value of this call", node)),
                }
            }
            _ => Err(self.error("expected one number, or the name of a parameter", node)),
        }
    }

    fn name(&self, name: &str, has_dim: bool, node: &Node) -> Result<String, Error> {
        let taken = |meaning: &str| {
            let why = format!("`{name}` is {meaning} in a formula; write a number or another name");
            Err(self.error(why, node))
        };
        match (name, unqualified(name)) {
            ("e" | "i", _) => taken("a constant"),
            (_, constant @ ("pi" | "e")) => Ok(constant.into()),
            ("d", _) if !has_dim => taken("the dimension"),
            ("w", _) => taken("the frequency"),
            ("r", _) => taken("the distance"),
            _ if Axis::named(name).is_some() => taken("a part of the lag"),
            (_, "NA" | "NA_real_" | "NULL" | "NaN" | "nan" | "Inf" | "inf" | "None")
            | (_, "TRUE" | "FALSE" | "True" | "False" | "and" | "or") => {
                Err(self.error(format!("expected a finite number, not `{name}`"), node))
            }
            _ if name.contains(['.', ':']) => {
                let why = "write a number, or a parameter's name of letters, digits and `_`";
                Err(self.error(why, node))
            }
            _ => Ok(name.into()),
        }
    }
}

/// A name without the module of NumPy or `math`.
fn unqualified(name: &str) -> &str {
    let modules = ["np.", "numpy.", "math."].into_iter();
    let mut bare = modules.filter_map(|module| name.strip_prefix(module));
    bare.next().unwrap_or(name)
}

/// The known name that `word` is most likely a slip for.
pub(super) fn nearest<'k>(word: &str, known: &[&'k str]) -> Option<&'k str> {
    let word = word.to_ascii_lowercase();
    let likeness = |name: &str| match name.to_ascii_lowercase() {
        name if name == word => 2.0,
        name if name.len() > 2 && word.starts_with(&name) => 1.0,
        name if word.len() > 2 && name.starts_with(&word) => 1.0,
        name => strsim::normalized_damerau_levenshtein(&word, &name),
    };
    let scored = known.iter().rev().map(|name| (likeness(name), *name));
    let best = scored.max_by(|a, b| a.0.total_cmp(&b.0))?;
    (best.0 >= 0.6).then_some(best.1)
}

/// What to say after a name that is not known: the nearest that is, or else all of them.
pub(super) fn advice(word: &str, known: &[&str]) -> String {
    match nearest(word, known) {
        Some(name) => format!("did you mean `{name}`?"),
        None => format!("it has {}", known.join(", ")),
    }
}
