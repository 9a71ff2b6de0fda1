//! Synchronization points.

use super::{
    Broken, Callback, Caller, Effects, FederateHandle, Outcome, PointCall, Refusal, Selection,
    Sound, State, check_name, refuse,
};
use bytes::Bytes;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use tidelock_proto::START_LABEL;
use tidelock_proto::support::suggestion;

const MOST_POINTS: usize = 4096;
const MOST_USER_BYTES: usize = 65_536;

type Label = Arc<str>;

/// The points that are announced and not yet reached.
#[derive(Debug, Default)]
pub(super) struct Points {
    pending: BTreeMap<Label, Point>,
    /// For each federate, the points that wait for it, and those that it waits at.
    awaiting: BTreeMap<FederateHandle, BTreeSet<Label>>,
    holding: BTreeMap<FederateHandle, BTreeSet<Label>>,
}

#[derive(Debug, Default)]
pub(super) struct Point {
    user_data: Bytes,
    includes_joiners: bool,
    awaited: BTreeSet<FederateHandle>,
    achieved: BTreeSet<FederateHandle>,
    failed: BTreeSet<FederateHandle>,
}

#[derive(Debug)]
pub(super) enum Change {
    Register(Label, Box<Point>),
    /// Makes the points that are for everyone wait for a federate that has just joined.
    Include(FederateHandle),
    Achieve {
        federate: FederateHandle,
        label: Label,
        failed: bool,
    },
    Leave(FederateHandle),
}

/// Tells those at a point that all have reached it.
#[derive(Debug)]
pub(super) struct Step(Label, Box<Point>);

impl Points {
    pub fn check(&self, caller: Caller<'_>, call: PointCall, effects: &mut Effects) -> Outcome {
        match call {
            PointCall::Register { label, user_data, federates } => {
                self.check_room(caller, &label, &user_data)?;
                let point = Point {
                    user_data,
                    includes_joiners: federates == Selection::All,
                    awaited: participants(caller, &label, &federates)?,
                    ..Point::default()
                };
                effects.push(Change::Register(label.into(), point.into()));
            }
            PointCall::Achieve { label, .. } if label == START_LABEL => {
                caller.state.barrier.achieve(caller, effects);
            }
            PointCall::Achieve { label, failed } => {
                let point = self.pending.get(label.as_str());
                if !point.is_some_and(|point| point.awaited.contains(&caller.handle)) {
                    refuse!(
                        SynchronizationPointLabelNotAnnounced,
                        "{caller} cannot achieve {label}: no such point waits for it; register it \
                         first"
                    );
                }
                effects.push(Change::Achieve {
                    federate: caller.handle,
                    label: label.into(),
                    failed,
                });
            }
        }
        Ok(())
    }

    fn check_room(&self, caller: Caller<'_>, label: &str, user_data: &[u8]) -> Outcome {
        check_name("synchronization point", label)?;
        if label == START_LABEL || self.pending.contains_key(label) {
            refuse!(
                SynchronizationPointLabelNotUnique,
                "{caller} cannot register {label}: that point is pending; achieve it, or rename \
                 yours"
            );
        }
        if self.pending.len() >= MOST_POINTS || user_data.len() > MOST_USER_BYTES {
            refuse!(
                LimitExceeded,
                "{caller} cannot register {label}: at most {MOST_POINTS} points can be pending, \
                 each with a tag of at most {MOST_USER_BYTES} bytes"
            );
        }
        Ok(())
    }

    pub fn apply(&mut self, change: Change, effects: &mut Effects) -> Sound {
        match change {
            Change::Register(label, point) => {
                for &federate in &point.awaited {
                    self.awaiting.entry(federate).or_default().insert(label.clone());
                    effects.tell(federate, point.announcement(&label));
                }
                self.pending.insert(label.clone(), *point);
                self.edit(label, effects, |_| {})?;
            }
            Change::Include(federate) => {
                for (label, point) in &mut self.pending {
                    if point.includes_joiners {
                        point.awaited.insert(federate);
                        self.awaiting.entry(federate).or_default().insert(label.clone());
                        effects.tell(federate, point.announcement(label));
                    }
                }
            }
            Change::Achieve { federate, label, failed } => {
                self.awaiting.entry(federate).or_default().remove(&label);
                self.holding.entry(federate).or_default().insert(label.clone());
                self.edit(label, effects, |point| {
                    point.awaited.remove(&federate);
                    point.achieved.insert(federate);
                    point.failed.extend(failed.then_some(federate));
                })?;
            }
            Change::Leave(federate) => {
                let labels = [self.awaiting.remove(&federate), self.holding.remove(&federate)];
                for label in labels.into_iter().flatten().flatten() {
                    self.edit(label, effects, |point| {
                        point.awaited.remove(&federate);
                        point.achieved.remove(&federate);
                        point.failed.remove(&federate);
                    })?;
                }
            }
        }
        Ok(())
    }

    /// Changes a point, and ends it if it then waits for nobody.
    fn edit(
        &mut self,
        label: Label,
        effects: &mut Effects,
        change: impl FnOnce(&mut Point),
    ) -> Sound {
        let point = self.pending.get_mut(&label).ok_or(Broken("a pending point is missing"))?;
        change(point);
        if point.awaited.is_empty() {
            let point = std::mem::take(point);
            self.pending.remove(&label);
            for &federate in &point.achieved {
                self.holding.entry(federate).or_default().remove(&label);
            }
            effects.push(Step(label, point.into()));
        }
        Ok(())
    }

    pub fn react(&self, state: &State, Step(label, point): Step, effects: &mut Effects) {
        let failed: Arc<[String]> = names(state, &point.failed).into();
        for federate in point.achieved {
            let (label, failed) = (label.clone(), failed.clone());
            effects.tell(federate, Callback::Synchronized { label, failed });
        }
    }

    /// The label of a point that a federate has achieved and others have not.
    pub fn holding(&self, federate: FederateHandle) -> Option<&str> {
        self.holding.get(&federate)?.first().map(|label| &**label)
    }

    pub fn labels(&self) -> impl Iterator<Item = &str> {
        self.pending.keys().map(|label| &**label)
    }

    /// The sorted names of those that a point waits for.
    pub fn awaited(&self, state: &State, label: &str) -> Vec<String> {
        self.pending.get(label).map(|point| names(state, &point.awaited)).unwrap_or_default()
    }
}

impl Point {
    fn announcement(&self, label: &Label) -> Callback {
        Callback::PointAnnounced { label: label.clone(), user_data: self.user_data.clone() }
    }
}

fn participants(
    caller: Caller<'_>,
    label: &str,
    federates: &Selection<String>,
) -> Result<BTreeSet<FederateHandle>, Refusal> {
    let members = &caller.state.members;
    let find = |name: &String| match members.find(name) {
        Some(federate) => Ok(federate),
        None => refuse!(
            SynchronizationSetMemberNotJoined,
            "{caller} cannot register {label}: {name} has not joined; {}",
            suggestion(name, members.names())
        ),
    };
    let mut participants: BTreeSet<_> = match federates {
        Selection::All => members.handles().collect(),
        Selection::Only(names) => names.iter().map(find).collect::<Result<_, _>>()?,
    };
    participants
        .retain(|&federate| members.get(federate).is_some_and(|member| !member.skips_points));
    Ok(participants)
}

fn names(state: &State, federates: &BTreeSet<FederateHandle>) -> Vec<String> {
    let names = federates.iter().map(|&federate| state.members.name(federate).to_owned());
    let mut names: Vec<_> = names.collect();
    names.sort();
    names
}
