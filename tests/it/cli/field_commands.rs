//! `spectrum`, `audit` and `range` for models in time or in coordinates, and for variograms.

use bochner::{Formula, Options, range};
use rug::Float;
use serde_json::json;

use super::spectrum::{assert_encloses, lorentzian, pi};
use crate::support::{Folder, number, run};

/// The density of exp(−r) in the plane.
fn planar(w: Float) -> Float {
    let base = w.square() + 1u32;
    (base.clone().sqrt() * base * pi() * 2u32).recip()
}

#[test]
fn a_separable_density_is_a_product_by_both_methods() {
    for method in ["closed", "numeric"] {
        let line = "spectrum exp(-r-3*abs(t)) --dim 2 --at 0,2 --time-at -6,1.5 --json";
        let json = run(&format!("{line} --method {method}")).json(0);
        assert_eq!(json["method"], method);
        assert_eq!(json["frequencies"], json!(["w", "tau"]));
        let pairs = [["0", "-6"], ["0", "1.5"], ["2", "-6"], ["2", "1.5"]];
        for (index, [w, tau]) in pairs.map(|pair| pair.map(number)).into_iter().enumerate() {
            let row = &json["values"][index];
            assert_encloses(&row["tau"], &tau, 20);
            assert_encloses(
                &row["density"],
                &(planar(w) * lorentzian(tau / 3u32) / 3u32),
                20,
            );
        }
    }
}

#[test]
fn a_convention_counts_every_variable() {
    let line = "spectrum exp(-abs(x1)-abs(x2)-abs(t)) --dim 2 --at 1:-2:3 --json --convention";
    // Each factor transforms to 2/(1 + w²).
    let json = run(&format!("{line} angular")).json(0);
    assert_encloses(&json["values"][0]["density"], &number("0.08"), 20);
    let each = |w: i32| lorentzian(pi() * 2u32 * w) * pi() * 2u32;
    let json = run(&format!("{line} ordinary")).json(0);
    assert_encloses(
        &json["values"][0]["density"],
        &(each(1) * each(-2) * each(3)),
        20,
    );
}

/// A factor i·x turns a density f into −f′, which makes this one (1 + w)²/(π(1 + w²)²).
#[test]
fn a_complex_model_has_an_uneven_density() {
    let json = run("spectrum exp(-abs(x1))*(1+i*x1) --dim 1 --grid -2..2:3 --json").json(0);
    for (index, scaled) in ["0.04", "1", "0.36"].map(number).into_iter().enumerate() {
        assert_encloses(&json["values"][index]["density"], &(scaled / pi()), 20);
    }
}

#[test]
fn a_bounded_variogram_has_the_spectrum_of_its_covariance() {
    let json = run("spectrum 2.5-2*exp(-r) --variogram --dim 2 --at 3 --json").json(0);
    assert_encloses(
        &json["values"][0]["density"],
        &(planar(number("3")) * 2u32),
        20,
    );
    let notes = json["notes"].to_string();
    assert!(
        notes.contains("sill of 5/2") && notes.contains("nugget"),
        "{notes}"
    );

    let json = run("spectrum 1-exp(-r-abs(t)) --variogram --dim 2 --at 3:1 --json").json(0);
    let truth = planar(number("3")) * lorentzian(number("1"));
    assert_encloses(&json["values"][0]["density"], &truth, 20);
}

#[test]
fn a_map_marks_where_the_density_is_negative() {
    let folder = Folder::new();
    for (weight, is_negative) in [("0.9", true), ("0.1", false)] {
        let model = format!("exp(-r-abs(t))-{weight}*exp(-2*r-3*abs(t))");
        let line = format!("spectrum {model} --dim 2 --grid 0.1..100:8 --csv --plot f.svg");
        let table = folder.run(&line).stdout;
        assert!(table.starts_with("omega,tau,density,") && table.lines().count() == 65);
        assert_eq!(table.contains(",-"), is_negative);
        assert_eq!(folder.read("f.svg").contains("f = -"), is_negative);
    }
}

#[test]
fn an_audit_describes_each_margin() {
    let folder = Folder::new();
    let json = folder
        .run("audit 12*exp(-4*r^2-3*abs(t))-exp(-r^2-abs(t)) --out a --json")
        .json(0);
    // The ratio of the two densities is least at frequency 0, where it is 12/(2^d·3).
    assert_eq!(
        (&json["valid_up_to"], &json["invalid_from"]),
        (&json!(2), &json!(3))
    );
    assert_eq!(
        json["structure"],
        json!({"complex": false, "symmetric": true, "separable": false})
    );
    let margins = json["margins"].as_array().unwrap().iter();
    let smoothness: Vec<_> = margins
        .map(|own| json!([own["along"], own["origin"]["derivatives"]]))
        .collect();
    assert_eq!(smoothness, [json!(["r", "all"]), json!(["t", 0])]);
    assert!(folder.read("a/audit.md").contains("(model.svg)"));
    assert!(folder.read("a/density-3.svg").contains(">witness<"));
    assert!(!folder.read("a/density-2.svg").contains(">negative<"));
    assert_eq!(folder.run("recheck a/certificate-3.json").code, 0);
}

