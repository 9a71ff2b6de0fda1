//! Regions: hearing only what happens nearby.

use crate::classes::unnamed;
use crate::envelope::When;
use crate::error::refuse;
use crate::{Envelope, Federate, MessageId, Object, Result, encoding};
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::collections::HashMap;
use std::ops::Range;
use tidelock_proto::DELETE_PRIVILEGE;
use tidelock_proto::v1::{self, call::Service};

/// Names one of this federate's regions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Region(u32);

#[derive(Debug, Default)]
pub(super) struct Regions {
    created: u32,
    /// The live ones, with their dimensions.
    live: HashMap<Region, Vec<u32>>,
}

/// A region has a range on each of some of the object model's dimensions. A range whose ends are
/// equal stands for that one value. Whatever has no region overlaps all.
///
/// Moving a region or an object takes effect at the earliest time that the federate may send for.
/// Subscribing has no time, so for a repeatable run subscribe before the start and move the regions.
impl Federate {
    /// Creates a region, from each dimension's name and range.
    pub fn create_region(&mut self, ranges: &[(&str, Range<f64>)]) -> Result<Region> {
        let ranges = self.ranges(ranges)?;
        if ranges.is_empty() {
            refuse!(
                InvalidRegion,
                "{} cannot create a region with no ranges; give at least one",
                self.name
            );
        }
        self.regions.created = self.regions.created.saturating_add(1);
        let region = Region(self.regions.created);
        self.regions.live.insert(region, ranges.iter().map(|it| it.dimension).collect());
        self.queue(Service::CreateRegion(v1::CreateRegion { region: region.0, ranges }))?;
        Ok(region)
    }

    /// Gives some of a region's dimensions new ranges.
    pub fn modify_region(&mut self, region: Region, ranges: &[(&str, Range<f64>)]) -> Result<()> {
        self.modify_region_with(region, ranges, Envelope::default())
    }

    /// Modifies a region, with an envelope's time.
    pub fn modify_region_with(
        &mut self,
        region: Region,
        ranges: &[(&str, Range<f64>)],
        envelope: Envelope<'_>,
    ) -> Result<()> {
        let (checked, dimensions) = (self.ranges(ranges)?, self.live_region(region)?);
        let mut named = ranges.iter().map(|(name, _)| name).zip(&checked);
        if let Some((name, _)) = named.find(|(_, it)| !dimensions.contains(&it.dimension)) {
            refuse!(
                RegionDoesNotContainSpecifiedDimension,
                "{}'s region has no range of {name}; create another region",
                self.name,
            );
        }
        envelope.allow_only(&[], "a change to a region")?;
        let time = self.stamp(envelope.when, "a change to a region")?;
        let call = v1::CommitRegionModifications { region: region.0, ranges: checked, time };
        self.queue(Service::CommitRegionModifications(call)).map(drop)
    }

    /// Gives a region up. Whatever uses it keeps it, as it last was.
    pub fn delete_region(&mut self, region: Region) -> Result<()> {
        self.live_region(region)?;
        self.regions.live.remove(&region);
        self.queue(Service::DeleteRegion(v1::DeleteRegion { region: region.0 })).map(drop)
    }

    /// Subscribes to the class that `T` is named after, within regions.
    pub fn subscribe_in<T: DeserializeOwned>(&mut self, regions: &[Region]) -> Result<()> {
        let (class, fields) = encoding::shape::<T>().ok_or_else(unnamed::<T>)?;
        self.subscribe_class_in(class, fields, regions)
    }

    /// Subscribes to a class by name, within regions. No attributes means all of them.
    pub fn subscribe_class_in(
        &mut self,
        class: &str,
        attributes: &[&str],
        regions: &[Region],
    ) -> Result<()> {
        if regions.is_empty() {
            refuse!(
                InvalidRegion,
                "{} cannot subscribe to {class} in no region; give at least one",
                self.name
            );
        }
        let call = self.regional_declaration(class, attributes, regions)?;
        self.queue(Service::SubscribeWithRegions(call)).map(drop)
    }

    /// Takes regions out of a subscription. No regions means all of them.
    pub fn unsubscribe_class_in(&mut self, class: &str, regions: &[Region]) -> Result<()> {
        let call = self.regional_declaration(class, &[], regions)?;
        self.queue(Service::UnsubscribeWithRegions(call)).map(drop)
    }

