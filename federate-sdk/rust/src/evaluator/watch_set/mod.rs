//! A set of watches, each of which follows its objects' values through time.

mod transfers;

use super::history::{History, Version};
use super::{Finding, TimeKey, time_key, timing};
use crate::event::WatchOrder;
use std::collections::{BTreeMap, BTreeSet};
use tidelock_proto::Bindings;
use tidelock_proto::v1::{self, Expression, watch_started::Trigger};

pub(super) type Histories = BTreeMap<u64, History>;

#[derive(Debug, Default)]
pub(super) struct WatchSet {
    /// By order of arrival, which is the same in every run. Their handles' order is not.
    watches: BTreeMap<u64, Watch>,
    arrivals: BTreeMap<u64, u64>,
    watches_started: u64,
    pub orders: Vec<(f64, WatchOrder)>,
    /// When to evaluate next, which watch, and on which object.
    schedule: BTreeSet<(TimeKey, u64, u64)>,
    pub findings: Vec<Finding>,
}

#[derive(Debug)]
struct Watch {
    started: v1::WatchStarted,
    thresholds: Vec<Expression>,
    states: BTreeMap<u64, State>,
}

/// One watch on one object.
#[derive(Debug, Default)]
struct State {
    holds: bool,
    /// How far it has followed the object. It never goes back.
    time: f64,
    due: Option<f64>,
    /// The last sample's time, and what it showed.
    sampled: Option<(f64, Option<Version>)>,
    /// The values in the last piece of a trajectory.
    drawn: Vec<f64>,
}

impl WatchSet {
    pub fn has(&self, watch: u64) -> bool {
        let starts =
            |order: &WatchOrder| matches!(order, WatchOrder::Start(it) if it.watch == watch);
        self.arrivals.contains_key(&watch) || self.orders.iter().any(|(_, order)| starts(order))
    }

    pub fn next_due(&self) -> Option<f64> {
        self.schedule.first().map(|&(time_key, ..)| f64::from_bits(time_key))
    }

    /// Applies orders and evaluates watches in order of time. Those due at `now` itself wait until
    /// the federate is `done` with its updates for that time.
    pub fn catch_up(&mut self, histories: &Histories, now: f64, done: bool) {
        for (time, order) in std::mem::take(&mut self.orders) {
            self.evaluate_before(histories, time.min(now));
            self.apply(histories, time.min(now), order);
        }
        self.evaluate_before(histories, if done { now.next_up() } else { now });
    }

    /// Evaluates the watches on an object whose values have changed, at `now` or for later.
    pub fn review(&mut self, histories: &Histories, object: u64, now: f64) {
        for watch in self.watches.keys().copied().collect::<Vec<_>>() {
            self.evaluate(histories, watch, object, now, false);
        }
    }

    /// Follows an object to its end ahead of time, and forgets it.
    pub fn finish(&mut self, histories: &Histories, object: u64, until: f64) {
        for key in self.watches.keys().copied().collect::<Vec<_>>() {
            while let Some(time) = self.state(key, object).and_then(|state| state.due) {
                self.schedule.remove(&(time_key(time), key, object));
                if time > until {
                    break;
                }
                self.evaluate(histories, key, object, time, true);
            }
            if let Some(watch) = self.watches.get_mut(&key) {
                watch.states.remove(&object);
            }
        }
    }

    fn state(&self, key: u64, object: u64) -> Option<&State> {
        self.watches.get(&key)?.states.get(&object)
    }

    fn evaluate_before(&mut self, histories: &Histories, end: f64) {
        while self.next_due().is_some_and(|due| due < end)
            && let Some((time_key, watch, object)) = self.schedule.pop_first()
        {
            self.evaluate(histories, watch, object, f64::from_bits(time_key), true);
        }
    }

    fn apply(&mut self, histories: &Histories, time: f64, order: WatchOrder) {
        let key = match order {
            WatchOrder::Start(started) => self.start(*started),
            WatchOrder::Change(changed) => self.change(changed),
            WatchOrder::Cancel(cancelled) => return self.forget(cancelled.watch),
        };
        let Some(key) = key else { return };
        for &object in histories.keys() {
            self.evaluate(histories, key, object, time, false);
        }
    }

    fn change(&mut self, changed: v1::WatchChanged) -> Option<u64> {
        let key = *self.arrivals.get(&changed.watch)?;
        self.watches.get_mut(&key)?.started.parameters = changed.parameters;
        Some(key)
    }

