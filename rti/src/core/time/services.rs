//! The time management services.

use super::{Change, Clock, Grant, Regulation, Request, Step, Tag, Time, TimeValue, Timekeeper};
use crate::core::mail::{Drain, InboxChange, RetractionChange};
use crate::core::{
    AdvanceKind, Callback, Caller, Effect, Effects, Outcome, Refusal, TimeCall, TimeReport, refuse,
};

/// When a message is for.
#[derive(Clone, Copy, Debug)]
pub(in crate::core) struct Stamp {
    /// As the sender gave it.
    pub time: Option<Time>,
    /// `None` if it cannot travel in timestamp order.
    pub tag: Option<Tag>,
}

impl Timekeeper {
    pub fn check(&self, caller: Caller<'_>, call: TimeCall, effects: &mut Effects) -> Outcome {
        let federate = caller.handle;
        match call {
            TimeCall::Advance(kind, time) => self.request_advance(caller, kind, time, effects)?,
            TimeCall::EnableRegulation { lookahead } => {
                self.enable_regulation(caller, lookahead, effects)?;
            }
            TimeCall::DisableRegulation => {
                self.require_regulating(caller, "disable time regulation")?;
                effects.push(Change::SetRegulation(federate, None));
                effects.push(RetractionChange::Expire(federate, None));
            }
            TimeCall::ModifyLookahead(lookahead) => {
                self.require_regulating(caller, "modify its lookahead")?;
                let clock = self.idle_clock(caller, "modify its lookahead")?;
                let floor = clock.bound().unwrap_or(Tag::START);
                let lookahead = self.checked_lookahead(caller, lookahead)?;
                effects
                    .push(Change::SetRegulation(federate, Some(Regulation { lookahead, floor })));
            }
            TimeCall::EnableConstrained => self.enable_constrained(caller, effects)?,
            TimeCall::DisableConstrained => self.disable_constrained(caller, effects)?,
            TimeCall::SetAsynchronousDelivery(enabled) => {
                effects.push(InboxChange::SetAsynchronous(federate, enabled));
                if enabled {
                    effects.push(InboxChange::DeliverDeferred(federate));
                }
            }
            TimeCall::Query => effects.tell(federate, Callback::TimeReport(self.report(caller))),
        }
        Ok(())
    }

    /// Checks the time that a federate gives a message, which a sentence calls `what`.
    pub fn stamp(
        &self,
        caller: Caller<'_>,
        given: Option<TimeValue>,
        what: &str,
    ) -> Result<Stamp, Refusal> {
        let Some(given) = given else { return Ok(Stamp { time: None, tag: None }) };
        let time = match self.kind().key(given) {
            Ok(time) => time,
            Err(why) => {
                refuse!(InvalidLogicalTime, "{caller} cannot send {what} at {given}: {why}")
            }
        };
        let clock = self.clock(caller.handle);
        let Some(Regulation { lookahead, .. }) = clock.regulation else {
            return Ok(Stamp { time: Some(time), tag: None });
        };
        match clock.earliest_send() {
            Some(earliest) if time >= earliest.time => {
                Ok(Stamp { time: Some(time), tag: Some(earliest.max(Tag::first(time))) })
            }
            earliest => {
                let earliest = earliest.map(|tag| tag.time);
                let why = self.kind().too_early(clock.tag.time, lookahead, earliest);
                let time = self.show(time);
                refuse!(InvalidLogicalTime, "{caller} cannot send {what} at {time}: {why}")
            }
        }
    }

    /// As [`stamp`](Self::stamp), for a message that carries a time only in timestamp order.
    pub fn send_tag(
        &self,
        caller: Caller<'_>,
        given: Option<TimeValue>,
        what: &str,
    ) -> Result<Option<Tag>, Refusal> {
        Ok(self.stamp(caller, given, what)?.tag)
    }

    pub fn require_regulating(&self, caller: Caller<'_>, action: &str) -> Outcome {
        if self.clock(caller.handle).regulation.is_none() {
            refuse!(
                TimeRegulationIsNotEnabled,
                "{caller} cannot {action}: it is not regulating; enable time regulation first"
            );
        }
        Ok(())
    }

    fn enable_regulation(
        &self,
        caller: Caller<'_>,
        lookahead: TimeValue,
        effects: &mut Effects,
    ) -> Outcome {
        let clock = self.idle_clock(caller, "enable time regulation")?;
        if clock.regulation.is_some() {
            refuse!(
                TimeRegulationAlreadyEnabled,
                "{caller} is already regulating; modify its lookahead"
            );
        }
        let lookahead = self.checked_lookahead(caller, lookahead)?;
        // A late joiner moves up to the others, since it must not send into their past.
        let earliest = clock.tag.earliest_send(lookahead, self.kind());
        let tag = match self.horizon() {
            Some(horizon) if earliest.is_some_and(|earliest| earliest <= horizon) => horizon,
            _ => clock.tag,
        };
        effects.push(Effect::Drain(Drain::new(caller.handle, clock, Some(tag))));
        let regulation = Regulation { lookahead, floor: Tag::START };
        effects.push(Change::StartRegulating(caller.handle, regulation, tag));
        Ok(())
    }

