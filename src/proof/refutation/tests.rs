//! Each rule accepts a true witness, and rejects a near miss for the expected reason.

use serde_json::{Value, json};

use crate::Formula;
use crate::budget::Budget;
use crate::formula::Profile;
use crate::proof::{Checker, Witness};

fn checked(formula: &str, dim: u32, rule: Value) -> Result<Witness, String> {
    let profile = Profile::new(&Formula::parse(formula).unwrap().model(dim).unwrap()).unwrap();
    let budget = Budget::new(u64::MAX, None);
    let outcome =
        Checker::new(&budget).invalid(&profile, dim, &serde_json::from_value(rule).unwrap());
    outcome
        .map(|(_, witness)| witness)
        .map_err(|rejection| rejection.to_string())
}

#[track_caller]
fn rejects(formula: &str, dim: u32, rule: Value, reason: &str) {
    let found = checked(formula, dim, rule).unwrap_err();
    assert!(found.contains(reason), "{formula}: {found}");
}

fn points(points: &[&str], weights: &str) -> Value {
    json!({"rule": "points", "points": points, "weights": weights})
}

fn variance(formula: &str, dim: u32, rule: Value) -> f64 {
    match checked(formula, dim, rule).unwrap() {
        Witness::Points {
            points, variance, ..
        } => {
            assert!(points.iter().all(|point| point.len() == dim as usize));
            variance.to_f64()
        }
        other => panic!("{other:?}"),
    }
}

#[test]
fn a_variance_is_the_double_sum() {
    let cross = points(&["0", "3", "-3", "0,3", "0,-3"], "2,1,1,1,1");
    let by_hand = 8.0 + 16.0 * 3f64.cos() + 4.0 * 6f64.cos() + 8.0 * 18f64.sqrt().cos();
    assert!((variance("cos(r)", 3, cross.clone()) - by_hand).abs() < 1e-13);
    rejects(
        "cos(r)",
        1,
        cross.clone(),
        "more coordinates than the dimension",
    );
    rejects("besselj(0,r)", 2, cross, "not proved negative");
}

#[test]
fn a_variance_of_exactly_zero_refutes_nothing() {
    rejects("1", 1, points(&["0", "1"], "1,-1"), "not proved negative");
    rejects(
        "cos(pi*r)",
        1,
        points(&["0", "1"], "1,1"),
        "not proved negative",
    );
    rejects(
        "exp(-r)+nugget(r)",
        2,
        points(&["1", "1,0"], "1,-1"),
        "not proved negative",
    );
}

#[test]
fn the_origin_and_breakpoints_have_their_own_values() {
    let triple = || points(&["0", "0.3,0.4", "0.6,0.8"], "1,-1,1");
    assert_eq!(variance("if(r<1, 1, 0)", 2, triple()), -1.0);
    rejects("if(r<=1, 1, 0)", 2, triple(), "not proved negative");
    rejects(
        "if(r<1, 1, 0)+nugget(r)/3",
        2,
        triple(),
        "not proved negative",
    );
    let close = || points(&["0", "1e-40"], "1,-1");
    assert!((variance("exp(-r^2)-1e-30*exp(-r)", 1, close()) / -2e-70 - 1.0).abs() < 1e-9);
    rejects("exp(-r^2)-1e-41*exp(-r)", 1, close(), "not proved negative");
    rejects("sin(1/r)", 1, close(), "not proved to have a value");
}

#[test]
fn malformed_designs_are_rejected() {
    for (rule, reason) in [
        (points(&["0", "1/3"], "1,-1"), "terminating decimals"),
        (points(&["0", "1"], "1,-pi"), "terminating decimals"),
        (points(&["0", "1"], "1"), "one weight"),
        (points(&["0"], "1,1"), "one weight"),
        (points(&[], ""), "one weight"),
        (points(&["0", "1e9999"], "1,-1"), "too many digits"),
        (points(&["0"; 1_001], "1"), "more than 1,000 points"),
    ] {
        rejects("1+r", 1, rule, reason);
    }
}

/// In R³ the density of (1 − r²)·exp(−r²) is a positive multiple of w² − 2, and in R² of w².
#[test]
fn a_frequency_counts_in_its_own_dimension_and_higher_ones() {
    let model = "(1-r^2)*exp(-r^2)";
    let at = |omega| json!({"rule": "frequency", "omega": omega});
    assert!(checked(model, 3, at("1.4142")).is_ok());
    rejects(model, 3, at("1.4143"), "not proved negative");
    rejects(model, 2, at("0"), "not proved negative");
    rejects(model, 3, at("-1"), "at least 0");
    let within = |dim| json!({"rule": "subspace", "dim": dim, "omega": "1"});
    assert!(checked(model, 9, within(3)).is_ok());
    rejects(model, 9, within(2), "not proved negative");
    rejects(model, 2, within(3), "a lower dimension");
    rejects(model, 2, within(0), "a lower dimension");
}

/// In R³, exp(−εr²)·cos r has f(0) < 0 exactly when ε < 1/2.
#[test]
fn damping_must_be_positive_and_leave_a_negative_density() {
    let by = |epsilon| json!({"rule": "damped", "epsilon": epsilon, "omega": "0"});
    assert!(checked("cos(r)", 3, by("0.49")).is_ok());
    rejects("cos(r)", 3, by("0.51"), "not proved negative");
    rejects("cos(r)", 1, by("0.49"), "not proved negative");
    // Undoing a valid model's own damping would refute it.
    rejects("exp(-r^2)*cos(r)", 3, by("-0.6"), "positive rational");
}
