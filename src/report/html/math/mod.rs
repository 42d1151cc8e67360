//! Formulas as MathML, in the order in which they were written and with no simplification.

mod calls;
mod names;
mod set;
mod source;

#[cfg(test)]
mod tests;

use crate::formula::Relation;
use crate::formula::syntax::{Ast, Syntax};
use set::{BREAK, Edge, Level, Set};
use source::Source;

/// The ems that a line has on a phone. A wider product or bracket may break.
const NARROW: f64 = 15.0;
/// A formula of no more ems than this is never broken.
const SHORT: f64 = 8.0;

/// A formula, in pieces between which a line may end.
pub(super) struct Typeset {
    /// The content of one `math` element each.
    pub(super) pieces: Vec<String>,
    /// Whether a piece may be wider than a phone.
    pub(super) is_long: bool,
}

/// Whether `text` can be typeset.
pub(in crate::report) fn is_formula(text: &str) -> bool {
    Source::read(text).is_some()
}

/// Typesets `text`, if it is a formula. Paper does not scroll, so a fraction, a root or cases of
/// more than `room` ems are written along the line, where they can break.
pub(super) fn typeset(text: &str, room: f64) -> Option<Typeset> {
    let source = &Source::read(text)?;
    let setter = Setter {
        source,
        room,
        is_script: false,
    };
    let row = setter.list(&source.items, ",").row();
    let width = setter.width(&source.items);
    Some(Typeset {
        pieces: match width <= SHORT {
            true => vec![row.replace(BREAK, "")],
            false => row.split(BREAK).map(String::from).collect(),
        },
        is_long: width > NARROW,
    })
}

#[derive(Clone, Copy)]
struct Setter<'a> {
    source: &'a Source<'a>,
    room: f64,
    /// In an exponent or a subscript, where nothing is stacked.
    is_script: bool,
}

/// The sign between two factors. It is a dot wherever they would be misread without one: 2·3 as
/// 23, 2·½ as two and a half, a·(b + c) as a function, and a·sill as one name.
fn times(left: Edge, right: Edge) -> &'static str {
    match (left, right) {
        (_, Edge::Digit)
        | (Edge::Digit | Edge::Fraction, Edge::Fraction)
        | (Edge::Letter, Edge::Bracket)
        | (Edge::Word, _)
        | (_, Edge::Word) => "<mo lspace=\".17em\" rspace=\".17em\">⋅</mo>",
        (_, Edge::Function) => "<mo rspace=\".22em\">\u{2062}</mo>",
        _ => "<mo rspace=\".06em\">\u{2062}</mo>",
    }
}

fn relation(relation: Relation) -> &'static str {
    match relation {
        Relation::Less => "&lt;",
        Relation::LessEq => "≤",
        Relation::Equal => "=",
        Relation::NotEqual => "≠",
        Relation::GreaterEq => "≥",
        Relation::Greater => "&gt;",
    }
}

fn joined(parts: impl IntoIterator<Item = Set>, joint: &str, level: Level) -> Set {
    let all = parts.into_iter().reduce(|a, b| a.then(joint, b, level));
    all.expect("the parser makes no empty list")
}

