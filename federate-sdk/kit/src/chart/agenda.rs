//! What a statechart's instances wait for, and the equations that they bring.

use super::Scope;
use super::arrow::Cause;
use super::definition::{Definition, Node};
use super::instance::{Host, Ticket};
use crate::Now;
use crate::calendar::Multiples;
use crate::continuous::{Equation, Hidden, Law, Variable};
use crate::index_set::IndexSet;
use std::collections::BTreeMap;
use std::mem;
use std::sync::Arc;

/// A timeout that is due this share of a step after it is due at it, but for rounding.
const STEP_SLACK: f64 = 1e-9;

/// The instances in a state share one alarm for a constant rate. It rings at the sum of their
/// rates, for one of them at random, which is the same random process as an alarm each.
#[derive(Clone, Copy, Default)]
pub(super) struct Pool {
    pub stamp: u64,
    /// The shared probabilities, if the rate has taken them in.
    pub share: Option<f64>,
    is_stale: bool,
}

/// A rate that varies. The transition fires when its integral has used up an exponential draw.
pub(super) struct Hazard<S> {
    pub left: Arc<Hidden>,
    pub equation: Arc<Equation<S>>,
}

pub(super) struct Agenda<S> {
    /// With fixed steps, rates and conditions are tried at each, and need none of the lists below.
    pub step: Option<f64>,
    /// For each state with a constant rate or a condition, who is in it.
    pub members: Vec<Option<IndexSet>>,
    /// By transition.
    pub pools: Vec<Pool>,
    stale: Vec<usize>,
    /// The pools that have shared probabilities.
    sharing: Vec<usize>,
    /// By instance and transition.
    pub hazards: BTreeMap<(u32, usize), Hazard<S>>,
    /// By instance and state.
    pub equations: BTreeMap<(u32, usize), Vec<Arc<Equation<S>>>>,
}

impl<S> Agenda<S> {
    pub fn new(chart: &Definition<S>, step: Option<f64>) -> Self {
        let needs_list = |&edge: &usize| {
            matches!(chart.edges[edge].arrow.cause, Cause::Rate(_) | Cause::Condition(_))
        };
        let list = |node: &Node<S>| {
            (step.is_none() && node.edges.iter().any(needs_list)).then(IndexSet::default)
        };
        let is_sharing = |&edge: &usize| {
            let arrow = &chart.edges[edge].arrow;
            step.is_none() && arrow.constant_rate() > 0.0 && !arrow.shared_probabilities.is_empty()
        };
        Self {
            step,
            members: chart.nodes.iter().map(list).collect(),
            pools: vec![Pool::default(); chart.edges.len()],
            stale: Vec::new(),
            sharing: (0..chart.edges.len()).filter(is_sharing).collect(),
            hazards: BTreeMap::new(),
            equations: BTreeMap::new(),
        }
    }

    pub fn members(&self, node: usize) -> &[u32] {
        self.members[node].as_ref().map_or(&[], IndexSet::members)
    }

    pub fn outdate_pool(&mut self, edge: usize) {
        if !mem::replace(&mut self.pools[edge].is_stale, true) {
            self.stale.push(edge);
        }
    }

    /// Takes the shared probabilities into the pools' rates. Call it after every event, or never.
    pub fn read_shares(&mut self, chart: &Definition<S>, state: &S, now: &mut Now) {
        for place in 0..self.sharing.len() {
            let edge = self.sharing[place];
            let share = Some(chart.edges[edge].arrow.share(state, now));
            if mem::replace(&mut self.pools[edge].share, share) != share {
                self.outdate_pool(edge);
            }
        }
    }

    /// Draws anew for each pool that has rung or changed in size. Rates have no memory.
    pub fn set_pool_alarms(&mut self, chart: &Definition<S>, now: &mut Now) {
        while let Some(index) = self.stale.pop() {
            let (edge, stamp) = (&chart.edges[index], self.pools[index].stamp + 1);
            let share = self.pools[index].share;
            self.pools[index] = Pool { stamp, share, is_stale: false };
            let rate = edge.arrow.constant_rate() * share.unwrap_or(1.0);
            let total = rate * self.members(edge.source).len() as f64;
            if total > 0.0 {
                let time = now.time + now.exponential(edge.stream) / total;
                now.wake_at(time, index as u32, stamp);
            }
        }
    }
}

