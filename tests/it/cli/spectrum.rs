//! `spectrum`. The density of exp(−r) on the line is 1/(π(1 + w²)).

use rug::Float;
use rug::float::Constant;
use serde_json::Value;

use crate::support::{Folder, ends, number, run};

pub(super) fn pi() -> Float {
    Float::with_val(512, Constant::Pi)
}

pub(super) fn lorentzian(w: Float) -> Float {
    (pi() * (w.square() + 1u32)).recip()
}

#[track_caller]
pub(super) fn assert_encloses(enclosure: &Value, truth: &Float, digits: u32) {
    let [lo, hi] = ends(enclosure);
    assert!(lo <= *truth && *truth <= hi, "{enclosure} misses {truth}");
    assert!(
        hi - lo <= truth.clone().abs() * number(&format!("1e{}", 1 - digits as i32)),
        "{enclosure} is wide"
    );
}

#[test]
fn both_methods_give_the_digits_asked_for() {
    for method in ["closed", "numeric"] {
        let line =
            format!("spectrum exp(-r) --dim 1 --at 0,0.1,300 --digits 40 --method {method} --json");
        let json = run(&line).json(0);
        assert_eq!(json["method"], method);
        assert_eq!(json["closed_form"].is_string(), method == "closed");
        for (index, w) in ["0", "0.1", "300"].map(number).into_iter().enumerate() {
            assert_encloses(&json["values"][index]["omega"], &w, 40);
            assert_encloses(&json["values"][index]["density"], &lorentzian(w), 40);
        }
    }
}

#[test]
fn conventions_follow_their_definitions() {
    let turn = || pi() * 2u32;
    for (convention, truth) in [
        ("angular", number("0.2")),
        ("unitary", number("0.2") / turn().sqrt()),
        ("ordinary", turn() * lorentzian(turn() * 3u32)),
    ] {
        let json = run(&format!(
            "spectrum exp(-r) --dim 1 --at 3 --convention {convention} --json"
        ))
        .json(0);
        assert_encloses(&json["values"][0]["density"], &truth, 20);
    }
}

#[test]
fn the_text_shows_the_closed_form_and_how_the_formula_was_read() {
    let run = run("spectrum -exp(-h/a) --set a=1 --dim 1 --at 0,0.1 --digits 8");
    assert_eq!(run.code, 0, "{}", run.stderr);
    crate::support::snapshot("spectrum-text", &run.stdout);
}

#[test]
fn a_grid_is_geometric_in_csv() {
    let table = run("spectrum exp(-r) --dim 1 --grid 0.01..100:5 --csv").stdout;
    let rows: Vec<Vec<_>> = table
        .lines()
        .map(|line| line.split(',').collect())
        .collect();
    let column = |index: usize| rows.iter().map(|row| row[index]).collect::<Vec<_>>();
    assert_eq!(column(0), ["omega", "0.01", "0.1", "1", "10", "100"]);
    for row in &rows[1..] {
        let truth = lorentzian(number(row[0]));
        assert!(
            number(row[2]) <= truth && truth <= number(row[3]),
            "{row:?}"
        );
    }
}

#[test]
fn missed_digits_exit_3_with_a_wider_enclosure() {
    let line = "spectrum exp(-r) --dim 1 --at 1 --method numeric --digits 9000 --tolerance 0 --timeout 0.001 --json";
    let json = run(line).json(3);
    let [lo, hi] = ends(&json["values"][0]["density"]);
    // Only the first digits are compared, for the test's own numbers have 512 bits.
    let truth = lorentzian(number("1"));
    assert!(lo - number("1e-150") <= truth && truth <= hi + number("1e-150"));
    assert_eq!(json["values"][0]["reached"], false);
}

#[test]
fn a_plot_shows_a_negative_tail() {
    let folder = Folder::new();
    for (model, negative) in [
        ("2*exp(-r)-exp(-2*r)", false),
        ("2*exp(-r)-exp(-2.01*r)", true),
    ] {
        let run = folder.run(&format!(
            "spectrum {model} --dim 3 --grid 0.1..1000:50 --plot f.svg"
        ));
        assert_eq!(run.code, 0, "{}", run.stderr);
        assert_eq!(
            folder.read("f.svg").contains("where it is negative"),
            negative
        );
    }
}
