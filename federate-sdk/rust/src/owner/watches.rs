//! The watches that an owner has been told of.

use super::timing;
use crate::Object;
use std::collections::{BTreeMap, BTreeSet, HashMap};
use tidelock_proto::v1::predicate::Input;
use tidelock_proto::v1::{self, Expression, Operator, watch_started::Trigger};

/// The order of a watch's arrival, which is the same in every run. That of handles is not.
pub(super) type WatchKey = u64;

/// Who hears when a watch fires.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Audience {
    Watcher,
    /// The owner made the watch itself, to send updates by.
    Subscribers,
}

#[derive(Debug)]
pub(super) struct Watch {
    pub started: v1::WatchStarted,
    pub audience: Audience,
    /// What `time` is compared with, or `None` if it is used in any other way.
    pub thresholds: Option<Vec<Expression>>,
    /// Whether the watcher has heard that an object is not evaluated. Once is enough.
    pub is_declined: bool,
    /// Whether the watcher has heard that a search gave up.
    pub is_doubted: bool,
}

impl Watch {
    pub fn new(started: v1::WatchStarted, audience: Audience) -> Self {
        let thresholds = Self::thresholds_of(&started);
        Self { started, audience, thresholds, is_declined: false, is_doubted: false }
    }

    pub fn thresholds_of(started: &v1::WatchStarted) -> Option<Vec<Expression>> {
        match &started.trigger {
            Some(Trigger::Predicate(it)) => it.condition.as_ref().and_then(timing::thresholds),
            _ => Some(Vec::new()),
        }
    }

    /// Updates of one object, at every multiple of a period.
    pub fn periodic_updates(object: &Object, period: f64) -> Self {
        Self::updates(object, Trigger::Period(period), Vec::new())
    }

    /// Updates of one object, whenever a number has moved by `quantum` since the last. The first
    /// parameter is the value at that update, and NaN before it.
    pub fn deadband(object: &Object, input: Input, quantum: f64) -> Self {
        use Operator::*;
        let node = |operator: Operator, operands| Expression {
            operator: operator.into(),
            operands,
            ..Default::default()
        };
        let (value, last) = (|| node(Input, Vec::new()), || node(Parameter, Vec::new()));
        let constant = |constant| Expression { constant, ..node(Constant, Vec::new()) };
        let moved = || node(Subtract, vec![value(), last()]);
        let is_first = node(NotEqual, vec![last(), last()]);
        let is_a_number = node(GreaterOrEqual, vec![value(), constant(f64::NEG_INFINITY)]);
        let cases = vec![
            node(GreaterOrEqual, vec![moved(), constant(quantum)]),
            node(LessOrEqual, vec![moved(), constant(-quantum)]),
            node(And, vec![is_first, is_a_number]),
        ];
        let predicate = v1::Predicate {
            condition: Some(node(Or, cases)),
            inputs: vec![input],
            ..Default::default()
        };
        Self::updates(object, Trigger::Predicate(predicate), vec![f64::NAN])
    }

    fn updates(object: &Object, trigger: Trigger, parameters: Vec<f64>) -> Self {
        let started = v1::WatchStarted {
            object_class: object.class_handle(),
            object_name: object.name().to_owned(),
            trigger: Some(trigger),
            parameters,
            ..Default::default()
        };
        Self::new(started, Audience::Subscribers)
    }

    pub fn predicate(&self) -> Option<&v1::Predicate> {
        match &self.started.trigger {
            Some(Trigger::Predicate(predicate)) => Some(predicate),
            _ => None,
        }
    }

    pub fn is_trajectory(&self) -> bool {
        matches!(self.started.trigger, Some(Trigger::Trajectory(_)))
    }

    pub fn reads_time(&self) -> bool {
        self.thresholds.as_ref().is_none_or(|thresholds| !thresholds.is_empty())
    }

    pub fn inputs(&self) -> &[Input] {
        match &self.started.trigger {
            Some(Trigger::Predicate(predicate)) => &predicate.inputs,
            Some(Trigger::Trajectory(order)) => &order.inputs,
            _ => &[],
        }
    }

    /// Whether it is for an object's class. [`Watches::on`] sees to the name.
    pub fn fits_class_of(&self, object: &Object) -> bool {
        object.class().model.is_a(object.class_handle(), self.started.object_class)
    }
}

#[derive(Debug, Default)]
pub(super) struct Watches {
    watches: BTreeMap<WatchKey, Watch>,
    /// By the RTI's handle.
    keys: HashMap<u64, WatchKey>,
    /// By the name of their object, which is empty for a whole class.
    names: HashMap<String, BTreeSet<WatchKey>>,
    arrivals: u64,
}

impl Watches {
    pub fn add(&mut self, watch: Watch) -> WatchKey {
        self.arrivals += 1;
        let key = self.arrivals;
        if watch.audience == Audience::Watcher {
            self.keys.insert(watch.started.watch, key);
        }
        self.names.entry(watch.started.object_name.clone()).or_default().insert(key);
        self.watches.insert(key, watch);
        key
    }

    pub fn remove(&mut self, handle: u64) -> Option<(WatchKey, Watch)> {
        let key = self.keys.remove(&handle)?;
        let watch = self.watches.remove(&key)?;
        let name = &watch.started.object_name;
        let others = self.names.get_mut(name)?;
        others.remove(&key);
        if others.is_empty() {
            self.names.remove(name);
        }
        Some((key, watch))
    }

    pub fn find(&self, handle: u64) -> Option<WatchKey> {
        self.keys.get(&handle).copied()
    }

    pub fn get(&self, key: WatchKey) -> Option<&Watch> {
        self.watches.get(&key)
    }

    pub fn get_mut(&mut self, key: WatchKey) -> Option<&mut Watch> {
        self.watches.get_mut(&key)
    }

    pub fn is_empty(&self) -> bool {
        self.watches.is_empty()
    }

    /// Those that cover an object and pass a test, in order of arrival.
    pub fn on(&self, object: &Object, test: impl Fn(&Watch) -> bool) -> Vec<WatchKey> {
        let named = ["", object.name()].into_iter().filter_map(|name| self.names.get(name));
        let is_wanted =
            |key: &WatchKey| self.get(*key).is_some_and(|it| it.fits_class_of(object) && test(it));
        let mut keys: Vec<_> = named.flatten().copied().filter(is_wanted).collect();
        keys.sort_unstable();
        keys
    }
}
