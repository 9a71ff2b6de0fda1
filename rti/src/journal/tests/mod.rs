//! Recordings that are made here, and some that no RTI would make.

mod damage;
mod replays;

use super::format::{Entry, Writer};
use crate::{Limits, Rti};
use tempfile::NamedTempFile;

fn recorded(limits: Limits) -> (Rti, NamedTempFile) {
    let file = NamedTempFile::new().unwrap();
    (Rti::recorded(limits, file.reopen().unwrap()).unwrap(), file)
}

fn encode(entry: &Entry<'_>) -> Vec<u8> {
    let mut bytes = Vec::new();
    entry.append_to(&mut bytes).unwrap();
    bytes
}

/// A file that holds these entries under valid checksums.
fn sealed(entries: &[u8]) -> NamedTempFile {
    let file = NamedTempFile::new().unwrap();
    let output = Box::new(file.reopen().unwrap());
    Writer::new(output, Limits::default()).unwrap().write_record(entries).unwrap();
    file
}
