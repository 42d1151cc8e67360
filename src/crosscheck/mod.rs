//! The second opinion: an evaluator that shares only `arith` with the engine, and can veto.
//!
//! It reads text, simplifies nothing, and follows docs/meaning.md. It proves nothing: where it
//! cannot evaluate it abstains, and it objects only to what exact numbers or balls contradict.
//! Its work is counted, so it says the same on every machine.

mod claim;
mod function;
mod germ;
mod gram;
mod literal;
mod model;
mod number;
mod parse;
mod path;
#[cfg(test)]
pub(crate) mod probe;
mod sample;
#[cfg(test)]
mod tests;
mod tree;
mod verdict;

pub(crate) use claim::{Claim, Says};
pub(crate) use model::Subject;
pub(crate) use verdict::Exhibit;

/// Why there is no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fault {
    /// There is certainly none.
    Undefined,
    /// The evaluator abstains.
    Unknown,
}

pub(crate) type Outcome<T> = Result<T, Fault>;

/// What contradicts a result, in a clause.
#[derive(Clone, Debug)]
pub(crate) struct Objection(pub(crate) String);

/// `Ok` is agreement or abstention, and is never a proof.
pub(crate) type Opinion = Result<(), Objection>;

fn object_if(is_wrong: bool, why: impl FnOnce() -> String) -> Opinion {
    match is_wrong {
        true => Err(Objection(why())),
        false => Ok(()),
    }
}
