use std::cmp::Ordering;

use super::{Expr, Formula, Profile, Scope, Symbol};

pub(crate) fn expr(text: &str) -> Expr {
    Scope::default()
        .expr(text)
        .unwrap_or_else(|error| panic!("{error}"))
}

#[test]
fn equal_values_have_equal_trees() {
    for (a, b) in [
        ("0.1*3", "3/10"),
        ("-r^2", "-(r*r)"),
        ("2^-r", "1/2**r"),
        ("sqrt(8)", "2*sqrt(2)"),
        ("exp(-r)^2*e", "exp(1-2*r)"),
        ("(4+4*r^2)^(-3/2)", "(1+r^2)^(-1.5)/8"),
        ("(r-1)*(1-r)^1.5", "-(1-r)^2.5"),
        ("(1-r)*(r-1)^1.5", "-(r-1)^2.5"),
        ("exp(2*log(r))", "r^2"),
        ("gamma(5/2)", "3*sqrt(pi)/4"),
        ("sqrt(t^2)", "abs(t)"),
        ("sqrt(r^2 - sin(2)*r^2)", "sqrt(1 - sin(2))*r"),
        ("sqrt(t^2 + pi*t^2)", "sqrt(1 + pi)*abs(t)"),
        ("cos(7*pi/6)", "-sqrt(3)/2"),
        ("matern(r, 3/2)", "(1+r)*exp(-r)"),
        ("diff(r^3, r, 2)", "6*r"),
        ("(-4)^(3/2)", "-8*i"),
        ("hyp1f1(-1, 2, r)", "1-r/2"),
    ] {
        assert_eq!(expr(a), expr(b), "{a}");
    }
}

#[test]
fn identities_are_proved_and_near_misses_are_not() {
    for (a, b) in [
        ("(1-r^2)/(1-r)", "1+r"),
        ("1/(1+1/r)", "r/(1+r)"),
        ("(1+w^2)^(3/2)", "(1+w^2)^(1/2)+w^2*sqrt(1+w^2)"),
        ("(1+r)^(d+1)", "(1+r)^d+r*(1+r)^d"),
        ("cos(2*r)", "1-2*sin(r)^2"),
        ("tanh(r)*cosh(r)", "sinh(r)"),
        ("besselk(2,r)", "besselk(0,r)+2/r*besselk(1,r)"),
        ("besselj(3/2,r)", "sqrt(2/(pi*r))*(sin(r)/r-cos(r))"),
        ("besselj(-3/2,r)", "-sqrt(2/(pi*r))*(cos(r)/r+sin(r))"),
        ("sqrt(3+2*sqrt(2))*pi", "pi*(1+sqrt(2))"),
        ("(1-i)/(-2*i)^(3/2)", "i/2"),
        ("(1-i)/(pi*(-2*i)^(3/2))+(1+i)/(pi*(2*i)^(3/2))+1", "1"),
        ("4*cos(pi/5)", "1+sqrt(5)"),
        ("gamma(d/2+1)", "d/2*gamma(d/2)"),
    ] {
        assert!(expr(a).equals(&expr(b)), "{a}");
        assert!(!expr(a).equals(&(expr(b) * expr("1+1e-40"))), "{a}");
    }
    assert!(!expr("sqrt(t^2)").equals(&expr("t")));
    assert!(!expr("sqrt(t^2 + pi*t^2)").equals(&expr("sqrt(1 + pi)*t")));
    assert!(!expr("sqrt(t - pi*t)").equals(&expr("sqrt(1 - pi)*sqrt(t)")));
    assert!(!expr("log(t^2)").equals(&expr("2*log(t)")));
    assert!(!expr("sqrt(t)*sqrt(t-1)").equals(&expr("sqrt(t^2-t)")));
}

#[test]
fn signs_are_exact() {
    assert_eq!(
        expr("sqrt(2)+sqrt(3)-sqrt(5+2*sqrt(6))").sign(),
        Some(Ordering::Equal)
    );
    assert_eq!(expr("exp(1e-400)-1").sign(), Some(Ordering::Greater));
    assert_eq!(expr("i").sign(), None);
}

#[test]
fn printed_text_parses_back() {
    for text in [
        "30.1*exp(-5.33*r^2)-29.1*exp(-5.01*r^2)",
        "(2/3)^(d/2)/(1+r^2/7)^(d+1)",
        "if(1 < r <= 2, -r^-1.5, 1e-30*(-2)^r)+1e40",
        "2^(2^r)*(r^2)^t-(-1)^t/sqrt(6)",
        "nugget(r)/3-pos(1-r)^1.5*besselk(0.3, 2*r)",
    ] {
        assert_eq!(expr(&expr(text).to_string()), expr(text));
    }
}

#[test]
fn derivatives_agree_with_tables() {
    for (f, derivative) in [
        ("r*besselk(1,r)", "-r*besselk(0,r)"),
        ("besselj(1,r)/r", "-besselj(2,r)/r"),
        ("acos(r)-r*sqrt(1-r^2)", "-2*sqrt(1-r^2)"),
        ("sinc(r)", "cos(r)/r-sin(r)/r^2"),
        ("r^r", "r^r*(1+log(r))"),
    ] {
        assert!(expr(f).diff(&Symbol::r()).equals(&expr(derivative)), "{f}");
    }
}

