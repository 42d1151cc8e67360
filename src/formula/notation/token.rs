//! The tokens that all notations share, and the signs of which notation a text is in.

use std::ops::Range;

use super::characters::spells_letter;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Bracket {
    Round,
    Square,
    /// `{`, which TeX does not print.
    Brace,
    /// `\{`.
    Curly,
    /// Around characters that are raised or lowered.
    Script,
    Bar,
    Norm,
}

/// Whose conventions a prefix such as `np.` asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Library {
    /// Also SciPy, JAX and PyTorch, which follow it.
    NumPy,
    SymPy,
    Mpmath,
    /// `sp`, which stands for SciPy as often as for SymPy.
    Unsure,
    Other,
}

impl Library {
    pub(super) fn named(prefix: &str) -> Option<Self> {
        Some(match prefix.to_ascii_lowercase().as_str() {
            "np" | "numpy" | "scipy" | "special" | "sps" | "jnp" | "jax" | "torch" | "tf"
            | "cupy" => Self::NumPy,
            "sympy" | "sym" | "smp" => Self::SymPy,
            "mp" | "mpmath" => Self::Mpmath,
            "sp" => Self::Unsure,
            "math" | "cmath" | "linalg" | "base" | "stats" | "sc" | "ss" | "spec"
            | "specialfunctions" | "constants" => Self::Other,
            _ => return None,
        })
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Token {
    Number(String),
    Word(String),
    /// A Greek letter, by its name. Unlike the word `beta`, β is never a function.
    Letter(String),
    /// A word after a prefix such as `np.`.
    Member(Library, String),
    Sign(&'static str),
    Open(Bracket),
    Close(Bracket),
    /// A bar that may open or close.
    Fence(Bracket),
    /// `√`, with the degree of the root.
    Radical(u8),
    Sqrt,
    Frac,
    Binom,
    BeginCases,
    NextCase,
    EndCases,
    End,
}

impl Token {
    pub(super) fn name(&self) -> Option<&str> {
        match self {
            Token::Word(name) | Token::Letter(name) => Some(name),
            _ => None,
        }
    }

    /// Whether this is one of `words`, in any letter case.
    pub(super) fn is_word(&self, words: &[&str]) -> bool {
        matches!(self, Token::Word(own) if words.iter().any(|word| own.eq_ignore_ascii_case(word)))
    }

    pub(super) fn is_sign(&self, signs: &[&str]) -> bool {
        matches!(self, Token::Sign(own) if signs.contains(own))
    }

    pub(super) fn is_whole_number(&self) -> bool {
        matches!(self, Token::Number(digits) if digits.bytes().all(|own| own.is_ascii_digit()))
    }
}

/// What stands between a token and the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Gap {
    None,
    Space,
    Line,
}

#[derive(Clone, Debug)]
pub(super) struct Lexeme {
    pub(super) token: Token,
    pub(super) gap: Gap,
    pub(super) span: Range<usize>,
}

/// What a text shows of where it comes from. It settles what the notations disagree on.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Dialect {
    pub(super) tex: bool,
    /// It has characters beyond ASCII, so it may have lost its superscripts on the way.
    pub(super) typeset: bool,
    pub(super) mathematica: bool,
    pub(super) r: bool,
    /// NumPy, MATLAB or Julia, whose `sinc` has a factor π.
    pub(super) arrays: bool,
    /// It has a function, and no small letter.
    pub(super) capitals: bool,
}

/// Whether `name` is one letter, perhaps with an index: `a`, `c_0` or `alpha1`.
pub(super) fn is_symbol(name: &str) -> bool {
    let stem = name.split('_').next().unwrap_or(name);
    let stem = stem.trim_end_matches(|own: char| own.is_ascii_digit());
    stem.len() == 1 || spells_letter(stem)
}

/// The subscript that starts at `lexemes[0]`, after the `_`, as part of a name, and its tokens.
pub(super) fn label(lexemes: &[Lexeme]) -> Option<(String, usize)> {
    let part = |token: &Token| match token {
        Token::Number(digits) if token.is_whole_number() => Some(digits.clone()),
        _ => token.name().map(String::from),
    };
    let Token::Open(bracket @ (Bracket::Brace | Bracket::Script)) = lexemes.first()?.token else {
        return Some((part(&lexemes[0].token)?, 1));
    };
    let mut label = String::new();
    for (index, lexeme) in lexemes.iter().enumerate().skip(1) {
        match &lexeme.token {
            Token::Close(own) if *own == bracket && index > 1 => return Some((label, index + 1)),
            Token::Sign(",") => label.push('_'),
            token => label += &part(token)?,
        }
    }
    None
}

/// The name that starts at `lexemes[0]`, with its subscripts, and the number of its tokens.
pub(super) fn name(lexemes: &[Lexeme]) -> Option<(String, usize)> {
    let (mut name, mut length) = (lexemes.first()?.token.name()?.to_string(), 1);
    while lexemes
        .get(length)
        .is_some_and(|own| own.token == Token::Sign("_"))
        && let Some((label, tokens)) = label(&lexemes[length + 1..])
    {
        name.push('_');
        name += &label;
        length += 1 + tokens;
    }
    Some((name, length))
}
