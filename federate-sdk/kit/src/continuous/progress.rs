//! Integration as plain data: where it stands, the pieces that it makes, and why it fails.

use super::piece::{Piece, TERMS};
use super::solver::{Memory, call};
use super::system::{Fault, not_finite};
use super::{Method, Settings};
use crate::erased::ErasedModel;
use crate::maths::{exp, ln, sin};
use crate::pace::Pace;
use std::mem;

/// A run is given up if this many steps cover less than this share of the way to its end.
const SLOWEST: (u32, f64) = (50_000, 5e-5);
/// Finite differences move a variable by this share. It is below the usual root of epsilon, since
/// a stiff rate often hangs on a tiny difference between two variables.
const NUDGE: f64 = 1e-10;
/// Stands in for a rate that is not finite, so that the step is rejected and a shorter one tried.
const REPELLENT: f64 = 1e100;

/// The right side of the differential equations. It leaves the model at that point.
pub(super) fn rates_at(
    model: &mut dyn ErasedModel,
    time: f64,
    values: &[f64],
    guess: &[f64],
    rates: &mut [f64],
) -> Result<(), Fault> {
    model.load(time, values, guess)?;
    model.write_rates(rates);
    let Some(index) = rates.iter().position(|rate| !rate.is_finite()) else { return Ok(()) };
    Err(not_finite(&format!("the rate of `{}`", model.variable_name(index)), rates[index]))
}

/// Where the solver stands between calls.
#[derive(Clone)]
pub(super) struct Progress {
    /// The solver counts time from its restart, so that its first steps can be tiny at any time.
    origin: f64,
    pub elapsed: f64,
    pub values: Vec<f64>,
    pub guess: Vec<f64>,
    pub memory: Memory,
    pub steps: u64,
    pub longest_first_step: f64,
    pace: Pace,
}

impl Progress {
    pub fn new(time: f64, values: Vec<f64>, guess: Vec<f64>, method: Method) -> Self {
        let memory = Memory::new(method);
        Self {
            origin: time,
            elapsed: 0.0,
            values,
            guess,
            memory,
            steps: 0,
            longest_first_step: f64::INFINITY,
            pace: Pace::default(),
        }
    }

    pub fn time(&self) -> f64 {
        self.origin + self.elapsed
    }

    /// Integrates on by at least one piece. `end` serves only to tell when a run is hopeless.
    pub fn advance(
        &self,
        model: &mut dyn ErasedModel,
        settings: &Settings,
        end: f64,
    ) -> Result<(Vec<Piece>, Self), Fault> {
        let mut rates = self.values.clone();
        rates_at(model, self.time(), &self.values, &self.guess, &mut rates)?;
        let mut work = Work { model, at: self.clone(), rates, pieces: vec![], fault: None, end };
        let mut outcome = Ok(());
        while outcome.is_ok() && work.pieces.is_empty() {
            outcome = call(&mut work, settings);
        }
        match outcome {
            // A failure counts only once the run gets there, as an event may come first.
            Err(Failure::Stuck) if work.pieces.is_empty() => Err(work.explain()),
            Err(Failure::Slow) => Err(format!(
                "`{}` needs such short steps that reaching time {end} would take over a billion; \
                 if it is stiff use `Method::Stiff`, and if its rate jumps use a state for each side",
                work.fastest().0
            )),
            _ => Ok((work.pieces, work.at)),
        }
    }
}

pub(super) enum Failure {
    Stuck,
    Slow,
}

/// What a call of the solver works on, and what it has made so far.
pub(super) struct Work<'a> {
    model: &'a mut dyn ErasedModel,
    pub at: Progress,
    /// The derivatives at `at`.
    pub rates: Vec<f64>,
    pieces: Vec<Piece>,
    /// The first since the last accepted step.
    fault: Option<Fault>,
    end: f64,
}

