//! Hands each input and each effect to the service group that it is for.

use super::playback::{self, Tap};
use super::{
    Broken, Call, Callback, Definition, Effect, Effects, Effort, FederateHandle, Input, Join,
    Outcome, Output, Playback, Refusal, Report, Rules, Sound, State, mail, refuse, status,
};
use crate::Limits;
use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;
use tidelock_proto::v1::{self, Exception};

/// One federation. A driver gives it an input, lets it [`work`](Self::work) until it is done, and
/// carries off its [`outputs`](Self::outputs).
#[derive(Debug)]
pub struct Federation {
    state: State,
    effects: Effects,
    outputs: Vec<Output>,
    progress: Progress,
    /// The wall clock for the next input.
    clock: Duration,
    tap: Option<Tap>,
}

/// Whether a federation has done all that follows from its inputs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Progress {
    Done,
    Unfinished,
}

impl Federation {
    /// `now` is the wall clock, counted from any fixed instant.
    pub fn new(
        definition: Definition,
        limits: Arc<Limits>,
        rules: Rules,
        now: Duration,
    ) -> Result<Self, Refusal> {
        Ok(Self {
            state: State::new(definition, limits, rules, now)?,
            effects: Effects::new(),
            outputs: Vec::new(),
            progress: Progress::Done,
            clock: now,
            tap: None,
        })
    }

    /// Gives it the wall clock, for pacing and status. Unfinished work keeps the time it began at.
    pub fn set_clock(&mut self, now: Duration) {
        self.clock = self.clock.max(now);
        if self.progress == Progress::Done {
            self.state.now = self.clock;
        }
    }

    /// Checks a federate's wish to join, and makes it a member.
    pub fn join(&mut self, join: Join) -> Result<FederateHandle, Refusal> {
        self.take(|state, effects| state.members.check_join(state, join, effects))
    }

    /// Checks an input. Its effects wait for [`work`](Self::work), and a refused one has none.
    pub fn apply(&mut self, input: Input) -> Outcome {
        if self.state.rules.shares_before_checking()
            && let Input::Call { federate, call: Call::Ownership(call), .. } = &input
        {
            self.finish();
            let state = &self.state;
            state.ownership.share_unchecked(state.caller(*federate), call, &mut self.effects);
            while self.carry_out_next() {}
        }
        self.take(|state, effects| check(state, input, effects))
    }

    fn take<T>(
        &mut self,
        check: impl FnOnce(&State, &mut Effects) -> Result<T, Refusal>,
    ) -> Result<T, Refusal> {
        self.finish();
        let outcome = check(&self.state, &mut self.effects);
        match outcome {
            Ok(_) => self.progress = Progress::Unfinished,
            Err(_) => self.effects.clear(),
        }
        outcome
    }

    /// Carries out effects, and gives every grant that can be given.
    pub fn work(&mut self, effort: Effort) -> Progress {
        self.effects.allow(effort);
        self.progress = Progress::Unfinished;
        while self.effects.may_go_on() {
            if self.carry_out_next() {
                continue;
            }
            self.look_for_work();
            if self.effects.is_empty() {
                self.effects.shrink();
                self.progress = Progress::Done;
                self.state.now = self.clock;
                break;
            }
        }
        self.progress
    }

    /// Copies of what its members have sent since this was last asked. The first call starts the
    /// copying.
    pub fn tap(&mut self) -> Vec<Playback> {
        self.tap.get_or_insert_default().take()
    }

    /// Lists an effect that no check would.
    #[cfg(test)]
    pub(super) fn force(&mut self, effect: impl Into<Effect>) {
        self.effects.push(effect);
    }

    fn finish(&mut self) {
        if self.progress == Progress::Unfinished {
            self.work(Effort::All);
        }
    }

    /// Returns false if no effect is listed.
    fn carry_out_next(&mut self) -> bool {
        let Some(effect) = self.effects.next() else { return false };
        if let Some(tap) = &mut self.tap {
            tap.note(&effect, &self.state);
        }
        if let Err(broken) = self.carry_out(effect) {
            self.fail_for(broken);
        }
        true
    }

    /// Takes out what it has to say so far.
    pub fn outputs(&mut self) -> impl Iterator<Item = Output> {
        self.outputs.drain(..)
    }

