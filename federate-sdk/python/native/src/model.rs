//! The object model, its classes and its codecs.

use crate::errors::{UnknownNameError, exception};
use crate::values::{self, Decoder};
use prost::Message;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBytes, PyDict, PyTuple};
use std::collections::BTreeMap;
use std::sync::Arc;
use tidelock_federate::ClassKind;
use tidelock_federate::encoding::{self, ClassCodec, Names};

#[pyclass(frozen, module = "tidelock_federate._native")]
pub(crate) struct Model {
    pub source: Arc<tidelock_federate::Model>,
    /// Each is compiled when it is first used.
    classes: BTreeMap<u32, PyOnceLock<Compiled>>,
}

pub(crate) struct Compiled {
    pub native: Py<Class>,
    /// The package's `Class`.
    pub public: Py<PyAny>,
}

impl Model {
    pub fn of(source: Arc<tidelock_federate::Model>) -> Self {
        let classes = [ClassKind::Object, ClassKind::Interaction].map(|kind| source.classes(kind));
        let classes = classes.into_iter().flatten().map(|it| (it.handle, PyOnceLock::new()));
        Self { classes: classes.collect(), source }
    }

    pub fn class(&self, py: Python<'_>, handle: u32) -> PyResult<&Compiled> {
        let compiled = self.classes.get(&handle).ok_or_else(|| {
            UnknownNameError::new_err(format!("the object model has no class with handle {handle}"))
        })?;
        compiled.get_or_try_init(py, || {
            let codec = ClassCodec::new(&self.source, handle);
            let native = Py::new(py, Class { handle, codec, model: self.source.clone() })?;
            let public =
                py.import("tidelock_federate._class")?.call_method1("Class", (&native,))?;
            Ok(Compiled { native, public: public.unbind() })
        })
    }
}

#[pymethods]
impl Model {
    #[new]
    fn new(source: &[u8]) -> PyResult<Self> {
        Ok(Self::of(Arc::new(tidelock_federate::Model::new(crate::parse(source)?))))
    }

    fn serialized(&self) -> Vec<u8> {
        self.source.source().encode_to_vec()
    }

    fn __getnewargs__(&self) -> (Vec<u8>,) {
        (self.serialized(),)
    }

    fn class_with(&self, py: Python<'_>, handle: u32) -> PyResult<&Py<PyAny>> {
        Ok(&self.class(py, handle)?.public)
    }

    fn find_class(&self, name: &str, is_object: Option<bool>) -> PyResult<u32> {
        let kind = is_object.map(|it| if it { ClassKind::Object } else { ClassKind::Interaction });
        Ok(self.source.find_class(kind, name).map_err(exception)?.handle)
    }

    fn find_dimension(&self, name: &str) -> PyResult<Vec<u8>> {
        Ok(self.source.find_dimension(name).map_err(exception)?.encode_to_vec())
    }

    fn field_name(&self, handle: u32) -> &str {
        self.source.field_name(handle)
    }

    fn codec(&self, data_type: &str) -> Codec {
        Codec(encoding::Codec::new(&self.source, data_type), self.source.clone())
    }
}

#[pyclass(frozen, module = "tidelock_federate._native")]
pub(crate) struct Class {
    #[pyo3(get)]
    handle: u32,
    pub codec: ClassCodec,
    model: Arc<tidelock_federate::Model>,
}

#[pymethods]
impl Class {
    #[getter]
    fn name(&self) -> &str {
        self.model.class_name(self.handle)
    }

    #[getter]
    fn is_object(&self) -> bool {
        self.model.kind(self.handle) == Some(ClassKind::Object)
    }

    fn serialized_model(&self) -> Vec<u8> {
        self.model.source().encode_to_vec()
    }

    /// The full names of the class and of those that it inherits from, by handle.
    fn ancestry(&self) -> BTreeMap<u32, &str> {
        self.model.ancestry(self.handle).map(|class| (class.handle, &*class.name)).collect()
    }

    fn fields(&self) -> Vec<(u32, &str, Codec)> {
        let fields = self.model.fields(self.handle).into_iter();
        fields
            .filter_map(|it| {
                Some((
                    it.handle,
                    &*it.name,
                    Codec(self.codec.field(it.handle)?.clone(), self.model.clone()),
                ))
            })
            .collect()
    }

    fn find_field(&self, name: &str) -> PyResult<u32> {
        self.codec.resolve(name).map_err(exception)
    }

    /// Decodes one of a message's fields, which are bytes by handle.
    fn decode<'py>(&self, fields: &Bound<'py, PyDict>, name: &str) -> PyResult<Bound<'py, PyAny>> {
        let (handle, codec, bytes) = self.field_in(fields, name)?;
        let decoder = Decoder::new(fields.py(), codec.data_type());
        codec.decode_with(bytes.as_bytes(), decoder).map_err(|error| self.misfit(handle, error))
    }

    fn decode_array<'py>(
        &self,
        fields: &Bound<'py, PyDict>,
        name: &str,
    ) -> PyResult<Bound<'py, PyTuple>> {
        let (handle, codec, bytes) = self.field_in(fields, name)?;
        let array = values::decode_array(codec, bytes.as_bytes());
        array.map_err(|error| self.misfit(handle, error))?.into_parts(fields.py())
    }
}

impl Class {
    fn field_in<'py>(
        &self,
        fields: &Bound<'py, PyDict>,
        name: &str,
    ) -> PyResult<(u32, &encoding::Codec, Bound<'py, PyBytes>)> {
        let handle = self.find_field(name)?;
        let Some((codec, bytes)) = self.codec.field(handle).zip(fields.get_item(handle)?) else {
            let name = self.model.field_name(handle);
            let why = format!("this message has no value for {name}; try `get`");
            return Err(UnknownNameError::new_err(why));
        };
        Ok((handle, codec, bytes.cast_into()?))
    }

    fn misfit(&self, field: u32, error: encoding::EncodingError) -> PyErr {
        exception(error.within(self.model.field_name(field)).within(self.name()))
    }
}

#[pyclass(frozen, module = "tidelock_federate._native")]
pub(crate) struct Codec(pub encoding::Codec, Arc<tidelock_federate::Model>);

#[pymethods]
impl Codec {
    fn serialized_model(&self) -> Vec<u8> {
        self.1.source().encode_to_vec()
    }

    #[getter]
    fn name(&self) -> &str {
        self.0.data_type().name()
    }

    #[getter]
    fn units(&self) -> &str {
        self.0.units().unwrap_or_default()
    }

    fn encode(&self, value: &Bound<'_, PyAny>) -> PyResult<Vec<u8>> {
        values::encode(&self.0, value)
    }

    fn decode<'py>(&self, py: Python<'py>, bytes: &[u8]) -> PyResult<Bound<'py, PyAny>> {
        self.0.decode_with(bytes, Decoder::new(py, self.0.data_type())).map_err(exception)
    }

    fn number(&self, value: &Bound<'_, PyAny>, path: Vec<String>) -> PyResult<f64> {
        self.0.number(&self.encode(value)?, &path).map_err(exception)
    }
}

/// For each wanted name, the known one that it stands for, as the codecs match names.
#[pyfunction]
pub(crate) fn match_names(wanted: Vec<String>, known: Vec<String>) -> Vec<Option<String>> {
    let names = Names::new(&known);
    wanted.iter().map(|name| names.find(name).map(|position| known[position].clone())).collect()
}
