use super::*;
use crate::arith::CBall;
use crate::formula::tests::expr;
use crate::formula::values::tests::HIDDEN_ZERO;
use crate::formula::{Program, evaluate};

fn place(text: &str) -> Place {
    match text {
        "inf" => Place::Infinity,
        "0" => Place::origin(),
        _ => Place::Before(expr(text)),
    }
}

#[test]
fn limits_are_exact() {
    for (formula, at, value) in [
        ("3*(sin(r)-r*cos(r))/r^3", "0", "1"),
        ("r*besselk(1,r)", "0", "1"),
        ("matern(r, 0.3)", "0", "1"),
        ("(matern(r, 2)-1)/r^2", "0", "-1/4"),
        ("r^r", "0", "1"),
        ("expint(2, r)", "0", "1"),
        ("acos(r)/sqrt(1-r)", "1", "sqrt(2)"),
        ("cos(pi*r)/(1-4*r^2)", "1/2", "pi/4"),
        ("exp(-1/(1-r^2))", "1", "0"),
        ("hyp2f1(1, 1, 3, r)", "1", "2"),
        ("(1+1/r)^r", "inf", "e"),
        ("r*exp(r^2)*erfc(r)", "inf", "1/sqrt(pi)"),
        ("exp(2*r)*(1-tanh(r))", "inf", "2"),
        ("besseli(0,r)*besselk(0,r)*r", "inf", "1/2"),
        ("r^pi/(1+r^pi)", "inf", "1"),
        ("1/log(e+r)", "inf", "0"),
        ("gamma(r+1/2)/gamma(r)/sqrt(r)", "inf", "1"),
        ("exp(-r)*abs(cos(r))^1.5+exp(-cosh(r))", "inf", "0"),
    ] {
        let found = limit(&expr(formula), &Symbol::r(), &place(at));
        assert!(
            matches!(&found, Some(Limit::Finite(v)) if v.equals(&expr(value))),
            "{formula}: {found:?}"
        );
    }
    for (formula, at) in [
        ("besselk(0,r)", "0"),
        ("exp(r)-r^9", "inf"),
        ("1/(1-r)", "1"),
    ] {
        assert_eq!(
            limit(&expr(formula), &Symbol::r(), &place(at)),
            Some(Limit::Infinite)
        );
    }
    assert_eq!(limit(&expr("cos(r)"), &Symbol::r(), &Place::Infinity), None);
}

/// Each of these has a limit that one form of a constant would show at once.
#[test]
fn equal_constants_in_two_forms_give_the_same_limit() {
    let (a, b) = ("(2 - sqrt(3))", "(1/(2 + sqrt(3)))");
    for (formula, at, value) in [
        ("r^A/r^B", "0", "1"),
        ("r^B/r^A", "inf", "1"),
        ("(r^A - r^B + r)/r", "0", "1"),
        ("r^A*besselk(B, r)", "0", "2^(A - 1)*gamma(A)"),
        ("r*besselk(1 + A - B, r)", "0", "1"),
        ("r*hyperu(1, 2 + A - B, r)", "0", "1"),
        (
            "hyp2f1(A, 1 - B, 1, r)/log(1 - r)",
            "1",
            "-1/(gamma(A)*gamma(1 - B))",
        ),
        ("r*gamma(r + A - B - 1)", "0", "-1"),
        ("exp(r^A) - exp(r^B)", "inf", "0"),
        ("cos(A*r) - cos(B*r)", "inf", "0"),
    ] {
        let [formula, value] = [formula, value].map(|text| text.replace('A', a).replace('B', b));
        let Some(Limit::Finite(found)) = limit(&expr(&formula), &Symbol::r(), &place(at)) else {
            panic!("{formula}")
        };
        assert!(
            evaluate(&(found - expr(&value)), 128).log2() < -100.0,
            "{formula}"
        );
    }
}

#[test]
fn a_zero_that_is_not_recognised_is_not_taken_for_another_number() {
    for formula in [
        "r^Z",
        "r^-Z",
        "1 + Z/r",
        "(r^(1 + Z) - r)/r^2",
        "exp(Z/r)",
        "r*besselk(1 + Z, r)",
        "r*hyperu(1, 2 + Z, r)",
        "hyperu(Z - 1, 3, r)",
        "hyp1f1(1, Z - 2, r)",
    ] {
        let formula = expr(&formula.replace('Z', HIDDEN_ZERO));
        assert_eq!(
            limit(&formula, &Symbol::r(), &Place::origin()),
            None,
            "{formula}"
        );
    }
}

#[test]
fn a_switch_needs_real_operands() {
    for formula in ["pos(1 + i*r)", "min(i*r, 1 + i*r)", "if(1 + i*r > 0, 1, 2)"] {
        assert_eq!(
            radius(&expr(formula), &Symbol::r(), &Place::origin()),
            None,
            "{formula}"
        );
    }
}