    /// Registers an object whose attributes are in regions. It waits to hear that the name is free.
    pub async fn register_in(
        &mut self,
        class: &str,
        name: &str,
        regions: &[Region],
    ) -> Result<Object> {
        let (call, owned) =
            self.registration(class, name, self.attribute_regions(Vec::new(), regions)?)?;
        self.call(call).await?;
        Ok(self.adopt(owned))
    }

    /// Registers an object in regions without waiting, as [`register_unnamed`](Self::register_unnamed).
    pub fn register_unnamed_in(&mut self, class: &str, regions: &[Region]) -> Result<Object> {
        let (call, owned) =
            self.registration(class, "", self.attribute_regions(Vec::new(), regions)?)?;
        self.queue(call)?;
        Ok(self.adopt(owned))
    }

    /// Adds regions to those that some attributes are in. No attributes means all that it owns.
    pub fn associate_regions(
        &mut self,
        object: &Object,
        attributes: &[&str],
        regions: &[Region],
    ) -> Result<()> {
        let call = self.association(object, attributes, regions)?;
        self.queue(Service::AssociateRegionsForUpdates(call)).map(drop)
    }

    /// Takes attributes out of regions. No regions means all of them.
    pub fn unassociate_regions(
        &mut self,
        object: &Object,
        attributes: &[&str],
        regions: &[Region],
    ) -> Result<()> {
        let call = self.association(object, attributes, regions)?;
        self.queue(Service::UnassociateRegionsForUpdates(call)).map(drop)
    }

    /// Sends an interaction to those who subscribe to it where these regions are.
    pub fn send_in<T: Serialize + ?Sized>(
        &mut self,
        regions: &[Region],
        interaction: &T,
        envelope: Envelope<'_>,
    ) -> Result<MessageId> {
        let regions = self.region_numbers(regions)?;
        self.send_interaction(interaction, envelope, regions)
    }

    fn association(
        &self,
        object: &Object,
        attributes: &[&str],
        regions: &[Region],
    ) -> Result<v1::RegionAssociation> {
        let mut handles = self.owned_or_all(object, attributes)?;
        handles.retain(|&it| it != DELETE_PRIVILEGE);
        let regions = self.attribute_regions(handles, regions)?;
        let time = self.stamp(When::Earliest, "a change of regions")?;
        Ok(v1::RegionAssociation { object: object.handle(), regions, time })
    }

    fn attribute_regions(
        &self,
        attributes: Vec<u32>,
        regions: &[Region],
    ) -> Result<Vec<v1::AttributeRegions>> {
        Ok(vec![v1::AttributeRegions { attributes, regions: self.region_numbers(regions)? }])
    }

    fn regional_declaration(
        &mut self,
        class: &str,
        attributes: &[&str],
        regions: &[Region],
    ) -> Result<v1::RegionalDeclaration> {
        let v1::Declaration { class, attributes } = self.declaration(class, attributes)?;
        Ok(v1::RegionalDeclaration { class, attributes, regions: self.region_numbers(regions)? })
    }

    fn region_numbers(&self, regions: &[Region]) -> Result<Vec<u32>> {
        regions.iter().map(|&region| self.live_region(region).map(|_| region.0)).collect()
    }

    fn live_region(&self, region: Region) -> Result<&[u32]> {
        match self.regions.live.get(&region) {
            Some(dimensions) => Ok(dimensions),
            None => refuse!(
                InvalidRegion,
                "{} has deleted that region, or did not create it",
                self.name
            ),
        }
    }

    fn ranges(&self, ranges: &[(&str, Range<f64>)]) -> Result<Vec<v1::Range>> {
        let mut checked = Vec::<v1::Range>::new();
        for (name, range) in ranges {
            let (who, dimension) = (&self.name, self.model().find_dimension(name)?);
            let range =
                v1::Range { dimension: dimension.handle, lower: range.start, upper: range.end };
            if let Some(why) = dimension.objection(&range) {
                refuse!(InvalidRangeBound, "{who} cannot make that region: {why}");
            }
            if checked.iter().any(|it| it.dimension == range.dimension) {
                refuse!(InvalidRegion, "{who} gave a region two ranges of {name}; use two regions");
            }
            checked.push(range);
        }
        Ok(checked)
    }
}
