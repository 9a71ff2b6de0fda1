//! A run's digest: a hash of what its regulating, constrained federates got in timestamp order.
//!
//! Names and values go in. Handles, which depend on the order of joining, and microsteps do not.
//! Recordings hold digests, so a change to what is hashed needs a new version of the rules.

use super::model::ObjectModel;
use super::{
    Advisory, Content, Delivery, FederateHandle, FieldHandle, Order, Rules, TimeValue, Trigger,
    Value, WatchHandle, WatchOrder,
};
use std::collections::BTreeMap;
use std::fmt;
use tidelock_proto::v1::Piece;
use xxhash_rust::xxh3::Xxh3Default;

const KEPT_BYTES: usize = 64 << 10;

/// The sum of one hash per federate, so that the order between federates cannot show.
#[derive(Debug, Default)]
pub(super) struct Digest {
    open: BTreeMap<FederateHandle, Hasher>,
    closed: u128,
    /// Kept for its memory.
    entry: Entry,
}

impl Digest {
    /// Adds what a regulating federate gets, if that counts.
    pub fn add<'a>(
        &mut self,
        receiver: FederateHandle,
        name: impl FnOnce() -> &'a str,
        delivery: &Delivery,
        model: &ObjectModel,
        rules: Rules,
    ) {
        // Whether a copy is made depends on whether the watch has been cancelled yet.
        if delivery.order == Order::Receive || matches!(delivery.content, Content::Overheard(_)) {
            return;
        }
        let entry = &mut self.entry;
        let hasher = self.open.entry(receiver).or_insert_with(|| {
            entry.bytes(name());
            Hasher::default()
        });
        entry.bytes(&*delivery.sender).time(delivery.time).bytes(&delivery.user_data);
        entry.content(&delivery.content, model, rules);
        hasher.0.update(&entry.0);
        entry.0.clear();
        entry.0.shrink_to(KEPT_BYTES);
    }

    pub fn close(&mut self, federate: FederateHandle) {
        if let Some(hasher) = self.open.remove(&federate) {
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

/// The bytes that stand for one delivery. To hash them in one piece is much the faster.
#[derive(Debug, Default)]
struct Entry(Vec<u8>);

impl Entry {
    fn content(&mut self, content: &Content, model: &ObjectModel, rules: Rules) -> &mut Self {
        match content {
            Content::Interaction { class, values } => {
                self.bytes("interaction").bytes(model.class_name(*class)).values(model, values)
            }
            Content::Reflection { object, values } => {
                self.bytes(&*object.name).bytes("update").values(model, values)
            }
            Content::Discovery { object, class } => {
                self.bytes(&*object.name).bytes("discover").bytes(model.class_name(*class))
            }
            Content::Removal(object) => self.bytes(&*object.name).bytes("remove"),
            Content::Advisory { kind, object, attributes } => {
                match kind {
                    Advisory::ProvideUpdate => self.bytes("provide").bytes(&*object.name),
                    Advisory::InScope => self.bytes(&*object.name).bytes("in scope"),
                    Advisory::OutOfScope => self.bytes(&*object.name).bytes("out of scope"),
                    // These never come in timestamp order.
                    Advisory::AssumeOwnership
                    | Advisory::ReleaseOwnership
                    | Advisory::ConfirmDivestiture
                    | Advisory::OwnershipUnavailable
                    | Advisory::AcquisitionCancelled => self,
                };
                self.names(model, attributes)
            }
            Content::Acquisition(acquisition) => self
                .bytes(&*acquisition.object.name)
                .bytes("acquired")
                .names(model, &acquisition.attributes)
                .values(model, &acquisition.values),
            Content::Notification(found) => {
                self.bytes("notification")
                    .bytes(&*found.object.name)
                    .numbers(&[found.watch.number().into(), found.instant, found.holds.into()])
                    .values(model, &found.values);
                found.readings.values().fold(self, |entry, &reading| entry.number(reading))
            }
            Content::Piece(sent) => {
                self.bytes("piece").bytes(&*sent.object.name).watch(sent.watch).piece(&sent.piece)
            }
            Content::WatchStarted(order) => self.order(order, model, rules),
            Content::WatchChanged { watch, parameters } => {
                self.bytes("change").watch(*watch).numbers(parameters)
            }
            Content::WatchCancelled(watch) => self.bytes("cancel").watch(*watch),
            Content::WatchInterrupted(news) => {
                let numbers = [news.watch.number().into(), (news.cause as u8).into()];
                self.bytes("interrupted").numbers(&numbers)
            }
            Content::Overheard(_) => self,
        }
    }

    fn order(&mut self, order: &WatchOrder, model: &ObjectModel, rules: Rules) -> &mut Self {
        match &order.trigger {
            Trigger::Predicate(predicate) => self.bytes(&predicate.text),
            Trigger::Period(period) => self.number(*period),
            Trigger::Trajectory { inputs, tolerance } => {
                let names =
                    inputs.iter().map(|input| model.field_name(FieldHandle(input.attribute)));
                names.fold(self.number(*tolerance), Self::bytes)
            }
        };
        self.bytes("watch").watch(order.watch).numbers(&order.parameters);
        // Only where they are set, so that a run without them has one digest under all rules.
        if rules.hashes_whole_watch() {
            if let Some(name) = &order.object_name {
                self.bytes("of").bytes(&**name);
            }
            if order.notify_when_false {
                self.bytes("when false");
            }
        }
        self
    }

    /// The length goes first, so that no two sequences run together into the same bytes.
    fn bytes(&mut self, bytes: impl AsRef<[u8]>) -> &mut Self {
        self.0.extend_from_slice(&(bytes.as_ref().len() as u64).to_le_bytes());
        self.0.extend_from_slice(bytes.as_ref());
        self
    }

    fn number(&mut self, number: f64) -> &mut Self {
        self.0.extend_from_slice(&number.to_le_bytes());
        self
    }

    fn numbers(&mut self, numbers: &[f64]) -> &mut Self {
        self.number(numbers.len() as f64);
        numbers.iter().fold(self, |entry, &number| entry.number(number))
    }

    fn time(&mut self, time: Option<TimeValue>) -> &mut Self {
        match time {
            None => self.numbers(&[]),
            Some(TimeValue::Float(time)) => self.numbers(&[time]),
            Some(TimeValue::Integer(time)) => self.bytes(time.to_le_bytes()),
        }
    }

    fn watch(&mut self, watch: WatchHandle) -> &mut Self {
        self.number(watch.number().into())
    }

    fn piece(&mut self, piece: &Piece) -> &mut Self {
        self.numbers(&[piece.start, piece.end]);
        let polynomials = piece.polynomials.iter();
        polynomials.fold(self, |entry, polynomial| entry.numbers(&polynomial.coefficients))
    }

    fn names(&mut self, model: &ObjectModel, attributes: &[FieldHandle]) -> &mut Self {
        let mut names: Vec<_> = attributes.iter().map(|&field| model.field_name(field)).collect();
        names.sort_unstable();
        self.bytes(names.join(" "))
    }

    fn values(&mut self, model: &ObjectModel, values: &[Value]) -> &mut Self {
        self.number(values.len() as f64);
        let name = |value: &Value| model.field_name(value.field);
        // By name, since a sender's order may follow handles or a hash map.
        if values.is_sorted_by_key(name) {
            return values.iter().fold(self, |entry, value| entry.value(name(value), value));
        }
        let mut sorted: Vec<_> = values.iter().collect();
        sorted.sort_by_cached_key(|value| name(value));
        sorted.into_iter().fold(self, |entry, value| entry.value(name(value), value))
    }

    fn value(&mut self, name: &str, value: &Value) -> &mut Self {
        self.bytes(name).bytes(&value.bytes)
    }
}
