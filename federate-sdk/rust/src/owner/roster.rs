//! The objects whose watches one part of an owner answers.

use super::history::History;
use crate::Object;
use std::collections::{BTreeMap, HashMap};
use tidelock_proto::v1::predicate::Input;

/// Sorts objects the same way in every run.
pub(super) type ObjectKey = u64;

#[derive(Debug)]
pub(super) struct Entry {
    pub object: Object,
    /// Empty if a solver moves the object.
    pub history: History,
    /// The watches that held when it came from its last owner.
    pub holding_watches: Vec<u64>,
    /// Attributes that its solver still gives, though they have gone to another owner.
    pub lost: Vec<u32>,
}

impl Entry {
    pub fn has_lost_any(&self, inputs: &[Input]) -> bool {
        inputs.iter().any(|input| self.lost.contains(&input.attribute))
    }
}

#[derive(Debug, Default)]
pub(super) struct Roster {
    entries: BTreeMap<ObjectKey, Entry>,
    names: HashMap<String, ObjectKey>,
    /// The keys that are not handles, which count up from 1.
    numbered: HashMap<u64, ObjectKey>,
    count: u64,
}

impl Roster {
    /// Adds an object that this federate registered, so that its handle has a fixed order.
    pub fn register(&mut self, object: Object) -> ObjectKey {
        let key = self.key(object.handle());
        self.names.insert(object.name().to_owned(), key);
        let (history, holding_watches, lost) = Default::default();
        self.entries.insert(key, Entry { object, history, holding_watches, lost });
        key
    }

    /// Adds any object, unless it is there. The order of others' handles depends on who joined
    /// first, and must not show in the order of what is sent.
    pub fn admit(&mut self, object: &Object) -> ObjectKey {
        if let Some(key) = self.find(object.handle()) {
            return key;
        }
        self.count += 1;
        self.numbered.insert(object.handle(), self.count);
        self.register(object.clone())
    }

    pub fn remove(&mut self, key: ObjectKey) {
        if let Some(Entry { object, .. }) = self.entries.remove(&key) {
            // A name can be taken again while its deletion is kept back.
            if self.names.get(object.name()) == Some(&key) {
                self.names.remove(object.name());
            }
            self.numbered.remove(&object.handle());
        }
    }

    pub fn key(&self, handle: u64) -> ObjectKey {
        self.numbered.get(&handle).copied().unwrap_or(handle)
    }

    pub fn find(&self, handle: u64) -> Option<ObjectKey> {
        let key = self.key(handle);
        self.entries.get(&key).filter(|entry| entry.object.handle() == handle).map(|_| key)
    }

    pub fn get(&self, key: ObjectKey) -> Option<&Entry> {
        self.entries.get(&key)
    }

    pub fn get_mut(&mut self, key: ObjectKey) -> Option<&mut Entry> {
        self.entries.get_mut(&key)
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = (ObjectKey, &mut Entry)> {
        self.entries.iter_mut().map(|(&key, entry)| (key, entry))
    }

    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// The object of this name, or all if the name is empty.
    pub fn named(&self, name: &str) -> Vec<ObjectKey> {
        if name.is_empty() {
            self.entries.keys().copied().collect()
        } else {
            self.names.get(name).copied().into_iter().collect()
        }
    }
}

/// Attributes that change hands.
#[derive(Debug)]
pub(crate) struct Transfer<'a> {
    pub object: u64,
    pub attributes: &'a [u32],
    /// Whether this federate owns nothing else of the object.
    pub is_whole: bool,
    pub time: f64,
}

impl Transfer<'_> {
    pub fn whole(object: u64, time: f64) -> Self {
        Self { object, attributes: &[], is_whole: true, time }
    }

    /// Whether a watch that reads these numbers goes with the attributes.
    pub(super) fn takes(&self, inputs: &[Input]) -> bool {
        self.is_whole || inputs.iter().any(|input| self.attributes.contains(&input.attribute))
    }
}
