//! Runs the `console` blocks of the README and the manual, each page in a folder of its own.
//!
//! A `toml` block that starts with a comment such as `# pump.toml` is first saved under that name,
//! and so is an `xml` block that starts with one such as `<!-- pump.svg -->`.

use super::harness::{Scratch, run_long};
use std::fs;
use std::path::{Path, PathBuf};
use tokio::process::Command;

/// These build, test or fetch the project itself.
const NOT_RUN: [&str; 4] = ["cargo test", "cargo install", "git ", "pip install"];

/// Each block's language and lines.
fn blocks(page: &str) -> Vec<(&str, Vec<&str>)> {
    let (mut lines, mut blocks) = (page.lines().map(str::trim_start), Vec::new());
    while let Some(language) = lines.find_map(|line| line.strip_prefix("```")) {
        blocks.push((language, lines.by_ref().take_while(|line| *line != "```").collect()));
    }
    blocks
}

/// Returns how many commands it ran.
async fn follow(page: &Path) -> usize {
    let (scratch, text, mut count) = (Scratch::new(), fs::read_to_string(page).unwrap(), 0);
    for (language, lines) in blocks(&text) {
        let name = lines.first().and_then(|line| match language {
            "toml" => line.strip_prefix("# ").filter(|name| name.ends_with(".toml")),
            "xml" => line.strip_prefix("<!-- ")?.strip_suffix(" -->"),
            _ => None,
        });
        if let Some(name) = name {
            scratch.write(name, lines.join("\n"));
        }
        let commands = lines.iter().filter_map(|line| line.strip_prefix("$ "));
        for command in commands.filter(|_| language == "console") {
            if !NOT_RUN.iter().any(|start| command.starts_with(start)) {
                let command = command.replace("cargo run --release --", "tidelock");
                let ended = scratch.spawn(Command::new("sh").args(["-c", &command])).end().await;
                assert_eq!(ended.code, Some(0), "{}: {command}\n{}", page.display(), ended.stderr);
                count += 1;
            }
        }
    }
    count
}

pub fn pages() -> impl Iterator<Item = PathBuf> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let folders = ["", "docs", "docs/models"].map(|it| root.join(it).read_dir().unwrap());
    let files = folders.into_iter().flatten().map(|it| it.unwrap().path());
    files.filter(|it| it.extension().is_some_and(|it| it == "md"))
}

#[test]
fn every_command_in_the_manual_succeeds() {
    assert!(pages().map(|page| run_long(follow(&page))).sum::<usize>() > 0);
}
