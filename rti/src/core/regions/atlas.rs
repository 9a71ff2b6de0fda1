//! All of a federation's regions, indexed by how they are used.

use super::index::{Extent, Index};
use crate::core::time::Tag;
use crate::core::{FederateHandle, ObjectHandle, RegionHandle};
use std::collections::{BTreeMap, BTreeSet};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::core) enum Stage {
    Open,
    /// Deleted, but changes that name it may still wait for their turn.
    Closing,
    /// It goes with its last user.
    Closed,
}

#[derive(Debug)]
pub(super) struct Region {
    pub extent: Extent,
    pub stage: Stage,
    /// The latest tag of a message that names it.
    pub last_tag: Option<Tag>,
    /// How many classes it is subscribed to with.
    pub subscriptions: usize,
    /// The objects that have attributes in it.
    pub objects: BTreeSet<ObjectHandle>,
}

/// The creator of the RTI's own regions, which is no member's handle.
const RTI: FederateHandle = FederateHandle(0);

#[derive(Debug, Default)]
pub(super) struct Atlas {
    regions: BTreeMap<RegionHandle, Region>,
    subscribed: Index,
    occupied: Index,
    last_copy: u32,
}

impl Atlas {
    pub fn count(&self) -> usize {
        self.regions.len()
    }

    pub fn get(&self, region: RegionHandle) -> Option<&Region> {
        self.regions.get(&region)
    }

    pub fn created_by(
        &self,
        federate: FederateHandle,
    ) -> impl Iterator<Item = (RegionHandle, &Region)> {
        self.regions.range(RegionHandle::all_of(federate)).map(|(&handle, region)| (handle, region))
    }

    pub fn add(&mut self, region: RegionHandle, extent: Extent, stage: Stage) {
        let objects = BTreeSet::new();
        self.regions
            .insert(region, Region { extent, stage, last_tag: None, subscriptions: 0, objects });
    }

    /// A region that stays where this one is now. It must be given a user.
    pub fn copy(&mut self, region: RegionHandle) -> Option<RegionHandle> {
        let extent = self.get(region)?.extent.clone();
        while self.regions.contains_key(&RegionHandle::new(RTI, self.last_copy)) {
            self.last_copy = self.last_copy.wrapping_add(1);
        }
        let copy = RegionHandle::new(RTI, self.last_copy);
        self.add(copy, extent, Stage::Closed);
        Some(copy)
    }

    pub fn touch(&mut self, region: RegionHandle, tag: Option<Tag>) {
        self.regions.entry(region).and_modify(|region| region.last_tag = region.last_tag.max(tag));
    }

    /// The only way to change a region's extent or users, so that the indexes follow. A change
    /// that waited for its turn may find the region gone.
    pub fn edit(&mut self, handle: RegionHandle, change: impl FnOnce(&mut Region)) {
        let Some(region) = self.regions.get_mut(&handle) else { return };
        let uses = |region: &Region| [region.subscriptions > 0, !region.objects.is_empty()];
        let (extent, before) = (region.extent.clone(), uses(region));
        change(region);
        let (has_moved, after) = (region.extent != extent, uses(region));
        for (at, index) in [&mut self.subscribed, &mut self.occupied].into_iter().enumerate() {
            if before[at] && (has_moved || !after[at]) {
                index.remove(handle, &extent);
            }
            if after[at] && (has_moved || !before[at]) {
                index.insert(handle, &region.extent);
            }
        }
        if region.stage == Stage::Closed && after == [false; 2] {
            self.regions.remove(&handle);
        }
    }

    /// The regions in subscriptions that overlap this one.
    pub fn subscribed_near(&self, region: RegionHandle) -> Vec<RegionHandle> {
        self.overlapping(&self.subscribed, region).collect()
    }

    /// The regions with objects in them that overlap this one.
    pub fn occupied_near(&self, region: RegionHandle) -> BTreeSet<RegionHandle> {
        self.overlapping(&self.occupied, region).collect()
    }

    pub fn objects_in<'a>(
        &self,
        regions: impl IntoIterator<Item = &'a RegionHandle>,
    ) -> BTreeSet<ObjectHandle> {
        let regions = regions.into_iter().filter_map(|&region| self.get(region));
        regions.flat_map(|region| region.objects.iter().copied()).collect()
    }

    fn overlapping(
        &self,
        index: &Index,
        region: RegionHandle,
    ) -> impl Iterator<Item = RegionHandle> {
        self.get(region).into_iter().flat_map(move |Region { extent, .. }| {
            let overlaps = |&other: &RegionHandle| {
                self.get(other).is_some_and(|other| other.extent.overlaps(extent))
            };
            index.candidates(extent).filter(overlaps)
        })
    }
}
