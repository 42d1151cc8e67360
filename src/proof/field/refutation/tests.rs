//! Each rule accepts a true witness, and rejects a near miss for the expected reason.

use serde_json::{Value, json};

use crate::budget::Budget;
use crate::formula::Role::{self, Covariance, Variogram};
use crate::proof::Checker;
use crate::{Formula, Witness};

fn checked(role: Role, formula: &str, dim: u32, rule: &Value) -> Result<Witness, String> {
    let model = Formula::parse(formula).unwrap().field(dim).unwrap();
    let rule = serde_json::from_value(rule.clone()).unwrap();
    Checker::new(&Budget::new(u64::MAX, None))
        .counter(&model, role, &rule)
        .map(|(_, witness)| witness)
        .map_err(|rejection| rejection.to_string())
}

#[track_caller]
fn rejects(role: Role, formula: &str, dim: u32, rule: &Value, reason: &str) {
    let found = checked(role, formula, dim, rule).unwrap_err();
    assert!(found.contains(reason), "{formula}: {found}");
}

#[track_caller]
fn has_variance(role: Role, formula: &str, dim: u32, rule: &Value, expected: f64) {
    match checked(role, formula, dim, rule).unwrap() {
        Witness::Points { variance, .. } => {
            assert!((variance.to_f64() - expected).abs() < 1e-13, "{variance:?}")
        }
        other => panic!("{other:?}"),
    }
}

fn points(points: &[&str], weights: &str) -> Value {
    json!({"rule": "points", "points": points, "weights": weights})
}

/// A section through the origin, refuted by its density at a frequency.
fn section(directions: Value, omega: &str) -> Value {
    json!({
        "rule": "section",
        "section": {"directions": directions, "points": ["0"], "weights": "1"},
        "refutation": {"rule": "frequency", "omega": omega},
    })
}

fn with(mut rule: Value, changes: Value) -> Value {
    for (key, value) in changes.as_object().unwrap() {
        rule["section"][key] = value.clone();
    }
    rule
}

const NOT_NEGATIVE: &str = "not proved negative";

#[test]
fn time_follows_the_coordinates_in_space() {
    let square = points(&["0", "0.3,0.4", "0,0,0.5", "0.3,0.4,0.5"], "1,-1,-1,1");
    let by_hand = 4.0 - 8.0 * (-0.25f64).exp() + 4.0 * (-1f64).exp();
    let model = "exp(-(r+abs(t))^2)";
    has_variance(Covariance, model, 2, &square, by_hand);
    rejects(Covariance, model, 3, &square, NOT_NEGATIVE);
    rejects(Covariance, model, 1, &square, "more coordinates");
    rejects(Covariance, "exp(-r^2-t^2)", 2, &square, NOT_NEGATIVE);
}

#[test]
fn the_axes_take_their_own_values() {
    let square = points(&["0", "1", "0,1", "1,1"], "1,-1,-1,1");
    let sum = "nugget(r)+nugget(t)";
    let less = format!("{sum}-nugget(r)*nugget(t)/4");
    has_variance(Covariance, &less, 1, &square, -1.0);
    rejects(Covariance, sum, 1, &square, NOT_NEGATIVE);
    // On the line x1 = −t this takes its limit, 1.
    let pair = points(&["0", "1,-1"], "1,-1");
    has_variance(Covariance, "sin(x1+t)/(x1+t)+t^2", 1, &pair, -2.0);
    rejects(Covariance, "sin(x1+t)/(x1+t)", 1, &pair, NOT_NEGATIVE);
    rejects(Covariance, "t^2/(x1+t)^2", 1, &pair, "to have a value");
}

#[test]
fn complex_weights_meet_their_conjugates() {
    // These weights have the gain 2 + 2·sin w at the frequency w.
    let mut pair = points(&["0", "1"], "1,0");
    pair["imaginary"] = json!("0,-1");
    let gain = 2.0 + 2.0 * 1f64.sin();
    has_variance(Covariance, "1-exp(i*x1)", 1, &pair, 2.0 - gain);
    rejects(Covariance, "1-exp(-i*x1)", 1, &pair, NOT_NEGATIVE);
    pair["imaginary"] = json!("1");
    rejects(Covariance, "1-exp(i*x1)", 1, &pair, "one weight");
}

