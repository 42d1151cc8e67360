//! `--html` beside `--out`, for `verify` and `audit`.

use std::fs;
use std::path::{Path, PathBuf, absolute};

use super::{console, files};
use crate::Error;

/// The kinds of file that these commands read, or write beside the page.
const OTHER_KINDS: [&str; 4] = ["toml", "md", "svg", "json"];

/// Refuses, before any work, a `page` that cannot be written or would replace another file of the
/// run. It leaves nothing on disk.
pub(super) fn check_places(
    folder: Option<&Path>,
    page: Option<&Path>,
    inputs: &[PathBuf],
) -> Result<(), Error> {
    let Some(page) = page else {
        return Ok(());
    };
    let refused = |why: &str| Err(Error::new(format!("--html: {} {why}", page.display())));
    let kind = page.extension().unwrap_or_default();
    let is_input = |own: PathBuf| inputs.iter().flat_map(fs::canonicalize).any(|it| it == own);
    // `verify --html paper.toml` is an easy slip, and must not cost anyone a claim file.
    if OTHER_KINDS.iter().any(|own| kind.eq_ignore_ascii_case(own))
        || fs::canonicalize(page).is_ok_and(is_input)
    {
        return refused("is no name for the page to write; give one such as report.html");
    }
    let will_be_folder = |path: &Path| match (folder.map(absolute), absolute(path)) {
        (Some(Ok(folder)), Ok(path)) => folder.starts_with(path),
        _ => false,
    };
    let ends_in_slash = page.to_string_lossy().ends_with(std::path::is_separator);
    if page.is_dir() || ends_in_slash || will_be_folder(page) {
        return refused("is a folder; give a file, such as report.html");
    }
    // A folder that this run makes will be beside the first that is there already.
    let is_missing = |path: &&Path| !path.exists() && will_be_folder(path);
    let missing = page.ancestors().skip(1).take_while(is_missing).last();
    files::probe(missing.unwrap_or(page)).map_err(|error| error.within("--html"))
}

/// Writes `reports` under `folder`, and `html` to `page`: all that are asked for, or none.
pub(super) fn write(
    folder: Option<&Path>,
    reports: &[(String, String)],
    page: Option<&Path>,
    html: impl FnOnce() -> String,
) -> Result<(), Error> {
    let html = page.map(|_| html());
    match (folder, page.zip(html.as_deref())) {
        (Some(folder), page) => files::write_into(folder, reports, page),
        (None, Some((page, html))) => files::write(page, html),
        (None, None) => Ok(()),
    }
}

pub(super) fn announce(page: Option<&Path>) {
    if let Some(page) = page {
        console::tell(format_args!("the page to send is {}", page.display()));
    }
}
