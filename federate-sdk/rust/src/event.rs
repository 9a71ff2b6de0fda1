//! What a federate is told.

use crate::{MessageId, Object, Piece, Values, WatchId};
use bytes::Bytes;
use std::collections::BTreeMap;
use tidelock_proto::v1;

pub use v1::watch_interrupted::Cause;

/// Something that reached a federate.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Event {
    /// An interaction of a class that it subscribes to.
    Interaction(Interaction),
    /// New values of attributes that it subscribes to.
    Update(Update),
    /// One of its predicates turned true, or false if it asked for that.
    Crossing(Crossing),
    /// One of its periodic watches fired.
    Sample(Crossing),
    /// The next piece of a trajectory that it follows.
    Trajectory(Trajectory),
    /// Another federate's predicate fired, and this one [overhears](crate::Federate::overhear_watches).
    Overheard(Overheard),
    /// One of its watches is not being evaluated, in whole or in part.
    WatchInterrupted(WatchInterrupted),
    /// An object of a class that it subscribes to.
    Discovered(ObjectNotice),
    /// An object that it discovered is gone.
    Removed(ObjectNotice),
    /// Someone wants an update of one of its objects.
    UpdateRequested(UpdateRequest),
    /// It owns these attributes now.
    Acquired(Acquisition),
    /// It could [acquire](crate::Federate::acquire) these: they are on offer, or have no owner.
    Offered(AttributeNotice),
    /// Someone wants these. [Give them](crate::Federate::divest_if_wanted), or
    /// [say no](crate::Federate::deny_release).
    ReleaseRequested(AttributeNotice),
    /// Someone wants these, which it offered. [Confirm](crate::Federate::confirm_divestiture), or
    /// [cancel](crate::Federate::cancel_divestiture).
    ConfirmationRequested(AttributeNotice),
    /// It asked for these, and does not get them.
    Unavailable(AttributeNotice),
    /// These have come into the regions that it subscribes in.
    InScope(AttributeNotice),
    /// These have left the regions that it subscribes in. It gets no more updates of them.
    OutOfScope(AttributeNotice),
    /// A message that it got early, by flush or in receive order, was taken back.
    Retracted(Retraction),
    /// The synchronization point with this label waits for it.
    PointAnnounced(PointAnnouncement),
    /// Everyone has achieved a synchronization point.
    Synchronized(Synchronization),
    /// Another federate was lost, and the federation goes on.
    #[non_exhaustive]
    FederateLost {
        /// The receiver's time when it came.
        time: f64,
        /// Its name.
        federate: String,
    },
    /// A later join added classes to [`Federate::model`](crate::Federate::model).
    #[non_exhaustive]
    ModelExtended {
        /// The receiver's time when it came.
        time: f64,
    },
    /// With [`Evaluation::Manual`](crate::Evaluation::Manual): work on a watch of its objects.
    Evaluate(WatchOrder),
}

/// Where a message came from, and how.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Origin {
    /// The sender's name.
    pub sender: String,
    /// Whether it came in timestamp order.
    pub timestamp_order: bool,
    /// The sender's user-supplied tag.
    pub user_tag: Bytes,
    /// The sender's id for it, if it is retractable.
    pub message_id: Option<MessageId>,
}

/// An interaction.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Interaction {
    /// The time it was sent for. Without one, the receiver's time when it came.
    pub time: f64,
    /// Its class and parameters.
    pub values: Values,
    /// Who sent it.
    pub origin: Origin,
}

/// New values of an object's attributes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Update {
    /// The time it was sent for. Without one, the receiver's time when it came.
    pub time: f64,
    /// Whose values they are.
    pub object: Object,
    /// The attributes that were updated.
    pub values: Values,
    /// Who sent it.
    pub origin: Origin,
}

