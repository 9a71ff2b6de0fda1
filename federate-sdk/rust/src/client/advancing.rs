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
    if let Some(event) = take_event(client) {
        return Ok(Ready(Some(event)));
    }
    let clock = &client.member.clock;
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

/// Moves to the next event, or to `until` once that has settled.
pub fn next_event_settling(client: &mut Client, until: f64) -> Progress<Option<Event>> {
    match take_event(client) {
        Some(event) => Ok(Ready(Some(event))),
        None => Ok(settle(client, until)?.map(|()| None)),
    }
}

/// The time that a federate lets settle before it resigns, if there is one. One that holds nobody
/// back has none, and stays for whatever the others send.
pub fn last_instant(client: &Client) -> Option<f64> {
    let member = &client.member;
    let end = if member.clock.is_regulating() { client.run.usable_end(member) } else { None };
    end.map(|end| end.max(member.clock.time()))
}

/// Moves to a time and gives what came on the way. An unfinished journey there is taken up.
pub fn advance(client: &mut Client, how: Advance, time: f64) -> Progress<Vec<Event>> {
    if is_busy(client) {
        return Ok(Pending);
    }
    if how == Advance::Settle {
        // Events that already wait come first, since answers to them belong to their time.
        if !client.events.is_empty() {
            return Ok(Ready(client.events.take_all()));
        }
        return Ok(settle(client, time)?.map(|()| Vec::new()));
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

fn take_event(client: &mut Client) -> Option<Event> {
    if client.member.clock.withholds_events() { None } else { client.events.pop() }
}

/// Goes on towards a settled time, for a federate that has no event to take.
fn settle(client: &mut Client, time: f64) -> Progress<()> {
    if is_busy(client) {
        return Ok(Pending);
    }
    let clock = &mut client.member.clock;
    if clock.is_settled() && clock.time() == time {
        clock.unsettle();
        return Ok(Ready(()));
    }
    request_towards(client, (Advance::Settle, time))?;
    Ok(Pending)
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
    let (how, time) = match untimed {
        // A viewer must not make an instant settle.
        Some(stop) if how == Advance::Settle => (how.available(), stop),
        Some(stop) => (how, stop),
        None => (how, time),
    };
    let request = v1::RequestAdvance { kind: how.kind().into(), time };
    let number = member.queue(Service::RequestAdvance(request))?;
    member.clock.requested(number, Request::Advance);
    member.clock.start();
    client.journey = None;
    Ok((how, time))
}
