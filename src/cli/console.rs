//! Results on stdout; progress and messages on stderr.

use std::fmt::Display;
use std::io::{self, BufWriter, ErrorKind, Write};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressState, ProgressStyle};

use super::args::Common;
use super::{Status, colour};
use crate::Error;
use crate::report::{Painted, Report, coloured, printable};

/// Work that ends sooner than this shows no progress.
const PATIENCE: Duration = Duration::from_millis(400);

/// The progress that is shown, which a message must not be written across.
static BAR: Mutex<Option<ProgressBar>> = Mutex::new(None);

/// Prints a report as text, or as JSON if that was asked for.
pub(super) fn report(report: &impl Report, common: &Common) -> Result<(), Error> {
    print(|out| {
        if common.json {
            report.write_json(out)
        } else {
            coloured(colour::suits(&io::stdout()), || report.write_text(out))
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

/// Prints the help, the version or a mistake in the arguments.
pub(super) fn usage(usage: &clap::Error) -> Result<Status, Error> {
    let text = |is_coloured| match is_coloured {
        true => usage.render().ansi().to_string(),
        false => usage.render().to_string(),
    };
    if usage.use_stderr() {
        emit(&text(colour::suits(&io::stderr())));
        return Ok(Status::BadInput);
    }
    print(|out| out.write_all(text(colour::suits(&io::stdout())).as_bytes()))?;
    Ok(Status::Yes)
}

/// Writes a message to stderr.
pub(super) fn tell(message: impl Display) {
    emit_above_bar(&plain_lines(message));
}

/// Writes a message to stderr, marked as an error.
pub(super) fn error(message: impl Display) {
    emit_above_bar(&error_lines(message));
}

/// As [`error`], but it does not wait for the progress bar, which may be what has failed.
pub(super) fn error_at_once(message: impl Display) {
    let bar = BAR.try_lock().ok().and_then(|bar| bar.clone());
    let break_line = if bar.is_some() { "\n" } else { "" };
    emit(&format!("{break_line}{}", error_lines(message)));
}

fn error_lines(message: impl Display) -> String {
    let label = coloured(colour::suits(&io::stderr()), || {
        Painted("error").to_string()
    });
    format!("{label}: {}", plain_lines(message))
}

fn plain_lines(message: impl Display) -> String {
    let text = message.to_string();
    text.lines().map(|line| printable(line) + "\n").collect()
}

fn emit_above_bar(text: &str) {
    let bar = BAR.lock().unwrap_or_else(PoisonError::into_inner).clone();
    match bar {
        Some(bar) => bar.suspend(|| emit(text)),
        None => emit(text),
    }
}

/// Unlike `eprint!`, it does not panic when stderr is closed or full.
fn emit(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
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
    let show = |bar| *BAR.lock().unwrap_or_else(PoisonError::into_inner) = bar;
    if !bar.is_hidden() {
        show(Some(bar.clone()));
        bar.enable_steady_tick(PATIENCE / 2);
    }
    let result = work(&bar);
    bar.finish_and_clear();
    show(None);
    result
}
