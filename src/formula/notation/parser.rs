//! Tokens to a tree: conditions, sums, products and powers.

use std::fmt::Display;
use std::ops::Range;

use super::token::{self, Bracket, Dialect, Gap, Lexeme, Token};
use super::tree::{Head, Tree};
use crate::Error;
use crate::formula::syntax::{RELATIONS, TOO_DEEP};
use crate::limits::NESTING;

const KEYWORDS: [&str; 7] = ["and", "or", "if", "else", "for", "when", "otherwise"];

pub(super) type Parsed = Result<Tree, Error>;

/// What holds until the next bracket.
#[derive(Clone, Copy, Default)]
pub(super) struct Context {
    /// The bar that would close here.
    pub(super) fence: Option<Bracket>,
    pub(super) in_case: bool,
    pub(super) after_relation: bool,
}

pub(super) struct Parser<'a> {
    pub(super) text: &'a str,
    /// They end with `Token::End`.
    pub(super) lexemes: Vec<Lexeme>,
    pub(super) at: usize,
    pub(super) dialect: Dialect,
    pub(super) context: Context,
    /// The last power or root that had no brackets to end it, and the token after it.
    pub(super) open_ended: Option<(Tree, usize)>,
    pub(super) remarks: Remarks,
    depth: usize,
}

/// What the parser saw that the tree does not show.
#[derive(Default)]
pub(super) struct Remarks {
    /// Each name before a bracket that was taken for a factor, though it might be a function.
    pub(super) factors: Vec<(String, Range<usize>)>,
    pub(super) has_implicit_product: bool,
    /// Cases had no `otherwise`.
    pub(super) has_open_cases: bool,
}

pub(super) fn parse(
    text: &str,
    mut lexemes: Vec<Lexeme>,
    dialect: Dialect,
) -> Result<(Tree, Remarks), Error> {
    lexemes.push(Lexeme {
        token: Token::End,
        gap: Gap::Space,
        span: text.len()..text.len(),
    });
    let mut parser = Parser {
        text,
        lexemes,
        at: 0,
        dialect,
        context: Context::default(),
        open_ended: None,
        remarks: Remarks::default(),
        depth: 0,
    };
    let tree = parser.expression()?;
    match parser.peek() {
        Token::End => Ok((tree, parser.remarks)),
        Token::Close(_) => {
            Err(parser.error_here(format!("this `{}` closes nothing", parser.written())))
        }
        _ => Err(parser.unexpected()),
    }
}

