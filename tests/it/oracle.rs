//! The oracle as a dependent's tests use it. The closures are textbook forms, written out in `f64`.

use std::f64::consts::{PI, TAU};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

use bochner::{Convention, Oracle};

use crate::support::{seeded, snapshot};

#[path = "../../examples/matern_covariance.rs"]
mod matern_covariance;
#[path = "../../examples/matern_density.rs"]
mod matern_density;

type Function = fn(f64) -> f64;
type Assertion = fn(&Oracle, Function);

const COVARIANCE: Assertion = Oracle::assert_covariance;
const VARIOGRAM: Assertion = Oracle::assert_variogram;
const DENSITY: Assertion = Oracle::assert_density;

#[track_caller]
fn message(assertion: impl FnOnce()) -> String {
    let panic = catch_unwind(AssertUnwindSafe(assertion)).expect_err("the assertion passed");
    *panic.downcast::<String>().unwrap()
}

/// The assertion must fail, with a message that begins with `outcome` and has `words`.
#[track_caller]
fn fails(outcome: &str, words: &str, assertion: impl FnOnce()) {
    let found = message(assertion);
    assert!(
        found.starts_with(outcome) && found.contains(words),
        "{found}"
    );
}

fn spherical(h: f64) -> f64 {
    f64::from(h < 1.0) * (1.0 - 1.5 * h + 0.5 * h * h * h)
}

fn matern32(s: f64) -> f64 {
    (1.0 + s) * (-s).exp()
}

/// The density of exp(−r) in R³.
fn exponential3(w: f64) -> f64 {
    (PI * (1.0 + w * w)).powi(-2)
}

#[test]
fn the_examples_catch_their_mistakes() {
    matern_covariance::main();
    matern_density::main();
}

#[test]
fn honest_code_passes_near_zeros_edges_and_underflow() {
    let cases: [(&str, u32, Assertion, Function); 14] = [
        ("exp(-r^2)", 2, COVARIANCE, |r| (-r * r).exp()),
        ("1e-20*exp(-r/1e6)", 2, COVARIANCE, |r| {
            1e-20 * (-r / 1e6).exp()
        }),
        ("spherical(r/0.3)", 3, COVARIANCE, |r| spherical(r / 0.3)),
        ("cos(2*pi*r/0.7)", 1, COVARIANCE, |r| (TAU * r / 0.7).cos()),
        ("sin(r)/r", 3, COVARIANCE, |r| {
            if r == 0.0 { 1.0 } else { r.sin() / r }
        }),
        ("0.1*nugget(r) + exp(-r)", 1, COVARIANCE, |r| {
            0.1 * f64::from(r == 0.0) + (-r).exp()
        }),
        ("exp(-abs(t))*cos(t)", 1, COVARIANCE, |t| {
            (-t.abs()).exp() * t.cos()
        }),
        ("exp(-r)", 1, COVARIANCE, |r| 1.0 - (1.0 - (-r).exp())),
        ("3*exp(-r^2)", 1, VARIOGRAM, |r| {
            3.0 * (1.0 - (-r * r).exp())
        }),
        ("exp(-r)", 3, DENSITY, exponential3),
        ("exp(-r^2)", 2, DENSITY, |w| {
            (-w * w / 4.0).exp() / (4.0 * PI)
        }),
        ("1/(1 + r^2)", 1, DENSITY, |w| (-w).exp() / 2.0),
        ("(1 + r^2)^(-1/2)", 2, DENSITY, |w| (-w).exp() / (TAU * w)),
        ("pos(1 - r)", 1, DENSITY, |w| {
            if w == 0.0 {
                1.0 / TAU
            } else {
                (1.0 - w.cos()) / (PI * w * w)
            }
        }),
    ];
    for (model, dim, assertion, function) in cases {
        assertion(&Oracle::new(model, dim), function);
    }
    let far = Oracle::new("exp(-r^2)", 1).at([0.5, 26.9, 27.2, 1e3, 1e300]);
    far.atol(0.0).assert_covariance(|r| (-r * r).exp());
    let zeros = Oracle::new("cos(2*pi*r)", 1).at([0.0, 0.25, 1000.25]);
    zeros.assert_covariance(|r| (TAU * r).cos());
    let variogram = Oracle::new("0.5 + 1 - exp(-r)", 2).into_variogram();
    variogram.assert_variogram(|r| f64::from(r > 0.0) * (1.5 - (-r).exp()));
    variogram.assert_covariance(|r| if r > 0.0 { (-r).exp() } else { 1.5 });
}

