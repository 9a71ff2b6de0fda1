//! The part of a population that does not depend on the type of its agents.

use crate::index_set::IndexSet;
use serde::{Deserialize, Serialize};
use std::any::Any;
use std::collections::VecDeque;
use std::sync::Arc;
use tidelock_proto::support::suggestion;

/// Names an agent within its population. A later agent never gets a dead one's id.
///
/// It can travel in a message to another federate, as an `HLAinteger64BE`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(transparent)]
pub struct AgentId(i64);

impl AgentId {
    /// Agents that are alive together have different indices, below the most there have ever been.
    pub(crate) fn index(self) -> u32 {
        self.0 as u32
    }
}

pub(super) type SharedMessage = Arc<dyn Any + Send + Sync>;

/// What an action has asked for, and the engine has yet to do.
#[derive(Clone, Debug)]
pub(super) enum Deferred {
    Deliver(AgentId, SharedMessage),
    Post(f64, AgentId, SharedMessage),
    Broadcast(SharedMessage),
    Remove(u32),
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Roster {
    /// How many agents have had each index before.
    generations: Vec<u32>,
    pub living: IndexSet,
    free: Vec<u32>,
    states: Vec<String>,
    counts: Vec<usize>,
    /// Who is in each state, from the first time that anyone is chosen from it.
    lists: Vec<Option<IndexSet>>,
    /// A bit for each agent and state.
    activity: Vec<u64>,
    pub undelivered: u64,
    /// Those that have not yet entered their initial states.
    pub newborn: Vec<u32>,
    #[serde(skip)]
    pub deferred: VecDeque<Deferred>,
    #[serde(skip)]
    pub focus: u32,
}

impl Roster {
    /// Makes all that are alive start afresh, in a chart with these states.
    pub fn follow(&mut self, states: Vec<String>) {
        self.lists = vec![None; states.len()];
        (self.counts, self.states) = (vec![0; states.len()], states);
        self.activity.clear();
        let removed = self.deferred.iter().filter_map(|operation| match operation {
            Deferred::Remove(index) => Some(index),
            _ => None,
        });
        self.newborn = self.living.members().iter().chain(removed).copied().collect();
    }

    pub fn id(&self, index: u32) -> AgentId {
        AgentId(i64::from(self.generations[index as usize]) << 32 | i64::from(index))
    }

    pub fn is_alive(&self, id: AgentId) -> bool {
        self.living.contains(id.index()) && self.id(id.index()) == id
    }

    pub fn admit(&mut self) -> AgentId {
        let index = self.free.pop().unwrap_or_else(|| {
            self.generations.push(0);
            self.generations.len() as u32 - 1
        });
        self.living.insert(index);
        self.newborn.push(index);
        self.id(index)
    }

    /// Lets another agent have a dead one's index, unless it has run out of ids.
    pub fn release(&mut self, index: u32) {
        let generation = &mut self.generations[index as usize];
        if let Some(next) = generation.checked_add(1) {
            *generation = next;
            self.free.push(index);
        }
    }

    pub fn note(&mut self, place: usize, is_active: bool) {
        let (word, bit) = self.bit(self.focus, place);
        self.activity.resize(self.activity.len().max(word + 1), 0);
        self.activity[word] ^= bit;
        match &mut self.lists[place] {
            Some(list) if is_active => list.insert(self.focus),
            Some(list) => list.remove(self.focus),
            None => {}
        }
        self.counts[place] =
            if is_active { self.counts[place] + 1 } else { self.counts[place] - 1 };
    }

    pub fn list(&mut self, place: usize) -> &IndexSet {
        let list = self.lists[place].take().unwrap_or_else(|| {
            let mut list = IndexSet::default();
            let all = 0..self.generations.len() as u32;
            all.filter(|&index| self.is_in(index, place)).for_each(|index| list.insert(index));
            list
        });
        self.lists[place].insert(list)
    }

    pub fn is_in(&self, index: u32, place: usize) -> bool {
        let (word, bit) = self.bit(index, place);
        self.activity.get(word).is_some_and(|word| word & bit != 0)
    }

    #[track_caller]
    pub fn count(&self, state: &str) -> usize {
        self.counts[self.place(state)]
    }

    #[track_caller]
    pub fn place(&self, state: &str) -> usize {
        let Some(place) = self.states.iter().position(|name| name == state) else {
            let cure = match self.states.is_empty() {
                true => "give it a statechart with `Model::agents`".to_owned(),
                false => suggestion(state, self.states.iter().map(String::as_str)).to_string(),
            };
            panic!("the population has no state `{state}`; {cure}");
        };
        place
    }

    fn bit(&self, index: u32, place: usize) -> (usize, u64) {
        let number = index as usize * self.states.len() + place;
        (number / 64, 1 << (number % 64))
    }
}
