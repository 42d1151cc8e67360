//! Text to tokens.

use std::fmt::Display;
use std::ops::Range;

use super::characters::{Glyph, Level, decomposed, glyphs, letter_name, spells_letter};
use super::functions;
use super::token::{Bracket, Dialect, Gap, Lexeme, Library, Token, label};
use crate::Error;

/// Each way to write a sign, the longer first.
const SIGNS: [(&str, &str); 39] = [
    ("**", "^"),
    (".^", ".^"),
    (".*", "*"),
    ("./", "/"),
    (".+", "+"),
    (".-", "-"),
    ("<=", "<="),
    (">=", ">="),
    ("==", "=="),
    ("!=", "!="),
    ("~=", "!="),
    ("<>", "!="),
    (":=", "="),
    ("&&", "&&"),
    ("≤", "<="),
    ("≥", ">="),
    ("≠", "!="),
    ("∧", "&&"),
    ("∨", "||"),
    ("×", "*"),
    ("·", "*"),
    ("*", "*"),
    ("/", "/"),
    ("+", "+"),
    ("-", "-"),
    ("^", "^"),
    ("<", "<"),
    (">", ">"),
    ("=", "="),
    (",", ","),
    (";", ";"),
    (":", ":"),
    (".", "."),
    ("?", "?"),
    ("!", "!"),
    ("@", "@"),
    ("∞", "∞"),
    ("_", "_"),
    ("&", "&"),
];

/// Words that only R has.
const R_WORDS: [&str; 9] = [
    "<-", "function", "ifelse", "pmax", "pmin", "besselK", "besselJ", "besselI", "besselY",
];

pub(super) struct Lexer<'a> {
    pub(super) text: &'a str,
    pub(super) glyphs: Vec<Glyph>,
    pub(super) at: usize,
    /// The glyph at which the token in hand began.
    pub(super) start: usize,
    pub(super) gap: Gap,
    pub(super) dialect: Dialect,
    pub(super) lexemes: Vec<Lexeme>,
    /// For each open `{`, whether it only holds the text of a command such as `\text`.
    pub(super) braces: Vec<bool>,
    /// The open environments of TeX, and whether each lists cases.
    pub(super) environments: Vec<bool>,
    level: Level,
}

pub(super) fn lex(text: &str) -> Result<(Vec<Lexeme>, Dialect), Error> {
    let has_command = (text.split('\\').skip(1))
        .any(|rest| rest.starts_with(|own: char| own.is_ascii_alphabetic() || "{|,".contains(own)));
    let mut lexer = Lexer {
        text,
        glyphs: glyphs(text),
        at: 0,
        start: 0,
        gap: Gap::None,
        dialect: Dialect {
            tex: has_command || ["^{", "_{", "$"].iter().any(|sign| text.contains(sign)),
            typeset: !text.is_ascii(),
            r: R_WORDS.iter().any(|word| text.contains(word)),
            ..Dialect::default()
        },
        lexemes: Vec::new(),
        braces: Vec::new(),
        environments: Vec::new(),
        level: Level::Base,
    };
    while let Some(glyph) = lexer.glyphs.get(lexer.at) {
        lexer.start = lexer.at;
        let (plain, level) = (glyph.plain, glyph.level);
        lexer.move_to(level);
        lexer.token(plain)?;
    }
    lexer.start = lexer.at;
    lexer.move_to(Level::Base);
    let lexemes = with_hypergeometric_names(lexer.lexemes);
    let is_call = |pair: &&[Lexeme]| match (&pair[0].token, &pair[1].token) {
        (Token::Word(name), Token::Open(bracket)) => functions::is_known(name, *bracket),
        (Token::Member(..), _) => true,
        _ => false,
    };
    let is_mathematica = |call: &[Lexeme]| {
        call[1].token == Token::Open(Bracket::Square)
            && call[0].token.name().is_some_and(|name| {
                name.starts_with(char::is_uppercase) && name.contains(char::is_lowercase)
            })
    };
    let mut calls = lexemes.windows(2).filter(is_call);
    let dialect = Dialect {
        capitals: calls.clone().next().is_some()
            && !text.contains(|own: char| own.is_ascii_lowercase()),
        mathematica: calls.any(is_mathematica),
        ..lexer.dialect
    };
    Ok((lexemes, dialect))
}

