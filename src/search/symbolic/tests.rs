use super::derive;
use crate::budget::Budget;
use crate::claims::ClaimFile;
use crate::proof::claim::Statement;
use crate::proof::symbolic::check;

/// One claim, its keys parted by semicolons.
fn claim(keys: &str) -> Statement {
    let text = format!(
        "schema = 1\n[source]\ntitle = 'T'\n[[claim]]\nid = 'a'\n{}",
        keys.replace("; ", "\n")
    );
    ClaimFile::parse("c.toml", &text)
        .unwrap()
        .claims
        .remove(0)
        .statement()
        .unwrap()
        .clone()
}

/// Each is a theorem, and each replacement makes it false.
const THEOREMS: [(&str, &[(&str, &str)]); 18] = [
    (
        "kind = 'admissible'; given = ['k > 1', 'm > 1']; \
      model = 'a*exp(-k*r - m*abs(t)) - exp(-r - abs(t))'; iff = 'a >= k^d*m'",
        &[("k^d*m", "k^d"), ("k^d*m", "k^d*m^2")],
    ),
    (
        "kind = 'admissible'; given = ['m > 1']; model = 'a*exp(-r)/(1 + t^2) - exp(-r)/(1 + m^2*t^2)'; valid = false",
        &[("m > 1", "m >= 1")],
    ),
    (
        "kind = 'admissible'; dim = 1; given = ['m > 1']; model = 'a/(1 - i*m*x1) - 1/(1 - i*x1)'; iff = 'a >= m'",
        &[("a >= m", "a >= 1"), ("- i*x1", "+ i*x1")],
    ),
    (
        "kind = 'spectrum'; dim = 1; given = ['m > 0']; model = '1/(1 - i*m*x1)'; density = 'if(w1 > 0, exp(-w1/m)/m, 0)'",
        &[("- i*m", "+ i*m"), ("/m, 0)", "/m, 1)")],
    ),
    (
        "kind = 'holds'; statement = '1/(1 - i*x) = (1 + i*x)/(1 + x^2)'",
        &[("1 + i*x", "1 - i*x")],
    ),
    (
        "kind = 'admissible'; dim = 'any'; given = ['A > 0', 'B > 0', 'a > 0', 'b > 0']; \
      model = 'A*(1+a*r+a^2*r^2/3)*exp(-a*r) - B*(1+b*r+b^2*r^2/3)*exp(-b*r)'; \
      iff = '(a >= b and A/B >= (a/b)^d) or (a <= b and A/B >= (b/a)^5)'",
        &[("^5", "^4"), ("^d", "^(d+1)"), ("A/B >= (a", "A/B > (a")],
    ),
    (
        "kind = 'admissible'; dim = 'any'; model = '(1-c*r)*exp(-r)'; iff = '-1 <= c <= 1/d'",
        &[("1/d", "1.000000001/d"), ("-1 <=", "-1 <")],
    ),
    (
        "kind = 'admissible'; dim = 'any'; model = 'v*sin(r/a)/(r/a)'; given = ['v > 0', 'a > 0']; iff = 'd <= 3'",
        &[("<= 3", "<= 4"), ("<= 3", "< 3")],
    ),
    (
        "kind = 'infimum'; dim = 'any'; given = ['A > 0', 'B > 0', 'a > 0', 'b > 0', 'A - B = 1', '1 < a/b <= (A/B)^(1/d)']; \
      model = 'A*(1+a*r)*exp(-a*r) - B*(1+b*r)*exp(-b*r)'; value = '-(d+4)/d*exp(-d-2)'",
        &[("d+4", "d+3"), ("d+4", "d+5"), ("(1/d)", "(2/d)")],
    ),
    (
        "kind = 'spectrum'; dim = 'any'; given = ['a > 0']; model = 'exp(-a*r^2)'; density = 'exp(-w^2/(4*a))/(4*pi*a)^(d/2)'",
        &[("(d/2)", "(1/2)")],
    ),
    (
        "kind = 'limit'; of = '(1 + a*t)^(1/t)'; variable = 't'; to = '0'; value = 'exp(a)'",
        &[("exp(a)", "exp(-a)")],
    ),
    (
        "kind = 'holds'; given = ['x > -1', 'n >= 1']; statement = '(1+x)^n >= 1 + n*x'",
        &[("n >= 1", "n >= 0"), (">= 1 +", "> 1 +")],
    ),
    (
        "kind = 'holds'; given = ['x > 0']; statement = 'x/(1+x) < log(1+x) < x'",
        &[("x > 0", "x >= 0")],
    ),
    (
        "kind = 'holds'; given = ['a > 0', 'b > 0']; statement = 'sqrt(a*b) <= (a+b)/2'",
        &[("<=", "<"), ("/2", "/2.000000001")],
    ),
    (
        "kind = 'limit'; given = ['a >= 1']; of = 'sin(s)/(a*s)'; variable = 's'; to = '0'; value = '1/a'",
        &[("'1/a'", "'a'"), ("sin(s)/(a*s)", "sin(s)/(a*s) + s/(a-1)")],
    ),
    (
        "kind = 'holds'; given = ['a != 0']; statement = 'a/a = 1'",
        &[("!= 0", "!= 1")],
    ),
    (
        "kind = 'holds'; given = ['a >= 0']; statement = 'sqrt(a)^2 = abs(a)'",
        &[(">= 0", ">= -1")],
    ),
    (
        "kind = 'holds'; given = ['x > 0']; statement = 'diff(x^n*besselk(n, x), x) = -x^n*besselk(n-1, x)'",
        &[("n-1", "n+1")],
    ),
];

