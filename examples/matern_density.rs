//! Catches a wrong constant in the spectral density of the Matérn 5/2 model on the line.
//!
//! Run it with `cargo run --example matern_density`.

use std::panic::catch_unwind;

use bochner::{Convention, Oracle};

/// ∫ C(x) exp(−iwx) dx for the length scale `l`, if `constant` is 16/3.
fn density(w: f64, l: f64, constant: f64) -> f64 {
    let rate = 5f64.sqrt() / l;
    constant * rate.powi(5) / (rate * rate + w * w).powi(3)
}

pub(crate) fn main() {
    let oracle = Oracle::new("matern(sqrt(5)*r/l, 2.5)", 1)
        .set("l", 0.8)
        .convention(Convention::Angular);

    oracle.assert_density(|w| density(w, 0.8, 16.0 / 3.0));

    // This assertion fails and prints why. In a test it would stand without `catch_unwind`.
    let wrong = |w| density(w, 0.8, 3.0 / 2.0);
    let failure = catch_unwind(|| oracle.assert_density(wrong)).unwrap_err();
    let message = failure.downcast::<String>().unwrap();
    assert!(message.contains("times 9/32"));
    println!("The wrong constant was caught.");
}
