//! Regions: hearing only what happens nearby.

use super::member::Member;
use crate::error::refuse;
use crate::{Envelope, Result};
use std::collections::HashMap;
use std::ops::Range;
use tidelock_proto::v1::{self, call::Service};

/// Names one of this federate's regions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Region(u32);

#[doc(hidden)]
impl Region {
    /// The region with this number in the contract.
    pub fn from_number(number: u32) -> Self {
        Self(number)
    }

    /// Its number in the contract.
    pub fn number(self) -> u32 {
        self.0
    }
}

#[derive(Debug, Default)]
pub(crate) struct Regions {
    created: u32,
    /// The live ones, with their dimensions.
    live: HashMap<Region, Vec<u32>>,
}

impl Regions {
    pub fn create(&mut self, member: &mut Member, ranges: &[(&str, Range<f64>)]) -> Result<Region> {
        let ranges = checked(member, ranges)?;
        if ranges.is_empty() {
            let who = &member.name;
            refuse!(
                InvalidRegion,
                "{who} cannot create a region with no ranges; give at least one"
            );
        }
        self.created = self.created.saturating_add(1);
        let region = Region(self.created);
        let dimensions = ranges.iter().map(|range| range.dimension).collect();
        member.queue(Service::CreateRegion(v1::CreateRegion { region: region.0, ranges }))?;
        self.live.insert(region, dimensions);
        Ok(region)
    }

    pub fn modify(
        &self,
        member: &mut Member,
        region: Region,
        ranges: &[(&str, Range<f64>)],
        envelope: Envelope<'_>,
    ) -> Result<()> {
        let (checked, dimensions) = (checked(member, ranges)?, self.dimensions(member, region)?);
        let mut named = ranges.iter().map(|(name, _)| name).zip(&checked);
        if let Some((name, _)) = named.find(|(_, range)| !dimensions.contains(&range.dimension)) {
            refuse!(
                RegionDoesNotContainSpecifiedDimension,
                "{}'s region has no range of {name}; create another region",
                member.name,
            );
        }
        envelope.allow_only(&[], "a change to a region")?;
        let time = member.stamp(envelope.when, "a change to a region")?;
        let call = v1::CommitRegionModifications { region: region.0, ranges: checked, time };
        member.queue(Service::CommitRegionModifications(call)).map(drop)
    }

    pub fn delete(&mut self, member: &mut Member, region: Region) -> Result<()> {
        self.dimensions(member, region)?;
        member.queue(Service::DeleteRegion(v1::DeleteRegion { region: region.0 }))?;
        self.live.remove(&region);
        Ok(())
    }

    /// The numbers of regions that must be live.
    pub fn numbers(&self, member: &Member, regions: &[Region]) -> Result<Vec<u32>> {
        regions.iter().map(|&region| self.dimensions(member, region).map(|_| region.0)).collect()
    }

    /// Pairs attributes with regions that must be live.
    pub fn place(
        &self,
        member: &Member,
        attributes: Vec<u32>,
        regions: &[Region],
    ) -> Result<Vec<v1::AttributeRegions>> {
        Ok(vec![v1::AttributeRegions { attributes, regions: self.numbers(member, regions)? }])
    }

    fn dimensions(&self, member: &Member, region: Region) -> Result<&[u32]> {
        let Some(dimensions) = self.live.get(&region) else {
            let who = &member.name;
            refuse!(InvalidRegion, "{who} has deleted that region, or did not create it");
        };
        Ok(dimensions)
    }
}

fn checked(member: &Member, ranges: &[(&str, Range<f64>)]) -> Result<Vec<v1::Range>> {
    let mut checked = Vec::<v1::Range>::new();
    for (name, range) in ranges {
        let (who, dimension) = (&member.name, member.model().find_dimension(name)?);
        let range = v1::Range { dimension: dimension.handle, lower: range.start, upper: range.end };
        if let Some(why) = dimension.objection(&range) {
            refuse!(InvalidRangeBound, "{who} cannot make that region: {why}");
        }
        if checked.iter().any(|earlier| earlier.dimension == range.dimension) {
            refuse!(InvalidRegion, "{who} gave a region two ranges of {name}; use two regions");
        }
        checked.push(range);
    }
    Ok(checked)
}
