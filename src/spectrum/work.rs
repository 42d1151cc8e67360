//! The clock, and the unit in which the rules estimate their cost.

use std::time::Instant;

/// The moment at which to stop, if there is one.
#[derive(Clone, Copy)]
pub(super) struct Deadline(pub(super) Option<Instant>);

impl Deadline {
    /// `None` says that the caller must stop.
    pub(super) fn check(self) -> Option<()> {
        self.0
            .is_none_or(|deadline| Instant::now() < deadline)
            .then_some(())
    }
}

/// About the microseconds that a product of complex balls takes. Estimates choose between rules,
/// so they are formulas and never measurements: the output must not depend on the machine.
pub(super) fn product_cost(bits: f64) -> f64 {
    0.1 * (1.0 + (bits / 400.0).powf(1.6))
}
