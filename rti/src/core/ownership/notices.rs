//! The callbacks that follow from a change of ownership, or of who wants it.

use super::Step;
use super::holding::Notice;
use crate::core::mail::{Body, Message, Way};
use crate::core::{
    Acquisition, Advisory, Content, Effects, FederateHandle, FieldHandle, Identity, Order,
    Transfer, objects, watches,
};
use bytes::Bytes;
use std::sync::Arc;

/// `cause` is the federate whose deed called for the notice.
pub(super) fn give(
    cause: FederateHandle,
    object: &Arc<Identity>,
    notice: Notice,
    attributes: Vec<FieldHandle>,
    transfer: &Transfer,
    effects: &mut Effects,
) {
    let (object, user_data) = (object.clone(), transfer.user_data.clone());
    match notice {
        Notice::Acquired(owner) => {
            effects.push(objects::Change::DropFromScope(owner, object.handle, attributes.clone()));
            let (about, moved) = (object.clone(), attributes.clone());
            effects.push(watches::Step::ReportGaps { cause, object: about, moved, tag: None });
            advise(
                owner,
                cause,
                user_data,
                acquisition(object, attributes, transfer, None),
                effects,
            );
        }
        Notice::Unavailable(claimant) => {
            let kind = Advisory::OwnershipUnavailable;
            advise(
                claimant,
                cause,
                user_data,
                Content::Advisory { kind, object, attributes },
                effects,
            );
        }
        Notice::Wanted { owner, is_offered, by, user_data } => {
            let kind =
                if is_offered { Advisory::ConfirmDivestiture } else { Advisory::ReleaseOwnership };
            advise(owner, by, user_data, Content::Advisory { kind, object, attributes }, effects);
        }
        Notice::Available => {
            effects.push(Step::OfferToAll { cause, object, attributes, user_data })
        }
    }
}

pub(super) fn acquisition(
    object: Arc<Identity>,
    attributes: Vec<FieldHandle>,
    transfer: &Transfer,
    returned: Option<String>,
) -> Content {
    let values = transfer.values.iter().filter(|value| attributes.contains(&value.field));
    let values = values.cloned().collect();
    let holding_watches = transfer.holding_watches.clone();
    Content::Acquisition(
        Acquisition { object, attributes, values, holding_watches, returned }.into(),
    )
}

/// Delivers at once, as the standard does all ownership callbacks.
pub(super) fn advise(
    receiver: FederateHandle,
    sender: FederateHandle,
    user_data: Bytes,
    content: Content,
    effects: &mut Effects,
) {
    let message = Message { user_data, ..Message::new(sender, None, Body::To(receiver, content)) };
    effects.send_by(Way::Direct(receiver, Order::Receive), message);
}
