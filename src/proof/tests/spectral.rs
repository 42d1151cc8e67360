//! The rules about the spectral measure of a field.

use serde_json::{Value, json};

use super::{by_density, part, rejected, rule, run};
use crate::Witness;
use crate::budget::Budget;
use crate::formula::tests::expr;
use crate::formula::{Field, Role};
use crate::proof::checker::Checked;
use crate::proof::{Checker, Dim};

fn proved(model: &str, dim: u32, proof: &Value) -> Checked {
    run(proof, |checker, proof| {
        (checker.covariance(&expr(model), Dim::Of(dim), proof)).map(drop)
    })
}

fn ray(covariance: usize, weights: &[&str], sign: &str) -> Value {
    json!({"covariance": covariance, "weights": weights, "sign": rule(sign)})
}

fn band(from: &str, rays: &[Value]) -> Value {
    json!({"from": from, "rays": rays})
}

/// A proof for a function of x1 alone, with one way to prove the sign on each stretch.
fn on_line(model: &str, singular: usize, signs: &[&str]) -> Value {
    let stretch = |sign: &&str| [band("0", &[ray(0, &["1"], sign)])];
    json!({
        "rule": "spectral", "variable": "x1", "terms": [[model, "1"]],
        "singular": vec![rule("constant"); singular],
        "covariances": [part("1", &rule("constant"))],
        "stretches": Vec::from_iter(signs.iter().map(stretch)),
    })
}

fn proved_on_line(model: &str, singular: usize, signs: &[&str]) -> Checked {
    proved(model, 1, &on_line(model, singular, signs))
}

fn with(mut proof: Value, field: &str, value: Value) -> Value {
    proof[field] = value;
    proof
}

#[test]
fn both_sides_of_a_complex_spectrum_count() {
    // 1/(a − ix) has the density exp(−aw) for w > 0, and its conjugate has the mirror image.
    let (above, below) = (["structure", "ratio"], ["ratio", "structure"]);
    proved_on_line("1/(1-i*x1)-1/(2-i*x1)", 0, &above).unwrap();
    proved_on_line("1/(1+i*x1)-1/(2+i*x1)", 0, &below).unwrap();
    let too_much = "1/(1+i*x1)-1.001/(2+i*x1)";
    rejected(proved_on_line(too_much, 0, &below), "at most 1");
    rejected(proved_on_line(too_much, 0, &above[..1]), "have no bands");
    let bare = with(on_line(too_much, 0, &[]), "stretches", json!([[], []]));
    rejected(proved(too_much, 1, &bare), "do not start at 0");
}

#[test]
fn boxes_are_compared_between_their_edges() {
    let boxes = |weight| format!("(exp(2*i*x1)-1)/(i*x1)-{weight}*(exp(i*x1)-1)/(i*x1)");
    proved_on_line(&boxes("1"), 0, &["structure"; 4]).unwrap();
    let outcome = proved_on_line(&boxes("1.001"), 0, &["structure"; 4]);
    rejected(outcome, "does not show in the structure");
}

#[test]
fn every_atom_and_the_nugget_need_a_proof() {
    let signs = ["structure"; 3];
    proved_on_line("2*exp(-i*x1)+exp(i*x1)", 2, &["structure"; 4]).unwrap();
    let negative = "2*exp(-i*x1)-exp(i*x1)";
    rejected(proved_on_line(negative, 2, &signs), "at least 0");
    rejected(proved_on_line(negative, 1, &signs), "for each atom");
    proved_on_line("exp(-x1^2)+nugget(x1)/9", 1, &signs[..1]).unwrap();
    let dented = "exp(-x1^2)-nugget(x1)/9";
    rejected(proved_on_line(dented, 1, &signs[..1]), "at least 0");
    rejected(proved_on_line(dented, 0, &signs[..1]), "for each atom");
}

#[test]
fn what_the_transform_cannot_see_is_refused() {
    for spiked in ["exp(-x1^2)+nugget(x1-1)", "exp(-x1^2)+nugget(x1+1)"] {
        rejected(proved_on_line(spiked, 0, &["structure"]), "continuous");
    }
    let skew = proved_on_line("exp(-x1^2)*(1+x1)", 0, &["structure"]);
    rejected(skew, "Hermitian");
    let pole = proved_on_line("i/x1", 0, &["structure"; 2]);
    rejected(pole, "defined and bounded");
}

