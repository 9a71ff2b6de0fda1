//! A federate's declarations, interactions, objects and watches.

use crate::classes::{shape, unnamed};
use crate::client::{declarations, findings, sending, watches};
use crate::event::WatchOrder;
use crate::owner::{Duties, Finding};
use crate::{ClassKind, Envelope, Federate, MessageId, Object, Piece, Region, Result};
use crate::{Watch, WatchId, encoding};
use serde::Serialize;
use serde::de::DeserializeOwned;
use tidelock_proto::v1::{self, FieldValue, call::Service};

/// A type stands for the class that it is named after. Its fields match attributes or parameters,
/// with case and underscores ignored: `is_open` is `IsOpen`.
impl Federate {
    /// Publishes the class that `T` is named after: for an object class, the attributes in `T`.
    pub fn publish<T: DeserializeOwned>(&mut self) -> Result<()> {
        let (class, fields) = shape::<T>()?;
        self.publish_class(class, fields)
    }

    /// Subscribes to the class that `T` is named after, and so to its subclasses.
    pub fn subscribe<T: DeserializeOwned>(&mut self) -> Result<()> {
        let (class, fields) = shape::<T>()?;
        self.subscribe_class(class, fields)
    }

    /// Publishes a class by name. No attributes means all of them.
    pub fn publish_class(&mut self, class: &str, attributes: &[&str]) -> Result<()> {
        declarations::publish(&mut self.client, class, attributes)
    }

    /// Subscribes to a class by name. No attributes means all of them.
    pub fn subscribe_class(&mut self, class: &str, attributes: &[&str]) -> Result<()> {
        declarations::subscribe(&mut self.client, class, attributes)
    }

    /// Stops publishing a class, and gives up the attributes of its objects of that class.
    pub fn unpublish_class(&mut self, class: &str) -> Result<()> {
        declarations::unpublish(&mut self.client, class)
    }

    /// Stops subscribing to a class.
    pub fn unsubscribe_class(&mut self, class: &str) -> Result<()> {
        declarations::unsubscribe(&mut self.client, class)
    }
}

/// Interactions.
impl Federate {
    /// Sends an interaction of the class that its type is named after, as early as this federate
    /// may: with zero lookahead, now.
    pub fn send<T: Serialize + ?Sized>(&mut self, interaction: &T) -> Result<MessageId> {
        self.send_with(interaction, Envelope::default())
    }

    /// Sends an interaction for a logical time.
    pub fn send_at<T: Serialize + ?Sized>(
        &mut self,
        time: f64,
        interaction: &T,
    ) -> Result<MessageId> {
        self.send_with(interaction, Envelope::at(time))
    }

    /// Sends an interaction for a delay after this federate's time.
    pub fn send_after<T: Serialize + ?Sized>(
        &mut self,
        delay: f64,
        interaction: &T,
    ) -> Result<MessageId> {
        self.send_with(interaction, Envelope::after(delay))
    }

    /// Sends an interaction with any options.
    pub fn send_with<T: Serialize + ?Sized>(
        &mut self,
        interaction: &T,
        envelope: Envelope<'_>,
    ) -> Result<MessageId> {
        self.send_in(&[], interaction, envelope)
    }

    /// Sends an interaction to those who subscribe to it where these regions are.
    pub fn send_in<T: Serialize + ?Sized>(
        &mut self,
        regions: &[Region],
        interaction: &T,
        envelope: Envelope<'_>,
    ) -> Result<MessageId> {
        let name = envelope.class.or_else(|| encoding::type_name(interaction));
        let name = name.ok_or_else(unnamed::<T>)?;
        let class = self.client.member.classes.find(Some(ClassKind::Interaction), name)?;
        let values = class.codec.encode(interaction)?;
        sending::send(&mut self.client, (class.handle, name), values, regions, envelope)
    }

    /// Sends an interaction whose values are already encoded, by its class's handle.
    #[doc(hidden)]
    pub fn send_encoded(
        &mut self,
        class: u32,
        values: Vec<FieldValue>,
        regions: &[Region],
        envelope: Envelope<'_>,
    ) -> Result<MessageId> {
        let class = self.client.member.classes.get(class);
        sending::send(&mut self.client, (class.handle, class.name()), values, regions, envelope)
    }

