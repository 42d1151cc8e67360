//! Names and numbers: Greek letters, subscripts and powers of ten.

use super::set::{Edge, Level, Set};

/// The capitals that look like Latin ones are left out.
#[rustfmt::skip]
const LETTERS: [(&str, &str); 38] = [
    ("alpha", "α"), ("beta", "β"), ("gamma", "γ"), ("delta", "δ"), ("epsilon", "ε"), ("zeta", "ζ"),
    ("eta", "η"), ("theta", "θ"), ("iota", "ι"), ("kappa", "κ"), ("lambda", "λ"), ("mu", "μ"),
    ("nu", "ν"), ("xi", "ξ"), ("pi", "π"), ("rho", "ρ"), ("sigma", "σ"), ("tau", "τ"),
    ("upsilon", "υ"), ("phi", "φ"), ("chi", "χ"), ("psi", "ψ"), ("omega", "ω"), ("vartheta", "ϑ"),
    ("varrho", "ϱ"), ("varsigma", "ς"), ("Gamma", "Γ"), ("Delta", "Δ"), ("Theta", "Θ"),
    ("Lambda", "Λ"), ("Xi", "Ξ"), ("Pi", "Π"), ("Sigma", "Σ"), ("Upsilon", "Υ"), ("Phi", "Φ"),
    ("Psi", "Ψ"), ("Omega", "Ω"), ("ell", "ℓ"),
];

fn letter(name: &str) -> Option<&str> {
    let spelt = LETTERS.iter().find(|(word, _)| *word == name);
    let is_single = name.chars().count() == 1 && name != "_";
    spelt.map(|own| own.1).or(is_single.then_some(name))
}

/// The letter and the subscript of `a`, `nu1` or `sigma_x`. A word such as `sill` has neither.
fn symbol(name: &str) -> Option<(&str, &str)> {
    let (stem, index) = match name.split_once('_') {
        Some((_, "")) => return None,
        Some(parts) => parts,
        None => name.split_at(name.trim_end_matches(|c: char| c.is_ascii_digit()).len()),
    };
    Some((letter(stem)?, index))
}

pub(super) fn width(spelling: &str) -> f64 {
    match symbol(spelling) {
        Some((_, index)) => 0.6 + 0.4 * index.len() as f64,
        None => 0.5 * spelling.chars().count() as f64,
    }
}

/// The parser lets no character into a name that means anything in markup.
pub(super) fn name(spelling: &str) -> Set {
    let bare = spelling.trim_end_matches(['\'', '′', '″']);
    let set = match symbol(bare) {
        Some((letter, index)) => {
            let set = Set::atom(format!("<mi>{letter}</mi>"), Edge::Letter);
            match index {
                "" => set,
                _ if index.bytes().all(|byte| byte.is_ascii_digit()) => {
                    set.indexed(format!("<mn>{index}</mn>"))
                }
                _ => set.indexed(format!("<mi>{}</mi>", letter_or_word(index))),
            }
        }
        None => Set::atom(format!("<mi>{bare}</mi>"), Edge::Word),
    };
    match spelling[bare.len()..].replace('\'', "′") {
        primes if primes.is_empty() => set,
        primes => Set {
            ends: Edge::Letter,
            ..set.raised(&format!("<mo lspace=\"0\" rspace=\"0\">{primes}</mo>"))
        },
    }
}

fn letter_or_word(name: &str) -> &str {
    letter(name).unwrap_or(name)
}

/// The digits stay as they are written, since a printed figure's last 0 counts.
pub(super) fn number(spelling: &str) -> Set {
    let digits = |digits: &str| {
        let zero = if digits.starts_with('.') { "0" } else { "" };
        let digits = digits.trim_end_matches('.');
        Set::atom(format!("<mn>{zero}{digits}</mn>"), Edge::Digit)
    };
    let Some((mantissa, exponent)) = spelling.split_once(['e', 'E']) else {
        return digits(spelling);
    };
    let exponent = exponent.trim_start_matches('+').replace('-', "−");
    let power = digits("10").raised(&format!("<mn>{exponent}</mn>"));
    match mantissa {
        "1" => power,
        _ => digits(mantissa).then("<mo>×</mo>", power, Level::Product),
    }
}
