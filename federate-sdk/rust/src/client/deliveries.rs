//! Turns other federates' messages into events.

use super::{Client, ownership};
use crate::event::*;
use crate::{MessageId, Object, Result, Values, WatchId};
use prost::Message as _;
use tidelock_proto::v1::{self, delivery::Message};

pub fn receive(client: &mut Client, delivery: v1::Delivery) -> Result<()> {
    let bytes = delivery.encoded_len();
    let v1::Delivery { sender, time, timestamp_order, message_id, user_tag, message } = delivery;
    if timestamp_order {
        client.member.clock.expect_grant();
    }
    let time = time.unwrap_or(client.member.clock.time());
    let message_id = (message_id != 0).then_some(MessageId(message_id));
    let origin = Origin { sender, timestamp_order, user_tag, message_id };
    let event = message.and_then(|message| event(client, message, time, origin));
    client.events.deliver(&client.member.name, event, bytes)
}

fn event(client: &mut Client, message: Message, time: f64, origin: Origin) -> Option<Event> {
    let classes = &mut client.member.classes;
    Some(match message {
        Message::ReceiveInteraction(sent) => {
            let values = Values { class: classes.get(sent.interaction_class), fields: sent.values };
            Event::Interaction(Interaction { time, values, origin })
        }
        Message::ReflectAttributeValues(sent) => {
            let object = client.objects.known(sent.object)?.clone();
            let values = Values { class: classes.get(object.class_handle()), fields: sent.values };
            Event::Update(Update { time, object, values, origin })
        }
        Message::Notification(fired) => match crossing(client, fired, origin) {
            sample if client.watches.is_periodic(sample.watch) => Event::Sample(sample),
            crossing => Event::Crossing(crossing),
        },
        Message::TrajectoryPiece(drawn) => {
            let class = classes.get(drawn.object_class);
            let object = Object::new(drawn.object, drawn.object_name, class);
            let (watch, piece) = (WatchId(drawn.id), drawn.piece?);
            Event::Trajectory(Trajectory { time, watch, object, piece, origin })
        }
        Message::OverheardNotification(heard) => {
            let crossing = crossing(client, heard.notification?, origin);
            let (watcher, predicate) = (heard.watcher, heard.predicate);
            if predicate.is_empty() && !client.watches.tells_whose_samples() {
                Event::Sample(crossing)
            } else {
                Event::Overheard(Overheard { watcher, predicate, crossing })
            }
        }
        Message::DiscoverObjectInstance(found) => {
            let object = Object::new(found.object, found.name, classes.get(found.object_class));
            client.objects.discover(object.clone());
            Event::Discovered(ObjectNotice { time, object, origin })
        }
        Message::RemoveObjectInstance(removal) => {
            let object = client.objects.known(removal.object)?.clone();
            if client.objects.remove(removal.object).is_some() {
                client.duties.lose(removal.object);
            }
            Event::Removed(ObjectNotice { time, object, origin })
        }
        Message::AttributeOwnershipAcquisitionNotification(acquisition) => {
            Event::Acquired(ownership::acquired(client, acquisition, time, origin)?)
        }
        Message::RequestAttributeOwnershipAssumption(about) => {
            Event::Offered(notice(client, &about, time, origin)?)
        }
        Message::RequestAttributeOwnershipRelease(about) => {
            Event::ReleaseRequested(notice(client, &about, time, origin)?)
        }
        Message::RequestDivestitureConfirmation(about) => {
            Event::ConfirmationRequested(notice(client, &about, time, origin)?)
        }
        Message::AttributeOwnershipUnavailable(about) => {
            Event::Unavailable(notice(client, &about, time, origin)?)
        }
        // `cancel_acquisition` waits for the RTI, and so says this itself.
        Message::ConfirmAttributeOwnershipAcquisitionCancellation(_) => return None,
        Message::AttributesInScope(about) => Event::InScope(notice(client, &about, time, origin)?),
        Message::AttributesOutOfScope(about) => {
            Event::OutOfScope(notice(client, &about, time, origin)?)
        }
        Message::ProvideAttributeValueUpdate(asked) => {
            let object = client.objects.owned(asked.object)?.object().clone();
            let attributes = client.member.attribute_names(&asked.attributes);
            Event::UpdateRequested(UpdateRequest { time, object, attributes, origin })
        }
        Message::WatchInterrupted(gap) => {
            Event::WatchInterrupted(interruption(client, gap, time, origin.sender))
        }
        Message::WatchStarted(started) => {
            client.duties.receive(WatchOrder::Start(started.into()), time, &origin)?
        }
        Message::WatchChanged(changed) => {
            client.duties.receive(WatchOrder::Change(changed), time, &origin)?
        }
        Message::WatchCancelled(cancelled) => {
            client.duties.receive(WatchOrder::Cancel(cancelled), time, &origin)?
        }
        _ => return None,
    })
}

fn crossing(client: &mut Client, fired: v1::Notification, origin: Origin) -> Crossing {
    let class = client.member.classes.get(fired.object_class);
    Crossing {
        time: fired.instant,
        watch: WatchId(fired.id),
        object: Object::new(fired.object, fired.object_name, class.clone()),
        holds: fired.holds,
        values: Values { class, fields: fired.values },
        readings: fired.readings,
        origin,
    }
}

fn interruption(
    client: &Client,
    gap: v1::WatchInterrupted,
    time: f64,
    federate: String,
) -> WatchInterrupted {
    let (watch, cause, explanation) = (WatchId(gap.id), gap.cause(), gap.explanation);
    // A loop that looks only for crossings would otherwise wait in silence.
    let is_a_mistake = matches!(cause, Cause::NoOwner | Cause::NotEvaluated);
    if is_a_mistake && !client.watches.is_periodic(watch) {
        client.member.warn(time, &format!("a watch is interrupted: {explanation}"));
    }
    WatchInterrupted { time, watch, cause, explanation, federate }
}

fn notice(
    client: &Client,
    about: &v1::ObjectAttributes,
    time: f64,
    origin: Origin,
) -> Option<AttributeNotice> {
    let object = client.objects.known(about.object)?.clone();
    let attributes = client.member.attribute_names(&about.attributes);
    Some(AttributeNotice { time, object, attributes, origin })
}
