//! Where the work runs, and the last resort for `--timeout`.
//!
//! The library watches its deadline between steps, but one step can be long. Work that is well
//! overdue is left behind, and ends with the process.

use std::cell::Cell;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread;
use std::time::Duration;

use rayon::ThreadPoolBuilder;

use crate::Error;

/// Formulas nest 200 deep, their derivatives deeper, and the work on them recurses. More would
/// crowd a capped address space.
const STACK_BYTES: usize = 16 << 20;

pub(super) const OVERDUE: &str = "Time ran out before anything was established.";

type Job = Box<dyn FnOnce() + Send>;

thread_local! {
    /// The thread that did this one's last separate job. FLINT never frees a thread's caches, so a
    /// new thread for each job would leak them.
    static WORKER: Cell<Option<Sender<Job>>> = const { Cell::new(None) };
}

/// Runs `work` to its end, on a stack whose size does not depend on `ulimit -s`.
pub(super) fn on_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> Result<T, Error> {
    thread::scope(|scope| {
        let builder = thread::Builder::new().stack_size(STACK_BYTES);
        let running = builder.spawn_scoped(scope, work).map_err(cannot_start)?;
        Ok(running
            .join()
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}

/// Work that stops at its deadline gets time to hand in what it has.
pub(super) fn with_grace(timeout: Duration) -> Duration {
    timeout + timeout / 4 + Duration::from_secs(2)
}

/// Starts the pool that the library's parallel work uses.
pub(super) fn start() -> Result<(), Error> {
    let pool = ThreadPoolBuilder::new().stack_size(STACK_BYTES);
    // A panic has printed its message, and shows in `wait` as a missing result.
    pool.panic_handler(drop)
        .build_global()
        .map_err(cannot_start)
}

/// Runs the one job of a command in that pool. `None` if it is overdue.
pub(super) fn only_job<T: Send + 'static>(
    timeout: Duration,
    work: impl FnOnce() -> T + Send + 'static,
) -> Result<Option<T>, Error> {
    let launch = |job: Job| {
        rayon::spawn(job);
        Ok(())
    };
    wait(timeout, work, launch)
}

/// Runs one job of many on a thread of its own, so that it holds up no other if it is overdue.
pub(super) fn separate_job<T: Send + 'static>(
    timeout: Duration,
    work: impl FnOnce() -> T + Send + 'static,
) -> Result<Option<T>, Error> {
    let worker = WORKER.take().map_or_else(new_worker, Ok)?;
    let result = wait(timeout, work, |job| worker.send(job).map_err(cannot_start))?;
    WORKER.set(result.is_some().then_some(worker));
    Ok(result)
}

fn new_worker() -> Result<Sender<Job>, Error> {
    let (sender, jobs) = mpsc::channel::<Job>();
    let serve = move || jobs.into_iter().for_each(|job| job());
    let builder = thread::Builder::new().stack_size(STACK_BYTES);
    builder.spawn(serve).map_err(cannot_start)?;
    Ok(sender)
}

/// Runs parallel iterators that only wait for separate jobs, which may need the library's pool.
pub(super) fn supervise<T: Send>(work: impl FnOnce() -> T + Send) -> Result<T, Error> {
    Ok(ThreadPoolBuilder::new()
        .stack_size(STACK_BYTES)
        .build()
        .map_err(cannot_start)?
        .install(work))
}

fn wait<T: Send + 'static>(
    timeout: Duration,
    work: impl FnOnce() -> T + Send + 'static,
    launch: impl FnOnce(Job) -> Result<(), Error>,
) -> Result<Option<T>, Error> {
    let (sender, receiver) = mpsc::channel();
    launch(Box::new(move || drop(sender.send(work()))))?;
    match receiver.recv_timeout(with_grace(timeout)) {
        Ok(result) => Ok(Some(result)),
        Err(RecvTimeoutError::Timeout) => Ok(None),
        Err(RecvTimeoutError::Disconnected) => Err(Error::new("the work was cut short by a bug")),
    }
}

pub(super) fn cannot_start(error: impl std::fmt::Display) -> Error {
    Error::new(format!("cannot start a thread: {error}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn work_that_ignores_its_deadline_is_left_behind() {
        let (_never, stuck) = mpsc::channel::<()>();
        assert_eq!(separate_job(Duration::ZERO, move || stuck.recv()), Ok(None));
        assert_eq!(separate_job(Duration::from_secs(60), || 7), Ok(Some(7)));
    }
}
