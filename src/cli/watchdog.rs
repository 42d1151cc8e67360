//! Ends the process with an error where it would otherwise hang, crash or take all memory.

use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};
use std::{process, thread};

use super::{Status, console, signals, threads};
use crate::{Error, Options, arith};

const ROUND: Duration = Duration::from_millis(50);
/// Half of a small machine would not hold the largest matrix that is allowed.
const LEAST_MEMORY: u64 = 1 << 30;

static HAS_PANICKED: AtomicBool = AtomicBool::new(false);
static TIMEOUT: OnceLock<Duration> = OnceLock::new();
/// What is being read, and when it is overdue.
static READING: Mutex<Option<(String, Instant)>> = Mutex::new(None);

/// Runs the whole command. After a panic on any thread, its status is never a verdict.
pub(super) fn guard(command: impl FnOnce() -> Result<Status, Error> + Send) -> Status {
    arith::exit_on_failure(Status::BadInput as u8);
    signals::survive_full_files();
    panic::set_hook(Box::new(|panic| {
        HAS_PANICKED.store(true, Ordering::SeqCst);
        console::error_at_once(format_args!("this input met a bug in bochner: {panic}"));
    }));
    let watched = || {
        let watcher = thread::Builder::new().stack_size(256 << 10).spawn(watch);
        watcher.map_err(threads::cannot_start)?;
        threads::on_large_stack(command)?
    };
    match panic::catch_unwind(AssertUnwindSafe(watched)) {
        Ok(Ok(status)) if !HAS_PANICKED.load(Ordering::SeqCst) => status,
        Ok(Err(error)) => {
            console::error(error);
            Status::BadInput
        }
        _ => Status::BadInput,
    }
}

pub(super) fn set_timeout(timeout: Duration) {
    TIMEOUT.get_or_init(|| timeout);
}

/// Reads formulas, which simplifies them and cannot be interrupted. If that is overdue, the process
/// ends with an error that names `what`.
pub(super) fn reading<T>(what: impl ToString, read: impl FnOnce() -> T) -> T {
    let timeout = TIMEOUT.get().copied();
    let timeout = timeout.unwrap_or(Options::DEFAULT_TIMEOUT);
    let due = Instant::now() + threads::with_grace(timeout);
    let outer = current().replace((what.to_string(), due));
    let result = read();
    *current() = outer;
    result
}

fn current() -> MutexGuard<'static, Option<(String, Instant)>> {
    READING.lock().unwrap_or_else(PoisonError::into_inner)
}

fn watch() {
    let most = arith::machine_memory().map_or(u64::MAX, |all| LEAST_MEMORY.max(all / 2));
    let cause = loop {
        thread::sleep(ROUND);
        if let Some(cause) = fault(current().as_ref(), arith::peak_memory(), most) {
            break cause;
        }
    };
    let _no_files_half_written = signals::turn_to_write();
    console::error_at_once(cause);
    process::exit(Status::BadInput as i32);
}

fn fault(reading: Option<&(String, Instant)>, memory: u64, most: u64) -> Option<String> {
    if memory > most {
        return Some(format!(
            "the work is past the limit of {} MiB of memory; nothing was decided",
            most >> 20
        ));
    }
    let (what, _) = reading.filter(|(_, due)| Instant::now() >= *due)?;
    Some(format!(
        "{what}: reading it took longer than the limit that --timeout sets"
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn too_much_memory_and_overdue_reading_are_faults() {
        let due_in = |seconds| ("a".into(), Instant::now() + Duration::from_secs(seconds));
        assert_eq!(fault(Some(&due_in(3600)), 5 << 20, 5 << 20), None);
        assert!(fault(None, 6 << 20, 5 << 20).unwrap().contains("5 MiB"));
        assert!(fault(Some(&due_in(0)), 0, 1).unwrap().contains("--timeout"));
        assert!((1 << 20..arith::machine_memory().unwrap()).contains(&arith::peak_memory()));
    }

    /// The guard takes over its process, so the test runs itself again for each case.
    #[test]
    fn a_panic_on_any_thread_is_never_a_verdict() {
        const PLACE: &str = "BOCHNER_TEST_PANIC";
        if let Ok(place) = std::env::var(PLACE) {
            let status = guard(|| {
                match place.as_str() {
                    "command" => panic!("planted"),
                    "worker" => drop(thread::spawn(|| panic!("planted")).join()),
                    _ => {}
                }
                Ok(Status::Undecided)
            });
            process::exit(status as i32);
        }
        for (place, code) in [("command", 2), ("worker", 2), ("nowhere", 3)] {
            let mut child = process::Command::new(std::env::current_exe().unwrap());
            child.arg("a_panic_on_any_thread_is_never_a_verdict");
            let output = child.env(PLACE, place).output().unwrap();
            assert_eq!(output.status.code(), Some(code), "{place}");
        }
    }
}
