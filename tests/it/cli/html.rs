//! Where `--html` writes, and what. How the page looks is tested in `browser`.

use std::fs;

use crate::support::Folder;

const CLAIMS: &str = r#"schema = 1
source = { title = "A note" }
claim = [{ id = "bump", kind = "admissible", model = "exp(-r^4)", dim = 1 }]
"#;

fn count(folder: &Folder) -> usize {
    fs::read_dir(folder.path("")).unwrap().count()
}

#[test]
fn verify_writes_the_same_page_each_time_beside_its_reports() {
    let folder = Folder::new();
    folder.write("note.toml", CLAIMS);
    let json = folder
        .run("verify note.toml --html one.html --json")
        .json(1);
    let certificate = json["claims"][0]["certificate"].as_str().unwrap();
    assert!(folder.path("reports").join(certificate).exists());
    let page = folder.read("one.html");
    assert!(page.contains("<title>A note</title>") && page.contains("default-src 'none'"));

    let run = folder.run("verify note.toml --out new/er --html new/er/two.html");
    assert!(run.stderr.contains("new/er/two.html"), "{}", run.stderr);
    assert_eq!(folder.read("new/er/two.html"), page);
}

#[test]
fn audit_writes_the_page_alone_unless_a_folder_is_asked_for() {
    let folder = Folder::new();
    let line = "audit (1-r/a)*exp(-r) --set a=2 --html";
    assert_eq!(folder.run(&format!("{line} one.html")).code, 0);
    assert_eq!(count(&folder), 1);
    let page = folder.read("one.html");
    for part in [
        "<code>(1-r/a)*exp(-r)</code>",
        "<code>a = 2</code>",
        "valid up to R², invalid from R³",
        "download=\"certificate-3.json\"",
    ] {
        assert!(page.contains(part), "{part}");
    }
    assert_eq!(folder.run(&format!("{line} two.html --out all")).code, 0);
    assert!(folder.read("two.html") == page && folder.path("all/audit.md").exists());
}

#[test]
fn a_model_in_another_notation_is_typeset_as_it_was_read() {
    let folder = Folder::new();
    let run = folder.run("audit 'vgm(2, \"Exp\", 3)' --html page.html");
    assert_eq!(run.code, 0, "{}", run.stderr);
    let page = folder.read("page.html");
    assert!(page.contains("<p class=\"display\"><span class=\"formula"));
    assert!(page.contains("It was given as vgm(2, &quot;Exp&quot;, 3)"));
}

/// The claim files and the formula are bad too, so each refusal shows that the page came first.
#[test]
fn a_place_that_will_not_do_is_refused_before_any_work() {
    let folder = Folder::new();
    folder.write("note.toml", "schema");
    folder.write("claims", "schema");
    folder.refuses(
        "errors-html",
        &[
            "verify note.toml --html nowhere/page.html",
            "verify note.toml --html claims/page.html",
            "verify note.toml --out claims/deeper --html claims/deeper/page.html",
            "verify note.toml --html .",
            "verify note.toml --html page/",
            "verify note.toml --html reports",
            "verify note.toml --html reports/README.md",
            "verify --html note.toml",
            "verify claims --html ./claims",
            "audit 1/r --html nowhere/page.html",
        ],
    );
    assert_eq!(
        (count(&folder), folder.read("note.toml")),
        (2, "schema".into())
    );
}

#[test]
fn the_page_is_kept_when_the_reports_cannot_be_written() {
    let folder = Folder::new();
    folder.write("note.toml", CLAIMS);
    folder.write("page.html", "earlier");
    fs::create_dir_all(folder.path("reports/claims-1.md")).unwrap();
    assert_eq!(folder.run("verify note.toml --html page.html").code, 2);
    assert_eq!(folder.read("page.html"), "earlier");
}
