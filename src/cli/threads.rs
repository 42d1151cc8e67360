//! Where the work runs, and the last resort for `--timeout`.
//!
//! The library watches its deadline between steps, but one step can be long. Work that is well
//! overdue is left behind, and ends with the process.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use rayon::ThreadPoolBuilder;

use crate::Error;

/// Formulas nest 200 deep, their derivatives deeper, and the work on them recurses. More would
/// crowd a capped address space.
const STACK_BYTES: usize = 16 << 20;

pub(super) const OVERDUE: &str = "Time ran out before anything was established.";

type Job = Box<dyn FnOnce() + Send>;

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
    let launch = |job: Job| thread::Builder::new().stack_size(STACK_BYTES).spawn(job);
    wait(timeout, work, |job| {
        launch(job).map(drop).map_err(cannot_start)
    })
}

/// Runs parallel iterators that only wait for separate jobs, which may need the library's pool.
pub(super) fn supervise<T: Send>(work: impl FnOnce() -> T + Send) -> Result<T, Error> {
    Ok(ThreadPoolBuilder::new()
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
    // Work that stops at its deadline gets time to hand in what it has.
    match receiver.recv_timeout(timeout + timeout / 4 + Duration::from_secs(2)) {
        Ok(result) => Ok(Some(result)),
        Err(RecvTimeoutError::Timeout) => Ok(None),
        Err(RecvTimeoutError::Disconnected) => Err(Error::new("this input met a bug in bochner")),
    }
}

fn cannot_start(error: impl std::fmt::Display) -> Error {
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
