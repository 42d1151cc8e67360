//! `verify`.

use std::path::PathBuf;

use super::args::{Common, Verify};
use super::{Status, console, files};
use crate::Error;
use crate::claims::{self, ClaimFile};
use crate::report::verify::{self as report, Summary};

pub(super) fn verify(args: &Verify, common: &Common) -> Result<Status, Error> {
    let read = |path: &PathBuf| ClaimFile::parse(&path.display().to_string(), &files::read(path)?);
    let sources = match args.files.is_empty() {
        true => ClaimFile::built_in()?,
        false => args.files.iter().map(read).collect::<Result<_, _>>()?,
    };
    let verified = console::with_progress("deciding the claims", |_| {
        claims::verify(&sources, &common.options())
    });
    files::write_into(&args.out, &report::files(&verified))?;
    console::report(&Summary::new(&verified), common)?;
    console::tell(format_args!(
        "the reports begin at {}",
        args.out.join("README.md").display()
    ));
    Ok(if verified.iter().all(|file| file.as_expected()) {
        Status::Yes
    } else {
        Status::No
    })
}
