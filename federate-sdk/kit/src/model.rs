//! Writing a model: its state, its behaviour and its numerical settings.

use crate::chart::Machine;
use crate::component::{Component, Listing, Signal};
use crate::continuous::{Equation, Law, Settings, System, Variable};
use crate::engine::{Engine, Setup};
use crate::erased::TypedModel;
use crate::error::{not_negative, positive};
use crate::federate::{Interface, SharedObject};
use crate::locate::Peak;
use crate::rules::{Handler, Timer};
use crate::{Agents, Condition, Error, Method, Now, Simulation, Statechart};
use std::any::Any;
use std::marker::PhantomData;
use std::sync::Arc;

/// Kept beside each population, so that a model with none compiles none of their behaviour.
type IntoComponent<S> = fn(Agents<S>) -> Box<dyn Component<S>>;

/// A state `S`, which is plain data, and the behaviour that changes it. Time starts at 0.
///
/// Closures that only read the state must give the same answer for the same state: the engine
/// calls them often, and also for times that the run never reaches.
pub struct Model<S> {
    pub(crate) state: S,
    pub(crate) components: Vec<Box<dyn Component<S>>>,
    pub(crate) flowcharts: Vec<Box<dyn Component<S>>>,
    pub(crate) populations: Vec<(Agents<S>, IntoComponent<S>)>,
    pub(crate) objects: Vec<SharedObject<S>>,
    pub(crate) signals: Vec<Signal<S>>,
    records: Vec<Variable<S>>,
    pub(crate) listings: Vec<Listing<S>>,
    pub(crate) interface: Interface,
    setup: Setup,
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
        let setup = Setup {
            settings,
            seed: tidelock_proto::DEFAULT_SEED,
            max_chain: 100_000,
            peaks: Vec::new(),
            mistake: None,
        };
        Self {
            state,
            components: Vec::new(),
            flowcharts: Vec::new(),
            populations: Vec::new(),
            objects: Vec::new(),
            signals: Vec::new(),
            records: Vec::new(),
            listings: Vec::new(),
            interface: Interface::default(),
            setup,
        }
    }

    pub(crate) fn into_engine(self) -> Result<Engine<TypedModel<S>>, Error> {
        let Self { state, mut components, signals, records, listings, .. } = self;
        let first_follower = components.len();
        components.extend(self.flowcharts);
        components.extend(self.populations.into_iter().map(|(agents, boxed)| boxed(agents)));
        let followers = first_follower..components.len();
        let system = System::default();
        let model = TypedModel { state, components, system, signals, records, listings };
        Engine::new(model, followers, self.setup)
    }

    pub(crate) fn add(&mut self, component: impl Component<S> + 'static) -> &mut Self {
        self.components.push(Box::new(component));
        self
    }

    pub(crate) fn check(&mut self, outcome: Result<(), Error>) -> &mut Self {
        self.setup.note_mistake(outcome);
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
        self.peak(Variable::new(record), Box::new(quantity), 1.0)
    }

    /// As [`Self::maximum`], for the minimum.
    pub fn minimum(
        &mut self,
        record: (&str, impl Fn(&mut S) -> &mut f64 + Send + Sync + 'static),
        quantity: impl Fn(&S) -> f64 + Send + Sync + 'static,
    ) -> &mut Self {
        self.peak(Variable::new(record), Box::new(quantity), -1.0)
    }

    fn peak(&mut self, record: Variable<S>, quantity: Signal<S>, sign: f64) -> &mut Self {
        self.setup.peaks.push(Peak::new(self.records.len(), self.signals.len(), sign));
        self.records.push(record);
        self.signals.push(quantity);
        self
    }

    /// Chooses how to integrate.
    pub fn method(&mut self, method: Method) -> &mut Self {
        self.setup.settings.method = method;
        self
    }

    /// Sets the error allowed in one solver step. The defaults are 1e-10 and 1e-12.
    pub fn tolerances(&mut self, relative: f64, absolute: f64) -> &mut Self {
        self.setup.settings.relative = relative;
        self.setup.settings.absolute = absolute;
        self.check(positive("the relative tolerance", relative))
            .check(positive("the absolute tolerance", absolute))
    }

    /// Limits the solver's steps, so that it cannot stride over a short pulse in an equation.
    pub fn max_step(&mut self, step: f64) -> &mut Self {
        self.setup.settings.max_step = Some(step);
        self.check(positive("the longest step", step))
    }

    /// Sets how many events may cause one another at one instant. The default is 100,000.
    pub fn max_chain(&mut self, events: u64) -> &mut Self {
        self.setup.max_chain = events;
        self
    }

    /// Sets the seed of the random streams. The default is 1. A federate takes its federation's.
    pub fn seed(&mut self, seed: u64) -> &mut Self {
        self.setup.seed = seed;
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
