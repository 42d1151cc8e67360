//! Inputs on which two readings of a formula part ways, each with the answer of docs/meaning.md.

use crate::support::{Folder, claim_file, ends, run};

const VALID: &[i32] = &[0];
const INVALID: &[i32] = &[1];
const NOT_VALID: &[i32] = &[1, 2, 3];
const NOT_INVALID: &[i32] = &[0, 3];

#[track_caller]
fn assert_verdicts(cases: &[(&str, &[i32])]) {
    for (formula, codes) in cases {
        let found = run(&format!("check --dim 1 --timeout 5 -- '{formula}'"));
        let is_right = codes.contains(&found.code) && !found.stdout.contains("second opinion");
        assert!(is_right, "{formula}: {}{}", found.stdout, found.stderr);
    }
}

/// Each claim is its kind and its keys, parted by semicolons, with the outcomes that it may have.
#[track_caller]
fn assert_outcomes(cases: &[(&str, &str)]) {
    for (keys, allowed) in cases {
        let (kind, keys) = keys.split_once("; ").unwrap();
        let (folder, keys) = (Folder::new(), keys.replace("; ", "\n"));
        folder.write("c.toml", claim_file(&[format!("kind = '{kind}'\n{keys}")]));
        let found = folder.run("verify c.toml --json --timeout 5");
        let report: serde_json::Value = serde_json::from_str(&found.stdout).unwrap_or_default();
        let outcome = report["claims"][0]["outcome"].as_str().unwrap_or("refused");
        let is_right = allowed.contains(outcome) && !found.stdout.contains("second opinion");
        assert!(is_right, "{keys}: {}{}", found.stdout, found.stderr);
    }
}

#[test]
fn equal_constants_in_two_forms_are_equal() {
    assert_verdicts(&[
        // The densities' tails have the ratio 0.9·3^(2ν) > 1.
        (
            "matern(r, sqrt(3)-1) - 0.9*matern(3*r, 2/(sqrt(3)+1))",
            INVALID,
        ),
        ("r^(2/(1+sqrt(3)))*besselk(sqrt(3)-1, r)", VALID),
        (
            "exp(-r)*sinc(((e+1)*(e-1)-e^2+1)*r) - exp(-3*r)/5",
            NOT_INVALID,
        ),
        ("askey(r + pi*r, 2.5)", VALID),
    ]);
}

#[test]
fn a_guard_may_pass_through_complex_values() {
    // cos(2·acos r) is 2r² − 1, and cos(√(2 − r)) is cosh(√(r − 2)).
    assert_verdicts(&[("if(cos(2*acos(r)) < 17, exp(-r), -3)", NOT_VALID)]);
    let found = run("spectrum 'if(cos(sqrt(2-r)) < cosh(1), exp(-r), 0)' --dim 1 --at 0 --json");
    let truth = (1.0 - (-3.0_f64).exp()) / std::f64::consts::PI;
    let report: serde_json::Value = serde_json::from_str(&found.stdout).unwrap_or_default();
    if found.code != 2 {
        let [lo, hi] = ends(&report["values"][0]["density"]);
        assert!(lo < truth + 1e-15 && hi > truth - 1e-15, "{report}");
    }
}

