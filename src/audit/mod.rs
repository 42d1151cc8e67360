//! What can be said of one model beyond a verdict. Nothing here knows of files or screens.

mod dimensions;
pub(crate) mod drawing;
mod limit;
mod margin;
mod minimum;
mod model;
mod origin;
pub(crate) mod range;
pub(crate) mod region;
pub(crate) mod shape;
mod structure;
mod zeros;

pub(crate) use dimensions::valid_everywhere;
pub use dimensions::{Dimensions, ValidUpTo};
pub use limit::{Hypothesis, Limit, Standing, limit};
pub(crate) use margin::scale;
pub use margin::{Growth, Margin};
pub use minimum::Minimum;
pub use model::{Audit, audit};
pub use origin::{Origin, Smoothness};
pub use structure::Structure;
pub use zeros::Zeros;

#[cfg(test)]
mod tests;
