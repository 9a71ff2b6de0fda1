//! The calls that create, move and delete regions, subscribe with them and put objects in them.

use super::atlas::{Region, Stage};
use super::index::Extent;
use super::subscriptions::keys;
use super::{Change, Move, Regions, RegionsByAttribute, Step, all_of, moves, scope};
use crate::core::declarations::{self, Interest};
use crate::core::mail::Body;
use crate::core::time::Tag;
use crate::core::{
    Association, AttributeRegions, Caller, ClassHandle, Declaration, Effects, FieldHandle,
    Identity, ObjectHandle, Outcome, Range, Refusal, RegionCall, RegionHandle, Selection, State,
    TimeValue, refuse,
};
use std::collections::BTreeSet;
use std::sync::Arc;
use tidelock_proto::{ClassKind, v1};

/// The most pairs of an attribute and a region in one call.
const MOST_PAIRS: usize = 1 << 20;

impl Regions {
    pub fn check(&self, caller: Caller<'_>, call: RegionCall, effects: &mut Effects) -> Outcome {
        match call {
            RegionCall::Create { region, ranges } => self.create(caller, region, ranges, effects),
            RegionCall::Modify { region, ranges, time } => {
                self.modify(caller, region, ranges, time, effects)
            }
            RegionCall::Delete { region } => {
                let (handle, region) = self.open_region(caller, region)?;
                moves::close(handle, region.last_tag, None, effects);
                Ok(())
            }
            RegionCall::Subscribe { declaration, regions } => {
                self.subscribe(caller, &declaration, &regions, effects)
            }
            RegionCall::Unsubscribe { declaration, regions } => {
                self.unsubscribe(caller, &declaration, &regions, effects)
            }
            RegionCall::Associate(call) => {
                self.check_association(caller, &call, Move::Associate, effects)
            }
            RegionCall::Unassociate(call) => {
                self.check_association(caller, &call, Move::Unassociate, effects)
            }
        }
    }

    /// What announces a new object, whose registrar will own these attributes.
    pub fn check_registration(
        &self,
        caller: Caller<'_>,
        object: &Arc<Identity>,
        owned: &BTreeSet<FieldHandle>,
        regions: &[AttributeRegions],
        effects: &mut Effects,
    ) -> Result<Body, Refusal> {
        if regions.is_empty() {
            return Ok(Body::Discover(object.clone()));
        }
        let regions = self.regions_by_attribute(caller, object, owned, regions)?;
        touch(all_of(&regions), object.registered, effects);
        Ok(Move::Register(object.clone(), regions).into())
    }

    /// The regions that an interaction is sent in.
    pub fn check_interaction(
        &self,
        caller: Caller<'_>,
        class: ClassHandle,
        numbers: &[u32],
        tag: Option<Tag>,
        effects: &mut Effects,
    ) -> Result<Box<[RegionHandle]>, Refusal> {
        if numbers.is_empty() {
            return Ok(Box::default());
        }
        let regions = self.regions_for(caller, class, numbers)?;
        touch(regions.clone(), tag, effects);
        Ok(regions.into_iter().collect())
    }

    fn create(
        &self,
        caller: Caller<'_>,
        number: u32,
        ranges: Vec<Range>,
        effects: &mut Effects,
    ) -> Outcome {
        let last = self.last_number.get(&caller.handle).copied().unwrap_or(0);
        if number <= last {
            refuse!(
                InvalidCall,
                "{caller} cannot create region {number}: use a number above {last}"
            );
        }
        if ranges.is_empty() {
            refuse!(
                InvalidRegion,
                "{caller} cannot create a region with no ranges; give at least one"
            );
        }
        let limit = caller.state.limits.regions;
        if self.atlas.count() >= limit {
            refuse!(
                LimitExceeded,
                "{caller} cannot create a region: there are {limit}; delete some, or raise \
                 --max-regions"
            );
        }
        effects.push(Change::Create(
            RegionHandle::new(caller.handle, number),
            extent(caller, ranges)?,
        ));
        Ok(())
    }

