//! Keeps Ctrl-C and its kin from ending the process while files are half written.

use std::ffi::c_int;
use std::io;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};

use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU, SIGXFSZ};
use signal_hook::{flag, low_level};

struct Handlers {
    /// While this is set, a signal ends the process at once.
    is_idle: Arc<AtomicBool>,
    /// The signal that came, or 0.
    pending: Arc<AtomicUsize>,
}

/// Installed at the first write, so that until then `nohup` and its like keep their effect.
static HANDLERS: LazyLock<Handlers> = LazyLock::new(|| {
    let (is_idle, pending) = (Arc::new(AtomicBool::new(true)), Arc::default());
    for signal in [SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGXCPU] {
        // Without a handler each file is still whole.
        let _ = flag::register_usize(signal, Arc::clone(&pending), signal as usize);
        let _ = flag::register_conditional_default(signal, Arc::clone(&is_idle));
    }
    Handlers { is_idle, pending }
});

/// Makes a write past `ulimit -f` fail like one to a full disk, where it would end the process.
pub(super) fn survive_full_files() {
    let _ = flag::register(SIGXFSZ, Arc::default());
}

/// Waits until no files are being written, and lets none be while the guard lives.
pub(super) fn turn_to_write() -> MutexGuard<'static, ()> {
    static WRITING: Mutex<()> = Mutex::new(());
    WRITING.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs `write`. A signal that comes meanwhile ends the process only afterwards.
pub(super) fn deferred<T>(write: impl FnOnce() -> T) -> T {
    let _turn = turn_to_write();
    HANDLERS.is_idle.store(false, SeqCst);
    let result = write();
    HANDLERS.is_idle.store(true, SeqCst);
    match HANDLERS.pending.load(SeqCst) {
        0 => {}
        signal => drop(low_level::emulate_default_handler(signal as c_int)),
    }
    result
}

/// An error if a signal is waiting, for work within [`deferred`] that can still be undone.
pub(super) fn none_pending() -> io::Result<()> {
    match HANDLERS.pending.load(SeqCst) {
        0 => Ok(()),
        _ => Err(io::ErrorKind::Interrupted.into()),
    }
}
