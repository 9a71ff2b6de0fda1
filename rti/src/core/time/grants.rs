//! Giving a grant: first the messages up to its tag, and then the time.

use super::{Change, Clock, Grant, Request, Tag, Timekeeper};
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

impl Timekeeper {
    /// Starts on the next grant that the time rule and the controls both allow, if there is one.
    pub fn grant_next(&self, state: &State, effects: &mut Effects) {
        let Some(grant) = state.control.next_allowed_grant(state) else { return };
        let (clock, creep) =
            (self.clock(grant.federate), self.creep.after(grant.tag.time, self.kind()));
        if let Some(explanation) = self.endless_loop(state, grant, creep) {
            return effects.fail(Exception::LimitExceeded, explanation);
        }
        // Only these cannot be ahead of a loop, and so hide it.
        let front =
            Some(grant.tag).filter(|&tag| clock.is_coupled() && tag > self.standstill.front());
        if creep != self.creep || front.is_some() {
            effects.push(Change::Progress(creep, front));
        }
        state.control.step_to_grant(state, grant, effects);
        if matches!(grant.request, Request::Flush(_)) && clock.constrained {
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
        let only_creeps = clock.is_coupled() && self.standstill.is_notable();
        if clock.regulation.is_some() && grant.tag.time > clock.tag.time && !only_creeps {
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
}