/// exp(−r − |t|) − weight·exp(−2r − 3|t|). In t, the second density over the first is at most 3.
fn in_time(weight: &str, bands: impl Fn(&[Value]) -> Value) -> (String, Value) {
    let radial = |model: &str, proof: Value| {
        let rule = json!({"rule": "radial", "square": "r^2", "model": part(model, &proof)});
        part(model, &rule)
    };
    let ratio = json!({"rule": "density", "sign": rule("ratio")});
    let rays = [
        ray(0, &["1", "-1/3"], "ratio"),
        ray(1, &["0", "1/3"], "structure"),
    ];
    let proof = json!({
        "rule": "spectral", "variable": "t", "singular": [], "stretches": [bands(&rays)],
        "terms": [["exp(-abs(t))", "exp(-r)"], ["exp(-3*abs(t))", format!("-{weight}*exp(-2*r)")]],
        "covariances": [
            radial("exp(-r)", by_density()),
            radial(&format!("exp(-r)-3*{weight}*exp(-2*r)"), ratio),
        ],
    });
    (format!("exp(-r-abs(t))-{weight}*exp(-2*r-3*abs(t))"), proof)
}

#[test]
fn rays_must_add_up_to_the_density_on_every_band() {
    let check = |weight, bands: &dyn Fn(&[Value]) -> Value| {
        let (model, proof) = in_time(weight, bands);
        proved(&model, 2, &proof)
    };
    let whole = |rays: &[Value]| json!([band("0", rays)]);
    let cut = |at| move |rays: &[Value]| json!([band("0", rays), band(at, rays)]);
    check("1/6", &whole).unwrap();
    check("1/6", &cut("2")).unwrap();
    rejected(check("0.167", &whole), "at most 1");
    rejected(check("1/6", &cut("-2")), "increasing rationals");
    rejected(check("1/6", &|rays| json!([band("1", rays)])), "start at 0");
    rejected(check("1/6", &|rays| whole(&rays[..1])), "do not add up");
    for weights in [&["1"][..], &["1", "i"], &["1", "w"]] {
        let only = |_: &[Value]| whole(&[ray(0, weights, "structure")]);
        rejected(check("1/6", &only), "one real weight");
    }
    let stray = |_: &[Value]| whole(&[ray(2, &["1", "0"], "structure")]);
    rejected(check("1/6", &stray), "has no covariance");
    let (_, proof) = in_time("1/6", whole);
    let other = "exp(-r-abs(t))-exp(-2*r-3*abs(t))/5";
    rejected(proved(other, 2, &proof), "do not make up");
}

#[test]
fn a_coefficient_is_free_of_the_transformed_variable() {
    for other in ["1+x1^2", "1+r^2"] {
        let terms = json!([["exp(-x1^2)", other]]);
        let proof = with(on_line("1", 0, &["structure"]), "terms", terms);
        let outcome = proved(&format!("exp(-x1^2)*({other})"), 2, &proof);
        rejected(outcome, "depends on the transformed variable");
    }
}

fn negative_part(role: Role, model: &str, dim: u32, modes: Value) -> Checked<f64> {
    let counter = serde_json::from_value(json!({"rule": "frequency", "modes": modes})).unwrap();
    let model = Field::new(&expr(model), dim).unwrap();
    match Checker::new(&Budget::new(u64::MAX, None)).counter(&model, role, &counter)? {
        (_, Witness::Spectral { value, .. }) => Ok(value.to_f64()),
        (_, other) => panic!("{other:?}"),
    }
}

#[test]
fn a_negative_density_has_its_value() {
    let at = |weight, modes| {
        let model = format!("exp(-2*r-3*abs(t))-{weight}*exp(-r-abs(t))");
        negative_part(Role::Covariance, &model, 1, modes)
    };
    let origin = json!([{"density": "0"}, {"density": "0"}]);
    // On the line, exp(−a|x|) has the density 1/(πa) at 0.
    let expected = (1.0 / 6.0 - 0.2) / std::f64::consts::PI.powi(2);
    assert!((at("0.2", origin.clone()).unwrap() - expected).abs() < 1e-15);
    rejected(at("1/6", origin).map(drop), "not proved negative");
    let short = at("0.2", json!([{"density": "0"}]));
    rejected(short.map(drop), "one frequency for each");
    let complex = at("0.2", json!([{"density": "0"}, {"density": "2*i"}]));
    rejected(complex.map(drop), "is a rational");
}

#[test]
fn a_variogram_is_not_refuted_by_its_sill_or_its_nugget() {
    let model = "3-exp(-r)-exp(-abs(t))+nugget(r)*nugget(t)";
    for modes in [
        json!([{"atom": "0"}, {"atom": "0"}]),
        json!(["nugget", "nugget"]),
    ] {
        let outcome = negative_part(Role::Variogram, model, 2, modes);
        rejected(outcome.map(drop), "may be negative");
    }
    let (model, modes) = ("exp(-r)*(2-nugget(t))", json!([{"density": "0"}, "nugget"]));
    let weight = negative_part(Role::Covariance, model, 1, modes.clone()).unwrap();
    assert!((weight + std::f64::consts::FRAC_1_PI).abs() < 1e-15);
    let outcome = negative_part(Role::Variogram, model, 1, modes);
    rejected(outcome.map(drop), "not proved negative");
}
