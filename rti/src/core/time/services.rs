//! The time management services.

use super::{Clock, Grant, Regulation, Request, Tag};
use crate::core::{FederateId, Federation, Outcome, Refusal, refuse};
use tidelock_proto::v1::{self, AdvanceKind, callback::Kind};
use tidelock_proto::{Exact, too_early};

impl Federation {
    pub(in crate::core) fn enable_regulation(&mut self, id: FederateId, lookahead: f64) -> Outcome {
        let clock = self.idle_clock(id, "enable time regulation")?;
        if clock.regulation.is_some() {
            let name = self.name_of(id);
            refuse!(
                TimeRegulationAlreadyEnabled,
                "{name} is already regulating; modify its lookahead"
            );
        }
        let lookahead = self.checked_lookahead(id, lookahead)?;
        // A late joiner moves up to the others, since it must not send into their past.
        let earliest = clock.tag.earliest_send(lookahead);
        let tag = match self.time.horizon() {
            Some(horizon) if earliest.is_some_and(|earliest| earliest <= horizon) => horizon,
            _ => clock.tag,
        };
        self.deliver_queued(id, Some(tag));
        self.time.update(id, |clock| {
            clock.tag = tag;
            clock.regulation = Some(Regulation { lookahead, floor: Tag::START });
        });
        self.tell(id, Kind::TimeRegulationEnabled(self.grant_message(id)));
        Ok(())
    }

    pub(in crate::core) fn disable_regulation(&mut self, id: FederateId) -> Outcome {
        self.require_regulating(id, "disable time regulation")?;
        self.time.update(id, |clock| clock.regulation = None);
        self.retractions.forget(id);
        Ok(())
    }

    pub(in crate::core) fn modify_lookahead(&mut self, id: FederateId, lookahead: f64) -> Outcome {
        self.require_regulating(id, "modify its lookahead")?;
        let floor = self.idle_clock(id, "modify its lookahead")?.bound().unwrap_or(Tag::START);
        let lookahead = self.checked_lookahead(id, lookahead)?;
        self.time.update(id, |clock| clock.regulation = Some(Regulation { lookahead, floor }));
        Ok(())
    }

    pub(in crate::core) fn enable_constrained(&mut self, id: FederateId) -> Outcome {
        let clock = self.idle_clock(id, "become constrained")?;
        if clock.constrained {
            refuse!(TimeConstrainedAlreadyEnabled, "{} is already constrained", self.name_of(id));
        }
        self.time.update(id, |clock| clock.request = Some(Request::Constrain));
        // Answered here, since the start barrier holds back ordinary grants.
        if self.time.is_safe(clock.tag) {
            self.grant(Grant { federate: id, request: Request::Constrain, tag: clock.tag });
        }
        Ok(())
    }

    pub(in crate::core) fn disable_constrained(&mut self, id: FederateId) -> Outcome {
        if !self.time.clock(id).constrained {
            refuse!(TimeConstrainedIsNotEnabled, "{} is not constrained", self.name_of(id));
        }
        self.give_up_joints(id)?;
        self.time.update(id, |clock| clock.constrained = false);
        self.deliver_deferred(id);
        self.deliver_queued(id, None);
        Ok(())
    }

    pub(in crate::core) fn request_advance(
        &mut self,
        id: FederateId,
        call: &v1::RequestAdvance,
    ) -> Outcome {
        let clock = self.idle_clock(id, "ask to advance")?;
        let (name, time) = (self.name_of(id), call.time + 0.0);
        if time.is_nan() {
            refuse!(InvalidLogicalTime, "{name} cannot advance to NaN: a time must be a number");
        }
        if time < clock.tag.time {
            let (time, now) = (Exact(time), Exact(clock.tag.time));
            refuse!(
                LogicalTimeAlreadyPassed,
                "{name} cannot advance to {time}: it is already at {now}, and time only moves on"
            );
        }
        let request = match call.kind() {
            AdvanceKind::TimeAdvance => Request::Advance(Tag::closed(time)),
            AdvanceKind::TimeAdvanceAvailable => Request::Advance(clock.available(time)),
            AdvanceKind::NextEvent => Request::NextEvent(Tag::closed(time)),
            AdvanceKind::NextEventAvailable => Request::NextEvent(clock.available(time)),
            AdvanceKind::FlushQueue => Request::Flush(Tag::first(time).max(clock.tag)),
            _ => {
                refuse!(InvalidCall, "{name} asked to advance without saying how; set `kind`")
            }
        };
        self.time.update(id, |clock| clock.request = Some(request));
        self.note_new_state(id);
        self.deliver_deferred(id);
        self.reach_start(id);
        Ok(())
    }

    pub(in crate::core) fn query_time(&mut self, id: FederateId) -> Outcome {
        let clock = self.time.clock(id);
        let held = self.barrier.earliest().into_iter().chain(self.time.first_unrouted);
        let unsent = self.time.incoming_bound(id).into_iter().chain(held).min();
        let report = v1::TimeReport {
            time: clock.tag.time,
            lookahead: clock.regulation.map(|regulation| regulation.lookahead),
            greatest_available_logical_time: unsent.map(|tag| tag.time),
            least_incoming_timestamp: unsent
                .into_iter()
                .chain(clock.first_queued)
                .min()
                .map(|tag| tag.time),
        };
        self.tell(id, Kind::TimeReport(report));
        Ok(())
    }

