//! Changes to regions and to where objects are, which take effect when they are routed.

use super::atlas::Stage;
use super::index::Extent;
use super::{Change, Regions, RegionsByAttribute, Step};
use crate::core::mail::{self, Body, Message};
use crate::core::time::Tag;
use crate::core::{Effects, Identity, RegionHandle, State};
use std::collections::BTreeSet;
use std::sync::Arc;

#[derive(Debug)]
pub(in crate::core) enum Move {
    Modify(RegionHandle, Extent),
    Close(RegionHandle),
    Register(Arc<Identity>, RegionsByAttribute),
    Associate(Arc<Identity>, RegionsByAttribute),
    /// An attribute with no regions here loses all that it has.
    Unassociate(Arc<Identity>, RegionsByAttribute),
}

impl From<Move> for Body {
    fn from(change: Move) -> Self {
        Self::Move(change.into())
    }
}

impl Move {
    pub fn object(&self) -> Option<&Arc<Identity>> {
        match self {
            Self::Modify(..) | Self::Close(_) => None,
            Self::Register(object, _)
            | Self::Associate(object, _)
            | Self::Unassociate(object, _) => Some(object),
        }
    }

    /// About the bytes that it holds outside itself.
    pub fn size(&self) -> usize {
        let entries = match self {
            Self::Modify(_, extent) => extent.dimensions().count(),
            Self::Close(_) => 0,
            Self::Register(_, all) | Self::Associate(_, all) | Self::Unassociate(_, all) => {
                all.values().map(|regions| 4 + regions.len()).sum()
            }
        };
        24 * entries
    }
}

/// Deletes an open region, after the last message that names it.
pub(super) fn close(
    region: RegionHandle,
    last_tag: Option<Tag>,
    burst: Option<usize>,
    effects: &mut Effects,
) {
    effects.push(Change::SetStage(region, Stage::Closing));
    effects.send(Message {
        burst,
        ..Message::new(region.creator(), last_tag, Move::Close(region).into())
    });
}

impl Regions {
    pub fn route_move(
        &self,
        state: &State,
        message: &Arc<Message>,
        change: &Move,
        effects: &mut Effects,
    ) {
        match change {
            &Move::Modify(region, ref ranges) => {
                let is_subscribed =
                    self.atlas.get(region).is_some_and(|region| region.subscriptions > 0);
                let before = is_subscribed.then(|| self.atlas.occupied_near(region));
                effects.push(Change::Modify(region, ranges.clone()));
                effects.push(Step::RescopeAround { cause: message.clone(), region, before });
            }
            Move::Close(region) => effects.push(Change::SetStage(*region, Stage::Closed)),
            Move::Register(object, regions) => {
                effects.push(Change::Place(vec![object.clone()]));
                effects.push(Change::Relocate(object.handle, regions.clone()));
                effects.push(mail::Step::Route(
                    message.with_body(Body::Discover(object.clone())).into(),
                ));
            }
            Move::Associate(object, regions) => {
                self.associate(state, message, object, regions, effects, |current, given| {
                    // Those that a hand-over left it in were only to bridge the gap.
                    current.retain(|region| region.creator() == message.sender);
                    current.extend(given);
                });
            }
            Move::Unassociate(object, regions) => {
                self.associate(state, message, object, regions, effects, |current, given| {
                    current.retain(|region| !given.is_empty() && !given.contains(region));
                });
            }
        }
    }

    /// Starts to follow an object of a regional class.
    pub fn route_registration(
        &self,
        message: &Arc<Message>,
        object: &Arc<Identity>,
        effects: &mut Effects,
    ) {
        effects.push(Change::Place(vec![object.clone()]));
        effects.push(Step::Rescope {
            cause: message.clone(),
            objects: vec![object.handle],
            untold: None,
        });
    }

    fn associate(
        &self,
        state: &State,
        message: &Arc<Message>,
        object: &Arc<Identity>,
        given: &RegionsByAttribute,
        effects: &mut Effects,
        change: impl Fn(&mut BTreeSet<RegionHandle>, &BTreeSet<RegionHandle>),
    ) {
        let mut regions = match self.placements.get(&object.handle) {
            Some(placement) => placement.regions.clone(),
            // Its class may become regional later.
            None if !self.is_regional(&state.model, object.class)
                && state.objects.live(object.handle).is_some() =>
            {
                effects.push(Change::Place(vec![object.clone()]));
                RegionsByAttribute::new()
            }
            // Its deletion has come first.
            None => return,
        };
        for (&attribute, given) in given {
            // It may have handed some over for an earlier time.
            if state.ownership.holder(object.handle, attribute) == Some(message.sender) {
                change(regions.entry(attribute).or_default(), given);
            }
        }
        effects.push(Change::Relocate(object.handle, regions));
        effects.push(Step::Rescope {
            cause: message.clone(),
            objects: vec![object.handle],
            untold: None,
        });
    }
}
