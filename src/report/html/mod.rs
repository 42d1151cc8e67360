//! The Markdown pages of a report, their plots and their certificates, as one HTML file.
//!
//! The file has no script and refers to nothing outside itself. The same report always gives the
//! same bytes.

mod body;
mod embed;
mod math;
mod outline;
mod table;

use super::markup::escaped;
use body::Body;
pub(super) use math::is_formula;
use outline::Outline;

const STYLE: &str = include_str!("style.css");
/// Should anything get past the escaping, a browser still neither runs nor fetches it.
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; base-uri 'none'; form-action 'none'";

/// The path and the contents of a file of a report.
type File = (String, String);

/// One page with all the `.md` of `files`, in their order. The others are embedded where a page
/// shows or links them. A span of code that is a formula is typeset.
pub(super) fn document(title: &str, files: &[File]) -> String {
    let outline = Outline::new(files);
    let mut body = Body::new(&outline, files);
    let mut pages: String = outline.pages.iter().map(|page| body.page(page)).collect();
    // The contents stand between the first title and the first section.
    let opening = pages.find("<h2").unwrap_or(0);
    pages.insert_str(opening, &navigation(&outline));
    let (title, version) = (escaped(title), env!("CARGO_PKG_VERSION"));
    let replay = match body.has_certificates() {
        true => {
            " The certificates are inside this file: a link saves one, and <code>bochner recheck FILE</code> replays it without any search."
        }
        false => "",
    };
    format!(
        r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<meta name="generator" content="bochner {version}">
<title>{title}</title>
<link rel="icon" href="data:,">
<style>
{STYLE}</style>
</head>
<body>
<main>
{pages}</main>
<footer>Written by bochner {version}.{replay}</footer>
</body>
</html>
"#
    )
}

/// The table of contents, and the switch that shows each formula as text.
fn navigation(outline: &Outline) -> String {
    let link = |id: &str, title: &str| format!("<a href=\"#{id}\">{}</a>", escaped(title));
    let mut items = String::new();
    for page in &outline.pages {
        let item = |(id, title): &(String, String)| format!("<li>{}</li>\n", link(id, title));
        let sections: String = page.sections.iter().map(item).collect();
        items += &match &page.part {
            None => sections,
            Some(title) if sections.is_empty() => {
                format!("<li class=\"part\">{}</li>\n", link(page.id(), title))
            }
            Some(title) => format!(
                "<li class=\"part\"><details><summary>{}</summary><ul>\n{sections}</ul></details></li>\n",
                link(page.id(), title)
            ),
        };
    }
    format!(
        r#"<nav aria-label="Contents">
<p>Contents</p>
<ul>
{items}</ul>
<label><input type="checkbox" id="as-text"> Formulas as text, to copy</label>
</nav>
"#
    )
}
