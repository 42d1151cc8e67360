//! The pages of a report, read from Markdown, and the places in them that a link can lead to.

use std::collections::BTreeSet;

use pulldown_cmark::{Event, HeadingLevel, Options, Parser, Tag, TagEnd, TextMergeStream};

use super::File;

pub(super) struct Outline<'a> {
    pub(super) pages: Vec<Page<'a>>,
    ids: BTreeSet<String>,
}

pub(super) struct Page<'a> {
    path: &'a str,
    /// The title of a page after the first. Its headings then stand one level lower.
    pub(super) part: Option<String>,
    /// The id and the title of each section.
    pub(super) sections: Vec<(String, String)>,
    /// A heading that can be linked has its id here, and no longer an anchor in raw HTML.
    pub(super) events: Vec<Event<'a>>,
}

/// The words of `events`, without their markup.
pub(super) fn plain(events: &[Event]) -> String {
    let words = events.iter().filter_map(|event| match event {
        Event::Text(text) | Event::Code(text) => Some(&**text),
        _ => None,
    });
    words.collect()
}

/// The name that Markdown viewers give a heading, kept to ASCII.
fn slug(title: &str) -> String {
    let kept = |c: &char| c.is_ascii_alphanumeric() || *c == '-';
    let name = title.to_ascii_lowercase().replace(' ', "-");
    name.chars().filter(kept).collect()
}

/// Takes `<a id="NAME"></a>` from the start of a heading, and gives NAME.
fn take_anchor(heading: &mut Vec<Event>) -> Option<String> {
    let [_, Event::InlineHtml(open), Event::InlineHtml(_), ..] = &heading[..] else {
        return None;
    };
    let name = slug(open.strip_prefix("<a id=")?);
    heading.drain(1..3);
    Some(name)
}

impl Page<'_> {
    pub(super) fn id(&self) -> &str {
        self.path.trim_end_matches(".md")
    }
}

impl<'a> Outline<'a> {
    pub(super) fn new(files: &'a [File]) -> Self {
        let mut outline = Self {
            pages: Vec::new(),
            ids: BTreeSet::new(),
        };
        for (path, markdown) in files.iter().filter(|(path, _)| path.ends_with(".md")) {
            outline.add(path, markdown);
        }
        outline
    }

    fn add(&mut self, path: &'a str, markdown: &'a str) {
        let mut page = Page {
            path,
            part: None,
            sections: Vec::new(),
            events: Vec::new(),
        };
        self.ids.insert(page.id().into());
        let mut events = TextMergeStream::new(Parser::new_ext(markdown, Options::ENABLE_TABLES));
        while let Some(event) = events.next() {
            let Event::Start(Tag::Heading { level, .. }) = event else {
                page.events.push(event);
                continue;
            };
            let end = Event::End(TagEnd::Heading(level));
            let mut heading = vec![event];
            heading.extend(events.by_ref().take_while(|event| *event != end));
            let (anchor, title) = (take_anchor(&mut heading), plain(&heading));
            let is_section = level == HeadingLevel::H2;
            let name = anchor.or_else(|| is_section.then(|| slug(&title)));
            let own = name.map(|name| self.unused(format!("{}.{name}", page.id())));
            match &own {
                Some(own) if is_section => page.sections.push((own.clone(), title)),
                _ if level == HeadingLevel::H1 && !self.pages.is_empty() => page.part = Some(title),
                _ => {}
            }
            if let Event::Start(Tag::Heading { id, .. }) = &mut heading[0] {
                *id = own.map(Into::into);
            }
            page.events.extend(heading.into_iter().chain([end]));
        }
        self.pages.push(page);
    }

    fn unused(&mut self, mut id: String) -> String {
        while !self.ids.insert(id.clone()) {
            id.push('-');
        }
        id
    }

    /// The id that a link in `page` leads to, if that place is in the document.
    pub(super) fn target(&self, page: &Page, link: &str) -> Option<&str> {
        let (path, name) = link.split_once('#').unwrap_or((link, ""));
        let page = match path {
            "" => page.id(),
            _ => path.strip_suffix(".md")?,
        };
        let id = match name {
            "" => page.into(),
            _ => format!("{page}.{name}"),
        };
        self.ids.get(&id).map(String::as_str)
    }
}
