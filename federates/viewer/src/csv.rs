//! CSV files that a spreadsheet opens safely.

use serde_json::Value;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

/// Writes rows as they come. Its errors name the file.
#[derive(Debug)]
pub struct Writer {
    path: PathBuf,
    file: BufWriter<File>,
}

impl Writer {
    /// Creates or replaces a file, and writes its header.
    pub fn create<'a>(path: &Path, header: impl IntoIterator<Item = &'a str>) -> io::Result<Self> {
        let file = File::create(path).map_err(cannot_write(path))?;
        let mut writer = Self { path: path.to_owned(), file: BufWriter::new(file) };
        writer.line(header.into_iter().map(text))?;
        Ok(writer)
    }

    /// Adds a row. A null is an empty cell, and a list or a map is JSON text.
    pub fn row<'a>(&mut self, cells: impl IntoIterator<Item = &'a Value>) -> io::Result<()> {
        self.line(cells.into_iter().map(|cell| match cell {
            Value::Null => String::new(),
            Value::Bool(_) | Value::Number(_) => cell.to_string(),
            Value::String(string) => text(string),
            Value::Array(_) | Value::Object(_) => text(&cell.to_string()),
        }))
    }

    /// Writes out what is buffered. Dropping the writer does too, but cannot report a failure.
    pub fn flush(&mut self) -> io::Result<()> {
        self.file.flush().map_err(cannot_write(&self.path))
    }

    fn line(&mut self, cells: impl Iterator<Item = String>) -> io::Result<()> {
        let line = cells.collect::<Vec<_>>().join(",");
        writeln!(self.file, "{line}").map_err(cannot_write(&self.path))
    }
}

/// Quotes where needed, and puts an apostrophe before what a spreadsheet would take for a formula.
fn text(text: &str) -> String {
    let guard = if text.trim_start().starts_with(['=', '+', '-', '@']) { "'" } else { "" };
    if text.contains([',', ';', '"', '\t', '\r', '\n']) {
        format!("\"{guard}{}\"", text.replace('"', "\"\""))
    } else {
        format!("{guard}{text}")
    }
}

/// For `map_err`.
pub(crate) fn cannot_write(path: &Path) -> impl FnOnce(io::Error) -> io::Error {
    move |error| io::Error::new(error.kind(), format!("cannot write {}: {error}", path.display()))
}
