//! The bare contract. Messages pass to and from Python's protobuf as bytes.

use crate::driver::{self, Driver};
use crate::endpoint::{self, Endpoint};
use crate::errors::{connection_exception, exception};
use crate::exclusive::Exclusive;
use prost::Message;
use pyo3::prelude::*;
use tidelock_federate::raw;
use tidelock_proto::v1::{self, callback::Kind};

#[pyclass(frozen, module = "tidelock_federate._native")]
pub(crate) struct Session(Exclusive<raw::Session>);

#[pymethods]
impl Session {
    #[new]
    fn new(py: Python<'_>, rti: Endpoint, patience: f64) -> PyResult<Self> {
        let connect = raw::Session::connect(rti.checked()?, endpoint::patience(patience));
        let driver = Driver::new(py)?;
        let session = driver.block_on(py, connect)?.map_err(connection_exception)?;
        Ok(Self(Exclusive::new(session, driver, "this session".into())))
    }

    fn call(&self, call: &[u8]) -> PyResult<u64> {
        Ok(self.0.borrow()?.call(crate::parse::<v1::Call>(call)?))
    }

    fn flush(&self, py: Python<'_>) -> PyResult<()> {
        let outcome = self.0.driver.drive(py, self.0.borrow()?.flush())?;
        self.0.driver.log(py)?;
        match outcome {
            // `next` tells of the link's end, after the callbacks that came before it.
            Err(error) if error.exception().is_some() => Err(exception(error)),
            _ => Ok(()),
        }
    }

    fn next(&self, py: Python<'_>, unread: &Bound<'_, PyAny>) -> PyResult<()> {
        let callback = self.0.driver.finish(py, self.0.borrow()?.next())?;
        self.deliver(callback.map(Some), unread)
    }

    fn poll(&self, py: Python<'_>, unread: &Bound<'_, PyAny>) -> PyResult<()> {
        let session = &mut *self.0.borrow()?;
        let callback = self.0.driver.drive(py, async {
            if let Some(callback) = session.try_next()? {
                return Ok(Some(callback));
            }
            driver::read_socket().await;
            session.try_next()
        })?;
        self.deliver(callback, unread)
    }

    fn close(&self, py: Python<'_>) -> PyResult<()> {
        self.0.close(py)
    }
}

impl Session {
    /// Appends a callback to a deque, since Ctrl-C can drop what a call returns.
    fn deliver(
        &self,
        outcome: tidelock_federate::Result<Option<Kind>>,
        unread: &Bound<'_, PyAny>,
    ) -> PyResult<()> {
        let outcome = outcome.map(|callback| callback.map(serialized));
        if let Ok(Some(callback)) = &outcome {
            unread.call_method1("append", (callback,))?;
        }
        self.0.driver.log(unread.py())?;
        outcome.map(drop).map_err(exception)
    }
}

pub(crate) fn serialized(kind: Kind) -> Vec<u8> {
    v1::Callback { kind: Some(kind) }.encode_to_vec()
}
