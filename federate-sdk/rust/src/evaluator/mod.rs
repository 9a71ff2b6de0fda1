//! Evaluates watches over attributes that only jump, with no code from the federate's author.
//!
//! Such a predicate can change only at an update, at a change of its parameters, or where `time`
//! passes something that it is compared with. The federate stops on its way for each of those.
//!
//! Untimed watches, which came in receive order as a viewer's do, are a set of their own. A stop for
//! them leaves the timed ones alone, or a viewer would change when others hear of their crossings.

mod history;
mod timing;
mod transfers;
mod watch_set;

pub(crate) use transfers::Transfer;

use crate::Object;
use crate::classes::Class;
use crate::event::WatchOrder;
use history::History;
use std::collections::BTreeMap;
use std::sync::Arc;
use tidelock_proto::v1::{self, FieldValue};
use watch_set::{Histories, WatchSet};

/// What the federate must send.
#[derive(Debug)]
pub(crate) enum Finding {
    Fired(v1::Notify),
    Drawn {
        watch: u64,
        object: u64,
        piece: v1::Piece,
    },
    Declined(u64, String),
    /// A deletion for later is kept back until then, since a deleted object can fire no watch.
    Deleted(v1::DeleteObjectInstance),
}

/// A time that is not negative, whose bits therefore sort as it does.
type TimeKey = u64;

fn time_key(time: f64) -> TimeKey {
    (time.max(0.0) + 0.0).to_bits()
}

#[derive(Debug, Default)]
pub(crate) struct Evaluator {
    /// By key. An object's key is its handle, unless it was acquired.
    histories: Histories,
    /// The keys of acquired objects, which count up from 1. Their handles' order depends on who
    /// joined first, and must not show in the order of what is sent.
    acquired: BTreeMap<u64, u64>,
    acquisitions: u64,
    timed: WatchSet,
    untimed: WatchSet,
    deletions: BTreeMap<(TimeKey, u64), v1::DeleteObjectInstance>,
    /// Whether the federate is at a stop that is only for untimed watches.
    pub is_at_untimed_stop: bool,
    /// No order can come for an earlier time.
    settled: f64,
}

impl Evaluator {
    pub fn add_object(&mut self, object: Object, class: Arc<Class>) {
        self.histories.insert(object.handle(), History::new(object, class));
    }

    /// Keeps an order until the federate has been granted its time.
    pub fn receive(&mut self, time: f64, order: WatchOrder, timestamp_order: bool) {
        let is_untimed = match &order {
            WatchOrder::Start(_) => !timestamp_order,
            WatchOrder::Change(it) => self.untimed.has(it.watch),
            WatchOrder::Cancel(it) => self.untimed.has(it.watch),
        };
        let watches = if is_untimed { &mut self.untimed } else { &mut self.timed };
        watches.orders.push((time, order));
    }

    /// When a timed watch or a deletion is next due, and when an untimed watch is.
    pub fn next_due(&self) -> (Option<f64>, Option<f64>) {
        let deletion = self.deletions.keys().next().map(|&(time_key, _)| f64::from_bits(time_key));
        let timed = self.timed.next_due().into_iter().chain(deletion).reduce(f64::min);
        (timed, self.untimed.next_due())
    }

    pub fn take_findings(&mut self) -> Vec<Finding> {
        let mut findings = std::mem::take(&mut self.untimed.findings);
        findings.append(&mut self.timed.findings);
        findings
    }

    /// Evaluates up to `now`, the earliest time that a federate granted `granted` may send for.
    pub fn catch_up(&mut self, granted: f64, now: f64, done: bool) {
        self.untimed.catch_up(&self.histories, now, done);
        if !self.is_at_untimed_stop {
            self.timed.catch_up(&self.histories, now, done);
            self.settled = granted;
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
        if let Some(history) = self.histories.get_mut(&object) {
            history.update((time_key(time), call), values, self.settled);
            self.review(object, now);
        }
    }

    pub fn retract(&mut self, call: u64, now: f64) {
        for (&object, history) in &mut self.histories {
            if history.retract(call) {
                return self.review(object, now);
            }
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
            self.finish(call.object, Some(f64::from_bits(time_key)));
            self.timed.findings.push(Finding::Deleted(call));
        }
    }

    /// Evaluates an object ahead of time, up to a time or else its last update, and forgets it.
    pub fn finish(&mut self, handle: u64, until: Option<f64>) {
        let object = self.acquired.remove(&handle).unwrap_or(handle);
        let last_update = self.histories.get(&object).and_then(|it| it.version_at(f64::INFINITY));
        let until =
            until.unwrap_or(last_update.map_or(0.0, |(time_key, _)| f64::from_bits(time_key)));
        self.untimed.finish(&self.histories, object, until);
        self.timed.finish(&self.histories, object, until);
        self.histories.remove(&object);
    }

    /// Sorts objects the same way in every run.
    pub fn key(&self, handle: u64) -> u64 {
        self.acquired.get(&handle).copied().unwrap_or(handle)
    }

    fn review(&mut self, object: u64, now: f64) {
        self.untimed.review(&self.histories, object, now);
        self.timed.review(&self.histories, object, now);
    }
}
