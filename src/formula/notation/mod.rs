//! Formulas as they are pasted from a PDF, LaTeX, Python, R, MATLAB, Julia or Mathematica.
//!
//! Each is translated to text in the formula language, which the strict parser then reads. No proof
//! depends on this module, since a certificate holds the clean text.
//!
//! `characters` → `lexer` → `frame` → `parser` → `names` → `rewrite` → `print`

mod ambiguity;
mod arguments;
mod calls;
mod characters;
mod commands;
mod frame;
mod functions;
mod lexer;
mod names;
mod operands;
mod parser;
mod print;
mod rewrite;
mod token;
mod tree;

#[cfg(test)]
mod tests;

use std::collections::BTreeSet;
use std::ops::Range;

use super::syntax::{self, Ast, Syntax};
use crate::Error;
use crate::limits::FORMULA_BYTES;
use frame::Frame;
use functions::unknown_function;
use names::Names;
pub(super) use names::other_reading;
use parser::Remarks;
use rewrite::Rewriter;
use token::Dialect;
use tree::Tree;

/// A text in the formula language, and how it was come by.
pub(super) struct Translation {
    pub(super) clean: String,
    /// The tree of `clean`, which points into the text as it was given.
    pub(super) ast: Ast,
    pub(super) notes: Vec<String>,
    pub(super) doubts: Doubts,
}

/// What the text leaves open, and a value or a flag may yet settle.
#[derive(Clone, Debug, Default)]
pub(super) struct Doubts {
    /// If one of these gets a value, the text must be read again.
    pub(super) names: BTreeSet<String>,
    /// Those that were guessed at in a text that is a model in the formula language as it stands.
    pub(super) needless: Vec<String>,
    /// The `a` of `a(1 + r)`, which is a factor if it is known to be a parameter.
    factors: Vec<(String, Range<usize>)>,
    /// A head `γ(h) =`.
    gamma: Option<Range<usize>>,
    /// The text has only capitals, so its parameters answer to small letters too.
    ignores_case: bool,
}

impl Doubts {
    /// The first question about `text` that is still open.
    pub(super) fn question(
        &self,
        text: &str,
        is_variogram: bool,
        is_parameter: impl Fn(&str) -> bool,
    ) -> Result<(), Error> {
        if let Some(head) = self.gamma.clone().filter(|_| !is_variogram) {
            let message = "this may name a variogram or a covariance; add --variogram, or leave this out for a covariance";
            return Err(Error::at(message, text, head));
        }
        match self.factors.iter().find(|(name, _)| !is_parameter(name)) {
            Some((name, span)) => Err(Error::at(unknown_function(name), text, span.clone())),
            None => Ok(()),
        }
    }

