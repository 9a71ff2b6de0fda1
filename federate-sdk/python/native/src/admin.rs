//! An operator's calls. Messages pass to and from Python's protobuf as bytes.

use crate::driver::{Driver, lock};
use crate::endpoint::{self, Endpoint};
use crate::errors::{LinkError, connection_exception, exception, refusal};
use prost::Message;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use std::sync::Mutex;
use std::time::Duration;
use tidelock_federate::Command;
use tidelock_federate::raw::Session;
use tidelock_proto::v1::{self, callback::Kind};

/// Several threads may use it at once.
#[pyclass(frozen, module = "tidelock_federate._native")]
pub(crate) struct Admin {
    client: Mutex<Option<tidelock_federate::Admin>>,
    rti: tidelock_federate::Endpoint,
    driver: Driver,
}

#[pymethods]
impl Admin {
    #[new]
    fn new(py: Python<'_>, rti: Endpoint, patience: f64) -> PyResult<Self> {
        let (rti, driver) = (rti.checked()?, Driver::new(py)?);
        let connect = tidelock_federate::Admin::connect(rti.clone(), endpoint::patience(patience));
        let client = driver.block_on(py, connect)?.map_err(connection_exception)?;
        Ok(Self { client: Mutex::new(Some(client)), rti, driver })
    }

    fn status(&self, py: Python<'_>, federation: &str) -> PyResult<Vec<Vec<u8>>> {
        let all = self.driver.block_on(py, self.client()?.status(federation))?;
        Ok(all.map_err(exception)?.iter().map(Message::encode_to_vec).collect())
    }

    fn control(
        &self,
        py: Python<'_>,
        federation: &str,
        command: &str,
        number: f64,
    ) -> PyResult<Vec<u8>> {
        let command = match command {
            "pause" => Command::Pause,
            "resume" => Command::Resume,
            "step" => Command::Step,
            "run_until" => Command::RunUntil(number),
            "pace" => Command::Pace(number),
            _ => return Err(PyValueError::new_err(format!("there is no command `{command}`"))),
        };
        let status = self.driver.block_on(py, self.client()?.control(federation, command))?;
        Ok(status.map_err(exception)?.encode_to_vec())
    }

    /// Makes one call of the federates' service, in a session of its own, and returns its answer.
    fn call(&self, py: Python<'_>, call: &[u8]) -> PyResult<Vec<u8>> {
        self.driver.check_usable()?;
        let call: v1::Call = crate::parse(call)?;
        let answer = self.driver.block_on(py, async {
            let mut session = Session::connect(self.rti.clone(), Duration::ZERO).await?;
            session.call(call);
            session.next().await
        })?;
        match answer.map_err(connection_exception)? {
            Kind::Refused(refused) => Err(refusal(refused.exception(), refused.explanation)),
            kind => Ok(crate::session::serialized(kind)),
        }
    }

    fn close(&self, py: Python<'_>) -> PyResult<()> {
        if !self.driver.is_inherited() {
            *lock(&self.client) = None;
        }
        self.driver.close(py)
    }
}

impl Admin {
    fn client(&self) -> PyResult<tidelock_federate::Admin> {
        self.driver.check_usable()?;
        lock(&self.client).clone().ok_or_else(|| LinkError::new_err("this connection is closed"))
    }
}

impl Drop for Admin {
    fn drop(&mut self) {
        // As for an `Exclusive`.
        if self.driver.is_inherited() {
            std::mem::forget(lock(&self.client).take());
        }
    }
}
