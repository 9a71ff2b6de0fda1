//! A port, and the terms on which federates may use it.

use crate::session::Access;
use std::time::Duration;
use std::{fmt, io};
use tidelock_proto::Token;
use tokio::net::TcpListener;
use tonic::transport::{Certificate, Identity, Server, ServerTlsConfig};

const HANDSHAKE_WITHIN: Duration = Duration::from_secs(10);

/// A port for [`Rti::serve`](crate::Rti::serve). At first it has no token, no TLS and no grace.
///
/// ```no_run
/// # use tidelock_rti::{Listener, Rti, Token};
/// # async fn example() -> Result<(), Box<dyn std::error::Error>> {
/// let listener = Listener::from(tokio::net::TcpListener::bind("0.0.0.0:15160").await?)
///     .token(Token::read("token".as_ref())?)
///     .tls(&std::fs::read("rti.crt")?, &std::fs::read("rti.key")?, None)?;
/// Ok(Rti::default().serve(listener).await?)
/// # }
/// ```
#[must_use]
pub struct Listener {
    pub(super) socket: TcpListener,
    pub(super) server: Server,
    pub(super) access: Access,
    pub(super) grace: Duration,
}

impl From<TcpListener> for Listener {
    fn from(socket: TcpListener) -> Self {
        Self { socket, server: Server::builder(), access: Access::default(), grace: Duration::ZERO }
    }
}

impl Listener {
    /// Lets in only federates that show this token, or one [derived](Token::for_federate) from it.
    /// Admin calls are then refused, unless there is an [`admin_token`](Self::admin_token).
    pub fn token(mut self, token: Token) -> Self {
        self.access.token = Some(token);
        self
    }

    /// Answers only admin calls that show this token.
    pub fn admin_token(mut self, token: Token) -> Self {
        self.access.admin_token = Some(token);
        self
    }

    /// Speaks TLS. With a `client_ca`, each client must show a certificate that it signed. All three
    /// are PEM text.
    pub fn tls(self, certificate: &[u8], key: &[u8], client_ca: Option<&[u8]>) -> io::Result<Self> {
        let identity = Identity::from_pem(certificate, key);
        let mut config = ServerTlsConfig::new().identity(identity).timeout(HANDSHAKE_WITHIN);
        if let Some(authority) = client_ca {
            config = config.client_ca_root(Certificate::from_pem(authority));
        }
        let server = self.server.tls_config(config).map_err(|error| {
            let cause = std::error::Error::source(&error).unwrap_or(&error).to_string();
            io::Error::new(io::ErrorKind::InvalidInput, cause)
        })?;
        Ok(Self { server, ..self })
    }

    /// How long a federate whose connection breaks has to resume its session.
    pub fn grace(self, grace: Duration) -> Self {
        Self { grace, ..self }
    }
}

impl fmt::Debug for Listener {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Listener").field("socket", &self.socket).finish_non_exhaustive()
    }
}
