//! A run's digest: a hash of what its regulating, constrained federates got in timestamp order.
//!
//! Names and values go in. Handles, which depend on the order of joining, and microsteps do not.

use super::message::{Body, Message};
use super::{FederateId, Federation};
use std::collections::BTreeMap;
use std::fmt;
use tidelock_proto::Model;
use tidelock_proto::v1::{FieldValue, Piece, delivery, watch_started::Trigger};
use xxhash_rust::xxh3::Xxh3Default;

/// The sum of one hash per federate, so that the order between federates cannot show.
#[derive(Debug, Default)]
pub(super) struct Digest {
    open: BTreeMap<FederateId, Hasher>,
    closed: u128,
}

impl Digest {
    pub fn close(&mut self, id: FederateId) {
        if let Some(hasher) = self.open.remove(&id) {
            self.closed = self.closed.wrapping_add(hasher.0.digest128());
        }
    }
}

impl fmt::Display for Digest {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let hashes = self.open.values().map(|hasher| hasher.0.digest128());
        write!(formatter, "{:032x}", hashes.fold(self.closed, u128::wrapping_add))
    }
}

#[derive(Default)]
struct Hasher(Box<Xxh3Default>);

impl fmt::Debug for Hasher {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("Hasher")
    }
}

impl Hasher {
    /// The length goes first, so that no two sequences run together into the same bytes.
    fn bytes(&mut self, bytes: impl AsRef<[u8]>) -> &mut Self {
        self.0.update(&(bytes.as_ref().len() as u64).to_le_bytes());
        self.0.update(bytes.as_ref());
        self
    }

    fn number(&mut self, number: f64) -> &mut Self {
        self.0.update(&number.to_le_bytes());
        self
    }

    fn numbers(&mut self, numbers: &[f64]) -> &mut Self {
        self.number(numbers.len() as f64);
        numbers.iter().fold(self, |hasher, &number| hasher.number(number))
    }

    fn piece(&mut self, piece: &Piece) -> &mut Self {
        self.numbers(&[piece.start, piece.end]);
        piece.polynomials.iter().fold(self, |hasher, it| hasher.numbers(&it.coefficients))
    }

    fn values(&mut self, model: &Model, values: &[FieldValue]) -> &mut Self {
        self.number(values.len() as f64);
        let add = |hasher: &mut Self, it: &FieldValue| {
            hasher.bytes(model.field_name(it.field)).bytes(&it.value);
        };
        // By name, since a sender's order may follow handles or a hash map.
        if values.is_sorted_by_key(|it| model.field_name(it.field)) {
            values.iter().for_each(|it| add(self, it));
        } else {
            let mut sorted: Vec<_> = values.iter().collect();
            sorted.sort_by_cached_key(|it| model.field_name(it.field));
            sorted.into_iter().for_each(|it| add(self, it));
        }
        self
    }
}

impl Federation {
    pub(super) fn add_to_digest(
        &mut self,
        receiver: FederateId,
        message: &Message,
        content: &delivery::Message,
    ) {
        use delivery::Message as Content;
        // Whether a copy is made depends on whether the watch has been cancelled yet.
        if matches!(content, Content::OverheardNotification(_)) {
            return;
        }
        let model = &self.model;
        let hasher = self.digest.open.entry(receiver).or_insert_with(|| {
            let mut hasher = Hasher::default();
            hasher.bytes(self.members.get(&receiver).map_or("", |member| &member.name));
            hasher
        });
        hasher.bytes(&*message.sender_name).numbers(message.time.as_slice());
        hasher.bytes(&message.user_tag);
        if let Body::Update { object, .. } | Body::Discover(object) | Body::Remove(object) =
            &message.body
        {
            hasher.bytes(&object.name);
        }
        if let Body::HandOver(it) = &message.body {
            hasher.bytes(&it.object.name);
        }
        // The low half of a watch's handle is its watcher's own number for it.
        let number = |watch: u64| f64::from(watch as u32);
        let names = |attributes: &[u32]| {
            let mut names: Vec<_> = attributes.iter().map(|&it| model.field_name(it)).collect();
            names.sort_unstable();
            names.join(" ")
        };
        match content {
            Content::ReceiveInteraction(it) => hasher
                .bytes("interaction")
                .bytes(model.class_name(it.interaction_class))
                .values(model, &it.values),
            Content::ReflectAttributeValues(it) => hasher.bytes("update").values(model, &it.values),
            Content::Notification(it) => {
                hasher
                    .bytes("notification")
                    .bytes(&it.object_name)
                    .numbers(&[it.id.into(), it.instant, it.holds.into()])
                    .values(model, &it.values);
                it.readings.values().fold(hasher, |hasher, &reading| hasher.number(reading))
            }
            Content::TrajectoryPiece(it) => {
                hasher.bytes("piece").bytes(&it.object_name).number(it.id.into());
                it.piece.iter().fold(hasher, Hasher::piece)
            }
            Content::DiscoverObjectInstance(it) => {
                hasher.bytes("discover").bytes(model.class_name(it.object_class))
            }
            Content::RemoveObjectInstance(_) => hasher.bytes("remove"),
            Content::AttributeOwnershipAcquisitionNotification(it) => {
                hasher.bytes("acquired").bytes(names(&it.attributes)).values(model, &it.values)
            }
            Content::AttributesInScope(it) => hasher.bytes("in scope").bytes(names(&it.attributes)),
            Content::AttributesOutOfScope(it) => {
                hasher.bytes("out of scope").bytes(names(&it.attributes))
            }
            Content::ProvideAttributeValueUpdate(it) => hasher
                .bytes("provide")
                .bytes(self.objects.name(receiver, it.object))
                .bytes(names(&it.attributes)),
            Content::WatchStarted(it) => {
                match &it.trigger {
                    Some(Trigger::Predicate(predicate)) => hasher.bytes(&predicate.text),
                    Some(Trigger::Period(period)) => hasher.number(*period),
                    Some(Trigger::Trajectory(order)) => {
                        let names = order.inputs.iter().map(|it| model.field_name(it.attribute));
                        names.fold(hasher.number(order.tolerance), Hasher::bytes)
                    }
                    _ => hasher,
                };
                hasher.bytes("watch").number(number(it.watch)).numbers(&it.parameters)
            }
            Content::WatchChanged(it) => {
                hasher.bytes("change").number(number(it.watch)).numbers(&it.parameters)
            }
            Content::WatchCancelled(it) => hasher.bytes("cancel").number(number(it.watch)),
            Content::WatchInterrupted(it) => {
                hasher.bytes("interrupted").numbers(&[it.id.into(), it.cause.into()])
            }
            // The other notices of ownership never come in timestamp order. A new kind of
            // delivery that does needs an arm above.
            _ => hasher,
        };
    }
}