#[test]
fn single_lags_count() {
    assert_verdicts(&[
        ("(2 - 2*nugget(r))^r*2^(-r)", NOT_INVALID),
        ("if(exp(-1/cos(r)^2) > 0, exp(-r), -2)", NOT_VALID),
        (
            "exp(-r-abs(t)) - 3*tan(t)*if(r > 0, nugget(t)/t, 0)",
            NOT_VALID,
        ),
        ("exp(-r) - 0^exp(-1/r)/2", NOT_VALID),
        ("exp(-r) + 2*0^exp(-1/r) - 0^r", NOT_INVALID),
        // This is 1/√(1 + r²), though the roots' product is −1 at r = 0.
        ("r/r/(sqrt(-1 - i*r)*sqrt(-1 + i*r))", &[0, 2, 3]),
        // Both sides are infinite at 0, where the value is the limit 1.
        ("if(1/tanh(r) > 1/r, exp(-r), 0)", &[0, 2, 3]),
        // At 0 these are 0 and √e/2, as limits.
        (
            "if(r = 0, r/r*abs(i + sqrt(-1 - i*r))*(1 + r^(1 - r)), exp(-r))",
            NOT_VALID,
        ),
        (
            "if(r = 0, r/r*hyp1f1(r, r - 1, 1/2), 0.9*exp(-r))",
            NOT_VALID,
        ),
        (
            "if(r = 0, hyp2f1(-r, 1, 1 + r, 1), 0.75*exp(-r))",
            &[0, 2, 3],
        ),
        ("matern(r, 1/3)*(1 - nugget(r))^r", NOT_INVALID),
        // The nuggets are −1/(2√π) and −1/2, as limits (DLMF 13.2.16; the series' second term is −1).
        ("exp(-r) + if(r = 0, r*hyperu(-1/2, 2, r), 0)", NOT_VALID),
        (
            "exp(-r) + if(r = 0, hyp2f1(1, 1, r, -r) - 1/2, 0)",
            NOT_VALID,
        ),
        // The test holds at r = 0 alone, which a derivative does not see.
        (
            "exp(-r) - 2*diff(if(r < 1 and pos(r - 1)^r > 1/2, r, 0), r)",
            &[0, 2, 3],
        ),
        // C(0) is −1, since (0^0)^(1/r) is 1.
        (
            "exp(-r)*(2 - 3*(pos(r - 1)^r)^(1/r) + 3*pos(r - 1))",
            NOT_VALID,
        ),
        // The density of −C″ is τ² times that of C.
        ("-diff(if(t = 0, 2, sin(2*t)/t), t, 2)", VALID),
        ("hyperu(2, 1/2, r^2)", VALID),
    ]);
    assert_outcomes(&[
        (
            "holds; statement = 'diff(max(y, 0) + min(y, 0), y) = 1'",
            "proved checked",
        ),
        (
            "minimum; model = '2 + nugget(r)'; at = '0'; value = '2'",
            "refuted",
        ),
        (
            "origin; model = 'q*exp(-r)'; statement = 'diff(C0, q) = 1'",
            "proved undecided",
        ),
        // The last two tests have no value at 0, so C(0) is 0.
        (
            "admissible; dim = 1; given = ['q > 0']; model = 'q*(exp(-abs(t)) - nugget(t) + nugget(abs(t) + 1 - t/abs(t)) + nugget(abs(t) + 1 + t/abs(t)))'",
            "refuted undecided",
        ),
        (
            "admissible; model = 'exp(-r) - q^r'; given = ['q = 0']",
            "refuted",
        ),
    ]);
}

#[test]
fn a_name_has_no_hidden_sign() {
    // The density of exp(−r) + w·exp(−3r) is positive at infinity only if w ≥ −1/3.
    let model = "admissible; dim = 1; model = 'exp(-r) + w*exp(-3*r)'";
    assert_outcomes(&[
        (&format!("{model}; iff = 'w >= 0'"), "refuted"),
        (&format!("{model}; iff = 'w >= -1/3'"), "proved"),
        (&format!("{model}; given = ['-1/5 < w < 0']"), "proved"),
    ]);
}

#[test]
fn what_is_undefined_somewhere_is_not_proved() {
    let open = "undecided checked";
    assert_outcomes(&[
        (
            "limit; of = '1/(q*y^2)'; variable = 'y'; to = 'infinity'; value = '0'",
            open,
        ),
        (
            "holds; statement = 'gencauchy(1, q^3 - 2, q^3 - 2) = 1/2'",
            open,
        ),
        ("holds; statement = 'hyp1f1(1, q, 0) = 1'", open),
        (
            "admissible; dim = 1; model = 'exp(-r) + 0*log(1 - q^r)'; given = ['0 <= q < 1']",
            open,
        ),
        (
            "admissible; dim = 1; model = 'exp(-r) + q/(1 - nugget(r))'; given = ['q = 0']",
            "undecided checked refused",
        ),
        (
            "holds; statement = 'diff(q + 0/if(q = 17, 1, 0), q) = 1'; given = ['q = 17']",
            open,
        ),
        (
            "holds; statement = 'diff(q + 0*pos(sqrt(q - 1)), q) = 2'; given = ['q = 1']",
            open,
        ),
        (
            "spectrum; dim = 1; model = 'exp(-abs(t))'; density = '1 + 0*pos(sqrt(-1 - tau^2))'",
            open,
        ),
        (
            "holds; statement = 'gencauchy(q^3 - q - 1, -1, 0) = 1'",
            open,
        ),
        (
            "holds; statement = 'diff(q + 0*pos(sqrt(q)), q) = 1'; given = ['q >= 0']",
            open,
        ),
        (
            "admissible; dim = 1; model = 'exp(-q*abs(t))*if(1 + i*t > i*t, 1, 2)'; given = ['q > 0']",
            "undecided refused",
        ),
        (
            "limit; of = 'diff(r^2, x1)'; variable = 'r'; to = '5'; value = '0'",
            "undecided refused",
        ),
        (
            "grid; dim = 1; model = '1 + r'; points = 2; step = 'i'",
            "undecided refused",
        ),
        ("holds; statement = '0*atan(i*y) = 0'", open),
        ("holds; statement = 'i*0^y = i*0^y'", open),
        (
            "holds; statement = 'second_difference(t/t, t, pi) = 0'; given = ['t > 0']",
            open,
        ),
        (
            "holds; statement = '0*window(exp(-abs(t)), t, q) = 0'",
            open,
        ),
        (
            "holds; statement = 'hyp1f1(1, q, 0) = 1'; given = ['q > 1']",
            "proved",
        ),
    ]);
}

