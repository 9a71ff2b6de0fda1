//! The path of the continuous variables from the present on.
//!
//! The path depends on the model's own events alone. How far anyone has looked ahead, and where the
//! run has paused, changes no step.

use super::piece::Piece;
use super::progress::{Progress, Rates};
use super::system::{Bound, Fault, System, read};
use super::{Equation, Settings};
use crate::Error;
use crate::calendar::Multiples;
use std::collections::VecDeque;
use std::sync::Arc;
use tidelock_proto::locate::doubling_span;

/// Pieces to work out before asking for time. An event may void them, so it starts low.
const LOOK_AHEAD: (usize, usize) = (32, 512);

struct Stretch {
    piece: Piece,
    /// Where the solver stood after this piece, if a call of it ended here.
    then: Option<Progress>,
}

pub(crate) struct Flow<S> {
    system: System<S>,
    settings: Settings,
    /// The last restart.
    origin: Progress,
    /// The first holds the present: it starts before it, and ends at or after it.
    stretches: VecDeque<Stretch>,
    passed: usize,
    /// The [`Self::fingerprint`] before this instant's events, while the equations are the same.
    before: Option<Vec<u64>>,
}

fn unsolvable(time: f64) -> impl Fn(Fault) -> Error {
    move |explanation| Error::Equations { time, explanation }
}

impl<S> Flow<S> {
    pub fn new(settings: Settings) -> Self {
        let origin = Progress::new(0.0, Vec::new(), Vec::new(), settings.method);
        let system = System::default();
        Self { system, settings, origin, stretches: VecDeque::new(), passed: 0, before: None }
    }

    fn integrates(&self) -> bool {
        !self.system.derivatives.is_empty()
    }

    /// Whether anything changes between events.
    pub fn moves(&self) -> bool {
        self.integrates() || !self.system.clocks.is_empty()
    }

    /// How far the path is known.
    pub fn horizon(&self) -> f64 {
        match self.stretches.back() {
            Some(last) => last.piece.end,
            None if self.integrates() => self.origin.time(),
            None => f64::INFINITY,
        }
    }

    pub fn is_far_ahead(&self) -> bool {
        self.stretches.len() > self.passed.clamp(LOOK_AHEAD.0, LOOK_AHEAD.1)
    }

    /// Moves the horizon on, in a run that ends at `end`.
    pub fn extend(&mut self, state: &mut S, end: f64) -> Result<(), Error> {
        let from = self.stretches.back().and_then(|it| it.then.as_ref()).unwrap_or(&self.origin);
        let (pieces, progress) = from
            .advance(&mut Bound(&self.system, state), &self.settings, end)
            .map_err(unsolvable(from.time()))?;
        self.stretches.extend(pieces.into_iter().map(|piece| Stretch { piece, then: None }));
        if let Some(last) = self.stretches.back_mut() {
            last.then = Some(progress);
        }
        Ok(())
    }

    fn load(&self, state: &mut S, time: f64) -> Result<(), Fault> {
        let index = self.stretches.partition_point(|it| it.piece.end < time);
        match self.stretches.get(index).filter(|it| it.piece.start < time) {
            Some(Stretch { piece, .. }) => {
                self.system.load(state, time, piece.values(time), &piece.guess)
            }
            None => {
                let Progress { values, guess, .. } = &self.origin;
                self.system.load(state, time, values.iter().copied(), guess)
            }
        }
    }

    /// Makes `time`, which is within the horizon, the present.
    pub fn go_to(&mut self, state: &mut S, time: f64) -> Result<(), Error> {
        if !self.moves() {
            return Ok(());
        }
        while self.stretches.pop_front_if(|it| it.piece.end < time).is_some() {
            self.passed += 1;
        }
        let loaded = self.load(state, time);
        loaded.and_then(|()| self.system.check_finite(state)).map_err(unsolvable(time))
    }

    /// All that the solver would start from, here.
    fn fingerprint(&self, state: &mut S) -> Vec<u64> {
        let System { derivatives, implicits, .. } = &self.system;
        let parts = [read(derivatives, state), read(implicits, state), self.system.rates(state)];
        parts.into_iter().flatten().map(f64::to_bits).collect()
    }

    pub fn before_events(&mut self, state: &mut S) {
        self.before = (!self.stretches.is_empty()).then(|| self.fingerprint(state));
    }

    pub fn set_equations(
        &mut self,
        equations: Vec<Arc<Equation<S>>>,
        state: &mut S,
        time: f64,
    ) -> Result<(), Error> {
        if self.system.consists_of(&equations) {
            return Ok(());
        }
        self.system = System::new(equations, state);
        self.before = None;
        self.restart(state, time);
        self.system.check_one_equation_each(state).map_err(unsolvable(time))
    }

    /// Brings the algebraic variables up to date after an event.
    pub fn complete(&self, state: &mut S, time: f64) -> Result<(), Error> {
        if self.system.is_empty() {
            return Ok(());
        }
        let completed = self.system.complete(state, time);
        completed.and_then(|()| self.system.check_finite(state)).map_err(unsolvable(time))
    }

    /// Restarts the solver, unless the events left its variables and their rates as they were.
    pub fn after_events(&mut self, state: &mut S, time: f64) -> Result<(), Error> {
        if self.system.is_empty() {
            return Ok(());
        }
        if self.before.take().is_none_or(|before| before != self.fingerprint(state)) {
            self.restart(state, time);
            return Ok(());
        }
        // Later calls of the solver were made only if someone looked ahead, so they must not count.
        let call = self.stretches.iter().position(|it| it.then.is_some()).map_or(0, |at| at + 1);
        self.stretches.truncate(call);
        let mut system = Bound(&self.system, state);
        let still_holds = self.stretches.iter().all(|Stretch { piece, .. }| {
            let mut rates = piece.last_rates.clone();
            system.rates(piece.end, &piece.last_values, &piece.guess, &mut rates).is_ok()
                && rates == piece.last_rates
        });
        self.go_to(state, time)?;
        if !still_holds {
            self.restart(state, time);
        }
        Ok(())
    }

    fn restart(&mut self, state: &mut S, time: f64) {
        let values = read(&self.system.derivatives, state);
        let guess = read(&self.system.implicits, state);
        self.origin = Progress::new(time, values, guess, self.settings.method);
        self.stretches.clear();
        self.passed = 0;
    }
}

/// A tentative look at the state at any time up to the horizon. [`Flow::go_to`] undoes it.
pub(crate) struct Path<'a, S> {
    pub flow: &'a Flow<S>,
    pub state: &'a mut S,
}

impl<S> Path<'_, S> {
    pub fn at(&mut self, time: f64) -> &mut S {
        if self.flow.moves() {
            // A fault is reported if the run gets this far.
            let _ = self.flow.load(self.state, time);
        }
        self.state
    }

    /// The ends of the smooth stretch that goes on from `time`.
    pub fn span(&self, time: f64) -> (f64, f64) {
        let Flow { stretches, settings, .. } = self.flow;
        if let Some(it) = stretches.get(stretches.partition_point(|it| it.piece.end <= time)) {
            return (it.piece.start, it.piece.end);
        }
        // With nothing to integrate there are no steps.
        match settings.max_step {
            Some(step) => {
                let end = Multiples(step).after(time);
                (end - step, end)
            }
            None => doubling_span(time),
        }
    }
}
