//! Maps a struct's fields to the attributes or parameters of a class.

use super::compile::Compiler;
use super::input::Input;
use super::names::Names;
use super::number::Value;
use super::read::{forward, wrappers};
use super::read_parts::value_before_key;
use super::scalar::{Scalar, mismatch, refusals, scalars, with_key};
use super::write::Output;
use super::write_parts::given_twice;
use super::{Codec, EncodingError, Result};
use bytes::Bytes;
use serde::de::value::StrDeserializer;
use serde::de::{DeserializeOwned, DeserializeSeed, MapAccess, Visitor};
use serde::ser::{SerializeMap, SerializeStruct};
use serde::{Deserializer, Serialize, Serializer, forward_to_deserialize_any};
use tidelock_proto::v1::FieldValue;
use tidelock_proto::{ClassKind, Model};

/// The most buffer that a message starts with.
const MOST_RESERVED: usize = 1024;

/// The codecs of all the fields of one class, its own and inherited.
#[derive(Clone, Debug)]
pub struct ClassCodec {
    name: String,
    /// "attribute" or "parameter".
    field_word: &'static str,
    /// Ascending. The names and codecs are in the same order.
    handles: Vec<u32>,
    names: Names,
    codecs: Vec<Codec>,
    likely_size: usize,
}

impl ClassCodec {
    /// For the class with this handle.
    pub fn new(model: &Model, class: u32) -> Self {
        let mut fields = model.fields(class);
        fields.sort_by_key(|field| field.handle);
        let mut compiler = Compiler::new(model);
        let codecs: Vec<_> = fields
            .iter()
            .map(|field| Codec { layout: compiler.layout(&field.data_type) })
            .collect();
        let likely_size: usize = codecs.iter().map(|codec| codec.layout.likely_size()).sum();
        let is_interaction = model.kind(class) == Some(ClassKind::Interaction);
        Self {
            name: model.class_name(class).to_owned(),
            field_word: if is_interaction { "parameter" } else { "attribute" },
            handles: fields.iter().map(|field| field.handle).collect(),
            names: Names::new(fields.iter().map(|field| &field.name)),
            codecs,
            likely_size: likely_size.min(MOST_RESERVED),
        }
    }

    /// The values of a struct or a map, in its order and all in one buffer. `None` is left out.
    pub fn encode<T: Serialize + ?Sized>(&self, value: &T) -> Result<Vec<FieldValue>> {
        value.serialize(ClassWriter(self)).map_err(|error| error.within(&self.name))
    }

    /// Ignores values that `T` or the class has no field for.
    pub(crate) fn decode<T: DeserializeOwned>(&self, values: &[FieldValue]) -> Result<T> {
        let reader = ClassReader { class: self, values: values.iter(), fields: None, next: None };
        T::deserialize(reader).map_err(|error| error.within(&self.name))
    }

    /// The codec of the field with this handle.
    pub fn field(&self, handle: u32) -> Option<&Codec> {
        self.handles.binary_search(&handle).ok().map(|position| &self.codecs[position])
    }

    /// The handle of the field that a Rust name stands for.
    pub fn resolve(&self, rust_name: &str) -> Result<u32> {
        let position = self.names.require(self.field_word, rust_name, 0);
        let unknown = |error: EncodingError| error.of_unknown_field().within(&self.name);
        position.map(|position| self.handles[position]).map_err(unknown)
    }
}

struct ClassWriter<'a>(&'a ClassCodec);

impl ClassWriter<'_> {
    fn scalar(self, scalar: Scalar<'_>) -> Result<Vec<FieldValue>> {
        match scalar {
            Scalar::Unit(_) => Ok(Vec::new()),
            _ => Err(self.unexpected(scalar.description())),
        }
    }

    fn unexpected(self, found: &str) -> EncodingError {
        mismatch(found, &format!("a struct or a map with a field for each {}", self.0.field_word))
    }
}

impl<'a> Serializer for ClassWriter<'a> {
    type Ok = Vec<FieldValue>;
    type Error = EncodingError;
    type SerializeMap = Message<'a>;
    type SerializeStruct = Message<'a>;