#[test]
fn errors_name_the_cause_and_the_place() {
    let deep = format!("{}r{}", "(".repeat(201), ")".repeat(201));
    for (text, message) in [
        ("exp(-r", "this `(` is never closed (column 4)"),
        ("exp(-r)+", "the formula ends too soon (column 9)"),
        (
            "1+foo(r)",
            "unknown function `foo`; if it is a parameter, write `foo*(...)` (column 3)",
        ),
        (
            "besselk(r)",
            "`besselk` is written besselk(nu, x) (column 1)",
        ),
        (
            "r/(2-2)",
            "this is undefined: a division by zero, or a pole (column 3)",
        ),
        (
            "r*10^10^10",
            "this number is past the limit of 100,000 digits (column 3)",
        ),
        (
            "1e100001",
            "this number is past the limit of 100,000 digits (column 1)",
        ),
        (
            "exp(-r/a)",
            "`a` has no value; give one with --set a=VALUE (column 8)",
        ),
        (
            &deep,
            "the formula is nested past the limit of 200 deep (column 202)",
        ),
    ] {
        let error = Formula::parse(text)
            .and_then(|formula| formula.model(2))
            .unwrap_err();
        assert_eq!(error.message(), message);
    }
    let error = Formula::strict("2r").unwrap_err();
    assert_eq!(
        error.message(),
        "an operator is missing here; write `*` to multiply (column 2)"
    );
}

#[test]
fn h_is_the_distance_only_without_r_or_a_value() {
    let formula = |text| Formula::parse(text).unwrap();
    assert_eq!(formula("exp(-h)").model(1).unwrap(), expr("exp(-r)"));
    assert_eq!(formula("exp(-h*r)").parameters(), ["h"]);
    assert_eq!(
        formula("exp(-h*x)")
            .set("h", "d")
            .map(drop)
            .unwrap_err()
            .message(),
        "the value of h: expected a number, not `d`"
    );
    assert_eq!(
        formula("exp(-h*x)")
            .set("h", "2")
            .unwrap()
            .model(1)
            .unwrap(),
        expr("exp(-2*r)")
    );
}

fn profile(text: &str) -> Profile {
    Profile::new(&expr(text)).unwrap_or_else(|flaw| panic!("{text}: {flaw}"))
}

#[test]
fn breakpoints_are_exact() {
    for (text, breakpoints) in [
        ("pos(1-r^2/2)^1.5", vec!["sqrt(2)"]),
        (
            "min(exp(-r), 1/2)+if(2 < r <= 3, 1, 0)",
            vec!["log(2)", "2", "3"],
        ),
        ("cos(pi*r)/(1-4*r^2)", vec!["1/2"]),
        ("if(r < 4, abs(sin(2*r)), 0)", vec!["pi/2", "pi", "4"]),
        ("circular(r/3)+nugget(r)", vec!["3"]),
        ("abs(1-abs(1-r))", vec!["1", "2"]),
        ("exp(-r)*abs(cos(r))", vec![]),
    ] {
        let profile = profile(text);
        let found: Vec<Expr> = profile.pieces[1..]
            .iter()
            .map(|piece| piece.from.clone())
            .collect();
        assert_eq!(
            found,
            breakpoints.into_iter().map(expr).collect::<Vec<_>>(),
            "{text}"
        );
        assert!(profile.defined, "{text}");
    }
}

#[test]
fn nuggets_and_jumps_are_seen() {
    assert_eq!(profile("0.2*nugget(r)+sin(r)/r").nugget, expr("0.2"));
    assert_eq!(profile("if(r > 0, exp(-r), 3)").nugget, expr("2"));
    assert_eq!(profile("if(r = 0, 1, r*besselk(1,r))").nugget, expr("0"));
    assert!(profile("spherical(r)+bohman(r/2)+circular(r)").is_continuous());
    for text in [
        "if(r < 1, 1, 0)",
        "if(r = 1, 5, exp(-r))",
        "besselk(0,r)",
        "exp(-r)+nugget(r-1)",
    ] {
        assert!(!profile(text).is_continuous(), "{text}");
    }
}

#[test]
fn flaws_name_their_place() {
    for (text, message) in [
        ("1/(1-r)^2", "the formula is unbounded near r = 1"),
        ("1/cos(r)", "the formula is unbounded near r = 1.570796327"),
        (
            "exp(-r)/(r-cos(r))",
            "the formula is unbounded near r = 0.7390851332",
        ),
        (
            "if(r > cos(r), exp(-r)/(r-cos(r)), 0)",
            "the formula is unbounded near r = 0.7390851332",
        ),
        ("sqrt(1-r)", "the formula is undefined or not real at r = 2"),
        ("pos(1-r)/pos(1-r)", "the formula is undefined at r = 2"),
    ] {
        assert_eq!(Profile::new(&expr(text)).unwrap_err().to_string(), message);
    }
}

#[test]
fn a_root_that_meets_zero_at_an_unsolved_point_is_no_pole() {
    for text in [
        "if(exp(-r) > r, sqrt(exp(-r) - r), 0)",
        "if(exp(-r) < r, sqrt(r - exp(-r))*exp(-r), 0)",
        "if(exp(-r) < r, (1 + sqrt(r - exp(-r)))*exp(-r), 0)",
        "circular(r*exp(r))",
    ] {
        assert_eq!(Profile::new(&expr(text)).err(), None, "{text}");
    }
}
