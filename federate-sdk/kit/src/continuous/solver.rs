//! What the two methods of integration share, and the choice between them.
//!
//! They are our own because a library's control of its steps calls the platform's `pow`, whose last
//! digit, and so every later step, would depend on the processor.

use super::progress::{Failure, Work};
use super::stiff::History;
use super::{Method, Settings, non_stiff, stiff};
use crate::maths::pow;
use std::mem;

const STEPS_PER_STIFFNESS_TEST: u64 = 100;
/// The stiff method's matrices are dense.
const MOST_VARIABLES_TO_SWITCH: usize = 500;
/// How often one step may be tried, shorter each time.
pub(super) const MOST_TRIES: usize = 500;

/// What a solver keeps from one call to the next.
#[derive(Clone)]
pub(super) enum Memory {
    NonStiff { next_step: Option<f64> },
    Stiff(Option<History>),
}

impl Memory {
    pub fn new(method: Method) -> Self {
        match method {
            Method::Stiff => Self::Stiff(None),
            _ => Self::NonStiff { next_step: None },
        }
    }
}

/// Takes one call's steps. After a failure the stiff method starts afresh.
pub(super) fn call(work: &mut Work<'_>, settings: &Settings) -> Result<(), Failure> {
    work.at.memory = match mem::replace(&mut work.at.memory, Memory::Stiff(None)) {
        Memory::NonStiff { next_step } => {
            let step = next_step.unwrap_or_else(|| first_step(work, settings, non_stiff::ORDER));
            let next_step = non_stiff::step(work, settings, step)?;
            let turns_stiff = settings.method == Method::Automatic
                && work.at.values.len() <= MOST_VARIABLES_TO_SWITCH
                && work.at.steps.is_multiple_of(STEPS_PER_STIFFNESS_TEST)
                && work.is_stiff(next_step, settings);
            match turns_stiff {
                true => Memory::Stiff(None),
                false => Memory::NonStiff { next_step: Some(next_step) },
            }
        }
        Memory::Stiff(history) => {
            let history = history.unwrap_or_else(|| {
                let step = first_step(work, settings, 1);
                History::new(&work.at.values, &work.rates, step)
            });
            Memory::Stiff(Some(stiff::steps(work, settings, history)?))
        }
    };
    Ok(())
}

/// The error that one step may make in a value.
pub(super) fn allowed(value: f64, settings: &Settings) -> f64 {
    settings.absolute + settings.relative * value.abs()
}

/// The root mean square of some changes to `values`, each in units of the error allowed.
pub(super) fn size(changes: impl Iterator<Item = f64>, values: &[f64], settings: &Settings) -> f64 {
    let square = |(change, &value): (f64, &f64)| {
        let share = change / allowed(value, settings);
        share * share
    };
    (changes.zip(values).map(square).sum::<f64>() / values.len() as f64).sqrt()
}

/// By how much to multiply a step for its error to come a little under what is allowed. An error
/// that is not a number shrinks the step.
pub(super) fn growth(error: f64, order: usize) -> f64 {
    let ideal = 0.9 * pow(error, -1.0 / (order + 1) as f64);
    if ideal > 0.5 { ideal.min(5.0) } else { 0.5 }
}

/// Where a step ends, unless it is lost in the rounding of the time.
pub(super) fn end_of_step(from: f64, step: f64) -> Result<f64, Failure> {
    let is_long_enough = step >= (4.0 * f64::EPSILON * from).max(f64::MIN_POSITIVE);
    if is_long_enough && (from + step).is_finite() { Ok(from + step) } else { Err(Failure::Stuck) }
}

/// The guess of Hairer, Nørsett and Wanner, from the rates and how fast they change.
fn first_step(work: &mut Work<'_>, settings: &Settings, order: usize) -> f64 {
    let (values, rates) = (work.at.values.clone(), work.rates.clone());
    let [value, rate] = [&values, &rates].map(|it| size(it.iter().copied(), &values, settings));
    let trial = if value < 1e-5 || rate < 1e-5 { 1e-6 } else { 0.01 * value / rate };
    let moved: Vec<_> = values.iter().zip(&rates).map(|(it, rate)| it + trial * rate).collect();
    let mut later = vec![0.0; values.len()];
    work.rates(work.at.elapsed + trial, &moved, &mut later);
    let bend = size(later.iter().zip(&rates).map(|(a, b)| a - b), &values, settings) / trial;
    let step = match rate.max(bend) {
        ..1e-15 => (1e-3 * trial).max(1e-6),
        pace => pow(0.01 / pace, 1.0 / (order + 1) as f64),
    };
    let longest = mem::replace(&mut work.at.longest_first_step, f64::INFINITY);
    step.min(100.0 * trial).min(longest.max(f64::MIN_POSITIVE))
}
