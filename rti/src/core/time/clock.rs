//! One federate's place in logical time: rules 1 to 3.

use super::{Tag, Time, TimeKind};
use crate::core::Position;
use std::time::Duration;

/// What a federate waits for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::core) enum Request {
    /// TAR or TARA: this tag, whatever is queued.
    Advance(Tag),
    /// NER or NERA: this tag, or that of an earlier message.
    NextEvent(Tag),
    /// As NERA, for the first tag of a phase.
    Settle(Tag),
    /// All that is queued, and the latest safe tag up to this one.
    Flush(Tag),
    /// To be constrained, which it can be once its own tag is safe.
    Constrain,
}

/// What a regulating federate has promised.
#[derive(Clone, Copy, Debug)]
pub(in crate::core) struct Regulation {
    pub lookahead: Time,
    /// What it promised under an earlier, larger lookahead.
    pub floor: Tag,
}

#[derive(Clone, Copy, Debug)]
pub(in crate::core) struct Clock {
    pub kind: TimeKind,
    pub tag: Tag,
    pub regulation: Option<Regulation>,
    pub constrained: bool,
    pub request: Option<Request>,
    /// The tag of the first message in its queue.
    pub first_queued: Option<Tag>,
    /// When on the wall clock it last asked or was granted.
    pub since: Duration,
    /// How often it has asked to settle at its tag, which is closed and has no phases to count.
    pub vain_settles: u64,
}

impl Clock {
    pub fn new(kind: TimeKind, since: Duration) -> Self {
        Self {
            kind,
            tag: Tag::START,
            regulation: None,
            constrained: false,
            request: None,
            first_queued: None,
            since,
            vain_settles: 0,
        }
    }

    /// Rule 2: the tag that an "available" request (TARA, NERA) for `time` asks for.
    pub fn available(&self, time: Time) -> Tag {
        match self.tag.next(self.kind) {
            _ if time > self.tag.time => Tag::first(time),
            Some(next) if next.time == time => next,
            _ => self.tag,
        }
    }

    /// Rule 2: the tag that a request to let `time` settle asks for.
    pub fn settled(&self, time: Time) -> Tag {
        self.tag.max(Tag::first(time)).next_phase()
    }

    /// Rule 2: the tag that the federate will be at next, as far as is known now.
    pub fn next_tag(&self) -> Tag {
        match (self.request, self.first_queued) {
            (Some(Request::NextEvent(target)), Some(message)) if target.is_closed() => {
                target.min(Tag::closed(message.time))
            }
            (Some(Request::NextEvent(target) | Request::Settle(target)), Some(message)) => {
                target.min(message)
            }
            (
                Some(
                    Request::Advance(target) | Request::NextEvent(target) | Request::Settle(target),
                ),
                _,
            ) => target,
            (Some(Request::Flush(_) | Request::Constrain) | None, _) => self.tag,
        }
    }

    /// The tag that a pending advance asked for.
    pub fn target(&self) -> Option<Tag> {
        match self.request? {
            Request::Advance(tag)
            | Request::NextEvent(tag)
            | Request::Settle(tag)
            | Request::Flush(tag) => Some(tag),
            Request::Constrain => None,
        }
    }

    /// Rule 1: the earliest tag that it may send for now.
    pub fn earliest_send(&self) -> Option<Tag> {
        self.earliest_from(self.target().unwrap_or(self.tag))
    }

    /// Rule 3: the earliest tag that it may ever send for, unless a message wakes it earlier.
    pub fn bound(&self) -> Option<Tag> {
        self.earliest_from(self.next_tag())
    }

    /// Whether it is regulating and constrained, so that it and the others wait for each other.
    pub fn is_coupled(&self) -> bool {
        self.regulation.is_some() && self.constrained
    }

    pub fn vain_settles_at(&self, tag: Tag) -> u64 {
        if tag == self.tag { self.vain_settles } else { 0 }
    }

    /// The rounds or the settles that it has behind it at a tag, whichever are more.
    pub fn spins_at(&self, tag: Tag) -> u64 {
        tag.round().max(tag.phase()).max(self.vain_settles_at(tag))
    }

    /// Whether a message for this tag would come after one that is queued already.
    pub fn has_queued_by(&self, tag: Tag) -> bool {
        self.first_queued.is_some_and(|first| first <= tag)
    }

    /// The lookahead in force: after a decrease, what is left of the earlier promise.
    pub fn effective_lookahead(&self) -> Option<Time> {
        let Regulation { lookahead, floor } = self.regulation?;
        match self.tag.earliest_send(lookahead, self.kind) {
            Some(earliest) if earliest.time < floor.time => {
                Some(self.kind.interval(self.tag.time, floor.time))
            }
            _ => Some(lookahead),
        }
    }

    pub fn position(&self) -> Position {
        let earliest_send = self.earliest_send().map(|tag| self.kind.value(tag.time));
        Position { time: self.kind.value(self.tag.time), earliest_send }
    }

    fn earliest_from(&self, tag: Tag) -> Option<Tag> {
        let Regulation { lookahead, floor } = self.regulation?;
        Some(tag.earliest_send(lookahead, self.kind)?.max(floor))
    }
}
