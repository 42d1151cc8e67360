//! A budget of work, so that outcomes are reproducible, with a deadline as the backstop.

use std::cell::Cell;
use std::time::{Duration, Instant};

/// Work that may still be spent. A unit is about one operation on a double-width ball.
#[derive(Debug)]
pub(crate) struct Budget {
    work: Cell<u64>,
    deadline: Option<Instant>,
}

impl Budget {
    pub(crate) fn new(work: u64, timeout: Option<Duration>) -> Self {
        Self::until(
            work,
            timeout.and_then(|timeout| Instant::now().checked_add(timeout)),
        )
    }

    pub(crate) fn until(work: u64, deadline: Option<Instant>) -> Self {
        Self {
            work: Cell::new(work),
            deadline,
        }
    }

    /// Takes `work` from the budget. `None` says that the caller must stop.
    pub(crate) fn spend(&self, work: u64) -> Option<()> {
        self.work.set(self.work.get().saturating_sub(work));
        (self.work.get() > 0 && !self.timed_out()).then_some(())
    }

    /// Runs `task` on at most `work` of this budget.
    pub(crate) fn share<T>(&self, work: u64, task: impl FnOnce(&Budget) -> T) -> T {
        let granted = work.min(self.work.get());
        let part = Self::until(granted, self.deadline);
        let result = task(&part);
        self.work
            .set(self.work.get().saturating_sub(granted - part.work.get()));
        result
    }

    /// The work that is left.
    pub(crate) fn left(&self) -> u64 {
        self.work.get()
    }

    pub(crate) fn deadline(&self) -> Option<Instant> {
        self.deadline
    }

    pub(crate) fn timed_out(&self) -> bool {
        self.deadline
            .is_some_and(|deadline| Instant::now() >= deadline)
    }
}
