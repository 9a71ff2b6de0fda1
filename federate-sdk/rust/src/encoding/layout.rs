//! A data type with everything looked up, ready for the hot path.

use super::Result;
use super::names::Names;
use super::number::Number;
use std::collections::BTreeMap;
use std::sync::Arc;

pub(super) struct Layout {
    pub name: String,
    pub units: Option<String>,
    /// The standard's octet boundary, a power of two. It is at least that of each part, so a
    /// value's bytes are the same wherever it starts.
    pub boundary: usize,
    /// Known if every value has the same.
    pub size: Option<usize>,
    pub levels: usize,
    pub kind: Kind,
    /// For an opaque type, a clause that names the part at fault.
    pub why_opaque: Option<Arc<str>>,
}

#[derive(Clone)]
pub(super) enum Kind {
    Number(Number),
    /// ASCII in one byte, or a UTF-16 code unit in two.
    Character(Number),
    Enumerated(Arc<Enumeration>),
    Array(Array),
    Record(Arc<Record>),
    Variant(Arc<Variant>),
}

pub(super) struct Enumeration {
    pub number: Number,
    pub names: Names,
    /// Each enumerator's first value.
    pub values: Vec<i64>,
    pub positions: BTreeMap<i128, usize>,
    pub is_boolean: bool,
}

#[derive(Clone)]
pub(super) struct Array {
    pub element: Arc<Layout>,
    pub length: Length,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Length {
    Fixed(usize),
    Counted,
    /// All the bytes there are: the value is opaque.
    Rest,
}

pub(super) struct Record {
    pub names: Names,
    pub members: Vec<Arc<Layout>>,
}

pub(super) struct Variant {
    pub discriminant: Arc<Enumeration>,
    /// The alternatives' names.
    pub names: Names,
    pub alternatives: Vec<Alternative>,
    /// The alternative for each enumerator that is listed, by position.
    pub selected: BTreeMap<usize, usize>,
    /// The alternative for `HLAother`.
    pub other: Option<usize>,
    /// Stands in where there is no alternative, or it has no type: opaque bytes in an extendable
    /// record, and nothing in any other.
    pub untyped: Arc<Layout>,
    /// Where every alternative starts.
    pub boundary: usize,
    pub is_extendable: bool,
}

pub(super) struct Alternative {
    pub layout: Option<Arc<Layout>>,
    pub first_enumerator: Option<usize>,
}

impl Layout {
    pub fn is_opaque(&self) -> bool {
        matches!(self.kind, Kind::Array(Array { length: Length::Rest, .. }))
    }

    /// How much buffer to start with.
    pub fn likely_size(&self) -> usize {
        self.size.unwrap_or(96).min(4096)
    }

    /// What an error asks for.
    pub fn wanted(&self) -> &'static str {
        match &self.kind {
            Kind::Number(_) => "a number",
            Kind::Character(_) => "one character",
            Kind::Enumerated(it) if it.is_boolean => "true or false",
            Kind::Enumerated(_) => "an enumerator or its number",
            Kind::Array(_) if self.is_opaque() => {
                "bytes, or declare a standard data type in the object model"
            }
            Kind::Array(it) if it.character().is_some() => "a string",
            Kind::Array(_) => "a sequence",
            Kind::Record(_) => "a struct or a map",
            Kind::Variant(_) => "an enum, or a map with one entry",
        }
    }
}

impl Array {
    pub fn character(&self) -> Option<Number> {
        match self.element.kind {
            Kind::Character(number) => Some(number),
            _ => None,
        }
    }

    pub fn holds_octets(&self) -> bool {
        matches!(self.element.kind, Kind::Number(Number::OCTET))
    }

    /// Whether the elements can be copied as they are.
    pub fn holds_bytes(&self) -> bool {
        self.holds_octets() || self.character() == Some(Number::OCTET)
    }
}

impl Enumeration {
    /// The value of an enumerator, or of the digits of a number that has no name.
    pub fn value_named(&self, name: &str) -> Result<i128> {
        match self.names.find(name) {
            Some(position) => Ok(self.values[position].into()),
            None => name.parse().map_err(|_| self.names.unknown("enumerator", name)),
        }
    }
}

impl Variant {
    /// The discriminant for a name. An alternative's own name stands for its first enumerator.
    pub fn value(&self, name: &str) -> Result<i128> {
        let discriminant = &self.discriminant;
        let by_alternative = || self.alternatives[self.names.find(name)?].first_enumerator;
        match discriminant.names.find(name).or_else(by_alternative) {
            Some(enumerator) => Ok(discriminant.values[enumerator].into()),
            None => discriminant.value_named(name),
        }
    }

    pub fn alternative(&self, enumerator: Option<usize>) -> Option<usize> {
        enumerator.and_then(|it| self.selected.get(&it).copied()).or(self.other)
    }

    pub fn layout(&self, enumerator: Option<usize>) -> Option<&Layout> {
        self.alternatives[self.alternative(enumerator)?].layout.as_deref()
    }
}

/// The bytes from `offset` to the next multiple of `boundary`, which is a power of two.
#[inline]
pub(super) fn padding(offset: usize, boundary: usize) -> usize {
    offset.wrapping_neg() & (boundary - 1)
}