#[test]
fn default_points_follow_the_models_scale() {
    seeded(6, (-9i32..9, 1.0..9.0f64), |(power, digits)| {
        let range = digits * 10f64.powi(power);
        let oracle = Oracle::new("spherical(r/a)", 3).set("a", range);
        oracle.assert_covariance(|r| spherical(r / range));
        let cut_early = |r: f64| f64::from(r < 0.99 * range) * spherical(r / range);
        fails("mismatch", "too low", || {
            oracle.assert_covariance(cut_early)
        });
    });
}

#[test]
fn a_wrong_tail_is_caught_above_the_floor_and_below_it_on_request() {
    let cut = |end: f64| move |r: f64| f64::from(r < end) * (-r).exp();
    let oracle = Oracle::new("exp(-r)", 1);
    fails("mismatch", "too low", || {
        oracle.assert_covariance(cut(15.0))
    });
    oracle.assert_covariance(cut(50.0));
    let strict = oracle.clone().atol(0.0);
    fails("mismatch", "too low", || {
        strict.assert_covariance(cut(50.0))
    });
    // Points under the floor alone show nothing.
    let blind = oracle.at([60.0, 70.0]);
    fails("undecided", "nothing was tested", || {
        blind.assert_covariance(cut(50.0))
    });
}

#[test]
fn an_argument_is_the_binary_number_and_the_tolerance_is_sharp() {
    let step = Oracle::new("if(r <= 1/10, 1, 2)", 1).at([0.1]).atol(0.0);
    step.assert_covariance(|_| 2.0);
    let line = Oracle::new("1 - r", 1).at([0.5]).rtol(0.25).atol(0.0);
    line.assert_covariance(|_| 0.625f64.next_down());
    fails("mismatch", "r = 0.5", || {
        line.assert_covariance(|_| 0.625f64.next_up())
    });
    // The default floor does not hide what a small rtol asks for.
    let fine = Oracle::new("exp(-r)", 1).rtol(1e-15);
    fine.assert_covariance(|r| (-r).exp());
    fails("mismatch", "", || {
        fine.assert_covariance(|r| (-r).exp() + 1e-14)
    });
}

#[test]
fn what_is_no_number_is_a_mismatch_and_what_is_unknown_is_undecided() {
    let wave = Oracle::new("sin(r)/r", 3);
    fails("mismatch", "; 1 wrong\n  worst     r = 0\n", || {
        wave.assert_covariance(|r| r.sin() / r)
    });
    fails("mismatch", "not finite", || {
        wave.assert_covariance(|_| f64::INFINITY)
    });

    let slow = Oracle::new("exp(-r^1.5)", 2).at([1.0]);
    let density = |_| 0.0631845575894479;
    slow.assert_density(density);
    let late = slow.timeout(Duration::ZERO);
    fails("undecided", "the time ran out", || {
        late.assert_density(density)
    });
    let pole = Oracle::new("(1 + r^2)^(-1/2)", 2).at([0.0, 1.0]);
    fails("undecided", "; 1 undecided", || {
        pole.assert_density(|w| (-w).exp() / (TAU * w))
    });
}

#[test]
fn each_convention_passes_as_itself_and_is_named_by_the_others() {
    let densities: [(Convention, &str, Function); 4] = [
        (Convention::Density, "`density`", |w| {
            1.0 / (PI * (1.0 + w * w))
        }),
        (Convention::Angular, "`angular`", |w| 2.0 / (1.0 + w * w)),
        (Convention::Unitary, "`unitary`", |w| {
            (2.0 / PI).sqrt() / (1.0 + w * w)
        }),
        (Convention::Ordinary, "`ordinary`", |f| {
            2.0 / (1.0 + (TAU * f).powi(2))
        }),
    ];
    for (stated, ..) in densities {
        for (used, name, density) in densities {
            let oracle = Oracle::new("exp(-r)", 1).convention(stated);
            let cause = format!("The values are the density in the convention {name}");
            match stated == used {
                true => oracle.assert_density(density),
                false => fails("mismatch", &cause, || oracle.assert_density(density)),
            }
        }
    }
}

