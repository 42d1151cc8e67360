//! For each rule, a proof that is accepted and near misses that are rejected for the right reason.

use serde_json::{Value, json};

use crate::formula::tests::expr;
use crate::proof::Dim;
use crate::proof::checker::Checked;
use crate::proof::tests::{by_density, part, rejected, rule, run};

fn covariance(goal: &str, dim: u32, proof: &Value) -> Checked {
    run(proof, |checker, proof| {
        checker
            .covariance(&expr(goal), Dim::Of(dim), proof)
            .map(drop)
    })
}

fn variogram(goal: &str, dim: u32, proof: &Value) -> Checked {
    run(proof, |checker, proof| {
        checker
            .variogram(&expr(goal), Dim::Of(dim), proof)
            .map(drop)
    })
}

fn radial(square: &str, model: &str) -> Value {
    json!({"rule": "radial", "square": square, "model": part(model, &by_density())})
}

fn with_parts(name: &str, parts: &[(&str, Value)]) -> Value {
    json!({"rule": name, "parts": parts.iter().map(|(formula, proof)| part(formula, proof)).collect::<Vec<_>>()})
}

fn gaussian() -> Value {
    part(
        "exp(-r^2)",
        &json!({"rule": "logarithm", "proof": rule("power")}),
    )
}

fn one_plus(square: &str) -> Value {
    part(
        &format!("1+{square}"),
        &with_parts("sum", &[("1", rule("constant")), (square, rule("square"))]),
    )
}

/// |t|^power, as a Bernstein function of t².
fn power_of_time(power: &str) -> Value {
    json!({"rule": "bernstein", "outer": part(&format!("r^{power}"), &rule("power")), "inner": part("t^2", &rule("square"))})
}

#[test]
fn sums_and_products_make_up_the_goal_at_every_lag() {
    let parts = [
        ("exp(-r)", radial("r^2", "exp(-r)")),
        ("exp(-abs(t))", radial("t^2", "exp(-r)")),
    ];
    let (sum, product) = (with_parts("sum", &parts), with_parts("product", &parts));
    covariance("exp(-r)+exp(-abs(t))", 2, &sum).unwrap();
    covariance("exp(-r-if(t<0,-t,t))", 2, &product).unwrap();
    for near in [
        "exp(-r-t)",
        "exp(-r-abs(t))*if(t=0,1/2,1)",
        "exp(-r-abs(t))*if(t=1,2,1)",
        "exp(-r-abs(t))*if(r=0,1/2,1)",
        "exp(-r-abs(t))-0^abs(t)",
    ] {
        rejected(covariance(near, 2, &product), "do not make up");
    }
    rejected(covariance("-1", 1, &rule("constant")), "at least 0");
    rejected(
        covariance("exp(-abs(x3))", 2, &radial("x3^2", "exp(-r)")),
        "no `x3`",
    );
}

#[test]
fn a_radial_model_is_valid_in_the_rank_of_its_form() {
    let triangle = |square| json!({"rule": "radial", "square": square, "model": part("pos(1-r)", &crate::proof::tests::family("askey", "1"))});
    covariance("pos(1-abs(x1-2*t))", 3, &triangle("(x1-2*t)^2")).unwrap();
    covariance("pos(1-r)", 1, &triangle("r^2")).unwrap();
    covariance("pos(1-sqrt(r^2-x1^2))", 2, &triangle("r^2-x1^2")).unwrap();
    rejected(
        covariance("pos(1-sqrt(r^2-x1^2))", 3, &triangle("r^2-x1^2")),
        "too small for this dimension",
    );
    rejected(
        covariance("pos(1-sqrt(r^2+t^2))", 1, &triangle("r^2+t^2")),
        "too small for this dimension",
    );
    covariance(
        "exp(-x1^2-2*x1*t-t^2)",
        1,
        &radial("x1^2+2*x1*t+t^2", "exp(-r^2)"),
    )
    .unwrap();
    for square in [
        "x1^2+2.000001*x1*t+t^2",
        "x1*t+t^2",
        "r^2-1.1*x1^2",
        "r*t+r^2+t^2",
        "x1^2+i*t^2",
        "x1^4",
    ] {
        rejected(
            covariance(
                &format!("exp(-({square}))"),
                2,
                &radial(square, "exp(-r^2)"),
            ),
            "positive semidefinite",
        );
    }
}

#[test]
fn a_line_is_real_and_linear() {
    let along = |form| json!({"rule": "along", "form": form, "base": part("exp(-x1^2)", &radial("x1^2", "exp(-r^2)"))});
    covariance("exp(-(x2-t)^2)", 2, &along("x2-t")).unwrap();
    for form in ["t+1", "i*t", "r+t", "t^2"] {
        rejected(
            covariance(&format!("exp(-({form})^2)"), 2, &along(form)),
            "real and linear",
        );
    }
}

