//! Logical time as an ordered key. Only adding and printing depend on a federation's kind of time.

use std::fmt;
use tidelock_proto::support::{Exact, too_early};

/// What a federation counts time in.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum TimeKind {
    #[default]
    Float,
    Integer,
}

/// A time or a lookahead, as federates give and get it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TimeValue {
    Float(f64),
    Integer(i64),
}

/// A time or a lookahead inside the core. Keys sort as their values do, the key of zero is 0, and
/// the next key stands for the next value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::core) struct Time(i64);

impl Time {
    pub const ZERO: Self = Self(0);

    /// How many values lie from one to the other.
    pub fn distance(self, other: Self) -> u64 {
        self.0.abs_diff(other.0)
    }
}

impl TimeValue {
    /// To seven significant digits, which are enough in a sentence.
    pub(in crate::core) fn rounded(self) -> Self {
        match self {
            Self::Float(time) => Self::Float(format!("{time:.6e}").parse().unwrap_or(time)),
            integer => integer,
        }
    }

    /// The nearest float.
    pub fn to_f64(self) -> f64 {
        match self {
            Self::Float(value) => value,
            Self::Integer(value) => value as f64,
        }
    }
}

impl fmt::Display for TimeValue {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Float(value) => Exact(*value).fmt(formatter),
            Self::Integer(value) => value.fmt(formatter),
        }
    }
}

/// A float's bits sort as it does from 0 up, and in reverse below. This turns those round, or back.
fn sortable(bits: i64) -> i64 {
    if bits < 0 { bits ^ i64::MAX } else { bits }
}

fn float_key(value: f64) -> Time {
    // Adding 0 turns -0 into 0.
    Time(sortable((value + 0.0).to_bits().cast_signed()))
}

impl TimeKind {
    /// The key of a value, or the end of a sentence on why it has none.
    pub(in crate::core) fn key(self, value: TimeValue) -> Result<Time, &'static str> {
        match (self, value) {
            (_, TimeValue::Float(value)) if value.is_nan() => Err("a time must be a number"),
            (Self::Float, TimeValue::Float(value)) => Ok(float_key(value)),
            (Self::Integer, TimeValue::Integer(value)) => Ok(Time(value)),
            (Self::Float, _) => Err("this federation's times are floats"),
            (Self::Integer, _) => Err("this federation's times are integers"),
        }
    }

    pub(in crate::core) fn value(self, Time(key): Time) -> TimeValue {
        match self {
            Self::Float => TimeValue::Float(f64::from_bits(sortable(key).cast_unsigned())),
            Self::Integer => TimeValue::Integer(key),
        }
    }

    /// A time as a number to compute with, as pacing and predicates do.
    pub(in crate::core) fn number(self, time: Time) -> f64 {
        self.value(time).to_f64()
    }

    /// The first time that is not before an instant.
    pub(in crate::core) fn at_or_after(self, instant: f64) -> Time {
        match self {
            Self::Float => float_key(instant),
            Self::Integer => Time(instant.ceil() as i64),
        }
    }

    /// The time after which there is no other.
    pub(in crate::core) fn last(self) -> Time {
        self.at_or_after(f64::INFINITY)
    }

    pub(in crate::core) fn after(self, time: Time) -> Option<Time> {
        (time < self.last()).then(|| Time(time.0 + 1))
    }

    pub(in crate::core) fn add(self, time: Time, interval: Time) -> Time {
        match self {
            Self::Float => float_key(self.number(time) + self.number(interval)),
            Self::Integer => Time(time.0.saturating_add(interval.0)),
        }
    }

    /// An interval that, added to `from`, reaches the later time `to` in spite of rounding.
    pub(in crate::core) fn interval(self, from: Time, to: Time) -> Time {
        let interval = match self {
            Self::Float => float_key(self.number(to) - self.number(from)),
            Self::Integer => Time(to.0 - from.0),
        };
        if self.add(from, interval) < to { Time(interval.0 + 1) } else { interval }
    }

    /// Why a federate at `time` may not send for a time before `earliest`.
    pub(in crate::core) fn too_early(
        self,
        time: Time,
        lookahead: Time,
        earliest: Option<Time>,
    ) -> String {
        match (self, earliest) {
            (Self::Integer, Some(earliest)) => format!(
                "it is at {} with lookahead {}, and the earliest time is {}",
                time.0, lookahead.0, earliest.0
            ),
            _ => {
                let earliest = earliest.map(|earliest| self.number(earliest));
                too_early(self.number(time), self.number(lookahead), earliest)
            }
        }
    }
}
