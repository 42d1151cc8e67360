use super::*;

const NO_POWER: &str = "not c·r^-p";

fn monotone(g: &str, proof: &Value) -> Checked {
    run(proof, |checker, proof| checker.monotone(&expr(g), proof))
}

fn step(name: &str, proof: &Value) -> Value {
    json!({"rule": name, "proof": proof})
}

fn gaussian() -> Value {
    step("logarithm", &rule("power"))
}

#[test]
fn schoenberg() {
    valid("exp(-r^1.5)", 1000, &step("schoenberg", &gaussian())).unwrap();
    rejected(
        valid("exp(-r^2.001)", 1, &step("schoenberg", &gaussian())),
        NO_POWER,
    );
    rejected(
        valid("1/r", 1, &step("schoenberg", &rule("power"))),
        "not proved continuous",
    );
    rejected(
        valid("min(1, 1/r)", 1, &step("schoenberg", &rule("power"))),
        "not proved analytic",
    );
}

#[test]
fn power() {
    monotone("pi/sqrt(r)", &rule("power")).unwrap();
    rejected(monotone("-1/r", &rule("power")), NO_POWER);
    rejected(monotone("r^0.01", &rule("power")), NO_POWER);
}

#[test]
fn table() {
    let table = |entry| json!({"rule": "table", "entry": entry});
    for (g, entry) in [
        ("r*besselk(1,r)", json!({"matern": "1"})),
        ("exp(-r^2)*besseli(1,r^2)/r^2", json!({"bessel-i": "1"})),
        ("expint(2,r^2)", json!({"expint": "2"})),
        (
            "expint(2,r^2)-expint(2,3*r^2)/3",
            json!({"expint-band": ["2", "3"]}),
        ),
        ("hyp1f1(1,3,-r^2)", json!({"kummer": ["1", "3"]})),
        ("hyperu(2,1/2,r^2)", json!({"tricomi": ["2", "1/2"]})),
        ("hyp2f1(5,1,2.5,-r^2)", json!({"gauss": ["5", "1", "5/2"]})),
        ("exp(r^2)*(1-erf(r))", json!("erfcx")),
        ("sinh(r)/cosh(r)/r", json!("tanh")),
        ("cosh(r)/sinh(r)/r-1/r^2", json!("langevin")),
    ] {
        monotone(g, &table(entry.clone())).unwrap();
        rejected(
            monotone(&format!("r*({g})"), &table(entry)),
            "do not make up",
        );
    }
    for (g, entry) in [
        (
            "exp(-r^2)*besseli(-0.6,r^2)*r^1.2",
            json!({"bessel-i": "-3/5"}),
        ),
        (
            "expint(2,r^2)-2*expint(2,r^2/2)",
            json!({"expint-band": ["2", "1/2"]}),
        ),
        ("expint(2,r^2)", json!({"expint-band": ["2", "0"]})),
        ("expint(2,r^2)", json!({"expint-band": ["2", "-3"]})),
        ("expint(2,r^2)", json!({"expint-band": ["2", "2+i"]})),
        ("expint(2,r^2)", json!({"expint-band": ["2", "1+r^2"]})),
        ("expint(2,r^2)", json!({"expint-band": ["i", "3"]})),
        ("hyp1f1(3,2.5,-r^2)", json!({"kummer": ["3", "5/2"]})),
        ("hyperu(-1/2,1/3,r^2)", json!({"tricomi": ["-1/2", "1/3"]})),
        ("hyp2f1(5,3,2.5,-r^2)", json!({"gauss": ["5", "3", "5/2"]})),
        ("r*besselk(1,r)", json!({"matern": "r"})),
    ] {
        rejected(monotone(g, &table(entry)), "out of range");
    }
    // More than the scales beyond the band is taken away.
    let band = table(json!({"expint-band": ["2", "3"]}));
    rejected(
        monotone("expint(2,r^2)-0.34*expint(2,3*r^2)", &band),
        "do not make up",
    );
}

#[test]
fn sum_and_product() {
    let of = |name, first| json!({"rule": name, "parts": [part(first, &rule("power")), part("exp(-r)", &gaussian())]});
    monotone("1/r+exp(-r)", &of("sum", "1/r")).unwrap();
    monotone("exp(-r)/r", &of("product", "1/r")).unwrap();
    rejected(monotone("exp(-r)-1/r", &of("sum", "1/r")), "do not make up");
    rejected(monotone("exp(-r)*r", &of("product", "r")), NO_POWER);
}

#[test]
fn integral_and_logarithm() {
    let slope = json!({"rule": "sum", "parts": [part("exp(-r)", &gaussian())]});
    let proof = step("integral", &slope);
    monotone("(1+r)*exp(-r)", &proof).unwrap();
    rejected(monotone("(1+r)*exp(-r)-1e-9", &proof), "limit at infinity");
    rejected(monotone("1-(1+r)*exp(-r)", &proof), "do not make up");
    rejected(monotone("-exp(-r)", &gaussian()), "not positive");
    rejected(monotone("exp(r)", &gaussian()), NO_POWER);
}

#[test]
fn mean() {
    let of = |power| json!({"rule": "mean", "power": power, "proof": gaussian()});
    monotone("erf(r)/r", &of("1")).unwrap();
    monotone("(1-exp(-r^2))/r^2", &step("mean", &gaussian())).unwrap();
    rejected(
        monotone("(erf(r)-1e-9)/r", &of("1")),
        "negative or unbounded at 0",
    );
    rejected(monotone("erf(r)*r", &of("-1")), "not a positive constant");
}

#[test]
fn composition() {
    let of = |inner| json!({"rule": "composition", "outer": part("1/r^2", &rule("power")), "inner": part(inner, &rule("power"))});
    monotone("1/(1+r^1.5)", &of("1+r^1.5")).unwrap();
    rejected(monotone("1/(1+r^2.5)", &of("1+r^2.5")), NO_POWER);
    rejected(monotone("1/(2+r)", &of("1+r")), "do not make up");
    let shifted = json!({"rule": "composition", "outer": part("1+1/r^0", &rule("power")), "inner": part("r-1/2", &rule("power"))});
    rejected(monotone("2", &shifted), "negative or unbounded at 0");
}

#[test]
fn mixture() {
    let proof = json!({"rule": "mixture", "sign": rule("ratio")});
    monotone("2*exp(-r)-exp(-2*r)", &proof).unwrap();
    rejected(monotone("1.99*exp(-r)-exp(-2*r)", &proof), "at most 1");
    rejected(monotone("exp(-r)*cos(r)", &proof), "no closed form");
}
