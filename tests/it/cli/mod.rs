//! The commands, as a user or a script meets them.

mod check;
mod refusals;
mod spectrum;
mod verify;
