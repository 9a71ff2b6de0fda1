//! The services for objects' lives: register, discover, ask for values, delete.

use super::{Change, Objects, Step};
use crate::core::mail::{Body, Message, Way};
use crate::core::{
    Caller, Effects, FederateHandle, Identity, ObjectCall, ObjectHandle, Order, Outcome, Refusal,
    Registration, State, UpdateRequest, UpdateTarget, check_name, ownership, refuse,
};
use std::sync::Arc;
use tidelock_proto::ClassKind;

impl Objects {
    pub fn check(&self, caller: Caller<'_>, call: ObjectCall, effects: &mut Effects) -> Outcome {
        match call {
            ObjectCall::Register(call) => self.register(caller, call, effects),
            ObjectCall::RequestUpdate(call) => self.request_update(caller, call, effects),
            ObjectCall::Delete { object, time, user_data } => {
                let object = self.live_object(caller, object)?;
                if !caller.state.ownership.may_delete(caller.handle, object.handle) {
                    let name = &object.name;
                    refuse!(
                        DeletePrivilegeNotHeld,
                        "{caller} cannot delete {name}: only its owner can"
                    );
                }
                let tag = caller.state.time.send_tag(caller, time, "a deletion")?;
                let removal = Message::new(caller.handle, tag, Body::Remove(object.clone()));
                self.delete(caller.state, object, Message { user_data, ..removal }, effects);
                Ok(())
            }
        }
    }

    fn register(&self, caller: Caller<'_>, call: Registration, effects: &mut Effects) -> Outcome {
        let Caller { handle: registrar, state } = caller;
        let Registration { object: handle, class, .. } = call;
        state.model.check_class(caller, ClassKind::Object, class)?;
        let Some(published) = state.declarations.published().get(class, registrar) else {
            refuse!(
                ObjectClassNotPublished,
                "{caller} cannot register a {}: publish it first",
                state.model.class_name(class)
            );
        };
        let last = self.last_registered.get(&registrar);
        if handle.creator() != registrar || last.is_some_and(|&last| handle <= last) {
            refuse!(
                InvalidCall,
                "{caller} cannot register object {handle}: count upwards from Joined.first_object"
            );
        }
        let name = match call.name {
            Some(name) => check_name("object", &name).map(|()| name)?,
            None => format!("{caller}.{}", handle.number()),
        };
        if self.named(&name).is_some() {
            refuse!(
                ObjectInstanceNameInUse,
                "{caller} cannot register {name}: an object has that name; choose another"
            );
        }
        let limit = state.limits.objects;
        if self.live.len() >= limit {
            refuse!(
                LimitExceeded,
                "{caller} cannot register {name}: there are {limit} objects; raise --max-objects"
            );
        }
        let tag = state.time.send_tag(caller, call.time, "a registration")?;
        let object = Arc::new(Identity { handle, name: name.into(), class, registered: tag });
        let body =
            state.regions.check_registration(caller, &object, published, &call.regions, effects)?;
        effects.push(Change::Register(object.clone()));
        effects.push(ownership::Change::Register(object, published.clone()));
        effects.send_body(registrar, tag, body);
        Ok(())
    }

    fn request_update(
        &self,
        caller: Caller<'_>,
        call: UpdateRequest,
        effects: &mut Effects,
    ) -> Outcome {
        let (class, object) = match call.target {
            UpdateTarget::Class(class) => (class, None),
            UpdateTarget::Object(object) => {
                // It may be deleted at a time that the asker has yet to reach.
                let identity = match self.known(caller.handle, object) {
                    Some(known) => &known.identity,
                    None => self.live_object(caller, object)?,
                };
                (identity.class, Some(identity.clone()))
            }
        };
        let attributes = caller.state.model.attributes(caller, class, &call.attributes)?;
        let tag = caller.state.time.send_tag(caller, call.time, "a request for an update")?;
        let body = Body::RequestUpdate { class, object, attributes };
        effects
            .send(Message { user_data: call.user_data, ..Message::new(caller.handle, tag, body) });
        Ok(())
    }

    /// Deletes a live object, and sends `removal`, which says who did so and for when.
    pub fn delete(
        &self,
        state: &State,
        object: &Identity,
        removal: Message,
        effects: &mut Effects,
    ) {
        effects.push(Change::Delete(object.handle));
        effects.push(ownership::Change::Delete(object.handle, removal.sender));
        state.joints.note_deletion(object, &removal, effects);
        state.watches.note_deletion(state, object, &removal, effects);
        effects.send(removal);
    }

    pub fn live_object(
        &self,
        caller: Caller<'_>,
        object: ObjectHandle,
    ) -> Result<&Arc<Identity>, Refusal> {
        match self.live.get(&object) {
            Some(object) => Ok(object),
            None => refuse!(
                ObjectInstanceNotKnown,
                "{caller} used object {object}, which is deleted or was never registered"
            ),
        }
    }

    /// Makes an object known to a subscriber, as the closest class that it subscribes to.
    pub fn acquaint(
        &self,
        state: &State,
        federate: FederateHandle,
        object: &Arc<Identity>,
        effects: &mut Effects,
    ) {
        let subscribed = state.declarations.subscribed();
        if let Some(class) = subscribed.closest(&state.model, object.class, federate) {
            effects.push(Change::Acquaint(federate, object.clone(), class));
        }
    }

    /// Makes an object known to a federate that owns some of it, whether or not it subscribes.
    pub fn acquaint_owner(
        &self,
        state: &State,
        owner: FederateHandle,
        object: &Arc<Identity>,
        effects: &mut Effects,
    ) {
        let subscribed = state.declarations.subscribed().closest(&state.model, object.class, owner);
        effects.push(Change::Acquaint(owner, object.clone(), subscribed.unwrap_or(object.class)));
    }

    pub fn react(&self, state: &State, step: Step, effects: &mut Effects) {
        let (subscriber, mut rest) = match step {
            Step::DiscoverExisting(subscriber, class) => {
                (subscriber, self.of_family(&state.model, class).into_iter())
            }
            Step::DiscoverRest(subscriber, rest) => (subscriber, rest),
        };
        let is_news = |object: &&Arc<Identity>| {
            object.handle.creator() != subscriber
                && !state.regions.is_regional(&state.model, object.class)
                && self.known(subscriber, object.handle).is_none()
        };
        if let Some(object) = rest.by_ref().filter_map(|handle| self.live(handle)).find(is_news) {
            self.acquaint(state, subscriber, object, effects);
            let discovery =
                Message::new(object.handle.creator(), None, Body::Discover(object.clone()));
            effects.send_by(Way::Direct(subscriber, Order::Receive), discovery);
            effects.push(Step::DiscoverRest(subscriber, rest));
        }
    }
}
