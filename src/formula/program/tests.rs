use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::formula::tests::expr;

/// Every kind of step.
const FORMULAS: [&str; 20] = [
    "exp(-r^1.5)*cos(r/2)",
    "(1+r^2)^(-3/2) + r^5 - 1/r^3",
    "r^r + 2^r*log(1+r)",
    "r^pi*sin(r) + tan(r/7)",
    "asin(r/9) + 2*acos(r/8) + atan(r)",
    "sinh(r)/cosh(2*r) + tanh(r)",
    "sinc(r) + sinc(r-1)",
    "gamma(r) + diff(gamma(r), r)",
    "erf(r) + 3*erfc(r^2)",
    "expint(1.3, r)",
    "besselj(0, 3*r) + besselj(2.3, r)",
    "bessely(1, 2*r)",
    "besseli(0.7, r)",
    "r^0.3*besselk(0.3, 5*r) + besselk(2, r)",
    "hyp1f1(0.3, 1.7, -r^2)",
    "hyperu(0.3, 1.2, r)",
    "hyp2f1(0.3, 0.5, 1.7, -r)",
    "abs(r-1) + pos(2-r)^2",
    "min(r, 2) + max(r^2, 3)",
    "if(r < 2, sqrt(2-r), log(r))",
];

fn program(text: &str) -> Program {
    Program::new(&expr(text), &[Symbol::r()])
}

fn point(re: f64, im: f64, prec: u32) -> CBall {
    CBall::from_parts(Ball::from_f64(re, prec), Ball::from_f64(im, prec))
}

fn square(re: f64, im: f64, radius: f64) -> CBall {
    point(re, im, 64).add_error(&Ball::from_f64(radius, 64))
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 400, rng_seed: RngSeed::Fixed(2), failure_persistence: None,
        ..ProptestConfig::default()
    })]

    /// Taylor's theorem, with the last coefficient taken over the box: it tests values on boxes,
    /// every derivative and the claim of analyticity at once.
    #[test]
    fn boxes_enclose_values_and_taylor_remainders(
        index in 0..FORMULAS.len(), re in 0.1..5.0, im in -2.0..2.0, size in -9.0..0.5f64,
        across in -1.0..1.0, up in -1.0..1.0, order in 0usize..5,
    ) {
        let (program, radius) = (program(FORMULAS[index]), size.exp2());
        let Some(over_box) = program.taylor(&[square(re, im, radius)], order + 1) else {
            return Ok(());
        };
        let (centre, step) = (point(re, im, 200), point(across * radius, up * radius, 200));
        let at_centre = program.taylor(std::slice::from_ref(&centre), order).unwrap();
        let sum = at_centre.iter().rev().fold(over_box[order].clone(), |sum, c| sum * &step + c);
        prop_assert!(sum.overlaps(&program.value(&[centre + step])), "{}", FORMULAS[index]);
    }

    #[test]
    fn real_boxes_enclose_values(
        index in 0..FORMULAS.len(), x in 0.1..5.0, size in -9.0..1.0f64, across in -1.0..1.0,
        prec in 4u32..80,
    ) {
        let (program, radius) = (program(FORMULAS[index]), size.exp2());
        let whole = Ball::from_f64(x, prec).add_error(&Ball::from_f64(radius, prec));
        let inside = Ball::from_f64(x, 200) + Ball::from_f64(across * radius, 200);
        prop_assert!(program.real(&[whole]).overlaps(&program.real(&[inside])));
    }
}

#[test]
fn small_boxes_give_tight_enclosures() {
    for text in FORMULAS {
        let series = program(text)
            .taylor(&[square(1.5, 0.25, 1e-6)], 3)
            .expect(text);
        assert!(series.iter().all(|c| c.radius_log2() < -8.0), "{text}");
        assert!(
            program(text)
                .real(&[Ball::ratio(4, 3, 128)])
                .accuracy_bits()
                > 100,
            "{text}"
        );
    }
}

