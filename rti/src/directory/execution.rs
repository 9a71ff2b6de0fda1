//! One federation execution: its core, its members' sessions and its recorder.
//!
//! Every input takes the same path. It is recorded and applied, the core works, the callbacks go to
//! their outboxes, and then the caller is answered. Nothing here has a thread, a lock or a clock.

use super::containment::{self, Contained};
use super::creation::{Creation, LONG_MERGE_BYTES, size_of_modules};
use super::{Attendance, Directory, Overflows};
use crate::core::{
    Callback, Effort, FederateHandle, Federation, Input, Join, Playback, Progress, refuse,
};
use crate::journal::{Entry, Recorder};
use crate::session::{Answer, Caller, Members, SessionId};
use crate::sync::Wakers;
use crate::{Refusal, Report, contract};
use std::collections::BTreeSet;
use std::mem;
use std::task::{Poll, Waker};
use std::time::Duration;
use tidelock_proto::v1::{self, Exception, call::Service, control_request};

pub(crate) struct Execution {
    name: String,
    core: Contained,
    members: Members,
    roster: BTreeSet<String>,
    recorder: Recorder,
    lifetime: Lifetime,
    overflows: Overflows,
    /// The size of all the modules that went into its model. A merge takes time in proportion.
    module_bytes: usize,
    now: Duration,
    /// How much is done at a time.
    effort: Effort,
    activity: Activity,
    wakers: Wakers,
}

#[derive(PartialEq)]
enum Lifetime {
    UntilDestroyed,
    /// The join that created it has yet to come. It is then kept until it is deserted.
    Founded,
    UntilDeserted,
    Destroyed,
}

/// No input may come unless it is `Idle`.
enum Activity {
    Idle,
    /// A join has yet to merge its modules.
    Merging(Box<(Caller, Join)>),
    /// The core has yet to finish an input.
    Working(Option<Answer>),
}

impl Execution {
    pub(super) fn new(directory: &Directory, creation: Creation) -> Result<Self, Refusal> {
        let Creation { definition, rules, is_transient } = creation;
        let (name, now) = (definition.federation.clone(), directory.now());
        let roster = definition.roster.iter().cloned().collect();
        let module_bytes = size_of_modules(&definition.modules);
        let mut recorder = directory.recorder();
        recorder.set_clock(now);
        recorder.write_message(&definition, |definition| Entry::Created {
            rules: rules.number(),
            is_transient,
            definition,
        });
        let limits = directory.limits.clone();
        let make = || Federation::new(contract::definition(definition)?, limits, rules, now);
        // If it is refused, the entry is dropped unwritten.
        let core = containment::create(&name, make)?;
        recorder.flush();
        tracing::info!(federation = name, "created");
        Ok(Self {
            name,
            core,
            members: Members::new(directory.limits.queued_bytes, rules),
            roster,
            recorder,
            lifetime: if is_transient { Lifetime::Founded } else { Lifetime::UntilDestroyed },
            overflows: directory.overflows(),
            module_bytes,
            now,
            effort: if directory.is_live() { Effort::Brief } else { Effort::All },
            activity: Activity::Idle,
            wakers: Wakers::default(),
        })
    }

    pub fn join(&mut self, caller: Caller, call: v1::Call) {
        self.recorder.write_message(&call, |call| Entry::Call(caller.session.0, call));
        // The session's next call may be recorded elsewhere, and must come after this one.
        self.recorder.flush();
        if self.lifetime == Lifetime::Founded {
            self.lifetime = Lifetime::UntilDeserted;
        }
        let Some(Service::JoinFederationExecution(join)) = call.service else { return };
        match contract::join(join) {
            Ok(join) if self.effort == Effort::Brief && self.takes_long(&join) => {
                self.activity = Activity::Merging(Box::new((caller, join)));
            }
            Ok(join) => self.admit(&caller, join),
            Err(refusal) => self.send(caller.answer(Err(refusal))),
        }
    }

    /// Returns how many effects' worth of work the call has been so far.
    pub fn call(&mut self, federate: FederateHandle, caller: &Caller, call: v1::Call) -> usize {
        let spent = |core: &Contained| core.sound().map_or(0, Federation::effort_spent);
        let before = spent(&self.core);
        self.recorder.write_message(&call, |call| Entry::Call(caller.session.0, call));
        let Some(service) = call.service else { return 0 };
        let number = caller.number;
        let outcome = self.core.attempt(|core| {
            core.apply(Input::Call { federate, number, call: contract::call(service)? })
        });
        self.start_work(Some(federate), caller.answer(outcome.flatten()));
        spent(&self.core).wrapping_sub(before)
    }

    /// A session has ended. If it is a member still, its federate is lost.
    pub fn hang_up(&mut self, session: SessionId) {
        self.recorder.write(&Entry::Close(session.0));
        if let Some(member) = self.member(session) {
            self.carry_out(Input::HangUp(member));
        }
    }

    /// Drops a member for which too many callbacks wait.
    pub fn overflow(&mut self, session: SessionId) {
        if self.apply_overflow(session) {
            self.start_work(None, None);
        }
    }

