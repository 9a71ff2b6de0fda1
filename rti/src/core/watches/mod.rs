//! Remote Predicate Evaluation: which watches exist, and which owners each one concerns.
//!
//! A watch goes to every publisher of what it reads, whether or not that federate has objects yet.
//! So its route depends on declarations alone, and no race with a registration can change it.

mod answers;
mod assignment;
mod connections;
pub(super) mod parameters;
mod services;
mod watch;

pub(super) use watch::{Coverage, Watch};

use super::time::{Tag, Time};
use super::{
    Broken, ClassHandle, Effects, FederateHandle, FieldHandle, Identity, Sound, State, Trigger,
    WatchHandle,
};
use connections::Connections;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

#[derive(Debug, Default)]
pub(super) struct Watches {
    live: BTreeMap<WatchHandle, Watch>,
    /// Those for one object, and those for all of a class.
    by_object_name: BTreeSet<(Arc<str>, WatchHandle)>,
    by_class: BTreeSet<(ClassHandle, WatchHandle)>,
    by_coverage: BTreeMap<Arc<Coverage>, BTreeSet<WatchHandle>>,
    last_number: BTreeMap<FederateHandle, u32>,
    overhearers: BTreeSet<FederateHandle>,
    connections: Connections,
}

#[derive(Debug)]
pub(super) enum Change {
    /// A watcher has used this number.
    Number(WatchHandle),
    Add(Box<Watch>),
    SetParameters(WatchHandle, Vec<f64>, Option<Tag>),
    Remove(WatchHandle),
    Overhear(FederateHandle),
    /// The watch's pieces will drive its watcher's equations.
    ExpectConnection(WatchHandle),
    /// An owner has sent such a watch a piece.
    Connect(WatchHandle, FederateHandle),
    /// Such a watch's object is deleted.
    Disconnect(WatchHandle),
    Leave(FederateHandle),
}

#[derive(Debug)]
pub(super) enum Step {
    /// Starts or stops a member's watches to match what it now publishes. Each coverage comes with
    /// whether the member had it before.
    Reassign(FederateHandle, BTreeMap<Arc<Coverage>, bool>),
    /// Tells a watcher that an owner no longer has its watch.
    OwnerLeft(FederateHandle, WatchHandle),
    /// Ends one of so many watches of a member that leaves.
    Abandon(WatchHandle, usize),
    /// Interrupts the watches that a change in these attributes' owner leaves unevaluated.
    ReportGaps {
        cause: FederateHandle,
        object: Arc<Identity>,
        moved: Vec<FieldHandle>,
        tag: Option<Tag>,
    },
    /// Fails the federation if this new connection closes a cycle.
    CheckCycle(WatchHandle, FederateHandle),
}

impl Watches {
    pub fn apply(&mut self, change: Change, effects: &mut Effects) -> Sound {
        match change {
            Change::Number(watch) => {
                self.last_number.insert(watch.creator(), watch.number());
            }
            Change::Add(watch) => self.add(*watch),
            Change::SetParameters(watch, parameters, tag) => {
                let watch =
                    self.live.get_mut(&watch).ok_or(Broken("a changed watch is missing"))?;
                Arc::make_mut(&mut watch.order).parameters = parameters;
                watch.last_tag = tag;
            }
            Change::Remove(watch) => self.remove(watch)?,
            Change::Overhear(federate) => {
                self.overhearers.insert(federate);
            }
            Change::ExpectConnection(watch) => self.connections.expect(watch),
            Change::Connect(watch, owner) => {
                // One object has one owner at a time.
                if self.live.get(&watch).is_some_and(|watch| watch.order.object_name.is_some()) {
                    self.connections.disconnect(watch);
                }
                if self.connections.connect(watch, owner) {
                    effects.push(Step::CheckCycle(watch, owner));
                }
            }
            Change::Disconnect(watch) => self.connections.disconnect(watch),
            Change::Leave(federate) => {
                self.last_number.remove(&federate);
                self.overhearers.remove(&federate);
            }
        }
        Ok(())
    }

    pub fn react(&self, state: &State, step: Step, effects: &mut Effects) {
        match step {
            Step::Reassign(owner, coverages) => {
                self.settle_assignments(state.caller(owner), coverages, effects)
            }
            Step::OwnerLeft(owner, watch) => {
                self.report_owner_left(state.caller(owner), watch, effects)
            }
            Step::Abandon(watch, burst) => {
                let last_tag = self.live.get(&watch).and_then(|watch| watch.last_tag);
                self.end(
                    watch,
                    state.time.tag_after(watch.creator(), last_tag),
                    Some(burst),
                    effects,
                );
            }
            Step::ReportGaps { cause, object, moved, tag } => {
                self.report_gaps(state.caller(cause), &object, &moved, tag, effects);
            }
            Step::CheckCycle(watch, owner) => self.check_cycle(state, watch, owner, effects),
        }
    }

    fn add(&mut self, watch: Watch) {
        let handle = watch.order.watch;
        match &watch.order.object_name {
            Some(name) => self.by_object_name.insert((name.clone(), handle)),
            None => self.by_class.insert((watch.order.class, handle)),
        };
        self.by_coverage.entry(watch.coverage.clone()).or_default().insert(handle);
        self.live.insert(handle, watch);
    }

    fn remove(&mut self, handle: WatchHandle) -> Sound {
        let watch = self.live.remove(&handle).ok_or(Broken("a watch ended twice"))?;
        match &watch.order.object_name {
            Some(name) => self.by_object_name.remove(&(name.clone(), handle)),
            None => self.by_class.remove(&(watch.order.class, handle)),
        };
        let alike = self.by_coverage.entry(watch.coverage.clone()).or_default();
        alike.remove(&handle);
        if alike.is_empty() {
            self.by_coverage.remove(&watch.coverage);
        }
        self.connections.forget(handle);
        Ok(())
    }

    /// The watches that a member has started for owners to evaluate.
    pub fn of(&self, watcher: FederateHandle) -> impl Iterator<Item = &Watch> + Clone {
        let all = self.live.range(WatchHandle::all_of(watcher));
        all.take_while(|(handle, _)| !super::joints::is_part(**handle)).map(|(_, watch)| watch)
    }

    /// Whether a periodic watch asks this owner for a sample at this time.
    pub fn is_sampled_at(&self, state: &State, owner: FederateHandle, time: Time) -> bool {
        let time = state.time.kind().number(time);
        self.live.values().any(|watch| {
            matches!(watch.order.trigger, Trigger::Period(period) if (time / period).round() * period == time)
                && watch.coverage.is_published_by(state, owner)
        })
    }
}