/// The agenda, as one instance changes it.
pub(super) struct Entries<'a, S, C> {
    pub chart: &'a Definition<S>,
    pub agenda: &'a mut Agenda<S>,
    pub scope: &'a C,
    pub instance: u32,
}

impl<S: 'static, C: Scope<S>> Entries<'_, S, C> {
    /// Starts the wait for a transition's trigger.
    pub fn arm(&mut self, Ticket { edge: index, visit }: Ticket, state: &S, now: &mut Now) {
        let edge = &self.chart.edges[index];
        let delay = match (&edge.arrow.cause, self.agenda.step) {
            (Cause::Timeout(delay), _) => delay(state, now),
            (Cause::RateByAge(rates, age), _) => match age(state, now) {
                age if age.is_finite() => rates.span_of(age, now.exponential(edge.stream)),
                age => return now.fail(format!("the age is {age}, but must be a finite number")),
            },
            (Cause::Rate(_), None) => return self.agenda.outdate_pool(index),
            (Cause::VaryingRate(rate), None) => {
                let left = Arc::new(Hidden::new(now.exponential(edge.stream)));
                let rate = rate.clone();
                let name = format!("the hazard of {}", self.chart.describe(index));
                let variable = Variable::hidden(name, left.clone());
                let equation = Equation {
                    law: Law::Derivative,
                    variable,
                    right: Box::new(move |it| -rate(it)),
                };
                let equation = self.scope.bind(Arc::new(equation), self.instance);
                self.agenda.hazards.insert((self.instance, index), Hazard { left, equation });
                now.equations_changed = true;
                return;
            }
            _ => return,
        };
        let Some(mut time) = now.after(delay) else { return };
        if let Some(step) = self.agenda.step {
            let steps = Multiples(step);
            let earliest = if delay > 0.0 { now.time.next_up() } else { now.time };
            time = steps.at_or_after((time - STEP_SLACK * step).max(earliest));
        }
        now.wake_at(time, index as u32, u64::from(self.instance) << 32 | u64::from(visit));
    }
}

impl<S: 'static, C: Scope<S>> Host<S> for Entries<'_, S, C> {
    fn enter(&mut self, index: usize, visit: u32, state: &mut S, now: &mut Now) {
        let node = &self.chart.nodes[index];
        self.scope.note(state, index - 1, true);
        node.state.entry.iter().for_each(|action| action(state, now));
        if !node.state.equations.is_empty() {
            let bound =
                node.state.equations.iter().map(|it| self.scope.bind(it.clone(), self.instance));
            self.agenda.equations.insert((self.instance, index), bound.collect());
            now.equations_changed = true;
        }
        if let Some(members) = &mut self.agenda.members[index] {
            members.insert(self.instance);
        }
        node.edges.iter().for_each(|&edge| self.arm(Ticket { edge, visit }, state, now));
    }

    fn exit(&mut self, index: usize, state: &mut S, now: &mut Now) {
        let (node, agenda) = (&self.chart.nodes[index], &mut *self.agenda);
        node.state.exit.iter().for_each(|action| action(state, now));
        self.scope.note(state, index - 1, false);
        if agenda.equations.remove(&(self.instance, index)).is_some() {
            now.equations_changed = true;
        }
        if let Some(members) = &mut agenda.members[index] {
            members.remove(self.instance);
        }
        for &edge in &node.edges {
            match self.chart.edges[edge].arrow.cause {
                Cause::Rate(_) => agenda.outdate_pool(edge),
                Cause::VaryingRate(_) => {
                    let hazard = agenda.hazards.remove(&(self.instance, edge));
                    now.equations_changed |= hazard.is_some();
                }
                _ => {}
            }
        }
    }
}
