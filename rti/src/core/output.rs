//! All that a federation says. A front end translates these into its protocol.
//!
//! Whatever is large or goes to many is shared, so that an output is cheap while it waits.

use super::{
    ClassHandle, FederateHandle, FieldHandle, ObjectHandle, Order, Refusal, Scenario, TimeValue,
    Value, WatchHandle,
};
use crate::core::time::Tag;
use bytes::Bytes;
use std::collections::BTreeMap;
use std::sync::Arc;
use tidelock_proto::Model;
use tidelock_proto::v1::{Piece, Predicate, predicate};

/// One output of a federation.
#[derive(Debug)]
pub enum Output {
    Callback(FederateHandle, Callback),
    /// A member's inbox holds more than half of the limit, so its senders should be slowed.
    Crowded(FederateHandle),
    /// A member has resigned or been lost, or the federation has failed. It gets nothing more.
    Left(FederateHandle),
}

/// What a member is told.
#[derive(Clone, Debug)]
pub enum Callback {
    Delivery(Delivery),
    Granted(Position),
    /// A grant that answers a request to settle in full.
    Settled(Position),
    RegulationEnabled(Position),
    ConstrainedEnabled(Position),
    TimeReport(TimeReport),
    /// A message that the member already has was retracted.
    RequestRetraction {
        sender: Arc<str>,
        call: u64,
    },
    Joined(Box<Joined>),
    /// The whole object model, after a join has added to it.
    ModelExtended(Arc<Model>),
    Resigned,
    FederateLost(Arc<str>),
    Failed(Refusal),
    PointAnnounced {
        label: Arc<str>,
        user_data: Bytes,
    },
    Synchronized {
        label: Arc<str>,
        failed: Arc<[String]>,
    },
    Owners {
        object: ObjectHandle,
        owners: Vec<(FieldHandle, Option<Arc<str>>)>,
    },
    Divested {
        object: ObjectHandle,
        attributes: Vec<FieldHandle>,
    },
}

#[derive(Clone, Debug)]
pub struct Joined {
    pub federate: FederateHandle,
    pub model: Arc<Model>,
    pub scenario: Arc<Scenario>,
    pub max_message_bytes: usize,
}

/// Where a member stands in time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Position {
    pub time: TimeValue,
    /// Only while it is regulating and can still send.
    pub earliest_send: Option<TimeValue>,
}

#[derive(Clone, Copy, Debug)]
pub struct TimeReport {
    pub time: TimeValue,
    pub lookahead: Option<TimeValue>,
    pub greatest_available_time: Option<TimeValue>,
    pub least_incoming_time: Option<TimeValue>,
}

/// A message, as one receiver gets it.
#[derive(Clone, Debug)]
pub struct Delivery {
    /// Empty if the sender had left before the RTI sent this for it.
    pub sender: Arc<str>,
    pub time: Option<TimeValue>,
    pub order: Order,
    /// The number of the call that sent it, if it can be retracted.
    pub retractable_call: Option<u64>,
    pub user_data: Bytes,
    pub content: Content,
}

#[derive(Clone, Debug)]
pub enum Content {
    Interaction {
        class: ClassHandle,
        values: Vec<Value>,
    },
    Reflection {
        object: Arc<Identity>,
        values: Vec<Value>,
    },
    /// `class` is the one that the receiver knows it as.
    Discovery {
        object: Arc<Identity>,
        class: ClassHandle,
    },
    Removal(Arc<Identity>),
    Advisory {
        kind: Advisory,
        object: Arc<Identity>,
        attributes: Vec<FieldHandle>,
    },
    Acquisition(Box<Acquisition>),
    Notification(Box<Notification>),
    Overheard(Box<Overheard>),
    Piece(Box<TrajectoryPiece>),
    WatchStarted(Arc<WatchOrder>),
    WatchChanged {
        watch: WatchHandle,
        parameters: Vec<f64>,
    },
    WatchCancelled(WatchHandle),
    WatchInterrupted(Interruption),
}

