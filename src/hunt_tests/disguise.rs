//! Other ways to write a number, a function or a name.
//!
//! In a template, `{c}` is the number c, perhaps in disguise. `$0` and `$1` are 0 and 1 in
//! disguise, `$U` is undefined everywhere, and `$v` is a real variable.

use super::trial::Trial;

pub(super) const ZEROS: [&str; 16] = [
    "sin(1)^2 + cos(1)^2 - 1",
    "(1 + pi)^2 - pi^2 - 2*pi - 1",
    "(e - 1)*(e + 1) - e^2 + 1",
    "sqrt(2) - 1 - 1/(sqrt(2) + 1)",
    "sqrt(5 + 2*sqrt(6)) - sqrt(2) - sqrt(3)",
    "4*cos(pi/5) - 1 - sqrt(5)",
    "log(6) - log(2) - log(3)",
    "atan(1/2) + atan(1/3) - pi/4",
    "acos(1/3) + asin(1/3) - pi/2",
    "gamma(1/3)*gamma(2/3) - 2*pi/sqrt(3)",
    "polygamma(1, 1) - pi^2/6",
    "erf(1) + erfc(1) - 1",
    "cos(i) - cosh(1)",
    "cosh(1)^2 - sinh(1)^2 - 1",
    "sin(2) - 2*sin(1)*cos(1)",
    "besselk(2, 1) - besselk(0, 1) - 2*besselk(1, 1)",
];

/// Each has the literal value 0 at every real `$v`.
pub(super) const ZERO_FUNCTIONS: [&str; 12] = [
    "($v + 1)^2 - $v^2 - 2*$v - 1",
    "sin($v)^2 + cos($v)^2 - 1",
    "pos($v - 1) - pos(1 - $v) - $v + 1",
    "abs($v - 2) - sqrt($v^2 - 4*$v + 4)",
    "min($v, 1) + max($v, 1) - $v - 1",
    "cos(i*$v) - cosh($v)",
    "cos(2*acos($v)) - 2*$v^2 + 1",
    "sqrt(1 - $v)^2 + $v - 1",
    "abs(exp(i*$v)) - 1",
    "nugget($v) - 0^abs($v)",
    "$v*nugget($v)",
    "diff(pos($v - 1) - pos(1 - $v), $v) - 1",
];

/// Each is 0 where `$0` is.
const AROUND_ZERO: [&str; 8] = [
    "atan($0)",
    "sin($0)",
    "$0^2",
    "abs($0)",
    "sqrt($0)",
    "besselj(2, $0)",
    "sinc($0) - 1",
    "log(1 + $0)",
];

const ONES: [&str; 8] = [
    "1 + $0",
    "exp($0)",
    "cos($0)",
    "sinc($0)",
    "0^$0",
    "$0^$0",
    "nugget($0)",
    "hyp1f1($0, 2, 1)",
];

const UNDEFINED: [&str; 10] = [
    "1/$0",
    "$0^-2",
    "$0/$0",
    "log($0)",
    "exp(1/$0)",
    "gamma($0)",
    "tan(pi/2 + $0)^2",
    "besselk(1, $0)",
    "0^($0 - 1)",
    "pos(sqrt($0 - 1))",
];

/// Each is `$c`.
const SAME: [&str; 6] = [
    "$c + $0",
    "$c - $0",
    "$c*$1",
    "(($c + 1)^2 - $c^2 - 1)/2",
    "$c*(sqrt(3) - 1)*(sqrt(3) + 1)/2",
    "max($c, $c + $0)",
];

/// Names that mean something somewhere: to the reader, in a density, or inside a proof.
pub(super) const NAMES: [&str; 36] = [
    "w", "w", "w", "w", "tau", "tau", "w1", "w2", "r", "t", "x1", "x2", "x0", "d", "h", "x", "e",
    "i", "pi", "s", "s1", "u", "v", "z", "k", "n", "C0", "C1", "nu", "beta", "gamma", "infinity",
    "x'", "r'", "w'", "_",
];

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split_inclusive(|c: char| !c.is_alphanumeric() && c != '_')
}

fn bare(word: &str) -> &str {
    word.trim_end_matches(|c: char| !c.is_alphanumeric() && c != '_')
}

pub(super) fn has_word(text: &str, word: &str) -> bool {
    words(text).any(|own| bare(own) == word)
}

pub(super) fn with_word(text: &str, old: &str, new: &str) -> String {
    let replaced = |own: &str| match bare(own) == old {
        true => own.replacen(old, new, 1),
        false => own.into(),
    };
    words(text).map(replaced).collect()
}

/// A template with each `{c}` as c itself.
pub(super) fn plain(template: &str) -> String {
    template.replace('{', "(").replace('}', ")")
}

impl Trial<'_> {
    /// Fills in a template. Without a variable, every disguise is a constant.
    pub(super) fn fill(&self, template: &str, variable: Option<&str>) -> String {
        let mut text = template.to_string();
        while let Some((before, rest)) = text.split_once('{') {
            let (number, after) = rest.split_once('}').unwrap();
            let form = if self.one_in(2) {
                self.pick(&SAME)
            } else {
                "$c"
            };
            let number = form.replace("$c", &format!("({number})"));
            text = format!("{before}({number}){after}");
        }
        self.fill_marks(&text, variable)
    }

    /// Fills in the `$` marks alone, for a template whose braces are JSON's.
    pub(super) fn fill_marks(&self, template: &str, variable: Option<&str>) -> String {
        let mut text = template.to_string();
        while let Some((before, rest)) = text.split_once('$') {
            let (mark, after) = rest.split_at(1);
            let form = match mark {
                "v" => variable.unwrap(),
                "1" => self.pick(&ONES),
                "U" => self.pick(&UNDEFINED),
                "0" if self.one_in(5) => self.pick(&AROUND_ZERO),
                "0" if variable.is_some() && self.one_in(2) => self.pick(&ZERO_FUNCTIONS),
                "0" => self.pick(&ZEROS),
                _ => panic!("`${mark}` is no mark"),
            };
            text = match mark {
                "v" => format!("{before}{form}{after}"),
                _ => format!("{before}({form}){after}"),
            };
        }
        text
    }
}
