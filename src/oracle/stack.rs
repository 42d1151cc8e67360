//! Room for recursion, whatever thread an assertion runs on.
//!
//! A test's thread has 2 MiB of stack, and a dependent builds this crate unoptimised by default.

use std::cell::LazyCell;

use rayon::{ThreadPool, ThreadPoolBuildError, ThreadPoolBuilder};

use crate::Error;

/// Address space; only what is used takes memory.
const STACK_BYTES: usize = 128 << 20;

thread_local! {
    /// It lasts as long as its caller, because FLINT never frees a thread's caches. Callers do not
    /// share one, since waiting for another's work would count against their timeouts.
    static COMPANION: LazyCell<Result<ThreadPool, ThreadPoolBuildError>> = LazyCell::new(|| {
        ThreadPoolBuilder::new().num_threads(1).stack_size(STACK_BYTES).build()
    });
}

/// Runs `work`, its parallel parts included, on a thread with a large stack.
pub(super) fn with_room<T: Send>(
    work: impl FnOnce() -> Result<T, Error> + Send,
) -> Result<T, Error> {
    COMPANION.with(|companion| match &**companion {
        Ok(pool) => pool.install(work),
        Err(error) => Err(Error::new(format!("cannot start a thread: {error}"))),
    })
}