    pub fn excuse(&mut self, federate: String) {
        self.recorder.write(&Entry::Excuse(&self.name, &federate));
        self.carry_out(Input::Excuse(federate));
    }

    /// Ends the federation for a cause outside it, unless it has failed already.
    pub fn fail(&mut self, explanation: String) {
        if !self.attendance().has_failed {
            self.recorder.write(&Entry::Fail(&self.name, &explanation));
            let exception = Exception::RtiInternalError;
            self.carry_out(Input::Fail(Refusal { exception, explanation }));
        }
    }

    /// Gives the grants that have waited for the wall clock.
    pub fn grant_due(&mut self) {
        if self.next_grant().is_some_and(|due| due <= self.now) {
            self.recorder.write(&Entry::GrantDueIn(&self.name));
            self.start_work(None, None);
        }
    }

    /// Passes a part of a recorded run from one member to another.
    pub fn play(&mut self, presenter: SessionId, observer: SessionId, playback: Playback) {
        if let Some(recording) = self.member(presenter) {
            let observer = self.member(observer);
            self.carry_out(Input::Playback { recording, observer, playback });
        }
    }

    /// Copies of what its members have sent since this was last asked.
    pub fn tap(&mut self) -> Vec<Playback> {
        self.core.attempt(Federation::tap).unwrap_or_default()
    }

    pub fn is_waiting(&self, session: SessionId) -> bool {
        self.member(session)
            .zip(self.core.sound())
            .is_some_and(|(member, core)| core.is_waiting(member))
    }

    pub(super) fn steer(&mut self, command: control_request::Command) -> Result<(), Refusal> {
        let request = v1::ControlRequest { federation: self.name.clone(), command: Some(command) };
        self.recorder.write_message(&request, |request| Entry::Control(request));
        self.apply(Input::Steer(contract::command(command)?))?;
        self.start_work(None, None);
        Ok(())
    }

    pub(super) fn destroy(&mut self) -> Result<(), Refusal> {
        if self.members.count() > 0 {
            let (name, members) = (&self.name, self.member_names().join(", "));
            refuse!(FederatesCurrentlyJoined, "{name} cannot be destroyed until {members} resign");
        }
        self.recorder.write(&Entry::Destroy(&self.name));
        self.lifetime = Lifetime::Destroyed;
        Ok(())
    }

    pub fn member(&self, session: SessionId) -> Option<FederateHandle> {
        self.members.handle_of(session)
    }

    /// `None` if the session is no member.
    pub fn is_slowed(&self, session: SessionId) -> Option<bool> {
        Some(self.members.slowed_for(self.member(session)?, self.core.sound()?).is_some())
    }

    pub fn poll_unslowed(&mut self, member: FederateHandle, waker: &Waker) -> Poll<()> {
        let poll = self.core.attempt(|core| self.members.poll_unslowed(member, core, waker));
        poll.unwrap_or(Poll::Ready(()))
    }

    pub(super) fn member_names(&self) -> Vec<String> {
        self.core.sound().map(Federation::member_names).unwrap_or_default()
    }

    /// How far it has come: no regulating member will act at an earlier time.
    pub fn time(&mut self) -> Option<f64> {
        self.core.attempt(|core| core.time()).ok()?
    }

    pub(super) fn report(&mut self) -> Report {
        self.core.report()
    }

    pub(super) fn status(&mut self) -> v1::FederationStatus {
        let members = &self.members;
        let status = self.core.attempt(|core| core.status(&members.all_slowed(core)));
        status.unwrap_or_else(|failure| v1::FederationStatus {
            name: self.name.clone(),
            digest: self.core.digest(),
            failure: failure.explanation,
            ..Default::default()
        })
    }

    pub fn attendance(&self) -> Attendance {
        Attendance {
            members: self.members.count(),
            roster_members: self.members.count_on_roster(),
            has_started: self.core.sound().is_some_and(Federation::has_started),
            has_failed: self.core.sound().is_none_or(Federation::has_failed),
        }
    }

    pub fn is_unfinished(&self) -> bool {
        !matches!(self.activity, Activity::Idle)
    }

    /// Whether it is to leave the directory.
    pub(super) fn is_over(&self) -> bool {
        match self.lifetime {
            Lifetime::UntilDestroyed | Lifetime::Founded => false,
            Lifetime::UntilDeserted => {
                !self.is_unfinished() && self.core.sound().is_none_or(Federation::is_deserted)
            }
            Lifetime::Destroyed => true,
        }
    }

    /// When it next has grants to give, or entries to write.
    pub(super) fn next_deadline(&mut self) -> Option<Duration> {
        [self.next_grant(), self.recorder.next_deadline()].into_iter().flatten().min()
    }

    pub(super) fn now(&self) -> Duration {
        self.now
    }

    /// Only between inputs, since a replay does all the work of one at the time of its entry.
    pub(super) fn set_clock(&mut self, now: Duration) {
        self.now = self.now.max(now);
        self.recorder.set_clock(self.now);
        let _ = self.core.attempt(|core| core.set_clock(self.now));
    }

