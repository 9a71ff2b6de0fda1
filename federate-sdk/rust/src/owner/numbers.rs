//! Which numbers an attribute can hold.

use tidelock_proto::Model;
use tidelock_proto::v1::basic_type::Interpretation;
use tidelock_proto::v1::data_type::Kind;
use tidelock_proto::v1::predicate::Input;

/// More than an object model's types can be nested.
const DEEPEST: usize = 64;

/// Which numbers a data type can hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Numbers {
    Doubles,
    Singles,
    Integers,
    Booleans,
}

impl Numbers {
    /// Those of an attribute of a class, or of a member of it. `None` if that is no number.
    pub fn of(model: &Model, class: u32, input: &Input) -> Option<Self> {
        let field = model.fields(class).into_iter().find(|it| it.handle == input.attribute)?;
        let (mut name, mut path) = (&field.data_type, &input.path[..]);
        for _ in 0..DEEPEST + path.len() {
            name = match (model.data_type(name)?.kind.as_ref()?, path) {
                (_, []) if name == "HLAboolean" => return Some(Self::Booleans),
                (Kind::Simple(simple), []) => &simple.representation,
                (Kind::Enumerated(_), []) => return Some(Self::Integers),
                (Kind::Basic(basic), []) => {
                    return match (basic.interpretation(), basic.bits) {
                        (Interpretation::Unspecified, _) => None,
                        (Interpretation::Float, 32) => Some(Self::Singles),
                        (Interpretation::Float, _) => Some(Self::Doubles),
                        _ => Some(Self::Integers),
                    };
                }
                (Kind::FixedRecord(record), [member, rest @ ..]) => {
                    path = rest;
                    &record.members.iter().find(|it| it.name == *member)?.data_type
                }
                _ => return None,
            };
        }
        None
    }

    /// A value as a receiver will decode it.
    #[inline]
    pub fn round(self, exact: f64) -> f64 {
        match self {
            Self::Doubles => exact,
            Self::Singles => f64::from(exact as f32),
            // Adding zero turns -0 into 0.
            Self::Integers => exact.round() + 0.0,
            Self::Booleans => f64::from(exact != 0.0),
        }
    }

    /// A rounded value, in a form that its data type takes.
    pub fn serializable(self, value: f64) -> impl serde::Serialize {
        Number(self, value)
    }

    pub(super) fn relative_precision(self) -> f64 {
        if self == Self::Singles { f32::EPSILON.into() } else { f64::EPSILON }
    }
}

struct Number(Numbers, f64);

impl serde::Serialize for Number {
    fn serialize<W: serde::Serializer>(&self, writer: W) -> Result<W::Ok, W::Error> {
        match *self {
            Self(Numbers::Booleans, value) => writer.serialize_bool(value != 0.0),
            Self(Numbers::Singles, value) => writer.serialize_f32(value as f32),
            Self(Numbers::Integers, value) if (value as i64) as f64 == value => {
                writer.serialize_i64(value as i64)
            }
            Self(_, value) => writer.serialize_f64(value),
        }
    }
}
