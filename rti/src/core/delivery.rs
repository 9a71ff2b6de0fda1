//! Each member's inbox, and the turning of messages into callbacks.

use super::message::{Body, Message};
use super::time::Tag;
use super::{FederateId, Federation, Outcome};
use std::cmp::Reverse;
use std::collections::{BTreeMap, VecDeque};
use std::mem;
use std::sync::Arc;
use tidelock_proto::v1::{self, callback::Kind, delivery};

/// Tag, sender's name, send order: an order that no scheduling can change.
pub(super) type QueueKey = (Tag, Arc<str>, u64);

#[derive(Debug, Default)]
pub(super) struct Inbox {
    /// Latest first, since a B-tree searches each node from its front and most messages are latest.
    queued: BTreeMap<Reverse<QueueKey>, Arc<Message>>,
    /// Receive-order messages that wait for the member's next request.
    deferred: VecDeque<Arc<Message>>,
    pub asynchronous: bool,
    pub bytes: usize,
}

impl Inbox {
    pub fn count(&self) -> usize {
        self.queued.len() + self.deferred.len()
    }

    fn first_tag(&self) -> Option<Tag> {
        self.queued.last_key_value().map(|(Reverse((tag, ..)), _)| *tag)
    }
}

impl Federation {
    pub(super) fn set_asynchronous(&mut self, id: FederateId, enabled: bool) -> Outcome {
        if let Some(member) = self.members.get_mut(&id) {
            member.inbox.asynchronous = enabled;
        }
        if enabled {
            self.deliver_deferred(id);
        }
        Ok(())
    }

    /// Queues, defers or delivers a message, as its order and the receiver's state demand.
    pub(super) fn post(&mut self, receiver: FederateId, message: &Arc<Message>) {
        let Some(member) = self.members.get_mut(&receiver) else { return };
        let (inbox, clock) = (&mut member.inbox, *self.time.clock(receiver));
        let follows = |tag| clock.first_queued.is_some_and(|first| first <= tag);
        // A federate's own sends are always past the horizon. What the RTI sends for one that has
        // no bound may not be, and must then wake nobody.
        let queue_at = message
            .tag
            .filter(|&tag| clock.constrained && (Some(tag) > self.time.horizon() || follows(tag)));
        let listens = !clock.constrained || inbox.asynchronous || clock.request.is_some();
        let is_discovery = matches!(message.body, Body::Discover(_))
            || (matches!(message.body, Body::Scope(_)) && inbox.deferred.is_empty());
        if let Some(tag) = queue_at {
            let key = (tag, message.sender_name.clone(), message.sequence);
            inbox.queued.insert(Reverse(key), message.clone());
            if !follows(tag) {
                self.time.update(receiver, |clock| clock.first_queued = Some(tag));
            }
        } else if listens || is_discovery {
            return self.deliver(receiver, message, false);
        } else {
            inbox.deferred.push_back(message.clone());
        }
        self.count_bytes(receiver, message.size());
    }

    fn count_bytes(&mut self, id: FederateId, bytes: usize) {
        let Some(inbox) = self.members.get_mut(&id).map(|member| &mut member.inbox) else { return };
        inbox.bytes += bytes;
        if inbox.bytes > self.limits.queued_bytes / 2 && self.crowded.last() != Some(&id) {
            self.crowded.push(id);
        }
    }

    /// Puts a message of the RTI's own in a constrained member's queue.
    pub(super) fn enqueue(&mut self, id: FederateId, key: QueueKey, message: Arc<Message>) {
        self.count_bytes(id, message.size());
        let Some(inbox) = self.members.get_mut(&id).map(|member| &mut member.inbox) else { return };
        inbox.queued.insert(Reverse(key), message);
        self.time.update(id, |clock| clock.first_queued = inbox.first_tag());
    }

    /// The messages of some kind that wait for a member.
    pub(super) fn inbox_of(
        &self,
        id: FederateId,
        wanted: impl Fn(&Message) -> bool,
    ) -> Vec<Arc<Message>> {
        let inbox = self.members.get(&id).map(|member| &member.inbox);
        let all =
            inbox.into_iter().flat_map(|it| it.deferred.iter().chain(it.queued.values().rev()));
        all.filter(|it| wanted(it)).cloned().collect()
    }

    /// Takes a message out of a member's queue, if it is there.
    pub(super) fn unqueue(&mut self, id: FederateId, key: &QueueKey) {
        let Some(inbox) = self.members.get_mut(&id).map(|member| &mut member.inbox) else { return };
        if let Some(message) = inbox.queued.remove(&Reverse(key.clone())) {
            inbox.bytes -= message.size();
            self.time.update(id, |clock| clock.first_queued = inbox.first_tag());
        }
        // It was deferred if it came before the member was constrained.
        for at in (0..inbox.deferred.len()).rev() {
            if inbox.deferred[at].sequence == key.2 {
                inbox.bytes -= inbox.deferred.remove(at).map_or(0, |message| message.size());
            }
        }
    }

    pub(super) fn deliver_deferred(&mut self, id: FederateId) {
        let Some(inbox) = self.members.get_mut(&id).map(|member| &mut member.inbox) else { return };
        let deferred = mem::take(&mut inbox.deferred);
        inbox.bytes -= deferred.iter().map(|message| message.size()).sum::<usize>();
        for message in deferred {
            self.deliver(id, &message, false);
        }
    }

