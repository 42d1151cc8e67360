//! The numeric transform against reference values, closed forms and identities.

use std::ops::Range;

use bochner::{Enclosure, Formula, Frequencies, Method, SpectrumOptions, spectrum};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rug::Float;
use rug::float::Constant;
use rug::ops::Pow;

const PREC: u32 = 400;

fn densities(
    model: &str,
    dim: u32,
    at: &Frequencies,
    method: Method,
    digits: u32,
) -> Vec<Enclosure> {
    let mut options = SpectrumOptions::default();
    (options.method, options.digits, options.timeout) = (method, digits, None);
    let result = spectrum(&Formula::parse(model).unwrap(), dim, at, &options)
        .unwrap_or_else(|error| panic!("{model} in d = {dim}: {error}"));
    assert!(result.reached(), "{model} in d = {dim}: {:?}", result.notes);
    result
        .values
        .into_iter()
        .map(|value| value.density)
        .collect()
}

fn numeric(model: &str, dim: u32, w: &str, digits: u32) -> Enclosure {
    densities(
        model,
        dim,
        &Frequencies::list([w]).unwrap(),
        Method::Numeric,
        digits,
    )
    .remove(0)
}

fn middle(value: &Enclosure) -> Float {
    Float::with_val(PREC, value.lo() + value.hi()) / 2
}

fn overlap(a: &Enclosure, b: &Enclosure) -> bool {
    a.lo() <= b.hi() && b.lo() <= a.hi()
}

fn agree(a: &Float, b: &Float, relative: f64) -> bool {
    (Float::with_val(PREC, a / b) - 1u32).abs() < relative
}

#[test]
fn reference_values_are_enclosed() {
    let mut table = csv::ReaderBuilder::new()
        .delimiter(b';')
        .comment(Some(b'#'))
        .from_reader(include_str!("../../golden/densities.csv").as_bytes());
    let rows: Vec<(String, u32, String, String, String)> =
        table.deserialize().map(Result::unwrap).collect();
    assert!(rows.len() > 10);
    for (model, dim, w, reference, _) in rows {
        let reference = Float::with_val(PREC, Float::parse(reference).unwrap());
        let slack = reference.clone().abs() * 1e-29;
        for digits in [3, 25] {
            let value = numeric(&model, dim, &w, digits);
            let (below, above) = (reference.clone() - &slack, reference.clone() + &slack);
            assert!(
                *value.lo() <= above && below <= *value.hi(),
                "{model}: {value} misses {reference}"
            );
            assert!(
                agree(value.lo(), value.hi(), 10f64.powi(1 - digits as i32)),
                "{model}: {value}"
            );
        }
    }
}

/// A term that has a closed-form density in odd dimensions.
fn term(families: Range<u32>) -> impl Strategy<Value = String> {
    (families, -9..10, 1..60, 1..20).prop_map(|(family, weight, scale, shape)| {
        let x = format!("({scale}*r/10)");
        let model = match family {
            0 => format!("exp(-{x}^2)"),
            1 => format!("(1+{shape}*{x})*exp(-{x})"),
            2 => format!("(1+{x}^2)^(-{shape}/4)"),
            3 => format!("matern({x}, {shape}/4)"),
            4 => format!("exp(-{x})*cos({shape}*r)"),
            5 => format!("(1-{x}^2)*exp(-{x}^2)"),
            _ => format!("spherical({x})"),
        };
        format!("({weight}.5)*{model}")
    })
}

/// Models with no closed form, as formulas in `X`.
fn shape() -> impl Strategy<Value = &'static str> {
    prop::sample::select(
        &[
            "exp(-X^0.6)",
            "(1+X^1.5)^(-0.3)",
            "pos(1-X)^2.5",
            "if(X<2, 1-X/3, 0)",
            "exp(-X^1.2)*cos(3*X)",
            "1/(1+(X-2)^2*1000)",
            "erfc(X)",
        ][..],
    )
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 24, rng_seed: RngSeed::Fixed(5), failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn quadrature_meets_the_closed_form(
        (first, second) in prop_oneof![4 => (term(0..6), term(0..6)), 1 => (term(6..7), term(6..7))],
        half in 0..4u32, digits in 1..25u32,
    ) {
        let (model, dim) = (format!("{first}+{second}"), 2 * half + 1);
        let grid = Frequencies::grid("0.02", "5", 4).unwrap();
        let closed = densities(&model, dim, &grid, Method::Closed, 40);
        for (value, truth) in densities(&model, dim, &grid, Method::Numeric, digits).iter().zip(&closed) {
            prop_assert!(overlap(value, truth), "{model} in d = {dim}: {value} misses {truth}");
        }
    }

    /// f_(d+2)(w) = −f_d′(w)/(2πw). The central difference errs by about 1e-24.
    #[test]
    fn two_more_dimensions_are_a_derivative(shape in shape(), dim in 1..7u32, w in 1..50u32) {
        let model = shape.replace('X', "r");
        let at = |step: &str| middle(&numeric(&model, dim, &format!("{w}{step}"), 32));
        let fall = (at("-1e-12") - at("+1e-12")) * 10u64.pow(12) / 2u32;
        let expected = fall / Float::with_val(PREC, Constant::Pi) / (2 * w);
        prop_assert!(agree(&middle(&numeric(&model, dim + 2, &w.to_string(), 20)), &expected, 1e-16));
    }

    /// C(r/s) has the density s^d·f(s·w).
    #[test]
    fn rescaling_the_model_rescales_the_density(
        shape in shape(), dim in 1..7u32, w in 1..500u32, exponent in -12..13i32,
    ) {
        let scale = format!("(3^({exponent}))");
        let scaled = numeric(&shape.replace('X', &format!("(r/{scale})")), dim, &format!("{w}/{scale}"), 20);
        let plain = numeric(&shape.replace('X', "r"), dim, &w.to_string(), 20);
        let factor = Float::with_val(PREC, 3).pow(exponent * dim as i32);
        prop_assert!(agree(&middle(&scaled), &(middle(&plain) * factor), 1e-18));
    }
}
