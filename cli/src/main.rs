//! The `tidelock` command.

use std::process::ExitCode;

/// The RTI frees a burst of messages all at once, which the system's allocator does slowly.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    tidelock::main()
}
