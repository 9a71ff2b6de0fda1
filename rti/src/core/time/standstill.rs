//! Telling a loop that gets nowhere from a run that is only busy.
//!
//! Such a loop need not stay at one time. A switch with no dead band fires again as soon as
//! rounding lets it, so time *creeps*: by a float, or by the many that the rounding of the state is
//! worth. Length alone cannot tell the latter from steps that a model chooses, so such a step must
//! also follow a notification that was answered at once. Any other step ends the standstill.

use super::{Tag, Time, TimeKind};
use crate::core::{Content, FederateHandle, Notification, ObjectHandle, WatchHandle};
use std::collections::{BTreeMap, BTreeSet};
use std::mem;

/// A step of up to this many floats is short, whatever else is known.
const FEW_FLOATS: u64 = 16;
/// So is one under this part of what is left of the run, and of the time itself.
const CREEPING_PART: f64 = 5e-13;
/// Beyond this time that part of it stops growing, so that a late start can take ordinary steps.
const LATE: f64 = 1e6;
/// Near 0 the time itself is no measure. These steps take its place, and are the smaller the less
/// is known: a run has an end, a federate asks for a finite time, or one waits for ever.
const STEP_WITH_END: f64 = 5e-12;
const STEP_WITH_TARGET: f64 = 3e-14;
const STEP_WITH_NEITHER: f64 = 4e-16;

/// Fewer rounds than this are the ordinary course of a run.
const NOTABLE_ROUNDS: u64 = 100;
/// An iteration that settles between its passes gets this many times the limit on rounds.
const SETTLED_ALLOWANCE: u64 = 10;
/// A watch that keeps firing for one object is a sure sign, and each firing may cost its owner a
/// search. So it gets only this part of the limit.
const FIRING_DIVISOR: u64 = 100;
const MOST_WATCHES_FOLLOWED: usize = 1024;

/// The rounds since time last really moved, from the grants to regulating, constrained federates.
#[derive(Debug)]
pub(in crate::core) struct Standstill {
    kind: TimeKind,
    /// The federation's parameter `end`.
    end: Option<f64>,
    /// The latest time that a regulating federate has asked for.
    furthest: Time,
    /// The latest tag granted.
    front: Tag,
    instant: Instant,
    count: Count,
}

/// What has happened since time last moved by more than a float. That much is still the same
/// instant, since an answer to a closed time is a float later.
#[derive(Debug, Default)]
struct Instant {
    notified: BTreeSet<FederateHandle>,
    /// Whether a message from one of them has arrived since.
    is_answered: bool,
}

#[derive(Debug)]
struct Count {
    start: Time,
    rounds: u64,
    /// Those of the rounds that came after their time had settled.
    settled_rounds: u64,
    /// How often time has crept.
    steps: u64,
    /// The fronts at the last two doublings of `rounds`.
    marks: [Tag; 2],
    /// In how many steps each watch has fired for each object, and the last of them.
    firings: BTreeMap<(WatchHandle, ObjectHandle), (u64, u64)>,
    most_firings: u64,
}

impl Count {
    fn new(start: Tag) -> Self {
        Self {
            start: start.time,
            rounds: 0,
            settled_rounds: 0,
            steps: 0,
            marks: [start; 2],
            firings: BTreeMap::new(),
            most_firings: 0,
        }
    }
}

impl Standstill {
    pub(super) fn new(kind: TimeKind, end: Option<f64>) -> Self {
        let (instant, count) = (Instant::default(), Count::new(Tag::START));
        Self { kind, end, furthest: Time::ZERO, front: Tag::START, instant, count }
    }

    pub(super) fn note_request(&mut self, time: Time) {
        self.furthest = self.furthest.max(time);
    }

    /// Counts a grant of a tag after the front.
    pub(super) fn reach(&mut self, tag: Tag) {
        let (from, moves) = (self.front.time, tag.time > self.front.time);
        self.front = tag;
        if moves && (self.kind != TimeKind::Float || tag.time.distance(from) > 1) {
            let left = mem::take(&mut self.instant);
            if !(left.is_answered && self.is_short(from, tag.time)) {
                self.count = Count::new(tag);
                return;
            }
        }
        let count = &mut self.count;
        count.rounds += 1;
        count.settled_rounds += u64::from(tag.phase() > 0);
        count.steps += u64::from(moves);
        if count.rounds.is_power_of_two() {
            count.marks = [count.marks[1], tag];
        }
    }

    /// Takes note of a message between two federates that have no lookahead.
    pub(super) fn note_delivery(
        &mut self,
        sender: FederateHandle,
        receiver: FederateHandle,
        content: &Content,
    ) {
        if let Content::Notification(notification) = content {
            self.instant.notified.insert(receiver);
            self.count_firing(notification);
        } else if self.instant.notified.contains(&sender) {
            self.instant.is_answered = true;
        }
    }

    fn count_firing(&mut self, notification: &Notification) {
        let count = &mut self.count;
        let key = (notification.watch, notification.object.handle);
        let is_full = count.firings.len() >= MOST_WATCHES_FOLLOWED;
        if count.steps == 0 || (is_full && !count.firings.contains_key(&key)) {
            return;
        }
        let (firings, last_step) = count.firings.entry(key).or_default();
        *firings += u64::from(*last_step < count.steps);
        *last_step = count.steps;
        count.most_firings = count.most_firings.max(*firings);
    }

    fn is_short(&self, from: Time, to: Time) -> bool {
        if self.kind != TimeKind::Float {
            return false;
        }
        if to.distance(from) <= FEW_FLOATS {
            return true;
        }
        let (from, to) = (self.kind.number(from), self.kind.number(to));
        let furthest = self.kind.number(self.furthest);
        let (horizon, near_zero) = match self.end {
            Some(end) if end > from => (end, STEP_WITH_END),
            _ if furthest.is_finite() => (furthest, STEP_WITH_TARGET),
            _ => (furthest, STEP_WITH_NEITHER),
        };
        let largest = near_zero.max(CREEPING_PART * from.min(LATE));
        to - from < largest.min(CREEPING_PART * (horizon - from))
    }

    /// Whether it has gone on for longer than a limit on rounds allows.
    pub(super) fn exceeds(&self, limit: u64) -> bool {
        let Count { rounds, settled_rounds, most_firings, .. } = self.count;
        rounds - settled_rounds + settled_rounds / SETTLED_ALLOWANCE > limit
            || most_firings > (limit / FIRING_DIVISOR).max(NOTABLE_ROUNDS)
    }

    /// Whether it is long enough to be called a loop.
    pub fn is_notable(&self) -> bool {
        self.count.rounds >= NOTABLE_ROUNDS
    }

    pub fn start(&self) -> Time {
        self.count.start
    }

    pub fn rounds(&self) -> u64 {
        self.count.rounds
    }

    pub(super) fn front(&self) -> Tag {
        self.front
    }

    /// Whether a federate at this tag has had a grant in about the latter half of it.
    pub(super) fn is_recent(&self, tag: Tag) -> bool {
        tag >= self.count.marks[0]
    }
}
