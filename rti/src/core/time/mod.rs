//! Logical time. This file keeps the clocks and says who can be granted; `grants` does it.
//!
//! 1. A federate at tag (t, n) with lookahead L may send from its *earliest send tag*: (t+L, 0) if
//!    t+L > t, and otherwise the next tag. While a request is pending, its sends count from that.
//! 2. A request has a *next tag*. TAR and NER ask for (T, closed). TARA and NERA ask for (T, 0), or
//!    for (t, n+1) when T = t. A message queued earlier, at (m, k), makes NERA ask for (m, k) and
//!    NER for (m, closed). A request to settle is a NERA for the first tag of T's next phase.
//! 3. A regulating federate's *bound* is the earliest send tag from its next tag while it waits,
//!    and from its current tag while it runs.
//! 4. A constrained federate is granted its next tag when that is less than every other's bound.
//!
//! A federate's own bound is always later than its next tag. So rule 4 needs only the least bound
//! of all, the least next tag can be granted whenever everyone waits, and a grant moves no bound.

mod clock;
mod grants;
mod loops;
mod services;
mod standstill;
mod tag;
mod value;

pub(super) use clock::{Clock, Regulation, Request};
pub(super) use grants::Step;
pub(super) use services::Stamp;
pub(super) use tag::Tag;
pub(super) use value::Time;
pub use value::{TimeKind, TimeValue};

use super::{Broken, Callback, Effects, FederateHandle, Sound};
use loops::Creep;
use standstill::Standstill;
use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

/// A request that can be answered now.
#[derive(Clone, Copy, Debug)]
pub(super) struct Grant {
    pub federate: FederateHandle,
    pub request: Request,
    pub tag: Tag,
}

type Index = BTreeSet<(Tag, FederateHandle)>;

/// The clocks of a federation, indexed so that finding a grant costs O(log n).
#[derive(Debug)]
pub(super) struct Timekeeper {
    /// That of a federate that takes no part in time, or has left.
    idle: Clock,
    clocks: BTreeMap<FederateHandle, (Clock, Entries)>,
    bounds: Index,
    /// Next tags of those who wait for the bounds to pass them.
    waiting: Index,
    /// Those whose request needs nobody's leave.
    unhindered: BTreeSet<FederateHandle>,
    /// The tags of the constrained.
    reached: Index,
    grants: u64,
    creep: Creep,
    standstill: Standstill,
}

#[derive(Debug)]
pub(super) enum Change {
    /// With the tag that it starts to regulate at.
    StartRegulating(FederateHandle, Regulation, Tag),
    SetRegulation(FederateHandle, Option<Regulation>),
    Unconstrain(FederateHandle),
    Request(FederateHandle, Request),
    FirstQueued(FederateHandle, Option<Tag>),
    /// With the tag, if it is a new front for the standstill.
    Progress(Creep, Option<Tag>),
    Grant(Grant),
}

/// Where a clock stands in the indexes.
#[derive(Clone, Copy, Debug, Default)]
struct Entries {
    bound: Option<Tag>,
    waiting: Option<Tag>,
    unhindered: bool,
    reached: Option<Tag>,
}

impl Entries {
    fn of(clock: &Clock) -> Self {
        let waits = match clock.request {
            Some(Request::Advance(_) | Request::NextEvent(_) | Request::Settle(_)) => {
                clock.constrained
            }
            Some(Request::Constrain) => true,
            Some(Request::Flush(_)) | None => false,
        };
        Self {
            bound: clock.bound(),
            waiting: waits.then(|| clock.next_tag()),
            unhindered: clock.request.is_some() && !waits,
            reached: clock.constrained.then_some(clock.tag),
        }
    }
}

impl Timekeeper {
    /// `end` is the time at which the run should be over, if that is known.
    pub fn new(kind: TimeKind, end: Option<f64>) -> Self {
        Self {
            idle: Clock::new(kind, Duration::ZERO),
            clocks: BTreeMap::new(),
            bounds: Index::new(),
            waiting: Index::new(),
            unhindered: BTreeSet::new(),
            reached: Index::new(),
            grants: 0,
            creep: Creep::NONE,
            standstill: Standstill::new(kind, end),
        }
    }

