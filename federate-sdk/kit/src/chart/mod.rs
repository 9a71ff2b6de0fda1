//! Hierarchical and parallel statecharts.
//!
//! A [`Statechart`] is written with names and compiled to a `Definition`, which holds all the
//! behaviour and never changes. All that an instance owns is one `Slot` for each composite state.

mod agenda;
mod arrow;
mod definition;
mod instance;
mod instances;
mod machine;
mod scope;
mod transition;

pub(crate) use definition::Definition;
pub(crate) use instances::Instances;
pub(crate) use machine::Machine;
pub(crate) use scope::Scope;
pub use transition::{Transition, Trigger};

use crate::Now;
use crate::component::Action;
use crate::continuous::Equation;
use arrow::Arrow;
use std::sync::Arc;

/// States, and the transitions between them, over a model's state `S`.
///
/// The first state declared at each level is the initial one. The equations, timeouts and
/// conditions in force are those of the active states, composite ones included. Where an inner and
/// an outer state could both take a transition, the inner one does; within one state, the first
/// that was declared. Names are checked when the model starts.
pub struct Statechart<S> {
    name: String,
    states: Vec<State<S>>,
    arrows: Vec<Arrow<S>>,
}

impl<S> Statechart<S> {
    /// An empty chart. Errors call it by this name.
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), states: Vec::new(), arrows: Vec::new() }
    }

    /// Declares a state, or returns the one that already has this name.
    pub fn state(&mut self, name: &str) -> &mut State<S> {
        let index = self.states.iter().position(|state| state.name == name).unwrap_or_else(|| {
            self.states.push(State::new(name));
            self.states.len() - 1
        });
        &mut self.states[index]
    }

    /// Starts a transition. One from a state to itself leaves the state and enters it again.
    pub fn transition(&mut self, from: &str, to: &str) -> Trigger<'_, S> {
        Trigger { arrows: &mut self.arrows, from: from.to_owned(), to: Some(to.to_owned()) }
    }

    /// Starts a transition that only runs its action, and neither leaves nor enters a state.
    pub fn internal(&mut self, state: &str) -> Trigger<'_, S> {
        Trigger { arrows: &mut self.arrows, from: state.to_owned(), to: None }
    }
}

/// One state of a [`Statechart`].
pub struct State<S> {
    name: String,
    parent: Option<String>,
    parallel: bool,
    entry: Vec<Action<S>>,
    exit: Vec<Action<S>>,
    equations: Vec<Arc<Equation<S>>>,
}

impl<S> State<S> {
    fn new(name: &str) -> Self {
        Self {
            name: name.to_owned(),
            parent: None,
            parallel: false,
            entry: Vec::new(),
            exit: Vec::new(),
            equations: Vec::new(),
        }
    }

    /// Puts this state inside one that was declared before it.
    pub fn inside(&mut self, parent: &str) -> &mut Self {
        self.parent = Some(parent.to_owned());
        self
    }

    /// Makes all the states directly inside this one active together, as its regions.
    pub fn parallel(&mut self) -> &mut Self {
        self.parallel = true;
        self
    }

    /// Runs an action on entering, before those of the states inside.
    pub fn on_entry(
        &mut self,
        action: impl Fn(&mut S, &mut Now) + Send + Sync + 'static,
    ) -> &mut Self {
        self.entry.push(Box::new(action));
        self
    }

    /// Runs an action on leaving, after those of the states inside.
    pub fn on_exit(
        &mut self,
        action: impl Fn(&mut S, &mut Now) + Send + Sync + 'static,
    ) -> &mut Self {
        self.exit.push(Box::new(action));
        self
    }

    fn equation(&mut self, equation: Equation<S>) -> &mut Self {
        self.equations.push(Arc::new(equation));
        self
    }

    crate::continuous::equation_methods!();
}
