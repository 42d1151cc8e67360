//! Numbers as they are typed: either decimal mark, grouped thousands, a typeset minus.

use clap::ValueEnum;

use super::{Table, quoted};
use crate::Error;

/// The decimal mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(in crate::cli) enum Mark {
    Point,
    Comma,
}

impl Mark {
    fn symbol(self) -> char {
        match self {
            Self::Point => '.',
            Self::Comma => ',',
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Point => "point",
            Self::Comma => "comma",
        }
    }

    fn other(self) -> Self {
        match self {
            Self::Point => Self::Comma,
            Self::Comma => Self::Point,
        }
    }
}

/// Whether a cell is one of the usual ways to write "no value".
pub(in crate::cli) fn is_missing(text: &str) -> bool {
    const WORDS: [&str; 16] = [
        "na", "n/a", "n.a.", "#n/a", "#nv", "<na>", "nan", "-nan", "null", "none", "missing", ".",
        "-", "–", "—", "?",
    ];
    WORDS.iter().any(|word| word.eq_ignore_ascii_case(text))
}

/// Whether a cell is a number under either mark, or NaN or an infinity.
pub(in crate::cli) fn is_number(text: &str) -> bool {
    let text = text.replace(['D', 'd'], "e");
    text.parse::<f64>().is_ok()
        || [Mark::Point, Mark::Comma]
            .iter()
            .any(|mark| literal(&text, *mark).is_some())
}

/// `text` as a plain decimal literal, if it is a number under this mark.
fn literal(text: &str, mark: Mark) -> Option<String> {
    let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let (sign, text) = signed(text);
    let (mantissa, exponent) = match text.split_once(['e', 'E']) {
        Some((mantissa, exponent)) => (mantissa, Some(signed(exponent))),
        None => (text, None),
    };
    let (whole, fraction) = mantissa.split_once(mark.symbol()).unwrap_or((mantissa, ""));
    if !is_digits(fraction) || (whole.is_empty() && fraction.is_empty()) {
        return None;
    }
    let mut plain = String::from(sign);
    match whole.chars().find(|c| !c.is_ascii_digit()) {
        None => plain.push_str(if whole.is_empty() { "0" } else { whole }),
        Some(gap) => {
            let is_gap = gap == mark.other().symbol() || gap.is_whitespace() || "'’".contains(gap);
            if !is_gap || whole.starts_with('0') || exponent.is_some() {
                return None;
            }
            for (index, group) in whole.split(gap).enumerate() {
                let least = if index == 0 { 1 } else { 3 };
                if !is_digits(group) || !(least..=3).contains(&group.len()) {
                    return None;
                }
                plain.push_str(group);
            }
        }
    }
    if !fraction.is_empty() {
        plain.extend([".", fraction]);
    }
    if let Some((sign, digits)) = exponent {
        if digits.is_empty() || !is_digits(digits) {
            return None;
        }
        plain.extend(["e", sign, digits]);
    }
    Some(plain)
}

fn signed(text: &str) -> (&'static str, &str) {
    match text.strip_prefix(['-', '−', '–']) {
        Some(rest) => ("-", rest),
        None => ("", text.strip_prefix('+').unwrap_or(text)),
    }
}

/// What the cells of a table show about its decimal mark.
pub(in crate::cli) struct Numbers {
    given: Option<Mark>,
    /// The mark to take where no cell shows one.
    usual: Option<Mark>,
    /// Whether some cell is a number only with a decimal point, and only with a decimal comma.
    shown: [bool; 2],
    /// The same, from cells that also group their thousands with the other mark.
    grouped: [bool; 2],
}

impl Numbers {
    /// Looks at the cells of `columns`.
    pub(in crate::cli) fn of(table: &Table, columns: &[usize]) -> Self {
        let mut numbers = Self {
            given: table.decimal,
            usual: b", ".contains(&table.separator).then_some(Mark::Point),
            shown: [false; 2],
            grouped: [false; 2],
        };
        let rows = table.rows.iter();
        let cells = rows.flat_map(|row| columns.iter().filter_map(|&column| row.cell(column)));
        for text in cells {
            // A single mark that is known to be decimal tells nothing new.
            let mut marks = text.bytes().filter(|&byte| byte == b'.' || byte == b',');
            match (marks.next(), marks.next()) {
                (None, _) => continue,
                (Some(b'.'), None) if numbers.shown[Mark::Point as usize] => continue,
                (Some(b','), None) if numbers.shown[Mark::Comma as usize] => continue,
                _ => {}
            }
            let mark = match (literal(text, Mark::Point), literal(text, Mark::Comma)) {
                (Some(_), None) => Mark::Point,
                (None, Some(_)) => Mark::Comma,
                _ => continue,
            };
            numbers.shown[mark as usize] = true;
            numbers.grouped[mark as usize] |= text.contains(mark.other().symbol());
        }
        numbers
    }

    /// The nearest `f64`, or `None` if `text` is no finite number.
    pub(in crate::cli) fn float(&self, text: &str) -> Result<Option<f64>, Error> {
        let number = match text.parse::<f64>() {
            Ok(number) if self.mark() == Some(Mark::Point) => Some(number),
            _ => self.literal(text)?.and_then(|plain| plain.parse().ok()),
        };
        Ok(number.filter(|number| number.is_finite()))
    }

    /// `text` as a plain decimal literal, or `None` if it is no number.
    pub(in crate::cli) fn literal(&self, text: &str) -> Result<Option<String>, Error> {
        let (point, comma) = (literal(text, Mark::Point), literal(text, Mark::Comma));
        match (self.given.or_else(|| self.mark_of(text)), point, comma) {
            (_, None, None) => Ok(None),
            (Some(Mark::Point), Some(plain), _) | (Some(Mark::Comma), _, Some(plain)) => {
                Ok(Some(plain))
            }
            (Some(mark), ..) if self.given.is_some() => Err(Error::new(format!(
                "{} is not a number with --decimal {}",
                quoted(text),
                mark.name()
            ))),
            (_, Some(point), Some(comma)) if point != comma => Err(Error::new(format!(
                "{} is {point} with --decimal point and {comma} with --decimal comma; give one of them",
                quoted(text)
            ))),
            (_, point, comma) => Ok(point.or(comma)),
        }
    }

    fn mark(&self) -> Option<Mark> {
        self.given.or(match self.shown {
            [true, false] => Some(Mark::Point),
            [false, true] => Some(Mark::Comma),
            [false, false] => self.usual,
            [true, true] => None,
        })
    }

    /// The mark for a cell such as 1,234. That 2.5 stands elsewhere does not make it a thousand,
    /// since columns come from different sources; 1,234.5 does.
    fn mark_of(&self, text: &str) -> Option<Mark> {
        self.mark()
            .filter(|&mark| self.grouped[mark as usize] || !text.contains(mark.other().symbol()))
    }
}
