//! Where an RTI is, and what to show it.

use crate::errors::{DeniedError, LinkError};
use pyo3::prelude::*;
use std::path::PathBuf;
use std::time::Duration;
use tidelock_federate::Token;

/// The package's `Endpoint`.
#[derive(FromPyObject)]
pub(crate) struct Endpoint {
    url: String,
    #[pyo3(attribute("_token"))]
    token: Option<String>,
    #[pyo3(attribute("_admin_token"))]
    admin_token: Option<String>,
    #[pyo3(attribute("_tls_ca"))]
    tls_ca: Option<PathBuf>,
    #[pyo3(attribute("_tls_identity"))]
    tls_identity: Option<(PathBuf, PathBuf)>,
}

impl Endpoint {
    pub fn checked(self) -> PyResult<tidelock_federate::Endpoint> {
        let mut endpoint = tidelock_federate::Endpoint::new(self.url).with_pings();
        endpoint.check_url().map_err(|error| LinkError::new_err(error.to_string()))?;
        if let Some(text) = self.token {
            endpoint = endpoint.token(token("token", &text)?);
        }
        if let Some(text) = self.admin_token {
            endpoint = endpoint.admin_token(token("admin_token", &text)?);
        }
        if let Some(file) = self.tls_ca {
            endpoint = endpoint.tls_ca(file);
        }
        if let Some((certificate, key)) = self.tls_identity {
            endpoint = endpoint.tls_identity(certificate, key);
        }
        Ok(endpoint)
    }
}

fn token(option: &str, text: &str) -> PyResult<Token> {
    Token::new(text).map_err(|error| DeniedError::new_err(format!("`{option}`: {error}")))
}

/// Any number of seconds, infinity too.
pub(crate) fn patience(seconds: f64) -> Duration {
    Duration::try_from_secs_f64(seconds.max(0.0)).unwrap_or(Duration::MAX)
}
