//! What the README and the docs show is what the program does.

use std::fs;
use std::path::Path;

use crate::support::Folder;

const README: &str = include_str!("../../../README.md");

/// Each `$ bochner` line in a `console` block of the docs prints what stands under it,
/// where a line of three dots stands for lines left out.
#[test]
fn the_examples_in_the_docs_are_real() {
    let pages = [README, include_str!("../../../docs/commands.md")];
    let folder = Folder::new();
    for page in pages {
        let blocks = page
            .split("```console\n")
            .skip(1)
            .map(|rest| rest.split("```").next().unwrap());
        let examples: Vec<_> = blocks.flat_map(|block| block.split("$ ").skip(1)).collect();
        assert!(!examples.is_empty());
        for example in examples {
            let (line, shown) = example.split_once('\n').unwrap();
            let line = line.trim_start_matches("bochner");
            let run = folder.run(line);
            let printed = run.stdout + &run.stderr;
            match shown.split_once("  ...\n") {
                Some((start, end)) => assert!(
                    printed.starts_with(start) && printed.contains(end),
                    "{line} printed:\n{printed}"
                ),
                None => assert_eq!(printed, shown, "{line}"),
            }
        }
    }
}

/// They run in order and in one folder, since some read what others wrote.
#[test]
fn the_commands_in_the_readmes_table_give_answers() {
    let folder = Folder::new();
    let cells = README
        .lines()
        .filter_map(|row| row.split_once("| `bochner "));
    let lines: Vec<_> = cells
        .map(|(_, rest)| rest.trim_end_matches("` |"))
        .collect();
    assert!(lines.len() >= 10);
    for line in lines {
        let run = folder.run(&format!("{line} --timeout 600"));
        let expected = i32::from(run.stdout.starts_with("invalid"));
        assert_eq!(run.code, expected, "{line}: {}{}", run.stdout, run.stderr);
    }
}

#[test]
fn links_in_the_manual_lead_to_files() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let docs = fs::read_dir(root.join("docs"))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    for page in docs.chain([root.join("README.md")]) {
        let text = fs::read_to_string(&page).unwrap();
        for link in text.split("](").skip(1) {
            let target = link.split([')', '#']).next().unwrap();
            let exists =
                target.starts_with("https:") || page.parent().unwrap().join(target).exists();
            assert!(exists, "{} links to {target}", page.display());
        }
        let name = page.strip_prefix(root).unwrap().to_str().unwrap();
        assert!(
            name == "README.md" || README.contains(name),
            "the README does not list {name}"
        );
    }
}
