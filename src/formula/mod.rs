//! Formulas: parsing, printing, exact algebra, derivatives and evaluation.
//! Nothing here knows of spectra or proofs.

mod analytic;
mod cancelled;
mod condition;
mod diff;
mod domain;
pub(crate) mod estimate;
mod expr;
mod field;
mod func;
mod gate;
mod generators;
mod identity;
mod inspect;
pub(crate) mod local;
mod lower;
mod named;
pub(crate) mod notation;
mod operator;
mod packages;
mod pasted;
mod pointwise;
mod power;
mod print;
mod profile;
mod program;
pub(crate) mod quadratic;
mod requirements;
mod rewrite;
mod ring;
mod roots;
mod scope;
mod serial;
mod singular;
mod source;
mod structure;
mod symbol;
pub(crate) mod syntax;
mod unknown;
mod value;
pub(crate) mod values;
mod written;

#[cfg(test)]
pub(crate) mod tests;

pub(crate) use analytic::Cell;
pub(crate) use condition::{Condition, Relation};
pub(crate) use domain::{Flaw, is_regular};
pub(crate) use expr::{Expr, Node, Test};
pub(crate) use field::{Axis, Field, Lag};
pub(crate) use func::Func;
pub(crate) use gate::Defined;
pub(crate) use generators::InGenerators;
pub(crate) use operator::{Operation, Operator};
pub(crate) use pasted::clean_beside;
pub(crate) use pointwise::without_maximum;
pub(crate) use profile::{Piece, Profile};
pub(crate) use program::{Program, evaluate};
pub(crate) use requirements::{Requirements, asked_by};
pub(crate) use roots::Interval;
pub(crate) use scope::Scope;
pub use source::Formula;
pub(crate) use source::Role;
pub(crate) use symbol::Symbol;
pub(crate) use unknown::Dependence;
