//! What a receiver sees of a message, as its subscriptions and knowledge now stand.

use super::{Body, Message};
use crate::core::{
    Content, Effects, FederateHandle, Identity, Order, State, joints, objects, regions,
};
use std::sync::Arc;

pub(super) fn deliver(
    state: &State,
    receiver: FederateHandle,
    message: &Arc<Message>,
    order: Order,
    effects: &mut Effects,
) {
    let model = &state.model;
    match &message.body {
        Body::Interaction { class, values, .. } => {
            // It may have unsubscribed since the message was routed.
            let subscribed = state.declarations.subscribed().closest(model, *class, receiver);
            let Some(seen) = subscribed else { return };
            let visible =
                values.iter().filter(|value| seen == *class || model.has_field(seen, value.field));
            let content = Content::Interaction { class: seen, values: visible.cloned().collect() };
            effects.deliver(receiver, message, order, content);
        }
        Body::Update { object, values } => {
            let wanted = state.objects.subscribed_attributes(state, receiver, object.handle);
            let visible =
                values.iter().filter(|value| wanted.is_some_and(|all| all.contains(&value.field)));
            let values: Vec<_> = visible.cloned().collect();
            if !values.is_empty() {
                // An update can overtake a timestamped registration.
                introduce(state, receiver, message, order, object, effects);
                let content = Content::Reflection { object: object.clone(), values };
                effects.deliver(receiver, message, order, content);
            }
        }
        Body::Discover(object) => introduce(state, receiver, message, order, object, effects),
        Body::Remove(object) => {
            if state.objects.is_announced(receiver, object.handle) && receiver != message.sender {
                effects.deliver(receiver, message, order, Content::Removal(object.clone()));
            }
            effects.push(objects::Change::Forget(receiver, object.handle));
        }
        Body::HandOver(hand_over) => {
            state.ownership.deliver_hand_over(state, receiver, message, order, hand_over, effects);
        }
        Body::RequestUpdate { class, object, attributes } => {
            // Which objects it has is decided now, in the owner's own order of events.
            let (owner, object) = (state.caller(receiver), object.as_deref());
            for request in state.ownership.update_requests(owner, *class, object, attributes) {
                effects.deliver(receiver, message, order, request);
            }
        }
        Body::Scope(_) => {
            effects.push(regions::Step::DeliverScopes {
                receiver,
                message: message.clone(),
                order,
                from: 0,
            });
        }
        Body::ToJoint(_, event) => {
            let tag = message.tag.filter(|_| order == Order::Timestamp);
            state.joints.deliver(state, event, message.sender, tag, effects);
        }
        Body::To(_, Content::WatchInterrupted(news)) if joints::is_part(news.watch) => {
            if let Some(news) = state.joints.interrupt(message.sender, news, effects) {
                effects.deliver(receiver, message, order, Content::WatchInterrupted(news));
            }
        }
        Body::ToOwners(_, content) | Body::To(_, content) | Body::Recorded(_, content) => {
            effects.deliver(receiver, message, order, content.clone());
        }
        Body::Move(_) | Body::Rescope(_) => {}
    }
}

/// Delivers an object's discovery, unless the receiver has had it or no longer knows the object.
pub(in crate::core) fn introduce(
    state: &State,
    receiver: FederateHandle,
    message: &Arc<Message>,
    order: Order,
    object: &Arc<Identity>,
    effects: &mut Effects,
) {
    if let Some(class) = state.objects.unannounced_class(receiver, object.handle) {
        effects.push(objects::Change::Announce(receiver, object.handle));
        let discovery = Content::Discovery { object: object.clone(), class };
        effects.deliver(receiver, message, order, discovery);
        state.ownership.offer_discovered(receiver, object, effects);
    }
}
