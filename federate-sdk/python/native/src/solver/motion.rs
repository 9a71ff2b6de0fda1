//! The objects that one solver moves, and how their attributes follow from its state.

use super::calls::state_bytes;
use super::step::Step;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use tidelock_federate::encoding::Codec;
use tidelock_federate::owner::Numbers;
use tidelock_federate::raw::v1::predicate::Input;
use tidelock_federate::{Model, Object};

/// An attribute as Python describes it.
#[derive(FromPyObject)]
pub(super) enum Source {
    /// For each object, its place in the state.
    Places(Vec<usize>),
    /// From a time and a state to the value, or in a population to a list of them.
    Function(Py<PyAny>),
}

pub(super) struct Attribute {
    pub handle: u32,
    pub codec: Codec,
    /// `None` unless the whole attribute is one number.
    pub numbers: Option<Numbers>,
    pub source: Source,
}

impl Attribute {
    pub fn new(model: &Model, class: u32, handle: u32, source: Source) -> PyResult<Self> {
        let fields = model.fields(class);
        let data_type = fields.iter().find(|it| it.handle == handle).map(|it| &*it.data_type);
        let numbers = Numbers::of(model, class, &Input { attribute: handle, path: Vec::new() });
        if numbers.is_none() && matches!(source, Source::Places(_)) {
            return Err(PyValueError::new_err(format!(
                "{} is not one number, so no index can give it; give a function of `t` and `y`",
                model.field_name(handle)
            )));
        }
        let codec = Codec::new(model, data_type.unwrap_or_default());
        Ok(Self { handle, codec, numbers, source })
    }
}

pub(super) struct Motion {
    pub class: u32,
    pub objects: Vec<Object>,
    pub is_population: bool,
    pub attributes: Vec<Attribute>,
    pub step: Step,
    /// Makes the model's array of some bytes.
    pub view: Py<PyAny>,
}

impl Motion {
    /// The state at a time, as the model's functions take it.
    pub fn state<'py>(&self, py: Python<'py>, time: f64) -> PyResult<Bound<'py, PyAny>> {
        self.view.bind(py).call1((state_bytes(py, &self.step, time)?,))
    }

    /// The greatest index that an attribute reads the state at.
    pub fn last_place(&self) -> Option<usize> {
        let places = self.attributes.iter().filter_map(|attribute| match &attribute.source {
            Source::Places(places) => places.iter().max(),
            Source::Function(_) => None,
        });
        places.max().copied()
    }

    pub fn span(&self) -> (f64, f64) {
        (self.step.start, self.step.end)
    }
}