    pub fn admit(&mut self, federate: FederateHandle, now: Duration) {
        self.clocks.insert(federate, (Clock::new(self.kind(), now), Entries::default()));
    }

    pub fn dismiss(&mut self, federate: FederateHandle) -> Sound {
        let idle = self.idle;
        self.update(federate, |clock| *clock = idle)?;
        self.clocks.remove(&federate);
        Ok(())
    }

    /// Drops every clock.
    pub fn clear(&mut self) {
        *self = Self { grants: self.grants, ..Self::new(self.kind(), None) };
    }

    pub fn apply(&mut self, change: Change, now: Duration, effects: &mut Effects) -> Sound {
        match change {
            Change::StartRegulating(federate, regulation, tag) => {
                let clock = self.update(federate, |clock| {
                    clock.tag = tag;
                    clock.regulation = Some(regulation);
                })?;
                effects.tell(federate, Callback::RegulationEnabled(clock.position()));
            }
            Change::SetRegulation(federate, regulation) => {
                self.update(federate, |clock| clock.regulation = regulation)?;
            }
            Change::Unconstrain(federate) => {
                self.update(federate, |clock| clock.constrained = false)?;
            }
            Change::Request(federate, request) => {
                let clock = self.update(federate, |clock| {
                    clock.request = Some(request);
                    clock.since = now;
                })?;
                if let Some(target) = clock.target().filter(|_| clock.regulation.is_some()) {
                    self.standstill.note_request(target.time);
                }
            }
            Change::FirstQueued(federate, first) => {
                self.update(federate, |clock| clock.first_queued = first)?;
            }
            Change::Progress(creep, front) => {
                self.creep = creep;
                if let Some(tag) = front {
                    self.standstill.reach(tag);
                }
            }
            Change::Grant(Grant { federate, request, tag }) => {
                self.grants += 1;
                let clock = self.update(federate, |clock| {
                    let is_vain = tag == clock.tag && matches!(request, Request::Settle(_));
                    clock.vain_settles = clock.vain_settles_at(tag) + u64::from(is_vain);
                    clock.tag = tag;
                    clock.request = None;
                    clock.constrained |= request == Request::Constrain;
                    clock.since = now;
                })?;
                let callback = match request {
                    Request::Constrain => Callback::ConstrainedEnabled,
                    Request::Settle(target) if tag == target => Callback::Settled,
                    _ => Callback::Granted,
                };
                effects.tell(federate, callback(clock.position()));
            }
        }
        Ok(())
    }

    /// The only way to change a clock, so that the indexes follow.
    fn update(
        &mut self,
        federate: FederateHandle,
        change: impl FnOnce(&mut Clock),
    ) -> Sound<&Clock> {
        let (clock, entries) =
            self.clocks.get_mut(&federate).ok_or(Broken("a member has no clock"))?;
        change(clock);
        let after = Entries::of(clock);
        let before = std::mem::replace(entries, after);
        reindex(&mut self.bounds, federate, before.bound, after.bound);
        reindex(&mut self.waiting, federate, before.waiting, after.waiting);
        reindex(&mut self.reached, federate, before.reached, after.reached);
        if after.unhindered {
            self.unhindered.insert(federate);
        } else if before.unhindered {
            self.unhindered.remove(&federate);
        }
        Ok(clock)
    }

    pub fn kind(&self) -> TimeKind {
        self.idle.kind
    }

    /// A time as federates and sentences have it.
    pub fn show(&self, time: Time) -> TimeValue {
        self.kind().value(time)
    }

    pub fn clock(&self, federate: FederateHandle) -> &Clock {
        self.clocks.get(&federate).map_or(&self.idle, |(clock, _)| clock)
    }

