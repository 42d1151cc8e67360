//! The parser: text to a syntax tree that remembers where each part was written.

use std::ops::Range;

use rug::ops::Pow;
use rug::{Integer, Rational};

use super::Relation;
use crate::Error;
use crate::limits::{FORMULA_BYTES, NESTING, NUMBER_DIGITS};

/// A part of a formula, and the bytes that it was read from.
#[derive(Clone, Debug)]
pub(crate) struct Ast {
    pub(crate) syntax: Syntax,
    pub(crate) span: Range<usize>,
}

/// Chains of operators are flat, so that only brackets and powers add depth.
#[derive(Clone, Debug)]
pub(crate) enum Syntax {
    Number(Rational),
    Name(String),
    Call(String, Vec<Ast>),
    /// Each term, and whether it is subtracted.
    Sum(Vec<(bool, Ast)>),
    /// Each factor, and whether it divides.
    Product(Vec<(bool, Ast)>),
    Power(Box<Ast>, Box<Ast>),
    /// `a < b <= c`: one more operand than relations.
    Compare(Vec<Ast>, Vec<Relation>),
    And(Vec<Ast>),
    Or(Vec<Ast>),
}

impl Ast {
    /// The operands or arguments, from left to right.
    pub(crate) fn parts(&self) -> Vec<&Ast> {
        match &self.syntax {
            Syntax::Number(_) | Syntax::Name(_) => Vec::new(),
            Syntax::Sum(parts) | Syntax::Product(parts) => {
                parts.iter().map(|part| &part.1).collect()
            }
            Syntax::Power(base, exponent) => vec![base, exponent],
            Syntax::Call(_, parts)
            | Syntax::Compare(parts, _)
            | Syntax::And(parts)
            | Syntax::Or(parts) => parts.iter().collect(),
        }
    }

    /// Calls `visitor` on every part of the tree, from left to right.
    pub(super) fn visit(&self, visitor: &mut impl FnMut(&Ast)) {
        visitor(self);
        self.parts()
            .into_iter()
            .for_each(|part| part.visit(visitor));
    }

    /// Whether this tree or any part of it passes the test.
    pub(super) fn any(&self, test: &impl Fn(&Syntax) -> bool) -> bool {
        test(&self.syntax) || self.parts().into_iter().any(|part| part.any(test))
    }

    pub(super) fn parts_mut(&mut self) -> Vec<&mut Ast> {
        match &mut self.syntax {
            Syntax::Number(_) | Syntax::Name(_) => Vec::new(),
            Syntax::Sum(parts) | Syntax::Product(parts) => {
                parts.iter_mut().map(|part| &mut part.1).collect()
            }
            Syntax::Power(base, exponent) => vec![base, exponent],
            Syntax::Call(_, parts)
            | Syntax::Compare(parts, _)
            | Syntax::And(parts)
            | Syntax::Or(parts) => parts.iter_mut().collect(),
        }
    }

    pub(super) fn is_condition(&self) -> bool {
        matches!(
            self.syntax,
            Syntax::Compare(..) | Syntax::And(_) | Syntax::Or(_)
        )
    }
}

/// Refuses a text that is empty or too long.
pub(super) fn refuse_size(text: &str) -> Result<(), Error> {
    if text.len() > FORMULA_BYTES {
        return Err(Error::new(format!(
            "the formula has {} bytes, past the limit of 64 KiB",
            text.len()
        )));
    }
    if text.trim().is_empty() {
        return Err(Error::new("the formula is empty"));
    }
    Ok(())
}

pub(crate) fn parse(text: &str) -> Result<Ast, Error> {
    refuse_size(text)?;
    let mut parser = Parser {
        text,
        at: 0,
        depth: 0,
        digits: 0,
    };
    let ast = parser.disjunction()?;
    match parser.peek() {
        None => Ok(ast),
        Some(')') => Err(parser.error_here("this `)` closes nothing")),
        Some(_) => Err(parser.unexpected()),
    }
}

pub(crate) fn too_many_digits() -> String {
    "this number is past the limit of 100,000 digits".into()
}

pub(super) const TOO_DEEP: &str = "the formula is nested past the limit of 200 deep";

