//! Calling a model's functions from within a search, which cannot pass an exception on.

use super::step::Step;
use pyo3::exceptions::PyKeyboardInterrupt;
use pyo3::prelude::*;
use pyo3::types::PyByteArray;

/// Keeps the first exception, to raise once the search is over.
pub(super) struct Calls<'py> {
    pub py: Python<'py>,
    failure: Option<PyErr>,
    /// Ctrl-C waits for the work to end, so that it leaves no watch half evaluated.
    interruption: Option<PyErr>,
}

impl<'py> Calls<'py> {
    pub fn new(py: Python<'py>) -> Self {
        Self { py, failure: None, interruption: None }
    }

    /// The outcome of some work that can be done twice, or `None` once anything has failed.
    pub fn attempt<T>(&mut self, mut work: impl FnMut() -> PyResult<T>) -> Option<T> {
        while self.failure.is_none() {
            match work() {
                Ok(outcome) => return Some(outcome),
                Err(error)
                    if error.is_instance_of::<PyKeyboardInterrupt>(self.py)
                        && self.interruption.is_none() =>
                {
                    self.interruption = Some(error);
                }
                Err(error) => self.failure = Some(error),
            }
        }
        None
    }

    pub fn finish(self) -> PyResult<()> {
        self.failure.or(self.interruption).map_or(Ok(()), Err)
    }
}

/// A step's state at a time, as the bytes of an array of doubles.
pub(super) fn state_bytes<'py>(
    py: Python<'py>,
    step: &Step,
    time: f64,
) -> PyResult<Bound<'py, PyByteArray>> {
    PyByteArray::new_with(py, step.len() * size_of::<f64>(), |bytes| {
        for (index, place) in bytes.as_chunks_mut().0.iter_mut().enumerate() {
            *place = step.value(index, time).to_ne_bytes();
        }
        Ok(())
    })
}

pub(super) fn doubles(bytes: &[u8]) -> impl Iterator<Item = f64> {
    bytes.as_chunks().0.iter().map(|&bytes| f64::from_ne_bytes(bytes))
}
