//! All of a federate's continuous objects as one path, on which the SDK answers their watches.

use super::calls::Calls;
use super::motion::{Attribute, Motion, Source};
use crate::errors::EncodingError;
use crate::values;
use pyo3::exceptions::PyException;
use pyo3::prelude::*;
use pyo3::types::PyFloat;
use std::collections::{BTreeMap, HashMap};
use tidelock_federate::owner::{Numbers, Path, lacks_a_value};
use tidelock_federate::raw::v1::{FieldValue, predicate::Input};
use tidelock_federate::{Error, Object, Result};

/// Enough for the samples of a few cells, which a population's objects share.
const MOST_VALUES_KEPT: usize = 256;
/// That of DOP853's dense output.
const DEGREE: usize = 7;

/// A solver's number, and an object's place among those that it moves.
pub(super) type Place = (u64, usize);

/// An exception, and the time at which a model's function raises it.
pub(super) type Setback = (f64, PyErr);

pub(super) struct Course<'a, 'py> {
    pub motions: &'a BTreeMap<u64, Motion>,
    /// By the object's handle.
    places: &'a HashMap<u64, Place>,
    pub calls: Calls<'py>,
    /// Whether it is read at times that the run may never reach, as an event may come first.
    pub is_tentative: bool,
    /// The first such time at which a function raised an exception. Its value there is NaN.
    pub setback: Option<Setback>,
    /// What functions gave, by solver, attribute and the bits of the time.
    known: HashMap<(u64, u32, u64), Bound<'py, PyAny>>,
}

impl<'a, 'py> Course<'a, 'py> {
    pub fn new(
        py: Python<'py>,
        motions: &'a BTreeMap<u64, Motion>,
        places: &'a HashMap<u64, Place>,
    ) -> Self {
        let (calls, known) = (Calls::new(py), HashMap::new());
        Self { motions, places, calls, is_tentative: false, setback: None, known }
    }

    fn find(&self, object: &Object) -> Option<(Place, &'a Motion)> {
        let place = *self.places.get(&object.handle())?;
        Some((place, self.motions.get(&place.0)?))
    }

    /// An attribute's value, or `None` after a setback.
    fn call(
        &mut self,
        ((solver, member), motion): (Place, &Motion),
        (attribute, function): (u32, &Py<PyAny>),
        time: f64,
    ) -> Result<Option<Bound<'py, PyAny>>, String> {
        let Self { calls, known, setback, is_tentative, .. } = self;
        let py = calls.py;
        let mut value = || {
            let call = || function.bind(py).call1((time, motion.state(py, time)?));
            if !motion.is_population {
                return call();
            }
            let key = (solver, attribute, time.to_bits());
            if !known.contains_key(&key) {
                if known.len() > MOST_VALUES_KEPT {
                    known.clear();
                }
                known.insert(key, call()?);
            }
            known[&key].get_item(member)
        };
        let value = calls.attempt(|| match value() {
            Err(error) if *is_tentative && error.is_instance_of::<PyException>(py) => {
                setback.take_if(|(first, _)| *first > time);
                setback.get_or_insert((time, error));
                Ok(None)
            }
            outcome => outcome.map(Some),
        });
        value.ok_or_else(|| "a function of its model raised an exception".to_owned())
    }

    /// A value that does not fit is no failure of the model, until a watcher must be sent it.
    fn encode(
        &mut self,
        attribute: &Attribute,
        value: &Bound<'_, PyAny>,
    ) -> Result<Vec<u8>, String> {
        let py = self.calls.py;
        let encoded = self.calls.attempt(|| match values::encode(&attribute.codec, value) {
            Err(error) if error.is_instance_of::<EncodingError>(py) => {
                Ok(Err(error.value(py).to_string()))
            }
            outcome => outcome.map(Ok),
        });
        encoded.unwrap_or_else(|| Err("a value raised an exception".to_owned()))
    }
}

impl Path for Course<'_, '_> {
    fn span(&self, object: &Object, time: f64) -> (f64, f64) {
        self.find(object).map_or((time, time), |(_, motion)| motion.span())
    }

    fn values(&mut self, object: &Object, time: f64) -> Result<Vec<FieldValue>> {
        let Some(found @ ((_, member), motion)) = self.find(object) else { return Ok(Vec::new()) };
        let mut values = Vec::new();
        for attribute in &motion.attributes {
            let bytes = match &attribute.source {
                Source::Places(places) => {
                    let numbers = attribute.numbers.unwrap_or(Numbers::Doubles);
                    let number = numbers.round(motion.step.value(places[member], time));
                    attribute.codec.encode(&numbers.serializable(number))?
                }
                Source::Function(function) => {
                    let value = self.call(found, (attribute.handle, function), time);
                    let Some(value) = value.map_err(Error::solver)? else { continue };
                    let bytes = self.calls.attempt(|| values::encode(&attribute.codec, &value));
                    bytes.ok_or_else(|| Error::solver("a value does not fit".to_owned()))?
                }
            };
            values.push(FieldValue { field: attribute.handle, value: bytes.into() });
        }
        Ok(values)
    }

    fn read(&mut self, object: &Object, inputs: &[Input], time: f64) -> Result<Vec<f64>, String> {
        let found @ ((_, member), motion) =
            self.find(object).ok_or_else(|| lacks_a_value(object))?;
        let number = |input: &Input| {
            let attribute = motion.attributes.iter().find(|it| it.handle == input.attribute);
            let attribute = attribute.ok_or_else(|| lacks_a_value(object))?;
            let function = match &attribute.source {
                Source::Places(places) => {
                    let numbers = attribute.numbers.unwrap_or(Numbers::Doubles);
                    return Ok(numbers.round(motion.step.value(places[member], time)));
                }
                Source::Function(function) => function,
            };
            let Some(value) = self.call(found, (attribute.handle, function), time)? else {
                return Ok(f64::NAN);
            };
            if let (Some(Numbers::Doubles), Ok(value)) =
                (attribute.numbers, value.cast::<PyFloat>())
            {
                return Ok(value.value());
            }
            // Through the encoding, so that the values that a watcher gets satisfy its predicate.
            let bytes = self.encode(attribute, &value)?;
            attribute.codec.number(&bytes, &input.path).map_err(|error| error.to_string())
        };
        inputs.iter().map(number).collect()
    }

    fn degree(&self) -> usize {
        DEGREE
    }
}