    fn start(&mut self, started: v1::WatchStarted) -> Option<u64> {
        if let Some(why) = started.objection() {
            self.findings.push(Finding::Declined(started.watch, why));
            return None;
        }
        let thresholds = match &started.trigger {
            Some(Trigger::Predicate(it)) => it.condition.as_ref().and_then(timing::thresholds),
            _ => Some(Vec::new()),
        };
        let Some(thresholds) = thresholds else {
            let why = "its attributes only jump, so `time` must stand alone on one side of a \
                       comparison, as in `time > 5`";
            self.findings.push(Finding::Declined(started.watch, why.to_owned()));
            return None;
        };
        self.forget(started.watch);
        self.watches_started += 1;
        self.arrivals.insert(started.watch, self.watches_started);
        self.watches
            .insert(self.watches_started, Watch { started, thresholds, states: BTreeMap::new() });
        Some(self.watches_started)
    }

    fn forget(&mut self, watch: u64) {
        let Some(key) = self.arrivals.remove(&watch) else { return };
        for (object, state) in self.watches.remove(&key).into_iter().flat_map(|it| it.states) {
            if let Some(due) = state.due {
                self.schedule.remove(&(time_key(due), key, object));
            }
        }
    }

    /// Evaluates one watch on one object, and schedules the next evaluation.
    fn evaluate(&mut self, histories: &Histories, key: u64, object: u64, time: f64, is_due: bool) {
        let Some(watch) = self.watches.get_mut(&key) else { return };
        let Watch { started, thresholds, states } = watch;
        let Some(history) = histories.get(&object).filter(|it| it.is_covered_by(started)) else {
            return;
        };
        let initial = || State {
            holds: history.holding_watches.contains(&started.watch),
            ..State::default()
        };
        let state = states.entry(object).or_insert_with(initial);
        state.time = state.time.max(time);
        let outcome = match &started.trigger {
            Some(Trigger::Predicate(predicate)) => {
                state.test(history, predicate, started, thresholds)
            }
            Some(Trigger::Period(period)) => Ok(state.sample(history, *period, is_due)),
            Some(Trigger::Trajectory(order)) => state.draw(history, order),
            _ => return,
        };
        let (fires, due) = match outcome {
            Ok((fires, due)) => (fires, due.filter(|due| due.is_finite())),
            Err(why) => {
                let handle = started.watch;
                self.findings.push(Finding::Declined(handle, why));
                return self.forget(handle);
            }
        };
        if let Some(old) = std::mem::replace(&mut state.due, due) {
            self.schedule.remove(&(time_key(old), key, object));
        }
        if let Some(due) = due {
            self.schedule.insert((time_key(due), key, object));
        }
        let object = history.handle();
        if fires && matches!(started.trigger, Some(Trigger::Trajectory(_))) {
            let piece = v1::Piece::constant(state.time, &state.drawn);
            self.findings.push(Finding::Drawn { watch: started.watch, object, piece });
        } else if fires {
            let (watch, instant, holds) = (started.watch, state.time, state.holds);
            let values = history.values_at(instant);
            let notify = v1::Notify { watch, object, instant, holds, values, time: None };
            self.findings.push(Finding::Fired(notify));
        }
    }
}

/// Each gives whether the watch fires now, and when it must next be evaluated.
impl State {
    fn test(
        &mut self,
        history: &History,
        predicate: &v1::Predicate,
        started: &v1::WatchStarted,
        thresholds: &[Expression],
    ) -> Result<(bool, Option<f64>), String> {
        let (time, next_update) = (self.time, history.next_update_after(self.time));
        let Some(inputs) = history.inputs(&predicate.inputs, time)? else {
            return Ok((false, next_update));
        };
        let bindings = Bindings::new(&inputs, &started.parameters, time);
        let holds = predicate.condition.as_ref().is_some_and(|it| it.holds(&bindings));
        let has_turned = std::mem::replace(&mut self.holds, holds) != holds;
        let due = timing::next_change(thresholds, &bindings).into_iter().chain(next_update);
        Ok((has_turned && (holds || started.notify_when_false), due.reduce(f64::min)))
    }

    fn draw(
        &mut self,
        history: &History,
        order: &v1::TrajectoryOrder,
    ) -> Result<(bool, Option<f64>), String> {
        let values = history.inputs(&order.inputs, self.time)?.unwrap_or_default();
        if let Some(value) = values.iter().find(|it| !it.is_finite()) {
            return Err(format!("a value is {value}, which no polynomial can follow"));
        }
        let is_new = !values.is_empty() && values != self.drawn && self.time.is_finite();
        if is_new {
            self.drawn = values;
        }
        Ok((is_new, history.next_update_after(self.time)))
    }

    fn sample(&mut self, history: &History, period: f64, is_due: bool) -> (bool, Option<f64>) {
        let version = history.version_at(self.time);
        let is_new = version != self.sampled.and_then(|(_, shown)| shown);
        if is_due && is_new {
            (self.holds, self.sampled) = (true, Some((self.time, version)));
        }
        let from =
            if is_new && !is_due { Some(self.time) } else { history.next_update_after(self.time) };
        let earliest = self.sampled.map_or(0.0, |(time, _)| time.next_up());
        (is_due && is_new, from.map(|from| timing::next_multiple(period, from.max(earliest))))
    }
}
