//! The `bochner` command.

/// Exact algebra makes and frees small objects all the time, which this allocator does faster.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    bochner::run_command_line()
}
