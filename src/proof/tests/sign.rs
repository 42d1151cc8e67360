use super::*;
use crate::formula::{Interval, Symbol};

fn nonnegative(g: &str, proof: &Value) -> Checked {
    run(proof, |checker, proof| {
        checker.sign(&expr(g), &Symbol::w(), &Interval::half_line(), proof)
    })
}

fn factor(factor: &str, rest: &str) -> Value {
    json!({"rule": "factor", "factor": factor, "rest": rest, "proof": rule("structure")})
}

/// The cuts 1/64, 2/64, … up to `last`.
fn cover(last: u32) -> Value {
    let cuts: Vec<String> = (1..=64 * last).map(|k| format!("{k}/64")).collect();
    json!({"rule": "cover", "cuts": cuts, "precision": 128})
}

#[test]
fn structure() {
    nonnegative("exp(-w)*sin(w)^2+besselk(1,w)", &rule("structure")).unwrap();
    for g in ["sin(w)^3", "sqrt(w-1)^2", "log(w-1)^2", "besselj(0,w)"] {
        rejected(nonnegative(g, &rule("structure")), "does not show");
    }
}

#[test]
fn factors() {
    nonnegative("2-2*cos(w)", &factor("sin(w/2)^2", "4")).unwrap();
    rejected(
        nonnegative("1.9-2*cos(w)", &factor("sin(w/2)^2", "4")),
        "do not multiply",
    );
    rejected(
        nonnegative("w-1", &factor("w-1", "1")),
        "factor is not non-negative",
    );
    rejected(nonnegative("w-1", &factor("1", "w-1")), "does not show");
    rejected(nonnegative("w-1", &factor("abs(w-1)", "1")), "piecewise");
}

#[test]
fn zero_over_zero_is_no_factor() {
    let nowhere = format!("(w*{HIDDEN_ZERO}+{HIDDEN_ZERO})^2/(w*{HIDDEN_ZERO}+2*{HIDDEN_ZERO})^2");
    let undefined = "not proved to be defined";
    rejected(nonnegative("-1", &factor(&nowhere, "1")), undefined);
    // The root is |w − 1|, so the divisor is 0 exactly where the function is negative.
    let root = format!("sqrt((w-1)^2+(w*{HIDDEN_ZERO}+{HIDDEN_ZERO})^2)");
    let half = format!("{root}*(2*{root}+2*w-2+w*{HIDDEN_ZERO})^2/({root}+w-1)^2/4");
    rejected(nonnegative("w-1", &factor(&half, "1")), undefined);
}

#[test]
fn ratio() {
    nonnegative("exp(w-1)-w", &rule("ratio")).unwrap();
    rejected(
        nonnegative("exp(w-1)-1.000001*w", &rule("ratio")),
        "at most 1",
    );
    rejected(nonnegative("1-w/1e30", &rule("ratio")), "no finite limit");
    rejected(nonnegative("2-cos(w)", &rule("ratio")), "not a difference");
}

#[test]
fn split() {
    let at = |points: &[&str], count| json!({"rule": "split", "at": points, "proofs": vec![rule("ratio"); count]});
    nonnegative("exp(w-1)-w", &at(&["1", "2"], 3)).unwrap();
    rejected(
        nonnegative("exp(w-1)-w", &at(&["2", "1"], 3)),
        "do not increase",
    );
    rejected(
        nonnegative("exp(w-1)-w", &at(&["-1"], 2)),
        "do not increase",
    );
    rejected(nonnegative("w-1", &at(&["1"], 1)), "one proof for each");
}

#[test]
fn covers() {
    nonnegative("w^2-2*w+1.01", &cover(16)).unwrap();
    rejected(
        nonnegative("w^2-2.01*w+1.010024", &cover(16)),
        "reaches below 0",
    );
    rejected(nonnegative("w^2-200*w+9999", &cover(16)), "stop short");
    rejected(
        nonnegative("1-w/1e30", &cover(16)),
        "negative next to an end",
    );
    rejected(nonnegative("cos(w)", &cover(1)), "not known");
    let unsorted = json!({"rule": "cover", "cuts": ["1/64", "16", "8"], "precision": 128});
    rejected(nonnegative("w^2-2*w+1.01", &unsorted), "do not increase");
}
