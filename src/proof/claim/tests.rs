//! Each rule accepts a sound argument and rejects a near miss, for the right reason.

use serde_json::{Value, json};

use super::*;
use crate::{Formula, Options};

fn replay(
    dims: Value,
    given: &[&str],
    assertion: &Value,
    argument: Value,
) -> Result<Conclusion, String> {
    let claim = json!({"dims": dims, "given": given, "assertion": assertion});
    let text = json!({"schema": 1, "claim": claim, "argument": argument}).to_string();
    let read = ClaimCertificate::from_json(&text).unwrap();
    let checked = read.map_err(|error| error.message().to_string())?.check();
    checked
        .map(|found| found.conclusion())
        .map_err(|rejection| rejection.to_string())
}

#[track_caller]
fn assert_rejected(result: Result<Conclusion, String>, why: &str) {
    assert!(
        result.as_ref().is_err_and(|message| message.contains(why)),
        "{result:?}"
    );
}

fn one_case(assertion: &Value, evidence: Value) -> Result<Conclusion, String> {
    replay(
        json!([1]),
        &[],
        assertion,
        json!({"rule": "cases", "evidence": [evidence]}),
    )
}

#[test]
fn a_counterexample_must_be_an_instance_that_meets_the_hypotheses_and_fails() {
    let claim = json!({"kind": "holds", "statement": "x^2 >= d*x"});
    let at = |dim: Value, values: Value| {
        let instance = json!({"dim": dim, "values": values});
        let argument =
            json!({"rule": "counterexample", "instance": instance, "evidence": "direct"});
        replay(json!([1, 2]), &["x > 1"], &claim, argument)
    };
    assert_eq!(at(json!(2), json!({"x": "3/2"})), Ok(Conclusion::Refuted));
    assert_rejected(
        at(json!(2), json!({"x": "2"})),
        "does not show that the claim fails",
    );
    assert_rejected(at(json!(2), json!({"x": "1"})), "hypotheses");
    assert_rejected(at(json!(3), json!({"x": "2"})), "not one of");
    assert_rejected(at(json!(null), json!({"x": "3/2"})), "not one of");
    assert_rejected(at(json!(1), json!({"x": "3/2", "d": "2"})), "not one of");
    assert_rejected(at(json!(2), json!({"x": "i"})), "not one of");
}

#[test]
fn cases_must_be_finite_and_complete() {
    let claim = |text: &str| json!({"kind": "holds", "statement": text});
    let cases = |evidence: Value| json!({"rule": "cases", "evidence": evidence});
    let both = || cases(json!(["direct", "direct"]));
    assert_eq!(
        replay(json!([1, 2]), &[], &claim("d < 3"), both()),
        Ok(Conclusion::Proved)
    );
    assert_rejected(
        replay(json!([1, 3]), &[], &claim("d < 3"), both()),
        "does not show",
    );
    assert_rejected(
        replay(json!([1, 2, 3]), &[], &claim("d < 3"), both()),
        "each case",
    );
    assert_rejected(
        replay(json!(null), &[], &claim("d < 3"), both()),
        "infinitely many",
    );
    assert_rejected(
        replay(json!([1, 2]), &[], &claim("d < 3 + x^2"), both()),
        "infinitely many",
    );
    let skipping = || cases(json!(["direct", null]));
    assert_rejected(
        replay(json!([1, 3]), &[], &claim("d < 3"), skipping()),
        "hypotheses",
    );
    assert_eq!(
        replay(json!([1, 3]), &["d != 3"], &claim("d < 3"), skipping()),
        Ok(Conclusion::Proved)
    );
}

#[test]
fn a_contradiction_needs_a_false_fact() {
    let claim = json!({"kind": "holds", "statement": "1 = 2"});
    let solving_a = |given: &[&str]| {
        let steps = json!([{"fact": 0, "parameter": "a"}]);
        replay(
            json!(null),
            given,
            &claim,
            json!({"rule": "contradiction", "steps": steps}),
        )
    };
    assert_eq!(solving_a(&["a > b", "b >= a"]), Ok(Conclusion::Vacuous));
    assert_eq!(
        solving_a(&["a = b^2 + d", "a <= 0"]),
        Ok(Conclusion::Vacuous)
    );
    assert_rejected(solving_a(&["a >= b", "b >= a"]), "no hypothesis");
    assert_rejected(solving_a(&["a = b^2", "a <= 0"]), "no hypothesis");
    assert_rejected(solving_a(&["a = r", "a <= 0"]), "no hypothesis");
    assert_rejected(solving_a(&["a*b = 0", "a > 1"]), "not linear");
}

#[test]
fn a_models_proof_must_be_of_the_same_model_and_dimension() {
    let proof = |model: &str, dim| {
        let verdict =
            crate::check(&Formula::parse(model).unwrap(), dim, &Options::default()).unwrap();
        json!({"model": verdict.proof().unwrap().certificate()})
    };
    let model = "4*exp(-2*r) - exp(-r)";
    let claim = json!({"kind": "admissible", "model": model, "when": null});
    let in_three = |evidence: Value| {
        replay(
            json!([3]),
            &[],
            &claim,
            json!({"rule": "cases", "evidence": [evidence]}),
        )
    };
    assert_eq!(one_case(&claim, proof(model, 1)), Ok(Conclusion::Proved));
    for evidence in [proof(model, 1), proof(model, 3), proof("exp(-r)", 3)] {
        assert_rejected(in_three(evidence), "does not show");
    }
}

#[test]
fn a_local_minimum_is_not_the_minimum() {
    // The minima of exp(−r/10)·cos(r) are −0.7341 at 3.042 and −0.3916 at 9.325.
    let figure = |printed: &str| json!({"kind": "figure", "printed": printed, "of": {"minimum": "exp(-r/10)*cos(r)"}});
    assert_eq!(
        one_case(&figure("-0.73"), json!({"distance": "3.04"})),
        Ok(Conclusion::Proved)
    );
    assert_rejected(
        one_case(&figure("-0.39"), json!({"distance": "9.33"})),
        "does not show",
    );
    assert_rejected(
        one_case(&figure("-0.74"), json!({"distance": "3.04"})),
        "does not show",
    );
}

#[test]
fn weights_must_have_a_negative_variance() {
    let claim =
        json!({"kind": "grid", "model": "exp(-r^2/2)*(1 + r^2/2)", "points": 3, "step": "1"});
    let with = |weights: Value| {
        let (instance, evidence) = (json!({"dim": 1, "values": {}}), json!({"weights": weights}));
        replay(
            json!([1]),
            &[],
            &claim,
            json!({"rule": "counterexample", "instance": instance, "evidence": evidence}),
        )
    };
    assert_eq!(with(json!([1, -2, 1])), Ok(Conclusion::Refuted));
    for weights in [json!([1, 2, 1]), json!([0, 0, 0]), json!([1, -2])] {
        assert_rejected(with(weights), "does not show");
    }
}
