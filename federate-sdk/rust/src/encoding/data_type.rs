//! What a binding must know of a data type, where its language's values do not say what they are.

use super::Codec;
use super::layout::{Kind, Layout};

/// A data type, or a part of one.
#[derive(Clone, Copy)]
pub struct DataType<'a>(&'a Layout);

/// The kind of value that a data type holds.
#[derive(Clone, Copy)]
pub enum Shape<'a> {
    Number(Primitive),
    Boolean,
    Enumeration(Primitive),
    /// One character, or a string.
    Text {
        is_ascii: bool,
    },
    /// An array of octets, or an opaque value.
    Bytes,
    Array(DataType<'a>),
    Record,
    Variant,
}

/// A kind of number, with its size in bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Primitive {
    Signed(usize),
    Unsigned(usize),
    Float(usize),
}

impl Codec {
    #[doc(hidden)]
    pub fn data_type(&self) -> DataType<'_> {
        DataType(&self.layout)
    }
}

impl<'a> DataType<'a> {
    pub fn name(self) -> &'a str {
        &self.0.name
    }

    #[inline]
    pub fn shape(self) -> Shape<'a> {
        match &self.0.kind {
            Kind::Number(number) => Shape::Number(number.primitive()),
            Kind::Character(number) => Shape::Text { is_ascii: number.size == 1 },
            Kind::Enumerated(enumeration) if enumeration.is_boolean => Shape::Boolean,
            Kind::Enumerated(enumeration) => Shape::Enumeration(enumeration.number.primitive()),
            Kind::Array(array) if array.holds_octets() => Shape::Bytes,
            Kind::Array(array) => match array.character() {
                Some(number) => Shape::Text { is_ascii: number.size == 1 },
                None => Shape::Array(Self(&array.element)),
            },
            Kind::Record(_) => Shape::Record,
            Kind::Variant(_) => Shape::Variant,
        }
    }

    /// A fixed record's member, or at any position an array's element.
    pub fn part_at(self, position: usize) -> Option<Self> {
        match &self.0.kind {
            Kind::Array(array) => Some(Self(&array.element)),
            Kind::Record(record) => record.members.get(position).map(|member| Self(member)),
            _ => None,
        }
    }

    /// A fixed record's member, or the alternative that a name selects in a variant record.
    pub fn part_named(self, name: &str) -> Option<Self> {
        match &self.0.kind {
            Kind::Record(record) => self.part_at(record.names.find(name)?),
            Kind::Variant(variant) => {
                let enumerator = variant.discriminant.positions.get(&variant.value(name).ok()?);
                Some(Self(variant.layout(enumerator.copied()).unwrap_or(&variant.untyped)))
            }
            _ => None,
        }
    }

    /// Whether an enumeration, or a variant record's discriminant, has this name for a value.
    pub fn has_enumerator(self, name: &str) -> bool {
        match &self.0.kind {
            Kind::Enumerated(enumeration) => enumeration.names.find(name).is_some(),
            Kind::Variant(variant) => variant.discriminant.names.find(name).is_some(),
            _ => false,
        }
    }
}
