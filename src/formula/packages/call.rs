//! The part of R's and Python's grammar in which models are written.

use std::ops::Range;

use super::token::{Lexeme, Token, is_quote};
use crate::Error;
use crate::limits::NESTING;

/// A part of the text, and the bytes that it was read from.
#[derive(Debug)]
pub(super) struct Node {
    pub(super) kind: Kind,
    pub(super) span: Range<usize>,
}

#[derive(Debug)]
pub(super) enum Kind {
    Number(String),
    Name(String),
    Quoted(String),
    /// A list or a tuple of Python.
    List(Vec<Node>),
    Call(String, Vec<Argument>),
    /// Each term, and whether it is subtracted.
    Sum(Vec<(bool, Node)>),
    /// Each factor, and whether it divides.
    Product(Vec<(bool, Node)>),
    Power(Box<Node>, Box<Node>),
    /// What R lets one leave between two commas.
    Gap,
}

#[derive(Debug)]
pub(super) struct Argument {
    /// The keyword, and where it stands.
    pub(super) name: Option<(String, Range<usize>)>,
    pub(super) value: Node,
}

/// Reads one statement. A prompt, the name that it assigns to and a final `;` are skipped.
pub(super) fn parse(text: &str, mut tokens: &[Token]) -> Result<Node, Error> {
    if let [prompt, rest @ ..] = tokens
        && prompt.is(">")
    {
        tokens = rest;
    }
    if let [name, arrow, rest @ ..] = tokens
        && name.lexeme == Lexeme::Name
        && (arrow.is("<-") || arrow.is("="))
    {
        tokens = rest;
    }
    let mut parser = Parser {
        text,
        tokens,
        end: 0,
        depth: 0,
    };
    let node = parser.sum()?;
    parser.eat(";");
    match parser.tokens {
        [] => Ok(node),
        _ => Err(parser.expected("`+` or the end of the model")),
    }
}

struct Parser<'a> {
    text: &'a str,
    tokens: &'a [Token<'a>],
    /// Where the last token that was taken ends.
    end: usize,
    depth: usize,
}

type Parsed = Result<Node, Error>;

impl Parser<'_> {
    fn skip(&mut self) {
        if let [first, rest @ ..] = self.tokens {
            (self.end, self.tokens) = (first.span.end, rest);
        }
    }

    fn sees(&self, mark: &str) -> bool {
        self.tokens.first().is_some_and(|token| token.is(mark))
    }

    fn eat(&mut self, mark: &str) -> bool {
        let found = self.sees(mark);
        if found {
            self.skip();
        }
        found
    }

    fn here(&self) -> Range<usize> {
        (self.tokens.first()).map_or(self.end..self.end, |token| token.span.clone())
    }

    fn expected(&self, what: &str) -> Error {
        let message = match self.tokens.first() {
            None => format!("the model ends too soon; expected {what}"),
            Some(token) if token.text.starts_with(is_quote) => "this quote is not closed".into(),
            Some(_) => format!("expected {what}"),
        };
        Error::at(message, self.text, self.here())
    }

    fn node(&self, start: usize, kind: Kind) -> Node {
        Node {
            kind,
            span: start..self.end.max(start),
        }
    }

    fn chain(
        &mut self,
        [direct, inverse]: [&str; 2],
        part: fn(&mut Self) -> Parsed,
        all: fn(Vec<(bool, Node)>) -> Kind,
    ) -> Parsed {
        let start = self.here().start;
        let mut parts = vec![(false, part(self)?)];
        while self.sees(direct) || self.sees(inverse) {
            let inverted = self.sees(inverse);
            self.skip();
            parts.push((inverted, part(self)?));
        }
        Ok(match parts.len() {
            1 => parts.remove(0).1,
            _ => self.node(start, all(parts)),
        })
    }

    fn sum(&mut self) -> Parsed {
        let product = |parser: &mut Self| parser.chain(["*", "/"], Self::signed, Kind::Product);
        self.chain(["+", "-"], product, Kind::Sum)
    }

    /// Every recursion passes through here.
    fn signed(&mut self) -> Parsed {
        if self.depth == NESTING {
            let message = "the model is nested past the limit of 200 deep";
            return Err(Error::at(message, self.text, self.here()));
        }
        self.depth += 1;
        let (start, mut negative) = (self.here().start, false);
        while self.sees("-") || self.sees("+") {
            negative ^= self.sees("-");
            self.skip();
        }
        let mut node = self.atom()?;
        if self.eat("^") {
            let (from, exponent) = (node.span.start, self.signed()?);
            node = self.node(from, Kind::Power(node.into(), exponent.into()));
        }
        self.depth -= 1;
        Ok(match negative {
            true => self.node(start, Kind::Sum(vec![(true, node)])),
            false => node,
        })
    }

    fn atom(&mut self) -> Parsed {
        let opens = self.sees("(") || self.sees("[");
        let first = self.tokens.first();
        let Some(token) = first.filter(|token| token.lexeme != Lexeme::Mark || opens) else {
            return Err(self.expected("a number, a name or a model"));
        };
        self.skip();
        let word = token.text.to_string();
        let kind = match token.lexeme {
            Lexeme::Number => Kind::Number(word.replace('_', "")),
            Lexeme::Quoted => Kind::Quoted(word),
            Lexeme::Name if self.eat("(") => Kind::Call(word, self.arguments()?),
            Lexeme::Name => Kind::Name(word),
            Lexeme::Mark if token.is("[") => Kind::List(self.listed("]", Self::sum)?),
            Lexeme::Mark => match self.sum()? {
                inner if self.eat(")") => inner.kind,
                first if self.eat(",") => {
                    let others = self.listed(")", Self::sum)?;
                    Kind::List([first].into_iter().chain(others).collect())
                }
                _ => return Err(self.expected("`)`")),
            },
        };
        Ok(self.node(token.span.start, kind))
    }

    /// Items up to the bracket `close`, which may follow a last comma.
    fn listed<T>(
        &mut self,
        close: &str,
        item: fn(&mut Self) -> Result<T, Error>,
    ) -> Result<Vec<T>, Error> {
        let mut items = Vec::new();
        while !self.eat(close) {
            items.push(item(self)?);
            if !self.eat(",") && !self.sees(close) {
                return Err(self.expected(&format!("`,` or `{close}`")));
            }
        }
        Ok(items)
    }

    fn arguments(&mut self) -> Result<Vec<Argument>, Error> {
        self.listed(")", |parser| {
            let mut name = None;
            if let [word, sign, ..] = parser.tokens
                && matches!(word.lexeme, Lexeme::Name | Lexeme::Quoted)
                && sign.is("=")
            {
                name = Some((word.text.into(), word.span.clone()));
                parser.skip();
                parser.skip();
            }
            let value = match name.is_none() && parser.sees(",") {
                true => parser.node(parser.here().start, Kind::Gap),
                false => parser.sum()?,
            };
            Ok(Argument { name, value })
        })
    }
}
