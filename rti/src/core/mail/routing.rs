//! When a message is routed, who gets it, and where it waits for each of them.

use super::{Body, InboxChange, Message, SequencerChange, Step, delivery};
use crate::core::time::{self, Tag};
use crate::core::{Effects, FederateHandle, Identity, Order, State, Value, ownership, regions};
use std::sync::Arc;

/// Routes a message now, or hands it to the sequencer.
pub(super) fn dispatch(state: &State, mut message: Arc<Message>, effects: &mut Effects) {
    let Some(turn) = turn_of(state, &message) else { return route(state, message, effects) };
    if message.tag.is_some_and(|tag| tag != turn) {
        Arc::make_mut(&mut message).tag = Some(turn);
    }
    effects.push(SequencerChange::Add(message.key(turn), message));
}

/// The tag that a message must wait for, if it must.
fn turn_of(state: &State, message: &Message) -> Option<Tag> {
    let object = match &message.body {
        Body::Update { object, .. } | Body::Discover(object) | Body::Remove(object) => object,
        Body::HandOver(hand_over) => hand_over.object(),
        Body::Move(change) => match change.object() {
            Some(object) => object,
            None => return message.tag,
        },
        Body::Interaction { regions, .. } if !regions.is_empty() => return message.tag,
        _ => return None,
    };
    if !state.regions.is_regional(&state.model, object.class) {
        message.tag.filter(|_| state.ownership.is_sequenced(object.handle))
    } else if state.regions.is_placed(object.handle) {
        message.tag
    } else {
        // Until its registration has had its turn, nobody can tell where the object is.
        message.tag.max(object.registered)
    }
}

/// Routes the sequencer's first message if nothing can come before it, or if it is for a tag up to
/// one that is known to be as safe. Returns whether it does.
pub(in crate::core) fn route_next(
    state: &State,
    up_to: Option<Tag>,
    effects: &mut Effects,
) -> bool {
    let first = state.sequencer.first_tag();
    let is_due = first.is_some_and(|tag| state.time.is_safe(tag) || Some(tag) <= up_to);
    if is_due {
        effects.push(SequencerChange::RouteFirst);
    }
    is_due
}

/// Posts a message to everyone who wants it now.
pub(super) fn route(state: &State, message: Arc<Message>, effects: &mut Effects) {
    let State { model, declarations, objects, regions, .. } = state;
    let is_regional = |object: &Identity| regions.is_regional(model, object.class);
    let others = |mut federates: Vec<FederateHandle>| {
        federates.retain(|&federate| federate != message.sender);
        federates
    };
    let subscribers = |class| others(declarations.subscribed().at_or_above(model, class));
    let receivers = match &message.body {
        Body::Interaction { class, regions: sent_in, .. } => {
            let receivers = match &sent_in[..] {
                [] => subscribers(*class),
                sent_in => others(regions.audience_of_interaction(state, *class, sent_in)),
            };
            return post_now(state, receivers, &message, effects);
        }
        Body::Update { object, values } if is_regional(object) => {
            return regions.route_update(&message, object, values, effects);
        }
        Body::Update { object, .. } if state.ownership.is_gone(object.handle) => return,
        Body::Update { object, values } => {
            let mut receivers = subscribers(object.class);
            receivers.retain(|&receiver| wants_any(state, receiver, object, values));
            return post_now(state, receivers, &message, effects);
        }
        Body::Discover(object) if is_regional(object) => {
            return regions.route_registration(&message, object, effects);
        }
        Body::Discover(object) => {
            let receivers = subscribers(object.class);
            for &receiver in &receivers {
                objects.acquaint(state, receiver, object, effects);
            }
            receivers
        }
        Body::Remove(object) => {
            effects.push(regions::Change::RemoveObject(object.handle));
            effects.push(ownership::Step::EndRequests(message.sender, object.clone()));
            objects.knowers(object.handle).collect()
        }
        Body::HandOver(hand_over) => {
            return state.ownership.route_hand_over(state, &message, hand_over, effects);
        }
        Body::RequestUpdate { object: Some(object), .. } => {
            others(state.ownership.possible_owners(state, object))
        }
        Body::RequestUpdate { class, .. } => {
            others(declarations.published().at_or_below(*class, &[]))
        }
        Body::Move(change) => return regions.route_move(state, &message, change, effects),
        Body::Rescope(affected) => {
            let (objects, cause) = (affected.clone(), message);
            return effects.push(regions::Step::Rescope { cause, objects, untold: None });
        }
        Body::Scope(_) | Body::Recorded(..) => return,
        Body::ToOwners(coverage, content) => {
            state.watches.evaluators(state, coverage, content, message.tag, effects)
        }
        Body::To(receiver, _) | Body::ToJoint(receiver, _) => {
            return post(state, *receiver, &message, effects);
        }
    };
    for receiver in receivers {
        effects.push(Step::Post(receiver, message.clone()));
    }
}

fn wants_any(state: &State, receiver: FederateHandle, object: &Identity, values: &[Value]) -> bool {
    let wanted = state.objects.subscribed_attributes(state, receiver, object.handle);
    wanted.is_some_and(|wanted| values.iter().any(|value| wanted.contains(&value.field)))
}

/// For a message whose delivery to one receiver can change nothing for another.
fn post_now(
    state: &State,
    receivers: Vec<FederateHandle>,
    message: &Arc<Message>,
    effects: &mut Effects,
) {
    for receiver in receivers {
        post(state, receiver, message, effects);
    }
}

/// Queues, defers or delivers a message, as its order and the receiver's state demand.
pub(super) fn post(
    state: &State,
    receiver: FederateHandle,
    message: &Arc<Message>,
    effects: &mut Effects,
) {
    // A message can outlast the federate that it is for.
    if state.members.get(receiver).is_none() {
        return;
    }
    let clock = state.time.clock(receiver);
    // A federate's own sends are always past the horizon. What the RTI sends for one that has no
    // bound may not be, and must then wake nobody.
    let is_ahead = |tag| clock.has_queued_by(tag) || Some(tag) > state.time.horizon();
    if let Some(tag) = message.tag.filter(|&tag| clock.constrained && is_ahead(tag)) {
        effects.push(InboxChange::Queue(receiver, message.key(tag), message.clone()));
        if !clock.has_queued_by(tag) {
            effects.push(time::Change::FirstQueued(receiver, Some(tag)));
        }
        return;
    }
    let listens =
        !clock.constrained || clock.request.is_some() || state.inboxes.is_asynchronous(receiver);
    let is_discovery = match message.body {
        Body::Discover(_) => true,
        Body::Scope(_) => !state.inboxes.has_deferred(receiver),
        _ => false,
    };
    if listens || is_discovery {
        delivery::deliver(state, receiver, message, Order::Receive, effects);
    } else {
        effects.push(InboxChange::Defer(receiver, message.clone()));
    }
}

/// Whether a member's inbox is crowded, and it will take from it without anyone's help.
pub(in crate::core) fn can_catch_up(state: &State, federate: FederateHandle) -> bool {
    // With asynchronous delivery it may be waiting for the sender's next message.
    let waits = || {
        state.time.clock(federate).request.is_some()
            || state.points.holding(federate).is_some()
            || state.inboxes.is_asynchronous(federate)
    };
    state.inboxes.is_crowded(federate) && !waits()
}
