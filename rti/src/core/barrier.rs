//! The start barrier. It holds back messages and grants until the whole roster has declared its
//! interests, so that the order in which processes start cannot show.

use super::mail::{self, Message, Scale};
use super::time::Tag;
use super::{Callback, Caller, Effects, FederateHandle, State, members};
use std::collections::{BTreeMap, BTreeSet};
use std::mem;
use std::sync::Arc;
use tidelock_proto::START_LABEL;
use tidelock_proto::v1::Exception;

#[derive(Debug)]
pub(super) struct Barrier {
    scale: Scale,
    awaited: BTreeSet<String>,
    /// Those who achieved the start as a synchronization point, and want to hear of it.
    listeners: BTreeSet<FederateHandle>,
    /// By their numbers.
    held: BTreeMap<u64, Arc<Message>>,
    held_tags: BTreeSet<(Tag, u64)>,
    sent_bytes: usize,
}

#[derive(Debug)]
pub(super) enum Change {
    StopAwaiting(String),
    Listen(FederateHandle),
    Hold(Arc<Message>),
    /// By the message's number.
    Retract(u64),
}

impl Barrier {
    pub fn new(roster: &[String], scale: Scale) -> Self {
        Self {
            scale,
            awaited: roster.iter().cloned().collect(),
            listeners: BTreeSet::new(),
            held: BTreeMap::new(),
            held_tags: BTreeSet::new(),
            sent_bytes: 0,
        }
    }

    pub fn is_open(&self) -> bool {
        self.awaited.is_empty()
    }

    pub fn awaited(&self) -> impl Iterator<Item = &String> {
        self.awaited.iter()
    }

    /// The least tag of a held message.
    pub fn earliest(&self) -> Option<Tag> {
        self.held_tags.first().map(|&(tag, _)| tag)
    }

    pub fn holds(&self, state: &State, federate: FederateHandle) -> bool {
        !self.is_open()
            && (state.time.clock(federate).request.is_some() || self.listeners.contains(&federate))
    }

    /// A member has asked to advance, or is leaving.
    pub fn reach(&self, caller: Caller<'_>, effects: &mut Effects) {
        if !self.is_open() {
            self.excuse(caller.to_string(), effects);
        }
    }

    /// A member has achieved the start as a synchronization point.
    pub fn achieve(&self, caller: Caller<'_>, effects: &mut Effects) {
        if self.is_open() {
            effects.tell(caller.handle, started());
        } else {
            effects.push(Change::Listen(caller.handle));
            self.reach(caller, effects);
        }
    }

    pub fn excuse(&self, name: String, effects: &mut Effects) {
        effects.push(Change::StopAwaiting(name));
    }

    pub fn apply(&mut self, change: Change, effects: &mut Effects) {
        match change {
            Change::StopAwaiting(name) => {
                if self.awaited.remove(&name) && self.is_open() {
                    self.open(effects);
                }
            }
            Change::Listen(federate) => {
                self.listeners.insert(federate);
            }
            Change::Hold(message) => self.hold(message, effects),
            Change::Retract(number) => {
                if let Some(tag) = self.held.remove(&number).and_then(|message| message.tag) {
                    self.held_tags.remove(&(tag, number));
                }
            }
        }
    }

    fn hold(&mut self, message: Arc<Message>, effects: &mut Effects) {
        self.sent_bytes += self.scale.weigh(&message);
        self.held_tags.extend(message.tag.map(|tag| (tag, message.number)));
        self.held.insert(message.number, message);
        let limit = self.scale.limit();
        if self.sent_bytes > limit {
            let awaited: Vec<_> = self.awaited().map(String::as_str).collect();
            let explanation = format!(
                "more than {limit} bytes were sent before {} reached the start; send less before \
                 the first advance, or raise --max-queued-bytes",
                awaited.join(" and "),
            );
            effects.fail(Exception::LimitExceeded, explanation);
        }
    }

    fn open(&mut self, effects: &mut Effects) {
        let Self { listeners, held, .. } = mem::replace(self, Self::new(&[], self.scale));
        effects.push(members::Step::Start);
        let mut held: Vec<_> = held.into_values().collect();
        held.sort_by(|a, b| a.sender_name.cmp(&b.sender_name));
        for message in held {
            effects.push(mail::Step::Dispatch(message));
        }
        for federate in listeners {
            effects.tell(federate, started());
        }
    }
}

fn started() -> Callback {
    Callback::Synchronized { label: START_LABEL.into(), failed: Arc::default() }
}
