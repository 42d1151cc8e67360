//! What starts with a name: a symbol, or a call in any of the ways to write one.

use super::ambiguity::{may_be_lag, two_readings};
use super::characters::spells_letter;
use super::functions;
use super::operands::INTERVAL;
use super::parser::{Parsed, Parser};
use super::token::{self, Bracket, Gap, Library, Token, is_symbol};
use super::tree::{Callee, Head, Tree};
use crate::Error;

/// The function that a letter with a subscript stands for.
fn indexed(letter: &str) -> Option<&'static str> {
    Some(match letter {
        "J" => "besselj",
        "Y" => "bessely",
        "I" => "besseli",
        "K" => "besselk",
        "E" => "expint",
        _ => return None,
    })
}

impl Parser<'_> {
    pub(super) fn named(&mut self) -> Parsed {
        let start = self.start();
        if let Token::Member(library, name) = self.peek().clone() {
            return self.member(library, &name);
        }
        if let Some(call) = self.with_index()? {
            return Ok(call);
        }
        let is_letter = matches!(self.peek(), Token::Letter(name) if name != "Gamma");
        let (name, length) =
            token::name(&self.lexemes[self.at..]).ok_or_else(|| self.unexpected())?;
        self.at += length;
        let after = self.function_power().map_or(0, |(_, length)| length);
        let is_function = match self.bracket_at(after) {
            _ if is_letter => false,
            // In Mathematica only square brackets call, and `beta (1 + r)` is a product.
            Some(Bracket::Round) if self.dialect.mathematica && spells_letter(&name) => {
                name == "Gamma"
            }
            Some(bracket) => functions::is_known(&name, bracket),
            None => functions::takes_bare_argument(&name),
        };
        match is_function {
            true => self.call(start, &name, None),
            false => self.symbol(start, name),
        }
    }

    /// The bracket so far ahead, if it could hold arguments.
    fn bracket_at(&self, count: usize) -> Option<Bracket> {
        match self.ahead(count).token {
            Token::Open(Bracket::Bar | Bracket::Norm | Bracket::Script) => None,
            Token::Open(bracket) => Some(bracket),
            _ => None,
        }
    }

    fn member(&mut self, library: Library, name: &str) -> Parsed {
        let start = self.start();
        let constant = match name.to_ascii_lowercase().as_str() {
            "pi" => "pi",
            "e" => "e",
            "i" | "j" => "i",
            _ if self.bracket_at(1).is_some() => {
                self.at += 1;
                return self.call(start, name, Some(library));
            }
            _ => return Err(self.error_here("this constant is not known; there are pi, e and i")),
        };
        self.at += 1;
        Ok(self.node(start, Head::Name(constant.into()), Vec::new()))
    }

    /// `K_ν(r)` and `log_2 r`. Without an argument `K_1` is a parameter, and this takes nothing.
    fn with_index(&mut self) -> Result<Option<Tree>, Error> {
        let (start, before) = (self.start(), self.at);
        let is_log = self.peek().is_word(&["log"]);
        let function = self.peek().name().and_then(indexed);
        let is_lowered = self.ahead(1).token.is_sign(&["_"]);
        // A PDF gives Kν(r) for K_ν(r).
        let is_flattened = matches!(self.ahead(1).token, Token::Letter(_))
            && self.ahead(1).gap == Gap::None
            && !self.dialect.tex
            && self.bracket_at(2).is_some();
        let is_nu = self.ahead(1).token.name() == Some("nu");
        if !(is_lowered && (is_log || function.is_some())
            || is_flattened && is_nu && function.is_some())
        {
            return Ok(None);
        }
        self.at += 1 + usize::from(is_lowered);
        let index = match self.peek() {
            Token::Number(_) => self.operand()?,
            _ => self.tex_argument()?,
        };
        if matches!(index.head, Head::List(_)) && function == Some("besseli") {
            return Err(Error::at(INTERVAL, self.text, self.since(start)));
        }
        if index.is_condition() && function == Some("besseli") {
            return Ok(Some(Tree::foreign(
                "indicator",
                vec![index],
                self.since(start),
            )));
        }
        let power = self.take_function_power()?;
        // E with any other index is more often the function of Mittag-Leffler.
        let is_other =
            function == Some("expint") && index.number().is_none_or(|own| own.contains('.'));
        if is_other && self.bracket_at(0).is_some() {
            let message = "several functions are called E; write expint(s, x) for the exponential integral, or `*` for a product";
            return Err(Error::at(message, self.text, self.since(start)));
        }
        if !is_log && self.bracket_at(0).is_none() {
            self.at = before;
            return Ok(None);
        }
        let argument = match self.bracket_at(0) {
            Some(_) => self.group()?,
            None => self.bare_argument(start, "log")?,
        };
        let args = vec![index, argument];
        let call = Tree::foreign(function.unwrap_or("logbase"), args, self.since(start));
        Ok(Some(self.raised(start, call, power)))
    }

    /// The number in `sin^2` or `sin^{-1}`, and the tokens that it takes.
    fn function_power(&self) -> Option<(String, usize)> {
        self.peek().is_sign(&["^"]).then_some(())?;
        let is_enclosed = matches!(self.ahead(1).token, Token::Open(_));
        let first = 1 + usize::from(is_enclosed);
        let minus = if self.ahead(first).token.is_sign(&["-"]) {
            "-"
        } else {
            ""
        };
        let last = first + minus.len();
        let Token::Number(number) = &self.ahead(last).token else {
            return None;
        };
        let is_closed = matches!(self.ahead(last + 1).token, Token::Close(_));
        (is_closed || !is_enclosed).then(|| {
            (
                format!("{minus}{number}"),
                last + 1 + usize::from(is_enclosed),
            )
        })
    }

    fn take_function_power(&mut self) -> Result<Option<Tree>, Error> {
        let (start, Some((number, length))) = (self.start(), self.function_power()) else {
            return Ok(None);
        };
        if number.starts_with('-') && self.bracket_at(length).is_none() {
            return Ok(None);
        }
        self.at += length;
        match number.starts_with('-') {
            true => Err(self.inverse_or_reciprocal(start, "f")),
            false => Ok(Some(self.node(start, Head::Number(number), Vec::new()))),
        }
    }

    fn inverse_or_reciprocal(&self, start: usize, name: &str) -> Error {
        let name = name.to_ascii_lowercase();
        let inverse = match functions::is_known(&format!("a{name}"), Bracket::Round) {
            true => format!("`a{name}(x)`"),
            false => "the inverse by its name".into(),
        };
        let message = format!(
            "a negative power of a function may be its inverse or a reciprocal; write {inverse} or `1/{name}(x)`"
        );
        Error::at(message, self.text, self.since(start))
    }

    fn raised(&self, start: usize, call: Tree, power: Option<Tree>) -> Tree {
        match power {
            Some(power) => self.node(start, Head::Power, vec![call, power]),
            None => call,
        }
    }

    fn call(&mut self, start: usize, name: &str, library: Option<Library>) -> Parsed {
        if let Some((_, length)) = self.function_power().filter(|own| own.0.starts_with('-')) {
            self.at += length;
            return Err(self.inverse_or_reciprocal(start, name));
        }
        // A PDF gives cos−1 r for the arc cosine.
        if self.peek().is_sign(&["-"])
            && self.ahead(1).token == Token::Number("1".into())
            && self.dialect.typeset
        {
            self.at += 2;
            return Err(self.inverse_or_reciprocal(start, name));
        }
        let power = self.take_function_power()?;
        if self.bracket_at(0).is_none() {
            let argument = self.bare_argument(start, name)?;
            let call = Tree::foreign(name, vec![argument], self.since(start));
            return Ok(self.raised(start, call, power));
        }
        let is_unseen = self.dialect.tex
            && self.bracket_at(0) == Some(Bracket::Brace)
            && self.bracket_at(1).is_none();
        // In `if(r = 0, a, b)` the first argument is a test.
        let is_if = name.eq_ignore_ascii_case("if");
        let (callee, mut args) = self.list(name, !is_if && name != "indicator")?;
        if is_if && args.len() == 1 && (self.starts_factor(false) || self.peek().is_sign(&["-"])) {
            args.push(self.nested(self.context, Self::expression)?);
            if self.eat_word(&["else"]) {
                args.push(self.nested(self.context, Self::expression)?);
            }
            return Ok(Tree::foreign("if", args, self.since(start)));
        }
        if is_unseen && self.peek().is_sign(&["^"]) {
            return Err(self.error_here(format!(
                "TeX prints no braces, so this may raise the argument or the value; write `{name}(x^n)` or `{name}(x)^n`"
            )));
        }
        let call = self.node(start, Head::Foreign(Callee { library, ..callee }), args);
        Ok(self.raised(start, call, power))
    }

    /// Whether a function or an exponential stands so far ahead, which ends a bare argument.
    fn starts_function(&self, count: usize) -> bool {
        let next = &self.ahead(count + 1).token;
        match &self.ahead(count).token {
            Token::Word(name) if indexed(name).is_some() && next.is_sign(&["_"]) => true,
            Token::Word(name) if name == "e" => next.is_sign(&["^"]),
            Token::Word(name) => functions::is_known(name, Bracket::Round) && !spells_letter(name),
            token => matches!(token, Token::Member(..)),
        }
    }

    /// The `2πr` of `cos 2πr`. It runs to the first factor that holds the lag.
    fn bare_argument(&mut self, start: usize, name: &str) -> Parsed {
        if !self.starts_factor(false) && !self.peek().is_sign(&["-"]) {
            let message = format!("`{name}` needs an argument, as in `{name}(r)`");
            return Err(Error::at(message, self.text, self.since(start)));
        }
        let mut factors = vec![self.nested(self.context, Self::signed)?];
        let mut divides = vec![false];
        let holds_lag = |factors: &[Tree]| factors[factors.len() - 1].has_name(may_be_lag);
        while self.starts_factor(false)
            && !self.starts_function(0)
            && self.bracket_at(0).is_none()
            && !holds_lag(&factors)
        {
            factors.push(self.implicit_factor(&factors, &divides)?);
            divides.push(false);
        }
        let is_complete = holds_lag(&factors);
        let argument = match factors.len() {
            1 => factors.remove(0),
            _ => self.node(factors[0].span.start, Head::Product(divides), factors),
        };
        let (before, is_division) = (self.at, self.peek().is_sign(&["/"]));
        let has_sign = self.peek().is_sign(&["*", "/"]);
        if !has_sign && !self.starts_factor(false) || self.starts_function(usize::from(has_sign)) {
            return Ok(argument);
        }
        // Only `sin r / r` is safe: nobody means the sine of r/r.
        self.at += usize::from(has_sign);
        let is_same_lag = |name| may_be_lag(name) && argument.has_name(|own| own == name);
        let is_repeated = self.peek().name().is_some_and(is_same_lag) || self.repeats(&argument);
        if is_division && is_complete && is_repeated {
            self.at = before;
            return Ok(argument);
        }
        let next = self.nested(self.context, Self::signed)?;
        let span = self.since(start);
        let with_next = |first: Tree| {
            Tree::new(
                Head::Product(vec![false, is_division]),
                vec![first, next.clone()],
                span.clone(),
            )
        };
        let call = |argument: Tree| Tree::foreign(name, vec![argument], span.clone());
        let readings = [call(with_next(argument.clone())), with_next(call(argument))];
        Err(two_readings(self.text, span.clone(), readings))
    }

    /// Whether the text of `argument` comes again here, as in `sin 2r/(2r)`.
    fn repeats(&self, argument: &Tree) -> bool {
        let first = self.ahead(usize::from(self.bracket_at(0).is_some()));
        self.text[first.span.start..].starts_with(&self.text[argument.span.clone()])
    }

    /// A name that is no known function.
    fn symbol(&mut self, start: usize, mut name: String) -> Parsed {
        let next = self.ahead(0).clone();
        let is_e = name == "e" || name == "E" && self.dialect.capitals;
        if is_e
            && (next.token.is_sign(&["-"]) && next.gap == Gap::None || self.bracket_at(0).is_some())
        {
            return Err(Error::at(
                "the superscript of this `e` may have been lost; write `exp(...)` for a power, or else `e - ...` or `e*...`",
                self.text,
                start..next.span.end,
            ));
        }
        let is_alone = matches!(self.ahead(2).token, Token::Close(_));
        match self.bracket_at(0) {
            None => {}
            Some(Bracket::Square) if is_alone && self.ahead(1).token.is_whole_number() => {
                if may_be_lag(&name) {
                    return Err(self.error_here(
                        "languages count from 0 or from 1; write x1, x2, ... for the coordinates",
                    ));
                }
                name = format!("{name}_{}", &self.text[self.ahead(1).span.clone()]);
                self.at += 3;
            }
            Some(Bracket::Round) if self.dialect.mathematica => {}
            Some(_) if is_alone && self.ahead(1).token.name().is_some() && name != "pi" => {
                let span = start..self.ahead(2).span.end;
                return Err(Error::at(
                    functions::unknown_function(&name),
                    self.text,
                    span,
                ));
            }
            Some(_)
                if may_be_lag(&name) || ["pi", "Pi", "PI", "i", "d"].contains(&name.as_str()) => {}
            Some(bracket)
                if !is_symbol(&name) || self.dialect.mathematica && bracket == Bracket::Square =>
            {
                return self.call(start, &name, None);
            }
            Some(Bracket::Round) if name == "I" && self.encloses_relation() => {
                return self.call(start, "indicator", None);
            }
            Some(Bracket::Round) if next.gap == Gap::None => {
                self.remarks
                    .factors
                    .push((name.clone(), start..next.span.end));
            }
            Some(_) => {}
        }
        Ok(self.node(start, Head::Name(name), Vec::new()))
    }

    /// Whether a comparison comes before the next round bracket, as in the indicator `I(r < 1)`.
    fn encloses_relation(&self) -> bool {
        let inside = self.lexemes[self.at + 1..].iter().map(|own| &own.token);
        let is_round = |token: &Token| {
            matches!(
                token,
                Token::Open(Bracket::Round) | Token::Close(Bracket::Round)
            )
        };
        (inside.take_while(|token| !is_round(token)))
            .any(|token| token.is_sign(&["<", "<=", ">", ">=", "=", "=="]))
    }
}
