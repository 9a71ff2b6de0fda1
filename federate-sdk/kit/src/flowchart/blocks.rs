//! The settings of a [`Flowchart`](crate::Flowchart)'s blocks.

use super::Timing;
use super::plan::{Link, Spec};
use crate::Now;
use std::marker::PhantomData;

/// A block that has just been declared. `Kind` tells which further settings it has.
pub struct Block<'a, S, E, Kind> {
    spec: &'a mut Spec<S, E>,
    kind: PhantomData<Kind>,
}

/// The kind of a `source`.
pub enum Source {}
/// The kind of a `queue`, `seize` or `hold`.
pub enum Waiting {}
/// The kind of a `release`.
pub enum Release {}
/// The kind of a `delay`.
pub enum Delay {}
/// The kind of a `branch`.
pub enum Branch {}
/// The kind of a `split`.
pub enum Split {}
/// The kind of a `combine`.
pub enum Combine {}
/// The kind of a `step`.
pub enum Step {}
/// The kind of a `sink`.
pub enum Sink {}

impl<'a, S, E, Kind> Block<'a, S, E, Kind> {
    pub(super) fn new(spec: &'a mut Spec<S, E>) -> Self {
        Self { spec, kind: PhantomData }
    }

    /// Names the next block.
    pub fn to(self, block: &str) -> Self {
        self.spec.next = Some(Link::new(block));
        self
    }

    /// Runs an action as an entity comes in, before the block counts it.
    pub fn on_entry(self, action: impl Fn(&mut S, &mut Now) + Send + Sync + 'static) -> Self {
        self.spec.entry.push(Box::new(action));
        self
    }

    /// Runs an action as an entity goes on; not if it gives up, or is merged, interrupted or removed.
    pub fn on_exit(self, action: impl Fn(&mut S, &mut Now) + Send + Sync + 'static) -> Self {
        self.spec.exit.push(Box::new(action));
        self
    }
}

impl<S, E> Block<'_, S, E, Source> {
    /// Stops after so many entities.
    pub fn limit(self, count: u64) -> Self {
        self.spec.limit = count;
        self
    }
}

impl<S, E> Block<'_, S, E, Waiting> {
    /// Lets only so many wait. One more fails the run, unless it has a way
    /// [`when_full`](Self::when_full).
    pub fn capacity(self, places: usize) -> Self {
        self.spec.capacity = places;
        self
    }

    /// Names the block for those that find no room.
    pub fn when_full(self, block: &str) -> Self {
        self.spec.when_full = Some(Link::new(block));
        self
    }

    /// Puts those with a higher number first, and equals in order of arrival. The default is 0.
    pub fn priority<T: Into<f64>>(self, of: impl Fn(&S) -> T + Send + Sync + 'static) -> Self {
        self.spec.priority = Some(Box::new(move |state| of(state).into()));
        self
    }

    /// Sends those that have waited this long to another block.
    pub fn give_up_after(self, patience: Timing<S>, block: &str) -> Self {
        self.spec.patience = Some((patience, Link::new(block)));
        self
    }
}

impl<S, E> Block<'_, S, E, Branch> {
    /// Sends those that pass a test to a block. Tests are tried in order, and before chance.
    pub fn when(self, test: impl Fn(&S) -> bool + Send + Sync + 'static, block: &str) -> Self {
        self.spec.tests.push((Box::new(test), Link::new(block)));
        self
    }

    /// Sends this share of the others to a block. A branch's shares must add up to 1 or less.
    pub fn with_probability(self, probability: f64, block: &str) -> Self {
        self.spec.shares.push((probability, Link::new(block)));
        self
    }
}

impl<S, E> Block<'_, S, E, Combine> {
    /// Combines only entities that were split from the same original.
    pub fn only_relatives(self) -> Self {
        self.spec.only_relatives = true;
        self
    }

    /// Folds the data of each of the others into that of the first. Otherwise it is dropped.
    pub fn merge(self, merge: impl Fn(&mut E, E) + Send + Sync + 'static) -> Self {
        self.spec.merge = Some(Box::new(merge));
        self
    }
}

impl<S, E> Block<'_, S, E, Sink> {
    /// Hands each entity's data to an action, to keep, to send or to enter in another process.
    pub fn then(self, action: impl Fn(&mut S, E, &mut Now) + Send + Sync + 'static) -> Self {
        self.spec.hand_over = Some(Box::new(action));
        self
    }
}
