use super::*;
use crate::arith::Ball;
use crate::proof::quadrature::stays_positive;
use crate::{Formula, Options, check};

/// The proof that the search finds, which must be by the rule named.
fn found(model: &str, dim: u32, name: &str) -> Value {
    let verdict = check(&Formula::parse(model).unwrap(), dim, &Options::default()).unwrap();
    let certificate: Value =
        serde_json::from_str(&verdict.proof().unwrap().certificate().to_json()).unwrap();
    assert_eq!(certificate["proof"]["rule"], name);
    certificate["proof"].clone()
}

fn altered(proof: &Value, pointer: &str, value: Value) -> Value {
    let mut proof = proof.clone();
    *proof.pointer_mut(pointer).unwrap() = value;
    proof
}

#[test]
fn everett_sees_a_dip_between_positive_nodes() {
    let parabola = |lift: i64| {
        (-4..=5)
            .map(|k| Ball::ratio(25 * (2 * k - 1) * (2 * k - 1) + lift, 100, 64))
            .collect()
    };
    stays_positive(parabola(1), 3, &Ball::zero(64)).unwrap();
    rejected(
        stays_positive(parabola(-1), 3, &Ball::zero(64)),
        "between the nodes",
    );
    // c_3 = 5/1024, against a margin of 1/100.
    stays_positive(parabola(1), 3, &Ball::from_int(2, 64)).unwrap();
    rejected(
        stays_positive(parabola(1), 3, &Ball::ratio(21, 10, 64)),
        "between the nodes",
    );
}

#[test]
fn quadrature() {
    let model = "exp(-r^1.5)-0.3*exp(-r^2)";
    let proof = found(model, 2, "quadrature");
    let with = |pointer, value: i32| valid(model, 2, &altered(&proof, pointer, json!(value)));
    rejected(with("/grid/first", 1), "below the grid");
    rejected(with("/grid/last", 1), "above the grid");
    rejected(with("/grid/per_octave", 1), "between the nodes");
    rejected(with("/grid/order", 0), "malformed");

    rejected(
        valid("exp(-r^1.5)-0.3*exp(-r^2/9)", 2, &proof),
        "below the grid",
    );
    rejected(valid("pos(1-r)", 2, &proof), "in a sector");
    let wide = json!({"rule": "quadrature", "grid": {"first": -12, "last": 24, "per_octave": 2, "order": 2, "bits": 8}});
    rejected(valid("exp(-r^2.5)", 2, &wide), "above the grid");
    rejected(valid("exp(-r^1.5)-0.9*exp(-r^2)", 2, &wide), "at a node");
}

#[test]
fn lattice_with_a_marginal_tail() {
    let model = "exp(-r^2)*cos(1.6*r)";
    let proof = found(model, 2, "lattice");
    // f(0) is a positive multiple of 1 − b·F(b/2), with Dawson's F, which is 0 at b = 1.848.
    let cuts: Vec<String> = (0..=96).map(|k| format!("4.001+{k}/8")).collect();
    let sign = json!({"rule": "cover", "cuts": cuts, "precision": 128});
    let far = altered(
        &altered(&proof, "/nodes/reach", json!("4")),
        "/tail/sign",
        sign,
    );
    rejected(valid("exp(-r^2)*cos(1.86*r)", 2, &far), "at a node");
    rejected(
        valid(model, 2, &altered(&proof, "/nodes/reach", json!("1/64"))),
        "negative next to an end",
    );
    rejected(
        valid(model, 2, &altered(&proof, "/nodes/reach", json!("-1"))),
        "malformed",
    );
    rejected(valid(model, 1, &proof), "no closed form");
    rejected(valid("(1+r^2)^-3", 2, &proof), "that many moments");
}

#[test]
fn lattice_with_a_rough_tail() {
    let model = "spherical(r)-0.05*exp(-r^2)";
    let proof = found(model, 2, "lattice");
    let with = |pointer, value| valid(model, 2, &altered(&proof, pointer, value));
    rejected(with("/nodes/reach", json!("2")), "above the lattice");
    rejected(with("/nodes/cells", json!(3)), "between the nodes");
    rejected(with("/tail/terms/0/0", json!("-2")), "fall that fast");
    rejected(with("/tail/decay", json!("2.9")), "fall that fast");
    // In R⁴ the waves from the end of the support outlast the origin's term.
    rejected(
        valid(model, 4, &altered(&proof, "/tail/decay", json!("5.5"))),
        "fall that fast",
    );
    let far = altered(
        &altered(&proof, "/nodes/reach", json!("100")),
        "/nodes/cells",
        json!(10),
    );
    rejected(valid("spherical(r)-0.25*exp(-r^2)", 2, &far), "at a node");
}
