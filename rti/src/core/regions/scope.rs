//! Who gets which attributes of an object, and how they learn of it.

use super::subscriptions::{WHOLE_CLASS, keys};
use super::{Audience, Change, Placement, Regions, Step};
use crate::core::mail::{self, Body, Message, Way};
use crate::core::objects::{self, ToldScope};
use crate::core::{
    Advisory, Caller, ClassHandle, Content, Effects, FederateHandle, FieldHandle, Identity,
    ObjectHandle, Order, RegionHandle, State, Value,
};
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

/// How many effects it is worth to work out one object's scope.
const EFFORT_OF_A_SCOPE: usize = 30;

/// All that a federate now gets of one object. It is not a difference, since one in receive order
/// can overtake one that waits for its time.
#[derive(Clone, Debug)]
pub(in crate::core) struct Scope {
    object: Arc<Identity>,
    version: u64,
    attributes: Vec<FieldHandle>,
}

/// Has these objects' scopes worked out after a change that has no time.
pub(super) fn rescope_now(
    cause: FederateHandle,
    objects: Vec<ObjectHandle>,
    effects: &mut Effects,
) {
    effects.send_by(Way::RoutedNow, Message::new(cause, None, Body::Rescope(objects)));
}

impl Regions {
    /// Posts an update of a regional object: to each federate, the part that is in its scope.
    pub fn route_update(
        &self,
        message: &Arc<Message>,
        object: &Arc<Identity>,
        values: &[Value],
        effects: &mut Effects,
    ) {
        // An object whose deletion has come first has no audience.
        let audience =
            self.placements.get(&object.handle).into_iter().flat_map(|placed| &placed.audience);
        for (&receiver, attributes) in audience.filter(|&(&receiver, _)| receiver != message.sender)
        {
            let seen = || values.iter().filter(|value| attributes.contains(&value.field));
            let part = match seen().count() {
                0 => continue,
                count if count == values.len() => message.clone(),
                _ => {
                    let part =
                        Body::Update { object: object.clone(), values: seen().cloned().collect() };
                    message.with_body(part).into()
                }
            };
            effects.push(mail::Step::Post(receiver, part));
        }
    }

    /// The subscribers of an interaction class who listen where an interaction happens.
    pub fn audience_of_interaction(
        &self,
        state: &State,
        class: ClassHandle,
        regions: &[RegionHandle],
    ) -> Vec<FederateHandle> {
        let near = self.subscribed_near(regions);
        let listens = |&federate: &_| {
            state.model.ancestry(class).any(|level| {
                state.declarations.subscribed().get(level, federate).is_some()
                    && self.subscriptions.admits(federate, level, WHOLE_CLASS, &near)
            })
        };
        self.candidates(state, class, &near, |_| true).into_iter().filter(listens).collect()
    }

    pub(super) fn rescope(
        &self,
        state: &State,
        cause: Arc<Message>,
        objects: Vec<ObjectHandle>,
        untold: Option<FederateHandle>,
        effects: &mut Effects,
    ) {
        let effort = objects.len() * EFFORT_OF_A_SCOPE;
        if effort > effects.allowance() {
            return effects.postpone(Step::Rescope { cause, objects, untold });
        }
        effects.spend(effort);
        let version = self.version + 1;
        let mut audiences = Vec::new();
        let mut news = BTreeMap::<FederateHandle, Vec<Scope>>::new();
        for placement in objects.iter().filter_map(|object| self.placements.get(object)) {
            let Placement { identity: object, audience: before, .. } = placement;
            if !self.is_regional(&state.model, object.class) {
                continue;
            }
            let audience = self.audience(state, placement);
            if audience == *before {
                continue;
            }
            for &federate in audience.keys().chain(before.keys()).collect::<BTreeSet<_>>() {
                // One that has never used regions hears only of what is new to it.
                let cares = self.subscriptions.is_advised(federate)
                    || state.objects.known_as(federate, object.handle).is_none();
                if cares
                    && Some(federate) != untold
                    && audience.get(&federate) != before.get(&federate)
                {
                    state.objects.acquaint(state, federate, object, effects);
                    let attributes = audience.get(&federate).cloned().unwrap_or_default();
                    news.entry(federate).or_default().push(Scope {
                        object: object.clone(),
                        version,
                        attributes,
                    });
                }
            }
            audiences.push((object.handle, audience));
        }
        effects.push(Change::SetAudiences(audiences));
        for (federate, mut scopes) in news {
            // Handles depend on the order of joining, and names do not.
            scopes.sort_by(|a, b| a.object.name.cmp(&b.object.name));
            effects.push(mail::Step::Post(federate, cause.with_body(Body::Scope(scopes)).into()));
        }
    }

