//! Serializes a Rust value straight into the standard's bytes.

use super::layout::{Array, Enumeration, Kind, Layout, Length, padding};
use super::number::{Number, Value};
use super::scalar::{Scalar, mismatch, scalars};
use super::write_parts::{Elements, Entries, Members, Slot};
use super::{EncodingError, Result};
use serde::ser::SerializeSeq;
use serde::{Serialize, Serializer};

/// Padding a string to its fixed length must not exhaust memory, whatever length a model declares.
const MOST_FILLED: usize = 1 << 24;

pub(super) struct Output {
    pub bytes: Vec<u8>,
    /// Where the current field starts: padding counts from there.
    start: usize,
}

impl Output {
    pub fn with_capacity(capacity: usize) -> Self {
        Self { bytes: Vec::with_capacity(capacity), start: 0 }
    }

    #[inline]
    pub fn align(&mut self, boundary: usize) {
        let missing = padding(self.bytes.len() - self.start, boundary);
        if missing > 0 {
            self.bytes.resize(self.bytes.len() + missing, 0);
        }
    }

    #[inline]
    pub fn write<T: Serialize + ?Sized>(&mut self, layout: &Layout, value: &T) -> Result<()> {
        self.align(layout.boundary);
        value.serialize(Writer { layout, output: self, absent: None }).map_err(|it| it.of(layout))
    }

    /// Starts another field in the same buffer. Gives `false` for a value that is left out.
    #[inline]
    pub fn field<T: Serialize + ?Sized>(&mut self, layout: &Layout, value: &T) -> Result<bool> {
        self.start = self.bytes.len();
        let mut absent = false;
        let writer = Writer { layout, output: self, absent: Some(&mut absent) };
        value.serialize(writer).map_err(|it| it.of(layout))?;
        Ok(!absent)
    }

    fn text(&mut self, array: &Array, character: Number, text: &str) -> Result<()> {
        let slot = Slot::for_array(array, self);
        let start = self.bytes.len();
        if character.size == 1 {
            require_ascii(text)?;
            self.bytes.extend_from_slice(text.as_bytes());
        } else {
            self.bytes.extend(text.encode_utf16().flat_map(u16::to_be_bytes));
        }
        let mut count = (self.bytes.len() - start) / character.size;
        if let Length::Fixed(length @ ..=MOST_FILLED) = array.length {
            count = count.max(length);
            self.bytes.resize(start + count * character.size, 0);
        }
        slot.close_array(array, count, self)
    }
}

fn require_ascii(text: &str) -> Result<()> {
    if text.is_ascii() {
        return Ok(());
    }
    Err(EncodingError::new("the text is not ASCII; replace its other characters, or use Unicode"))
}

impl Enumeration {
    fn value(&self, scalar: Scalar<'_>) -> Option<Result<Value>> {
        Some(Ok(match scalar {
            Scalar::Bool(truth) if self.is_boolean => Value::Integer(truth.into()),
            Scalar::Number(value) if !self.is_boolean || matches!(value.whole(), Some(0 | 1)) => {
                value
            }
            Scalar::Text(name) => return Some(self.value_named(name).map(Value::Integer)),
            _ => return None,
        }))
    }
}

/// Writes one value. The output is already at the value's boundary.
struct Writer<'a> {
    layout: &'a Layout,
    output: &'a mut Output,
    /// Set instead of an error for `None`, where the value may be left out.
    absent: Option<&'a mut bool>,
}

impl<'a> Writer<'a> {
    #[inline]
    fn scalar(self, scalar: Scalar<'_>) -> Result<()> {
        match (&self.layout.kind, scalar) {
            (Kind::Number(number) | Kind::Character(number), Scalar::Number(value)) => {
                number.write(value, &mut self.output.bytes)
            }
            _ => self.other_scalar(scalar),
        }
    }

