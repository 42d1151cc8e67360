//! The commands, as a user or a script meets them.

mod audit;
mod check;
mod range;
mod refusals;
mod spectrum;
mod verify;
