//! From Python's values to bytes.

use super::array::element_of;
use super::buffer::Buffer;
use crate::errors::{exception, set_aside};
use pyo3::exceptions::{PyOverflowError, PyTypeError, PyValueError};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBytes, PyDict, PyFloat, PyInt, PyList, PyMapping, PyString, PyTuple, PyType};
use serde::ser::{Error, SerializeMap, SerializeSeq};
use serde::{Serialize, Serializer};
use tidelock_federate::encoding::data_type::{DataType, Primitive, Shape};
use tidelock_federate::encoding::{ClassCodec, Codec};

/// How much of a value an error shows.
const MOST_SHOWN: usize = 60;

type Entries<'py> = Vec<(Bound<'py, PyAny>, Bound<'py, PyAny>)>;

/// The bytes of one value.
pub(crate) fn encode(codec: &Codec, value: &Bound<'_, PyAny>) -> PyResult<Vec<u8>> {
    codec.encode(&Typed(value, codec.data_type())).map_err(exception)
}

/// A dataclass or a mapping, as the attributes or parameters of a class. `None` stays out.
pub(crate) struct Fields<'a, 'py>(pub &'a Bound<'py, PyAny>, pub &'a ClassCodec);

impl Serialize for Fields<'_, '_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self(values, class) = *self;
        let entries = entries(values)?;
        let mut map = serializer.serialize_map(Some(entries.len()))?;
        for (name, value) in &entries {
            let name = key(name)?;
            let handle = class.resolve(name).map_err(exception).map_err(raised)?;
            if let Some(codec) = class.field(handle).filter(|_| !value.is_none()) {
                map.serialize_entry(name, &Typed(value, codec.data_type()))?;
            }
        }
        map.end()
    }
}

#[derive(Clone, Copy)]
struct Typed<'a, 'py>(&'a Bound<'py, PyAny>, DataType<'a>);

impl Serialize for Typed<'_, '_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self(value, data_type) = *self;
        match data_type.shape() {
            Shape::Number(Primitive::Float(_)) => match float(value).map_err(raised)? {
                Some(number) => serializer.serialize_f64(number),
                None => Err(misfit(value, "a number within its range")),
            },
            Shape::Number(_) => whole(value, serializer, "a whole number within its range"),
            Shape::Boolean | Shape::Enumeration(_) => self.enumerator(serializer),
            Shape::Text { is_ascii } => match text(value) {
                Some(text) if is_ascii && !text.is_ascii() => {
                    Err(misfit(value, "text that is ascii, or declare a Unicode data type"))
                }
                Some(text) => serializer.serialize_str(text),
                None => Err(misfit(value, "text")),
            },
            Shape::Bytes if let Ok(bytes) = value.cast::<PyBytes>() => {
                serializer.serialize_bytes(bytes.as_bytes())
            }
            Shape::Bytes => self.sequence(serializer, "bytes, or a sequence of them"),
            Shape::Array(_) => self.sequence(serializer, "a sequence"),
            Shape::Record if is_list_or_tuple(value) => self.items(serializer),
            Shape::Record => self.record(serializer),
            Shape::Variant => self.variant(serializer),
        }
    }
}

impl<'py> Typed<'_, 'py> {
    fn enumerator<S: Serializer>(self, serializer: S) -> Result<S::Ok, S::Error> {
        let value = self.plain(self.0).map_err(raised)?;
        if let Some(name) = text(&value) {
            return serializer.serialize_str(name);
        }
        // As digits, since the codec takes no other number than 0 and 1 for a boolean.
        if let (Shape::Boolean, Ok(number)) = (self.1.shape(), value.cast_exact::<PyInt>()) {
            return serializer.serialize_str(&number.to_string());
        }
        whole(&value, serializer, "an enumerator or its number")
    }

    /// An `Enum`'s member stands for its name if the data type has that, and else for its value.
    fn plain(self, value: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        static ENUM: PyOnceLock<Py<PyType>> = PyOnceLock::new();
        let py = value.py();
        if !value.get_type().is_subclass(ENUM.import(py, "enum", "Enum")?)? {
            return Ok(value.clone());
        }
        let name = value.getattr(intern!(py, "name"))?;
        if text(&name).is_some_and(|name| self.1.has_enumerator(name)) {
            return Ok(name);
        }
        value.getattr(intern!(py, "value"))
    }

    fn sequence<S: Serializer>(self, serializer: S, wanted: &str) -> Result<S::Ok, S::Error> {
        let Self(value, data_type) = self;
        if is_list_or_tuple(value) {
            return self.items(serializer);
        }
        // The codec would take a row of numbers for the characters of a text.
        if element_of(data_type).is_some()
            && let Some(buffer) = Buffer::of(value).map_err(raised)?
        {
            return match (data_type.shape(), buffer.octets()) {
                (Shape::Bytes, Some(octets)) => serializer.serialize_bytes(octets),
                _ => buffer.serialize(serializer),
            };
        }
        let has_keys = value.is_instance_of::<PyString>() || value.cast::<PyMapping>().is_ok();
        let is_sized = || matches!(data_type.shape(), Shape::Bytes) || value.len().is_ok();
        if has_keys || !is_sized() || value.try_iter().is_err() {
            return Err(misfit(value, wanted));
        }
        self.items(serializer)
    }

    fn items<S: Serializer>(self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut sequence = serializer.serialize_seq(None)?;
        for (position, item) in self.0.try_iter().map_err(raised)?.enumerate() {
            match self.1.part_at(position) {
                Some(part) => sequence.serialize_element(&Typed(&item.map_err(raised)?, part))?,
                // The codec says how many members there are.
                None => sequence.serialize_element(&())?,
            }
        }
        sequence.end()
    }

    fn record<S: Serializer>(self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        for (name, value) in &entries(self.0)? {
            let name = key(name)?;
            // This refuses a name that is no member's.
            map.serialize_key(name)?;
            if let Some(member) = self.1.part_named(name) {
                map.serialize_value(&Typed(value, member))?;
            }
        }
        map.end()
    }

    fn variant<S: Serializer>(self, serializer: S) -> Result<S::Ok, S::Error> {
        let wanted = "an enumerator, or a dict of one enumerator and its value";
        let (enumerator, content) = match self.0.cast::<PyMapping>() {
            Ok(_) => match <[_; 1]>::try_from(entries(self.0)?) {
                Ok([(key, content)]) => (key, Some(content).filter(|it| !it.is_none())),
                Err(_) => return Err(misfit(self.0, wanted)),
            },
            Err(_) => (self.0.clone(), None),
        };
        let enumerator = self.plain(&enumerator).map_err(raised)?;
        let name = match (text(&enumerator), enumerator.extract::<i128>()) {
            (Some(name), _) => name.to_owned(),
            (None, Ok(number)) => number.to_string(),
            (None, Err(_)) => return Err(misfit(self.0, wanted)),
        };
        let Some((content, alternative)) = content.zip(self.1.part_named(&name)) else {
            return serializer.serialize_str(&name);
        };
        let mut map = serializer.serialize_map(Some(1))?;
        map.serialize_entry(&name, &Typed(&content, alternative))?;
        map.end()
    }
}

