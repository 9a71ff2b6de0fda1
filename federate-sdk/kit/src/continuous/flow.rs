//! The path of the continuous variables from the present on.
//!
//! The path depends on the model's own events alone. How far anyone has looked ahead, and where the
//! run has paused, changes no step.

use super::Settings;
use super::piece::Piece;
use super::progress::{Progress, rates_at};
use super::system::{Fault, Shape};
use crate::Error;
use crate::calendar::Multiples;
use crate::erased::ErasedModel;
use std::collections::VecDeque;
use tidelock_proto::support::locate::doubling_span;

/// Pieces to work out before asking for time. An event may void them, so it starts low.
const LOOK_AHEAD: (usize, usize) = (32, 512);

struct Stretch {
    piece: Piece,
    /// Where the solver stood after this piece, if a call of it ended here.
    then: Option<Progress>,
}

pub(crate) struct Flow {
    shape: Shape,
    settings: Settings,
    /// The last restart.
    origin: Progress,
    /// The first holds the present: it starts before it, and ends at or after it.
    stretches: VecDeque<Stretch>,
    passed: usize,
    /// The stretch to try first, since a search looks at one many times in a row.
    last_loaded: usize,
    /// Room for the integrated variables at one time.
    buffer: Vec<f64>,
    /// The [`fingerprint`] before this instant's events, while the equations are the same.
    before: Option<Vec<u64>>,
}

fn unsolvable(time: f64) -> impl Fn(Fault) -> Error {
    move |explanation| Error::Equations { time, explanation }
}

/// All that the solver would start from, here.
fn fingerprint(model: &mut dyn ErasedModel) -> Vec<u64> {
    let values = model.values();
    let unknowns = model.unknowns();
    let mut rates = vec![0.0; values.len()];
    model.write_rates(&mut rates);
    [values, unknowns, rates].into_iter().flatten().map(f64::to_bits).collect()
}

impl Flow {
    pub fn new(settings: Settings) -> Self {
        let origin = Progress::new(0.0, Vec::new(), Vec::new(), settings.method);
        Self {
            shape: Shape::Empty,
            settings,
            origin,
            stretches: VecDeque::new(),
            passed: 0,
            last_loaded: 0,
            buffer: Vec::new(),
            before: None,
        }
    }

    fn integrates(&self) -> bool {
        self.shape == Shape::Differential
    }

    /// Whether anything changes between events.
    pub fn moves(&self) -> bool {
        matches!(self.shape, Shape::Clocked | Shape::Differential)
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
    pub fn extend(&mut self, model: &mut dyn ErasedModel, end: f64) -> Result<(), Error> {
        let from = self.stretches.back().and_then(|it| it.then.as_ref()).unwrap_or(&self.origin);
        let (pieces, progress) =
            from.advance(model, &self.settings, end).map_err(unsolvable(from.time()))?;
        self.stretches.extend(pieces.into_iter().map(|piece| Stretch { piece, then: None }));
        if let Some(last) = self.stretches.back_mut() {
            last.then = Some(progress);
        }
        Ok(())
    }

    fn load(&mut self, model: &mut dyn ErasedModel, time: f64) -> Result<(), Fault> {
        let piece_at =
            |index| self.stretches.get(index).map(|it| &it.piece).filter(|it| it.holds(time));
        let mut piece = piece_at(self.last_loaded);
        if piece.is_none() {
            self.last_loaded = self.stretches.partition_point(|it| it.piece.end < time);
            piece = piece_at(self.last_loaded);
        }
        match piece {
            Some(piece) => model.load(time, piece.values(time, &mut self.buffer), &piece.guess),
            None => model.load(time, &self.origin.values, &self.origin.guess),
        }
    }

    /// Makes `time`, which is within the horizon, the present.
    pub fn go_to(&mut self, model: &mut dyn ErasedModel, time: f64) -> Result<(), Error> {
        if !self.moves() {
            return Ok(());
        }
        while self.stretches.pop_front_if(|it| it.piece.end < time).is_some() {
            self.passed += 1;
        }
        let loaded = self.load(model, time);
        loaded.and_then(|()| model.check_finite()).map_err(unsolvable(time))
    }

    /// Whether every integrated variable is within a hundred times the solver's tolerance of where
    /// it last started.
    pub fn has_barely_moved(&self, model: &mut dyn ErasedModel) -> bool {
        let Settings { absolute, relative, .. } = self.settings;
        let is_near = |(now, then): (&f64, &f64)| {
            (now - then).abs() <= 100.0 * (absolute + relative * then.abs())
        };
        self.integrates() && model.values().iter().zip(&self.origin.values).all(is_near)
    }

    pub fn before_events(&mut self, model: &mut dyn ErasedModel) {
        self.before = (!self.stretches.is_empty()).then(|| fingerprint(model));
    }

    /// Starts afresh if the components now have other equations.
    pub fn update_equations(
        &mut self,
        model: &mut dyn ErasedModel,
        time: f64,
    ) -> Result<(), Error> {
        let Some(shape) = model.collect_equations() else { return Ok(()) };
        self.shape = shape;
        self.before = None;
        self.restart(model, time);
        model.check_one_equation_each().map_err(unsolvable(time))
    }

    /// Brings the algebraic variables up to date after an event.
    pub fn complete(&self, model: &mut dyn ErasedModel, time: f64) -> Result<(), Error> {
        if self.shape == Shape::Empty {
            return Ok(());
        }
        let completed = model.complete(time);
        completed.and_then(|()| model.check_finite()).map_err(unsolvable(time))
    }

    /// Restarts the solver, unless the events left its variables and their rates as they were.
    pub fn after_events(&mut self, model: &mut dyn ErasedModel, time: f64) -> Result<(), Error> {
        if self.shape == Shape::Empty {
            return Ok(());
        }
        if self.before.take().is_none_or(|before| before != fingerprint(model)) {
            self.restart(model, time);
            return Ok(());
        }
        // Later calls of the solver were made only if someone looked ahead, so they must not count.
        let call = self.stretches.iter().position(|it| it.then.is_some()).map_or(0, |at| at + 1);
        self.stretches.truncate(call);
        let still_holds = self.stretches.iter().all(|Stretch { piece, .. }| {
            let mut rates = piece.last_rates.clone();
            rates_at(model, piece.end, &piece.last_values, &piece.guess, &mut rates).is_ok()
                && rates == piece.last_rates
        });
        self.go_to(model, time)?;
        if !still_holds {
            self.restart(model, time);
        }
        Ok(())
    }

    /// For the last restart, if no step has been taken from it.
    pub fn limit_first_step(&mut self, longest: f64) {
        self.origin.longest_first_step = longest;
    }

    fn restart(&mut self, model: &mut dyn ErasedModel, time: f64) {
        let values = model.values();
        let guess = model.unknowns();
        self.buffer.resize(values.len(), 0.0);
        self.origin = Progress::new(time, values, guess, self.settings.method);
        self.stretches.clear();
        self.passed = 0;
    }
}

/// A tentative look at the state at any time up to the horizon. [`Flow::go_to`] undoes it.
pub(crate) struct Path<'a> {
    pub flow: &'a mut Flow,
    pub model: &'a mut dyn ErasedModel,
}

impl Path<'_> {
    pub fn at(&mut self, time: f64) -> &mut dyn ErasedModel {
        if self.flow.moves() {
            // A fault is reported if the run gets this far.
            let _ = self.flow.load(self.model, time);
        }
        self.model
    }

    /// The ends of the smooth stretch that goes on from `time`.
    pub fn span(&self, time: f64) -> (f64, f64) {
        let Flow { stretches, settings, .. } = &*self.flow;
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
