//! Where the federates that a run starts itself join its RTI.

use crate::error::{Error, Result};
use crate::listen::{ANY_PORT, listen};
use tidelock_federate::Endpoint;
use tidelock_rti::{Listener, Token};

#[derive(Clone, Debug, Default)]
pub struct ChildPort {
    pub url: String,
    pub token: Option<Token>,
    admin_token: Option<Token>,
}

impl ChildPort {
    /// A port that asks for nothing.
    pub fn open(url: &str) -> Self {
        Self { url: url.to_owned(), ..Self::default() }
    }

    /// A loopback port. If it `is_guarded`, it has tokens of its own, so that children need none of
    /// the user's secrets.
    pub async fn private(is_guarded: bool) -> Result<(Self, Listener)> {
        let (socket, address) = listen(ANY_PORT, "--listen").await?;
        let secret = || is_guarded.then(Token::generate).transpose().map_err(Error::other);
        let (token, admin_token) = (secret()?, secret()?);
        let mut listener = Listener::from(socket);
        if let Some((token, admin_token)) = token.clone().zip(admin_token.clone()) {
            listener = listener.token(token).admin_token(admin_token);
        }
        Ok((Self { url: format!("http://{address}"), token, admin_token }, listener))
    }

    /// With every right.
    pub fn endpoint(&self) -> Endpoint {
        let endpoint = Endpoint::new(&self.url);
        match self.token.clone().zip(self.admin_token.clone()) {
            Some((token, admin_token)) => endpoint.token(token).admin_token(admin_token),
            None => endpoint,
        }
    }
}
