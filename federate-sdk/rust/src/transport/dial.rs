//! Makes connections.

use super::Endpoint;
use crate::{Error, Result};
use hyper_util::client::legacy::connect::HttpConnector;
use std::io::{self, ErrorKind};
use std::time::Duration;
use tidelock_proto::Token;
use tidelock_proto::support::transport::{WINDOW, header, is_break};
use tokio::time::{Instant, sleep, timeout_at};
use tonic::metadata::AsciiMetadataValue;
use tonic::transport::{self, Channel};
use tonic::{Code, Request, Status};

const KEEPALIVE: Duration = Duration::from_secs(2);
const KEEPALIVE_PROBES: u32 = 4;
/// What rustls or h2 says when trying again cannot help, and the cure. Only the words get here.
const TLS_FAULTS: [(&str, &str); 4] = [
    (
        "invalid peer certificate",
        "TIDELOCK_TLS_CA must have signed the RTI's certificate, and that must name the URL's host",
    ),
    (
        "received fatal alert",
        "set TIDELOCK_TLS_CERT and TIDELOCK_TLS_KEY to a pair that the RTI's --tls-client-ca signed",
    ),
    ("received corrupt message", "if the RTI has no TLS, write http://"),
    ("frame with invalid size", "if the RTI has TLS, write https://"),
];

/// Waits between attempts, a little longer each time, until a deadline.
#[derive(Debug)]
pub(crate) struct Retry {
    deadline: Instant,
    pause: Duration,
    has_spoken: bool,
}

impl Retry {
    pub fn new(patience: Duration) -> Self {
        // Longer than any run, and short enough that the deadline cannot overflow.
        let patience = patience.min(Duration::from_secs(1 << 30));
        Self {
            deadline: Instant::now() + patience,
            pause: Duration::from_millis(10),
            has_spoken: false,
        }
    }

    /// Returns whether there is time for another attempt.
    pub async fn pause(&mut self, awaited: &str) -> bool {
        if Instant::now() + self.pause >= self.deadline {
            return false;
        }
        if !std::mem::replace(&mut self.has_spoken, true) {
            tracing::info!("waiting for {awaited}");
        }
        sleep(self.pause).await;
        self.pause = (self.pause * 2).min(Duration::from_millis(250));
        true
    }
}

/// All that it takes to connect to one RTI, again and again.
#[derive(Clone, Debug)]
pub(crate) struct Dialer {
    pub url: String,
    endpoint: transport::Endpoint,
    authorization: Option<AsciiMetadataValue>,
}

impl Dialer {
    pub fn new(target: &Endpoint, token: Option<Token>) -> Result<Self> {
        let url = target.url().to_owned();
        let mut endpoint = target
            .address()?
            .initial_stream_window_size(WINDOW)
            .initial_connection_window_size(WINDOW);
        if endpoint.uri().scheme_str() == Some("https") {
            let host = endpoint.uri().host().unwrap_or_default().trim_matches(['[', ']']);
            let config = target.tls_config()?.domain_name(host);
            endpoint = endpoint.tls_config(config).map_err(|error| {
                let cause = root_cause(&error);
                Error::settings(format!("the certificates and key for {url} are unusable: {cause}"))
            })?;
        }
        let mut authorization: Option<AsciiMetadataValue> =
            token.and_then(|it| format!("Bearer {}", it.reveal()).parse().ok());
        if let Some(value) = &mut authorization {
            value.set_sensitive(true);
        }
        Ok(Self { url, endpoint, authorization })
    }

    /// A request that shows the token.
    pub fn request<T>(&self, message: T) -> Request<T> {
        let mut request = Request::new(message);
        if let Some(value) = &self.authorization {
            request.metadata_mut().insert(header::AUTHORIZATION, value.clone());
        }
        request
    }

    /// Connects, then `open`s what the caller wants on the connection, and retries both.
    pub async fn dial<T, F: Future<Output = Result<T, Status>>>(
        &self,
        patience: Duration,
        open: impl Fn(Channel) -> F,
    ) -> Result<T> {
        let (url, mut retry) = (&self.url, Retry::new(patience));
        loop {
            let deadline = retry.deadline.max(Instant::now() + KEEPALIVE);
            let attempt = async { open(self.connect().await?).await };
            let status = match timeout_at(deadline, attempt).await {
                Ok(Ok(opened)) => return Ok(opened),
                Ok(Err(status)) => status,
                Err(_) => Status::unavailable("no answer"),
            };
            let error = error_of(&status, |cause| {
                format!(
                    "cannot reach an RTI at {url} ({cause}); start one with `tidelock rti`, or \
                     check the address, and whether it needs https://"
                )
            });
            let is_final = matches!(error, Error::Denied { .. });
            if is_final || !retry.pause(&format!("the RTI at {url}")).await {
                return Err(error);
            }
        }
    }

    pub async fn connect(&self) -> Result<Channel, Status> {
        let mut connector = HttpConnector::new();
        connector.enforce_http(false);
        connector.set_nodelay(true);
        connector.set_keepalive(Some(KEEPALIVE));
        connector.set_keepalive_interval(Some(KEEPALIVE));
        connector.set_keepalive_retries(Some(KEEPALIVE_PROBES));
        // Keep-alive does not probe while data is on its way. An RTI always reads its sockets.
        #[cfg(target_os = "linux")]
        connector.set_tcp_user_timeout(Some(KEEPALIVE * (KEEPALIVE_PROBES + 1)));
        self.endpoint.connect_with_connector(connector).await.map_err(|error| {
            let mut status = Status::unavailable(root_cause(&error).to_string());
            status.set_source(std::sync::Arc::new(error));
            status
        })
    }
}

/// Whether the host answered that nothing listens on the port.
pub(super) fn is_refused(status: &Status) -> bool {
    let cause = root_cause(status).downcast_ref::<io::Error>();
    cause.is_some_and(|it| it.kind() == ErrorKind::ConnectionRefused)
}

/// Tells a refusal of credentials from a link's failure, which `describe` puts into words.
pub(crate) fn error_of(status: &Status, describe: impl FnOnce(&str) -> String) -> Error {
    if matches!(status.code(), Code::Unauthenticated | Code::PermissionDenied) {
        return Error::denied(status.message().to_owned());
    }
    if !is_break(status) || std::error::Error::source(status).is_none() {
        return Error::link(describe(status.message()));
    }
    let cause = root_cause(status).to_string();
    match TLS_FAULTS.iter().find(|(words, _)| cause.contains(words)) {
        Some((_, cure)) => {
            Error::denied(format!("the handshake with the RTI failed ({cause}); {cure}"))
        }
        None => Error::link(describe(&cause)),
    }
}

type Cause = dyn std::error::Error + 'static;

fn root_cause(error: &Cause) -> &Cause {
    std::iter::successors(Some(error), |error| error.source()).last().unwrap_or(error)
}