    /// Lists what has become due, most urgent first: a message's turn, a grant, an overflow.
    fn look_for_work(&mut self) {
        let (state, effects) = (&mut self.state, &mut self.effects);
        if state.barrier.is_open() {
            mail::route_next(state, None, effects);
            if effects.is_empty() {
                state.time.grant_next(state, effects);
            }
        }
        if effects.is_empty() {
            let crowded = state.inboxes.take_crowded();
            if let Some(&member) = crowded.iter().find(|&&id| state.inboxes.overflows(id)) {
                state.members.overflow(state, member, effects);
            }
            self.outputs.extend(crowded.into_iter().map(Output::Crowded));
        }
    }

    fn carry_out(&mut self, effect: Effect) -> Sound {
        let (state, effects) = (&mut self.state, &mut self.effects);
        match effect {
            Effect::Tell(federate, callback) => self.tell(federate, *callback),
            Effect::Deliver(receiver, message, order, content) => {
                state.retractions.note_delivery(&message, receiver);
                let delivery = message.delivery(order, content, state.time.kind());
                state.traffic.count_delivery();
                if state.time.clock(receiver).regulation.is_some() {
                    let name = || state.members.name(receiver);
                    state.digest.add(receiver, name, &delivery, &state.model, state.rules);
                    state.time.note_delivery(message.sender, receiver, &delivery.content);
                }
                self.tell(receiver, Callback::Delivery(delivery));
            }
            Effect::Drain(drain) => {
                if let Some(message) = state.inboxes.take_next(drain, effects)? {
                    mail::go_on_with(state, drain, &message, effects);
                }
            }
            Effect::Send(mut message, way) => {
                state.traffic.number(Arc::make_mut(&mut message), &state.members);
                state.retractions.record(&message);
                mail::send(state, message, way, effects);
            }
            Effect::Admit(federate) => {
                state.time.admit(federate, state.now);
                state.inboxes.admit(federate);
            }
            Effect::Dismiss(federate) => {
                state.members.dismiss(federate);
                state.time.dismiss(federate)?;
                state.inboxes.dismiss(federate);
                state.retractions.dismiss(federate);
                state.digest.close(federate);
                self.outputs.push(Output::Left(federate));
            }
            Effect::Fail(refusal) => self.fail(refusal),

            Effect::Barrier(change) => state.barrier.apply(change, effects),
            Effect::Control(change) => state.control.apply(change, state.now),
            Effect::Declarations(change) => state.declarations.apply(change, &state.model),
            Effect::Inboxes(change) => state.inboxes.apply(change, effects)?,
            Effect::Joints(change) => state.joints.apply(change, effects)?,
            Effect::Members(change) => state.members.apply(change),
            Effect::Model(change) => state.model.apply(change),
            Effect::Objects(change) => state.objects.apply(change, effects)?,
            Effect::Ownership(change) => state.ownership.apply(change, &state.model, effects)?,
            Effect::Points(change) => state.points.apply(change, effects)?,
            Effect::Regions(change) => state.regions.apply(change)?,
            Effect::Results(change) => state.results.apply(change),
            Effect::Retractions(change) => state.retractions.apply(change),
            Effect::Sequencer(change) => state.sequencer.apply(change, effects),
            Effect::Time(change) => state.time.apply(change, state.now, effects)?,
            Effect::Watches(change) => state.watches.apply(change, effects)?,

            Effect::JointStep(step) => state.joints.react(state, step, effects),
            Effect::MailStep(step) => mail::react(state, step, effects),
            Effect::MemberStep(step) => state.members.react(state, step, effects),
            Effect::ObjectStep(step) => state.objects.react(state, step, effects),
            Effect::OwnershipStep(step) => state.ownership.react(state, step, effects),
            Effect::PointStep(step) => state.points.react(state, step, effects),
            Effect::RegionStep(step) => state.regions.react(state, step, effects),
            Effect::TimeStep(step) => state.time.react(state, step, effects),
            Effect::WatchStep(step) => state.watches.react(state, step, effects),
        }
        Ok(())
    }

    fn tell(&mut self, federate: FederateHandle, callback: Callback) {
        // Messages for a federate can outlast it.
        if self.has_member(federate) {
            self.outputs.push(Output::Callback(federate, callback));
        }
    }

    fn fail(&mut self, refusal: Refusal) {
        let (federation, time) = (self.name(), self.time());
        tracing::error!(federation, time, "failed: {refusal}");
        for member in self.state.members.fail(refusal.clone()) {
            self.outputs.push(Output::Callback(member, Callback::Failed(refusal.clone())));
            self.outputs.push(Output::Left(member));
        }
        self.state.clear();
        self.effects.clear();
    }

