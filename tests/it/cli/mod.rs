//! The commands, as a user or a script meets them.

mod audit;
mod check;
mod compare;
mod editors;
mod field_commands;
mod fields;
mod fit;
mod help;
mod html;
mod interruptions;
mod kriging;
mod limits;
mod manual;
mod notation;
mod packages;
mod range;
mod refusals;
mod region;
mod spectrum;
#[cfg(target_os = "linux")]
mod terminal;
pub mod users_text;
mod verify;
