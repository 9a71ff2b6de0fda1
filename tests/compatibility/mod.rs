//! What a release has promised. The fixtures stand for users' programs, so they must never change:
//! each release adds its own. The stored formats are tested beside the commands that read them.

mod command_line;
mod contract;

use std::collections::BTreeSet;

/// Each is a line that must stay true.
type Facts = BTreeSet<String>;

fn broken<'a>(released: &'a Facts, current: &Facts) -> Vec<&'a String> {
    released.iter().filter(|&fact| !current.contains(fact)).collect()
}
