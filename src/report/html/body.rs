//! One Markdown page as HTML. Every tag is written here: none is passed on from the page.

use std::collections::BTreeMap;

use pulldown_cmark::{Event, HeadingLevel, Tag, TagEnd};

use super::outline::{Outline, Page, plain};
use super::{File, embed, table};
use crate::report::markup::escaped;

/// The ems that a formula has on paper, in a paragraph and in a cell of a table.
const LINE: f64 = 36.0;
const CELL: f64 = 16.0;

/// The class that colours each outcome. Of several in one phrase, the first here counts.
const TONES: [(&str, &str); 8] = [
    ("unexpected", "fails"),
    ("refuted", "fails"),
    ("vacuous", "fails"),
    ("inexact", "doubt"),
    ("unreproduced", "doubt"),
    ("undecided", "doubt"),
    ("checked", "evidence"),
    ("proved", "holds"),
];

pub(super) fn tone(phrase: &str) -> &'static str {
    let found = TONES.iter().find(|(word, _)| phrase.contains(word));
    found.map_or("plain", |(_, class)| class)
}

/// Running text. A browser takes a minus sign for a hyphen, and would end a line with it.
fn words(text: &str) -> String {
    let word = |word: &str| match word.strip_prefix('-').and_then(|rest| rest.chars().next()) {
        Some(first) if first.is_alphanumeric() => {
            let rest = escaped(&word[1 + first.len_utf8()..]);
            format!("<span class=\"tied\">-{first}</span>{rest}")
        }
        _ => escaped(word),
    };
    text.split_inclusive([' ', '(', '[']).map(word).collect()
}

