//! A message on its way.

use crate::core::ownership::HandOver;
use crate::core::regions::{Move, Scope};
use crate::core::time::{Tag, Time};
use crate::core::watches::Coverage;
use crate::core::{
    ClassHandle, Content, Delivery, FederateHandle, FieldHandle, Identity, ObjectHandle, Order,
    RegionHandle, TimeKind, Value, WatchHandle, joints,
};
use bytes::Bytes;
use std::sync::Arc;

/// One send. All its receivers share it.
#[derive(Clone, Debug)]
pub(in crate::core) struct Message {
    pub sender: FederateHandle,
    /// This and the next are filled in as it is sent.
    pub sender_name: Arc<str>,
    /// Its place among all of the federation's messages, which keeps each sender's in order.
    pub number: u64,
    pub time: Option<Time>,
    /// `None` in receive order.
    pub tag: Option<Tag>,
    pub user_data: Bytes,
    /// The number of the call that sent it, if it can be retracted.
    pub retractable_call: Option<u64>,
    /// If the RTI sends one like it for each object, region or watch of a member: how many.
    pub burst: Option<usize>,
    pub body: Body,
}

#[derive(Clone, Debug)]
pub(in crate::core) enum Body {
    Interaction {
        class: ClassHandle,
        values: Vec<Value>,
        /// Empty for the default region.
        regions: Box<[RegionHandle]>,
    },
    Update {
        object: Arc<Identity>,
        values: Vec<Value>,
    },
    Discover(Arc<Identity>),
    Remove(Arc<Identity>),
    HandOver(Arc<HandOver>),
    /// Asks about one object, or without one about all of the class.
    RequestUpdate {
        class: ClassHandle,
        object: Option<Arc<Identity>>,
        attributes: Vec<FieldHandle>,
    },
    /// For the RTI itself, so that it takes its turn among the messages that it affects.
    Move(Arc<Move>),
    /// For the RTI itself: these objects' scopes may have changed.
    Rescope(Vec<ObjectHandle>),
    /// What one change brings into or out of one federate's scope.
    Scope(Vec<Scope>),
    /// Starts, changes or cancels a watch at each owner that it covers.
    ToOwners(Arc<Coverage>, Content),
    To(FederateHandle, Content),
    /// For a watch that the RTI evaluates on this watcher's behalf.
    ToJoint(FederateHandle, Box<joints::Event>),
    /// A message of a recorded run, by its number there.
    Recorded(u64, Content),
}

/// A message's place in a queue: an order that no scheduling can change.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::core) struct QueueKey {
    pub tag: Tag,
    pub origin: Origin,
    pub number: u64,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::core) enum Origin {
    Federate(Arc<str>),
    /// Last, so that the RTI looks at a predicate only when it has all the pieces of a tag.
    Rti,
}

/// What a message can be found by while it waits in inboxes.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::core) enum Topic {
    /// With its tag and number.
    Retractable(Tag, u64),
    Recorded(u64),
    UpdateRequest(ObjectHandle),
    Interruption(WatchHandle),
    /// With the name of the watched object.
    Look(WatchHandle, Arc<str>),
}

impl Message {
    /// At a tag that the time rule allows, or without one in receive order.
    pub fn new(sender: FederateHandle, tag: Option<Tag>, body: Body) -> Self {
        Self {
            sender,
            sender_name: Arc::default(),
            number: 0,
            time: tag.map(|tag| tag.time),
            tag,
            user_data: Bytes::new(),
            retractable_call: None,
            burst: None,
            body,
        }
    }

    /// Another message that takes this one's place in a queue.
    pub fn with_body(&self, body: Body) -> Self {
        let (sender_name, user_data) = (self.sender_name.clone(), self.user_data.clone());
        Self { sender_name, user_data, body, ..*self }
    }

    /// What a receiver gets of it.
    pub fn delivery(&self, order: Order, content: Content, kind: TimeKind) -> Delivery {
        Delivery {
            sender: self.sender_name.clone(),
            time: self.time.map(|time| kind.value(time)),
            order,
            retractable_call: self.retractable_call,
            user_data: self.user_data.clone(),
            content,
        }
    }

    pub(super) fn key(&self, tag: Tag) -> QueueKey {
        QueueKey { tag, origin: Origin::Federate(self.sender_name.clone()), number: self.number }
    }

    pub(super) fn topic(&self) -> Option<Topic> {
        let tag = self.tag?;
        match &self.body {
            Body::Recorded(number, _) => self.retractable_call.and(Some(Topic::Recorded(*number))),
            _ if self.retractable_call.is_some() => Some(Topic::Retractable(tag, self.number)),
            Body::RequestUpdate { object, .. } => {
                Some(Topic::UpdateRequest(object.as_ref()?.handle))
            }
            Body::To(_, Content::WatchInterrupted(news)) => Some(Topic::Interruption(news.watch)),
            Body::ToJoint(_, event) => event.topic(),
            _ => None,
        }
    }

    /// Whether it moves a joint watch on, and so must wait for a grant that reaches it.
    pub(super) fn is_for_joint(&self) -> bool {
        match &self.body {
            Body::To(_, Content::WatchInterrupted(news)) => joints::is_part(news.watch),
            body => matches!(body, Body::ToJoint(..)),
        }
    }
}
