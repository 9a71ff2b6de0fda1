//! The client's errors as the package's exceptions.

use pyo3::prelude::*;
use tidelock_federate::{Error, Exception};

mod classes {
    pyo3::import_exception!(tidelock_federate._errors, DeniedError);
    pyo3::import_exception!(tidelock_federate._errors, EncodingError);
    pyo3::import_exception!(tidelock_federate._errors, FederationFailedError);
    pyo3::import_exception!(tidelock_federate._errors, LinkError);
    pyo3::import_exception!(tidelock_federate._errors, RefusedError);
    pyo3::import_exception!(tidelock_federate._errors, SolverError);
    pyo3::import_exception!(tidelock_federate._errors, TidelockError);
    pyo3::import_exception!(tidelock_federate._errors, UnknownNameError);
}
pub(crate) use classes::*;

/// The exception to raise for an error.
pub(crate) fn exception(error: impl Into<Error>) -> PyErr {
    let error = error.into();
    let sentence = error.to_string();
    match error {
        Error::Refused { exception, explanation, .. } => refusal(exception, explanation),
        Error::FederationFailed { exception, explanation, .. } => {
            FederationFailedError::new_err((format!("{exception:?}"), explanation))
        }
        Error::Link { .. } => LinkError::new_err(sentence),
        Error::Denied { .. } => DeniedError::new_err(sentence),
        Error::Solver { .. } => SolverError::new_err(sentence),
        Error::Name(_) => UnknownNameError::new_err(sentence),
        Error::Encoding(error) if error.is_unknown_field() => UnknownNameError::new_err(sentence),
        Error::Encoding(_) => {
            Python::attach(PyErr::take).unwrap_or_else(|| EncodingError::new_err(sentence))
        }
        _ => TidelockError::new_err(sentence),
    }
}

/// The same while connecting, where a setting that is unusable is a token or a certificate.
pub(crate) fn connection_exception(error: Error) -> PyErr {
    match error {
        Error::Settings { explanation, .. } => DeniedError::new_err(explanation),
        other => exception(other),
    }
}

pub(crate) fn refusal(exception: Exception, explanation: String) -> PyErr {
    RefusedError::new_err((format!("{exception:?}"), explanation))
}

/// Carries an exception through a codec, whose errors hold only text. It waits as the
/// interpreter's current exception, until [`exception`] takes it.
pub(crate) fn set_aside(error: PyErr) -> &'static str {
    Python::attach(|py| error.restore(py));
    "Python raised an exception"
}
