//! From the bytes of a file to its text, however an editor or a spreadsheet saved it.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::Error;

/// How files that hold no plain text begin.
const FOREIGN: [(&[u8], &str); 6] = [
    (
        b"PK\x03\x04",
        "a zip archive, such as a workbook or a Word document",
    ),
    (b"\xd0\xcf\x11\xe0", "a workbook or a Word document"),
    (b"{\\rtf", "rich text"),
    (b"\x1f\x8b", "compressed with gzip"),
    (b"\xff\xfe\0\0", "in UTF-32"),
    (b"\0\0\xfe\xff", "in UTF-32"),
];

/// Text with `\n` at the ends of its lines, and no mark at its own ends.
pub(super) struct Decoded {
    pub(super) text: String,
    /// Nothing told the encoding, and it is not UTF-8.
    pub(super) is_assumed_1252: bool,
}

/// `advice` follows the complaint about a file that is partly UTF-8.
pub(super) fn decode(
    bytes: &[u8],
    given: Option<&'static Encoding>,
    advice: &str,
) -> Result<Decoded, Error> {
    let not_text = |what| {
        Error::new(format!(
            "the file is {what}; save it as CSV if it is a table, or else as plain text in UTF-8"
        ))
    };
    if let Some((_, what)) = FOREIGN.iter().find(|(start, _)| bytes.starts_with(start)) {
        return Err(not_text(*what));
    }
    let (mut text, is_assumed_1252) = match (marked(bytes, given), str::from_utf8(bytes)) {
        (Some((encoding, bytes)), _) => (decode_as(encoding, bytes, "")?, false),
        (None, Ok(text)) => (text.into(), false),
        // Some of it is UTF-8, so it is damaged, or in a code page with several bytes to a letter.
        (None, Err(_)) if bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii()) => {
            (decode_as(UTF_8, bytes, advice)?, false)
        }
        (None, Err(_)) => (decode_as(WINDOWS_1252, bytes, "")?, true),
    };
    if text.contains('\0') {
        return Err(not_text("not text, for it has zero bytes"));
    }
    if text.contains('\r') {
        // A file that was converted twice has two returns before each line feed.
        text = text
            .replace("\r\r\n", "\n")
            .replace("\r\n", "\n")
            .replace('\r', "\n");
    }
    // An end-of-file mark from DOS, and a byte-order mark that was saved again.
    if text.trim_end().ends_with('\x1a') {
        text.truncate(text.trim_end().trim_end_matches('\x1a').len());
    }
    text.drain(..text.len() - text.trim_start_matches('\u{feff}').len());
    Ok(Decoded {
        text,
        is_assumed_1252,
    })
}

/// The encoding that a byte-order mark, the user or the zero bytes of UTF-16 tell, and the text.
fn marked<'a>(
    bytes: &'a [u8],
    given: Option<&'static Encoding>,
) -> Option<(&'static Encoding, &'a [u8])> {
    if let Some((encoding, length)) = Encoding::for_bom(bytes) {
        return Some((encoding, &bytes[length..]));
    }
    let (pairs, _) = bytes[..bytes.len().min(4096)].as_chunks::<2>();
    let is_zero =
        |side: usize| pairs.iter().filter(|pair| pair[side] == 0).count() * 4 > pairs.len();
    let utf16 = match (is_zero(0), is_zero(1)) {
        (false, true) => Some(UTF_16LE),
        (true, false) => Some(UTF_16BE),
        _ => None,
    };
    Some((given.or(utf16)?, bytes))
}

fn decode_as(encoding: &'static Encoding, bytes: &[u8], advice: &str) -> Result<String, Error> {
    let (text, is_malformed) = encoding.decode_without_bom_handling(bytes);
    if !is_malformed {
        return Ok(text.into_owned());
    }
    let valid = text.split(char::REPLACEMENT_CHARACTER).next();
    Err(Error::new(format!(
        "line {} is not {} text; save the file as UTF-8{advice}",
        valid.unwrap_or_default().split('\n').count(),
        encoding.name()
    )))
}
