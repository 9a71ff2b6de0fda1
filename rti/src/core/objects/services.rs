//! The services for objects' lives: register, discover, ask for values, delete.

use super::{Identity, Object, handles_of};
use crate::core::declarations::Attributes;
use crate::core::message::{Body, Message};
use crate::core::time::Tag;
use crate::core::{FederateId, Federation, Outcome, Refusal, check_name, refuse};
use prost::bytes::Bytes;
use std::sync::Arc;
use tidelock_proto::{ClassKind, DELETE_PRIVILEGE, v1};

impl Federation {
    pub(in crate::core) fn register_object(
        &mut self,
        id: FederateId,
        call: v1::RegisterObjectInstance,
    ) -> Outcome {
        let (handle, class) = (call.object, call.object_class);
        self.check_class(id, ClassKind::Object, class)?;
        let (who, class_name) = (self.name_of(id), self.model.class_name(class));
        let Some(owned) = self.declarations.published.get(class, id).cloned() else {
            refuse!(
                ObjectClassNotPublished,
                "{who} cannot register a {class_name}: publish it first"
            );
        };
        let last = self.objects.last_registered.get(&id);
        if !handles_of(id).contains(&handle) || last.is_some_and(|&last| handle <= last) {
            refuse!(
                InvalidCall,
                "{who} cannot register object {handle}: count upwards from Joined.first_object"
            );
        }
        let name = if call.name.is_empty() {
            format!("{who}.{}", handle as u32)
        } else {
            check_name("object", &call.name)?;
            call.name
        };
        if self.objects.named(&name).is_some() {
            refuse!(
                ObjectInstanceNameInUse,
                "{who} cannot register {name}: an object has that name; choose another"
            );
        }
        if self.objects.live.len() >= self.limits.objects {
            let limit = self.limits.objects;
            refuse!(
                LimitExceeded,
                "{who} cannot register {name}: there are {limit} objects; raise --max-objects"
            );
        }
        let tag = self.send_tag(id, call.time, "a registration")?;
        let identity = Arc::new(Identity { handle, name: name.clone(), class, registered: tag });
        let body = self.registration(&identity, &owned, &call.regions)?;
        self.objects.live.insert(handle, Object { identity, owned, last_tag: tag });
        self.objects.names.insert(name, handle);
        self.objects.last_registered.insert(id, handle);
        self.send_body(id, tag, body);
        Ok(())
    }

    /// Makes an object known to a subscriber, as the closest class that it subscribes to.
    pub(in crate::core) fn acquaint(&mut self, id: FederateId, object: &Arc<Identity>) {
        if let Some(class) = self.declarations.subscribed.closest(&self.model, object.class, id) {
            self.objects.acquaint(id, object, class);
        }
    }

    /// Makes an object known to a federate that owns some of it, whether or not it subscribes.
    pub(in crate::core) fn acquaint_owner(&mut self, id: FederateId, object: &Arc<Identity>) {
        self.acquaint(id, object);
        self.objects.acquaint(id, object, object.class);
    }

    /// Tells a new subscriber of the objects that are already there.
    pub(in crate::core) fn discover_existing(&mut self, id: FederateId, class: u32) {
        let unknown: Vec<_> = (self.objects.all())
            .filter(|it| !self.is_regional(it.class))
            .filter(|it| it.registrar() != id && self.model.is_a(it.class, class))
            .filter(|it| self.objects.known(id, it.handle).is_none())
            .cloned()
            .collect();
        for object in unknown {
            self.acquaint(id, &object);
            let message = self.message(object.registrar(), None, Body::Discover(object));
            self.deliver(id, &message, false);
        }
    }

    /// The attributes of an object that a federate wants, going by the class it knows it as.
    pub(in crate::core) fn subscribed_attributes(
        &self,
        id: FederateId,
        object: u64,
    ) -> Option<&Attributes> {
        self.declarations.subscribed.get(self.objects.known(id, object)?.class, id)
    }

