//! What can be said of one model beyond a verdict. Nothing here knows of files or screens.

pub(crate) mod range;
pub(crate) mod shape;
