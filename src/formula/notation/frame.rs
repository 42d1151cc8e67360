//! What stands around a formula: a head such as `C(h) =`, punctuation and an equation's number.

use std::ops::Range;

use super::ambiguity::may_be_lag;
use super::functions;
use super::token::{self, Bracket, Gap, Lexeme, Token};
use crate::Error;
use crate::formula::Axis;

#[derive(Default)]
pub(super) struct Frame {
    /// The arguments that the head names, and where.
    pub(super) arguments: Vec<(String, Range<usize>)>,
    /// Where the head names the function γ, as it would a variogram.
    pub(super) gamma: Option<Range<usize>>,
    pub(super) notes: Vec<String>,
}

/// Takes the head and the tail off `lexemes`.
pub(super) fn strip(text: &str, lexemes: &mut Vec<Lexeme>) -> Result<Frame, Error> {
    let mut frame = Frame::default();
    strip_braces(lexemes);
    let mut head = Cursor {
        text,
        lexemes,
        at: 0,
    };
    if let Some(arguments) = head.attempt(Cursor::definition)? {
        frame.arguments = arguments;
        let name = lexemes[0]
            .token
            .name()
            .unwrap_or_default()
            .to_ascii_lowercase();
        if name == "gamma" || name.contains("vario") && !name.contains("covario") {
            frame.gamma = Some(lexemes[0].span.start..lexemes[head.at - 1].span.end);
        }
    }
    let length = head.at;
    lexemes.drain(..length);
    strip_tail(text, lexemes, &mut frame.notes);
    Ok(frame)
}

/// Wikipedia puts braces around a whole equation.
fn strip_braces(lexemes: &mut Vec<Lexeme>) {
    let mut depth = 0;
    let close = lexemes.iter().position(|own| {
        depth += i32::from(own.token == Token::Open(Bracket::Brace))
            - i32::from(own.token == Token::Close(Bracket::Brace));
        depth <= 0
    });
    if close.is_some_and(|close| close > 0 && close + 1 == lexemes.len()) {
        lexemes.pop();
        lexemes.remove(0);
    }
}

impl Frame {
    /// The argument that is the distance, if the head has one.
    pub(super) fn distance(&self, text: &str) -> Result<Option<&str>, Error> {
        let Some(((first, span), others)) = self.arguments.split_first() else {
            return Ok(None);
        };
        if matches!(first.as_str(), "w" | "omega") {
            let message =
                "this is a function of the frequency; give the covariance, in the distance r";
            return Err(Error::at(message, text, span.clone()));
        }
        if first == "t" && !others.iter().any(|own| may_be_lag(&own.0)) {
            let message = "`t` is the time lag, but here it may be the distance; write r for the distance, or leave out the head for a function of time";
            return Err(Error::at(message, text, span.clone()));
        }
        let is_second = |own: &(String, _)| {
            first
                .strip_suffix('1')
                .is_some_and(|stem| own.0 == format!("{stem}2"))
        };
        if !may_be_lag(first) && others.first().is_some_and(is_second) {
            let message = "write x1, x2, ... for the coordinates of the lag, or r for the distance of two points";
            return Err(Error::at(message, text, span.clone()));
        }
        let is_distance =
            |name: &str| ["r", "h", "x"].contains(&name.to_ascii_lowercase().as_str());
        let rival = others
            .iter()
            .map(|own| own.0.as_str())
            .find(|own| is_distance(own));
        match rival {
            _ if is_distance(first) => Ok(Some(first)),
            _ if may_be_lag(first) => Ok(rival.filter(|_| Axis::named(first) == Some(Axis::Time))),
            None => Ok(Some(first)),
            Some(rival) => Err(Error::at(
                format!(
                    "either `{first}` or `{rival}` may be the distance; put the distance first"
                ),
                text,
                span.clone(),
            )),
        }
    }
}

struct Cursor<'a> {
    text: &'a str,
    lexemes: &'a [Lexeme],
    at: usize,
}

