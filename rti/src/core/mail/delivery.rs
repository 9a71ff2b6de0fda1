//! What a receiver sees of a message, as its subscriptions and knowledge now stand.

use super::{Body, Message, RetractionChange};
use crate::core::{
    Content, Delivery, Effect, Effects, FederateHandle, Identity, Order, State, joints, objects,
    regions,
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
            emit(state, receiver, message, order, content, effects);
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
                emit(state, receiver, message, order, content, effects);
            }
        }
        Body::Discover(object) => introduce(state, receiver, message, order, object, effects),
        Body::Remove(object) => {
            if state.objects.is_announced(receiver, object.handle) && receiver != message.sender {
                emit(state, receiver, message, order, Content::Removal(object.clone()), effects);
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
                emit(state, receiver, message, order, request, effects);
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
                emit(state, receiver, message, order, Content::WatchInterrupted(news), effects);
            }
        }
        Body::ToOwners(_, content) | Body::To(_, content) => {
            emit(state, receiver, message, order, content.clone(), effects);
        }
        Body::Recorded(_, delivery) => {
            effects.push(Effect::Deliver(receiver, (**delivery).clone()))
        }
        Body::Move(_) | Body::Rescope(_) => {}
    }
}

/// Delivers an object's discovery, unless the receiver has had it or no longer knows the object.
pub(in crate::core) fn introduce(
    state: &State,
    receiver: FederateHandle,
    message: &Message,
    order: Order,
    object: &Arc<Identity>,
    effects: &mut Effects,
) {
    if let Some(class) = state.objects.unannounced_class(receiver, object.handle) {
        effects.push(objects::Change::Announce(receiver, object.handle));
        let discovery = Content::Discovery { object: object.clone(), class };
        emit(state, receiver, message, order, discovery, effects);
        state.ownership.offer_discovered(receiver, object, effects);
    }
}

/// Gives a receiver some content in the name of a message.
pub(in crate::core) fn emit(
    state: &State,
    receiver: FederateHandle,
    message: &Message,
    order: Order,
    content: Content,
    effects: &mut Effects,
) {
    if let Some(call) = message.retractable_call {
        effects.push(RetractionChange::Delivered { sender: message.sender, call, receiver });
    }
    let delivery = Delivery {
        sender: message.sender_name.clone(),
        time: message.time.map(|time| state.time.show(time)),
        order,
        retractable_call: message.retractable_call,
        user_data: message.user_data.clone(),
        content,
    };
    effects.push(Effect::Deliver(receiver, delivery));
}
