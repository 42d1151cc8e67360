//! `range`, against classical bounds and against `check`.

use bochner::{Formula, Options, ParameterRange, Stretch, check, range};
use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::TestRunner;
use rug::Rational;

use crate::support::{Folder, ends, run};

fn ranges(text: &str, dim: u32, within: [&str; 2]) -> ParameterRange {
    let options = Options::default().timeout(std::time::Duration::from_secs(600));
    range(&Formula::parse(text).unwrap(), dim, "p", within, &options).unwrap()
}

fn has(stretches: &[Stretch], value: &Rational) -> bool {
    stretches.iter().any(|stretch| stretch.contains(value))
}

/// The valid intervals are these, nothing but slivers is undecided, and `check` agrees with the
/// claim at seeded values.
#[track_caller]
fn assert_valid_on(text: &str, dim: u32, within: [&str; 2], expected: &[[f64; 2]]) {
    let found = ranges(text, dim, within);
    assert!(
        found.is_complete() && found.valid().len() == expected.len(),
        "{text}: {found:?}"
    );
    for (stretch, [from, to]) in found.valid().iter().zip(expected) {
        let margins = [stretch.from().to_f64() - from, to - stretch.to().to_f64()];
        assert!(
            margins.iter().all(|margin| (-1e-13..2e-9).contains(margin)),
            "{text}: {found:?}"
        );
    }
    let mut runner = TestRunner::deterministic();
    for (stretches, valid) in [(found.valid(), true), (found.invalid(), false)] {
        for stretch in stretches.iter().flat_map(|stretch| [stretch; 3]) {
            let share = (1..100u32).new_tree(&mut runner).unwrap().current();
            let value =
                Rational::from(stretch.to() - stretch.from()) * share / 100u32 + stretch.from();
            let model = Formula::parse(text)
                .unwrap()
                .set("p", &value.to_string())
                .unwrap();
            let verdict = check(&model, dim, &Options::default()).unwrap();
            assert_eq!(
                (verdict.is_valid(), verdict.is_invalid()),
                (valid, !valid),
                "{model}"
            );
        }
    }
}

/// Ratios of two densities at 0 and at infinity; for (1 − pr)·exp(−r), −1 ≤ p ≤ 1/d.
#[test]
fn weights() {
    assert_valid_on(
        "p*exp(-r) + (1-p)*exp(-2*r)",
        2,
        ["-2", "3"],
        &[[-1.0 / 3.0, 2.0]],
    );
    assert_valid_on("(1 - p*r)*exp(-r)", 3, ["-2", "2"], &[[-1.0, 1.0 / 3.0]]);
}

#[test]
fn a_frequency_below_tan_of_pi_over_2d() {
    assert_valid_on(
        "exp(-r)*cos(p*r)",
        3,
        ["0", "2"],
        &[[0.0, 3f64.sqrt().recip()]],
    );
}

#[test]
fn a_rate() {
    assert_valid_on(
        "2*exp(-r) - exp(-p*r)",
        2,
        ["0.1", "4"],
        &[[0.5f64.sqrt(), 2.0]],
    );
}

#[test]
fn exponents_and_orders() {
    assert_valid_on("exp(-r^p)", 2, ["0.1", "3"], &[[0.1, 2.0]]);
    assert_valid_on("1/(1 + r^p)", 2, ["0.1", "3"], &[[0.1, 2.0]]);
    assert_valid_on("pos(1 - r)^p", 3, ["0.5", "5"], &[[2.0, 5.0]]);
    assert_valid_on("matern(r, p)", 2, ["0.1", "4"], &[[0.1, 4.0]]);
}

/// The weight must be at most 1/2, which fails on a gap that none of the first values meets.
#[test]
fn a_narrow_gap_between_components_is_found() {
    let model = "exp(-r) - (0.5001 - (p - 0.43)^2)*exp(-2*r)";
    assert_valid_on(model, 1, ["0", "1"], &[[0.0, 0.42], [0.44, 1.0]]);
}

#[test]
fn a_value_where_the_formula_is_undefined_has_no_verdict() {
    let found = ranges("(3*p - 1)/(3*p - 1)*exp(-r)", 1, ["0", "1"]);
    let pole = Rational::from((1, 3));
    assert!(has(found.undecided(), &pole) && !has(found.valid(), &pole));
    assert!(found.is_complete() && found.valid().len() == 2, "{found:?}");
    assert!(found.notes()[0].contains("At p = 1/3 there is no model"));
}

#[test]
fn text_and_json() {
    let line = "range 'exp(-r) - b*exp(-r^2)' --dim 1 --for b --within 0..1";
    let (text, manual) = (run(line).stdout, include_str!("../../../docs/commands.md"));
    assert!(
        text.lines().count() == 4 && manual.contains(&text),
        "{text}"
    );
    let json = run(&format!("{line} --json")).json(0);
    // The least ratio of the densities, 2/√π·exp(w²/4)/(1 + w²), is at w² = 3.
    let boundary = 0.75f64.exp() / (2.0 * std::f64::consts::PI.sqrt());
    let sliver = &json["undecided"][0];
    assert!(ends(&sliver["from"])[1] < boundary && ends(&sliver["to"])[0] > boundary);
    assert_eq!(json["valid"][0]["to"], sliver["from"]);
    assert_eq!(json["invalid"][0]["from"], sliver["to"]);

    let json = run("range 'exp(-r)*sqrt(a)' --dim 1 --for a --within -1..1 --json").json(3);
    assert_eq!(json["invalid"], serde_json::json!([]));
}

#[test]
fn refusals() {
    Folder::new().refuses(
        "range-refusals",
        &[
            "range exp(-a*r) --for a --within 0..1",
            "range exp(-a*r) --dim 1 --for a --within 1",
            "range exp(-a*r) --dim 1 --for a --within 2..1",
            "range exp(-a*r) --dim 1 --for a --within 0..i",
            "range exp(-a*r) --dim 1 --for b --within 0..1",
            "range exp(-a*r) --dim 1 --for a --within 0..1 --set a=1",
            "range b*exp(-a*r) --dim 1 --for a --within 0..1",
        ],
    );
}