impl Parser<'_> {
    pub(super) fn ahead(&self, count: usize) -> &Lexeme {
        &self.lexemes[(self.at + count).min(self.lexemes.len() - 1)]
    }

    pub(super) fn peek(&self) -> &Token {
        &self.ahead(0).token
    }

    pub(super) fn eat(&mut self, token: &Token) -> bool {
        let found = self.peek() == token;
        self.at += usize::from(found);
        found
    }

    pub(super) fn eat_sign(&mut self, signs: &[&str]) -> bool {
        let found = self.peek().is_sign(signs);
        self.at += usize::from(found);
        found
    }

    pub(super) fn eat_word(&mut self, words: &[&str]) -> bool {
        let found = self.peek().is_word(words);
        self.at += usize::from(found);
        found
    }

    pub(super) fn start(&self) -> usize {
        self.ahead(0).span.start
    }

    /// The bytes from `start` to the end of the last token taken.
    pub(super) fn since(&self, start: usize) -> Range<usize> {
        start..self.lexemes[self.at.saturating_sub(1)].span.end.max(start)
    }

    pub(super) fn node(&self, start: usize, head: Head, parts: Vec<Tree>) -> Tree {
        Tree::new(head, parts, self.since(start))
    }

    /// The next token as the user wrote it.
    pub(super) fn written(&self) -> String {
        let written = self.text[self.ahead(0).span.clone()].chars().take(20);
        written.filter(|own| !own.is_control()).collect()
    }

    pub(super) fn error_here(&self, message: impl Display) -> Error {
        Error::at(message, self.text, self.ahead(0).span.clone())
    }

    pub(super) fn unexpected(&self) -> Error {
        if let Some(comma) = self.comma_in_number() {
            return super::ambiguity::decimal_comma(self.text, comma);
        }
        self.error_here(match self.peek() {
            Token::End => "the formula ends too soon".into(),
            Token::Sign("∞") => "a formula cannot hold ∞".into(),
            token if token.is_sign(&[",", ";"]) || token.is_word(&["for", "when"]) => format!(
                "unexpected `{}`; give one formula, with if(test, a, b) for a condition and --set for a value",
                self.written()
            ),
            _ => format!("unexpected `{}`", self.written()),
        })
    }

    pub(super) fn nested(&mut self, context: Context, inner: fn(&mut Self) -> Parsed) -> Parsed {
        if self.depth == NESTING {
            return Err(self.error_here(TOO_DEEP));
        }
        let outer = std::mem::replace(&mut self.context, context);
        self.depth += 1;
        let tree = inner(self);
        self.depth -= 1;
        self.context = outer;
        tree
    }

    pub(super) fn expression(&mut self) -> Parsed {
        let first = self.disjunction()?;
        match self.peek().is_sign(&["?"]) || self.peek().is_word(&["if"]) && !self.context.in_case {
            true => self.choice(first),
            false => Ok(first),
        }
    }

    /// The rest of `test ? a : b` or of `a if test else b`.
    fn choice(&mut self, first: Tree) -> Parsed {
        let (start, test_is_first) = (first.span.start, self.peek().is_sign(&["?"]));
        self.at += 1;
        let second = self.nested(self.context, Self::disjunction)?;
        if !self.eat_sign(&[":"]) && !self.eat_word(&["else"]) {
            return Err(
                self.error_here("the value for the other case is missing; write if(test, a, b)")
            );
        }
        let mut args = vec![second, self.nested(self.context, Self::expression)?];
        args.insert(usize::from(!test_is_first), first);
        Ok(Tree::foreign("if", args, self.since(start)))
    }

    pub(super) fn disjunction(&mut self) -> Parsed {
        let (start, mut alternatives, mut tests) = (self.start(), Vec::new(), Vec::new());
        loop {
            tests.push(self.comparison()?);
            let is_and = !self.context.in_case && self.eat_sign(&["&"]);
            if is_and || self.eat_sign(&["&&"]) || self.eat_word(&["and"]) {
                continue;
            }
            let first = tests[0].span.start;
            let all = self.unless_single(first, Head::And, std::mem::take(&mut tests));
            let bars = self.bars_of_or(all.is_condition());
            self.at += bars;
            alternatives.push(all);
            if bars == 0 && !self.eat_sign(&["||"]) && !self.eat_word(&["or"]) {
                return Ok(self.unless_single(start, Head::Or, alternatives));
            }
        }
    }

    fn unless_single(&self, start: usize, head: Head, mut parts: Vec<Tree>) -> Tree {
        match parts.len() {
            1 => parts.remove(0),
            _ => self.node(start, head, parts),
        }
    }

    /// The number of bars here that mean "or", which they do only after a condition.
    fn bars_of_or(&self, after_condition: bool) -> usize {
        let is_bar = |count| self.ahead(count).token == Token::Fence(Bracket::Bar);
        let bars = (0..2).take_while(|count| is_bar(*count)).count();
        let is_even = self.ahead(0).gap == self.ahead(bars).gap;
        let is_or = after_condition && is_even && self.context.fence.is_none() && !self.dialect.tex;
        if is_or { bars } else { 0 }
    }

    fn comparison(&mut self) -> Parsed {
        let start = self.start();
        let (mut operands, mut relations) = (vec![self.sum()?], Vec::new());
        let outer = self.context;
        while let Some((sign, relation)) = RELATIONS.iter().find(|own| self.eat_sign(&[own.0])) {
            if *sign == "<" && !relations.is_empty() && self.eat_sign(&["∞"]) {
                break;
            }
            self.context.after_relation = true;
            relations.push(*relation);
            operands.push(self.sum()?);
        }
        self.context = outer;
        Ok(self.unless_single(start, Head::Compare(relations), operands))
    }

    fn sum(&mut self) -> Parsed {
        let start = self.start();
        let (mut terms, mut signs) = (vec![self.product()?], vec![false]);
        while self.peek().is_sign(&["+", "-"]) {
            signs.push(self.peek().is_sign(&["-"]));
            let sign = self.at;
            self.at += 1;
            let next = self.product()?;
            self.refuse_flat_script(&terms[terms.len() - 1], sign, &next)?;
            terms.push(next);
        }
        Ok(self.unless_single(start, Head::Sum(signs), terms))
    }

    fn product(&mut self) -> Parsed {
        let start = self.start();
        let (mut factors, mut divides) = (vec![self.signed()?], vec![false]);
        loop {
            let is_division = self.peek().is_sign(&["/"]);
            let factor = if self.peek().is_sign(&["*", "/"]) {
                self.explicit_factor()?
            } else if self.starts_factor(factors[factors.len() - 1].is_condition()) {
                self.implicit_factor(&factors, &divides)?
            } else {
                return Ok(self.unless_single(start, Head::Product(divides), factors));
            };
            factors.push(factor);
            divides.push(is_division);
        }
    }

    /// Whether a factor stands here, with no sign before it.
    pub(super) fn starts_factor(&self, after_condition: bool) -> bool {
        match self.peek() {
            Token::Fence(bar) => {
                let is_spaced_test = self.context.after_relation && self.ahead(0).gap > Gap::None;
                self.context.fence != Some(*bar)
                    && self.bars_of_or(after_condition || is_spaced_test) == 0
            }
            word if word.is_word(&KEYWORDS) => {
                let next = self.ahead(1);
                word.is_word(&["if"])
                    && !self.context.in_case
                    && next.gap == Gap::None
                    && matches!(next.token, Token::Open(_))
            }
            Token::Sign(_) | Token::Close(_) | Token::NextCase | Token::EndCases | Token::End => {
                false
            }
            _ => true,
        }
    }

    pub(super) fn signed(&mut self) -> Parsed {
        let (start, mut is_negative) = (self.start(), false);
        while self.peek().is_sign(&["+", "-"]) {
            is_negative ^= self.peek().is_sign(&["-"]);
            self.at += 1;
        }
        let power = self.power()?;
        Ok(match is_negative {
            true => self.node(start, Head::Sum(vec![true]), vec![power]),
            false => power,
        })
    }

    pub(super) fn power(&mut self) -> Parsed {
        let start = self.start();
        let base = self.operand()?;
        match self.peek().is_sign(&["^", ".^", "_", "!"]) {
            true => self.with_scripts(start, base),
            false => Ok(base),
        }
    }

    fn with_scripts(&mut self, start: usize, mut base: Tree) -> Parsed {
        if self.eat_sign(&["!"]) {
            base = Tree::foreign("factorial", vec![base], self.since(start));
        }
        base = self.subscripted(start, base);
        let is_elementwise = self.peek().is_sign(&[".^"]);
        if !self.eat_sign(&["^", ".^"]) {
            return Ok(base);
        }
        let is_closed = matches!(self.peek(), Token::Open(Bracket::Brace | Bracket::Script));
        if self.dialect.tex && self.peek().is_whole_number() && self.ahead(0).span.len() > 1 {
            return Err(self.unbraced_digits());
        }
        let first = self.at;
        let exponent = match is_closed {
            true => self.operand()?,
            false => self.nested(self.context, Self::signed)?,
        };
        let is_bracketed = matches!(self.lexemes[first].token, Token::Open(_));
        let is_tower = matches!(exponent.unsigned().head, Head::Power)
            && exponent.unsigned().span.end == self.since(start).end;
        if is_elementwise && is_tower {
            return Err(Error::at(
                "MATLAB groups powers to the left and others to the right; write (a^b)^c or a^(b^c)",
                self.text,
                self.since(start),
            ));
        }
        let base = self.subscripted(start, base);
        let power = self.node(start, Head::Power, vec![base, exponent]);
        self.open_ended = (!is_bracketed).then(|| (power.clone(), self.at));
        Ok(power)
    }

    /// `base` with the subscript that follows, or the raised plus that also means its positive part.
    fn subscripted(&mut self, start: usize, base: Tree) -> Tree {
        let is_plus = |count| self.ahead(count).token == Token::Sign("+");
        let is_enclosed_plus = matches!(self.ahead(1).token, Token::Open(_))
            && is_plus(2)
            && matches!(self.ahead(3).token, Token::Close(_));
        let is_lowered = self.peek().is_sign(&["_"]);
        if is_lowered && is_plus(1) || is_enclosed_plus && self.peek().is_sign(&["_", "^"]) {
            self.at += if is_enclosed_plus { 4 } else { 2 };
            return Tree::foreign("pos", vec![base], self.since(start));
        }
        let label = is_lowered.then(|| token::label(&self.lexemes[self.at + 1..]));
        let subscripted = match (&base.head, label.flatten()) {
            (Head::Name(name), Some((label, length))) => {
                Some((Head::Name(format!("{name}_{label}")), length))
            }
            (Head::Foreign(callee), Some((label, length)))
                if callee.name == "norm" && label == "2" =>
            {
                Some((base.head.clone(), length))
            }
            _ => None,
        };
        let Some((head, length)) = subscripted else {
            return base;
        };
        self.at += 1 + length;
        self.node(start, head, base.parts.clone())
    }
}
