//! Where an RTI is, and what to show it.

use crate::{Error, Result};
use std::env;
use std::path::{Path, PathBuf};
use std::time::Duration;
use tidelock_proto::Token;
use tonic::transport::{self, Certificate, ClientTlsConfig, Identity};

const PING_EVERY: Duration = Duration::from_secs(2);
const PING_PATIENCE: Duration = Duration::from_secs(8);
/// Here silence means only that the RTI is suspended, as by Ctrl-Z or a debugger.
const THIS_HOST: [&str; 3] = ["127.0.0.1", "[::1]", "localhost"];

/// An RTI's URL, with the credentials for it. A plain URL converts to one.
///
/// What is not set here comes from the environment:
///
/// | Setting | Variables |
/// |---|---|
/// | [`token`](Self::token) | `TIDELOCK_TOKEN` or `TIDELOCK_TOKEN_FILE` |
/// | [`admin_token`](Self::admin_token) | `TIDELOCK_ADMIN_TOKEN` or `TIDELOCK_ADMIN_TOKEN_FILE` |
/// | [`tls_ca`](Self::tls_ca) | `TIDELOCK_TLS_CA` |
/// | [`tls_identity`](Self::tls_identity) | `TIDELOCK_TLS_CERT` and `TIDELOCK_TLS_KEY` |
#[derive(Clone, Debug)]
#[must_use]
pub struct Endpoint {
    url: String,
    token: Option<Token>,
    admin_token: Option<Token>,
    tls_ca: Option<PathBuf>,
    tls_identity: Option<(PathBuf, PathBuf)>,
    pings: bool,
}

impl<T: Into<String>> From<T> for Endpoint {
    fn from(url: T) -> Self {
        Self::new(url)
    }
}

impl Endpoint {
    /// Takes `http://HOST:PORT`, just `HOST:PORT`, or `https://HOST:PORT` for TLS.
    pub fn new(url: impl Into<String>) -> Self {
        let url = url.into();
        let url = if url.contains("://") { url } else { format!("http://{url}") };
        Self { url, token: None, admin_token: None, tls_ca: None, tls_identity: None, pings: false }
    }

    /// The URL, with its scheme.
    pub fn url(&self) -> &str {
        &self.url
    }

    /// The token that a federate shows.
    pub fn token(self, token: Token) -> Self {
        Self { token: Some(token), ..self }
    }

    /// The token that [`Admin`](crate::Admin) shows.
    pub fn admin_token(self, token: Token) -> Self {
        Self { admin_token: Some(token), ..self }
    }

    /// The PEM file of the authority that signed the RTI's certificate.
    pub fn tls_ca(self, file: impl Into<PathBuf>) -> Self {
        Self { tls_ca: Some(file.into()), ..self }
    }

    /// The PEM files of this client's certificate and key, for mutual TLS.
    pub fn tls_identity(self, certificate: impl Into<PathBuf>, key: impl Into<PathBuf>) -> Self {
        Self { tls_identity: Some((certificate.into(), key.into())), ..self }
    }

    /// Notices a frozen RTI on another host. Only for a client whose runtime never stands still,
    /// since an answer that it does not read counts as none.
    #[doc(hidden)]
    pub fn with_pings(self) -> Self {
        Self { pings: true, ..self }
    }

    /// Tells a malformed URL from unusable credentials, which connecting reports alike.
    #[doc(hidden)]
    pub fn check_url(&self) -> Result<()> {
        self.address().map(drop)
    }

    pub(super) fn address(&self) -> Result<transport::Endpoint> {
        let is_usable = |it: &transport::Endpoint| {
            matches!(it.uri().scheme_str(), Some("http" | "https")) && it.uri().port().is_some()
        };
        let url = &self.url;
        let address = transport::Endpoint::from_shared(url.clone())
            .ok()
            .filter(is_usable)
            .ok_or_else(|| {
                Error::settings(format!(
                    "{url} is no RTI's URL; write http://HOST:PORT, or https://HOST:PORT for TLS"
                ))
            })?;
        let host = address.uri().host().unwrap_or_default();
        if !self.pings || THIS_HOST.iter().any(|it| it.eq_ignore_ascii_case(host)) {
            return Ok(address);
        }
        Ok(address.http2_keep_alive_interval(PING_EVERY).keep_alive_timeout(PING_PATIENCE))
    }

    pub(crate) fn find_token(&self) -> Result<Option<Token>> {
        token_or(&self.token, "TIDELOCK_TOKEN")
    }

    pub(crate) fn find_admin_token(&self) -> Result<Option<Token>> {
        token_or(&self.admin_token, "TIDELOCK_ADMIN_TOKEN")
    }

    pub(super) fn tls_config(&self) -> Result<ClientTlsConfig> {
        let path = |name| env::var_os(name).filter(|it| !it.is_empty()).map(PathBuf::from);
        let Some(authority) = self.tls_ca.clone().or_else(|| path("TIDELOCK_TLS_CA")) else {
            return Err(Error::settings(format!(
                "{} needs TIDELOCK_TLS_CA: the file of the authority that signed its certificate",
                self.url
            )));
        };
        let config = ClientTlsConfig::new().ca_certificate(Certificate::from_pem(pem(&authority)?));
        let (certificate, key) = match self.tls_identity.clone() {
            Some(identity) => identity,
            None => match (path("TIDELOCK_TLS_CERT"), path("TIDELOCK_TLS_KEY")) {
                (Some(certificate), Some(key)) => (certificate, key),
                (None, None) => return Ok(config),
                _ => {
                    let why = "set both TIDELOCK_TLS_CERT and TIDELOCK_TLS_KEY, or neither";
                    return Err(Error::settings(why.into()));
                }
            },
        };
        Ok(config.identity(Identity::from_pem(pem(&certificate)?, pem(&key)?)))
    }
}

fn token_or(token: &Option<Token>, variable: &str) -> Result<Option<Token>> {
    match token {
        Some(token) => Ok(Some(token.clone())),
        None => Token::from_environment(variable).map_err(|it| Error::settings(it.to_string())),
    }
}

fn pem(path: &Path) -> Result<Vec<u8>> {
    tidelock_proto::support::transport::read_pem(path).map_err(Error::settings)
}
