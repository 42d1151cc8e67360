//! A budget of work, so that outcomes are reproducible, with a deadline as the backstop.

use std::cell::Cell;
use std::time::{Duration, Instant};

thread_local! {
    /// The nodes of expressions that this thread has built.
    static NODES: Cell<u64> = const { Cell::new(0) };
}

/// Records that nodes of expressions were built or gathered, which is the measure of symbolic work.
pub(crate) fn count_nodes(nodes: usize) {
    NODES.set(NODES.get() + nodes as u64);
}

/// Runs a parallel task, in which this thread's share of the nodes is a matter of chance.
pub(crate) fn uncounted<T>(task: impl FnOnce() -> T) -> T {
    let before = NODES.get();
    let result = task();
    NODES.set(before);
    result
}

/// The moment when this fraction of the time until `deadline` is gone.
pub(crate) fn partway(deadline: Option<Instant>, fraction: f64) -> Option<Instant> {
    let now = Instant::now();
    Some(now + deadline?.saturating_duration_since(now).mul_f64(fraction))
}

/// Work that may still be spent. A unit is about one operation on a double-width ball.
#[derive(Debug)]
pub(crate) struct Budget {
    work: Cell<u64>,
    /// The count of nodes at which to stop.
    last_node: Cell<u64>,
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
            last_node: Cell::new(u64::MAX),
            deadline,
        }
    }

    /// A new budget of `work`, with this fraction of the time that is left.
    pub(crate) fn aside(&self, work: u64, fraction: f64) -> Self {
        Self::until(work, partway(self.deadline, fraction))
    }

    /// Takes `work` from the budget. `None` says that the caller must stop.
    pub(crate) fn spend(&self, work: u64) -> Option<()> {
        self.work.set(self.work.get().saturating_sub(work));
        (self.work.get() > 0 && NODES.get() < self.last_node.get() && !self.timed_out())
            .then_some(())
    }

    /// Runs `task`, during which this budget also ends once so many nodes have been built.
    pub(crate) fn within_nodes<T>(&self, nodes: u64, task: impl FnOnce() -> T) -> T {
        let outer = self.last_node.get();
        self.last_node.set(outer.min(NODES.get() + nodes));
        let result = task();
        self.last_node.set(outer);
        result
    }

    /// Runs `task` on at most `work` of this budget.
    pub(crate) fn share<T>(&self, work: u64, task: impl FnOnce(&Budget) -> T) -> T {
        let granted = work.min(self.work.get());
        let part = Self::until(granted, self.deadline);
        part.last_node.set(self.last_node.get());
        let result = task(&part);
        self.work
            .set(self.work.get().saturating_sub(granted - part.work.get()));
        result
    }

    /// The work that is left.
    pub(crate) fn left(&self) -> u64 {
        self.work.get()
    }

    /// As `share`, for a task that already holds this budget.
    pub(crate) fn limited<T>(&self, work: u64, task: impl FnOnce() -> T) -> T {
        let held_back = self.work.get().saturating_sub(work);
        self.work.set(self.work.get() - held_back);
        let result = task();
        self.work.set(self.work.get() + held_back);
        result
    }

    pub(crate) fn deadline(&self) -> Option<Instant> {
        self.deadline
    }

    pub(crate) fn timed_out(&self) -> bool {
        self.deadline
            .is_some_and(|deadline| Instant::now() >= deadline)
    }
}
