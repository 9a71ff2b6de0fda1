//! What an owner sends for the watches on its objects: each at its instant, or as soon after as
//! the federate may. After the final time there is only receive order.

use super::member::Member;
use crate::Result;
use crate::envelope::When;
use crate::owner::Finding;
use tidelock_proto::v1::{self, call::Service};

pub fn send(member: &mut Member, finding: Finding) -> Result<()> {
    let earliest = member.clock.earliest_send();
    let at = |instant: f64| earliest.map(|time| time.max(instant));
    let call = match finding {
        Finding::Fired(notify) => {
            Service::Notify(v1::Notify { time: at(notify.instant), ..notify })
        }
        Finding::Drawn(call) => {
            let time = at(call.piece.as_ref().map_or(0.0, |piece| piece.start));
            Service::SendPiece(v1::SendPiece { time, ..call })
        }
        Finding::Declined(watch, explanation) => {
            Service::DeclineWatch(v1::DeclineWatch { watch, explanation, time: earliest })
        }
        Finding::Updated(object, instant, values) => {
            // A model that runs ahead of its grant keeps its lookahead.
            let when = match instant > member.clock.time() {
                true => When::At(instant + member.clock.lookahead().unwrap_or(0.0)),
                false => When::Earliest,
            };
            let (time, object) = (member.stamp(when, object.name())?, object.handle());
            let update = v1::UpdateAttributeValues { object, values, time, ..Default::default() };
            Service::UpdateAttributeValues(update)
        }
        Finding::Deleted(deletion) => {
            // Stopping one lookahead before a time can overshoot it by a rounding error.
            let time = deletion.time.map(|wanted| at(wanted).unwrap_or(wanted));
            Service::DeleteObjectInstance(v1::DeleteObjectInstance { time, ..deletion })
        }
        Finding::Failed(error) => return Err(error),
    };
    member.queue(call).map(drop)
}