#[test]
fn a_series_must_converge_with_positive_terms() {
    let series = |outer: Value, weight: &str| {
        let parts = with_parts(
            "product",
            &[
                (weight, rule("constant")),
                ("exp(-t^2)", radial("t^2", "exp(-r^2)")),
            ],
        );
        json!({"rule": "series", "outer": outer, "inner": part(&format!("{weight}*exp(-t^2)"), &parts)})
    };
    covariance("exp(3*exp(-t^2))", 1, &series(json!("exp"), "3")).unwrap();
    covariance("1/(1-exp(-t^2)/2)", 1, &series(json!({"pole": "1"}), "1/2")).unwrap();
    rejected(
        covariance("1/(1-2*exp(-t^2))", 1, &series(json!({"pole": "1"}), "2")),
        "converge",
    );
    rejected(
        covariance("1-exp(-t^2)/2", 1, &series(json!({"pole": "-1"}), "1/2")),
        "converge",
    );
}

#[test]
fn a_function_of_a_variogram_is_bounded_and_completely_monotone() {
    let of = |outer: Value, power: &str| json!({"rule": "of-variogram", "outer": outer, "variogram": part(&format!("abs(t)^{power}"), &power_of_time(power))});
    covariance("exp(-abs(t)^1.5)", 1, &of(gaussian(), "1.5")).unwrap();
    rejected(
        covariance("exp(-abs(t)^2.5)", 1, &of(gaussian(), "2.5")),
        "c·r^-p",
    );
    rejected(
        covariance("1/abs(t)", 1, &of(part("r^-2", &rule("power")), "1")),
        "no finite limit",
    );
}

#[test]
fn gneitings_power_is_half_the_rank() {
    let gneiting =
        |scale| json!({"rule": "gneiting", "outer": gaussian(), "square": "r^2", "scale": scale});
    covariance("exp(-r^2/(1+t^2))/(1+t^2)", 2, &gneiting(one_plus("t^2"))).unwrap();
    rejected(
        covariance("exp(-r^2/(1+t^2))/(1+t^2)", 3, &gneiting(one_plus("t^2"))),
        "do not make up",
    );
    rejected(
        covariance(
            "exp(-r^2/t^2)/t^2",
            2,
            &gneiting(part("t^2", &rule("square"))),
        ),
        "not positive at 0",
    );
}

#[test]
fn a_dilation_needs_a_completely_monotone_density() {
    let falls = json!({"rule": "logarithm", "proof": rule("power")});
    let dilation = |model| json!({"rule": "dilation", "model": model, "square": "r^2", "scale": one_plus("t^2"), "proof": falls});
    covariance("(1+t^2)/((1+t^2)^2+r^2)", 1, &dilation("1/(1+r^2)")).unwrap();
    rejected(
        covariance("exp(-r^2/(1+t^2)^2)/(1+t^2)", 1, &dilation("exp(-r^2)")),
        "c·r^-p",
    );
}

#[test]
fn a_mixture_has_homogeneous_arguments() {
    let mixture = |argument: &str, time| json!({"rule": "mixture", "outer": gaussian(), "terms": [{"weight": "1", "argument": argument}], "space": "1/2", "time": time, "proof": radial("r^2+t^2", "exp(-r^2)")});
    covariance("exp(-r^2-t^2)", 2, &mixture("r^2+t^2", "1/2")).unwrap();
    rejected(
        covariance("exp(-r^2-t^2)", 2, &mixture("r^2+t^2", "1")),
        "not homogeneous",
    );
    rejected(
        covariance("exp(-r^2+t^2)", 2, &mixture("r^2-t^2", "1/2")),
        "not non-negative",
    );
}

#[test]
fn a_derivative_needs_a_smooth_variogram() {
    let derivative = |model: &str| {
        let bounded = json!({"rule": "bounded", "level": "1", "covariance": part(&model.replace('r', "abs(t)"), &radial("t^2", model))});
        json!({"rule": "derivative", "variable": "t", "variogram": part(&format!("1-{}", model.replace('r', "abs(t)")), &bounded)})
    };
    covariance("(1-abs(t))*exp(-abs(t))", 1, &derivative("(1+r)*exp(-r)")).unwrap();
    rejected(
        covariance("-exp(-abs(t))", 1, &derivative("exp(-r)")),
        "not twice differentiable",
    );
    rejected(covariance("0", 1, &derivative("pos(1-r)")), "breakpoint");
    let along_r =
        json!({"rule": "derivative", "variable": "r", "variogram": part("r^2", &rule("square"))});
    rejected(covariance("2", 1, &along_r), "along t or a coordinate");
}

#[test]
fn a_difference_has_one_real_step_for_each_variable() {
    let difference = |step: Value| json!({"rule": "difference", "variogram": part("abs(t)", &power_of_time("1")), "step": step});
    covariance(
        "abs(t+1)+abs(t-1)-2*abs(t)",
        1,
        &difference(json!([["t", "1"]])),
    )
    .unwrap();
    rejected(
        covariance(
            "abs(t+1)+abs(t-1)-2*abs(t)",
            1,
            &difference(json!([["t", "2"]])),
        ),
        "do not make up",
    );
    for step in [
        json!([["t", "i"]]),
        json!([["t", "t"]]),
        json!([["x1", "1"], ["x1", "1"]]),
    ] {
        rejected(covariance("0", 1, &difference(step)), "one real constant");
    }
}

