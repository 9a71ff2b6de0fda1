//! Moving through logical time.

use crate::envelope::When;
use crate::error::refuse;
use crate::{Event, Federate, Result};
use tidelock_proto::support::{Exact, too_early};
use tidelock_proto::v1::{self, AdvanceKind, call::Service, callback::Kind};

/// The standard's five ways to ask for a time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Advance {
    /// TAR: to the time, with every message up to and at it. That closes the time for sending.
    Time,
    /// TARA: to the time. More messages for it may follow, and with zero lookahead be sent.
    TimeAvailable,
    /// NER: as `Time`, but only as far as the next message.
    NextEvent,
    /// NERA: as `TimeAvailable`, but only as far as the next message.
    NextEventAvailable,
    /// Everything that is queued, whatever its time, and as far as is safe without waiting.
    FlushQueue,
}

impl Advance {
    /// The same, but leaving the granted time open.
    fn available(self) -> Self {
        match self {
            Self::Time => Self::TimeAvailable,
            Self::NextEvent => Self::NextEventAvailable,
            other => other,
        }
    }

    fn kind(self) -> AdvanceKind {
        match self {
            Self::Time => AdvanceKind::TimeAdvance,
            Self::TimeAvailable => AdvanceKind::TimeAdvanceAvailable,
            Self::NextEvent => AdvanceKind::NextEvent,
            Self::NextEventAvailable => AdvanceKind::NextEventAvailable,
            Self::FlushQueue => AdvanceKind::FlushQueue,
        }
    }
}

/// What can still reach a federate.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct TimeReport {
    /// GALT: the least time of any message still to be sent to it. `None` if there can be none.
    pub greatest_available_logical_time: Option<f64>,
    /// LITS: the same, counting the messages already queued for it.
    pub least_incoming_timestamp: Option<f64>,
}

#[derive(Debug, Default)]
pub(super) struct Clock {
    time: f64,
    /// As last asked for.
    pub lookahead: Option<f64>,
    earliest_send: Option<f64>,
    /// The number of the request that waits for its grant.
    pending: Option<u64>,
    pub has_started: bool,
    /// Whether a timestamp-order message has come ahead of its grant.
    pub grant_follows: bool,
}

impl Clock {
    pub fn granted(&mut self, grant: &v1::TimeAdvanceGrant) {
        (self.time, self.earliest_send, self.pending) =
            (grant.time, grant.earliest_send_time, None);
        self.grant_follows = false;
    }

    /// Whether events wait for a grant. A regulating federate needs one to answer them in time.
    fn withholds_events(&self) -> bool {
        self.is_waiting() && (self.lookahead.is_some() || self.grant_follows)
    }

    pub fn refused(&mut self, call: u64) {
        self.pending.take_if(|pending| *pending == call);
    }

    pub fn is_waiting(&self) -> bool {
        self.pending.is_some()
    }
}

impl Federate {
    /// The logical time that it was last granted.
    pub fn time(&self) -> f64 {
        self.clock.time
    }

    /// The lookahead in force, if it is regulating. After a decrease, that is what is left of the
    /// earlier one, until time has advanced far enough.
    pub fn lookahead(&self) -> Option<f64> {
        let Clock { time, lookahead, earliest_send, .. } = self.clock;
        let usual = (time + lookahead?).max(time.next_up());
        let Some(earliest) = earliest_send.filter(|&earliest| earliest > usual) else {
            return lookahead;
        };
        let left = earliest - time;
        Some(if time + left < earliest { left.next_up() } else { left })
    }

    /// The least time that it may send for, if it is regulating.
    pub fn earliest_send_time(&self) -> Option<f64> {
        self.clock.earliest_send
    }