    /// Takes back a [retractable](Envelope::retractable) interaction or update whose time is still
    /// later than the earliest that this federate may send for.
    pub async fn retract(&mut self, message: MessageId) -> Result<()> {
        self.driver().ask(|client| sending::retract(client, message)).await
    }
}

/// Objects.
impl Federate {
    /// Registers an object of the published class that `T` is named after.
    pub async fn register<T: DeserializeOwned>(&mut self, name: &str) -> Result<Object> {
        let (class, _) = shape::<T>()?;
        self.register_as(class, name).await
    }

    /// Registers an object of a published class. It waits to hear that the name is free.
    pub async fn register_as(&mut self, class: &str, name: &str) -> Result<Object> {
        self.driver().ask(|client| sending::register(client, class, name, None)).await
    }

    /// Registers an object without waiting. Its name is the federate's, a dot and a number.
    pub fn register_unnamed(&mut self, class: &str) -> Result<Object> {
        sending::register_unnamed(&mut self.client, class, None)
    }

    /// The object with this handle, if the federate knows it.
    #[doc(hidden)]
    pub fn object(&self, handle: u64) -> Option<&Object> {
        self.client.objects.known(handle)
    }

    /// The handle of the class in which it sends an object's values, if it owns any. That can be a
    /// subclass of the one that it discovered the object as.
    #[doc(hidden)]
    pub fn owned_class(&self, object: &Object) -> Option<u32> {
        self.client.objects.owned(object.handle()).map(|owned| owned.class().handle)
    }

    /// Sends new attribute values, as early as this federate may. Fields that are `None` stay out.
    pub fn update<T: Serialize + ?Sized>(
        &mut self,
        object: &Object,
        values: &T,
    ) -> Result<MessageId> {
        self.update_with(object, values, Envelope::default())
    }

    /// Sends new attribute values with any options.
    pub fn update_with<T: Serialize + ?Sized>(
        &mut self,
        object: &Object,
        values: &T,
        envelope: Envelope<'_>,
    ) -> Result<MessageId> {
        self.update_encoded(object, self.encode(object, values)?, envelope)
    }

    /// Sends attribute values that are already encoded.
    #[doc(hidden)]
    pub fn update_encoded(
        &mut self,
        object: &Object,
        values: Vec<FieldValue>,
        envelope: Envelope<'_>,
    ) -> Result<MessageId> {
        sending::update(&mut self.client, object, values, envelope)
    }

    /// Deletes one of this federate's objects, as early as it may.
    pub fn delete(&mut self, object: &Object) -> Result<()> {
        self.delete_with(object, Envelope::default())
    }

    /// Deletes one of this federate's objects, with an envelope's time and user-supplied tag.
    pub fn delete_with(&mut self, object: &Object, envelope: Envelope<'_>) -> Result<()> {
        sending::delete(&mut self.client, object, envelope)
    }

    /// Asks an object's owner for all its attributes, as early as this federate may.
    pub fn request_update(&mut self, object: &Object) -> Result<()> {
        self.request_update_of(object, &[])
    }

    /// Asks an object's owner for some attributes. None means all.
    #[doc(hidden)]
    pub fn request_update_of(&mut self, object: &Object, attributes: &[&str]) -> Result<()> {
        sending::request_update(&mut self.client, object, attributes)
    }

    /// Asks the owners of all objects of a class for its attributes.
    pub fn request_class_update(&mut self, class: &str) -> Result<()> {
        self.request_class_update_of(class, &[])
    }

    /// Asks the owners of all objects of a class for some attributes. None means all.
    #[doc(hidden)]
    pub fn request_class_update_of(&mut self, class: &str, attributes: &[&str]) -> Result<()> {
        sending::request_class_update(&mut self.client, class, attributes)
    }

