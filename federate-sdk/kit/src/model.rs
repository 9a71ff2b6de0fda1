//! Writing a model: its state, its behaviour and its numerical settings.

use crate::chart::Machine;
use crate::component::Component;
use crate::continuous::{Equation, Law, Settings, Variable};
use crate::error::{not_negative, positive};
use crate::federate::Interface;
use crate::locate::Peak;
use crate::rules::{Handler, Timer};
use crate::{Agents, Condition, Error, Method, Now, Simulation, Statechart};
use std::any::Any;
use std::marker::PhantomData;
use std::sync::Arc;

/// A state `S`, which is plain data, and the behaviour that changes it. Time starts at 0.
///
/// Closures that only read the state must give the same answer for the same state: the engine
/// calls them often, and also for times that the run never reaches.
pub struct Model<S> {
    pub(crate) state: S,
    pub(crate) components: Vec<Box<dyn Component<S>>>,
    pub(crate) flowcharts: Vec<Box<dyn Component<S>>>,
    pub(crate) populations: Vec<Agents<S>>,
    pub(crate) peaks: Vec<Peak<S>>,
    pub(crate) interface: Interface<S>,
    pub(crate) settings: Settings,
    pub(crate) seed: u64,
    pub(crate) max_chain: u64,
    /// The first, which starting reports.
    pub(crate) mistake: Option<Error>,
}

impl<S: 'static> Model<S> {
    /// A model that starts in this state and has no behaviour yet.
    pub fn new(state: S) -> Self {
        let settings = Settings {
            method: Method::default(),
            relative: 1e-10,
            absolute: 1e-12,
            max_step: None,
        };
        Self {
            state,
            components: Vec::new(),
            flowcharts: Vec::new(),
            populations: Vec::new(),
            peaks: Vec::new(),
            interface: Interface::default(),
            settings,
            seed: tidelock_proto::DEFAULT_SEED,
            max_chain: 100_000,
            mistake: None,
        }
    }

    pub(crate) fn add(&mut self, component: impl Component<S> + 'static) -> &mut Self {
        self.components.push(Box::new(component));
        self
    }

    pub(crate) fn check(&mut self, outcome: Result<(), Error>) -> &mut Self {
        self.mistake = self.mistake.take().or(outcome.err());
        self
    }

    pub(crate) fn equation(&mut self, equation: Equation<S>) -> &mut Self {
        self.add(Arc::new(equation))
    }

    crate::continuous::equation_methods!();

    /// Keeps a variable equal to the time, for equations and conditions to read.
    pub fn clock(
        &mut self,
        variable: (&str, impl Fn(&mut S) -> &mut f64 + Send + Sync + 'static),
    ) -> &mut Self {
        let variable = Variable::new(variable);
        self.equation(Equation { law: Law::Clock, variable, right: Box::new(|_| 0.0) })
    }

    /// Adds a statechart, which runs in parallel with any others.
    pub fn statechart(&mut self, chart: Statechart<S>) -> &mut Self {
        match Machine::new(chart) {
            Ok(machine) => self.add(machine),
            Err(mistake) => self.check(Err(mistake)),
        }
    }

    /// Runs an action at a time.
    pub fn at(
        &mut self,
        time: f64,
        action: impl Fn(&mut S, &mut Now) + Send + Sync + 'static,
    ) -> &mut Self {
        self.check(not_negative("the time of an action", time));
        self.add(Timer { first: time, period: None, action: Box::new(action) })
    }

    /// Runs an action at every multiple of a period, 0 included.
    pub fn every(
        &mut self,
        period: f64,
        action: impl Fn(&mut S, &mut Now) + Send + Sync + 'static,
    ) -> &mut Self {
        self.check(positive("the period of an action", period));
        self.add(Timer { first: 0.0, period: Some(period), action: Box::new(action) })
    }

    /// Runs an action each time a condition turns true, and at the start if it is true then.
    pub fn when<C: Into<Condition>>(
        &mut self,
        condition: impl Fn(&S) -> C + Send + Sync + 'static,
        action: impl Fn(&mut S, &mut Now) + Send + Sync + 'static,
    ) -> &mut Self {
        let rises = Arc::new(condition);
        let falls = rises.clone();
        let mut chart = Statechart::new("Model::when");
        chart.state("false");
        chart.state("true").on_entry(action);
        chart.transition("false", "true").when(move |state| rises(state));
        chart.transition("true", "false").when(move |state| !falls(state).into());
        self.statechart(chart)
    }

    /// Runs an action on each message of type `M`.
    pub fn on<M: Any>(
        &mut self,
        action: impl Fn(&mut S, &M, &mut Now) + Send + Sync + 'static,
    ) -> &mut Self {
        self.add(Handler(action, PhantomData))
    }

    /// Records the true maximum of a quantity in a variable. The record is up to date in actions
    /// and whenever the run pauses, but not in between, so equations should not read it.
    pub fn maximum(
        &mut self,
        record: (&str, impl Fn(&mut S) -> &mut f64 + Send + Sync + 'static),
        quantity: impl Fn(&S) -> f64 + Send + Sync + 'static,
    ) -> &mut Self {
        self.peaks.push(Peak::new(Variable::new(record), Box::new(quantity), 1.0));
        self
    }

    /// As [`Self::maximum`], for the minimum.
    pub fn minimum(
        &mut self,
        record: (&str, impl Fn(&mut S) -> &mut f64 + Send + Sync + 'static),
        quantity: impl Fn(&S) -> f64 + Send + Sync + 'static,
    ) -> &mut Self {
        self.peaks.push(Peak::new(Variable::new(record), Box::new(quantity), -1.0));
        self
    }

    /// Chooses how to integrate.
    pub fn method(&mut self, method: Method) -> &mut Self {
        self.settings.method = method;
        self
    }

    /// Sets the error allowed in one solver step. The defaults are 1e-10 and 1e-12.
    pub fn tolerances(&mut self, relative: f64, absolute: f64) -> &mut Self {
        (self.settings.relative, self.settings.absolute) = (relative, absolute);
        self.check(positive("the relative tolerance", relative))
            .check(positive("the absolute tolerance", absolute))
    }

    /// Limits the solver's steps, so that it cannot stride over a short pulse in an equation.
    pub fn max_step(&mut self, step: f64) -> &mut Self {
        self.settings.max_step = Some(step);
        self.check(positive("the longest step", step))
    }

    /// Sets how many events may cause one another at one instant. The default is 100,000.
    pub fn max_chain(&mut self, events: u64) -> &mut Self {
        self.max_chain = events;
        self
    }

    /// Sets the seed of the random streams. The default is 1. A federate takes its federation's.
    pub fn seed(&mut self, seed: u64) -> &mut Self {
        self.seed = seed;
        self
    }

    /// Checks the model, enters the initial states and runs the events of time 0.
    pub fn start(self) -> Result<Simulation<S>, Error> {
        Simulation::new(self)
    }

    /// Runs the model alone up to and including `end`, and returns its final state.
    pub fn run(self, end: f64) -> Result<S, Error> {
        let mut simulation = self.start()?;
        simulation.run_until(end)?;
        Ok(simulation.into_state())
    }
}
