//! The operands that are no names: numbers, brackets, bars, fractions, roots and cases.

use super::ambiguity::may_be_lag;
use super::parser::{Context, Parsed, Parser};
use super::token::{Bracket, Token};
use super::tree::{Callee, Head, Tree};
use crate::Error;
use crate::formula::syntax::{TOO_DEEP, too_many_digits};
use crate::limits::{NESTING, NUMBER_DIGITS};

pub(super) const INTERVAL: &str = "an indicator needs a condition, as in if(0 <= r <= 1, a, 0)";

/// Whether the root of `tree` is a usual constant, as in √2 − r, and unlike that in √1 + r².
fn is_surd(tree: &Tree) -> bool {
    let whole = tree.number().and_then(|number| number.parse::<u32>().ok());
    whole.is_some_and(|own| own.isqrt().pow(2) != own) || tree.name() == Some("pi")
}

/// Whether `tree` starts with a `d`, as both parts of d²f/dr² do.
fn is_differential(tree: &Tree) -> bool {
    match tree.head {
        Head::Product(_) | Head::Power => is_differential(&tree.parts[0]),
        _ => tree.name() == Some("d"),
    }
}

impl Parser<'_> {
    pub(super) fn operand(&mut self) -> Parsed {
        match *self.peek() {
            Token::Number(_) => self.number(),
            Token::Word(_) | Token::Letter(_) | Token::Member(..) => self.named(),
            Token::Open(bar @ (Bracket::Bar | Bracket::Norm)) | Token::Fence(bar) => {
                self.modulus(bar)
            }
            Token::Open(_) => self.group(),
            Token::Frac | Token::Binom => self.fraction(),
            Token::Sqrt => self.tex_root(),
            Token::Radical(degree) => self.radical(degree),
            Token::BeginCases => self.cases(),
            Token::End | Token::Sign("∞") => Err(self.unexpected()),
            _ => Err(self.no_operand()),
        }
    }

    fn no_operand(&self) -> Error {
        self.error_here(match self.written().as_str() {
            "" => "expected a number, a name or `(` here".into(),
            found => format!("expected a number, a name or `(`, not `{found}`"),
        })
    }

    fn number(&mut self) -> Parsed {
        let (start, Token::Number(number)) = (self.start(), self.peek().clone()) else {
            return Err(self.no_operand());
        };
        let exponent = number
            .split_once('e')
            .map_or("0", |own| own.1.trim_start_matches('-'));
        if !exponent
            .parse()
            .is_ok_and(|size: u32| size <= NUMBER_DIGITS)
        {
            return Err(self.error_here(too_many_digits()));
        }
        self.at += 1;
        let is_indicator = number == "1" && self.peek().is_sign(&["_"]);
        if is_indicator && matches!(self.ahead(1).token, Token::Open(_)) {
            self.at += 1;
            let test = self.group()?;
            if !test.is_condition() {
                return Err(Error::at(INTERVAL, self.text, self.since(start)));
            }
            return Ok(Tree::foreign("indicator", vec![test], self.since(start)));
        }
        Ok(self.node(start, Head::Number(number), Vec::new()))
    }

    pub(super) fn group(&mut self) -> Parsed {
        let start = self.start();
        let (list, mut items) = self.list("", false)?;
        Ok(match items.len() {
            1 => items.remove(0),
            _ => self.node(start, Head::List(list.comma), items),
        })
    }

    /// The items between the bracket here and its partner, as the arguments of `name`.
    pub(super) fn list(
        &mut self,
        name: &str,
        has_labels: bool,
    ) -> Result<(Callee, Vec<Tree>), Error> {
        let (open, Token::Open(bracket)) = (self.at, self.peek().clone()) else {
            return Err(self.no_operand());
        };
        self.at += 1;
        let (mut items, mut labels, mut comma) = (Vec::new(), Vec::new(), None);
        loop {
            labels.push(if has_labels {
                self.argument_label()
            } else {
                None
            });
            items.push(self.nested(Context::default(), Self::expression)?);
            comma = comma.or_else(|| self.comma_in_number());
            if !self.eat_sign(&[",", ";"]) {
                break;
            }
        }
        self.close(open, bracket)?;
        let callee = Callee {
            name: name.into(),
            library: None,
            bracket,
            labels,
            comma,
        };
        Ok((callee, items))
    }

    fn argument_label(&mut self) -> Option<String> {
        let label = self.peek().name()?.to_string();
        self.ahead(1).token.is_sign(&["="]).then(|| {
            self.at += 2;
            label
        })
    }

    fn close(&mut self, open: usize, bracket: Bracket) -> Result<(), Error> {
        if self.eat(&Token::Close(bracket)) || self.eat(&Token::Fence(bracket)) {
            return Ok(());
        }
        if !matches!(self.peek(), Token::End | Token::Close(_)) {
            return Err(self.unexpected());
        }
        let found = self.written();
        self.at = open;
        Err(
            self.error_here(match (self.written().as_str(), found.as_str()) {
                ("", _) => "this superscript or subscript is not complete".into(),
                (opening, "") => format!("this `{opening}` is never closed"),
                (opening, _) => format!("this `{opening}` is closed by `{found}`"),
            }),
        )
    }

    fn modulus(&mut self, bar: Bracket) -> Parsed {
        let (start, open) = (self.start(), self.at);
        let context = Context {
            fence: matches!(self.peek(), Token::Fence(_)).then_some(bar),
            ..Context::default()
        };
        self.at += 1;
        let inner = self.nested(context, Self::expression)?;
        self.close(open, bar)?;
        let is_doubled = self.lexemes[open + 1].token == self.lexemes[open].token
            && matches!(&inner.head, Head::Foreign(callee) if callee.name == "abs");
        let (name, args) = match bar {
            _ if is_doubled => ("norm", inner.parts.clone()),
            Bracket::Norm => ("norm", vec![inner]),
            _ => ("abs", vec![inner]),
        };
        Ok(Tree::foreign(name, args, self.since(start)))
    }

    /// The argument of a command, or a subscript: a group, or else one character.
    pub(super) fn tex_argument(&mut self) -> Parsed {
        let lexeme = &mut self.lexemes[self.at];
        match &mut lexeme.token {
            Token::Number(digits) if digits.len() > 1 && digits.len() == lexeme.span.len() => {
                let (first, start) = (digits.remove(0), lexeme.span.start);
                lexeme.span.start += 1;
                let is_whole = lexeme.token.is_whole_number();
                let digit = Tree::leaf(Head::Number(first.into()), start..start + 1);
                is_whole
                    .then_some(digit)
                    .ok_or_else(|| self.error_here("put this number in braces"))
            }
            Token::Word(name) | Token::Letter(name) => {
                let name = Tree::leaf(Head::Name(name.clone()), lexeme.span.clone());
                self.at += 1;
                Ok(name)
            }
            Token::Open(_) => self.operand(),
            _ => self.nested(self.context, Self::operand),
        }
    }

    fn fraction(&mut self) -> Parsed {
        let (start, is_binomial) = (self.start(), *self.peek() == Token::Binom);
        self.at += 1;
        let above = self.tex_argument()?;
        let parts = vec![above, self.tex_argument()?];
        if is_differential(&parts[0]) && is_differential(&parts[1]) && parts[1].has_name(may_be_lag)
        {
            let message =
                "this may be a derivative; write diff(f, r) for one, or else cancel the `d`";
            return Err(Error::at(message, self.text, self.since(start)));
        }
        Ok(match is_binomial {
            true => Tree::foreign("binomial", parts, self.since(start)),
            false => self.node(start, Head::Product(vec![false, true]), parts),
        })
    }

    fn tex_root(&mut self) -> Parsed {
        let start = self.start();
        self.at += 1;
        let has_degree = *self.peek() == Token::Open(Bracket::Square);
        let degree = has_degree.then(|| self.group()).transpose()?;
        let args = [self.tex_argument()?].into_iter().chain(degree).collect();
        Ok(Tree::foreign(
            if has_degree { "surd" } else { "sqrt" },
            args,
            self.since(start),
        ))
    }

    fn radical(&mut self, degree: u8) -> Parsed {
        let start = self.start();
        self.at += 1;
        let is_bracketed = matches!(self.peek(), Token::Open(_) | Token::Fence(_));
        let under = match is_bracketed {
            true => self.operand()?,
            false => self.nested(self.context, Self::power)?,
        };
        let root = match degree {
            2 => Tree::foreign("sqrt", vec![under], self.since(start)),
            3 => Tree::foreign("cbrt", vec![under], self.since(start)),
            _ => Tree::defined("x^(1/4)", "x", &[under], &self.since(start)),
        };
        if !is_bracketed && self.peek().is_sign(&["+", "-"]) && !is_surd(&root.parts[0]) {
            let message = "the bar of this root may have been lost; put what it covers in brackets";
            return Err(Error::at(message, self.text, self.since(start)));
        }
        self.open_ended = (!is_bracketed).then(|| (root.clone(), self.at));
        Ok(root)
    }

    fn cases(&mut self) -> Parsed {
        let start = self.start();
        self.at += 1;
        let context = Context {
            in_case: true,
            ..Context::default()
        };
        let (mut cases, mut otherwise) = (Vec::new(), None);
        while cases.is_empty() && otherwise.is_none() || !self.eat(&Token::EndCases) {
            if otherwise.is_some() {
                return Err(self.error_here("expected the end of the cases"));
            } else if cases.len() == NESTING {
                return Err(self.error_here(TOO_DEEP));
            }
            let value = self.nested(context, Self::expression)?;
            while self.eat_sign(&[",", ";", ":", "&"]) || self.eat_word(&["if", "for", "when"]) {}
            match self.eat_word(&["otherwise", "else", "elsewhere"]) {
                true => otherwise = Some(value),
                false => cases.push((self.nested(context, Self::disjunction)?, value)),
            }
            self.eat_sign(&[",", ";", "."]);
            if !self.eat(&Token::NextCase) && *self.peek() != Token::EndCases {
                return Err(self.unexpected());
            }
        }
        let span = self.since(start);
        let last = cases.pop_if(|(_, value)| otherwise.is_none() && value.number() == Some("0"));
        let otherwise = otherwise.or(last.map(|(_, zero)| zero)).unwrap_or_else(|| {
            self.remarks.has_open_cases = true;
            Tree::leaf(Head::Number("0".into()), span.clone())
        });
        // The value that holds otherwise comes last, as `Which` has it.
        let mut args: Vec<Tree> = cases
            .into_iter()
            .flat_map(|(test, value)| [test, value])
            .collect();
        args.extend([
            Tree::leaf(Head::Name("True".into()), span.clone()),
            otherwise,
        ]);
        Ok(Tree::foreign("which", args, span))
    }
}
