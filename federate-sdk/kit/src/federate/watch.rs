//! When an object's values are due: for a predicate, a period, a deadband or a trajectory.

use super::trajectory::Trajectory;
use crate::calendar::Multiples;
use crate::erased::ErasedModel;
use crate::locate::{AnyCondition, Inputs, PredicateChange, Search};
use crate::output::Output;
use crate::pace::Pace;
use crate::{Condition, at_least, at_most};
use tidelock_proto::Bindings;
use tidelock_proto::v1::Expression;

/// A rule fires without end if it fires this often within this share of the time.
const ENDLESS: (u32, f64) = (2000, 1e-7);

pub(super) enum Rule {
    Period {
        multiples: Multiples,
        next: f64,
    },
    Predicate(Predicate),
    Trajectory(Trajectory),
    /// `last` is NaN until the first update.
    Deadband {
        output: usize,
        quantum: f64,
        last: f64,
    },
}

pub(super) struct Predicate {
    pub condition: Expression,
    /// Which output each input is.
    pub outputs: Vec<usize>,
    pub parameters: Vec<f64>,
    pub notify_when_false: bool,
    pub held: bool,
}

/// One rule on one object.
pub(super) struct Monitor {
    /// The RTI's number for the watch, or `None` for ordinary updates.
    pub watch: Option<u64>,
    pub rule: Rule,
    search: Search,
    pace: Pace,
}

fn has_moved(value: f64, last: f64, quantum: f64) -> Condition {
    at_least(value - last, quantum) | at_most(value - last, -quantum)
}

impl Rule {
    pub fn period(period: f64, time: f64) -> Self {
        Self::Period { multiples: Multiples(period), next: Multiples(period).at_or_after(time) }
    }
}

impl Monitor {
    pub fn new(watch: Option<u64>, rule: Rule, time: f64) -> Self {
        Self { watch, rule, search: Search::after(time), pace: Pace::default() }
    }

    /// The time of the next sample, if it is periodic.
    pub fn next_sample(&self) -> Option<f64> {
        if let Rule::Period { next, .. } = self.rule { Some(next) } else { None }
    }

    /// The next time at which it must be served, if that takes no search.
    pub fn next_stop(&self) -> Option<f64> {
        if let Rule::Trajectory(it) = &self.rule { Some(it.end()) } else { self.next_sample() }
    }

    /// The next time at which it changes, if that is up to `reach`.
    pub fn search(&mut self, inputs: &mut Inputs<'_, '_>, reach: f64) -> f64 {
        match &self.rule {
            Rule::Period { next, .. } => *next,
            Rule::Trajectory(trajectory) => trajectory.end(),
            Rule::Predicate(Predicate { condition, outputs, parameters, held, .. }) => {
                let probe =
                    &mut PredicateChange { inputs, condition, outputs, parameters, held: *held };
                self.search.run(probe, reach)
            }
            &Rule::Deadband { output, quantum, last } => {
                let output = inputs.outputs[output];
                let each = |model: &mut dyn ErasedModel, show: &mut dyn FnMut(Condition)| {
                    show(has_moved(output.read(model), last, quantum));
                };
                self.search.run(&mut AnyCondition { path: inputs.path, each }, reach)
            }
        }
    }

    pub fn has_found(&self, time: f64) -> bool {
        self.search.has_found(time)
    }

    /// Evaluates a predicate or deadband afresh. If it fires, gives what it turned to.
    pub fn evaluate(&mut self, all: &[Output], model: &dyn ErasedModel, time: f64) -> Option<bool> {
        self.search = Search::after(time);
        match &mut self.rule {
            Rule::Period { .. } => None,
            Rule::Trajectory(trajectory) => {
                trajectory.is_in_doubt = true;
                None
            }
            Rule::Predicate(Predicate {
                condition,
                outputs,
                parameters,
                notify_when_false,
                held,
            }) => {
                let inputs: Vec<_> =
                    outputs.iter().map(|&output| all[output].read(model)).collect();
                let holds = condition.holds(&Bindings::new(&inputs, parameters, time));
                let has_turned = std::mem::replace(held, holds) != holds;
                (has_turned && (holds || *notify_when_false)).then_some(holds)
            }
            Rule::Deadband { output, quantum, last } => {
                let value = all[*output].read(model);
                let fires =
                    (last.is_nan() && !value.is_nan()) || has_moved(value, *last, *quantum).holds;
                if !fires {
                    return None;
                }
                *last = value;
                Some(true)
            }
        }
    }

    /// Fires if a periodic sample is due.
    pub fn sample(&mut self, time: f64) -> Option<bool> {
        match &mut self.rule {
            Rule::Period { multiples, next } if *next <= time => *next = multiples.after(time),
            _ => return None,
        }
        Some(true)
    }

    /// Counts a stop that time had to make for it. True if such stops all but halt the run.
    pub fn is_endless(&mut self, time: f64) -> bool {
        self.pace.stalls(time, ENDLESS.0, ENDLESS.1 * time.max(1.0))
    }
}
