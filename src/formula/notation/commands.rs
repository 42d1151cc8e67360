//! What follows a backslash: the commands of LaTeX, and Mathematica's `\[Alpha]`.

use super::characters::spells_letter;
use super::functions;
use super::lexer::Lexer;
use super::token::{Bracket, Token};
use crate::Error;

const SPACES: [&str; 14] = [
    "quad",
    "qquad",
    "enspace",
    "thinspace",
    "displaystyle",
    "textstyle",
    "scriptstyle",
    "nonumber",
    "notag",
    "limits",
    "nolimits",
    "rm",
    "bf",
    "it",
];
/// Commands whose argument is no part of the formula.
const ASIDES: [&str; 5] = ["label", "tag", "hspace", "phantom", "vphantom"];
const TEXTS: [&str; 7] = [
    "textbf",
    "text",
    "textrm",
    "textit",
    "textnormal",
    "mbox",
    "hbox",
];
const FONTS: [&str; 13] = [
    "mathrm",
    "operatorname",
    "mathop",
    "mathit",
    "mathbf",
    "mathsf",
    "mathcal",
    "mathbb",
    "mathbbm",
    "mathds",
    "boldsymbol",
    "bm",
    "vec",
];
const DISPLAYS: [&str; 9] = [
    "equation",
    "displaymath",
    "math",
    "align",
    "aligned",
    "split",
    "gather",
    "multline",
    "eqnarray",
];
/// No word in braces is longer, so none is sought further.
const LONGEST_WORD: usize = 40;

fn simple(command: &str) -> Option<Token> {
    Some(match command {
        "frac" | "dfrac" | "tfrac" | "cfrac" | "nicefrac" | "sfrac" => Token::Frac,
        "binom" | "dbinom" | "tbinom" => Token::Binom,
        "sqrt" => Token::Sqrt,
        "cdot" | "times" | "ast" => Token::Sign("*"),
        "div" => Token::Sign("/"),
        "le" | "leq" | "leqslant" => Token::Sign("<="),
        "ge" | "geq" | "geqslant" => Token::Sign(">="),
        "ne" | "neq" => Token::Sign("!="),
        "lt" => Token::Sign("<"),
        "gt" => Token::Sign(">"),
        "equiv" | "coloneqq" | "triangleq" => Token::Sign("="),
        "land" | "wedge" => Token::Sign("&&"),
        "lor" | "vee" => Token::Sign("||"),
        "infty" => Token::Sign("∞"),
        "vert" | "mid" => Token::Fence(Bracket::Bar),
        "Vert" | "parallel" => Token::Fence(Bracket::Norm),
        "lvert" => Token::Open(Bracket::Bar),
        "rvert" => Token::Close(Bracket::Bar),
        "lVert" => Token::Open(Bracket::Norm),
        "rVert" => Token::Close(Bracket::Norm),
        "lbrace" => Token::Open(Bracket::Curly),
        "rbrace" => Token::Close(Bracket::Curly),
        "lbrack" => Token::Open(Bracket::Square),
        "rbrack" => Token::Close(Bracket::Square),
        "imath" => Token::Word("i".into()),
        _ if spells_letter(command) => Token::Letter(command.into()),
        _ => Token::Letter(
            command
                .strip_prefix("var")
                .filter(|own| spells_letter(own))?
                .into(),
        ),
    })
}

/// For `\left`, `\bigr` and their kin: whether the delimiter opens, if the command tells.
fn size(command: &str) -> Option<Option<bool>> {
    match command {
        "left" | "mleft" | "bigl" | "biggl" => Some(Some(true)),
        "right" | "mright" | "bigr" | "biggr" => Some(Some(false)),
        "big" | "bigg" | "bigm" | "middle" => Some(None),
        _ => None,
    }
}

