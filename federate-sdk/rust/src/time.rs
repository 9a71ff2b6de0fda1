//! The ways to ask for a time, and to ask about it.

use tidelock_proto::v1::AdvanceKind;

/// The ways to ask for a time: the standard's five, and one to let a time settle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Advance {
    /// TAR: to the time, with every message up to and at it. That closes the time for sending.
    Time,
    /// TARA: to the time. More messages for it may follow, and with zero lookahead be sent.
    TimeAvailable,
    /// NER: as `Time`, but only as far as the next message.
    NextEvent,
    /// NERA: as `TimeAvailable`, but only as far as the next message.
    NextEventAvailable,
    /// Everything that is queued, whatever its time, and as far as is safe without waiting.
    FlushQueue,
    /// As `NextEventAvailable`, but it ends with no event only once the time has settled: every
    /// message for it has come, with every answer to those. The time stays open for sending.
    Settle,
}

impl Advance {
    /// The same, but leaving the granted time open.
    pub(crate) fn available(self) -> Self {
        match self {
            Self::Time => Self::TimeAvailable,
            Self::NextEvent | Self::Settle => Self::NextEventAvailable,
            other => other,
        }
    }

    pub(crate) fn stops_at_events(self) -> bool {
        self.available() == Self::NextEventAvailable
    }

    pub(crate) fn kind(self) -> AdvanceKind {
        match self {
            Self::Time => AdvanceKind::TimeAdvance,
            Self::TimeAvailable => AdvanceKind::TimeAdvanceAvailable,
            Self::NextEvent => AdvanceKind::NextEvent,
            Self::NextEventAvailable => AdvanceKind::NextEventAvailable,
            Self::FlushQueue => AdvanceKind::FlushQueue,
            Self::Settle => AdvanceKind::Settle,
        }
    }
}

/// What can still reach a federate.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct TimeReport {
    /// GALT: the least time of any message still to be sent to it. `None` if there can be none.
    pub greatest_available_logical_time: Option<f64>,
    /// LITS: the same, counting the messages already queued for it.
    pub least_incoming_timestamp: Option<f64>,
}
