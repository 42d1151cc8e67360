//! Seeded searches for a wrong answer. `docs/testing.md` says how to run and to extend them.

mod certificates;
mod claims;
mod disguise;
mod models;
mod mutation;
mod rewrites;
mod trial;

use trial::Hunt;

/// One test for each kind of trial: how many `cargo test` runs, and its share of a million.
macro_rules! hunts {
    ($($module:ident::$name:ident: $quick:literal, $share:literal;)*) => {
        const _: () = assert!(0 $(+ $share)* == trial::MILLION);
        $(
            #[test]
            fn $name() {
                let (name, trial) = (stringify!($name), $module::$name);
                Hunt { name, quick: $quick, share: $share, trial }.run();
            }
        )*
    };
}

hunts! {
    models::disguised_models: 60, 3_000;
    models::spoiled_models: 40, 2_000;
    models::renamed_parameters: 40, 5_000;
    claims::disguised_claims: 40, 10_000;
    rewrites::rewritten_formulas: 3_000, 500_000;
    certificates::mutated_certificates: 200, 100_000;
    certificates::grafted_certificates: 200, 30_000;
    certificates::forged_verdicts: 200, 50_000;
    certificates::forged_claims: 200, 300_000;
}