/// An event and, if it starts an element, the events within that.
pub(super) type Node<'a> = (&'a Event<'a>, &'a [Event<'a>]);

/// The outermost nodes of `events`.
pub(super) fn nodes<'a>(mut events: &'a [Event<'a>]) -> impl Iterator<Item = Node<'a>> {
    std::iter::from_fn(move || {
        let mut depth = 0;
        let last = events.iter().position(|event| {
            depth += i32::from(matches!(event, Event::Start(_)));
            depth -= i32::from(matches!(event, Event::End(_)));
            depth == 0
        })?;
        let node = (&events[0], &events[last.min(1)..last]);
        events = &events[last + 1..];
        Some(node)
    })
}

pub(super) struct Body<'a> {
    outline: &'a Outline<'a>,
    files: BTreeMap<&'a str, &'a str>,
    plots: usize,
    certificates: usize,
}

impl<'a> Body<'a> {
    pub(super) fn new(outline: &'a Outline, files: &'a [File]) -> Self {
        Self {
            outline,
            files: files.iter().map(|own| (&*own.0, &*own.1)).collect(),
            plots: 0,
            certificates: 0,
        }
    }

    pub(super) fn has_certificates(&self) -> bool {
        self.certificates > 0
    }

    /// What follows the heading of a finding is framed with it, and that of a proof is folded.
    pub(super) fn page(&mut self, page: &Page) -> String {
        let class = page.part.as_ref().map_or("", |_| " class=\"part\"");
        let mut html = format!("<article id=\"{}\"{class}>\n", page.id());
        let mut closing = "";
        for (event, inside) in nodes(&page.events) {
            let Event::Start(Tag::Heading { level, id, .. }) = event else {
                html += &self.node(page, (event, inside), LINE);
                continue;
            };
            let rank = *level as usize + usize::from(page.part.is_some());
            let (title, id) = (self.all(page, inside, LINE), id.as_deref());
            let is = |kind| *level > HeadingLevel::H2 && id.is_some_and(|id| id.contains(kind));
            let id = id.map(|id| format!(" id=\"{id}\"")).unwrap_or_default();
            let (opening, end) = if is(".proof-") {
                // A link to a place within a fold opens it.
                let fold = format!("<details class=\"proof\"><summary>{title}</summary><div{id}>");
                (fold, "</div></details>\n")
            } else if is(".finding-") {
                let frame = format!("<section class=\"finding\"{id}><h{rank}>{title}</h{rank}>");
                (frame, "</section>\n")
            } else {
                (format!("<h{rank}{id}>{title}</h{rank}>"), "")
            };
            html.extend([std::mem::replace(&mut closing, end), &opening, "\n"]);
        }
        html + closing + "</article>\n"
    }

    fn all(&mut self, page: &Page, events: &[Event], room: f64) -> String {
        let (mut html, mut nodes) = (String::new(), nodes(events).peekable());
        while let Some(node) = nodes.next() {
            let own = self.node(page, node, room);
            match (node.0, nodes.peek()) {
                // A browser would start a line with the comma that follows a formula.
                (Event::Code(_), Some((Event::Text(text), _)))
                    if text.starts_with([',', '.', ';', ':']) =>
                {
                    let (mark, rest) = (&text[..1], words(&text[1..]));
                    html += &format!("<span class=\"tied\">{own}{mark}</span>{rest}");
                    nodes.next();
                }
                _ => html += &own,
            }
        }
        html
    }

    fn node(&mut self, page: &Page, (event, inside): Node, room: f64) -> String {
        match event {
            Event::Start(tag) => self.element(page, tag, inside, room),
            Event::Code(text) => embed::code(text, room),
            Event::Text(text) | Event::Html(text) | Event::InlineHtml(text) => words(text),
            _ => " ".into(),
        }
    }

    fn element(&mut self, page: &Page, tag: &Tag, inside: &[Event], room: f64) -> String {
        let mut within = |open: &str, close: &str, room: f64| {
            format!("{open}{}{close}", self.all(page, inside, room))
        };
        match (tag, inside) {
            (
                Tag::Paragraph,
                [
                    Event::Start(Tag::Image { .. }),
                    ..,
                    Event::End(TagEnd::Image),
                ],
            ) => within("", "", room),
            (Tag::Paragraph, [Event::Code(_)]) => {
                within("<p class=\"display\">", "</p>\n", CELL * 1.5)
            }
            (Tag::Paragraph, _) => within("<p>", "</p>\n", room),
            (Tag::BlockQuote(_), _) => within("<div class=\"verdict\">", "</div>\n", room),
            (Tag::List(None), _) => within("<ul>\n", "</ul>\n", (room - 1.5).max(CELL)),
            (Tag::List(Some(_)), _) => within("<ol>\n", "</ol>\n", (room - 1.5).max(CELL)),
            (Tag::Item, _) => within("<li>", "</li>\n", room),
            (Tag::Emphasis, _) => within("<em>", "</em>", room),
            (Tag::Strong, _) => {
                let open = format!("<strong class=\"{}\">", tone(&plain(inside)));
                within(&open, "</strong>", room)
            }
            // Markdown folds a long proof with raw HTML. Here every proof is folded already.
            (Tag::HtmlBlock, [Event::Html(raw)])
                if raw.starts_with("<details>") || raw.starts_with("</details>") =>
            {
                String::new()
            }
            (Tag::Table(_), _) => table::table(inside, |cell| self.all(page, cell, CELL)),
            (Tag::Image { dest_url, .. }, _) => match self.files.get(&**dest_url) {
                Some(svg) if dest_url.ends_with(".svg") => {
                    self.plots += 1;
                    embed::figure(svg, self.plots)
                }
                _ => self.all(page, inside, room),
            },
            (Tag::Link { dest_url, .. }, _) => {
                let words = self.all(page, inside, room);
                match self.link(page, dest_url) {
                    Some(link) => format!("{link}{words}</a>"),
                    None => words,
                }
            }
            _ => within("", "", room),
        }
    }

    /// The start of a link, unless it would lead out of the document.
    fn link(&mut self, page: &Page, url: &str) -> Option<String> {
        if let Some(id) = self.outline.target(page, url) {
            return Some(format!("<a href=\"#{id}\">"));
        }
        let json = self.files.get(url).filter(|_| url.ends_with(".json"))?;
        self.certificates += 1;
        Some(embed::download(url, json))
    }
}
