use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::accuracy::Demand;
use super::moments::Moments;
use super::path::Plan;
use super::ray::Ray;
use super::work::Deadline;
use super::*;
use crate::arith::Ball;
use crate::budget::Budget;
use crate::formula::tests::expr;
use crate::formula::{Expr, Profile, evaluate};
use crate::{Enclosure, Formula};

fn profile(text: &str) -> Profile {
    Profile::new(&expr(text)).unwrap()
}

fn unlimited() -> Budget {
    Budget::new(u64::MAX, None)
}

fn by_ray(text: &str, dim: u32, w: &Expr, error_log2: f64) -> Option<Ball> {
    let ray = Ray::new(&profile(text), dim, &unlimited())?;
    ray.value(
        &Frequencies::exact(vec![w.clone()]),
        error_log2,
        Deadline(None),
    )
}

fn by_moments(text: &str, dim: u32, w: &Expr, target: f64) -> Option<Ball> {
    let demand = Demand {
        highest: evaluate(w, 64).log2(),
        target,
        guess: 0.0,
    };
    Moments::new(&profile(text), dim)?.value(
        &Frequencies::exact(vec![w.clone()]),
        demand,
        Deadline(None),
    )
}

/// A Gaussian, exponential or rational term at scale `a`, and its density from the tables.
fn pair(family: u8, a: &str, d: u32, w: &str) -> (String, String) {
    let p = format!("(({d}+1)/2)");
    match family {
        0 => (
            format!("exp(-{a}*r^2)"),
            format!("(4*pi*{a})^(-{d}/2)*exp(-{w}^2/(4*{a}))"),
        ),
        1 => (
            format!("exp(-{a}*r)"),
            format!("gamma({p})*pi^(-{p})*{a}*({a}^2+{w}^2)^(-{p})"),
        ),
        _ => (
            format!("(r^2+{a}^2)^(-{p})"),
            format!("pi^{p}/gamma({p})/(2*pi)^{d}/{a}*exp(-{a}*{w})"),
        ),
    }
}

fn fraction() -> impl Strategy<Value = String> {
    (1u32..60, 1u32..20).prop_map(|(p, q)| format!("({p}/{q})"))
}

/// A difference of two terms, a dimension, a frequency and the density there.
fn case(dims: impl Strategy<Value = u32>) -> impl Strategy<Value = (String, u32, Expr, Ball)> {
    let term = || (0u8..3, fraction());
    (term(), term(), fraction(), dims, fraction(), -2i32..4).prop_map(
        |(a, b, weight, d, w, decade)| {
            let w = format!("({w}*10^({decade}))");
            let (first, second) = (pair(a.0, &a.1, d, &w), pair(b.0, &b.1, d, &w));
            let density = evaluate(
                &expr(&format!("{}-{weight}*pi*{}", first.1, second.1)),
                2000,
            )
            .re();
            (
                format!("{}-{weight}*pi*{}", first.0, second.0),
                d,
                expr(&w),
                density,
            )
        },
    )
}

fn numeric(digits: u32) -> SpectrumOptions {
    SpectrumOptions {
        method: Method::Numeric,
        digits,
        timeout: None,
        ..Default::default()
    }
}

fn run(text: &str, dim: u32, frequencies: &Frequencies, options: &SpectrumOptions) -> Spectrum {
    spectrum(&Formula::parse(text).unwrap(), dim, frequencies, options).unwrap()
}