/// Makes one word of `_2F_1`, whose first subscript belongs to nothing before it.
fn with_hypergeometric_names(lexemes: Vec<Lexeme>) -> Vec<Lexeme> {
    let subscript = |rest: &[Lexeme]| {
        let short = rest.get(1..rest.len().min(4))?;
        let (digit, length) = label(short).filter(|_| rest[0].token == Token::Sign("_"))?;
        Some((digit.parse::<u8>().ok()?, length + 1))
    };
    let name = |rest: &[Lexeme]| {
        let (p, before) = subscript(rest)?;
        rest.get(before).filter(|own| own.token.is_word(&["F"]))?;
        let (q, after) = subscript(&rest[before + 1..])?;
        Some((format!("hyp{p}f{q}"), before + 1 + after))
    };
    let (mut joined, mut rest) = (Vec::new(), &lexemes[..]);
    while let Some(first) = rest.first() {
        let (token, length) = name(rest).map_or((first.token.clone(), 1), |(name, length)| {
            (Token::Word(name), length)
        });
        joined.push(Lexeme {
            token,
            gap: first.gap,
            span: first.span.start..rest[length - 1].span.end,
        });
        rest = &rest[length..];
    }
    joined
}

impl Lexer<'_> {
    /// The character so far ahead, if it is at the same height.
    pub(super) fn peek(&self, ahead: usize) -> Option<char> {
        let glyph = self.glyphs.get(self.at + ahead)?;
        (glyph.level == self.level).then_some(glyph.plain)
    }

    pub(super) fn sees(&self, ahead: usize, test: fn(&char) -> bool) -> bool {
        self.peek(ahead).as_ref().is_some_and(test)
    }

    pub(super) fn eat(&mut self, text: &str) -> bool {
        let found = (text.chars().enumerate()).all(|(ahead, own)| self.peek(ahead) == Some(own));
        self.at += if found { text.chars().count() } else { 0 };
        found
    }

    pub(super) fn run(&mut self, test: fn(&char) -> bool) -> String {
        let mut run = String::new();
        while let Some(next) = self.peek(0).filter(test) {
            run.push(next);
            self.at += 1;
        }
        run
    }

    /// The bytes of the token in hand.
    fn span(&self) -> Range<usize> {
        let start = (self.glyphs.get(self.start)).map_or(self.text.len(), |own| own.span.start);
        let taken = self.glyphs[self.start..self.at].last();
        start..taken.map_or(start, |own| own.span.end)
    }

    pub(super) fn push(&mut self, token: Token) {
        let (gap, span) = (std::mem::replace(&mut self.gap, Gap::None), self.span());
        self.lexemes.push(Lexeme { token, gap, span });
    }

    pub(super) fn error(&self, message: impl Display) -> Error {
        Error::at(message, self.text, self.span())
    }

    pub(super) fn space(&mut self) {
        self.gap = self.gap.max(Gap::Space);
    }

    fn move_to(&mut self, level: Level) {
        if level == self.level {
            return;
        }
        if self.level != Level::Base {
            self.push(Token::Close(Bracket::Script));
        }
        if level != Level::Base {
            self.push(Token::Sign(if level == Level::Raised { "^" } else { "_" }));
            self.push(Token::Open(Bracket::Script));
        }
        self.level = level;
    }

    fn token(&mut self, first: char) -> Result<(), Error> {
        if first.is_ascii_digit() || (first == '.' && self.sees(1, char::is_ascii_digit)) {
            return self.number();
        }
        if first.is_ascii_alphabetic() {
            self.word();
            return Ok(());
        }
        // Julia marks a call or a comparison of arrays with a point.
        if first == '.' && self.sees(1, |next| "(<>=".contains(*next)) && self.follows_operand() {
            self.at += 1;
            self.dialect.arrays = true;
            return Ok(());
        }
        if let Some((written, sign)) = SIGNS.iter().find(|(written, _)| self.eat(written)) {
            self.dialect.arrays |= written.len() == 2 && written.starts_with('.');
            self.sign(sign);
            return Ok(());
        }
        self.at += 1;
        match first {
            '\n' if !self.dialect.tex => self.gap = Gap::Line,
            _ if first.is_whitespace() => self.space(),
            '$' | '~' if self.dialect.tex => self.space(),
            '#' if self.gap > Gap::None && self.peek(0) == Some(' ') => {
                let comment = self.glyphs[self.at..].iter().take_while(|own| own.plain != '\n');
                self.at += comment.count();
            }
            '"' | '`' | '“' | '”' => return Err(self.error("unexpected quotation mark; give the formula alone")),
            '\\' => self.command()?,
            '(' => self.push(Token::Open(Bracket::Round)),
            ')' => self.push(Token::Close(Bracket::Round)),
            '[' => self.push(Token::Open(Bracket::Square)),
            ']' => self.push(Token::Close(Bracket::Square)),
            '{' => self.open_brace(),
            '}' if self.braces.pop() == Some(true) => {}
            '}' => self.push(Token::Close(Bracket::Brace)),
            '|' => self.push(Token::Fence(Bracket::Bar)),
            '‖' => self.push(Token::Fence(Bracket::Norm)),
            '√' => self.push(Token::Radical(2)),
            '∛' => self.push(Token::Radical(3)),
            '∜' => self.push(Token::Radical(4)),
            '¼'..='¾' | '⅐'..='⅞' => self.fraction(first),
            '\'' => return Err(self.error("a prime or a quote has no meaning here; write r for the distance of two points, and diff(f, r) for a derivative")),
            _ => {
                let name = letter_name(first).ok_or_else(|| self.stranger(first))?;
                let index = self.run(char::is_ascii_digit);
                self.push(Token::Letter(name + &index));
            }
        }
        Ok(())
    }

    fn follows_operand(&self) -> bool {
        self.gap == Gap::None || self.peek(1) != Some('(')
    }

    fn stranger(&self, character: char) -> Error {
        let shown = character.escape_debug();
        self.error(match character.is_ascii() {
            true => format!("unexpected `{shown}`"),
            false => format!(
                "unexpected `{shown}`, the character U+{:04X}",
                character as u32
            ),
        })
    }

    fn sign(&mut self, sign: &'static str) {
        match sign {
            "&" if self.dialect.tex && !self.environments.contains(&true) => self.space(),
            "_" => {
                self.push(Token::Sign("_"));
                self.subscript();
            }
            _ => self.push(Token::Sign(sign)),
        }
    }

    /// What follows `_` without braces. It is never split as a word would be.
    fn subscript(&mut self) {
        self.start = self.at;
        let is_last = !self.sees(2, char::is_ascii_alphanumeric);
        if self.sees(0, char::is_ascii_digit) {
            let mut digits = self.run(char::is_ascii_digit);
            if self.peek(0) == Some('.') && self.sees(1, char::is_ascii_digit) && self.eat(".") {
                digits = format!("{digits}.{}", self.run(char::is_ascii_digit));
            }
            self.push(Token::Number(digits));
        } else if let Some(first) = self.peek(0).filter(char::is_ascii_alphabetic) {
            let start = self.at;
            let mut word = self.run(char::is_ascii_alphanumeric);
            // TeX lowers one letter: a_ir is a_i times r.
            if self.dialect.tex && is_last && !spells_letter(&word) {
                (self.at, word) = (start + 1, first.into());
            }
            self.push(Token::Word(word));
        }
    }

    fn open_brace(&mut self) {
        if self.eat(",}") {
            self.push(Token::Sign(","));
        } else if !self.eat("}") {
            self.braces.push(false);
            self.push(Token::Open(Bracket::Brace));
        }
    }

    fn fraction(&mut self, character: char) {
        self.push(Token::Frac);
        for part in decomposed(character).split('⁄') {
            self.push(Token::Open(Bracket::Brace));
            self.push(Token::Number(part.into()));
            self.push(Token::Close(Bracket::Brace));
        }
    }

    fn word(&mut self) {
        let mut word = self.run(char::is_ascii_alphanumeric);
        let mut library = None;
        while let Some(named) = Library::named(&word)
            && (self.peek(0) == Some('.')
                && self.sees(1, char::is_ascii_alphabetic)
                && self.eat(".")
                || self.eat("::"))
        {
            library = library.filter(|_| named == Library::Other).or(Some(named));
            word = self.run(|own| own.is_ascii_alphanumeric() || *own == '_');
        }
        if let Some(library) = library {
            self.dialect.arrays |= library == Library::NumPy;
            return self.push(Token::Member(library, word));
        }
        // R writes `sigma.sq` for `sigma_sq`.
        while word.len() > 1
            && self.peek(0) == Some('.')
            && self.sees(1, char::is_ascii_alphabetic)
            && self.sees(2, char::is_ascii_alphanumeric)
            && self.eat(".")
        {
            word.push('_');
            word += &self.run(char::is_ascii_alphanumeric);
        }
        if !self.is_product(&word) {
            return self.push(Token::Word(word));
        }
        let first = self.start;
        for (index, letter) in word.chars().enumerate() {
            (self.start, self.at) = (first + index, first + index + 1);
            self.push(match letter.is_ascii_digit() {
                true => Token::Number(letter.into()),
                false => Token::Word(letter.into()),
            });
        }
    }

    /// In TeX and in a superscript, `ar` is a times r. Longer words are more likely names.
    fn is_product(&self, word: &str) -> bool {
        if self.level == Level::Raised {
            return true;
        }
        let is_word = spells_letter(word)
            || functions::is_known(word, Bracket::Round) && self.peek(0) != Some('^')
            || functions::takes_bare_argument(word)
            || ["if", "or", "for"].contains(&word);
        let is_short = word.len() == 2
            || word.len() == 3 && word.ends_with(['r', 'h', 'x', 't'])
            || word.len() == 3 && word.ends_with('e') && self.peek(0) == Some('^');
        self.dialect.tex
            && is_short
            && !is_word
            && self.braces.last() != Some(&true)
            && word.chars().all(|own| own.is_ascii_alphabetic())
    }

    fn number(&mut self) -> Result<(), Error> {
        let mut number = self.run(char::is_ascii_digit);
        let is_whole = self.peek(0) != Some('.');
        if !self.sees(1, |next| "*/^".contains(*next)) && self.eat(".") {
            let fraction = self.run(char::is_ascii_digit);
            if !fraction.is_empty() {
                number = format!(
                    "{}.{fraction}",
                    if number.is_empty() { "0" } else { &number }
                );
            }
        }
        if is_whole && self.peek(0) == Some('·') && self.sees(1, char::is_ascii_digit) {
            self.raised_point(&number)?;
        }
        // Mathematica marks the precision so.
        if self.eat("`") {
            self.run(|own| own.is_ascii_digit() || *own == '.');
        }
        let number = self.with_exponent(number)?;
        let is_suffix = !self.dialect.tex
            && !self.dialect.typeset
            && !self.sees(1, |next| next.is_ascii_alphanumeric() || *next == '_');
        if is_suffix && is_whole && self.eat("L") && !self.dialect.r && number != "1" {
            return Err(self.error(format!(
                "this may be an integer of R or a product; write `{number}` or `{number}*L`"
            )));
        }
        self.push(Token::Number(number));
        if is_suffix && (self.eat("j") || self.eat("J") || self.eat("im")) {
            self.push(Token::Word("i".into()));
        }
        Ok(())
    }

    /// Older papers print 0·5 for a half.
    fn raised_point(&mut self, whole: &str) -> Result<(), Error> {
        let point = self.at;
        self.at += 1;
        let after = self.run(char::is_ascii_digit);
        let goes_on = (self.glyphs.get(self.at))
            .is_some_and(|next| next.level == Level::Raised || "^.".contains(next.plain));
        if goes_on && whole != "0" {
            self.at = point;
            return Ok(());
        }
        Err(self.error(format!(
            "this dot may be a decimal point or a product; write `{whole}.{after}` or `{whole}*{after}`"
        )))
    }

    fn with_exponent(&mut self, mantissa: String) -> Result<String, Error> {
        let before = self.at;
        let is_plain = self.eat("e") || self.eat("E");
        if !is_plain && !self.eat("*^") {
            return Ok(mantissa);
        }
        let minus = if self.eat("-") { "-" } else { "" };
        let is_typeset = self.glyphs[self.at - 1].span.len() > 1;
        let _ = minus.is_empty() && self.eat("+");
        let digits = self.run(char::is_ascii_digit);
        if digits.is_empty() {
            self.at = before;
            return Ok(mantissa);
        }
        let ahead = usize::from(is_typeset && self.peek(0) == Some(' '));
        let is_followed = self.sees(ahead, |next| next.is_alphabetic() && *next != 'j')
            || is_typeset && self.sees(0, |next| "|‖(√".contains(*next))
            || self.peek(0) == Some('.') && self.sees(1, char::is_ascii_digit);
        if is_plain && is_followed {
            return Err(self.error(format!(
                "this may be a power of ten or a power of e whose superscript was lost; write `{mantissa}e{minus}{digits}*...` or `{mantissa}*exp({minus}{digits}...)`"
            )));
        }
        Ok(format!("{mantissa}e{minus}{digits}"))
    }
}
