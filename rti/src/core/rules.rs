//! The versions of the rules that a federation can run under.

use tidelock_proto::support::locate::Edition;

/// A recording holds inputs, so it replays as it ran only under the rules that it ran under.
///
/// A correction that can change a callback or a digest adds a version, and a question here for the
/// code to ask. Nothing else compares versions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rules {
    /// Those of release 0.1.0.
    V1 = 1,
    /// With the corrections that the methods below name.
    V2 = 2,
}

impl Rules {
    /// What a new federation runs under.
    pub const CURRENT: Self = Self::V2;

    /// As a recording stores it.
    pub fn number(self) -> u32 {
        self as u32
    }

    /// `None` for the rules of a later release.
    pub fn from_number(number: u32) -> Option<Self> {
        [Self::V1, Self::V2].into_iter().find(|rules| rules.number() == number)
    }

    /// Whether what one input causes for each of many objects counts for only a part of
    /// `--max-queued-bytes`, and a message counts by its size in memory, not in the contract.
    pub fn caps_bursts(self) -> bool {
        self >= Self::V2
    }

    /// How joint predicates are evaluated and searched.
    pub(super) fn locator(self) -> Edition {
        if self == Self::V1 { Edition::First } else { Edition::Current }
    }

    /// Whether an ownership call makes its object shared even if it is a query or is refused.
    pub(super) fn shares_before_checking(self) -> bool {
        self == Self::V1
    }

    /// Whether a federate's own deletion of a shared object ends its next-event request.
    pub(super) fn wakes_deleter(self) -> bool {
        self == Self::V1
    }

    /// Whether an owner can be asked for an update of an object that it has deleted, or after it
    /// heard of its removal.
    pub(super) fn asks_for_removed_objects(self) -> bool {
        self == Self::V1
    }

    /// Whether a deletion goes through the queue of a watcher that watches another object by name.
    pub(super) fn queues_unrelated_deletions(self) -> bool {
        self == Self::V1
    }

    /// Whether a retraction finds an update that waits for its object's later registration.
    pub(super) fn retracts_delayed_updates(self) -> bool {
        self >= Self::V2
    }

    /// Whether the digest covers a watch's object and its wish to hear of falsehood.
    pub(super) fn hashes_whole_watch(self) -> bool {
        self >= Self::V2
    }

    /// Whether the limit on microsteps counts all the rounds of a loop in which time creeps.
    pub(super) fn limits_standstills(self) -> bool {
        self >= Self::V2
    }

    /// Whether a query gives the lookahead in force, and not the one last asked for.
    pub(super) fn reports_effective_lookahead(self) -> bool {
        self >= Self::V2
    }
}
