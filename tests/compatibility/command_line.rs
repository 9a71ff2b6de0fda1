//! The command keeps its subcommands, their arguments and flags, and the flags' variables and values.

use super::{Facts, broken, keep_for_a_release};
use std::process::Command;

const RELEASED: &str = include_str!("fixtures/command-line-0.1.0.txt");

/// Reads the help of a command, and of each beneath it.
fn describe(command: &str, facts: &mut Facts) {
    let mut tidelock = Command::new(env!("CARGO_BIN_EXE_tidelock"));
    let help = tidelock.args(command.split(' ').skip(1)).arg("-h").env_clear().output().unwrap();
    let help = String::from_utf8(help.stdout).unwrap();
    let section = |title| help.split("\n\n").filter(move |it| it.starts_with(title));
    for line in section("Commands:").flat_map(|it| it.lines().skip(1)) {
        if let Some(name) = line.split_whitespace().next().filter(|&name| name != "help") {
            describe(&format!("{command} {name}"), facts);
        }
    }
    for line in help.lines().map(str::trim) {
        if let Some(usage) = line.strip_prefix("Usage: ") {
            let required = usage.split(' ').filter(|it| it.starts_with('<')).count();
            facts.insert(format!("{command} needs {required}"));
        } else if line.starts_with('-') {
            describe_flag(command, line, facts);
        }
    }
}

fn describe_flag(command: &str, line: &str, facts: &mut Facts) {
    let head = line.split("  ").next().unwrap();
    let value = if head.contains('<') { " VALUE" } else { "" };
    for name in head.split([' ', ',']).filter(|it| it.starts_with('-')) {
        facts.insert(format!("{command} {name}{value}"));
        for kind in ["env", "default", "possible values"] {
            let Some((_, rest)) = line.split_once(&format!("[{kind}: ")) else { continue };
            // A default of several words is a description.
            let items = rest.split(['=', ']']).next().unwrap().split(", ");
            let items = items.filter(|it| !it.contains(' '));
            facts.extend(items.map(|it| format!("{command} {name} {kind}: {it}")));
        }
    }
}

#[test]
fn the_command_keeps_all_that_was_released() {
    let (released, mut current) = (RELEASED.lines().map(String::from).collect(), Facts::new());
    describe("tidelock", &mut current);
    keep_for_a_release(
        "command-line.txt",
        current
            .iter()
            .map(|it| {
                format!(
                    "{it}
"
                )
            })
            .collect::<String>(),
    );
    let broken = broken(&released, &current);
    assert!(broken.is_empty(), "released scripts rely on {broken:#?}");
}