/// The arguments of a head, or `None` if the text has no such head.
type Found = Result<Option<Vec<(String, Range<usize>)>>, Error>;

impl Cursor<'_> {
    fn eat(&mut self, test: impl Fn(&Token) -> bool) -> bool {
        let found = self
            .lexemes
            .get(self.at)
            .is_some_and(|own| test(&own.token));
        self.at += usize::from(found);
        found
    }

    /// Takes all these signs, or none.
    fn signs(&mut self, signs: &[&str]) -> bool {
        let before = self.at;
        let found = signs
            .iter()
            .all(|sign| self.eat(|own| own.is_sign(&[sign])));
        self.at = if found { self.at } else { before };
        found
    }

    fn name(&mut self) -> Option<String> {
        let (name, length) = token::name(&self.lexemes[self.at..])?;
        self.at += length;
        Some(name)
    }

    fn attempt(&mut self, part: fn(&mut Self) -> Found) -> Found {
        let before = self.at;
        let found = part(self)?;
        self.at = if found.is_some() { self.at } else { before };
        Ok(found)
    }

    fn definition(&mut self) -> Found {
        let named = self.attempt(Self::assignment)?;
        Ok(self.attempt(Self::anonymous)?.or(named))
    }

    /// `C(h) =`, `f[r_] :=`, `f <-` or `def f(r): return`.
    fn assignment(&mut self) -> Found {
        let is_python = self.eat(|own| own.is_word(&["def"]));
        let Some(name) = self
            .name()
            .filter(|name| !functions::takes_bare_argument(name))
        else {
            return Ok(None);
        };
        let arguments = self.attempt(Self::bracketed)?;
        let is_head = match is_python {
            true => self.signs(&[":"]) && self.eat(|own| own.is_word(&["return"])),
            false => self.signs(&["="]) || self.signs(&["<", "-"]),
        };
        let is_test = arguments.is_none() && may_be_lag(&name);
        Ok((is_head && !is_test).then(|| arguments.unwrap_or_default()))
    }

    /// `function(r)`, `@(r)`, `lambda r:` or `r ->`.
    fn anonymous(&mut self) -> Found {
        if self.eat(|own| own.is_word(&["function"]) || own.is_sign(&["@"])) {
            return self.bracketed();
        }
        if self.eat(|own| own.is_word(&["lambda"])) {
            return Ok(self.arguments()?.filter(|_| self.signs(&[":"])));
        }
        let arguments = match self.attempt(Self::bracketed)? {
            None => self.arguments()?,
            found => found,
        };
        Ok(arguments.filter(|_| self.signs(&["-", ">"])))
    }

    fn bracketed(&mut self) -> Found {
        if !self.eat(|own| matches!(own, Token::Open(Bracket::Round | Bracket::Square))) {
            return Ok(None);
        }
        let before = self.at;
        let arguments = self.arguments()?;
        let is_program = before > 1
            && (self.lexemes[before - 2].token.is_word(&["function"])
                || self.lexemes[0].token.is_word(&["def"]));
        if is_program && self.signs(&["="]) {
            let message = "leave out this default, and give the value with --set";
            return Err(Error::at(
                message,
                self.text,
                self.lexemes[self.at - 1].span.clone(),
            ));
        }
        Ok(arguments.filter(|_| self.eat(|own| matches!(own, Token::Close(_)))))
    }

    fn arguments(&mut self) -> Found {
        let is_bar = |own: &Token| {
            matches!(
                own,
                Token::Fence(_)
                    | Token::Open(Bracket::Bar | Bracket::Norm)
                    | Token::Close(Bracket::Bar | Bracket::Norm)
            )
        };
        let mut arguments = Vec::new();
        loop {
            while self.eat(is_bar) {}
            let first = self.at;
            let Some(name) = self.name() else {
                return Ok(None);
            };
            arguments.push((name, self.lexemes[first].span.clone()));
            self.signs(&["_"]);
            let last = self.at;
            while self.eat(is_bar) {}
            // A bar also parts the lag from the parameters: C(h | θ).
            let is_parted = self.at > last
                && self
                    .lexemes
                    .get(self.at)
                    .is_some_and(|own| own.token.name().is_some());
            if !self.eat(|own| own.is_sign(&[",", ";"])) && !is_parted {
                return Ok(Some(arguments));
            }
        }
    }
}

