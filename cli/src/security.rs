//! The flags that say who may reach an RTI, and how.

use crate::console::note;
use crate::error::{Error, Result};
use crate::listen::{ANY_PORT, listen};
use std::path::{Path, PathBuf};
use std::time::Duration;
use tidelock_proto::support::transport::read_pem;
use tidelock_rti::{Listener, Token};

const DEFAULT_GRACE_SECONDS: u64 = 10;

#[derive(Debug, Default, clap::Args)]
#[command(next_help_heading = "Security and links")]
pub struct SecurityFlags {
    /// Federates must show this token, or one derived from it [env: TIDELOCK_TOKEN, TIDELOCK_TOKEN_FILE]
    #[arg(long, value_name = "FILE")]
    token_file: Option<PathBuf>,
    /// Status and steering need this token [env: TIDELOCK_ADMIN_TOKEN, TIDELOCK_ADMIN_TOKEN_FILE]
    #[arg(long, value_name = "FILE")]
    admin_token_file: Option<PathBuf>,
    /// Listen beyond loopback although there is no token
    #[arg(long)]
    insecure: bool,
    /// Speak TLS with this PEM certificate
    #[arg(long, value_name = "FILE", requires = "tls_key")]
    tls_cert: Option<PathBuf>,
    /// The certificate's PEM key
    #[arg(long, value_name = "FILE", requires = "tls_cert")]
    tls_key: Option<PathBuf>,
    /// Clients must show a certificate that this authority signed
    #[arg(long, value_name = "FILE", requires = "tls_cert")]
    tls_client_ca: Option<PathBuf>,
    /// How long a federate has to resume a broken link [default: 10, but 0 in a run without --listen]
    #[arg(long, value_name = "SECONDS", value_parser = clap::value_parser!(u64).range(..=86_400))]
    grace: Option<u64>,
}

/// Where an RTI listens.
pub struct Port {
    pub listener: Listener,
    pub url: String,
    /// Whether it asks for a token or speaks TLS.
    pub is_guarded: bool,
}

impl SecurityFlags {
    /// Without an address it takes a free loopback port for this command's own children. Tokens in
    /// the environment are then meant for some other RTI.
    pub async fn listen(&self, address: Option<&str>) -> Result<Port> {
        let find = |file: &Option<PathBuf>, variable| match (file, address) {
            (None, None) => Ok(None),
            _ => find_token(file.as_deref(), variable),
        };
        let token = find(&self.token_file, "TIDELOCK_TOKEN")?.map(check_own).transpose()?;
        let admin_token = find(&self.admin_token_file, "TIDELOCK_ADMIN_TOKEN")?;
        if token.is_some() && token == admin_token {
            let why =
                "the admin token must differ from the federates'; make one with `tidelock token`";
            return Err(Error::Input(why.into()));
        }
        let (socket, bound) = listen(address.unwrap_or(ANY_PORT), "--listen").await?;
        let has_tls = self.tls_cert.is_some();
        if !bound.ip().to_canonical().is_loopback() && !self.insecure {
            if token.is_none() {
                return Err(Error::Input(format!(
                    "anyone who reaches {bound} could join and steer; make a token with `tidelock \
                     token > FILE` and give --token-file FILE, or give --insecure"
                )));
            } else if !has_tls {
                note("warning: without --tls-cert, tokens and data cross the network in the clear");
            }
        }
        let is_guarded = has_tls || token.is_some() || admin_token.is_some();
        let grace = self.grace.or(address.map(|_| DEFAULT_GRACE_SECONDS)).unwrap_or(0);
        let listener = Listener::from(socket).grace(Duration::from_secs(grace));
        let listener = token.into_iter().fold(listener, Listener::token);
        let listener = admin_token.into_iter().fold(listener, Listener::admin_token);
        let url = format!("{}://{bound}", if has_tls { "https" } else { "http" });
        Ok(Port { listener: self.add_tls(listener)?, url, is_guarded })
    }

    fn add_tls(&self, listener: Listener) -> Result<Listener> {
        let (Some(certificate), Some(key)) = (&self.tls_cert, &self.tls_key) else {
            return Ok(listener);
        };
        let read = |path: &PathBuf| read_pem(path).map_err(Error::Input);
        let client_ca = self.tls_client_ca.as_ref().map(read).transpose()?;
        listener.tls(&read(certificate)?, &read(key)?, client_ca.as_deref()).map_err(|error| {
            Error::Input(format!(
                "cannot speak TLS ({error}); --tls-cert and --tls-client-ca take certificates, and \
                 --tls-key the first one's key"
            ))
        })
    }
}

/// The token in a file, or else in the environment.
pub fn find_token(file: Option<&Path>, variable: &str) -> Result<Option<Token>> {
    let token =
        file.map_or_else(|| Token::from_environment(variable), |it| Token::read(it).map(Some));
    token.map_err(|error| Error::Input(error.to_string()))
}

/// Refuses a federate's token where the RTI's own is wanted.
pub fn check_own(token: Token) -> Result<Token> {
    match token.claimed_seat() {
        Some(_) => Err(Error::Input("that token is one federate's; give the RTI's own".into())),
        None => Ok(token),
    }
}
