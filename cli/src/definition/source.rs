//! A TOML file's text, and errors that point into it.

use crate::error::{Error, Result};
use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use serde::de::DeserializeOwned;
use std::fs::File;
use std::io::Read;
use std::ops::Range;
use std::path::Path;
use tidelock_proto::support::suggestion;
use toml::Spanned;
use toml::de::{DeTable, DeValue, ValueDeserializer};

const LARGEST_FILE: u64 = 4 << 20;

/// A decoded file.
#[derive(Debug)]
pub struct Source {
    name: String,
    text: String,
}

impl Source {
    pub fn new(name: String, text: &str) -> Self {
        Self { name, text: text.replace("\r\n", "\n").replace('\r', "\n") }
    }

    /// Reads UTF-8 or UTF-16, with or without a byte-order mark.
    pub fn read(path: &Path) -> Result<Self> {
        let (name, mut bytes) = (path.display().to_string(), Vec::new());
        File::open(path)
            .and_then(|file| file.take(LARGEST_FILE + 1).read_to_end(&mut bytes))
            .map_err(Error::io(format!("read {name}")))?;
        if bytes.len() as u64 > LARGEST_FILE {
            return Err(Error::Input(format!(
                "{name} is too large: the limit is {LARGEST_FILE} bytes"
            )));
        }
        let unmarked: &'static Encoding = match bytes[..] {
            [0, _, ..] => UTF_16BE,
            [_, 0, ..] => UTF_16LE,
            _ => UTF_8,
        };
        let (text, encoding, is_damaged) = unmarked.decode(&bytes);
        let source = Self::new(name, &text);
        match source.text.find(char::REPLACEMENT_CHARACTER).filter(|_| is_damaged) {
            Some(at) => {
                let message =
                    format!("this is not {} text; save the file as UTF-8", encoding.name());
                Err(source.error(at..at, &message))
            }
            None => Ok(source),
        }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// Parses the text and hands its top table to `read`.
    pub fn parse<T>(&self, read: impl FnOnce(Node<'_>) -> Result<T>) -> Result<T> {
        let table = DeTable::parse(&self.text).map_err(|error| {
            let span = error.span().unwrap_or(0..0);
            // Text pasted from a page or a document brings these, and they cannot be seen.
            let is_odd_space = |it: char| it.is_whitespace() && !it.is_ascii();
            let cause =
                match self.text.get(span.clone()).is_some_and(|it| it.contains(is_odd_space)) {
                    true => "there is a no-break or other special space here; type a plain one",
                    false => error.message(),
                };
            self.error(span, &format!("not valid TOML: {cause}"))
        })?;
        let value = Spanned::new(0..0, DeValue::Table(table.into_inner()));
        read(Node { source: self, key: "the file", key_span: (0, 0), value: &value })
    }

    fn error(&self, span: Range<usize>, message: &str) -> Error {
        let span =
            self.text.floor_char_boundary(span.start)..self.text.ceil_char_boundary(span.end);
        let snippet = Snippet::source(&self.text).path(&self.name);
        let snippet = snippet.annotation(AnnotationKind::Primary.span(span));
        let report =
            Renderer::plain().render(&[Level::ERROR.primary_title(message).element(snippet)]);
        Error::Input(report.trim_start_matches("error: ").to_owned())
    }
}

/// A value that knows its key and its place in the file.
#[derive(Clone, Copy)]
pub struct Node<'a> {
    source: &'a Source,
    pub key: &'a str,
    key_span: (usize, usize),
    value: &'a Spanned<DeValue<'a>>,
}

impl<'a> Node<'a> {
    /// An error that points at the value.
    pub fn error(&self, message: impl AsRef<str>) -> Error {
        self.source.error(self.value.span(), message.as_ref())
    }

    /// An error that points at the key.
    pub fn key_error(&self, message: impl AsRef<str>) -> Error {
        self.source.error(self.key_span.0..self.key_span.1, message.as_ref())
    }

    /// Where the value stands in the source's text.
    pub fn span(&self) -> Range<usize> {
        self.value.span()
    }

    pub fn is_table(&self) -> bool {
        self.value.get_ref().is_table()
    }

    /// The value, or an error that says that it must be `what`.
    pub fn value<T: DeserializeOwned>(&self, what: &str) -> Result<T> {
        T::deserialize(ValueDeserializer::from(self.value.clone())).map_err(|_| self.must_be(what))
    }

    pub fn text(&self) -> Result<String> {
        self.value("text in quotes")
    }

    /// A list's items. Anything else counts as a list of one.
    pub fn items(&self) -> Vec<Self> {
        match self.value.get_ref().as_array() {
            Some(items) => items.iter().map(|value| Self { value, ..*self }).collect(),
            None => vec![*self],
        }
    }

    /// A table's entries, in the file's order.
    pub fn entries(&self) -> Result<Vec<Self>> {
        let table = self.value.get_ref().as_table().ok_or_else(|| self.must_be("a table"))?;
        let entries = table.iter().map(|(key, value)| {
            let key_span = (key.span().start, key.span().end);
            Self { source: self.source, key: key.get_ref(), key_span, value }
        });
        let mut entries: Vec<_> = entries.collect();
        entries.sort_by_key(|entry| entry.key_span);
        Ok(entries)
    }

    /// The entries of a table that may have these keys and no others.
    pub fn fields<const N: usize>(&self, keys: [&str; N]) -> Result<[Option<Self>; N]> {
        let entries = self.entries()?;
        if let Some(unknown) = entries.iter().find(|entry| !keys.contains(&entry.key)) {
            let cure = suggestion(unknown.key, keys);
            return Err(unknown.key_error(format!("unknown key `{}`; {cure}", unknown.key)));
        }
        Ok(keys.map(|key| entries.iter().find(|entry| entry.key == key).copied()))
    }

    /// Comes before all else, since a later format may have keys that this one does not know.
    pub fn check_format(&self, kind: &str, format: i64) -> Result<()> {
        let Some(node) = self.entries()?.into_iter().find(|entry| entry.key == "format") else {
            return Err(self.error(format!("{kind} starts with `format = {format}`")));
        };
        match node.value::<i64>("a whole number")? {
            found if found == format => Ok(()),
            other => {
                Err(node
                    .error(format!("this Tidelock reads format {format}, not {other}; upgrade it")))
            }
        }
    }

    pub fn must_be(&self, what: &str) -> Error {
        self.error(format!("`{}` must be {what}", self.key))
    }
}

/// The text of a key that may be absent, or else nothing.
pub fn text_of(node: Option<Node<'_>>) -> Result<String> {
    node.map_or(Ok(String::new()), |node| node.text())
}

/// The entries of a table that may be absent.
pub fn entries_of(node: Option<Node<'_>>) -> Result<Vec<Node<'_>>> {
    node.map_or(Ok(Vec::new()), |node| node.entries())
}
