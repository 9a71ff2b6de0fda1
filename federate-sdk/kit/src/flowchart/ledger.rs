//! Who is where and holds what: the part of a process that does not depend on its entities' type.
//!
//! Two things always hold. Nobody waits for a pool that has a free unit. And an index is reused
//! only after every operation that names it, so an operation never reaches the wrong entity.

use super::line::{Line, Place};
use crate::Occupancy;
use serde::{Deserialize, Serialize};
use std::collections::VecDeque;

/// What has been decided, and needs the flowchart's behaviour to carry it out.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) enum Deferred {
    Arrive { index: u32, block: usize },
    GoOn { index: u32, block: usize },
    Recycle { index: u32 },
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Record {
    /// How many entities had this index before.
    pub generation: u32,
    /// Shared by an original and its copies.
    pub family: u64,
    pub entered: f64,
    /// None while it moves.
    pub block: Option<usize>,
    since: f64,
    /// Orders arrivals at different blocks.
    turn: u64,
    /// Each unit's pool, and when it was seized. The next entity reuses the allocation.
    units: Vec<(usize, f64)>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Stage {
    pub name: String,
    pub line: Line,
    pub occupancy: Occupancy,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Pool {
    pub name: String,
    pub units: usize,
    /// The blocks that seize it.
    pub queues: Vec<usize>,
    pub occupancy: Occupancy,
}

impl Pool {
    #[inline]
    pub fn has_free_unit(&self) -> bool {
        self.occupancy.present() < self.units
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Ledger {
    pub stages: Vec<Stage>,
    pub pools: Vec<Pool>,
    pub overall: Occupancy,
    pub records: Vec<Record>,
    pub places: Vec<Place>,
    pub deferred: VecDeque<Deferred>,
    /// The entity that closures speak of.
    pub focus: u32,
    free: Vec<u32>,
    turns: u64,
}

impl Ledger {
    fn next_turn(&mut self) -> u64 {
        self.turns += 1;
        self.turns
    }

    pub fn admit(&mut self, time: f64) -> u32 {
        let index = self.free.pop().unwrap_or_else(|| {
            self.records.push(Record::default());
            self.places.push(Place::default());
            self.records.len() as u32 - 1
        });
        let family = self.next_turn();
        let record = &mut self.records[index as usize];
        (record.family, record.entered) = (family, time);
        self.overall.arrive(time);
        index
    }

    /// Takes an entity out of its block, and frees its units.
    pub fn detach(&mut self, index: u32, time: f64) {
        self.unseat(index, time);
        while let Some((pool, since)) = self.records[index as usize].units.pop() {
            self.free_unit(pool, since, time);
        }
    }

    /// Takes it out of the process too.
    pub fn dismiss(&mut self, index: u32, time: f64) {
        self.detach(index, time);
        self.overall.leave(time, self.records[index as usize].entered);
    }

    pub fn recycle(&mut self, index: u32) {
        let generation = &mut self.records[index as usize].generation;
        *generation += 1;
        // An index with no generation left is retired, so that no id ever returns.
        if *generation < u32::MAX {
            self.free.push(index);
        }
    }

    pub fn seat(&mut self, index: u32, block: usize, rank: u64, time: f64) {
        let turn = self.next_turn();
        let (record, stage) = (&mut self.records[index as usize], &mut self.stages[block]);
        (record.block, record.since, record.turn) = (Some(block), time, turn);
        stage.line.join(&mut self.places, index, rank);
        stage.occupancy.arrive(time);
    }

    /// Returns the block that it was in.
    pub fn unseat(&mut self, index: u32, time: f64) -> Option<usize> {
        let record = &mut self.records[index as usize];
        let block = record.block.take()?;
        self.stages[block].line.leave(&mut self.places, index);
        self.stages[block].occupancy.leave(time, record.since);
        Some(block)
    }

    /// Ends an entity's stay. It moves on later in this event.
    pub fn let_out(&mut self, index: u32, time: f64) {
        if let Some(block) = self.unseat(index, time) {
            self.deferred.push_back(Deferred::GoOn { index, block });
        }
    }

    pub fn seize(&mut self, index: u32, pool: usize, time: f64) {
        self.records[index as usize].units.push((pool, time));
        self.pools[pool].occupancy.arrive(time);
    }

    /// False if the entity holds no such unit.
    pub fn release(&mut self, index: u32, pool: usize, time: f64) -> bool {
        let units = &mut self.records[index as usize].units;
        let Some(at) = units.iter().rposition(|unit| unit.0 == pool) else { return false };
        let (_, since) = units.remove(at);
        self.free_unit(pool, since, time);
        true
    }

    pub fn pass_units(&mut self, from: u32, to: u32) {
        while let Some(unit) = self.records[from as usize].units.pop() {
            self.records[to as usize].units.push(unit);
        }
    }

    fn free_unit(&mut self, pool: usize, since: f64, time: f64) {
        self.pools[pool].occupancy.leave(time, since);
        self.serve(pool, time);
    }

    /// Gives a pool's free units to those that wait.
    pub fn serve(&mut self, pool: usize, time: f64) {
        while self.pools[pool].has_free_unit() {
            let queues = self.pools[pool].queues.iter();
            let firsts = queues.filter_map(|&block| self.stages[block].line.first);
            let order = |&it: &u32| (self.places[it as usize].rank, self.records[it as usize].turn);
            let Some(index) = firsts.min_by_key(order) else { return };
            self.seize(index, pool, time);
            self.let_out(index, time);
        }
    }

    pub fn restart_statistics(&mut self, time: f64) {
        self.stages.iter_mut().for_each(|stage| stage.occupancy.restart(time));
        self.pools.iter_mut().for_each(|pool| pool.occupancy.restart(time));
        self.overall.restart(time);
    }
}