impl Setter<'_> {
    fn width<'a>(self, parts: impl IntoIterator<Item = &'a Ast>) -> f64 {
        let widths = parts.into_iter().map(|part| self.source.width(part) + 0.2);
        widths.sum()
    }

    /// Whether these parts may be set above or below something else.
    fn can_stack<'a>(self, parts: impl IntoIterator<Item = &'a Ast>) -> bool {
        !self.is_script && self.width(parts) <= self.room
    }

    fn script(self, ast: &Ast) -> String {
        let setter = Self {
            is_script: true,
            ..self
        };
        setter.set(ast).element()
    }

    fn operator(self, sign: &str) -> String {
        match self.is_script {
            true => format!("<mo lspace=\".05em\" rspace=\".05em\">{sign}</mo>"),
            false => format!("<mo form=\"infix\">{sign}</mo>{BREAK}"),
        }
    }

    fn bracketed<'a>(self, set: Set, parts: impl IntoIterator<Item = &'a Ast>) -> Set {
        set.between(['(', ')'], self.width(parts) > NARROW)
    }

    /// `ast`, in brackets unless it holds together as tightly as `level`.
    fn operand(self, ast: &Ast, level: Level) -> Set {
        match self.set(ast) {
            set if set.level < level => self.bracketed(set, [ast]),
            set => set,
        }
    }

    fn list(self, items: &[Ast], separator: &str) -> Set {
        let joint = format!("<mo rspace=\".3em\">{separator}</mo>{BREAK}");
        joined(
            items.iter().map(|item| self.set(item)),
            &joint,
            Level::Logic,
        )
    }

    fn set(self, ast: &Ast) -> Set {
        match &ast.syntax {
            Syntax::Number(_) => names::number(self.source.spelling(ast)),
            Syntax::Name(_) => names::name(self.source.spelling(ast)),
            Syntax::Call(_, args) => self.call(self.source.spelling(ast), args),
            Syntax::Sum(terms) => self.sum(terms),
            Syntax::Product(factors) => self.product(factors),
            Syntax::Power(base, exponent) => self
                .operand(base, Level::Atom)
                .raised(&self.script(exponent)),
            Syntax::Compare(sides, relations) => {
                let side = |index: usize| self.operand(&sides[index], Level::Sum);
                relations
                    .iter()
                    .zip(1..)
                    .fold(side(0), |all, (link, next)| {
                        all.then(&self.operator(relation(*link)), side(next), Level::Relation)
                    })
            }
            Syntax::And(parts) => self.logic(parts, "and"),
            Syntax::Or(parts) => self.logic(parts, "or"),
        }
    }

    /// Few readers know that `and` binds tighter than `or`, so a mixture keeps its brackets.
    fn logic(self, parts: &[Ast], word: &str) -> Set {
        let space = "<mspace width=\".5em\"></mspace>";
        let joint = format!("{space}<mtext>{word}</mtext>{space}{BREAK}");
        let parts = parts.iter().map(|part| self.operand(part, Level::Relation));
        joined(parts, &joint, Level::Logic)
    }

    fn sum(self, terms: &[(bool, Ast)]) -> Set {
        let term = |(is_subtracted, ast): &(bool, Ast)| match is_subtracted {
            true => self.operand(ast, Level::Slash),
            false => self.operand(ast, Level::Sum),
        };
        let first = match term(&terms[0]) {
            set if terms[0].0 => set.negated(),
            set => set,
        };
        terms[1..].iter().fold(first, |all, next| {
            let set = match term(next) {
                set if set.starts == Edge::Minus => self.bracketed(set, [&next.1]),
                set => set,
            };
            let sign = if next.0 { "−" } else { "+" };
            all.then(&self.operator(sign), set, Level::Sum)
        })
    }

    /// `a*b/c*d/e/f` is the fraction ab over c, times the fraction d over ef.
    fn product(self, factors: &[(bool, Ast)]) -> Set {
        let mut factors: Vec<(bool, &Ast)> = factors.iter().map(|own| (own.0, &own.1)).collect();
        // The parser gives a leading minus to the first factor; a reader gives it to the product.
        let mut is_negative = false;
        if let Syntax::Sum(terms) = &factors[0].1.syntax
            && let [(true, first)] = &terms[..]
        {
            (is_negative, factors[0].1) = (true, first);
        }
        let groups: Vec<_> = factors.chunk_by(|a, b| !a.0 || b.0).collect();
        let quotients = groups.iter().enumerate().flat_map(|(index, group)| {
            let side = |divides| -> Vec<&Ast> {
                let own = group.iter().filter(|factor| factor.0 == divides);
                own.map(|factor| factor.1).collect()
            };
            let (above, below) = (side(false), side(true));
            if below.is_empty() {
                return self.factors(&above);
            }
            let set = self.quotient(&above, &below);
            vec![
                match set.level == Level::Slash && index + 1 < groups.len() {
                    true => self.bracketed(set, above.into_iter().chain(below)),
                    false => set,
                },
            ]
        });
        let set = self.multiplied(quotients, factors.iter().map(|factor| factor.1));
        if is_negative { set.negated() } else { set }
    }

    fn factors(self, factors: &[&Ast]) -> Vec<Set> {
        let factor = |ast: &&Ast| self.operand(ast, Level::Product);
        factors.iter().map(factor).collect()
    }

    fn multiplied<'a>(
        self,
        sets: impl IntoIterator<Item = Set>,
        parts: impl IntoIterator<Item = &'a Ast>,
    ) -> Set {
        let may_break = self.width(parts) > NARROW;
        let all = sets.into_iter().reduce(|all, next| {
            let joint = times(all.ends, next.starts).to_string() + ["", BREAK][may_break as usize];
            let level = next.level.min(Level::Product);
            all.then(&joint, next, level)
        });
        all.expect("a product has a factor")
    }

    fn quotient(self, above: &[&Ast], below: &[&Ast]) -> Set {
        let product = |side: &[&Ast]| self.multiplied(self.factors(side), side.iter().copied());
        if [above, below]
            .iter()
            .all(|side| self.can_stack(side.iter().copied()))
        {
            let [top, bottom] = [above, below].map(|side| match side {
                [only] => self.set(only),
                _ => product(side),
            });
            return fraction(&top, &bottom);
        }
        let divisor = match below {
            [only] => self.operand(only, Level::Power),
            _ => self.bracketed(product(below), below.iter().copied()),
        };
        let slash = format!("<mo lspace=\"0\" rspace=\"0\">/</mo>{BREAK}");
        product(above).then(&slash, divisor, Level::Slash)
    }
}

/// A fraction of two numbers is small, and fits a line of text.
fn fraction(top: &Set, bottom: &Set) -> Set {
    let is_number = |set: &Set| set.level == Level::Atom && set.starts == Edge::Digit;
    let is_small = is_number(top) && is_number(bottom);
    let style = if is_small { " class=\"small\"" } else { "" };
    let element = format!(
        "<mfrac{style}>{}{}</mfrac>",
        top.element(),
        bottom.element()
    );
    Set {
        level: Level::Product,
        is_tall: !is_small,
        ..Set::atom(element, Edge::Fraction)
    }
}
