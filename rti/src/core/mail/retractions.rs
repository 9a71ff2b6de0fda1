//! Taking back messages whose time has not come.

use super::message::QueueKey;
use super::{Body, InboxChange, Message, SequencerChange, Topic};
use crate::core::time::Tag;
use crate::core::{Callback, Caller, Effects, FederateHandle, Outcome, barrier, refuse};
use std::collections::{BTreeMap, BTreeSet};

/// What the record of one message takes, with its share of the trees.
const RECORD_BYTES: usize = 256;

/// The messages that their senders can still retract.
#[derive(Debug, Default)]
pub(in crate::core) struct Retractions {
    by_sender: BTreeMap<FederateHandle, Retractable>,
}

#[derive(Debug, Default)]
struct Retractable {
    by_call: BTreeMap<u64, Sent>,
    by_tag: BTreeSet<(Tag, u64)>,
}

#[derive(Debug)]
struct Sent {
    key: QueueKey,
    /// The later tag of its object's registration, which the sequencer may move it to.
    delayed_to: Option<Tag>,
    delivered_to: BTreeSet<FederateHandle>,
}

#[derive(Debug)]
pub(in crate::core) enum Change {
    Retracted {
        sender: FederateHandle,
        call: u64,
        key: QueueKey,
    },
    /// Forgets what a sender with this earliest send tag can no longer retract.
    Expire(FederateHandle, Option<Tag>),
}

impl Retractions {
    pub(super) fn check_room(&self, caller: Caller<'_>) -> Outcome {
        let count = self.by_sender.get(&caller.handle).map_or(0, |sent| sent.by_call.len());
        if count * RECORD_BYTES >= caller.state.limits.queued_bytes {
            refuse!(
                LimitExceeded,
                "{caller} has {count} retractable messages ahead of it; advance, or raise \
                 --max-queued-bytes"
            );
        }
        Ok(())
    }

    pub fn check(&self, caller: Caller<'_>, call: u64, effects: &mut Effects) -> Outcome {
        let Caller { handle: sender, state } = caller;
        state.time.require_regulating(caller, "retract a message")?;
        let earliest = state.time.clock(sender).earliest_send();
        let sent = self.by_sender.get(&sender).and_then(|sent| sent.by_call.get(&call));
        let Some(Sent { key, delayed_to, delivered_to }) =
            sent.filter(|sent| can_retract(sent.key.tag, earliest))
        else {
            refuse!(
                MessageCanNoLongerBeRetracted,
                "{caller} cannot retract the message of call {call}: only one that was sent as \
                 retractable, for later than its earliest send time, can be taken back, and once"
            );
        };
        effects.push(Change::Retracted { sender, call, key: key.clone() });
        effects.push(barrier::Change::Retract(key.number));
        let delayed_to = delayed_to.filter(|_| state.rules.retracts_delayed_updates());
        for tag in [key.tag].into_iter().chain(delayed_to) {
            effects.push(SequencerChange::Retract(QueueKey { tag, ..key.clone() }));
            effects.push(InboxChange::Withdraw(Topic::Retractable(tag, key.number)));
        }
        for &receiver in delivered_to {
            let sender = state.members.name(sender).into();
            effects.tell(receiver, Callback::RequestRetraction { sender, call });
        }
        Ok(())
    }

    /// Notes a message that is being sent, if it can be retracted.
    pub fn record(&mut self, message: &Message) {
        if let (Some(call), Some(tag)) = (message.retractable_call, message.tag) {
            let delayed_to = match &message.body {
                Body::Update { object, .. } => object.registered.filter(|&later| later > tag),
                _ => None,
            };
            let sent = self.by_sender.entry(message.sender).or_default();
            let record = Sent { key: message.key(tag), delayed_to, delivered_to: BTreeSet::new() };
            sent.by_call.insert(call, record);
            sent.by_tag.insert((tag, call));
        }
    }

    pub fn has_any(&self, sender: FederateHandle) -> bool {
        self.by_sender.get(&sender).is_some_and(|sent| !sent.by_call.is_empty())
    }

    pub fn dismiss(&mut self, sender: FederateHandle) {
        self.by_sender.remove(&sender);
    }

    pub fn note_delivery(&mut self, message: &Message, receiver: FederateHandle) {
        if let Some(call) = message.retractable_call
            && let Some(sent) = self.by_sender.get_mut(&message.sender)
            && let Some(record) = sent.by_call.get_mut(&call)
        {
            record.delivered_to.insert(receiver);
        }
    }

    pub fn apply(&mut self, change: Change) {
        let (Change::Retracted { sender, .. } | Change::Expire(sender, _)) = change;
        // Most federates send nothing retractable.
        let Some(sent) = self.by_sender.get_mut(&sender) else { return };
        match change {
            Change::Retracted { call, key, .. } => {
                sent.by_call.remove(&call);
                sent.by_tag.remove(&(key.tag, call));
            }
            Change::Expire(_, earliest) => {
                while let Some(&(tag, call)) = sent.by_tag.first()
                    && !can_retract(tag, earliest)
                {
                    sent.by_tag.pop_first();
                    sent.by_call.remove(&call);
                }
            }
        }
    }
}

fn can_retract(tag: Tag, earliest_send: Option<Tag>) -> bool {
    earliest_send.is_some_and(|earliest| tag.time > earliest.time)
}
