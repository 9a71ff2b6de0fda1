//! Ways to find shared objects without looking at all of them.

use super::holding::Holding;
use super::record::{Record, Stage};
use crate::core::handles::Bounded;
use crate::core::{
    ClassHandle, FederateHandle, FieldHandle, Identity, ObjectHandle, starting_with,
};
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

/// An object's class, and who holds each attribute.
type Division = (ClassHandle, Vec<(FieldHandle, Option<FederateHandle>)>);

#[derive(Debug, Default)]
pub(super) struct Indexes {
    /// Those that each federate owns or wants some of.
    parties: BTreeSet<((FederateHandle, ClassHandle), ObjectHandle)>,
    /// Those with an attribute that anyone could take.
    available: BTreeSet<(ClassHandle, ObjectHandle)>,
    /// Those that no one federate holds all of. They are by name, which unlike their handles is the
    /// same order in every run.
    split: BTreeMap<Division, BTreeSet<(Arc<str>, ObjectHandle)>>,
    /// Those at [`Stage::Sequenced`], which every update asks after.
    sequenced: BTreeSet<ObjectHandle>,
}

impl Indexes {
    pub fn add(&mut self, record: &Record) {
        let &Identity { handle, class, ref name, .. } = &*record.identity;
        if record.stage == Stage::Private {
            return;
        }
        self.parties.extend(parties(record).map(|party| ((party, class), handle)));
        if record.stage == Stage::Sequenced {
            self.sequenced.insert(handle);
        }
        if !record.is_gone() && record.has_any(Holding::is_available) {
            self.available.insert((class, handle));
        }
        if let Some(division) = division(record) {
            self.split.entry(division).or_default().insert((name.clone(), handle));
        }
    }

    pub fn remove(&mut self, record: &Record) {
        let &Identity { handle, class, ref name, .. } = &*record.identity;
        if record.stage == Stage::Private {
            return;
        }
        for party in parties(record) {
            self.parties.remove(&((party, class), handle));
        }
        self.sequenced.remove(&handle);
        self.available.remove(&(class, handle));
        if let Some(division) = division(record)
            && let Some(alike) = self.split.get_mut(&division)
        {
            alike.remove(&(name.clone(), handle));
            if alike.is_empty() {
                self.split.remove(&division);
            }
        }
    }

    pub fn of_party(&self, federate: FederateHandle) -> impl Iterator<Item = ObjectHandle> {
        let first = ((federate, ClassHandle::LEAST), ObjectHandle::LEAST);
        let last = ((federate, ClassHandle::GREATEST), ObjectHandle::GREATEST);
        self.parties.range(first..=last).map(|&(_, object)| object)
    }

    pub fn of_party_in(
        &self,
        federate: FederateHandle,
        class: ClassHandle,
    ) -> impl Iterator<Item = ObjectHandle> {
        self.parties.range(starting_with((federate, class))).map(|&(_, object)| object)
    }

    pub fn available(&self, class: ClassHandle) -> impl Iterator<Item = ObjectHandle> {
        self.available.range(starting_with(class)).map(|&(_, object)| object)
    }

    pub fn is_available(&self, object: &Identity) -> bool {
        self.available.contains(&(object.class, object.handle))
    }

    /// The first of each division.
    pub fn split(&self) -> impl Iterator<Item = ObjectHandle> {
        self.split.values().filter_map(BTreeSet::first).map(|&(_, object)| object)
    }

    pub fn is_sequenced(&self, object: ObjectHandle) -> bool {
        self.sequenced.contains(&object)
    }
}

fn parties(record: &Record) -> impl Iterator<Item = FederateHandle> {
    record.holdings.values().flat_map(Holding::parties)
}

/// `None` if one federate holds it all, or it is gone.
fn division(record: &Record) -> Option<Division> {
    let first = record.holding(FieldHandle::DELETE_PRIVILEGE).holder();
    let is_whole = first.is_some() && !record.has_any(|holding| holding.holder() != first);
    if is_whole || record.is_gone() {
        return None;
    }
    let holders = record.holdings.iter().map(|(&attribute, holding)| (attribute, holding.holder()));
    Some((record.identity.class, holders.collect()))
}