impl Work<'_> {
    /// Returns whether the equations have a value there.
    pub fn rates(&mut self, elapsed: f64, values: &[f64], rates: &mut [f64]) -> bool {
        let time = self.at.origin + elapsed;
        let Err(fault) = rates_at(self.model, time, values, &self.at.guess, rates) else {
            return true;
        };
        self.fault.get_or_insert(fault);
        rates.fill(REPELLENT);
        false
    }

    /// The Jacobian at `at` times a direction, by a finite difference that is small for every
    /// variable. At the edge of the equations' domain it looks backwards.
    pub fn product(&mut self, along: &[f64], settings: &Settings) -> Vec<f64> {
        // The ratio of the tolerances is the size below which a variable counts as zero.
        let floor = settings.absolute * (NUDGE / settings.relative).min(1.0);
        let (time, Progress { values, guess, .. }) = (self.at.time(), &self.at);
        let room = |(value, along): (&f64, &f64)| (value.abs() * NUDGE).max(floor) / along.abs();
        let nudge = values.iter().zip(along).map(room).fold(f64::INFINITY, f64::min);
        let mut there = vec![0.0; values.len()];
        for nudge in [nudge, -nudge].into_iter().filter(|nudge| nudge.is_finite()) {
            let moved: Vec<_> = values.iter().zip(along).map(|(it, by)| it + nudge * by).collect();
            if rates_at(self.model, time, &moved, guess, &mut there).is_ok() {
                let slope = |(there, here): (&f64, &f64)| (there - here) / nudge;
                return there.iter().zip(&self.rates).map(slope).collect();
            }
        }
        vec![0.0; values.len()]
    }

    /// Whether a step is as long as the fastest mode, whose rate comes from power iteration.
    pub fn is_stiff(&mut self, step: f64, settings: &Settings) -> bool {
        let mut along: Vec<_> =
            (0..self.rates.len()).map(|index| sin(1.0 + index as f64)).collect();
        let mut log_growth = 0.0;
        for round in 0..8 {
            along = self.product(&along, settings);
            let size = along.iter().fold(f64::MIN_POSITIVE, |size, each| each.abs().max(size));
            along.iter_mut().for_each(|each| *each /= size);
            log_growth += if round < 4 { 0.0 } else { ln(size) / 4.0 };
        }
        exp(log_growth) * step > 0.5
    }

    /// The variable that changes fastest for its size, and its value.
    fn fastest(&mut self) -> (&str, f64) {
        let haste = |at: usize| self.rates[at].abs() / self.at.values[at].abs().max(1e-9);
        let all = 0..self.rates.len();
        let index = all.max_by(|&a, &b| haste(a).total_cmp(&haste(b))).unwrap_or(0);
        (self.model.variable_name(index), self.at.values[index])
    }

    fn explain(&mut self) -> Fault {
        self.fault.take().unwrap_or_else(|| {
            let (name, value) = self.fastest();
            format!(
                "`{name}` has reached {value:.3e} and changes too fast for any step; look for \
                 growth without bound or a singularity, and end it with a transition"
            )
        })
    }

    /// Records a step, given the values at its end and the path to them.
    pub fn accept(
        &mut self,
        elapsed: f64,
        values: Vec<f64>,
        polynomials: Vec<[f64; TERMS]>,
    ) -> Result<(), Failure> {
        let (start, end) = (self.at.time(), self.at.origin + elapsed);
        if !polynomials.iter().flatten().chain(&values).all(|term| term.is_finite()) {
            return Err(Failure::Stuck);
        }
        let mut rates = self.rates.clone();
        self.fault = rates_at(self.model, end, &values, &self.at.guess, &mut rates).err();
        if self.fault.is_some() {
            return Err(Failure::Stuck);
        }
        let guess = mem::replace(&mut self.at.guess, self.model.unknowns());
        if end > start {
            let (last_values, last_rates) = (values.clone(), rates.clone());
            self.pieces.push(Piece { start, end, polynomials, last_values, last_rates, guess });
        }
        self.rates = rates;
        self.at.values = values;
        self.at.elapsed = elapsed;
        self.at.steps += 1;
        let stalls = self.at.pace.stalls(end, SLOWEST.0, SLOWEST.1 * (self.end - end));
        if stalls { Err(Failure::Slow) } else { Ok(()) }
    }
}
