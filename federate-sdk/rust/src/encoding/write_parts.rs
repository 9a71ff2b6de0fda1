//! Writes the parts of arrays, fixed records and variant records.

use super::layout::{Array, Layout, Length, Record, Variant};
use super::number::{Number, Value};
use super::scalar::{octet, with_key};
use super::write::Output;
use super::{EncodingError, Result};
use serde::{Serialize, ser};
use std::collections::BTreeMap;

/// Where a count or a length goes, if the encoding has one. It is filled in once it is known.
#[derive(Clone, Copy)]
pub(super) struct Slot {
    at: Option<usize>,
    /// Where the bytes that a length measures begin.
    content: usize,
}

impl Slot {
    pub const NONE: Self = Self { at: None, content: 0 };

    fn reserve(output: &mut Output, content_boundary: usize) -> Self {
        output.align(Number::COUNT.size);
        let at = Some(output.bytes.len());
        output.bytes.extend_from_slice(&[0; Number::COUNT.size]);
        output.align(content_boundary);
        Self { at, content: output.bytes.len() }
    }

    /// Padding follows the count only if an element does.
    pub fn for_array(array: &Array, output: &mut Output) -> Self {
        if array.length == Length::Counted { Self::reserve(output, 1) } else { Self::NONE }
    }

    fn fill(self, number: usize, output: &mut Output) -> Result<()> {
        if let Some(at) = self.at {
            let bytes = (Number::COUNT.bits(Value::Integer(number as i128))? as u32).to_be_bytes();
            output.bytes[at..at + bytes.len()].copy_from_slice(&bytes);
        }
        Ok(())
    }

    pub fn close_array(self, array: &Array, count: usize, output: &mut Output) -> Result<()> {
        match array.length {
            Length::Fixed(length) if length != count => {
                Err(EncodingError::new(format_args!("give exactly {length} elements, not {count}")))
            }
            _ => self.fill(count, output),
        }
    }

    fn close_variant(self, output: &mut Output) -> Result<()> {
        self.fill(output.bytes.len() - self.content, output)
    }
}

impl Output {
    pub fn octets(&mut self, array: &Array, bytes: &[u8]) -> Result<()> {
        let slot = Slot::for_array(array, self);
        self.bytes.extend_from_slice(bytes);
        slot.close_array(array, bytes.len(), self)
    }

    pub fn collect_octets(
        &mut self,
        array: &Array,
        items: impl Iterator<Item: Serialize>,
    ) -> Result<()> {
        let slot = Slot::for_array(array, self);
        let (start, mut failure) = (self.bytes.len(), None);
        // With no early exit, `extend` knows the length and copies in bulk.
        self.bytes.extend(items.enumerate().map(|(index, item)| {
            octet(&item).unwrap_or_else(|error| {
                failure.get_or_insert_with(|| error.at_index(index));
                0
            })
        }));
        failure.map_or_else(|| slot.close_array(array, self.bytes.len() - start, self), Err)
    }

    /// Writes what comes before an alternative.
    pub fn open_variant<'a>(
        &mut self,
        variant: &'a Variant,
        name: &str,
    ) -> Result<(&'a Layout, Slot)> {
        let discriminant = &variant.discriminant;
        let value = variant.value(name)?;
        discriminant.number.write(Value::Integer(value), &mut self.bytes)?;
        let layout = variant.layout(discriminant.positions.get(&value).copied());
        let mut slot = Slot::NONE;
        if variant.is_extendable {
            slot = Slot::reserve(self, variant.boundary);
        } else if layout.is_some() {
            self.align(variant.boundary);
        }
        Ok((layout.unwrap_or(&variant.untyped), slot))
    }

    pub fn variant<T: Serialize + ?Sized>(
        &mut self,
        variant: &Variant,
        name: &str,
        value: &T,
    ) -> Result<()> {
        let (layout, slot) = self.open_variant(variant, name)?;
        self.write(layout, value).map_err(|error| error.within(name))?;
        slot.close_variant(self)
    }
}

/// A fixed record in the making.
pub(super) struct Members<'a> {
    record: &'a Record,
    output: &'a mut Output,
    next: usize,
    /// Members that came before their turn, already encoded.
    early: BTreeMap<usize, Vec<u8>>,
    enclosing: Slot,
}

impl<'a> Members<'a> {
    pub fn new(record: &'a Record, output: &'a mut Output, enclosing: Slot) -> Self {
        Self { record, output, next: 0, early: BTreeMap::new(), enclosing }
    }

    fn position(&self, name: &str) -> Result<usize> {
        self.record.names.require("member", name, self.next)
    }

    fn named<T: Serialize + ?Sized>(&mut self, name: &str, value: &T) -> Result<()> {
        self.write(self.position(name)?, value)
    }

