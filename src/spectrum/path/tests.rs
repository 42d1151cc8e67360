use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::formula::{Formula, Symbol, evaluate};
use crate::spectrum::Frequencies;
use crate::spectrum::ray::Ray;
use crate::spectrum::work::Deadline;

fn profile(model: &str, dim: u32) -> Profile {
    Profile::new(&Formula::parse(model).unwrap().model(dim).unwrap()).unwrap()
}

fn ample() -> Budget {
    Budget::new(100_000_000, None)
}

fn density(
    model: &str,
    dim: u32,
    w: &str,
    tolerance: i64,
    budget: &Budget,
) -> Result<Ball, Failure> {
    Plan::new(&profile(model, dim), dim).at(&Expr::constant(w).unwrap(), tolerance, budget)
}

/// A textbook transform, as a formula in `w` and `d`.
fn textbook(formula: &str, dim: u32, w: &str) -> Ball {
    let formula = Formula::parse(&formula.replace('w', "r"))
        .unwrap()
        .model(dim)
        .unwrap();
    evaluate(
        &formula.subs(&Symbol::r(), &Expr::constant(w).unwrap()),
        3000,
    )
    .re()
}

#[track_caller]
fn assert_encloses(model: &str, dim: u32, w: &str, formula: &str, bits: i64) {
    let truth = textbook(formula, dim, w);
    assert!(
        truth.accuracy_bits() > bits + 20,
        "{formula} at {w} is {truth:?}"
    );
    let tolerance = truth.log2() as i64 - bits;
    let value =
        density(model, dim, w, tolerance, &ample()).unwrap_or_else(|e| panic!("{model}: {e}"));
    assert!(
        value.overlaps(&truth),
        "{model}, d = {dim}, w = {w}: {value:?} misses {truth:?}"
    );
    assert!(
        value.radius_log2() <= tolerance as f64,
        "{model}, d = {dim}, w = {w}: {value:?} is wide"
    );
}

fn exponential(a: &str) -> String {
    format!("gamma((d+1)/2)*pi^(-(d+1)/2)*({a})*(({a})^2+w^2)^(-(d+1)/2)")
}

fn damped_cosine(a: &str, b: &str) -> String {
    format!(
        "({}+{})/2",
        exponential(&format!("{a}+i*{b}")),
        exponential(&format!("{a}-i*{b}"))
    )
}

