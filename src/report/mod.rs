//! Text, Markdown, CSV, SVG and JSON. Nothing here knows how a result is computed.

pub(crate) mod plot;
