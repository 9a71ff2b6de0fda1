//! What each kind of block does with an entity.

use super::ledger::{Deferred, Ledger};
use super::line::{ORDINARY, rank};
use super::plan::{Link, Role, Spec};
use super::trail::{INTERRUPTION, STAY, Trail};
use super::{Flowchart, Process, Timing};
use crate::Now;
use crate::component::Action;
use rand::Rng;
use std::iter::successors;

const MOST_STEPS: u32 = 100_000;

/// One entity on its way from block to block, at one instant.
///
/// Each step gives the next block, or `None` if the entity has come to rest, has left or has been
/// removed by an action, or if the run has failed.
pub(super) struct Journey<'a, S, E, A> {
    pub chart: &'a Flowchart<S, E>,
    pub access: &'a A,
    pub trail: &'a mut Trail,
    pub index: u32,
    pub state: &'a mut S,
    pub now: &'a mut Now,
}

impl<S, E, A: Fn(&mut S) -> &mut Process<E>> Journey<'_, S, E, A> {
    /// Brings in an entity that is new to the process.
    pub fn begin(&mut self, block: usize) {
        let (ledger, most) = (&(self.access)(self.state).ledger, self.chart.max_entities);
        if ledger.overall.present() > most {
            let fullest = ledger.stages.iter().max_by_key(|stage| stage.occupancy.present());
            let fullest = fullest.map_or("", |stage| &stage.name);
            self.trail.last_block = Some(block);
            return self.now.fail(format!(
                "the process has more than {most} entities, and `{fullest}` holds the most; serve \
                 them faster, give the queue a capacity, or raise `Flowchart::max_entities`"
            ));
        }
        if let Some((time, _)) = self.chart.interruption.as_ref().filter(|_| self.can_go_on()) {
            self.trail.outdate(INTERRUPTION, self.index);
            self.set_alarm(INTERRUPTION, time);
        }
        self.travel(Some(block));
    }

    /// Moves on an entity that has been let out of a block.
    pub fn go_on(&mut self, block: usize) {
        self.trail.outdate(STAY, self.index);
        self.trail.last_block = Some(block);
        let spec = &self.chart.blocks[block];
        let next = self.act(&spec.exit).and(spec.next.as_ref());
        self.travel(next.map(|link| link.index));
    }

    /// Ends a delay, or an entity's patience.
    pub fn time_is_up(&mut self) {
        let (index, time) = (self.index, self.now.time);
        let Some(block) = self.ledger().unseat(index, time) else { return };
        match &self.chart.blocks[block].patience {
            Some((_, elsewhere)) => self.travel(Some(elsewhere.index)),
            None => self.go_on(block),
        }
    }

    /// Takes an entity out of its block, unless it has left the process.
    pub fn interrupt(&mut self) {
        let (index, time) = (self.index, self.now.time);
        if let Some((_, elsewhere)) = self.chart.interruption.as_ref().filter(|_| self.can_go_on())
        {
            self.trail.outdate(STAY, index);
            self.ledger().detach(index, time);
            self.travel(Some(elsewhere.index));
        }
    }

    fn set_alarm(&mut self, kind: u32, timing: &Timing<S>) {
        if let Some(end) = timing.end(self.state, self.now) {
            self.now.wake_at(end, kind, self.trail.stamp(kind, self.index));
        }
    }

    fn ledger(&mut self) -> &mut Ledger {
        &mut (self.access)(self.state).ledger
    }

    fn fail<T>(&mut self, reason: String) -> Option<T> {
        self.now.fail(reason);
        None
    }

    fn travel(&mut self, mut next: Option<usize>) {
        for _ in 0..MOST_STEPS {
            let Some(block) = next.filter(|_| self.can_go_on()) else { return };
            self.trail.last_block = Some(block);
            next = self.visit(block);
        }
        self.now.fail(format!(
            "an entity has passed {MOST_STEPS} blocks in no time; put a delay in the loop"
        ));
    }

    fn can_go_on(&mut self) -> bool {
        self.now.failure.is_none()
            && (self.access)(self.state).entities[self.index as usize].is_some()
    }

    fn act(&mut self, actions: &[Action<S>]) -> Option<()> {
        for action in actions {
            if !self.can_go_on() {
                return None;
            }
            action(self.state, self.now);
        }
        self.can_go_on().then_some(())
    }

    fn visit(&mut self, block: usize) -> Option<usize> {
        let (spec, index, time) = (&self.chart.blocks[block], self.index, self.now.time);
        if self.ledger().stages[block].occupancy.present() >= spec.capacity && self.must_wait(block)
        {
            return spec.when_full.as_ref().map(|link| link.index).or_else(|| {
                self.fail(format!(
                    "its {} places are full; raise its capacity, or name a block with `when_full`",
                    spec.capacity
                ))
            });
        }
        self.act(&spec.entry)?;
        let mut next = spec.next.as_ref();
        match &spec.role {
            _ if self.must_wait(block) => return self.wait(block),
            Role::Delay(timing) => return self.stay(block, ORDINARY, Some(timing)),
            Role::Combine(count) => return self.combine(block, *count),
            Role::Seize(pool) => self.ledger().seize(index, pool.index, time),
            Role::Release(pool) if !self.ledger().release(index, pool.index, time) => {
                return self.fail(format!("the entity holds no `{}`; seize one first", pool.name));
            }
            Role::Branch => next = self.choose(spec).or(next),
            Role::Split(copy_to, copy) => self.split(copy_to.index, *copy),
            _ => {}
        }
        self.ledger().stages[block].occupancy.stays.add(0.0);
        self.act(&spec.exit)?;
        if matches!(spec.role, Role::Sink) {
            let entity = (self.access)(self.state).discard(index, time)?;
            spec.hand_over.as_ref()?(self.state, entity, self.now);
        }
        next.map(|link| link.index)
    }

    fn must_wait(&mut self, block: usize) -> bool {
        match &self.chart.blocks[block].role {
            Role::Queue => true,
            Role::Seize(pool) => !self.ledger().pools[pool.index].has_free_unit(),
            Role::Hold(until) => {
                self.ledger().stages[block].line.first.is_some() || !until(self.state).holds
            }
            _ => false,
        }
    }

    fn wait(&mut self, block: usize) -> Option<usize> {
        let Spec { priority, patience, .. } = &self.chart.blocks[block];
        let priority = priority.as_ref().map_or(0.0, |priority| priority(self.state));
        if priority.is_nan() {
            return self.fail("the priority is NaN, but must be a number".to_owned());
        }
        self.stay(block, rank(priority), patience.as_ref().map(|(patience, _)| patience))
    }

    fn stay(&mut self, block: usize, rank: u64, at_most: Option<&Timing<S>>) -> Option<usize> {
        let (index, time) = (self.index, self.now.time);
        self.ledger().seat(index, block, rank, time);
        self.set_alarm(STAY, at_most?);
        None
    }

    fn choose<'b>(&mut self, branch: &'b Spec<S, E>) -> Option<&'b Link> {
        let by_test = branch.tests.iter().find(|(test, _)| test(self.state));
        by_test.map(|(_, link)| link).or_else(|| {
            let mut draw: f64 = self.now.generator(branch.stream).random();
            branch.shares.iter().find_map(|(share, link)| {
                draw -= share;
                (draw < 0.0).then_some(link)
            })
        })
    }

    fn split(&mut self, block: usize, copy: fn(&E) -> E) {
        let process = (self.access)(self.state);
        let index = process.admit(copy(process.me()), self.now.time);
        let Ledger { records, deferred, .. } = &mut process.ledger;
        records[index as usize].family = records[self.index as usize].family;
        deferred.push_back(Deferred::Arrive { index, block });
    }

    fn combine(&mut self, block: usize, count: usize) -> Option<usize> {
        let (spec, time) = (&self.chart.blocks[block], self.now.time);
        let process = (self.access)(self.state);
        let ledger = &mut process.ledger;
        // Ranked by family, relatives stand together, and the newcomer is the last of its own.
        let family = ledger.records[self.index as usize].family;
        let rank = if spec.only_relatives { family } else { ORDINARY };
        ledger.seat(self.index, block, rank, time);
        if ledger.stages[block].occupancy.present() < count {
            return None;
        }
        let places = &ledger.places;
        let forwards = successors(Some(self.index), |&it| places[it as usize].ahead);
        let first = forwards.take_while(|&it| places[it as usize].rank == rank).nth(count - 1)?;
        for _ in 1..count {
            let other = process.ledger.places[first as usize].behind?;
            process.ledger.pass_units(other, first);
            let data = process.discard(other, time)?;
            if let Some(merge) = &spec.merge {
                merge(process.entities[first as usize].as_mut()?, data);
            }
        }
        process.ledger.let_out(first, time);
        None
    }
}
