//! From bytes to the memory of a NumPy array.

use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyTuple};
use serde::Deserializer;
use serde::de::{DeserializeSeed, Error, SeqAccess, Visitor};
use std::fmt;
use tidelock_federate::encoding::data_type::{DataType, Primitive, Shape};
use tidelock_federate::encoding::{Codec, EncodingError};

/// Numbers in this machine's byte order, row by row.
pub(crate) struct Array {
    bytes: Vec<u8>,
    /// `None` for booleans.
    element: Option<Primitive>,
    /// A length for each level of arrays, once one of that level is read.
    shape: Vec<Option<usize>>,
}

/// Decodes arrays of numbers, nested to any depth.
pub(crate) fn decode_array(codec: &Codec, bytes: &[u8]) -> Result<Array, EncodingError> {
    let (element, levels) = element_of(codec.data_type()).ok_or_else(|| {
        let name = codec.data_type().name();
        EncodingError::custom(format_args!("{name} is not made of numbers alone; read it by key"))
    })?;
    let mut array =
        Array { bytes: Vec::with_capacity(bytes.len()), element, shape: vec![None; levels] };
    codec.decode_with(bytes, Filler { array: &mut array, level: 0 })?;
    Ok(array)
}

/// The kind of number that a data type is made of, and within how many levels of arrays.
pub(super) fn element_of(data_type: DataType<'_>) -> Option<(Option<Primitive>, usize)> {
    match data_type.shape() {
        Shape::Number(primitive) | Shape::Enumeration(primitive) => Some((Some(primitive), 0)),
        Shape::Boolean => Some((None, 0)),
        Shape::Bytes => Some((Some(Primitive::Unsigned(1)), 1)),
        Shape::Array(element) => element_of(element).map(|(leaf, levels)| (leaf, levels + 1)),
        Shape::Text { .. } | Shape::Record | Shape::Variant => None,
    }
}

impl Array {
    /// Its shape, dtype and buffer, as `numpy.ndarray` takes them.
    pub fn into_parts(self, py: Python<'_>) -> PyResult<Bound<'_, PyTuple>> {
        let dtype = match self.element {
            Some(Primitive::Signed(size)) => format!("i{size}"),
            Some(Primitive::Unsigned(size)) => format!("u{size}"),
            Some(Primitive::Float(size)) => format!("f{size}"),
            None => "?".to_owned(),
        };
        let shape: Vec<_> = self.shape.iter().map(|length| length.unwrap_or(0)).collect();
        (shape, dtype, PyByteArray::new(py, &self.bytes)).into_pyobject(py)
    }
}

struct Filler<'a> {
    array: &'a mut Array,
    level: usize,
}

impl<'de> DeserializeSeed<'de> for Filler<'_> {
    type Value = ();

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        match self.array.element {
            _ if self.level < self.array.shape.len() => deserializer.deserialize_seq(self),
            Some(Primitive::Float(_)) => deserializer.deserialize_f64(self),
            _ => deserializer.deserialize_i64(self),
        }
    }
}

impl<'de> Visitor<'de> for Filler<'_> {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("numbers")
    }

    #[inline]
    fn visit_i64<E: Error>(self, number: i64) -> Result<(), E> {
        self.visit_u64(number as u64)
    }

    /// The number came from as many bytes as it is cut to.
    #[inline]
    fn visit_u64<E: Error>(self, number: u64) -> Result<(), E> {
        let Array { bytes, element, .. } = self.array;
        match element {
            None => bytes.push(u8::from(number != 0)),
            Some(Primitive::Signed(1) | Primitive::Unsigned(1)) => bytes.push(number as u8),
            Some(Primitive::Signed(2) | Primitive::Unsigned(2)) => {
                bytes.extend_from_slice(&(number as u16).to_ne_bytes());
            }
            Some(Primitive::Signed(4) | Primitive::Unsigned(4)) => {
                bytes.extend_from_slice(&(number as u32).to_ne_bytes());
            }
            Some(_) => bytes.extend_from_slice(&number.to_ne_bytes()),
        }
        Ok(())
    }

    #[inline]
    fn visit_f64<E: Error>(self, number: f64) -> Result<(), E> {
        let Array { bytes, element, .. } = self.array;
        match element {
            Some(Primitive::Float(4)) => bytes.extend_from_slice(&(number as f32).to_ne_bytes()),
            _ => bytes.extend_from_slice(&number.to_ne_bytes()),
        }
        Ok(())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<(), A::Error> {
        let (Self { array, level }, mut length) = (self, 0);
        while items.next_element_seed(Filler { array, level: level + 1 })?.is_some() {
            length += 1;
        }
        match *array.shape[level].get_or_insert(length) {
            first if first == length => Ok(()),
            first => Err(Error::custom(format_args!(
                "its rows have {first} and {length} elements, so it is no NumPy array; read it by key"
            ))),
        }
    }
}
