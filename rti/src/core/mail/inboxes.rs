//! The messages that wait for each member.

use super::message::{Origin, QueueKey};
use super::{Body, Message, Scale, Step, Topic};
use crate::core::time::{self, Clock, Tag};
use crate::core::{Broken, Effects, FederateHandle, Order, Sound};
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::mem;
use std::sync::Arc;

#[derive(Debug)]
pub(in crate::core) struct Inboxes {
    scale: Scale,
    inboxes: BTreeMap<FederateHandle, Inbox>,
    /// Where the messages that have a topic are.
    topics: BTreeMap<Topic, BTreeSet<(FederateHandle, Place)>>,
    /// Members whose inboxes the current input added to, past half the limit.
    crowded: Vec<FederateHandle>,
    deferrals: u64,
    /// How many messages drains have taken: for their members, and for the RTI's own work.
    taken: u64,
    taken_silently: u64,
}

/// Latest first, since a B-tree searches each node from its front and most messages are latest.
type Queue = BTreeMap<Reverse<QueueKey>, Arc<Message>>;

#[derive(Debug, Default)]
struct Inbox {
    /// Timestamp-order messages. Those for joint watches are apart, since a flush leaves them.
    queued: Queue,
    for_joints: Queue,
    /// Receive-order messages that wait for the member's next request, in order of arrival.
    deferred: BTreeMap<u64, Arc<Message>>,
    is_asynchronous: bool,
    bytes: usize,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Place {
    Deferred(u64),
    Queued(QueueKey),
    ForJoint(QueueKey),
}

/// The delivery of a queue in order, one message at a time, so that each can change the queue.
#[derive(Clone, Copy, Debug)]
pub(in crate::core) struct Drain {
    pub(super) federate: FederateHandle,
    up_to: Option<Tag>,
    pub(super) order: Order,
}

impl Drain {
    /// Up to and including a tag, or without one all that need not wait for a grant.
    pub fn new(federate: FederateHandle, clock: &Clock, up_to: Option<Tag>) -> Self {
        let order = if clock.constrained { Order::Timestamp } else { Order::Receive };
        Self { federate, up_to, order }
    }
}

#[derive(Debug)]
pub(in crate::core) enum Change {
    Queue(FederateHandle, QueueKey, Arc<Message>),
    Defer(FederateHandle, Arc<Message>),
    DeliverDeferred(FederateHandle),
    /// Takes all the messages on a topic out of all inboxes.
    Withdraw(Topic),
    SetAsynchronous(FederateHandle, bool),
}

impl Inbox {
    fn first_tag(&self) -> Option<Tag> {
        let firsts = [first_key(&self.queued), first_key(&self.for_joints)];
        firsts.into_iter().flatten().map(|key| key.tag).min()
    }

    fn get(&self, place: &Place) -> Option<&Arc<Message>> {
        match place {
            Place::Deferred(arrival) => self.deferred.get(arrival),
            Place::Queued(key) => self.queued.get(&Reverse(key.clone())),
            Place::ForJoint(key) => self.for_joints.get(&Reverse(key.clone())),
        }
    }

    fn pop_due(&mut self, drain: Drain) -> Option<(Place, Arc<Message>)> {
        let is_flush = drain.up_to.is_none() && drain.order == Order::Timestamp;
        let for_joint = first_key(&self.for_joints).filter(|_| !is_flush);
        let joint_is_first =
            for_joint.is_some_and(|key| first_key(&self.queued).is_none_or(|other| key < other));
        let queue = if joint_is_first { &mut self.for_joints } else { &mut self.queued };
        let first = queue.last_entry()?;
        if drain.up_to.is_some_and(|end| first.key().0.tag > end) {
            return None;
        }
        let (Reverse(key), message) = first.remove_entry();
        Some((if joint_is_first { Place::ForJoint(key) } else { Place::Queued(key) }, message))
    }
}

fn first_key(queue: &Queue) -> Option<&QueueKey> {
    queue.last_key_value().map(|(Reverse(key), _)| key)
}

impl Inboxes {
    pub fn new(scale: Scale) -> Self {
        Self {
            scale,
            inboxes: BTreeMap::new(),
            topics: BTreeMap::new(),
            crowded: Vec::new(),
            deferrals: 0,
            taken: 0,
            taken_silently: 0,
        }
    }

    pub fn admit(&mut self, federate: FederateHandle) {
        self.inboxes.insert(federate, Inbox::default());
    }

    pub fn dismiss(&mut self, federate: FederateHandle) {
        let Inbox { queued, for_joints, deferred, .. } =
            self.inboxes.remove(&federate).unwrap_or_default();
        for (Reverse(key), message) in queued {
            self.unindex(federate, Place::Queued(key), &message);
        }
        for (Reverse(key), message) in for_joints {
            self.unindex(federate, Place::ForJoint(key), &message);
        }
        for (arrival, message) in deferred {
            self.unindex(federate, Place::Deferred(arrival), &message);
        }
    }

    pub fn apply(&mut self, change: Change, effects: &mut Effects) -> Sound {
        match change {
            Change::Queue(federate, key, message) => {
                let is_reminder = key.origin == Origin::Rti;
                let place = if message.is_for_joint() { Place::ForJoint } else { Place::Queued };
                self.add(federate, place(key), message)?;
                if is_reminder {
                    self.tell_time(federate, effects)?;
                }
            }
            Change::Defer(federate, message) => {
                self.deferrals += 1;
                self.add(federate, Place::Deferred(self.deferrals), message)?;
            }
            Change::DeliverDeferred(federate) => {
                let scale = self.scale;
                for (arrival, message) in mem::take(&mut self.inbox(federate)?.deferred) {
                    self.inbox(federate)?.bytes -= scale.weigh(&message);
                    self.unindex(federate, Place::Deferred(arrival), &message);
                    effects.push(Step::Deliver(federate, message, Order::Receive));
                }
            }
            Change::Withdraw(topic) => {
                for (federate, place) in self.topics.remove(&topic).unwrap_or_default() {
                    self.remove(federate, place)?;
                    self.tell_time(federate, effects)?;
                }
            }
            Change::SetAsynchronous(federate, enabled) => {
                self.inbox(federate)?.is_asynchronous = enabled;
            }
        }
        Ok(())
    }