    pub(super) fn set_effort(&mut self, effort: Effort) {
        self.effort = effort;
    }

    /// Goes on with an unfinished input, for as long as its effort allows.
    pub(super) fn work(&mut self) {
        loop {
            match mem::replace(&mut self.activity, Activity::Idle) {
                Activity::Idle => return,
                Activity::Merging(joining) => return self.admit(&joining.0, joining.1),
                Activity::Working(answer) if self.work_core() => self.finish_input(answer),
                unfinished => {
                    self.activity = unfinished;
                    return;
                }
            }
        }
    }

    /// Does what is needed once for a turn's inputs, and not for each.
    pub(super) fn end_turn(&mut self) {
        if !self.is_unfinished()
            && let Some(explanation) = self.recorder.failure()
        {
            self.fail(explanation);
        }
        if self.core.attempt(|core| self.members.release_senders(core, &mut self.wakers)).is_err() {
            self.dismiss_members();
        }
    }

    /// The tasks that have something to do, now that the turn is over.
    pub(super) fn take_wakers(&mut self) -> Wakers {
        mem::take(&mut self.wakers)
    }

    pub fn flush_recorder(&mut self) {
        self.recorder.flush();
    }

    pub(super) fn flush_recorder_if_due(&mut self, now: Duration) {
        if self.recorder.next_deadline().is_some_and(|due| due <= now) {
            self.recorder.flush();
        }
    }

    pub(super) fn finish_recording(&mut self) {
        let digest = self.core.digest();
        self.recorder.write(&Entry::End(&self.name, &digest));
        self.recorder.stop();
    }

    /// Its last entries must be written before another federation can take its name.
    pub(super) fn end(&mut self) {
        self.recorder.stop();
        tracing::info!(federation = self.name, digest = %self.core.digest(), "ended");
    }

    #[cfg(test)]
    pub(super) fn panic_in_core(&mut self) {
        let _ = self.core.attempt(|_| panic!("a broken invariant"));
    }

    fn takes_long(&self, join: &Join) -> bool {
        !join.modules.is_empty()
            && self.module_bytes + size_of_modules(&join.modules) >= LONG_MERGE_BYTES
    }

    fn admit(&mut self, caller: &Caller, join: Join) {
        let is_on_roster = self.roster.contains(&join.name);
        let module_bytes = size_of_modules(&join.modules);
        match self.core.attempt(|core| core.join(join)).flatten() {
            Ok(member) => {
                self.module_bytes += module_bytes;
                self.members.add(member, caller, is_on_roster);
                self.start_work(Some(member), caller.answer(Ok(())));
            }
            Err(refusal) => self.send(caller.answer(Err(refusal))),
        }
    }

    fn apply(&mut self, input: Input) -> Result<(), Refusal> {
        self.core.attempt(|core| core.apply(input))?
    }

    /// Applies an input that has nobody to answer.
    fn carry_out(&mut self, input: Input) {
        if self.apply(input).is_ok() {
            self.start_work(None, None);
        }
    }

    fn apply_overflow(&mut self, session: SessionId) -> bool {
        let Some(member) = self.member(session) else { return false };
        self.recorder.write(&Entry::Overflow(session.0));
        self.apply(Input::Overflow(member)).is_ok()
    }

    fn start_work(&mut self, sender: Option<FederateHandle>, answer: Option<Answer>) {
        self.members.begin_input(sender);
        self.activity = Activity::Working(answer);
        self.work();
    }

    /// Lets the core work, and routes its outputs. Returns whether it has finished.
    fn work_core(&mut self) -> bool {
        let Self { core, members, wakers, effort, .. } = self;
        let members_before = members.count();
        let progress = core.attempt(|core| {
            let progress = core.work(*effort);
            core.outputs().for_each(|output| members.route(output, wakers));
            progress
        });
        if progress.is_err() {
            self.dismiss_members();
        } else if members.count() < members_before {
            // The next call of one that has left is recorded elsewhere, and must come later.
            self.recorder.flush();
        }
        progress != Ok(Progress::Unfinished)
    }

    fn finish_input(&mut self, answer: Option<Answer>) {
        self.send(answer);
        if let Some(session) = self.members.end_input(&mut self.wakers)
            && self.overflows == Overflows::Measured
            && self.apply_overflow(session)
        {
            self.members.begin_input(None);
            self.activity = Activity::Working(None);
        }
    }

    fn send(&mut self, answer: Option<Answer>) {
        if let Some(answer) = answer {
            answer.send(&mut self.wakers);
        }
    }

    /// Tells the members that the core has panicked, if it has.
    fn dismiss_members(&mut self) {
        if let Contained::Broken { failure, .. } = &self.core
            && self.members.count() > 0
        {
            self.recorder.write(&Entry::Fail(&self.name, &failure.explanation));
            self.recorder.flush();
            self.members.dismiss_all(&Callback::Failed(failure.clone()), &mut self.wakers);
        }
    }

    fn next_grant(&mut self) -> Option<Duration> {
        self.core.attempt(|core| core.next_deadline()).ok()?
    }
}
