//! A statechart with its names resolved: what all its instances share.

use super::arrow::{Arrow, Cause};
use super::{State, Statechart};
use crate::{Error, Now};
use std::any::TypeId;
use std::collections::HashMap;
use std::iter;
use tidelock_proto::support::suggestion;

/// The state that holds all others.
pub(super) const ROOT: usize = 0;

pub(super) struct Node<S> {
    pub state: State<S>,
    pub parent: usize,
    pub children: Vec<usize>,
    /// The slot that says which child is active. Simple and parallel states need none.
    pub slot: Option<usize>,
    /// This state is active when that slot holds that state: itself, unless it is a region.
    pub seat: (usize, usize),
    pub edges: Vec<usize>,
}

pub(super) struct Edge<S> {
    pub arrow: Arrow<S>,
    pub source: usize,
    /// The innermost state with a slot that the transition stays inside, and the target.
    pub route: Option<(usize, usize)>,
    /// For its random draws.
    pub stream: usize,
}

pub(crate) struct Definition<S> {
    pub name: String,
    /// Each after its parent.
    pub(super) nodes: Vec<Node<S>>,
    pub(super) edges: Vec<Edge<S>>,
    pub(super) slots: usize,
}

impl<S> Definition<S> {
    pub fn new(chart: Statechart<S>) -> Result<Self, Error> {
        let Statechart { name, states, arrows } = chart;
        if !(1..usize::from(u16::MAX)).contains(&states.len()) {
            let count = states.len();
            return Err(Error::invalid(format!(
                "statechart `{name}` has {count} states, but needs from 1 to 65,534"
            )));
        }
        let mut chart = Self::empty(name);
        chart.push(State::new(""), ROOT, (0, ROOT));
        for state in states {
            chart.add_state(state)?;
        }
        for arrow in arrows {
            chart.add_arrow(arrow)?;
        }
        Ok(chart)
    }

    /// Stands in for a chart that has a mistake, and so never starts.
    pub fn empty(name: String) -> Self {
        Self { name, nodes: Vec::new(), edges: Vec::new(), slots: 0 }
    }

    /// In the order of their declaration.
    pub fn state_names(&self) -> Vec<String> {
        self.nodes.iter().skip(1).map(|node| node.state.name.clone()).collect()
    }

    pub fn listens_for(&self, message: TypeId) -> bool {
        self.edges
            .iter()
            .any(|it| matches!(it.arrow.cause, Cause::Message(kind, _) if kind == message))
    }

    /// Gives each transition a stream of its own, named after the chart and the states it joins.
    pub(super) fn open_streams(&mut self, now: &mut Now) {
        let mut namesakes = HashMap::new();
        for index in 0..self.edges.len() {
            let name = self.describe(index);
            let number = namesakes.entry(name.clone()).and_modify(|it| *it += 1).or_insert(1);
            self.edges[index].stream = now.stream(&format!("{name} {number}"));
        }
    }

    /// What errors call a transition. A change here changes its random stream.
    pub(super) fn describe(&self, edge: usize) -> String {
        let (Arrow { from, to, .. }, chart) = (&self.edges[edge].arrow, &self.name);
        match to {
            Some(to) => format!("the transition from `{from}` to `{to}` of statechart `{chart}`"),
            None => format!("a transition in `{from}` of statechart `{chart}`"),
        }
    }

    fn push(&mut self, state: State<S>, parent: usize, seat: (usize, usize)) {
        self.nodes.push(Node { state, parent, children: vec![], slot: None, seat, edges: vec![] });
    }

    fn add_state(&mut self, state: State<S>) -> Result<(), Error> {
        let parent = match &state.parent {
            Some(parent) => self.find(parent, &format!(" declared before `{}`", state.name))?,
            None => ROOT,
        };
        let index = self.nodes.len();
        let outer = &mut self.nodes[parent];
        outer.children.push(index);
        if !outer.state.parallel && outer.slot.is_none() {
            outer.slot = Some(self.slots);
            self.slots += 1;
        }
        let seat = outer.slot.map_or(outer.seat, |slot| (slot, index));
        self.push(state, parent, seat);
        Ok(())
    }

    fn add_arrow(&mut self, arrow: Arrow<S>) -> Result<(), Error> {
        let source = self.find(&arrow.from, "")?;
        let target = arrow.to.as_ref().map(|to| self.find(to, "")).transpose()?;
        let route = target.map(|target| {
            let holds_both = |&outer: &usize| {
                self.nodes[outer].slot.is_some() && outer != target && self.holds(outer, target)
            };
            (self.lineage(source).skip(1).find(holds_both).unwrap_or(ROOT), target)
        });
        self.nodes[source].edges.push(self.edges.len());
        let check = arrow.check();
        self.edges.push(Edge { arrow, source, route, stream: 0 });
        let name = || self.describe(self.edges.len() - 1);
        check.map_err(|mistake| Error::invalid(format!("in {}, {mistake}", name())))
    }

    fn find(&self, name: &str, when: &str) -> Result<usize, Error> {
        let names = || self.nodes.iter().skip(1).map(|node| node.state.name.as_str());
        names().position(|each| each == name).map(|index| index + 1).ok_or_else(|| {
            let (chart, cure) = (&self.name, suggestion(name, names()));
            Error::invalid(format!("statechart `{chart}` has no state `{name}`{when}; {cure}"))
        })
    }

    /// A state, then its parent, and so on up to the root.
    fn lineage(&self, node: usize) -> impl Iterator<Item = usize> {
        iter::successors(Some(node), |&node| (node != ROOT).then(|| self.nodes[node].parent))
    }

    /// Whether `inner` is `outer` or lies inside it.
    pub(super) fn holds(&self, outer: usize, inner: usize) -> bool {
        self.lineage(inner).any(|node| node == outer)
    }
}
