//! What an owner has found.

use crate::{Error, Object};
use tidelock_proto::v1::{self, FieldValue};

/// Something that the federate must send.
#[derive(Debug)]
#[non_exhaustive]
pub enum Finding {
    /// A watch fired.
    Fired(v1::Notify),
    /// The next piece of a trajectory.
    Drawn(v1::SendPiece),
    /// A watch, and why it is not evaluated in full.
    Declined(u64, String),
    /// An update that the owner sends of its own accord, with its instant.
    Updated(Object, f64, Vec<FieldValue>),
    /// A deletion for later is kept back until then, since a deleted object can fire no watch.
    Deleted(v1::DeleteObjectInstance),
    /// The owner cannot go on.
    Failed(Error),
}
