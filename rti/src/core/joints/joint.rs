//! One joint watch: the pieces that it has at hand, and the looks that it has planned.

use super::Event;
use crate::core::mail::{Body, InboxChange, Message, Topic, Way};
use crate::core::time::Tag;
use crate::core::{Cause, Effects, FederateHandle, Identity, TrajectoryPiece, WatchHandle};
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use tidelock_proto::v1::{Expression, Piece, WatchStatus};

#[derive(Debug)]
pub(in crate::core) struct Joint {
    pub(super) handle: WatchHandle,
    /// As its watcher last left it, which may be for a time that has yet to come.
    pub(super) status: WatchStatus,
    pub(super) is_cancelled: bool,
    /// Its watcher has been told that a search gave up.
    pub(super) is_doubted: bool,
    pub(super) last_tag: Option<Tag>,

    pub(super) text: String,
    pub(super) condition: Expression,
    /// For each of the predicate's inputs.
    pub(super) readings: Vec<Reading>,
    pub(super) parameter_names: Vec<String>,
    pub(super) parameters: Vec<f64>,
    pub(super) notify_when_false: bool,
    pub(super) tolerance: f64,
    pub(super) parts: Vec<Part>,
    /// The names of the objects whose deletion it must hear of. `None` is for any object.
    pub(super) reads: BTreeSet<Option<Arc<str>>>,
    /// By name, the objects whose attributes it reads without an `@`. If it reads none so, there
    /// is one entry, with an empty name.
    pub(super) watched: BTreeMap<Arc<str>, Watched>,
}

/// Where one input comes from.
#[derive(Debug)]
pub(super) struct Reading {
    pub name: String,
    pub part: usize,
    pub polynomial: usize,
}

#[derive(Debug)]
pub(super) struct Part {
    pub handle: WatchHandle,
    /// The name after the `@`. The watched objects' part has none, and they keep their own tracks.
    pub object: Option<Arc<str>>,
    pub track: Option<Track>,
}

/// An object's latest piece.
#[derive(Debug)]
pub(super) struct Track {
    pub object: Arc<Identity>,
    pub owner: FederateHandle,
    pub piece: Piece,
}

#[derive(Debug, Default)]
pub(super) struct Watched {
    pub track: Option<Track>,
    pub holds: bool,
    /// How far it has been followed. It never goes back.
    pub time: f64,
    pub spent: Spent,
}

/// The evaluations since a watched object's last piece, while the watcher stood at one tag.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::core) struct Spent {
    pub(super) at: Option<Tag>,
    pub(super) evaluations: u32,
    /// The last of them ended where the search gave up, which is where the next look is.
    pub(super) gives_up: bool,
}

impl Joint {
    /// Its handle and the text of its predicate.
    pub fn predicate(&self) -> (WatchHandle, &str) {
        (self.handle, &self.text)
    }

    pub(super) fn ask(&mut self, parameters: BTreeMap<String, f64>, tag: Option<Tag>) {
        self.status.parameters = parameters;
        self.last_tag = tag;
    }

    pub(super) fn take_piece(
        &mut self,
        place: usize,
        TrajectoryPiece { object, mut piece, .. }: TrajectoryPiece,
        owner: FederateHandle,
        tag: Tag,
        effects: &mut Effects,
    ) {
        let name = object.name.clone();
        let is_for_all = self.parts[place].object.is_some();
        let is_named = self.parts.iter().any(|part| part.object.as_ref() == Some(&name));
        let is_read = self.reads.contains(&None) || self.reads.contains(&Some(name.clone()));
        let track = if is_for_all {
            &mut self.parts[place].track
        } else if !is_read {
            // The watch is for another object, and would not hear of this one's deletion.
            return;
        } else if is_named && self.status.object_name.is_empty() {
            // An object is not compared with itself, unless the watch is for it alone.
            return;
        } else {
            &mut self.watched.entry(name.clone()).or_default().track
        };
        if let Some(earlier) = track {
            piece.join_to(&earlier.piece, self.tolerance);
        }
        *track = Some(Track { object, owner, piece });
        if is_for_all {
            self.look_at_all(tag, effects);
        } else {
            self.plan_look(name, tag, Spent::default(), effects);
        }
    }

    pub(super) fn take_parameters(
        &mut self,
        parameters: Vec<f64>,
        tag: Tag,
        effects: &mut Effects,
    ) {
        self.parameters = parameters;
        self.look_at_all(tag, effects);
    }

    pub(super) fn take_deletion(&mut self, name: Arc<str>, effects: &mut Effects) {
        for part in &mut self.parts {
            part.track.take_if(|track| track.object.name == name);
        }
        if self.watched.remove(&name).is_some() {
            effects.push(InboxChange::Withdraw(Topic::Look(self.handle, name)));
        }
    }

    pub(super) fn void(&mut self, place: usize, owner: FederateHandle, cause: Cause) {
        let part = &mut self.parts[place];
        match (cause, part.object.is_some()) {
            // A named object may have passed to a federate that cannot follow it, or to nobody.
            (Cause::NoOwner | Cause::NotEvaluated, true) => part.track = None,
            (Cause::OwnerLeft, true) => {
                part.track.take_if(|track| track.owner == owner);
            }
            (Cause::NotEvaluated | Cause::OwnerLeft, false) => {
                for watched in self.watched.values_mut() {
                    watched.track.take_if(|track| track.owner == owner);
                }
            }
            (Cause::NoOwner, false) | (Cause::ObjectDeleted | Cause::NoSuchObject, _) => {}
        }
    }

    pub(super) fn expire(&mut self, name: &str, time: f64) {
        let named = self.parts.iter_mut().map(|part| &mut part.track);
        for track in named.chain(self.watched.get_mut(name).map(|watched| &mut watched.track)) {
            track.take_if(|track| &*track.object.name == name && track.piece.end < time);
        }
    }

    /// Withdraws what was predicted for a watched object, and looks again at `tag`.
    pub(super) fn plan_look(
        &mut self,
        name: Arc<str>,
        tag: Tag,
        spent: Spent,
        effects: &mut Effects,
    ) {
        self.watched.entry(name.clone()).or_default().spent = spent;
        effects.push(InboxChange::Withdraw(Topic::Look(self.handle, name.clone())));
        self.remind(Event::Look { joint: self.handle, name }, tag, effects);
    }

    pub(super) fn withdraw_looks(self, effects: &mut Effects) {
        for name in self.watched.into_keys() {
            effects.push(InboxChange::Withdraw(Topic::Look(self.handle, name)));
        }
    }

    /// Puts an event of the RTI's own in the watcher's queue.
    pub(super) fn remind(&self, event: Event, tag: Tag, effects: &mut Effects) {
        let watcher = self.handle.creator();
        let message = Message::new(watcher, Some(tag), Body::ToJoint(watcher, event.into()));
        effects.send_by(Way::Reminder(tag), message);
    }

    fn look_at_all(&mut self, tag: Tag, effects: &mut Effects) {
        for name in self.watched.keys().cloned().collect::<Vec<_>>() {
            self.plan_look(name, tag, Spent::default(), effects);
        }
    }
}
