//! A population as a model's actions and equations see it.

use super::AgentId;
use super::roster::{Deferred, Roster};
use rand::Rng;
use serde::{Deserialize, Serialize};
use std::any::Any;
use std::sync::Arc;

const NOBODY: &str = "`me` means an agent only in the closures of the population's statechart";

/// Agents that each have data of type `A`. Keep it in the model's state, and give it behaviour with
/// [`Model::agents`](crate::Model::agents).
///
/// Any action may add agents, remove them and send them messages. What that sets off happens in
/// order once the present transition is over, as part of the same event.
///
/// Methods that take the name of a state panic if the statechart has no such state.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Population<A = ()> {
    pub(super) agents: Vec<Option<A>>,
    pub(super) roster: Roster,
}

impl<A> Population<A> {
    /// A population with no agents yet.
    pub fn new() -> Self {
        Self { agents: Vec::new(), roster: Roster::default() }
    }

    /// Adds an agent, which will start in the statechart's initial states.
    pub fn add(&mut self, agent: A) -> AgentId {
        let id = self.roster.admit();
        match self.agents.get_mut(id.index() as usize) {
            Some(free) => *free = Some(agent),
            None => self.agents.push(Some(agent)),
        }
        id
    }

    /// Ends an agent's life, and says whether it was alive. It will leave its states, so their exit
    /// actions run, and then its data is dropped.
    pub fn remove(&mut self, id: AgentId) -> bool {
        let was_alive = self.contains(id);
        if was_alive {
            self.roster.living.remove(id.index());
            self.roster.deferred.push_back(Deferred::Remove(id.index()));
        }
        was_alive
    }

    /// Sends a message to one agent. If that is dead by the time the message arrives, the message
    /// is dropped and counted in [`Self::undelivered`].
    pub fn send(&mut self, to: AgentId, message: impl Any + Send + Sync) {
        self.roster.deferred.push_back(Deferred::Deliver(to, Arc::new(message)));
    }

    /// As [`Self::send`], after a delay.
    pub fn send_after(&mut self, delay: f64, to: AgentId, message: impl Any + Send + Sync) {
        self.roster.deferred.push_back(Deferred::Post(delay, to, Arc::new(message)));
    }

    /// Sends a message to every agent of this population.
    pub fn broadcast(&mut self, message: impl Any + Send + Sync) {
        self.roster.deferred.push_back(Deferred::Broadcast(Arc::new(message)));
    }

    /// How many messages have been dropped because their agent was dead.
    pub fn undelivered(&self) -> u64 {
        self.roster.undelivered
    }

    /// How many agents are alive.
    pub fn len(&self) -> usize {
        self.roster.living.members().len()
    }

    /// Whether none is.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// How many agents are in a state, simple or composite. The count is kept, not worked out.
    #[track_caller]
    pub fn count(&self, state: &str) -> usize {
        self.roster.count(state)
    }

    /// Whether an agent is alive.
    pub fn contains(&self, id: AgentId) -> bool {
        self.roster.is_alive(id)
    }

    /// Whether an agent is alive and in a state.
    #[track_caller]
    pub fn is_in(&self, id: AgentId, state: &str) -> bool {
        let place = self.roster.place(state);
        self.contains(id) && self.roster.is_in(id.index(), place)
    }

    /// A living agent's data.
    pub fn get(&self, id: AgentId) -> Option<&A> {
        self.contains(id).then(|| self.agents[id.index() as usize].as_ref())?
    }

    /// As [`Self::get`], to change it.
    pub fn get_mut(&mut self, id: AgentId) -> Option<&mut A> {
        self.contains(id).then(|| self.agents[id.index() as usize].as_mut())?
    }

    /// The living agents, in an order that is the same in every run.
    pub fn iter(&self) -> impl Iterator<Item = (AgentId, &A)> {
        let agent =
            |&index: &u32| Some((self.roster.id(index), self.agents[index as usize].as_ref()?));
        self.roster.living.members().iter().filter_map(agent)
    }

    /// One of the living agents, each with the same chance.
    pub fn choose(&self, random: &mut impl Rng) -> Option<AgentId> {
        self.roster.living.draw(random).map(|index| self.roster.id(index))
    }

    /// One of the agents that [`Self::count`] counts, each with the same chance. From the first
    /// call on the population keeps a list of them, so later calls take constant time.
    #[track_caller]
    pub fn choose_in(&mut self, state: &str, random: &mut impl Rng) -> Option<AgentId> {
        let place = self.roster.place(state);
        self.roster.list(place).draw(random).map(|index| self.roster.id(index))
    }
}

/// For the closures of the population's own statechart. Elsewhere these mean nothing, and may panic.
impl<A> Population<A> {
    /// The data of the agent that the closure is called for.
    #[track_caller]
    pub fn me(&self) -> &A {
        self.agents.get(self.roster.focus as usize).and_then(Option::as_ref).expect(NOBODY)
    }

    /// As [`Self::me`], to change it or to name a variable: `var!(people.me_mut().level)`.
    #[track_caller]
    pub fn me_mut(&mut self) -> &mut A {
        self.agents.get_mut(self.roster.focus as usize).and_then(Option::as_mut).expect(NOBODY)
    }

    /// That agent's id.
    pub fn my_id(&self) -> AgentId {
        self.roster.id(self.roster.focus)
    }

    /// Whether that agent is in a state.
    #[track_caller]
    pub fn am_in(&self, state: &str) -> bool {
        self.roster.is_in(self.roster.focus, self.roster.place(state))
    }

    /// Ends that agent's life.
    pub fn remove_me(&mut self) {
        self.remove(self.my_id());
    }
}

impl<A> Default for Population<A> {
    fn default() -> Self {
        Self::new()
    }
}

impl<A> FromIterator<A> for Population<A> {
    fn from_iter<T: IntoIterator<Item = A>>(agents: T) -> Self {
        let mut population = Self::new();
        agents.into_iter().for_each(|agent| _ = population.add(agent));
        population
    }
}
