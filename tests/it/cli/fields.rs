//! `check` and `recheck` on models in time or coordinates, and on variograms.

use serde_json::{Value, json};

use crate::support::{Folder, ends, run};

/// The witness of this kind, among all in a report.
fn witness<'a>(report: &'a Value, kind: &str) -> &'a Value {
    let others = report["other_witnesses"].as_array().into_iter().flatten();
    let mut all = [&report["witness"]].into_iter().chain(others);
    all.find(|witness| witness["kind"] == kind).unwrap()
}

fn float(text: &Value) -> f64 {
    text.as_str().unwrap().parse().unwrap()
}

fn floats(list: &Value) -> Vec<f64> {
    list.as_array().unwrap().iter().map(float).collect()
}

/// Asserts that the double sum of a kernel over a witness lies in its negative enclosure.
fn has_its_variance(witness: &Value, kernel: impl Fn(&[f64]) -> f64) {
    let points = witness["points"].as_array().unwrap().iter().map(floats);
    let weighted: Vec<_> = points.zip(floats(&witness["weights"])).collect();
    let mut sum = 0.0;
    for (x, a) in &weighted {
        for (y, b) in &weighted {
            let lag: Vec<_> = x.iter().zip(y).map(|(x, y)| x - y).collect();
            sum += a * b * kernel(&lag);
        }
    }
    let [lo, hi] = ends(&witness["variance"]);
    assert!(hi < 0 && lo < sum + 1e-9 && sum - 1e-9 < hi, "{witness}");
}

#[test]
fn points_in_space_and_time_can_be_evaluated_again() {
    let report = run("check exp(-r^2/(1+abs(t)))/(1+abs(t)) --dim 3 --json").json(1);
    let witness = witness(&report, "points");
    assert_eq!(witness["variables"], json!(["x1", "x2", "x3", "t"]));
    has_its_variance(witness, |lag| {
        let (square, scale) = (lag[..3].iter().map(|x| x * x), 1.0 + lag[3].abs());
        (-square.sum::<f64>() / scale).exp() / scale
    });
}

#[test]
fn the_weights_against_a_variogram_sum_to_zero() {
    let report = run("check min(r,1) --dim 2 --variogram --timeout 300 --json").json(1);
    let witness = witness(&report, "points");
    assert_eq!(floats(&witness["weights"]).iter().sum::<f64>(), 0.0);
    has_its_variance(witness, |lag| -lag[0].hypot(lag[1]).min(1.0));
}

/// By the theorems of Zastavnyi, Gneiting, Schoenberg and Askey.
#[test]
fn models_just_outside_their_class_are_refuted() {
    for model in [
        "exp(-(abs(x1)+abs(x2))^1.1) --dim 2",
        "exp(-max(abs(x1),abs(x2),abs(x3))) --dim 3",
        "exp(-r^2/(1+abs(t)))/(1+abs(t))^0.95 --dim 2",
        "pos(1-abs(x1)-abs(x2))^2 --dim 2",
        "log(1+r^2.1) --dim 2 --variogram",
        "r+abs(t)+0.01*r*abs(t) --dim 2 --variogram",
    ] {
        assert_eq!(run(&format!("check {model}")).code, 1, "{model}");
    }
}

#[test]
fn an_asymmetry_shows_both_values() {
    let report = run("check exp(-x1^2)*(1+x1/1000) --dim 1 --json").json(1);
    let witness = witness(&report, "asymmetry");
    let lag = float(&witness["lag"][0]);
    for (side, x) in [("value", lag), ("opposite", -lag)] {
        let expected = (-x * x).exp() * (1.0 + x / 1000.0);
        assert!((float(&witness[side]["lo"]) - expected).abs() < 1e-10);
    }
}

#[test]
fn a_refutation_holds_until_the_model_is_mended() {
    let folder = Folder::new();
    for (model, from, to) in [
        ("exp(-x1^2-2.1*x1*t-t^2) --dim 1", "2.1*", "1.9*"),
        ("exp(-abs(x1))*(1+1.1*i*x1) --dim 1", "1.1*", "0.9*"),
        ("exp(i*abs(x1)) --dim 1", "abs(x1)", "x1"),
        ("r^2.1 --dim 1 --variogram", "^2.1", "^1.9"),
    ] {
        let checked = folder.run(&format!("check {model} --certificate proof.json --json"));
        let replayed = folder.run("recheck proof.json --json").json(0);
        assert_eq!(replayed["witness"], checked.json(1)["witness"], "{model}");
        folder.write("mended.json", folder.read("proof.json").replace(from, to));
        assert_eq!(folder.run("recheck mended.json").code, 1, "{model}");
    }
}

#[test]
fn a_flaw_is_reported_with_its_place() {
    for (model, message) in [
        ("exp(-r)/(1-t^2) --dim 2", "unbounded near r = 0, t = 1"),
        ("exp(-abs(t))/r --dim 2", "unbounded near r = 0"),
        ("exp(-r-t^1.5) --dim 1", "not real at r = 0, t = -"),
        ("x1^2/r^2 --dim 2", "depends on the direction"),
        ("r/(2-r) --dim 1 --variogram", "unbounded near r = 2"),
        ("exp(-abs(x3)) --dim 2", "there is no `x3` in R^2"),
    ] {
        let run = run(&format!("check {model}"));
        assert_eq!((run.code, run.stdout.as_str()), (2, ""), "{model}");
        assert!(run.stderr.contains(message), "{model}: {}", run.stderr);
    }
}

#[test]
fn a_table_says_which_rows_are_variograms() {
    let folder = Folder::new();
    let table = "formula,dim,variogram\nr,1,TRUE\nr,1,false\nr,1,\nr,1,maybe\nexp(-r-t^2),2,no\n";
    folder.write("models.csv", table);
    for (flag, unmarked) in [("", "invalid"), ("--variogram", "valid")] {
        let report = folder.run(&format!("check --file models.csv {flag} --json"));
        let report = report.json(2);
        let rows = report["results"].as_array().unwrap().iter();
        let verdicts: Vec<_> = rows.map(|row| &row["verdict"]).collect();
        let expected = json!(["valid", "invalid", unmarked, null, "valid"]);
        assert_eq!(json!(verdicts), expected);
    }
}
