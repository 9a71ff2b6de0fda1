//! Who is in the federation, and how it has fared with them.

mod joining;
mod leaving;

use super::{Callback, Effects, FederateHandle, LossPolicy, Refusal, ResignAction, State};
use std::collections::{BTreeMap, BTreeSet};
use std::mem;
use std::sync::Arc;

#[derive(Debug)]
pub(super) struct Member {
    pub name: Arc<str>,
    pub is_on_roster: bool,
    pub evaluates_watches: bool,
    pub skips_points: bool,
    automatic_resign_action: ResignAction,
}

#[derive(Debug)]
pub(super) struct Members {
    roster: BTreeSet<String>,
    on_loss: LossPolicy,
    joined: BTreeMap<FederateHandle, Member>,
    by_name: BTreeMap<Arc<str>, FederateHandle>,
    last: FederateHandle,
    failure: Option<Refusal>,
    /// The member whose lost link caused the failure.
    fatal_loss: Option<String>,
    /// Those on the roster that were lost without a failure.
    losses: BTreeSet<String>,
}

#[derive(Debug)]
pub(super) enum Change {
    Add(FederateHandle, Member),
    NoteLoss(String),
    NoteFatalLoss(String),
}

#[derive(Debug)]
pub(super) enum Step {
    /// The start barrier has opened.
    Start,
    /// Tells those who are still there that a federate was lost.
    AnnounceLoss(Arc<str>),
}

impl Members {
    pub fn new(roster: Vec<String>, on_loss: LossPolicy) -> Self {
        Self {
            roster: roster.into_iter().collect(),
            on_loss,
            joined: BTreeMap::new(),
            by_name: BTreeMap::new(),
            last: FederateHandle(0),
            failure: None,
            fatal_loss: None,
            losses: BTreeSet::new(),
        }
    }

    pub fn apply(&mut self, change: Change) {
        match change {
            Change::Add(federate, member) => {
                self.last = federate;
                self.by_name.insert(member.name.clone(), federate);
                self.joined.insert(federate, member);
            }
            Change::NoteLoss(name) => {
                self.losses.insert(name);
            }
            Change::NoteFatalLoss(name) => self.fatal_loss = Some(name),
        }
    }

    pub fn react(&self, state: &State, step: Step, effects: &mut Effects) {
        match step {
            Step::Start => state.control.restart_pace(state, effects),
            Step::AnnounceLoss(name) => {
                for federate in self.handles() {
                    effects.tell(federate, Callback::FederateLost(name.clone()));
                }
            }
        }
    }

    pub fn dismiss(&mut self, federate: FederateHandle) {
        if let Some(member) = self.joined.remove(&federate) {
            self.by_name.remove(&member.name);
        }
    }

    /// Ends the federation. Returns those who were its members.
    pub fn fail(&mut self, failure: Refusal) -> impl Iterator<Item = FederateHandle> + use<> {
        self.failure = Some(failure);
        self.by_name.clear();
        mem::take(&mut self.joined).into_keys()
    }

    pub fn get(&self, federate: FederateHandle) -> Option<&Member> {
        self.joined.get(&federate)
    }

    pub fn find(&self, name: &str) -> Option<FederateHandle> {
        self.by_name.get(name).copied()
    }

    pub fn handles(&self) -> impl Iterator<Item = FederateHandle> {
        self.joined.keys().copied()
    }

    /// What a sentence calls a federate.
    pub fn name(&self, federate: FederateHandle) -> &str {
        self.get(federate).map_or("a former member", |member| &member.name)
    }

    /// Sorted.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.by_name.keys().map(|name| &**name)
    }

    pub fn evaluates_watches(&self, federate: FederateHandle) -> bool {
        self.get(federate).is_some_and(|member| member.evaluates_watches)
    }

    pub fn is_empty(&self) -> bool {
        self.joined.is_empty()
    }

    pub fn has_had_any(&self) -> bool {
        self.last != FederateHandle(0)
    }

    pub fn failure(&self) -> Option<&Refusal> {
        self.failure.as_ref()
    }

    pub fn fatal_loss(&self) -> Option<&String> {
        self.fatal_loss.as_ref()
    }

    pub fn losses(&self) -> impl Iterator<Item = &String> {
        self.losses.iter()
    }
}
