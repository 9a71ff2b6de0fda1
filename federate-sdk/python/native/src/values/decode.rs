//! From bytes to Python's values.

use crate::errors::set_aside;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList};
use serde::Deserializer;
use serde::de::{DeserializeSeed, Error, MapAccess, SeqAccess, Visitor};
use std::fmt;
use tidelock_federate::encoding::data_type::{DataType, Shape};

/// Makes the Python value for one data type.
#[derive(Clone, Copy)]
pub(crate) struct Decoder<'a, 'py> {
    py: Python<'py>,
    data_type: DataType<'a>,
}

impl<'a, 'py> Decoder<'a, 'py> {
    pub fn new(py: Python<'py>, data_type: DataType<'a>) -> Self {
        Self { py, data_type }
    }

    fn make<E: Error>(self, value: impl IntoPyObject<'py>) -> Result<Bound<'py, PyAny>, E> {
        value.into_bound_py_any(self.py).map_err(raised)
    }

    fn part<E: Error>(self, part: Option<DataType<'a>>) -> Result<Self, E> {
        let data_type = part.ok_or_else(|| E::custom("the data type has no such part"))?;
        Ok(Self { data_type, ..self })
    }
}

impl<'de, 'py> DeserializeSeed<'de> for Decoder<'_, 'py> {
    type Value = Bound<'py, PyAny>;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Self::Value, D::Error> {
        match self.data_type.shape() {
            Shape::Bytes => deserializer.deserialize_bytes(self),
            // A boolean that is neither 0 nor 1 stays a number.
            Shape::Boolean => deserializer.deserialize_i64(self),
            _ => deserializer.deserialize_any(self),
        }
    }
}

impl<'de, 'py> Visitor<'de> for Decoder<'_, 'py> {
    type Value = Bound<'py, PyAny>;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.data_type.name())
    }

    fn visit_i64<E: Error>(self, number: i64) -> Result<Self::Value, E> {
        self.make(number)
    }

    fn visit_u64<E: Error>(self, number: u64) -> Result<Self::Value, E> {
        match (self.data_type.shape(), number) {
            (Shape::Boolean, 0 | 1) => self.make(number == 1),
            _ => self.make(number),
        }
    }

    fn visit_f64<E: Error>(self, number: f64) -> Result<Self::Value, E> {
        self.make(number)
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<Self::Value, E> {
        self.make(text)
    }

    fn visit_bytes<E: Error>(self, bytes: &[u8]) -> Result<Self::Value, E> {
        self.make(bytes)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Self::Value, A::Error> {
        let (list, element) = (PyList::empty(self.py), self.part(self.data_type.part_at(0))?);
        while let Some(item) = items.next_element_seed(element)? {
            list.append(item).map_err(raised)?;
        }
        Ok(list.into_any())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Self::Value, A::Error> {
        let dict = PyDict::new(self.py);
        while let Some(name) = entries.next_key::<String>()? {
            let value = entries.next_value_seed(self.part(self.data_type.part_named(&name))?)?;
            dict.set_item(name, value).map_err(raised)?;
        }
        Ok(dict.into_any())
    }
}

fn raised<E: Error>(error: PyErr) -> E {
    E::custom(set_aside(error))
}
