//! The duties on attributes that only jump, which need no code from the federate's author.
//!
//! Such a predicate can change only at an update, at a change of its parameters, or where `time`
//! passes something that it is compared with. The federate stops on its way for each of those.
//!
//! Untimed watches, which came in receive order as a viewer's do, are a set of their own. A stop for
//! them leaves the timed ones alone, or a viewer would change when others hear of their crossings.

use super::Finding;
use super::duty::Occasion;
use super::roster::{ObjectKey, Roster, Transfer};
use super::timing::{TIME_MUST_STAND_ALONE, TimeKey, time_key};
use super::watch_set::{DutyKey, WatchSet};
use super::watches::Watch;
use crate::Object;
use crate::event::WatchOrder;
use std::collections::{BTreeMap, HashSet};
use tidelock_proto::v1::{self, FieldValue};

#[derive(Debug, Default)]
pub(crate) struct Jumps {
    roster: Roster,
    timed: Track,
    untimed: Track,
    untimed_watches: HashSet<u64>,
    deletions: BTreeMap<(TimeKey, ObjectKey), v1::DeleteObjectInstance>,
    /// Whether the federate is at a stop that is only for untimed watches.
    pub is_at_untimed_stop: bool,
    /// No order can come for an earlier time.
    granted: f64,
}

impl Jumps {
    pub fn add_object(&mut self, object: Object, now: f64) {
        let object = self.roster.register(object);
        // A predicate of time alone waits for no update.
        for Track { set, .. } in [&mut self.untimed, &mut self.timed] {
            let keys = set.on(&self.roster, object, |it| it.inputs().is_empty() && it.reads_time());
            keys.into_iter().for_each(|key| set.expect(&self.roster, key, now));
        }
    }

    /// Keeps an order until the federate has been granted its time. If no solver `is_beside` it,
    /// what only a solver could evaluate is declined then, and not at the first object.
    pub fn receive(
        &mut self,
        time: f64,
        order: WatchOrder,
        timestamp_order: bool,
        is_beside: bool,
    ) {
        let objection = match &order {
            WatchOrder::Start(started) => started.objection().or_else(|| {
                let needs_solver = Watch::thresholds_of(started).is_none();
                (needs_solver && !is_beside).then(|| TIME_MUST_STAND_ALONE.to_owned())
            }),
            _ => None,
        };
        let is_untimed = match &order {
            WatchOrder::Start(it) if timestamp_order => {
                self.untimed_watches.remove(&it.watch);
                false
            }
            WatchOrder::Start(it) => {
                self.untimed_watches.insert(it.watch);
                true
            }
            WatchOrder::Change(it) => self.untimed_watches.contains(&it.watch),
            WatchOrder::Cancel(it) => self.untimed_watches.remove(&it.watch),
        };
        let track = if is_untimed { &mut self.untimed } else { &mut self.timed };
        track.orders.push((time, order, objection));
    }

    /// When a timed watch or a deletion is next due, and when an untimed watch is.
    pub fn next_due(&self) -> (Option<f64>, Option<f64>) {
        let deletion = self.deletions.keys().next().map(|&(time_key, _)| f64::from_bits(time_key));
        let timed = self.timed.set.next_due().into_iter().chain(deletion).reduce(f64::min);
        (timed, self.untimed.set.next_due())
    }

    pub fn take_findings(&mut self) -> Vec<Finding> {
        let mut findings = std::mem::take(self.untimed.set.findings());
        findings.append(self.timed.set.findings());
        findings
    }

    /// Evaluates up to `now`, the earliest time that a federate granted `granted` may send for.
    /// What is due at `now` itself waits until the federate is `done` with its updates for then.
    pub fn catch_up(&mut self, granted: f64, now: f64, done: bool) {
        self.untimed.catch_up(&self.roster, now, done);
        if !self.is_at_untimed_stop {
            self.timed.catch_up(&self.roster, now, done);
            self.granted = granted;
            self.delete_until(now);
        }
    }

    /// Takes in an update for `time`, which may be later than `now`.
    pub fn update(
        &mut self,
        object: u64,
        (time, call): (f64, u64),
        values: Vec<FieldValue>,
        now: f64,
    ) {
        let object = self.key(object);
        if let Some(entry) = self.roster.get_mut(object) {
            entry.history.update((time_key(time), call), values, self.granted);
            self.review(object, now);
        }
    }

    pub fn retract(&mut self, call: u64, now: f64) {
        let changed =
            self.roster.iter_mut().find_map(|it| it.1.history.retract(call).then_some(it.0));
        if let Some(object) = changed {
            self.review(object, now);
        }
    }

    pub fn delete(&mut self, call: v1::DeleteObjectInstance, time: f64) {
        self.deletions.insert((time_key(time), self.key(call.object)), call);
    }

    /// Lets go of the deletions up to a time.
    pub fn delete_until(&mut self, time: f64) {
        while let Some(entry) =
            self.deletions.first_entry().filter(|it| it.key().0 <= time_key(time))
        {
            let ((time_key, _), call) = entry.remove_entry();
            let all = Transfer::whole(call.object, f64::from_bits(time_key));
            self.follow(&all);
            self.divest(&all);
            self.timed.set.findings().push(Finding::Deleted(call));
        }
    }