fn strip_tail(text: &str, lexemes: &mut Vec<Lexeme>, notes: &mut Vec<String>) {
    let strip_punctuation = |lexemes: &mut Vec<Lexeme>| {
        lexemes.pop_if(|last| last.token.is_sign(&[".", ",", ";"]));
    };
    strip_punctuation(lexemes);
    if let Some(open) = equation_number(text, lexemes) {
        let number = &text[lexemes[open].span.start..lexemes[lexemes.len() - 1].span.end];
        notes.push(format!(
            "`{number}` is taken for the number of the equation, and left out"
        ));
        lexemes.truncate(open);
        strip_punctuation(lexemes);
    }
    // `, r ≥ 0` says nothing of a distance.
    if let [_, .., before, lag, relation, zero] = &lexemes[..]
        && (before.token.is_sign(&[",", ";"]) || before.token.is_word(&["for"]))
        && lag.token.is_word(&["r", "h", "x"])
        && relation.token.is_sign(&[">=", ">"])
        && zero.token == Token::Number("0".into())
    {
        lexemes.truncate(lexemes.len() - 4);
        strip_punctuation(lexemes);
    }
}

/// Where a last `(3)`, `(2.1)`, `(4a)` or `(A.1)` starts, if it stands apart from a whole formula.
fn equation_number(text: &str, lexemes: &[Lexeme]) -> Option<usize> {
    let last = lexemes
        .last()
        .filter(|own| own.token == Token::Close(Bracket::Round))?;
    let open = (lexemes.iter()).rposition(|own| own.token == Token::Open(Bracket::Round))?;
    let before = &lexemes[open.checked_sub(1)?].token;
    let inside = text.get(lexemes[open].span.end..last.span.start)?;
    let is_punctuated = before.is_sign(&[".", ",", ";"]);
    // After a space alone, `(2r)` and `(0.5)` are factors.
    let digits = match is_punctuated {
        true => inside.trim_matches(|own: char| own.is_ascii_alphabetic() || own == '.'),
        false => inside
            .strip_prefix(|own: char| own.is_ascii_uppercase())
            .and_then(|rest| rest.strip_prefix('.'))
            .unwrap_or(inside),
    };
    let is_number = inside.len() <= 8
        && digits.starts_with(|own: char| ('1'..='9').contains(&own))
        && digits.chars().all(|own| own.is_ascii_digit() || own == '.');
    let ends_formula = match before {
        Token::Close(Bracket::Round | Bracket::Square | Bracket::Curly)
        | Token::Fence(_)
        | Token::EndCases => true,
        // These may end the name of a function: `K_1 (2)` and `sin² (2)`.
        Token::Close(_) | Token::Number(_) | Token::Word(_) | Token::Letter(_) => {
            !awaits_argument(&lexemes[..open])
        }
        _ => false,
    };
    let is_apart = is_punctuated || ends_formula && lexemes[open].gap > Gap::None;
    (is_number && is_apart).then_some(open)
}

/// Whether `lexemes` end with the name of a function, perhaps with its scripts.
fn awaits_argument(mut lexemes: &[Lexeme]) -> bool {
    loop {
        let mut depth = 0;
        let start = lexemes.iter().rposition(|own| {
            depth += i32::from(matches!(own.token, Token::Close(_)))
                - i32::from(matches!(own.token, Token::Open(_)));
            depth == 0
        });
        let Some(start) = start else {
            return false;
        };
        match &lexemes[..start] {
            [rest @ .., script] if script.token.is_sign(&["^", "_"]) => lexemes = rest,
            _ => {
                let name = lexemes[start].token.name().unwrap_or_default();
                return ["J", "Y", "I", "K", "E"].contains(&name)
                    || functions::is_known(name, Bracket::Round);
            }
        }
    }
}