    fn modify(
        &self,
        caller: Caller<'_>,
        number: u32,
        ranges: Vec<Range>,
        time: Option<TimeValue>,
        effects: &mut Effects,
    ) -> Outcome {
        let ranges = extent(caller, ranges)?;
        let (handle, region) = self.open_region(caller, number)?;
        if let Some(dimension) =
            ranges.dimensions().find(|&given| region.extent.range(given).is_none())
        {
            refuse!(
                RegionDoesNotContainSpecifiedDimension,
                "{caller}'s region {number} has no range of {}; create another region",
                caller.state.model.dimension_name(dimension),
            );
        }
        let tag = caller.state.time.send_tag(caller, time, "a change to a region")?;
        touch([handle].into(), tag, effects);
        effects.send_body(caller.handle, tag, Move::Modify(handle, ranges).into());
        Ok(())
    }

    fn check_association(
        &self,
        caller: Caller<'_>,
        call: &Association,
        change: fn(Arc<Identity>, RegionsByAttribute) -> Move,
        effects: &mut Effects,
    ) -> Outcome {
        let State { ownership, time, .. } = caller.state;
        let object = ownership.owned_object(caller, call.object, &[])?;
        let owned = ownership.owned_attributes(caller, object);
        let regions = self.regions_by_attribute(caller, object, &owned, &call.regions)?;
        let tag = time.send_tag(caller, call.time, "a change of regions")?;
        touch(all_of(&regions), tag.max(object.registered), effects);
        ownership.note_message(caller.handle, object.handle, tag, effects);
        effects.send_body(caller.handle, tag, change(object.clone(), regions).into());
        Ok(())
    }

    fn subscribe(
        &self,
        caller: Caller<'_>,
        declaration: &Declaration,
        numbers: &[u32],
        effects: &mut Effects,
    ) -> Outcome {
        let Some(interest) = Interest::check(caller, declaration)? else { return Ok(()) };
        let (Caller { handle, state }, class) = (caller, interest.class);
        let regions = self.regions_for(caller, class, numbers)?;
        if regions.is_empty() {
            let class = state.model.class_name(class);
            refuse!(
                InvalidRegion,
                "{caller} cannot subscribe to {class} in no region; give at least one"
            );
        }
        self.make_regional(state, class, effects);
        let near =
            self.subscriptions.has_regions_for(&interest).then(|| self.objects_near(&regions));
        let plain = state.declarations.subscribed().get(class, handle).cloned();
        effects.push(Change::SubscribeWithin(interest.clone(), regions, plain));
        effects.push(declarations::Change::Subscribe(interest));
        match near {
            Some(near) => scope::rescope_now(handle, near, effects),
            // Attributes that it did not get before may be in the default region.
            None => effects.push(Step::RescopeClass(handle, class)),
        }
        Ok(())
    }

    fn unsubscribe(
        &self,
        caller: Caller<'_>,
        declaration: &Declaration,
        numbers: &Selection<u32>,
        effects: &mut Effects,
    ) -> Outcome {
        let Some(interest) = Interest::check(caller, declaration)? else { return Ok(()) };
        let Interest { federate, class, .. } = interest;
        let named = self.regions_for(caller, class, numbers.named())?;
        let among = (*numbers != Selection::All).then_some(named);
        // To withdraw what was never declared is no fault.
        let Some(regions) = self.subscriptions.in_use(&interest, among) else { return Ok(()) };
        let near = self.objects_near(&regions);
        let attributes = self.subscriptions.ended_by(&interest, &regions);
        effects.push(Change::UnsubscribeWithin(interest, regions));
        if attributes.is_empty() {
            scope::rescope_now(federate, near, effects);
        } else {
            effects.push(declarations::Change::Unsubscribe(Interest {
                federate,
                class,
                attributes,
            }));
            effects.push(Step::RescopeClass(federate, class));
        }
        Ok(())
    }

    fn make_regional(&self, state: &State, class: ClassHandle, effects: &mut Effects) {
        let State { model, objects, .. } = state;
        // Until the start, no registration has been routed.
        let has_objects = state.barrier.is_open() && model.kind(class) == Some(ClassKind::Object);
        if has_objects && !self.is_regional(model, class) {
            let all = objects
                .of_family(model, class)
                .into_iter()
                .filter_map(|object| objects.live(object));
            let new = all.filter(|object| !self.is_regional(model, object.class));
            effects.push(Change::Place(new.cloned().collect()));
        }
        effects.push(Change::MakeRegional(class));
    }

