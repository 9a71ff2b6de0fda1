//! Moving through logical time, with the stops that watches on the federate's objects need.

use super::clock::Request;
use super::{Client, Progress};
use crate::{Advance, Event, Result};
use std::task::Poll::{Pending, Ready};
use tidelock_proto::v1::{self, call::Service};

/// A way to ask for a time, and the time.
type Leg = (Advance, f64);

/// One advance, which can take several requests.
#[derive(Debug)]
pub(super) struct Journey {
    /// What the federate asked for.
    goal: Leg,
    /// The goal's time, until an event cuts the journey short.
    target: f64,
    /// The latest request.
    leg: Leg,
    /// How many events had come before it began.
    arrivals: u64,
}

/// Moves to the next event, or to `until`. The caller keeps `has_asked`, which starts as false.
pub fn next_event(
    client: &mut Client,
    until: f64,
    has_asked: &mut bool,
) -> Progress<Option<Event>> {
    let clock = &client.member.clock;
    if !clock.withholds_events()
        && let Some(event) = client.events.pop()
    {
        return Ok(Ready(Some(event)));
    }
    *has_asked |= clock.pending() == Some(Request::Advance);
    if is_busy(client) {
        return Ok(Pending);
    }
    if *has_asked && clock.time() >= until {
        return Ok(Ready(None));
    }
    request_towards(client, (Advance::NextEventAvailable, until))?;
    *has_asked = true;
    Ok(Pending)
}

/// Moves to a time and gives what came on the way. An unfinished journey there is taken up.
pub fn advance(client: &mut Client, how: Advance, time: f64) -> Progress<Vec<Event>> {
    if is_busy(client) {
        return Ok(Pending);
    }
    let (goal, now) = ((how, time), client.member.clock.time());
    let (target, arrivals) = match client.journey.take().filter(|journey| journey.goal == goal) {
        None => (time, client.events.arrivals()),
        Some(Journey { target, leg, arrivals, .. }) => {
            let has_news = how.stops_at_events() && client.events.arrivals() > arrivals;
            let has_arrived = leg == (how, target) && (!how.stops_at_events() || now >= target);
            if has_news && leg.0 != how {
                // NER also closes the time that it stops at.
                (now, arrivals)
            } else if has_news || has_arrived {
                return Ok(Ready(client.events.take_all()));
            } else {
                (target, arrivals)
            }
        }
    };
    let leg = request_towards(client, (how, target))?;
    client.journey = Some(Journey { goal, target, leg, arrivals });
    Ok(Pending)
}

/// Makes one request, unless one is pending, and gives what came before the grant. The caller
/// keeps `has_asked`, which starts as false.
pub fn advance_once(client: &mut Client, goal: Leg, has_asked: &mut bool) -> Progress<Vec<Event>> {
    *has_asked |= client.member.clock.pending() == Some(Request::Advance);
    if is_busy(client) {
        return Ok(Pending);
    }
    if *has_asked {
        return Ok(Ready(client.events.take_all()));
    }
    request_towards(client, goal)?;
    *has_asked = true;
    Ok(Pending)
}

/// Gives an event without asking for a time.
pub fn receive(client: &mut Client) -> Progress<Event> {
    client.serve_watches()?;
    Ok(client.events.pop().map_or(Pending, Ready))
}

/// Whether the next request must wait. An answer can change its lookahead, or what it owns.
fn is_busy(client: &Client) -> bool {
    client.member.clock.is_waiting() || client.is_asking()
}

/// Requests a time, or an earlier one with a watch to evaluate. Returns the request that it made.
fn request_towards(client: &mut Client, (how, time): Leg) -> Result<Leg> {
    let Client { member, duties, .. } = client;
    member.clock.check_target(&member.name, time)?;
    let (timed, untimed) = if how == Advance::FlushQueue {
        duties.release_deletions(member)?;
        (None, None)
    } else {
        duties.serve_due(member)?;
        duties.stops(&member.clock)
    };
    let timed = timed.filter(|&stop| stop < time || (stop == time && how != how.available()));
    let (how, time) = timed.map_or((how, time), |stop| (how.available(), stop));
    // Of the same kind, so that timed orders come just when they would have without it.
    let untimed = untimed.filter(|&stop| stop < time);
    duties.set_untimed_stop(untimed.is_some() && how.available() == Advance::TimeAvailable);
    let time = untimed.unwrap_or(time);
    let request = v1::RequestAdvance { kind: how.kind().into(), time };
    let number = member.queue(Service::RequestAdvance(request))?;
    member.clock.requested(number, Request::Advance);
    member.clock.start();
    client.journey = None;
    Ok((how, time))
}
