//! Data distribution management.
//!
//! A class is *regional* once anyone has subscribed to it, or to an ancestor, with regions. Each of
//! its objects keeps its *scope*: who gets which attributes. That is worked out with an index when
//! a region moves, so an update only looks it up. Other classes never come here.

mod atlas;
mod index;
mod moves;
mod scope;
mod services;
mod subscriptions;

pub(super) use moves::Move;
pub(super) use scope::Scope;

use super::declarations::{Attributes, Interest};
use super::handles::Bounded;
use super::mail::Message;
use super::model::ObjectModel;
use super::time::Tag;
use super::{
    Broken, ClassHandle, Effects, FederateHandle, FieldHandle, Identity, ObjectHandle, Order,
    RegionHandle, Sound, State, objects,
};
use atlas::{Atlas, Stage};
use index::Extent;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use subscriptions::Subscriptions;

/// The regions of each attribute. One that is not listed is in the default region.
type RegionsByAttribute = BTreeMap<FieldHandle, BTreeSet<RegionHandle>>;

/// The attributes of one object that each federate gets.
type Audience = BTreeMap<FederateHandle, Vec<FieldHandle>>;

/// Where an object is, and who sees it there.
#[derive(Debug)]
struct Placement {
    identity: Arc<Identity>,
    regions: RegionsByAttribute,
    audience: Audience,
}

#[derive(Debug, Default)]
pub(super) struct Regions {
    atlas: Atlas,
    last_number: BTreeMap<FederateHandle, u32>,
    /// The classes that have ever been subscribed to with regions.
    classes: BTreeSet<ClassHandle>,
    subscriptions: Subscriptions,
    placements: BTreeMap<ObjectHandle, Placement>,
    placed_by_class: BTreeSet<(ClassHandle, ObjectHandle)>,
    /// Numbers the changes of scope.
    version: u64,
}

#[derive(Debug)]
pub(super) enum Change {
    Create(RegionHandle, Extent),
    /// Notes a message that names these regions, so that their closing comes after it.
    Touch(BTreeSet<RegionHandle>, Tag),
    Modify(RegionHandle, Extent),
    SetStage(RegionHandle, Stage),
    MakeRegional(ClassHandle),
    /// Starts to follow these objects, in the default region, unless they are followed already.
    Place(Vec<Arc<Identity>>),
    Relocate(ObjectHandle, RegionsByAttribute),
    /// Keeps attributes that are handed over where they are, whatever their last owner does next.
    Pin(ObjectHandle, Vec<FieldHandle>),
    RemoveObject(ObjectHandle),
    /// The next version of the scopes.
    SetAudiences(Vec<(ObjectHandle, Audience)>),
    SubscribeEverywhere(Interest),
    UnsubscribeEverywhere(Interest),
    /// With what the federate subscribes to of the class so far.
    SubscribeWithin(Interest, BTreeSet<RegionHandle>, Option<Attributes>),
    UnsubscribeWithin(Interest, BTreeSet<RegionHandle>),
    Leave(FederateHandle),
}

#[derive(Debug)]
pub(super) enum Step {
    /// Works out these objects' scopes, and posts the changes in the place of their cause.
    Rescope { cause: Arc<Message>, objects: Vec<ObjectHandle>, untold: Option<FederateHandle> },
    /// The same for a class, after a change in what a federate subscribes to.
    RescopeClass(FederateHandle, ClassHandle),
    /// The same after a region has moved. If it is subscribed to, it was near these others before.
    RescopeAround {
        cause: Arc<Message>,
        region: RegionHandle,
        before: Option<BTreeSet<RegionHandle>>,
    },
    /// As in the standard, attributes lose their regions when they are divested or acquired.
    ReturnToDefault { cause: FederateHandle, object: ObjectHandle, attributes: Vec<FieldHandle> },
    /// Delivers a message's scopes from this one on.
    DeliverScopes { receiver: FederateHandle, message: Arc<Message>, order: Order, from: usize },
    /// Clears up after a federate that leaves. What it has sent still finds its regions.
    Leave(FederateHandle),
}

impl Regions {
    pub fn apply(&mut self, change: Change) -> Sound {
        match change {
            Change::Create(region, extent) => {
                self.atlas.add(region, extent, Stage::Open);
                self.last_number.insert(region.creator(), region.number());
            }
            Change::Touch(regions, tag) => {
                regions.into_iter().for_each(|region| self.atlas.touch(region, Some(tag)));
            }
            Change::Modify(region, ranges) => {
                self.atlas.edit(region, |region| region.extent = region.extent.modified(&ranges));
            }
            Change::SetStage(region, stage) => {
                self.atlas.edit(region, |region| region.stage = stage)
            }
            Change::MakeRegional(class) => {
                self.classes.insert(class);
            }
            Change::Place(objects) => objects.into_iter().for_each(|object| self.place(object)),
            Change::Relocate(object, regions) => self.relocate(object, regions)?,
            Change::Pin(object, attributes) => self.pin(object, &attributes)?,
            Change::RemoveObject(object) => {
                if let Some(placement) = self.placements.get(&object) {
                    self.placed_by_class.remove(&(placement.identity.class, object));
                    self.relocate(object, BTreeMap::new())?;
                    self.placements.remove(&object);
                }
            }
            Change::SetAudiences(audiences) => {
                self.version += 1;
                for (object, audience) in audiences {
                    self.placement_mut(object)?.audience = audience;
                }
            }
            Change::SubscribeEverywhere(interest) => self.subscriptions.add_everywhere(&interest),
            Change::UnsubscribeEverywhere(interest) => {
                self.subscriptions.remove_everywhere(&interest)
            }
            Change::SubscribeWithin(interest, regions, plain) => {
                for region in self.subscriptions.add_within(&interest, regions, plain) {
                    self.atlas.edit(region, |region| region.subscriptions += 1);
                }
            }
            Change::UnsubscribeWithin(interest, regions) => {
                for region in self.subscriptions.remove_within(&interest, regions)? {
                    self.atlas.edit(region, |region| region.subscriptions -= 1);
                }
            }
            Change::Leave(federate) => {
                self.last_number.remove(&federate);
                for region in self.subscriptions.forget(federate) {
                    self.atlas.edit(region, |region| region.subscriptions -= 1);
                }
            }
        }
        Ok(())
    }