pub(super) const RELATIONS: [(&str, Relation); 7] = [
    ("<=", Relation::LessEq),
    (">=", Relation::GreaterEq),
    ("==", Relation::Equal),
    ("!=", Relation::NotEqual),
    ("<", Relation::Less),
    (">", Relation::Greater),
    ("=", Relation::Equal),
];

struct Parser<'a> {
    text: &'a str,
    at: usize,
    depth: usize,
    /// The digits of all numbers so far, which bounds the memory of a whole formula.
    digits: u64,
}

type Parsed = Result<Ast, Error>;

impl<'a> Parser<'a> {
    fn rest(&mut self) -> &'a str {
        let rest = self.text[self.at..].trim_start();
        self.at = self.text.len() - rest.len();
        rest
    }

    fn peek(&mut self) -> Option<char> {
        self.rest().chars().next()
    }

    fn eat(&mut self, token: &str) -> bool {
        let found = self.rest().starts_with(token);
        self.at += if found { token.len() } else { 0 };
        found
    }

    fn word(&mut self) -> &'a str {
        let rest = self.rest();
        &rest[..rest
            .find(|c: char| !c.is_ascii_alphanumeric() && c != '_')
            .unwrap_or(rest.len())]
    }

    fn error_here(&mut self, message: impl std::fmt::Display) -> Error {
        let length = self.word().len().max(self.peek().map_or(0, char::len_utf8));
        Error::at(message, self.text, self.at..self.at + length)
    }

    fn unexpected(&mut self) -> Error {
        match self.peek() {
            Some(c) if c.is_ascii_alphanumeric() || c == '(' => {
                self.error_here("an operator is missing here; write `*` to multiply")
            }
            Some(c) => self.error_here(format!("unexpected `{}`", c.escape_debug())),
            None => self.error_here("the formula ends too soon"),
        }
    }

    fn node(&self, start: usize, syntax: Syntax) -> Ast {
        Ast {
            syntax,
            span: start..self.text[..self.at].trim_end().len().max(start),
        }
    }

    fn start(&mut self) -> usize {
        self.rest();
        self.at
    }

    fn nested(&mut self, inner: fn(&mut Self) -> Parsed) -> Parsed {
        if self.depth == NESTING {
            return Err(self.error_here(TOO_DEEP));
        }
        self.depth += 1;
        let ast = inner(self);
        self.depth -= 1;
        ast
    }

    fn joined(
        &mut self,
        word: &str,
        part: fn(&mut Self) -> Parsed,
        all: fn(Vec<Ast>) -> Syntax,
    ) -> Parsed {
        let start = self.start();
        let mut parts = vec![part(self)?];
        while self.word() == word && self.eat(word) {
            parts.push(part(self)?);
        }
        Ok(if parts.len() == 1 {
            parts.remove(0)
        } else {
            self.node(start, all(parts))
        })
    }

    fn disjunction(&mut self) -> Parsed {
        self.joined(
            "or",
            |parser| parser.joined("and", Self::comparison, Syntax::And),
            Syntax::Or,
        )
    }

    fn comparison(&mut self) -> Parsed {
        let start = self.start();
        let (mut operands, mut relations) = (vec![self.sum()?], Vec::new());
        while let Some((_, relation)) = RELATIONS.iter().find(|(token, _)| self.eat(token)) {
            relations.push(*relation);
            operands.push(self.sum()?);
        }
        Ok(match relations.is_empty() {
            true => operands.remove(0),
            false => self.node(start, Syntax::Compare(operands, relations)),
        })
    }

    fn chain(
        &mut self,
        [direct, inverse]: [&str; 2],
        part: fn(&mut Self) -> Parsed,
        all: fn(Vec<(bool, Ast)>) -> Syntax,
    ) -> Parsed {
        let start = self.start();
        let mut parts = vec![(false, part(self)?)];
        loop {
            let inverted = self.eat(inverse);
            if !inverted && !self.eat(direct) {
                break;
            }
            parts.push((inverted, part(self)?));
        }
        Ok(if parts.len() == 1 {
            parts.remove(0).1
        } else {
            self.node(start, all(parts))
        })
    }

    fn sum(&mut self) -> Parsed {
        self.chain(
            ["+", "-"],
            |parser| parser.chain(["*", "/"], Self::signed, Syntax::Product),
            Syntax::Sum,
        )
    }

    fn signed(&mut self) -> Parsed {
        let start = self.start();
        let mut negative = false;
        loop {
            if self.eat("-") {
                negative = !negative;
            } else if !self.eat("+") {
                break;
            }
        }
        let power = self.power()?;
        Ok(if negative {
            self.node(start, Syntax::Sum(vec![(true, power)]))
        } else {
            power
        })
    }

    fn power(&mut self) -> Parsed {
        let start = self.start();
        let base = self.atom()?;
        if !self.eat("^") && !self.eat("**") {
            return Ok(base);
        }
        let exponent = self.nested(Self::signed)?;
        Ok(self.node(start, Syntax::Power(Box::new(base), Box::new(exponent))))
    }

    fn atom(&mut self) -> Parsed {
        let start = self.start();
        match self.peek() {
            Some('0'..='9' | '.') => self.number(),
            Some('(') => {
                self.at += 1;
                let inner = self.nested(Self::disjunction)?;
                self.close(start)?;
                Ok(self.node(start, inner.syntax))
            }
            Some(c) if c.is_ascii_alphabetic() || c == '_' => {
                let name = self.word();
                self.at += name.len();
                let open = self.start();
                if !self.eat("(") {
                    return Ok(self.node(start, Syntax::Name(name.into())));
                }
                let mut args = vec![self.nested(Self::disjunction)?];
                while self.eat(",") {
                    args.push(self.nested(Self::disjunction)?);
                }
                self.close(open)?;
                Ok(self.node(start, Syntax::Call(name.into(), args)))
            }
            Some(c) => {
                let found = c.escape_debug();
                Err(self.error_here(format!("expected a number, a name or `(`, not `{found}`")))
            }
            None => Err(self.unexpected()),
        }
    }

    fn close(&mut self, open: usize) -> Result<(), Error> {
        match self.peek() {
            _ if self.eat(")") => Ok(()),
            None => Err(Error::at(
                "this `(` is never closed",
                self.text,
                open..open + 1,
            )),
            Some(_) => Err(self.unexpected()),
        }
    }

    fn digit_run(&mut self) -> &'a str {
        let rest = &self.text[self.at..];
        let run = &rest[..rest
            .find(|c: char| !c.is_ascii_digit())
            .unwrap_or(rest.len())];
        self.at += run.len();
        run
    }

    fn number(&mut self) -> Parsed {
        let start = self.at;
        let whole = self.digit_run();
        self.at += usize::from(self.text[self.at..].starts_with('.'));
        let fraction = self.digit_run();
        let Ok(mantissa) = format!("{whole}{fraction}").parse::<Integer>() else {
            return Err(Error::at(
                "a number needs a digit",
                self.text,
                start..self.at,
            ));
        };
        let exponent = self.exponent().saturating_sub(fraction.len() as i64);
        let digits = exponent.unsigned_abs().saturating_add(whole.len() as u64);
        self.digits = self.digits.saturating_add(digits);
        if digits > u64::from(NUMBER_DIGITS) || self.digits > 20 * u64::from(NUMBER_DIGITS) {
            return Err(Error::at(too_many_digits(), self.text, start..self.at));
        }
        let value = Rational::from(10).pow(exponent as i32) * mantissa;
        Ok(self.node(start, Syntax::Number(value)))
    }

    /// The decimal exponent that follows a mantissa, or 0.
    fn exponent(&mut self) -> i64 {
        let Some(signed) = self.text[self.at..].strip_prefix(['e', 'E']) else {
            return 0;
        };
        let unsigned = signed.strip_prefix(['+', '-']).unwrap_or(signed);
        if !unsigned.starts_with(|c: char| c.is_ascii_digit()) {
            return 0;
        }
        self.at = self.text.len() - unsigned.len();
        let size = self.digit_run().parse().unwrap_or(i64::MAX);
        if signed.starts_with('-') { -size } else { size }
    }
}