/// A watch fired.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Crossing {
    /// The instant at which it fired. News from an owner with lookahead arrives that much later.
    pub time: f64,
    /// Which watch.
    pub watch: WatchId,
    /// For which object.
    pub object: Object,
    /// What the predicate turned to.
    pub holds: bool,
    /// The object's attributes at that instant. Empty if the predicate names objects.
    pub values: Values,
    /// If the predicate names objects, each number that it reads, under a name such as `@red.X`.
    pub readings: BTreeMap<String, f64>,
    /// Who found it.
    pub origin: Origin,
}

/// An object's attributes from now on, as polynomials in time.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Trajectory {
    /// From when it holds. It does so until the piece's end, unless a later one replaces it.
    pub time: f64,
    /// Which watch.
    pub watch: WatchId,
    /// For which object.
    pub object: Object,
    /// The watch's attributes, in its order.
    pub piece: Piece,
    /// Who sent it.
    pub origin: Origin,
}

/// Another federate's crossing.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Overheard {
    /// Whose watch it is.
    pub watcher: String,
    /// As the watcher wrote it.
    pub predicate: String,
    /// What the watcher was told.
    pub crossing: Crossing,
}

/// A gap in a watch. The watch stays in place for any later owner.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct WatchInterrupted {
    /// From when.
    pub time: f64,
    /// Which watch.
    pub watch: WatchId,
    /// Why.
    pub cause: Cause,
    /// Why, in a sentence.
    pub explanation: String,
    /// The federate that caused it.
    pub federate: String,
}

/// An object came or went.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ObjectNotice {
    /// The time it was sent for. Without one, the receiver's time when it came.
    pub time: f64,
    /// The object.
    pub object: Object,
    /// Its owner, or the federate whose change of regions revealed it.
    pub origin: Origin,
}

/// A request for an update.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct UpdateRequest {
    /// The time it was sent for. Without one, the receiver's time when it came.
    pub time: f64,
    /// One of this federate's objects.
    pub object: Object,
    /// The names of the attributes that are wanted.
    pub attributes: Vec<String>,
    /// Who asks.
    pub origin: Origin,
}

/// Attributes that have become this federate's.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Acquisition {
    /// The time of the hand-over. Without one, the receiver's time when it came.
    pub time: f64,
    /// Whose attributes they are.
    pub object: Object,
    /// Their names.
    pub attributes: Vec<String>,
    /// The values that their last owner left, if it passed them on directly.
    pub values: Values,
    /// If this is the federate's own hand-over coming back: why.
    pub returned: Option<String>,
    /// Who caused it.
    pub origin: Origin,
}

/// News of some attributes' ownership or scope.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct AttributeNotice {
    /// The time of its cause. Without one, the receiver's time when it came.
    pub time: f64,
    /// Whose attributes they are.
    pub object: Object,
    /// Their names.
    pub attributes: Vec<String>,
    /// Who caused it.
    pub origin: Origin,
}

/// Names a retracted message as its [`Origin`] did.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Retraction {
    /// The receiver's time when it came.
    pub time: f64,
    /// The sender's name.
    pub sender: String,
    /// The sender's id for the message.
    pub message_id: MessageId,
}

/// A synchronization point to achieve.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PointAnnouncement {
    /// The receiver's time when it came.
    pub time: f64,
    /// Its label.
    pub label: String,
    /// The user-supplied tag that it was registered with.
    pub user_tag: Bytes,
}

/// A synchronization point that everyone has achieved.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Synchronization {
    /// The receiver's time when it came.
    pub time: f64,
    /// Its label.
    pub label: String,
    /// Those who achieved it with a failure.
    pub failed_federates: Vec<String>,
}

/// What the RTI asks of an owner. `watch.proto` says how to carry each out.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum WatchOrder {
    /// Evaluate this watch from now on.
    Start(Box<v1::WatchStarted>),
    /// Use these parameters from now on.
    Change(v1::WatchChanged),
    /// Forget this watch.
    Cancel(v1::WatchCancelled),
}