    pub fn react(&self, state: &State, step: Step, effects: &mut Effects) {
        match step {
            Step::Rescope { cause, objects, untold } => {
                self.rescope(state, cause, objects, untold, effects)
            }
            Step::RescopeClass(federate, class) => {
                let objects = objects::members_of_family(
                    &self.placed_by_class,
                    &state.model,
                    class,
                    Bounded::ALL,
                );
                if !objects.is_empty() {
                    scope::rescope_now(federate, objects, effects);
                }
            }
            Step::RescopeAround { cause, region, before } => {
                let mut affected = self.atlas.objects_in([&region]);
                if let Some(before) = before {
                    let after = self.atlas.occupied_near(region);
                    affected.extend(self.atlas.objects_in(before.symmetric_difference(&after)));
                }
                self.rescope(state, cause, affected.into_iter().collect(), None, effects);
            }
            Step::ReturnToDefault { cause, object, attributes } => {
                if let Some(placement) = self.placements.get(&object) {
                    let mut regions = placement.regions.clone();
                    regions.retain(|attribute, _| !attributes.contains(attribute));
                    effects.push(Change::Relocate(object, regions));
                    scope::rescope_now(cause, vec![object], effects);
                }
            }
            Step::DeliverScopes { receiver, message, order, from } => {
                self.deliver_scopes(state.caller(receiver), message, order, from, effects);
            }
            Step::Leave(federate) => {
                effects.push(Change::Leave(federate));
                let open = || {
                    self.atlas
                        .created_by(federate)
                        .filter(|(_, region)| region.stage == Stage::Open)
                };
                let burst = Some(open().count());
                for (handle, region) in open() {
                    moves::close(handle, region.last_tag, burst, effects);
                }
            }
        }
    }

    pub fn is_regional(&self, model: &ObjectModel, class: ClassHandle) -> bool {
        !self.classes.is_empty() && model.ancestry(class).any(|level| self.classes.contains(&level))
    }

    /// Whether an object's registration has been routed, and its deletion has not.
    pub fn is_placed(&self, object: ObjectHandle) -> bool {
        self.placements.contains_key(&object)
    }

    /// What is left of an interest that is withdrawn everywhere, without what the federate still
    /// subscribes to in some region.
    pub fn without_regional(&self, interest: Interest) -> Option<Interest> {
        self.subscriptions.without_regional(interest)
    }

    fn place(&mut self, identity: Arc<Identity>) {
        self.placed_by_class.insert((identity.class, identity.handle));
        let entry = self.placements.entry(identity.handle);
        entry.or_insert(Placement {
            identity,
            regions: BTreeMap::new(),
            audience: BTreeMap::new(),
        });
    }

    /// The only way to change an object's regions, so that they know their users.
    fn relocate(&mut self, object: ObjectHandle, mut regions: RegionsByAttribute) -> Sound {
        regions.retain(|_, regions| !regions.is_empty());
        let after = all_of(&regions);
        let before = all_of(&std::mem::replace(&mut self.placement_mut(object)?.regions, regions));
        for &region in after.difference(&before) {
            self.atlas.edit(region, |region| _ = region.objects.insert(object));
        }
        for &region in before.difference(&after) {
            self.atlas.edit(region, |region| _ = region.objects.remove(&object));
        }
        Ok(())
    }

    fn pin(&mut self, object: ObjectHandle, attributes: &[FieldHandle]) -> Sound {
        let mut regions = self.placement_mut(object)?.regions.clone();
        let mut moved: RegionsByAttribute =
            regions.extract_if(.., |attribute, _| attributes.contains(attribute)).collect();
        let copy = |region| Some((region, self.atlas.copy(region)?));
        let copies: BTreeMap<_, _> = all_of(&moved).into_iter().filter_map(copy).collect();
        for own in moved.values_mut() {
            *own = own.iter().filter_map(|region| copies.get(region).copied()).collect();
        }
        regions.append(&mut moved);
        self.relocate(object, regions)
    }

    fn placement_mut(&mut self, object: ObjectHandle) -> Sound<&mut Placement> {
        self.placements.get_mut(&object).ok_or(Broken("an object that is moved has no place"))
    }
}

fn all_of(regions: &RegionsByAttribute) -> BTreeSet<RegionHandle> {
    regions.values().flatten().copied().collect()
}
