//! One object's values over time: what its owner has sent, for the recent past and for the future.

use super::timing::{TimeKey, time_key};
use crate::encoding::ClassCodec;
use bytes::Bytes;
use std::collections::BTreeMap;
use tidelock_proto::v1::{FieldValue, predicate::Input};

/// When an update holds from, and the number of its call.
pub(super) type Version = (TimeKey, u64);

#[derive(Debug, Default)]
pub(super) struct History {
    attributes: BTreeMap<u32, BTreeMap<Version, Bytes>>,
}

impl History {
    /// Adds an update, and forgets what was already replaced at `granted`.
    pub fn update(&mut self, version: Version, values: Vec<FieldValue>, granted: f64) {
        for FieldValue { field, value } in values {
            let updates = self.attributes.entry(field).or_default();
            updates.insert(version, value);
            while updates.keys().nth(1).is_some_and(|next| next.0 <= time_key(granted)) {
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
    pub fn read(
        &self,
        codec: &ClassCodec,
        inputs: &[Input],
        time: f64,
    ) -> Result<Option<Vec<f64>>, String> {
        let number = |input: &Input| {
            let (_, value) = self.at(input.attribute, time)?;
            Some(codec.field(input.attribute)?.number(value, &input.path))
        };
        let numbers: Option<Result<Vec<_>, _>> = inputs.iter().map(number).collect();
        numbers.transpose().map_err(|error| error.to_string())
    }

    fn at(&self, field: u32, time: f64) -> Option<(&Version, &Bytes)> {
        self.attributes.get(&field)?.range(..(time_key(time), u64::MAX)).next_back()
    }
}
