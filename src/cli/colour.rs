//! Whether a stream gets colour.

use std::ffi::OsString;
use std::io::IsTerminal;
use std::sync::LazyLock;

use clap::{ColorChoice, ValueEnum};

/// Read ahead of the other arguments, because the help and their mistakes are coloured too.
static CHOICE: LazyLock<ColorChoice> = LazyLock::new(|| {
    let words: Vec<OsString> = std::env::args_os()
        .take_while(|word| word != "--")
        .collect();
    let value = |index: usize| match words[index].to_str()?.strip_prefix("--color")? {
        "" => words.get(index + 1)?.to_str(),
        joined => joined.strip_prefix('='),
    };
    let given = (0..words.len()).rev().find_map(value);
    given
        .and_then(|name| ColorChoice::from_str(name, false).ok())
        .unwrap_or_default()
});

/// `--color` comes first, then NO_COLOR, CLICOLOR_FORCE, and what the stream is.
pub(super) fn suits(stream: &impl IsTerminal) -> bool {
    let variable = |name| std::env::var_os(name).filter(|value| !value.is_empty());
    match *CHOICE {
        ColorChoice::Always => true,
        ColorChoice::Never => false,
        _ if variable("NO_COLOR").is_some() => false,
        _ if variable("CLICOLOR_FORCE").is_some_and(|value| value != "0") => true,
        _ if variable("CLICOLOR").is_some_and(|value| value == "0") => false,
        _ => stream.is_terminal() && variable("TERM").is_some_and(|name| name != "dumb"),
    }
}
