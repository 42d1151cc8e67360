//! Where text has two readings, and the question that shows them.

use std::ops::Range;

use super::parser::{Parsed, Parser};
use super::print::shown;
use super::token::{Bracket, Dialect, Gap, Token};
use super::tree::{Head, Tree};
use crate::Error;
use crate::formula::Axis;

/// Whether `name` is one by which the lag goes, in any letter case.
pub(super) fn may_be_lag(name: &str) -> bool {
    let name = name.to_ascii_lowercase();
    matches!(name.as_str(), "h" | "x") || Axis::named(&name.replacen("x_", "x", 1)).is_some()
}

pub(super) fn two_readings(text: &str, span: Range<usize>, [first, second]: [Tree; 2]) -> Error {
    let message = format!(
        "this can be read in two ways; write {} or {}",
        shown(&first),
        shown(&second)
    );
    Error::at(message, text, span)
}

/// `span` holds two numbers and the comma between them.
pub(super) fn decimal_comma(text: &str, span: Range<usize>) -> Error {
    let written = text[span.clone()]
        .chars()
        .filter(|own| !"{}".contains(*own));
    let written: String = written.take(40).collect();
    let (decimal, apart) = (written.replace(',', "."), written.replace(',', ", "));
    let is_grouped = written
        .split_once(',')
        .is_some_and(|(high, low)| low.len() == 3 && high != "0");
    let thousands = match is_grouped {
        true => format!(", `{}` for thousands", written.replace(',', "")),
        false => String::new(),
    };
    let message = format!(
        "is this a decimal comma? Write `{decimal}` for a decimal{thousands}, or `{apart}` for two arguments"
    );
    Error::at(message, text, span)
}

/// Whether `tree` is a power of e or of a number.
fn is_exponential(tree: &Tree) -> bool {
    matches!(tree.head, Head::Power)
        && (tree.parts[0].number().is_some()
            || tree.parts[0]
                .name()
                .is_some_and(|name| name.eq_ignore_ascii_case("e")))
}

/// `tree` with `factor` drawn into its last part: its exponent, or its argument.
fn extended(tree: &Tree, factor: &Tree) -> Tree {
    let mut parts = tree.parts.clone();
    let last = parts.pop().map(|last| last.times(factor));
    parts.extend(last);
    Tree::new(tree.head.clone(), parts, tree.span.clone())
}