fn meets(enclosure: &Enclosure, truth: &Ball) -> bool {
    let truth = Enclosure::from_ball(truth);
    enclosure.lo() <= truth.hi() && truth.lo() <= enclosure.hi()
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 40, rng_seed: RngSeed::Fixed(4), failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn the_ray_contains_the_closed_form_at_starved_tolerances(
        (model, dim, w, density) in case(1u32..13), error_log2 in -90.0..10.0,
    ) {
        let value = by_ray(&model, dim, &w, error_log2).unwrap();
        prop_assert!(value.overlaps(&density), "{value:?} misses {density:?}");
        let scaled = value * evaluate(&w, 200).re().powi(dim.into());
        prop_assert!(scaled.radius_log2() <= error_log2);
    }

    #[test]
    fn the_moments_contain_the_closed_form_at_starved_tolerances(
        family in 0u8..2, a in 1u32..9, dim in 1u32..40, tenths in 0u32..40, depth in -5.0..120.0,
    ) {
        let w = format!("({tenths}/10)");
        let (model, density) = pair(family, &a.to_string(), dim, &w);
        let density = evaluate(&expr(&density), 500).re();
        let value = by_moments(&model, dim, &expr(&w), density.log2() - depth).unwrap();
        prop_assert!(value.overlaps(&density), "{value:?} misses {density:?}");
        prop_assert!(value.radius_log2() <= density.log2() - depth);
    }

    #[test]
    fn quadrature_reaches_its_digits(
        (model, dim, w, density) in case(prop_oneof![1u32..13, 1u32..101]), bits in 1u32..120,
    ) {
        let accuracy = Accuracy { bits, radius_log2: -300.0 };
        let value = Transform::new(&profile(&model), dim).at(&w, accuracy, &unlimited()).unwrap();
        prop_assert!(value.overlaps(&density), "{value:?} misses {density:?}");
        prop_assert!(accuracy.is_met(&value));
    }
}

#[test]
fn every_point_of_a_grid_contains_the_closed_form() {
    for (family, dim, count) in [
        (0, 2, 40),
        (1, 1, 7),
        (1, 10, 300),
        (2, 3, 1500),
        (2, 4, 97),
    ] {
        let (model, density) = pair(family, "2", dim, "w");
        let density = crate::formula::Program::new(&expr(&density), &[crate::formula::Symbol::w()]);
        let grid = Frequencies::grid("0.02", "50", count).unwrap();
        let result = run(&model, dim, &grid, &numeric(15));
        assert!(result.reached(), "{model}");
        let balls = grid.balls(400);
        for (index, value) in result.values.iter().enumerate() {
            assert!(
                meets(&value.density, &density.real(&[balls.get(index)])),
                "{model} {value:?}"
            );
        }
    }
}

#[test]
fn zero_frequency_and_high_dimension_count() {
    for (family, dim, w) in [
        (0, 1000, "0"),
        (1, 1000, "1"),
        (1, 999, "1000"),
        (2, 3, "0"),
        (2, 200, "5"),
    ] {
        let (model, density) = pair(family, "1", dim, w);
        let options = SpectrumOptions {
            tolerance: 0.into(),
            ..numeric(12)
        };
        let result = run(&model, dim, &Frequencies::list([w]).unwrap(), &options);
        assert!(result.reached(), "{model} in {dim}");
        assert!(
            meets(
                &result.values[0].density,
                &evaluate(&expr(&density), 500).re()
            ),
            "{model}"
        );
    }
}

#[test]
fn the_two_rules_overlap() {
    for text in [
        "exp(-r^0.25)",
        "exp(-r^1.2)*cos(r/2)",
        "(1-exp(-r))/r*exp(-r)",
        "r^0.3*besselk(0.3, r)",
        "1/(1+r^4)",
        "(1+r^3)^(-1/2)",
        "1/(1+(r-3)^2)",
        "exp(-1000*r)+exp(-r/1000)",
    ] {
        let w = Expr::ratio(7, 2);
        let ray = by_ray(text, 2, &w, -40.0).expect(text);
        let path = Plan::new(&profile(text), 2)
            .at(&w, -40, &unlimited())
            .unwrap();
        assert!(
            ray.overlaps(&path) && ray.radius_log2() < -40.0,
            "{text}: {ray:?} {path:?}"
        );
    }
}

#[test]
fn the_moments_overlap_the_path() {
    for (text, dim) in [
        ("exp(-r^1.5)", 1),
        ("exp(-r^(4/3)-sqrt(r))*cos(3*r)", 2),
        ("spherical(r/sqrt(2))", 4),
        ("if(r < 1, 1-sqrt(r)/2, if(r < pi, 1/r, 0))", 3),
        ("exp(-r^2)/(1/10^6+(r-1)^2)", 2),
    ] {
        let w = Expr::ratio(7, 2);
        let moments = by_moments(text, dim, &w, -80.0).expect(text);
        let path = Plan::new(&profile(text), dim)
            .at(&w, -80, &unlimited())
            .unwrap();
        assert!(
            moments.overlaps(&path) && moments.radius_log2() < -80.0,
            "{text}: {moments:?} {path:?}"
        );
    }
    for text in [
        "pos(1-r)^1.5",
        "1/(1+r^2)^9",
        "exp(-r)*abs(cos(r))",
        "exp(-r)*log(r)",
    ] {
        assert!(
            by_moments(text, 2, &Expr::int(1), -80.0).is_none(),
            "{text}"
        );
    }
}

