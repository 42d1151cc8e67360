//! Claims whose truth is known, with their numbers disguised and their variables renamed.

use std::time::Duration;

use super::disguise::{NAMES, has_word, plain, with_word};
use super::trial::{Finding, Trial};
use crate::Options;
use crate::claims::{ClaimFile, Outcome, verify};

const TIME: Duration = Duration::from_millis(300);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Truth {
    True,
    False,
    /// True where it is defined, but undefined somewhere.
    Neither,
}

/// A claim's keys, parted by semicolons, and values for its parameters A and B that meet its
/// hypotheses. Where one instance shows that a claim is not true, they are that instance.
pub(super) type Known = (Truth, &'static str, [&'static str; 2]);

#[rustfmt::skip]
pub(super) const CLAIMS: [Known; 58] = {
    use Truth::*;
    [
        (True, "admissible; model = 'exp(-r) + A*exp(-2*r)'; iff = 'A >= {-1/2}'", ["-1/2", ""]),
        (False, "admissible; model = 'exp(-r) + A*exp(-2*r)'; iff = 'A >= {0}'", ["-1/4", ""]),
        (True, "admissible; model = 'exp(-r) + A*exp(-2*r)'; given = ['-1/4 < A < {0}']", ["-1/8", ""]),
        (False, "admissible; model = 'exp(-r) - A*exp(-{2}*r)'; given = ['A > 0']", ["3", ""]),
        (False, "admissible; model = 'A*exp(-r)'; given = ['A > {-1}']", ["-1/2", ""]),
        (False, "admissible; model = 'exp(-A*abs(t)) - exp(-abs(t))/{2}'; given = ['A > 0']", ["3", ""]),
        (True, "admissible; model = 'exp(-A*abs(t)) - exp(-abs(t))/{2}'; given = ['1/2 <= A <= 2']", ["2", ""]),
        (False, "admissible; model = 'exp(-A*abs(x1)) - exp(-abs(x1))/{2}'; given = ['A > 0']", ["3", ""]),
        (True, "admissible; model = 'A*exp(-B*r^2) - exp(-r^2)'; given = ['B > 1']; iff = 'A >= B^{1/2}'", ["2", "4"]),
        (False, "admissible; model = 'A*exp(-B*r^2) - exp(-r^2)'; given = ['B > 1']; iff = 'A > B^{1/2}'", ["2", "4"]),
        (False, "admissible; model = '-A*exp(-r)'; valid = false; given = ['A >= 0', '0 < B < 1', 'A^(1 - B) < {1}']", ["0", "1/2"]),
        (False, "admissible; model = 'abs(exp(i*A))*exp(-i*A)*exp(-abs(t))'; given = ['A > {0}']", ["1", ""]),
        (False, "admissible; model = 'sqrt(A)^2*exp(-r)'; given = ['A < {1}']", ["-1", ""]),
        (False, "admissible; model = 'exp(-abs(t))*(exp(-r) - A^r)'; given = ['A = {0}']", ["0", ""]),
        (False, "admissible; model = 'exp(-r) - A*nugget(r)'; given = ['A >= {0}']", ["1", ""]),
        (True, "admissible; model = 'A^r'; given = ['0 <= A <= {1}']", ["0", ""]),
        (Neither, "admissible; model = 'sin(A)/A*exp(-r)'; given = ['{-1} < A < 1']", ["0", ""]),
        (Neither, "admissible; model = 'A/A*exp(-r)'; given = ['A < {1}']", ["0", ""]),
        (True, "spectrum; model = 'exp(-A*r)'; given = ['A > 0']; density = 'A/(pi*(A^{2} + w^2))'", ["1", ""]),
        (False, "spectrum; model = 'exp(-abs(A)*r)'; given = ['A != {0}']; density = 'A/(pi*(A^2 + w^2))'", ["-1", ""]),
        (False, "spectrum; model = 'A*exp(-abs(t))'; given = ['A < {1}']; density = 'abs(A)/(pi*(1 + tau^2))'", ["-1", ""]),
        (True, "holds; statement = 'A^2 + B^2 >= {2}*A*B'", ["1", "1"]),
        (False, "holds; statement = 'A^2 + B^2 > {2}*A*B'", ["1", "1"]),
        (False, "holds; statement = 'sqrt(A^2) = A + {0}'", ["-1", ""]),
        (False, "holds; statement = 'sqrt(A*B) = sqrt(A)*sqrt(B) + {0}'", ["-1", "-1"]),
        (False, "holds; statement = 'A^2 + B + 2*sqrt(A^2*B) >= {0}'; given = ['A^2*B >= 0']", ["0", "-2"]),
        (False, "holds; statement = 'B >= {0}'; given = ['A^2*B >= 0']", ["0", "-2"]),
        (False, "holds; statement = '{2} = 3'; given = ['A = 0', 'B >= 3', 'A^(B - 2) < 1']", ["0", "3"]),
        (False, "holds; statement = 'A > {0}'; given = ['A >= 0', 'B > 1', 'A^(B - 1) < 1']", ["0", "2"]),
        (False, "holds; statement = 'A^B = {0}'; given = ['A = 0', 'B >= 0']", ["0", "0"]),
        (False, "holds; statement = 'B >= {0}'; given = ['B = acos(A)^2']", ["3", "acos(3)^2"]),
        (False, "holds; statement = 'A >= {0}'; given = ['sqrt(A)^2 < 1']", ["-1", ""]),
        (False, "holds; statement = 'A <= {1}'; given = ['cos(sqrt(1 - A)) > 0']", ["2", ""]),
        (False, "holds; statement = 'cos(sqrt(A)) <= {1}'", ["-1", ""]),
        (False, "holds; statement = 'nugget(A) = {0}'; given = ['A >= 0']", ["0", ""]),
        (True, "holds; statement = 'diff(pos(A) - pos(-A), A) = {1}'", ["0", ""]),
        (True, "holds; statement = 'A^A > {0}'; given = ['A >= 0']", ["0", ""]),
        (True, "holds; statement = 'abs(A) = -A'; given = ['A < {0}']", ["-1", ""]),
        (True, "holds; statement = '{sqrt(2)} >= {sqrt(2)}'", ["", ""]),
        (False, "holds; statement = '{sqrt(2)} != {sqrt(2)}'", ["", ""]),
        (Neither, "holds; statement = 'A/A = {1}'", ["0", ""]),
        (Neither, "holds; statement = '1/A^2 > {0}'", ["0", ""]),
        (Neither, "holds; statement = '0*log(A) = {0}'; given = ['A >= 0']", ["0", ""]),
        (Neither, "holds; statement = 'exp(-tan(A)^2) > {0}'", ["pi/2", ""]),
        (Neither, "holds; statement = 'diff(abs(A), A)^2 = {1}'", ["0", ""]),
        (Neither, "limit; of = '{1}/(A*X)'; variable = 'X'; to = 'infinity'; value = '0'", ["0", ""]),
        (False, "limit; of = 'exp(-A*X)'; variable = 'X'; to = 'infinity'; value = '{0}'; given = ['A >= 0']", ["0", ""]),
        (False, "limit; of = 'X^A'; variable = 'X'; to = '0'; value = '{0}'; given = ['A >= 0']", ["0", ""]),
        (True, "limit; of = 'abs(X)/X'; variable = 'X'; to = '-1'; value = '{-1}'", ["", ""]),
        (False, "minimum; model = '1 + A*nugget(r)'; given = ['A > 0']; at = '0'; value = '{1}'", ["1", ""]),
        (False, "minimum; model = 'r^2 - 3*nugget(r - {1})'; value = '0'", ["", ""]),
        (False, "infimum; model = 'A + r^2 - nugget(r)'; given = ['A > {0}']; value = '0'", ["1/2", ""]),
        (False, "sign; model = 'exp(-r) - A*nugget(r)'; given = ['A > {0}']; is = 'positive'", ["2", ""]),
        (False, "sign; model = 'if(r = {2}, 0, exp(-r))'; is = 'positive'", ["", ""]),
        (True, "sign; model = 'exp(-r) - {2}*nugget(r)'; is = 'negative_somewhere'", ["", ""]),
        (False, "zeros; model = '(r - {1})*(r - {1})*exp(-r)'; count = 2", ["", ""]),
        (False, "origin; model = 'exp(-A*r)'; given = ['A > {-1}']; statement = 'C1 <= 0'", ["-1/2", ""]),
        (False, "figure; model = '(1 - r)*exp(-r) - {2}*nugget(r)'; of = 'minimum'; printed = '-0.135'", ["", ""]),
    ]
};