#[test]
fn theorems_are_proved_and_their_false_variants_are_not() {
    let budget = || Budget::new(u64::MAX, None);
    for (theorem, changes) in THEOREMS {
        let found = derive(&claim(theorem), &[], &budget())
            .unwrap_or_else(|why| panic!("{theorem}: {}", why.why));
        let stored: Vec<_> = serde_json::from_str(&serde_json::to_string(&found).unwrap()).unwrap();
        check(&claim(theorem), &stored, &budget()).unwrap();
        for (old, new) in changes {
            let variant = claim(&theorem.replacen(old, new, 1));
            assert!(
                check(&variant, &stored, &budget()).is_err(),
                "{theorem} with {new}"
            );
            assert!(
                derive(&variant, &[], &Budget::new(40_000_000, None)).is_err(),
                "{theorem} with {new}"
            );
        }
    }
}

/// Every statement that differs from this one in a single digit, or in one inequality's strictness.
fn mutants(statement: &Statement) -> Vec<Statement> {
    let text = serde_json::to_string(statement).unwrap();
    let changes = [
        ("2", "3"),
        ("1", "2"),
        ("<=", "<"),
        (">=", ">"),
        ("< ", "<= "),
        ("> ", ">= "),
    ];
    let changed = changes
        .into_iter()
        .flat_map(|(old, new)| text.match_indices(old).map(move |(at, _)| (at, old, new)));
    let in_name = |at: usize| text[..at].ends_with(|c: char| c.is_ascii_alphanumeric());
    let texts = changed
        .filter(|(at, ..)| !in_name(*at))
        .map(|(at, old, new)| [&text[..at], new, &text[at + old.len()..]].concat());
    texts
        .filter_map(|text| serde_json::from_str(&text).ok())
        .collect()
}

/// A mutant may still be true. If the original's proof is accepted for it, exact sampling, which
/// shares no rule with the prover, must find no counterexample.
#[test]
fn no_proof_of_a_built_in_claim_fits_a_false_mutant() {
    use rayon::prelude::*;
    let files = ClaimFile::built_in().unwrap();
    let claims: Vec<_> = files
        .iter()
        .flat_map(|file| &file.claims)
        .filter(|claim| claim.expects(crate::claims::Outcome::Proved))
        .filter_map(|claim| claim.statement())
        .filter(|statement| statement.cases().is_none())
        .collect();
    let rejected = claims.par_iter().map(|statement| {
        let budget = Budget::new(u64::MAX, None);
        let Ok(proof) = derive(statement, &[], &budget) else {
            return 0;
        };
        let all = mutants(statement);
        let tried = all.iter().rev().step_by(all.len() / 4 + 1);
        let (accepted, rejected): (Vec<_>, Vec<_>) =
            tried.partition(|mutant| check(mutant, &proof, &budget).is_ok());
        for mutant in accepted {
            assert!(!crate::claims::has_counterexample(mutant), "{mutant:?}");
        }
        rejected.len()
    });
    assert!(rejected.sum::<usize>() > claims.len());
}

/// The density is negative at high frequencies, and positive at the one that equals the parameter.
#[test]
fn a_parameter_named_w_is_not_the_frequency() {
    let keys =
        "kind = 'admissible'; dim = 1; given = ['w > 0']; model = '1.9*exp(-w*r) - exp(-2*w*r)'";
    assert!(derive(&claim(keys), &[], &Budget::new(40_000_000, None)).is_err());
}