    pub(super) fn encode<T: Serialize + ?Sized>(
        &self,
        object: &Object,
        values: &T,
    ) -> Result<Vec<FieldValue>> {
        Ok(self.client.objects.sending_class(self.name(), object)?.codec.encode(values)?)
    }
}

/// Each call takes effect at the earliest time that the federate may send for.
impl Federate {
    /// Asks to be told the instant at which a predicate turns true for any object of a class.
    pub async fn watch(&mut self, class: &str, predicate: &str) -> Result<WatchId> {
        self.start_watch(Watch::predicate(class, predicate)).await
    }

    /// Starts a watch with any options. It waits for the RTI to check the predicate.
    pub async fn start_watch(&mut self, watch: Watch) -> Result<WatchId> {
        self.driver().ask(|client| watches::start(client, watch)).await
    }

    /// Gives some of a watch's parameters new values, all at once.
    pub fn change_watch(&mut self, watch: WatchId, parameters: &[(&str, f64)]) -> Result<()> {
        self.client.watches.change(&mut self.client.member, watch, parameters)
    }

    /// Ends a watch. What its owners found before they heard of this still arrives.
    pub fn cancel_watch(&mut self, watch: WatchId) -> Result<()> {
        self.client.watches.cancel(&mut self.client.member, watch)
    }

    /// From now on, also gets an [`Event::Overheard`](crate::Event::Overheard) whenever another
    /// federate's predicate fires. This is for viewers.
    pub fn overhear_watches(&mut self) -> Result<()> {
        self.queue(Service::OverhearWatches(v1::OverhearWatches {}))
    }
}

/// For [`Evaluation::Manual`](crate::Evaluation::Manual).
impl Federate {
    /// Tells a watcher that its watch fired at `instant`, with the object's values there.
    pub fn notify<T: Serialize + ?Sized>(
        &mut self,
        watch: u64,
        object: &Object,
        instant: f64,
        holds: bool,
        values: &T,
    ) -> Result<()> {
        let values = self.encode(object, values)?;
        self.client.objects.check_values(self.name(), object, &values)?;
        let notify =
            v1::Notify { watch, object: object.handle(), instant, holds, values, time: None };
        self.send_finding(Finding::Fired(notify))
    }

    /// Sends a watcher the next piece of an object's trajectory, for the time of its start.
    pub fn send_piece(&mut self, watch: u64, object: &Object, piece: Piece) -> Result<()> {
        let (object, piece) = (object.handle(), Some(piece));
        self.send_finding(Finding::Drawn(v1::SendPiece { watch, object, piece, time: None }))
    }

    /// Tells a watcher why this federate cannot evaluate its watch.
    pub fn decline_watch(&mut self, watch: u64, explanation: &str) -> Result<()> {
        self.send_finding(Finding::Declined(watch, explanation.to_owned()))
    }
}

/// For the kit and the Python package.
#[doc(hidden)]
impl Federate {
    /// Queues what an owner has found.
    pub fn send_finding(&mut self, finding: Finding) -> Result<()> {
        findings::send(&mut self.client.member, finding)
    }

    /// Leaves the watches on an object to a solver, while the SDK answers for the others.
    pub fn entrust(&mut self, object: u64) -> Result<Object> {
        let client = &mut self.client;
        client.duties.entrust(&client.member, client.objects.owned(object))
    }

    /// Whether a solver answers for an object: it was entrusted, and has not gone since.
    pub fn is_entrusted(&self, object: u64) -> bool {
        self.client.duties.solvers.has(object)
    }

    /// The orders that have come for entrusted objects.
    pub fn take_solver_orders(&mut self) -> Vec<WatchOrder> {
        self.client.duties.solvers.take_orders()
    }

    /// Gives out the duties on entrusted objects. Make no other call until they are restored.
    pub fn lend_duties(&mut self) -> Duties {
        self.client.duties.solvers.lend()
    }

    /// Takes the duties back, and queues what they have found.
    pub fn restore_duties(&mut self, mut duties: Duties) -> Result<()> {
        let sent = duties.send(self);
        self.client.duties.solvers.restore(duties);
        sent
    }
}
