//! The way of a message from its sender to its receivers.
//!
//! `sending` checks it. It may wait at the start barrier, and then in the `sequencer`. `routing`
//! picks its receivers, it waits in their `inboxes` until time reaches it, and `delivery` turns it
//! into what each of them sees.

mod delivery;
mod inboxes;
mod message;
mod retractions;
mod routing;
mod scale;
mod sending;
mod sequencer;
mod traffic;

pub(super) use delivery::introduce;
pub(super) use inboxes::{Change as InboxChange, Drain, Inboxes};
pub(super) use message::{Body, Message, Topic};
pub(super) use retractions::{Change as RetractionChange, Retractions};
pub(super) use routing::{can_catch_up, route_next};
pub(super) use scale::Scale;
pub(super) use sending::check_send;
pub(super) use sequencer::{Change as SequencerChange, Sequencer};
pub(super) use traffic::{Tally, Traffic};

use super::time::Tag;
use super::{Effect, Effects, FederateHandle, Order, State, barrier};
use message::{Origin, QueueKey};
use std::sync::Arc;

/// How much of the way a new message takes.
#[derive(Clone, Copy, Debug)]
pub(super) enum Way {
    /// All of it.
    Routed,
    /// It is routed at once, since it takes the turn of what caused it.
    RoutedNow,
    /// Into its sender's own inbox at this tag, after whatever federates send for that.
    Reminder(Tag),
    /// It is delivered at once.
    Direct(FederateHandle, Order),
}

#[derive(Debug)]
pub(super) enum Step {
    /// Routes a message now, or when its turn comes.
    Dispatch(Arc<Message>),
    /// Picks its receivers.
    Route(Arc<Message>),
    /// Routes the sequencer's messages up to a tag that is known to be safe.
    RouteUpTo(Tag),
    /// Queues, defers or delivers it for one receiver.
    Post(FederateHandle, Arc<Message>),
    Deliver(FederateHandle, Arc<Message>, Order),
}

/// Sets a message that has its number on its way.
pub(super) fn send(state: &State, message: Arc<Message>, way: Way, effects: &mut Effects) {
    match way {
        Way::Routed if state.barrier.is_open() => routing::dispatch(state, message, effects),
        Way::Routed => effects.push(barrier::Change::Hold(message)),
        Way::RoutedNow => routing::route(state, message, effects),
        Way::Reminder(tag) => {
            let key = QueueKey { tag, origin: Origin::Rti, number: message.number };
            effects.push(InboxChange::Queue(message.sender, key, message));
        }
        Way::Direct(receiver, order) => {
            delivery::deliver(state, receiver, &message, order, effects)
        }
    }
}

/// Delivers a message that a drain has taken, and lists the rest of the drain.
pub(super) fn go_on_with(
    state: &State,
    drain: Drain,
    message: &Arc<Message>,
    effects: &mut Effects,
) {
    delivery::deliver(state, drain.federate, message, drain.order, effects);
    effects.push(Effect::Drain(drain));
}

pub(super) fn react(state: &State, step: Step, effects: &mut Effects) {
    match step {
        Step::Dispatch(message) => routing::dispatch(state, message, effects),
        Step::Route(message) => routing::route(state, message, effects),
        Step::RouteUpTo(tag) => {
            if route_next(state, Some(tag), effects) {
                effects.push(Step::RouteUpTo(tag));
            }
        }
        Step::Post(receiver, message) => routing::post(state, receiver, &message, effects),
        Step::Deliver(receiver, message, order) => {
            delivery::deliver(state, receiver, &message, order, effects);
        }
    }
}
