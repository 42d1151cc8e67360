//! Seeded mutations of formulas and certificates, none of which may panic, abort or hang.

use std::time::Duration;

use bochner::{Certificate, Formula, Options, check, recheck};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use serde_json::{Value, json};

use crate::support::seeded;

/// Models whose certificates use many rules, and whether each is valid.
const SEEDS: [(&str, u32, bool); 10] = [
    ("9*exp(-3*r)-exp(-r)", 2, true),
    ("exp(-r)-0.5*exp(-r^2)", 1, true),
    ("matern(r/2,1.2)*gencauchy(r,0.5,2)+nugget(r)", 3, true),
    ("if(r<1,1-1.5*r+0.5*r^3,0)", 3, true),
    ("exp(-r^1.5)-0.3*exp(-r^2)", 2, true),
    ("pos(1-r)^4*(1+4*r)", 3, true),
    ("exp(-2*sin(pi*r)^2)", 1, true),
    ("besselj(0,r)", 3, false),
    ("exp(-r^2.01)", 1, false),
    ("exp(-r)-1e-9", 2, false),
];

const FRAGMENTS: [&str; 30] = [
    "(",
    ")",
    ",",
    "^",
    "-",
    "/",
    "*r",
    "^r",
    "0",
    "9",
    ".",
    "e9",
    "e-9",
    "^99",
    "*i",
    "*d",
    "<",
    "=",
    "é",
    "\0",
    "/0",
    "+1",
    "+log(r)",
    "*gamma(r)",
    "+tan(r)",
    "*sqrt(r)",
    "^10^10",
    "/(r-1)",
    "*abs(r-2)",
    "+diff(r^r,r,3)",
];

fn options() -> Options {
    Options::default().timeout(Duration::from_millis(40))
}

/// Insertions of a fragment, each in place of so many characters.
fn edits() -> impl Strategy<Value = Vec<(Index, usize, &'static str)>> {
    proptest::collection::vec((any::<Index>(), 0..2usize, select(&FRAGMENTS[..])), 1..3)
}

fn edited(text: &str, edits: &[(Index, usize, &str)]) -> String {
    let mut characters: Vec<char> = text.chars().collect();
    for (place, removed, fragment) in edits {
        let from = place.index(characters.len() + 1);
        characters.splice(
            from..(from + removed).min(characters.len()),
            fragment.chars(),
        );
    }
    characters.into_iter().collect()
}

fn cases(usual: u32) -> u32 {
    usual * std::env::var("BOCHNER_FUZZ").map_or(1, |factor| factor.parse().unwrap())
}

#[test]
fn mutated_formulas_get_a_verdict_or_an_error() {
    seeded(
        cases(400),
        (select(&SEEDS[..]), edits()),
        |((text, dim, _), edits)| {
            let text = edited(text, &edits);
            println!("{text}");
            match Formula::parse(&text).and_then(|formula| check(&formula, dim, &options())) {
                Ok(verdict) => assert!(!verdict.reason().is_empty()),
                Err(error) => assert!(!error.message().is_empty()),
            }
        },
    );
}

/// The JSON pointers of all values in a tree.
fn pointers(value: &Value, here: String) -> Vec<String> {
    let children: Vec<_> = match value {
        Value::Array(items) => items
            .iter()
            .enumerate()
            .map(|(k, item)| (k.to_string(), item))
            .collect(),
        Value::Object(fields) => fields
            .iter()
            .map(|(key, item)| (key.clone(), item))
            .collect(),
        _ => Vec::new(),
    };
    let below = children
        .into_iter()
        .flat_map(|(key, item)| pointers(item, format!("{here}/{key}")));
    below.chain([here.clone()]).collect()
}

#[test]
fn mutated_proofs_never_prove_the_opposite() {
    let certificates = SEEDS.map(|(text, dim, valid)| {
        let verdict = check(&Formula::parse(text).unwrap(), dim, &Options::default()).unwrap();
        assert_eq!(verdict.is_valid(), valid, "{text}");
        serde_json::to_value(verdict.proof().unwrap().certificate()).unwrap()
    });
    let numbers = [
        0,
        1,
        -1,
        3,
        1_001,
        1 << 20,
        i32::MAX.into(),
        i32::MIN.into(),
        u32::MAX.into(),
        i64::MAX,
    ];
    let texts = ["0", "-1", "r", "1e99999", "1e-99999", "1/r", "i", "1/0", ""];
    let places = any::<[Index; 4]>();
    seeded(
        cases(1_000),
        (0..SEEDS.len(), 0..4, places, edits()),
        |(seed, kind, [place, donor, part, pick], edits)| {
            let mut certificate = certificates[seed].clone();
            let pointer = place
                .get(&pointers(&certificate["proof"], "/proof".into()))
                .clone();
            let donor = donor.get(&certificates);
            let target = certificate.pointer_mut(&pointer).unwrap();
            *target = match (kind, &*target) {
                (0, Value::String(text)) => json!(edited(text, &edits)),
                (1 | 2, Value::String(_)) => json!(pick.get(&texts)),
                (0..3, Value::Number(_)) => json!(pick.get(&numbers)),
                _ => donor
                    .pointer(
                        part.get(&pointers(&donor["proof"], "/proof".into()))
                            .as_str(),
                    )
                    .unwrap()
                    .clone(),
            };
            println!("{certificate}");
            for claimed in ["valid", "invalid"] {
                certificate["statement"]["verdict"] = json!(claimed);
                let read = Certificate::from_json(&certificate.to_string());
                if let Ok(Ok(proof)) = read.map(|certificate| recheck(&certificate, &options())) {
                    assert_eq!(proof.proves_valid(), SEEDS[seed].2);
                }
            }
            let garbled = Certificate::from_json(&edited(&certificate.to_string(), &edits));
            assert!(
                garbled
                    .err()
                    .iter()
                    .all(|error| !error.message().is_empty())
            );
        },
    );
}

#[test]
fn deep_nesting_is_refused() {
    let deep = "(".repeat(30_000) + "r" + &")".repeat(30_000);
    assert!(Formula::parse(&deep).unwrap_err().message().contains("200"));
    let proof =
        r#"{"rule":"dimension","dim":2,"proof":"#.repeat(30_000) + "0" + &"}".repeat(30_000);
    let error = Certificate::from_json(&format!(r#"{{"schema":1,"proof":{proof}}}"#)).unwrap_err();
    assert!(error.message().contains("recursion limit"), "{error}");
}
