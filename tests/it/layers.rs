//! The order of modules in docs/code-map.md is true of the code.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_')
        .filter(|word| !word.is_empty())
}

fn sources(path: PathBuf) -> Vec<PathBuf> {
    match fs::read_dir(&path) {
        Ok(entries) => entries
            .flat_map(|entry| sources(entry.unwrap().path()))
            .collect(),
        Err(_) => vec![path],
    }
}

/// The first name of each path that starts with `crate::`, outside comments and unit tests.
fn imports(code: &str) -> Vec<String> {
    let lines = code
        .lines()
        .filter(|line| !line.trim_start().starts_with("//"));
    let code = lines.collect::<Vec<_>>().join("\n");
    let code = code.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let starts = code
        .split("crate::")
        .skip(1)
        .flat_map(|rest| match rest.strip_prefix('{') {
            Some(list) => list.split('}').next().unwrap().split(',').collect(),
            None => vec![rest],
        });
    starts
        .filter_map(|path| words(path).next())
        .map(String::from)
        .collect()
}

#[test]
fn a_module_uses_only_those_above_it() {
    let table = include_str!("../../docs/code-map.md")
        .split("| folder |")
        .next()
        .unwrap();
    let rows = table.lines().filter(|line| line.starts_with("| `"));
    let order: Vec<&str> = rows.filter_map(|row| words(row).next()).collect();
    let rank = |module: &str| order.iter().position(|own| *own == module);

    let mut homes = BTreeMap::new();
    for export in include_str!("../../src/lib.rs").split("pub use ").skip(1) {
        let names: Vec<_> = words(export.split(';').next().unwrap()).collect();
        homes.extend(names.iter().map(|name| (*name, names[0])));
    }

    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let mut faults = Vec::new();
    for path in sources(root.clone()) {
        let name = path.strip_prefix(&root).unwrap().to_str().unwrap();
        let module = words(name).next().unwrap();
        if name.contains("tests") || ["lib", "main", "error", "limits", "budget"].contains(&module)
        {
            continue;
        }
        let own = rank(module).unwrap_or_else(|| panic!("the code map lacks `{module}`"));
        for import in imports(&fs::read_to_string(&path).unwrap()) {
            if rank(homes.get(import.as_str()).unwrap_or(&import.as_str())) > Some(own) {
                faults.push(format!("{name} uses {import}"));
            }
        }
    }
    assert_eq!(faults, [""; 0]);
}

#[test]
fn the_second_opinion_shares_only_arith() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src/crosscheck");
    for path in sources(root.clone()) {
        let code = fs::read_to_string(&path).unwrap();
        let is_own = |name: &String| name == "arith" || name == "crosscheck";
        assert!(imports(&code).iter().all(is_own), "{path:?}");
        let climbs = code.contains("super::super")
            || (path == root.join("mod.rs") && code.contains("super::"));
        assert!(
            !climbs && !words(&code).any(|word| word == "rug"),
            "{path:?}"
        );
    }
}
