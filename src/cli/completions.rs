//! `completions`.

use clap::{Args, CommandFactory};
use clap_complete::Shell;

use super::args::Arguments;
use super::{Status, console};
use crate::Error;

#[derive(Debug, Args)]
#[command(after_help = "\
Examples:
  bochner completions bash > ~/.local/share/bash-completion/completions/bochner
  bochner completions zsh > ~/.zfunc/_bochner
  bochner completions fish > ~/.config/fish/completions/bochner.fish")]
pub(super) struct Completions {
    /// The shell to write the script for
    shell: Shell,
}

pub(super) fn completions(args: &Completions) -> Result<Status, Error> {
    // The generator panics if it cannot write, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(
        args.shell,
        &mut Arguments::command(),
        "bochner",
        &mut script,
    );
    console::print(|out| out.write_all(&script))?;
    Ok(Status::Yes)
}
