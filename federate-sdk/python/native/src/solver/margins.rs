//! Guards that are Python functions. Each gives one margin or many, which hold while positive.

use super::calls::{Calls, doubles};
use super::motion::Motion;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyFloat};
use std::array;
use tidelock_proto::support::locate::{Crossings, NODES, Probe, Survey, crossings, nodes};

/// What a search has shown of one margin.
#[derive(Clone, Copy, Debug)]
struct Margin {
    holds: bool,
    /// Up to here it turns at most once.
    simple_until: f64,
    /// Up to here it does not turn.
    steady_until: f64,
}

pub(super) struct Margins {
    function: Py<PyAny>,
    /// Makes the bytes of an array of doubles from anything but one double.
    flatten: Py<PyAny>,
    margins: Vec<Margin>,
    /// A time around which a margin was NaN wherever it was sampled.
    pub undefined_at: Option<f64>,
}

impl Margins {
    pub fn new(function: Py<PyAny>, flatten: Py<PyAny>) -> Self {
        Self { function, flatten, margins: Vec::new(), undefined_at: None }
    }

    /// Whether each holds at an instant. A search goes on from there.
    pub fn test(&mut self, state: &Bound<'_, PyAny>, time: f64) -> PyResult<Vec<bool>> {
        let mut values = Vec::new();
        self.call(state, time, &mut values)?;
        let margin = |it: &f64| Margin { holds: *it > 0.0, simple_until: time, steady_until: time };
        self.margins = values.iter().map(margin).collect();
        Ok(self.margins.iter().map(|margin| margin.holds).collect())
    }

    fn call(&self, state: &Bound<'_, PyAny>, time: f64, values: &mut Vec<f64>) -> PyResult<()> {
        let value = self.function.bind(state.py()).call1((time, state))?;
        if let Ok(value) = value.cast::<PyFloat>() {
            values.push(value.value());
        } else {
            let bytes = self.flatten.bind(state.py()).call1((value,))?;
            values.extend(doubles(bytes.cast::<PyBytes>()?.as_bytes()));
        }
        Ok(())
    }

    /// The margins at some times, a row for each.
    fn sample(&self, states: &mut States<'_, '_>, first: usize) -> PyResult<Vec<f64>> {
        let mut values = Vec::with_capacity(NODES * self.margins.len());
        for node in first..NODES {
            let (time, before) = (states.times[node], values.len());
            self.call(states.at(node)?, time, &mut values)?;
            let (count, wanted) = (values.len() - before, self.margins.len());
            if count != wanted {
                return Err(PyValueError::new_err(format!(
                    "a guard gave {wanted} numbers, and at {time} gives {count}; let only an event \
                     change how many"
                )));
            }
        }
        Ok(values)
    }

    fn has_turned(&self, values: &[f64]) -> bool {
        self.margins.iter().zip(values).any(|(margin, value)| margin.holds != (*value > 0.0))
    }

    /// What is known of a cell. Margins that a wider cell has settled cost less, or nothing.
    fn survey(&mut self, states: &mut States<'_, '_>) -> PyResult<Survey> {
        let (from, to, count) = (states.times[0], states.times[NODES - 1], self.margins.len());
        if self.margins.iter().all(|margin| to <= margin.steady_until) {
            return Ok(Survey { is_simple: true, has_changed_at_end: false });
        }
        if self.margins.iter().all(|margin| to <= margin.simple_until) {
            let has_changed_at_end = self.has_turned(&self.sample(states, NODES - 1)?);
            return Ok(Survey { is_simple: true, has_changed_at_end });
        }
        let rows = self.sample(states, 0)?;
        let mut is_simple = true;
        for (index, margin) in self.margins.iter_mut().enumerate() {
            if to <= margin.simple_until {
                continue;
            }
            let values: [f64; NODES] = array::from_fn(|node| rows[node * count + index]);
            let verdict = crossings(&values, from, to, 0.0);
            if verdict == Crossings::Undefined {
                self.undefined_at.get_or_insert(from);
            }
            if verdict == Crossings::Unknown {
                is_simple = false;
                continue;
            }
            margin.simple_until = to;
            if values.iter().all(|value| (*value > 0.0) == margin.holds) {
                margin.steady_until = to;
            }
        }
        Ok(Survey { is_simple, has_changed_at_end: self.has_turned(&rows[(NODES - 1) * count..]) })
    }
}

/// The states at a cell's nodes, each made when a guard first needs it.
struct States<'a, 'py> {
    py: Python<'py>,
    motion: &'a Motion,
    times: [f64; NODES],
    states: [Option<Bound<'py, PyAny>>; NODES],
}

impl<'a, 'py> States<'a, 'py> {
    fn new(py: Python<'py>, motion: &'a Motion, times: [f64; NODES]) -> Self {
        Self { py, motion, times, states: Default::default() }
    }

    fn at(&mut self, node: usize) -> PyResult<&Bound<'py, PyAny>> {
        Ok(match &mut self.states[node] {
            Some(state) => state,
            empty => empty.insert(self.motion.state(self.py, self.times[node])?),
        })
    }
}

/// Waits for any margin of any guard to turn. Each turns at most once in a simple cell, so the
/// first to do so can be narrowed down however many follow it.
pub(super) struct AnyTurn<'a, 'py> {
    pub guards: Vec<&'a mut Margins>,
    pub motion: &'a Motion,
    pub calls: &'a mut Calls<'py>,
    /// The guards that have turned at the end of the last cell.
    pub turned: Vec<usize>,
}

impl Probe for AnyTurn<'_, '_> {
    fn span(&self, _: f64) -> (f64, f64) {
        self.motion.span()
    }

    fn survey(&mut self, from: f64, to: f64) -> Survey {
        let states = &mut States::new(self.calls.py, self.motion, nodes(from, to));
        let mut is_simple = true;
        self.turned.clear();
        for (index, guard) in self.guards.iter_mut().enumerate() {
            let Some(survey) = self.calls.attempt(|| guard.survey(states)) else { break };
            is_simple &= survey.is_simple;
            if survey.has_changed_at_end {
                self.turned.push(index);
            }
        }
        Survey { is_simple, has_changed_at_end: !self.turned.is_empty() }
    }

    fn has_changed(&mut self, time: f64) -> bool {
        let states = &mut States::new(self.calls.py, self.motion, [time; NODES]);
        let mut turned = self.turned.clone();
        turned.retain(|&index| {
            let guard = &self.guards[index];
            let values = self.calls.attempt(|| guard.sample(states, NODES - 1));
            values.is_some_and(|values| guard.has_turned(&values))
        });
        let has_changed = !turned.is_empty();
        if has_changed {
            // The others turn later.
            self.turned = turned;
        }
        has_changed
    }
}