    scalars!();
    refusals!();

    fn serialize_map(self, length: Option<usize>) -> Result<Message<'a>> {
        let class = self.0;
        Ok(Message {
            class,
            output: Output::with_capacity(class.likely_size),
            ends: Vec::with_capacity(length.unwrap_or(0)),
            key: 0,
            unseen: 0,
        })
    }

    fn serialize_struct(self, _: &'static str, length: usize) -> Result<Message<'a>> {
        self.serialize_map(Some(length))
    }
}

struct Message<'a> {
    class: &'a ClassCodec,
    output: Output,
    /// Each field's position in the class, and where its bytes end.
    ends: Vec<(usize, usize)>,
    /// The position of the field being written.
    key: usize,
    /// No field from this position on has been given.
    unseen: usize,
}

impl Message<'_> {
    #[inline]
    fn select(&mut self, name: &str) -> Result<()> {
        let ClassCodec { names, field_word, .. } = self.class;
        self.key = names.require(field_word, name, self.unseen)?;
        if self.key < self.unseen && self.ends.iter().any(|&(key, _)| key == self.key) {
            return Err(given_twice(&names[self.key]));
        }
        self.unseen = self.unseen.max(self.key + 1);
        Ok(())
    }
}

impl SerializeMap for Message<'_> {
    type Ok = Vec<FieldValue>;
    type Error = EncodingError;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<()> {
        with_key(key, |name| self.select(name))
    }

    #[inline]
    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        // A class without fields refuses every key, but nothing forces a caller to give one first.
        let codec = self.class.codecs.get(self.key).ok_or_else(value_before_key)?;
        let written = self.output.field(&codec.layout, value);
        if written.map_err(|error| error.within(&self.class.names[self.key]))? {
            self.ends.push((self.key, self.output.bytes.len()));
        }
        Ok(())
    }

    fn end(self) -> Result<Vec<FieldValue>> {
        let (mut rest, mut start) = (Bytes::from(self.output.bytes), 0);
        let values = self.ends.iter().map(|&(position, end)| {
            let value = rest.split_to(end - start);
            start = end;
            FieldValue { field: self.class.handles[position], value }
        });
        Ok(values.collect())
    }
}

impl SerializeStruct for Message<'_> {
    type Ok = Vec<FieldValue>;
    type Error = EncodingError;

    #[inline]
    fn serialize_field<T: Serialize + ?Sized>(
        &mut self,
        key: &'static str,
        value: &T,
    ) -> Result<()> {
        self.select(key)?;
        self.serialize_value(value)
    }

    fn end(self) -> Result<Vec<FieldValue>> {
        SerializeMap::end(self)
    }
}

struct ClassReader<'de> {
    class: &'de ClassCodec,
    values: std::slice::Iter<'de, FieldValue>,
    /// A struct's names.
    fields: Option<&'static [&'static str]>,
    /// The position and the bytes of the field whose key was read last.
    next: Option<(usize, &'de [u8])>,
}

impl<'de> ClassReader<'de> {
    fn unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_unit()
    }
}

impl<'de> Deserializer<'de> for ClassReader<'de> {
    type Error = EncodingError;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_map(self)
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        visitor.visit_map(Self { fields: Some(fields), ..self })
    }

    forward!(unit: deserialize_unit deserialize_unit_struct(&'static str) deserialize_ignored_any;);
    wrappers!();
    forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf seq tuple
        tuple_struct map enum identifier
    }
}

impl<'de> MapAccess<'de> for ClassReader<'de> {
    type Error = EncodingError;

    #[inline]
    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        for FieldValue { field, value } in &mut self.values {
            if let Ok(position) = self.class.handles.binary_search(field)
                && let Some(key) = self.class.names.key(position, self.fields)
            {
                self.next = Some((position, value));
                return seed.deserialize(StrDeserializer::new(key)).map(Some);
            }
        }
        Ok(None)
    }

    #[inline]
    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        let (position, bytes) = self.next.take().ok_or_else(value_before_key)?;
        Input::read_all(bytes, &self.class.codecs[position].layout, seed)
            .map_err(|error| error.within(&self.class.names[position]))
    }
}
