//! Results for people, and files in an output folder.

use crate::console::table;
use crate::definition::{ResultLabel, show};
use crate::error::{Error, Result};
use serde_json::Value;
use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

/// The file that holds what a command prints with `--json`.
pub const RESULTS: &str = "results.json";
const ITEMS_SHOWN: usize = 4;

/// Makes a folder, and returns a path to it that holds from any working folder.
pub fn make_folder(path: &Path) -> Result<PathBuf> {
    let made = fs::create_dir_all(path).and_then(|()| std::path::absolute(path));
    made.map_err(Error::io(format!("make the folder {}", path.display())))
}

pub fn write_file(path: &Path, content: &str) -> Result<()> {
    fs::write(path, content).map_err(Error::io(format!("write {}", path.display())))
}

/// Writes one line of JSON to a folder's [`RESULTS`].
pub fn write_results(folder: &Path, json: &str) -> Result<()> {
    write_file(&folder.join(RESULTS), &format!("{json}\n"))
}

/// A line for each result, those with labels first, rounded and with long lists cut short.
pub fn results_table(results: &BTreeMap<String, Value>, labels: &[ResultLabel]) -> String {
    let mut results: Vec<_> = results.iter().collect();
    let place = |name: &str| labels.iter().position(|label| label.name == name);
    results.sort_by_key(|(name, _)| place(name).unwrap_or(usize::MAX));
    let row = |(name, value): (&String, &Value)| {
        let unit = place(name).map_or("", |at| &labels[at].unit);
        let text = match value {
            Value::Null => rounded(value),
            Value::Array(items) if items.is_empty() => "none".to_owned(),
            Value::Array(items) => {
                // One more item is shorter than the words that would stand for it.
                let shown = if items.len() > ITEMS_SHOWN + 1 { ITEMS_SHOWN } else { items.len() };
                let first: Vec<_> = items.iter().take(shown).map(rounded).collect();
                let more = if items.len() > shown {
                    format!(", ... ({} in all)", items.len())
                } else {
                    String::new()
                };
                format!("{} {unit}", first.join(", ")).trim_end().to_owned() + &more
            }
            _ => format!("{} {unit}", rounded(value)),
        };
        vec![name.clone(), text]
    };
    table(&results.into_iter().map(row).collect::<Vec<_>>(), |_| false)
}

/// To seven significant digits.
pub fn rounded(value: &Value) -> String {
    let number = value.as_f64().filter(|_| value.is_f64());
    match number.and_then(|number| format!("{number:.6e}").parse::<f64>().ok()) {
        Some(number) => show(&number.into()),
        None if value.is_null() => "none".to_owned(),
        None => show(value),
    }
}
