//! The command keeps its subcommands, its flags and the variables that stand for them.

use super::{Facts, broken};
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
    let mut flag = "";
    for line in help.lines().map(str::trim) {
        if line.starts_with('-') {
            flag = line.split("  ").next().unwrap();
            let value = if flag.contains('<') { " VALUE" } else { "" };
            let names = flag.split([' ', ',']).filter(|it| it.starts_with('-'));
            facts.extend(names.map(|name| format!("{command} {name}{value}")));
        }
        if let Some((_, variable)) = line.split_once("[env: ") {
            let [flag, variable] = [flag, variable].map(|it| it.split([' ', '=', ']', ',']).next());
            facts.insert(format!("{command} {} from {}", flag.unwrap(), variable.unwrap()));
        }
    }
}

#[test]
fn the_command_keeps_all_that_was_released() {
    let (released, mut current) = (RELEASED.lines().map(String::from).collect(), Facts::new());
    describe("tidelock", &mut current);
    let broken = broken(&released, &current);
    assert!(broken.is_empty(), "released scripts rely on {broken:#?}");
}
