//! A model that runs alone.

use crate::engine::Engine;
use crate::{Error, Model};
use std::any::Any;

/// A started [`Model`]. Pausing it, however often, changes no bit of the run.
///
/// After an error the state can still be read, and every further step gives the same error.
pub struct Simulation<S> {
    engine: Engine<S>,
    failure: Option<Error>,
}

impl<S> Simulation<S> {
    pub(crate) fn new(model: Model<S>) -> Result<Self, Error>
    where
        S: 'static,
    {
        Ok(Self { engine: Engine::start(model, &mut ())?, failure: None })
    }

    /// Runs up to and including `end`, or until an action calls [`crate::Now::stop`].
    pub fn run_until(&mut self, end: f64) -> Result<(), Error> {
        if !end.is_finite() || end < self.time() {
            return Err(Error::invalid(format!(
                "cannot run until {end}: give a finite time, no earlier than the model's {}",
                self.time()
            )));
        }
        self.attempt(|engine| {
            while engine.now.time < end && !engine.now.stopped {
                let next = engine.look_ahead(end, &mut ())?;
                engine.advance(next, &mut ())?;
            }
            engine.write_peaks()
        })
    }

    /// Gives the model a message now, and runs all that it causes at this instant.
    pub fn send(&mut self, message: impl Any) -> Result<(), Error> {
        self.attempt(|engine| engine.deliver(&message, &mut ()))
    }

    fn attempt(
        &mut self,
        work: impl FnOnce(&mut Engine<S>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        if self.failure.is_none() {
            self.failure = work(&mut self.engine).err();
        }
        self.failure.clone().map_or(Ok(()), Err)
    }

    /// The model's time.
    pub fn time(&self) -> f64 {
        self.engine.now.time
    }

    /// The state at that time.
    pub fn state(&self) -> &S {
        &self.engine.state
    }

    /// Ends the run and returns its state.
    pub fn into_state(self) -> S {
        self.engine.state
    }

    /// The active states of the statechart with this name, each before those inside it.
    pub fn active_states(&self, chart: &str) -> Option<Vec<&str>> {
        self.engine.components.iter().find_map(|component| component.active_states(chart))
    }
}
