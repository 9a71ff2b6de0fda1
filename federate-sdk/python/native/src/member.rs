//! A joined client: lent to one call at a time, with a view of it that any thread can read.

use crate::driver::{Driver, lock, read_socket};
use crate::errors::{connection_exception, exception};
use crate::events;
use crate::exclusive::{Borrowed, Exclusive};
use crate::model::Model;
use crate::values::Fields;
use pyo3::exceptions::PyTypeError;
use pyo3::intern;
use pyo3::prelude::*;
use std::ops::{Deref, DerefMut};
use std::sync::{Arc, Mutex};
use tidelock_federate::{Builder, Event, Federate as Client, Object};
use tidelock_proto::v1::FieldValue;

pub(crate) struct Member {
    client: Exclusive<Client>,
    view: Mutex<View>,
    model: Mutex<Py<Model>>,
}

/// The client as the last call left it. It outlasts the membership.
#[derive(Clone)]
pub(crate) struct View {
    pub time: f64,
    pub lookahead: Option<f64>,
    pub earliest_send_time: Option<f64>,
    is_member: bool,
    model: Arc<tidelock_federate::Model>,
}

impl View {
    fn of(client: &Client) -> Self {
        Self {
            time: client.time(),
            lookahead: client.lookahead(),
            earliest_send_time: client.earliest_send_time(),
            is_member: client.is_member(),
            model: client.shared_model().clone(),
        }
    }
}

impl Member {
    pub fn join(py: Python<'_>, builder: Builder) -> PyResult<Self> {
        let driver = Driver::new(py)?;
        let client = driver.block_on(py, builder.join())?.map_err(connection_exception)?;
        let (view, name) = (View::of(&client), client.name().to_owned());
        Ok(Self {
            model: Mutex::new(Py::new(py, Model::of(view.model.clone()))?),
            view: Mutex::new(view),
            client: Exclusive::new(client, driver, name),
        })
    }

    /// Lends the client. It is an error if another call has it, or if it has left.
    pub fn borrow(&self) -> PyResult<Lent<'_>> {
        Ok(Lent { client: self.client.borrow()?, member: self })
    }

    /// Waits for one of the client's futures, as in `member.wait(py, member.borrow()?.start())`.
    pub fn wait<T: Send>(
        &self,
        py: Python<'_>,
        future: impl Future<Output = tidelock_federate::Result<T>> + Send,
    ) -> PyResult<T> {
        self.client.driver.block_on(py, future)?.map_err(exception)
    }

    /// Sends the queued calls, and takes the events that have already come.
    pub fn poll(&self, py: Python<'_>) -> PyResult<Vec<Event>> {
        let client = &mut *self.borrow()?;
        let exchange = async {
            read_socket().await;
            client.flush().await
        };
        self.client.driver.drive(py, exchange)?.map_err(exception)?;
        Ok(std::iter::from_fn(|| client.try_receive()).collect())
    }

    pub fn close(&self, py: Python<'_>) -> PyResult<()> {
        let closed = self.client.close(py);
        lock(&self.view).is_member &= closed.is_err();
        closed
    }

    pub fn view(&self) -> View {
        lock(&self.view).clone()
    }

    pub fn is_member(&self) -> bool {
        !self.client.driver.is_inherited() && lock(&self.view).is_member
    }

    pub fn model(&self, py: Python<'_>) -> PyResult<Py<Model>> {
        let (source, mut model) = (self.view().model, lock(&self.model));
        if !Arc::ptr_eq(&model.get().source, &source) {
            *model = Py::new(py, Model::of(source))?;
        }
        Ok(model.clone_ref(py))
    }

    /// The package's events. The client must have been given back, so that the model is current.
    pub fn events<'py>(
        &self,
        py: Python<'py>,
        events: impl IntoIterator<Item = Event>,
    ) -> PyResult<Vec<Bound<'py, PyAny>>> {
        let model = self.model(py)?;
        events.into_iter().filter_map(|it| events::event(py, model.get(), it).transpose()).collect()
    }
}

/// The client, for the length of one call.
pub(crate) struct Lent<'a> {
    client: Borrowed<'a, Client>,
    member: &'a Member,
}

impl Lent<'_> {
    /// The client's object for one of the package's.
    pub fn object_for(&mut self, object: &Bound<'_, PyAny>) -> PyResult<Object> {
        let py = object.py();
        let Some(handle) = object.getattr_opt(intern!(py, "handle"))? else {
            let why = format!("{object:?} is no object; give one that is registered or discovered");
            return Err(PyTypeError::new_err(why));
        };
        let handle = handle.extract()?;
        if let Some(known) = self.object(handle) {
            return Ok(known.clone());
        }
        let (name, class) = (object.getattr("name")?, object.getattr("class_handle")?);
        Ok(self.unknown_object(handle, name.extract()?, class.extract()?))
    }

    /// The class in which it would send an object's values.
    pub fn class_of(&self, object: &Object) -> u32 {
        self.owned_class(object).unwrap_or(object.class_handle())
    }

    /// Encodes a dataclass or a mapping as the fields of a class.
    pub fn encode(&self, class: u32, values: &Bound<'_, PyAny>) -> PyResult<Vec<FieldValue>> {
        let model = self.member.model(values.py())?;
        let codec = &model.get().class(values.py(), class)?.native.get().codec;
        codec.encode(&Fields(values, codec)).map_err(exception)
    }
}

impl Deref for Lent<'_> {
    type Target = Client;

    fn deref(&self) -> &Client {
        &self.client
    }
}

impl DerefMut for Lent<'_> {
    fn deref_mut(&mut self) -> &mut Client {
        &mut self.client
    }
}

impl Drop for Lent<'_> {
    fn drop(&mut self) {
        *lock(&self.member.view) = View::of(&self.client);
    }
}
