//! Typeset characters as plain ones, each with its height on the line and its place in the text.

use std::ops::Range;

use unicode_normalization::char::decompose_compatible;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Level {
    Base,
    Raised,
    Lowered,
}

#[derive(Clone, Debug)]
pub(super) struct Glyph {
    pub(super) plain: char,
    pub(super) level: Level,
    pub(super) span: Range<usize>,
}

/// The Greek letters in the order of Unicode, from α and from Α. The final ς has a place of its own.
const GREEK: [&str; 25] = [
    "alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "iota", "kappa",
    "lambda", "mu", "nu", "xi", "omicron", "pi", "rho", "sigma", "sigma", "tau", "upsilon", "phi",
    "chi", "psi", "omega",
];

/// The name of a letter that is no Latin one: `alpha` for α and `Gamma` for Γ.
pub(super) fn letter_name(letter: char) -> Option<String> {
    match letter {
        'α'..='ω' => Some(GREEK[letter as usize - 'α' as usize].into()),
        'Α'..='Ω' => {
            let (first, rest) = GREEK[letter as usize - 'Α' as usize].split_at(1);
            Some(first.to_ascii_uppercase() + rest)
        }
        'ℓ' => Some("ell".into()),
        'ϖ' => Some("varpi".into()),
        _ => None,
    }
}

/// Whether `word` spells such a letter, in any case.
pub(super) fn spells_letter(word: &str) -> bool {
    (GREEK.iter().chain(&["ell", "varpi"])).any(|name| name.eq_ignore_ascii_case(word))
}

/// What Unicode gives as the plain form of a character, such as `fi` for ﬁ and `1⁄2` for ½.
pub(super) fn decomposed(character: char) -> String {
    let mut parts = String::new();
    decompose_compatible(character, |part| parts.push(part));
    parts
}

fn level(character: char) -> Level {
    match character {
        '₀'..='ₜ' | 'ᵢ'..='ᵪ' | 'ⱼ' => Level::Lowered,
        '¹' | '²' | '³' | 'ª' | 'º' | '⁰'..='ⁿ' | 'ʰ'..='ʸ' | 'ˠ'..='ˤ' => {
            Level::Raised
        }
        'ᴬ'..='ᵡ' | 'ᶛ'..='ᶿ' | 'ⱽ' | 'ᐟ' => Level::Raised,
        _ => Level::Base,
    }
}

fn is_invisible(character: char) -> bool {
    matches!(
        character,
        '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{2061}' | '\u{fe00}'..='\u{fe0f}' | '\u{feff}'
    )
}

/// One character for each sign that has several.
fn sign(character: char) -> char {
    match character {
        '−' | '‐' | '‑' | '‒' | '–' | '—' | '―' | '˗' | '➖' => '-',
        '⋅' | '∙' | '•' => '·',
        '⨯' | '✕' | '✖' => '×',
        '∗' | '⁎' => '*',
        '÷' | '∕' | '⁄' | 'ᐟ' => '/',
        '⩽' | '≦' => '≤',
        '⩾' | '≧' => '≥',
        '≔' | '≡' => '=',
        '∣' | '│' => '|',
        '∥' => '‖',
        'ˆ' => '^',
        '∆' => 'Δ',
        'ɑ' => 'α',
        '′' | '’' => '\'',
        '\u{2062}' => ' ',
        '\r' | '\u{b}' | '\u{c}' | '\u{85}' | '\u{2028}' | '\u{2029}' => '\n',
        other => other,
    }
}

/// Whether the plain form keeps the meaning. Those of `é`, `½`, `ℓ`, `①` and `℃` do not.
fn has_plain_form(character: char) -> bool {
    level(character) != Level::Base
        || matches!(
            character,
            'µ' | 'ϐ' | 'ϑ' | 'ϕ' | 'ϰ' | 'ϱ' | 'ϵ' | 'ℎ' | 'ℯ' | 'ⅇ' | 'ⅈ' | '\u{2126}'
                | '\u{fb00}'..='\u{fb06}'
                | '\u{fe59}'..='\u{fe66}'
                | '\u{ff01}'..='\u{ff5e}'
                | '\u{1d400}'..='\u{1d7ff}'
        )
}

pub(super) fn glyphs(text: &str) -> Vec<Glyph> {
    let mut all = Vec::with_capacity(text.len());
    for (start, character) in text.char_indices().filter(|(_, own)| !is_invisible(*own)) {
        let mut push = |plain| {
            all.push(Glyph {
                plain: sign(plain),
                level: level(character),
                span: start..start + character.len_utf8(),
            });
        };
        match has_plain_form(character) {
            true => decompose_compatible(character, push),
            false => push(character),
        }
    }
    // There is no raised point, and the raised slash is little known: r¹·⁵ and r³/².
    for at in 2..all.len() {
        let is_raised = |own: &Glyph| own.level == Level::Raised && own.plain.is_alphanumeric();
        if is_raised(&all[at - 2]) && is_raised(&all[at]) {
            let in_number = all[at - 2].plain.is_ascii_digit() && all[at].plain.is_ascii_digit();
            let between = &mut all[at - 1];
            match between.plain {
                '.' | '·' | '˙' if in_number => {
                    (between.plain, between.level) = ('.', Level::Raised)
                }
                '/' => between.level = Level::Raised,
                _ => {}
            }
        }
    }
    all
}
