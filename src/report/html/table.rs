//! Tables. On a phone, one of sentences becomes a list, and one of numbers scrolls in its box.

use pulldown_cmark::Event;

use super::body::{nodes, tone};
use super::outline::plain;
use crate::report::markup::escaped;

/// A cell of this many words is a sentence.
const SENTENCE: usize = 5;
/// About how many characters a row has on paper.
const ROW: usize = 80;

type Cell<'a> = &'a [Event<'a>];

/// The words of a cell, without its formulas.
fn words<'a>(cell: Cell<'a>) -> impl Iterator<Item = &'a str> {
    let texts = cell.iter().filter_map(|event| match event {
        Event::Text(text) => Some(text),
        _ => None,
    });
    texts.flat_map(|text| text.split(' '))
}

struct Column {
    title: String,
    has_sentences: bool,
    longest_word: usize,
}

impl Column {
    /// The first of the `cells` is the title.
    fn new(cells: &[Cell]) -> Self {
        let is_word = |word: &&str| word.contains(char::is_alphabetic);
        let is_sentence = |cell: &Cell| words(cell).filter(is_word).count() >= SENTENCE;
        let all = cells.iter().flat_map(|cell| words(cell));
        Self {
            title: plain(cells[0]),
            has_sentences: cells[1..].iter().any(is_sentence),
            longest_word: all.map(|word| word.chars().count()).max().unwrap_or(0),
        }
    }
}

/// The class by which the style lays out a table on a phone.
fn kind(columns: &[Column]) -> &'static str {
    match columns {
        _ if !columns.iter().any(|own| own.has_sentences) => "figures",
        [_, _] => "pairs",
        [first, ..] if first.title.is_empty() => "prose numbered",
        _ => "prose",
    }
}

/// The table whose rows are `events`, the header first. `content` sets what is in a cell.
pub(super) fn table(events: &[Event], mut content: impl FnMut(&[Event]) -> String) -> String {
    let cells = |(_, row)| nodes(row).map(|(_, cell)| cell).collect();
    let rows: Vec<Vec<Cell>> = nodes(events).map(cells).collect();
    let column = |index| Column::new(&rows.iter().map(|row| row[index]).collect::<Vec<_>>());
    let columns: Vec<Column> = (0..rows[0].len()).map(column).collect();
    let kind = kind(&columns);
    // A number is broken across lines only where the row would not fit otherwise.
    let is_wide = columns.iter().map(|own| own.longest_word).sum::<usize>() > ROW;
    let class = |column: &Column| match column.has_sentences {
        true => " class=\"words\"",
        false if is_wide && column.longest_word > ROW / columns.len() => " class=\"breaks\"",
        false => "",
    };
    let mut html = format!("<div class=\"table {kind}\"><table>\n<thead><tr>");
    for (cell, column) in rows[0].iter().zip(&columns) {
        html += &format!("<th{}>{}</th>", class(column), content(cell));
    }
    html += "</tr></thead>\n<tbody>\n";
    for row in &rows[1..] {
        html += "<tr>";
        for (cell, column) in row.iter().zip(&columns) {
            let mut own = content(cell);
            if column.title == "outcome" {
                own = format!(
                    "<span class=\"outcome {}\">{own}</span>",
                    tone(&plain(cell))
                );
            }
            let title = match kind {
                "prose" => format!(" data-title=\"{}\"", escaped(&column.title)),
                _ => String::new(),
            };
            html += &format!("<td{}{title}>{own}</td>", class(column));
        }
        html += "</tr>\n";
    }
    html + "</tbody>\n</table></div>\n"
}