    fn fail_for(&mut self, Broken(promise): Broken) {
        let explanation = format!(
            "{} met a fault in the RTI, where {promise}; please report this, with the recording",
            self.name()
        );
        self.fail(Refusal { exception: Exception::RtiInternalError, explanation });
    }

    /// How many effects' worth of work it has done. The count wraps round.
    pub fn effort_spent(&self) -> usize {
        self.effects.spent()
    }

    pub fn name(&self) -> &str {
        &self.state.name
    }

    pub fn rules(&self) -> Rules {
        self.state.rules
    }

    pub fn has_member(&self, federate: FederateHandle) -> bool {
        self.state.members.get(federate).is_some()
    }

    /// Whether a member has asked for a time that it has yet to be granted.
    pub fn is_waiting(&self, federate: FederateHandle) -> bool {
        self.state.time.clock(federate).target().is_some()
    }

    /// Sorted.
    pub fn member_names(&self) -> Vec<String> {
        self.state.members.names().map(str::to_owned).collect()
    }

    /// Whether the start barrier has opened.
    pub fn has_started(&self) -> bool {
        self.state.barrier.is_open()
    }

    pub fn has_failed(&self) -> bool {
        self.state.members.failure().is_some()
    }

    /// Whether all who will come have come and gone, or nobody has ever joined.
    pub fn is_deserted(&self) -> bool {
        let State { members, barrier, .. } = &self.state;
        members.is_empty() && (barrier.is_open() || !members.has_had_any())
    }

    /// Whether a member's inbox is crowded, and it will take from it without anyone's help.
    pub fn can_catch_up(&self, federate: FederateHandle) -> bool {
        mail::can_catch_up(&self.state, federate)
    }

    /// When on the wall clock [`work`](Self::work) will next have a grant to give.
    pub fn next_deadline(&self) -> Option<Duration> {
        self.state.control.next_deadline(&self.state)
    }

    /// How far it has come: no regulating member will act at an earlier time.
    pub fn time(&self) -> Option<f64> {
        status::least_time(&self.state)
    }

    /// The digest of the deliveries so far, as 32 hexadecimal digits.
    pub fn digest(&self) -> String {
        self.state.digest.to_string()
    }

    pub fn report(&self) -> Report {
        status::report(&self.state)
    }

    /// `slowed` maps each sender that is held back to the receiver that must catch up.
    pub fn status(
        &self,
        slowed: &BTreeMap<FederateHandle, FederateHandle>,
    ) -> v1::FederationStatus {
        status::status(&self.state, slowed)
    }
}

fn check(state: &State, input: Input, effects: &mut Effects) -> Outcome {
    match input {
        Input::Call { federate, number, call } => {
            return check_call(state, federate, number, call, effects);
        }
        Input::HangUp(federate) => state.members.hang_up(state, federate, effects),
        Input::Overflow(federate) => state.members.overflow(state, federate, effects),
        Input::Excuse(name) => state.barrier.excuse(name, effects),
        Input::Steer(command) => return state.control.check(state, command, effects),
        Input::Fail(refusal) => state.members.fail_once(refusal, effects),
        Input::Playback { recording, observer, playback } => {
            playback::check(state, recording, observer, playback, effects);
        }
    }
    Ok(())
}

fn check_call(
    state: &State,
    federate: FederateHandle,
    number: u64,
    call: Call,
    effects: &mut Effects,
) -> Outcome {
    if state.members.get(federate).is_none() {
        refuse!(FederateNotExecutionMember, "join a federation first");
    }
    let caller = state.caller(federate);
    match call {
        Call::Resign(action) => state.members.check_resignation(caller, action, effects),
        Call::ReportResult { name, json } => state.results.check(caller, name, json, effects),
        Call::Point(call) => state.points.check(caller, call, effects),
        Call::Declaration(call) => state.declarations.check(caller, call, effects),
        Call::Object(call) => state.objects.check(caller, call, effects),
        Call::Send(call) => mail::check_send(caller, number, call, effects),
        Call::Retract { call } => state.retractions.check(caller, call, effects),
        Call::Ownership(call) => state.ownership.check(caller, call, effects),
        Call::Region(call) => state.regions.check(caller, call, effects),
        Call::Time(call) => state.time.check(caller, call, effects),
        Call::Watch(call) => state.watches.check(caller, call, effects),
    }
}
