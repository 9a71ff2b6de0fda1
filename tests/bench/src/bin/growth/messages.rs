//! Many queued messages, which are delivered or retracted.

use tidelock_bench::Callback::*;
use tidelock_bench::{Driver, Member, Result, calls, model};
use tidelock_proto::v1::{self, AdvanceKind, call::Service};

fn join_sender_and_receiver(rti: &mut Driver) -> Result<[Member; 2]> {
    let (sender, receiver) = (rti.join_timed("sender")?, rti.join_timed("receiver")?);
    rti.call(sender, calls::publish(rti.handles.ping));
    rti.call(receiver, calls::subscribe(rti.handles.ping));
    Ok([sender, receiver])
}

/// Sends retractable interactions for time 5, and then retracts every other one.
fn send_and_retract_half(rti: &mut Driver, sender: Member, count: usize) {
    let ping = calls::interaction(rti.handles.ping, Some(5.0));
    let ping = Service::SendInteraction(v1::SendInteraction { retractable: true, ..ping });
    let sent: Vec<_> = (0..count).map(|_| rti.call(sender, ping.clone())).collect();
    for message_id in sent.into_iter().step_by(2) {
        rti.call(sender, Service::Retract(v1::Retract { message_id }));
    }
}

/// Each has a time of its own, and takes a grant.
pub fn events(size: usize) -> Result {
    let mut rti = Driver::new()?;
    let [sender, receiver] = join_sender_and_receiver(&mut rti)?;
    for time in 1..=size {
        let ping = calls::interaction(rti.handles.ping, Some(time as f64));
        rti.call(sender, Service::SendInteraction(ping));
    }
    rti.call(sender, calls::resign());
    for _ in 0..size {
        rti.call(receiver, calls::advance(AdvanceKind::NextEvent, f64::INFINITY));
    }
    rti.expect(&[(Interaction, size), (Resignation, 1)])
}

/// One receiver has had them already. For the other, as many more wait in receive order.
pub fn retractions(size: usize) -> Result {
    let mut rti = Driver::new()?;
    let [sender, receiver] = join_sender_and_receiver(&mut rti)?;
    let ping = rti.handles.ping;
    for _ in 0..size {
        rti.call(sender, Service::SendInteraction(calls::interaction(ping, None)));
    }
    let unconstrained = rti.join("unconstrained")?;
    rti.call(unconstrained, calls::subscribe(ping));
    send_and_retract_half(&mut rti, sender, size);
    rti.expect(&[(Interaction, size), (Retraction, size / 2)])?;
    rti.advance(&[sender, receiver], 5.0);
    rti.expect(&[(Interaction, size + size / 2)])
}

/// The start barrier holds them.
pub fn retractions_before_the_start(size: usize) -> Result {
    let mut rti = Driver::with(model(), vec!["sender".into(), "receiver".into()])?;
    let [sender, receiver] = join_sender_and_receiver(&mut rti)?;
    send_and_retract_half(&mut rti, sender, size);
    rti.advance(&[sender, receiver], 5.0);
    rti.expect(&[(Interaction, size / 2)])
}

/// There are as many members, which do not subscribe.
pub fn retractions_with_members(size: usize) -> Result {
    let mut rti = Driver::new()?;
    let [sender, receiver] = join_sender_and_receiver(&mut rti)?;
    crate::members::join_all(&mut rti, size, Driver::join)?;
    send_and_retract_half(&mut rti, sender, size);
    rti.advance(&[sender, receiver], 5.0);
    rti.expect(&[(Interaction, size / 2)])
}
