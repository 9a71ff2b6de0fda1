//! A model that runs alone.

use crate::engine::Engine;
use crate::erased::{ErasedModel, TypedModel};
use crate::{Error, Model};
use std::any::Any;

/// A started [`Model`]. Pausing it, however often, changes no bit of the run.
///
/// After an error the state can still be read, and every further step gives the same error.
pub struct Simulation<S> {
    engine: Engine<TypedModel<S>>,
    failure: Option<Error>,
}

impl<S> Simulation<S> {
    pub(crate) fn new(model: Model<S>) -> Result<Self, Error>
    where
        S: 'static,
    {
        let mut engine = model.into_engine()?;
        start(engine.erased())?;
        Ok(Self { engine, failure: None })
    }

    /// Runs up to and including `end`, or until an action calls [`crate::Now::stop`].
    pub fn run_until(&mut self, end: f64) -> Result<(), Error> {
        if !end.is_finite() || end < self.time() {
            return Err(Error::invalid(format!(
                "cannot run until {end}: give a finite time, no earlier than the model's {}",
                self.time()
            )));
        }
        self.attempt(|engine| run_until(engine, end))
    }

    /// Gives the model a message now, and runs all that it causes at this instant.
    pub fn send(&mut self, message: impl Any) -> Result<(), Error> {
        self.attempt(|engine| send(engine, &message))
    }

    fn attempt(
        &mut self,
        work: impl FnOnce(&mut Engine<dyn ErasedModel + '_>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        if self.failure.is_none() {
            self.failure = work(self.engine.erased()).err();
        }
        self.failure.clone().map_or(Ok(()), Err)
    }

    /// The model's time.
    pub fn time(&self) -> f64 {
        self.engine.now.time
    }

    /// The state at that time.
    pub fn state(&self) -> &S {
        &self.engine.model.state
    }

    /// Ends the run and returns its state.
    pub fn into_state(self) -> S {
        self.engine.model.state
    }

    /// The active states of the statechart with this name, each before those inside it.
    pub fn active_states(&self, chart: &str) -> Option<Vec<&str>> {
        self.engine.model.components.iter().find_map(|component| component.active_states(chart))
    }
}

// These are not generic, so the engine that they call is compiled here and not in a model's crate.

fn start(engine: &mut Engine<dyn ErasedModel + '_>) -> Result<(), Error> {
    engine.start(&mut ())
}

fn run_until(engine: &mut Engine<dyn ErasedModel + '_>, end: f64) -> Result<(), Error> {
    while engine.now.time < end && !engine.now.stopped {
        let next = engine.look_ahead(end, &mut ())?;
        engine.advance(next, &mut ())?;
    }
    engine.write_peaks()
}

fn send(engine: &mut Engine<dyn ErasedModel + '_>, message: &dyn Any) -> Result<(), Error> {
    engine.deliver(message, &mut ())
}
