//! Registering, updating and deleting objects.

use crate::classes::{Class, unnamed};
use crate::envelope::When;
use crate::error::refuse;
use crate::{Envelope, Federate, MessageId, Object, Result, encoding};
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::collections::BTreeSet;
use std::sync::Arc;
use tidelock_proto::ClassKind;
use tidelock_proto::v1::{self, call::Service, request_attribute_value_update::Target};

#[derive(Debug)]
pub(super) struct Owned {
    pub object: Object,
    pub class: Arc<Class>,
    pub attributes: Arc<BTreeSet<u32>>,
    pub may_delete: bool,
}

impl Federate {
    /// Registers an object of the published class that `T` is named after.
    pub async fn register<T: DeserializeOwned>(&mut self, name: &str) -> Result<Object> {
        let (class, _) = encoding::shape::<T>().ok_or_else(unnamed::<T>)?;
        self.register_as(class, name).await
    }

    /// Registers an object of a published class. It waits to hear that the name is free.
    pub async fn register_as(&mut self, class: &str, name: &str) -> Result<Object> {
        let (call, owned) = self.registration(class, name, Vec::new())?;
        self.call(call).await?;
        Ok(self.adopt(owned))
    }

    /// Registers an object without waiting. Its name is the federate's, a dot and a number.
    pub fn register_unnamed(&mut self, class: &str) -> Result<Object> {
        let (call, owned) = self.registration(class, "", Vec::new())?;
        self.queue(call)?;
        Ok(self.adopt(owned))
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
        envelope.allow_only(&["user_tag", "order", "retractable"], "an update")?;
        let values = self.encode_owned(object, values)?;
        let time = self.stamp(envelope.when, object.name())?;
        let for_watchers = self.evaluator.is_some().then(|| values.clone());
        let number = self.queue(Service::UpdateAttributeValues(v1::UpdateAttributeValues {
            object: object.handle(),
            values,
            time,
            user_tag: envelope.user_tag,
            order: envelope.order.into(),
            retractable: envelope.retractable,
        }))?;
        if let Some(values) = for_watchers {
            self.evaluate_update(object.handle(), values, time, number)?;
        }
        Ok(MessageId(number))
    }

    /// Deletes one of this federate's objects, as early as it may.
    pub fn delete(&mut self, object: &Object) -> Result<()> {
        self.delete_with(object, Envelope::default())
    }

    /// Deletes one of this federate's objects, with an envelope's time and user-supplied tag.
    pub fn delete_with(&mut self, object: &Object, envelope: Envelope<'_>) -> Result<()> {
        if !self.owned.get(&object.handle()).is_some_and(|it| it.may_delete) {
            let (who, name) = (&self.name, object.name());
            refuse!(
                DeletePrivilegeNotHeld,
                "{who} cannot delete {name}: it has no such object, or not the privilege"
            );
        }
        envelope.allow_only(&["user_tag"], "a deletion")?;
        let time = self.stamp(envelope.when, "a deletion")?;
        let call =
            v1::DeleteObjectInstance { object: object.handle(), time, user_tag: envelope.user_tag };
        self.evaluate_deletion(call)?;
        self.owned.remove(&object.handle());
        self.known.remove(&object.handle());
        Ok(())
    }

    /// Asks an object's owner for all its attributes, as early as this federate may.
    pub fn request_update(&mut self, object: &Object) -> Result<()> {
        self.request(Target::Object(object.handle()))
    }

    /// Asks the owners of all objects of a class for its attributes.
    pub fn request_class_update(&mut self, class: &str) -> Result<()> {
        let class = self.classes.find(Some(ClassKind::Object), class)?;
        self.request(Target::ObjectClass(class.handle))
    }

    /// Encodes values that this federate owns.
    pub(super) fn encode_owned<T: Serialize + ?Sized>(
        &self,
        object: &Object,
        values: &T,
    ) -> Result<Vec<v1::FieldValue>> {
        let (who, name) = (&self.name, object.name());
        let Some(owned) = self.owned.get(&object.handle()) else {
            refuse!(AttributeNotOwned, "{who} cannot send values of {name}: it has no such object");
        };
        let values = owned.class.codec.encode(values)?;
        if let Some(value) = values.iter().find(|it| !owned.attributes.contains(&it.field)) {
            refuse!(
                AttributeNotOwned,
                "{who} does not own {} of {name}: publish an attribute before registering, or acquire it",
                self.model().field_name(value.field),
            );
        }
        Ok(values)
    }

    pub(super) fn disown_objects_of(&mut self, class: u32) -> Result<()> {
        let mut disowned = Vec::new();
        let model = &self.classes.model;
        for owned in self.owned.values_mut().filter(|it| model.is_a(it.class.handle, class)) {
            let levels = || {
                model.ancestry(owned.class.handle).filter_map(|it| self.published.get(&it.handle))
            };
            Arc::make_mut(&mut owned.attributes)
                .retain(|it| levels().any(|level| level.contains(it)));
            if owned.attributes.is_empty() {
                disowned.push(owned.object.handle());
            }
        }
        self.stop_evaluating(disowned)?;
        self.owned.retain(|_, it| it.may_delete || !it.attributes.is_empty());
        Ok(())
    }

    pub(super) fn registration(
        &mut self,
        class: &str,
        name: &str,
        regions: Vec<v1::AttributeRegions>,
    ) -> Result<(Service, Owned)> {
        let class = self.classes.find(Some(ClassKind::Object), class)?;
        let Some(attributes) = self.published.get(&class.handle).cloned() else {
            let (who, class) = (&self.name, class.name());
            refuse!(ObjectClassNotPublished, "{who} cannot register a {class}: publish it first");
        };
        // The start barrier already puts earlier discoveries in a fixed order.
        let when = if self.clock.has_started { When::Earliest } else { When::Untimed };
        let (number, time) = (self.objects_registered, self.stamp(when, "a registration")?);
        self.objects_registered += 1;
        let handle = self.joined.first_object.wrapping_add(number);
        let call = v1::RegisterObjectInstance {
            object: handle,
            object_class: class.handle,
            name: name.to_owned(),
            time,
            regions,
        };
        let name =
            if name.is_empty() { format!("{}.{number}", self.name) } else { name.to_owned() };
        let object = Object::new(handle, name, class.clone());
        Ok((
            Service::RegisterObjectInstance(call),
            Owned { object, class, attributes, may_delete: true },
        ))
    }

    pub(super) fn adopt(&mut self, owned: Owned) -> Object {
        let object = owned.object.clone();
        if let Some(evaluator) = &mut self.evaluator {
            evaluator.add_object(object.clone(), owned.class.clone());
        }
        // Others can acquire the attributes that it does not own, and update them.
        self.known.insert(object.handle(), object.clone());
        self.owned.insert(object.handle(), owned);
        object
    }

    fn request(&mut self, target: Target) -> Result<()> {
        let time = self.stamp(When::Earliest, "a request for an update")?;
        let call =
            v1::RequestAttributeValueUpdate { target: Some(target), time, ..Default::default() };
        self.queue(Service::RequestAttributeValueUpdate(call)).map(drop)
    }
}
