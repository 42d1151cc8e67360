use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rug::ops::Pow;
use rug::{Float, Integer, Rational};

use super::exact::Fmpq;
use super::*;

fn rational() -> impl Strategy<Value = Rational> {
    (-100_000i64..100_000, 1i64..10_000).prop_map(Rational::from)
}

/// A wide ball, and an exact point of it.
fn interval() -> impl Strategy<Value = (Ball, Rational)> {
    (rational(), rational(), 0..=4).prop_map(|(a, b, quarters)| {
        let point = &a + Rational::from(&b - &a) * quarters / 4;
        (Ball::between(&a, &b, 40), point)
    })
}

fn rectangle() -> impl Strategy<Value = (CBall, CBall)> {
    (interval(), interval()).prop_map(|((re, x), (im, y))| {
        let point = CBall::from_parts(Ball::from_rational(&x, 200), Ball::from_rational(&y, 200));
        (CBall::from_parts(re, im), point)
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn arithmetic_contains_the_exact_result(a in rational(), b in rational(), prec in 2u32..200) {
        let (x, y) = (Ball::from_rational(&a, prec), Ball::from_rational(&b, prec));
        prop_assert!((&x + &y).contains_rational(&(a.clone() + &b)));
        prop_assert!((3 - &x * &y).contains_rational(&(3 - a.clone() * &b)));
        prop_assert!(x.powi(5).contains_rational(&a.clone().pow(5)));
        prop_assert!(b == 0 || (&x / &y).contains_rational(&(a / b)));
    }

    #[test]
    fn arithmetic_is_tight(a in rational(), b in rational(), prec in 30u32..200) {
        let product = Ball::from_rational(&a, prec) * Ball::from_rational(&b, prec);
        prop_assert!(product.accuracy_bits() >= i64::from(prec) - 5);
    }

    #[test]
    fn functions_agree_with_mpfr(a in rational(), prec in 2u32..200) {
        let a = a.abs() + 1u32;
        let (x, float) = (Ball::from_rational(&a, prec), || Float::with_val(600, &a));
        let pairs = [
            (x.exp(), float().exp()),
            (x.log(), float().ln()),
            (x.sin(), float().sin()),
            (x.gamma(), float().gamma()),
            (x.erf(), float().erf()),
            (x.bessel_j(&Ball::one(prec)), float().j1()),
            (CBall::from(&x).bessel_y(&CBall::zero(prec)).to_real(), float().y0()),
            (CBall::from(&x).polygamma(&CBall::zero(prec)).to_real(), float().digamma()),
        ];
        for (ball, float) in pairs {
            let value = Ball::from_rational(&float.to_rational().unwrap(), 600);
            prop_assert!(ball.overlaps(&value.add_error(&value.mul_2exp(-500))));
        }
    }

    #[test]
    fn wide_real_operations_contain((x, a) in interval(), (y, b) in interval(), n in -4i32..6) {
        prop_assert!(x.mul_wide(&y).contains_rational(&(a.clone() * b)));
        prop_assert!(x.abs().contains_rational(&a.clone().abs()));
        prop_assert!(a == 0 || x.powi_wide(n.into()).contains_rational(&a.pow(n)));
    }

    #[test]
    fn wide_complex_operations_contain((z, a) in rectangle(), (u, b) in rectangle(), n in -4i64..6) {
        prop_assert!(z.mul_wide(&u).overlaps(&(&a * &b)));
        prop_assert!(z.exp_wide().overlaps(&a.exp()));
        prop_assert!(z.log_wide().overlaps(&a.log()));
        prop_assert!(z.pow_wide(&u).overlaps(&a.pow(&b)));
        prop_assert!(z.powi_wide(n).overlaps(&a.powi(n)));
    }

    #[test]
    fn exact_numbers_survive_the_round_trip(a in rational(), power in 0i32..40) {
        let value = a.pow(power);
        prop_assert_eq!(Fmpq::from(&value).to_rational(), value);
    }

    #[test]
    fn decimals_round_outward(a in rational(), shift in -90i32..90, digits in 1usize..30) {
        let value = a << shift;
        let enclosure = Enclosure::from_ball(&Ball::from_rational(&value, 80));
        let read = |text: String| Float::with_val(900, Float::parse(text).unwrap());
        prop_assert!(read(enclosure.lo_decimal(digits)) <= value);
        prop_assert!(read(enclosure.hi_decimal(digits)) >= value);
    }
}

#[test]
fn wide_products_keep_their_sign() {
    let x = Ball::between(&1.into(), &3.into(), 53);
    assert!(x.mul_wide(&x).is_positive());
    assert!((x - 2).sqr().is_nonnegative());
}

#[test]
fn undefined_results_prove_nothing() {
    let minus_one = Ball::from_int(-1, 53);
    for ball in [
        minus_one.sqrt(),
        minus_one.log().sin(),
        minus_one.gamma(),
        minus_one / 0,
    ] {
        assert!(!ball.is_finite() && !ball.is_nonnegative() && !ball.is_nonpositive());
        assert_eq!(Enclosure::from_ball(&ball).to_string(), "[-inf, inf]");
    }
}

#[test]
fn extreme_magnitudes_stay_printable() {
    let huge = Ball::from_integer(&Integer::from(10).pow(30), 200).exp();
    assert_eq!(
        format!("{:.1}", Enclosure::from_ball(&huge.recip())),
        "[0, 6e-99340]"
    );
    assert_eq!(
        format!("{:.1}", Enclosure::from_ball(&huge)),
        "[1e99339, inf]"
    );
    assert!(huge.rational_bounds().is_none() && huge.log2().is_finite());
    assert_eq!(
        format!("{:.3}", Enclosure::from_ball(&Ball::pi(53))),
        "[3.14, 3.15]"
    );
}

#[test]
fn gauss_legendre_integrates_polynomials_exactly() {
    for points in [4, 5] {
        let rule = GaussLegendre::cached(points, 100);
        let powers: Balls = rule.nodes.iter().map(|x| (x + 1).powi(7)).collect();
        let weights: Balls = rule.weights.iter().cloned().collect();
        let integral = powers.dot(0..points, &weights, 0, 100);
        assert!(integral.contains(&Ball::from_int(32, 100)) && integral.accuracy_bits() > 90);
    }
}
