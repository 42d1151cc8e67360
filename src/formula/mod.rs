//! Formulas: parsing, printing, exact algebra, derivatives and evaluation.
//! Nothing here knows of spectra or proofs.

mod condition;
mod diff;
mod domain;
pub(crate) mod estimate;
mod expr;
mod field;
mod func;
mod generators;
mod identity;
mod inspect;
pub(crate) mod local;
mod lower;
mod margin;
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
mod source;
mod structure;
mod symbol;
pub(crate) mod syntax;
mod unknown;

#[cfg(test)]
pub(crate) mod tests;

pub(crate) use condition::{Condition, Relation};
pub(crate) use domain::{Flaw, hides_pole, is_regular, stays_finite};
pub(crate) use expr::{Expr, Node, Test};
pub(crate) use field::{Axis, Field, Lag};
pub(crate) use func::Func;
pub(crate) use generators::InGenerators;
pub(crate) use operator::{Operation, Operator};
pub(crate) use pasted::clean_beside;
pub(crate) use pointwise::without_maximum;
pub(crate) use profile::{Piece, Profile};
pub(crate) use program::{Program, evaluate};
pub(crate) use requirements::asked_by;
pub(crate) use roots::Interval;
pub(crate) use scope::Scope;
pub use source::Formula;
pub(crate) use source::Role;
pub(crate) use symbol::Symbol;
pub(crate) use unknown::Dependence;