#[test]
fn one_frequency_refutes_no_density() {
    let keys = "spectrum; dim = 1; model = 'exp(-r)'; density = 'if(w = 1, 5, 1/(pi*(1 + w^2)))'";
    assert_outcomes(&[(keys, "proved checked undecided")]);
}

#[test]
fn what_is_nowhere_defined_is_not_valid() {
    for line in [
        "'exp(-r) + 0/(log((r^2 - x1^2)^3) - 3*log(r^2 - x1^2))' --dim 3",
        "'exp(-r)*diff(a + 0*pos(i*a), a)' --set a=0 --dim 1",
    ] {
        assert!(run(&format!("check {line} --timeout 5")).code > 1, "{line}");
    }
}

#[test]
fn no_command_answers_for_a_formula_with_its_gap_cancelled() {
    // The divisor is 0 on a short range round the fixed point of the cosine.
    let formula = "'exp(-d*r) + 0/pos((r - cos(r))^2 - 1e-6)' --dim 1";
    for command in ["check", "audit", "limit", "spectrum --at 0"] {
        run(&format!("{command} {formula}")).refused("not proved to be defined");
    }
}

#[test]
fn a_root_of_minus_one_is_not_its_own_conjugate() {
    let model = "exp(-r^2)*(exp(i*r) + exp(-i*r))*if(r + exp(r) > 10, (-1)^(1/3), 1)";
    assert_ne!(run(&format!("spectrum '{model}' --dim 1 --at 1")).code, 0);
}

#[test]
fn a_margin_has_the_model_s_value_at_the_origin() {
    // This is nugget(x1)·exp(−t²), though the first branch is −1 along t = 0.
    let found = run("audit 'if(x1 = 0, exp(-t^2) - 2*x1^2/(x1^2 + t^2), 0)' --timeout 3");
    let is_right = found.code == 3 && !found.stdout.contains("C(0, 0) = -1");
    assert!(is_right, "{}", found.stdout);
}

#[test]
fn a_verdict_passes_between_dimensions_only_for_one_model() {
    // At the origin the fraction is 1 on the line, and 0 in the plane.
    run("audit 'exp(-r) - if(x1 = 0, x1^2/r^2, 0)' --dim 2").refused("another model");
}

#[test]
fn an_axis_that_the_dimension_lacks_has_no_shape() {
    // On the line this is exp(−x1²).
    let found = run("audit 'exp(-x1^2)*if(r^2 = x1^2, 1, -2)' --dim 1 --timeout 5").stdout;
    assert!(
        found.contains("along x1") && !found.contains("nugget of"),
        "{found}"
    );
}

#[test]
fn a_range_leaves_out_the_values_with_a_pole() {
    // The exponent is negative for 0.36 < p < 0.38.
    let model = "-exp(-r^2)*abs(r - 5)^((p - 0.37)^2 - 1e-4)";
    let found = run(&format!(
        "range --dim 1 --for p --within 0..1 --timeout 5 -- '{model}'"
    ));
    assert!(found.stdout.contains("undecided"), "{}", found.stdout);
}

#[test]
fn extreme_numbers_keep_their_values() {
    assert_verdicts(&[
        ("exp(-10^6)*exp(-r^3)", INVALID),
        // It is 0 at the origin, and positive elsewhere.
        ("exp(-r)*atan(exp(-1/r))", &[1, 3]),
    ]);
    run("check 'gamma(-2^63)*exp(-r)' --dim 1").refused("undefined");
    // The value is mpmath's.
    let (folder, keys) = (
        Folder::new(),
        "kind = 'holds'\nstatement = 'exp(-10^6) < 0'",
    );
    folder.write("c.toml", claim_file(&[keys]));
    let found = folder.run("verify c.toml").stdout;
    assert!(found.contains("3.296831478e-434295"), "{found}");
}
