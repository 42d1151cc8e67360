//! The last line of defence: what FLINT, GMP and the allocator do when they cannot go on.
//!
//! None of them can return an error, and each ends the process by a signal. A program may ask for
//! a message and an exit code instead. A library must not, so only the command does.

use std::ffi::{CStr, c_char, c_int, c_void};
use std::sync::atomic::{AtomicI32, Ordering};

static EXIT_CODE: AtomicI32 = AtomicI32::new(0);

unsafe extern "C" {
    /// The bindings leave it out, because the handler's last argument is a `va_list`.
    fn flint_set_throw(handler: extern "C" fn(c_int, *const c_char, *mut c_void) -> !);
}

/// From now on, a failure that cannot be recovered from ends the process with this exit code.
pub(crate) fn exit_on_failure(code: u8) {
    EXIT_CODE.store(code.into(), Ordering::Relaxed);
    // FLINT's own handler would write to stdout, where the results go.
    unsafe { flint_set_throw(thrown) };
    for signal in [libc::SIGABRT, libc::SIGFPE, libc::SIGSEGV, libc::SIGBUS] {
        unsafe {
            let mut action: libc::sigaction = std::mem::zeroed();
            action.sa_sigaction = signalled as extern "C" fn(c_int) as usize;
            // Rust gives each thread a spare stack, for when its own has overflowed.
            action.sa_flags = libc::SA_ONSTACK;
            libc::sigaction(signal, &action, std::ptr::null_mut());
        }
    }
}

/// The most memory that the process has held at once, in bytes.
pub(crate) fn peak_memory() -> u64 {
    let unit = if cfg!(target_vendor = "apple") {
        1
    } else {
        1024
    };
    let mut usage: libc::rusage = unsafe { std::mem::zeroed() };
    unsafe { libc::getrusage(libc::RUSAGE_SELF, &mut usage) };
    u64::try_from(usage.ru_maxrss).unwrap_or(0) * unit
}

/// The machine's memory in bytes, if it tells.
pub(crate) fn machine_memory() -> Option<u64> {
    let ask = |name| u64::try_from(unsafe { libc::sysconf(name) }).ok();
    ask(libc::_SC_PHYS_PAGES)?.checked_mul(ask(libc::_SC_PAGESIZE)?)
}

extern "C" fn thrown(_kind: c_int, format: *const c_char, _values: *mut c_void) -> ! {
    let format = unsafe { CStr::from_ptr(format) }.to_bytes();
    // The words before the first value that would be filled in.
    let words = format.split(|byte| b"%(\n".contains(byte)).next();
    let words = words.unwrap_or_default().trim_ascii();
    exit(&[b"FLINT cannot go on (", words, b")"])
}

extern "C" fn signalled(signal: c_int) {
    exit(&[match signal {
        libc::SIGABRT => b"memory ran out, or a number grew too large to hold",
        libc::SIGFPE => b"an exact number is undefined, or too large to hold",
        _ => b"the stack or the memory ran out, or this input met a bug in bochner",
    }])
}

/// Takes no lock and no memory, so that it can serve in a signal handler.
fn exit(cause: &[&[u8]]) -> ! {
    let (start, end): (&[u8], &[u8]) = (b"error: ", b"; nothing was decided\n");
    for part in [start].iter().chain(cause).chain(&[end]) {
        unsafe { libc::write(libc::STDERR_FILENO, part.as_ptr().cast(), part.len()) };
    }
    unsafe { libc::_exit(EXIT_CODE.load(Ordering::Relaxed)) }
}

#[cfg(test)]
mod tests {
    use std::hint::black_box;
    use std::process::Command;

    use flint3_sys as flint;

    const FAULT: &str = "BOCHNER_TEST_FAULT";

    fn depth(level: u64) -> u64 {
        let frame = black_box([level; 512]);
        if frame[1] == u64::MAX {
            0
        } else {
            depth(level + 1) + frame[0]
        }
    }

    fn commit(fault: &str) {
        super::exit_on_failure(2);
        match fault {
            "flint" => unsafe { flint::fmpz_fdiv_q(&mut 0, &1, &0) },
            "flint memory" => _ = black_box(unsafe { flint::flint_malloc(1 << 60) }),
            "gmp" => unsafe {
                let (mut x, zero) = (rug::Integer::from(1), rug::Integer::new());
                gmp_mpfr_sys::gmp::mpz_tdiv_q(x.as_raw_mut(), x.as_raw(), zero.as_raw());
            },
            "allocator" => drop(black_box(vec![1u8; 1 << 60])),
            _ => _ = black_box(depth(0)),
        }
    }

    /// Each fault ends its process, so the test runs itself again for each.
    #[test]
    fn a_fatal_fault_is_an_error_and_no_signal() {
        if let Ok(fault) = std::env::var(FAULT) {
            return commit(&fault);
        }
        for (fault, cause) in [
            ("flint", "error: FLINT cannot go on"),
            (
                "flint memory",
                "error: FLINT cannot go on (Unable to allocate",
            ),
            ("gmp", "error: an exact number is undefined"),
            ("allocator", "error: memory ran out"),
            ("stack", "error: the stack"),
        ] {
            let mut child = Command::new(std::env::current_exe().unwrap());
            child.arg("a_fatal_fault_is_an_error_and_no_signal");
            let output = child.env(FAULT, fault).output().unwrap();
            let stderr = String::from_utf8_lossy(&output.stderr);
            assert_eq!(output.status.code(), Some(2), "{fault}: {stderr}");
            assert!(stderr.contains(cause), "{fault}: {stderr}");
        }
    }
}
