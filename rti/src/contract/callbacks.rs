//! From the core's callbacks to the contract's.

use crate::core::{
    Advisory, Callback, Cause, Content, Delivery, FieldHandle, Joined, Notification, ObjectHandle,
    Order, Position, TimeValue, Trigger, Value, WatchOrder,
};
use std::sync::Arc;
use tidelock_proto::v1::{self, callback::Kind, delivery::Message, watch_interrupted};

pub(crate) fn callback(callback: Callback) -> Kind {
    match callback {
        Callback::Delivery(message) => Kind::Delivery(delivery(message)),
        Callback::Granted(position) => Kind::TimeAdvanceGrant(grant(position)),
        Callback::Settled(position) => {
            Kind::TimeAdvanceGrant(v1::TimeAdvanceGrant { settled: true, ..grant(position) })
        }
        Callback::RegulationEnabled(position) => Kind::TimeRegulationEnabled(grant(position)),
        Callback::ConstrainedEnabled(position) => Kind::TimeConstrainedEnabled(grant(position)),
        Callback::TimeReport(report) => Kind::TimeReport(v1::TimeReport {
            time: report.time.to_f64(),
            lookahead: time(report.lookahead),
            greatest_available_logical_time: time(report.greatest_available_time),
            least_incoming_timestamp: time(report.least_incoming_time),
        }),
        Callback::RequestRetraction { sender, call } => {
            Kind::RequestRetraction(v1::RequestRetraction {
                sender: text(&sender),
                message_id: call,
            })
        }
        Callback::Joined(answer) => Kind::Joined(joined(*answer)),
        Callback::ModelExtended(model) => Kind::ObjectModelExtended(model.source().clone()),
        Callback::Resigned => Kind::Resigned(v1::Resigned {}),
        Callback::FederateLost(name) => {
            Kind::FederateLost(v1::FederateLost { federate: text(&name) })
        }
        Callback::Failed(refusal) => Kind::FederationFailed(v1::FederationFailed {
            exception: refusal.exception.into(),
            explanation: refusal.explanation,
        }),
        Callback::PointAnnounced { label, user_data } => {
            Kind::AnnounceSynchronizationPoint(v1::AnnounceSynchronizationPoint {
                label: text(&label),
                user_tag: user_data,
            })
        }
        Callback::Synchronized { label, failed } => {
            Kind::FederationSynchronized(v1::FederationSynchronized {
                label: text(&label),
                failed_federates: failed.to_vec(),
            })
        }
        Callback::Owners { object, owners } => {
            let owners = owners
                .into_iter()
                .map(|(attribute, owner)| (attribute.0, text(&owner.unwrap_or_default())));
            let answer =
                v1::InformAttributeOwnership { object: object.0, owners: owners.collect() };
            Kind::InformAttributeOwnership(answer)
        }
        Callback::Divested { object, attributes } => {
            let attributes = fields(attributes);
            Kind::AttributesDivested(v1::ObjectAttributes { object: object.0, attributes })
        }
    }
}

fn joined(joined: Joined) -> v1::Joined {
    let scenario = Arc::unwrap_or_clone(joined.scenario);
    v1::Joined {
        object_model: Some(joined.model.source().clone()),
        first_object: ObjectHandle::new(joined.federate, 0).0,
        parameters: scenario.parameters,
        seed: scenario.seed,
        attachments: scenario.attachments,
        max_message_bytes: joined.max_message_bytes as u64,
    }
}

fn grant(position: Position) -> v1::TimeAdvanceGrant {
    v1::TimeAdvanceGrant {
        time: position.time.to_f64(),
        earliest_send_time: time(position.earliest_send),
        settled: false,
    }
}

fn delivery(delivery: Delivery) -> v1::Delivery {
    v1::Delivery {
        sender: text(&delivery.sender),
        time: time(delivery.time),
        timestamp_order: delivery.order == Order::Timestamp,
        message_id: delivery.retractable_call.unwrap_or(0),
        user_tag: delivery.user_data,
        message: Some(content(delivery.content)),
    }
}