    fn other_scalar(self, scalar: Scalar<'_>) -> Result<()> {
        let Self { layout, output, absent } = self;
        let unexpected = || mismatch(scalar.description(), layout.wanted());
        match (&layout.kind, scalar, absent) {
            (_, Scalar::Unit(_), _) if layout.size == Some(0) => Ok(()),
            (_, Scalar::Unit(_) | Scalar::None, Some(absent)) => {
                *absent = true;
                Ok(())
            }
            (_, Scalar::Unit(_), _) if layout.is_opaque() => Ok(()),
            (Kind::Number(number), Scalar::Bool(truth), _) => {
                number.write(Value::Integer(truth.into()), &mut output.bytes)
            }
            (Kind::Character(number), Scalar::Text(text), _) => {
                let mut units = text.encode_utf16();
                let (Some(unit), None) = (units.next(), units.next()) else {
                    return Err(unexpected());
                };
                if number.size == 1 {
                    require_ascii(text)?;
                }
                number.write(Value::Integer(unit.into()), &mut output.bytes)
            }
            (Kind::Enumerated(enumeration), ..) => {
                let value = enumeration.value(scalar).ok_or_else(unexpected)??;
                enumeration.number.write(value, &mut output.bytes)
            }
            (Kind::Array(array), Scalar::Text(text), _) => match array.character() {
                Some(character) => output.text(array, character, text),
                None if array.holds_octets() => output.octets(array, text.as_bytes()),
                None => Err(unexpected()),
            },
            (Kind::Array(array), Scalar::Bytes(bytes), _) if array.holds_bytes() => {
                output.octets(array, bytes)
            }
            (Kind::Variant(variant), Scalar::Text(name), _) => output.variant(variant, name, &()),
            _ => Err(unexpected()),
        }
    }

    fn unexpected(&self, found: &str) -> EncodingError {
        mismatch(found, self.layout.wanted())
    }

    fn elements(self, enclosing: Slot) -> Result<Elements<'a>> {
        match &self.layout.kind {
            Kind::Array(array) => Ok(Elements::of_array(array, self.output, enclosing)),
            Kind::Record(record) => {
                Ok(Elements::Record(Members::new(record, self.output, enclosing)))
            }
            _ => Err(self.unexpected("a sequence")),
        }
    }

    #[inline]
    fn members(self, enclosing: Slot) -> Result<Members<'a>> {
        match &self.layout.kind {
            Kind::Record(record) => Ok(Members::new(record, self.output, enclosing)),
            _ => Err(self.unexpected("a struct")),
        }
    }

    /// Writes a discriminant, and gives a writer for its alternative.
    fn alternative(self, name: &str) -> Result<(Self, Slot)> {
        let Kind::Variant(variant) = &self.layout.kind else {
            return Err(self.unexpected("an enum with data"));
        };
        let (layout, slot) = self.output.open_variant(variant, name)?;
        Ok((Self { layout, output: self.output, absent: None }, slot))
    }
}

impl<'a> Serializer for Writer<'a> {
    type Ok = ();
    type Error = EncodingError;
    type SerializeSeq = Elements<'a>;
    type SerializeTuple = Elements<'a>;
    type SerializeTupleStruct = Elements<'a>;
    type SerializeTupleVariant = Elements<'a>;
    type SerializeMap = Entries<'a>;
    type SerializeStruct = Members<'a>;
    type SerializeStructVariant = Members<'a>;

    scalars!();

    fn collect_seq<I: IntoIterator<Item: Serialize>>(self, items: I) -> Result<()> {
        if let Kind::Array(array) = &self.layout.kind
            && array.holds_octets()
        {
            return self.output.collect_octets(array, items.into_iter());
        }
        let mut elements = self.elements(Slot::NONE)?;
        items.into_iter().try_for_each(|item| elements.serialize_element(&item))?;
        elements.end()
    }

    fn serialize_seq(self, _: Option<usize>) -> Result<Elements<'a>> {
        self.elements(Slot::NONE)
    }

    fn serialize_tuple(self, _: usize) -> Result<Elements<'a>> {
        self.elements(Slot::NONE)
    }

    fn serialize_tuple_struct(self, _: &'static str, _: usize) -> Result<Elements<'a>> {
        self.elements(Slot::NONE)
    }

    fn serialize_struct(self, _: &'static str, _: usize) -> Result<Members<'a>> {
        self.members(Slot::NONE)
    }

    fn serialize_map(self, _: Option<usize>) -> Result<Entries<'a>> {
        match &self.layout.kind {
            Kind::Variant(variant) => Ok(Entries::of_variant(variant, self.output)),
            Kind::Record(_) => Ok(Entries::Record { members: self.members(Slot::NONE)?, key: 0 }),
            _ => Err(self.unexpected("a map")),
        }
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        _: u32,
        name: &'static str,
        value: &T,
    ) -> Result<()> {
        match &self.layout.kind {
            Kind::Variant(variant) => self.output.variant(variant, name, value),
            _ => Err(self.unexpected("an enum with data")),
        }
    }

    fn serialize_tuple_variant(
        self,
        _: &'static str,
        _: u32,
        name: &'static str,
        _: usize,
    ) -> Result<Elements<'a>> {
        self.alternative(name).and_then(|(writer, slot)| writer.elements(slot))
    }

    fn serialize_struct_variant(
        self,
        _: &'static str,
        _: u32,
        name: &'static str,
        _: usize,
    ) -> Result<Members<'a>> {
        self.alternative(name).and_then(|(writer, slot)| writer.members(slot))
    }
}