#[test]
fn causes_are_named() {
    let cases: [(&str, u32, Assertion, Function, &str); 27] = [
        (
            "exp(-r)",
            1,
            DENSITY,
            |f| 4.0 / (1.0 + (TAU * f).powi(2)),
            "unit length, times 2. A one-sided",
        ),
        (
            "3*exp(-r)",
            3,
            DENSITY,
            |w| 4.0 * PI * w * w * exponential3(w),
            "radius w, times 1/3",
        ),
        ("exp(-r)", 1, COVARIANCE, |_| 0.0, "Every value is 0"),
        (
            "exp(-r)",
            1,
            DENSITY,
            |w| 2.0 / (PI * (1.0 + w * w)),
            "one-sided",
        ),
        ("2.7*exp(-r)", 3, DENSITY, exponential3, "1/C(0)"),
        (
            "exp(-r)",
            3,
            DENSITY,
            |w| exponential3(w) / PI.sqrt(),
            "times 1/√π",
        ),
        ("exp(-r)", 3, DENSITY, |w| exponential3(w) * TAU, "times 2π"),
        (
            "exp(-r)",
            1,
            COVARIANCE,
            |r| 1.2345671 * (-r).exp(),
            "times 1.2345671.",
        ),
        ("exp(-r)", 2, DENSITY, exponential3, "R^3, not R^2"),
        ("exp(-r)", 3, DENSITY, |w| 2.0 / (1.0 + w * w), "`angular`"),
        (
            "exp(-r)",
            3,
            DENSITY,
            |w| 4.0 * PI * w * w * exponential3(w),
            "|w|",
        ),
        (
            "exp(-r)",
            3,
            DENSITY,
            |w| exponential3(w / 3.0) / 27.0,
            "by 3.",
        ),
        ("exp(-r)", 3, DENSITY, |f| exponential3(TAU * f), "cycles"),
        (
            "matern(r, 1.5)",
            2,
            COVARIANCE,
            |r| matern32(3f64.sqrt() * r),
            "√(2ν) for ν = 1.5",
        ),
        ("exp(-r^2)", 2, COVARIANCE, |r| (-r * r / 2.0).exp(), "1/√2"),
        (
            "exp(-r/874)",
            2,
            COVARIANCE,
            |r| (-r / 301.7).exp(),
            "2.8969",
        ),
        (
            "exp(-r)*cos(5*r)",
            1,
            COVARIANCE,
            |r| 3.0 * (-2.0 * r).exp() * (10.0 * r).cos(),
            "factor 3",
        ),
        (
            "matern(r, 1.5)",
            2,
            COVARIANCE,
            |r| matern32(r * r),
            "at r²",
        ),
        (
            "matern(r/2, 1.5)",
            2,
            COVARIANCE,
            |r| matern32(r * r / 4.0),
            "1/2·r²",
        ),
        (
            "spherical(r)",
            3,
            COVARIANCE,
            |r| 1.0 - spherical(r),
            "the variogram",
        ),
        ("spherical(r)", 3, VARIOGRAM, spherical, "the covariance"),
        (
            "0.25*nugget(r) + exp(-r)",
            1,
            COVARIANCE,
            |r| (-r).exp(),
            "0.25 is missing",
        ),
        (
            "exp(-r)",
            1,
            COVARIANCE,
            |r| (-r).exp() + 1e-6 * f64::from(r == 0.0),
            "1e-6 is added",
        ),
        (
            "0.25*nugget(r) + exp(-r)",
            1,
            VARIOGRAM,
            |r| 1.0 - (-r).exp(),
            "missing",
        ),
        (
            "exp(-r)",
            1,
            COVARIANCE,
            |r| (-r).exp() + 0.5,
            "high by 0.5",
        ),
        (
            "matern(r, 1.5)",
            1,
            COVARIANCE,
            |r| (1.0 - r) * (-r).exp(),
            "other sign",
        ),
        (
            "exp(-r)",
            1,
            COVARIANCE,
            |r| (-r as f32).exp().into(),
            "f32",
        ),
    ];
    let misses = cases.map(|(model, dim, assertion, function, words)| {
        let found = message(|| assertion(&Oracle::new(model, dim), function));
        let cause = found.lines().find(|line| line.starts_with("  cause"));
        match cause.is_some_and(|line| line.contains(words)) {
            true => String::new(),
            false => format!("expected {words}: {found}\n"),
        }
    });
    assert!(misses.concat().is_empty(), "{}", misses.concat());
}

