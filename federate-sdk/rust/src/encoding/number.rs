//! The basic types: integers and floats of fixed size.

use super::data_type::Primitive;
use super::{EncodingError, Result};
use tidelock_proto::v1::BasicType;
use tidelock_proto::v1::basic_type::Interpretation;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Value {
    Integer(i128),
    Float(f64),
}

impl Value {
    /// A float counts if it has no fraction.
    #[inline]
    pub fn whole(self) -> Option<i128> {
        match self {
            Self::Integer(integer) => Some(integer),
            Self::Float(float) => (float.fract() == 0.0).then_some(float as i128),
        }
    }

    #[inline]
    pub fn to_f64(self) -> f64 {
        match self {
            Self::Integer(integer) => integer as f64,
            Self::Float(float) => float,
        }
    }
}

/// How one number lies in its bytes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Number {
    /// 1, 2, 4 or 8.
    pub size: usize,
    little_endian: bool,
    interpretation: Interpretation,
}

impl Number {
    pub const OCTET: Self =
        Self { size: 1, little_endian: false, interpretation: Interpretation::Unsigned };
    /// The count of a variable array, and the length of an extendable record's alternative.
    pub const COUNT: Self =
        Self { size: 4, little_endian: false, interpretation: Interpretation::Signed };

    pub fn new(basic: &BasicType) -> Option<Self> {
        let interpretation = basic.interpretation();
        let known = match interpretation {
            Interpretation::Unspecified => false,
            Interpretation::Float => matches!(basic.bits, 32 | 64),
            _ => matches!(basic.bits, 8 | 16 | 32 | 64),
        };
        let size = basic.bits as usize / 8;
        known.then_some(Self {
            size,
            little_endian: basic.little_endian && size > 1,
            interpretation,
        })
    }

    pub fn is_float(self) -> bool {
        self.interpretation == Interpretation::Float
    }

    #[inline]
    pub fn primitive(self) -> Primitive {
        match self.interpretation {
            Interpretation::Float => Primitive::Float(self.size),
            Interpretation::Signed => Primitive::Signed(self.size),
            _ => Primitive::Unsigned(self.size),
        }
    }

    /// The bits of a `u64` that this number leaves unused.
    fn spare_bits(self) -> usize {
        64 - 8 * self.size
    }

    fn range(self) -> (i128, i128) {
        let spare = self.spare_bits();
        match self.interpretation {
            Interpretation::Signed => ((i64::MIN >> spare).into(), (i64::MAX >> spare).into()),
            _ => (0, (u64::MAX >> spare).into()),
        }
    }

    /// The value's bit pattern, in the low bits.
    #[inline]
    pub fn bits(self, value: Value) -> Result<u64> {
        let bits = if !self.is_float() {
            let (least, most) = self.range();
            value.whole().filter(|it| (least..=most).contains(it)).map(|it| it as u64)
        } else if self.size == 4 {
            let (wide, narrow) = (value.to_f64(), value.to_f64() as f32);
            (narrow.is_finite() == wide.is_finite()).then_some(narrow.to_bits().into())
        } else {
            Some(value.to_f64().to_bits())
        };
        bits.ok_or_else(|| self.out_of_range(value))
    }

    #[cold]
    fn out_of_range(self, value: Value) -> EncodingError {
        let value = match value {
            Value::Integer(integer) => integer.to_string(),
            Value::Float(float) => format!("{float:?}"),
        };
        let (least, most) = self.range();
        EncodingError::new(if self.is_float() {
            format!("{value} does not fit; give a number within its range, ±{:e}", f32::MAX)
        } else {
            format!("{value} does not fit; give a whole number within its range, {least} to {most}")
        })
    }

    #[inline]
    pub fn write(self, value: Value, bytes: &mut Vec<u8>) -> Result<()> {
        let bits = self.bits(value)?;
        let ordered =
            if self.little_endian { bits } else { bits.swap_bytes() >> self.spare_bits() };
        // Copies of a constant size compile to single moves.
        let ordered = ordered.to_le_bytes();
        match self.size {
            1 => bytes.push(ordered[0]),
            2 => bytes.extend_from_slice(&ordered[..2]),
            4 => bytes.extend_from_slice(&ordered[..4]),
            _ => bytes.extend_from_slice(&ordered),
        }
        Ok(())
    }

    /// `bytes` has this number's size.
    #[inline]
    pub fn read(self, bytes: &[u8]) -> Value {
        let spare = self.spare_bits();
        let big = match bytes.try_into() {
            Ok(eight) => u64::from_be_bytes(eight),
            Err(_) => bytes.iter().fold(0, |bits, &byte| bits << 8 | u64::from(byte)),
        };
        let bits = if self.little_endian { big.swap_bytes() >> spare } else { big };
        match (self.interpretation, self.size) {
            (Interpretation::Float, 4) => Value::Float(f32::from_bits(bits as u32).into()),
            (Interpretation::Float, _) => Value::Float(f64::from_bits(bits)),
            (Interpretation::Signed, _) => Value::Integer(((bits << spare) as i64 >> spare).into()),
            _ => Value::Integer(bits.into()),
        }
    }
}
