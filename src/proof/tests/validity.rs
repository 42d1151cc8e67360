use super::*;

const MISMATCH: &str = "do not make up the function";

#[test]
fn a_model_is_a_nugget_plus_a_continuous_part() {
    valid("exp(-r)+nugget(r)", 2, &by_density()).unwrap();
    rejected(valid("exp(-r)-nugget(r)/9", 2, &by_density()), "nugget");
    for jumpy in ["if(r==1, 0, exp(-r))", "if(r<1, 1, 0)"] {
        rejected(valid(jumpy, 1, &by_density()), "not proved continuous");
    }
}

#[test]
fn a_jump_with_no_exact_place_is_not_overlooked() {
    assert!(
        !Profile::new(&expr("atan(1/(r-cos(r)))")).is_ok_and(|profile| profile.is_continuous())
    );
}

/// The test passes only between a pole near 0.68 and a zero at 1.
#[test]
fn a_switch_that_turns_at_a_pole_is_not_overlooked() {
    let model = "if(1/(r^3+r-1) > 1, 5, exp(-r))";
    rejected(valid(model, 1, &by_density()), "not proved continuous");
}

#[test]
fn constant() {
    valid("sin(r)^2+cos(r)^2", 9, &rule("constant")).unwrap();
    rejected(valid("-1", 1, &rule("constant")), "negative");
    rejected(valid("1+pos(r-1e9)", 1, &rule("constant")), "not constant");
}

#[test]
fn sum_and_product() {
    let of = |name, second| json!({"rule": name, "parts": [part("exp(-r)", &by_density()), part(second, &by_density())]});
    valid("exp(-r)+exp(-r^2)", 2, &of("sum", "exp(-r^2)")).unwrap();
    valid("exp(-r-r^2)", 2, &of("product", "exp(-r^2)")).unwrap();
    rejected(
        valid("exp(-r)-exp(-r^2)", 2, &of("sum", "exp(-r^2)")),
        MISMATCH,
    );
    rejected(
        valid("exp(-r)-exp(-r^2)", 2, &of("sum", "-exp(-r^2)")),
        "sign does not show",
    );
    rejected(
        valid("exp(-r+r^2)", 2, &of("product", "exp(-r^2)")),
        MISMATCH,
    );
    rejected(
        valid("exp(-r+r^2)", 2, &of("product", "exp(r^2)")),
        "no closed form",
    );
}

#[test]
fn series() {
    let of = |outer: Value, inner| json!({"rule": "series", "outer": outer, "inner": part(inner, &by_density())});
    valid("asin(exp(-r))", 3, &of(json!("asin"), "exp(-r)")).unwrap();
    valid(
        "1-sqrt(1-exp(-r))",
        3,
        &of(json!({"root": "1/2"}), "exp(-r)"),
    )
    .unwrap();
    rejected(
        valid("1-(1-exp(-r))^2", 3, &of(json!({"root": "2"}), "exp(-r)")),
        "non-negative terms",
    );
    rejected(
        valid("sin(exp(-r))", 3, &of(json!("sinh"), "exp(-r)")),
        MISMATCH,
    );
}

#[test]
fn dimension() {
    let from = |dim| json!({"rule": "dimension", "dim": dim, "proof": family("ball", "3")});
    valid("spherical(r)", 2, &from(3)).unwrap();
    rejected(valid("spherical(r)", 4, &from(3)), "not a higher one");
    rejected(valid("spherical(r)", 2, &from(4)), "too small");
}

#[test]
fn families() {
    for (model, name, parameter, reach) in [
        ("sin(r)/r", "bessel", "1/2", 3),
        ("besselj(0,r)", "bessel", "0", 2),
        ("pos(1-r)^2.5", "askey", "5/2", 4),
        ("spherical(r)", "ball", "3", 3),
    ] {
        let proof = family(name, parameter);
        valid(model, reach, &proof).unwrap();
        rejected(valid(model, reach + 1, &proof), "too small");
        rejected(valid(&format!("-({model})"), 1, &proof), "negative");
    }
    rejected(valid("pos(1-r)^2", 4, &family("askey", "5/2")), MISMATCH);
    rejected(valid("spherical(r)", 4, &family("ball", "4")), "slope");
    rejected(valid("spherical(r)-1/9", 3, &family("ball", "3")), "slope");
}

