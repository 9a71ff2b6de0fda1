//! Continuous connections: watches whose pieces drive their watchers' equations.

use crate::core::{FederateHandle, WatchHandle, starting_with};
use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet, VecDeque};

#[derive(Debug, Default)]
pub(super) struct Connections {
    /// For each such watch, the owners that have sent it pieces.
    owners: BTreeMap<WatchHandle, BTreeSet<FederateHandle>>,
    /// The same by watcher and owner.
    edges: BTreeMap<(FederateHandle, FederateHandle), BTreeSet<WatchHandle>>,
}

impl Connections {
    pub fn expect(&mut self, watch: WatchHandle) {
        self.owners.insert(watch, BTreeSet::new());
    }

    /// Whether a piece from this owner would make a new connection.
    pub fn awaits(&self, watch: WatchHandle, owner: FederateHandle) -> bool {
        self.owners.get(&watch).is_some_and(|owners| !owners.contains(&owner))
    }

    /// Returns whether the watcher took nothing from this owner before.
    pub fn connect(&mut self, watch: WatchHandle, owner: FederateHandle) -> bool {
        self.owners.entry(watch).or_default().insert(owner);
        let watches = self.edges.entry((watch.creator(), owner)).or_default();
        watches.insert(watch);
        watches.len() == 1
    }

    pub fn disconnect(&mut self, watch: WatchHandle) {
        for owner in self.owners.get_mut(&watch).map(std::mem::take).unwrap_or_default() {
            let edge = (watch.creator(), owner);
            let watches = self.edges.entry(edge).or_default();
            watches.remove(&watch);
            if watches.is_empty() {
                self.edges.remove(&edge);
            }
        }
    }

    pub fn forget(&mut self, watch: WatchHandle) {
        self.disconnect(watch);
        self.owners.remove(&watch);
    }

    /// The shortest chain of connections, each a watch and an owner, that starts with this one and
    /// leads back to its watcher.
    pub fn cycle_through(
        &self,
        watch: WatchHandle,
        owner: FederateHandle,
    ) -> Option<Vec<(WatchHandle, FederateHandle)>> {
        let mut reached_by = BTreeMap::from([(owner, watch)]);
        let mut frontier = VecDeque::from([owner]);
        while let Some(federate) = frontier.pop_front() {
            for (&(_, source), watches) in self.edges.range(starting_with(federate)) {
                if let Entry::Vacant(unreached) = reached_by.entry(source) {
                    unreached.insert(*watches.first()?);
                    frontier.push_back(source);
                }
            }
        }
        let mut cycle = Vec::new();
        let mut federate = watch.creator();
        while cycle.is_empty() || federate != watch.creator() {
            let by = *reached_by.get(&federate)?;
            cycle.push((by, federate));
            federate = by.creator();
        }
        cycle.reverse();
        Some(cycle)
    }
}
