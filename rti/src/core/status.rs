//! How a federation stands: who waits for whom, in figures and in words.

use super::time::{Clock, Request};
use super::{FederateHandle, Report, State};
use std::collections::BTreeMap;
use std::time::Duration;
use tidelock_proto::START_LABEL;
use tidelock_proto::v1::{self, AdvanceKind};

const MOST_NAMED: usize = 3;
const MOST_WATCHES_LISTED: usize = 100;
/// A loop whose latest round has taken this long is also explained by who holds that round up.
const SLOW_ROUND: Duration = Duration::from_secs(1);

pub(super) fn report(state: &State) -> Report {
    Report {
        time: least_time(state),
        federates: state.members.names().map(str::to_owned).collect(),
        awaited: state.barrier.awaited().cloned().collect(),
        digest: state.digest.to_string(),
        results: state.results.to_map(),
        failure: state.members.failure().cloned(),
        fatal_loss: state.members.fatal_loss().cloned(),
        losses: state.members.losses().cloned().collect(),
    }
}

/// `slowed` maps each sender that is held back to the receiver that must catch up.
pub(super) fn status(
    state: &State,
    slowed: &BTreeMap<FederateHandle, FederateHandle>,
) -> v1::FederationStatus {
    let describe = |federate| federate_status(state, federate, slowed.get(&federate).copied());
    let mut federates: Vec<_> = state.members.handles().map(describe).collect();
    federates.sort_by(|a, b| a.name.cmp(&b.name));
    let points = point_statuses(state);
    let is_held = state.control.holds_a_grant(state);
    let standstill = if is_held { None } else { standstill(state) };
    let is_turning = |(_, clock): (_, &Clock)| since(state, clock.since) < SLOW_ROUND;

    let mut explanations: Vec<_> = standstill.iter().map(|it| explain_loop(state, it)).collect();
    if let Some(standstill) = &standstill
        && state.time.looping().any(is_turning)
    {
        let time = state.time.show(state.time.standstill().start()).rounded();
        for v1::FederateStatus { name, explanation, .. } in &mut federates {
            if standstill.federates.binary_search(name).is_ok() {
                *explanation = format!("{name} is in a loop at {time}");
            }
        }
    } else {
        let waiting = federates.iter().filter(|federate| !federate.waits_for.is_empty());
        explanations.extend(waiting.map(|federate| federate.explanation.clone()));
    }
    explanations.extend(points.iter().map(|point| explain_point(state, point)));
    if explanations.is_empty() && !is_held {
        let regulating = federates.iter().filter(|federate| federate.lookahead.is_some());
        let computing = regulating.filter(|federate| federate.request.is_none());
        explanations.extend(computing.map(|federate| federate.explanation.clone()));
    }
    let stalled = if is_held { Duration::ZERO } else { since(state, state.control.moved_at()) };
    v1::FederationStatus {
        name: state.name.clone(),
        time: least_time(state),
        pause_at: state.control.pause_at().map(|time| state.time.kind().number(time)),
        paused: state.control.is_paused(state),
        pace: state.control.pace(),
        federates,
        synchronization_points: points,
        explanations,
        stalled_seconds: stalled.as_secs_f64(),
        digest: state.digest.to_string(),
        failure: state.members.failure().map(ToString::to_string).unwrap_or_default(),
        objects: state.objects.count() as u64,
        messages_sent: state.traffic.sent(),
        messages_delivered: state.traffic.delivered(),
        grants: state.time.grants(),
        standstill,
    }
}

/// How far the federation has come: no regulating member will act at an earlier time.
pub(super) fn least_time(state: &State) -> Option<f64> {
    let next = state.time.regulating().map(|clock| clock.next_tag().time).min()?;
    Some(state.time.kind().number(next.min(state.time.front())))
}

fn standstill(state: &State) -> Option<v1::Standstill> {
    let standstill = Some(state.time.standstill()).filter(|it| it.is_notable())?;
    let names = state.time.looping().map(|(federate, _)| state.members.name(federate).to_owned());
    let mut federates: Vec<_> = names.collect();
    federates.sort_unstable();
    let (time, rounds) = (state.time.kind().number(standstill.start()), standstill.rounds());
    (!federates.is_empty()).then_some(v1::Standstill { time, rounds, federates })
}

fn explain_loop(
    state: &State,
    v1::Standstill { rounds, federates, .. }: &v1::Standstill,
) -> String {
    let time = state.time.show(state.time.standstill().start()).rounded();
    let are = if federates.len() == 1 { "is" } else { "are" };
    format!("{} {are} in a loop at {time}, with {rounds} rounds so far", list(federates))
}

fn point_statuses(state: &State) -> Vec<v1::PointStatus> {
    let mut points = Vec::new();
    if !state.barrier.is_open() {
        let awaited = state.barrier.awaited().cloned().collect();
        points.push(v1::PointStatus { label: START_LABEL.to_owned(), awaited });
    }
    for label in state.points.labels() {
        let awaited = state.points.awaited(state, label);
        points.push(v1::PointStatus { label: label.to_owned(), awaited });
    }
    points
}