    fn write<T: Serialize + ?Sized>(&mut self, position: usize, value: &T) -> Result<()> {
        let Record { names, members } = self.record;
        let Some(layout) = members.get(position) else {
            let count = members.len();
            return Err(EncodingError::new(format_args!("give exactly {count} members")));
        };
        let within = |error: EncodingError| error.within(&names[position]);
        if position != self.next {
            let mut aside = Output::with_capacity(layout.likely_size());
            aside.write(layout, value).map_err(within)?;
            if position < self.next || self.early.insert(position, aside.bytes).is_some() {
                return Err(given_twice(&names[position]));
            }
            return Ok(());
        }
        self.output.write(layout, value).map_err(within)?;
        self.next += 1;
        while let Some(bytes) = self.early.remove(&self.next) {
            self.output.align(members[self.next].boundary);
            self.output.bytes.extend_from_slice(&bytes);
            self.next += 1;
        }
        Ok(())
    }

    fn finish(self) -> Result<()> {
        if self.next < self.record.members.len() {
            let name = &self.record.names[self.next];
            return Err(EncodingError::new(format_args!(
                "the member `{name}` is missing; a record needs all of its members"
            )));
        }
        self.enclosing.close_variant(self.output)
    }
}

pub(super) fn given_twice(name: &str) -> EncodingError {
    EncodingError::new(format_args!("`{name}` is given twice; remove one"))
}

/// A sequence or a tuple in the making.
pub(super) enum Elements<'a> {
    Array { array: &'a Array, output: &'a mut Output, slot: Slot, count: usize, enclosing: Slot },
    Record(Members<'a>),
}

impl<'a> Elements<'a> {
    pub fn of_array(array: &'a Array, output: &'a mut Output, enclosing: Slot) -> Self {
        let slot = Slot::for_array(array, output);
        Self::Array { array, output, slot, count: 0, enclosing }
    }

    #[inline]
    fn push<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        match self {
            Self::Array { array, output, count, .. } => {
                let written = if array.holds_octets() {
                    octet(value).map(|byte| output.bytes.push(byte))
                } else {
                    output.write(&array.element, value)
                };
                *count += 1;
                written.map_err(|error| error.at_index(*count - 1))
            }
            Self::Record(members) => members.write(members.next, value),
        }
    }

    fn finish(self) -> Result<()> {
        match self {
            Self::Array { array, output, slot, count, enclosing } => {
                slot.close_array(array, count, output)?;
                enclosing.close_variant(output)
            }
            Self::Record(members) => members.finish(),
        }
    }
}

/// Implements serde's traits that differ only in their names.
macro_rules! parts {
    ($($state:ident: $trait:ident::$method:ident($($key:ident)?) => $write:ident,)+) => {$(
        impl ser::$trait for $state<'_> {
            type Ok = ();
            type Error = EncodingError;

            #[inline]
            fn $method<T: Serialize + ?Sized>(
                &mut self,
                $($key: &'static str,)?
                value: &T,
            ) -> Result<()> {
                self.$write($($key,)? value)
            }

            fn end(self) -> Result<()> {
                self.finish()
            }
        }
    )+};
}

parts! {
    Elements: SerializeSeq::serialize_element() => push,
    Elements: SerializeTuple::serialize_element() => push,
    Elements: SerializeTupleStruct::serialize_field() => push,
    Elements: SerializeTupleVariant::serialize_field() => push,
    Members: SerializeStruct::serialize_field(name) => named,
    Members: SerializeStructVariant::serialize_field(name) => named,
}

/// A map in the making: a fixed record, or a variant record as one entry.
pub(super) enum Entries<'a> {
    Record { members: Members<'a>, key: usize },
    Variant { variant: &'a Variant, output: &'a mut Output, key: String, count: usize },
}

impl<'a> Entries<'a> {
    pub fn of_variant(variant: &'a Variant, output: &'a mut Output) -> Self {
        Self::Variant { variant, output, key: String::new(), count: 0 }
    }
}

impl ser::SerializeMap for Entries<'_> {
    type Ok = ();
    type Error = EncodingError;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, name: &T) -> Result<()> {
        with_key(name, |name| {
            match self {
                Self::Record { members, key } => *key = members.position(name)?,
                Self::Variant { key, .. } => name.clone_into(key),
            }
            Ok(())
        })
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        match self {
            Self::Record { members, key } => members.write(*key, value),
            Self::Variant { variant, output, key, count } => {
                *count += 1;
                output.variant(variant, key, value)
            }
        }
    }

    fn end(self) -> Result<()> {
        match self {
            Self::Record { members, .. } => members.finish(),
            Self::Variant { count: 1, .. } => Ok(()),
            Self::Variant { count, .. } => Err(EncodingError::new(format_args!(
                "the map has {count} entries; give one, named after its enumerator"
            ))),
        }
    }
}
