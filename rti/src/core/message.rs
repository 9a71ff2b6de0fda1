//! A message on its way, and the choice of its receivers.

use super::objects::Identity;
use super::ownership::HandOver;
use super::regions::{Change, Scope};
use super::time::Tag;
use super::watches::Coverage;
use super::watches::joint::{self, Step};
use super::{FederateId, Federation};
use prost::bytes::Bytes;
use std::sync::Arc;
use tidelock_proto::v1::{FieldValue, delivery};

/// One send. All its receivers share it.
#[derive(Debug)]
pub(super) struct Message {
    pub sender: FederateId,
    pub sender_name: Arc<str>,
    pub sequence: u64,
    pub time: Option<f64>,
    /// `None` in receive order.
    pub tag: Option<Tag>,
    pub user_tag: Bytes,
    /// The number of the call, if it can be retracted.
    pub id: u64,
    pub body: Body,
}

#[derive(Debug)]
pub(super) enum Body {
    Interaction {
        class: u32,
        values: Vec<FieldValue>,
        /// Empty for the default region.
        regions: Box<[u64]>,
    },
    Update {
        object: Arc<Identity>,
        values: Vec<FieldValue>,
    },
    Discover(Arc<Identity>),
    Remove(Arc<Identity>),
    HandOver(Arc<HandOver>),
    /// For the RTI itself, so that it takes its turn among the messages that it affects.
    Regions(Box<Change>),
    /// What one change brings into or out of one federate's scope.
    Scope(Vec<Scope>),
    /// Asks about one object, or without one about all of the class.
    RequestUpdate {
        class: u32,
        object: Option<Arc<Identity>>,
        attributes: Vec<u32>,
    },
    /// Starts, changes or cancels a watch at each owner that it covers.
    ToOwners(Arc<Coverage>, Box<delivery::Message>),
    To(FederateId, Box<delivery::Message>),
    /// For a watch that the RTI evaluates on this watcher's behalf.
    ToJoint(FederateId, Box<Step>),
}

impl Message {
    /// Another message that takes this one's place in a queue.
    pub fn with_body(&self, body: Body) -> Self {
        Self {
            sender_name: self.sender_name.clone(),
            user_tag: self.user_tag.clone(),
            body,
            ..*self
        }
    }

    /// About how much memory it holds.
    pub fn size(&self) -> usize {
        let body = match &self.body {
            Body::Interaction { values, .. } | Body::Update { values, .. } => {
                values.iter().map(|it| size_of::<FieldValue>() + it.value.len()).sum()
            }
            Body::Discover(object) | Body::Remove(object) => object.name.len(),
            Body::HandOver(it) => it.size(),
            Body::Regions(change) => change.size(),
            Body::Scope(scopes) => size_of_val(&scopes[..]),
            Body::RequestUpdate { attributes, .. } => size_of_val(&attributes[..]),
            Body::ToOwners(_, message) | Body::To(_, message) => message.encoded_len(),
            Body::ToJoint(_, step) => step.size(),
        };
        size_of::<Self>() + self.user_tag.len() + body
    }

    /// Whether it moves a joint watch on, and so must wait for a grant that reaches it.
    pub fn is_for_joint(&self) -> bool {
        match &self.body {
            Body::To(_, content) => {
                matches!(&**content, delivery::Message::WatchInterrupted(it) if joint::is_part(it.id))
            }
            body => matches!(body, Body::ToJoint(..)),
        }
    }
}

impl Federation {
    /// A new message from a member, at a tag that the time rule allows.
    pub(super) fn message(&mut self, sender: FederateId, tag: Option<Tag>, body: Body) -> Message {
        self.messages_sent += 1;
        Message {
            sender,
            sender_name: self.members.get(&sender).map(|it| it.name.clone()).unwrap_or_default(),
            sequence: self.messages_sent,
            time: tag.map(|tag| tag.time),
            tag,
            user_tag: Bytes::new(),
            id: 0,
            body,
        }
    }

    /// The tag for what the RTI sends on a member's behalf: as soon as the member could itself,
    /// but not before an earlier message, at `last`, that it must follow.
    pub(super) fn tag_after(&self, id: FederateId, last: Option<Tag>) -> Option<Tag> {
        self.time.clock(id).bound().max(last)
    }

    pub(super) fn send(&mut self, message: Message) {
        if self.barrier.is_open() { self.dispatch(message) } else { self.hold(message) }
    }

    /// Makes and sends a message that needs no user-supplied tag and cannot be retracted.
    pub(super) fn send_body(&mut self, sender: FederateId, tag: Option<Tag>, body: Body) {
        let message = self.message(sender, tag, body);
        self.send(message);
    }

    /// Posts a message to everyone who wants it now.
    pub(super) fn route(&mut self, message: Message) {
        let (model, declarations) = (&self.model, &self.declarations);
        let others = |mut federates: Vec<FederateId>| {
            federates.retain(|&id| id != message.sender);
            federates
        };
        let subscribers = |class| others(declarations.subscribed.at_or_above(model, class));
        let receivers = match &message.body {
            Body::Interaction { class, regions, .. } => {
                let mut receivers = subscribers(*class);
                if !regions.is_empty() {
                    self.keep_in_earshot(&mut receivers, *class, regions);
                }
                receivers
            }
            Body::Update { object, .. } if self.is_regional(object.class) => {
                return self.route_in_scope(message);
            }
            Body::Update { object, .. } if self.ownership.is_gone(object.handle) => return,
            Body::Update { object, values } => {
                let mut receivers = subscribers(object.class);
                receivers.retain(|&id| {
                    let wanted = self.subscribed_attributes(id, object.handle);
                    wanted.is_some_and(|wanted| values.iter().any(|it| wanted.contains(&it.field)))
                });
                receivers
            }
            Body::Discover(object) if self.is_regional(object.class) => {
                return self.place_object(&message, object);
            }
            Body::Discover(object) => {
                let receivers = subscribers(object.class);
                receivers.iter().for_each(|&id| self.acquaint(id, object));
                receivers
            }
            Body::Remove(object) => {
                self.regions.remove_object(object.handle);
                self.end_requests(message.sender, object);
                self.objects.knowers(object.handle).collect()
            }
            Body::HandOver(it) => return self.route_hand_over(&message, it),
            Body::Regions(change) => return self.apply_region_change(&message, change),
            Body::Scope(_) => return,
            Body::RequestUpdate { object: Some(object), .. } => {
                others(self.possible_owners(object))
            }
            Body::RequestUpdate { class, .. } => {
                others(declarations.published.at_or_below(model, *class, &[]))
            }
            Body::ToOwners(coverage, body) => self.evaluators(coverage, body, message.tag),
            Body::To(receiver, _) | Body::ToJoint(receiver, _) => vec![*receiver],
        };
        let message = Arc::new(message);
        for receiver in receivers {
            self.post(receiver, &message);
        }
    }
}