#[test]
fn polya() {
    let with = |pieces| json!({"rule": "polya", "signs": vec![rule("structure"); pieces]});
    valid("1/(1+r)", 1, &with(1)).unwrap();
    valid("pos(1-r)", 1, &with(2)).unwrap();
    rejected(valid("1/(1+r)-1/9", 1, &with(1)), "limit at infinity");
    rejected(valid("exp(-r^2)", 1, &with(1)), "sign does not show");
    rejected(valid("pos(1-r)", 2, &with(2)), "jumps the wrong way");
    rejected(
        valid("min(1, pos(2-r))", 1, &with(3)),
        "jumps the wrong way",
    );
    rejected(valid("pos(1-r)", 1, &with(1)), "one sign for each piece");
}

/// Were it 0, any chain of derivatives through it would pass Pólya's criterion.
#[test]
fn an_unknown_derivative_stays_unknown() {
    let r = crate::formula::Symbol::r();
    assert!(expr("besselj(r, 1)").diff(&r).diff(&r).is_undefined());
}

#[test]
fn montee() {
    let of = |base| json!({"rule": "montee", "base": part(base, &family("askey", "3"))});
    let (wendland, base) = ("pos(1-r)^4*(1+4*r)", "20*pos(1-r)^3");
    valid(wendland, 3, &of(base)).unwrap();
    rejected(valid(wendland, 4, &of(base)), "too small");
    rejected(valid(wendland, 3, &of("pos(1-r)^3")), "not the derivative");
    rejected(
        valid(&format!("{wendland}-1/99"), 3, &of(base)),
        "limit at infinity",
    );
}

#[test]
fn scale() {
    let base = part("pos(1-r)^2", &family("askey", "2"));
    let of = |scale| json!({"rule": "scale", "base": base, "scale": scale});
    valid("pos(1-r/pi)^2", 3, &of("pi")).unwrap();
    rejected(valid("pos(1-r/pi)^2", 4, &of("pi")), "too small");
    rejected(valid("pos(1-r/pi)^2", 3, &of("3.14159")), MISMATCH);
    rejected(valid("(1+r)^2", 3, &of("-1")), "not a positive constant");
    rejected(
        valid("pos(1-r^2)^2", 3, &of("1/r")),
        "not a positive constant",
    );
}

#[test]
fn turning_bands() {
    let of = |base, proof| json!({"rule": "turning-bands", "base": part(base, &proof)});
    valid("(1-r/2)*exp(-r)", 2, &of("exp(-r)", by_density())).unwrap();
    rejected(
        valid("(1-r/2)*exp(-r)", 3, &of("exp(-r)", by_density())),
        MISMATCH,
    );
    rejected(
        valid(
            "pos(1-r)*(1-2*r)",
            2,
            &of("pos(1-r)^2", family("askey", "2")),
        ),
        "too small",
    );
}

#[test]
fn rescalings() {
    let of = |weight, ratio| json!({"rule": "rescalings", "base": part("exp(-r)", &by_density()), "weight": weight, "ratio": ratio});
    valid("9*exp(-3*r)-exp(-r)", 2, &of("9", "3")).unwrap();
    rejected(
        valid("8.9*exp(-3*r)-exp(-r)", 2, &of("8.9", "3")),
        "weight is below",
    );
    rejected(valid("8.9*exp(-3*r)-exp(-r)", 2, &of("9", "3")), MISMATCH);
    rejected(valid("2*exp(-r/3)-exp(-r)", 2, &of("2", "1/3")), "below 1");
}

#[test]
fn variogram() {
    let outer = json!({"rule": "logarithm", "proof": rule("power")});
    let of = |variogram: &str, level: &str| {
        json!({"rule": "variogram", "outer": part("exp(-r^2)", &outer), "variogram": variogram, "level": level,
            "proof": family("bessel", "-1/2")})
    };
    valid("exp(cos(r)-1)", 1, &of("1-cos(r)", "1")).unwrap();
    rejected(valid("exp(cos(r)-1)", 2, &of("1-cos(r)", "1")), "too small");
    rejected(
        valid("exp(cos(r)-0.9)", 1, &of("0.9-cos(r)", "0.9")),
        "negative at 0",
    );
    rejected(
        valid("exp(cos(r)-1)", 1, &of("1-cos(r)", "r")),
        "level varies",
    );
    let nowhere = format!("r*{HIDDEN_ZERO}");
    rejected(
        valid("2-cos(r)", 1, &of(&nowhere, "0")),
        "not proved positive anywhere",
    );
}

#[test]
fn density() {
    let proof = json!({"rule": "density", "sign": rule("ratio")});
    valid("9*exp(-3*r)-exp(-r)", 2, &proof).unwrap();
    rejected(valid("9*exp(-3*r)-exp(-r)", 3, &proof), "at most 1");
    rejected(valid("exp(-r^1.5)", 2, &proof), "no closed form");
}
