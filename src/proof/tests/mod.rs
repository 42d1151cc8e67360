//! For each rule, a proof that is accepted and near misses that are rejected for the right reason.

mod covering;
mod interval;
mod monotone;
mod sign;
mod spectral;
mod validity;

use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::checker::Checked;
use super::{Checker, Dim};
use crate::budget::Budget;
use crate::formula::Profile;
use crate::formula::tests::expr;

/// Zero, in a form that only the exact zero test sees through.
const HIDDEN_ZERO: &str = "(sqrt(2)+sqrt(3)-sqrt(5+2*sqrt(6)))";

pub(super) fn run<P: DeserializeOwned>(
    proof: &Value,
    check: impl FnOnce(&mut Checker, &P) -> Checked,
) -> Checked {
    let proof = serde_json::from_value(proof.clone()).unwrap();
    check(&mut Checker::new(&Budget::new(u64::MAX, None)), &proof)
}

fn valid(model: &str, dim: u32, proof: &Value) -> Checked {
    let profile = Profile::new(&expr(model)).unwrap();
    run(proof, |checker, proof| {
        checker.model(&profile, Dim::Of(dim), proof).map(drop)
    })
}

#[track_caller]
pub(super) fn rejected(outcome: Checked, reason: &str) {
    let given = outcome.expect_err("it was accepted").to_string();
    assert!(given.contains(reason), "rejected because {given}");
}

pub(super) fn rule(name: &str) -> Value {
    json!({"rule": name})
}

pub(super) fn part(formula: &str, proof: &Value) -> Value {
    json!({"formula": formula, "proof": proof})
}

/// Proves a Gaussian or an exponential valid.
pub(super) fn by_density() -> Value {
    json!({"rule": "density", "sign": rule("structure")})
}

pub(super) fn family(name: &str, parameter: &str) -> Value {
    json!({"rule": "family", "family": {name: parameter}, "scale": "1"})
}
