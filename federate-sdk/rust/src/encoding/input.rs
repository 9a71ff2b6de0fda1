//! A cursor over bytes that may be hostile.

use super::layout::{Array, Enumeration, Kind, Layout, Length, padding};
use super::number::{Number, Value};
use super::read::Reader;
use super::{EncodingError, Result};
use serde::de::{DeserializeSeed, IgnoredAny};
use std::marker::PhantomData;

/// Parts that take no bytes are not bounded by the input's length, so they are counted.
const MOST_EMPTY_PARTS: usize = 1 << 16;

pub(super) struct Input<'de> {
    pub bytes: &'de [u8],
    pub position: usize,
    empty_parts: usize,
}

impl<'de> Input<'de> {
    pub fn new(bytes: &'de [u8]) -> Self {
        Self { bytes, position: 0, empty_parts: 0 }
    }

    /// Reads a whole field. Zeros up to its boundary may follow, since some libraries write them.
    #[inline]
    pub fn read_all<S: DeserializeSeed<'de>>(
        bytes: &'de [u8],
        layout: &Layout,
        seed: S,
    ) -> Result<S::Value> {
        let mut input = Self::new(bytes);
        let value = input.read(layout, seed)?;
        input.check_end(layout).map(|()| value)
    }

    /// Refuses anything but zeros up to the boundary.
    #[inline]
    pub fn check_end(&self, layout: &Layout) -> Result<()> {
        let rest = self.rest();
        if rest.len() > padding(self.position, layout.boundary) || rest.iter().any(|&it| it != 0) {
            let cause = format_args!("{} bytes are left over", rest.len());
            return Err(malformed(cause).of(layout));
        }
        Ok(())
    }

    /// Whether all that is left is the whole padding, whatever it holds.
    pub fn is_at_padding(&self, layout: &Layout) -> bool {
        self.rest().len() == padding(self.position, layout.boundary)
    }

    #[inline]
    pub fn read<S: DeserializeSeed<'de>>(&mut self, layout: &Layout, seed: S) -> Result<S::Value> {
        self.with_reader(layout, |reader| seed.deserialize(reader))
    }

    #[inline]
    pub fn with_reader<R>(
        &mut self,
        layout: &Layout,
        read: impl FnOnce(Reader<'_, 'de>) -> Result<R>,
    ) -> Result<R> {
        let start = self.position;
        let value = (self.align(layout.boundary))
            .and_then(|()| read(Reader { layout, input: self }))
            .map_err(|error| error.of(layout))?;
        if self.position == start {
            self.empty_parts += 1;
            if self.empty_parts > MOST_EMPTY_PARTS + start {
                return Err(malformed("the value has too many empty parts").of(layout));
            }
        }
        Ok(value)
    }

    pub fn skip(&mut self, layout: &Layout) -> Result<()> {
        self.read(layout, PhantomData::<IgnoredAny>).map(drop)
    }

    pub fn rest(&self) -> &'de [u8] {
        &self.bytes[self.position..]
    }

    #[inline]
    pub fn take(&mut self, count: usize) -> Result<&'de [u8]> {
        let Some(taken) = self.rest().get(..count) else {
            return Err(malformed(format_args!("the value ends after {} bytes", self.bytes.len())));
        };
        self.position += count;
        Ok(taken)
    }

    #[inline]
    pub fn align(&mut self, boundary: usize) -> Result<()> {
        self.take(padding(self.position, boundary)).map(drop)
    }

    #[inline]
    pub fn number(&mut self, number: Number) -> Result<Value> {
        self.take(number.size).map(|bytes| number.read(bytes))
    }

    pub fn count(&mut self) -> Result<usize> {
        self.align(Number::COUNT.size)?;
        let count = self.number(Number::COUNT)?.whole().and_then(|it| it.try_into().ok());
        count.ok_or_else(|| malformed("a count is negative"))
    }

    pub fn length(&mut self, array: &Array) -> Result<usize> {
        match array.length {
            Length::Fixed(length) => Ok(length),
            Length::Counted => self.count(),
            Length::Rest => Ok(self.rest().len()),
        }
    }

    /// The number, and its enumerator if it has one.
    pub fn enumerator(&mut self, enumeration: &Enumeration) -> Result<(i128, Option<usize>)> {
        let value = self.number(enumeration.number)?.whole().unwrap_or_default();
        Ok((value, enumeration.positions.get(&value).copied()))
    }

    /// The bytes of an array whose elements have `size` bytes and no padding.
    pub fn packed(&mut self, array: &Array, size: usize) -> Result<&'de [u8]> {
        let length = self.length(array)?;
        self.take(length.saturating_mul(size))
    }

    pub fn number_at(&mut self, layout: &Layout, path: &[String]) -> Result<f64> {
        match (&layout.kind, path) {
            (Kind::Number(_) | Kind::Enumerated(_), []) => self.read(layout, PhantomData),
            (Kind::Record(record), [name, rest @ ..]) => {
                let position =
                    record.names.require("member", name, 0).map_err(|it| it.of(layout))?;
                self.align(layout.boundary)?;
                record.members[..position].iter().try_for_each(|member| self.skip(member))?;
                self.number_at(&record.members[position], rest).map_err(|it| it.within(name))
            }
            _ => Err(EncodingError::new(
                "there is no number here; name one, or the fixed record members that lead to it",
            )
            .of(layout)),
        }
    }
}

#[cold]
pub(super) fn malformed(cause: impl std::fmt::Display) -> EncodingError {
    EncodingError::new(format_args!("{cause}; check that the sender encodes this data type"))
}
