//! The hand-over: a change of owner that travels as a message, and so obeys the time rule.

use super::holding::{Action, Owner};
use super::record::Stage;
use super::services::Target;
use super::{Change, Deed, Ownership, Step, notices, publishable};
use crate::core::mail::{self, Body, Message, Way};
use crate::core::time::Stamp;
use crate::core::{
    Effects, FederateHandle, FieldHandle, Identity, Order, State, Transfer, objects, regions, size,
    watches,
};
use std::sync::Arc;
use tidelock_proto::support::suggestion;

#[derive(Clone, Debug)]
pub(in crate::core) struct HandOver {
    object: Arc<Identity>,
    attributes: Vec<FieldHandle>,
    to: String,
    transfer: Transfer,
    /// Why it is on its way back, if it is.
    returned: Option<String>,
}

impl HandOver {
    pub fn object(&self) -> &Arc<Identity> {
        &self.object
    }

    /// The bytes that it holds outside itself.
    pub fn size(&self) -> usize {
        size_of_val(&self.attributes[..])
            + size_of_val(&self.transfer.holding_watches[..])
            + size::of_values(&self.transfer.values)
    }

    fn deed(&self, actor: FederateHandle, action: Action) -> Deed {
        let (attributes, transfer) = (self.attributes.clone(), self.transfer.clone());
        Deed { actor, action, object: self.object.handle, attributes, transfer }
    }

    /// Who it is for, or why it must go back.
    fn receiver(&self, state: &State) -> Result<FederateHandle, String> {
        let (to, name) = (&self.to, &self.object.name);
        let Some(receiver) = state.members.find(to) else {
            let cure = suggestion(to, state.members.names());
            return Err(format!("{name} came back: no federate is named `{to}` now; {cure}"));
        };
        match self.unpublished_by(state, receiver).map(|field| state.model.field_name(field)) {
            Some(attribute) => {
                Err(format!("{name} came back: {to} has left, or does not publish {attribute}"))
            }
            None => Ok(receiver),
        }
    }

    /// One of its attributes that a federate cannot own. The privilege, which any publication
    /// brings, comes last.
    fn unpublished_by(&self, state: &State, federate: FederateHandle) -> Option<FieldHandle> {
        let publishable = publishable(state.caller(federate), self.object.class);
        self.attributes.iter().copied().rfind(|attribute| !publishable.contains(attribute))
    }
}

impl Ownership {
    pub(super) fn hand_over(
        &self,
        target: Target<'_>,
        to: String,
        Stamp { time, tag }: Stamp,
        transfer: Transfer,
        effects: &mut Effects,
    ) {
        let (sender, object) = (target.caller.handle, target.record.identity.clone());
        effects.push(target.deed(Action::PassTo(Owner::InTransit(sender)), transfer.clone()));
        if let Some(from) = tag
            && target.record.stage != Stage::Sequenced
        {
            effects.push(Change::Sequence(object.handle));
            effects.push(Step::SpreadUpdateRequests {
                owner: sender,
                object: object.clone(),
                from,
            });
        }
        if !target.attributes.contains(&FieldHandle::DELETE_PRIVILEGE) {
            self.note_message(sender, object.handle, tag, effects);
        }
        let user_data = transfer.user_data.clone();
        let hand_over =
            HandOver { object, attributes: target.attributes, to, transfer, returned: None };
        let message = Message::new(sender, tag, Body::HandOver(hand_over.into()));
        effects.send(Message { user_data, time, ..message });
    }

    /// Posts a hand-over to its receiver, or else back to its sender, or else lets it fall.
    pub fn route_hand_over(
        &self,
        state: &State,
        message: &Arc<Message>,
        hand_over: &HandOver,
        effects: &mut Effects,
    ) {
        let (HandOver { object, attributes, .. }, sender) = (hand_over, message.sender);
        // Its object's deletion has come first.
        if self.shared(object.handle).is_none() || self.is_gone(object.handle) {
            return;
        }
        let (receiver, returned) = match hand_over.receiver(state) {
            Ok(receiver) => (receiver, None),
            Err(why) if hand_over.unpublished_by(state, sender).is_none() => (sender, Some(why)),
            Err(_) => return effects.push(hand_over.deed(sender, Action::LET_GO)),
        };
        effects.push(Change::InTransit(object.handle, attributes.clone(), receiver));
        state.objects.acquaint_owner(state, receiver, object, effects);
        if state.regions.is_placed(object.handle) {
            if receiver != sender {
                effects.push(regions::Change::Pin(object.handle, attributes.clone()));
            }
            let (cause, objects) = (message.clone(), vec![object.handle]);
            effects.push(regions::Step::Rescope { cause, objects, untold: Some(receiver) });
        }
        let body = Body::HandOver(HandOver { returned, ..hand_over.clone() }.into());
        effects.push(mail::Step::Post(receiver, message.with_body(body).into()));
        let (object, moved) = (object.clone(), attributes.clone());
        effects.push(watches::Step::ReportGaps { cause: sender, object, moved, tag: message.tag });
    }

    pub fn deliver_hand_over(
        &self,
        state: &State,
        receiver: FederateHandle,
        message: &Arc<Message>,
        order: Order,
        hand_over: &HandOver,
        effects: &mut Effects,
    ) {
        let HandOver { object, attributes, transfer, returned, .. } = hand_over;
        if hand_over.unpublished_by(state, receiver).is_some() {
            return turn_back(message, effects);
        }
        // A deletion in receive order may have overtaken it.
        if state.objects.known_as(receiver, object.handle).is_some() {
            mail::introduce(state, receiver, message, order, object, effects);
            effects.push(objects::Change::DropFromScope(
                receiver,
                object.handle,
                attributes.clone(),
            ));
            let content = notices::acquisition(
                object.clone(),
                attributes.clone(),
                transfer,
                returned.clone(),
            );
            effects.deliver(receiver, message, order, content);
            effects.push(hand_over.deed(receiver, Action::PassTo(Owner::Federate(receiver))));
        }
    }
}

/// Routes a hand-over again, when its receiver has left or stopped publishing since.
pub(super) fn turn_back(hand_over: &Message, effects: &mut Effects) {
    effects.send_by(Way::RoutedNow, hand_over.clone());
}
