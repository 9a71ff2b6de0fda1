//! Joint watches: predicates that name objects, which no one owner can evaluate.
//!
//! Each object's share is a *part*: an ordinary trajectory watch, numbered by the RTI. Its pieces
//! wait in the watcher's own queue, and so does each *look*, at a predicted crossing. The watcher's
//! grants therefore take both in order of time, and a piece can still withdraw any look after it.

mod forecast;
mod joint;
mod looking;
mod services;

use super::mail::{Body, Message, Topic};
use super::time::Tag;
use super::{
    Broken, Effects, FederateHandle, Identity, Interruption, Sound, State, TrajectoryPiece,
    WatchHandle, starting_with,
};
use joint::{Joint, Spent};
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use tidelock_proto::v1::WatchStatus;

/// Watch numbers from here on are the RTI's own.
const FIRST_PART: u32 = 1 << 31;

pub(super) fn is_part(watch: WatchHandle) -> bool {
    watch.number() >= FIRST_PART
}

/// What a watcher's queue holds for its joint watches. The watcher sees none of it.
#[derive(Clone, Debug)]
pub(super) enum Event {
    Piece(TrajectoryPiece),
    Deleted {
        joint: WatchHandle,
        name: Arc<str>,
    },
    Changed {
        joint: WatchHandle,
        parameters: Vec<f64>,
    },
    Cancelled {
        joint: WatchHandle,
    },
    /// At the watched object of this name.
    Look {
        joint: WatchHandle,
        name: Arc<str>,
    },
}

impl Event {
    /// About the bytes that it holds outside itself.
    pub fn size(&self) -> usize {
        match self {
            Self::Piece(sent) => prost::Message::encoded_len(&sent.piece),
            Self::Deleted { name, .. } | Self::Look { name, .. } => name.len(),
            Self::Changed { parameters, .. } => size_of_val(&parameters[..]),
            Self::Cancelled { .. } => 0,
        }
    }

    pub fn topic(&self) -> Option<Topic> {
        match self {
            Self::Look { joint, name } => Some(Topic::Look(*joint, name.clone())),
            _ => None,
        }
    }
}

#[derive(Debug, Default)]
pub(super) struct Joints {
    /// With those that are cancelled for a time that has yet to come.
    all: BTreeMap<WatchHandle, Joint>,
    /// Each part's joint watch, and its place there.
    parts: BTreeMap<WatchHandle, (WatchHandle, usize)>,
    parts_numbered: BTreeMap<FederateHandle, u32>,
    /// By the names of the objects that they may read. `None` is for any object.
    readers: BTreeSet<(Option<Arc<str>>, WatchHandle)>,
}

#[derive(Debug)]
pub(super) enum Change {
    Start(Box<Joint>),
    /// Its watcher has set these parameters, for this tag.
    Ask(WatchHandle, BTreeMap<String, f64>, Option<Tag>),
    MarkCancelled(WatchHandle),
    MarkDoubted(WatchHandle),
    // These four are events that a grant has reached.
    TakePiece {
        joint: WatchHandle,
        place: usize,
        piece: Box<TrajectoryPiece>,
        owner: FederateHandle,
        tag: Tag,
    },
    TakeDeletion(WatchHandle, Arc<str>),
    TakeParameters(WatchHandle, Vec<f64>, Tag),
    End(WatchHandle),
    /// Forgets the pieces that a gap in a part voids.
    Void {
        joint: WatchHandle,
        place: usize,
        owner: FederateHandle,
        cause: super::Cause,
    },
    /// Forgets the pieces of this object that ended before a time.
    Expire(WatchHandle, Arc<str>, f64),
    /// A watched object has been followed to a time, and the predicate then held or not.
    Followed {
        joint: WatchHandle,
        name: Arc<str>,
        time: f64,
        holds: bool,
    },
    PlanLook {
        joint: WatchHandle,
        name: Arc<str>,
        tag: Tag,
        spent: Spent,
    },
    /// Drops all of a watcher's, whose queue will no longer order anything.
    Forget(FederateHandle),
    Leave(FederateHandle),
}

/// Evaluates a predicate for one watched object, at a tag that is now safe.
#[derive(Debug)]
pub(super) struct Step {
    joint: WatchHandle,
    name: Arc<str>,
    tag: Tag,
}

impl Joints {
    pub fn apply(&mut self, change: Change, effects: &mut Effects) -> Sound {
        match change {
            Change::Start(joint) => self.start(*joint),
            Change::Ask(joint, parameters, tag) => self.joint(joint)?.ask(parameters, tag),
            Change::MarkCancelled(joint) => self.joint(joint)?.is_cancelled = true,
            Change::MarkDoubted(joint) => self.joint(joint)?.is_doubted = true,
            Change::TakePiece { joint, place, piece, owner, tag } => {
                self.joint(joint)?.take_piece(place, *piece, owner, tag, effects);
            }
            Change::TakeDeletion(joint, name) => self.joint(joint)?.take_deletion(name, effects),
            Change::TakeParameters(joint, parameters, tag) => {
                self.joint(joint)?.take_parameters(parameters, tag, effects);
            }
            Change::End(joint) => self.remove(joint)?.withdraw_looks(effects),
            Change::Void { joint, place, owner, cause } => {
                self.joint(joint)?.void(place, owner, cause)
            }
            Change::Expire(joint, name, time) => self.joint(joint)?.expire(&name, time),
            Change::Followed { joint, name, time, holds } => {
                let watched = self.joint(joint)?.watched.entry(name).or_default();
                (watched.time, watched.holds) = (time, holds);
            }
            Change::PlanLook { joint, name, tag, spent } => {
                self.joint(joint)?.plan_look(name, tag, spent, effects);
            }
            Change::Forget(watcher) => self.forget(watcher)?,
            Change::Leave(watcher) => {
                self.forget(watcher)?;
                self.parts_numbered.remove(&watcher);
            }
        }
        Ok(())
    }