    /// Moves to the next event and returns it, or moves to `until` and returns `None`.
    ///
    /// It advances by NERA, so with zero lookahead an answer can have the time of its cause. Other
    /// federates' answers at `until` itself may come with the next call.
    ///
    /// Nothing is lost if this is cancelled: the next call takes up the same request.
    pub async fn next_event(&mut self, until: f64) -> Result<Option<Event>> {
        loop {
            if !self.clock.withholds_events()
                && let Some(event) = self.events.pop_front()
            {
                return Ok(Some(event));
            }
            if !self.clock.is_waiting() {
                self.request_towards(Advance::NextEventAvailable, until)?;
            }
            self.wait(|it, _| {
                let has_news = !it.clock.withholds_events() && !it.events.is_empty();
                (has_news || !it.clock.is_waiting()).then_some(())
            })
            .await?;
            if self.events.is_empty() && self.time() >= until {
                return Ok(None);
            }
        }
    }

    /// Moves to a time by TAR, and returns all that happened up to and at it.
    pub async fn advance_to(&mut self, time: f64) -> Result<Vec<Event>> {
        self.advance(Advance::Time, time).await
    }

    /// Asks for a time, waits for the grant and returns what came before it.
    pub async fn advance(&mut self, how: Advance, time: f64) -> Result<Vec<Event>> {
        self.wait_for_grant().await?;
        let stops_at_events = matches!(how, Advance::NextEvent | Advance::NextEventAvailable);
        let (seen, mut target) = (self.events.len(), time);
        loop {
            let leg = self.request_towards(how, target)?;
            self.wait_for_grant().await?;
            let has_news = stops_at_events && self.events.len() > seen;
            if has_news && leg.0 != how {
                // NER also closes the time that it stops at.
                target = self.time();
            } else if has_news
                || (leg == (how, target) && (!stops_at_events || self.time() >= target))
            {
                return Ok(std::mem::take(&mut self.events).into());
            }
        }
    }

    /// Waits for an event without asking for a time. This is for receive-order messages.
    pub async fn receive(&mut self) -> Result<Event> {
        if !self.clock.has_started {
            self.start().await?;
        }
        loop {
            self.evaluate_due()?;
            if let Some(event) = self.events.pop_front() {
                return Ok(event);
            }
            self.check_member()?;
            let callback = self.session.next().await?;
            self.absorb(callback)?;
        }
    }

    /// An event that has already come, if there is one. [`flush`](Self::flush) takes more in.
    pub fn try_receive(&mut self) -> Option<Event> {
        self.events.pop_front()
    }

    /// Asks the RTI what can still reach this federate.
    pub async fn query_time(&mut self) -> Result<TimeReport> {
        self.queue(Service::QueryTime(v1::QueryTime {}))?;
        self.wait(|_, answer| match answer? {
            Kind::TimeReport(report) => Some(TimeReport {
                greatest_available_logical_time: report.greatest_available_logical_time,
                least_incoming_timestamp: report.least_incoming_timestamp,
            }),
            _ => None,
        })
        .await
    }

    /// Becomes regulating. A late joiner's time moves up to the federation's.
    pub async fn enable_regulation(&mut self, lookahead: f64) -> Result<()> {
        self.call(Service::EnableTimeRegulation(v1::EnableTimeRegulation { lookahead })).await?;
        self.clock.lookahead = Some(lookahead);
        Ok(())
    }

    /// Stops holding others back.
    pub async fn disable_regulation(&mut self) -> Result<()> {
        self.release_deletions()?;
        self.call(Service::DisableTimeRegulation(v1::DisableTimeRegulation {})).await?;
        (self.clock.lookahead, self.clock.earliest_send) = (None, None);
        Ok(())
    }

    /// Becomes constrained, which waits until the others have passed this federate's time.
    pub async fn enable_constrained(&mut self) -> Result<()> {
        self.wait_for_grant().await?;
        let call = Service::EnableTimeConstrained(v1::EnableTimeConstrained {});
        self.clock.pending = Some(self.queue(call)?);
        self.wait_for_grant().await
    }

