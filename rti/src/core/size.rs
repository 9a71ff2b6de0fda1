//! About how much memory a callback keeps alive while it waits, for the limits to count.

use super::{Callback, Content, Notification, Trigger, Value};
use prost::Message;

impl Callback {
    /// Its size in bytes, without an object model or a scenario, which all members share.
    pub fn size(&self) -> usize {
        let held = match self {
            Self::Delivery(delivery) => delivery.user_data.len() + delivery.content.size(),
            Self::Failed(refusal) => refusal.explanation.len(),
            Self::PointAnnounced { label, user_data } => label.len() + user_data.len(),
            Self::Synchronized { label, failed } => {
                label.len() + failed.iter().map(String::len).sum::<usize>()
            }
            Self::Owners { owners, .. } => size_of_val(&owners[..]),
            Self::Divested { attributes, .. } => size_of_val(&attributes[..]),
            Self::Joined(joined) => size_of_val(&**joined),
            Self::Granted(_)
            | Self::Settled(_)
            | Self::RegulationEnabled(_)
            | Self::ConstrainedEnabled(_)
            | Self::TimeReport(_)
            | Self::RequestRetraction { .. }
            | Self::ModelExtended(_)
            | Self::Resigned
            | Self::FederateLost(_) => 0,
        };
        size_of::<Self>() + held
    }
}

impl Content {
    /// The bytes that it holds outside itself.
    pub(super) fn size(&self) -> usize {
        match self {
            Self::Interaction { values, .. } | Self::Reflection { values, .. } => of_values(values),
            Self::Discovery { object, .. } | Self::Removal(object) => object.name.len(),
            Self::Advisory { attributes, .. } => size_of_val(&attributes[..]),
            Self::Acquisition(acquisition) => {
                size_of_val(&acquisition.attributes[..])
                    + size_of_val(&acquisition.holding_watches[..])
                    + of_values(&acquisition.values)
            }
            Self::Notification(notification) => of_notification(notification),
            Self::Overheard(copy) => of_notification(&copy.notification) + copy.predicate.len(),
            Self::Piece(piece) => size_of_val(&**piece) + piece.piece.encoded_len(),
            Self::WatchStarted(order) => {
                let trigger = match &order.trigger {
                    Trigger::Predicate(predicate) => predicate.encoded_len(),
                    Trigger::Period(_) => 0,
                    Trigger::Trajectory { inputs, .. } => {
                        inputs.iter().map(Message::encoded_len).sum()
                    }
                };
                trigger + size_of_val(&order.parameters[..])
            }
            Self::WatchChanged { parameters, .. } => size_of_val(&parameters[..]),
            Self::WatchCancelled(_) => 0,
            Self::WatchInterrupted(interruption) => interruption.explanation.len(),
        }
    }
}

pub(super) fn of_values(values: &[Value]) -> usize {
    // A constant, so that a recording meets a limit at the same place whatever the layout.
    const VALUE: usize = 40;
    values.iter().map(|value| VALUE + value.bytes.len()).sum()
}

fn of_notification(notification: &Notification) -> usize {
    let readings = notification.readings.keys().map(|name| size_of::<(String, f64)>() + name.len());
    size_of::<Notification>() + of_values(&notification.values) + readings.sum::<usize>()
}