    /// Delivers one of a message's scopes, and lists the rest.
    pub(super) fn deliver_scopes(
        &self,
        receiver: Caller<'_>,
        message: Arc<Message>,
        order: Order,
        from: usize,
        effects: &mut Effects,
    ) {
        if let Body::Scope(scopes) = &message.body
            && let Some(scope) = scopes.get(from)
        {
            mail::introduce(
                receiver.state,
                receiver.handle,
                &message,
                order,
                &scope.object,
                effects,
            );
            if self.subscriptions.is_advised(receiver.handle) {
                scope.advise(receiver, &message, order, effects);
            }
            effects.push(Step::DeliverScopes {
                receiver: receiver.handle,
                message,
                order,
                from: from + 1,
            });
        }
    }

    fn audience(&self, state: &State, Placement { identity, regions, .. }: &Placement) -> Audience {
        // Attributes are mostly in the same regions, and then share the search.
        let mut near = BTreeMap::new();
        for own in regions.values() {
            near.entry(own).or_insert_with(|| self.subscribed_near(own));
        }
        let subscribed = state.declarations.subscribed();
        let sees = |federate, class, attribute| {
            let is_near = |own| self.subscriptions.admits(federate, class, attribute, &near[own]);
            regions.get(&attribute).is_none_or(is_near)
                && state.ownership.holder(identity.handle, attribute) != Some(federate)
        };
        let seen_by = |federate| {
            let known = state.objects.known_as(federate, identity.handle);
            let class =
                known.or_else(|| subscribed.closest(&state.model, identity.class, federate))?;
            let wanted = keys(subscribed.get(class, federate)?.iter());
            let seen: Vec<_> =
                wanted.filter(|&attribute| sees(federate, class, attribute)).collect();
            (!seen.is_empty()).then_some((federate, seen))
        };
        let is_placed = |attribute| regions.contains_key(&attribute);
        let candidates = self.candidates(state, identity.class, near.values().flatten(), is_placed);
        candidates.into_iter().filter_map(seen_by).collect()
    }

    /// Everyone who may get something of a class that is near these subscribed regions.
    fn candidates<'a>(
        &self,
        state: &State,
        class: ClassHandle,
        near: impl IntoIterator<Item = &'a RegionHandle>,
        is_placed: impl Fn(FieldHandle) -> bool + Copy,
    ) -> BTreeSet<FederateHandle> {
        let levels = state.model.ancestry(class);
        let unconfined = levels.flat_map(|level| self.subscriptions.unconfined(level, is_placed));
        unconfined.chain(near.into_iter().map(|region| region.creator())).collect()
    }

    fn subscribed_near<'a>(
        &self,
        regions: impl IntoIterator<Item = &'a RegionHandle>,
    ) -> BTreeSet<RegionHandle> {
        regions.into_iter().flat_map(|&region| self.atlas.subscribed_near(region)).collect()
    }
}

impl Scope {
    /// Tells a federate what has left its scope and what has entered, unless it has heard a later
    /// version or of the object's removal.
    fn advise(
        &self,
        receiver: Caller<'_>,
        message: &Arc<Message>,
        order: Order,
        effects: &mut Effects,
    ) {
        let (Caller { handle, state }, object) = (receiver, self.object.handle);
        let Some(told) =
            state.objects.told_scope(handle, object).filter(|told| told.version < self.version)
        else {
            return;
        };
        let mut now = self.attributes.clone();
        // It may have acquired some since, in receive order.
        now.retain(|&attribute| !state.ownership.has_acquired(receiver, object, attribute));
        let before = &told.attributes;
        for (kind, these, those) in
            [(Advisory::OutOfScope, before, &now), (Advisory::InScope, &now, before)]
        {
            let attributes: Vec<_> =
                these.iter().copied().filter(|field| !those.contains(field)).collect();
            if !attributes.is_empty() {
                let content = Content::Advisory { kind, object: self.object.clone(), attributes };
                effects.deliver(handle, message, order, content);
            }
        }
        let scope = ToldScope { version: self.version, attributes: now };
        effects.push(objects::Change::TellScope(handle, object, scope));
    }
}