/// Round the spiral, K and U gain multiples of the solution that grows.
#[test]
fn an_asymptotic_series_is_not_continued_round_a_spiral() {
    let bounded = |formula, at, angles: Angles| {
        majorant(&expr(formula), &Symbol::r(), &place(at), &angles).is_some()
    };
    for (formula, at) in [
        ("hyperu(1/3, 1/2, r)", "inf"),
        ("hyperu(1/3, 1/2, 1/r)", "0"),
        ("besselk(1/3, r)*exp(r)", "inf"),
        ("erfc(r)*exp(r^2)", "inf"),
        ("expint(2, r)*exp(r)", "inf"),
        ("gamma(r + 1/2)/gamma(r)", "inf"),
    ] {
        assert!(bounded(formula, at, Angles::axis()), "{formula}");
        assert!(!bounded(formula, at, Angles::Spiral), "{formula}");
    }
    assert!(bounded("hyperu(1/3, 1/2, r)", "0", Angles::Spiral));
    assert!(bounded("hyp2f1(1/3, 1/2, 2, -r)", "inf", Angles::Spiral));
}

#[test]
fn signs_hold_only_past_the_last_change() {
    let tail = |formula| sign(&expr(formula), &Symbol::r(), &Place::Infinity);
    let (found, radius) = tail("2*exp(-r^2/4)-exp(-r^2/4.0000004)").unwrap();
    assert!(found.is_lt() && radius.recip() > 5265);
    assert_eq!(
        tail("1.1+cos(r)-9/r").map(|found| found.0),
        Some(Ordering::Greater)
    );
    assert_eq!(tail("0.9+cos(r)"), None);
}

#[test]
fn a_cut_in_the_sector_is_refused() {
    let bounded = |formula, angle: (i32, i32)| {
        let angles = Angles::Between(Rational::new(), angle.into());
        majorant(&expr(formula), &Symbol::r(), &Place::Infinity, &angles).is_some()
    };
    assert!(bounded("(1+r^4)^-0.5", (3, 4)) && !bounded("(1+r^4)^-0.5", (4, 5)));
    assert!(bounded("exp(-r^1.5)", (1, 1)) && !bounded("exp(-r^1.5)", (21, 20)));
    assert!(bounded("exp(-r)*cos(r)", (3, 4)) && !bounded("exp(-r)*cos(r)", (4, 5)));
}

/// Arb evaluates the functions by other means, so each series and its remainder are checked.
#[test]
fn series_enclose_the_values() {
    let both = [
        "besselk(2,r)*exp(r)",
        "besselk(0,r)*exp(r)",
        "besselk(1.3,r)*exp(r)",
        "besseli(0.7,r)*exp(-r)",
        "besselj(1,r)^2+bessely(1,r)^2",
        "besselj(0.3,r)^2+bessely(0.3,r)^2",
        "expint(3,r)*exp(r)",
        "expint(0.4,r)*exp(r)",
        "hyperu(0.7,3,r)",
        "hyperu(1.5,-1,r)",
        "hyperu(0.2,0.6,r)",
        "hyp1f1(0.3,1.1,-r)",
        "hyp2f1(0.5,1.5,2.2,-r)",
        "hyp2f1(0.3,0.4,2.2,-r)",
        "hyp2f1(1.5,0.5,0.7,-r)",
        "erfc(r)*exp(r^2)",
        "atan(r)",
        "log(1+r^1.5)",
        "(1+r^0.7)^-2.5",
    ];
    for (formula, at) in both
        .into_iter()
        .flat_map(|formula| [(formula, "0"), (formula, "inf")])
    {
        let (model, r) = (expr(formula), Symbol::r());
        // Off the axis the remainders of the two Hankel functions grow, and cannot cancel.
        let opening = i64::from(!(at == "inf" && formula.contains("bessely")));
        let angles = Angles::Between(Rational::new(), (opening, 2).into());
        let long = |series: &Asymptotic| series.terms.len() >= 3;
        let series = asymptotic(&model, &r, (&place(at), &angles), long);
        let series = series.unwrap_or_else(|| panic!("no series for {formula} at {at}"));
        let program = Program::new(&model, &[r]);
        for (shrink, angle) in [(1, 0), (1, opening), (3, opening), (50, 0)] {
            let angle = Ball::ratio(if at == "0" { angle } else { -angle }, 2, 256);
            let x = CBall::cis(&angle) * Ball::from_rational(&series.radius, 256) / shrink;
            let monomial = |order: &Order| {
                let logs = Ball::from_rational(&order.logs, 256).into();
                x.pow(&evaluate(&order.power, 256)) * (-x.log()).pow(&logs)
            };
            let mut gap = program.value(&[if at == "0" { x.clone() } else { x.recip() }]);
            for (order, coefficient) in &series.terms {
                gap -= evaluate(coefficient, 256) * monomial(order);
            }
            let (order, size) = series.remainder.as_ref().unwrap();
            assert!(
                gap.abs().is_below(&(monomial(order).abs() * size)),
                "{formula} at {at}"
            );
        }
    }
}