    /// The next message that a drain reaches.
    pub fn take_next(
        &mut self,
        drain: Drain,
        effects: &mut Effects,
    ) -> Sound<Option<Arc<Message>>> {
        let (federate, scale) = (drain.federate, self.scale);
        let inbox = self.inbox(federate)?;
        let Some((place, message)) = inbox.pop_due(drain) else {
            return self.tell_time(federate, effects).map(|()| None);
        };
        inbox.bytes -= scale.weigh(&message);
        let is_own_removal = matches!(message.body, Body::Remove(_)) && message.sender == federate;
        if matches!(place, Place::ForJoint(_)) || (is_own_removal && !scale.rules().wakes_deleter())
        {
            self.taken_silently += 1;
        } else {
            self.taken += 1;
        }
        self.unindex(federate, place, &message);
        Ok(Some(message))
    }

    fn add(&mut self, federate: FederateHandle, place: Place, message: Arc<Message>) -> Sound {
        if let Some(topic) = message.topic() {
            self.topics.entry(topic).or_default().insert((federate, place.clone()));
        }
        let scale = self.scale;
        let inbox = self.inbox(federate)?;
        inbox.bytes += scale.weigh(&message);
        // A request for an update can be passed on to an owner that has it already.
        let twin = match place {
            Place::Deferred(arrival) => inbox.deferred.insert(arrival, message),
            Place::Queued(key) => inbox.queued.insert(Reverse(key), message),
            Place::ForJoint(key) => inbox.for_joints.insert(Reverse(key), message),
        };
        inbox.bytes -= twin.map_or(0, |twin| scale.weigh(&twin));
        if inbox.bytes > scale.limit() / 2 && self.crowded.last() != Some(&federate) {
            self.crowded.push(federate);
        }
        Ok(())
    }

    fn remove(&mut self, federate: FederateHandle, place: Place) -> Sound {
        let scale = self.scale;
        let inbox = self.inbox(federate)?;
        let message = match place {
            Place::Deferred(arrival) => inbox.deferred.remove(&arrival),
            Place::Queued(key) => inbox.queued.remove(&Reverse(key)),
            Place::ForJoint(key) => inbox.for_joints.remove(&Reverse(key)),
        };
        let message = message.ok_or(Broken("an indexed message is in no inbox"))?;
        inbox.bytes -= scale.weigh(&message);
        Ok(())
    }

    fn unindex(&mut self, federate: FederateHandle, place: Place, message: &Message) {
        if let Some(topic) = message.topic()
            && let Some(places) = self.topics.get_mut(&topic)
        {
            places.remove(&(federate, place));
            if places.is_empty() {
                self.topics.remove(&topic);
            }
        }
    }

    fn tell_time(&mut self, federate: FederateHandle, effects: &mut Effects) -> Sound {
        effects.push(time::Change::FirstQueued(federate, self.inbox(federate)?.first_tag()));
        Ok(())
    }

    fn inbox(&mut self, federate: FederateHandle) -> Sound<&mut Inbox> {
        self.inboxes.get_mut(&federate).ok_or(Broken("a member has no inbox"))
    }

    /// The members whose inboxes have been added to, past half the limit, since this was asked.
    pub fn take_crowded(&mut self) -> Vec<FederateHandle> {
        mem::take(&mut self.crowded)
    }

    pub fn bytes(&self, federate: FederateHandle) -> usize {
        self.inboxes.get(&federate).map_or(0, |inbox| inbox.bytes)
    }

    pub fn count(&self, federate: FederateHandle) -> usize {
        let count =
            |inbox: &Inbox| inbox.queued.len() + inbox.for_joints.len() + inbox.deferred.len();
        self.inboxes.get(&federate).map_or(0, count)
    }

    pub fn is_crowded(&self, federate: FederateHandle) -> bool {
        self.bytes(federate) > self.scale.limit() / 2
    }

    pub fn overflows(&self, federate: FederateHandle) -> bool {
        self.bytes(federate) > self.scale.limit()
    }

    pub fn has_deferred(&self, federate: FederateHandle) -> bool {
        self.inboxes.get(&federate).is_some_and(|inbox| !inbox.deferred.is_empty())
    }

    pub(super) fn is_asynchronous(&self, federate: FederateHandle) -> bool {
        self.inboxes.get(&federate).is_some_and(|inbox| inbox.is_asynchronous)
    }

    pub(super) fn taken(&self) -> (u64, u64) {
        (self.taken, self.taken_silently)
    }

    /// The messages that wait for a member itself, in the order in which it would get them.
    pub fn all(&self, federate: FederateHandle) -> impl Iterator<Item = &Arc<Message>> {
        let inbox = self.inboxes.get(&federate).into_iter();
        inbox.flat_map(|inbox| inbox.deferred.values().chain(inbox.queued.values().rev()))
    }

    /// Those of them that are on a topic.
    pub fn on(
        &self,
        topic: &Topic,
        federate: FederateHandle,
    ) -> impl Iterator<Item = &Arc<Message>> {
        let places = self.topics.get(topic).into_iter().flatten();
        let own = places.filter(move |(holder, _)| *holder == federate);
        own.filter_map(|(holder, place)| self.inboxes.get(holder)?.get(place))
    }
}