#[test]
fn an_audit_starts_at_the_dimension_that_has_the_coordinates() {
    let json = run("audit exp(-abs(x1)-x3^2+i*x1) --json").json(0);
    assert_eq!(json["valid_up_to"], "all");
    assert_eq!(
        json["structure"],
        json!({"complex": true, "symmetric": false, "separable": true})
    );
    assert_encloses(&json["margins"][0]["zeros"][0], &(pi() / 2u32), 12);
    let json = run("audit exp(-x1^2-x3^4) --json").json(0);
    assert_eq!(
        (&json["valid_up_to"], &json["invalid_from"]),
        (&json!(0), &json!(3))
    );
}

#[test]
fn an_audit_gives_a_variograms_nugget_and_growth() {
    let json = run("audit 0.25+3*r^1.5 --variogram --json").json(0);
    assert_eq!(json["valid_up_to"], "all");
    assert_encloses(&json["origin"]["nugget"], &number("0.25"), 20);
    assert_eq!(json["growth"]["leading_term"], "3*r^(3/2)");
    let json = run("audit 2-2*spherical(r) --variogram --json").json(0);
    assert_eq!(
        (&json["valid_up_to"], &json["invalid_from"]),
        (&json!(3), &json!(4))
    );
    assert_encloses(&json["growth"]["sill"], &number("2"), 20);
}

/// The model is valid from one exact value of p to another, and nothing but slivers is undecided.
#[track_caller]
fn assert_valid_exactly(model: Formula, dim: u32, within: [&str; 2], expected: [&str; 2]) {
    let options = Options::default().timeout(std::time::Duration::from_secs(600));
    let found = range(&model, dim, "p", within, &options).unwrap();
    let valid: Vec<_> = found
        .valid()
        .iter()
        .map(|own| [own.from().to_string(), own.to().to_string()])
        .collect();
    assert!(
        found.is_complete() && valid == [expected],
        "{model}: {found:?}"
    );
}

/// The ratio of the two densities is 2^d·3 at frequency 0, and tends to 1/6 (Ma 2005, theorem 3).
#[test]
fn a_range_finds_both_ends_of_a_space_time_weight() {
    let model = Formula::parse("p*exp(-r-abs(t)) + (1-p)*exp(-2*r-3*abs(t))").unwrap();
    assert_valid_exactly(model, 2, ["-1", "2"], ["-1/11", "6/5"]);
}

/// The density is a positive multiple of 1 + 2pw + w².
#[test]
fn a_range_bounds_an_imaginary_part() {
    let model = Formula::parse("exp(-abs(x1))*(1 + i*p*x1)").unwrap();
    assert_valid_exactly(model, 1, ["-2", "2"], ["-1", "1"]);
}

#[test]
fn a_range_bounds_a_power() {
    let variogram = Formula::parse("r^p").unwrap().into_variogram();
    assert_valid_exactly(variogram, 2, ["1/2", "3"], ["1/2", "2"]);
    let covariance = Formula::parse("exp(-r - abs(t)^p)").unwrap();
    assert_valid_exactly(covariance, 2, ["1/2", "3"], ["1/2", "2"]);
}

#[test]
fn what_is_not_handled_is_named() {
    Folder::new().refuses(
        "errors-field-commands",
        &[
            "spectrum exp(-r-abs(t)) --dim 2 --at 1",
            "spectrum exp(-r-abs(t)) --dim 2 --at -1:1",
            "spectrum exp(-r) --dim 2 --at 1:1",
            "spectrum exp(-r) --dim 2 --at 1 --time-at 1",
            "spectrum exp(-r-abs(t)) --dim 2 --grid 1..2:1001",
            "spectrum exp(-r-abs(t)) --dim 2 --at 0:0,1:1 --plot f.svg",
            "spectrum exp(-r^2/(1+abs(t)))/(1+abs(t)) --dim 2 --at 1:1",
            "spectrum r --variogram --dim 2 --at 1",
            "audit exp(-abs(x2)) --dim 1",
            "range exp(-r-abs(t))-b*exp(-2*r-abs(t))",
            "range r^a --variogram",
            "limit exp(-r-abs(t)) --dim 1",
        ],
    );
}
