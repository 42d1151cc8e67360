//! `audit` and `limit`. Expected values are from calculus, or else from mpmath.

use serde_json::{Value, json};

use crate::support::{Folder, ends, number, run, snapshot};

/// The enclosure is narrow, and holds a number within a unit of the last of `digits`.
#[track_caller]
fn assert_is(enclosure: &Value, digits: &str) {
    let ([lo, hi], places) = (
        ends(enclosure),
        digits.split('.').nth(1).map_or(18, str::len),
    );
    let unit = number(&format!("1e-{places}"));
    let near = |end: rug::Float| (end - number(digits)).abs() <= unit;
    assert!(near(lo) && near(hi), "{enclosure} is not {digits}");
}

fn audit(arguments: &str) -> Value {
    run(&format!("audit {arguments} --json")).json(0)
}

#[test]
fn the_last_valid_dimension_is_bracketed() {
    for (model, valid, invalid) in [
        ("exp(-r^1.5)", json!("all"), json!(null)),
        ("(1-r/37)*exp(-r)", json!(37), json!(38)),
        ("(1-2*r)*exp(-r)", json!(0), json!(1)),
    ] {
        let found = audit(model);
        assert_eq!(
            (&found["valid_up_to"], &found["invalid_from"]),
            (&valid, &invalid),
            "{model}"
        );
    }
    snapshot(
        "audit-text",
        &run("audit '0.25*nugget(r) + exp(-r)*cos(r)' --dim 1").stdout,
    );
}

#[test]
fn a_formula_with_d_is_audited_at_the_dimension_given() {
    let found = audit("(1-r/d)*exp(-r) --dim 5");
    assert_eq!(
        (&found["valid_up_to"], &found["check"]["verdict"]),
        (&json!(5), &json!("valid"))
    );
    assert_is(&found["zeros"][0], "5");
    Folder::new().refuses(
        "errors-audit",
        &[
            "audit exp(-d*r)",
            "audit 1/r",
            "audit exp(-a*r)",
            "limit -exp(-r) --dim 1",
            "limit exp(-r) --dim 999",
        ],
    );
}

#[test]
fn an_audit_that_runs_out_of_time_claims_no_dimension() {
    let found = run("audit exp(-r^1.5)-0.3*exp(-r^2) --timeout 1e-9 --json").json(3);
    assert_eq!(
        (&found["valid_up_to"], &found["invalid_from"]),
        (&json!(0), &json!(null))
    );
}

#[test]
fn the_page_links_plots_and_certificates_that_replay() {
    let folder = Folder::new();
    assert_eq!(folder.run("audit exp(-r)*cos(r) --out deep/er").code, 0);
    let page = folder.read("deep/er/audit.md");
    for name in ["model.svg", "density-2.svg", "density-3.svg"] {
        assert!(page.contains(&format!("]({name})")), "{page}");
        let plot = folder.read(&format!("deep/er/{name}"));
        assert_eq!(plot.contains(">witness<"), name == "density-3.svg");
    }
    for (dim, verdict) in [(2, "valid"), (3, "invalid")] {
        let replayed = folder
            .run(&format!("recheck deep/er/certificate-{dim}.json --json"))
            .json(0);
        assert_eq!(
            (&replayed["dim"], &replayed["verdict"]),
            (&json!(dim), &json!(verdict))
        );
    }
}

#[test]
fn limits_match_calculus() {
    for (arguments, infimum) in [
        // −1/e², −5/e³, 1 − √2, −1/6 and −2/(5·8⁴)
        (
            "exp(-r^2) --dim 2 --digits 90",
            "-0.1353352832366126918939994949724844034076315459095758814681588726540733741014876899370981",
        ),
        ("7*matern(r/3,1.5) --dim 1", "-0.2489353418393197149"),
        ("spherical(r) --dim 1", "-0.4142135623730950488"),
        ("nugget(r)+askey(r,2) --dim 1", "-0.1666666666666666667"),
        ("(1+r^2)^(-(d+1)/2) --dim 5", "-0.00009765625000000000"),
    ] {
        assert_is(
            &run(&format!("limit {arguments} --json")).json(0)["infimum"],
            infimum,
        );
    }
}

#[test]
fn a_limit_names_the_hypotheses_that_fail() {
    for (arguments, failing) in [
        ("1/(1+r^2) --dim 2", &["integrable in R^2"][..]),
        ("exp(-r)*(1+cos(2*r)/2) --dim 1", &["non-increasing"]),
        (
            "(1-r)*exp(-r) --dim 1",
            &["non-negative", "non-increasing", "valid in R^3"],
        ),
        ("(1+r^2)*exp(-r^2) --dim 1", &["valid in R^3"]),
    ] {
        let found = run(&format!("limit {arguments} --json")).json(1);
        let all = found["hypotheses"].as_array().unwrap().iter();
        let failed: Vec<_> = all
            .filter(|own| own["outcome"] == "fails")
            .map(|own| own["statement"].as_str().unwrap())
            .collect();
        assert_eq!(
            (&failed[..], &found["infimum"]),
            (failing, &Value::Null),
            "{arguments}"
        );
    }
}
