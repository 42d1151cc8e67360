//! The pages of `--html`, as a browser lays them out.

mod chromium;

use serde_json::json;

use crate::cli::users_text::{TEXTS, claims_with};
use crate::support::Folder;
use chromium::Chromium;

const PHONE: u32 = 360;
/// The width of the text on A4 paper.
const PAPER: u32 = 672;

/// A finding, a proof, a formula and a number far wider than any page, a table and a plot.
fn paper() -> String {
    let long: Vec<String> = (1..=30).map(|k| format!("x^{k}/{k}")).collect();
    let (long, digits) = (long.join(" + "), "7".repeat(300));
    format!(
        r#"schema = 1
source = {{ title = "A note on hole effects" }}
claim = [
    {{ id = "slip", kind = "holds", statement = "(x + 1)/(x + 2) > x^3", given = ["x > 0"] }},
    {{ id = "long", kind = "holds", statement = "sqrt({long})/(1 + x) < 0", given = ["x > 0"] }},
    {{ id = "bump", kind = "admissible", model = "exp(-r^4)", dim = 1 }},
    {{ id = "digits", kind = "holds", statement = "{digits} < 0" }},
    {{ id = "sum", kind = "holds", statement = "(a + b)^2 >= 4*a*b" }},
    {{ id = "density", kind = "spectrum", model = "exp(-r)", dim = 1, density = "1/(pi*(1 + w^2))" }},
]
plot = [{{ title = "C", show = "model", to = 3, curves = [{{ label = "a", dim = 1, model = "exp(-r)" }}] }}]
"#
    )
}

/// What must hold of any page.
fn assert_sound(browser: &mut Chromium, folder: &Folder, name: &str) {
    browser.open(&folder.path(name));
    for (width, medium) in [(PHONE, "screen"), (1280, "screen"), (PAPER, "print")] {
        browser.emulate(width, medium, "light");
        for is_open in [true, false] {
            browser.value(&format!(
                "all('details').forEach(own => own.open = {is_open})"
            ));
            let excess =
                "document.documentElement.scrollWidth - document.documentElement.clientWidth";
            assert_eq!(browser.value(excess), 0, "{name} at {width}");
        }
    }
    for faults in [
        // On paper nothing can be scrolled into view, or unfolded.
        "all('math, table').filter(own => own.getBoundingClientRect().right > innerWidth)",
        "all('.proof li').filter(own => !own.checkVisibility())",
        "all('script, img, iframe, object, embed, form, base, [src], [onerror], [onload]')",
        "all('[id]').filter(own => document.getElementById(own.id) != own)",
        "all('a:not([download])').filter(own => !document.getElementById(own.getAttribute('href').slice(1)))",
        "all('a[download]').filter(own => own.protocol != 'data:')",
        "all('[fill^=url]').filter(own => !own.closest('figure').querySelector(own.getAttribute('fill').slice(4, -1)))",
    ] {
        let found = browser.value(&format!("{faults}.map(own => own.outerHTML.slice(0, 200))"));
        assert_eq!(found, json!([]), "{name}: {faults}");
    }
    let requests = browser.events("Network.requestWillBeSent").into_iter();
    let urls = requests.map(|own| own["request"]["url"].as_str().unwrap());
    let urls: Vec<&str> = urls.filter(|url| !url.starts_with("data:")).collect();
    assert_eq!(urls, [format!("file://{}", folder.path(name).display())]);
    // A request or a script that the page's policy stopped would be logged.
    assert_eq!(json!(browser.events("Log.entryAdded")), json!([]));
}

#[test]
fn a_report_is_typeset_and_fits_a_phone_and_paper() {
    let Some(mut browser) = Chromium::start() else {
        return;
    };
    let folder = Folder::new();
    folder.write("paper.toml", paper());
    assert_eq!(folder.run("verify paper.toml --html paper.html").code, 1);
    assert_sound(&mut browser, &folder, "paper.html");

    browser.emulate(PHONE, "screen", "light");
    let boxes = |name: &str| {
        format!("[...all('.finding {name}')[0].children].map(own => own.getBoundingClientRect())")
    };
    for fact in [
        &format!(
            "(([a, b]) => a.height > 0 && a.bottom <= b.top && a.left < b.right)({})",
            boxes("mfrac")
        ),
        &format!(
            "(([a, b]) => a.right <= b.left + 1 && b.bottom < a.bottom)({})",
            boxes("msup")
        ),
        "all('h2')[0].innerText == 'Findings' && all('nav a')[0].innerText == 'Findings'",
        "all('figure > svg')[0].getBoundingClientRect().width > 300",
        "all('.tied').some(own => own.innerText == '-0')",
        "all('.proof li').length > 0 && all('.proof li').every(own => !own.checkVisibility())",
        "(all('.proof summary')[0].click(), all('.proof li')[0].checkVisibility())",
        "!document.body.innerText.includes('(x + 1)/(x + 2) > x^3')",
        "(all('nav label')[0].click(), document.body.innerText.includes('(x + 1)/(x + 2) > x^3'))",
    ] {
        assert_eq!(browser.value(fact), true, "{fact}");
    }

    for (scheme, is_dark) in [("light", false), ("dark", true)] {
        browser.emulate(PHONE, "screen", scheme);
        let red = |part| format!("+getComputedStyle(document.body).{part}.match(/\\d+/)");
        let contrast = format!("{} - {}", red("color"), red("backgroundColor"));
        let contrast = browser.value(&contrast).as_i64().unwrap();
        assert!(
            contrast.abs() > 150 && (contrast > 0) == is_dark,
            "{scheme}"
        );
    }

    let saved =
        browser.value("decodeURIComponent(all('a[download]')[0].pathname.replace(/.*?,/, ''))");
    folder.write("saved.json", saved.as_str().unwrap());
    let replayed = folder.run("recheck saved.json --json").json(0);
    assert_eq!(replayed["conclusion"], "refuted");
}

#[test]
fn an_audit_with_several_maps_is_sound() {
    let Some(mut browser) = Chromium::start() else {
        return;
    };
    let folder = Folder::new();
    let run = folder.run("audit 'exp(-x1^2 - t^2)*(1 - 2*x1^2 - 2*t^2)' --html audit.html");
    assert_eq!(run.code, 0, "{}", run.stderr);
    assert_sound(&mut browser, &folder, "audit.html");
    assert_eq!(browser.value("all('pattern').length > 1"), true);
}

#[test]
fn a_users_text_is_shown_and_does_nothing() {
    let Some(mut browser) = Chromium::start() else {
        return;
    };
    let folder = Folder::new();
    let long = "W".repeat(3000);
    let texts = TEXTS.iter().copied().chain([long.as_str()]);
    let mut line = String::from("verify --html page.html");
    for (index, text) in texts.enumerate() {
        folder.write(&format!("{index}.toml"), claims_with(text));
        line += &format!(" {index}.toml");
    }
    assert_eq!(folder.run(&line).code, 1);
    assert_sound(&mut browser, &folder, "page.html");
    assert_eq!(browser.value("document.title"), "Verification report");
    let titles = browser.value("all('.part > h2').map(own => own.innerText)");
    let titles = titles.as_array().unwrap();
    assert_eq!(titles.len(), TEXTS.len() + 1);
    for (title, text) in titles.iter().zip(TEXTS) {
        let words = text.split([' ', '\n', '\r', '\u{1b}', '\u{9b}', '\u{202e}']);
        let words: Vec<&str> = words.filter(|word| !word.is_empty()).collect();
        assert_eq!(*title, words.join(" "));
    }
}
