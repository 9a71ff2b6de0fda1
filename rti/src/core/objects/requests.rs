//! Requests for updates, and which owners they reach.

use super::{Identity, handles_of};
use crate::core::message::{Body, Message};
use crate::core::time::Tag;
use crate::core::{FederateId, Federation, Outcome, refuse};
use tidelock_proto::v1::{self, request_attribute_value_update::Target};

impl Federation {
    pub(in crate::core) fn request_update(
        &mut self,
        id: FederateId,
        call: v1::RequestAttributeValueUpdate,
    ) -> Outcome {
        let (class, object) = match call.target {
            Some(Target::ObjectClass(class)) => (class, None),
            Some(Target::Object(object)) => {
                // It may be deleted at a time that the asker has yet to reach.
                let identity = match self.objects.known(id, object) {
                    Some(known) => &known.identity,
                    None => &self.live_object(id, object)?.identity,
                };
                (identity.class, Some(identity.clone()))
            }
            _ => refuse!(InvalidCall, "{} asked for an update of nothing", self.name_of(id)),
        };
        let attributes = self.attributes_or_all(id, class, &call.attributes)?;
        let tag = self.send_tag(id, call.time, "a request for an update")?;
        let body = Body::RequestUpdate { class, object, attributes };
        let message = Message { user_tag: call.user_tag, ..self.message(id, tag, body) };
        self.send(message);
        Ok(())
    }

    /// Those who may own some of an object when a request for an update arrives.
    pub(in crate::core) fn possible_owners(&self, object: &Identity) -> Vec<FederateId> {
        if self.ownership.is_shared(object.handle) {
            self.declarations.published.at_or_above(&self.model, object.class)
        } else {
            vec![object.registrar()]
        }
    }

    /// Passes on the requests that wait for an object's registrar, which is first handing it over
    /// at `from`. Had they come later by the wall clock, every possible owner would have got them.
    pub(in crate::core) fn spread_update_requests(
        &mut self,
        id: FederateId,
        object: &Identity,
        from: Tag,
    ) {
        let is_for_it = |message: &Message| {
            message.tag >= Some(from)
                && matches!(&message.body, Body::RequestUpdate { object: Some(it), .. } if it.handle == object.handle)
        };
        for message in self.inbox_of(id, is_for_it) {
            for owner in self.possible_owners(object) {
                if owner != id && owner != message.sender {
                    self.post(owner, &message);
                }
            }
        }
    }

    /// What a request for an update asks of one owner.
    pub(in crate::core) fn update_requests(
        &self,
        owner: FederateId,
        class: u32,
        object: Option<&Identity>,
        attributes: &[u32],
    ) -> Vec<v1::ProvideAttributeValueUpdate> {
        let handles = object.map_or(handles_of(owner), |it| it.handle..=it.handle);
        let unshared = self.objects.live.range(handles).map(|(_, object)| &*object.identity);
        let unshared = unshared.filter(|it| !self.ownership.is_shared(it.handle));
        let all_shared = if object.is_none() { self.ownership.objects() } else { Vec::new() };
        let shared = object.filter(|it| self.ownership.is_shared(it.handle));
        let shared = shared.into_iter().chain(all_shared.iter().map(|it| &**it));
        unshared
            .chain(shared)
            .filter(|object| self.model.is_a(object.class, class))
            .map(|object| {
                let owned = self.owned_attributes(owner, object);
                let attributes =
                    attributes.iter().copied().filter(|it| owned.contains(it)).collect();
                v1::ProvideAttributeValueUpdate { object: object.handle, attributes }
            })
            .filter(|request| !request.attributes.is_empty())
            .collect()
    }
}
