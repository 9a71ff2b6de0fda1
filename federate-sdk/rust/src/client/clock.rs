//! A federate's place in logical time.

use crate::Result;
use crate::envelope::When;
use crate::error::refuse;
use tidelock_proto::support::{Exact, too_early};
use tidelock_proto::v1;

/// What a grant is awaited for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Request {
    Advance,
    Constraint,
}

#[derive(Debug, Default)]
pub(crate) struct Clock {
    time: f64,
    /// As last asked for.
    lookahead: Option<f64>,
    earliest_send: Option<f64>,
    /// The request that waits for its grant, by number.
    pending: Option<(u64, Request)>,
    has_started: bool,
    /// Whether a timestamp-order message has come ahead of its grant.
    grant_follows: bool,
    /// Whether the last grant said that its time has settled, with no call made since.
    is_settled: bool,
}

impl Clock {
    pub fn time(&self) -> f64 {
        self.time
    }

    /// The lookahead as last asked for, if it is regulating.
    pub fn asked_lookahead(&self) -> Option<f64> {
        self.lookahead
    }

    /// The lookahead in force, which after a decrease is what is left of the earlier one.
    pub fn lookahead(&self) -> Option<f64> {
        let Self { time, lookahead, earliest_send, .. } = *self;
        let usual = (time + lookahead?).max(time.next_up());
        let Some(earliest) = earliest_send.filter(|&earliest| earliest > usual) else {
            return lookahead;
        };
        let left = earliest - time;
        Some(if time + left < earliest { left.next_up() } else { left })
    }

    pub fn is_regulating(&self) -> bool {
        self.lookahead.is_some()
    }

    pub fn earliest_send(&self) -> Option<f64> {
        self.earliest_send
    }

    /// The earliest time that it may send for, or its own if it sends in receive order.
    pub fn sending_time(&self) -> f64 {
        self.earliest_send.unwrap_or(self.time)
    }

    /// From when a change with this stamp holds. One in receive order holds at once.
    pub fn holds_from(&self, stamp: Option<f64>) -> f64 {
        stamp.filter(|_| self.is_regulating()).unwrap_or(self.sending_time())
    }

    /// Whether it has reached the start barrier.
    pub fn has_started(&self) -> bool {
        self.has_started
    }

    pub fn pending(&self) -> Option<Request> {
        self.pending.map(|(_, request)| request)
    }

    pub fn is_waiting(&self) -> bool {
        self.pending.is_some()
    }

    /// Whether events wait for a grant. A regulating federate needs one to answer them in time.
    pub fn withholds_events(&self) -> bool {
        self.is_waiting() && (self.is_regulating() || self.grant_follows)
    }

    pub fn start(&mut self) {
        self.has_started = true;
    }

    pub fn requested(&mut self, call: u64, request: Request) {
        self.pending = Some((call, request));
    }

    pub fn expect_grant(&mut self) {
        self.grant_follows = true;
    }

    pub fn granted(&mut self, grant: &v1::TimeAdvanceGrant) {
        (self.time, self.earliest_send) = (grant.time, grant.earliest_send_time);
        (self.pending, self.grant_follows, self.is_settled) = (None, false, grant.settled);
    }

    pub fn is_settled(&self) -> bool {
        self.is_settled
    }

    /// Forgets that the time has settled, once the federate knows or has stirred it up again.
    pub fn unsettle(&mut self) {
        self.is_settled = false;
    }

    /// Returns whether the call was the pending request.
    pub fn refused(&mut self, call: u64) -> bool {
        self.pending.take_if(|(number, _)| *number == call).is_some()
    }

    /// Takes in a lookahead that the RTI has accepted. `None` ends regulation.
    pub fn set_lookahead(&mut self, lookahead: Option<f64>) {
        self.lookahead = lookahead;
        let promises = self.earliest_send.zip(lookahead);
        self.earliest_send = promises.map(|(earliest, ahead)| earliest.max(self.time + ahead));
    }

    /// The time of a send, checked against the time rule.
    pub fn stamp(&self, who: &str, when: When, what: &str) -> Result<Option<f64>> {
        let Self { time: now, lookahead, earliest_send, .. } = *self;
        let time = match when {
            When::Untimed => return Ok(None),
            When::Earliest if lookahead.is_none() && !self.has_started => return Ok(None),
            When::Earliest => self.sending_time(),
            When::At(time) => time,
            When::After(delay) if lookahead.is_some_and(|lookahead| delay >= lookahead) => {
                (now + delay).max(self.sending_time())
            }
            When::After(delay) => now + delay,
        };
        if time.is_nan() {
            refuse!(InvalidLogicalTime, "{who} cannot send {what} at NaN: a time must be a number");
        }
        if let Some(lookahead) = lookahead
            && earliest_send.is_none_or(|earliest| time < earliest)
        {
            let why = too_early(now, lookahead, earliest_send);
            refuse!(InvalidLogicalTime, "{who} cannot send {what} at {}: {why}", Exact(time));
        }
        Ok(Some(time))
    }

    /// Refuses a time that it cannot advance to.
    pub fn check_target(&self, who: &str, time: f64) -> Result<()> {
        if time.is_nan() {
            refuse!(InvalidLogicalTime, "{who} cannot advance to NaN: a time must be a number");
        }
        if time < self.time {
            let (time, now) = (Exact(time), Exact(self.time));
            refuse!(
                LogicalTimeAlreadyPassed,
                "{who} cannot advance to {time}: it is already at {now}, and time only moves on"
            );
        }
        Ok(())
    }
}
