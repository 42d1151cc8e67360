//! A typeset part of a formula, with what its neighbours must know of it.

/// Marks a place in the markup where a line may end. Browsers do not break MathML themselves.
pub(super) const BREAK: &str = "\n";

/// How tightly a part holds together.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Level {
    Logic,
    Relation,
    /// Open to the right, so that whatever followed would seem to be part of it.
    Cases,
    Sum,
    /// A quotient with a slash, which a factor cannot follow: a/bc is read in two ways.
    Slash,
    Product,
    Power,
    Atom,
}

/// What stands at one end of a part.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Edge {
    Minus,
    Digit,
    Letter,
    /// A name of several letters.
    Word,
    Function,
    Bracket,
    Fraction,
    Other,
}

pub(super) struct Set {
    /// All the elements but the last.
    pub(super) head: String,
    /// The element that takes a subscript or an exponent.
    pub(super) last: String,
    pub(super) index: Option<String>,
    pub(super) level: Level,
    pub(super) starts: Edge,
    pub(super) ends: Edge,
    /// It has a fraction or cases, so brackets around it must grow.
    pub(super) is_tall: bool,
}

impl Set {
    pub(super) fn atom(element: String, edge: Edge) -> Self {
        Self {
            head: String::new(),
            last: element,
            index: None,
            level: Level::Atom,
            starts: edge,
            ends: edge,
            is_tall: false,
        }
    }

    /// The elements, with their breaks.
    pub(super) fn row(&self) -> String {
        let Self { head, last, .. } = self;
        match &self.index {
            Some(index) => format!("{head}<msub>{last}{index}</msub>"),
            None => format!("{head}{last}"),
        }
    }

    /// One element, which no line breaks in.
    pub(super) fn element(&self) -> String {
        match self.head.is_empty() {
            true => self.row(),
            false => format!("<mrow>{}</mrow>", self.row().replace(BREAK, "")),
        }
    }

    pub(super) fn indexed(self, index: String) -> Self {
        Self {
            index: Some(index),
            ..self
        }
    }

    pub(super) fn raised(self, exponent: &str) -> Self {
        let base = &self.last;
        Self {
            last: match &self.index {
                Some(index) => format!("<msubsup>{base}{index}{exponent}</msubsup>"),
                None => format!("<msup>{base}{exponent}</msup>"),
            },
            index: None,
            level: Level::Power,
            ends: Edge::Other,
            ..self
        }
    }

    /// This part, then `joint`, then `next`.
    pub(super) fn then(mut self, joint: &str, next: Self, level: Level) -> Self {
        let mut head = std::mem::take(&mut self.head);
        head.extend([&self.row(), joint, &next.head]);
        Self {
            head,
            level,
            starts: self.starts,
            is_tall: self.is_tall || next.is_tall,
            ..next
        }
    }

    pub(super) fn negated(self) -> Self {
        let minus = Self::atom("<mo form=\"prefix\">−</mo>".into(), Edge::Minus);
        minus.then("", self, Level::Sum)
    }

    /// Between two brackets. Lines may end within them only if they are `loose`.
    pub(super) fn between(self, brackets: [char; 2], is_loose: bool) -> Self {
        let size = match (self.is_tall, is_loose) {
            (false, _) => " stretchy=\"false\"",
            (true, false) => "",
            (true, true) => " minsize=\"2em\"",
        };
        let [open, close] = brackets.map(|bracket| match bracket {
            '|' => format!("<mo lspace=\"0\" rspace=\"0\"{size}>|</mo>"),
            _ => format!("<mo{size}>{bracket}</mo>"),
        });
        let (head, last) = match is_loose {
            true => (
                format!("<mrow>{open}</mrow>{}", self.row()),
                format!("<mrow>{close}</mrow>"),
            ),
            false => (
                String::new(),
                format!("<mrow>{open}{}{close}</mrow>", self.element()),
            ),
        };
        Self {
            head,
            is_tall: self.is_tall,
            ..Self::atom(last, Edge::Bracket)
        }
    }
}
