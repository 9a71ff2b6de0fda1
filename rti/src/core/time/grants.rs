//! Giving a grant: first the messages up to its tag, and then the time.

use super::{Change, Clock, Grant, Request, Tag, Time, TimeKind, Timekeeper};
use crate::core::mail::{self, Drain, RetractionChange, Tally};
use crate::core::{Effect, Effects, State, control};
use tidelock_proto::v1::Exception;

#[derive(Debug)]
pub(in crate::core) enum Step {
    /// Delivers what a grant reaches.
    Deliver(Grant),
    /// Moves the clock. The tally is from before the deliveries.
    Conclude(Grant, Tally),
}

/// The latest time granted, and how often in a row that has moved by just one float. An answer to
/// a closed time is one float later, so an endless loop of those creeps and uses no microsteps.
#[derive(Clone, Copy, Debug)]
pub(in crate::core) struct Creep {
    latest: Time,
    floats: u32,
}

impl Creep {
    pub(super) const NONE: Self = Self { latest: Time::ZERO, floats: 0 };

    fn after(self, time: Time, kind: TimeKind) -> Self {
        if time <= self.latest {
            self
        } else if kind == TimeKind::Float && time.distance(self.latest) == 1 {
            Self { latest: time, floats: self.floats.saturating_add(1) }
        } else {
            Self { latest: time, floats: 0 }
        }
    }
}

impl Timekeeper {
    /// Starts on the next grant that the time rule and the controls both allow, if there is one.
    pub fn grant_next(&self, state: &State, effects: &mut Effects) {
        let Some(grant) = state.control.next_allowed_grant(state) else { return };
        let time = grant.tag.time;
        let creep = self.creep.after(time, self.kind());
        let rounds = grant.tag.round().max(grant.tag.phase());
        if rounds.max(creep.floats.into()) > state.limits.microsteps.into() {
            return effects.fail(Exception::LimitExceeded, self.endless_loop(state, time, creep));
        }
        if creep.latest != self.creep.latest {
            effects.push(Change::Creep(creep));
        }
        state.control.step_to_grant(state, grant, effects);
        if matches!(grant.request, Request::Flush(_)) && self.clock(grant.federate).constrained {
            // Only this federate's own bound held these back, and the grant lifts it.
            effects.push(mail::Step::RouteUpTo(grant.tag));
        }
        effects.push(Step::Deliver(grant));
    }

    pub fn react(&self, state: &State, step: Step, effects: &mut Effects) {
        match step {
            Step::Deliver(grant) if self.clock(grant.federate).has_queued_by(grant.tag) => {
                effects.push(self.drain(grant, Some(grant.tag)));
                effects.push(Step::Conclude(grant, Tally::of(state)));
            }
            Step::Deliver(grant) => self.conclude(state, grant, effects),
            Step::Conclude(grant, before) => {
                // The RTI's own work in a queue is no event for its federate, whose request goes on.
                let is_early = matches!(
                    grant.request,
                    Request::NextEvent(end) | Request::Settle(end) if grant.tag < end
                );
                if !(is_early && Tally::of(state).is_only_silent_since(before)) {
                    self.conclude(state, grant, effects);
                }
            }
        }
    }

    fn conclude(&self, state: &State, grant: Grant, effects: &mut Effects) {
        let clock = self.clock(grant.federate);
        if clock.regulation.is_some() && grant.tag.time > clock.tag.time {
            effects.push(control::Change::TimeMoved);
        }
        if matches!(grant.request, Request::Flush(_)) {
            effects.push(self.drain(grant, None));
        }
        effects.push(Change::Grant(grant));
        if state.retractions.has_any(grant.federate) {
            let earliest = Clock { tag: grant.tag, request: None, ..*clock }.earliest_send();
            effects.push(RetractionChange::Expire(grant.federate, earliest));
        }
    }

    fn drain(&self, grant: Grant, up_to: Option<Tag>) -> Effect {
        Effect::Drain(Drain::new(grant.federate, self.clock(grant.federate), up_to))
    }

    fn endless_loop(&self, state: &State, time: Time, creep: Creep) -> String {
        let limit = state.limits.microsteps;
        let half = limit / 2;
        let is_in_loop = |tag: Tag| {
            let spins = tag.time == time && tag.round().max(tag.phase()) >= half.into();
            let creeps = creep.floats > limit && time.distance(tag.time) <= half.into();
            spins || creeps
        };
        let looping = self.clocks().filter(|(_, clock)| is_in_loop(clock.tag));
        let mut names: Vec<_> = looping.map(|(federate, _)| state.members.name(federate)).collect();
        names.sort_unstable();
        format!(
            "time stands still at {}: {} went through {limit} rounds there; give one of them a \
             delay or a lookahead, or raise --max-microsteps",
            self.show(time),
            names.join(" and "),
        )
    }
}
