//! Python's values for the client's codecs, which speak serde.
//!
//! A Python value does not say what it stands for: a tuple may be an array or a record, and octets
//! come back as `bytes` but other arrays as lists. So both directions follow the data type.

mod array;
mod buffer;
mod decode;
mod encode;

pub(crate) use array::decode_array;
pub(crate) use decode::Decoder;
pub(crate) use encode::{Fields, encode};