fn federate_status(
    state: &State,
    federate: FederateHandle,
    slowed_for: Option<FederateHandle>,
) -> v1::FederateStatus {
    let (name, clock) = (state.members.name(federate), state.time.clock(federate));
    let (waits_for, doing) = match slowed_for.map(|receiver| state.members.name(receiver)) {
        Some(receiver) => {
            let why = format!("is slowed until {receiver} takes the messages that wait for it");
            (vec![receiver.to_owned()], why + " (--max-queued-bytes)")
        }
        None => wait(state, federate),
    };
    let (owners_watches, joints) = (state.watches.of(federate), state.joints.statuses(federate));
    let watch_count = owners_watches.clone().count() + joints.clone().count();
    let watches = owners_watches.map(|watch| watch.status(&state.model)).chain(joints.cloned());
    v1::FederateStatus {
        name: name.to_owned(),
        time: clock.kind.number(clock.tag.time),
        lookahead: clock.regulation.map(|regulation| clock.kind.number(regulation.lookahead)),
        constrained: clock.constrained,
        request: request_of(clock),
        seconds_in_state: since(state, clock.since).as_secs_f64(),
        queued_messages: state.inboxes.count(federate) as u64,
        queued_bytes: state.inboxes.bytes(federate) as u64,
        waits_for,
        explanation: format!("{name} {doing}"),
        watch_count: watch_count as u64,
        watches: watches.take(MOST_WATCHES_LISTED).collect(),
    }
}

/// Whom a member waits for, and the rest of a sentence about it.
fn wait(state: &State, federate: FederateHandle) -> (Vec<String>, String) {
    if state.barrier.holds(state, federate) {
        let awaited: Vec<_> = state.barrier.awaited().cloned().collect();
        let sentence = format!("waits at the start for {}", list(&awaited));
        return (awaited, sentence);
    }
    let clock = state.time.clock(federate);
    if clock.request.is_none() {
        let label = state.points.holding(federate);
        let awaited = label.map(|label| state.points.awaited(state, label));
        return (awaited.unwrap_or_default(), activity(state, federate));
    }
    // One that waits itself is held by one that does not, so only those are named.
    let next = clock.next_tag();
    let mut holders: Vec<_> = (state.time.bounds_up_to(next))
        .filter(|&(_, holder)| state.time.clock(holder).request.is_none())
        .map(|(bound, holder)| (bound, state.members.name(holder), holder))
        .collect();
    holders.sort();
    let names: Vec<_> = holders.iter().map(|&(_, name, _)| name.to_owned()).collect();
    let sentence = match (&holders[..], state.control.pause_at()) {
        (&[(_, name, only)], _) => format!("waits for {name}, which {}", activity(state, only)),
        (&[(_, name, first), ..], _) => {
            format!("waits for {}; {name} {}", list(&names), activity(state, first))
        }
        ([], Some(pause)) if next.time > pause => {
            format!("is paused at {}", state.time.show(pause))
        }
        ([], _) => "waits for the wall clock".to_owned(),
    };
    (names, sentence)
}

/// What a member with no request is doing.
fn activity(state: &State, federate: FederateHandle) -> String {
    if let Some(label) = state.points.holding(federate) {
        let awaited = list(&state.points.awaited(state, label));
        return format!("waits at synchronization point {label} for {awaited}");
    }
    let clock = state.time.clock(federate);
    let time = state.time.show(clock.tag.time).rounded();
    match since(state, clock.since).as_secs() {
        0 => format!("is computing at {time}"),
        seconds => format!("has been computing at {time} for {seconds} s"),
    }
}

fn explain_point(state: &State, v1::PointStatus { label, awaited }: &v1::PointStatus) -> String {
    let have = |names: &[String]| if names.len() == 1 { "has" } else { "have" };
    let absent = awaited.iter().filter(|name| state.members.find(name).is_none());
    let absent: Vec<_> = absent.cloned().collect();
    match label.as_str() {
        START_LABEL if absent.is_empty() => {
            format!("{} {} joined but not yet asked to advance", list(awaited), have(awaited))
        }
        START_LABEL => format!("{} {} not joined", list(&absent), have(&absent)),
        _ => {
            format!("{} {} not reached synchronization point {label}", list(awaited), have(awaited))
        }
    }
}

fn since(state: &State, instant: Duration) -> Duration {
    state.now.saturating_sub(instant)
}

fn request_of(clock: &Clock) -> Option<v1::RequestAdvance> {
    let (kind, target) = match clock.request? {
        Request::Advance(target) if target.is_closed() => (AdvanceKind::TimeAdvance, target),
        Request::Advance(target) => (AdvanceKind::TimeAdvanceAvailable, target),
        Request::NextEvent(target) if target.is_closed() => (AdvanceKind::NextEvent, target),
        Request::NextEvent(target) => (AdvanceKind::NextEventAvailable, target),
        Request::Settle(target) => (AdvanceKind::Settle, target),
        Request::Flush(target) => (AdvanceKind::FlushQueue, target),
        Request::Constrain => return None,
    };
    Some(v1::RequestAdvance { kind: kind.into(), time: clock.kind.number(target.time) })
}

/// "a", "a and b", "a, b, c and 5 more".
fn list(names: &[String]) -> String {
    match names {
        [] => "nobody".to_owned(),
        [only] => only.clone(),
        [most @ .., last] if names.len() <= MOST_NAMED => format!("{} and {last}", most.join(", ")),
        _ => format!("{} and {} more", names[..MOST_NAMED].join(", "), names.len() - MOST_NAMED),
    }
}
