//! Resigning.

use super::objects::Owned;
use super::{Client, Question};
use crate::{Error, ResignAction, Result};
use tidelock_proto::DELETE_PRIVILEGE;
use tidelock_proto::v1::{self, call::Service};

/// Asks to resign. `earlier_refusal` is given back once the federate has left.
pub fn resign(
    client: &mut Client,
    action: ResignAction,
    earlier_refusal: Option<Error>,
) -> Result<()> {
    let Client { member, objects, duties, .. } = client;
    // The RTI may refuse, so nothing is forgotten. Where it will, nothing is evaluated early either.
    if objects.all_owned().all(|owned| gives_up(action, owned)) {
        duties
            .evaluate_ahead(member, objects.all_owned().map(|it| it.object().handle()).collect())?;
    } else {
        // Another federate may have deleted what is in the way, and then there is no later chance.
        duties.release_deletions(member)?;
    }
    let call = v1::ResignFederationExecution { action: action.into() };
    client.ask(Service::ResignFederationExecution(call), Question::Resignation { earlier_refusal })
}

fn gives_up(action: ResignAction, owned: &Owned) -> bool {
    match action {
        ResignAction::NoAction | ResignAction::CancelPendingOwnershipAcquisitions => false,
        ResignAction::DeleteObjects => owned.has(DELETE_PRIVILEGE),
        _ => true,
    }
}