/// What never changes about an object. Messages keep it after the object is deleted.
#[derive(Debug)]
pub struct Identity {
    pub handle: ObjectHandle,
    pub name: Arc<str>,
    pub class: ClassHandle,
    /// The tag of its registration.
    pub(super) registered: Option<Tag>,
}

/// News or a request about some attributes of an object.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Advisory {
    ProvideUpdate,
    InScope,
    OutOfScope,
    AssumeOwnership,
    ReleaseOwnership,
    ConfirmDivestiture,
    OwnershipUnavailable,
    AcquisitionCancelled,
}

#[derive(Clone, Debug)]
pub struct Acquisition {
    pub object: Arc<Identity>,
    pub attributes: Vec<FieldHandle>,
    pub values: Vec<Value>,
    pub holding_watches: Vec<WatchHandle>,
    /// Why a hand-over came back to its sender, if it did.
    pub returned: Option<String>,
}

#[derive(Clone, Debug)]
pub struct Notification {
    pub watch: WatchHandle,
    pub object: Arc<Identity>,
    pub instant: f64,
    pub holds: bool,
    pub values: Vec<Value>,
    /// What the predicate read, by name, if the RTI evaluated it.
    pub readings: BTreeMap<String, f64>,
}

/// A copy of another federate's notification.
#[derive(Clone, Debug)]
pub struct Overheard {
    pub notification: Notification,
    pub watcher: Arc<str>,
    pub predicate: String,
}

#[derive(Clone, Debug)]
pub struct TrajectoryPiece {
    pub watch: WatchHandle,
    pub object: Arc<Identity>,
    pub piece: Piece,
}

/// A watch, as an owner is asked to evaluate it.
#[derive(Clone, Debug)]
pub struct WatchOrder {
    pub watch: WatchHandle,
    pub class: ClassHandle,
    pub object_name: Option<Arc<str>>,
    pub trigger: Trigger,
    pub parameters: Vec<f64>,
    pub notify_when_false: bool,
}

#[derive(Clone, Debug)]
pub enum Trigger {
    Predicate(Predicate),
    Period(f64),
    Trajectory { inputs: Vec<predicate::Input>, tolerance: f64 },
}

/// News that a watch may miss something.
#[derive(Clone, Debug)]
pub struct Interruption {
    pub watch: WatchHandle,
    pub cause: Cause,
    pub explanation: String,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cause {
    NoOwner = 1,
    NotEvaluated = 2,
    OwnerLeft = 3,
    ObjectDeleted = 4,
    NoSuchObject = 5,
}

/// How a federation's run stands, or how it ended.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// How far it has come: no regulating member will act at an earlier time.
    pub time: Option<f64>,
    /// Who has joined and not left, sorted.
    pub federates: Vec<String>,
    /// Who on the roster has yet to reach the start barrier.
    pub awaited: Vec<String>,
    /// The digest of the deliveries so far, as 32 hexadecimal digits.
    pub digest: String,
    /// The results reported so far, each as JSON text.
    pub results: BTreeMap<String, String>,
    /// Why it failed, if it did.
    pub failure: Option<Refusal>,
    /// The federate whose loss made it fail, if that is why.
    #[doc(hidden)]
    pub fatal_loss: Option<String>,
    /// The lost federates of the roster that it went on without, sorted.
    #[doc(hidden)]
    pub losses: Vec<String>,
}

impl Callback {
    /// Whether one input can cause a callback like this for each object or each watch.
    pub fn lists_objects(&self) -> bool {
        matches!(self, Self::Delivery(delivery) if delivery.content.lists_objects())
    }
}

impl Content {
    pub(super) fn lists_objects(&self) -> bool {
        matches!(
            self,
            Self::Discovery { .. }
                | Self::Removal(_)
                | Self::Advisory { .. }
                | Self::Acquisition(_)
                | Self::WatchStarted(_)
                | Self::WatchCancelled(_)
                | Self::WatchInterrupted(_)
        )
    }
}
