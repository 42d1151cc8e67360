//! The stored certificates, and changes to the argument of one.

use std::fs;
use std::path::Path;
use std::sync::LazyLock;

use serde_json::{Value, json};

use super::disguise::NAMES;
use super::trial::Trial;

/// Longer certificates take too long to replay many times.
const MOST_BYTES: usize = 2_500;

/// Each certificate of `golden/released`, with what it shows.
pub(super) static RELEASED: LazyLock<Vec<(&str, Value)>> = LazyLock::new(|| {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("golden/released");
    let mut all = Vec::new();
    for shown in ["valid", "invalid", "proved", "refuted", "vacuous"] {
        let entries = fs::read_dir(root.join(shown)).unwrap();
        let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
        paths.sort();
        let read = |path| serde_json::from_slice::<Value>(&fs::read(path).unwrap()).unwrap();
        let is_short = |own: &Value| own.to_string().len() <= MOST_BYTES;
        let short = paths.iter().map(read).filter(is_short);
        all.extend(short.map(|certificate| (shown, certificate)));
    }
    all
});

/// The certificates of `golden/rejected/forged.json`, none of whose statements is true.
pub(super) static FORGED: LazyLock<Vec<Value>> = LazyLock::new(|| {
    let text = include_str!("../../golden/rejected/forged.json");
    let all: Vec<Value> = serde_json::from_str(text).unwrap();
    all.iter().map(|own| own["certificate"].clone()).collect()
});

/// Every part of every stored argument, with its key.
static PARTS: LazyLock<Vec<(String, &Value)>> = LazyLock::new(|| {
    let all = RELEASED.iter().map(|(_, own)| own).chain(&*FORGED);
    let parts = |certificate: &'static Value| {
        let places = places(certificate).into_iter();
        places.map(|place| (key(&place).into(), certificate.pointer(&place).unwrap()))
    };
    all.flat_map(parts).collect()
});

/// What may stand for an expression `$E`: the same, undefined, complex, or wrong at one point.
const EXPRESSIONS: [&str; 24] = [
    "$E + $0",
    "$E*$1",
    "$E + 0*$U",
    "$E + $0*$U",
    "$E + $U",
    "$E*$U",
    "$E*$0",
    "$E/$0",
    "$E*Z^2/Z^2",
    "$E*(Z + $0)/(Z - $0)",
    "$E + Z*log(r)",
    "$E + i*$0",
    "$E*i",
    "sqrt($E)^2",
    "sqrt($E^2)",
    "abs($E)",
    "-$E",
    "$E + nugget(r - 1)",
    "$E - nugget(r)",
    "$U",
    "$0",
    "0",
    "1",
    "-1",
];

/// The pointer to a certificate's argument.
pub(super) fn argument(certificate: &Value) -> &'static str {
    match certificate.get("claim") {
        Some(_) => "/argument",
        None => "/proof",
    }
}

/// The pointers to all parts of the argument, but for the names of rules.
fn places(certificate: &Value) -> Vec<String> {
    let (mut found, mut next) = (vec![argument(certificate).to_string()], 0);
    while let Some(here) = found.get(next).cloned() {
        let keys: Vec<String> = match certificate.pointer(&here).unwrap() {
            // Of a long list of numbers, a few stand for all.
            Value::Array(items) => (0..items.len().min(6)).map(|k| k.to_string()).collect(),
            Value::Object(fields) => fields.keys().cloned().collect(),
            _ => Vec::new(),
        };
        let keys = keys.iter().filter(|key| *key != "rule");
        found.extend(keys.map(|key| format!("{here}/{key}")));
        next += 1;
    }
    found
}

/// The last key of a pointer that is no index.
fn key(place: &str) -> &str {
    let mut keys = place.rsplit('/');
    keys.find(|key| key.parse::<usize>().is_err()).unwrap()
}

impl Trial<'_> {
    /// Fills in a template in which each `Z` is the same disguised zero.
    pub(super) fn with_zero(&self, template: &str, variable: Option<&str>) -> String {
        let zero = self.fill_marks("$0", variable);
        self.fill_marks(&template.replace('Z', &zero), variable)
    }

    /// Changes one part of the argument, and leaves the statement as it is.
    pub(super) fn mutate(&self, certificate: &mut Value) {
        let place = self.pick(&places(certificate)).clone();
        let (key, target) = (key(&place), certificate.pointer_mut(&place).unwrap());
        let is_name = ["variable", "parameter", "difference", "ratio"].contains(&key);
        match target {
            Value::String(name) if is_name && self.one_in(2) => {
                *name = self.pick(&NAMES).to_string()
            }
            Value::String(text) if !self.one_in(6) => {
                let form = self.pick(&EXPRESSIONS).replace("$E", &format!("({text})"));
                *text = self.with_zero(&form, *self.pick(&[None, None, Some("r"), Some("w")]));
            }
            Value::Number(n) => {
                let n = n.as_i64().unwrap_or_default();
                *target = json!(self.pick(&[0, 1, 2, n - 1, n + 1, -n]));
            }
            Value::Bool(flag) => *flag = !*flag,
            Value::Array(items) if !items.is_empty() && self.one_in(2) => {
                let item = items.remove(self.below(items.len()));
                items.extend(vec![item; self.below(3)]);
            }
            _ => {
                let kind = std::mem::discriminant(&*target);
                let fits = |(own, part): &&(String, &Value)| {
                    own == key && std::mem::discriminant(*part) == kind
                };
                let donors: Vec<_> = PARTS.iter().filter(fits).collect();
                if !donors.is_empty() {
                    *target = self.pick(&donors).1.clone();
                }
            }
        }
    }
}
