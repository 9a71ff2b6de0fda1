//! Where federates subscribe. `declarations` holds all that each subscribes to, anywhere.

use super::{RegionsByAttribute, all_of};
use crate::core::declarations::{Attributes, Interest};
use crate::core::{
    Broken, ClassHandle, FederateHandle, FieldHandle, RegionHandle, Sound, starting_with,
};
use std::collections::{BTreeMap, BTreeSet};

/// Stands in for the attributes of a class that has none, as an interaction class.
pub(super) const WHOLE_CLASS: FieldHandle = FieldHandle(0);

/// These attributes, or [`WHOLE_CLASS`] if there are none.
pub(super) fn keys<'a>(
    attributes: impl ExactSizeIterator<Item = &'a FieldHandle>,
) -> impl Iterator<Item = FieldHandle> {
    (attributes.len() == 0).then_some(WHOLE_CLASS).into_iter().chain(attributes.copied())
}

/// One federate's subscription to one class, of which some part has regions.
#[derive(Debug)]
struct Subscription {
    /// What it also subscribes to without regions.
    everywhere: BTreeSet<FieldHandle>,
    within: RegionsByAttribute,
}

impl Subscription {
    fn uses(&self, region: RegionHandle) -> bool {
        self.within.values().any(|regions| regions.contains(&region))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Reach {
    Everywhere,
    /// This attribute, in some regions.
    Within(FieldHandle),
}

#[derive(Debug, Default)]
pub(super) struct Subscriptions {
    regional: BTreeMap<(FederateHandle, ClassHandle), Subscription>,
    /// Those who have ever subscribed with regions. They get scope callbacks.
    advised: BTreeSet<FederateHandle>,
    /// The members who have ever subscribed to a class in each way, and the same by member.
    subscribers: BTreeMap<ClassHandle, BTreeMap<Reach, BTreeSet<FederateHandle>>>,
    reaches: BTreeMap<FederateHandle, BTreeSet<(ClassHandle, Reach)>>,
}

impl Subscriptions {
    pub fn is_advised(&self, federate: FederateHandle) -> bool {
        self.advised.contains(&federate)
    }

    /// Everyone who may get some of a class without a region near it, when only these attributes
    /// are outside the default region.
    pub fn unconfined(
        &self,
        class: ClassHandle,
        is_placed: impl Fn(FieldHandle) -> bool,
    ) -> impl Iterator<Item = FederateHandle> {
        let ways = self.subscribers.get(&class).into_iter().flatten();
        let open = ways.filter(move |(reach, _)| match **reach {
            Reach::Everywhere => true,
            Reach::Within(attribute) => !is_placed(attribute),
        });
        open.flat_map(|(_, federates)| federates).copied()
    }

    /// Whether a subscriber of an attribute gets it, when it is near these subscribed regions.
    pub fn admits(
        &self,
        federate: FederateHandle,
        class: ClassHandle,
        attribute: FieldHandle,
        near: &BTreeSet<RegionHandle>,
    ) -> bool {
        let Some(Subscription { everywhere, within }) = self.regional.get(&(federate, class))
        else {
            return true;
        };
        let mut own_near = near.range(RegionHandle::all_of(federate));
        everywhere.contains(&attribute)
            || within.get(&attribute).is_some_and(|own| own_near.any(|region| own.contains(region)))
    }

    /// Whether a federate has regions for each attribute of an interest.
    pub fn has_regions_for(&self, Interest { federate, class, attributes }: &Interest) -> bool {
        self.regional.get(&(*federate, *class)).is_some_and(|subscription| {
            keys(attributes.iter()).all(|key| subscription.within.contains_key(&key))
        })
    }

    /// Those of these regions, or of all, that a federate subscribes to a class with. `None` if
    /// it has no regional subscription to that.
    pub fn in_use(
        &self,
        interest: &Interest,
        among: Option<BTreeSet<RegionHandle>>,
    ) -> Option<BTreeSet<RegionHandle>> {
        let subscription = self.regional.get(&(interest.federate, interest.class))?;
        let mut regions = among.unwrap_or_else(|| all_of(&subscription.within));
        regions.retain(|&region| subscription.uses(region));
        Some(regions)
    }

    /// The attributes of an interest that the federate would get nowhere without these regions.
    pub fn ended_by(
        &self,
        interest: &Interest,
        regions: &BTreeSet<RegionHandle>,
    ) -> Vec<FieldHandle> {
        let subscription = self.regional.get(&(interest.federate, interest.class));
        let ends = |key: &FieldHandle| {
            subscription.is_some_and(|Subscription { everywhere, within }| {
                !everywhere.contains(key)
                    && within.get(key).is_some_and(|own| own.is_subset(regions))
            })
        };
        keys(interest.attributes.iter()).filter(ends).collect()
    }

    pub fn without_regional(&self, mut interest: Interest) -> Option<Interest> {
        let Some(subscription) = self.regional.get(&(interest.federate, interest.class)) else {
            return Some(interest);
        };
        interest.attributes.retain(|attribute| !subscription.within.contains_key(attribute));
        (!interest.attributes.is_empty()).then_some(interest)
    }

    pub fn add_everywhere(&mut self, &Interest { federate, class, ref attributes }: &Interest) {
        self.note(federate, class, Reach::Everywhere);
        if let Some(subscription) = self.regional.get_mut(&(federate, class)) {
            subscription.everywhere.extend(keys(attributes.iter()));
        }
    }

    pub fn remove_everywhere(&mut self, &Interest { federate, class, ref attributes }: &Interest) {
        if let Some(subscription) = self.regional.get_mut(&(federate, class)) {
            for key in keys(attributes.iter()) {
                subscription.everywhere.remove(&key);
            }
        }
    }

    /// `plain` is what the federate subscribes to so far. Returns the regions that the
    /// subscription did not use before.
    pub fn add_within(
        &mut self,
        &Interest { federate, class, ref attributes }: &Interest,
        regions: BTreeSet<RegionHandle>,
        plain: Option<Attributes>,
    ) -> Vec<RegionHandle> {
        self.advised.insert(federate);
        keys(attributes.iter()).for_each(|key| self.note(federate, class, Reach::Within(key)));
        let everywhere = plain.iter().flat_map(|attributes| keys(attributes.iter())).collect();
        let new = Subscription { everywhere, within: RegionsByAttribute::new() };
        let subscription = self.regional.entry((federate, class)).or_insert(new);
        let added = regions.iter().copied().filter(|&region| !subscription.uses(region)).collect();
        for key in keys(attributes.iter()) {
            subscription.within.entry(key).or_default().extend(&regions);
        }
        added
    }

    /// Takes regions that the subscription uses. Returns those that it no longer does.
    pub fn remove_within(
        &mut self,
        &Interest { federate, class, ref attributes }: &Interest,
        mut regions: BTreeSet<RegionHandle>,
    ) -> Sound<BTreeSet<RegionHandle>> {
        let subscription = self.regional.get_mut(&(federate, class));
        let subscription = subscription.ok_or(Broken("a regional subscription is missing"))?;
        for key in keys(attributes.iter()) {
            let own = subscription.within.entry(key).or_default();
            for region in &regions {
                own.remove(region);
            }
        }
        subscription.within.retain(|_, own| !own.is_empty());
        regions.retain(|&region| !subscription.uses(region));
        if subscription.within.is_empty() {
            self.regional.remove(&(federate, class));
        }
        Ok(regions)
    }

    /// Returns each region once for each class that the federate subscribed to with it.
    pub fn forget(&mut self, federate: FederateHandle) -> Vec<RegionHandle> {
        self.advised.remove(&federate);
        for (class, reach) in self.reaches.remove(&federate).unwrap_or_default() {
            self.subscribers.entry(class).or_default().entry(reach).or_default().remove(&federate);
        }
        let ended = self.regional.extract_if(starting_with(federate), |_, _| true);
        ended.flat_map(|(_, subscription)| all_of(&subscription.within)).collect()
    }

    fn note(&mut self, federate: FederateHandle, class: ClassHandle, reach: Reach) {
        self.subscribers.entry(class).or_default().entry(reach).or_default().insert(federate);
        self.reaches.entry(federate).or_default().insert((class, reach));
    }
}
