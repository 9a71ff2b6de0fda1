//! A set of watches, each of which follows its objects' values through time.

mod transfers;

use super::subject::{Subject, Version};
use super::{Finding, Moment, moment, timing};
use crate::event::WatchOrder;
use std::collections::{BTreeMap, BTreeSet};
use tidelock_proto::Bindings;
use tidelock_proto::v1::{self, Expression, watch_started::Trigger};

pub(super) type Subjects = BTreeMap<u64, Subject>;

#[derive(Debug, Default)]
pub(super) struct Desk {
    /// By order of arrival, which is the same in every run. Their handles' order is not.
    watches: BTreeMap<u64, Watch>,
    arrivals: BTreeMap<u64, u64>,
    watches_started: u64,
    pub orders: Vec<(f64, WatchOrder)>,
    /// When to look next, with which watch, at which object.
    agenda: BTreeSet<(Moment, u64, u64)>,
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

impl Desk {
    pub fn has(&self, watch: u64) -> bool {
        let starts =
            |order: &WatchOrder| matches!(order, WatchOrder::Start(it) if it.watch == watch);
        self.arrivals.contains_key(&watch) || self.orders.iter().any(|(_, order)| starts(order))
    }

    pub fn next_due(&self) -> Option<f64> {
        self.agenda.first().map(|&(moment, ..)| f64::from_bits(moment))
    }

    /// Carries out orders and looks in order of time. Looks at `now` itself wait until the
    /// federate is `done` with its updates for that time.
    pub fn catch_up(&mut self, subjects: &Subjects, now: f64, done: bool) {
        for (time, order) in std::mem::take(&mut self.orders) {
            self.look_before(subjects, time.min(now));
            self.obey(subjects, time.min(now), order);
        }
        self.look_before(subjects, if done { now.next_up() } else { now });
    }

    /// Looks at an object whose values have changed, at `now` or for later.
    pub fn review(&mut self, subjects: &Subjects, object: u64, now: f64) {
        for watch in self.watches.keys().copied().collect::<Vec<_>>() {
            self.look(subjects, watch, object, now, false);
        }
    }

    /// Follows an object to its end ahead of time, and forgets it.
    pub fn finish(&mut self, subjects: &Subjects, object: u64, until: f64) {
        for key in self.watches.keys().copied().collect::<Vec<_>>() {
            let due = |desk: &Self| desk.watches.get(&key)?.states.get(&object)?.due;
            while let Some(time) = due(self) {
                self.agenda.remove(&(moment(time), key, object));
                if time > until {
                    break;
                }
                self.look(subjects, key, object, time, true);
            }
            self.watches.get_mut(&key).and_then(|watch| watch.states.remove(&object));
        }
    }

    fn look_before(&mut self, subjects: &Subjects, end: f64) {
        while self.next_due().is_some_and(|due| due < end)
            && let Some((moment, watch, object)) = self.agenda.pop_first()
        {
            self.look(subjects, watch, object, f64::from_bits(moment), true);
        }
    }

    fn obey(&mut self, subjects: &Subjects, time: f64, order: WatchOrder) {
        let key = match order {
            WatchOrder::Start(started) => self.start(*started),
            WatchOrder::Change(changed) => {
                self.arrivals.get(&changed.watch).copied().inspect(|key| {
                    self.watches
                        .entry(*key)
                        .and_modify(|it| it.started.parameters = changed.parameters);
                })
            }
            WatchOrder::Cancel(cancelled) => return self.forget(cancelled.watch),
        };
        if let Some(watch) = key {
            subjects.keys().for_each(|&object| self.look(subjects, watch, object, time, false));
        }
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
            state.due.map(|due| self.agenda.remove(&(moment(due), key, object)));
        }
    }

    /// Evaluates one watch on one object, and plans the next look.
    fn look(&mut self, subjects: &Subjects, key: u64, object: u64, time: f64, is_due: bool) {
        let Some(watch) = self.watches.get_mut(&key) else { return };
        let Watch { started, thresholds, states } = watch;
        let Some(subject) = subjects.get(&object).filter(|it| it.is_covered_by(started)) else {
            return;
        };
        let inherited = || State {
            holds: subject.holding_watches.contains(&started.watch),
            ..State::default()
        };
        let state = states.entry(object).or_insert_with(inherited);
        state.time = state.time.max(time);
        let outcome = match &started.trigger {
            Some(Trigger::Predicate(predicate)) => {
                state.test(subject, predicate, started, thresholds)
            }
            Some(Trigger::Period(period)) => Ok(state.sample(subject, *period, is_due)),
            Some(Trigger::Trajectory(order)) => state.draw(subject, order),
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
            self.agenda.remove(&(moment(old), key, object));
        }
        self.agenda.extend(due.map(|due| (moment(due), key, object)));
        let object = subject.handle();
        if fires && matches!(started.trigger, Some(Trigger::Trajectory(_))) {
            let piece = v1::Piece::constant(state.time, &state.drawn);
            self.findings.push(Finding::Drawn { watch: started.watch, object, piece });
        } else if fires {
            let (watch, instant, holds) = (started.watch, state.time, state.holds);
            let values = subject.values_at(instant);
            let notify = v1::Notify { watch, object, instant, holds, values, time: None };
            self.findings.push(Finding::Fired(notify));
        }
    }
}

/// Each gives whether the watch fires now, and when it must next be looked at.
impl State {
    fn test(
        &mut self,
        subject: &Subject,
        predicate: &v1::Predicate,
        started: &v1::WatchStarted,
        thresholds: &[Expression],
    ) -> Result<(bool, Option<f64>), String> {
        let (time, next_update) = (self.time, subject.next_update_after(self.time));
        let Some(inputs) = subject.inputs(&predicate.inputs, time)? else {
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
        subject: &Subject,
        order: &v1::TrajectoryOrder,
    ) -> Result<(bool, Option<f64>), String> {
        let values = subject.inputs(&order.inputs, self.time)?.unwrap_or_default();
        if let Some(value) = values.iter().find(|it| !it.is_finite()) {
            return Err(format!("a value is {value}, which no polynomial can follow"));
        }
        let is_new = !values.is_empty() && values != self.drawn && self.time.is_finite();
        if is_new {
            self.drawn = values;
        }
        Ok((is_new, subject.next_update_after(self.time)))
    }

    fn sample(&mut self, subject: &Subject, period: f64, is_due: bool) -> (bool, Option<f64>) {
        let version = subject.version_at(self.time);
        let is_new = version != self.sampled.and_then(|(_, shown)| shown);
        if is_due && is_new {
            (self.holds, self.sampled) = (true, Some((self.time, version)));
        }
        let from =
            if is_new && !is_due { Some(self.time) } else { subject.next_update_after(self.time) };
        let earliest = self.sampled.map_or(0.0, |(time, _)| time.next_up());
        (is_due && is_new, from.map(|from| timing::next_multiple(period, from.max(earliest))))
    }
}