#[test]
fn cancelling_series_do_not_magnify_a_box() {
    for text in [
        "besselk(0.3, r)",
        "besselk(1, r)",
        "besselj(0, r)",
        "hyperu(0.5, 1, r)",
    ] {
        let value = program(text)
            .analytic(&[square(15.0, 2.0, 0.05)])
            .expect(text);
        assert!(value.accuracy_bits() >= 1, "{text}: {value:?}");
    }
}

#[test]
fn cuts_poles_and_kinks_are_not_analytic() {
    for (text, re, im) in [
        ("sqrt(1+r^2)", 0.0, 2.0),
        ("log(1-r)", 2.0, 0.0),
        ("(1-r)^0.3", 2.0, 0.0),
        ("1/(1+r^2)", 0.0, 1.0),
        ("atan(r)", 0.0, -2.0),
        ("acos(r)", 2.0, 0.0),
        ("tanh(r)", 0.0, 1.57),
        ("gamma(1-r)", 2.0, 0.0),
        ("besselk(1, 1-r)", 2.0, 0.0),
        ("besselj(0.3, 1-r)", 2.0, 0.0),
        ("expint(1, 1-r)", 2.0, 0.0),
        ("hyperu(0.3, 0.4, 1-r)", 2.0, 0.0),
        ("hyp2f1(0.3, 0.5, 1.7, r)", 2.0, 0.0),
        ("abs(r-1)", 1.0, 1.0),
        ("min(r, 1)", 1.0, 0.0),
        ("if(r < 1, 1, r)", 1.0, 0.0),
        ("abs(2+exp(i*r))", 1.0, 0.0),
    ] {
        assert!(
            program(text).analytic(&[square(re, im, 0.01)]).is_none(),
            "{text}"
        );
    }
}

#[test]
fn real_values_are_literal() {
    let at = |text, x| program(text).real(&[Ball::from_int(x, 64)]);
    assert!(at("abs(sqrt(1-r))", 5).contains(&Ball::from_int(2, 64)));
    assert!(at("if(r < 1, sqrt(1-r), 0)", 5).is_zero());
    assert!(!at("sqrt(1-r)", 5).is_finite() && !at("1/(r-5)", 5).is_finite());
    let kink = program("pos(1-r)^1.5").real(&[Ball::between(&0.into(), &2.into(), 64)]);
    assert!(kink.is_nonnegative() && kink.contains(&Ball::one(64)));
    assert!((evaluate(&expr("abs(3+4*i)"), 64).to_real() - 5).log2() < -50.0);
}

#[test]
fn huge_arguments_end_quickly_and_soundly() {
    let huge = Ball::power_of_two(4000, 64);
    for text in FORMULAS {
        let program = program(text);
        let around = CBall::from_parts(huge.clone(), huge.clone()).add_error(&huge.mul_2exp(-3));
        let inside = program.value(&[around.mid()]);
        assert!(program.value(&[around]).overlaps(&inside), "{text}");
    }
}

/// ψ(−1, x) is log Γ(x) less a constant, so it loses iπ at each pole to its right.
#[test]
fn polygamma_has_a_cut_unless_its_order_is_natural() {
    let at = [point(-0.5, 0.0, 128)];
    let value = program("polygamma(-1, r)").value(&at);
    assert!(value.im().overlaps(&-Ball::pi(128)) && value.accuracy_bits() > 100);
    for (order, is_analytic) in [
        ("-2", false),
        ("-1", false),
        ("1/2", false),
        ("0", true),
        ("3", true),
    ] {
        let function = program(&format!("polygamma({order}, r)"));
        assert_eq!(function.analytic(&at).is_some(), is_analytic, "{order}");
        assert!(
            function.real(&[Ball::from_int(2, 128)]).is_finite(),
            "{order}"
        );
    }
}

#[test]
fn equality_compares_complex_values_and_a_zeroth_power_is_one() {
    for text in ["if(r + i = 0, 5, 1)", "pos(r - 3)^(r - 2)"] {
        assert!(
            (program(text).value(&[point(2.0, 0.0, 64)]) - 1).is_zero(),
            "{text}"
        );
    }
}