/// The codec checks the range, and that a float has no fraction.
fn whole<S: Serializer>(
    value: &Bound<'_, PyAny>,
    serializer: S,
    wanted: &str,
) -> Result<S::Ok, S::Error> {
    if !value.is_instance_of::<PyFloat>() {
        if let Some(number) = converted(value.extract::<i64>()).map_err(raised)? {
            return serializer.serialize_i64(number);
        }
        if let Some(number) = converted(value.extract::<u64>()).map_err(raised)? {
            return serializer.serialize_u64(number);
        }
    }
    match float(value).map_err(raised)? {
        // What is no float may have been rounded on its way to one.
        Some(number)
            if value.is_instance_of::<PyFloat>() || value.eq(number).map_err(raised)? =>
        {
            serializer.serialize_f64(number)
        }
        _ => Err(misfit(value, wanted)),
    }
}

fn float(value: &Bound<'_, PyAny>) -> PyResult<Option<f64>> {
    if let Ok(number) = value.cast::<PyFloat>() {
        return Ok(Some(number.value()));
    }
    // NumPy would drop the imaginary part of a complex number.
    if !value.is_instance_of::<PyInt>()
        && let Some(imaginary) = value.getattr_opt(intern!(value.py(), "imag"))?
        && converted(imaginary.is_truthy())? != Some(false)
    {
        return Ok(None);
    }
    converted(value.extract())
}

/// `None` for the exceptions by which Python says that a value does not convert.
pub(super) fn converted<T>(result: PyResult<T>) -> PyResult<Option<T>> {
    result.map(Some).or_else(|error| {
        let is_refusal = Python::attach(|py| {
            error.is_instance_of::<PyTypeError>(py)
                || error.is_instance_of::<PyValueError>(py)
                || error.is_instance_of::<PyOverflowError>(py)
        });
        if is_refusal { Ok(None) } else { Err(error) }
    })
}

fn text<'a>(value: &'a Bound<'_, PyAny>) -> Option<&'a str> {
    value.cast::<PyString>().ok()?.to_str().ok()
}

fn key<'a, E: Error>(name: &'a Bound<'_, PyAny>) -> Result<&'a str, E> {
    text(name).ok_or_else(|| misfit(name, "a name as each key"))
}

fn is_list_or_tuple(value: &Bound<'_, PyAny>) -> bool {
    value.is_instance_of::<PyList>() || value.is_instance_of::<PyTuple>()
}

/// The names and values of a mapping or a dataclass.
fn entries<'py, E: Error>(value: &Bound<'py, PyAny>) -> Result<Entries<'py>, E> {
    static FIELD_NAMES: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
    if let Ok(dict) = value.cast_exact::<PyDict>() {
        return Ok(dict.iter().collect());
    }
    let others = || -> PyResult<Option<Entries<'py>>> {
        let field_names = FIELD_NAMES.import(value.py(), "tidelock_federate._class", "field_names");
        if let Ok(names) = field_names?.call1((value.get_type(),))?.cast_into::<PyTuple>() {
            let entry = |name: Bound<'py, PyAny>| {
                let field = value.getattr(name.cast::<PyString>()?)?;
                Ok((name, field))
            };
            return names.iter().map(entry).collect::<PyResult<_>>().map(Some);
        }
        value.cast::<PyMapping>().ok().map(|mapping| mapping.items()?.extract()).transpose()
    };
    others().map_err(raised)?.ok_or_else(|| misfit(value, "a dataclass or a dict"))
}

fn raised<E: Error>(error: PyErr) -> E {
    E::custom(set_aside(error))
}

#[cold]
fn misfit<E: Error>(value: &Bound<'_, PyAny>, wanted: &str) -> E {
    let shown: String = format!("{value:?}").chars().take(MOST_SHOWN).collect();
    E::custom(format_args!("{shown} does not fit; give {wanted}"))
}