    /// Evaluates an object ahead of time, up to its last update.
    pub fn evaluate_ahead(&mut self, handle: u64) {
        let entry = self.roster.get(self.key(handle));
        let last_update = entry.and_then(|entry| entry.history.version_at(f64::INFINITY));
        self.follow(&Transfer::whole(handle, last_update.map_or(0.0, |it| f64::from_bits(it.0))));
    }

    /// Sorts objects the same way in every run.
    pub fn key(&self, handle: u64) -> u64 {
        self.roster.key(handle)
    }

    /// Evaluates attributes up to their transfer. Returns their values there, and the watches that
    /// hold, so that none fires twice or not at all.
    pub fn evaluate_until_transfer(
        &mut self,
        transfer: &Transfer<'_>,
    ) -> (Vec<FieldValue>, Vec<u64>) {
        self.follow(transfer);
        let mut holding = self.timed.set.holding(&self.roster, transfer);
        holding.extend(self.untimed.set.holding(&self.roster, transfer));
        let entry = self.roster.get(self.key(transfer.object));
        let mut values = entry.map(|it| it.history.values_at(transfer.time)).unwrap_or_default();
        values.retain(|value| transfer.attributes.contains(&value.field));
        (values, holding)
    }

    /// Stops evaluating attributes that are no longer this federate's.
    pub fn divest(&mut self, transfer: &Transfer<'_>) {
        let Some(object) = self.roster.find(transfer.object) else { return };
        self.timed.set.release(&self.roster, transfer);
        self.untimed.set.release(&self.roster, transfer);
        if transfer.is_whole {
            self.roster.remove(object);
        } else if let Some(entry) = self.roster.get_mut(object) {
            entry.history.forget(transfer.attributes);
        }
    }

    /// Carries on from where the last owner stopped. It finds nothing until it next catches up.
    pub fn acquire(
        &mut self,
        transfer: &Transfer<'_>,
        object: &Object,
        values: Vec<FieldValue>,
        holding_watches: Vec<u64>,
    ) {
        let object = self.roster.admit(object);
        if let Some(entry) = self.roster.get_mut(object) {
            entry.history.update((time_key(transfer.time), 0), values, self.granted);
            entry.holding_watches = holding_watches;
        }
        for Track { set, .. } in [&mut self.timed, &mut self.untimed] {
            for key in set.going_with(&self.roster, transfer) {
                set.expect(&self.roster, key, transfer.time);
            }
        }
    }

    /// Leaves an object to a solver. Returns the watches that hold.
    pub fn entrust(&mut self, handle: u64) -> Vec<u64> {
        let Some(entry) = self.roster.get(self.key(handle)) else { return Vec::new() };
        let all = Transfer::whole(handle, 0.0);
        // Of a watch whose order is yet to be carried out, only the last owner knows.
        let is_awaited = |handle: &u64| {
            [&self.timed, &self.untimed].iter().all(|it| it.set.watches().find(*handle).is_none())
        };
        let mut holding: Vec<_> =
            entry.holding_watches.iter().copied().filter(is_awaited).collect();
        holding.extend(self.timed.set.holding(&self.roster, &all));
        holding.extend(self.untimed.set.holding(&self.roster, &all));
        self.divest(&all);
        holding
    }

    fn follow(&mut self, transfer: &Transfer<'_>) {
        self.untimed.follow(&self.roster, transfer);
        self.timed.follow(&self.roster, transfer);
    }

    /// Evaluates the watches on an object whose values have changed, at `now` or for later.
    fn review(&mut self, object: ObjectKey, now: f64) {
        for Track { set, .. } in [&mut self.untimed, &mut self.timed] {
            for key in set.on(&self.roster, object, |_| true) {
                set.evaluate(&mut (&self.roster).into(), key, now, Occasion::Change);
            }
        }
    }
}

/// Watches that are evaluated in the order of time, and the orders that wait for that.
#[derive(Debug, Default)]
struct Track {
    set: WatchSet,
    /// Each with its time, and why it must be declined, if it must.
    orders: Vec<(f64, WatchOrder, Option<String>)>,
}

impl Track {
    fn catch_up(&mut self, roster: &Roster, now: f64, done: bool) {
        for (time, order, objection) in std::mem::take(&mut self.orders) {
            let time = time.min(now);
            self.evaluate_before(roster, time);
            if let WatchOrder::Start(started) = &order
                && let Some(why) = objection
            {
                self.set.findings().push(Finding::Declined(started.watch, why));
                continue;
            }
            for key in self.set.obey(roster, order) {
                self.set.evaluate(&mut roster.into(), key, time, Occasion::Change);
            }
        }
        self.evaluate_before(roster, if done { now.next_up() } else { now });
    }

    fn evaluate_before(&mut self, roster: &Roster, end: f64) {
        while let Some((time, key)) = self.first_before(end) {
            self.set.evaluate(&mut roster.into(), key, time, Occasion::Due);
        }
    }

    fn first_before(&self, end: f64) -> Option<(f64, DutyKey)> {
        self.set.due().next().filter(|&(time, _)| time < end)
    }

    /// Follows attributes up to their transfer, ahead of time.
    fn follow(&mut self, roster: &Roster, transfer: &Transfer<'_>) {
        for key in self.set.going_with(roster, transfer) {
            while let Some(due) = self.set.duty(key).and_then(|duty| duty.due)
                && due <= transfer.time
            {
                self.set.evaluate(&mut roster.into(), key, due, Occasion::Due);
            }
        }
    }
}