    /// Answers every request that can be answered.
    pub(in crate::core) fn grant_all(&mut self) {
        while self.barrier.is_open() {
            self.route_due(None);
            let Some(grant) = self.next_allowed_grant() else { return };
            let Tag { time, microstep } = grant.tag;
            // An answer to a closed time is one float later, so such a loop creeps instead.
            let (latest, floats) = self.creep;
            if time > latest {
                self.creep =
                    (time, if time == latest.next_up() { floats.saturating_add(1) } else { 0 });
            }
            let rounds = if grant.tag.is_closed() { 0 } else { microstep };
            if rounds.max(self.creep.1.into()) > self.limits.microsteps.into() {
                return self.fail_endless_loop(time);
            }
            self.step_to_grant(grant);
            self.grant(grant);
        }
    }

    /// The tag of a message that `id` sends for `time`, or none if it travels in receive order.
    pub(in crate::core) fn send_tag(
        &self,
        id: FederateId,
        time: Option<f64>,
        what: &str,
    ) -> Result<Option<Tag>, Refusal> {
        let Some(time) = time.map(|time| time + 0.0) else { return Ok(None) };
        if time.is_nan() {
            let name = self.name_of(id);
            refuse!(
                InvalidLogicalTime,
                "{name} cannot send {what} at NaN: a time must be a number"
            );
        }
        let clock = self.time.clock(id);
        let Some(Regulation { lookahead, .. }) = clock.regulation else { return Ok(None) };
        match clock.earliest_send() {
            Some(earliest) if time >= earliest.time => Ok(Some(earliest.max(Tag::first(time)))),
            earliest => {
                let why = too_early(clock.tag.time, lookahead, earliest.map(|tag| tag.time));
                let (name, time) = (self.name_of(id), Exact(time));
                refuse!(InvalidLogicalTime, "{name} cannot send {what} at {time}: {why}")
            }
        }
    }

    pub(in crate::core) fn require_regulating(&self, id: FederateId, action: &str) -> Outcome {
        if self.time.clock(id).regulation.is_none() {
            let name = self.name_of(id);
            refuse!(
                TimeRegulationIsNotEnabled,
                "{name} cannot {action}: it is not regulating; enable time regulation first"
            );
        }
        Ok(())
    }

    fn grant(&mut self, Grant { federate, request, tag }: Grant) {
        if matches!(request, Request::Flush(_)) && self.time.clock(federate).constrained {
            // Only this federate's own bound held these back, and the grant lifts it.
            self.route_due(Some(tag));
        }
        let delivered = self.messages_delivered;
        let is_quiet =
            self.deliver_queued(federate, Some(tag)) && self.messages_delivered == delivered;
        // The RTI's own work on a joint watch is no event for its watcher, whose request goes on.
        if is_quiet && matches!(request, Request::NextEvent(target) if tag < target) {
            return;
        }
        let before = self.time.clock(federate);
        if before.regulation.is_some() && tag.time > before.tag.time {
            self.moved_at = self.now;
        }
        self.grants += 1;
        self.note_new_state(federate);
        if matches!(request, Request::Flush(_)) {
            self.deliver_queued(federate, None);
        }
        self.time.update(federate, |clock| {
            clock.tag = tag;
            clock.request = None;
            clock.constrained |= request == Request::Constrain;
        });
        self.retractions.expire(federate, self.time.clock(federate).earliest_send());
        let grant = self.grant_message(federate);
        let callback = match request {
            Request::Constrain => Kind::TimeConstrainedEnabled(grant),
            _ => Kind::TimeAdvanceGrant(grant),
        };
        self.tell(federate, callback);
    }

    fn note_new_state(&mut self, id: FederateId) {
        if let Some(member) = self.members.get_mut(&id) {
            member.state_since = self.now;
        }
    }

    fn grant_message(&self, id: FederateId) -> v1::TimeAdvanceGrant {
        let clock = self.time.clock(id);
        let earliest_send_time = clock.earliest_send().map(|tag| tag.time);
        v1::TimeAdvanceGrant { time: clock.tag.time, earliest_send_time }
    }

    fn fail_endless_loop(&mut self, time: f64) {
        let limit = self.limits.microsteps;
        let looping = self.time.clocks().filter(|(_, clock)| {
            let (tag, half) = (clock.tag, limit / 2);
            let is_spinning = tag.time == time && !tag.is_closed() && tag.microstep >= half.into();
            let floats_behind = time.to_bits().abs_diff(tag.time.to_bits());
            is_spinning || (self.creep.1 > limit && floats_behind <= half.into())
        });
        let mut names: Vec<_> = looping.map(|(id, _)| self.name_of(id)).collect();
        names.sort_unstable();
        let explanation = format!(
            "time stands still at {}: {} went through {limit} rounds there; give one of them a \
             delay or a lookahead, or raise --max-microsteps",
            Exact(time),
            names.join(" and "),
        );
        self.fail(v1::Exception::LimitExceeded, explanation);
    }

    /// The clock of a federate that has no request pending.
    fn idle_clock(&self, id: FederateId, action: &str) -> Result<Clock, Refusal> {
        let clock = self.time.clock(id);
        if clock.request.is_none() {
            return Ok(*clock);
        }
        let name = self.name_of(id);
        match clock.target() {
            Some(Tag { time, .. }) => refuse!(
                InTimeAdvancingState,
                "{name} cannot {action}: its request for {} is pending; wait for the grant",
                Exact(time)
            ),
            None => refuse!(
                RequestForTimeConstrainedPending,
                "{name} cannot {action} yet: wait until it is told that it is constrained"
            ),
        }
    }

    fn checked_lookahead(&self, id: FederateId, lookahead: f64) -> Result<f64, Refusal> {
        if !(lookahead.is_finite() && lookahead >= 0.0) {
            let (name, lookahead) = (self.name_of(id), Exact(lookahead));
            refuse!(
                InvalidLookahead,
                "{name} cannot have lookahead {lookahead}: it must be finite, and 0 or more"
            );
        }
        Ok(lookahead + 0.0)
    }
}
