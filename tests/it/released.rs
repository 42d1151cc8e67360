//! What release 0.1.0 wrote or read must mean the same for ever. Nothing in `golden/released` is
//! regenerated: if a test here fails, the code is at fault.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::support::Folder;

const RULES: &str = include_str!("../../golden/released/rules.txt");

/// Each certificate, with what it shows, which is the name of its folder.
fn certificates() -> Vec<(&'static str, PathBuf)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("golden/released");
    let of = |shown| {
        let entries = fs::read_dir(root.join(shown)).unwrap();
        entries.map(move |entry| (shown, entry.unwrap().path()))
    };
    let folders = ["valid", "invalid", "proved", "refuted", "vacuous"];
    folders.into_iter().flat_map(of).collect()
}

#[test]
fn every_certificate_still_shows_the_same() {
    let folder = Folder::new();
    let mut lost = Vec::new();
    for (shown, path) in certificates() {
        fs::copy(&path, folder.path("saved.json")).unwrap();
        let run = folder.run("recheck saved.json --json --timeout 300");
        let report: Value = serde_json::from_str(&run.stdout).unwrap_or_default();
        if run.code != 0 || (report["verdict"] != shown && report["conclusion"] != shown) {
            let path = path.display();
            lost.push(format!("{path}: {} {}", report["reason"], run.stderr));
        }
    }
    assert!(lost.is_empty(), "{}", lost.join("\n"));
}

#[test]
fn the_claim_file_still_has_its_outcomes() {
    let folder = Folder::new();
    folder.write(
        "all.toml",
        include_str!("../../golden/released/claims.toml"),
    );
    let run = folder.run("verify all.toml --timeout 300");
    assert_eq!(run.code, 0, "{}{}", run.stdout, run.stderr);
}

/// A line of `rules.txt`.
struct Rule {
    sort: &'static str,
    tag: &'static str,
    /// The path and the sort of each premise.
    premises: Vec<(&'static str, &'static str)>,
}

impl Rule {
    fn read(line: &'static str) -> Option<Self> {
        let mut words = line.split_whitespace();
        Some(Self {
            sort: words.next().filter(|word| *word != "#")?,
            tag: words.next().unwrap(),
            premises: words.map(|word| word.split_once('=').unwrap()).collect(),
        })
    }

    fn matches(&self, node: &Value) -> bool {
        match self.tag.strip_prefix('+') {
            Some(key) => !below(node, key).is_empty(),
            None => [node, &node["rule"], &node["kind"]].contains(&&Value::from(self.tag)),
        }
    }
}

fn below<'a>(node: &'a Value, path: &str) -> Vec<&'a Value> {
    path.split('/').fold(vec![node], |nodes, key| {
        let step = |node: &'a Value| match key {
            "." => vec![node],
            "*" => node.as_array().into_iter().flatten().collect(),
            _ => node.pointer(&format!("/{key}")).into_iter().collect(),
        };
        nodes.into_iter().flat_map(step).collect()
    })
}

fn strike_out(unused: &mut BTreeSet<(&str, &str)>, rules: &[Rule], sort: &str, node: &Value) {
    for rule in rules {
        if rule.sort == sort && rule.matches(node) {
            unused.remove(&(rule.sort, rule.tag));
            for (path, sort) in &rule.premises {
                for premise in below(node, path) {
                    strike_out(unused, rules, sort, premise);
                }
            }
        }
    }
}

#[test]
fn the_certificates_use_every_rule_and_witness_kind() {
    let rules: Vec<Rule> = RULES.lines().filter_map(Rule::read).collect();
    let mut unused: BTreeSet<_> = rules.iter().map(|rule| (rule.sort, rule.tag)).collect();
    assert_eq!(unused.len(), 174);
    for (_, path) in certificates() {
        let certificate = serde_json::from_slice(&fs::read(path).unwrap()).unwrap();
        strike_out(&mut unused, &rules, "certificate", &certificate);
    }
    assert_eq!(unused, BTreeSet::new());
}

/// Each item is a certificate, and words of the reason for which it must be rejected.
fn assert_rejected(items: &str) {
    let (folder, mut faults) = (Folder::new(), Vec::new());
    let items: Vec<Value> = serde_json::from_str(items).unwrap();
    assert!(!items.is_empty());
    for item in items {
        folder.write("saved.json", item["certificate"].to_string());
        let run = folder.run("recheck saved.json --json --timeout 300");
        let report: Value = serde_json::from_str(&run.stdout).unwrap_or_default();
        let reason = report["reason"].as_str().unwrap_or(&run.stderr);
        // An undefined constant stops a certificate as it is read.
        let is_rejected = report["outcome"] == "rejected" || run.code == 2;
        if !is_rejected || !reason.contains(item["reason"].as_str().unwrap()) {
            faults.push(format!("{item}\n  {}: {reason}", report["outcome"]));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn near_misses_are_rejected_for_their_reasons() {
    assert_rejected(include_str!("../../golden/rejected/near-misses.json"));
}

#[test]
fn forgeries_are_rejected_for_their_reasons() {
    assert_rejected(include_str!("../../golden/rejected/forged.json"));
}
