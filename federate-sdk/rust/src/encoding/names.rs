//! Matches Rust's names with the object model's, without allocating.

use super::{EncodingError, Result};
use std::ops::Index;
use tidelock_proto::support::suggestion;

/// The names of a class's fields, a record's members or an enumeration's enumerators.
#[derive(Clone, Debug)]
pub struct Names {
    names: Vec<String>,
    folded: Vec<Vec<u8>>,
    /// Positions, in order of `folded`.
    sorted: Vec<usize>,
    /// No two names fold to the same, so a loose match needs no second look.
    distinct: bool,
}

fn fold(name: &str) -> impl Iterator<Item = u8> {
    name.bytes().filter(|it| !matches!(it, b'_' | b'-')).map(|it| it.to_ascii_lowercase())
}

impl Names {
    /// A name's position is its place among these.
    pub fn new<'a>(names: impl IntoIterator<Item = &'a String>) -> Self {
        let names: Vec<String> = names.into_iter().cloned().collect();
        let folded: Vec<Vec<u8>> = names.iter().map(|name| fold(name).collect()).collect();
        let mut sorted: Vec<_> = (0..names.len()).collect();
        sorted.sort_by_key(|&it| &folded[it]);
        let distinct = sorted.windows(2).all(|pair| folded[pair[0]] != folded[pair[1]]);
        Self { names, folded, sorted, distinct }
    }

    /// The position of the exact name, or else of the only one that matches loosely.
    pub fn find(&self, name: &str) -> Option<usize> {
        let order = |&at: &usize| self.folded[at].iter().copied().cmp(fold(name));
        let rest = &self.sorted[self.sorted.partition_point(|at| order(at).is_lt())..];
        match &rest[..rest.iter().take_while(|at| order(at).is_eq()).count()] {
            &[only] => Some(only),
            alike => alike.iter().copied().find(|&at| self.names[at] == name),
        }
    }

    /// Like `find`, but tries `likely` first, and its error speaks of an unknown `what`.
    #[inline]
    pub(super) fn require(&self, what: &str, name: &str, likely: usize) -> Result<usize> {
        if likely < self.names.len() && self.matches(likely, name) {
            return Ok(likely);
        }
        self.find(name).ok_or_else(|| self.unknown(what, name))
    }

    #[cold]
    pub(super) fn unknown(&self, what: &str, name: &str) -> EncodingError {
        let cure = suggestion(name, self.names.iter().map(String::as_str));
        EncodingError::new(format_args!("there is no {what} `{name}`; {cure}"))
    }

    /// Which of a Rust type's names stands for the one at `position`.
    #[inline]
    pub(super) fn among(
        &self,
        position: usize,
        rust_names: &[&'static str],
    ) -> Option<&'static str> {
        let likely = rust_names.get(position).into_iter();
        likely.chain(rust_names).copied().find(|name| self.matches(position, name))
    }

    /// What a struct with these `fields` calls the name at `position`. A map takes it as it is.
    #[inline]
    pub(super) fn key(&self, position: usize, fields: Option<&[&'static str]>) -> Option<&str> {
        fields.map_or(Some(&self[position]), |fields| self.among(position, fields))
    }

    #[inline]
    fn matches(&self, position: usize, name: &str) -> bool {
        self.names[position] == name
            || fold(name).eq(self.folded[position].iter().copied())
                && (self.distinct || self.find(name) == Some(position))
    }
}

impl Index<usize> for Names {
    type Output = str;

    fn index(&self, position: usize) -> &str {
        &self.names[position]
    }
}