pub(crate) fn content(content: Content) -> Message {
    match content {
        Content::Interaction { class, values: given } => {
            let interaction =
                v1::ReceiveInteraction { interaction_class: class.0, values: values(given) };
            Message::ReceiveInteraction(interaction)
        }
        Content::Reflection { object, values: given } => {
            let reflection =
                v1::ReflectAttributeValues { object: object.handle.0, values: values(given) };
            Message::ReflectAttributeValues(reflection)
        }
        Content::Discovery { object, class } => {
            Message::DiscoverObjectInstance(v1::DiscoverObjectInstance {
                object: object.handle.0,
                object_class: class.0,
                name: text(&object.name),
            })
        }
        Content::Removal(object) => {
            Message::RemoveObjectInstance(v1::RemoveObjectInstance { object: object.handle.0 })
        }
        Content::Advisory { kind, object, attributes } => {
            advisory(kind, object.handle.0, fields(attributes))
        }
        Content::Acquisition(acquisition) => Message::AttributeOwnershipAcquisitionNotification(
            v1::AttributeOwnershipAcquisitionNotification {
                object: acquisition.object.handle.0,
                object_class: acquisition.object.class.0,
                attributes: fields(acquisition.attributes),
                values: values(acquisition.values),
                holding_watches: acquisition.holding_watches.iter().map(|watch| watch.0).collect(),
                returned: acquisition.returned.unwrap_or_default(),
            },
        ),
        Content::Notification(found) => Message::Notification(notification(*found)),
        Content::Overheard(copy) => Message::OverheardNotification(v1::OverheardNotification {
            notification: Some(notification(copy.notification)),
            watcher: text(&copy.watcher),
            predicate: copy.predicate,
        }),
        Content::Piece(piece) => Message::TrajectoryPiece(v1::TrajectoryPiece {
            id: piece.watch.number(),
            object: piece.object.handle.0,
            object_name: text(&piece.object.name),
            object_class: piece.object.class.0,
            piece: Some(piece.piece),
        }),
        Content::WatchStarted(order) => Message::WatchStarted(started(Arc::unwrap_or_clone(order))),
        Content::WatchChanged { watch, parameters } => {
            Message::WatchChanged(v1::WatchChanged { watch: watch.0, parameters })
        }
        Content::WatchCancelled(watch) => {
            Message::WatchCancelled(v1::WatchCancelled { watch: watch.0 })
        }
        Content::WatchInterrupted(news) => Message::WatchInterrupted(v1::WatchInterrupted {
            id: news.watch.number(),
            cause: cause(news.cause).into(),
            explanation: news.explanation,
        }),
    }
}

fn advisory(kind: Advisory, object: u64, attributes: Vec<u32>) -> Message {
    let message = match kind {
        Advisory::ProvideUpdate => {
            let request = v1::ProvideAttributeValueUpdate { object, attributes };
            return Message::ProvideAttributeValueUpdate(request);
        }
        Advisory::InScope => Message::AttributesInScope,
        Advisory::OutOfScope => Message::AttributesOutOfScope,
        Advisory::AssumeOwnership => Message::RequestAttributeOwnershipAssumption,
        Advisory::ReleaseOwnership => Message::RequestAttributeOwnershipRelease,
        Advisory::ConfirmDivestiture => Message::RequestDivestitureConfirmation,
        Advisory::OwnershipUnavailable => Message::AttributeOwnershipUnavailable,
        Advisory::AcquisitionCancelled => Message::ConfirmAttributeOwnershipAcquisitionCancellation,
    };
    message(v1::ObjectAttributes { object, attributes })
}

fn notification(notification: Notification) -> v1::Notification {
    v1::Notification {
        id: notification.watch.number(),
        object: notification.object.handle.0,
        object_name: text(&notification.object.name),
        object_class: notification.object.class.0,
        instant: notification.instant,
        holds: notification.holds,
        values: values(notification.values),
        readings: notification.readings,
    }
}

fn started(order: WatchOrder) -> v1::WatchStarted {
    let trigger = match order.trigger {
        Trigger::Predicate(predicate) => v1::watch_started::Trigger::Predicate(predicate),
        Trigger::Period(period) => v1::watch_started::Trigger::Period(period),
        Trigger::Trajectory { inputs, tolerance } => {
            v1::watch_started::Trigger::Trajectory(v1::TrajectoryOrder { inputs, tolerance })
        }
    };
    v1::WatchStarted {
        watch: order.watch.0,
        object_class: order.class.0,
        object_name: text(&order.object_name.unwrap_or_default()),
        trigger: Some(trigger),
        parameters: order.parameters,
        notify_when_false: order.notify_when_false,
    }
}

fn cause(cause: Cause) -> watch_interrupted::Cause {
    match cause {
        Cause::NoOwner => watch_interrupted::Cause::NoOwner,
        Cause::NotEvaluated => watch_interrupted::Cause::NotEvaluated,
        Cause::OwnerLeft => watch_interrupted::Cause::OwnerLeft,
        Cause::ObjectDeleted => watch_interrupted::Cause::ObjectDeleted,
        Cause::NoSuchObject => watch_interrupted::Cause::NoSuchObject,
    }
}

fn values(values: Vec<Value>) -> Vec<v1::FieldValue> {
    let translate = |Value { field, bytes }| v1::FieldValue { field: field.0, value: bytes };
    values.into_iter().map(translate).collect()
}

fn fields(fields: Vec<FieldHandle>) -> Vec<u32> {
    fields.into_iter().map(|field| field.0).collect()
}

fn time(time: Option<TimeValue>) -> Option<f64> {
    time.map(TimeValue::to_f64)
}

fn text(name: &str) -> String {
    name.to_owned()
}
