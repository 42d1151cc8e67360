//! `verify`, on small claim files.

use crate::support::Folder;

fn claim_file(condition: &str) -> String {
    format!(
        r#"schema = 1
[source]
title = "A note"
[[claim]]
id = "bound"
kind = "admissible"
model = "exp(-r) - b*exp(-2*r)"
dim = 3
given = ["b > 0"]
iff = "{condition}"
"#
    )
}

#[test]
fn a_false_claim_exits_1_and_its_refutation_can_be_replayed() {
    let folder = Folder::new();
    folder.write("true.toml", claim_file("b <= 1/2"));
    let json = folder.run("verify true.toml --json").json(0);
    assert_eq!(
        (&json["claims"][0]["source"], &json["claims"][0]["id"]),
        (&"A note".into(), &"bound".into())
    );
    assert!(folder.read("reports/README.md").contains("A note"));

    folder.write("false.toml", claim_file("b <= 0.51"));
    let json = folder.run("verify false.toml --out deep/er --json").json(1);
    assert_eq!(json["claims"][0]["outcome"], "refuted");
    let path = format!(
        "deep/er/{}",
        json["claims"][0]["certificate"].as_str().unwrap()
    );
    assert_eq!(
        folder.run(&format!("recheck {path} --json")).json(0)["conclusion"],
        "refuted"
    );

    folder.write(
        "altered.json",
        folder.read(&path).replace("b <= 0.51", "b <= 0.5"),
    );
    assert_eq!(
        folder.run("recheck altered.json --json").json(1)["outcome"],
        "rejected"
    );
}

#[test]
fn a_bad_claim_file_writes_no_report() {
    let folder = Folder::new();
    folder.write("good.toml", claim_file("b <= 1/2"));
    folder.write("cut.toml", "schema = 1\n[source\n");
    folder.write("formula.toml", claim_file("b <= 1/"));
    folder.write("key.toml", claim_file("b <= 1/2").replace("given", "gvien"));
    folder.refuses(
        "errors-claim-files",
        &[
            "verify good.toml cut.toml",
            "verify formula.toml",
            "verify key.toml",
            "verify good.toml --out good.toml",
        ],
    );
    assert!(!folder.path("reports").exists());
}
