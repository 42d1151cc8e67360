//! Arguments, files, progress and exit codes.

mod args;
mod audit;
mod check;
mod colour;
mod compare;
mod completions;
mod console;
mod data;
mod decode;
mod experiment;
mod files;
mod fit;
mod html;
mod model_list;
mod range;
mod recheck;
mod signals;
mod simulate;
mod spectrum;
mod supervisor;
mod table;
mod threads;
mod validate;
mod verify;
mod watchdog;

use std::process::ExitCode;

use crate::Error;
use args::{Arguments, Command};

/// How a command ended. The numbers are its exit codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Status {
    /// Done; valid; as expected; the certificate holds.
    Yes = 0,
    /// Invalid; not as expected; the certificate is rejected.
    No = 1,
    BadInput = 2,
    /// Undecided, or short of the digits asked for.
    Undecided = 3,
}

/// The whole of the `bochner` binary. It is no part of the library's interface.
#[doc(hidden)]
pub fn run_command_line() -> ExitCode {
    let status = watchdog::guard(|| match watchdog::reading("an argument", Arguments::read) {
        Ok(arguments) => {
            watchdog::set_timeout(arguments.common.timeout);
            threads::start()?;
            run(&arguments)
        }
        Err(usage) => console::usage(&usage),
    });
    ExitCode::from(status as u8)
}

fn run(arguments: &Arguments) -> Result<Status, Error> {
    let common = &arguments.common;
    match &arguments.command {
        Command::Check(args) => check::check(args, common),
        Command::Spectrum(args) => spectrum::spectrum(args, common),
        Command::Compare(args) => compare::compare(args, common),
        Command::Range(args) => range::range(args, common),
        Command::Audit(args) => audit::audit(args, common),
        Command::Limit(args) => audit::limit(args, common),
        Command::Fit(args) => fit::fit(args, common),
        Command::Simulate(args) => simulate::simulate(args, common),
        Command::Validate(args) => validate::validate(args, common),
        Command::Recheck(args) => recheck::recheck(args, common),
        Command::Verify(args) => verify::verify(args, common),
        Command::Completions(args) => completions::completions(args),
    }
}
