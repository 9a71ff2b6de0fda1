//! An instant inside the RTI: a time, and a microstep that orders what happens at that time.
//!
//! A microstep is a *phase* and a *round* in that phase. An answer is one round after its cause.
//! Only a request to settle leads to the next phase, so all rounds of one phase come before that.

use super::{Time, TimeKind};

/// A point in superdense time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::core) struct Tag {
    pub time: Time,
    microstep: i64,
}

/// Before every message of its time. Only a flush stops here.
const OPEN: i64 = -1;
/// After every message of its time.
const CLOSED: i64 = i64::MAX;
/// The microsteps of a phase, which are more than the limit on rounds can allow.
const PHASE: i64 = 1 << 32;

impl Tag {
    pub const START: Self = Self::first(Time::ZERO);

    pub const fn first(time: Time) -> Self {
        Self { time, microstep: 0 }
    }

    pub const fn closed(time: Time) -> Self {
        Self { time, microstep: CLOSED }
    }

    pub fn is_closed(self) -> bool {
        self.microstep == CLOSED
    }

    /// How often its time has settled before it. A closed time has no phases.
    pub fn phase(self) -> u64 {
        if self.is_closed() { 0 } else { (self.microstep.max(0) / PHASE).cast_unsigned() }
    }

    /// Its place in its phase. A closed time has no rounds.
    pub fn round(self) -> u64 {
        if self.is_closed() { 0 } else { (self.microstep.max(0) % PHASE).cast_unsigned() }
    }

    /// The first tag of the next phase, which no message has. A time that has none left is closed.
    pub fn next_phase(self) -> Self {
        Self { microstep: (self.microstep.max(0) / PHASE + 1).saturating_mul(PHASE), ..self }
    }

    /// The least later tag. There is none after the final time has closed.
    pub fn next(self, kind: TimeKind) -> Option<Self> {
        if self.is_closed() {
            kind.after(self.time).map(Self::first)
        } else {
            Some(Self { microstep: self.microstep + 1, ..self })
        }
    }

    /// The greatest tag before a bound.
    pub fn previous(self) -> Self {
        Self { microstep: (self.microstep - 1).max(OPEN), ..self }
    }

    /// Rule 1: the earliest tag that a federate here may send for.
    pub fn earliest_send(self, lookahead: Time, kind: TimeKind) -> Option<Self> {
        let ahead = kind.add(self.time, lookahead);
        if ahead > self.time { Some(Self::first(ahead)) } else { self.next(kind) }
    }
}