    /// An object that a federate may send these values of.
    pub(in crate::core) fn owned_object(
        &self,
        id: FederateId,
        object: u64,
        values: &[v1::FieldValue],
    ) -> Result<Arc<Identity>, Refusal> {
        if self.ownership.is_shared(object) {
            return self.owned_shared(id, object, values.iter().map(|it| it.field));
        }
        let Object { identity, owned, .. } = self.live_object(id, object)?;
        let (who, name) = (self.name_of(id), &identity.name);
        if identity.registrar() != id {
            refuse!(AttributeNotOwned, "{who} cannot send values of {name}: it is not the owner");
        }
        if let Some(value) = values.iter().find(|it| !owned.contains(&it.field)) {
            self.check_fields(id, identity.class, [value.field].into_iter())?;
            refuse!(
                AttributeNotOwned,
                "{who} does not own {} of {name}: publish an attribute before registering",
                self.model.field_name(value.field),
            );
        }
        Ok(identity.clone())
    }

    /// The attributes that a federate owns of an object, less the privilege to delete it.
    pub(in crate::core) fn owned_attributes(
        &self,
        id: FederateId,
        object: &Identity,
    ) -> Attributes {
        if self.ownership.is_shared(object.handle) {
            let all = self.model.fields(object.class).into_iter().map(|field| field.handle);
            return Arc::new(all.filter(|&it| self.owns_shared(id, object.handle, it)).collect());
        }
        let own = self.objects.live(object.handle).filter(|_| object.registrar() == id);
        own.map(|it| it.owned.clone()).unwrap_or_default()
    }

    /// Notes a message about an object, so that a resignation's removal comes after it.
    pub(in crate::core) fn touch_object(&mut self, id: FederateId, object: u64, tag: Option<Tag>) {
        // Whether another owner has sent yet, when that one resigns, depends on the wall clock.
        if self.ownership.is_shared(object) && !self.owns_shared(id, object, DELETE_PRIVILEGE) {
            return;
        }
        if let Some(object) = self.objects.live.get_mut(&object) {
            object.last_tag = object.last_tag.max(tag);
        }
    }

    pub(in crate::core) fn delete_object(
        &mut self,
        id: FederateId,
        call: v1::DeleteObjectInstance,
    ) -> Outcome {
        let identity = &self.live_object(id, call.object)?.identity;
        let may_delete = match self.ownership.is_shared(call.object) {
            true => self.owns_shared(id, call.object, DELETE_PRIVILEGE),
            false => identity.registrar() == id,
        };
        if !may_delete {
            let (who, name) = (self.name_of(id), &identity.name);
            refuse!(DeletePrivilegeNotHeld, "{who} cannot delete {name}: only its owner can");
        }
        let tag = self.send_tag(id, call.time, "a deletion")?;
        self.remove_object(id, call.object, tag, call.user_tag);
        Ok(())
    }

    /// Deletes an object for a member that leaves, after all that it has sent of it.
    pub(in crate::core) fn delete_on_leaving(&mut self, id: FederateId, object: u64) {
        let last_tag = self.objects.live(object).and_then(|it| it.last_tag);
        self.remove_object(id, object, self.tag_after(id, last_tag), Bytes::new());
    }

    fn remove_object(&mut self, id: FederateId, object: u64, tag: Option<Tag>, user_tag: Bytes) {
        let Some(Object { identity, .. }) = self.objects.live.remove(&object) else { return };
        self.objects.names.remove(&identity.name);
        self.note_deletion(id, object);
        self.interrupt_watches_of_object(id, &identity.name, tag);
        let message = Message { user_tag, ..self.message(id, tag, Body::Remove(identity)) };
        self.send(message);
    }

    pub(super) fn live_object(&self, id: FederateId, object: u64) -> Result<&Object, Refusal> {
        match self.objects.live.get(&object) {
            Some(object) => Ok(object),
            None => refuse!(
                ObjectInstanceNotKnown,
                "{} used object {object}, which is deleted or was never registered",
                self.name_of(id),
            ),
        }
    }
}