/// A model of scale `a` and shape `s`, with its transform at w > 0.
fn pair(family: usize, a: &str, s: &str) -> (String, String) {
    match family {
        0 => (format!("exp(-{a}*r)"), exponential(a)),
        1 => (
            format!("exp(-r/{a})*cos({s}*r)"),
            damped_cosine(&format!("1/{a}"), s),
        ),
        2 => (
            format!("({a}*r)^{s}*besselk({s},{a}*r)"),
            format!("2^({s}-1)*gamma({s}+d/2)*pi^(-d/2)*{a}^(2*{s})*({a}^2+w^2)^(-{s}-d/2)"),
        ),
        3 => (
            format!("pos({a}-r^2)^{s}"),
            format!(
                "(2*pi)^(-d/2)*2^{s}*gamma({s}+1)*(sqrt({a})/w)^(d/2+{s})*besselj(d/2+{s},sqrt({a})*w)"
            ),
        ),
        _ => (
            format!("(r^2+({a}/(100+w0))^2)^(-{s})"),
            format!(
                "2^(1-{s})/(2*pi)^(d/2)/gamma({s})*(w*(100+w0)/{a})^({s}-d/2)*besselk({s}-d/2,w*{a}/(100+w0))"
            ),
        ),
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 80, rng_seed: RngSeed::Fixed(2), failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn random_models_meet_their_transforms(
        family in 0..5usize, a in 1..300, s in 1..40, dim in 1..12u32,
        mantissa in 1..100, exponent in -5..9, bits in 2..90i64,
    ) {
        let w = format!("{mantissa}e{exponent}");
        let (model, formula) = pair(family, &format!("({a}/10)"), &format!("({s}/8)"));
        // The Cauchy family's scale follows w, so that its density is not exponentially small.
        assert_encloses(&model.replace("w0", &w), dim, &w, &formula.replace("w0", &w), bits);
    }

    #[test]
    fn a_starved_budget_still_encloses(
        family in 0..4usize, a in 1..300, s in 1..40, dim in 1..6u32, w in 1..400u32, work in 0..16u32,
    ) {
        let (model, formula) = pair(family, &format!("({a}/10)"), &format!("({s}/8)"));
        let w = w.to_string();
        let value = density(&model, dim, &w, -100, &Budget::new(1u64 << work, None)).unwrap();
        prop_assert!(value.is_finite() && value.overlaps(&textbook(&formula, dim, &w)), "{model}");
    }
}

#[test]
fn extreme_dimensions_frequencies_and_precisions() {
    assert_encloses("exp(-r)", 1000, "0", &exponential("1"), 70);
    assert_encloses("exp(-r^2)", 1000, "3", "(4*pi)^(-d/2)*exp(-w^2/4)", 70);
    assert_encloses("exp(-r)", 100, "1e12", &exponential("1"), 70);
    assert_encloses(
        "(1+r^2)^(-(d+1)/2)",
        300,
        "0",
        "pi^((1-d)/2)/gamma((d+1)/2)/2^d",
        70,
    );
    assert_encloses("exp(-r)", 2, "1000", &exponential("1"), 800);
    assert_encloses(
        "if(r<pi,1,0)",
        2,
        "1e12",
        "(2*w)^(-d/2)*besselj(d/2,pi*w)",
        70,
    );
}

#[test]
fn waves_at_and_near_resonance() {
    for w in ["0", "1e-3", "1", "1.000001"] {
        assert_encloses("exp(-r/1e6)*cos(r)", 3, w, &damped_cosine("1e-6", "1"), 70);
    }
    assert_encloses("cos(r)/(1+r^2)", 1, "1", "(1+exp(-2))/4", 70);
    assert_encloses("sinc(r)", 1, "0.999999999", "1/2", 70);
    assert_encloses("sin(r)/r", 2, "0.5", "1/(2*pi*sqrt(1-w^2))", 70);
    assert_encloses("besselj(0,r)", 1, "0.5", "1/(pi*sqrt(1-w^2))", 70);
    assert_encloses(
        "exp(-(1+i)*r)+exp(-(1-i)*r)",
        2,
        "1",
        &format!("2*{}", damped_cosine("1", "1")),
        70,
    );
}

#[test]
fn poles_and_cuts_beside_the_path_are_passed() {
    // The pole's residue is the whole answer: a path lifted across it would give nearly 0.
    for w in ["1", "1e3", "1e7"] {
        let model = "1/((r-5)^2+1e-12)+1/((r+5)^2+1e-12)";
        assert_encloses(model, 1, w, "1e6*exp(-w/1e6)*cos(5*w)", 70);
        let model = "((r-5)^2+1e-12)^(-1/2)+((r+5)^2+1e-12)^(-1/2)";
        assert_encloses(model, 1, w, "2/pi*besselk(0,w/1e6)*cos(5*w)", 70);
    }
}

#[test]
fn kinks_without_an_exact_place_are_found() {
    // The integral over one period, times a geometric series.
    assert_encloses("exp(-r)*abs(sin(r))", 1, "0", "1/tanh(pi/2)/(2*pi)", 200);
    assert_encloses("if(sin(r)<0,0,exp(-r))", 1, "0", "1/(1+exp(-pi))/pi", 200);
}

#[test]
fn a_periodic_factor_is_split_into_harmonics() {
    // 1/(5 − 4 cos r) = Σ 2^(−|k|) exp(ikr)/3, and 1/(1 + r²) has the density exp(−|w|)/2.
    let model = "1/((5-4*cos(r))*(1+r^2))";
    assert_encloses(model, 1, "0", "(2*e+1)/(2*e-1)/6", 50);
    assert_encloses(model, 1, "1/2", "exp(-1/2)/(1-1/(2*e))/4", 50);
}

#[test]
fn the_two_rules_overlap() {
    for model in [
        "exp(-r^0.7)",
        "(1+r^1.5)^(-0.2)",
        "1/cosh(r)",
        "exp(-r)*log(2+r)",
        "erfc(r)*cos(r)",
    ] {
        for (dim, w) in [(1, "0.3"), (2, "7"), (5, "1000")] {
            let ray = Ray::new(&profile(model, dim), dim, &ample()).expect(model);
            let frequency = Frequencies::list([w]).unwrap();
            let by_ray = ray.value(&frequency, -100.0, Deadline(None)).unwrap();
            let by_path = density(model, dim, w, -140, &ample()).unwrap();
            assert!(
                by_ray.overlaps(&by_path),
                "{model}, d = {dim}: {by_ray:?} and {by_path:?}"
            );
            assert!(
                by_ray.radius_log2() < -90.0 && by_path.radius_log2() <= -140.0,
                "{model}"
            );
        }
    }
}

#[test]
fn a_missing_density_is_told_from_a_missing_bound() {
    for (model, dim, w, cause) in [
        ("1+exp(-r)", 2, "1", "tends to 1"),
        ("r", 2, "1", "unbounded"),
        ("cos(r)", 1, "2", "singular at w = 1"),
        ("sinc(r)", 3, "2", "singular at w = 1"),
        ("sinc(r)", 1, "1", "infinite or jumps at w = 1"),
        ("1/(1+r^2)", 2, "0", "infinite at w = 0"),
        ("exp(-r)/r", 1, "1", "not integrable at r = 0"),
    ] {
        let outcome = density(model, dim, w, -30, &ample());
        assert!(
            matches!(&outcome, Err(Failure::NoDensity(text)) if text.contains(cause)),
            "{model}: {outcome:?}"
        );
    }
    assert!(matches!(
        density("cos(r^2)", 1, "1", -30, &ample()),
        Err(Failure::Unbounded(_))
    ));
}
