//! Finds the formulas in a sentence that was written for a terminal, so that a page can set them.

use crate::report::html::is_formula;

const OPERATORS: [&str; 9] = ["+", "-", "=", "<", ">", "<=", ">=", "≤", "≥"];
const SUPERSCRIPTS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];

/// `line` with its formulas between backticks, and R^3 as R³.
///
/// A formula is a whole chain of words and operators, or none of it. What is in doubt stays text.
pub(super) fn marked(line: &str) -> String {
    if line.contains('`') {
        return line.into();
    }
    let mut depth = 0;
    let is_gap = |c: char| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        c == ' ' && depth <= 0
    };
    let words: Vec<&str> = line.split(is_gap).collect();
    let chains = words.chunk_by(|a, b| OPERATORS.contains(a) || OPERATORS.contains(b));
    let chains = chains.map(|chain| {
        let chain = chain.join(" ");
        let (body, punctuation) =
            chain.split_at(chain.trim_end_matches(['.', ',', ':', ';']).len());
        match space(body) {
            Some(space) => space + punctuation,
            None if is_mathematics(body) => format!("`{body}`{punctuation}"),
            None => chain,
        }
    });
    chains.collect::<Vec<_>>().join(" ")
}

fn space(word: &str) -> Option<String> {
    let digits = word.strip_prefix("R^")?.chars();
    let raised = digits.map(|digit| Some(SUPERSCRIPTS[digit.to_digit(10)? as usize]));
    [Some('R')].into_iter().chain(raised).collect()
}

/// The parser also takes "non-negative" and "and/or", so every name must be a symbol or a function.
fn is_mathematics(text: &str) -> bool {
    let is_symbol = |part: &str| {
        let name = part.trim_end_matches(|c: char| !c.is_alphabetic());
        part.ends_with('(') || name.chars().count() <= 1 || ["pi", "tau"].contains(&name)
    };
    let mut parts = text.split_inclusive(|c: char| !c.is_alphanumeric() && c != '_');
    let has_operation = text.contains([' ', '^', '*', '/']) || text.find('(') > Some(0);
    has_operation && parts.all(is_symbol) && is_formula(text)
}

#[cfg(test)]
mod tests {
    use super::marked;

    #[test]
    fn formulas_are_found_and_words_are_left() {
        for line in [
            "  `C(r) = 1 - r + O(r^4)` for small `r > 0`, and non-negative and/or 0.5.",
            "The density is `f(w) = 1/(pi^2*(1 + w^2)^2)`.",
            "It is Kψ(δr) - ψ(r) with `δ = 2` (Pólya), valid for `d ≤ 3`:",
            "Σ a_i a_j C(|x_i - x_j|) = -0.3 < 0, and exp(-r²/4w) lies in [-2, -1]",
            "It is 1 + 2*exp(-(r + 1 ...",
        ] {
            assert_eq!(marked(&line.replace('`', "")), line);
        }
        assert_eq!(marked("valid up to R^12, then"), "valid up to R¹², then");
    }
}