    /// Stops waiting for others. Queued messages arrive at once.
    pub async fn disable_constrained(&mut self) -> Result<()> {
        self.call(Service::DisableTimeConstrained(v1::DisableTimeConstrained {})).await
    }

    /// Changes the lookahead. A smaller one takes hold as time advances.
    pub async fn modify_lookahead(&mut self, lookahead: f64) -> Result<()> {
        self.release_deletions()?;
        self.call(Service::ModifyLookahead(v1::ModifyLookahead { lookahead })).await?;
        let ahead = self.time() + lookahead;
        self.clock.lookahead = Some(lookahead);
        self.clock.earliest_send = self.clock.earliest_send.map(|earliest| earliest.max(ahead));
        Ok(())
    }

    /// Whether receive-order messages may come while it is constrained and not advancing.
    pub fn set_asynchronous_delivery(&mut self, enabled: bool) -> Result<()> {
        let call = v1::SetAsynchronousDelivery { enabled };
        self.queue(Service::SetAsynchronousDelivery(call)).map(drop)
    }

    /// The time of a send, checked against the time rule.
    pub(super) fn stamp(&self, when: When, what: &str) -> Result<Option<f64>> {
        let Clock { time: now, lookahead, earliest_send, .. } = self.clock;
        let time = match when {
            When::Untimed => return Ok(None),
            When::Earliest if lookahead.is_none() && !self.clock.has_started => return Ok(None),
            When::Earliest => earliest_send.unwrap_or(now),
            When::At(time) => time,
            When::After(delay) if lookahead.is_some_and(|lookahead| delay >= lookahead) => {
                (now + delay).max(earliest_send.unwrap_or(now))
            }
            When::After(delay) => now + delay,
        };
        let name = &self.name;
        if time.is_nan() {
            refuse!(
                InvalidLogicalTime,
                "{name} cannot send {what} at NaN: a time must be a number"
            );
        }
        if let Some(lookahead) = lookahead
            && earliest_send.is_none_or(|earliest| time < earliest)
        {
            let why = too_early(now, lookahead, earliest_send);
            refuse!(InvalidLogicalTime, "{name} cannot send {what} at {}: {why}", Exact(time));
        }
        Ok(Some(time))
    }

    /// Requests `time`, or an earlier one at which the SDK has a watch to evaluate. Returns the
    /// request that it made.
    fn request_towards(&mut self, how: Advance, time: f64) -> Result<(Advance, f64)> {
        let (name, now) = (&self.name, self.time());
        if time.is_nan() {
            refuse!(InvalidLogicalTime, "{name} cannot advance to NaN: a time must be a number");
        }
        if time < now {
            let (time, now) = (Exact(time), Exact(now));
            refuse!(
                LogicalTimeAlreadyPassed,
                "{name} cannot advance to {time}: it is already at {now}, and time only moves on"
            );
        }
        let (timed, untimed) = if how == Advance::FlushQueue {
            self.release_deletions()?;
            (None, None)
        } else {
            self.evaluate_due()?;
            self.evaluation_stops()
        };
        let timed = timed.filter(|&stop| stop < time || (stop == time && how != how.available()));
        let (how, time) = timed.map_or((how, time), |stop| (how.available(), stop));
        // Of the same kind, so that timed orders come just when they would have without it.
        let untimed = untimed.filter(|&stop| stop < time);
        let is_untimed_stop = untimed.is_some() && how.available() == Advance::TimeAvailable;
        self.evaluate(|evaluator| evaluator.is_at_untimed_stop = is_untimed_stop)?;
        let time = untimed.unwrap_or(time);
        let request = v1::RequestAdvance { kind: how.kind().into(), time };
        self.clock.pending = Some(self.queue(Service::RequestAdvance(request))?);
        self.clock.has_started = true;
        Ok((how, time))
    }

    async fn wait_for_grant(&mut self) -> Result<()> {
        self.wait(|federate, _| (!federate.clock.is_waiting()).then_some(())).await
    }
}
