//! A flowchart's entities, as a model's actions and equations see them.

use super::ledger::{Deferred, Ledger};
use crate::{Now, Occupancy};
use serde::{Deserialize, Serialize};
use tidelock_proto::support::suggestion;

const NOBODY: &str = "`me` means an entity only in the closures of its flowchart's blocks";

/// Names an entity within its process. A later entity never gets the id of one that has left.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct EntityId {
    index: u32,
    generation: u32,
}

/// Entities that each have data of type `E`, and where they are. Keep it in the model's state, and
/// give it behaviour with [`Model::flowchart`](crate::Model::flowchart).
///
/// Any action may enter entities, let them out and remove them. Those that this sets in motion move
/// in order once the action is over, as part of the same event.
///
/// Methods that take a name panic if the flowchart has no such block or pool.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Process<E = ()> {
    pub(super) entities: Vec<Option<E>>,
    pub(super) ledger: Ledger,
}

#[track_caller]
fn find<'a>(kind: &str, name: &str, names: impl Iterator<Item = &'a str> + Clone) -> usize {
    match names.clone().position(|it| it == name) {
        Some(index) => index,
        None => panic!("the flowchart has no {kind} `{name}`; {}", suggestion(name, names)),
    }
}

impl<E> Process<E> {
    /// A process with no entities yet.
    pub fn new() -> Self {
        Self { entities: Vec::new(), ledger: Ledger::default() }
    }

    /// Puts an entity in from outside, at any block.
    #[track_caller]
    pub fn enter(&mut self, block: &str, entity: E, now: &Now) -> EntityId {
        let block = self.block(block);
        let index = self.admit(entity, now.time);
        self.ledger.deferred.push_back(Deferred::Arrive { index, block });
        self.id(index)
    }

    /// Takes an entity out, wherever it is, and frees the units that it holds. Gives its data, or
    /// `None` if it has already left.
    pub fn remove(&mut self, id: EntityId, now: &Now) -> Option<E> {
        self.get(id)?;
        self.ledger.dismiss(id.index, now.time);
        self.ledger.deferred.push_back(Deferred::Recycle { index: id.index });
        self.entities[id.index as usize].take()
    }

    /// Ends the stay of the first entity in a block, if there is one, and sends it on.
    #[track_caller]
    pub fn let_out(&mut self, block: &str, now: &Now) -> Option<EntityId> {
        let first = self.first(block)?;
        self.ledger.let_out(first.index, now.time);
        Some(first)
    }

    /// Changes the size of a pool. Units in use are not taken away, but go when they are released.
    #[track_caller]
    pub fn set_units(&mut self, pool: &str, units: usize, now: &Now) {
        let pool = find("pool", pool, self.pool_names());
        self.ledger.pools[pool].units = units;
        self.ledger.serve(pool, now.time);
    }

    /// How many entities are in the process.
    pub fn len(&self) -> usize {
        self.ledger.overall.present()
    }

    /// Whether none is.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// How many entities are in a block, or how many units of a pool are in use.
    #[track_caller]
    pub fn count(&self, name: &str) -> usize {
        self.statistics(name).present()
    }

    /// Those of a block or a pool. An entity that passes straight through a block stays for 0.
    #[track_caller]
    pub fn statistics(&self, name: &str) -> &Occupancy {
        let Ledger { stages, pools, .. } = &self.ledger;
        let index = find("block or pool", name, self.block_names().chain(self.pool_names()));
        stages.get(index).map_or_else(|| &pools[index - stages.len()].occupancy, |it| &it.occupancy)
    }

    /// The statistics of the process as a whole.
    pub fn overall(&self) -> &Occupancy {
        &self.ledger.overall
    }

    /// The entities in a block, in the order of its queue.
    #[track_caller]
    pub fn members(&self, block: &str) -> impl Iterator<Item = (EntityId, &E)> + use<'_, E> {
        let members = self.ledger.stages[self.block(block)].line.members(&self.ledger.places);
        members.filter_map(|it| Some((self.id(it), self.entities[it as usize].as_ref()?)))
    }

    /// The first of them.
    #[track_caller]
    pub fn first(&self, block: &str) -> Option<EntityId> {
        self.members(block).next().map(|(id, _)| id)
    }

    /// The block that an entity is in. `None` if it has left, or is between blocks.
    pub fn block_of(&self, id: EntityId) -> Option<&str> {
        self.get(id)?;
        Some(&self.ledger.stages[self.ledger.records[id.index as usize].block?].name)
    }

    /// An entity's data, unless it has left.
    pub fn get(&self, id: EntityId) -> Option<&E> {
        self.entities.get(id.index as usize)?.as_ref().filter(|_| self.id(id.index) == id)
    }

    /// As [`Self::get`], to change it.
    pub fn get_mut(&mut self, id: EntityId) -> Option<&mut E> {
        self.get(id)?;
        self.entities[id.index as usize].as_mut()
    }

    pub(super) fn admit(&mut self, entity: E, time: f64) -> u32 {
        let index = self.ledger.admit(time);
        match self.entities.get_mut(index as usize) {
            Some(free) => *free = Some(entity),
            None => self.entities.push(Some(entity)),
        }
        index
    }

    /// For an entity that no operation names.
    pub(super) fn discard(&mut self, index: u32, time: f64) -> Option<E> {
        self.ledger.dismiss(index, time);
        self.ledger.recycle(index);
        self.entities[index as usize].take()
    }

    fn id(&self, index: u32) -> EntityId {
        EntityId { index, generation: self.ledger.records[index as usize].generation }
    }

    #[track_caller]
    fn block(&self, name: &str) -> usize {
        find("block", name, self.block_names())
    }

    fn block_names(&self) -> impl Iterator<Item = &str> + Clone {
        self.ledger.stages.iter().map(|stage| stage.name.as_str())
    }

    fn pool_names(&self) -> impl Iterator<Item = &str> + Clone {
        self.ledger.pools.iter().map(|pool| pool.name.as_str())
    }
}

/// For the closures of the flowchart's own blocks. Elsewhere these mean nothing, and may panic.
impl<E> Process<E> {
    /// The data of the entity that the closure is called for.
    #[track_caller]
    pub fn me(&self) -> &E {
        self.entities.get(self.ledger.focus as usize).and_then(Option::as_ref).expect(NOBODY)
    }

    /// As [`Self::me`], to change it.
    #[track_caller]
    pub fn me_mut(&mut self) -> &mut E {
        self.entities.get_mut(self.ledger.focus as usize).and_then(Option::as_mut).expect(NOBODY)
    }

    /// That entity's id.
    pub fn my_id(&self) -> EntityId {
        self.id(self.ledger.focus)
    }
}

impl<E> Default for Process<E> {
    fn default() -> Self {
        Self::new()
    }
}
