//! All the instances of one statechart: a single one for a model's own chart, or one an agent.

use super::Scope;
use super::agenda::{Agenda, Entries};
use super::arrow::{Arrow, Cause};
use super::definition::{Definition, ROOT};
use super::instance::{Move, Slot, Ticket, Tickets};
use crate::calendar::Alarm;
use crate::continuous::Equation;
use crate::{Condition, Now, at_most, below};
use smallvec::SmallVec;
use std::any::Any;
use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;
use tidelock_proto::support::locate::Pileup;

/// A varying rate this little below zero is taken for the solver's error.
const RATE_SLACK: f64 = 1e-9;

pub(crate) struct Instances<S, C> {
    chart: Definition<S>,
    scope: C,
    /// Those of each instance in turn.
    slots: Vec<Slot>,
    agenda: Agenda<S>,
    /// The transitions that a condition triggers.
    conditional: Vec<usize>,
    /// By instance and transition.
    pileups: BTreeMap<(u32, usize), Pileup>,
    last_edge: Option<usize>,
}

impl<S: 'static, C: Scope<S>> Instances<S, C> {
    pub fn new(chart: Definition<S>, scope: C) -> Self {
        let has_condition =
            |&it: &usize| matches!(chart.edges[it].arrow.cause, Cause::Condition(_));
        let conditional = (0..chart.edges.len()).filter(has_condition).collect();
        let agenda = Agenda::new(&chart, None);
        let (slots, pileups) = Default::default();
        Self { chart, scope, slots, agenda, conditional, pileups, last_edge: None }
    }

    /// Rounds timeouts up to steps, and leaves rates and conditions to [`Self::step`].
    pub fn use_steps(&mut self, step: f64) {
        self.agenda = Agenda::new(&self.chart, Some(step));
    }

    pub fn chart(&self) -> &Definition<S> {
        &self.chart
    }

    pub fn open_streams(&mut self, now: &mut Now) {
        self.chart.open_streams(now);
    }

    /// Enters an instance's initial states.
    pub fn begin(&mut self, instance: u32, state: &mut S, now: &mut Now) {
        let end = self.range(instance).end;
        self.slots.resize(end.max(self.slots.len()), Slot::default());
        self.last_edge = None;
        self.mover(instance, state, now).enter_children(ROOT, ROOT);
    }

    pub fn has_begun(&self, instance: u32) -> bool {
        self.slots.get(self.range(instance).start).is_some_and(|slot| !slot.is_vacant())
    }

    /// Leaves all its states.
    pub fn end(&mut self, instance: u32, state: &mut S, now: &mut Now) {
        self.mover(instance, state, now).exit_children(ROOT);
        for &edge in &self.conditional {
            self.pileups.remove(&(instance, edge));
        }
    }

    /// Call this before time moves, if any instance has.
    pub fn set_alarms(&mut self, now: &mut Now) {
        self.agenda.set_pool_alarms(&self.chart, now);
    }

    /// Spares the events that shared probabilities would discard. Call it after every event, or never.
    pub fn read_shares(&mut self, state: &S, now: &mut Now) {
        self.agenda.read_shares(&self.chart, state, now);
    }

    pub fn is_live(&self, alarm: Alarm) -> bool {
        let edge = alarm.kind as usize;
        match self.chart.edges[edge].arrow.cause {
            Cause::Rate(_) => self.agenda.pools[edge].stamp == alarm.stamp,
            _ => self
                .is_valid((alarm.stamp >> 32) as u32, Ticket { edge, visit: alarm.stamp as u32 }),
        }
    }

    pub fn wake(&mut self, alarm: Alarm, state: &mut S, now: &mut Now) {
        let index = alarm.kind as usize;
        let edge = &self.chart.edges[index];
        if !matches!(edge.arrow.cause, Cause::Rate(_)) {
            return self.fire((alarm.stamp >> 32) as u32, index, state, now);
        }
        let members = self.agenda.members[edge.source].as_ref();
        if let Some(instance) = members.and_then(|it| it.draw(now.generator(edge.stream))) {
            self.agenda.outdate_pool(index);
            self.attempt(instance, index, state, now);
        }
    }

    /// Whether a message would have any effect on the instance in focus.
    pub fn accepts(&self, instance: u32, message: &dyn Any, state: &S) -> bool {
        !self.select(instance, |arrow| arrow.takes(message, state)).is_empty()
    }

    pub fn receive(&mut self, instance: u32, message: &dyn Any, state: &mut S, now: &mut Now) {
        self.scope.focus(state, instance);
        for ticket in self.select(instance, |arrow| arrow.takes(message, state)) {
            // An earlier region's transition may have left this one's source.
            if self.is_valid(instance, ticket) && self.scope.is_present(state, instance) {
                self.take_by_chance(instance, ticket.edge, message, state, now);
            }
        }
    }

    pub fn conditions(&self, state: &mut S, show: &mut dyn FnMut(Condition)) {
        for edge in self.conditional.iter().map(|&edge| &self.chart.edges[edge]) {
            for &instance in self.agenda.members(edge.source) {
                self.scope.focus(state, instance);
                edge.arrow.condition(state).into_iter().for_each(&mut *show);
            }
        }
        for hazard in self.agenda.hazards.values() {
            let rate = -(hazard.equation.right)(state);
            show(at_most(hazard.left.get(), 0.0) | below(rate, -RATE_SLACK));
        }
    }

    /// Takes a transition in each instance that has a condition which holds.
    pub fn react(&mut self, state: &mut S, now: &mut Now) {
        let mut due = Vec::new();
        for (&(instance, edge), hazard) in &self.agenda.hazards {
            if !is_rate(-(hazard.equation.right)(state), now) {
                self.last_edge = Some(edge);
                return;
            }
            if hazard.left.get() <= 0.0 {
                due.push((instance, self.ticket(instance, edge)));
            }
        }
        for (instance, ticket) in due {
            if self.is_valid(instance, ticket) && self.scope.is_present(state, instance) {
                self.fire(instance, ticket.edge, state, now);
            }
        }
        let sources = self.conditional.iter().map(|&edge| self.chart.edges[edge].source);
        let mut waiting: Vec<_> = sources.flat_map(|it| self.agenda.members(it)).copied().collect();
        waiting.sort_unstable();
        waiting.dedup();
        waiting.into_iter().for_each(|instance| self.test_conditions(instance, state, now));
    }

    /// Gives an instance's rates their chance over a step that has just ended, in the order in
    /// which they would have fired, and then tests its conditions.
    pub fn step(&mut self, instance: u32, step: f64, state: &mut S, now: &mut Now) {
        self.scope.focus(state, instance);
        let mut due = SmallVec::<[(f64, Ticket); 2]>::new();
        let mut last_edge = self.last_edge;
        self.chart.each_active(self.slots(instance), ROOT, &mut |node| {
            for &index in &self.chart.nodes[node].edges {
                let edge = &self.chart.edges[index];
                let rate = match &edge.arrow.cause {
                    Cause::VaryingRate(rate) => rate(state),
                    _ => edge.arrow.constant_rate(),
                };
                if !is_rate(rate, now) {
                    last_edge = Some(index);
                } else if rate > 0.0 {
                    let delay = now.exponential(edge.stream) / rate;
                    if delay < step {
                        due.push((delay, self.ticket(instance, index)));
                    }
                }
            }
        });
        self.last_edge = last_edge;
        due.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (_, ticket) in due {
            if self.is_valid(instance, ticket) && self.scope.is_present(state, instance) {
                self.attempt(instance, ticket.edge, state, now);
            }
        }
        self.test_conditions(instance, state, now);
    }

    pub fn equations(&self, active: &mut Vec<Arc<Equation<S>>>) {
        active.extend(self.agenda.equations.values().flatten().cloned());
        active.extend(self.agenda.hazards.values().map(|hazard| hazard.equation.clone()));
    }

    pub fn active_states(&self, instance: u32) -> Vec<&str> {
        let mut names = Vec::new();
        let note = &mut |node: usize| names.push(self.chart.nodes[node].state.name.as_str());
        self.chart.each_active(self.slots(instance), ROOT, note);
        names
    }

    pub fn last_event(&self) -> String {
        let start = || format!("the start of statechart `{}`", self.chart.name);
        self.last_edge.map_or_else(start, |edge| self.chart.describe(edge))
    }

    fn test_conditions(&mut self, instance: u32, state: &mut S, now: &mut Now) {
        if self.conditional.is_empty() || !self.scope.is_present(state, instance) {
            return;
        }
        self.scope.focus(state, instance);
        let holds = |arrow: &Arrow<S>| arrow.condition(state).is_some_and(|it| it.holds);
        if let Some(ticket) = self.select(instance, holds).first() {
            if now.is_located {
                // Taking one transition ends the spell that led to the one before.
                let all = self.pileups.range_mut((instance, 0)..=(instance, usize::MAX));
                for (_, other) in all.filter(|((_, edge), _)| *edge != ticket.edge) {
                    other.ends(now.time);
                }
                let pileup = self.pileups.entry((instance, ticket.edge)).or_default();
                now.piles_up |= pileup.fires(now.time);
                now.longest_first_step = now.longest_first_step.min(pileup.longest_first_step());
            }
            self.take_by_chance(instance, ticket.edge, &(), state, now);
        }
    }

    /// Handles a timeout or a hazard, and waits again if it recurs and the state was not left.
    fn fire(&mut self, instance: u32, edge: usize, state: &mut S, now: &mut Now) {
        let ticket = self.ticket(instance, edge);
        self.attempt(instance, edge, state, now);
        if self.chart.edges[edge].arrow.recurs && self.is_valid(instance, ticket) {
            let Move { mut host, state, now, .. } = self.mover(instance, state, now);
            host.arm(ticket, state, now);
        }
    }

    fn attempt(&mut self, instance: u32, edge: usize, state: &mut S, now: &mut Now) {
        self.scope.focus(state, instance);
        if self.chart.edges[edge].arrow.is_allowed(state) {
            self.take_by_chance(instance, edge, &(), state, now);
        }
    }

    fn take_by_chance(
        &mut self,
        instance: u32,
        index: usize,
        message: &dyn Any,
        state: &mut S,
        now: &mut Now,
    ) {
        if now.failure.is_some() {
            return;
        }
        self.last_edge = Some(index);
        let edge = &self.chart.edges[index];
        let is_drawn = self.agenda.pools[index].share.is_none();
        let share = if is_drawn { edge.arrow.share(state, now) } else { 1.0 };
        let has_share = share == 1.0 || now.draw_chance(edge.stream, share);
        if has_share && edge.arrow.is_lucky(state, edge.stream, now) {
            self.mover(instance, state, now).take(index, message);
        }
    }

    fn mover<'a>(
        &'a mut self,
        instance: u32,
        state: &'a mut S,
        now: &'a mut Now,
    ) -> Move<'a, S, Entries<'a, S, C>> {
        let range = self.range(instance);
        let Self { chart, scope, slots, agenda, .. } = self;
        scope.focus(state, instance);
        let host = Entries { chart, agenda, scope, instance };
        Move { chart, slots: &mut slots[range], host, state, now }
    }

    fn select(&self, instance: u32, enabled: impl Fn(&Arrow<S>) -> bool) -> Tickets {
        let mut tickets = Tickets::new();
        self.chart.select(self.slots(instance), ROOT, &enabled, &mut tickets);
        tickets
    }

    fn ticket(&self, instance: u32, edge: usize) -> Ticket {
        self.chart.ticket(self.slots(instance), edge)
    }

    fn is_valid(&self, instance: u32, ticket: Ticket) -> bool {
        self.ticket(instance, ticket.edge).visit == ticket.visit
    }

    fn slots(&self, instance: u32) -> &[Slot] {
        &self.slots[self.range(instance)]
    }

    fn range(&self, instance: u32) -> Range<usize> {
        let start = instance as usize * self.chart.slots;
        start..start + self.chart.slots
    }
}

/// Fails the run unless this can be a rate.
fn is_rate(rate: f64, now: &mut Now) -> bool {
    let is_rate = rate >= -RATE_SLACK;
    if !is_rate {
        now.fail(format!("the rate is {rate:e}, but must be 0 or more; limit it with `max(0.0)`"));
    }
    is_rate
}
