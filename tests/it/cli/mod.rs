//! The commands, as a user or a script meets them.

mod audit;
mod check;
mod field_commands;
mod fields;
mod fit;
mod kriging;
mod range;
mod refusals;
mod region;
mod spectrum;
mod verify;
