//! Markdown in which a user's text stays text.

use crate::report::printable;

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
    printable(text)
        .split_whitespace()
        .collect::<Vec<_>>()
        .join(" ")
}

/// A sentence of the program's own, with formulas between backticks.
pub(in crate::report) fn sentence(sentence: &str) -> String {
    let space = |there: bool| if there { " " } else { "" };
    let mut out = String::new();
    for (index, part) in sentence.split('`').enumerate() {
        let line = one_line(part);
        if line.is_empty() {
            out += space(!part.is_empty() && !out.ends_with(' '));
        } else if index % 2 == 1 {
            // Two backticks in a row would pair with others, and turn code into markup.
            out += space(out.ends_with('`'));
            out += &format!("`{}`", line.replace('|', "\\|"));
        } else {
            out += space(part.starts_with(' '));
            out += &text(part);
            out += space(part.ends_with(' '));
        }
    }
    out.trim_start().into()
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

#[cfg(test)]
mod tests {
    use pulldown_cmark::{Event, Options, Parser, Tag};
    use rand::rngs::ChaCha8Rng;
    use rand::seq::IndexedRandom;
    use rand::{RngExt, SeedableRng};

    use super::*;

    /// The elements that `markdown` opens, and its words.
    fn read(markdown: &str) -> (Vec<Tag<'_>>, String) {
        let extensions = Options::ENABLE_TABLES
            | Options::ENABLE_STRIKETHROUGH
            | Options::ENABLE_TASKLISTS
            | Options::ENABLE_FOOTNOTES
            | Options::ENABLE_MATH;
        let (mut tags, mut words) = (Vec::new(), String::new());
        for event in Parser::new_ext(markdown, extensions) {
            match event {
                Event::Start(tag) => tags.push(tag),
                Event::Text(text) | Event::Code(text) => words += &text,
                Event::End(_) => {}
                other => panic!("{other:?} in {markdown:?}"),
            }
        }
        (tags, words)
    }

    #[test]
    fn no_text_becomes_markup_wherever_it_stands() {
        let pieces =
            "<b>,</a>,`,`,``,|,\\,*,_,[,](x),!,#,-,+,=,1.,2), , ,\n,\t,&lt;,~,$,>,:,a,я,\u{202e}";
        let pieces: Vec<&str> = pieces.split(',').collect();
        let places: [fn(&str) -> String; 4] = [
            |own| own.into(),
            |own| format!("# {own}"),
            |own| format!("- {own}"),
            |own| table(&[""; 2], [vec![own.into(), String::new()]]),
        ];
        let mut rng = ChaCha8Rng::seed_from_u64(1);
        for _ in 0..3000 {
            let count = rng.random_range(1..8);
            let raw: String = (0..count)
                .map(|_| *pieces.choose(&mut rng).unwrap())
                .collect();
            if one_line(&raw.replace('`', "")).is_empty() {
                continue;
            }
            for place in places {
                let [plain, as_text, as_sentence] =
                    ["a".into(), text(&raw), sentence(&raw)].map(|own: String| place(&own));
                assert_eq!(read(&as_text), (read(&plain).0, one_line(&raw)), "{raw:?}");
                assert_eq!(read(&as_sentence).0, read(&plain).0, "{raw:?}");
            }
        }
    }
}
