//! Which files in an output folder the shipped federates wrote, so that a later run can remove them.
//!
//! The files are named after a federation's classes, and the folder may be any of the user's. So a
//! hidden list notes each one's size and time of change, and only a file that still has both goes.

use crate::csv::cannot_write;
use serde::{Deserialize, Serialize};
use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;
use std::time::SystemTime;

/// It has a JSON object a line. Federates only append, so they need no lock.
const LIST: &str = ".tidelock-files";

#[derive(PartialEq, Serialize, Deserialize)]
struct Item {
    name: String,
    bytes: u64,
    modified: SystemTime,
}

impl Item {
    /// `None` unless it is a plain file directly in the folder.
    fn of(folder: &Path, name: &str) -> Option<Self> {
        let is_plain = Path::new(name).file_name() == Some(OsStr::new(name));
        let file = fs::symlink_metadata(folder.join(name)).ok();
        let file = file.filter(|it| is_plain && it.is_file())?;
        Some(Self { name: name.to_owned(), bytes: file.len(), modified: file.modified().ok()? })
    }
}

/// Writes a whole file, and lists it.
pub fn write(folder: &Path, name: &str, content: &str) -> io::Result<()> {
    let path = folder.join(name);
    fs::write(&path, content).map_err(cannot_write(&path))?;
    add(folder, name)
}

/// Lists a file that is finished.
pub(crate) fn add(folder: &Path, name: &str) -> io::Result<()> {
    let Some(item) = Item::of(folder, name) else { return Ok(()) };
    // JSON has no time before 1970, and such a file merely stays.
    let Ok(line) = serde_json::to_string(&item) else { return Ok(()) };
    let path = folder.join(LIST);
    let list = File::options().create(true).append(true).open(&path);
    list.and_then(|mut list| list.write_all((line + "\n").as_bytes())).map_err(cannot_write(&path))
}

/// Removes the files that shipped federates wrote to a folder, unless they have changed since.
pub fn remove_earlier_files(folder: &Path) -> io::Result<()> {
    remove(folder, |_| true)
}

/// The same, for those of the names that `is_stale` picks.
pub(crate) fn remove(folder: &Path, is_stale: impl Fn(&str) -> bool) -> io::Result<()> {
    let path = folder.join(LIST);
    let Ok(list) = fs::read_to_string(&path) else { return Ok(()) };
    let mut kept = String::new();
    for line in list.lines() {
        let is_ours = |item: &Item| Item::of(folder, &item.name).as_ref() == Some(item);
        match serde_json::from_str(line).ok().filter(is_ours) {
            Some(item) if is_stale(&item.name) => remove_file(&folder.join(item.name))?,
            Some(_) => kept.extend([line, "\n"]),
            None => {}
        }
    }
    if kept.is_empty() {
        remove_file(&path)
    } else {
        fs::write(&path, kept).map_err(cannot_write(&path))
    }
}

/// Another federate may have been first.
fn remove_file(path: &Path) -> io::Result<()> {
    match fs::remove_file(path) {
        Err(error) if error.kind() != io::ErrorKind::NotFound => {
            Err(io::Error::new(error.kind(), format!("cannot remove {}: {error}", path.display())))
        }
        _ => Ok(()),
    }
}
