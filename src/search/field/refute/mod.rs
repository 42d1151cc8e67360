//! Finding a witness against a function of the whole lag.

use crate::budget::Budget;
use crate::formula::{Field, Role};
use crate::proof::field::Counter;

/// The search for a witness against one model. Whatever it returns, the checker has accepted.
pub(super) struct Refuter;

impl Refuter {
    pub(super) fn new(_: &Field, _: Role, _: &Budget) -> Self {
        Self
    }

    /// The searches that cost about as much as a simple proof.
    pub(super) fn quickly(&self) -> Option<Counter> {
        None
    }

    pub(super) fn thoroughly(&self) -> Option<Counter> {
        None
    }

    /// A refutation with others beside it, the most persuasive first.
    pub(super) fn illustrated(self, first: Counter) -> Vec<Counter> {
        vec![first]
    }
}
