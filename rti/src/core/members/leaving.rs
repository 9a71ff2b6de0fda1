//! The three ways out of a federation: resigning, being lost, and its failure.

use super::{Change, Members, Step};
use crate::core::{
    Callback, Caller, Effect, Effects, FederateHandle, LossPolicy, Outcome, Refusal, ResignAction,
    State, objects, ownership, points, regions,
};
use tidelock_proto::v1::Exception;

impl Members {
    pub fn check_resignation(
        &self,
        caller: Caller<'_>,
        action: ResignAction,
        effects: &mut Effects,
    ) -> Outcome {
        let Caller { handle, state } = caller;
        state.ownership.check_resignation(caller, action)?;
        let time = state.time.clock(handle).position().time.to_f64();
        tracing::info!(federation = state.name, federate = self.name(handle), time, "resigned");
        leave(caller, action, Callback::Resigned, effects);
        Ok(())
    }

    pub fn hang_up(&self, state: &State, federate: FederateHandle, effects: &mut Effects) {
        let name = self.name(federate);
        let time = state.time.clock(federate).position().time;
        let explanation =
            format!("{name} was lost at time {time}: its link ended before it resigned");
        let cause = Refusal { exception: Exception::FederateLost, explanation };
        self.lose(state.caller(federate), cause, effects);
    }

    pub fn overflow(&self, state: &State, federate: FederateHandle, effects: &mut Effects) {
        let explanation = format!(
            "more than {} bytes wait for {}, and slowing the senders would stop the run; send \
             less between advances, or raise --max-queued-bytes",
            state.limits.queued_bytes,
            self.name(federate),
        );
        let cause = Refusal { exception: Exception::LimitExceeded, explanation };
        self.lose(state.caller(federate), cause, effects);
    }

    /// Fails the federation, unless it has failed for another reason already.
    pub fn fail_once(&self, failure: Refusal, effects: &mut Effects) {
        if self.failure.is_none() {
            effects.push(Effect::Fail(failure));
        }
    }

    /// Removes a member that did not resign. One that has left already is no loss.
    fn lose(&self, lost: Caller<'_>, cause: Refusal, effects: &mut Effects) {
        let Some(member) = self.get(lost.handle) else { return };
        let (name, clock) = (&*member.name, lost.state.time.clock(lost.handle));
        let is_observer = clock.regulation.is_none() && !member.is_on_roster;
        if !is_observer && self.on_loss == LossPolicy::Fail {
            if cause.exception == Exception::FederateLost {
                effects.push(Change::NoteFatalLoss(name.to_owned()));
            }
            return effects.push(Effect::Fail(cause));
        }
        let time = clock.position().time.to_f64();
        tracing::warn!(federation = lost.state.name, federate = name, time, "{cause}");
        if member.is_on_roster {
            effects.push(Change::NoteLoss(name.to_owned()));
        }
        leave(lost, member.automatic_resign_action, Callback::Failed(cause), effects);
        // Observers come and go at will, and a run must not be able to tell.
        if !is_observer {
            effects.push(Step::AnnounceLoss(member.name.clone()));
        }
    }
}

fn leave(leaver: Caller<'_>, action: ResignAction, farewell: Callback, effects: &mut Effects) {
    let Caller { handle, state } = leaver;
    // Its last messages go first, while its bound still holds the others back.
    state.watches.cancel_all(leaver, effects);
    state.declarations.withdraw_all(leaver, effects);
    effects.push(ownership::Step::Leave(handle, action));
    effects.push(objects::Change::Leave(handle));
    effects.push(regions::Step::Leave(handle));
    state.barrier.reach(leaver, effects);
    effects.tell(handle, farewell);
    effects.push(Effect::Dismiss(handle));
    effects.push(points::Change::Leave(handle));
}
