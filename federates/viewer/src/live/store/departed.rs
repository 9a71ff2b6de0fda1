//! The objects that each owner removed last.
//!
//! Owners delete their objects as they resign, and a run that is over should not look empty.

use std::collections::BTreeMap;

const MOST_OWNERS: usize = 4096;
/// An object weighs one for each of its numbers, and `OVERHEAD`.
const MOST_WEIGHT: usize = 4_000_000;
const OVERHEAD: usize = 40;

#[derive(Debug)]
pub struct Departed<T> {
    by_owner: BTreeMap<String, Batch<T>>,
}

/// Removed at one time.
#[derive(Debug)]
struct Batch<T> {
    time: f64,
    weight: usize,
    objects: Vec<T>,
}

impl<T> Default for Departed<T> {
    fn default() -> Self {
        Self { by_owner: BTreeMap::new() }
    }
}

impl<T> Departed<T> {
    pub fn add(&mut self, owner: &str, time: f64, numbers: usize, object: T) {
        if self.by_owner.get(owner).is_some_and(|batch| batch.time < time) {
            self.by_owner.remove(owner);
        }
        let weight: usize = self.by_owner.values().map(|batch| batch.weight).sum();
        if weight < MOST_WEIGHT && self.by_owner.len() < MOST_OWNERS {
            let empty = Batch { time, weight: 0, objects: Vec::new() };
            let batch = self.by_owner.entry(owner.to_owned()).or_insert(empty);
            batch.weight += numbers + OVERHEAD;
            batch.objects.push(object);
        }
    }

    /// The run went on after these were removed, so they are really gone.
    pub fn forget_before(&mut self, time: f64) {
        self.by_owner.retain(|_, batch| batch.time >= time);
    }

    pub fn into_objects(self) -> impl Iterator<Item = T> {
        self.by_owner.into_values().flat_map(|batch| batch.objects)
    }
}
