//! The text of a formula in a report, and its syntax tree.

use crate::formula::syntax::{Ast, Syntax, parse};

/// Deeper than this, scripts are too small to read and browsers flatten the markup.
const DEEPEST: usize = 32;
/// The most ems of a part that cannot break. A wider one would run off the paper.
const WIDEST: f64 = 30.0;

/// One formula, or several with commas between them.
pub(super) struct Source<'a> {
    text: &'a str,
    pub(super) items: Vec<Ast>,
}

fn depth(ast: &Ast) -> usize {
    1 + ast.parts().into_iter().map(depth).max().unwrap_or(0)
}

impl<'a> Source<'a> {
    /// Reads the formula language, and the φ, ′, ∞ and ≤ that reports write besides.
    pub(super) fn read(text: &'a str) -> Option<Self> {
        // Each stand-in has the bytes of what it hides, so that spans fit the text.
        let stand_in = |c: char| match c {
            '≤' => "<= ".into(),
            '≥' => ">= ".into(),
            'Α'..='ω' | '∞' | '′' | '″' | '\'' => "_".repeat(c.len_utf8()),
            _ => c.to_string(),
        };
        let masked: String = text.chars().map(stand_in).collect();
        let list = parse(&format!("_({masked})")).ok()?;
        let source = match list.syntax {
            Syntax::Call(_, items) if depth(&list) <= DEEPEST => Self { text, items },
            _ => return None,
        };
        let fits = source.items.iter().all(|item| source.fits(item));
        fits.then_some(source)
    }

    fn fits(&self, ast: &Ast) -> bool {
        let unbroken = match &ast.syntax {
            Syntax::Number(_) | Syntax::Name(_) => self.width(ast),
            Syntax::Power(_, exponent) => 0.5 * self.width(exponent),
            _ => 0.0,
        };
        unbroken <= WIDEST && ast.parts().into_iter().all(|part| self.fits(part))
    }

    /// A number, a name or the name of a function, as it is written.
    pub(super) fn spelling(&self, ast: &Ast) -> &'a str {
        let written = &self.text[ast.span.start - "_(".len()..ast.span.end - "_(".len()];
        let written = written.trim_start_matches(|c: char| "(+-".contains(c) || c.is_whitespace());
        match &ast.syntax {
            Syntax::Name(name) | Syntax::Call(name, _) => &written[..name.len()],
            _ => written.trim_end_matches(|c: char| c == ')' || c.is_whitespace()),
        }
    }

    /// About how many ems `ast` takes when it is set on one line.
    pub(super) fn width(&self, ast: &Ast) -> f64 {
        let parts = ast.parts();
        let inside: f64 = parts.iter().map(|part| self.width(part)).sum();
        let joints = parts.len().saturating_sub(1) as f64;
        let letters = || super::names::width(self.spelling(ast));
        match &ast.syntax {
            Syntax::Number(_) | Syntax::Name(_) => letters(),
            Syntax::Call(..) => letters() + 0.8 + inside + 0.5 * joints,
            Syntax::Sum(_) => 0.7 + inside + 1.2 * joints,
            Syntax::Product(_) => inside + 0.2 * joints,
            Syntax::Power(..) => 0.85 * inside,
            Syntax::Compare(..) => inside + 1.4 * joints,
            Syntax::And(_) | Syntax::Or(_) => inside + 2.6 * joints,
        }
    }
}
