//! Reads numbers through the buffer protocol, with no Python object for each.

use super::encode::converted;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyMemoryView};
use serde::{Serialize, Serializer};
use tidelock_federate::encoding::data_type::Primitive;

/// A copy of an array's numbers, row by row. Python 3.10's stable ABI lends no buffer itself.
pub(super) struct Buffer<'py> {
    bytes: Bound<'py, PyBytes>,
    shape: Vec<usize>,
    format: Format,
}

#[derive(Clone, Copy)]
struct Format {
    primitive: Primitive,
    is_little_endian: bool,
}

impl<'py> Buffer<'py> {
    /// `None` unless the value is an array of plain numbers.
    pub fn of(value: &Bound<'py, PyAny>) -> PyResult<Option<Self>> {
        let py = value.py();
        // The buffer of a masked array also holds the numbers that are masked.
        if value.hasattr(intern!(py, "mask"))? {
            return Ok(None);
        }
        let Some(view) = converted(PyMemoryView::from(value))? else { return Ok(None) };
        let shape: Vec<usize> = view.getattr(intern!(py, "shape"))?.extract()?;
        let code: String = view.getattr(intern!(py, "format"))?.extract()?;
        let format = Format::parse(&code, view.getattr(intern!(py, "itemsize"))?.extract()?);
        let Some(format) = format.filter(|_| !shape.is_empty()) else { return Ok(None) };
        // Some of NumPy's scalars, such as dates, lend their memory as if it were a row of octets.
        if format.primitive == Primitive::Unsigned(1)
            && let Some(dimensions) = value.getattr_opt(intern!(py, "ndim"))?
            && dimensions.eq(0)?
        {
            return Ok(None);
        }
        // NumPy gathers strided numbers many times faster than a view does.
        let is_strided = !view.getattr(intern!(py, "c_contiguous"))?.is_truthy()?;
        let is_numpy = is_strided && value.hasattr(intern!(py, "__array_interface__"))?;
        let source = if is_numpy && value.hasattr("tobytes")? { value } else { view.as_any() };
        let bytes = source.call_method0(intern!(py, "tobytes"))?.cast_into()?;
        Ok(Some(Self { bytes, shape, format }))
    }

    pub fn octets(&self) -> Option<&[u8]> {
        let is_octets = self.format.primitive == Primitive::Unsigned(1) && self.shape.len() == 1;
        is_octets.then(|| self.bytes.as_bytes())
    }
}

impl Format {
    /// Takes a code of the `struct` module.
    fn parse(code: &str, size: usize) -> Option<Self> {
        let is_little_endian = match code.as_bytes() {
            [b'<', _] => true,
            [b'>' | b'!', _] => false,
            [b'@' | b'=', _] | [_] => cfg!(target_endian = "little"),
            _ => return None,
        };
        let primitive = match (code.bytes().last()?, size) {
            (b'b' | b'h' | b'i' | b'l' | b'q' | b'n', 1 | 2 | 4 | 8) => Primitive::Signed(size),
            (b'B' | b'H' | b'I' | b'L' | b'Q' | b'N' | b'?', 1 | 2 | 4 | 8) => {
                Primitive::Unsigned(size)
            }
            (b'f', 4) | (b'd', 8) => Primitive::Float(size),
            _ => return None,
        };
        Some(Self { primitive, is_little_endian })
    }

    #[inline]
    fn bits(self, bytes: &[u8]) -> u64 {
        let big = match bytes.try_into() {
            Ok(eight) => u64::from_be_bytes(eight),
            Err(_) => bytes.iter().fold(0, |bits, &byte| bits << 8 | u64::from(byte)),
        };
        if self.is_little_endian { big.swap_bytes() >> (64 - 8 * bytes.len()) } else { big }
    }
}

impl Serialize for Buffer<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self { bytes, shape, format } = self;
        Rows { bytes: bytes.as_bytes(), shape, format: *format }.serialize(serializer)
    }
}

/// An array, one of its rows, or with no shape left one number.
struct Rows<'a> {
    bytes: &'a [u8],
    shape: &'a [usize],
    format: Format,
}

impl Serialize for Rows<'_> {
    #[inline]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self { bytes, shape, format } = *self;
        if let [rows, shape @ ..] = shape {
            let size = bytes.len().checked_div(*rows).unwrap_or(0);
            let row = |at: usize| Rows { bytes: &bytes[at * size..][..size], shape, format };
            return serializer.collect_seq((0..*rows).map(row));
        }
        let bits = format.bits(bytes);
        match format.primitive {
            Primitive::Float(4) => serializer.serialize_f32(f32::from_bits(bits as u32)),
            Primitive::Float(_) => serializer.serialize_f64(f64::from_bits(bits)),
            Primitive::Unsigned(_) => serializer.serialize_u64(bits),
            Primitive::Signed(size) => {
                let spare = 64 - 8 * size;
                serializer.serialize_i64((bits << spare) as i64 >> spare)
            }
        }
    }
}