impl Parser<'_> {
    /// The two numbers around the comma here, if no space parts them.
    pub(super) fn comma_in_number(&self) -> Option<Range<usize>> {
        let (before, comma, after) = (
            &self.lexemes[self.at.checked_sub(1)?],
            self.ahead(0),
            self.ahead(1),
        );
        let is_tight = comma.gap == Gap::None && after.gap == Gap::None;
        let are_numbers = before.token.is_whole_number() && matches!(after.token, Token::Number(_));
        (comma.token.is_sign(&[","]) && is_tight && are_numbers)
            .then_some(before.span.start..after.span.end)
    }

    pub(super) fn unbraced_digits(&self) -> Error {
        let digits = self.written();
        let first: String = digits.chars().take(1).collect();
        self.error_here(format!(
            "TeX raises only the first digit; write `^{{{digits}}}`, or `^{{{first}}}` and a product"
        ))
    }

    /// A PDF gives (1 + r)−2 for (1 + r)⁻², 10−3 for 10⁻³ and (1 − r)+ for the positive part.
    pub(super) fn refuse_flat_script(
        &self,
        term: &Tree,
        sign: usize,
        next: &Tree,
    ) -> Result<(), Error> {
        let [before, sign, after] = [sign - 1, sign, sign + 1].map(|index| &self.lexemes[index]);
        let Dialect {
            typeset,
            tex,
            mathematica,
            ..
        } = self.dialect;
        if !typeset || tex || mathematica || sign.gap != Gap::None {
            return Ok(());
        }
        let last = match term.head {
            Head::Product(_) => &term.parts[term.parts.len() - 1],
            _ => term,
        }
        .unsigned();
        let is_sum = matches!(last.head, Head::Sum(_)) && last.has_name(may_be_lag);
        let is_spaced = self.text[last.span.clone()].contains(char::is_whitespace);
        let is_tight_minus = sign.token.is_sign(&["-"]) && after.gap == Gap::None;
        let is_lost = match before.token {
            Token::Close(_) => {
                is_sum && (is_spaced || is_tight_minus && !next.has_name(may_be_lag))
            }
            _ => {
                is_tight_minus
                    && last.number() == Some("10")
                    && after.token.is_whole_number()
                    && last.span != term.span
            }
        };
        let script = match is_tight_minus {
            true => "an exponent whose superscript was lost; write `^(-...)`",
            false => "a lost subscript; write `pos(...)` for the positive part",
        };
        match is_lost {
            true => Err(Error::at(
                format!("this sign may be {script}, or else put a space on each side"),
                self.text,
                sign.span.clone(),
            )),
            false => Ok(()),
        }
    }

    /// The factor after the `*` or `/` here. In print, e^−r/2 may have all of −r/2 raised.
    pub(super) fn explicit_factor(&mut self) -> Parsed {
        let may_be_raised = (self.dialect.typeset || self.dialect.tex)
            && !self.dialect.mathematica
            && self.peek().is_sign(&["/"])
            && self.ahead(0).gap == Gap::None;
        let open_ended = self.open_ended.take().filter(|(power, end)| {
            may_be_raised && *end == self.at && is_exponential(power) && power.has_name(may_be_lag)
        });
        self.at += 1;
        let next = self.signed()?;
        let Some((power, _)) = open_ended else {
            return Ok(next);
        };
        let span = self.since(power.span.start);
        let over = |above: &Tree| {
            Tree::new(
                Head::Product(vec![false, true]),
                vec![above.clone(), next.clone()],
                span.clone(),
            )
        };
        let raised = Tree::new(
            Head::Power,
            vec![power.parts[0].clone(), over(&power.parts[1])],
            span.clone(),
        );
        Err(two_readings(
            self.text,
            span.clone(),
            [raised, over(&power)],
        ))
    }

    /// The factor that follows `factors` with no sign between, unless that leaves a doubt.
    pub(super) fn implicit_factor(&mut self, factors: &[Tree], divides: &[bool]) -> Parsed {
        let joint = self.at;
        let open_ended = self.open_ended.take().filter(|(_, end)| *end == joint);
        self.remarks.has_implicit_product = true;
        let next = self.power()?;
        match self.doubt(factors, divides, joint, open_ended.map(|own| own.0), &next) {
            Some(question) => Err(question),
            None => Ok(next),
        }
    }

    fn doubt(
        &self,
        factors: &[Tree],
        divides: &[bool],
        joint: usize,
        open_ended: Option<Tree>,
        next: &Tree,
    ) -> Option<Error> {
        let (last, first) = (factors[factors.len() - 1].unsigned(), &self.lexemes[joint]);
        let (is_tight, dialect) = (first.gap == Gap::None, self.dialect);
        let span = last.span.start.min(first.span.start)..self.since(first.span.start).end;
        let ask = |readings| Some(two_readings(self.text, span.clone(), readings));
        let pair = |head| Tree::new(head, vec![last.clone(), next.clone()], span.clone());
        if first.gap == Gap::Line {
            let message = "a sign may have been lost at this line break; write `*` or `/`";
            return Some(Error::at(message, self.text, first.span.clone()));
        }
        if let (Some(high), Some(low)) = (last.number(), next.number())
            && matches!(first.token, Token::Number(_))
            && matches!(self.lexemes[joint - 1].token, Token::Number(_))
        {
            let joined = Tree::leaf(Head::Number(format!("{high}{low}")), span.clone());
            return ask([joined, last.times(next)]);
        }
        let is_whole = |tree: &Tree| tree.number().is_some_and(|own| !own.contains('.'));
        if first.token == Token::Frac && is_whole(last) && next.parts.iter().all(is_whole) {
            return ask([pair(Head::Sum(vec![false; 2])), last.times(next)]);
        }
        if let Some(open) = open_ended.filter(|open| self.may_reach(open, joint, next)) {
            return ask([extended(&open, next), open.times(next)]);
        }
        if last.name().is_some_and(|own| own.eq_ignore_ascii_case("x"))
            && first.token == Token::Number("10".into())
        {
            return Some(Error::at(
                "this `x` may be a sign of multiplication; write `*` or `x*`",
                self.text,
                last.span.clone(),
            ));
        }
        if first.token == Token::Open(Bracket::Square) && is_whole(next) && !dialect.tex {
            return Some(Error::at(
                "this may be a citation or a factor; leave it out, or write `*`",
                self.text,
                first.span.start..span.end,
            ));
        }
        // A PDF gives r2 for r², and rα for r^α.
        let is_defined = dialect.tex || dialect.mathematica;
        let is_lost_power = match first.token {
            Token::Number(_) if next.number().is_some() => !is_defined,
            Token::Number(_) => last.number().is_some() && !dialect.mathematica,
            Token::Frac => is_tight && !is_defined && last.has_name(may_be_lag),
            Token::Letter(_) | Token::Word(_) if dialect.typeset => {
                let is_raised = matches!(last.head, Head::Power);
                is_tight
                    && !is_defined
                    && !is_raised
                    && next
                        .name()
                        .is_some_and(|own| own != "pi" && !may_be_lag(own))
                    && last.has_name(may_be_lag)
            }
            _ => false,
        };
        if is_lost_power {
            return ask([pair(Head::Power), last.times(next)]);
        }
        if divides[divides.len() - 1] && (is_tight || !dialect.mathematica) {
            let parts = factors[factors.len() - 2..].to_vec();
            let span = parts[0].span.start.min(span.start)..span.end;
            let quotient = Tree::new(Head::Product(vec![false, true]), parts, span.clone());
            let readings = [extended(&quotient, next), quotient.times(next)];
            return Some(two_readings(self.text, span, readings));
        }
        None
    }

    /// Whether the exponent or the root sign of `open` might have been meant to cover `next` too.
    fn may_reach(&self, open: &Tree, joint: usize, next: &Tree) -> bool {
        let is_tight = self.lexemes[joint].gap == Gap::None;
        if !matches!(open.head, Head::Power) {
            return is_tight;
        }
        if self.dialect.mathematica && !is_tight {
            return false;
        }
        let base = match next.head {
            Head::Power => &next.parts[0],
            _ => next,
        };
        let is_symbol = base.name().is_some_and(|name| name != "e");
        let is_bracket = matches!(self.lexemes[joint].token, Token::Open(_) | Token::Fence(_));
        match is_exponential(open) {
            true => is_symbol || is_tight && is_bracket,
            false => is_tight && !self.dialect.tex && next.name().is_some(),
        }
    }
}