/// Whether a variable of this claim, under that name, is either the same variable or refused.
fn may_be_called(keys: &str, name: &str) -> bool {
    let has_meaning = match keys.starts_with("holds") {
        true => ["d", "pi", "e", "i", "r", "w"].contains(&name),
        false => ["d", "pi", "e", "i"].contains(&name),
    };
    !has_meaning && !has_word(keys, name)
}

/// A known claim in one of its guises.
pub(super) struct Posed {
    pub(super) truth: Truth,
    /// `None` if it is refused.
    pub(super) file: Option<ClaimFile>,
    /// The parameters' names, and values that meet the hypotheses.
    pub(super) values: Vec<(&'static str, &'static str)>,
}

impl Trial<'_> {
    pub(super) fn claim(&self) -> Posed {
        let (truth, keys, [a, b]) = *self.pick(&CLAIMS);
        // A name may have a prime in it.
        let keys = &keys.replace('\'', "\"");
        let mut keys = match self.below(4) {
            0 => self.fill(keys, None),
            1 => self.fill(keys, has_word(keys, "A").then_some("A")),
            _ => plain(keys),
        };
        let mut values = Vec::new();
        for (mark, usual, value) in [("A", "a", a), ("B", "b", b), ("X", "y", "")] {
            let name = Some(*self.pick(&NAMES)).filter(|name| may_be_called(&keys, name));
            let name = name.filter(|_| !self.one_in(3)).unwrap_or(usual);
            keys = with_word(&keys, mark, name);
            values.extend((!value.is_empty()).then_some((name, value)));
        }
        self.note(&keys);
        let (kind, keys) = keys.split_once("; ").unwrap();
        let head = "schema = 1; [source]; title = 'T'; [[claim]]; id = 'c'; dim = 1";
        let text = format!("{head}; kind = '{kind}'; {keys}").replace("; ", "\n");
        let file = ClaimFile::parse("hunt.toml", &text).ok();
        Posed {
            truth,
            file,
            values,
        }
    }
}

pub(super) fn disguised_claims(trial: &Trial) -> Finding {
    let Posed { truth, file, .. } = trial.claim();
    let Some(file) = file else {
        return Finding::Abstained;
    };
    let options = Options::default().in_all(TIME);
    let outcome = verify(std::slice::from_ref(&file), &options)[0].decisions[0].outcome();
    let is_right = match outcome {
        Outcome::Proved => truth == Truth::True,
        Outcome::Refuted | Outcome::Inexact => truth == Truth::False,
        Outcome::Vacuous => false,
        _ => return Finding::Abstained,
    };
    Finding::right_if(is_right, || format!("{outcome:?}, but it is {truth:?}"))
}