    /// Whether `given` may stand for the formula's name `own`, as `alpha1` does for `alpha_1`.
    pub(super) fn are_alike(&self, given: &str, own: &str) -> bool {
        let variant = given
            .strip_prefix("var")
            .filter(|rest| characters::spells_letter(rest));
        let [given, own] = [variant.unwrap_or(given), own].map(|name| name.replace('_', ""));
        given == own || self.ignores_case && given.eq_ignore_ascii_case(&own)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    /// A function of the lag, perhaps with a head and an equation's number.
    Model,
    /// A value, a condition or a part of a claim.
    Fragment,
}

/// Whether the formula language has every call in `ast`, and no condition stands for a number.
fn is_plain(ast: &Ast) -> bool {
    let is_known = match &ast.syntax {
        Syntax::Call(name, args) => {
            functions::native(name).is_some_and(|own| own.contains(&args.len()))
        }
        Syntax::Sum(_) | Syntax::Product(_) | Syntax::Power(..) => {
            !ast.parts().into_iter().any(Ast::is_condition)
        }
        _ => true,
    };
    is_known && ast.parts().into_iter().all(is_plain)
}

/// Whether `text` is in the formula language as it stands.
pub(crate) fn is_clean(text: &str) -> bool {
    syntax::parse(text).is_ok_and(|ast| is_plain(&ast))
}

/// Translates a model, in which `parameters` are known to be such.
pub(super) fn model(text: &str, parameters: &BTreeSet<String>) -> Result<Translation, Error> {
    translate(text, Kind::Model, parameters)
}

/// Translates a value or a condition, such as `π/2` or `0 < α ≤ 2`.
pub(super) fn fragment(text: &str, parameters: &BTreeSet<String>) -> Result<Translation, Error> {
    let translation = translate(text, Kind::Fragment, parameters)?;
    translation
        .doubts
        .question(text, false, |name| parameters.contains(name))?;
    Ok(translation)
}

fn translate(text: &str, kind: Kind, parameters: &BTreeSet<String>) -> Result<Translation, Error> {
    syntax::refuse_size(text)?;
    let is_model = kind == Kind::Model;
    let plain = syntax::parse(text).ok().filter(is_plain);
    let (tree, frame, dialect, remarks) = match plain
        .as_ref()
        .filter(|ast| !is_model || !ast.is_condition())
    {
        Some(ast) => (
            Tree::of_strict(ast, text),
            Frame::default(),
            Dialect::default(),
            Remarks::default(),
        ),
        None => {
            let (mut lexemes, dialect) = lexer::lex(text)?;
            let frame = match kind {
                Kind::Model => frame::strip(text, &mut lexemes)?,
                Kind::Fragment => Frame::default(),
            };
            let (tree, remarks) = parser::parse(text, lexemes, dialect)?;
            (tree, frame, dialect, remarks)
        }
    };
    let plain = plain.filter(|ast| !is_model || !ast.is_condition());
    let names = Names::new(text, &tree, &frame, dialect, parameters, is_model)?;
    let is_declared = |name: &str| frame.arguments.iter().any(|own| own.0 == name);
    let is_open = |own: &(String, _)| names.clean(&own.0) == own.0 && !is_declared(&own.0);
    let needless = names
        .guesses
        .keys()
        .filter(|_| plain.is_some() && names.has_written_lag());
    let doubts = Doubts {
        names: names.undecided(),
        needless: needless.map(|name| name.to_string()).collect(),
        factors: remarks.factors.into_iter().filter(is_open).collect(),
        gamma: frame.gamma.clone(),
        ignores_case: dialect.capitals,
    };
    if is_model {
        names.refuse_two_points(text, &tree, plain.is_some())?;
    }
    if is_model && plain.is_none() {
        names.refuse_drift(text, &tree)?;
        names.refuse_unlikely(text, dialect.typeset || remarks.has_implicit_product)?;
    }
    let mut rewriter = Rewriter::new(text, dialect, &names);
    let rewritten = rewriter.whole(&tree)?;
    let (clean, ast) = match plain.filter(|_| names.guesses.is_empty()) {
        Some(ast) => (text.into(), ast),
        None => print::reparsed(&rewritten, &tree.span)?,
    };
    let open_cases = remarks
        .has_open_cases
        .then_some("where none of the cases holds, the value is taken as 0");
    let mut notes = names.notes(&frame);
    notes.extend(
        rewriter
            .notes
            .into_iter()
            .chain(open_cases)
            .map(String::from),
    );
    notes.extend(frame.notes.iter().cloned());
    Ok(Translation {
        clean,
        ast,
        notes,
        doubts,
    })
}

/// The name that `text` writes, such as `alpha_1` for `α₁` and `\alpha_1`; or else `text` itself.
pub(crate) fn name(text: &str) -> String {
    let is_plain = text
        .chars()
        .all(|own| own.is_ascii_alphanumeric() || own == '_');
    let lexemes = (!is_plain && text.len() <= FORMULA_BYTES).then(|| lexer::lex(text).ok());
    let whole =
        |(lexemes, _): (Vec<_>, _)| token::name(&lexemes).filter(|own| own.1 == lexemes.len());
    lexemes
        .flatten()
        .and_then(whole)
        .map_or_else(|| text.into(), |own| own.0)
}
