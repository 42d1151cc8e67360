//! Text, Markdown, HTML, CSV, SVG and JSON. Nothing here knows how a result is computed.
//!
//! The types that are serialised are this module's own, so the JSON outlives changes inside.

pub(crate) mod audit;
pub(crate) mod check;
pub(crate) mod compare;
pub(crate) mod data;
pub(crate) mod experiment;
pub(crate) mod fit;
mod html;
pub(crate) mod limit;
mod markup;
mod number;
mod paint;
pub(crate) mod plot;
mod proof;
pub(crate) mod range;
pub(crate) mod recheck;
pub(crate) mod region;
pub(crate) mod simulate;
pub(crate) mod spectrum;
mod text;
pub(crate) mod validate;
pub(crate) mod verify;

use std::io::{self, Write};

use serde::Serialize;

pub(crate) use paint::{Painted, coloured};
pub(crate) use text::{is_obeyed, printable};
use text::{paragraph, reading_notes};

/// The version of the JSON output. Adding a field does not change it.
const SCHEMA: u32 = 1;

/// The result of a command.
pub(crate) trait Report: Serialize {
    fn write_text(&self, out: &mut dyn Write) -> io::Result<()>;

    fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        #[derive(Serialize)]
        struct Document<T> {
            schema: u32,
            #[serde(flatten)]
            report: T,
        }
        serde_json::to_writer_pretty(
            text::JsonEscaper(&mut *out),
            &Document {
                schema: SCHEMA,
                report: self,
            },
        )?;
        writeln!(out)
    }
}