#[test]
fn no_cause_is_named_from_few_points_or_against_one() {
    let oracle = Oracle::new("exp(-r)", 1);
    let twice = |r: f64| 2.0 * (-r).exp();
    for (points, cause) in [([0.0, 1.0, 1.0], "Too few"), ([0.0, 1.0, 2.0], "times 2.")] {
        fails("mismatch", cause, || {
            oracle.clone().at(points).assert_covariance(twice)
        });
    }
    let many = oracle.at((0..300).map(|k| f64::from(k) / 64.0));
    let all_but_one = |r: f64| twice(r) * if r == 1.5 { 1.000001 } else { 1.0 };
    fails("mismatch", "No common mistake", || {
        many.assert_covariance(all_but_one)
    });
}

#[test]
fn failures_say_what_is_wrong() {
    let exponential = || Oracle::new("exp(-r)", 1);
    let messages = [
        message(|| Oracle::new("spherical(r)", 4).assert_valid()),
        message(|| Oracle::new("spherical(r)", 3).assert_invalid()),
        message(|| Oracle::new("exp(-r/a)", 3).assert_valid()),
        message(|| {
            Oracle::new("1 - r", 1)
                .at([0.0, 0.25, 0.5, 0.75])
                .assert_covariance(|r| 2.0 - 2.0 * r)
        }),
        message(|| Oracle::new("1/(1 + r)", 1).assert_covariance(|r| 1.0 / (1.0 + r.min(30.0)))),
        message(|| Oracle::new("exp(-r - abs(t))", 1).assert_covariance(f64::exp)),
        message(|| Oracle::new("1 - exp(-r)", 1).assert_variogram(f64::exp)),
        message(|| exponential().at([]).assert_covariance(f64::exp)),
        message(|| exponential().at([f64::NAN]).assert_covariance(f64::exp)),
        message(|| exponential().rtol(f64::NAN).assert_covariance(f64::exp)),
        message(|| {
            exponential()
                .atol(f64::INFINITY)
                .assert_covariance(f64::exp)
        }),
    ];
    snapshot("oracle-failures", &messages.join("\n\n"));

    let late = Oracle::new("exp(-r^1.5) - 0.3*exp(-r^2)", 2).timeout(Duration::ZERO);
    assert!(message(|| late.assert_valid()).contains("undecided"));
    assert!(message(|| late.assert_invalid()).contains("undecided"));
}

#[test]
fn a_model_of_another_package_has_its_own_scale() {
    let oracle = Oracle::new("gs.Gaussian(len_scale=2)", 2);
    oracle.assert_covariance(|r| (-PI / 16.0 * r * r).exp());
    fails("mismatch", "\n  read as ", || {
        oracle.assert_covariance(|r| (-r * r / 4.0).exp())
    });
}

#[test]
fn a_small_stack_is_enough() {
    let deep = (0..60).fold("r".to_string(), |inner, _| format!("log(1 + {inner})"));
    let model = format!("exp(-{deep})");
    let work = move || {
        let nested = |r: f64| (-(0..60).fold(r, |inner, _| inner.ln_1p())).exp();
        let oracle = Oracle::new(&model, 1).at([0.0, 0.5, 3.0]);
        oracle.assert_covariance(nested);
        Oracle::new("exp(-r^1.5) - 0.3*exp(-r^2)", 2).assert_valid();
    };
    let thread = std::thread::Builder::new().stack_size(256 << 10);
    thread.spawn(work).unwrap().join().unwrap();
}