    pub fn clocks(&self) -> impl Iterator<Item = (FederateHandle, &Clock)> {
        self.clocks.iter().map(|(&federate, (clock, _))| (federate, clock))
    }

    pub fn regulating(&self) -> impl Iterator<Item = &Clock> {
        self.clocks().map(|(_, clock)| clock).filter(|clock| clock.regulation.is_some())
    }

    pub fn grants(&self) -> u64 {
        self.grants
    }

    /// The latest time of a regulating federate.
    pub fn front(&self) -> Time {
        self.regulating().map(|clock| clock.tag.time).fold(Time::ZERO, Time::max)
    }

    /// The latest tag of any constrained federate. A message for a later tag is in nobody's past.
    pub fn horizon(&self) -> Option<Tag> {
        self.reached.last().map(|&(tag, _)| tag)
    }

    /// The tag for what the RTI sends on a member's behalf: as soon as the member could itself,
    /// but not before an earlier message, at `last`, that it must follow.
    pub fn tag_after(&self, federate: FederateHandle, last: Option<Tag>) -> Option<Tag> {
        self.clock(federate).bound().max(last)
    }

    /// Rule 4: whether no message can still come for this tag or an earlier one.
    pub fn is_safe(&self, tag: Tag) -> bool {
        self.bounds.first().is_none_or(|&(bound, _)| tag < bound)
    }

    /// The bounds that keep a tag from being safe.
    pub fn bounds_up_to(&self, tag: Tag) -> impl Iterator<Item = (Tag, FederateHandle)> {
        self.bounds.iter().copied().take_while(move |&(bound, _)| bound <= tag)
    }

    /// The requests that can be answered now. `first_unrouted` is the tag of the first message in
    /// the sequencer, which could be for anyone.
    pub fn grantable(&self, first_unrouted: Option<Tag>) -> impl Iterator<Item = Grant> {
        let safe = self.waiting.iter().take_while(|&&(tag, _)| self.is_safe(tag));
        let federates = self.unhindered.iter().chain(safe.map(|(_, federate)| federate));
        federates.filter_map(move |&federate| self.answer(federate, first_unrouted))
    }

    fn answer(&self, federate: FederateHandle, first_unrouted: Option<Tag>) -> Option<Grant> {
        let clock = self.clock(federate);
        let request = clock.request?;
        let tag = match request {
            Request::Flush(target) if clock.constrained => {
                let unsent = self.incoming_bound(federate, first_unrouted).map(Tag::previous);
                let limits = [unsent, clock.first_queued, first_unrouted];
                limits.into_iter().flatten().fold(target, Tag::min).max(clock.tag)
            }
            Request::Flush(target) => target,
            _ => clock.next_tag(),
        };
        Some(Grant { federate, request, tag })
    }

    /// The least tag of any message still to be sent to a federate. This counts the replies to what
    /// it may itself still send, and to what is not yet routed, which can wake others early.
    fn incoming_bound(&self, federate: FederateHandle, first_unrouted: Option<Tag>) -> Option<Tag> {
        let least = self.bounds.iter().find(|&&(_, other)| other != federate).map(|&(tag, _)| tag);
        let Some(waking) = self.clock(federate).bound().into_iter().chain(first_unrouted).min()
        else {
            return least;
        };
        // A reply is later than its cause.
        if least.is_some_and(|least| least <= waking) {
            return least;
        }
        let bound_if_woken = |clock: &Clock| {
            let woken = clock.constrained.then_some(waking);
            Clock { first_queued: clock.first_queued.into_iter().chain(woken).min(), ..*clock }
                .bound()
        };
        let others = self.clocks().filter(|&(other, _)| other != federate);
        others.filter_map(|(_, clock)| bound_if_woken(clock)).min()
    }
}

fn reindex(index: &mut Index, federate: FederateHandle, before: Option<Tag>, after: Option<Tag>) {
    if before == after {
        return;
    }
    if let Some(tag) = before {
        index.remove(&(tag, federate));
    }
    if let Some(tag) = after {
        index.insert((tag, federate));
    }
}
