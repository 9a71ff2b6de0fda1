//! The standard's encodings (IEEE 1516.2), driven by the object model's data types.
//!
//! | Data type | Rust | `serde_json::Value` |
//! |---|---|---|
//! | Integer, float, octet | Any number that holds the value | `1.5` |
//! | Boolean | `bool` | `true` |
//! | Character, string | `char`, `String` | `"text"` |
//! | Enumeration | An enum of unit variants, or an integer | `"Open"` |
//! | Array | `Vec`, array, slice or tuple | `[1, 2]` |
//! | Fixed record | Struct, map or tuple | `{"X": 1, "Y": 2}` |
//! | Variant record | An enum with a variant per enumerator or alternative | `{"Circle": 2.5}` |
//! | Opaque | `Vec<u8>` | `[222, 173]` |
//!
//! Names match exactly, or else without regard to case and underscores: `is_open` is `IsOpen`.

mod class;
mod compile;
#[doc(hidden)]
pub mod data_type;
mod error;
mod input;
mod layout;
mod names;
mod number;
mod read;
mod read_parts;
mod reflect;
mod scalar;
#[cfg(test)]
mod tests;
mod write;
mod write_parts;

pub use error::EncodingError;
pub(crate) use reflect::{shape, type_name};
#[doc(hidden)]
pub use {class::ClassCodec, names::Names};

use input::Input;
use layout::{Kind, Layout};
use serde::Serialize;
use serde::de::{DeserializeOwned, DeserializeSeed};
use std::fmt;
use std::marker::PhantomData;
use std::sync::Arc;
use tidelock_proto::Model;
use write::Output;

type Result<T, E = EncodingError> = std::result::Result<T, E>;

/// Turns values of one data type into bytes and back. It is cheap to clone.
#[derive(Clone)]
pub struct Codec {
    layout: Arc<Layout>,
}

impl Codec {
    /// Prepares for the data type of this name. The values of a type that is unnamed, unknown or
    /// encoded outside the standard are opaque bytes.
    pub fn new(model: &Model, data_type: &str) -> Self {
        Self { layout: compile::Compiler::new(model).layout(data_type) }
    }

    /// The bytes of a value.
    pub fn encode<T: Serialize + ?Sized>(&self, value: &T) -> Result<Vec<u8>, EncodingError> {
        let mut output = Output::with_capacity(self.layout.likely_size());
        output.write(&self.layout, value)?;
        Ok(output.bytes)
    }

    /// The value that `bytes` hold.
    pub fn decode<T: DeserializeOwned>(&self, bytes: &[u8]) -> Result<T, EncodingError> {
        Input::read_all(bytes, &self.layout, PhantomData)
    }

    /// The same, for a value whose type is not known until the program runs. The padding after it
    /// need not be zeros, which Python has never asked for.
    #[doc(hidden)]
    pub fn decode_with<'de, S: DeserializeSeed<'de>>(
        &self,
        bytes: &'de [u8],
        seed: S,
    ) -> Result<S::Value, EncodingError> {
        let mut input = Input::new(bytes);
        let value = input.read(&self.layout, seed)?;
        if !input.is_at_padding(&self.layout) {
            input.check_end(&self.layout)?;
        }
        Ok(value)
    }

    /// The number that the record members in `path` lead to, as a predicate sees it.
    pub fn number(&self, bytes: &[u8], path: &[String]) -> Result<f64, EncodingError> {
        if path.is_empty() && self.is_numeric() {
            return self.decode(bytes);
        }
        Input::new(bytes).number_at(&self.layout, path)
    }

    /// Whether a value is one number. Booleans and enumerations count as their numbers.
    pub fn is_numeric(&self) -> bool {
        matches!(self.layout.kind, Kind::Number(_) | Kind::Enumerated(_))
    }

    /// Why the values are opaque bytes, if they are.
    pub fn why_opaque(&self) -> Option<&str> {
        self.layout.why_opaque.as_deref()
    }

    /// The unit of measurement, if the object model gives one.
    pub fn units(&self) -> Option<&str> {
        self.layout.units.as_deref()
    }
}

impl fmt::Debug for Codec {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("Codec").field(&self.layout.name).finish()
    }
}
