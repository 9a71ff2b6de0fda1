//! One object's values over time: what its owner has sent, for the recent past and for the future.

use super::{TimeKey, time_key};
use crate::Object;
use crate::classes::Class;
use bytes::Bytes;
use std::collections::BTreeMap;
use std::sync::Arc;
use tidelock_proto::v1::{self, FieldValue, predicate::Input};

/// When an update holds from, and the number of its call.
pub(super) type Version = (TimeKey, u64);

#[derive(Debug)]
pub(super) struct History {
    object: Object,
    class: Arc<Class>,
    attributes: BTreeMap<u32, BTreeMap<Version, Bytes>>,
    /// The watches that held when it came from its last owner.
    pub holding_watches: Vec<u64>,
}

impl History {
    pub fn new(object: Object, class: Arc<Class>) -> Self {
        Self { object, class, attributes: BTreeMap::new(), holding_watches: Vec::new() }
    }

    pub fn handle(&self) -> u64 {
        self.object.handle()
    }

    pub fn is_covered_by(&self, watch: &v1::WatchStarted) -> bool {
        (watch.object_name.is_empty() || watch.object_name == self.object.name())
            && self.class.model.is_a(self.class.handle, watch.object_class)
    }

    /// Adds an update, and forgets what was already replaced at `settled`.
    pub fn update(&mut self, version: Version, values: Vec<FieldValue>, settled: f64) {
        for FieldValue { field, value } in values {
            let updates = self.attributes.entry(field).or_default();
            updates.insert(version, value);
            while updates.keys().nth(1).is_some_and(|next| next.0 <= time_key(settled)) {
                updates.pop_first();
            }
        }
    }

    pub fn forget(&mut self, attributes: &[u32]) {
        self.attributes.retain(|attribute, _| !attributes.contains(attribute));
    }

    /// Returns whether the update was one of this object's.
    pub fn retract(&mut self, call: u64) -> bool {
        let mut removed = 0;
        for updates in self.attributes.values_mut() {
            removed += updates.extract_if(.., |version, _| version.1 == call).count();
        }
        removed > 0
    }

    pub fn values_at(&self, time: f64) -> Vec<FieldValue> {
        let value = |&field| Some(FieldValue { field, value: self.at(field, time)?.1.clone() });
        self.attributes.keys().filter_map(value).collect()
    }

    /// The latest update that holds at `time`.
    pub fn version_at(&self, time: f64) -> Option<Version> {
        self.attributes.keys().filter_map(|&field| Some(*self.at(field, time)?.0)).max()
    }

    pub fn next_update_after(&self, time: f64) -> Option<f64> {
        let later =
            self.attributes.values().filter_map(|it| it.range((time_key(time), u64::MAX)..).next());
        later.map(|(version, _)| version.0).min().map(f64::from_bits)
    }

    /// The numbers that a watch reads, or `None` while one has no value.
    pub fn inputs(&self, inputs: &[Input], time: f64) -> Result<Option<Vec<f64>>, String> {
        let number = |input: &Input| {
            let (_, value) = self.at(input.attribute, time)?;
            Some(self.class.codec.field(input.attribute)?.number(value, &input.path))
        };
        let numbers: Option<Result<Vec<_>, _>> = inputs.iter().map(number).collect();
        numbers.transpose().map_err(|error| error.to_string())
    }

    fn at(&self, field: u32, time: f64) -> Option<(&Version, &Bytes)> {
        self.attributes.get(&field)?.range(..(time_key(time), u64::MAX)).next_back()
    }
}
