//! The commands, as a user or a script meets them.

mod audit;
mod check;
mod fields;
mod range;
mod refusals;
mod region;
mod spectrum;
mod verify;
