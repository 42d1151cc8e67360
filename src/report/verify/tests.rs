use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use super::*;
use crate::claims::catalogue::Catalogue;
use crate::claims::{ClaimFile, verify};
use crate::proof::claim::ClaimCertificate;
use crate::{Certificate, Options, recheck};

fn snapshot(name: &str, text: &str) {
    insta::with_settings!({snapshot_path => "../../../golden", prepend_module_to_snapshot => false, omit_expression => true}, {
        insta::assert_snapshot!(name, text);
    });
}

fn count_files(folder: &Path) -> usize {
    let paths = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path());
    paths
        .map(|path| if path.is_dir() { count_files(&path) } else { 1 })
        .sum()
}

/// The committed reports come from any number of threads, and these from three.
#[test]
fn the_papers_have_their_outcomes_and_the_reports_are_fresh() {
    let papers = ClaimFile::built_in().unwrap();
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(3)
        .build()
        .unwrap();
    let verified = pool.install(|| verify(&papers, &Options::default()));
    let catalogue = Catalogue::built_in().unwrap();
    let survey = pool
        .install(|| catalogue.survey(&Options::default()))
        .unwrap();
    let summary = Summary::new(&verified, Some(&survey));
    let mut text = Vec::new();
    summary.write_text(&mut text).unwrap();
    let text = String::from_utf8(text).unwrap();
    assert!(summary.as_expected, "{text}");
    snapshot("verify-papers", &text);

    let (folder, files) = (
        Path::new(env!("CARGO_MANIFEST_DIR")).join("reports"),
        files(&verified, Some(&survey)),
    );
    for (path, contents) in &files {
        let saved = fs::read_to_string(folder.join(path)).unwrap_or_default();
        assert!(
            saved == *contents,
            "reports/{path} is stale: run `make verify`"
        );
        if path.ends_with(".json") {
            match ClaimCertificate::from_json(&saved) {
                Some(claim) => drop(claim.unwrap().check().expect(path)),
                None => drop(
                    recheck(
                        &Certificate::from_json(&saved).unwrap(),
                        &Options::default(),
                    )
                    .expect(path),
                ),
            }
        }
    }
    assert_eq!(
        count_files(&folder),
        files.len(),
        "reports/ has files that are no longer written"
    );
}

#[test]
fn a_users_text_stays_text_and_chooses_no_path() {
    let claims = r#"
        schema = 1
        source = { title = "../<b>T</b> | [x](y)\n# `z`", note = "1. not a list, www.example.org" }
        [[claim]]
        id = "../../<i>|*a*"
        where = "- [here]"
        kind = "holds"
        statement = "x^2 >\n x"
        [[plot]]
        title = "</svg>]"
        show = "model"
        to = 2
        curves = [{ label = "<b>&", model = "exp(-r)", dim = 1 }]
    "#;
    let claims = [ClaimFile::parse("../mine.toml", claims).unwrap()];
    let files = files(&verify(&claims, &Options::default()), None);
    let paths: BTreeSet<&str> = files.iter().map(|(path, _)| path.as_str()).collect();
    assert_eq!(
        paths,
        [
            "README.md",
            "claims-1.md",
            "claims-1/certificate-1.json",
            "claims-1/plot-1.svg"
        ]
        .into()
    );
    assert!(
        files
            .iter()
            .all(|(_, contents)| !contents.contains("<b>") && !contents.contains("<i>"))
    );
    snapshot("verify-users-text", &files[1].1);
}

#[test]
fn the_first_page_ranks_findings_and_says_what_was_not_checked() {
    let claims = r#"
        schema = 1
        source = { title = "T" }
        claim = [
            { id = "slip", kind = "holds", statement = "1 = 2", doubtful_copy = true },
            { id = "lemma", kind = "holds", statement = "2 = 3", consequence = "false_theorem" },
            { id = "bump", kind = "admissible", model = "exp(-r^4)", dim = 1 },
            { id = "general", kind = "admissible", model = "f", dim = 1, for = { f = ["exp(-r)"] } },
        ]
        unchecked = [{ where = "Table 2", what = "The errors", why = "No data." }]
    "#;
    let claims = [ClaimFile::parse("mine.toml", claims).unwrap()];
    let files = files(&verify(&claims, &Options::default()), None);
    let (_, page) = files.iter().find(|own| own.0 == "README.md").unwrap();
    let mut rest = page.as_str();
    for part in [
        "| source | outcomes |",
        "### Invalid models",
        "bump",
        "### False theorems",
        "lemma",
        "### Misprints",
        "slip",
        "†",
        "## What could not be checked",
        "No data.",
        "## Checked on instances only",
        "general",
    ] {
        let found = rest.split_once(part);
        rest = found.unwrap_or_else(|| panic!("{part} in {page}")).1;
    }
}
