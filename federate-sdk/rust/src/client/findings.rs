//! What an owner sends for the watches on its objects: each at its instant, or as soon after as
//! the federate may. After the final time there is only receive order.

use super::member::Member;
use crate::{Piece, Result};
use tidelock_proto::v1::{self, call::Service};

pub fn notify(member: &mut Member, notify: v1::Notify) -> Result<()> {
    let time = member.clock.earliest_send().map(|time| time.max(notify.instant));
    member.queue(Service::Notify(v1::Notify { time, ..notify })).map(drop)
}

pub fn send_piece(member: &mut Member, watch: u64, object: u64, piece: Piece) -> Result<()> {
    let time = member.clock.earliest_send().map(|time| time.max(piece.start));
    let call = v1::SendPiece { watch, object, piece: Some(piece), time };
    member.queue(Service::SendPiece(call)).map(drop)
}

pub fn decline(member: &mut Member, watch: u64, explanation: String) -> Result<()> {
    let time = member.clock.earliest_send();
    member.queue(Service::DeclineWatch(v1::DeclineWatch { watch, explanation, time })).map(drop)
}

pub fn delete(member: &mut Member, deletion: v1::DeleteObjectInstance) -> Result<()> {
    // Stopping one lookahead before a time can overshoot it by a rounding error.
    let earliest = member.clock.earliest_send();
    let time = deletion.time.map(|wanted| earliest.map_or(wanted, |time| time.max(wanted)));
    let call = v1::DeleteObjectInstance { time, ..deletion };
    member.queue(Service::DeleteObjectInstance(call)).map(drop)
}
