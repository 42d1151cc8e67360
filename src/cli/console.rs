//! Results on stdout; progress and messages on stderr.

use std::fmt::Display;
use std::io::{self, BufWriter, ErrorKind, Write};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressState, ProgressStyle};

use super::args::Common;
use crate::Error;
use crate::report::{Report, printable};

/// Work that ends sooner than this shows no progress.
const PATIENCE: Duration = Duration::from_millis(400);

/// Prints a report as text, or as JSON if that was asked for.
pub(super) fn report(report: &impl Report, common: &Common) -> Result<(), Error> {
    print(|out| {
        if common.json {
            report.write_json(out)
        } else {
            report.write_text(out)
        }
    })
}

/// Streams a result to stdout. A reader that has gone away is no error and changes no exit code.
pub(super) fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Error> {
    let mut out = BufWriter::new(io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Error::new(format!("cannot write the output: {error}")))
        }
        _ => Ok(()),
    }
}

/// Writes a message to stderr. Unlike `eprintln!`, it does not panic when that is closed.
pub(super) fn tell(message: impl Display) {
    for line in message.to_string().lines() {
        let _ = writeln!(io::stderr(), "{}", printable(line));
    }
}

/// Runs `work` with a progress bar, which shows on a terminal only, and only once the work proves
/// long. Until the bar is given a length, it shows the time alone.
pub(super) fn with_progress<T>(doing: &'static str, work: impl FnOnce(&ProgressBar) -> T) -> T {
    let line = move |state: &ProgressState, out: &mut dyn std::fmt::Write| {
        let seconds = state.elapsed().as_secs();
        let _ = match state.len() {
            _ if state.elapsed() < PATIENCE => Ok(()),
            Some(total) if total > 1 => {
                let filled = "#".repeat((state.fraction() * 30.0) as usize);
                write!(
                    out,
                    "{doing} [{filled:-<30}] {} of {total}, {seconds} s",
                    state.pos()
                )
            }
            _ => write!(out, "{doing}, {seconds} s"),
        };
    };
    let style = ProgressStyle::with_template("{line}").expect("a valid template");
    let bar = ProgressBar::no_length()
        .with_style(style.with_key("line", line))
        .with_finish(ProgressFinish::AndClear);
    if !bar.is_hidden() {
        bar.enable_steady_tick(PATIENCE / 2);
    }
    let result = work(&bar);
    bar.finish_and_clear();
    result
}