fn accurate(text: &str, dim: u32, w: &str) -> Ball {
    let accuracy = Accuracy {
        bits: 110,
        radius_log2: f64::NEG_INFINITY,
    };
    Transform::new(&profile(text), dim)
        .at(&expr(w), accuracy, &unlimited())
        .unwrap()
}

/// One model for each rule, none with a closed form.
const MODELS: [&str; 3] = ["exp(-r^1.5)", "(1+sqrt(r))^(-9)", "pos(1-r)^1.5"];

/// f_(d+2) = −f_d′/(2πw), by a central difference that is good to about 18 digits.
#[test]
fn two_more_dimensions_are_a_derivative() {
    for (text, dim) in MODELS.into_iter().zip(1..) {
        let difference = accurate(text, dim, "3-1e-9") - accurate(text, dim, "3+1e-9");
        let ratio = difference * 500_000_000 / (Ball::pi(200) * 6) / accurate(text, dim + 2, "3");
        assert!((ratio - 1).log2() < -55.0, "{text}");
    }
}

#[test]
fn stretching_the_model_compresses_the_density() {
    for text in MODELS {
        let stretched = accurate(
            &text.replace("sqrt(r)", "r^0.5").replace('r', "(r/1000)"),
            2,
            "7/1000",
        );
        let difference = &stretched - accurate(text, 2, "7") * 1_000_000;
        assert!(
            difference.contains_zero() && difference.log2() < stretched.log2() - 100.0,
            "{text}"
        );
    }
}

#[test]
fn the_ray_declines_what_it_cannot_turn() {
    for text in [
        "1/(1/10^6+(r-3)^2)",
        "1+exp(-r)",
        "sin(r)/r",
        "exp(-r)/sqrt(r)",
        "pos(1-r)",
    ] {
        assert!(
            Ray::new(&profile(text), 2, &unlimited()).is_none(),
            "{text}"
        );
    }
}

#[test]
fn threads_do_not_change_the_result() {
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        pool.install(|| {
            run(
                "exp(-r^1.5)",
                2,
                &Frequencies::grid("1e-3", "1e3", 500).unwrap(),
                &numeric(20),
            )
        })
    };
    assert_eq!(on(1), on(3));
}

#[test]
fn conventions_match_their_textbook_pairs() {
    for (convention, model, value) in [
        (Convention::Density, "exp(-r^2/2)", "exp(-2)/(2*pi)^(3/2)"),
        (Convention::Angular, "exp(-r)", "8*pi/25"),
        (Convention::Unitary, "exp(-r^2/2)", "exp(-2)"),
        (Convention::Ordinary, "exp(-pi*r^2)", "exp(-4*pi)"),
    ] {
        for method in [Method::Auto, Method::Numeric] {
            let options = SpectrumOptions {
                convention,
                method,
                ..Default::default()
            };
            let result = run(model, 3, &Frequencies::list(["2"]).unwrap(), &options);
            let truth = evaluate(&expr(value), 200).re();
            assert!(
                result.reached() && meets(&result.values[0].density, &truth),
                "{convention:?}"
            );
            if let Some(text) = result.closed_form {
                assert!(
                    evaluate(&expr(&text.replace('w', "2")), 200)
                        .re()
                        .overlaps(&truth),
                    "{text}"
                );
            }
        }
    }
}

#[test]
fn running_out_of_time_gives_a_wide_enclosure_and_says_so() {
    let options = SpectrumOptions {
        timeout: Some(std::time::Duration::ZERO),
        ..numeric(20)
    };
    let result = run("exp(-r)", 2, &Frequencies::list(["1"]).unwrap(), &options);
    assert!(
        !result.reached() && result.notes[0].contains("ran out"),
        "{result:?}"
    );
    assert!(meets(
        &result.values[0].density,
        &evaluate(&expr("1/(2*pi*2^1.5)"), 64).re()
    ));
}
