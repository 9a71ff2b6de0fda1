//! A joined client: lent to one call at a time, with a view of it that any thread can read.

use crate::driver::{Driver, lock, read_socket};
use crate::errors::{connection_exception, exception};
use crate::events;
use crate::exclusive::{Borrowed, Exclusive};
use crate::model::Model;
use crate::unclaimed::Unclaimed;
use crate::values::Fields;
use pyo3::exceptions::PyTypeError;
use pyo3::intern;
use pyo3::prelude::*;
use std::ops::{Deref, DerefMut};
use std::sync::{Arc, Mutex, MutexGuard};
use tidelock_federate::{Builder, Event, Federate as Client, Object};
use tidelock_proto::v1::FieldValue;

pub(crate) struct Member {
    client: Exclusive<Client>,
    view: Mutex<View>,
    model: Mutex<Py<Model>>,
    unclaimed: Mutex<Option<Unclaimed>>,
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
        let mut client = driver.block_on(py, builder.join())?.map_err(connection_exception)?;
        client.tell_whose_samples();
        let (view, name) = (View::of(&client), client.name().to_owned());
        Ok(Self {
            model: Mutex::new(Py::new(py, Model::of(view.model.clone()))?),
            view: Mutex::new(view),
            unclaimed: Mutex::default(),
            client: Exclusive::new(client, driver, name),
        })
    }

    /// Lends the client. It is an error if another call has it, or if it has left.
    pub fn borrow(&self) -> PyResult<Lent<'_>> {
        let client = self.client.borrow()?;
        // Any call may unsettle the instant.
        self.unclaimed().take_if(|it| matches!(it, Unclaimed::Settling(_)));
        Ok(Lent { client, member: self })
    }

    pub fn unclaimed(&self) -> MutexGuard<'_, Option<Unclaimed>> {
        lock(&self.unclaimed)
    }

    /// Waits for one of the client's futures, as in `member.wait(py, member.borrow()?.start())`.
    pub fn wait<T: Send>(
        &self,
        py: Python<'_>,
        future: impl Future<Output = tidelock_federate::Result<T>> + Send,
    ) -> PyResult<T> {
        self.client.driver.block_on(py, future)?.map_err(exception)
    }

    /// The same, but an exception means that the call did not end well. Once its outcome is safe,
    /// [`deliver`](Self::deliver) or [`log`](Self::log) must follow.
    pub fn finish<T: Send>(
        &self,
        py: Python<'_>,
        future: impl Future<Output = tidelock_federate::Result<T>> + Send,
    ) -> PyResult<T> {
        let outcome = self.client.driver.finish(py, future)?;
        outcome.or_else(|error| self.log(py).and_then(|()| Err(exception(error))))
    }

    pub fn log(&self, py: Python<'_>) -> PyResult<()> {
        self.client.driver.log(py)
    }

    /// Appends events to a deque, since Ctrl-C can drop what a call returns. The client must have
    /// been given back, so that the model is current.
    pub fn deliver(&self, mut events: Vec<Event>, unread: &Bound<'_, PyAny>) -> PyResult<()> {
        let py = unread.py();
        let append = |event: &Event| -> PyResult<()> {
            if let Some(event) = events::event(py, self.model(py)?.get(), event)? {
                unread.call_method1(intern!(py, "append"), (event,))?;
            }
            Ok(())
        };
        // The first event of a class runs Python code, and so a signal's handler.
        let failure = events.iter().enumerate().find_map(|(at, it)| Some((at, append(it).err()?)));
        if let Some((at, error)) = failure {
            self.borrow()?.put_back(events.split_off(at));
            return Err(error);
        }
        self.log(py)
    }

    /// Sends the queued calls, and takes in what has already come.
    pub fn exchange(&self, py: Python<'_>) -> PyResult<()> {
        let client = &mut *self.borrow()?;
        let exchange = async {
            read_socket().await;
            client.flush().await
        };
        let outcome = self.client.driver.drive(py, exchange)?;
        self.log(py)?;
        outcome.map_err(exception)
    }

    /// Delivers all the events that the client holds.
    pub fn deliver_waiting(&self, unread: &Bound<'_, PyAny>) -> PyResult<()> {
        let mut client = self.borrow()?;
        let events = std::iter::from_fn(|| client.try_receive()).collect();
        drop(client);
        self.deliver(events, unread)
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
