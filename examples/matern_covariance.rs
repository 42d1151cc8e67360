//! Catches a Matérn 5/2 covariance that lacks its quadratic term, which no check of validity can.
//!
//! Run it with `cargo run --example matern_covariance`.

use std::panic::catch_unwind;

use bochner::Oracle;

fn right(r: f64) -> f64 {
    let s = 5f64.sqrt() * r;
    (1.0 + s + s * s / 3.0) * (-s).exp()
}

fn wrong(r: f64) -> f64 {
    let s = 5f64.sqrt() * r;
    (1.0 + s) * (-s).exp()
}

pub(crate) fn main() {
    // The wrong formula is a covariance too.
    Oracle::new("(1 + sqrt(5)*r)*exp(-sqrt(5)*r)", 3).assert_valid();

    let oracle = Oracle::new("matern(sqrt(5)*r, 2.5)", 3);
    oracle.assert_covariance(right);

    // This assertion fails and prints why. In a test it would stand without `catch_unwind`.
    let failure = catch_unwind(|| oracle.assert_covariance(wrong)).unwrap_err();
    let message = failure.downcast::<String>().unwrap();
    assert!(message.contains("is left out"));
    println!("The missing term was caught.");
}
