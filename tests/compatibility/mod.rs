//! What a release has promised. The fixtures stand for users' programs, so only a release replaces
//! them. The stored formats are tested beside the commands that read them.

mod arithmetic;
mod command_line;
mod contract;

use std::collections::BTreeSet;
use std::path::Path;

/// Each is a line that must stay true.
type Facts = BTreeSet<String>;

fn broken<'a>(released: &'a Facts, current: &Facts) -> Vec<&'a String> {
    released.iter().filter(|&fact| !current.contains(fact)).collect()
}

/// Leaves what would be the next release's fixture in `target/tmp`.
fn keep_for_a_release(name: &str, content: impl AsRef<[u8]>) {
    std::fs::write(Path::new(env!("CARGO_TARGET_TMPDIR")).join(name), content).unwrap();
}