#[test]
fn a_window_is_of_a_covariance() {
    let window = |base: &str, width| json!({"rule": "window", "base": part(base, &radial("t^2", "exp(-r)")), "variable": "t", "width": width});
    covariance("window(exp(-abs(t)),t,2)", 1, &window("exp(-abs(t))", "2")).unwrap();
    rejected(
        covariance("window(exp(-abs(t)),t,2)", 1, &window("exp(-abs(t))", "1")),
        "do not make up",
    );
    rejected(
        covariance("window(exp(-t^4),t,2)", 1, &window("exp(-t^4)", "2")),
        "do not make up",
    );
    rejected(
        covariance("0", 1, &window("exp(-abs(t))", "0")),
        "positive constant",
    );
}

#[test]
fn variograms_are_not_negative_at_the_origin() {
    let bounded = |level| json!({"rule": "bounded", "level": level, "covariance": part("exp(-r)", &radial("r^2", "exp(-r)"))});
    variogram("1.5-exp(-r)", 3, &bounded("1.5")).unwrap();
    rejected(
        variogram("0.9-exp(-r)", 3, &bounded("0.9")),
        "negative at 0",
    );
    let multiple = |weight| json!({"rule": "multiple", "weight": weight, "base": part("t^2", &rule("square"))});
    variogram("2*t^2", 1, &multiple("2")).unwrap();
    rejected(variogram("-2*t^2", 1, &multiple("-2")), "at least 0");
    rejected(
        variogram("x1^2-t^2", 1, &rule("square")),
        "positive semidefinite",
    );
    let shifted = json!({"rule": "bernstein", "outer": part("r-1", &rule("power")), "inner": part("t^2", &rule("square"))});
    rejected(
        variogram("abs(t)-1", 1, &shifted),
        "negative or unbounded at 0",
    );
}

#[test]
fn an_integrated_covariance_is_smooth_at_the_origin() {
    let of = |name| json!({"rule": name, "base": part("exp(-r)", &by_density())});
    variogram("r-1+exp(-r)", 1, &of("laplacian")).unwrap();
    rejected(variogram("1-exp(-r)", 1, &of("laplacian")), "slope at 0");
    rejected(
        variogram("r-1+exp(-r)", 2, &of("laplacian")),
        "not the Laplacian",
    );
    variogram("1-(1+r)*exp(-r)", 2, &of("montee")).unwrap();
    rejected(
        variogram("-(1+r)*exp(-r)", 2, &of("montee")),
        "negative at 0",
    );
    let along = |square| json!({"rule": "radial", "square": square, "model": part("r-1+exp(-r)", &of("laplacian"))});
    variogram("abs(t)-1+exp(-abs(t))", 2, &along("t^2")).unwrap();
    rejected(
        variogram("r-1+exp(-r)", 2, &along("r^2")),
        "not the Laplacian",
    );
}

/// 0^r is 1 at r = 0, so taking it away leaves a variance below the covariance close by.
#[test]
fn a_power_of_zero_is_a_nugget() {
    let is_valid = |text: &str| {
        let formula = crate::Formula::parse(text).unwrap();
        let verdict = crate::check(&formula, 1, &crate::Options::default()).unwrap();
        verdict.proof().unwrap().proves_valid()
    };
    assert!(is_valid("0^r*exp(-t^2)"));
    assert!(!is_valid("exp(-r)-0^r/2"));
    assert!(!is_valid("exp(-t^2-r)-0^r*exp(-t^2)/2"));
    assert!(!is_valid("exp(-t^2-r)-0^abs(t)*exp(-r)/1000"));
}

/// Each quotient is t/t, with a 0 in its divisor that algebra does not see.
#[test]
fn a_zero_over_a_hidden_zero_takes_its_limit() {
    let parts = [
        ("exp(-r)", radial("r^2", "exp(-r)")),
        ("exp(-abs(t))", radial("t^2", "exp(-r)")),
    ];
    let product = with_parts("product", &parts);
    for zero in ["(1+sqrt(2))^2-3-2*sqrt(2)", "sin(1)^2+cos(1)^2-1"] {
        let one = format!("t/({zero}+t)");
        let model = crate::Formula::parse(&format!("exp(-r)*{one}")).unwrap();
        let model = model.field(1).unwrap();
        for value in [
            model.at_origin(),
            model.expr.at_zero(&[crate::formula::Axis::Time]),
        ] {
            assert!(value.is_none_or(|value| !value.vanishes()), "{zero}");
        }
        let dented = format!("exp(-r-abs(t))-if(t=0,{one},0)/1000");
        rejected(covariance(&dented, 1, &product), "do not make up");
    }
}
