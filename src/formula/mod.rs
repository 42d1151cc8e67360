//! Formulas: parsing, printing, exact algebra, derivatives and evaluation.
//! Nothing here knows of spectra or proofs.

mod condition;
mod diff;
pub(crate) mod estimate;
mod expr;
mod func;
mod identity;
mod lower;
mod named;
mod power;
mod print;
mod program;
mod rewrite;
mod ring;
mod source;
mod structure;
mod syntax;

#[cfg(test)]
pub(crate) mod tests;

pub(crate) use condition::{Condition, Relation};
pub(crate) use expr::{Expr, Node, Symbol, Test};
pub(crate) use func::Func;
pub(crate) use lower::Scope;
pub(crate) use program::{Program, evaluate};
pub use source::Formula;