    fn enable_constrained(&self, caller: Caller<'_>, effects: &mut Effects) -> Outcome {
        let clock = self.idle_clock(caller, "become constrained")?;
        if clock.constrained {
            refuse!(TimeConstrainedAlreadyEnabled, "{caller} is already constrained");
        }
        let grant = Grant { federate: caller.handle, request: Request::Constrain, tag: clock.tag };
        effects.push(Change::Request(grant.federate, grant.request));
        // Answered here, since the start barrier holds back ordinary grants.
        if self.is_safe(clock.tag) {
            effects.push(Step::Deliver(grant));
        }
        Ok(())
    }

    fn disable_constrained(&self, caller: Caller<'_>, effects: &mut Effects) -> Outcome {
        let (federate, clock) = (caller.handle, self.clock(caller.handle));
        if !clock.constrained {
            refuse!(TimeConstrainedIsNotEnabled, "{caller} is not constrained");
        }
        caller.state.joints.check_unconstraining(caller, effects)?;
        effects.push(Change::Unconstrain(federate));
        effects.push(InboxChange::DeliverDeferred(federate));
        let unconstrained = Clock { constrained: false, ..*clock };
        effects.push(Effect::Drain(Drain::new(federate, &unconstrained, None)));
        Ok(())
    }

    fn request_advance(
        &self,
        caller: Caller<'_>,
        kind: AdvanceKind,
        given: TimeValue,
        effects: &mut Effects,
    ) -> Outcome {
        let clock = self.idle_clock(caller, "ask to advance")?;
        let time = match self.kind().key(given) {
            Ok(time) => time,
            Err(why) => refuse!(InvalidLogicalTime, "{caller} cannot advance to {given}: {why}"),
        };
        if time < clock.tag.time {
            let (time, now) = (self.show(time), self.show(clock.tag.time));
            refuse!(
                LogicalTimeAlreadyPassed,
                "{caller} cannot advance to {time}: it is already at {now}, and time only moves on"
            );
        }
        let request = match kind {
            AdvanceKind::Time => Request::Advance(Tag::closed(time)),
            AdvanceKind::TimeAvailable => Request::Advance(clock.available(time)),
            AdvanceKind::NextEvent => Request::NextEvent(Tag::closed(time)),
            AdvanceKind::NextEventAvailable => Request::NextEvent(clock.available(time)),
            AdvanceKind::Settle => Request::Settle(clock.settled(time)),
            AdvanceKind::FlushQueue => Request::Flush(Tag::first(time).max(clock.tag)),
        };
        effects.push(Change::Request(caller.handle, request));
        if caller.state.inboxes.has_deferred(caller.handle) {
            effects.push(InboxChange::DeliverDeferred(caller.handle));
        }
        caller.state.barrier.reach(caller, effects);
        Ok(())
    }

    fn report(&self, Caller { handle, state }: Caller<'_>) -> TimeReport {
        let clock = self.clock(handle);
        let unrouted = state.sequencer.first_tag();
        let to_come = [self.incoming_bound(handle, unrouted), state.barrier.earliest(), unrouted];
        let unsent = to_come.into_iter().flatten().min();
        let incoming = unsent.into_iter().chain(clock.first_queued).min();
        let lookahead = if state.rules.reports_effective_lookahead() {
            clock.effective_lookahead()
        } else {
            clock.regulation.map(|regulation| regulation.lookahead)
        };
        TimeReport {
            time: self.show(clock.tag.time),
            lookahead: lookahead.map(|lookahead| self.show(lookahead)),
            greatest_available_time: unsent.map(|tag| self.show(tag.time)),
            least_incoming_time: incoming.map(|tag| self.show(tag.time)),
        }
    }

    /// The clock of a federate that has no request pending.
    fn idle_clock(&self, caller: Caller<'_>, action: &str) -> Result<&Clock, Refusal> {
        let clock = self.clock(caller.handle);
        if clock.request.is_none() {
            return Ok(clock);
        }
        match clock.target() {
            Some(Tag { time, .. }) => refuse!(
                InTimeAdvancingState,
                "{caller} cannot {action}: its request for {} is pending; wait for the grant",
                self.show(time)
            ),
            None => refuse!(
                RequestForTimeConstrainedPending,
                "{caller} cannot {action} yet: wait until it is told that it is constrained"
            ),
        }
    }

    fn checked_lookahead(&self, caller: Caller<'_>, given: TimeValue) -> Result<Time, Refusal> {
        let why = match self.kind().key(given) {
            Ok(lookahead) if (Time::ZERO..self.kind().last()).contains(&lookahead) => {
                return Ok(lookahead);
            }
            Err(why) if !given.to_f64().is_nan() => why,
            _ => "it must be finite, and 0 or more",
        };
        refuse!(InvalidLookahead, "{caller} cannot have lookahead {given}: {why}")
    }
}
