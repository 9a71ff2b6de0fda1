//! A flowchart as a component of a model: what sets entities in motion.

use super::ledger::{Deferred, Ledger, Pool, Stage};
use super::line::Line;
use super::plan::{Role, Spec};
use super::trail::{INTERRUPTION, STAY, Trail};
use super::travel::Journey;
use super::{Flowchart, Process};
use crate::calendar::Alarm;
use crate::component::Component;
use crate::{Condition, Error, Model, Now, Occupancy};

/// Kinds of alarm, beside those of entities. A source's stamp is its block.
const ARRIVAL: u32 = 2;
const WARMUP: u32 = 3;

/// `A` finds the process in the state. It is not boxed, since every step of an entity calls it.
struct Runner<S, E, A> {
    chart: Flowchart<S, E>,
    access: A,
    holds: Vec<usize>,
    trail: Trail,
}

impl<S: 'static> Model<S> {
    /// Moves the entities of a [`Process`], named with [`var!`](crate::var), through a flowchart.
    pub fn flowchart<E: 'static>(
        &mut self,
        (name, access): (&str, impl Fn(&mut S) -> &mut Process<E> + Send + Sync + 'static),
        mut chart: Flowchart<S, E>,
    ) -> &mut Self {
        let linked = chart.link();
        let ledger = &mut access(&mut self.state).ledger;
        if !ledger.stages.is_empty() {
            let mistake = format!("`{name}` already has a flowchart; give each a new `Process`");
            return self.check(Err(Error::invalid(mistake)));
        }
        lay_out(&chart, ledger);
        let holds = chart.positions(|role| matches!(role, Role::Hold(_)));
        self.flowcharts.push(Box::new(Runner { chart, access, holds, trail: Trail::default() }));
        self.check(linked)
    }
}

impl<S, E> Flowchart<S, E> {
    fn positions(&self, fits: impl Fn(&Role<S, E>) -> bool) -> Vec<usize> {
        (0..self.blocks.len()).filter(|&block| fits(&self.blocks[block].role)).collect()
    }
}

fn lay_out<S, E>(chart: &Flowchart<S, E>, ledger: &mut Ledger) {
    let occupancy = Occupancy::default();
    ledger.stages.extend(chart.blocks.iter().map(|block| Stage {
        name: block.name.clone(),
        line: Line::new(block.priority.is_some() || block.only_relatives),
        occupancy,
    }));
    ledger.pools.extend(chart.pools.iter().map(|(name, units)| Pool {
        name: name.clone(),
        units: *units,
        queues: chart.positions(|role| matches!(role, Role::Seize(pool) if pool.name == *name)),
        occupancy,
    }));
}

impl<S, E, A: Fn(&mut S) -> &mut Process<E>> Runner<S, E, A> {
    fn journey<'a>(
        &'a mut self,
        index: u32,
        state: &'a mut S,
        now: &'a mut Now,
    ) -> Journey<'a, S, E, A> {
        let Self { chart, access, trail, .. } = self;
        (access)(state).ledger.focus = index;
        Journey { chart, access, trail, index, state, now }
    }

    fn plan_arrival(&mut self, block: usize, state: &S, now: &mut Now) {
        let Spec { role: Role::Source(gap, _), limit: left @ 1.., .. } =
            &mut self.chart.blocks[block]
        else {
            return;
        };
        *left -= 1;
        self.trail.last_block = Some(block);
        if let Some(time) = gap.end(state, now) {
            now.wake_at(time, ARRIVAL, block as u64);
        }
    }

    /// The entity at the front of a hold, and the condition that it waits for.
    fn front(&self, block: usize, state: &mut S) -> Option<(u32, Condition)> {
        let Role::Hold(until) = &self.chart.blocks[block].role else { return None };
        let ledger = &mut (self.access)(state).ledger;
        ledger.focus = ledger.stages[block].line.first?;
        Some((ledger.focus, until(state)))
    }

    fn run(&mut self, operation: Deferred, state: &mut S, now: &mut Now) {
        match operation {
            Deferred::Arrive { index, block } => self.journey(index, state, now).begin(block),
            Deferred::GoOn { index, block } => self.journey(index, state, now).go_on(block),
            Deferred::Recycle { index } => {
                self.trail.outdate(STAY, index);
                (self.access)(state).ledger.recycle(index);
            }
        }
    }
}

impl<S, E, A: Fn(&mut S) -> &mut Process<E> + Send> Component<S> for Runner<S, E, A> {
    fn start(&mut self, state: &mut S, now: &mut Now) {
        // First, so that all that happens at that very instant counts.
        if self.chart.warmup > 0.0 {
            now.wake_at(self.chart.warmup, WARMUP, 0);
        }
        if let Some((time, _)) = &mut self.chart.interruption {
            time.open_stream(&format!("{}/", self.chart.name), now);
        }
        for block in 0..self.chart.blocks.len() {
            self.chart.blocks[block].open_streams(&self.chart.name, now);
            if now.failure.is_none() {
                self.plan_arrival(block, state, now);
            }
        }
    }

    fn is_live(&self, alarm: Alarm) -> bool {
        alarm.kind >= ARRIVAL || self.trail.is_live(alarm)
    }

    fn wake(&mut self, Alarm { kind, stamp, .. }: Alarm, state: &mut S, now: &mut Now) {
        match kind {
            STAY => self.journey(stamp as u32, state, now).time_is_up(),
            INTERRUPTION => self.journey(stamp as u32, state, now).interrupt(),
            ARRIVAL => {
                let block = stamp as usize;
                if let Role::Source(_, make) = self.chart.blocks[block].role {
                    let index = (self.access)(state).admit(make(), now.time);
                    self.journey(index, state, now).begin(block);
                }
                if now.failure.is_none() {
                    self.plan_arrival(block, state, now);
                }
            }
            _ => (self.access)(state).ledger.restart_statistics(now.time),
        }
    }

    fn conditions(&self, state: &mut S, show: &mut dyn FnMut(Condition)) {
        self.holds.iter().filter_map(|&block| self.front(block, state)).for_each(|it| show(it.1));
    }

    fn react(&mut self, state: &mut S, now: &mut Now) {
        let mut fronts = self.holds.iter().filter_map(|&block| self.front(block, state));
        if let Some((index, _)) = fronts.find(|(_, until)| until.holds) {
            (self.access)(state).ledger.let_out(index, now.time);
        }
    }

    fn follow_up(&mut self, state: &mut S, now: &mut Now) -> bool {
        // What these ask for in turn waits for the next call, so that the engine sees a loop.
        let count = (self.access)(state).ledger.deferred.len();
        for _ in 0..count {
            match (self.access)(state).ledger.deferred.pop_front() {
                Some(operation) if now.failure.is_none() => self.run(operation, state, now),
                _ => break,
            }
        }
        count > 0
    }

    fn last_event(&self) -> String {
        let Flowchart { name, blocks, .. } = &self.chart;
        match self.trail.last_block {
            Some(block) => format!("block `{}` of flowchart `{name}`", blocks[block].name),
            None => format!("flowchart `{name}`"),
        }
    }
}
