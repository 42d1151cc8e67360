//! Whatever a user's file says stays text in every output, and chooses no path.

use pulldown_cmark::{Event, Options, Parser, Tag};
use serde_json::json;

use crate::support::Folder;

/// Markup, paths, orders to a terminal, and names that differ only in case or punctuation.
pub const TEXTS: [&str; 15] = [
    "</title></svg><script>document.title = 'mine'</script><img src=mine.png onerror=mine()>",
    "\" onload=\"mine()\" id=\"hatch\" <a id=\"finding-1\"></a> &lt;!-- <details>",
    "[mine](mine.md) ![mine](mine.svg) [mine]: mine.md **mine**",
    "`mine` `` <mine> ``` | a \\| b |",
    "one\n\n# mine\r\n- two\n| --- |",
    "../../mine",
    "/mine",
    "CON",
    "README.md",
    "readme.MD",
    "Findings",
    "Findings",
    "\u{1b}[2J \u{9b}31m \u{202e}mine",
    "Ковариация 共分散 تغاير",
    "=1+1",
];

/// A claim file with `text` in every place that takes text, and in a formula that is only shown.
pub fn claims_with(text: &str) -> String {
    let quoted = |text: &str| json!(text).to_string();
    let dropped = quoted(&format!("f({}) > 1", text.replace([',', '(', ')'], "")));
    let (upper, text) = (quoted(&format!("{}!", text.to_uppercase())), quoted(text));
    format!(
        r#"schema = 1
source = {{ title = {text}, citation = {text}, note = {text} }}
claim = [
    {{ id = {text}, where = {text}, note = {text}, kind = "holds", statement = "1 = 2" }},
    {{ id = {upper}, title = {text}, corrects = {text}, kind = "holds", statement = "x^2 >=\n 0" }},
    {{ id = "general", kind = "holds", statement = {dropped}, for = {{ "f(u)" = "1" }} }},
]
unchecked = [{{ where = {text}, what = {text}, why = {text} }}]
plot = [{{ title = {text}, show = "model", to = 1, curves = [{{ label = {text}, dim = 1, model = "r" }}] }}]
"#
    )
}

/// The path of every file in `folder`, however deep.
fn paths_in(folder: &Folder) -> Vec<String> {
    let files = folder.tree("").into_iter().filter(|own| !own.1.is_empty());
    files.map(|(path, _)| path.display().to_string()).collect()
}

/// The elements of a page and its raw HTML, with the targets of its links.
fn markup(page: &str) -> Vec<String> {
    let events = Parser::new_ext(page, Options::ENABLE_TABLES | Options::ENABLE_STRIKETHROUGH);
    let shown = events.filter_map(|event| match event {
        Event::Start(Tag::Link { dest_url, .. } | Tag::Image { dest_url, .. }) => {
            Some(dest_url.to_string())
        }
        Event::Text(_) | Event::Code(_) | Event::End(_) => None,
        other => Some(format!("{other:?}")),
    });
    shown.collect()
}

#[track_caller]
fn assert_gives_no_orders(output: &str) {
    let is_order = |c: char| (c.is_control() && c != '\n') || c == '\u{202e}';
    assert!(!output.contains(is_order), "{output:?}");
}

#[test]
fn a_claim_file_changes_only_the_words_of_its_reports() {
    let verified = |text: &str| {
        let folder = Folder::new();
        folder.write("README.toml", claims_with(text));
        let run = folder.run("verify README.toml README.toml --out a/b/c --html a/page.html");
        assert_eq!(run.code, 1, "{text}: {}", run.stderr);
        (folder, run)
    };
    let (plain, plain_run) = verified("mine too");
    let paths = paths_in(&plain);
    // Two sources with one title are not run together.
    assert_eq!(plain_run.stdout.matches("3 claims: ").count(), 2);
    for text in TEXTS {
        let (folder, run) = verified(text);
        assert_eq!(paths_in(&folder), paths, "{text}");
        assert_gives_no_orders(&(run.stdout.clone() + &run.stderr));
        assert_eq!(run.stdout.lines().count(), plain_run.stdout.lines().count());
        for path in paths.iter().filter(|path| path.starts_with("a/")) {
            let (own, plain) = (folder.read(path), plain.read(path));
            assert_gives_no_orders(&own);
            if path.ends_with(".md") {
                assert_eq!(markup(&own), markup(&plain), "{text} in {path}");
            } else if path.ends_with(".svg") {
                let count = |svg: &str| svg.matches(['<', '>', '"']).count();
                assert_eq!(count(&own), count(&plain), "{text} in {path}");
            }
        }
        let run = folder.run("verify README.toml --json");
        assert_gives_no_orders(&run.stdout);
        let claim = &run.json(1)["claims"][0];
        assert_eq!([&claim["source"], &claim["id"], &claim["where"]], [text; 3]);
    }
}

#[cfg(unix)]
#[test]
fn a_files_name_stays_on_its_line_and_names_no_report() {
    let folder = Folder::new();
    let name = "<b>`a`|\nproved \u{1b}[2J\u{202e}.toml";
    folder.write(name, claims_with("T"));
    assert_eq!(folder.run(&format!("verify '{name}'")).code, 1);
    assert!(folder.path("reports/claims-1.md").exists());

    folder.write(name, "schema = 1\n\"a\\nproved\" = 1\n");
    for line in [format!("verify '{name}'"), format!("verify 'no {name}'")] {
        let run = folder.run(&line);
        assert_gives_no_orders(&run.stderr);
        assert_eq!(
            (run.code, run.stderr.lines().count()),
            (2, 1),
            "{}",
            run.stderr
        );
    }
}

#[test]
fn the_ids_of_a_model_list_stay_on_their_lines() {
    let folder = Folder::new();
    let rows = TEXTS.map(|id| format!("\"{}\",exp(-r),1\n", id.replace('"', "\"\"")));
    folder.write("models.csv", format!("id,formula,dim\n{}", rows.concat()));
    let run = folder.run("check --file models.csv");
    assert_gives_no_orders(&run.stdout);
    let headlines = run.stdout.lines().filter(|line| !line.starts_with("  "));
    assert_eq!(headlines.count(), TEXTS.len() + 1, "{}", run.stdout);
    assert_gives_no_orders(&folder.run("check --file models.csv --json").stdout);
}

/// So a spreadsheet finds no formula in one.
#[test]
fn no_title_or_cell_of_a_users_table_reaches_a_table_that_is_written() {
    let folder = Folder::new();
    let rows = (0..6).map(|k| format!("{k},{},+{},@mine\n", k * k % 5, k % 3));
    folder.write(
        "data.csv",
        format!("=mine(),+mine,-mine,id\n{}", rows.collect::<String>()),
    );
    for line in [
        "validate data.csv exp(-r) --coords==mine(),+mine --value=-mine --out out.csv",
        "simulate exp(-r) --at data.csv --coords==mine(),+mine --out out.csv",
    ] {
        let run = folder.run(line);
        assert_eq!(run.code, 0, "{}", run.stderr);
        let table = folder.read("out.csv");
        let (titles, rows) = table.split_once('\n').unwrap();
        assert!(titles.starts_with("x,y,value") && !titles.contains("mine"));
        let mut cells = rows.lines().flat_map(|row| row.split(','));
        assert!(cells.all(|cell| cell.parse::<f64>().is_ok()), "{table}");
    }
}