#[test]
fn weights_against_a_variogram_sum_to_zero() {
    let second = points(&["0", "1", "2"], "1,-2,1");
    has_variance(Variogram, "r^3", 1, &second, -8.0);
    rejects(Variogram, "r^2", 1, &second, NOT_NEGATIVE);
    // The nugget adds its own size times the sum of the squared weights.
    has_variance(Variogram, "1+r^3", 1, &second, -2.0);
    rejects(Variogram, "1.5+r^3", 1, &second, NOT_NEGATIVE);
    rejects(Variogram, "r", 1, &points(&["0", "1"], "1,1"), "sum to 0");
    let mut complex = points(&["0", "1"], "0,0");
    complex["imaginary"] = json!("1,1");
    rejects(Variogram, "r", 1, &complex, "real and sum to 0");
    rejects(
        Variogram,
        "r-1",
        1,
        &points(&["1", "1"], "1,-1"),
        NOT_NEGATIVE,
    );
}

#[test]
fn only_the_whole_lag_is_reflected() {
    let at = |lag| json!({"rule": "asymmetry", "lag": lag});
    let unproved = "not proved to lack its symmetry";
    assert!(checked(Covariance, "exp(-x1^2)*(1+1e-90*x1)", 1, &at("1")).is_ok());
    assert!(checked(Covariance, "exp(i*abs(x1))", 1, &at("1")).is_ok());
    rejects(Covariance, "exp(i*x1)", 1, &at("1"), unproved);
    rejects(Covariance, "exp(-(x1-t)^2)", 1, &at("1,2"), unproved);
    rejects(Covariance, "1/x1", 1, &at("0"), unproved);
    assert!(checked(Variogram, "1-exp(i*x1)", 1, &at("1")).is_ok());
    rejects(Variogram, "abs(x1-t)", 1, &at("1,2"), unproved);
}

/// The density of (1 − r²)·exp(−r²) in R^k is a positive multiple of w² + 4 − 2k.
#[test]
fn a_section_has_as_many_dimensions_as_directions() {
    let model = "(1-r^2-4*t^2)*exp(-r^2-4*t^2)";
    let [x1, x2, t] = [["1", "0", "0"], ["0", "1", "0"], ["0", "0", "1/2"]];
    let along = |directions| section(directions, "1");
    assert!(checked(Covariance, model, 2, &along(json!([x1, x2, t]))).is_ok());
    assert!(checked(Covariance, model, 3, &along(json!([]))).is_ok());
    for (directions, reason) in [
        (json!([]), NOT_NEGATIVE),
        (json!([x1, t]), NOT_NEGATIVE),
        (json!([x1, x2, x1]), "distance alone"),
        (json!([x1, x2, ["0", "0", "1"]]), "distance alone"),
        (json!([x1, x2, ["0", "0", "0"]]), "a real lag other than 0"),
        (json!([["i", "0", "0"]]), "a real lag other than 0"),
        (json!([["r", "0", "0"]]), "a real lag other than 0"),
        (json!([["1"]]), "a real lag other than 0"),
    ] {
        rejects(Covariance, model, 2, &along(directions), reason);
    }
    let inside = with(along(json!([])), json!({"points": ["1"]}));
    rejects(Covariance, model, 3, &inside, "0 in its own coordinates");
    rejects(
        Covariance,
        "exp(-x1^2)",
        1,
        &along(json!([])),
        "every coordinate",
    );
    let mut by_points = along(json!([]));
    by_points["refutation"] = points(&["0"], "1");
    rejects(Covariance, "-exp(-r-t^2)", 1, &by_points, "by a density");
}

#[test]
fn a_section_does_not_take_zero_times_infinity_for_zero() {
    // The quotient is 1 wherever it is defined, so this is the Gaussian exp(−x1² − t²).
    let quotient = "(x1-t)*(x1+t+2)/(x1^2+2*x1+1-(t+1)^2)";
    let model = format!("(2*{quotient}-1)*exp(-x1^2-t^2)");
    let diagonal = section(json!([["1", "1"]]), "0");
    rejects(Covariance, &model, 1, &diagonal, "finite on the section");
}

#[test]
fn a_variogram_gives_a_section_only_through_a_covariance() {
    // In R³ the density of the Gaussian's product with 1 − r² is negative at 1.
    let model = "1-(1-r^2)*exp(-r^2)";
    let through = |way| with(section(json!([]), "1"), json!({"through": way}));
    let sill = through(json!({"sill": "1"}));
    assert!(checked(Variogram, model, 3, &sill).is_ok());
    rejects(Variogram, model, 2, &sill, NOT_NEGATIVE);
    rejects(Covariance, model, 3, &sill, "a covariance already");
    for (way, reason) in [
        (json!(null), "sum to 0"),
        (json!({"sill": "0.9"}), "does not tend to this sill"),
        (json!({"sill": "1-2*exp(-r)"}), "a real number"),
        (json!({"exponential": "-1"}), "a positive number"),
        (json!({"exponential": "r"}), "a positive number"),
    ] {
        rejects(Variogram, "1-exp(-r)", 3, &through(way), reason);
    }
}
