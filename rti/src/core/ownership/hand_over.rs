//! The hand-over: a change of owner that travels as a message, and so obeys the time rule.

use super::holding::Owner;
use super::notices::Legacy;
use crate::core::message::{Body, Message};
use crate::core::objects::Identity;
use crate::core::{FederateId, Federation, Outcome, check_name};
use std::sync::Arc;
use tidelock_proto::{suggestion, v1};

#[derive(Clone, Debug)]
pub(in crate::core) struct HandOver {
    pub object: Arc<Identity>,
    attributes: Vec<u32>,
    to: String,
    legacy: Legacy,
    /// Why it is on its way back. Empty on the way out.
    returned: String,
}

impl HandOver {
    pub fn size(&self) -> usize {
        let Legacy { values, holding_watches, .. } = &self.legacy;
        let values: usize = values.iter().map(|it| size_of_val(it) + it.value.len()).sum();
        size_of::<Self>()
            + size_of_val(&self.attributes[..])
            + size_of_val(&holding_watches[..])
            + values
    }
}

impl Federation {
    pub(in crate::core) fn hand_over(&mut self, id: FederateId, call: v1::HandOver) -> Outcome {
        check_name("federate", &call.federate)?;
        let tag = self.send_tag(id, call.time, "a hand-over")?;
        let divestiture = call.divestiture.unwrap_or_default();
        let (subject, legacy) = self.divested(id, divestiture, |it| it.is_owned_by(id))?;
        self.apply(id, &subject, &legacy, |it| it.pass_to(Owner::InTransit(id)));
        let (object, attributes) = subject;
        if let Some(tag) = tag
            && let Some(shared) = self.ownership.shared.get_mut(&object.handle)
            && !std::mem::replace(&mut shared.is_sequenced, true)
        {
            self.spread_update_requests(id, &object, tag);
        }
        self.touch_object(id, object.handle, tag);
        let (user_tag, time) = (legacy.user_tag.clone(), call.time.map(|time| time + 0.0));
        let it =
            HandOver { object, attributes, to: call.federate, legacy, returned: String::new() };
        let message = self.message(id, tag, Body::HandOver(it.into()));
        self.send(Message { user_tag, time, ..message });
        Ok(())
    }

    /// Posts a hand-over to its receiver, or else back to its sender, or else lets it fall.
    pub(in crate::core) fn route_hand_over(&mut self, message: &Message, it: &HandOver) {
        let HandOver { object, attributes, .. } = it;
        if !self.ownership.is_shared(object.handle) || self.ownership.is_gone(object.handle) {
            return;
        }
        let (receiver, returned) = match self.receiver_of(it) {
            Ok(receiver) => (receiver, String::new()),
            Err(why) if self.lacks(message.sender, it).is_none() => (message.sender, why),
            Err(_) => {
                let subject = (object.clone(), attributes.clone());
                return self.let_go(message.sender, &subject, &it.legacy);
            }
        };
        self.ownership
            .change(object.handle, attributes, |it| it.pass_to(Owner::InTransit(receiver)));
        self.acquaint_owner(receiver, object);
        self.stay_in_place(message, object.handle, attributes, receiver);
        let body = Body::HandOver(HandOver { returned, ..it.clone() }.into());
        self.post(receiver, &Arc::new(message.with_body(body)));
        self.report_watch_gaps(message.sender, object, attributes, message.tag);
    }

    pub(in crate::core) fn deliver_hand_over(
        &mut self,
        receiver: FederateId,
        message: &Message,
        it: &HandOver,
        ordered: bool,
    ) {
        let HandOver { object, attributes, legacy, returned, .. } = it;
        if self.lacks(receiver, it).is_some() {
            return self.turn_back(message, it);
        }
        self.introduce(receiver, message, object.handle, ordered);
        // A deletion in receive order may have overtaken it.
        if self.objects.is_announced(receiver, object.handle) {
            self.objects.drop_from_scope(receiver, object.handle, attributes);
            let content = legacy.notification(object, attributes.clone(), returned.clone());
            self.emit(receiver, message, ordered, content);
            let subject = (object.clone(), attributes.clone());
            self.apply(receiver, &subject, legacy, |it| it.pass_to(Owner::Federate(receiver)));
        }
    }

    /// Routes a hand-over again, when its receiver has left or stopped publishing since.
    pub(super) fn turn_back(&mut self, message: &Message, it: &HandOver) {
        self.messages_sent += 1;
        let body = Body::HandOver(it.clone().into());
        let again = Message { sequence: self.messages_sent, ..message.with_body(body) };
        self.route_hand_over(&again, it);
    }

    fn receiver_of(&self, it: &HandOver) -> Result<FederateId, String> {
        let (to, name) = (&it.to, &it.object.name);
        let Some(receiver) = self.find_member(to) else {
            let mut names: Vec<_> = self.members.values().map(|it| &*it.name).collect();
            names.sort_unstable();
            let cure = suggestion(to, names);
            return Err(format!("{name} came back: no federate is named `{to}` now; {cure}"));
        };
        match self.lacks(receiver, it).map(|attribute| self.model.field_name(attribute)) {
            Some(attribute) => {
                Err(format!("{name} came back: {to} has left, or does not publish {attribute}"))
            }
            None => Ok(receiver),
        }
    }

    /// An attribute of a hand-over that a federate does not publish. The privilege, which any
    /// publication brings, comes last.
    fn lacks(&self, id: FederateId, it: &HandOver) -> Option<u32> {
        let publishable = self.publishable(id, it.object.class);
        it.attributes.iter().copied().rfind(|attribute| !publishable.contains(attribute))
    }
}