    fn objects_near(&self, regions: &BTreeSet<RegionHandle>) -> Vec<ObjectHandle> {
        let occupied: BTreeSet<_> =
            regions.iter().flat_map(|&region| self.atlas.occupied_near(region)).collect();
        self.atlas.objects_in(&occupied).into_iter().collect()
    }

    /// The handles of a federate's regions, which must fit a class.
    fn regions_for(
        &self,
        caller: Caller<'_>,
        class: ClassHandle,
        numbers: &[u32],
    ) -> Result<BTreeSet<RegionHandle>, Refusal> {
        let model = &caller.state.model;
        let is_listed = |name: &str| model.dimensions_of(class).any(|listed| listed == name);
        let lists_any = model.dimensions_of(class).next().is_some();
        let check = |&number| {
            let (handle, region) = self.open_region(caller, number)?;
            let mut names =
                region.extent.dimensions().map(|dimension| model.dimension_name(dimension));
            if lists_any && let Some(name) = names.find(|name| !is_listed(name)) {
                refuse!(
                    InvalidRegionContext,
                    "{caller} cannot use region {number} with {}: list the dimension {name} for \
                     that class in the object model",
                    model.class_name(class),
                );
            }
            Ok(handle)
        };
        numbers.iter().map(check).collect()
    }

    fn regions_by_attribute(
        &self,
        caller: Caller<'_>,
        object: &Identity,
        owned: &BTreeSet<FieldHandle>,
        pairs: &[AttributeRegions],
    ) -> Result<RegionsByAttribute, Refusal> {
        let (model, name) = (&caller.state.model, &object.name);
        let mut all = RegionsByAttribute::new();
        let mut count = 0;
        for pair in pairs {
            if let Some(&attribute) =
                pair.attributes.named().iter().find(|named| !owned.contains(named))
            {
                model.check_field(caller, object.class, attribute)?;
                let attribute = model.field_name(attribute);
                refuse!(
                    AttributeNotOwned,
                    "{caller} cannot place {attribute} of {name}: it is not the owner"
                );
            }
            let regions = self.regions_for(caller, object.class, pair.regions.named())?;
            let attributes = match (&pair.attributes, &pair.regions) {
                (_, Selection::Only(none)) if none.is_empty() => Vec::new(),
                (Selection::All, _) => keys(owned.iter()).collect(),
                (Selection::Only(named), _) => named.clone(),
            };
            count += attributes.len() * regions.len().max(1);
            if count > MOST_PAIRS {
                refuse!(
                    LimitExceeded,
                    "{caller} cannot give {name} more than {MOST_PAIRS} pairs of an attribute and \
                     a region; use fewer, larger regions"
                );
            }
            for attribute in attributes {
                all.entry(attribute).or_default().extend(&regions);
            }
        }
        Ok(all)
    }

    fn open_region(
        &self,
        caller: Caller<'_>,
        number: u32,
    ) -> Result<(RegionHandle, &Region), Refusal> {
        let handle = RegionHandle::new(caller.handle, number);
        match self.atlas.get(handle) {
            Some(region) if region.stage == Stage::Open => Ok((handle, region)),
            _ => refuse!(
                InvalidRegion,
                "{caller} has no region {number}: it is deleted or was never created"
            ),
        }
    }
}

fn touch(regions: BTreeSet<RegionHandle>, tag: Option<Tag>, effects: &mut Effects) {
    if let Some(tag) = tag {
        effects.push(Change::Touch(regions, tag));
    }
}

fn extent(caller: Caller<'_>, ranges: Vec<Range>) -> Result<Extent, Refusal> {
    let mut seen = BTreeSet::new();
    for &Range { dimension: handle, lower, upper } in &ranges {
        let Some(dimension) = caller.state.model.dimension(handle) else {
            refuse!(
                InvalidDimensionHandle,
                "{caller} used {handle}, which is no dimension; take handles from Joined"
            );
        };
        if let Some(why) = dimension.objection(&v1::Range { dimension: handle.0, lower, upper }) {
            refuse!(InvalidRangeBound, "{caller} cannot make that region: {why}");
        }
        if !seen.insert(handle) {
            let name = &dimension.name;
            refuse!(InvalidRegion, "{caller} gave a region two ranges of {name}; use two regions");
        }
    }
    Ok(Extent::new(ranges))
}
