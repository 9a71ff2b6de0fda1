//! Showing a recorded run to an observer that was not in it.
//!
//! The observer cannot join the replay, which must go exactly as the run did. So a [`Tap`] copies
//! what the replayed federates send, and a second federation, whose only other member stands for
//! the recording, gives the copies to the observer by the usual rules of time.

use super::mail::{Body, InboxChange, Message, RetractionChange, Topic, Way};
use super::model::{self, ObjectModel};
use super::regions::Move;
use super::time::Tag;
use super::{
    Content, Delivery, Effect, Effects, FederateHandle, Notification, Order, Overheard, State,
    Trigger, WatchHandle, joints,
};
use std::collections::BTreeMap;
use std::sync::Arc;
use tidelock_proto::Model;

/// A part of a recorded run.
#[derive(Debug)]
pub enum Playback {
    /// Its object model, with the handles that it had.
    Model(Arc<Model>),
    /// A message, by its number in the run. One in timestamp order waits for its time.
    Message(u64, Box<Delivery>),
    /// The message of this number was retracted.
    Retraction(u64),
}

/// Copies every registration, update, deletion, interaction and notification, as it is sent.
#[derive(Debug, Default)]
pub(super) struct Tap {
    copies: Vec<Playback>,
    /// Each watch's watcher and predicate, since notifications can outlast both. A periodic watch
    /// has an empty predicate.
    watches: BTreeMap<WatchHandle, (Arc<str>, String)>,
}

impl Tap {
    /// Looks at an effect that is about to be carried out.
    pub fn note(&mut self, effect: &Effect, state: &State) {
        match effect {
            Effect::Send(message, way) => {
                if let Some(delivery) = self.copy(message, *way, state) {
                    self.copies.push(Playback::Message(state.traffic.sent() + 1, delivery.into()));
                }
            }
            Effect::Retractions(RetractionChange::Retracted { key, .. }) => {
                self.copies.push(Playback::Retraction(key.number));
            }
            Effect::Joints(joints::Change::Start(joint)) => {
                let (watch, text) = joint.predicate();
                self.remember(watch, text, state);
            }
            _ => {}
        }
    }

    pub fn take(&mut self) -> Vec<Playback> {
        std::mem::take(&mut self.copies)
    }

    fn copy(&mut self, message: &Message, way: Way, state: &State) -> Option<Delivery> {
        let mut time = message.time.map(|time| state.time.show(time));
        let content = match (&message.body, way) {
            (Body::Interaction { class, values, .. }, _) => {
                Content::Interaction { class: *class, values: values.clone() }
            }
            (Body::Update { object, values }, _) => {
                Content::Reflection { object: object.clone(), values: values.clone() }
            }
            // An observer is to see the objects as the run left them.
            (Body::Remove(object), _) if message.burst.is_none() => {
                Content::Removal(object.clone())
            }
            (Body::To(_, Content::Notification(found)), _) => self.overheard(found)?,
            (Body::ToOwners(_, Content::WatchStarted(order)), _) => {
                match &order.trigger {
                    Trigger::Predicate(predicate) => {
                        self.remember(order.watch, &predicate.text, state)
                    }
                    Trigger::Period(_) => self.remember(order.watch, "", state),
                    Trigger::Trajectory { .. } => {}
                }
                return None;
            }
            (body, Way::Routed) => {
                let object = match body {
                    Body::Discover(object) => object,
                    Body::Move(change) if matches!(**change, Move::Register(..)) => {
                        change.object()?
                    }
                    _ => return None,
                };
                // With no time, so that it comes before all the object's updates.
                time = None;
                Content::Discovery { object: object.clone(), class: object.class }
            }
            _ => return None,
        };
        Some(Delivery {
            sender: state.members.name(message.sender).into(),
            time,
            order: Order::Timestamp,
            retractable_call: message.retractable_call,
            user_data: message.user_data.clone(),
            content,
        })
    }

    fn remember(&mut self, watch: WatchHandle, predicate: &str, state: &State) {
        let watcher = state.members.name(watch.creator()).into();
        self.watches.insert(watch, (watcher, predicate.to_owned()));
    }

    fn overheard(&self, notification: &Notification) -> Option<Content> {
        let (watcher, predicate) = self.watches.get(&notification.watch)?.clone();
        let notification = notification.clone();
        Some(Content::Overheard(Overheard { notification, watcher, predicate }.into()))
    }
}

/// Passes a part of a recorded run from the regulating member that stands for it to the observer.
pub(super) fn check(
    state: &State,
    recording: FederateHandle,
    observer: Option<FederateHandle>,
    playback: Playback,
    effects: &mut Effects,
) {
    let (number, delivery) = match playback {
        Playback::Model(model) => return effects.push(model::Change(ObjectModel::new(model))),
        Playback::Retraction(number) => {
            return effects.push(InboxChange::Withdraw(Topic::Recorded(number)));
        }
        Playback::Message(number, delivery) => (number, delivery),
    };
    // It may have resigned.
    let Some(observer) = observer else { return };
    let Delivery { sender, time, order, retractable_call, user_data, content } = *delivery;
    let earliest =
        state.time.clock(recording).earliest_send().filter(|_| order == Order::Timestamp);
    // One that travelled in receive order has no time, or may have one that has passed.
    let time =
        time.and_then(|time| state.time.kind().key(time).ok()).or(earliest.map(|tag| tag.time));
    let tag = earliest.zip(time).map(|(earliest, time)| earliest.max(Tag::first(time)));
    let message = Message::new(observer, tag, Body::Recorded(number, content));
    let message = Message { sender_name: sender, time, retractable_call, user_data, ..message };
    effects.send_by(tag.map_or(Way::Direct(observer, Order::Receive), Way::Reminder), message);
}