    fn start(&mut self, joint: Joint) {
        *self.parts_numbered.entry(joint.handle.creator()).or_default() += joint.parts.len() as u32;
        for (place, part) in joint.parts.iter().enumerate() {
            self.parts.insert(part.handle, (joint.handle, place));
        }
        self.readers.extend(joint.reads.iter().map(|name| (name.clone(), joint.handle)));
        self.all.insert(joint.handle, joint);
    }

    fn remove(&mut self, handle: WatchHandle) -> Sound<Joint> {
        let joint = self.all.remove(&handle).ok_or(Broken("a joint watch ended twice"))?;
        for part in &joint.parts {
            self.parts.remove(&part.handle);
        }
        for name in &joint.reads {
            self.readers.remove(&(name.clone(), handle));
        }
        Ok(joint)
    }

    fn forget(&mut self, watcher: FederateHandle) -> Sound {
        while let Some((&handle, _)) = self.all.range(WatchHandle::all_of(watcher)).next() {
            self.remove(handle)?;
        }
        Ok(())
    }

    fn joint(&mut self, handle: WatchHandle) -> Sound<&mut Joint> {
        self.all.get_mut(&handle).ok_or(Broken("a joint watch is missing"))
    }

    /// One that its watcher has not cancelled.
    pub fn live(&self, handle: WatchHandle) -> Option<&Joint> {
        self.all.get(&handle).filter(|joint| !joint.is_cancelled)
    }

    pub fn part_count(&self) -> usize {
        self.parts.len()
    }

    pub fn statuses(&self, watcher: FederateHandle) -> impl Iterator<Item = &WatchStatus> + Clone {
        let joints = self.all.range(WatchHandle::all_of(watcher)).map(|(_, joint)| joint);
        joints.filter(|joint| !joint.is_cancelled).map(|joint| &joint.status)
    }

    /// Tells the joint watches that may read an object of its deletion.
    pub fn note_deletion(&self, object: &Identity, removal: &Message, effects: &mut Effects) {
        let names = [None, Some(object.name.clone())];
        let readers = names.into_iter().flat_map(|name| self.readers.range(starting_with(name)));
        for joint in readers.map(|&(_, joint)| joint).collect::<BTreeSet<_>>() {
            let event = Event::Deleted { joint, name: object.name.clone() };
            let body = Body::ToJoint(joint.creator(), event.into());
            effects.send(Message {
                burst: removal.burst,
                ..Message::new(removal.sender, removal.tag, body)
            });
        }
    }

    /// Takes an event whose turn has come. `tag` is where it stood, if it came through the queue.
    /// Events can outlast their joint watch, and are then dropped.
    pub fn deliver(
        &self,
        state: &State,
        event: &Event,
        sender: FederateHandle,
        tag: Option<Tag>,
        effects: &mut Effects,
    ) {
        match (event.clone(), tag) {
            (Event::Piece(piece), _) => match (self.parts.get(&piece.watch), tag) {
                (Some(&(joint, place)), Some(tag)) => {
                    effects.push(Change::TakePiece {
                        joint,
                        place,
                        piece: piece.into(),
                        owner: sender,
                        tag,
                    });
                }
                (Some(&(joint, _)), None) => {
                    let name = state.members.name(sender);
                    let why =
                        format!("{name} sends its trajectory in receive order; make it regulating");
                    looking::report_gap(joint, None, why, effects);
                }
                (None, _) => {}
            },
            (Event::Deleted { joint, name }, _) if self.all.contains_key(&joint) => {
                effects.push(Change::TakeDeletion(joint, name));
            }
            (Event::Changed { joint, parameters }, Some(tag)) if self.all.contains_key(&joint) => {
                effects.push(Change::TakeParameters(joint, parameters, tag));
            }
            (Event::Cancelled { joint }, _) if self.all.contains_key(&joint) => {
                effects.push(Change::End(joint))
            }
            (Event::Look { joint, name }, Some(tag)) => effects.push(Step { joint, name, tag }),
            _ => {}
        }
    }

    /// Takes news of a gap in a part. Returns the news as the watcher is to get it.
    pub fn interrupt(
        &self,
        owner: FederateHandle,
        news: &Interruption,
        effects: &mut Effects,
    ) -> Option<Interruption> {
        let &(joint, place) = self.parts.get(&news.watch)?;
        effects.push(Change::Void { joint, place, owner, cause: news.cause });
        Some(Interruption { watch: joint, ..news.clone() })
    }

    pub fn react(&self, state: &State, step: Step, effects: &mut Effects) {
        if let Some(joint) = self.all.get(&step.joint) {
            looking::look(state, joint, step, effects);
        }
    }
}
