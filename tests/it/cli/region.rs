//! `range` without `--within`, against published regions.

use crate::support::{Folder, run};

#[track_caller]
fn assert_region(arguments: &str, expected: &str) {
    let json = run(&format!("range {arguments} --json --timeout 600")).json(0);
    assert_eq!(json["region"], expected);
}

/// De Iaco and Posa (2025), Theorems 3.1 to 3.3.
#[test]
fn differences_of_gaussian_exponential_and_rational_models() {
    assert_region(
        "'A1*exp(-g1*r^2) - A2*exp(-g2*r^2)'",
        "g1 >= g2 and A1/A2 >= (g1/g2)^(d/2)",
    );
    assert_region(
        "'A1*exp(-g1*r) - A2*exp(-g2*r)' --dim any",
        "(g1 >= g2 and A1/A2 >= (g1/g2)^d) or (g2 >= g1 and A1/A2 >= g2/g1)",
    );
    assert_region(
        "'A1/(r^2 + g1^2)^((d+1)/2) - A2/(r^2 + g2^2)^((d+1)/2)'",
        "g2 >= g1 and A1/A2 >= g1/g2",
    );
}

#[test]
fn a_difference_of_matern_models_typed_out() {
    assert_region(
        "'A*(1 + a*r + a^2*r^2/3)*exp(-a*r) - B*(1 + b*r + b^2*r^2/3)*exp(-b*r)'",
        "(a >= b and A/B >= (a/b)^d) or (b >= a and A/B >= (b/a)^5)",
    );
}

/// The density is a positive multiple of 1 − cd + (1 + c)w².
#[test]
fn a_model_that_is_affine_in_its_parameter() {
    assert_region("(1-c*r)*exp(-r)", "c <= 1/d and c >= -1");
}

#[test]
fn the_certificate_is_replayed() {
    let folder = Folder::new();
    let line = "range 'A*exp(-a*r) - B*exp(-r)' --set a=2 --dim 3 --for B --certificate p.json";
    let json = folder.run(&format!("{line} --json")).json(0);
    assert_eq!(json["given"], serde_json::json!(["A > 0", "B > 0"]));
    assert_eq!(json["region"], "B <= A/8");
    assert_eq!(folder.run("recheck p.json").code, 0);
}

/// The density first touches 0 between its ends, at b = 0.597; the ends alone allow b ≤ 1.128.
#[test]
fn a_false_candidate_is_not_printed() {
    let json = run("range 'exp(-r) - b*exp(-r^2)' --dim 1 --json --timeout 600").json(3);
    assert!(json["region"].is_null());
    assert!(json["reason"].as_str().unwrap().contains("not proved"));
}

#[test]
fn impossible_hypotheses_prove_nothing() {
    let json = run("range exp(-a*r) --given a>1 --given a<1 --json").json(3);
    assert!(json["region"].is_null());
}
