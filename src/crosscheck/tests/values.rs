//! The evaluator against docs/meaning.md, identities and mpmath.

use crate::arith::CBall;
use crate::crosscheck::Fault::{Undefined, Unknown};
use crate::crosscheck::Outcome;
use crate::crosscheck::probe::{truth, value, value_at_lag};

#[track_caller]
fn assert_is(found: Outcome<CBall>, expected: &str, what: &str) {
    let found = found.unwrap_or_else(|fault| panic!("{what}: {fault:?}"));
    let is_right = found.overlaps(&value(expected, &[]).unwrap()) && found.radius_log2() < -80.0;
    assert!(is_right, "{what} is {found:?}, not {expected}");
}

#[test]
fn constants_have_their_values() {
    let pairs = [
        ("-2^2 + 2^3^2 - 2**-1 - 6/3/2", "506.5"),
        ("1.5e2 + .5 + 1e-400*1e400", "151.5"),
        ("0^0 + 0^0.5 + sinc(0)", "2"),
        ("(-8)^(1/3)", "1 + sqrt(3)*i"),
        ("log(-1)", "pi*i"),
        ("if(cos(sqrt(-1)) > 1, 1, 1/0)", "1"),
        ("if(1 < 0 and 1/0 > 0 or 1 <= 1 < 2, 3, 4)", "3"),
        ("min(3, 1, 2) + max(pi, e) + pos(-1)", "1 + pi"),
        ("gamma(1/2)^2", "pi"),
        ("polygamma(1, 1)", "pi^2/6"),
        ("expint(0, 2)", "exp(-2)/2"),
        ("besselj(1/2, 2)", "sin(2)/sqrt(pi)"),
        ("bessely(1/2, 2)", "-cos(2)/sqrt(pi)"),
        ("besseli(1/2, 2)", "sinh(2)/sqrt(pi)"),
        ("matern(-2, 3/2)", "3*exp(-2)"),
        ("hyp1f1(1, 2, 1)", "e - 1"),
        ("hyperu(2, 3, 5)", "1/25"),
        ("hyp2f1(1, 1, 2, 1/2)", "2*log(2)"),
        ("spherical(1/2) + spherical(2)", "5/16"),
    ];
    for (text, expected) in pairs {
        assert_is(value(text, &[]), expected, text);
    }
}

#[test]
fn an_undefined_operand_spoils_the_whole() {
    let at = [("z", "1/3")];
    for text in [
        "0*(1/0)",
        "((z+1)^2 - z^2 - 2*z - 1)^-2",
        "0^(-z)",
        "0^i",
        "pos(i)",
        "if(sqrt(-z) < 1, 1, 1)",
        "gamma(-3*z)",
        "besselk(1, 0)",
        "unset + log(0)",
        "diff(abs(z - 1/3), z)",
    ] {
        assert_eq!(value(text, &at).err(), Some(Undefined), "{text}");
    }
    assert_eq!(truth("i != 1 and sqrt(4/9) = 2*z", &at), Ok(true));
}

#[test]
fn it_abstains_where_balls_or_definitions_end() {
    let deep = format!("{}1{}", "(".repeat(300), ")".repeat(300));
    for text in [
        "1/(sin(1)^2 + cos(1)^2 - 1)",
        "if(sqrt(2)^2 < 2, 0, 1)",
        "polygamma(-1, 1/2)",
        "hyp1f1(-1, -2, 1)",
        "hyp2f1(1, 1, 2, 3)",
        "window(1, t, 1)",
        "1 +",
        "exp(1, 2)",
        &deep,
    ] {
        assert_eq!(value(text, &[]).err(), Some(Unknown), "{text}");
    }
}

#[test]
fn each_derivative_is_the_limit_of_its_quotients() {
    let calls = "exp( log( sin( cos( tan( asin( acos( atan( sinh( cosh( tanh( sinc( gamma( erf( \
        erfc( polygamma(1, expint(1.5, besselj(0.3, bessely(0.3, besseli(2, besselk(0.3, \
        hyp1f1(0.3,1.2, hyperu(0.3,1.2, hyp2f1(0.3,0.5,1.7, abs( sqrt( 2^(";
    for call in calls.split_whitespace() {
        let f = |x: &str| format!("{call}({x})^2)");
        let (ahead, here, behind) = (f("x + 1e-10"), f("x"), f("x - 1e-10"));
        let gap = format!("diff({here}, x, 2) - ({ahead} - 2*{here} + {behind})*1e20");
        let gap = value(&gap, &[("x", "0.7")]).unwrap();
        assert!(gap.log2() < -50.0, "{call}: {gap:?}");
    }
}

#[test]
fn a_singular_lag_takes_its_limit() {
    let cases = [
        ("sin(r)/r", "0", "1"),
        ("(1 - cos(h))/h^2", "0", "1/2"),
        ("pos(r - 1)^r", "0", "1"),
        ("r*besselk(1, r) + r^2*log(r)", "0", "1"),
        ("matern(r, sqrt(2)) + bessel(r, 0.3) + nugget(r)", "0", "3"),
        ("if(r <= 1, exp(-1/(1 - r)), 7)", "1", "0"),
        ("if(r <= 1, 1/(1 + exp(1/(1 - r))), 7)", "1", "0"),
        ("if(sin(r)/r < 1, 2, 3)", "0", "3"),
        ("diff(pos(r - 1) - pos(1 - r), r)", "1", "1"),
        ("diff(if(r = 0, 5, sin(r)/r), r, 2)", "0", "-1/3"),
        ("diff(diff(exp(-r^2), r), r)", "0", "-2"),
    ];
    for (text, r, expected) in cases {
        assert_is(value_at_lag(text, "0", &[r]), expected, text);
    }
    for text in ["pos(r - 1)/pos(r - 1)", "1/r"] {
        let found = value_at_lag(text, "0", &["0"]);
        assert_eq!(found.err(), Some(Undefined), "{text}");
    }
}

#[test]
fn the_distance_moves_with_a_coordinate() {
    let cases = [
        ("diff(r, x1)", "3/5"),
        ("second_difference(r + t^2, x1, 3, t, 1)", "sqrt(52) - 4"),
        ("nugget(t)*sin(r - 5)/(r - 5)", "1"),
    ];
    for (text, expected) in cases {
        assert_is(value_at_lag(text, "0", &["3", "4"]), expected, text);
    }
}
