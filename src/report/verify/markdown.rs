//! Markdown in which a user's text stays text.

/// One line that shows `text` as it is: no emphasis, link, tag, table cell or list starts in it.
pub(in crate::report) fn text(text: &str) -> String {
    let line = one_line(text);
    let mut out = String::new();
    let numbered = line
        .find(|c: char| !c.is_ascii_digit())
        .filter(|at| *at > 0);
    for (at, c) in line.char_indices() {
        let (before, after) = (&line[..at], &line[at + c.len_utf8()..]);
        let ends_word = after.is_empty() || after.starts_with(' ');
        let special = match c {
            '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '~' | '$' | '#' | '@' => true,
            '-' | '+' | '=' => at == 0 && (ends_word || after.starts_with(c)),
            ':' => after.starts_with("//"),
            '.' | ')' => before.ends_with("www") || (numbered == Some(at) && ends_word),
            _ => false,
        };
        match c {
            '<' => out.push_str("&lt;"),
            '>' => out.push_str("&gt;"),
            '&' => out.push_str("&amp;"),
            _ => out.extend(special.then_some('\\').into_iter().chain([c])),
        }
    }
    out
}

fn one_line(text: &str) -> String {
    let words = text.split(|c: char| c.is_whitespace() || c.is_control());
    words
        .filter(|word| !word.is_empty())
        .collect::<Vec<_>>()
        .join(" ")
}

/// A sentence of the program's own, with formulas between backticks.
pub(in crate::report) fn sentence(sentence: &str) -> String {
    let part = |(index, part): (usize, &str)| {
        let space = |there: bool| if there { " " } else { "" };
        match index % 2 {
            1 => format!("`{}`", one_line(part).replace('|', "\\|")),
            _ if part == " " => part.into(),
            _ => format!(
                "{}{}{}",
                space(part.starts_with(' ')),
                text(part),
                space(part.ends_with(' '))
            ),
        }
    };
    sentence.split('`').enumerate().map(part).collect()
}

/// A table whose cells are Markdown already.
pub(in crate::report) fn table<Cell: AsRef<str>>(
    header: &[Cell],
    rows: impl IntoIterator<Item = Vec<String>>,
) -> String {
    let line = |cells: Vec<&str>| format!("| {} |", cells.join(" | "));
    let head = [
        line(header.iter().map(Cell::as_ref).collect()),
        line(vec!["---"; header.len()]),
    ];
    let body = rows
        .into_iter()
        .map(|row| line(row.iter().map(String::as_str).collect()));
    head.into_iter().chain(body).collect::<Vec<_>>().join("\n")
}
