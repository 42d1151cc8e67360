use super::*;
use crate::Formula;
use crate::arith::Ball;
use crate::formula::{Expr, evaluate};
use crate::proof::curve::{Curve, PREC};

fn curve(model: &str) -> Curve {
    Curve::of(&Formula::parse(model).unwrap().model(1).unwrap()).unwrap()
}

fn zeros(curve: &Curve, below: Option<&Expr>) -> Option<Vec<Ball>> {
    let signs = curve.signs(&Expr::int(0), &Expr::int(0), below)?;
    Some(signs.zeros.into_iter().map(refine).collect())
}

fn assert_is(found: &Ball, exact: &str) {
    let exact = evaluate(&Expr::constant(exact).unwrap(), PREC).re();
    assert!(
        found.overlaps(&exact) && found.radius_log2() < exact.log2().max(-10.0) - 100.0,
        "{found:?}"
    );
}

#[test]
fn minima_match_calculus() {
    for (model, at, value) in [
        ("(1 - r)*exp(-r)", "2", "-exp(-2)"),
        ("(1 - r^2)/(1 + r^2)^2", "sqrt(3)", "-1/8"),
        (
            "exp(-r/10)*cos(r)",
            "pi - atan(1/10)",
            "-exp((atan(1/10) - pi)/10)/sqrt(1.01)",
        ),
        ("(1 - 3*r)*pos(1 - r)", "2/3", "-1/3"),
        ("(1 - sqrt(r))*exp(-sqrt(r))", "4", "-exp(-2)"),
        ("abs(r - sqrt(2)) - 1", "sqrt(2)", "-1"),
        ("nugget(r) + (1 - r/1e8)*exp(-r/1e8)", "2e8", "-exp(-2)"),
        ("exp(-r) - 3*nugget(r)", "0", "-2"),
    ] {
        let Some(Lowest::At(found)) = minimum(&curve(model)) else {
            panic!("{model}")
        };
        assert_is(&found.at, at);
        assert_is(&found.value, value);
    }
}

#[test]
fn a_dip_that_no_grid_sees_is_found() {
    let model = curve("(1 - r)*exp(-r) - 1/(1 + 1e12*(r - 7.3)^2)");
    let Some(Lowest::At(found)) = minimum(&model) else {
        panic!()
    };
    assert!((found.at.to_f64() - 7.3).abs() < 1e-12);
    assert!((found.value.to_f64() + 1.0 + 6.3 * (-7.3f64).exp()).abs() < 1e-12);
}

#[test]
fn a_falling_model_has_no_minimum() {
    let Some(Lowest::Limit(limit)) = minimum(&curve("1/3 + exp(-r)")) else {
        panic!()
    };
    assert_is(&limit, "1/3");
}

#[test]
fn a_limit_beside_a_nugget_is_no_minimum() {
    let Some(Lowest::Limit(limit)) = minimum(&curve("2 - exp(-r) + nugget(r)")) else {
        panic!()
    };
    assert_is(&limit, "1");
    let Some(Lowest::At(found)) = minimum(&curve("3 + nugget(r)")) else {
        panic!()
    };
    assert!(found.at.is_positive());
    assert_is(&found.value, "3");
}

#[test]
fn the_first_zero_may_begin_a_stretch() {
    let first = |model| first_zero(&curve(model), None);
    assert_is(&first("pos(2 - r) + pos(r - 3)*(5 - r)").unwrap(), "2");
    assert_is(&first("pos(2 - r)*(1 - r)").unwrap(), "1");
    assert!(first("pos(r - 1)").is_none());
}

#[test]
fn zeros_match_algebra() {
    for (model, exact) in [
        (
            "2*exp(-r^2) - exp(-0.999999*r^2)",
            &["1000*sqrt(log(2))"][..],
        ),
        ("(1 - r)*(1.000000001 - r)*exp(-r)", &["1", "1.000000001"]),
        ("(1 - 3*r)*pos(1 - r)^2", &["1/3"]),
        ("abs(r - 2)*exp(-r)", &["2"]),
        ("2*exp(-r) - exp(-2*r)", &[]),
    ] {
        let found = zeros(&curve(model), None).expect(model);
        assert_eq!(found.len(), exact.len(), "{model}");
        found
            .iter()
            .zip(exact)
            .for_each(|(found, exact)| assert_is(found, exact));
    }
    assert!(zeros(&curve("sin(r)/r"), None).is_none());
    assert_is(
        &zeros(&curve("sin(r)/r"), Some(&Expr::int(10))).unwrap()[2],
        "3*pi",
    );
}

#[test]
fn the_bessel_bound_is_the_kernels_minimum() {
    assert_is(&bessel_bound(1), "-1");
    for (dim, kernel) in [
        (2, "besselj(0, r)"),
        (3, "sin(r)/r"),
        (4, "2*besselj(1, r)/r"),
    ] {
        let Some(Lowest::At(found)) = minimum(&curve(kernel)) else {
            panic!("{kernel}")
        };
        assert!(found.value.overlaps(&bessel_bound(dim)) && found.value.accuracy_bits() > 100);
    }
}