impl Lexer<'_> {
    pub(super) fn command(&mut self) -> Result<(), Error> {
        let written = self.run(char::is_ascii_alphabetic);
        if written.is_empty() {
            return self.symbol();
        }
        let command = written.to_ascii_lowercase();
        let is = |commands: &[&str]| commands.contains(&command.as_str());
        // `\Gamma` and `\Vert` differ from `\gamma` and `\vert`, but `\PI` is `\pi`.
        let is_shouted = !written.contains(char::is_lowercase) && command != "gamma";
        let exact = simple(&written).filter(|_| !is_shouted);
        if let Some(token) = exact.or_else(|| simple(&command)) {
            self.push(token);
        } else if let Some(opens) = size(&command) {
            self.delimiter(opens);
        } else if is(&SPACES) {
            self.space();
        } else if is(&ASIDES) {
            self.eat("*");
            self.braced_word()?;
            self.space();
        } else if is(&TEXTS) || is(&FONTS) {
            self.font(is(&TEXTS));
        } else if is(&["begin"]) {
            self.begin()?;
        } else if is(&["end"]) {
            self.braced_word()?;
            if self.environments.pop() == Some(true) {
                self.push(Token::EndCases);
            }
        } else if functions::is_known(&command, Bracket::Round) {
            self.push(Token::Word(command));
        } else {
            let usual = ["frac", "sqrt", "cdot", "left", "right"];
            let advice = functions::suggestion(&command, &usual)
                .filter(|own| usual.contains(own) || functions::takes_bare_argument(own));
            let advice = advice.map_or(String::new(), |own| format!("; did you mean `\\{own}`?"));
            return Err(self.error(format!("this command of LaTeX is not known{advice}")));
        }
        Ok(())
    }

    /// A backslash and one character that is no letter.
    fn symbol(&mut self) -> Result<(), Error> {
        let symbol = self.peek(0);
        self.at += usize::from(symbol.is_some());
        match symbol {
            Some('{') => self.push(Token::Open(Bracket::Curly)),
            Some('}') => self.push(Token::Close(Bracket::Curly)),
            Some('|') => self.push(Token::Fence(Bracket::Norm)),
            Some('_') => self.push(Token::Sign("_")),
            Some('[') => self.named_character()?,
            // The short form of a function in R.
            Some('(') if !self.dialect.tex && self.is_parameter_list() => {
                self.push(Token::Word("function".into()));
                self.push(Token::Open(Bracket::Round));
            }
            Some('\\') if self.environments.last() == Some(&true) => {
                if self.peek(0) == Some('[')
                    && self.sees(1, |own| own.is_ascii_digit() || *own == '.')
                {
                    self.run(|own| *own != ']');
                    self.eat("]");
                }
                self.push(Token::NextCase);
            }
            // A string in a program doubles its backslashes.
            Some('\\')
                if self.environments.is_empty() && self.sees(0, char::is_ascii_alphabetic) =>
            {
                self.command()?;
            }
            Some(',' | ';' | ':' | '!' | '>' | '(' | ')' | ']' | '\\') => self.space(),
            Some(other) if other.is_whitespace() => self.space(),
            _ => return Err(self.error("unexpected `\\`")),
        }
        Ok(())
    }

    fn is_parameter_list(&self) -> bool {
        let mut ahead = (0..LONGEST_WORD).map_while(|ahead| self.peek(ahead));
        ahead.find(|own| !own.is_ascii_alphanumeric() && !", ".contains(*own)) == Some(')')
    }

    /// `\[Alpha]`, or else the `\[` that opens a display.
    fn named_character(&mut self) -> Result<(), Error> {
        let before = self.at;
        let name = self.run(char::is_ascii_alphabetic).to_ascii_lowercase();
        if name.len() < 2 || !self.eat("]") {
            self.at = before;
            self.space();
            return Ok(());
        }
        let token = match (name.as_str(), name.strip_prefix("capital")) {
            ("exponentiale", _) => Token::Word("e".into()),
            ("imaginaryi", _) => Token::Word("i".into()),
            ("scriptl", _) => Token::Letter("ell".into()),
            ("lessequal", _) => Token::Sign("<="),
            ("greaterequal", _) => Token::Sign(">="),
            ("times", _) => Token::Sign("*"),
            (_, Some(letter)) if spells_letter(letter) => {
                Token::Letter(letter[..1].to_ascii_uppercase() + &letter[1..])
            }
            _ => match name.trim_start_matches("curly") {
                letter if spells_letter(letter) => {
                    Token::Letter(letter.to_string() + &self.run(char::is_ascii_digit))
                }
                _ => return Err(self.error("this character of Mathematica is not known")),
            },
        };
        self.push(token);
        Ok(())
    }

    fn skip_spaces(&mut self) {
        self.run(|own| own.is_whitespace());
    }

    /// The delimiter after `\left` or `\right`. Only a bar needs to be told which it is.
    fn delimiter(&mut self, opens: Option<bool>) {
        self.skip_spaces();
        let Some(opens) = opens.filter(|_| !self.eat(".")) else {
            return;
        };
        let bars = [
            ("|", Bracket::Bar),
            ("\\vert", Bracket::Bar),
            ("\\|", Bracket::Norm),
            ("\\Vert", Bracket::Norm),
        ];
        if let Some((_, bar)) = bars.into_iter().find(|(written, _)| self.eat(written)) {
            self.push(if opens {
                Token::Open(bar)
            } else {
                Token::Close(bar)
            });
        }
    }

    /// The braces of `\mathrm{e}` group nothing, and keep a word whole.
    fn font(&mut self, is_text: bool) {
        self.eat("*");
        self.skip_spaces();
        let mut inside = (1..LONGEST_WORD).map_while(|ahead| self.peek(ahead));
        let is_word =
            inside.find(|own| !own.is_alphanumeric() && !" \\_".contains(*own)) == Some('}');
        if (is_text || is_word) && self.eat("{") {
            self.braces.push(true);
        }
    }

    fn braced_word(&mut self) -> Result<String, Error> {
        self.skip_spaces();
        let word = self.eat("{").then(|| self.run(|own| *own != '}'));
        (word.filter(|_| self.eat("}")))
            .ok_or_else(|| self.error("this needs an argument in braces"))
    }

    fn begin(&mut self) -> Result<(), Error> {
        let name = self.braced_word()?.to_ascii_lowercase();
        let name = name.trim_end_matches('*');
        if name == "array" {
            self.braced_word()?;
        }
        let lists_cases = match name {
            "cases" | "dcases" => true,
            "array" | "matrix" => {
                let brace = self
                    .lexemes
                    .pop_if(|own| own.token == Token::Open(Bracket::Curly));
                brace.ok_or_else(|| {
                    self.error("an array is read only as cases, after `\\left\\{`")
                })?;
                true
            }
            _ if DISPLAYS.contains(&name) => false,
            _ => return Err(self.error("this environment of LaTeX is not known")),
        };
        if self.environments.len() == crate::limits::NESTING {
            return Err(self.error(crate::formula::syntax::TOO_DEEP));
        }
        self.environments.push(lists_cases);
        if lists_cases {
            self.push(Token::BeginCases);
        }
        Ok(())
    }
}