    /// Delivers the queue in order: up to and including a tag, or without one all that need not
    /// wait for a grant. Returns whether there was something, and all of it for joint watches.
    pub(super) fn deliver_queued(&mut self, id: FederateId, up_to: Option<Tag>) -> bool {
        let constrained = self.time.clock(id).constrained;
        let (mut kept, mut is_all_for_joints) = (Vec::new(), None);
        while let Some(inbox) = self.members.get_mut(&id).map(|member| &mut member.inbox) {
            let due =
                inbox.queued.last_entry().filter(|it| up_to.is_none_or(|t| it.key().0.0 <= t));
            let Some((key, message)) = due.map(|entry| entry.remove_entry()) else {
                inbox.queued.extend(kept);
                self.time.update(id, |clock| clock.first_queued = inbox.first_tag());
                break;
            };
            let is_for_joint = message.is_for_joint();
            if is_for_joint && constrained && up_to.is_none() {
                kept.push((key, message));
                continue;
            }
            *is_all_for_joints.get_or_insert(true) &= is_for_joint;
            inbox.bytes -= message.size();
            self.deliver(id, &message, constrained);
        }
        is_all_for_joints == Some(true)
    }

    /// Shows a message as the receiver's subscriptions and knowledge now stand.
    pub(super) fn deliver(&mut self, receiver: FederateId, message: &Message, ordered: bool) {
        let emit = |federation: &mut Self, content| {
            federation.emit(receiver, message, ordered, content);
        };
        match &message.body {
            Body::Interaction { class, values, .. } => {
                let model = &self.model;
                let Some(seen) = self.declarations.subscribed.closest(model, *class, receiver)
                else {
                    return;
                };
                let visible =
                    values.iter().filter(|it| seen == *class || model.has_field(seen, it.field));
                let values = visible.cloned().collect();
                let interaction = v1::ReceiveInteraction { interaction_class: seen, values };
                emit(self, delivery::Message::ReceiveInteraction(interaction));
            }
            Body::Update { object, values } => {
                let Some(wanted) = self.subscribed_attributes(receiver, object.handle) else {
                    return;
                };
                let values: Vec<_> =
                    values.iter().filter(|it| wanted.contains(&it.field)).cloned().collect();
                if values.is_empty() {
                    return;
                }
                // An update can overtake a timestamped registration.
                self.introduce(receiver, message, object.handle, ordered);
                let reflection = v1::ReflectAttributeValues { object: object.handle, values };
                emit(self, delivery::Message::ReflectAttributeValues(reflection));
            }
            Body::Discover(object) => self.introduce(receiver, message, object.handle, ordered),
            Body::HandOver(it) => self.deliver_hand_over(receiver, message, it, ordered),
            Body::Scope(scopes) => self.deliver_scopes(receiver, message, scopes, ordered),
            Body::Regions(_) => {}
            Body::Remove(object) => {
                if self.objects.estrange(receiver, object.handle) && receiver != message.sender {
                    let removal = v1::RemoveObjectInstance { object: object.handle };
                    emit(self, delivery::Message::RemoveObjectInstance(removal));
                }
                self.forget_if_unknown(object.handle);
            }
            Body::RequestUpdate { class, object, attributes } => {
                // Which objects it has is decided now, in the owner's own order of events.
                for request in self.update_requests(receiver, *class, object.as_deref(), attributes)
                {
                    emit(self, delivery::Message::ProvideAttributeValueUpdate(request));
                }
            }
            Body::ToJoint(_, step) => {
                self.take_step(step, message.sender, message.tag.filter(|_| ordered));
            }
            Body::To(_, content) if message.is_for_joint() => {
                if let delivery::Message::WatchInterrupted(news) = &**content
                    && let Some(news) = self.interrupt_joint(receiver, message.sender, news)
                {
                    emit(self, news);
                }
            }
            Body::ToOwners(_, content) | Body::To(_, content) => emit(self, (**content).clone()),
        }
    }

    /// Delivers an object's discovery, unless the receiver has had it.
    pub(super) fn introduce(
        &mut self,
        receiver: FederateId,
        message: &Message,
        object: u64,
        ordered: bool,
    ) {
        if let Some(discovery) = self.objects.announce(receiver, object) {
            self.emit(receiver, message, ordered, discovery);
            self.offer_discovered(receiver, object);
        }
    }

    pub(super) fn emit(
        &mut self,
        receiver: FederateId,
        message: &Message,
        timestamp_order: bool,
        content: delivery::Message,
    ) {
        if timestamp_order && self.time.clock(receiver).regulation.is_some() {
            self.add_to_digest(receiver, message, &content);
        }
        if message.id != 0 {
            self.retractions.delivered(message.sender, message.id, receiver);
        }
        let delivery = v1::Delivery {
            sender: String::from(&*message.sender_name),
            time: message.time,
            timestamp_order,
            message_id: message.id,
            user_tag: message.user_tag.clone(),
            message: Some(content),
        };
        self.messages_delivered += 1;
        self.tell(receiver, Kind::Delivery(delivery));
    }
}
