//! Taking back messages whose time has not come.

use super::delivery::QueueKey;
use super::message::Message;
use super::time::Tag;
use super::{FederateId, Federation, Outcome, refuse};
use std::collections::{BTreeMap, BTreeSet};
use tidelock_proto::v1::{self, callback::Kind};

/// What the record of one message takes, with its share of the trees.
const RECORD_BYTES: usize = 256;

/// The messages that their senders can still retract.
#[derive(Debug, Default)]
pub(super) struct Retractions(BTreeMap<FederateId, Retractable>);

#[derive(Debug, Default)]
struct Retractable {
    by_call: BTreeMap<u64, Sent>,
    by_tag: BTreeSet<(Tag, u64)>,
}

#[derive(Debug)]
struct Sent {
    key: QueueKey,
    delivered_to: BTreeSet<FederateId>,
}

impl Retractions {
    pub fn delivered(&mut self, sender: FederateId, call: u64, receiver: FederateId) {
        if let Some(sent) = self.0.get_mut(&sender).and_then(|it| it.by_call.get_mut(&call)) {
            sent.delivered_to.insert(receiver);
        }
    }

    /// Forgets the messages that a sender with this earliest send tag can no longer retract.
    pub fn expire(&mut self, sender: FederateId, earliest: Option<Tag>) {
        let Some(sent) = self.0.get_mut(&sender) else { return };
        while let Some(&(tag, call)) = sent.by_tag.first()
            && !can_retract(tag, earliest)
        {
            sent.by_tag.pop_first();
            sent.by_call.remove(&call);
        }
    }

    pub fn forget(&mut self, sender: FederateId) {
        self.0.remove(&sender);
    }
}

fn can_retract(tag: Tag, earliest_send: Option<Tag>) -> bool {
    earliest_send.is_some_and(|earliest| tag.time > earliest.time)
}

impl Federation {
    /// Lets the sender retract a timestamp-order message by the number of its call.
    pub(super) fn make_retractable(&mut self, message: &mut Message, call: u64) -> Outcome {
        let Some(tag) = message.tag else { return Ok(()) };
        let sent = self.retractions.0.entry(message.sender).or_default();
        if sent.by_call.len() * RECORD_BYTES >= self.limits.queued_bytes {
            refuse!(
                LimitExceeded,
                "{} has {} retractable messages ahead of it; advance, or raise --max-queued-bytes",
                message.sender_name,
                sent.by_call.len(),
            );
        }
        message.id = call;
        let key = (tag, message.sender_name.clone(), message.sequence);
        sent.by_call.insert(call, Sent { key, delivered_to: BTreeSet::new() });
        sent.by_tag.insert((tag, call));
        Ok(())
    }

    pub(super) fn retract(&mut self, id: FederateId, call: u64) -> Outcome {
        self.require_regulating(id, "retract a message")?;
        let earliest = self.time.clock(id).earliest_send();
        let taken = self.retractions.0.get_mut(&id).and_then(|sent| {
            let tag = sent.by_call.get(&call)?.key.0;
            (can_retract(tag, earliest) && sent.by_tag.remove(&(tag, call))).then_some(())?;
            sent.by_call.remove(&call)
        });
        let Some(Sent { key, delivered_to }) = taken else {
            let name = self.name_of(id);
            refuse!(
                MessageCanNoLongerBeRetracted,
                "{name} cannot retract the message of call {call}: only one that was sent as \
                 retractable, for later than its earliest send time, can be taken back, and once"
            );
        };
        self.barrier.retract(key.2);
        self.unsequence(&key);
        for member in self.members.keys().copied().collect::<Vec<_>>() {
            if delivered_to.contains(&member) {
                let request = v1::RequestRetraction { sender: key.1.to_string(), message_id: call };
                self.tell(member, Kind::RequestRetraction(request));
            } else {
                self.unqueue(member, &key);
            }
        }
        Ok(())
    }
}
